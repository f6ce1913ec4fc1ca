"""The load-to-stress coefficient of one gauge from its load steps, and how good it is."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from axlegauge.calibration import load_steps
from axlegauge.calibration.line import Line, fit_line, paired, slope_interval
from axlegauge.calibration.load_steps import Run, split_runs
from axlegauge.calibration.sensors import USUAL_COEFFICIENT
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError, require_between
from axlegauge.signals.findings import Finding, Trust, ranked, texts_of, trust_of

MOST_POINTS = 2000

# As shares of the span, which is the stress between the lowest and the highest load.
_DOUBTFUL = 0.02
_SUSPECT = 0.01
_GROSSLY_OFF = 0.15
_UNUSABLE_ERROR = 0.1
# From this many points on, the others outvote a wrong one.
ENOUGH_POINTS = 5
# About 10 µε on steel. Less than that over all the steps is a gauge that feels nothing.
LEAST_SPAN_MPA = 2.0

_FIGURES = {
    "non_linearity_percent": (
        load_steps.non_linearity,
        "Non-linearity",
        "The supports may shift under load, or the part may be yielding.",
    ),
    "hysteresis_percent": (
        load_steps.hysteresis,
        "Hysteresis",
        "Look for friction in the jack, or a gauge that is badly bonded.",
    ),
    "repeatability_percent": (
        load_steps.repeatability,
        "The difference between runs",
        "Load the housing once or twice to seat it, then take the runs again.",
    ),
    "zero_return_percent": (
        load_steps.zero_return,
        "The shift of the zero",
        "The gauge may be creeping or warming up, or the part has yielded.",
    ),
}


@dataclass(frozen=True, kw_only=True)
class FitPoint:
    """One load step, and where it lies against the fitted line.

    Attributes:
        number: Its place in the order taken, from 1.
        run: The run up and down that it belongs to, from 1.
        direction: Whether the load was going `up` or `down`.
        load_kn: The load on the whole axle, in kN.
        stress_mpa: The stress at the gauge, in MPa.
        residual_mpa: The stress less the line, in MPa.
        suspect: Whether it lies far off the line that the others make.
        left_out: Whether it was left out of the fit.
    """

    number: int
    run: int
    direction: Literal["up", "down"]
    load_kn: float
    stress_mpa: float
    residual_mpa: float
    suspect: bool
    left_out: bool


@dataclass(frozen=True, kw_only=True)
class Fit:
    """The line `stress = coefficient * load + offset` through a gauge's load steps.

    Percentages are of the span, which is the stress between the lowest and the highest load.
    Each is None if the steps cannot show it.

    Attributes:
        coefficient_mpa_per_kn: The stress at the gauge in MPa for each kN on the whole axle.
        coefficient_interval: Its 95 % interval, from the scatter and the tolerances.
        offset_mpa: The line's stress at no load, in MPa.
        non_linearity_percent: The most that a way up strays from its own best line.
        hysteresis_percent: The most that a way down differs from its way up.
        repeatability_percent: The most that the ways up of two runs differ.
        zero_return_percent: The most that a run, back at its first load, is off its first reading.
        grade: The same as `trust`.
        verdict: The grade and its chief reason, in words.
        warnings: The findings, in words.
        points: Every point in the order given, including those that were left out.
        trust: `good`, `doubtful` or `bad`: the worst severity among the findings.
        findings: What the checks hold against the coefficient, the worst first.
    """

    coefficient_mpa_per_kn: float
    coefficient_interval: tuple[float, float]
    offset_mpa: float
    non_linearity_percent: float | None
    hysteresis_percent: float | None
    repeatability_percent: float | None
    zero_return_percent: float | None
    grade: Trust
    verdict: str
    warnings: list[str]
    points: list[FitPoint]
    trust: Trust = "good"
    findings: list[Finding] = field(default_factory=list)

    def __post_init__(self) -> None:
        if not self.findings:  # it is faultless, or was stored before fits had findings
            percents = {key: getattr(self, key) for key in _FIGURES}
            found = _check(self.points, percents, follows=self.grade != "bad")
            object.__setattr__(self, "findings", found)
        object.__setattr__(self, "trust", trust_of(self.findings))

    def with_findings(self, findings: Iterable[Finding]) -> "Fit":
        """Return the same fit with other findings.

        Args:
            findings: All that it is to have, such as its own with some accepted.

        Returns:
            A fit whose trust, grade, verdict and warnings follow from them.
        """
        found = ranked(findings)
        return replace(self, findings=found, **_graded(found))


def fit_coefficient(
    load_kn: ArrayLike,
    stress_mpa: ArrayLike,
    *,
    load_tolerance_percent: float = 0.0,
    gauge_factor_tolerance_percent: float = 0.0,
    leave_out: Collection[int] = (),
) -> Fit:
    """Fit the load-to-stress coefficient to one gauge's load steps, and check the steps.

    Args:
        load_kn: The load on the whole axle at each step, in kN, in the order taken.
        stress_mpa: The stress at the gauge at each step, in MPa.
        load_tolerance_percent: The limit of the load's error, in %. It widens the interval.
        gauge_factor_tolerance_percent: The limit of the gauge factor's error, in %. So does this.
        leave_out: The numbers, from 1, of points to leave out.

    Returns:
        The coefficient with its 95 % interval, and how far it can be trusted.

    Example:
        >>> fit = fit_coefficient([0, 80, 160, 80, 0], [0, 64, 128, 64.2, 0.1])
        >>> round(fit.coefficient_mpa_per_kn, 2), fit.trust
        (0.8, 'good')
    """
    tolerances = {
        "load_tolerance": load_tolerance_percent,
        "gauge_factor_tolerance": gauge_factor_tolerance_percent,
    }
    for option, percent in tolerances.items():
        require_between("A tolerance in %", percent, 0, 20, field=option)
    fit = fit_steps(*paired(load_kn, stress_mpa), list(tolerances.values()), leave_out)
    if fit.trust == "bad" or any(point.suspect for point in fit.points):
        return fit
    remedy = "Check the units of the load and of the gauge's reading."
    unusual = USUAL_COEFFICIENT.findings(fit.coefficient_mpa_per_kn)
    return fit.with_findings([*(replace(one, remedy=remedy) for one in unusual), *fit.findings])


def fit_steps(
    load_kn: Samples,
    stress_mpa: Samples,
    tolerances_percent: list[float],
    leave_out: Collection[int],
    least_span_mpa: float = 0.0,
) -> Fit:
    """Fit the steps and check their shape, but not whether the coefficient is a usual one.

    A rosette's grid may rightly feel little, so it is judged on `least_span_mpa` if that is more
    than its own span.
    """
    if len(load_kn) > MOST_POINTS:
        raise InputError(f"There are more than {MOST_POINTS} points. Give one for each load step.")
    numbers = np.arange(1, len(load_kn) + 1)
    if unknown := set(leave_out) - set(numbers.tolist()):
        message = f"There is no point {min(unknown)} to leave out of these {len(numbers)}."
        raise InputError(message, code="out-of-range", field="leave_out")
    used = ~np.isin(numbers, list(leave_out))
    load, stress = load_kn[used], stress_mpa[used]
    line = fit_line(load, stress)
    residual_mpa = stress_mpa - (line.slope * load_kn + line.intercept)
    span_mpa = max(abs(line.slope) * float(np.ptp(load)), least_span_mpa)
    follows = _follows_the_load(line, span_mpa, float(np.ptp(load)))
    runs = split_runs(load)
    percents: dict[str, float | None] = {}
    for key, (measure, _, _) in _FIGURES.items():
        found_mpa = measure(runs, load, residual_mpa[used]) if follows else None
        percents[key] = None if found_mpa is None else 100 * found_mpa / span_mpa
    suspects = numbers[used][_suspects(load, stress, least_span_mpa)].tolist()
    places = _places(runs, numbers[used].tolist(), len(numbers))
    points = [
        FitPoint(
            number=at + 1,
            run=run,
            direction=direction,
            load_kn=float(load_kn[at]),
            stress_mpa=float(stress_mpa[at]),
            residual_mpa=float(residual_mpa[at]),
            suspect=at + 1 in suspects,
            left_out=not used[at],
        )
        for at, (run, direction) in enumerate(places)
    ]
    findings = _check(points, percents, follows=follows)
    return Fit(
        coefficient_mpa_per_kn=line.slope,
        coefficient_interval=slope_interval(line, [t / 100 for t in tolerances_percent]),
        offset_mpa=line.intercept,
        non_linearity_percent=percents["non_linearity_percent"],
        hysteresis_percent=percents["hysteresis_percent"],
        repeatability_percent=percents["repeatability_percent"],
        zero_return_percent=percents["zero_return_percent"],
        points=points,
        findings=findings,
        **_graded(findings),
    )


def suspect_finding(numbers: Iterable[int], *, used: int, fatal: bool) -> Finding:
    """Return the finding for points off the line. Among few, it may be any one of those named."""
    listed = (", " if used >= ENOUGH_POINTS else " or ").join(map(str, numbers))
    return Finding(
        code="suspect-point",
        severity="bad" if fatal else "doubtful",
        message=f"Far off the line: point {listed}.",
        remedy="Check its load, or leave it out.",
    )


def _follows_the_load(line: Line, span_mpa: float, range_kn: float) -> bool:
    """Return whether the gauge moved enough, and steadily enough, to give a slope."""
    return span_mpa >= LEAST_SPAN_MPA and line.slope_error * range_kn < _UNUSABLE_ERROR * span_mpa


def _suspects(load: Samples, stress: Samples, least_span_mpa: float) -> list[int]:
    """Return the indices of points far from a line of medians, which a few cannot pull."""
    if len(load) < ENOUGH_POINTS:
        return _suspects_among_few(load, stress, least_span_mpa)
    from scipy.stats import siegelslopes

    slope, intercept = siegelslopes(stress, load)
    distance = abs(stress - slope * load - intercept)
    span_mpa = max(abs(slope) * float(np.ptp(load)), least_span_mpa, LEAST_SPAN_MPA)
    # The upper quartile, because the way up can lie on the line and the whole way down beside it.
    usual_mpa = float(np.quantile(distance, 0.75, method="lower"))
    return np.flatnonzero(distance > max(_SUSPECT * span_mpa, 5 * usual_mpa)).tolist()


def _suspects_among_few(load: Samples, stress: Samples, least_span_mpa: float) -> list[int]:
    """Return the indices of the points without any one of which the rest would lie on a line."""
    span_mpa = max(float(np.ptp(stress)), least_span_mpa)
    if span_mpa < LEAST_SPAN_MPA:
        return []
    off = {}
    for at in range(len(load)):
        others = np.arange(len(load)) != at
        if np.ptp(load[others]) > _SUSPECT * np.ptp(load):
            line = np.polynomial.Polynomial.fit(load[others], stress[others], 1)
            distance = abs(stress - line(load)) / span_mpa
            # No load with no stress was not mistyped.
            is_origin = abs(load[at]) <= _SUSPECT * np.ptp(load)
            is_origin &= abs(stress[at]) <= _SUSPECT * span_mpa
            if distance[others].max() <= _SUSPECT < distance[at] and not is_origin:
                off[at] = distance[at]
    return list(off) if max(off.values(), default=0) > _GROSSLY_OFF else []


def _check(
    points: list[FitPoint], percents: Mapping[str, float | None], *, follows: bool
) -> list[Finding]:
    """Return what the shape of the steps holds against their line, the worst first."""
    used = sum(not point.left_out for point in points)
    # One wrong point spoils every figure, and is the thing to mend first.
    if suspects := [point.number for point in points if point.suspect]:
        return [suspect_finding(suspects, used=used, fatal=not follows)]
    if not follows:
        return [
            Finding(
                code="no-response",
                severity="bad",
                message="The gauge does not follow the load.",
                remedy="Check its bond, and the loads as given.",
            )
        ]
    found = [
        Finding(
            code="poor-fit",
            severity="doubtful",
            message=f"{name} is {percent:.1f} % of the span.",
            remedy=remedy,
        )
        for key, (_, name, remedy) in _FIGURES.items()
        if (percent := percents[key]) is not None and percent > 100 * _DOUBTFUL
    ]
    if used < ENOUGH_POINTS:
        message, remedy = f"It rests on only {used} points.", "Take five or more."
        found.append(
            Finding(code="few-points", severity="doubtful", message=message, remedy=remedy)
        )
    if percents["hysteresis_percent"] is None:
        message = "There is no way down after a way up, so hysteresis was not checked."
        found.append(Finding(code="one-way-steps", severity="note", message=message))
    return found


def _graded(findings: list[Finding]) -> dict[str, Any]:
    """Return a fit's `grade`, `verdict` and `warnings`, given its findings with the worst first."""
    grade = trust_of(findings)
    if grade != "good":
        verdict = f"{'Unusable' if grade == 'bad' else 'Doubtful'}. {findings[0].text}"
    elif any(one.code in ("suspect-point", "no-response", "poor-fit") for one in findings):
        verdict = "Good only by what was accepted: the points do not lie on a straight line."
    else:
        verdict = "Good: the points lie on a straight line."
    return {"grade": grade, "verdict": verdict, "warnings": texts_of(findings)}


def _places(
    runs: list[Run], used_numbers: list[int], count: int
) -> list[tuple[int, Literal["up", "down"]]]:
    """Return each point's run and direction. One that is left out takes those before it."""
    known: dict[int, tuple[int, Literal["up", "down"]]] = {}
    for number, run in reversed(list(enumerate(runs, 1))):
        known |= {used_numbers[at]: (number, "up") for at in run.up}
        known |= {used_numbers[at]: (number, "down") for at in run.down}
    places = [known.get(1, (1, "up"))]
    for number in range(2, count + 1):
        places.append(known.get(number, places[-1]))
    return places
