"""The sustained rate of ionlines beside its peers', in one run. Prints the first table of docs/performance.md.

Usage: [ROUNDS=3] speed.py [decimated] [undecimated] [crowded] [stack]
"""

import itertools
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Any

try:
    import numpy as np
    import peers
    from runs import LAUNCHER, MODES, lists_within, one_core, timed
    from scipy import signal
    from signals import RATE_HZ, spread, write_tones
except ImportError as missing:
    sys.exit(f"{missing}; install the Debian packages gnuradio, python3-scipy and time")

# Too many for any cache of the processor. A file is read again and again.
SAMPLES = 1 << 26
FACTOR = 16
SHIFT_CYCLES = 0.1234
ROUNDS = int(os.environ.get("ROUNDS", 3))
# Java compiles for about twenty seconds of one core, and a run must outlast that.
RUN_CORE_S = 36
NARROW = MODES["128-bit vectors"]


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


def best_setup(path: Path) -> dict[str, Any]:
    """Tries every sensible way to mix, to split the factor and to buffer."""
    setups = []
    for factors in ([16], [8, 2], [4, 4], [4, 2, 2], [2, 2, 2, 2]):
        stages = [(f, shortest_taps(f, int(np.prod(factors[:i])), len(factors))) for i, f in enumerate(factors)]
        for mixer, kind, items in itertools.product(("rotator", "translating"), ("FIR", "FFT"), (0, 1 << 15, 1 << 17)):
            setups.append(dict(stages=stages, mixer=mixer, filter=kind, buffer=items, shift=SHIFT_CYCLES))
    finalists = sorted(setups, key=lambda setup: peers.gnuradio(str(path), setup, SAMPLES))[:4]
    return min(finalists, key=lambda setup: min(peers.gnuradio(str(path), setup, 2 * SAMPLES) for _ in range(3)))


def peer(samples: int, *words: Any) -> float:
    """Returns MS/s after the start-up."""
    return samples / 1e6 / float(timed([sys.executable, "-B", peers.__file__, *map(str, words)]).out[0])


def command(name: str, paths: list[Path], keys: dict[str, Any]) -> list[str]:
    return [LAUNCHER, name, *map(str, paths), "--format=jsonl", *(f"--set={k}={v}" for k, v in keys.items())]


def ours(path: Path, keys: dict[str, Any], flags: str, least_lines: int = 20) -> float:
    """Returns MS/s in the last third of a run, and checks that the lines were found."""
    words = command("analyze", [path] * 1000, keys | {"source.join": "always"})
    lists = lists_within(words, flags, RUN_CORE_S / min(2, len(os.sched_getaffinity(0))))
    late = lists[2 * len(lists) // 3 :]
    assert np.median([len(json.loads(text)["lines"]) for text, _ in late]) >= least_lines
    samples = keys["spectrum.length"] * keys["spectrum.averages"] * keys.get("ddc.decimation", 1)
    return (len(late) - 1) * samples / (late[-1][1] - late[0][1]) / 1e6


def compare(
    name: str, theirs: Callable[[], float], trials: dict[str, Callable[[], float]], cores: Any = nullcontext
) -> None:
    """Prints each one's best against the peer's. They take turns, because a shared machine's speed drifts."""
    os.sync()
    with cores():
        best = np.max([[trial() for trial in (theirs, *trials.values())] for _ in range(ROUNDS)], axis=0)
    for work, rate in zip(trials, best[1:]):
        print(f"| {work} | {rate:.0f} | {name} | {best[0]:.0f} | {rate / best[0]:.1f} |", flush=True)


def frames(length: int, averages: int) -> dict[str, Any]:
    return {"source.sample-rate": RATE_HZ, "spectrum.length": length, "spectrum.averages": averages}


def decimated(folder: Path) -> None:
    keys = frames(2048, 256) | {"ddc.frequency": SHIFT_CYCLES * RATE_HZ, "ddc.decimation": FACTOR}
    setup = None
    for kind in ("ci16", "ci8", "ci32", "cf32"):
        path, clipped = folder / f"narrow.{kind}", folder / f"clipped.{kind}"
        write_tones(path, SAMPLES, spread(20, SHIFT_CYCLES, 0.045))
        trials = {f"`{kind}`, decimated by 16": partial(ours, path, keys, "")}
        if kind in ("ci16", "ci8"):
            write_tones(clipped, SAMPLES, spread(20, SHIFT_CYCLES, 0.045), clipped_share=1e-3)
            trials["the same, 0.1% clipped"] = partial(ours, clipped, keys, "")
        if kind == "ci16":
            trials["the same, unclipped, with 128-bit vectors"] = partial(ours, path, keys, NARROW)
        setup = setup or json.dumps(best_setup(path))
        compare("GNU Radio", partial(peer, 16 * SAMPLES, "gnuradio", path, setup, 16 * SAMPLES), trials)


def undecimated(folder: Path) -> None:
    path = folder / "wide.ci16"
    write_tones(path, 4 * SAMPLES, spread(20, 0, 0.9))
    for length, averages in ((2048, 256), (262_144, 16)):
        welch = partial(peer, 4 * SAMPLES, "welch", path, length, averages)
        trials = {f"`ci16`, undecimated, {length} x {averages}": partial(ours, path, frames(length, averages), "")}
        compare("SciPy's Welch", partial(welch, os.cpu_count()), trials)
        if length == 2048:
            trials = {
                "the same on one core, with 128-bit vectors": partial(ours, path, frames(length, averages), NARROW)
            }
            compare("SciPy's Welch", partial(welch, 1), trials, one_core)


def crowded(folder: Path) -> None:
    path = folder / "crowded.sigmf-meta"
    scene = Path(LAUNCHER).parents[1] / "device-config/crowded.properties"
    subprocess.run([LAUNCHER, "simulate", str(scene), str(path)], check=True, capture_output=True)
    data = path.with_suffix(".sigmf-data")
    theirs = partial(peer, data.stat().st_size // 8, "fits", data, 65536, 128)
    trial = partial(ours, path, {"spectrum.length": 65536, "spectrum.averages": 128}, "", 300)
    compare("a SciPy script", theirs, {"a crowded ring, 65536 x 128, on one core": trial}, one_core)


def stack(folder: Path) -> None:
    """The rate is that of the further files of a longer list."""
    samples = 32768 * 128
    files = [folder / f"injection{index}.ci16" for index in range(128)]
    for seed, path in enumerate(files):
        write_tones(path, samples, spread(20, 0, 0.9), seed=seed)

    def stacked() -> float:
        runs = [timed(command("stack", files[:count], {"source.sample-rate": RATE_HZ})) for count in (32, 128)]
        assert json.loads(runs[1].out[0])["injections"] == len(files)
        return 96 * samples / (runs[1].seconds - runs[0].seconds) / 1e6

    whole = folder / "wide.ci16"
    write_tones(whole, SAMPLES, spread(20, 0, 0.9))
    compare("`analyze`", partial(ours, whole, frames(2048, 256), ""), {"`stack`, 4 MS an injection": stacked})


def main() -> None:
    print("| Work | MS/s | Peer | Its MS/s | Ratio |\n|---|---|---|---|---|")
    parts = (decimated, undecimated, crowded, stack)
    wanted = sys.argv[1:] or [part.__name__ for part in parts]
    for part in parts:
        if part.__name__ in wanted:
            with tempfile.TemporaryDirectory() as folder:
                part(Path(folder))


if __name__ == "__main__":
    main()
