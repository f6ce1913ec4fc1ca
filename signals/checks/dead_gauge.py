"""A dead gauge: its signal is nothing but noise, drift and hum.

Noise is small and steady, and its spectrum is level or falls with frequency. A load shows itself
by its size, by a resonance or a bench's line in the spectrum, or by coming and going.
"""

import math

import numpy as np
from numpy.typing import NDArray

from axlegauge.signals.block import Samples
from axlegauge.signals.checks.activity import TimeBins
from axlegauge.signals.checks.mains_hum import LARGEST_HUM_MPA
from axlegauge.signals.checks.spectrum import Spectrum
from axlegauge.signals.findings import Finding

# The standard deviations that noise can have: white, and filtered or wandering.
_WHITE_MPA, _COLOURED_MPA = 8.0, 3.0
_LARGEST_DRIFT_MPA = 120.0
# A gauge that has come off still picks up a trace of the load. Where white noise is this share of
# the whole deviation, that trace is under 0.6 of the noise, and nothing could be counted from it.
_DROWNED = 0.86
# Slower movement is judged from the means over time, and not from the spectrum.
_SLOW_HZ = 0.5
_LEAST_BINS, _PARTS = 6, 6
_REMEDY = "Check the gauge's bond, its wires and its excitation, and record again."


def is_only_noise(spectrum: Spectrum, hum: NDArray[np.bool_], bins: TimeBins) -> bool:
    """Whether neither the spectrum of the loudest frames nor the course in time shows a load."""
    if spectrum.variances[hum].sum() > LARGEST_HUM_MPA**2 / 2:
        return False
    used = ~hum & (spectrum.frequencies_hz >= max(_SLOW_HZ, 2 * spectrum.step_hz))
    if used.sum() < 32:
        used = ~hum & (np.arange(len(hum)) >= 2)
    deviation = math.sqrt(spectrum.variances[used].sum())
    is_white = spectrum.noise_mpa > 0.75 * deviation
    if not 0 < deviation <= (_WHITE_MPA if is_white else _COLOURED_MPA):
        return False
    means, variances = bins.means_mpa, bins.variances
    means, variances = means[~np.isnan(means)], variances[~np.isnan(means)]
    if len(means) < _LEAST_BINS or np.ptp(means) > _LARGEST_DRIFT_MPA:
        return False
    if not is_white and _has_rough_stretches(variances):
        return False
    if _has_events(means, variances):
        return False
    is_drowned = spectrum.noise_mpa > _DROWNED * deviation and float(np.ptp(means)) < 4 * deviation
    return is_drowned or not (_has_resonance(spectrum, hum) or _swings(means))


def dead_throughout(channel: str, witness: str | None) -> Finding:
    """Return the finding for a channel that holds only noise. `witness` is one that did work."""
    why = (
        f", while {witness} shows that the axle was working. The gauge seems to be dead."
        if witness
        else ". Either the gauge is dead, or nothing loaded the axle."
    )
    return Finding(
        code="dead-gauge",
        severity="bad",
        channel=channel,
        message=f"The signal is nothing but noise, drift or hum{why}",
        remedy=_REMEDY,
    )


def dead_for_a_while(witness: str, when: str, *, sure: bool) -> Finding:
    """Return the finding for a gauge that fell still while `witness` went on working."""
    return Finding(
        code="dead-gauge",
        severity="bad" if sure else "doubtful",
        message=f"The gauge was still {when}, while {witness} went on working. It "
        f"{'seems to' if sure else 'may'} have come off or lost a wire, and the "
        "damage of that time is missing.",
        remedy=_REMEDY,
    )


def _has_resonance(spectrum: Spectrum, hum: NDArray[np.bool_]) -> bool:
    """Whether some band stands clearly above a band of lower frequency, as no noise does."""
    variances = spectrum.variances[2:][~hum[2:]]
    edges = np.unique(np.round(2 * 1.25 ** np.arange(60)).astype(int)) - 2
    edges = edges[edges < len(variances)]
    sums = np.append(0, np.cumsum(variances))[edges]
    # Every band from one edge to a later one, with the scatter of its mean's logarithm.
    first, end = np.triu_indices(len(edges), 1)
    widths = edges[end] - edges[first]
    levels = np.log(np.maximum(sums[end] - sums[first], 1e-30) / widths)
    freedom = np.maximum(widths / 2, 1) * spectrum.frames
    least, most = np.full(len(edges), -np.inf), np.full(len(edges), np.inf)
    np.maximum.at(least, first, levels - 2.6 / np.sqrt(freedom))
    np.minimum.at(most, end, levels + 2.6 / np.sqrt(freedom) + 3 / freedom)
    # What is far down the slope of a filter is only its ripple.
    least[
        least < math.log(1e-3 * variances[: max(len(variances) // 50, 8)].mean() + 1e-30)
    ] = -np.inf
    return bool((least - np.minimum.accumulate(most)).max(initial=0) > math.log(1.6))


def _has_events(means: Samples, variances: Samples) -> bool:
    """Whether the signal is much livelier at some times than it usually is."""
    if variances.max() > 20 * np.median(variances) + 0.05:
        return True
    for lag in (1, 4):
        bends = np.abs(means[2 * lag :] - 2 * means[lag:-lag] + means[: -2 * lag])
        if len(bends) > 16 and bends.max() > 10 * np.median(bends) + 0.1:
            return True
    return False


def _has_rough_stretches(variances: Samples) -> bool:
    """Whether one long part of the signal is livelier than another, as on a changing road."""
    if len(variances) < _PARTS * _LEAST_BINS:
        return False
    levels = [np.median(part) for part in np.array_split(variances, _PARTS)]
    return bool(max(levels) > 5 * min(levels) + 0.05)


def _swings(means: Samples) -> bool:
    """Whether the mean goes to and fro more regularly or smoothly than drift does."""
    steps = np.diff(means)
    steps -= steps.mean()
    power = np.abs(np.fft.rfft(steps)) ** 2
    # Warmth can come and go a few times.
    if len(power) < 8 or np.ptp(means) < (10 if power.argmax() > 5 else 40):
        return False
    line = np.convolve(power[3:], np.ones(2), "valid").max()
    smooth = steps[1:] @ steps[:-1] > 0.7 * (steps @ steps) and power[3:].sum() > power[:3].sum()
    return bool(line > 0.5 * power.sum() or smooth)
