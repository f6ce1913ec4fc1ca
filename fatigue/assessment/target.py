"""A life held against the one that is required: met or not, and by what margin."""

import math
from dataclasses import dataclass

import numpy as np

from axlegauge.fatigue.assessment.rating import Rating
from axlegauge.fatigue.damage.life import kind_of_life, rounded
from axlegauge.signals.findings import Trust


@dataclass(frozen=True, kw_only=True)
class Target:
    """The verdict against a required life. A margin that cannot be told is None.

    Attributes:
        distance_km: The required life, in km.
        met: False if the life, or its upper bound, falls short. True only if a `good` result
            reaches it. Otherwise None.
        life_margin: The life over the required one.
        stress_margin: The factor on every equivalent amplitude at which the life would just be the
            required one. Under 1, the stress has to fall to that share.
        verdict: All that in a sentence or two.
    """

    distance_km: float
    met: bool | None
    life_margin: float | None
    stress_margin: float | None
    verdict: str


def against_target(
    rating: Rating, trust: Trust, target_km: float | None, block_km: float | None
) -> Target | None:
    """Hold the critical point's rating against a target, given the distance of one pass."""
    if target_km is None:
        return None
    life_margin = rating.life_km / target_km if rating.life_km else None
    stress_margin = _stress_margin(rating, target_km / block_km) if block_km else None
    met: bool | None = None
    if life_margin is not None and life_margin < 1:
        met = False
    elif trust == "good" and (
        rating.life_status == "no-damage" or (life_margin and rating.life_status == "estimate")
    ):
        met = True
    target = f"The target of {rounded(target_km, 10)} km"
    heading = {True: "is met", False: "is not met", None: "is not shown to be met"}[met]
    reason = _reason(rating, life_margin, None if met is None else stress_margin)
    if met is None and trust != "good" and rating.life_status != "no-verdict":
        reason += f" But the result is {trust}."
    return Target(
        distance_km=target_km,
        met=met,
        life_margin=life_margin,
        stress_margin=stress_margin,
        verdict=f"{target} {heading}: {reason}",
    )


def _stress_margin(rating: Rating, wanted_blocks: float) -> float | None:
    """Interpolate the rating's lives at other stresses, on logarithmic axes."""
    lives = [blocks or math.inf for _, blocks in rating.life_blocks_by_stress]
    short = next((at for at, blocks in enumerate(lives) if blocks < wanted_blocks), None)
    if not short:  # beyond either end of the factors
        return None
    factors = np.log([factor for factor, _ in rating.life_blocks_by_stress[short - 1 : short + 1]])
    if lives[short - 1] == math.inf:  # the life is endless up to the limit, and falls from there
        return min(max(rating.endurance_margin or 0, math.exp(factors[0])), math.exp(factors[1]))
    shortness = -np.log(lives[short - 1 : short + 1])
    return math.exp(np.interp(-math.log(wanted_blocks), shortness, factors))


def _reason(rating: Rating, life_margin: float | None, stress_margin: float | None) -> str:
    if rating.life_status == "no-verdict":
        return "there is no life to hold against it."
    if rating.life_status == "no-damage":
        return "no damage was counted."
    if life_margin is None:
        return "the life in km needs the distance that the input covers."
    at_most = "at most " * (rating.life_status == "upper-bound")
    times = "over 1000" if life_margin > 1000 else rounded(life_margin)
    reason = f"the {kind_of_life(rating.survival)} is {at_most}{times} times as long."
    if stress_margin is None:
        return reason
    change = f"{100 * abs(stress_margin - 1):.0f} %"
    if life_margin < 1:
        return f"{reason} The stress has to fall by {'at least ' * bool(at_most)}{change}."
    return f"{reason} The stress may rise by {change}."
