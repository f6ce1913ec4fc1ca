"""The load on the simulated axle, in kN, against the seconds since that load was applied."""

import math
from array import array
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Hold:
    load_kn: float

    def at(self, time_s: float) -> float:
        return self.load_kn


@dataclass(frozen=True)
class Bench:
    """A sine between two loads, starting from the lower."""

    min_kn: float
    max_kn: float
    frequency_hz: float

    def at(self, time_s: float) -> float:
        rise = (1 - math.cos(math.tau * self.frequency_hz * time_s)) / 2
        return self.min_kn + (self.max_kn - self.min_kn) * rise


class Replay:
    """A history, joined by straight lines and played again and again."""

    def __init__(
        self, load_kn: Iterable[float], rate_hz: float, road_seed: int | None = None
    ) -> None:
        self.road_seed = road_seed
        self._load_kn, self._rate_hz = array("d", load_kn), rate_hz

    def at(self, time_s: float) -> float:
        index, fraction = divmod(max(time_s, 0) * self._rate_hz, 1)
        loads, at = self._load_kn, int(index)
        here, following = loads[at % len(loads)], loads[(at + 1) % len(loads)]
        return here + (following - here) * fraction


Load = Hold | Bench | Replay


def road(seed: int = 0) -> Replay:
    """Four minutes of rough road: body bounce and wheel hop around a static load."""
    static_kn, rms_kn, rate_hz, points = 160.0, 65.0, 500.0, 2**17
    frequency_hz = np.fft.rfftfreq(points, 1 / rate_hz)

    def resonance(natural_hz: float, damping: float) -> np.ndarray:
        ratio = frequency_hz / natural_hz
        return np.asarray(ratio**2 / np.hypot(1 - ratio**2, 2 * damping * ratio) / (1 + ratio**4))

    phases = np.random.default_rng(seed).uniform(0, math.tau, len(frequency_hz))
    spectrum = (resonance(1.8, 0.2) + 0.25 * resonance(10, 0.2)) * np.exp(1j * phases)
    swing = np.fft.irfft(spectrum)
    # A wheel can leave the ground, but the ground cannot pull on it.
    return Replay(np.maximum(static_kn + swing * (rms_kn / swing.std()), 0), rate_hz, seed)
