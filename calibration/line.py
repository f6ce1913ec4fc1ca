"""A straight line by least squares, and the 95 % interval of its slope."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError

_COVERAGE = 0.95
_GRID = 1000


@dataclass(frozen=True, kw_only=True)
class Line:
    """The straight line `y = slope * x + intercept`.

    Attributes:
        slope: In the unit of y for each unit of x.
        intercept: In the unit of y.
        slope_error: The standard error of the slope, in its unit.
        points: How many points it was fitted to.
    """

    slope: float
    intercept: float
    slope_error: float
    points: int


def fit_line(x: ArrayLike, y: ArrayLike) -> Line:
    """Fit a straight line by least squares.

    Args:
        x: Three or more values in any unit, such as loads. They may not all be the same.
        y: The reading at each, in any unit.

    Returns:
        The line, with the standard error of its slope.

    Example:
        >>> line = fit_line([0, 1, 2], [1, 3, 5])
        >>> line.slope, line.intercept
        (2.0, 1.0)
    """
    xs, ys = paired(x, y)
    if len(xs) < 3 or not np.ptp(xs):
        raise InputError("A line needs at least three points, at two or more different loads.")
    dx, dy = xs - xs.mean(), ys - ys.mean()
    slope = float(dx @ dy / (dx @ dx))
    variance = float(np.sum((dy - slope * dx) ** 2)) / (len(xs) - 2)
    return Line(
        slope=slope,
        intercept=float(ys.mean() - slope * xs.mean()),
        slope_error=math.sqrt(variance / (dx @ dx)),
        points=len(xs),
    )


def paired(x: ArrayLike, y: ArrayLike) -> tuple[Samples, Samples]:
    """Return both as arrays, or refuse them unless they are finite and of one length."""
    xs, ys = np.asarray(x, dtype=np.float64), np.asarray(y, dtype=np.float64)
    if xs.ndim != 1 or xs.shape != ys.shape:
        raise InputError(f"Give two lists of one length, not shapes {xs.shape} and {ys.shape}.")
    if not (np.isfinite(xs).all() and np.isfinite(ys).all()):
        raise InputError("Every point needs two finite numbers.")
    return xs, ys


def slope_interval(line: Line, tolerances: Sequence[float] = ()) -> tuple[float, float]:
    """Return the slope's 95 % interval, from its scatter and the tolerances.

    Each tolerance is a share of the slope, within which its error is equally likely anywhere.
    The scatter follows Student's t. The sum of them all is worked out by convolution: the usual
    factor of 2 on a root sum of squares gives 100 % where one tolerance outweighs the rest.
    """
    from scipy.optimize import brentq
    from scipy.special import stdtr, stdtrit

    limits = [abs(line.slope) * tolerance for tolerance in tolerances if tolerance * line.slope]
    freedom = line.points - 2
    half = float(stdtrit(freedom, (1 + _COVERAGE) / 2)) * line.slope_error
    if limits:
        step, weights = sum(limits) / _GRID, np.ones(1)
        for limit in limits:
            weights = np.convolve(weights, np.ones(2 * round(limit / step) + 1))
        errors = step * (np.arange(len(weights)) - len(weights) // 2)
        scatter = max(line.slope_error, step / 1000)

        def shortfall(half: float) -> float:
            below = np.average(stdtr(freedom, (half - errors) / scatter), weights=weights)
            return float(2 * below - 1 - _COVERAGE)

        half = brentq(shortfall, 0, 2 * (half + sum(limits)), xtol=step / 1000)
    return line.slope - half, line.slope + half
