"""Finds the rate at which a signal was first sampled, before it was held or interpolated.

Sampling at a rate R mirrors the spectrum: what lies at f appears again at R - f, with the opposite
phase. Holding, straight lines and splines only weaken that image. So the phases of all pairs of
bins that add up to R agree, which they do at no frequency of a signal that was measured directly.
An ideal (sinc or FFT) interpolation leaves no image, but a cliff in the spectrum at R / 2.
"""

from collections.abc import Sequence

import numpy as np

from axlegauge.signals.block import Samples
from axlegauge.signals.checks.frames import Frame
from axlegauge.signals.checks.programmes import is_cyclic
from axlegauge.signals.checks.spectrum import Spectrum, transform

# By how many times its usual size the agreement of the phases must exceed it, in one frame.
_CLEAR = 3.6
_BLOCK = 32
# Test signals are often made with a cliff above the wheel's hop. One below it is no road's.
_CLIFF_HZ = (0.9, 6.5)
_CLIFF_DROP = 100.0
# Slower steps are those of a test programme.
_SLOWEST_HOLD_HZ = 2.2


def original_rate_hz(frames: Sequence[Frame], spectrum: Spectrum, *, timed: bool) -> float | None:
    """Return the lower rate that the frames betray, if any."""
    if spectrum.is_tone or frames[0].cached(is_cyclic):
        return _rate_from_tones(spectrum)
    # Ramps and steps between two loads have corners too, and a sweep ends in a cliff. But their
    # range is less than that of a road, which spans many standard deviations.
    values = frames[0].values
    spans = np.ptp(values) / (values.std() + 1e-12)
    found = _rate_from_images(frames, spectrum) if spans > 2.9 else None
    if found or not timed:
        return found
    return _rate_from_holds(values, spectrum) or (
        _rate_from_cliff(spectrum) if spans > 3.6 else None
    )


def _rate_from_images(frames: Sequence[Frame], spectrum: Spectrum) -> float | None:
    agreement = np.sqrt(np.mean([frame.cached(_agreement) for frame in frames], axis=0))
    # One pothole makes all phases agree, and a short replay many, so a line must also stand out
    # from nearly all of the bins around it.
    blocks = agreement[: len(agreement) // _BLOCK * _BLOCK].reshape(-1, _BLOCK)
    middles = _BLOCK * (np.arange(len(blocks)) + 0.5)
    usual = np.interp(np.arange(len(agreement)), middles, np.sort(blocks)[:, -4] / 1.35)
    heights = (agreement / np.maximum(usual, 0.8) - 1) * len(frames) ** 0.4
    # Most of the signal must lie below half of the rate that it is said to have had.
    below = np.cumsum(spectrum.variances) / spectrum.variances.sum()
    heights[(below[np.arange(len(heights)) // 2] < 0.5) | (np.arange(len(heights)) < 9)] = 0
    best = int(heights.argmax())
    if heights[best] < 0.5 * _CLEAR:
        return None
    # Multiples of the rate agree as well, and often better. Several weak lines do for a clear one.
    widened = np.maximum(heights, np.maximum(np.roll(heights, 1), np.roll(heights, -1)))
    # A line above half of the present rate may be a lower one, folded.
    multiples = {best, min(best, len(heights) - best)}
    if found := [one for line in multiples if (one := _fundamental(line, widened))]:
        return min(found) * spectrum.step_hz
    return best * spectrum.step_hz if heights[best] > _CLEAR else None


def _fundamental(line: int, heights: Samples) -> float | None:
    """Return the lowest whole fraction of that bin whose multiples mostly stand out, if any."""
    for parts in range(min(line // 16, 60), 0, -1):
        places = np.round(line / parts * np.arange(1, max(parts, 6) + 1)).astype(int)
        lines = heights[places[places < len(heights)]]
        lit = lines[lines > 0.4 * _CLEAR]
        if len(lit) >= max(2, 0.5 * parts) and lit.sum() > 1.4 * _CLEAR and lines[0] > 0.2 * _CLEAR:
            return line / parts
    return None


def _agreement(values: Samples) -> Samples:
    """Return, for each sum of two frequencies, the square of how well those pairs' phases agree.

    It is about 1 for random phases. Bins that hold only noise are left out.
    """
    bins = transform(values)
    power = np.abs(bins) ** 2
    smooth = np.convolve(power, np.ones(9) / 9, "same")
    floor = np.quantile(smooth, 0.2)
    weights = np.clip(1 - 3 * floor / (smooth + 1e-30), 0.02, 1)
    phases = weights * bins / np.sqrt(power + 0.1 * smooth + 1e-30)
    size = 2 * len(values)
    sums = np.fft.ifft(np.fft.fft(phases, size) ** 2)[: len(values)]
    chance = np.fft.irfft(np.fft.rfft(np.abs(phases) ** 2, size) ** 2)[: len(values)]
    # Each pair is in the sum twice, and the window ties neighbouring bins together.
    agreement: Samples = np.abs(sums) ** 2 / (3.5 * np.maximum(chance, 1e-9))
    return agreement


def _rate_from_holds(values: Samples, spectrum: Spectrum) -> float | None:
    """Return the rate of regular jumps between level stretches, which a short record shows too."""
    steps = np.abs(np.diff(values))
    jumping = steps > max(6 * np.median(steps), 1.0)
    gaps = np.diff(np.flatnonzero(jumping[1:] & ~jumping[:-1]))
    if (
        len(gaps) < max(20, jumping.sum() / 2.2)
        or (steps[jumping] ** 2).sum() < 0.9 * (steps**2).sum()
    ):
        return None
    regular = gaps[np.abs(gaps - np.median(gaps)) <= 1]
    if len(regular) < 0.6 * len(gaps):
        return None
    found_hz = spectrum.step_hz * len(values) / float(regular.mean())
    return found_hz if found_hz > _SLOWEST_HOLD_HZ else None


def _rate_from_tones(spectrum: Spectrum) -> float | None:
    """Return R if a tone at f has images at R - f, R + f and 2R - f that are no harmonics."""
    variances, main = spectrum.variances, int(spectrum.variances.argmax())
    if main < 8 or 2 * main >= len(variances):
        return None
    image = main + 5 + int(variances[main + 5 :].argmax())
    order, second = image / main, image + 2 * main
    if abs(order - round(order)) * main <= 1 + order / 2 or second + 3 > len(variances):
        return None
    # Holding weakens a line as 1 / f, straight lines as 1 / f², and a cubic spline as 1 / f⁴.
    tone, first, last = (variances[at - 2 : at + 3].sum() for at in (main, image, second))
    if min(first, 10 * last) < 300 * spectrum.floor or not last:
        return None
    powers = np.log([tone / first, tone / last]) / np.log([order, second / main]) / 2
    fits = any(np.abs(powers / power - 1).max() < 0.12 for power in (1, 2, 4))
    third = variances[2 * image + main - 3 : 2 * image + main + 4]
    if len(third) and third.sum() < 0.2 * tone * (main / (2 * image + main)) ** (2 * powers[0]):
        return None
    return (image + main) * spectrum.step_hz if fits else None


def _rate_from_cliff(spectrum: Spectrum) -> float | None:
    """Return twice the frequency at which a spectrum that is full from 0 Hz up stops dead."""
    variances, (lowest, highest) = spectrum.variances, np.array(_CLIFF_HZ) / spectrum.step_hz
    edges = np.arange(max(int(lowest), 12), min(int(highest), len(variances) // 2))
    if not len(edges):
        return None
    sums, reach = np.cumsum(variances[::-1])[::-1], np.maximum(edges // 10, 4)
    inside = sums[edges - reach] - sums[edges]
    outside = sums[edges + 4] - sums[edges + 4 + reach]
    drops = np.where(inside > 1e-4 * sums[0], inside / (outside + 1e-12 * sums[0]), 0)
    edge = int(edges[drops.argmax()])
    beyond = sums[edge + 4] - spectrum.floor * (len(variances) - edge)
    quarters = [np.median(part) for part in np.array_split(variances[2:edge], 4)]
    is_full = quarters[0] > 0.004 * max(quarters)
    is_cliff = drops.max() > _CLIFF_DROP and beyond < 0.003 * sums[0]
    return 2 * edge * spectrum.step_hz if is_cliff and is_full else None
