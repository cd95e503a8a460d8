"""What other programs make of a ci16 file, as far as averaged spectra. Each is meant to run as a process of its own.

Usage: peers.py gnuradio FILE JSON | peers.py welch FILE LENGTH AVERAGES THREADS. Prints the seconds after start-up.
"""

import json
import math
import sys
import time
from typing import Any


def chain(setup: dict[str, Any]) -> list[Any]:
    """Returns fresh blocks that mix and decimate."""
    from gnuradio import blocks
    from gnuradio import filter as filters

    kind = {"FIR": filters.fir_filter_ccf, "FFT": filters.fft_filter_ccf}[setup["filter"]]
    first, *rest = setup["stages"]
    if setup["mixer"] == "rotator":
        head = [blocks.rotator_cc(-2 * math.pi * setup["shift"]), kind(*first)]
    else:
        head = [filters.freq_xlating_fir_filter_ccf(*first, setup["shift"], 1)]
    return head + [kind(*stage) for stage in rest]


def gnuradio(path: str, setup: dict[str, Any]) -> float:
    """Ends after the decimator if the set-up has no length."""
    from gnuradio import blocks, fft, gr

    gr.logging().set_default_level(gr.log_levels.err)
    steps = [blocks.file_source(2 * gr.sizeof_short, path), blocks.interleaved_short_to_complex(True), *chain(setup)]
    for step in steps if setup["buffer"] else []:
        step.set_min_output_buffer(setup["buffer"])
    length = setup.get("length")
    if length:
        steps += [
            blocks.stream_to_vector(gr.sizeof_gr_complex, length),
            fft.fft_vcc(length, True, fft.window.hann(length)),
            blocks.complex_to_mag_squared(length),
            blocks.integrate_ff(setup["averages"], length),
        ]
    graph = gr.top_block()
    graph.connect(*steps, blocks.null_sink(gr.sizeof_float * length if length else gr.sizeof_gr_complex))
    start = time.perf_counter()
    graph.run()
    return time.perf_counter() - start


def welch(path: str, length: int, averages: int, threads: int) -> float:
    """Single precision, no overlap and no detrending."""
    from concurrent.futures import ThreadPoolExecutor

    import numpy as np
    from scipy import signal

    counts = np.memmap(path, "<i2", "r").reshape(-1, 2 * length * averages)
    window = signal.get_window("hann", length).astype("f4")

    def spectrum(frame: Any) -> Any:
        samples = frame.astype("f4").view("c8")
        return signal.welch(samples, window=window, noverlap=0, detrend=False, return_onesided=False)[1].max()

    start = time.perf_counter()
    with ThreadPoolExecutor(threads) as pool:
        assert min(pool.map(spectrum, counts)) > 0
    return time.perf_counter() - start


if __name__ == "__main__":
    name, file, *words = sys.argv[1:]
    print(gnuradio(file, json.loads(words[0])) if name == "gnuradio" else welch(file, *map(int, words)))
