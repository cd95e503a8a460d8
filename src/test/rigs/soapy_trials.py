"""The real SoapySDR library, with a made-up receiver. Usage: soapy_trials.py TRIAL [WORD] -- COMMAND..."""

import json
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, Callable

from reload_trials import Editor
from soapy_rig import TONES, Radio, environment
from stations import ROOT, Page, Process, Rig, seqs, wait_for

# The receiver makes 495 484 S/s of this rate, and 245 MHz of this centre.
RATE_HZ = 61.44e6 / 124
KEYS = {"source.type": "soapy", "source.sample-rate": "495 kS/s", "source.center-frequency": "245000400"}
KEYS |= {"spectrum.length": "1024", "spectrum.averages": "64", "detection.false-alarms": "1e-6"}
# However busy the machine is, nothing is to be lost but what the receiver is told to lose.
KEYS |= {"source.buffer": "30 s", "station.check-clock": "false"}


def assert_tones(found: dict[str, Any]) -> None:
    assert len(found["lines"]) == len(TONES), found
    for line, (hertz, power) in zip(found["lines"], TONES.items()):
        assert abs(line["frequency_hz"] - hertz) < 6 * line["frequency_sigma_hz"] + 0.5, found
        assert abs(line["power"] - power) < 6 * line["power_sigma"] + 0.01 * power, found


class Fed:
    def __init__(self, rig: Rig, keys: dict[str, str], **arguments: str) -> None:
        self.radio = Radio(rig.folder, **arguments)
        page = Page(rig)
        self.editor = Editor(rig, page, **(KEYS | {"soapy.device": self.radio.device, "web.bind": page.port} | keys))
        self.station = rig.start([*rig.program, "run", str(self.editor.file), "--format=jsonl"])
        self.seen = 0

    def until(self, wanted: Callable[[dict[str, Any]], Any]) -> list[dict[str, Any]]:
        """Returns the lists up to the next that is wanted."""
        lists: list[dict[str, Any]] = []
        while not lists or not wanted(lists[-1]):
            wait_for("a list", lambda: len(self.station.out) > self.seen or self.station.popen.poll() is not None)
            lists.append(json.loads(self.station.out[self.seen]))
            self.seen += 1
        return lists

    def loss(self) -> int:
        """Waits for a gap and for the clean list after it, and returns the samples that were lost."""
        lists = self.until(lambda found: "gap" in found["flags"]) + self.until(lambda found: not found["flags"])
        assert_tones(lists[-1])
        return sum(found.get("lost_samples", 0) for found in lists)

    def stop(self) -> None:
        self.station.stop()
        assert seqs(self.station.out) == list(range(len(self.station.out)))
        # A frame with few segments may miss a line, but none may have a false one.
        for line in (line for text in self.station.out for line in json.loads(text)["lines"]):
            assert min(abs(line["frequency_hz"] - hertz) for hertz in TONES) < 6 * line["frequency_sigma_hz"] + 0.5
        assert self.radio.log()[-2:] == ["idle", "closed"] and "started with automatic gain" not in self.radio.log()


def losses(rig: Rig, native: str) -> None:
    fed = Fed(rig, {}, format=native)
    [first] = fed.until(lambda found: True)
    assert not first["flags"] and first["start_s"] == 0 and f"format {native}" in fed.radio.log(), first
    assert abs(first["duration_s"] * RATE_HZ - 1024 * 64) < 0.1, first
    assert_tones(first)
    for how, samples in (("overflow", 12_345), ("skip", 777), ("overflow", 300_001)):
        fed.radio.steer(how, samples)
        assert fed.loss() == samples
    for how in ("silent", "absent"):
        failures = fed.radio.log().count("closed")
        fed.radio.steer(how)
        wait_for("the failure", lambda: fed.radio.log().count("closed") > failures)
        time.sleep(0.5)
        fed.radio.release(how)
        assert fed.loss() > 0.4 * RATE_HZ
    fed.stop()


def unstamped(rig: Rig) -> None:
    """The receiver has no time stamps and a rare format. It stalls for a second, and its buffer overflows."""
    fed = Fed(rig, {"source.timeout": "60"}, format="CS12", stamps="0", buffer="0.9")
    fed.until(lambda found: found["seq"] >= 8 and not found["flags"])
    fed.radio.steer("silent")
    time.sleep(1.5)
    fed.radio.release("silent")
    lost = fed.loss()
    assert 0.5 < lost / int([line for line in fed.radio.log() if "lost" in line][-1].split()[1]) < 2, fed.radio.log()
    assert "format CF32" in fed.radio.log()
    fed.stop()


def retunes(rig: Rig) -> None:
    keys = {"soapy.gain": "LNA=20 dB, PGA=-3", "soapy.antenna": "LNAW", "soapy.clock-source": "external"}
    fed = Fed(rig, keys | {"source.bandwidth": "300 kHz", "source.channel": "1"})
    assert_tones(fed.until(lambda found: True)[0])
    assert {"LNA 20", "PGA -3", "antenna LNAW", "clock external", "bandwidth 300000", "channel 1"} < {*fed.radio.log()}

    tuning = {"source.center-frequency": "244950300", "source.sample-rate": "1 MS/s", "source.bandwidth": ""}
    fed.editor.reload(fed.station, tuning | {"soapy.gain": "31"})
    first = fed.until(lambda found: "reconfigured" in found["flags"])[-1]
    assert "gap" in first["flags"] and "gain 31" in fed.radio.log(), first
    assert_tones(first)
    # The tuning that was reported stays in force through a reload that does not touch it.
    fed.editor.reload(fed.station, {"spectrum.averages": "128"})
    assert_tones(fed.until(lambda found: "reconfigured" in found["flags"])[-1])
    fed.stop()


def command(rig: Rig, *words: str, before: tuple[str, ...] = (), env: dict[str, str] | None = None) -> Process:
    process = rig.start([*before, *rig.program, *words], env=env)
    process.finish()
    assert "\tat " not in process.log(), process.log()
    return process


def commands(rig: Rig) -> None:
    assert "soapy   driver=rig, serial=01" in command(rig, "device", "list").out
    (rig.folder / "modules").mkdir()
    shutil.copy(ROOT / "target/soapy/librigSupport.so", rig.folder / "modules/libremoteSupport.so")
    remote = os.environ | {"SOAPY_SDR_PLUGIN_PATH": str(rig.folder / "modules")}
    unasked = command(rig, "device", "list", env=remote)
    assert "driver=rig" not in "".join(unasked.out) and "--network" in unasked.log(), unasked.out
    assert "driver=rig" in "".join(command(rig, "device", "list", "--network", env=remote).out)

    radio = Radio(rig.folder)
    # The example file, with this receiver in the place of its own.
    given = [f"-ssoapy.device={radio.device}", "-sstation.check-clock=false", "-sdetection.false-alarms=1e-6"]
    file = str(ROOT / "device-config/limesdr.properties")
    assert_tones(json.loads(command(rig, "run", file, *given, "-srun.frames=1", "--format=jsonl").out[0]))
    selftest = command(rig, "device", "selftest", file, *given)
    assert (
        selftest.finish() == 0 and "RigRadio" in selftest.out[-3] and "0 samples lost" in selftest.out[-1]
    ), selftest.out

    mistakes = {
        "soapy.antenna=RX2": "LNAH, LNAL, LNAW",
        "soapy.gain=IF=3": "LNA, TIA, PGA",
        "source.channel=2": "lower source.channel",
        "source.center-frequency=2 GHz": "in its range",
        "soapy.device=driver=none": "device list",
    }
    for mistake, remedy in mistakes.items():
        refused = command(rig, "run", file, *given, f"-s{mistake}")
        assert refused.finish() == 1 and remedy in refused.log(), refused.log()


def no_library(rig: Rig) -> None:
    library = Path(re.search(r"=> (\S*libSoapySDR\S*)", subprocess.getoutput("/sbin/ldconfig -p"))[1]).resolve()
    hidden = (
        "unshare",
        "--map-root-user",
        "--mount",
        "sh",
        "-c",
        f'mount --bind /dev/null {library} && exec "$@"',
        "-",
    )
    refused = command(rig, "run", str(ROOT / "device-config/rtlsdr.properties"), before=hidden)
    assert refused.finish() == 1 and "libsoapysdr0.8" in refused.log(), refused.log()
    assert command(rig, "device", "list", before=hidden).finish() == 0


if __name__ == "__main__":
    os.environ |= environment()
    split = sys.argv.index("--")
    with Rig(sys.argv[split + 1 :]) as the_rig:
        trials = (losses, unstamped, retunes, commands, no_library)
        {trial.__name__: trial for trial in trials}[sys.argv[1]](the_rig, *sys.argv[2:split])
    print("passed")
