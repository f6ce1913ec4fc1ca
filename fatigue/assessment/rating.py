"""A life with all that qualifies it: the other rules, its scatter and its bounds."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from typing import Any, TypeVar

from axlegauge.fatigue.curves.weld_classes import COMMON_WELD
from axlegauge.fatigue.damage.collective import Collective
from axlegauge.fatigue.damage.life import Life, LifeStatus, life_from, life_in_words, over_block
from axlegauge.fatigue.damage.life import kind_of_life as kind_of_life
from axlegauge.fatigue.damage.loading import SURVIVALS_PERCENT as SURVIVALS_PERCENT
from axlegauge.fatigue.damage.loading import Loading
from axlegauge.fatigue.damage.rules import RULES, Rule
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.fatigue.damage.summing import law_of, scaled
from axlegauge.signals.figures import sig_figs
from axlegauge.signals.findings import Finding, Judged, bad, doubtful, note

_STRESS_FACTORS = tuple(2 ** (step / 4) for step in range(-16, 13))
_HALVINGS = 7


@dataclass(frozen=True, kw_only=True)
class Rating(Judged):
    """The life of one point of the part. A value that does not exist is None.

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
        material: The name of the curve that it was rated on.
        survival: The share of the parts that outlast the life. 0.5 makes it a median.
        on_common_weld: On the built-in curve, the life that an ordinary weld would have instead.
        life_blocks_by_stress: With a target, pairs of a factor on the stress and the life then,
            from 1/16 up to 8. The margin in stress is read from them.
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
    material: str | None = None
    survival: float = 0.5
    on_common_weld: Life | None = None
    life_blocks_by_stress: list[tuple[float, float | None]] = field(default_factory=list)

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
    """Return the life above the knee that this share of the parts outlasts, over the median."""
    from statistics import NormalDist

    return float(10 ** (-NormalDist().inv_cdf(survival) * (scatter or 0)))


def rate(
    loading: Loading, settings: Settings, cut_short_by: Finding | None, block_km: float | None
) -> Rating:
    """Rate a spectrum in blocks. `over_span` then gives it its hours, kilometres and verdict.

    `cut_short_by` is the finding, such as clipping, by which the true stresses were larger.
    `block_km` is the distance of one block, if that is known yet.
    """
    curve = settings.curve

    def life(spectrum: Collective, rule: Rule | None = None) -> Life:
        law = law_of(spectrum, settings, rule)
        at_most = bool(cut_short_by) or loading.lacks_classes_for(rule or settings.rule)
        return life_from(law.total(spectrum), law.critical_sum, at_most=at_most)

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
        by_survival={p: life(one) for p, one in loading.by_survival.items() if chosen.damage},
        life_interval=(within[0], within[-1]) if loading.bounds else None,
        by_max_amplitude=life(at_max) if at_max else None,
        without_spikes=life(loading.without_spikes) if loading.without_spikes else None,
        material=curve.name,
        survival=float(settings.survival),
        on_common_weld=(
            life_from(loading.on_common_weld, 1.0, at_most=chosen.at_most)
            if loading.on_common_weld and settings.is_on_default_curve
            else None
        ),
        life_blocks_by_stress=_lives_by_stress(
            lambda factor: life(scaled(spectrum, factor, settings)).life_blocks,
            settings.target_km,
            block_km,
        ),
    )
    return rating.with_findings(_findings_of(rating, settings))


def _lives_by_stress(
    life_at: Callable[[float], float | None], target_km: float | None, block_km: float | None
) -> list[tuple[float, float | None]]:
    """Return the life at several factors on the stress, most closely where it meets the target."""
    lives = {factor: life_at(factor) for factor in _STRESS_FACTORS} if target_km else {}
    for _ in range(_HALVINGS if target_km and block_km else 0):
        wanted = (target_km or 0) / (block_km or 1)
        too_high = [factor for factor, blocks in lives.items() if (blocks or math.inf) < wanted]
        if too_high and (lower := [factor for factor in lives if factor < min(too_high)]):
            middle = math.sqrt(max(lower) * min(too_high))
            lives[middle] = life_at(middle)
    return sorted(lives.items())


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
            f"The corrected sum is only {sig_figs(rating.critical_sum, 2)}. Every cycle counts "
            "towards it, so noise pulls it down."
        )
        findings.append(note("harsh-method", message, field="corrected_sum"))
    return findings


def over_span(rating: AnyRating, duration_s: float | None, distance_km: float | None) -> AnyRating:
    """Return the rating with its hours, kilometres and verdict, given those of one block."""
    if rating.life_status == "no-verdict":
        return rating

    def spanned(life: Life) -> Life:
        return over_block(life, duration_s, distance_km)

    life, interval = spanned(rating.life), rating.life_interval
    on_weld = rating.on_common_weld and spanned(rating.on_common_weld)
    findings = [one for one in rating.findings if one.code != "plain-steel-curve"]
    return replace(
        rating,
        findings=[*findings, *([_weld_note(on_weld, rating.subject)] if on_weld else [])],
        on_common_weld=on_weld,
        verdict=_verdict(life, rating.endurance_margin, rating.survival),
        life_hours=life.life_hours,
        life_km=life.life_km,
        by_rule={rule: spanned(one) for rule, one in rating.by_rule.items()},
        by_survival={percent: spanned(one) for percent, one in rating.by_survival.items()},
        life_interval=interval and (spanned(interval[0]), spanned(interval[1])),
        by_max_amplitude=rating.by_max_amplitude and spanned(rating.by_max_amplitude),
        without_spikes=rating.without_spikes and spanned(rating.without_spikes),
    )


def _weld_note(on_weld: Life, channel: str | None) -> Finding:
    message = (
        "This curve is for plain steel, and housings crack at welds. For an ordinary weld of "
        f"FAT 80 ({COMMON_WELD}), the life at 97.7 % survival is {on_weld.in_words}."
    )
    remedy = "If the gauge sits at a weld, choose its class."
    return note("plain-steel-curve", message, remedy, field="material", channel=channel)


def _verdict(life: Life, margin: float | None, survival: float) -> str:
    if life.at_most:
        return f"Upper bound on the {kind_of_life(survival)}: {life_in_words(life)}."
    if life.damage:
        return f"{kind_of_life(survival).capitalize()}: {life_in_words(life)}."
    if margin is None:
        return "No damage was counted, because there is no cycle that could do any."
    return (
        f"No damage: the largest cycle reaches {sig_figs(100 / margin)} % of the endurance limit."
    )
