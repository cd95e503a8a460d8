"""Time and memory for recordings of 0.5 and 5 GB: two formats with a header every 64 KiB, and one without."""

import json
import struct
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
from runs import LAUNCHER, timed

PAIRS = 1 << 14


def text(words: str) -> bytes:
    return struct.pack("<I", len(words)) + words.encode()


def tdms(number: int) -> bytes:
    channels = [text(f"/'RecordData'/'{name}'") + struct.pack("<IIIQI", 20, 2, 1, PAIRS, 0) for name in "IQ"]
    metadata = struct.pack("<I", 2) + b"".join(channels)
    return b"TDSm" + struct.pack("<IIQQ", 0x0E, 4713, len(metadata) + 4 * PAIRS, len(metadata)) + metadata


def puyuan(number: int) -> bytes:
    return struct.pack("<III12xB231x", 0x01DCEF18, number, 256 + 4 * PAIRS, 6)


def wav(number: int) -> bytes:
    layout = struct.pack("<IHHIIHH", 16, 1, 2, 10**7, 0, 4, 16)
    return b"" if number else b"RIFF\0\0\0\0WAVEfmt " + layout + b"data\0\0\0\0"


def write(path: Path, header: Callable[[int], bytes], pieces: int) -> None:
    random = np.random.default_rng(1)
    noise = random.normal(0, 1000, 1 << 26).astype("<i2")
    with path.open("wb") as out:
        for number, at in enumerate(random.integers(0, len(noise) - 2 * PAIRS, pieces)):
            out.write(header(number) + noise[at : at + 2 * PAIRS].tobytes())


def main() -> None:
    print("| Format | GB | `inspect`, s | `analyze`, s | Resident, MB |\n|---|---|---|---|---|")
    keys = ["--set=source.sample-rate=1e7", "--set=spectrum.length=4096", "--set=spectrum.averages=512"]
    with tempfile.TemporaryDirectory() as folder:
        for header in (tdms, puyuan, wav):
            for gigabytes in (0.5, 5):
                path, pieces = Path(folder, "recording"), round(gigabytes * 1e9 / (4 * PAIRS))
                write(path, header, pieces)
                look = timed([LAUNCHER, "inspect", str(path), "--json"])
                assert json.loads(look.out[0])["samples"] == pieces * PAIRS
                run = timed([LAUNCHER, "analyze", str(path), "--format=none", *keys])
                cells = f"{look.seconds:.2f} | {run.seconds:.1f} | {run.resident_mb:.0f}"
                print(f"| {header.__name__} | {gigabytes} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
