"""The checks on a calibration as a whole, and on each gauge against what was expected of it.

The shape of one gauge's steps is checked in fit.py.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from axlegauge.calibration.causes import bridges_that_fit, is_near, load_slip
from axlegauge.calibration.draft import Draft
from axlegauge.calibration.fit import ENOUGH_POINTS, LEAST_SPAN_MPA, suspect_finding
from axlegauge.calibration.housing import GaugeSetup
from axlegauge.calibration.sensors import (
    USUAL_COEFFICIENT,
    USUAL_MODULUS,
    USUAL_STATIC_LOAD,
    USUAL_YIELD,
)
from axlegauge.calibration.steps import UNMEASURED_GAIN_PERCENT, CellComparison, LoadSteps
from axlegauge.signals.figures import sig_figs
from axlegauge.signals.findings import Finding, Severity, on_channel
from axlegauge.signals.unit_slips import UsualRange

# A model and a gauge seldom agree better than this.
MODEL_PERCENT = 15.0
_LEAST_SHARE_OF_RATED = 0.5
# How far the points may disagree with the zero, as shares of their range or the rated load.
_DOUBTFUL_MISMATCH, _BAD_MISMATCH = 0.05, 0.2
_USUAL_RATED_LOAD = replace(USUAL_STATIC_LOAD, name="The rated load")

# Each gauge's coefficient in MPa/kN, if it has one.
Coefficients = Mapping[str, float | None]


def check_draft(
    draft: Draft, steps: LoadSteps, coefficients: Coefficients, at_hot_spots: Mapping[str, float]
) -> list[Finding]:
    """Return the findings that concern more than one gauge's line, with likely causes first."""
    found = [*_loads(draft, steps), *_stated_values(draft)]
    if not steps.suspects:  # a wrong point spoils the coefficients, and is the thing to mend
        found += _critical_coefficient(draft, at_hot_spots)
    return [*found, *_unfinished(draft, steps, coefficients), *_omissions(draft, steps)]


def check_gauge(
    gauge: GaugeSetup,
    draft: Draft,
    steps: LoadSteps,
    coefficients: Coefficients,
    previous: Coefficients,
    allowed_change_percent: float,
) -> tuple[list[Finding], list[Finding]]:
    """Return what the calibration takes over from a gauge's fit, and the gauge's other findings.

    The other gauges can serve without this one, so nothing here is worse than doubtful.
    """
    name, fit, coefficient = gauge.name, steps.fits.get(gauge.name), coefficients[gauge.name]
    of_fit = [
        replace(one, severity="doubtful") if one.severity == "bad" else one
        for one in (fit.findings if fit else [])
        if one.code != "suspect-point"  # said once for all gauges
    ]
    found, setup = [], draft.stated()
    measured = fit is not None and fit.trust != "bad"
    if coefficient is None:
        message = "It has no coefficient, so it gives stress but no load."
        remedy = "Take load steps that it follows, or type one in."
        found.append(
            Finding(code="no-coefficient", severity="doubtful", message=message, remedy=remedy)
        )
    elif not steps.suspects:
        typed = {one.name: one.coefficient_mpa_per_kn for one in setup.gauges}
        for expected, whose, allowed_percent in (
            (typed, "the typed coefficient", MODEL_PERCENT),
            (previous, "this housing's last calibration", allowed_change_percent),
        ):
            ratios = {
                other: now / then
                for other, now in coefficients.items()
                if now and (then := expected[other])
            }
            if 100 * abs(ratios.get(name, 1) - 1) > allowed_percent:
                found.append(
                    Finding(
                        code="unexpected-coefficient",
                        severity="doubtful",
                        message=f"It differs by {100 * (ratios[name] - 1):+.1f} % from {whose}, "
                        f"{sig_figs(expected[name], 4)} MPa/kN.",
                        remedy=_likely_cause(gauge, draft, ratios),
                    )
                )
        if not fit and not any(name in rosette.channels for rosette in setup.rosettes):
            found += _usual_coefficient(draft).findings(coefficient, field="coefficient")
    if measured and steps.span_mpa(name) < LEAST_SPAN_MPA:
        message, remedy = "This grid felt next to nothing.", "If it is loose, the rosette is wrong."
        found.append(
            Finding(code="no-response", severity="doubtful", message=message, remedy=remedy)
        )
    return on_channel(of_fit, name), on_channel(found, name)


def _likely_cause(gauge: GaugeSetup, draft: Draft, ratios: Mapping[str, float]) -> str:
    """Say what to check, given each gauge's coefficient over the expected one. A crack is last."""
    ratio, causes = ratios[gauge.name], []
    if ratio < 0:
        return "The sign is the other way round: check the polarity and the load's direction."
    alike = all(is_near(other, ratio) for other in ratios.values())
    if alike and (slip := load_slip(ratio, by_pressure=_is_by_pressure(draft))):
        causes.append(f"whether {slip}")
    if kinds := bridges_that_fit(gauge.on(draft.stated().housing).bridge, ratio):
        bridge = (
            f"the bridge type: a {' or '.join(kinds)} bridge that is described as {gauge.bridge} "
            "gives just that"
        )
        causes.insert(len(causes) if len(ratios) > 1 else 0, bridge)
    if causes:
        return f"Check {'. Then check '.join(causes)}."
    if slip := USUAL_COEFFICIENT.likely_slip(gauge.coefficient_mpa_per_kn or 1):
        return f"The typed coefficient looks like {slip}."
    if alike and len(ratios) > 1:
        return (
            "Every gauge differs alike, so check the loads, the modulus and the supports before "
            "you look for a crack."
        )
    return "Check its channel, its gauge factor, its bond and the supports. Then look for a crack."


def _loads(draft: Draft, steps: LoadSteps) -> Iterator[Finding]:
    """Hold the points' loads against one another, the load cell, the zero and the gauges."""
    dispute = steps.cell_dispute
    no_gauge_follows = bool(steps.fits) and all(fit.trust == "bad" for fit in steps.fits.values())
    if dispute and dispute.strays:
        stray = suspect_finding(steps.suspects, used=ENOUGH_POINTS, fatal=no_gauge_follows)
        yield replace(stray, message=f"{stray.message} {_both_loads(dispute)}")
    elif steps.suspects:
        yield suspect_finding(steps.suspects, used=len(steps.load_kn), fatal=no_gauge_follows)
    elif no_gauge_follows:
        yield Finding(
            code="no-response",
            severity="bad",
            message="No gauge follows the load.",
            remedy="Check the loads as given, and the gauges' bond.",
        )
    against_zero = _against_zero(draft, steps)
    if dispute and not dispute.strays and (dispute.is_of_scale or not against_zero):
        # A wrong scale is the cause of any disagreement with the zero too.
        yield _against_cell(draft, dispute, against_zero.severity if against_zero else "doubtful")
    elif against_zero:
        yield against_zero


def _both_loads(dispute: CellComparison) -> str:
    """Give the typed load and the cell's at the point where they are farthest apart."""
    typed_kn, cell_kn = dispute.typed_kn, dispute.cell_kn
    worst = max(dispute.differing, key=lambda number: abs(typed_kn[number] - cell_kn[number]))
    return (
        f"Point {worst} was typed as {typed_kn[worst]:z.1f} kN on the axle, and {dispute.name} "
        f"read {cell_kn[worst]:z.1f} kN."
    )


def _against_cell(draft: Draft, dispute: CellComparison, severity: Severity) -> Finding:
    """Return the finding for typed loads that the load cell disputes throughout."""
    ratio = dispute.ratio
    remedy = "Check the loads as typed, and the cell's capacity and sensitivity."
    if slip := load_slip(ratio, by_pressure=_is_by_pressure(draft)):
        remedy = f"It looks as if {slip}. Clear the points, and take them again."
        if is_near(ratio, 0.5):
            remedy += " If the cell is under one of two jacks, take the load from it, and say so."
    elif is_near(ratio, -1):
        remedy = "Turn round the sign of the cell's sensitivity."
    elif np.ptp(list(dispute.cell_kn.values())) < 1 < np.ptp(list(dispute.typed_kn.values())):
        remedy = "The cell felt nothing. If it does not carry the load, mark its channel as unused."
    return Finding(
        code="load-mismatch",
        severity=severity,
        message=f"The typed loads disagree with the load cell. {_both_loads(dispute)}",
        remedy=remedy,
    )


def _against_zero(draft: Draft, steps: LoadSteps) -> Finding | None:
    mismatch_kn = abs(steps.zero_mismatch_kn())
    share = mismatch_kn / max(_range_kn(steps), draft.stated().housing.rated_load_kn)
    if share <= _DOUBTFUL_MISMATCH:
        return None
    return Finding(
        code="zero-mismatch",
        severity="bad" if share > _BAD_MISMATCH else "doubtful",
        field="static_load",
        message=f"The points and the zero disagree by {mismatch_kn:.0f} kN on the axle.",
        remedy="Either the zero was taken under another load than was stated, or the loads were "
        "given without the static load, or the first point is wrong.",
    )


def _stated_values(draft: Draft) -> Iterator[Finding]:
    housing = draft.stated().housing
    yield from USUAL_MODULUS.findings(housing.modulus_mpa, field="modulus")
    yield from _USUAL_RATED_LOAD.findings(housing.rated_load_kn, field="rated_load")
    yield from USUAL_YIELD.findings(housing.yield_mpa)
    if draft.static_load_kn:
        yield from USUAL_STATIC_LOAD.findings(draft.static_load_kn, field="static_load")


def _usual_coefficient(draft: Draft) -> UsualRange:
    """Return this housing's range: whatever its size, it bears its rated load without yielding."""
    housing = draft.stated().housing
    if _USUAL_RATED_LOAD.holds(housing.rated_load_kn) and USUAL_YIELD.holds(housing.yield_mpa):
        return replace(USUAL_COEFFICIENT, high=housing.yield_mpa / housing.rated_load_kn)
    return USUAL_COEFFICIENT


def _critical_coefficient(draft: Draft, at_hot_spots: Mapping[str, float]) -> Iterator[Finding]:
    """Check the largest coefficient. Any other gauge may rightly feel little."""
    if not at_hot_spots:
        return
    critical = max(at_hot_spots, key=at_hot_spots.__getitem__)
    if at_hot_spots[critical] * abs(draft.static_load_kn) >= draft.stated().housing.yield_mpa:
        yield Finding(
            code="implausible-value",
            severity="bad",
            field="static_load",
            message=f"The static load alone would yield {critical}.",
            remedy="Check it, and the coefficient.",
        )
    usual = replace(_usual_coefficient(draft), name=f"The coefficient of {critical}")
    remedy = "Check the unit of the loads, the modulus, the bridge type and the hot-spot factor."
    for one in usual.findings(float(f"{at_hot_spots[critical]:.3g}"), field="coefficient"):
        yield replace(one, remedy=remedy)


def _unfinished(draft: Draft, steps: LoadSteps, coefficients: Coefficients) -> list[Finding]:
    """Return the first thing that must still be done before the calibration can be saved."""
    lacking = [name for name, coefficient in coefficients.items() if coefficient is None]
    message = draft.shunt_problem()
    if not message and draft.points and not steps.fits:
        message = "Take at least three points at different loads, or clear the points."
    if not message and lacking and draft.static_load_kn:
        message = (
            f"The zero was taken under a static load, so {', '.join(lacking)} must have a "
            "coefficient. Take load steps, or type one in."
        )
    return [Finding(code="incomplete", severity="bad", message=message)] if message else []


def _omissions(draft: Draft, steps: LoadSteps) -> Iterator[Finding]:
    """Say what was left unmeasured."""
    rated_kn, range_kn = draft.stated().housing.rated_load_kn, _range_kn(steps)
    if len(steps.load_kn) >= 3 and range_kn < _LEAST_SHARE_OF_RATED * rated_kn:
        yield Finding(
            code="narrow-steps",
            severity="doubtful",
            message=f"The steps span only {sig_figs(range_kn)} kN of the rated {rated_kn:g} kN. "
            "Beyond them the line is taken on trust.",
            remedy="Check the unit of the loads, or go higher.",
        )
    if not len(steps.load_kn):
        yield Finding(
            code="no-load-steps",
            severity="doubtful",
            message="No load steps were taken, so a wrong bridge type or a loose gauge would go "
            "unseen.",
            remedy="Calibrate with load steps.",
        )
    for name in draft.stated().sensors:
        if reason := draft.skipped_shunts.get(name):
            yield Finding(
                code="no-shunt",
                severity="doubtful",
                channel=name,
                message=f"No shunt was read on {name} ({reason}), so its sign is taken from the "
                f"wiring, and its gain to be within {UNMEASURED_GAIN_PERCENT:g} %.",
                remedy="Calibrate with a shunt.",
            )


def _range_kn(steps: LoadSteps) -> float:
    return float(np.ptp(steps.load_kn)) if len(steps.load_kn) else 0.0


def _is_by_pressure(draft: Draft) -> bool:
    return bool(draft.reference and draft.reference.ram_area_cm2)
