"""Warnings on how far a life can be trusted, from the stresses and the spectrum behind it."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from axlegauge.fatigue.assessment.rating import Rating
from axlegauge.fatigue.assessment.tally import Tally
from axlegauge.fatigue.curves.materials import Material
from axlegauge.fatigue.damage.collective import Collective
from axlegauge.fatigue.damage.life import percent
from axlegauge.fatigue.damage.loading import Loading
from axlegauge.fatigue.damage.rules import Law
from axlegauge.fatigue.damage.settings import Settings

# With fewer cycles to failure than this a part yields, and a stress-life curve does not hold.
_LOW_CYCLE_LIFE = 1e4
# A signal whose whole range is below this share of the endurance limit may not be the one meant.
_FAINT = 0.05
_HANDFUL = 10
# One half of a record did more than twice the damage of the other.
_LOPSIDED = 2 / 3
_FASTEST_MEAN_KMH = 150
_TOO_FAST = "The distance and the duration give a mean speed of"


def once_each(warnings_of: Mapping[str, Sequence[str]]) -> list[str]:
    """Each warning once, after the names that it concerns unless it concerns them all."""
    concerned: dict[str, list[str]] = {}
    for name, warnings in warnings_of.items():
        for warning in dict.fromkeys(warnings):
            concerned.setdefault(warning, []).append(name)
    return [
        warning if len(names) == len(warnings_of) else f"{', '.join(names)}: {warning}"
        for warning, names in concerned.items()
    ]


def cycles_for_half(spectrum: Collective, law: Law) -> int | None:
    """How few of the largest cycles do half of the damage."""
    damage = np.append(0, np.cumsum(law.damage(spectrum)[::-1]))
    if not damage[-1]:
        return None
    cycles = np.append(0, np.cumsum(spectrum.count[::-1]))
    return math.ceil(float(np.interp(damage[-1] / 2, damage, cycles)) * (1 - 1e-9))


def thin_evidence(half_cycles: int | None, first_half_share: float | None) -> list[str]:
    warnings = []
    if half_cycles is not None and half_cycles < _HANDFUL:
        few = "one cycle" if half_cycles == 1 else f"{half_cycles} cycles"
        warnings.append(
            f"The answer rests on a handful of cycles: half of the damage comes from {few}. "
            "Check that they are real, and record for longer."
        )
    if first_half_share is not None and max(first_half_share, 1 - first_half_share) > _LOPSIDED:
        warnings.append(
            f"The damage has not settled: the record's first half did {percent(first_half_share)} "
            "of it. The record is too short, or its load changes along it."
        )
    return warnings


def with_speed_checked(
    warnings: Sequence[str], distance_km: float | None, duration_s: float | None
) -> list[str]:
    """A distance that was typed in metres makes the life a thousand times too long."""
    kept = [warning for warning in warnings if not warning.startswith(_TOO_FAST)]
    speed_kmh = 3600 * distance_km / duration_s if distance_km and duration_s else 0
    if speed_kmh <= _FASTEST_MEAN_KMH:
        return kept
    return [f"{_TOO_FAST} {speed_kmh:.0f} km/h. Check that the distance is in km.", *kept]


def strength_warnings(peak_mpa: float, curve: Material, yield_mpa: float | None) -> list[str]:
    """`yield_mpa` is the housing's own. Of that and the curve's, the lower counts."""
    if curve.tensile_strength_mpa and peak_mpa >= curve.tensile_strength_mpa:
        return [
            f"The stress reaches {peak_mpa:.0f} MPa, beyond the tensile strength of "
            f"{curve.tensile_strength_mpa:g} MPa. The housing may break at once, whatever its life."
        ]
    yield_mpa = min(yield_mpa or math.inf, curve.yield_strength_mpa or math.inf)
    if peak_mpa < yield_mpa:
        return []
    return [
        f"The stress reaches {peak_mpa:.0f} MPa, beyond the yield strength of {yield_mpa:g} MPa. "
        "The housing may be bent, and the S-N curve does not hold there."
    ]


def low_cycle_warnings(largest_ratio: float, curve: Material) -> list[str]:
    if largest_ratio <= max(curve.knee_cycles / _LOW_CYCLE_LIFE, 1) ** (1 / curve.slope):
        return []
    return [
        f"The largest cycle, of amplitude {largest_ratio * curve.endurance_limit_mpa:.4g} MPa, "
        "would break the part in under 10 000 cycles. The S-N curve does not hold there, and the "
        "part may yield. Check the unit, and look for a spike."
    ]


def stress_warnings(tally: Tally, loading: Loading) -> list[str]:
    curve, range_mpa = tally.settings.curve, tally.max_mpa - tally.min_mpa
    if 0 <= range_mpa < _FAINT * curve.endurance_limit_mpa:
        return [
            f"The stress spans only {range_mpa:.3g} MPa. If the part was working, check the unit "
            "and the gauge's bond."
        ]
    return low_cycle_warnings(loading.spectrum.largest, curve)


def table_warnings(tally: Tally, loading: Loading) -> list[str]:
    settings, warnings = tally.settings, []
    if loading.lacks_classes_for(settings.rule):
        warnings.append(
            f"The table lacks its lower classes, which could do damage by {settings.rule}. "
            "The true life may be shorter."
        )
    if settings.table_convention == "max-amp" and tally.classed:
        warnings.append(
            "max-amp puts an amplitude where the peak stress belongs, and so mostly gives too long "
            "a life. It is only for reproducing a published study."
        )
    return warnings


def rating_warnings(rating: Rating, settings: Settings) -> list[str]:
    warnings, interval, at_max = [], rating.life_interval, rating.by_max_amplitude
    if not rating.damage and interval and interval[0].damage:
        warnings.append("Within the uncertainty of the stress, some cycles do damage after all.")
    if not rating.damage and at_max and at_max.damage:
        warnings.append("The classes' averages do no damage, but their largest cycles do.")
    if settings.corrected_sum and rating.damage and (rating.critical_sum or 1) < settings.least_sum:
        warnings.append(
            f"The corrected sum is only {rating.critical_sum:.2g}. Every cycle counts towards it, "
            "so noise pulls it down."
        )
    return warnings
