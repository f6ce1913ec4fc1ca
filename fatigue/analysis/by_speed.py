"""At which speeds a history's damage was done."""

from dataclasses import dataclass

import numpy as np

from axlegauge.fatigue.analysis.breakdown import damage_of
from axlegauge.fatigue.assessment.counted import Counted
from axlegauge.fatigue.damage.life import percent
from axlegauge.fatigue.damage.summing import law_of
from axlegauge.signals.block import Samples, Stretch
from axlegauge.signals.errors import InputError
from axlegauge.signals.findings import Finding, Judged, doubtful, note
from axlegauge.signals.speed import distance_km, speed_at, steps_of

_CLASS_KMH = 10
# Shares of the time for which the speed is known.
_AS_GOOD_AS_ALL, _ENOUGH = 0.98, 0.8
_LEAST_KM = 1e-3


@dataclass(frozen=True, kw_only=True)
class SpeedClass:
    """The time, distance and damage within one band of speed."""

    from_kmh: float
    to_kmh: float
    duration_s: float
    distance_km: float
    damage_share: float | None
    damage_per_km: float | None


@dataclass(frozen=True, kw_only=True)
class DamageBySpeed(Judged):
    """A history's damage by the speed at which it was done.

    Half of a cycle's damage goes to the speed at its peak, and half to that at its valley.
    `known_share` is of the history's time. What the classes' shares leave was done in the rest.
    """

    channel: str
    distance_km: float
    known_share: float
    classes: list[SpeedClass]


def speed_findings(known_s: float, length_s: float) -> list[Finding]:
    """Judge a distance that comes from a speed, which is known for `known_s` of the history."""
    if known_s >= _AS_GOOD_AS_ALL * length_s:
        return []
    message = (
        f"The speed is known for only {percent(known_s / length_s)} of the time. If the vehicle "
        "moved in the rest, the distance and the life in km are too short."
    )
    judge = doubtful if known_s < _ENOUGH * length_s else note
    return [judge("speed-unknown", message, "Give the distance yourself.", field="distance_km")]


def damage_by_speed(counted: Counted, speed_kmh: Stretch, length_s: float) -> DamageBySpeed:
    """Go through the critical channel again, beside a speed that is timed from the same start."""
    channel, (steps_s, means_kmh) = counted.lead(), steps_of(speed_kmh)
    if not len(steps_s):
        raise InputError("No speed is known during it. Give it a J1939 or a GPS log.")
    settings, size = channel.tally.settings, int(speed_kmh.values.max() // _CLASS_KMH) + 1
    spectrum = channel.tally.loading(settings.residue).spectrum
    law, damage = law_of(spectrum, settings), np.zeros(size)

    def summed(speeds_kmh: Samples, weights: Samples) -> Samples:
        known = ~np.isnan(speeds_kmh)
        places = (speeds_kmh[known] // _CLASS_KMH).astype(np.intp)
        return np.bincount(places, weights[known], size).astype(np.float64)

    for rows, located in channel.cycles(settings.residue):
        for end in (located.first, located.second) if located else ():
            damage += summed(speed_at(speed_kmh, end.times_s), damage_of(rows, law, settings) / 2)
    whole, known_s = law.total(spectrum), float(steps_s.sum())
    sums = summed(means_kmh, steps_s), summed(means_kmh, steps_s * means_kmh / 3600), damage
    return DamageBySpeed(
        channel=channel.name,
        distance_km=distance_km(speed_kmh),
        known_share=min(known_s / length_s, 1.0),
        classes=[
            SpeedClass(
                from_kmh=at * _CLASS_KMH,
                to_kmh=(at + 1) * _CLASS_KMH,
                duration_s=seconds,
                distance_km=km,
                damage_share=done / whole if whole else None,
                damage_per_km=done / km if km > _LEAST_KM else None,
            )
            for at, (seconds, km, done) in enumerate(np.transpose(sums).tolist())
            if seconds or done
        ],
        findings=speed_findings(known_s, length_s),
    )
