"""The highest peaks of some frames, each with a measure of how blunt its top is."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from axlegauge.signals.block import Samples
from axlegauge.signals.checks.frames import Frame

# The depths below a top at which its width is taken. Each is four times the fourth before it.
FOURFOLD = 4
DEPTHS_MPA = 2.0 ** np.arange(-6, 9, 2 / FOURFOLD)
_MOST_PEAKS = 16


@dataclass(frozen=True, eq=False)
class Peak:
    """A stretch in which the signal is over halfway from a frame's mean to its extreme.

    A valley is a peak of the signal turned upside down.

    Attributes:
        frame: The frame that it lies in.
        start: Its first sample there.
        width: Its number of samples.
        top: Its highest value, in MPa.
        level: The value about which its top lies, noise apart.
        height: How far the top is above the frame's mean, in MPa.
        within: The number of samples within each of `DEPTHS_MPA` of the top. It is NaN for a depth
            that reaches below the stretch, or that the signal's resolution cannot show.
    """

    frame: Frame
    start: int
    width: int
    top: float
    level: float
    height: float
    within: Samples


def highest_peaks(frames: Sequence[Frame], sign: int) -> list[Peak]:
    """Return the highest peaks, or with a sign of -1 the deepest valleys, in that order."""
    found = [
        (shape, frame)
        for frame in frames
        for shape in frame.cached(_tops if sign > 0 else _valleys)
    ]
    found.sort(key=lambda one: -one[0][2])
    return [Peak(frame, *shape) for shape, frame in found[:_MOST_PEAKS]]


_Shape = tuple[int, int, float, float, float, Samples]


def _valleys(values: Samples) -> list[_Shape]:
    return _tops(-values)


def _tops(values: Samples) -> list[_Shape]:
    mean, highest = float(values.mean()), float(values.max())
    foot = mean + 0.35 * (highest - mean)
    edges = np.flatnonzero(np.diff(values > foot, prepend=False, append=False))
    starts, ends = edges[::2], edges[1::2]
    if not len(starts) or ends[0] - starts[0] == len(values):
        return []
    tops = np.maximum.reduceat(values, starts)
    least_mpa = max(_resolution(values), (highest - mean) / 500)
    shapes = []
    for at in np.argsort(-tops, kind="stable")[:_MOST_PEAKS].tolist():
        start, end, top = int(starts[at]), int(ends[at]), float(tops[at])
        depths = np.sort(top - values[start:end])
        within = np.searchsorted(depths, DEPTHS_MPA, "right").astype(float)
        within[(least_mpa > DEPTHS_MPA) | (top - foot < DEPTHS_MPA)] = np.nan
        level = top - float(depths[np.searchsorted(depths, 0.15 * (top - mean), "right") // 2])
        shapes.append((start, end - start, top, level, top - mean, within))
    return shapes


def _resolution(values: Samples) -> float:
    """Return the step that the values are whole multiples of, or 0 if they are not rounded."""
    steps = np.diff(np.unique(values))
    multiples = steps / steps.min()
    whole = np.abs(multiples - np.round(multiples)) < 0.1
    return float(steps.min()) if whole.mean() > 0.9 else 0.0
