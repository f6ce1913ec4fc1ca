"""An axle's bearings as a system that fails with its first member."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from axlegauge.design.allocation import require_count, require_reliability
from axlegauge.design.bearing_load import EXPONENTS, BearingKind, EquivalentLoad
from axlegauge.design.distributions import Weibull
from axlegauge.fatigue.damage.life import rounded
from axlegauge.signals.errors import InputError, require_between, require_one_of

# A bearing's life, in units of its rating life.
LIFE = Weibull(shape=1.5, scale=4.46 - 0.05, location=0.05)
MOST_BEARINGS = 100


@dataclass(frozen=True, kw_only=True)
class Bearing:
    """Its rating life is given; or else its load is, in kN or as a `share` of a history's load.

    `rating_kn` is the basic dynamic load rating C, and `factor` is Kd, for shocks.
    """

    kind: BearingKind = "ball"
    life_hours: float | None = None
    load_kn: float | None = None
    share: float | None = None
    rating_kn: float | None = None
    rpm: float | None = None
    factor: float = 1.0

    def __post_init__(self) -> None:
        require_one_of("A bearing's kind", self.kind, EXPONENTS)
        for words, value, low, high in (
            ("A bearing's life", self.life_hours, 1e-6, 1e15),
            ("A bearing's load in kN", self.load_kn, 1e-4, 1e5),
            ("A bearing's share of the load", self.share, 1e-4, 100),
            ("A bearing's rating in kN", self.rating_kn, 1e-2, 1e6),
            ("A bearing's speed in rpm", self.rpm, 1e-2, 1e6),
            ("The factor for shocks", self.factor, 1, 5),
        ):
            if value is not None:
                require_between(words, value, low, high)
        loads = (self.load_kn is not None) + (self.share is not None)
        if loads + (self.life_hours is not None) > 1 or (self.life_hours and self.rating_kn):
            raise InputError("Give --lives alone; or else one of --loads and --shares.")
        if loads and not self.rpm:
            raise InputError("A loaded bearing needs its speed. Give --rpm.")
        if not loads and (self.rating_kn or self.rpm or self.factor != 1):
            raise InputError(
                "A rating, a speed and a factor need a load: give --loads or --shares."
            )


@dataclass(frozen=True, kw_only=True)
class BearingLife:
    """`load_kn` is before the factor. `life` is the rating life, which 90 % outlast, in hours.

    `reliability` is at the required hours, and `failure_share` is of the system's early failures.
    """

    number: int
    kind: BearingKind | None
    load_kn: float | None
    rating_kn: float | None
    rating_needed_kn: float | None
    life: float | None
    reliability: float | None = None
    failure_share: float | None = None


@dataclass(frozen=True, kw_only=True)
class BearingSystem:
    """`system_life` is of the same kind as the bearings' lives. `weakest` is a number from 1.

    `survival` has rows of a life, the system's reliability there and the weakest bearing's. Where
    no life is known, it is for bearings of just the ratings that are needed.
    """

    verdict: str
    reliability: float
    reliability_each: float
    hours: float | None
    bearings: list[BearingLife]
    system_life: float | None = None
    life_at_reliability: float | None = None
    reliability_at_hours: float | None = None
    passes: bool | None = None
    weakest: int | None = None
    survival: list[tuple[float, float, float]]
    history: EquivalentLoad | None
    simulated: bool
    warnings: list[str]


def rate_bearings(
    bearings: Sequence[Bearing],
    reliability: float = 0.9,
    hours: float | None = None,
    history: EquivalentLoad | None = None,
) -> BearingSystem:
    """The system is to last `hours` with that reliability. Each of n bearings needs R^(1/n)."""
    require_count("The number of bearings", len(bearings), MOST_BEARINGS)
    require_reliability(reliability)
    if hours is not None:
        require_between("The required life in hours", hours, 1e-3, 1e9)
    if (history is None) == any(one.share for one in bearings):
        raise InputError("A history and --shares go together: each bearing's part of its load.")
    hazard = -math.log(reliability)
    needed = hours and hours / LIFE.life_at(hazard / len(bearings))
    found = [_rate(number, one, needed, history) for number, one in enumerate(bearings, 1)]
    lives = [one.life for one in found if one.life]
    if 0 < len(lives) < len(found):
        raise InputError(
            "The system's life needs a life, or a load and a rating, for each bearing."
        )
    each = reliability ** (1 / len(found))
    verdict = (
        f"For a system reliability of {100 * reliability:g} %, each bearing needs "
        f"{100 * each:.{2 if each < 0.9995 else 6}f} %."
    )
    if ratings := [one.rating_needed_kn for one in found if one.rating_needed_kn]:
        verdict += f" The {'highest ' * (len(ratings) > 1)}rating needed is {max(ratings):.5g} kN."
    system = BearingSystem(
        verdict=verdict,
        reliability=reliability,
        reliability_each=each,
        hours=hours,
        bearings=found,
        survival=_survival(lives or ([needed] * len(found) if needed else [])),
        history=history,
        simulated=bool(history and history.simulated),
        warnings=_warnings(bearings, found, history),
    )
    return _with_lives(system, lives) if lives else system


def _rate(
    number: int, bearing: Bearing, needed_hours: float | None, history: EquivalentLoad | None
) -> BearingLife:
    """L10 = (C / (Kd·F))^p million revolutions. `needed_hours` is the rating life that it needs."""
    load_kn, life, needed_kn = bearing.load_kn, bearing.life_hours, None
    if history and bearing.share:
        load_kn = bearing.share * history.by_kind_kn[bearing.kind]
        require_between("A bearing's load in kN", load_kn, 1e-4, 1e5)
    if load_kn and bearing.rpm:
        power, millions_an_hour = EXPONENTS[bearing.kind], 60 * bearing.rpm / 1e6
        borne_kn = bearing.factor * load_kn
        life = bearing.rating_kn and (bearing.rating_kn / borne_kn) ** power / millions_an_hour
        needed_kn = needed_hours and borne_kn * (needed_hours * millions_an_hour) ** (1 / power)
    return BearingLife(
        number=number,
        kind=bearing.kind if load_kn else None,
        load_kn=load_kn,
        rating_kn=bearing.rating_kn,
        rating_needed_kn=needed_kn,
        life=life,
    )


def _with_lives(system: BearingSystem, lives: list[float]) -> BearingSystem:
    weights, hours = [life**-LIFE.shape for life in lives], system.hours
    life, weakest = sum(weights) ** (-1 / LIFE.shape), lives.index(min(lives)) + 1
    lasts = _life_at(-math.log(system.reliability), lives)
    verdict = f"System life: {rounded(life, 4)} hours. Bearing {weakest} is the weakest."
    if hours:
        verdict += (
            f" At a reliability of {100 * system.reliability:g} % the system lasts "
            f"{rounded(lasts, 4)} hours, which {'meets' if lasts >= hours else 'falls short of'} "
            f"the {rounded(hours, 4)} that are required."
        )
    return replace(
        system,
        verdict=verdict,
        bearings=[
            replace(
                one,
                reliability=hours and math.exp(-_hazard(hours, [own])),
                failure_share=weight / sum(weights),
            )
            for one, own, weight in zip(system.bearings, lives, weights, strict=True)
        ],
        system_life=life,
        life_at_reliability=lasts,
        reliability_at_hours=hours and math.exp(-_hazard(hours, lives)),
        passes=lasts >= hours if hours else None,
        weakest=weakest,
    )


def _hazard(hours: float, lives: list[float]) -> float:
    return sum(LIFE.hazard(hours / life) for life in lives)


def _life_at(hazard: float, lives: list[float]) -> float:
    from scipy.optimize import brentq

    unit = min(lives)
    found = brentq(lambda times: _hazard(times * unit, lives) - hazard, 0, 2 * LIFE.life_at(hazard))
    return unit * float(found)


def _survival(lives: list[float]) -> list[tuple[float, float, float]]:
    spans = np.linspace(0, _life_at(3, lives), 61).tolist() if lives else []
    return [
        (hours, math.exp(-_hazard(hours, lives)), math.exp(-_hazard(hours, [min(lives)])))
        for hours in spans
    ]


def _warnings(
    bearings: Sequence[Bearing], found: list[BearingLife], history: EquivalentLoad | None
) -> list[str]:
    warnings = list(history.warnings) if history else []
    if history and any(one.factor != 1 for one in bearings):
        warnings.append("The history holds the road's shocks, so a factor counts them twice.")
    for given, one in zip(bearings, found, strict=True):
        rating_kn = one.rating_kn or one.rating_needed_kn
        if rating_kn and given.factor * (one.load_kn or 0) > rating_kn / 2:
            warnings.append(
                f"Bearing {one.number} carries over half of its rating. The life formula does not "
                "hold there: ask its maker, and check its static rating."
            )
    return warnings
