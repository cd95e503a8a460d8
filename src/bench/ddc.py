"""Mixing and decimation by 16 of one ci16 file: ionlines beside GNU Radio, on the same single core."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

try:
    import numpy as np
    from gnuradio import blocks, gr
    from gnuradio import filter as filters
    from scipy import signal
except ImportError as missing:
    sys.exit(f"{missing}; install the Debian packages gnuradio and python3-scipy")

SAMPLES = 1 << 26
FACTOR = 16
SHIFT_CYCLES = 0.1234
PASSES = 3
MODES = {"widest vectors": [], "128-bit vectors": ["-XX:MaxVectorSize=16"], "scalar": ["-Dionlines.vector=false"]}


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


def chains() -> dict[str, Callable[[], list]]:
    """Every sensible way to mix and to split the factor, each as a maker of fresh blocks."""
    makers = {}
    for factors in ([16], [8, 2], [4, 4], [4, 2, 2], [2, 2, 2, 2]):
        stages = [(f, shortest_taps(f, int(np.prod(factors[:i])), len(factors))) for i, f in enumerate(factors)]
        for name, kind in (("FIR", filters.fir_filter_ccf), ("FFT", filters.fft_filter_ccf)):
            makers[f"rotator, {name} {factors}"] = lambda s=stages, k=kind: [
                blocks.rotator_cc(-2 * np.pi * SHIFT_CYCLES),
                *(k(*stage) for stage in s),
            ]
            makers[f"translating FIR, then {name} {factors}"] = lambda s=stages, k=kind: [
                filters.freq_xlating_fir_filter_ccf(*s[0], SHIFT_CYCLES, 1),
                *(k(*stage) for stage in s[1:]),
            ]
    return makers


def gnuradio_rate(path: Path, chain: list, buffer_items: int) -> float:
    graph = gr.top_block()
    steps = [blocks.file_source(2 * gr.sizeof_short, str(path)), blocks.interleaved_short_to_complex(True), *chain]
    for step in steps if buffer_items else []:
        step.set_min_output_buffer(buffer_items)
    graph.connect(*steps, blocks.null_sink(gr.sizeof_gr_complex))
    start = time.perf_counter()
    graph.run()
    return SAMPLES / (time.perf_counter() - start) / 1e6


def best_of_gnuradio(path: Path) -> tuple[float, str]:
    gr.logging().set_default_level(gr.log_levels.err)
    makers = chains()
    trials = [(name, items) for name in makers for items in (0, 1 << 15, 1 << 17)]
    name, items = max(trials, key=lambda trial: gnuradio_rate(path, makers[trial[0]](), trial[1]))
    rate = max(gnuradio_rate(path, makers[name](), items) for _ in range(PASSES))
    return rate, f"{name}, buffers of {items or 'default size'}; best of {len(trials)} set-ups"


def main() -> None:
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "noise.ci16")
        np.random.default_rng(1).integers(-8000, 8000, 2 * SAMPLES, dtype="<i2").tofile(path)
        peer_rate, peer_chain = best_of_gnuradio(path)
        print(f"GNU Radio {gr.version():<17}{peer_rate:7.0f} MS/s   {peer_chain}")
        for mode, flags in MODES.items():
            command = [os.environ["JAVA"], "--add-modules", "jdk.incubator.vector", *flags]
            command += ["ionlines.dsp.DownconverterBench", str(path)]
            output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
            rate, allocated, kernels = output.strip().split(" ", 2)
            ratio = float(rate) / peer_rate
            print(f"ionlines, {mode:<17}{float(rate):7.0f} MS/s   {ratio:.1f} x   {allocated} B allocated   {kernels}")


if __name__ == "__main__":
    main()
