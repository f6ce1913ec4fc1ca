"""The highest peaks of some frames, each with a measure of how blunt its top is."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from axlegauge.signals.block import Samples
from axlegauge.signals.checks.frames import Frame, resolution

# The depths below a top at which its width is taken. So many steps along the list quadruple one.
STEPS_TO_QUADRUPLE = 4
DEPTHS_MPA = 2.0 ** np.arange(-6, 9, 2 / STEPS_TO_QUADRUPLE)
_MOST_PEAKS = 16
# A peak begins at this share of the way from a frame's mean to its highest value.
_FOOT = 0.35
# Noise is smoothed away over this share of a peak's width.
_SMOOTHING = 0.1
# Where the signal around a peak is looked at, in widths of that peak.
_AROUND = np.linspace(-4, 4, 25)


@dataclass(frozen=True, eq=False)
class Peak:
    """A stretch in which the signal is well above its mean. A valley is a peak upside down.

    Attributes:
        values: The whole frame that it lies in, as it was recorded.
        top: Its highest value after smoothing, in MPa. For a valley the sign is turned.
        height: How far that is above the frame's mean, in MPa.
        width: Its width at the foot, in samples.
        flat_samples: The number of its samples that are near the top.
        within: The number of samples within each of `DEPTHS_MPA` of the top. It is NaN for a depth
            that reaches below the foot, or that the signal's resolution cannot show.
        outline: The signal around it, by which a repeat of the same peak is known.
    """

    values: Samples
    top: float
    height: float
    width: float
    flat_samples: int
    within: Samples
    outline: Samples


def highest_peaks(frames: Sequence[Frame], sign: int) -> list[Peak]:
    """Return the highest peaks, or with a sign of -1 the deepest valleys, in that order."""
    peaks = [peak for frame in frames for peak in frame.cached(_peaks if sign > 0 else _valleys)]
    return sorted(peaks, key=lambda peak: -peak.top)[:_MOST_PEAKS]


def repeats(peaks: Sequence[Peak]) -> Samples:
    """Return for each peak how many are like it, itself included, as on a bench or in a replay."""
    outlines = np.array([peak.outline for peak in peaks])
    apart = np.abs(outlines[:, None] - outlines).mean(axis=2)
    return np.asarray((apart < 0.08 * peaks[0].height).sum(axis=1), dtype=float)


def _valleys(values: Samples) -> list[Peak]:
    return _peaks(values, -1)


def _peaks(recorded: Samples, sign: int = 1) -> list[Peak]:
    values = sign * recorded
    mean, highest = float(values.mean()), float(values.max())
    foot = mean + _FOOT * (highest - mean)
    edges = np.flatnonzero(np.diff(values > foot, prepend=False, append=False))
    starts, ends = edges[::2], edges[1::2]
    if not len(starts) or ends[0] - starts[0] == len(values):
        return []
    order = np.argsort(-np.maximum.reduceat(values, starts), kind="stable")[:_MOST_PEAKS]
    starts, ends = starts[order], ends[order]
    least_mpa = max(resolution(values[values > foot][:1024], values[:256]), (highest - mean) / 500)
    # The foot is crossed between two samples.
    rises = starts - _overshoot(values, starts, np.maximum(starts - 1, 0), foot)
    falls = ends - 1 + _overshoot(values, ends - 1, np.minimum(ends, len(values) - 1), foot)
    places = (rises + falls)[:, None] / 2 + (falls - rises)[:, None] * _AROUND
    outlines = np.interp(places, np.arange(len(values)), values)
    peaks = []
    for start, end, width, outline in zip(starts, ends, falls - rises, outlines, strict=True):
        own = values[start:end]
        if (span := int(_SMOOTHING * len(own))) > 1:
            sums = np.cumsum(own)
            own = (sums[span:] - sums[:-span]) / span
        top = float(own.max())
        depths = np.sort(top - own)
        within = np.searchsorted(depths, DEPTHS_MPA, "right").astype(float)
        within[(least_mpa > DEPTHS_MPA) | (top - foot < DEPTHS_MPA)] = np.nan
        flat = int(np.searchsorted(depths, 0.06 * (top - mean), "right")) + span
        peaks.append(Peak(recorded, top, top - mean, float(width), flat, within, outline))
    return peaks


def _overshoot(values: Samples, inside: np.ndarray, outside: np.ndarray, foot: float) -> Samples:
    above, below = values[inside] - foot, foot - values[outside]
    shares: Samples = np.minimum(above / np.maximum(above + below, 1e-12), 1)
    return shares
