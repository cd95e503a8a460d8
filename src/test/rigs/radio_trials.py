"""GNU Radio feeds a station at 10 MS/s by the manual's recipes. Usage: radio_trials.py zeromq|pipe -- COMMAND...

A busy computer loses samples here, so only what holds at any pace is asserted. The pace is printed.
"""

import json
import os
import re
import sys
import time
from typing import Any

from stations import ROOT, Process, Rig, seqs, wait_for

RATE_HZ = 10e6
CENTER_HZ = 245e6
TONE_POWER = 0.05**2
ABSENCE_S = 2
LISTS = 8


def recipes(language: str) -> list[str]:
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs/receivers.md").read_text(), re.S)


def replaced(text: str, old: str, new: str) -> str:
    assert old in text, f"the recipe has no {old}"
    return text.replace(old, new)


def zeromq(rig: Rig) -> tuple[str, str]:
    """Returns the flowgraph and the station's keys."""
    port = str(rig.port())
    return replaced(recipes("python")[0], "5555", port), replaced(recipes("properties")[1], "5555", port)


def pipe(rig: Rig) -> tuple[str, str]:
    os.mkfifo(rig.folder / "samples")
    graph, file_sink = recipes("python")
    graph = re.sub(r"(?m)^sink = .*\n", file_sink, graph)
    keys = replaced(replaced(recipes("properties")[0], "cu8", "cf32_le"), "2.4 MS/s", "10 MS/s")
    return replaced(graph, "/run/ionlines", str(rig.folder)), replaced(keys, "/run/ionlines", str(rig.folder))


def is_tone(line: dict[str, Any], offset_hz: float) -> bool:
    return abs(line["frequency_hz"] - CENTER_HZ - offset_hz) < 6 * line["frequency_sigma_hz"]


def feed(rig: Rig, station: Process, graph: str, offset_hz: float) -> list[dict[str, Any]]:
    """Runs the flowgraph with this tone, and kills it. Returns the lists that have the tone alone."""

    def heard() -> list[dict[str, Any]]:
        assert radio.popen.poll() is None and station.popen.poll() is None
        lists = [json.loads(text) for text in station.out]
        return [one for one in lists if len(one["lines"]) == 1 and is_tone(one["lines"][0], offset_hz)]

    command = [sys.executable, "-c", replaced(graph, "123e3", str(offset_hz))]
    radio = rig.start(command, env=os.environ | {"HOME": str(rig.folder)})
    wait_for("the tone", lambda: len(heard()) >= LISTS)
    lists = heard()
    radio.kill()
    for line in (one["lines"][0] for one in lists):
        assert abs(line["power"] - TONE_POWER) < 6 * line["power_sigma"] + 0.01 * TONE_POWER, line
    return lists


def restart(rig: Rig, graph: str, keys: str) -> None:
    config = rig.folder / "radio.properties"
    config.write_text(keys)
    station = rig.start([*rig.program, "run", str(config), "--format=jsonl", "--set=detection.false-alarms=1e-6"])
    wait_for("the station", lambda: "Source:" in station.log())
    before = feed(rig, station, graph, 123e3)
    wait_for("the warning", lambda: re.search("has no publisher|its writer has ended", station.log()))
    time.sleep(ABSENCE_S)
    after = feed(rig, station, graph, -2345e3)
    station.stop()

    assert seqs(station.out) == list(range(len(station.out)))
    lists = [json.loads(text) for text in station.out]
    assert all(is_tone(line, 123e3) or is_tone(line, -2345e3) for one in lists for line in one["lines"]), lists
    between = lists[before[-1]["seq"] : after[0]["seq"] + 1]
    lost_s = sum(one.get("lost_samples", 0) for one in between if "gap" in one["flags"]) / RATE_HZ
    assert lost_s >= 0.99 * ABSENCE_S, between
    unflagged = sum(not one["flags"] for one in lists)
    print(f"a gap of {lost_s:.2f} s; {unflagged} of {len(lists)} lists have no flag")


if __name__ == "__main__":
    with Rig(sys.argv[3:]) as the_rig:
        restart(the_rig, *{"zeromq": zeromq, "pipe": pipe}[sys.argv[1]](the_rig))
    print("passed")
