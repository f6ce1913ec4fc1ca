"""A history's own column of kilometres, which gives its distance."""

import math

import numpy as np

from axlegauge.formats.history.history import History
from axlegauge.formats.io.patterns import lazy_pattern
from axlegauge.signals.block import Samples
from axlegauge.signals.findings import Finding, texts_of
from axlegauge.signals.units import find_unit

_NAME = lazy_pattern(r"(?i)(?:distance|odometer|mileage|strecke|путь|пробег)(?:_km)?")
_DISTANCE_TOLERANCE = 0.05


def odometer_in(history: History) -> int | None:
    """Return the column that holds the distance in km, or None."""
    for at in history.signals:
        channel = history.channel(at)
        unit = find_unit(channel.unit)
        if unit and unit.symbol in ("km", "км") and _NAME.fullmatch(channel.name):
            return at
    return None


class Odometer:
    """Follows a column of kilometres. `distance_km` is None unless it rose, and never fell."""

    def __init__(self) -> None:
        self._first_km, self._last_km, self._fell = math.inf, -math.inf, False

    def feed(self, values_km: Samples) -> None:
        if len(values_km := values_km[~np.isnan(values_km)]):
            self._fell |= bool((np.diff(values_km, prepend=self._last_km) < 0).any())
            self._first_km = min(self._first_km, float(values_km[0]))
            self._last_km = float(values_km[-1])

    @property
    def distance_km(self) -> float | None:
        distance_km = self._last_km - self._first_km
        return distance_km if 1e-3 <= distance_km <= 1e9 and not self._fell else None


def choose_distance(
    given_km: float | None, of_files_km: list[float | None]
) -> tuple[float | None, list[Finding]]:
    """Return the distance of files joined end to end, in km, and a finding if it is in dispute.

    One that is given outranks the files' own, which serves only if each file has one.
    """
    own_km = sum(filter(None, of_files_km)) if all(of_files_km) else None
    if given_km and own_km and abs(given_km / own_km - 1) > _DISTANCE_TOLERANCE:
        return given_km, [
            Finding(
                code="distance-mismatch",
                severity="doubtful",
                field="distance_km",
                message=f"The distance was given as {given_km:g} km, but the distance column "
                f"covers {own_km:.4g} km. The life in km rests on the one that was given.",
                remedy="Correct the distance, or leave it out to go by the column.",
            )
        ]
    return given_km or own_km, []


def settle_distance(
    given_km: float | None, of_files_km: list[float | None]
) -> tuple[float | None, list[str]]:
    """Return what `choose_distance` does, with the findings as sentences."""
    distance_km, findings = choose_distance(given_km, of_files_km)
    return distance_km, texts_of(findings)
