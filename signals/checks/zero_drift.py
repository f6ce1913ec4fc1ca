"""Zero drift: the mean creeps from the start of the record to its end."""

import math

import numpy as np

from axlegauge.signals.checks.activity import TimeBins
from axlegauge.signals.findings import Finding

# Drift matters from this many MPa, and this share of the signal's range.
_LEAST_MPA, _LEAST_SHARE = 5.0, 0.03
_LEAST_BINS = 16


def zero_drift(bins: TimeBins, range_mpa: float) -> list[Finding]:
    """Find a steady creep of the mean. Steps are changes of load, and are not held against it."""
    means = bins.merged(2 * _LEAST_BINS + 1).means_mpa
    means = means[~np.isnan(means)]
    if len(means) < _LEAST_BINS:
        return []
    change = float(np.median(means[-3:]) - np.median(means[:3]))
    if abs(change) <= max(_LEAST_MPA, _LEAST_SHARE * range_mpa):
        return []
    scatter = float(np.median(np.abs(np.diff(means, 2)))) / (0.6745 * math.sqrt(6))
    onward = np.sign(change) * means
    at_once = float((onward[2:] - onward[:-2]).max())
    back = float((np.maximum.accumulate(onward) - onward).max())
    if abs(change) <= 6 * scatter or max(at_once / 0.8, back / 0.7) >= abs(change):
        return []
    if _is_staircase(bins, abs(change)):
        return []
    return [
        Finding(
            code="zero-drift",
            severity="doubtful",
            message=f"The mean crept by {change:+.0f} MPa. Unless the static load changed, the "
            "zero drifted.",
            remedy="Let the gauges warm up and zero them again, or rate it with drift removed.",
        )
    ]


def _is_staircase(bins: TimeBins, change_mpa: float) -> bool:
    """Whether the mean made its way in a few quick steps, and lay level between them."""
    means = bins.means_mpa
    means = means[~np.isnan(means)]
    lag = max(len(means) // 32, 1)
    steady_mpa = np.median(means[lag:] - means[:-lag]) * len(means) / lag
    scatter_mpa = np.median(np.abs(np.diff(means[::lag], 2)))
    return bool(abs(steady_mpa) < 0.15 * change_mpa - 5 * scatter_mpa) or bool(
        np.median(np.abs(np.diff(means))) * len(means) < 0.15 * change_mpa
    )
