"""The damage rules, and their table.

A rule is a weight, which says what one cycle costs, and a law, which says when the part fails under
a whole spectrum. A weight is given each cycle's `ratio`, its equivalent amplitude over the
endurance limit. To add a rule, define what it needs of the two and give it an entry in `RULES`. The
commands, routes, pages and report all take their rules from there.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import NDArray

from axlegauge.fatigue.curves.materials import Material
from axlegauge.fatigue.damage.collective import PER_OCTAVE, Collective, Weight
from axlegauge.signals.block import Samples


@dataclass(frozen=True, kw_only=True)
class RuleConstants:
    """The settings that the rules read. `Settings` inherits them, and describes each."""

    critical_sum: float | None = None
    corrected_sum: bool = False
    least_sum: float = 0.1
    falling_limit: float | None = None


@dataclass(frozen=True, eq=False)
class Law:
    """A rule as it applies to one spectrum: what it charges for a cycle, and when the part fails.

    Attributes:
        critical_sum: The damage at which the part fails.
        from_classes: With `factors`, for a rule whose charge depends on the whole spectrum.
        factors: A cycle from class `from_classes[i]` up is charged `factors[i + 1]` times its
            damage on the straight line.
        weight: What a cycle is charged where there are no factors; see `Collective.damage`.
    """

    critical_sum: float
    from_classes: NDArray[np.intp] | None = None
    factors: Samples | None = None
    weight: Weight | None = None

    def damage(self, cycles: Collective) -> Samples:
        """Return Σ n/N for each entry."""
        if self.from_classes is None or self.factors is None:
            return cycles.damage(self.weight)
        at = np.searchsorted(self.from_classes, cycles.classes, side="right")
        return cycles.damage(_straight_line) * self.factors[at]

    def total(self, cycles: Collective) -> float:
        """Return Σ n/N of all the cycles."""
        return float(self.damage(cycles).sum())


@dataclass(frozen=True, kw_only=True)
class DamageRule:
    """All that the product knows of one rule.

    Attributes:
        label: Its name on a page.
        summary: What it does, for the report. `_{}` and `^{}` mark sub- and superscripts.
        equation: Its own equation in that notation, if it has one.
        weight: What a cycle costs by itself.
        law: When the part fails, given the merged spectrum.
        is_linear: Whether the share of life that a cycle uses is the same whatever the others.
        harmless_below: The share of the endurance limit below which a cycle has no bearing.
        takes: The constants that it reads.
        needs: The one among them that has no default, if any.
    """

    label: str
    summary: str
    equation: str | None
    weight: Weight
    law: Callable[[Collective, Material, RuleConstants], Law]
    is_linear: bool
    harmless_below: float
    takes: tuple[str, ...]
    needs: str | None = None


def _straight_line(ratio: Samples, curve: Material) -> Samples:
    return np.ones_like(ratio)


def _nothing_below_the_limit(ratio: Samples, curve: Material) -> Samples:
    return np.where(ratio < 1, 0.0, 1.0)


def _second_slope(ratio: Samples, curve: Material) -> Samples:
    weight = np.minimum(ratio, 1) ** (curve.lower_slope - curve.slope)
    return weight * (ratio >= curve.cut_off_ratio) if curve.cut_off_cycles else weight


def _fixed_sum(spectrum: Collective, curve: Material, constants: RuleConstants) -> Law:
    return Law(constants.critical_sum or 1.0)


def _fixed_or_corrected_sum(spectrum: Collective, curve: Material, constants: RuleConstants) -> Law:
    """The corrected sum is the average amplitude over the largest."""
    if constants.corrected_sum and spectrum.largest:
        return Law(float(np.average(spectrum.ratio, weights=spectrum.count)) / spectrum.largest)
    return _fixed_sum(spectrum, curve, constants)


def _kogaev_sum(spectrum: Collective, curve: Material, constants: RuleConstants) -> Law:
    """(ξ·σmax − σ₋₁/2) / (σmax − σ₋₁/2), where ξ·σmax is the average amplitude above σ₋₁/2."""
    if spectrum.largest < 1:
        return Law(1.0)
    above = spectrum.classes >= -PER_OCTAVE
    average = float(np.average(spectrum.ratio[above], weights=spectrum.count[above]))
    return Law(max((average - 0.5) / (spectrum.largest - 0.5), constants.least_sum))


def _falling_limit(spectrum: Collective, curve: Material, constants: RuleConstants) -> Law:
    """Charge each cycle its n/N averaged over the whole life, with the cycles finely mixed.

    Let s be the limit over its first value. While the same classes lie above it, ds/dD = -K(c - s),
    where c is their ratio weighted by damage. So each stage, until s passes the next class, has a
    closed form, and the cost does not grow with the life.
    """
    critical_sum, k = constants.critical_sum or 1.0, constants.falling_limit or 0.0
    above = int(np.count_nonzero(spectrum.classes >= 0))
    if k < 1e-100 or not above:
        return Law(critical_sum)
    nodes, node_weights = np.polynomial.legendre.leggauss(24)
    ratio, damage = spectrum.ratio[::-1], spectrum.damage(_straight_line)[::-1]
    rates = np.cumsum(damage)[above - 1 :]
    centres = np.cumsum(damage / rates[-1] * ratio)[above - 1 :] / (rates / rates[-1])
    starts, ends = np.append(1, ratio[above:]), np.append(ratio[above:], 0)
    gaps = np.maximum(centres - starts, 1e-200)
    reached = np.minimum(np.cumsum(np.log1p((starts - ends) / gaps)), k * critical_sum) / k
    spent = np.diff(reached, prepend=0)
    into = spent[:, None] * (nodes + 1) / 2
    limits = np.maximum(starts[:, None] - gaps[:, None] * np.expm1(k * into), 0)
    passes = float((limits**curve.slope @ node_weights / 2 * spent / rates).sum())
    spent[-1] += critical_sum - reached[-1]  # once the limit is 0, the rest goes at once
    factors = np.append(0, np.cumsum((spent / rates)[::-1])) / passes
    return Law(critical_sum, spectrum.classes[: len(spent)], factors)


RULES: Mapping[str, DamageRule] = {
    "haibach": DamageRule(
        label="Haibach",
        summary="below the limit the slope is 2m − 1, unless a second slope is given.",
        equation=None,
        weight=_second_slope,
        law=_fixed_or_corrected_sum,
        is_linear=True,
        harmless_below=0.0,
        takes=("critical_sum", "corrected_sum"),
    ),
    "miner": DamageRule(
        label="Miner",
        summary="a cycle below the limit does no damage.",
        equation=None,
        weight=_nothing_below_the_limit,
        law=_fixed_sum,
        is_linear=True,
        harmless_below=1.0,
        takes=("critical_sum",),
    ),
    "elementary": DamageRule(
        label="Elementary",
        summary="the slope m goes on below the limit.",
        equation=None,
        weight=_straight_line,
        law=_fixed_sum,
        is_linear=True,
        harmless_below=0.0,
        takes=("critical_sum",),
    ),
    "kogaev": DamageRule(
        label="Kogaev",
        summary=(
            "as miner, with a critical sum from the average σ_{av} of the amplitudes above half of "
            "the limit. It is never less than the least critical sum."
        ),
        equation="a = (σ_{av} − σ_{−1}/2) / (max σ_{eq} − σ_{−1}/2)",
        weight=_nothing_below_the_limit,
        law=_kogaev_sum,
        is_linear=False,
        harmless_below=0.5,
        takes=("least_sum",),
    ),
    "falling-limit": DamageRule(
        label="Falling limit",
        summary=(
            "each cycle above the limit lowers it. The cycles are taken as finely mixed, and n/N "
            "is each one's average over the life."
        ),
        equation="σ_{−1} ← σ_{−1}·[1 − (n/N)·K·(σ_{eq}/σ_{−1} − 1)]",
        weight=_nothing_below_the_limit,
        law=_falling_limit,
        is_linear=False,
        harmless_below=0.0,
        takes=("critical_sum", "falling_limit"),
        needs="falling_limit",
    ),
}
# A spectrum sums its damage under each of these, so that it can be rated by every rule.
WEIGHTS = tuple(dict.fromkeys(rule.weight for rule in RULES.values()))

# A rule's name. At run time it lists the table's names, which commands and routes then offer.
if TYPE_CHECKING:
    Rule = str
else:
    Rule = Literal[tuple(RULES)]
