"""Spikes: up to three samples that leap out of a calm signal and straight back.

A housing cannot move so. A pothole has flanks that take several samples, or it rings afterwards.
"""

import numpy as np

from axlegauge.signals.block import Samples

_WIDEST = 3
_AROUND = 8
# How many samples on either side decide whether one belongs to a spike.
REACH = _AROUND + 2 * _WIDEST

# Nearly twice the noise of a bare converter.
_LEAST_MPA = 10.0
# Its height over the steps around it. Two may be larger, so that one spike cannot hide another.
_CALM, _LARGE_STEPS = 6.0, 2
# As shares of its height: its steeper edge, and how far from its foot the signal comes down.
_ABRUPT, _RETURN = 0.8, 0.35


def without_spikes(stress_mpa: Samples) -> Samples:
    """Return the stress with a straight line in place of each spike: the same array if none.

    The first and the last `REACH` samples lack neighbours, and are not to be used.
    """
    steps = np.diff(stress_mpa)
    np.abs(steps, out=steps)
    starts, mended = _candidates(steps), stress_mpa
    # In a list of peaks and valleys, every cycle leaps out and straight back.
    rising = np.diff(stress_mpa[starts[:, None] + np.arange(-_AROUND - 1, _AROUND + _WIDEST)]) > 0
    starts = starts[(rising[:, 1:] == rising[:, :-1]).any(axis=1)]
    if not len(starts):
        return mended
    level = np.median(stress_mpa[starts[:, None] + np.arange(-_AROUND, _AROUND + 2)], axis=1)
    for width in range(1, _WIDEST + 1):
        inside = starts[:, None] + np.arange(width)
        before, after = stress_mpa[starts - 1], stress_mpa[starts + width]
        line = before[:, None] + np.outer(after - before, np.arange(1, width + 1) / (width + 1))
        apart = np.abs(stress_mpa[inside] - line)
        height = apart.max(axis=1)
        beside = np.append(np.arange(-_AROUND - 1, -1), np.arange(width, width + _AROUND))
        large = steps[starts[:, None] + beside] > height[:, None] / _CALM
        found = (
            (height >= _LEAST_MPA)
            & (apart.min(axis=1) > height / 10)
            & (np.maximum(steps[starts - 1], steps[starts + width - 1]) >= _ABRUPT * height)
            & (np.abs(after - before) < _RETURN * height)
            & (np.abs(before - level) < height / 2)  # else it is the signal between two spikes
            & (large.sum(axis=1) <= _LARGE_STEPS)
        )
        if found.any():
            mended = mended.copy()
            mended[inside[found]] = line[found]
    return mended


def _candidates(steps: Samples) -> np.ndarray:
    """Return the samples that a large step leads to, but for those plainly in a rough stretch."""
    first, end = _AROUND + 1, len(steps) - _AROUND - _WIDEST + 1
    if end <= first or steps.max() < _LEAST_MPA / 4:
        return np.empty(0, np.intp)

    def at(offset: int) -> Samples:
        return steps[first + offset : end + offset]

    # No spike is much higher than the largest of its first steps.
    pairs = np.maximum(steps[first - 1 : end + 1], steps[first : end + 2])
    calm = np.maximum(pairs[:-2], pairs[2:])
    calm *= 1 / (_ABRUPT * _CALM)
    large = np.zeros(end - first, dtype=np.int8)
    for offset in (-2, -3, -4, -5, _WIDEST, _WIDEST + 1, _WIDEST + 2, _WIDEST + 3):
        large += (at(offset) > calm).view(np.int8)
    return first + np.flatnonzero((large <= _LARGE_STEPS) & (at(-1) >= _LEAST_MPA / 4))
