"""Other programs feed a station by the manual's recipes. Usage: radio_trials.py TRIAL -- COMMAND...

A busy computer loses samples here, so only what holds at any pace is asserted.
"""

import contextlib
import json
import os
import re
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
import zmq
from stations import PATIENCE_S, ROOT, Process, Rig, seqs, wait_for

RATE_HZ = 10e6
CENTER_HZ = 245e6
TONE_POWER = 0.05**2
ABSENCE_S = 2
LISTS = 8


def recipes(heading: str, language: str) -> list[str]:
    section = re.search(rf"^## {heading}.*?(?=^## |\Z)", (ROOT / "docs/receivers.md").read_text(), re.S | re.M)[0]
    return re.findall(rf"```{language}\n(.*?)```", section, re.S)


def replaced(text: str, old: str, new: str) -> str:
    assert old in text, f"the recipe has no {old}"
    return text.replace(old, new)


def zeromq(rig: Rig) -> None:
    port = str(rig.port())
    graph, keys = recipes("GNU Radio", "python")[0], recipes("GNU Radio", "properties")[0]
    restart(rig, replaced(graph, "5555", port), replaced(keys, "5555", port))


def pipe(rig: Rig) -> None:
    os.mkfifo("samples")
    graph, file_sink = recipes("GNU Radio", "python")
    keys = replaced(replaced(recipes("rtl_sdr", "properties")[0], "cu8", "cf32_le"), "2.4 MS/s", "10 MS/s")
    restart(rig, re.sub(r"(?m)^sink = .*\n", file_sink, graph), keys)


def start(rig: Rig, keys: str, *more: str) -> Process:
    config = rig.folder / "radio.properties"
    config.write_text(keys)
    given = [f"--set={key}" for key in ("detection.false-alarms=1e-6", *more)]
    station = rig.start([*rig.program, "run", str(config), "--format=jsonl", *given])
    wait_for("the station", lambda: "Source:" in station.log())
    return station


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
    station = start(rig, keys)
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


def overflows(rig: Rig) -> None:
    """The station joins before the radio's first overflow, and then half of the samples are lost for a while."""
    port = str(rig.port())
    keys = replaced(replaced(recipes("GNU Radio", "properties")[0], "5555", port), "10 MS/s", "1 MS/s")
    command = [sys.executable, "-B", str(ROOT / "src/test/rigs/overflowing_radio.py"), port]
    radio = rig.start(command, env=os.environ | {"HOME": str(rig.folder)}, stdin=subprocess.PIPE)
    # The clock is to find nothing, however busy the machine is.
    station = start(rig, keys, "source.timeout=100", "source.buffer=15", "station.check-clock=false")

    def after(*orders: object) -> list[dict[str, Any]]:
        """Returns the lists up to the third that has lost nothing in a row."""
        seen = len(wait_for("a list", lambda: station.out))
        for order in orders:
            print(order, file=radio.popen.stdin, flush=True)
            time.sleep(0.02)
        wait_for("a flag", lambda: any(json.loads(text)["flags"] for text in station.out[seen:]))
        wait_for("the end of the gaps", lambda: len(station.out) > seen + 3 and "gap" not in "".join(station.out[-3:]))
        return [json.loads(text) for text in station.out[seen:]]

    def lost(*samples: int) -> int:
        return sum(found.get("lost_samples", 0) for found in after(*samples))

    assert lost(5000) > 0
    assert lost(1) == 1 and lost(12_345, 0, 1_000_003) == 1_012_348
    assert lost(*[20_011] * 50) == 50 * 20_011
    lists = [json.loads(text) for text in station.out]
    assert all(is_tone(line, 123e3) for found in lists for line in found["lines"]), lists
    assert all(len(found["lines"]) == 1 for found in lists if found["averages"] > 4), lists
    assert "mistuned" not in station.log()

    assert after("tune 245.2e6")[-1]["flags"] == ["mistuned"] and "rx_freq = 245200000" in station.log()
    (rig.folder / "radio.properties").write_text(replaced(keys, "245 MHz", "245.2 MHz"))
    station.popen.send_signal(signal.SIGHUP)
    wait_for("a clean list", lambda: not json.loads(station.out[-1])["flags"])
    assert is_tone(json.loads(station.out[-1])["lines"][0], 123e3)
    station.stop()


def follow(rig: Rig, script: str, programs: dict[str, str]) -> None:
    """Runs a recipe with a made-up dongle behind librtlsdr, and with these shell commands as its programs."""
    source = ROOT / "src/test/rigs/rtl_dongle.c"
    subprocess.run(["gcc", "-O2", "-shared", "-fPIC", source, "-lm", "-o", "dongle.so"], check=True)
    Path("host").mkdir()
    run = "--format=jsonl -srun.frames=4 -sdetection.false-alarms=1e-6 -ssource.buffer=5 -ssource.timeout=60"
    station = f'[ "$1" != run ] || set -- "$@" {run}\nexec {shlex.join(rig.program)} "$@"'
    for name, text in (programs | {"ionlines": station}).items():
        Path("host", name).write_text(f"#!/bin/sh\n{text}\n")
        Path("host", name).chmod(0o755)
    env = {"PATH": f"{rig.folder}/host:{os.environ['PATH']}", "LD_PRELOAD": f"{rig.folder}/dongle.so"}
    shell = rig.start(["timeout", "100", "sh", "-c", script], env=os.environ | env)
    status = shell.finish()
    lists = [json.loads(text) for text in shell.out if text.startswith("{")]
    assert status == 0 and len(lists) == 4, shell.log() + "\n".join(shell.out)
    for found in lists:
        [line] = found["lines"]
        assert "gap" not in found["flags"] and is_tone(line, 100e3), found
        assert abs(line["power"] - TONE_POWER) < 6 * line["power_sigma"], found


def rtl_sdr(rig: Rig) -> None:
    Path("rtl.properties").write_text(recipes("rtl_sdr", "properties")[0])
    follow(rig, recipes("rtl_sdr", "sh")[0] + "wait", {})


def soapy_rtlsdr(rig: Rig) -> None:
    """Debian's driver of the dongle is installed already."""
    Path("device-config").symlink_to(ROOT / "device-config")
    follow(rig, "set -e\n" + recipes("SoapySDR", "sh")[0], {"sudo": 'shift 3; dpkg --status "$@" >/dev/null'})


def sdr2zmq(rig: Rig) -> None:
    """As that program does, this sends 2048 samples and then sleeps for a tenth of a second."""
    port = str(rig.port())
    station = start(rig, replaced(recipes("sdr2zmq", "properties")[0], "5555", port))
    chance = np.random.default_rng(1)
    end_s = time.monotonic() + PATIENCE_S
    with zmq.Context() as context, context.socket(zmq.PUB) as socket:
        socket.bind(f"tcp://127.0.0.1:{port}")
        while sum('"frequency_hz"' in text for text in station.out) < 3:
            assert time.monotonic() < end_s, "only empty lists"
            tone = 0.05 * np.exp(2j * np.pi * (300e3 / 2.048e6 * np.arange(2048) + chance.random()))
            socket.send((tone + chance.normal(0, 0.05, 4096).view(complex)).astype(np.complex64).tobytes())
            time.sleep(0.1)
    station.stop()
    assert sum('"averages":0' in text for text in station.out) < 30, station.out
    for found in [json.loads(text) for text in station.out if '"frequency_hz"' in text][:3]:
        [line] = found["lines"]
        assert is_tone(line, 414.3e6 - CENTER_HZ) and abs(line["power"] - TONE_POWER) < 6 * line["power_sigma"], found


if __name__ == "__main__":
    # The recipes name their files without a folder.
    with Rig([os.path.abspath(sys.argv[3]), *sys.argv[4:]]) as the_rig, contextlib.chdir(the_rig.folder):
        {trial.__name__: trial for trial in (zeromq, pipe, overflows, rtl_sdr, soapy_rtlsdr, sdr2zmq)}[sys.argv[1]](
            the_rig
        )
    print("passed")
