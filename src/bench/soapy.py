"""The whole program behind the SoapySDR library, whose made-up receiver loses what is not collected within 0.1 s."""

import json
import os
import subprocess

from soapy_rig import environment

RATE_HZ = 20.48e6
FRAME_SAMPLES = 4 * 4096 * 512
SECONDS = 30
KEYS = ["source.type=soapy", "source.center-frequency=245 MHz", f"source.sample-rate={RATE_HZ}", "ddc.decimation=4"]
KEYS += ["spectrum.length=4096", "spectrum.averages=512", f"run.frames={int(SECONDS * RATE_HZ / FRAME_SAMPLES)}"]


def main() -> None:
    for native in ("CF32", "CS16", "CS8"):
        keys = [*KEYS, f"soapy.device=driver=rig,format={native},buffer=0.1"]
        command = ["host/ionlines", "run", "/dev/null", "--format=jsonl", *(f"-s{key}" for key in keys)]
        done = subprocess.run(command, check=True, env=os.environ | environment(), capture_output=True, text=True)
        lists = [json.loads(line) for line in done.stdout.splitlines()]
        losses = {found["seq"]: found["lost_samples"] for found in lists if "lost_samples" in found}
        print(
            f"{native}: {RATE_HZ / 1e6} MS/s; {len(lists)} lists, {sum(len(found['lines']) == 2 for found in lists)}"
            f" with just the two tones; {sum(losses.values())} samples lost {losses or ''}"
        )


if __name__ == "__main__":
    main()
