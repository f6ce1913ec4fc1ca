"""Finds the sensors that disagree with the others about the load in one window, and why.

On a road two sound gauges need not move alike, since each wheel has its own load. So a pair is
compared only while it moves as one, and the limits are wide.
"""

import math
from collections.abc import Collection
from itertools import combinations
from typing import Literal, NamedTuple

from axlegauge.records.rating.load_windows import LoadWindow
from axlegauge.signals.figures import sig_figs
from axlegauge.signals.findings import Finding, bad, doubtful

Kind = Literal["still", "reversed", "swapped", "shifted", "scaled", "unsure", "pulled"]
_Difference = Literal["sign", "size", "level"]

# The correlations from which a pair's sign and level are compared, and its size.
_ALIKE, _AS_ONE = 0.9, 0.98
# A crack changes a gauge's response by less, and is left to the alarm on stress per kN.
_SIZE_RATIO = 1.3
_CLOSE_RATIO = 1.06
# In volts per volt: about 480 µε on a quarter bridge. 100 kΩ across 350 Ω gives 8.7e-4.
_LEVEL_RATIO = 2.5e-4
# The least swing that shows a still gauge up, as a share of the rated load.
_LEAST_SWING = 0.02
# The ground cannot pull on a wheel. As a share of the rated load.
PULL = -0.25
PULL_REMEDY = (
    "Unless the axle was pulled, look for swapped signal wires, a shunt that was left on, or a "
    "zero that was taken under a load which was not given."
)
CHECK_THE_BOND = "Check the gauge's bond and its wires."


class Suspicion(NamedTuple):
    """What is held against a sensor. The `kind` stays the same while the figures in it change."""

    kind: Kind
    finding: Finding


def suspects_in(window: LoadWindow, rated_kn: float) -> dict[str, Suspicion]:
    """Return what the window holds against each sensor, by name."""
    return _Comparison(window, rated_kn).suspects()


def has_level_of_others(window: LoadWindow, at: int, rated_kn: float) -> bool:
    """Return whether a sensor at rest reads the same load as every other, and a possible one."""
    own_kn = window.mean_kn[at]
    others_kn = (window.mean_kn[i] for i, one in enumerate(window.sensors) if one.tells_load)
    margin_kn = 0.1 * max(rated_kn, abs(own_kn))
    return own_kn > PULL * rated_kn and all(abs(own_kn - kn) < margin_kn for kn in others_kn)


class _Comparison:
    """The reasoning on one window. Sensors go by their index in it."""

    def __init__(self, window: LoadWindow, rated_kn: float) -> None:
        self._window, self._rated_kn = window, rated_kn
        self._sensors = window.sensors
        self._telling = [at for at, one in enumerate(window.sensors) if one.tells_load]
        self._moving = [at for at in self._telling if window.is_moving[at]]
        self._differences = {
            pair: found
            for pair in combinations(self._moving, 2)
            if (found := self._difference(*pair))
        }
        self._found: dict[int, Suspicion] = {}

    def suspects(self) -> dict[str, Suspicion]:
        self._find_swapped()
        self._find_outvoted()
        self._find_still()
        self._find_pulled()
        return {self._sensors[at].name: one for at, one in self._found.items()}

    def _size(self, own: int, other: int) -> float:
        """Return one's swing over the other's, negative if they move against each other."""
        ratio = self._window.swing_kn[own] / self._window.swing_kn[other]
        return ratio if self._window.correlations[own][other] > 0 else -ratio

    def _shift_kn(self, own: int, other: int) -> float:
        """Return how much higher one reads, beyond what a difference in size could explain."""
        own_kn, other_kn = self._window.mean_kn[own], self._window.mean_kn[other]
        return min(own_kn - other_kn, own_kn - self._size(own, other) * other_kn, key=abs)

    def _difference(self, own: int, other: int) -> _Difference | None:
        correlation = self._window.correlations[own][other]
        if correlation < _ALIKE:
            return "sign" if correlation < -_ALIKE else None
        if correlation > _AS_ONE and not _is_within(self._size(own, other), _SIZE_RATIO):
            return "size"
        kn_per_ratio = max(abs(self._sensors[at].kn_per_ratio) for at in (own, other))
        return "level" if abs(self._shift_kn(own, other)) > _LEVEL_RATIO * kn_per_ratio else None

    def _against(self, own: int) -> dict[int, _Difference]:
        """Return how a sensor differs from each one that is not yet a suspect."""
        found = {sum(pair) - own: how for pair, how in self._differences.items() if own in pair}
        return {other: how for other, how in found.items() if other not in self._found}

    def _seconders(self, own: int) -> list[int]:
        """Return the sensors that read closely the same load as this one."""
        return [
            other
            for other in self._moving
            if other != own and self._window.correlations[own][other] > _ALIKE
            if (min(own, other), max(own, other)) not in self._differences
            if _is_within(self._size(own, other), _CLOSE_RATIO)
        ]

    def _find_swapped(self) -> None:
        """If two bridges change places, each reads too much by the ratio of their sensitivities."""
        for own, other in combinations(self._moving, 2):
            if self._window.correlations[own][other] < _AS_ONE:
                continue
            ratio = (self._sensors[own].kn_per_ratio / self._sensors[other].kn_per_ratio) ** 2
            if not _is_within(self._size(own, other) / ratio, _CLOSE_RATIO):
                continue
            # Bridges that are alike show it only by their zeros, and only to a third sensor.
            is_told = not _is_within(ratio, _CLOSE_RATIO**2) or all(
                set(self._against(at)) - {own, other} for at in (own, other)
            )
            if is_told and not {*self._seconders(own), *self._seconders(other)} - {own, other}:
                for at, partner in ((own, other), (other, own)):
                    message = f"It reads what {self._names([partner])} should: they seem swapped."
                    finding = bad("gauge-mismatch", message, "Put each plug in its own socket.")
                    self._found[at] = Suspicion("swapped", finding)

    def _find_outvoted(self) -> None:
        """Take out the sensor that differs from the most others, until the rest agree."""
        while True:
            against = {at: self._against(at) for at in self._moving if at not in self._found}
            weights = {
                at: (len(others), self._is_explained(at, others), self._is_pulled(at))
                for at, others in against.items()
                if others
            }
            if not weights:
                return
            worst = [at for at, weight in weights.items() if weight == max(weights.values())]
            for at in worst:
                rivals = [other for other in against[at] if other in worst]
                is_sure = not rivals or len(against[at]) > len(worst) - 1 < len(weights) - len(
                    worst
                )
                self._found[at] = self._why(at, against[at]) if is_sure else self._unsure(rivals)

    def _is_explained(self, own: int, others: Collection[int]) -> bool:
        """Return whether its own shunt, or its wires changed over, would give just this level."""
        sensor, means_kn = self._sensors[own], self._window.mean_kn
        for other in others:
            if self._size(own, other) < 0:
                mended_kn = 2 * sensor.no_output_kn - means_kn[own]
            else:
                mended_kn = means_kn[own] - (sensor.shunt_kn or math.inf)
            if abs(mended_kn - means_kn[other]) < 0.1 * (self._rated_kn + abs(means_kn[other])):
                return True
        return False

    def _is_pulled(self, own: int) -> bool:
        return self._window.mean_kn[own] < PULL * self._rated_kn

    def _why(self, own: int, against: dict[int, _Difference]) -> Suspicion:
        (other, how), names = next(iter(against.items())), self._names(against)
        if how == "sign":
            message = f"It falls while the load at {names} rises: it seems to be reversed."
            remedy = "Change its two signal wires over."
            return Suspicion("reversed", bad("gauge-mismatch", message, remedy))
        if how == "level":
            shift_kn = self._shift_kn(own, other)
            message = (
                f"It reads about {sig_figs(abs(shift_kn), 2)} kN "
                f"{'more' if shift_kn > 0 else 'less'} than {names}, though it moves alike."
            )
            remedy = "Take off any shunt that was left on. If there is none, zero it again."
            return Suspicion("shifted", bad("gauge-mismatch", message, remedy))
        message = (
            f"It moves {sig_figs(self._size(own, other), 2)} times as much as {names} would have "
            "it."
        )
        remedy = "Check its bond, its plug and its coefficient, and look for a crack."
        return Suspicion("scaled", doubtful("gauge-mismatch", message, remedy))

    def _unsure(self, rivals: Collection[int]) -> Suspicion:
        message = f"It disagrees with {self._names(rivals)} on the load. Either may be at fault."
        remedy = "Check each for reversed wires, a wrong socket, a loose bond or a shunt left on."
        return Suspicion("unsure", doubtful("gauge-mismatch", message, remedy))

    def _find_still(self) -> None:
        window = self._window
        witnesses = [at for at in self._moving if at not in self._found] or self._moving
        swing_kn = min((window.swing_kn[at] for at in witnesses), default=0)
        if swing_kn < _LEAST_SWING * self._rated_kn:
            return
        still = [
            at
            for at in self._telling
            if window.is_still[at] and swing_kn > 5 * max(window.swing_kn[at], window.noise_kn[at])
        ]
        # One gauge that moves, beside a load cell and a gauge that do not, may have a loose wire.
        if len(self._moving) == 1 and len({self._sensors[at].is_cell for at in still}) == 2:
            self._found |= {at: self._unsure(self._moving) for at in still}
            self._found[self._moving[0]] = self._unsure(still)
            return
        for at in still:
            message = f"It is still, while the load moves at {self._names(witnesses)}."
            if self._sensors[at].is_cell:
                finding = bad("dead-gauge", message, "Check that the load cell carries the load.")
            else:
                finding = bad("dead-gauge", f"{message} It seems to have come off.", CHECK_THE_BOND)
            self._found[at] = Suspicion("still", finding)

    def _find_pulled(self) -> None:
        """A sensor that no other bears out can still be held against the ground."""
        for at in self._moving:
            if at not in self._found and self._is_pulled(at) and not self._seconders(at):
                message = f"The reading stands for a load of under {PULL * self._rated_kn:.0f} kN."
                self._found[at] = Suspicion(
                    "pulled", doubtful("negative-load", message, PULL_REMEDY)
                )

    def _names(self, indices: Collection[int]) -> str:
        *first, last = (self._sensors[at].name for at in indices)
        return f"{', '.join(first)} and {last}" if first else last


def _is_within(ratio: float, factor: float) -> bool:
    return 1 / factor < ratio < factor
