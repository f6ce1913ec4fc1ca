"""Load steps as runs up and down, and how far the readings stray between them."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from axlegauge.signals.block import Samples

# Loads that differ by less than this share of their range are the same step.
_SAME_STEP = 0.01
# A run that ends this near its first load, as a share of the range, has come back to it.
_RETURNED = 0.05


@dataclass(frozen=True)
class Run:
    """One way up and the way down after it, as indices of points.

    A run begins where the one before it ended, so they share that point.
    """

    up: list[int]
    down: list[int]


def split_runs(load_kn: Samples) -> list[Run]:
    """Split the steps into runs. A new one begins whenever the load, having fallen, rises again."""
    same_kn = _SAME_STEP * np.ptp(load_kn)
    runs = [Run([0], [])]
    for at, step_kn in enumerate(np.diff(abs(load_kn)), 1):
        run = runs[-1]
        if run.down and step_kn > same_kn:
            runs.append(Run([at - 1, at], []))
        else:
            (run.down if run.down or step_kn < -same_kn else run.up).append(at)
    return runs


def non_linearity(runs: list[Run], load: Samples, residual: Samples) -> float | None:
    """Return the most that a run's way up strays from its own best line."""
    found = []
    for run in runs:
        way = run.up if len(run.up) > 1 else run.up + run.down  # a table may only go down
        x, y = load[way], residual[way]
        if len(set(x)) >= 3:
            found.append(abs(y - np.polynomial.Polynomial.fit(x, y, 1)(x)).max())
    return _largest(found)


def hysteresis(runs: list[Run], load: Samples, residual: Samples) -> float | None:
    """Return the most that a run's way down differs from its way up at the same load."""
    return _largest(
        [gap for run in runs for gap in _gaps(run.up, run.down, load, residual, offset=0)]
    )


def repeatability(runs: list[Run], load: Samples, residual: Samples) -> float | None:
    """Return the most that two runs' ways up differ, each taken from its own start."""
    found = []
    for one, other in combinations([run for run in runs[:20] if len(run.up) > 1], 2):
        offset = residual[other.up[0]] - residual[one.up[0]]
        found += _gaps(one.up, other.up[1:], load, residual, offset)
    return _largest(found)


def zero_return(runs: list[Run], load: Samples, residual: Samples) -> float | None:
    """Return the most that a run, back at its first load, fails to give its first reading."""
    return _largest(
        [
            abs(residual[run.down[-1]] - residual[run.up[0]])
            for run in runs
            if run.down and abs(load[run.down[-1]] - load[run.up[0]]) <= _RETURNED * np.ptp(load)
        ]
    )


def _gaps(
    curve: list[int], points: list[int], load: Samples, residual: Samples, offset: float
) -> list[float]:
    """Return how far each of `points` lies off `curve`, where the curve reaches its load."""
    order = sorted(curve, key=lambda at: load[at])
    x, y, margin = load[order], residual[order], _RETURNED * np.ptp(load)
    return [
        abs(residual[at] - offset - np.interp(load[at], x, y))
        for at in points
        if len(curve) > 1 and x[0] - margin <= load[at] <= x[-1] + margin
    ]


def _largest(values: list[float]) -> float | None:
    return float(max(values)) if values else None
