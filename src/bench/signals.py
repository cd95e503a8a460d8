"""Recordings for the benchmarks."""

from pathlib import Path

import numpy as np

PERIOD = 1 << 25
RATE_HZ = 100e6


def write_tones(path: Path, samples: int, cycles: np.ndarray) -> None:
    """Writes ci16 noise with tones at these cycles per sample, each 20 to 30 dB over the noise in a 2048th of the rate.

    One period is made by an inverse transform, so that its repeats join without a step.
    """
    random = np.random.default_rng(1)
    sigma = 1000
    bins = (random.standard_normal(2 * PERIOD, dtype="f4") * np.float32(sigma / np.sqrt(PERIOD))).view("c8")
    amplitudes = sigma * np.sqrt(2 / 2048) * 10 ** random.uniform(1, 1.5, len(cycles))
    bins[np.round(cycles * PERIOD).astype(int)] += amplitudes * np.exp(2j * np.pi * random.random(len(cycles)))
    period = np.round(np.fft.ifft(bins, norm="forward").view("f8")).astype("<i2")
    with path.open("wb") as out:
        for done in range(0, samples, PERIOD):
            period[: 2 * min(PERIOD, samples - done)].tofile(out)


def spread(count: int, middle: float, width: float) -> np.ndarray:
    """Returns frequencies that fill a band, at no regular spacing."""
    jitter = np.random.default_rng(count).uniform(-0.25, 0.25, count)
    return middle + width * ((np.arange(count) + 0.5 + jitter) / count - 0.5)
