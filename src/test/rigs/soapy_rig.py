"""Builds soapy_module.cpp, and steers it. As a script, it prints what the library needs to find it."""

import os
import subprocess
from pathlib import Path

from stations import ROOT

TONES = {244_876_500: 0.06**2, 245_100_000: 0.03**2}


def environment() -> dict[str, str]:
    """The root keeps out this machine's own drivers, some of which would search the network."""
    source, module = ROOT / "src/test/rigs/soapy_module.cpp", ROOT / "target/soapy/librigSupport.so"
    if not module.exists() or module.stat().st_mtime < source.stat().st_mtime:
        module.parent.mkdir(parents=True, exist_ok=True)
        fresh = module.with_suffix(f".{os.getpid()}")
        options = ["-std=c++17", "-O2", "-ffast-math", "-Wall", "-Werror", "-fPIC", "-c"]
        # In two steps, since linking with -ffast-math would change the arithmetic of the whole process.
        subprocess.run(["g++", *options, source, "-o", f"{fresh}.o"], check=True)
        subprocess.run(["g++", "-shared", f"{fresh}.o", "-lSoapySDR", "-o", fresh], check=True)
        os.unlink(f"{fresh}.o")
        fresh.replace(module)
    return {"SOAPY_SDR_PLUGIN_PATH": str(module.parent), "SOAPY_SDR_ROOT": str(module.parent)}


class Radio:
    def __init__(self, folder: Path, **arguments: str) -> None:
        self.folder = folder
        self.device = ",".join(f"{k}={v}" for k, v in {"driver": "rig", "folder": folder, **arguments}.items())

    def steer(self, name: str, number: int = 0) -> None:
        (self.folder / "order").write_text(str(number))
        (self.folder / "order").replace(self.folder / name)

    def release(self, name: str) -> None:
        (self.folder / name).unlink()

    def log(self) -> list[str]:
        return [line.strip() for line in (self.folder / "log").read_text().splitlines()]


if __name__ == "__main__":
    print(*(f"{name}={value}" for name, value in environment().items()), sep="\n")
