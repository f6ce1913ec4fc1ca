"""How far a life may be out because its record is short, and what contributes most to the doubt."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from axlegauge.fatigue.assessment.rating import Rating
from axlegauge.fatigue.counting.timed_cycles import LocatedCycles
from axlegauge.fatigue.damage.life import Life, percent, rounded
from axlegauge.signals.block import Samples

STRETCHES = 20
Contributor = Literal["record", "calibration", "curve"]

_DRAWS, _SEED = 10_000, 18
# A life is called settled when its interval reaches this factor either way.
_SETTLED = 1.2
# Above this share of the damage in one stretch, the interval is itself too narrow.
_UNEVEN = 0.15
# The 95 % quantile of the normal distribution, and the scatter of log10 N that welds have.
_Z, _USUAL_SCATTER = 1.645, 0.2
_WORDS = {
    "record": "the shortness of the record",
    "calibration": "the uncertainty of the stress",
    "curve": "the scatter of the S-N curve",
}


@dataclass(frozen=True, kw_only=True)
class Doubt:
    """What is not known about a life. A value that cannot be told is None.

    Attributes:
        interval: The approximate 90 % interval from the shortness of the record alone. It leaves
            out the curve's scatter, and whatever events the record missed.
        worst_stretch_share: The largest share of the damage that one of its 20 stretches did.
        times_as_long: How many times as much road would narrow that interval to 20 % either way.
            1 if it is that narrow already.
        more_km: The road that is still to be recorded for that, in km.
        factors: The factor either way on the life from the `record`, the `calibration` and the
            `curve`, where each is known.
        scatter_assumed: Whether the curve states no scatter, so that a usual one stands in.
        largest: The contributor with the largest factor.
        verdict: All that in words.
    """

    interval: tuple[Life, Life] | None
    worst_stretch_share: float | None
    times_as_long: float | None
    more_km: float | None
    factors: dict[Contributor, float]
    scatter_assumed: bool
    largest: Contributor
    verdict: str


def damage_by_stretch(cycles: LocatedCycles, damage: Samples, length_s: float) -> Samples:
    """Return the damage in each of 20 equal stretches. Half of a cycle's goes to each turn."""
    sums = np.zeros(STRETCHES)
    for turns in (cycles.first, cycles.second):
        places = np.clip(turns.times_s * (STRETCHES / length_s), 0, STRETCHES - 1).astype(np.intp)
        sums += np.bincount(places, damage / 2, STRETCHES)
    return sums


def resampled_interval(roads: Sequence[Samples], fixed: float = 0.0) -> tuple[float, float] | None:
    """Return the 90 % interval of a life, as factors on it, by a studentised bootstrap.

    Args:
        roads: For each road, the damage of each of its stretches. Each road is drawn by itself.
        fixed: Damage besides theirs that cannot be resampled, such as that of a table of cycles.

    Returns:
        None if under half of the stretches do damage, or all do the same.
    """
    if not roads or np.count_nonzero(np.max(roads, axis=0)) < STRETCHES / 2:
        return None
    scale = sum(one.sum() for one in roads) + fixed
    roads, fixed = [one / scale for one in roads], fixed / scale
    spread = math.sqrt(sum(one.var() for one in roads))
    if spread < 1e-9 / STRETCHES:
        return None
    generator = np.random.default_rng(_SEED)
    totals, variances = np.full(_DRAWS, fixed), np.zeros(_DRAWS)
    for damages in roads:
        drawn = generator.choice(damages, (_DRAWS, STRETCHES))
        totals += drawn.sum(axis=1)
        variances += drawn.var(axis=1)
    usable = (totals > 0) & (variances > 1e-12 * spread**2)
    studentised = np.log(totals[usable]) * totals[usable] / np.sqrt(variances[usable])
    exponents = np.clip(np.quantile(studentised, [0.05, 0.95]) * spread, -50, 50)
    return math.exp(exponents[0]), math.exp(exponents[1])


def doubt_of(
    rating: Rating,
    roads: Sequence[Samples],
    scatter: float | None,
    recorded_km: float | None,
) -> Doubt | None:
    """Weigh the doubts about a life. `roads` has the damage of each history's stretches."""
    if not rating.damage or not rating.life_blocks:
        return None
    roads = [one for one in roads if one.any()]
    fixed = max(rating.damage - sum(float(one.sum()) for one in roads), 0.0)
    ends = resampled_interval(roads, fixed)
    factors: dict[Contributor, float] = {"curve": 10 ** (_Z * (scatter or _USUAL_SCATTER))}
    if rating.life_interval and (shortest := rating.life_interval[0].life_blocks):
        factors["calibration"] = rating.life_blocks / shortest
    interval = times = None
    if ends:
        factors["record"] = math.sqrt(ends[1] / ends[0])
        interval = rating.life.times(ends[0]), rating.life.times(ends[1])
        # The interval narrows with the square root of the length.
        times = max((math.log(factors["record"]) / math.log(_SETTLED)) ** 2, 1.0)
    worst = max((float(one.max()) for one in roads), default=0.0) / rating.damage or None
    more_km = recorded_km * (times - 1) if times and recorded_km else None
    largest = max(factors, key=factors.__getitem__)
    if not ends and (worst or 0) > _UNEVEN:
        largest = "record"
    return Doubt(
        interval=interval,
        worst_stretch_share=worst,
        times_as_long=times,
        more_km=more_km,
        factors=factors,
        scatter_assumed=not scatter,
        largest=largest,
        verdict=_verdict(interval, worst, times, more_km, largest, assumed=not scatter),
    )


def _verdict(
    interval: tuple[Life, Life] | None,
    worst: float | None,
    times: float | None,
    more_km: float | None,
    largest: Contributor,
    *,
    assumed: bool,
) -> str:
    sentences = []
    if interval and times:
        low, high = (one.in_words for one in interval)
        sentences.append(f"From the record's shortness alone, the life is about {low} to {high}.")
        more = f"{rounded(more_km, 2)} km more" if more_km else f"{rounded(times, 2)} times as much"
        if times > 1:
            sentences.append(f"With {more} of such road it should settle to 20 % either way.")
    if worst and worst > _UNEVEN:
        effect = "the interval may be too narrow" if interval else "no interval can be given"
        sentences.append(
            f"A twentieth of the record did {percent(worst)} of the damage, so {effect}."
        )
    taken = ", which is not known and is taken as a weld's" * (assumed and largest == "curve")
    return " ".join([*sentences, f"Most of the doubt comes from {_WORDS[largest]}{taken}."])
