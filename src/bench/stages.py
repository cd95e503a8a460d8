"""Single stages on one core, beside FFTW."""

import ctypes
import time

import numpy as np
from runs import MODES, java, one_core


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


def main() -> None:
    print("| Transform, one core | FFTW, MS/s | " + " | ".join(MODES) + " |\n|---|---|---|---|---|")
    with one_core():
        for length in (2048, 262_144):
            theirs = 1e3 / fftw_ns(length)
            rates = [1e3 / float(java("dsp.TransformBench", flags, length)) for flags in MODES.values()]
            cells = " | ".join(f"{rate:.0f} ({rate / theirs:.2f})" for rate in rates)
            print(f"| {length} | {theirs:.0f} | {cells} |", flush=True)
    print("\n" + java("retrieval.RetrievalBench", ""))


if __name__ == "__main__":
    main()
