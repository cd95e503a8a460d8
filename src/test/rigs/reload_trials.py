"""A station whose file is edited while it runs. Usage: reload_trials.py TRIAL -- COMMAND..."""

import json
import random
import signal
import sys
import time
from typing import Any

from stations import ROOT, Broker, Page, Process, Rig, seqs, wait_for

RATE_HZ = 204_800
IONS = {"ions.reference": "58Ni28+=57.92", "ions.reference-frequency": "10.01 MHz", "ions.reference-harmonic": "5"}
NO_IONS = dict.fromkeys(IONS, "")
ANALYSIS = [
    {"spectrum.length": "512", "spectrum.averages": "16"},
    {"spectrum.length": "256", "spectrum.averages": "24"},
    {"ddc.decimation": "1"},
    {"ddc.decimation": "2"},
    {"ddc.decimation": "3"},
    {"analysis.bands": "10..10.02 MHz", "analysis.helpers": "2"},
    {"analysis.bands": "", "analysis.helpers": "0"},
    IONS | {"ring.transition-gamma": "2.4"},
    NO_IONS,
]
BAD = [b"spectrum.lenght = 64", b"analysis.exclude = 0..1 GHz", b"station.topic-root = other", b"\0\xff", None]


class Editor:
    """Writes a station's file, and has it read."""

    def __init__(self, rig: Rig, page: Page, **more: str) -> None:
        self.page = page
        self.file = rig.folder / "station.properties"
        lines = (ROOT / "src/test/rigs/small.properties").read_text().splitlines()
        self.settings = dict(line.split(" = ") for line in lines if " = " in line) | more
        self.write()

    def write(self, spoilt: bytes | None = b"") -> None:
        """None leaves the file empty, as an editor does for a moment."""
        text = "".join(f"{key} = {value}\n" for key, value in self.settings.items())
        self.file.with_suffix(".new").write_bytes(b"" if spoilt is None else text.encode() + spoilt)
        self.file.with_suffix(".new").replace(self.file)

    def reload(self, station: Process, changes: dict[str, str], spoilt: bytes | None = b"") -> None:
        """Returns once the station has taken the file, or has refused a spoilt one."""
        self.settings |= changes
        self.write(spoilt)
        counter = "reloads" if spoilt == b"" else "refused_reloads"
        count = self.page.health()[counter]
        station.popen.send_signal(signal.SIGHUP)
        wait_for(f"a rise of {counter}", lambda: self.page.health()[counter] > count)


def check_account(lists: list[dict[str, Any]], records: list[dict[str, Any]]) -> None:
    """Each list is what the journal's settings say, and tells of every sample that it and its forerunner leave out."""
    assert [found["seq"] for found in lists if "reconfigured" in found["flags"]] == [
        r["first_seq"] for r in records[1:]
    ]
    starts = {record["first_seq"]: record["settings"] for record in records}
    settings = starts[0]
    owed = 0.0
    for before, found in zip(lists, lists[1:]):
        settings = starts.get(found["seq"], settings)
        decimation, averages = int(settings["ddc.decimation"]), int(settings["spectrum.averages"])
        frame = int(settings["spectrum.length"]) * averages * decimation
        marked = {"gap", "overload"} & set(found["flags"])
        assert "partial" in found["flags"] or abs(found["duration_s"] * RATE_HZ - frame) < 0.5, (found, settings)
        assert found["averages"] == averages or {"gap", "partial", "blanked"} & set(found["flags"]), found
        assert "ions.reference" in settings or not any("ion" in line for line in found["lines"]), found
        hole = (found["start_s"] - before["start_s"] - before["duration_s"]) * RATE_HZ
        assert hole > -decimation and (hole < 0.5 or marked), (before, found)
        assert bool(marked) or "lost_samples" not in found, found
        # A loss is counted once, but may be so by the list in which it begins.
        owed += hole - found.get("lost_samples", 0)
        assert owed < 0.5, (before, found)


def hundred(rig: Rig, overloaded: bool = False) -> None:
    broker, page = Broker(rig), Page(rig)
    subscriber = broker.subscribe("ionlines/+/lines")
    editor = Editor(
        rig, page, **{"source.sample-rate": str(RATE_HZ), "source.buffer": "0.1 s" if overloaded else "20 s"}
    )
    given = [broker.setting, page.setting, f"journal.directory={rig.folder / 'journal'}", "spectrum.window=blackman"]
    # As under nohup, the signal is ignored when the station starts.
    command = ["sh", "-c", 'trap "" HUP; exec "$@"', "sh", *rig.program, "run", str(editor.file), "--format=jsonl"]
    station = rig.start([*command, *(f"--set={setting}" for setting in given)])
    wait_for("a list", lambda: station.out)
    dice = random.Random(1)
    retunes = refusals = 0
    for number in range(100):
        seen = len(station.out)
        if number % 5 == 4:
            editor.reload(station, {}, BAD[refusals % len(BAD)])
            refusals += 1
            assert str(editor.file) in page.health()["reload_error"]
            assert 'ionlines_reload_failing{station="rig"} 1' in page.get("/metrics")
        elif number % 10 == 2:
            retunes += 1
            editor.reload(station, {"source.center-frequency": str(10_000_000 + 100 * retunes)})
        else:
            editor.reload(station, dice.choice(ANALYSIS) | {"spectrum.window": dice.choice(["hann", "nuttall"])})
        if overloaded and number % 3 == 0:
            station.popen.send_signal(signal.SIGSTOP)
            time.sleep(0.4)
            station.popen.send_signal(signal.SIGCONT)
        # Some reloads overtake the one before.
        if number % 5 != 4 and dice.random() < 0.7:
            wait_for("the new settings", lambda: any("reconfigured" in line for line in station.out[seen:]))
    goal = len(station.out)
    editor.reload(station, {"spectrum.averages": "11"})
    wait_for("the last settings", lambda: any('"averages":11,' in line for line in station.out[goal:]))
    health = page.health()
    assert (health["reloads"], health["refused_reloads"], health.get("reload_error")) == (81, 20, None), health
    assert "station.topic-root: changes only with a restart" in station.log()
    wait_for("the broker", lambda: len(subscriber.out) > goal)
    station.stop()

    assert seqs(station.out) == list(range(len(station.out))) and rig.export() == station.out
    assert subscriber.out[:goal] == station.out[:goal]
    lists = [json.loads(line) for line in station.out]
    records = [json.loads(line) for line in rig.export("journal", "--runs")]
    assert len({found["run"] for found in lists + records}) == 1 and len(records) > 40
    assert {record["settings"]["spectrum.window"] for record in records} == {"blackman"}
    check_account(lists, records)
    centres = [record["settings"]["source.center-frequency"] for record in records]
    retuned = {record["first_seq"] for record, was, now in zip(records[1:], centres, centres[1:]) if was != now}
    lossy = {found["seq"] for found in lists if "lost_samples" in found}
    assert retuned and (retuned < lossy if overloaded else retuned == lossy), (retuned, lossy)
    print(f"{len(lists)} lists, {len(records) - 1} reconfigured, {len(retuned)} retuned, {len(lossy)} with a loss")


def hundred_overloaded(rig: Rig) -> None:
    """The station is frozen again and again, for longer than its buffer lasts."""
    hundred(rig, overloaded=True)


if __name__ == "__main__":
    with Rig(sys.argv[3:]) as the_rig:
        {trial.__name__: trial for trial in (hundred, hundred_overloaded)}[sys.argv[1]](the_rig)
    print("passed")
