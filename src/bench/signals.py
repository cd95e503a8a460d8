"""Recordings for the benchmarks."""

from pathlib import Path

import numpy as np
from scipy import fft

PERIOD = 1 << 25
RATE_HZ = 100e6
TYPES = {".ci8": "i1", ".ci16": "<i2", ".ci32": "<i4", ".cf32": "<f4"}


def write_tones(path: Path, samples: int, cycles: np.ndarray, clipped_share: float = 0, seed: int = 1) -> None:
    """Writes noise with tones at these cycles per sample, each 20 to 30 dB over the noise in a 2048th of the rate.

    The name's ending gives the format. One period is made by an inverse transform, so that its repeats join without a
    step. The gain is raised until the given share of the samples touch a rail.
    """
    random = np.random.default_rng(seed)
    size = min(PERIOD, samples)
    bins = (random.standard_normal(2 * size, dtype="f4") / np.float32(np.sqrt(size))).view("c8")
    amplitudes = np.sqrt(2 / 2048) * 10 ** np.random.default_rng(0).uniform(1, 1.5, len(cycles))
    bins[np.round(cycles * size).astype(int)] += amplitudes * np.exp(2j * np.pi * random.random(len(cycles)))
    parts = fft.ifft(bins, norm="forward").view("f4")
    rail = np.quantile(abs(parts), 1 - clipped_share / 2) if clipped_share else 2 * abs(parts).max()
    kind = np.dtype(TYPES[path.suffix])
    period = np.clip(parts / rail, -1, 1)
    period = period if kind.kind == "f" else np.round(period * np.iinfo(kind).max)
    with path.open("wb") as out:
        for _ in range(samples // size):
            period.astype(kind).tofile(out)


def spread(count: int, middle: float, width: float) -> np.ndarray:
    """Returns frequencies that fill a band, at no regular spacing."""
    jitter = np.random.default_rng(count).uniform(-0.25, 0.25, count)
    return middle + width * ((np.arange(count) + 0.5 + jitter) / count - 0.5)
