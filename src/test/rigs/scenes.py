"""Recordings with known truth, for the trials of the status page and the report."""

import json
import math
import random
from pathlib import Path
from typing import Any

import numpy as np
from stations import ROOT, Rig

RATE_HZ = 8192
# Bins of 16 Hz, and a list for each second.
FRAMES = ["spectrum.length=512", "spectrum.averages=16"]
# The tutorial's ring, with an isomer that a few injections show.
STRONG_ISOMER = ["simulation.ion.72mGe32+.count=60"]
TUTORIAL = ROOT / "device-config/tutorial.properties"
CHARGE_DETECTION = ROOT / "device-config/charge-detection.properties"


def keys(*settings: str) -> list[str]:
    return [f"--set={setting}" for setting in settings]


def command(rig: Rig, *words: Any) -> list[str]:
    process = rig.start([*rig.program, *map(str, words)])
    assert process.finish() == 0, process.log()
    return process.out


def record(
    file: Path, seconds: int, tones: list[tuple[float, float, float]], center_hz: float = 10e6, **more: Any
) -> Path:
    """Writes SigMF. A tone has its offset in hertz, its start and its end. `at` is the clock, and `hole_s` has NaN."""
    times = np.arange(seconds * RATE_HZ) / RATE_HZ
    samples = np.random.default_rng(1).normal(0, 0.01, (len(times), 2)) @ [1, 1j]
    for hertz, start_s, end_s in tones:
        samples += 0.01 * np.exp(2j * np.pi * hertz * times) * ((times >= start_s) & (times < end_s))
    if "hole_s" in more:
        samples[int(more["hole_s"] * RATE_HZ)] = np.nan
    capture = {"core:sample_start": 0, "core:frequency": center_hz}
    capture |= {"core:datetime": f"2020-01-01T{more['at']}Z"} if "at" in more else {}
    header = {"core:datatype": "cf32_le", "core:sample_rate": RATE_HZ, "core:version": "1.0.0"}
    samples.astype("<c8").tofile(file.with_suffix(".sigmf-data"))
    meta = file.with_suffix(".sigmf-meta")
    meta.write_text(json.dumps({"global": header, "captures": [capture], "annotations": []}))
    return meta


class CrowdedRing:
    """Eighty made-up ions in an isochronous ring. Every fifth is not stored, and some others are no candidates."""

    ELEMENTS = "Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr Rb Sr Y Zr Nb Mo Tc Ru Rh".split()
    LIGHT_HZ = 299_792_458 / 108.36
    TUNED_HZ = 1.9294e6
    CENTER_HZ = 245e6
    SPAN_HZ = 2e6

    def __init__(self, rig: Rig) -> None:
        chance = random.Random(1)
        ions = {
            f"{a}{symbol}{z}+": (a * (1 - 0.0012) + chance.gauss(0, 0.004), z)
            for z, symbol in enumerate(self.ELEMENTS, 20)
            for a in range(math.ceil(2.2 * z), int(2.3 * z) + 1)
        }
        self.revolutions_hz = {name: self.revolution_hz(mass / charge) for name, (mass, charge) in ions.items()}
        self.absent = list(ions)[2::5]
        self.strangers = list(ions)[3::15]
        candidates = [f"{name}={mass:.9f}" for name, (mass, _) in ions.items() if name not in self.strangers]
        reference = next(name for name in ions if name not in self.absent + self.strangers and self.places(name))
        harmonic, hertz = self.places(reference)[0]
        self.settings = [f"ions.candidates={', '.join(candidates)}", "ring.circumference=108.36"]
        self.settings += [f"ions.reference={reference}", f"ions.reference-frequency={hertz:.0f}"]
        self.settings += [f"ions.reference-harmonic={harmonic}", "ions.reference-window=5 ppm"]
        self.settings += ["spectrum.length=16384", "spectrum.averages=48", f"source.bandwidth={self.SPAN_HZ}"]
        ring = ["source.sample-rate=2.5 MS/s", f"source.center-frequency={self.CENTER_HZ}", "run.frames=2"]
        ring += ["simulation.slip-factor=0.002", "simulation.charge-power=4e-12"]
        for name in (name for name in ions if name not in self.absent):
            figures = {"revolution-frequency": self.revolutions_hz[name], "charge": ions[name][1]}
            figures |= {"count": round(200 * 20 ** chance.random()), "momentum-spread": "0.05%"}
            ring += [f"simulation.ion.{name}.{key}={value}" for key, value in figures.items()]
        (rig.folder / "ring.properties").write_text("\n".join(ring + self.settings))
        (rig.folder / "files").mkdir()
        self.recording = rig.folder / "files/ring.sigmf-meta"
        command(rig, "simulate", rig.folder / "ring.properties", self.recording)

    def revolution_hz(self, mass_to_charge: float) -> float:
        return self.LIGHT_HZ / math.sqrt(1 + ((self.LIGHT_HZ / self.TUNED_HZ) ** 2 - 1) * (mass_to_charge / 2.247) ** 2)

    def places(self, name: str) -> list[tuple[int, float]]:
        """Returns the ion's harmonics that lie well within the span, with their frequencies."""
        places = [(harmonic, harmonic * self.revolutions_hz[name]) for harmonic in range(100, 150)]
        return [place for place in places if abs(place[1] - self.CENTER_HZ) < 0.45 * self.SPAN_HZ]
