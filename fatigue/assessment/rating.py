"""A life with all that qualifies it: the other rules, its scatter and its bounds."""

import math
from dataclasses import dataclass, field, fields, replace
from statistics import NormalDist
from typing import Any, TypeVar

from axlegauge.fatigue.damage.collective import Collective
from axlegauge.fatigue.damage.life import Life, LifeStatus, life_from, life_in_words, over_block
from axlegauge.fatigue.damage.loading import Loading
from axlegauge.fatigue.damage.rules import RULES, Rule
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.fatigue.damage.summing import law_of
from axlegauge.signals.findings import Finding, Judged, bad, doubtful, note

SURVIVALS_PERCENT = (10, 50, 90)


@dataclass(frozen=True, kw_only=True)
class Rating(Judged):
    """The life of one point of the part. A value that does not exist is None.

    Lives are medians unless the settings ask for another survival.

    Attributes:
        verdict: The result in a sentence.
        life_status: `estimate`; `upper-bound` if the true life is shorter; `no-damage`; or
            `no-verdict` if the input cannot give a life.
        life_in_words: The life in the most telling unit that it has.
        life_blocks: How many times the input can be repeated.
        life_hours: The life in hours, if the input has a time.
        life_km: The life in km, if it has a distance.
        damage: Σ n/N for one pass of the input.
        critical_sum: The damage at which the part fails.
        endurance_margin: The endurance limit over the largest equivalent amplitude.
        by_rule: The life by each damage rule.
        by_survival: The life at 10, 50 and 90 % survival, where the scatter is known.
        life_interval: The shortest and the longest life within the uncertainty of the stress.
        by_max_amplitude: The life with each class of a table at its largest amplitude.
        without_spikes: The life without the spikes, where some were found.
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

    def __post_init__(self) -> None:
        super().__post_init__()
        words = "no verdict" if self.life_status == "no-verdict" else self.life.in_words
        object.__setattr__(self, "life_in_words", words)

    @property
    def life(self) -> Life:
        """The life by the chosen rule."""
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
        """A key for finding the critical point: the shortest life, or else the smallest margin."""
        return 1 / (self.life_blocks or math.inf), 1 / (self.endurance_margin or math.inf)


AnyRating = TypeVar("AnyRating", bound=Rating)


def values_of(rating: Rating) -> dict[str, Any]:
    """Return its fields, to build a fuller result from."""
    return {one.name: getattr(rating, one.name) for one in fields(Rating)}


def no_verdict(cause: Finding) -> Rating:
    """Return the rating of a point that this finding leaves with no life."""
    where = f"on the road “{cause.road}”, " if cause.road else ""
    verdict = f"No verdict: {where}{cause.message[:1].lower()}{cause.message[1:]}"
    return Rating(verdict=verdict, life_status="no-verdict", findings=[cause])


def survival_factor(survival: float, scatter: float | None) -> float:
    """Return the life that this share of the parts outlasts, over the median."""
    return float(10 ** (-NormalDist().inv_cdf(survival) * (scatter or 0)))


def rate(loading: Loading, settings: Settings, cut_short_by: Finding | None = None) -> Rating:
    """Rate a spectrum in blocks. `over_span` then gives it its hours, kilometres and verdict.

    `cut_short_by` is the finding, such as clipping, by which the true stresses were larger.
    """
    curve = settings.curve

    def life(spectrum: Collective, rule: Rule | None = None, survival: float = 0) -> Life:
        law = law_of(spectrum, settings, rule)
        factor = survival_factor(survival or settings.survival, curve.scatter)
        at_most = bool(cut_short_by) or loading.lacks_classes_for(rule or settings.rule)
        return life_from(law.total(spectrum), law.critical_sum, factor, at_most=at_most)

    spectrum, at_max = loading.spectrum, loading.at_max_amplitude
    chosen = life(spectrum)
    if curve.tensile_strength_mpa and loading.highest_mean_mpa >= curve.tensile_strength_mpa:
        message = (
            f"A cycle's mean of {loading.highest_mean_mpa:.0f} MPa reaches the tensile strength of "
            f"{curve.tensile_strength_mpa:g} MPa. The part would break at once, not by fatigue."
        )
        return no_verdict(bad("overstress", message, "Check the unit and the strength."))
    if cut_short_by and not chosen.damage:
        lost = "the peaks were clipped" if cut_short_by.code == "clipping" else "it is not whole"
        unrated = no_verdict(
            replace(cut_short_by, message=f"What was measured does no damage, but {lost}.")
        )
        return unrated.with_findings([cut_short_by])
    rules = [
        name
        for name, rule in RULES.items()
        if not rule.needs or getattr(settings, rule.needs) is not None
    ]
    survivals = SURVIVALS_PERCENT if curve.scatter is not None and chosen.damage else ()
    within = [chosen, *map(life, loading.bounds or ())]
    within.sort(key=lambda one: one.life_blocks or math.inf)
    status: LifeStatus = "estimate" if chosen.damage else "no-damage"
    rating = Rating(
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
    return rating.with_findings(_findings_of(rating, settings))


def _findings_of(rating: Rating, settings: Settings) -> list[Finding]:
    """Return what the rating's own bounds and critical sum say against it."""
    findings, interval, at_max = [], rating.life_interval, rating.by_max_amplitude
    remedy = "Rate it by a rule that counts the cycles below the limit."
    if not rating.damage and interval and interval[0].damage:
        message = "Within the uncertainty of the stress, some cycles do damage after all."
        findings.append(doubtful("near-the-limit", message, remedy, field="rule"))
    if not rating.damage and at_max and at_max.damage:
        message = "The classes' averages do no damage, but their largest cycles do."
        findings.append(doubtful("near-the-limit", message, remedy, field="rule"))
    if settings.corrected_sum and rating.damage and (rating.critical_sum or 1) < settings.least_sum:
        message = (
            f"The corrected sum is only {rating.critical_sum:.2g}. Every cycle counts towards it, "
            "so noise pulls it down."
        )
        findings.append(note("harsh-method", message, field="corrected_sum"))
    return findings


def over_span(
    rating: AnyRating, duration_s: float | None, distance_km: float | None, survival: float
) -> AnyRating:
    """Return the rating with its hours, kilometres and verdict, given those of one block."""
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
    """Return what a life at that survival is called."""
    return "median life" if survival == 0.5 else f"life at {100 * survival:g} % survival"


def _verdict(life: Life, margin: float | None, survival: float) -> str:
    if life.at_most:
        return f"Upper bound on the {kind_of_life(survival)}: {life_in_words(life)}."
    if life.damage:
        return f"{kind_of_life(survival).capitalize()}: {life_in_words(life)}."
    if margin is None:
        return "No damage was counted, because there is no cycle that could do any."
    return f"No damage: the largest cycle reaches {100 / margin:.3g} % of the endurance limit."
