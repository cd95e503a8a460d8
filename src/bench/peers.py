"""What other programs make of a recording. Each is meant to run as a process of its own.

Usage: peers.py gnuradio FILE JSON SAMPLES | welch FILE LENGTH AVERAGES THREADS | fits FILE LENGTH AVERAGES.
Prints the seconds after start-up.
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


def gnuradio(path: str, setup: dict[str, Any], samples: int) -> float:
    """Goes as far as averaged spectra of 2048 x 256. The name's ending gives the format."""
    from gnuradio import blocks, fft, gr

    gr.logging().set_default_level(gr.log_levels.err)
    size, *decoder = {
        "ci8": (2, blocks.interleaved_char_to_complex(True)),
        "ci16": (4, blocks.interleaved_short_to_complex(True)),
        "ci32": (8, blocks.int_to_float(2)),
        "cf32": (8,),
    }[path.rsplit(".")[-1]]
    steps = [blocks.file_source(size, path, True), *decoder, *chain(setup)]
    for step in steps if setup["buffer"] else []:
        step.set_min_output_buffer(setup["buffer"])
    length, averages = 2048, 256
    factor = math.prod(factor for factor, _ in setup["stages"])
    steps += [
        blocks.stream_to_vector(gr.sizeof_gr_complex, length),
        fft.fft_vcc(length, True, fft.window.hann(length)),
        blocks.complex_to_mag_squared(length),
        blocks.integrate_ff(averages, length),
        blocks.head(gr.sizeof_float * length, samples // (factor * length * averages)),
    ]
    graph = gr.top_block()
    graph.connect(*steps, blocks.null_sink(gr.sizeof_float * length))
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


def fits(path: str, length: int, averages: int) -> float:
    """A periodogram of cf32 samples, a floor from quantiles, and a Gaussian fitted to each peak that stands out."""
    import numpy as np
    from scipy import fft, ndimage, optimize, signal

    def residuals(p: Any, x: Any, y: Any) -> Any:
        return 1 + p[0] * np.exp(-(((x - p[1]) / p[2]) ** 2) / 2) - y

    def slopes(p: Any, x: Any, _: Any) -> Any:
        z = (x - p[1]) / p[2]
        bell = np.exp(-z * z / 2)
        return np.column_stack([bell, p[0] * bell * z / p[2], p[0] * bell * z * z / p[2]])

    window = signal.get_window("hann", length).astype("f4")
    bins = np.arange(length)
    start = time.perf_counter()
    for frame in np.memmap(path, "<c8", "r").reshape(-1, averages, length):
        power = fft.fftshift(sum(abs(fft.fft(window * segment)) ** 2 for segment in frame))
        ratio = power / np.interp(bins, bins[256::512], np.quantile(power.reshape(-1, 512), 0.4, axis=1))
        smooth = np.log(ndimage.uniform_filter1d(ratio, 5))
        peaks, found = signal.find_peaks(smooth, height=0.4, prominence=0.4, width=0, rel_height=0.3)
        assert len(peaks) > 300
        for peak, width in zip(peaks, found["widths"]):
            near = bins[max(0, peak - int(width) - 3) : peak + int(width) + 4]
            guess = [ratio[peak] - 1, peak, width / 3]
            optimize.least_squares(residuals, guess, slopes, method="lm", max_nfev=40, args=(near, ratio[near]))
    return time.perf_counter() - start


if __name__ == "__main__":
    name, file, *words = sys.argv[1:]
    print({"gnuradio": gnuradio, "welch": welch, "fits": fits}[name](file, *map(json.loads, words)))
