"""Times the shots of the example for charge detection, on one core with 128-bit vectors, and scores their ions."""

import json
import math
import os
import subprocess
import tempfile
import time
from pathlib import Path

SHOTS, SHOT_S, UNIT_AMPLITUDE = 1500, 0.1, 1e-4
EXAMPLE = "device-config/charge-detection.properties"


def rms(values):
    return math.sqrt(sum(value * value for value in values) / len(values))


def analysed(recording):
    """Returns the lists, and the seconds that each took in the last two thirds, when Java has compiled the search."""
    command = ["taskset", "-c", "0", "host/ionlines", "analyze", recording, "-c", EXAMPLE, "--format=jsonl"]
    options = os.environ | {"JAVA_OPTS": "-XX:MaxVectorSize=16"}
    lists, times_s = [], []
    with subprocess.Popen([*command, f"-srun.frames={SHOTS}"], stdout=subprocess.PIPE, env=options) as program:
        for line in program.stdout:
            lists.append(line)
            times_s.append(time.monotonic())
    first = len(lists) // 3
    return [json.loads(line) for line in lists], (times_s[-1] - times_s[first]) / (len(lists) - 1 - first)


def main():
    with tempfile.TemporaryDirectory() as folder:
        recording = Path(folder, "ions.sigmf-meta")
        subprocess.run(["host/ionlines", "simulate", EXAMPLE, recording, f"-srun.frames={SHOTS}"], check=True)
        truth = json.loads(Path(folder, "ions.truth.json").read_text())["lines"]
        lists, seconds = analysed(recording)
    shots = [[] for _ in lists]
    for ion in truth:
        shots[ion["shot"]].append(ion)
    errors, pulls, wrong = [], [], 0
    for record, ions in zip(lists, shots):
        for line in (line for line in record["lines"] if "flags" not in line):
            ion = min(ions, key=lambda ion: abs(ion["frequency_hz"] - line["frequency_hz"]), default=None)
            off_hz = line["frequency_hz"] - ion["frequency_hz"] if ion else math.inf
            off = line["charge"] - ion["amplitude"] / UNIT_AMPLITUDE if ion else math.inf
            if abs(off_hz) < max(10, 4 * line["frequency_sigma_hz"]) and abs(off) < max(12, 4 * line["charge_sigma"]):
                errors.append(off)
                pulls.append((off_hz / line["frequency_sigma_hz"], off / line["charge_sigma"]))
            else:
                wrong += 1
    print(f"{1e3 * seconds:.1f} ms a shot, {SHOT_S / seconds:.1f} times as fast as they come")
    print(f"of {len(truth)} ions, {len(errors) / len(truth):.1%} right, {wrong / len(truth):.1%} wrong and unflagged")
    print(f"charges to {rms(errors):.2f} e; pulls of frequency and charge", *(f"{rms(p):.2f}" for p in zip(*pulls)))


main()
