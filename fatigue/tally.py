"""Running totals for one channel, so that a result never needs the signal counted again."""

import math
from dataclasses import dataclass, field
from typing import get_args

import numpy as np

from axlegauge.fatigue.cycles import Cycles
from axlegauge.fatigue.damage import Rule, damage_by_rule, equivalent_amplitude_mpa
from axlegauge.fatigue.rainflow import Rainflow, Residue
from axlegauge.fatigue.settings import Settings, curve_of
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError

# Five times the modulus of steel. It also keeps every power of a stress ratio finite.
_IMPOSSIBLE_MPA = 1e6


@dataclass(frozen=True)
class Totals:
    cycles: float = 0.0
    largest_amplitude_mpa: float = 0.0
    damage: dict[Rule, float] = field(default_factory=lambda: dict.fromkeys(get_args(Rule), 0.0))


class Tally:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.curve = curve_of(settings)
        self.samples = 0
        self.missed = 0
        self.min_mpa = math.inf
        self.max_mpa = -math.inf
        self._counter = Rainflow()
        self._closed = Totals()

    def feed(self, stress_mpa: Samples) -> None:
        present = stress_mpa[~np.isnan(stress_mpa)]
        self.missed += len(stress_mpa) - len(present)
        if not len(present):
            return
        low, high = float(present.min()), float(present.max())
        if max(-low, high) > _IMPOSSIBLE_MPA:
            raise InputError(
                f"The stress reaches {max(low, high, key=abs):.3g} MPa, which no material can "
                "carry. Check the unit, and look for a logger's overflow marker."
            )
        self.samples += len(present)
        self.min_mpa, self.max_mpa = min(self.min_mpa, low), max(self.max_mpa, high)
        self._closed = self._with(self._counter.feed(present))

    def totals(self, residue: Residue) -> Totals:
        return self._with(self._counter.remaining(residue))

    def severity(self) -> tuple[float, float]:
        """For comparing histories: the damage, and where there is none, the largest cycle."""
        totals = self.totals(self.settings.residue)
        return totals.damage[self.settings.rule], totals.largest_amplitude_mpa

    def _with(self, cycles: Cycles) -> Totals:
        closed = self._closed
        if not len(cycles):
            return closed
        amplitude = equivalent_amplitude_mpa(cycles, self.curve, self.settings.mean_stress)
        damage = damage_by_rule(amplitude, cycles.count, self.curve)
        return Totals(
            closed.cycles + float(cycles.count.sum()),
            max(closed.largest_amplitude_mpa, float(amplitude.max())),
            {rule: closed.damage[rule] + more for rule, more in damage.items()},
        )
