"""An axle's bearings as a system that fails with its first member."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from axlegauge.design.allocation import require_count, require_reliability
from axlegauge.design.bearing_load import EXPONENTS, BearingKind, EquivalentLoad
from axlegauge.design.distributions import Weibull
from axlegauge.fatigue.damage.life import rounded
from axlegauge.signals.errors import Field, InputError, require_between, require_one_of
from axlegauge.signals.figures import sig_figs
from axlegauge.signals.findings import Finding, Judged, doubtful, note

BearingMethod = Literal["textbook", "iso-281"]

# A bearing's life, in units of its rating life.
LIFE = Weibull(shape=1.5, scale=4.46 - 0.05, location=0.05)
# ISO 281's factor a1 is the same distribution, with the scale that makes it 1 at 90 %.
LIFE_BY: dict[BearingMethod, Weibull] = {
    "textbook": LIFE,
    "iso-281": replace(LIFE, scale=0.95 / (-math.log(0.9)) ** (2 / 3)),
}
_IN_WORDS = {"textbook": "the textbook Weibull", "iso-281": "ISO 281's formula"}
MOST_BEARINGS = 100

_LIVES, _LOADS, _SHARES = Field("lives"), Field("loads"), Field("shares")


@dataclass(frozen=True, kw_only=True)
class Bearing:
    """One bearing, given by just one of `life_hours`, `load_kn` and `share`.

    With none of them it only counts towards the reliability that each bearing needs.

    Attributes:
        kind: `ball` or `roller`.
        life_hours: Its rating life L10 in hours, if that is already known.
        load_kn: Its steady load F in kN.
        share: Its load as a share of a history's equivalent load.
        rating_kn: Its basic dynamic load rating C in kN. With a load, that gives its life.
        rpm: Its mean speed in revolutions a minute. A load needs it.
        factor: The factor Kd on the load for shocks, from 1 to 5.
    """

    kind: BearingKind = "ball"
    life_hours: float | None = None
    load_kn: float | None = None
    share: float | None = None
    rating_kn: float | None = None
    rpm: float | None = None
    factor: float = 1.0

    def __post_init__(self) -> None:
        require_one_of("A bearing's kind", self.kind, EXPONENTS, field="kind")
        for words, option, value, low, high in (
            ("A bearing's life", "lives", self.life_hours, 1e-6, 1e15),
            ("A bearing's load in kN", "loads", self.load_kn, 1e-4, 1e5),
            ("A bearing's share of the load", "shares", self.share, 1e-4, 100),
            ("A bearing's rating in kN", "ratings", self.rating_kn, 1e-2, 1e6),
            ("A bearing's speed in rpm", "rpm", self.rpm, 1e-2, 1e6),
            ("The factor for shocks", "factor", self.factor, 1, 5),
        ):
            if value is not None:
                require_between(words, value, low, high, field=option)
        loads = (self.load_kn is not None) + (self.share is not None)
        if loads + (self.life_hours is not None) > 1 or (self.life_hours and self.rating_kn):
            raise InputError(
                "Give ", _LIVES, " alone; or else one of ", _LOADS, " and ", _SHARES, "."
            )
        if loads and not self.rpm:
            raise InputError("A loaded bearing needs its speed. Give ", Field("rpm"), ".")
        if not loads and (self.rating_kn or self.rpm or self.factor != 1):
            raise InputError(
                "A rating, a speed and a factor need a load: give ", _LOADS, " or ", _SHARES, "."
            )


@dataclass(frozen=True, kw_only=True)
class BearingLife:
    """One bearing's part in the result. What cannot be told from the input is None.

    Attributes:
        number: Its place among the bearings, from 1.
        kind: `ball` or `roller`, if it has a load.
        load_kn: Its load in kN, before the factor for shocks.
        rating_kn: Its rating C in kN, as given.
        rating_needed_kn: The rating in kN that the required hours and reliability need.
        life: Its rating life in hours, which 90 % of such bearings outlast.
        reliability: The share that outlast the required hours.
        failure_share: Its share of the system's early failures.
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
class BearingSystem(Judged):
    """The life of a set of bearings. What cannot be told from the input is None.

    Attributes:
        verdict: The result in words.
        reliability: The reliability that the system needs, as given.
        reliability_each: The reliability that each bearing needs for that.
        method: The distribution of a bearing's life: `textbook` or `iso-281`.
        life_factor: By it, a bearing's life at `reliability_each` over its rating life: a1.
        hours: The required life in hours, as given.
        bearings: Each bearing's load, rating and life.
        system_life: The system's rating life in hours, of the same kind as the bearings' lives.
        life_at_reliability: The hours that the system lasts with the required reliability.
        reliability_at_hours: The share of systems that last the required hours.
        passes: Whether it lasts the required hours with the required reliability.
        weakest: The number, from 1, of the bearing with the shortest life.
        survival: For a chart, rows of hours, the system's reliability and the weakest bearing's.
            Where no life is known, it is for bearings of just the ratings that are needed.
        history: The equivalent load that the shares refer to.
        simulated: Whether that history is simulated.
    """

    verdict: str
    reliability: float
    reliability_each: float
    method: BearingMethod = "textbook"
    life_factor: float | None = None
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


def rate_bearings(
    bearings: Sequence[Bearing],
    reliability: float = 0.9,
    hours: float | None = None,
    history: EquivalentLoad | None = None,
    *,
    method: BearingMethod = "textbook",
) -> BearingSystem:
    """Rate a set of bearings as a system that fails with its first member.

    A bearing's rating life is L10 = (C / (Kd·F))ᵖ million revolutions, with p = 3 for balls and
    10/3 for rollers. The system's is (Σ L10^−1.5)^(−1/1.5). For a reliability R, each of n bearings
    needs R^(1/n).

    Args:
        bearings: From 1 to 100 bearings.
        reliability: R, the share of the systems that must last.
        hours: The life that the system must reach, in hours. It gives the ratings that are needed.
        history: The result of `equivalent_load`, if any bearing is given by a `share` of it.
        method: How reliability falls with the life L, in rating lives. By `textbook` it is
            exp(−((L − 0.05)/4.41)^1.5). `iso-281` has 4.259 for 4.41, and so lives 3 % shorter.

    Returns:
        Each bearing's life and the rating that it needs, and the system's life.

    Example:
        >>> pair = [Bearing(life_hours=14_500), Bearing(life_hours=17_350)]
        >>> round(rate_bearings(pair).system_life, -1)
        9930.0
    """
    require_count("The number of bearings", len(bearings), MOST_BEARINGS)
    require_reliability(reliability)
    require_one_of("The method", method, LIFE_BY, field="method")
    if hours is not None:
        require_between("The required life in hours", hours, 1e-3, 1e9, field="hours")
    if (history is None) == any(one.share for one in bearings):
        raise InputError(
            "A history and ", _SHARES, " go together: each bearing's part of its load."
        )
    model = LIFE_BY[method]
    life_factor = model.life_at(-math.log(reliability) / len(bearings))
    needed = hours and hours / life_factor
    found = [_rate_bearing(number, one, needed, history) for number, one in enumerate(bearings, 1)]
    lives = [one.life for one in found if one.life]
    if 0 < len(lives) < len(found):
        raise InputError(
            "The system's life needs a life, or a load and a rating, for each bearing."
        )
    each = reliability ** (1 / len(found))
    verdict = (
        f"For a system reliability of {100 * reliability:g} %, each bearing needs "
        f"{100 * each:.{2 if each < 0.9995 else 6}f} %, which it has at {sig_figs(life_factor)} of "
        f"its rating life by {_IN_WORDS[method]}."
    )
    if ratings := [one.rating_needed_kn for one in found if one.rating_needed_kn]:
        verdict += (
            f" The {'highest ' * (len(ratings) > 1)}rating needed is {sig_figs(max(ratings), 5)} "
            "kN."
        )
    system = BearingSystem(
        verdict=verdict,
        reliability=reliability,
        reliability_each=each,
        method=method,
        life_factor=life_factor,
        hours=hours,
        bearings=found,
        survival=_survival_curve(lives or ([needed] * len(found) if needed else []), model),
        history=history,
        simulated=bool(history and history.simulated),
        findings=_findings(bearings, found, history),
    )
    return _with_system_life(system, lives) if lives else system


def _rate_bearing(
    number: int, bearing: Bearing, needed_hours: float | None, history: EquivalentLoad | None
) -> BearingLife:
    """Return one bearing's life, and the rating that gives it a rating life of `needed_hours`."""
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


def _with_system_life(system: BearingSystem, lives: list[float]) -> BearingSystem:
    """Return the system with all that follows from its bearings' rating lives."""
    weights, hours = [life**-LIFE.shape for life in lives], system.hours
    life, weakest = sum(weights) ** (-1 / LIFE.shape), lives.index(min(lives)) + 1
    model = LIFE_BY[system.method]
    lasts = _hours_to_hazard(-math.log(system.reliability), lives, model)
    verdict = f"System life: {rounded(life, 4)} hours. Bearing {weakest} is the weakest."
    if hours:
        verdict += (
            f" At a reliability of {100 * system.reliability:g} % the system lasts "
            f"{rounded(lasts, 4)} hours by {_IN_WORDS[system.method]}, which "
            f"{'meets' if lasts >= hours else 'falls short of'} the "
            f"{rounded(hours, 4)} that are required."
        )
    return replace(
        system,
        verdict=verdict,
        bearings=[
            replace(
                one,
                reliability=hours and math.exp(-_hazard(hours, [own], model)),
                failure_share=weight / sum(weights),
            )
            for one, own, weight in zip(system.bearings, lives, weights, strict=True)
        ],
        system_life=life,
        life_at_reliability=lasts,
        reliability_at_hours=hours and math.exp(-_hazard(hours, lives, model)),
        passes=lasts >= hours if hours else None,
        weakest=weakest,
    )


def _hazard(hours: float, lives: list[float], model: Weibull) -> float:
    """Return the system's cumulative hazard, −ln R, after so many hours."""
    return sum(model.hazard(hours / life) for life in lives)


def _hours_to_hazard(hazard: float, lives: list[float], model: Weibull) -> float:
    from scipy.optimize import brentq

    unit, most = min(lives), 2 * model.life_at(hazard)
    return unit * float(brentq(lambda times: _hazard(times * unit, lives, model) - hazard, 0, most))


def _survival_curve(lives: list[float], model: Weibull) -> list[tuple[float, float, float]]:
    def reliability(hours: float, of: list[float]) -> float:
        return math.exp(-_hazard(hours, of, model))

    spans = np.linspace(0, _hours_to_hazard(3, lives, model), 61).tolist() if lives else []
    return [(hours, reliability(hours, lives), reliability(hours, [min(lives)])) for hours in spans]


def _findings(
    bearings: Sequence[Bearing], found: list[BearingLife], history: EquivalentLoad | None
) -> list[Finding]:
    findings = list(history.findings) if history else []
    if history and any(one.factor != 1 for one in bearings):
        message = "The history holds the road's shocks, so a factor counts them twice."
        findings.append(note("harsh-method", message, field="factor"))
    for given, one in zip(bearings, found, strict=True):
        rating_kn = one.rating_kn or one.rating_needed_kn
        if rating_kn and given.factor * (one.load_kn or 0) > rating_kn / 2:
            message = (
                f"Bearing {one.number} carries over half of its rating. The life formula does not "
                "hold there."
            )
            remedy = "Ask its maker, and check its static rating."
            findings.append(doubtful("model-limits", message, remedy, field="ratings"))
    return findings
