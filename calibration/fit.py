"""The load-to-stress coefficient of one gauge from its load steps, and how good it is."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from axlegauge.calibration import runs as figures
from axlegauge.calibration.line import Line, fit_line, paired, slope_interval
from axlegauge.calibration.runs import Run, split_runs
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError, require_between

Grade = Literal["good", "doubtful", "bad"]

MOST_POINTS = 2000

# As shares of the span, which is the stress between the lowest and the highest load.
_DOUBTFUL = 0.02
_SUSPECT = 0.01
_UNUSABLE_ERROR = 0.1
# About 10 µε on steel. Less than that over all the steps is a gauge that feels nothing.
LEAST_SPAN_MPA = 2.0

_FIGURES = {
    "non_linearity_percent": (
        figures.non_linearity,
        "Non-linearity",
        "The supports may shift under load, or the part may be yielding.",
    ),
    "hysteresis_percent": (
        figures.hysteresis,
        "Hysteresis",
        "Look for friction in the jack, or a gauge that is badly bonded.",
    ),
    "repeatability_percent": (
        figures.repeatability,
        "The difference between runs",
        "Load the housing once or twice to seat it, then take the runs again.",
    ),
    "zero_return_percent": (
        figures.zero_return,
        "The shift of the zero",
        "The gauge may be creeping or warming up, or the part has yielded.",
    ),
}


@dataclass(frozen=True, kw_only=True)
class FitPoint:
    """`number` counts from 1. `residual_mpa` is the stress less the line."""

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
    """stress = coefficient * load + offset. The interval is of 95 %.

    Percentages are of the stress between the lowest and the highest load. Each is None if the
    steps cannot show it.
    """

    coefficient_mpa_per_kn: float
    coefficient_interval: tuple[float, float]
    offset_mpa: float
    non_linearity_percent: float | None
    hysteresis_percent: float | None
    repeatability_percent: float | None
    zero_return_percent: float | None
    grade: Grade
    verdict: str
    warnings: list[str]
    points: list[FitPoint]


def fit_coefficient(
    load_kn: ArrayLike,
    stress_mpa: ArrayLike,
    *,
    load_tolerance_percent: float = 0.0,
    gauge_factor_tolerance_percent: float = 0.0,
    leave_out: Collection[int] = (),
) -> Fit:
    """Fit steps that are in the order in which they were taken. `leave_out` counts from 1.

    The load is that on the whole axle. A tolerance is the limit of that error.
    """
    tolerances = [load_tolerance_percent, gauge_factor_tolerance_percent]
    return fit_steps(*paired(load_kn, stress_mpa), tolerances, leave_out)


def fit_steps(
    load_kn: Samples,
    stress_mpa: Samples,
    tolerances_percent: list[float],
    leave_out: Collection[int],
    least_span_mpa: float = 0.0,
) -> Fit:
    """A rosette's grid may rightly feel little, so it is judged on `least_span_mpa` instead."""
    for tolerance in tolerances_percent:
        require_between("A tolerance in %", tolerance, 0, 20)
    if len(load_kn) > MOST_POINTS:
        raise InputError(f"There are more than {MOST_POINTS} points. Give one for each load step.")
    numbers = np.arange(1, len(load_kn) + 1)
    if unknown := set(leave_out) - set(numbers.tolist()):
        raise InputError(f"There is no point {min(unknown)} to leave out of these {len(numbers)}.")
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
    doubts = _doubts(percents, suspects, line)
    grade, verdict = _verdict(doubts, follows=follows, explained=bool(suspects))
    places = _places(runs, numbers[used].tolist(), len(numbers))
    return Fit(
        coefficient_mpa_per_kn=line.slope,
        coefficient_interval=slope_interval(line, [t / 100 for t in tolerances_percent]),
        offset_mpa=line.intercept,
        **percents,
        grade=grade,
        verdict=verdict,
        warnings=doubts + (_not_shown(percents) if follows else []),
        points=[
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
        ],
    )


def _follows_the_load(line: Line, span_mpa: float, range_kn: float) -> bool:
    return span_mpa >= LEAST_SPAN_MPA and line.slope_error * range_kn < _UNUSABLE_ERROR * span_mpa


def _suspects(load: Samples, stress: Samples, least_span_mpa: float) -> list[int]:
    """Points far from a line of medians, which a few wrong points cannot pull towards them."""
    if len(load) < 5:
        return []
    from scipy.stats import siegelslopes

    slope, intercept = siegelslopes(stress, load)
    distance = abs(stress - slope * load - intercept)
    span_mpa = max(abs(slope) * float(np.ptp(load)), least_span_mpa, LEAST_SPAN_MPA)
    # The upper quartile, because the way up can lie on the line and the whole way down beside it.
    usual_mpa = float(np.quantile(distance, 0.75, method="lower"))
    return np.flatnonzero(distance > max(_SUSPECT * span_mpa, 5 * usual_mpa)).tolist()


def _doubts(percents: dict[str, float | None], suspects: list[int], line: Line) -> list[str]:
    if suspects:  # one wrong point spoils every figure, and is the thing to mend first
        listed = ", ".join(map(str, suspects))
        return [f"Far off the line: point {listed}. Check its load, or leave it out."]
    doubts = [
        f"{name} is {percent:.1f} % of the span. {remedy}"
        for key, (_, name, remedy) in _FIGURES.items()
        if (percent := percents[key]) is not None and percent > 100 * _DOUBTFUL
    ]
    if line.points < 5:
        doubts.append(f"It rests on only {line.points} points. Take five or more.")
    return doubts


def _not_shown(percents: dict[str, float | None]) -> list[str]:
    if percents["hysteresis_percent"] is None:
        return ["There is no way down after a way up, so hysteresis was not checked."]
    return []


def _verdict(doubts: list[str], *, follows: bool, explained: bool) -> tuple[Grade, str]:
    if not follows and explained:
        return "bad", f"Unusable. {doubts[0]}"
    if not follows:
        return "bad", "The gauge does not follow the load. Check its bond, and the loads as given."
    if doubts:
        return "doubtful", f"Doubtful. {doubts[0]}"
    return "good", "Good: the points lie on a straight line."


def _places(
    runs: list[Run], used_numbers: list[int], count: int
) -> list[tuple[int, Literal["up", "down"]]]:
    """Each point's run and direction. One that is left out takes those of the point before it."""
    known: dict[int, tuple[int, Literal["up", "down"]]] = {}
    for number, run in reversed(list(enumerate(runs, 1))):
        known |= {used_numbers[at]: (number, "up") for at in run.up}
        known |= {used_numbers[at]: (number, "down") for at in run.down}
    places = [known.get(1, (1, "up"))]
    for number in range(2, count + 1):
        places.append(known.get(number, places[-1]))
    return places
