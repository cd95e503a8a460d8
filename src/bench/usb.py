"""The whole program behind emulated USB devices that stream in real time, and lose what it does not collect."""

import json
import subprocess

FRAME_SAMPLES = 4 * 4096 * 512
SECONDS = 20
COMMON = ["ddc.decimation=4", "spectrum.length=4096", "spectrum.averages=512"]
CASES = {
    "FT232H": (
        "ft232h-flood:58500000",
        9.75e6,
        4 * 1052 / 1024,
        ["source.type=fpga", "source.center-frequency=10 MHz", "fpga.clock=58.5 MHz", "fpga.decimation=6"],
    ),
    "HackRF": (
        "hackrf-lossy",
        20e6,
        2,
        ["source.type=hackrf", "source.center-frequency=245 MHz", "source.sample-rate=20 MS/s"],
    ),
}


def main() -> None:
    for name, (device, rate_hz, bytes_per_sample, settings) in CASES.items():
        command = ["umockdev-wrapper", "/usr/bin/python3", "src/test/rigs/usb_rig.py", device, "--"]
        command += ["host/ionlines", "run", "/dev/null", "--format=jsonl"]
        command += [
            f"-s{text}" for text in [*COMMON, *settings, f"run.frames={int(SECONDS * rate_hz / FRAME_SAMPLES)}"]
        ]
        output = subprocess.run(command, check=True, stdin=subprocess.DEVNULL, capture_output=True, text=True).stdout
        lists = [json.loads(line) for line in output.splitlines()]
        losses = {found["seq"]: found["lost_samples"] for found in lists if "lost_samples" in found}
        seconds = lists[-1]["start_s"] + lists[-1]["duration_s"]
        print(
            f"{name}: {rate_hz / 1e6} MS/s, {rate_hz * bytes_per_sample / 1e6:.1f} MB/s for {seconds:.0f} s;"
            f" {len(lists)} lists; {sum(losses.values())} samples lost {losses or ''}"
        )


if __name__ == "__main__":
    main()
