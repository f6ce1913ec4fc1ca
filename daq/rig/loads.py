"""The load on the simulated axle, in kN, against the seconds since that load was applied."""

import math
from array import array
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Hold:
    """A constant load."""

    load_kn: float

    def at(self, time_s: float) -> float:
        return self.load_kn


@dataclass(frozen=True)
class Sine:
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


Load = Hold | Sine | Replay
