"""Signals at awkward moments. Usage: signal_trials.py TRIAL -- COMMAND...

`early_hangup` and `java_warning` need the launcher as their command.
"""

import json
import os
import random
import signal
import sys
import time
from pathlib import Path

from reload_trials import Editor
from stations import ROOT, Page, Rig, wait_for


def long_shot(rig: Rig) -> None:
    """A coarse converter gives the shot so many lines that its analysis takes minutes."""
    chance = random.Random(1)
    keys = [f"simulation.ion.n{i}.revolution-frequency={chance.uniform(1e4, 5e4)}" for i in range(3)]
    keys += ["analysis.mode=transient", "source.center-frequency=", "shot.length=4000000", "simulation.adc-bits=5"]
    keys += [f"simulation.ion.{ion}.revolution-frequency={hertz}" for ion, hertz in (("a", 11_111), ("b", 23_456))]
    for helpers in (0, 2):
        page = Page(rig)
        more = ["simulation.paced=false", "simulation.shot-period=60", page.setting, f"analysis.helpers={helpers}"]
        station = rig.station(*keys, *more)
        wait_for("the page", lambda: "Source:" in station.log())
        wait_for("the analysis", lambda: page.health()["load"] > 0.5)
        station.stop()
        assert not station.out


def mistaken(rig: Rig, keys: dict[str, str], key: str, wrong: str, right: str) -> list[dict]:
    page = Page(rig)
    editor = Editor(rig, page, **(keys | {key: wrong, "web.bind": str(page.port)}))
    station = rig.start([*rig.program, "run", str(editor.file), "--format=jsonl"])
    wait_for("the page", lambda: "status page" in station.log())
    wait_for("samples", lambda: page.health()["source_state"] == "streaming")
    editor.reload(station, {key: right})
    wait_for("the corrected frames", lambda: len(station.out) > 3, 30)
    station.stop()
    cut, first, *_ = lists = [json.loads(line) for line in station.out]
    assert "partial" in cut["flags"] and cut["averages"] > 0 and "reconfigured" in first["flags"], lists
    assert not any(found.get("lost_samples") for found in lists), lists
    return lists


def mistaken_frame(rig: Rig) -> None:
    """It would last for 160 s."""
    keys = {"source.sample-rate": "51200", "source.buffer": "60", "analysis.follow-drift": "false"}
    cut, first, *_ = mistaken(rig, keys, "spectrum.averages", "32000", "32")
    assert abs(cut["start_s"] + cut["duration_s"] - first["start_s"]) < 1e-6, (cut, first)


def mistaken_average(rig: Rig) -> None:
    keys = {"analysis.mode": "transient", "shot.length": "1024", "simulation.shot-period": "0.05"}
    keys |= {"source.center-frequency": "", "source.buffer": "60"}
    keys |= {f"simulation.ion.{ion}.revolution-frequency": hertz for ion, hertz in (("a", "1e4"), ("b", "2.3e4"))}
    mistaken(rig, keys, "shot.averages", "10000", "2")


def early_hangup(rig: Rig) -> None:
    """The signal comes again and again, from the moment at which Java is started."""
    station = rig.station("run.frames=3")
    wait_for("Java", lambda: Path(f"/proc/{station.popen.pid}/comm").read_text() == "java\n")
    while not station.out and station.popen.poll() is None:
        station.popen.send_signal(signal.SIGHUP)
        time.sleep(0.002)
    assert station.finish() == 0 and len(station.out) == 3, station.log()


def java_warning(rig: Rig) -> None:
    command = [*rig.program, "check", str(ROOT / "src/test/rigs/small.properties")]
    odd = rig.start(command, env=os.environ | {"JAVA_OPTS": "-Xmx200m -Xmn300m"})
    assert odd.finish() == 0 and "[warning]" in odd.log() and "[warning]" not in "".join(odd.out), odd.log()
    plain = rig.start(command)
    assert plain.finish() == 0 and "[warning]" not in plain.log(), plain.log()


if __name__ == "__main__":
    with Rig(sys.argv[3:]) as the_rig:
        trials = (long_shot, mistaken_frame, mistaken_average, early_hangup, java_warning)
        {trial.__name__: trial for trial in trials}[sys.argv[1]](the_rig)
    print("passed")
