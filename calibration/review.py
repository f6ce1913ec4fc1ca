"""What a draft comes to: each gauge's coefficient, the critical gauge, and a verdict."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from axlegauge.calibration.draft import Draft
from axlegauge.calibration.fit import LEAST_SPAN_MPA, Fit
from axlegauge.calibration.housing import GaugeSetup, Setup
from axlegauge.calibration.load_steps import LoadLimit, load_limit
from axlegauge.calibration.review_checks import MODEL_PERCENT, check_draft, check_gauge
from axlegauge.calibration.rosettes import plane_stress
from axlegauge.calibration.shunts import ShuntCheck
from axlegauge.calibration.steps import LoadSteps, Step
from axlegauge.signals.findings import Finding, Trust, ranked, texts_of, trust_of

# A smaller change since the last calibration is never held against a gauge.
_LEAST_CHANGE_PERCENT = 2.0


@dataclass(frozen=True, kw_only=True)
class GaugeReview:
    """One gauge's coefficient, where it comes from, and how it compares with the last one.

    `coefficient_mpa_per_kn` is the one that records use: at the gauge, for the whole axle.
    `warnings` words the review's findings on this gauge, other than those of its fit.
    """

    name: str
    source: Literal["load-steps", "typed"] | None
    coefficient_mpa_per_kn: float | None
    fit: Fit | None
    previous_mpa_per_kn: float | None
    change_percent: float | None
    warnings: list[str]


@dataclass(frozen=True, kw_only=True)
class RosetteReview:
    """The principal stresses for each kN on the axle, and the first one's direction."""

    name: str
    first_mpa_per_kn: float
    second_mpa_per_kn: float
    angle_deg: float


@dataclass(frozen=True, kw_only=True)
class HotSpotReview:
    """The stress at the weld's toe for each kN on the axle."""

    name: str
    coefficient_mpa_per_kn: float


@dataclass(frozen=True, kw_only=True)
class PreviousReview:
    """What a review needs of the same housing's last calibration."""

    id: str
    created_at: str
    gauges: dict[str, GaugeReview]


@dataclass(frozen=True, kw_only=True)
class Review:
    """What a calibration comes to. Only a `good` or `doubtful` one can be saved.

    `trust` is the worst severity among the `findings`. `grade` is the same, but `incomplete` where
    a step is still to do. `warnings` words the findings that no gauge or fit words for itself.
    `critical_gauge` has the largest coefficient times its hot-spot factor. It may be a rosette or
    a hot spot. `previous` is the id of the calibration that it is compared with.
    """

    grade: Trust | Literal["incomplete"]
    verdict: str
    critical_gauge: str | None
    warnings: list[str]
    gauges: list[GaugeReview]
    rosettes: list[RosetteReview]
    shunts: list[ShuntCheck]
    steps: list[Step]
    limit: LoadLimit | None
    previous: str | None
    previous_at: str | None
    trust: Trust = "bad"
    findings: list[Finding] = field(default_factory=list)
    hot_spots: list[HotSpotReview] = field(default_factory=list)

    @property
    def predates_findings(self) -> bool:
        """Whether it was stored without findings. No other review is `bad` for no reason."""
        return self.trust == "bad" and not self.findings


def review_draft(draft: Draft, previous: PreviousReview | None) -> Review:
    """Fit a zeroed draft's gauges, and check it. `previous` is of the same housing."""
    setup, steps = draft.stated(), LoadSteps(draft)
    last = previous.gauges if previous else {}
    gauges = [_review_gauge(g, steps.fits.get(g.name), last.get(g.name)) for g in setup.gauges]
    coefficients = {gauge.name: gauge.coefficient_mpa_per_kn for gauge in gauges}
    at_hot_spots = _at_hot_spots(setup, coefficients)
    steepest = _at_hot_spots(setup, coefficients | steps.steepest())
    unchecked = Review(
        grade="incomplete",
        verdict="",
        critical_gauge=max(at_hot_spots, key=at_hot_spots.__getitem__, default=None),
        warnings=[],
        gauges=gauges,
        rosettes=_rosettes(setup, coefficients),
        hot_spots=_hot_spots(setup, coefficients),
        shunts=draft.shunt_checks(),
        steps=steps.listed(),
        limit=load_limit(steepest, setup.housing.yield_mpa, steps.borne_kn(), draft.reference),
        previous=previous.id if previous else None,
        previous_at=previous.created_at if previous else None,
    )
    last_widths = {name: half_width_percent(gauge.fit) for name, gauge in last.items()}
    return _checked(unchecked, draft, steps, last_widths)


def check_stored(review: Review, draft: Draft) -> Review:
    """Return a review that predates findings with them, and with its numbers as they were.

    Its words stay too, unless today's checks give it another grade.
    """
    steps = LoadSteps(draft, {gauge.name: gauge.fit for gauge in review.gauges if gauge.fit})
    # The last calibration's interval was not stored. A gauge with no warning was inside it.
    last_widths = {gauge.name: 0 if gauge.warnings else math.inf for gauge in review.gauges}
    checked = _checked(review, draft, steps, last_widths)
    if checked.grade != review.grade:
        return checked
    return replace(review, trust=checked.trust, findings=checked.findings)


def half_width_percent(fit: Fit | None) -> float:
    """Return half of a coefficient's interval as a share of it, or with no fit that of a model."""
    if not fit or not fit.coefficient_mpa_per_kn:
        return MODEL_PERCENT
    low, high = fit.coefficient_interval
    return 50 * (high - low) / abs(fit.coefficient_mpa_per_kn)


def _review_gauge(gauge: GaugeSetup, fit: Fit | None, last: GaugeReview | None) -> GaugeReview:
    """Choose between the gauge's fitted and typed coefficients."""
    typed = gauge.coefficient_mpa_per_kn
    measured = (fit.coefficient_mpa_per_kn or None) if fit and fit.trust != "bad" else None
    if typed and fit and fit.trust == "bad":
        # The steps refute a typed coefficient, unless it too says that the gauge feels nothing.
        range_kn = np.ptp([point.load_kn for point in fit.points if not point.left_out])
        typed = typed if abs(typed) * range_kn < 2 * LEAST_SPAN_MPA else None
    coefficient = measured or typed
    previous = last.coefficient_mpa_per_kn if last else None
    return GaugeReview(
        name=gauge.name,
        source="load-steps" if measured else "typed" if typed else None,
        coefficient_mpa_per_kn=coefficient,
        fit=fit,
        previous_mpa_per_kn=previous,
        change_percent=100 * (coefficient / previous - 1) if coefficient and previous else None,
        warnings=[],
    )


def _checked(
    review: Review, draft: Draft, steps: LoadSteps, last_widths: Mapping[str, float]
) -> Review:
    """Return the review with its findings, and the grade and words that follow from them.

    `last_widths` holds `half_width_percent` of each gauge at the last calibration.
    """
    coefficients = {gauge.name: gauge.coefficient_mpa_per_kn for gauge in review.gauges}
    previous = {gauge.name: gauge.previous_mpa_per_kn for gauge in review.gauges}
    general = check_draft(draft, steps, coefficients, _at_hot_spots(draft.stated(), coefficients))
    # However straight a gauge's line is, its slope is no better than the values behind it.
    of_scale = [
        replace(one, severity="doubtful")
        for one in general
        if one.code in ("load-mismatch", "implausible-value")
    ]
    gauges, of_gauges = [], []
    for gauge, stated in zip(review.gauges, draft.stated().gauges, strict=True):
        widths = math.hypot(half_width_percent(gauge.fit), last_widths.get(gauge.name, 0))
        allowed_percent = max(widths, _LEAST_CHANGE_PERCENT)
        of_fit, own = check_gauge(stated, draft, steps, coefficients, previous, allowed_percent)
        fit = gauge.fit and gauge.fit.with_findings([*of_scale, *gauge.fit.findings])
        gauges.append(replace(gauge, fit=fit, warnings=texts_of(own)))
        of_gauges += [*of_fit, *own]
    # A gauge's own fault says more than a step that was left out of the procedure.
    first = [one for one in general if one.code not in ("no-load-steps", "no-shunt")]
    findings = ranked([*first, *of_gauges, *general])
    trust = trust_of(findings)
    return replace(
        review,
        grade="incomplete" if findings and findings[0].code == "incomplete" else trust,
        verdict=_verdict(findings, review.critical_gauge),
        warnings=texts_of(one for one in general if one.code != "incomplete"),
        gauges=gauges,
        trust=trust,
        findings=findings,
    )


def _verdict(findings: list[Finding], critical: str | None) -> str:
    """Put the worst of the ranked findings into words."""
    ending = f" The critical gauge is {critical}." if critical else ""
    if trust_of(findings) == "good":
        return f"Good: every gauge follows the load on a straight line.{ending}"
    worst = findings[0]
    if worst.severity == "bad":
        return worst.text
    return f"Doubtful{f' for {worst.channel}' if worst.channel else ''}. {worst.text}{ending}"


def _rosettes(setup: Setup, coefficients: dict[str, float | None]) -> list[RosetteReview]:
    """Return the principal stresses per kN of each rosette whose grids all have a coefficient."""
    found = []
    for rosette in setup.rosettes:
        grids = np.array([coefficients[name] for name in rosette.channels], dtype=np.float64)
        if not np.isnan(grids).any():
            principal = plane_stress(rosette.kind, grids, setup.housing.poisson).principal()
            found.append(
                RosetteReview(
                    name=rosette.name,
                    first_mpa_per_kn=float(principal.first_mpa),
                    second_mpa_per_kn=float(principal.second_mpa),
                    angle_deg=float(principal.angle_deg),
                )
            )
    return found


def _hot_spots(setup: Setup, coefficients: dict[str, float | None]) -> list[HotSpotReview]:
    """Return the stress per kN of each hot spot whose gauges all have a coefficient."""
    found = []
    for point in (one.point(setup.housing.poisson) for one in setup.hot_spots):
        own = np.array([coefficients[name] for name in point.channels], dtype=np.float64)
        if not np.isnan(at_toe := float(point.stress(own))):
            found.append(HotSpotReview(name=point.name, coefficient_mpa_per_kn=at_toe))
    return found


def _at_hot_spots(setup: Setup, coefficients: dict[str, float | None]) -> dict[str, float]:
    """Return the size of each coefficient at its hot spot. A rosette's is Tresca's equivalent."""
    factors = {gauge.name: gauge.hot_spot_factor for gauge in setup.gauges}
    grids = {name for rosette in setup.rosettes for name in rosette.channels}
    sizes = {
        name: abs(value) * factors[name]
        for name, value in coefficients.items()
        if value and name not in grids
    }
    factors |= {layout.name: factors[layout.channels[0]] for layout in setup.layouts}
    for one in _rosettes(setup, coefficients):
        spread = np.ptp([one.first_mpa_per_kn, one.second_mpa_per_kn, 0])
        sizes[one.name] = float(spread) * factors[one.name]
    for spot in _hot_spots(setup, coefficients):
        sizes[spot.name] = abs(spot.coefficient_mpa_per_kn) * factors[spot.name]
    return sizes
