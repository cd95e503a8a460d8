"""ionlines beside GNU Radio, FFTW and SciPy, in one run. Prints the tables of docs/performance.md."""

import ctypes
import itertools
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

try:
    import numpy as np
    import peers
    from runs import LAUNCHER, MODES, java, one_core, timed
    from scipy import signal
    from signals import RATE_HZ, spread, write_tones
except ImportError as missing:
    sys.exit(f"{missing}; install the Debian packages gnuradio, python3-scipy, libfftw3-single3 and harminv")

SAMPLES = 1 << 29
SHORT_SAMPLES = 1 << 26
FACTOR = 16
SHIFT_CYCLES = 0.1234
PASSES = 3

Rates = tuple[float, float]


def shortest_taps(factor: int, done: int, stages: int) -> list[float]:
    """The shortest equiripple filter for a stage that follows a decimation by `done`."""
    edge = 0.4 * done / FACTOR
    ripple = (10 ** (0.005 / 20) - 1) / stages
    for count in range(5, 1000):
        taps = signal.remez(count, [0, edge, 1 / factor - edge, 0.5], [1, 0], weight=[1, ripple / 1e-4], fs=1)
        cycles, response = signal.freqz(taps, worN=8192, fs=1)
        gain = abs(response)
        if max(abs(gain[cycles <= edge] - 1)) <= ripple and max(gain[cycles >= 1 / factor - edge]) <= 1e-4:
            return list(taps)
    raise RuntimeError("no filter meets the specification")


def best_setup(path: Path, spectra: dict[str, int]) -> dict[str, Any]:
    """Tries every sensible way to mix, to split the factor and to buffer."""
    setups = []
    for factors in ([16], [8, 2], [4, 4], [4, 2, 2], [2, 2, 2, 2]):
        stages = [(f, shortest_taps(f, int(np.prod(factors[:i])), len(factors))) for i, f in enumerate(factors)]
        for mixer, kind, items in itertools.product(("rotator", "translating"), ("FIR", "FFT"), (0, 1 << 15, 1 << 17)):
            setups.append(dict(stages=stages, mixer=mixer, filter=kind, buffer=items, shift=SHIFT_CYCLES, **spectra))
    finalists = sorted(setups, key=lambda setup: peers.gnuradio(str(path), setup))[:4]
    return min(finalists, key=lambda setup: min(peers.gnuradio(str(path), setup) for _ in range(PASSES)))


def peer(*words: Any) -> Rates:
    """Returns MS/s of the whole process, and after its start-up."""
    run = timed([sys.executable, "-B", peers.__file__, *map(str, words)])
    return SAMPLES / 1e6 / run.seconds, SAMPLES / 1e6 / float(run.out[0])


def analyze(paths: list[Path], keys: dict[str, Any]) -> list[str]:
    settings = keys | {"source.sample-rate": RATE_HZ, "source.join": "always"}
    return [LAUNCHER, "analyze", *map(str, paths), "--format=jsonl", *(f"--set={k}={v}" for k, v in settings.items())]


def ours(path: Path, keys: dict[str, Any], flags: str, repeats: int) -> Rates:
    """Returns MS/s of the whole process, and in the last third of a run that is `repeats` times as long."""
    run = timed(analyze([path], keys), flags)
    assert abs(sum(len(json.loads(line)["lines"]) for line in run.out) / len(run.out) - 20) < 0.2
    at_s = timed(analyze([path] * repeats, keys), flags).line_seconds
    third = len(at_s) // 3
    sustained = third * SAMPLES * repeats / len(at_s) / (at_s[-1] - at_s[-1 - third])
    return SAMPLES / 1e6 / run.seconds, sustained / 1e6


def compare(title: str, trials: dict[str, Callable[[], Rates]]) -> None:
    """Prints each one's best against the first's. They take turns, because a shared machine's speed drifts."""
    best = np.max([[trial() for trial in trials.values()] for _ in range(PASSES)], axis=0)
    print(f"\n| {title} | Whole process, MS/s | Ratio | Sustained, MS/s | Ratio |\n|---|---|---|---|---|")
    for name, rates in zip(trials, best):
        print(f"| {name} | " + " | ".join(f"{a:.0f} | {a / b:.2f}" for a, b in zip(rates, best[0])) + " |", flush=True)


def decimated(path: Path, short: Path) -> None:
    setup = json.dumps(best_setup(short, {"length": 2048, "averages": 256}))
    trials = {"GNU Radio, to averaged spectra": partial(peer, "gnuradio", path, setup)}
    keys = {"ddc.frequency": SHIFT_CYCLES * RATE_HZ, "ddc.decimation": FACTOR}
    keys |= {"spectrum.length": 2048, "spectrum.averages": 256}
    for mode, flags in MODES.items():
        trials[f"ionlines, {mode}"] = partial(ours, path, keys, flags, 3 if mode == "scalar" else 18)
    compare("Decimated by 16, 2048 x 256", trials)


def undecimated(path: Path, length: int, averages: int) -> None:
    keys = {"spectrum.length": length, "spectrum.averages": averages}

    def on_one_core() -> Rates:
        with one_core():
            return ours(path, keys, MODES["128-bit vectors"], 3)

    trials = {
        "SciPy's Welch, to averaged spectra": partial(peer, "welch", path, length, averages, 1),
        "the same, a frame on each core": partial(peer, "welch", path, length, averages, os.cpu_count()),
        **{f"ionlines, {mode}": partial(ours, path, keys, flags, 3) for mode, flags in MODES.items()},
        "ionlines, 128-bit vectors, one core": on_one_core,
    }
    compare(f"Undecimated, {length} x {averages}", trials)


def fftw_ns(length: int) -> float:
    """Returns the time per sample of a patiently planned transform, out of place."""
    fftw = ctypes.CDLL("libfftw3f.so.3")
    fftw.fftwf_plan_many_dft.restype = fftw.fftwf_malloc.restype = ctypes.c_void_p
    batch = max(1, (1 << 14) // length)
    source, target = (ctypes.c_void_p(fftw.fftwf_malloc(ctypes.c_size_t(8 * length * batch))) for _ in range(2))
    fftw.fftwf_set_timelimit(ctypes.c_double(10))
    layout = (None, 1, length)
    patient = 1 << 5
    size = ctypes.byref(ctypes.c_int(length))
    plan = ctypes.c_void_p(fftw.fftwf_plan_many_dft(1, size, batch, source, *layout, target, *layout, -1, patient))
    ctypes.memset(source, 0, 8 * length * batch)
    best_s = np.inf
    for _ in range(500):
        start_s = time.perf_counter()
        fftw.fftwf_execute(plan)
        best_s = min(best_s, time.perf_counter() - start_s)
    return 1e9 * best_s / (length * batch)


def stages(short: Path) -> None:
    print("\n| One core, warm | Peer | " + " | ".join(MODES) + " |\n|---|---|---|---|---|")
    with one_core():
        setup = best_setup(short, {})
        theirs = SHORT_SAMPLES / 1e6 / min(peers.gnuradio(str(short), setup) for _ in range(PASSES))
        rates = [float(java("dsp.DownconverterBench", flags, short).split()[0]) for flags in MODES.values()]
        cells = " | ".join(f"{rate:.0f} ({rate / theirs:.2f})" for rate in rates)
        print(f"| read, mix, decimate by 16, MS/s | GNU Radio {theirs:.0f} | {cells} |", flush=True)
        for length in (2048, 262_144):
            theirs = 1e3 / fftw_ns(length)
            rates = [1e3 / float(java("dsp.TransformBench", flags, length)) for flags in MODES.values()]
            cells = " | ".join(f"{rate:.0f} ({rate / theirs:.2f})" for rate in rates)
            print(f"| transform of {length}, MS/s | FFTW {theirs:.0f} | {cells} |", flush=True)
    print("\n" + java("retrieval.RetrievalBench", ""))


def scaling(path: Path) -> None:
    print("| Samples | Seconds | Resident, MB |\n|---|---|---|")
    for repeats in (1, 10):
        run = timed(analyze([path] * repeats, {"spectrum.length": 2048, "spectrum.averages": 1024}))
        print(f"| {repeats * SAMPLES} | {run.seconds:.1f} | {run.resident_mb:.0f} |")


def bandwidth(path: Path) -> None:
    chunk = bytearray(1 << 16)
    best_s = np.inf
    for _ in range(PASSES):
        with path.open("rb", buffering=0) as file:
            start_s = time.perf_counter()
            while file.readinto(chunk):
                pass
            best_s = min(best_s, time.perf_counter() - start_s)
    print(f"\nOne core copies the file out of the page cache at {SAMPLES / 1e6 / best_s:.0f} MS/s.")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        narrow, short, wide = (Path(folder, f"{name}.ci16") for name in ("narrow", "short", "wide"))
        write_tones(narrow, SAMPLES, spread(20, SHIFT_CYCLES, 0.045))
        write_tones(short, SHORT_SAMPLES, spread(20, SHIFT_CYCLES, 0.045))
        write_tones(wide, SAMPLES, spread(20, 0, 0.9))
        os.sync()
        decimated(narrow, short)
        undecimated(wide, 2048, 256)
        undecimated(wide, 262_144, 16)
        stages(short)
        scaling(wide)
        bandwidth(wide)
    subprocess.run([os.environ["JAVA"], "ionlines.decay.TransientBench"], check=True)


if __name__ == "__main__":
    main()
