"""A life with all that qualifies it: the other rules, its scatter and its bounds."""

import math
from dataclasses import dataclass, field, fields, replace
from statistics import NormalDist
from typing import Any, TypeVar

from axlegauge.fatigue.damage.collective import Collective
from axlegauge.fatigue.damage.life import (
    Life,
    LifeStatus,
    life_from,
    life_in_words,
    over_block,
)
from axlegauge.fatigue.damage.loading import Loading
from axlegauge.fatigue.damage.rules import RULES
from axlegauge.fatigue.damage.settings import Rule, Settings
from axlegauge.fatigue.damage.summing import law_of

SURVIVALS_PERCENT = (10, 50, 90)


@dataclass(frozen=True, kw_only=True)
class Rating:
    """A value that does not exist is None. Lives are medians unless the settings say otherwise.

    `by_survival` goes by percent, where the scatter is known. `life_interval` is the shortest and
    the longest life within the uncertainty of the stress. `by_max_amplitude` is the life with each
    class of a table at its largest amplitude. `without_spikes` exists where some were found.
    """

    verdict: str
    life_status: LifeStatus
    life_in_words: str = ""
    life_blocks: float | None = None
    life_hours: float | None = None
    life_km: float | None = None
    damage: float | None = None
    critical_sum: float | None = None
    endurance_margin: float | None = None
    by_rule: dict[Rule, Life] = field(default_factory=dict)
    by_survival: dict[int, Life] = field(default_factory=dict)
    life_interval: tuple[Life, Life] | None = None
    by_max_amplitude: Life | None = None
    without_spikes: Life | None = None
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        words = "no verdict" if self.life_status == "no-verdict" else self.life.in_words
        object.__setattr__(self, "life_in_words", words)

    @property
    def life(self) -> Life:
        return Life(
            damage=self.damage,
            critical_sum=self.critical_sum,
            life_blocks=self.life_blocks,
            life_hours=self.life_hours,
            life_km=self.life_km,
            at_most=self.life_status == "upper-bound",
        )

    @property
    def severity(self) -> tuple[float, float]:
        """For finding the critical point: the shortest life, or else the smallest margin."""
        return 1 / (self.life_blocks or math.inf), 1 / (self.endurance_margin or math.inf)


AnyRating = TypeVar("AnyRating", bound=Rating)


def values_of(rating: Rating) -> dict[str, Any]:
    """To build a fuller result from."""
    return {one.name: getattr(rating, one.name) for one in fields(Rating)}


def no_verdict(cause: str) -> Rating:
    verdict = f"No verdict: {cause}"
    return Rating(verdict=verdict, life_status="no-verdict", warnings=[verdict])


def survival_factor(survival: float, scatter: float | None) -> float:
    """The life that this share of the parts outlasts, over the median."""
    return float(10 ** (-NormalDist().inv_cdf(survival) * (scatter or 0)))


def rate(loading: Loading, settings: Settings, *, clipped: bool) -> Rating:
    """In blocks alone: `spanning` gives it its hours, its kilometres and its verdict."""
    curve = settings.curve

    def life(spectrum: Collective, rule: Rule | None = None, survival: float = 0) -> Life:
        law = law_of(spectrum, settings, rule)
        factor = survival_factor(survival or settings.survival, curve.scatter)
        at_most = clipped or loading.lacks_classes_for(rule or settings.rule)
        return life_from(law.total(spectrum), law.critical_sum, factor, at_most=at_most)

    spectrum, at_max = loading.spectrum, loading.at_max_amplitude
    chosen = life(spectrum)
    if curve.tensile_strength_mpa and loading.highest_mean_mpa >= curve.tensile_strength_mpa:
        return no_verdict(
            f"a cycle's mean of {loading.highest_mean_mpa:.0f} MPa reaches the tensile strength of "
            f"{curve.tensile_strength_mpa:g} MPa. The part would break at once, not by fatigue."
        )
    if clipped and not chosen.damage:
        return no_verdict("what was measured does no damage, but the peaks were clipped.")
    rules = [
        name
        for name, rule in RULES.items()
        if not rule.needs or getattr(settings, rule.needs) is not None
    ]
    survivals = SURVIVALS_PERCENT if curve.scatter is not None and chosen.damage else ()
    within = [chosen, *map(life, loading.bounds or ())]
    within.sort(key=lambda one: one.life_blocks or math.inf)
    status: LifeStatus = "estimate" if chosen.damage else "no-damage"
    return Rating(
        verdict="",
        life_status="upper-bound" if chosen.at_most else status,
        life_blocks=chosen.life_blocks,
        damage=chosen.damage,
        critical_sum=chosen.critical_sum,
        endurance_margin=1 / spectrum.largest if spectrum.largest > 1e-200 else None,
        by_rule={rule: life(spectrum, rule) for rule in rules},
        by_survival={percent: life(spectrum, survival=percent / 100) for percent in survivals},
        life_interval=(within[0], within[-1]) if loading.bounds else None,
        by_max_amplitude=life(at_max) if at_max else None,
        without_spikes=life(loading.without_spikes) if loading.without_spikes else None,
    )


def spanning(
    rating: AnyRating, duration_s: float | None, distance_km: float | None, survival: float
) -> AnyRating:
    """Given the time and the distance of one block, which may be changed later."""
    if rating.life_status == "no-verdict":
        return rating

    def spanned(life: Life) -> Life:
        return over_block(life, duration_s, distance_km)

    life, interval = spanned(rating.life), rating.life_interval
    return replace(
        rating,
        verdict=_verdict(life, rating.endurance_margin, survival),
        life_hours=life.life_hours,
        life_km=life.life_km,
        by_rule={rule: spanned(one) for rule, one in rating.by_rule.items()},
        by_survival={percent: spanned(one) for percent, one in rating.by_survival.items()},
        life_interval=interval and (spanned(interval[0]), spanned(interval[1])),
        by_max_amplitude=rating.by_max_amplitude and spanned(rating.by_max_amplitude),
        without_spikes=rating.without_spikes and spanned(rating.without_spikes),
    )


def kind_of_life(survival: float) -> str:
    return "median life" if survival == 0.5 else f"life at {100 * survival:g} % survival"


def _verdict(life: Life, margin: float | None, survival: float) -> str:
    if life.at_most:
        return f"Upper bound on the {kind_of_life(survival)}: {life_in_words(life)}."
    if life.damage:
        return f"{kind_of_life(survival).capitalize()}: {life_in_words(life)}."
    if margin is None:
        return "No damage was counted, because there is no cycle that could do any."
    return f"No damage: the largest cycle reaches {100 / margin:.3g} % of the endurance limit."
