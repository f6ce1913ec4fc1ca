"""The damage rules."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from axlegauge.fatigue.damage.collective import PER_OCTAVE, Collective
from axlegauge.fatigue.damage.settings import Rule, Settings
from axlegauge.signals.block import Samples

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)


@dataclass(frozen=True, eq=False)
class Law:
    """A rule as it applies to one spectrum: what it charges for a cycle, and when the part fails.

    With no `rule`, each cycle is charged by the rule that it was gathered under. With a falling
    limit, a cycle from class `from_classes[i]` up is charged `factors[i + 1]` times its damage on
    one slope.
    """

    rule: Rule | None
    critical_sum: float
    from_classes: NDArray[np.intp] | None = None
    factors: Samples | None = None

    def damage(self, cycles: Collective) -> Samples:
        """Σ n/N for each entry."""
        if self.from_classes is not None and self.factors is not None:
            at = np.searchsorted(self.from_classes, cycles.classes, side="right")
            return cycles.on_one_slope * self.factors[at]
        if self.rule is None:
            return cycles.as_chosen
        if self.rule == "haibach":
            return cycles.on_two_slopes
        return cycles.on_one_slope * ((cycles.classes >= 0) | (self.rule == "elementary"))

    def total(self, cycles: Collective) -> float:
        return float(self.damage(cycles).sum())


def law_of(spectrum: Collective, settings: Settings, rule: Rule | None = None) -> Law:
    """By `rule`, or else by the chosen one. `spectrum` must be merged."""
    critical_sum, applied = settings.critical_sum or 1.0, rule or settings.rule
    if applied == "kogaev":
        return Law("miner", _kogaev_sum(spectrum, settings.least_sum))
    if applied == "falling-limit":
        return _falling_limit(spectrum, settings, critical_sum)
    if applied == "haibach" and settings.corrected_sum and spectrum.largest:
        critical_sum = float(np.average(spectrum.ratio, weights=spectrum.count)) / spectrum.largest
    return Law(rule, critical_sum)


def _kogaev_sum(spectrum: Collective, least: float) -> float:
    """(ξ·σmax − σ₋₁/2) / (σmax − σ₋₁/2); ξ·σmax is the average amplitude above σ₋₁/2."""
    if spectrum.largest < 1:
        return 1.0
    above = spectrum.classes >= -PER_OCTAVE
    average = float(np.average(spectrum.ratio[above], weights=spectrum.count[above]))
    return max((average - 0.5) / (spectrum.largest - 0.5), least)


def _falling_limit(spectrum: Collective, settings: Settings, critical_sum: float) -> Law:
    """The steps finely mixed. A cycle is charged its n/N averaged over the whole life.

    Let s be the limit over its first value. While the same classes lie above it, ds/dD = -K(c - s),
    where c is their ratio weighted by damage. So each stage, until s passes the next class, has a
    closed form, and the cost does not grow with the life.
    """
    k, above = settings.falling_limit or 0.0, int(np.count_nonzero(spectrum.classes >= 0))
    if k < 1e-100 or not above:
        return Law("miner", critical_sum)
    ratio, damage = spectrum.ratio[::-1], spectrum.on_one_slope[::-1]
    rates = np.cumsum(damage)[above - 1 :]
    centres = np.cumsum(damage / rates[-1] * ratio)[above - 1 :] / (rates / rates[-1])
    starts, ends = np.append(1, ratio[above:]), np.append(ratio[above:], 0)
    gaps = np.maximum(centres - starts, 1e-200)
    reached = np.minimum(np.cumsum(np.log1p((starts - ends) / gaps)), k * critical_sum) / k
    spent = np.diff(reached, prepend=0)
    into = spent[:, None] * (_NODES + 1) / 2
    limits = np.maximum(starts[:, None] - gaps[:, None] * np.expm1(k * into), 0)
    passes = float((limits**settings.curve.slope @ _WEIGHTS / 2 * spent / rates).sum())
    spent[-1] += critical_sum - reached[-1]  # once the limit is 0, the rest goes at once
    factors = np.append(0, np.cumsum((spent / rates)[::-1])) / passes
    return Law("falling-limit", critical_sum, spectrum.classes[: len(spent)], factors)
