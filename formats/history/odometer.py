"""A history's own column of kilometres, which gives its distance."""

import math

import numpy as np

from axlegauge.formats.history.history import History
from axlegauge.formats.io.patterns import lazy_pattern
from axlegauge.signals.block import Samples
from axlegauge.signals.figures import sig_figs
from axlegauge.signals.findings import Finding, note
from axlegauge.signals.units import find_unit

_NAME = lazy_pattern(r"(?i)(?:distance|odometer|mileage|strecke|путь|пробег)(?:_km)?")
_DISTANCE_TOLERANCE = 0.05
_MOST_JUMPS, _FAR_LARGER = 16, 100
# The coarsest odometers count whole kilometres or miles.
_LONGEST_STEP_KM = 2.0


def odometer_in(history: History) -> int | None:
    """Return the column that holds the distance in km, or None."""
    for at in history.signals:
        channel = history.channel(at)
        unit = find_unit(channel.unit)
        if unit and unit.symbol in ("km", "км") and _NAME.fullmatch(channel.name):
            return at
    return None


class Odometer:
    """Sums a column of kilometres that comes in pieces, without its jumps.

    A jump, such as from the 0 that a logger writes before the first reading, was not driven.
    """

    def __init__(self) -> None:
        self._last_km: Samples = np.empty(0)
        self._largest_km: Samples = np.empty(0)
        self._steps, self._rise_km, self._fall_km = 0, 0.0, 0.0

    def feed(self, values_km: Samples) -> None:
        values_km = np.append(self._last_km, values_km[~np.isnan(values_km)])
        steps_km = np.diff(values_km)
        steps_km, self._last_km = steps_km[steps_km != 0], values_km[-1:]
        self._steps += len(steps_km)
        steps_km = np.append(self._largest_km, steps_km)
        if not len(steps_km):
            return
        order = np.argpartition(-np.abs(steps_km), min(_MOST_JUMPS, len(steps_km)) - 1)
        self._largest_km, rest_km = np.split(steps_km[order], [_MOST_JUMPS])
        self._rise_km += float(rest_km[rest_km > 0].sum())
        self._fall_km -= float(rest_km[rest_km < 0].sum())

    @property
    def jumps_km(self) -> Samples:
        """The steps that are far larger than the others, or than any from row to row can be."""
        sizes_km, others = np.abs(self._largest_km), self._steps - len(self._largest_km)
        usual_km = self._rise_km / others if others else math.inf
        stands_out = (sizes_km > _FAR_LARGER * usual_km) & (
            sizes_km > _DISTANCE_TOLERANCE * self._rise_km
        )
        return self._largest_km[stands_out | (sizes_km > _LONGEST_STEP_KM)]

    @property
    def distance_km(self) -> float | None:
        """None unless it rose, and but for its jumps never fell."""
        steps_km = self._largest_km[~np.isin(self._largest_km, self.jumps_km)]
        distance_km = self._rise_km + float(steps_km.sum())
        fell = self._fall_km > 0 or bool((steps_km < 0).any())
        return distance_km if 1e-3 <= distance_km <= 1e9 and not fell else None


def choose_distance(
    given_km: float | None, odometers: list[Odometer]
) -> tuple[float | None, list[Finding]]:
    """Return the distance of files joined end to end, in km, and a finding if it is in dispute.

    One that is given outranks the files' own, which serves only if each file has one.
    """
    of_files_km = [one.distance_km for one in odometers]
    own_km = sum(filter(None, of_files_km)) if all(of_files_km) else None
    if given_km and own_km and abs(given_km / own_km - 1) > _DISTANCE_TOLERANCE:
        return given_km, [
            Finding(
                code="distance-mismatch",
                severity="doubtful",
                field="distance_km",
                message=f"The distance was given as {given_km:g} km, but the distance column "
                f"covers {sig_figs(own_km, 4)} km. The life in km rests on the one that was given.",
                remedy="Correct the distance, or leave it out to go by the column.",
            )
        ]
    jumps_km = [jump for one in odometers for jump in one.jumps_km.tolist()]
    if given_km or not jumps_km:
        return given_km or own_km, []
    message = (
        f"The distance column jumps by {sig_figs(max(jumps_km, key=abs), 6)} km from one row to "
        "the next. Its jumps are left out of the distance."
    )
    remedy = "If that is wrong, give the distance."
    return own_km, [note("distance-mismatch", message, remedy, field="distance_km")]
