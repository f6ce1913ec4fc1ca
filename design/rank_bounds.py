"""Confidence bounds of a two-parameter Weibull that was fitted by ranks, found by simulation."""

import numpy as np

from axlegauge.signals.block import Samples

# With more failures than this, too few samples could be drawn in a second.
MOST_FAILURES = 2000
_DRAWS, _MOST_VALUES, _VALUES_AT_ONCE = 20_000, 10_000_000, 500_000


def simulated_lines(
    running: Samples, heights: Samples, middle: float, spread: float
) -> tuple[Samples, Samples]:
    """Return lines ln L = μ + σ·y, as their μ and σ, whose quantiles are the fit's bounds.

    Tests of a standard exponential life are drawn with as many parts `running` before each failure
    as in the data, and fitted at the same `heights`. Their errors are those of any Weibull's fit,
    so each is taken back out of the fitted `middle` and `spread`. The seed is fixed.
    """
    random, draws = np.random.default_rng(0), min(_DRAWS, _MOST_VALUES // len(running))
    centred, at_once, fits = heights - heights.mean(), _VALUES_AT_ONCE // len(running), []
    for done in range(0, draws, at_once):
        waits = random.standard_exponential((min(at_once, draws - done), len(running))) / running
        logs = np.log(np.cumsum(waits, axis=1))
        slopes = logs @ centred / (centred @ centred)
        fits.append([logs.mean(axis=1) - slopes * heights.mean(), slopes])
    offsets, slopes = np.concatenate(fits, axis=1)
    return middle - offsets * spread / slopes, spread / slopes
