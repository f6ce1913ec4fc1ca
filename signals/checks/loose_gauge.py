"""A gauge that is half loose, or dead, for part of the record, which a neighbour gives away.

Two sound gauges on one housing grow lively and calm together, so the ratio of their swings only
scatters about one value. When one comes loose the ratio drops to another value, and stays there.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from axlegauge.signals.block import Samples
from axlegauge.signals.findings import Finding

Mask = NDArray[np.bool_]

_LEAST_WINDOWS = 4
# A witness must swing by this much, in MPa and as a share of its rough stretches.
_WORKING_MPA, _WORKING_SHARE = 1.5, 0.2
# The least drop of the ratio, where it is otherwise steady and where it scatters.
_TIGHT_DROP, _SCATTERED_DROP = math.log(1.12), math.log(1.5)
# A smaller drop in a ratio that scatters can only be suspected.
_LIKELY_DROP = math.log(1.4)
# A gauge that swings by less than this, and a fraction of what it did, has fallen still.
_STILL_MPA, _STILL_DROP = 4.0, math.log(2.5)
# A few windows are enough for a drop as deep as this.
_DROPOUT = math.log(10)
# The edges of a stretch are judged over so many windows, since a road varies at every scale.
_NEAR = (3, 10, 30)


@dataclass(frozen=True, eq=False)
class Swings:
    """A channel's standard deviation in each window of time, without its noise. NaN is a gap."""

    mpa: Samples
    noise_mpa: float
    hum_mpa: float

    @property
    def logs(self) -> Samples:
        return np.log(np.maximum(self.mpa, 0.02 + 0.2 * self.noise_mpa))

    @property
    def clear(self) -> Mask:
        """Where it stands well above its noise."""
        return self.mpa > max(2 * self.noise_mpa, 0.5)


@dataclass(frozen=True, eq=False)
class Drop:
    """Stretches in which a gauge swung less, against a witness, than it did elsewhere.

    Attributes:
        windows: The numbers of the windows in those stretches.
        share: What was left of its swing.
        is_still: Whether it then no longer followed the load at all.
        is_related: Whether it follows the witness elsewhere, so that it should have there too.
        is_clear: Whether the drop is too large for the scatter of the ratio to explain.
        own_share: How much of the drop, at the edges of the stretches, was this gauge's fall. The
            rest was the witness's rise.
    """

    windows: NDArray[np.intp]
    share: float
    is_still: bool
    is_related: bool
    is_clear: bool
    own_share: float


def drop_against(gauge: Swings, witness: Swings) -> Drop | None:
    """Return where the gauge lost sensitivity against the witness, if it did."""
    return (
        _two_ratios(gauge, witness)
        or _still_but_for_a_moment(gauge, witness)
        or _dropouts(gauge, witness)
    )


def _witnessed(gauge: Swings, witness: Swings) -> Mask:
    """Return the windows in which the gauge has samples, and the witness is plainly at work."""
    working = (witness.mpa > max(_STILL_MPA, 2 * witness.hum_mpa)) & witness.clear
    return working & ~np.isnan(gauge.mpa)


def _dropouts(gauge: Swings, witness: Swings) -> Drop | None:
    """Find a gauge that falls quite still again and again, each time too briefly for a ratio."""
    at = np.flatnonzero(_witnessed(gauge, witness))
    if len(at) < 2 * _LEAST_WINDOWS:
        return None
    ratios = gauge.logs[at] - witness.logs[at]
    usual = np.quantile(ratios, 0.75)
    still = (ratios < usual - _DROPOUT) & (gauge.mpa[at] < _STILL_MPA)
    still &= witness.mpa[at] * math.exp(usual) > 2 * max(_STILL_MPA, 2 * gauge.noise_mpa)
    if still.sum() < _LEAST_WINDOWS:
        return None
    share = math.exp(_median(ratios[still]) - usual)
    return Drop(at[still], share, is_still=True, is_related=False, is_clear=False, own_share=1)


def _still_but_for_a_moment(gauge: Swings, witness: Swings) -> Drop | None:
    """Find a gauge that worked too briefly for its ratio to be known, as one that died early."""
    best = int(np.nanargmax(gauge.mpa))
    working = _witnessed(gauge, witness)
    at = np.flatnonzero(working & (gauge.mpa < min(_STILL_MPA, gauge.mpa[best] / 4)))
    if gauge.mpa[best] < _STILL_MPA or len(at) < max(4 * _LEAST_WINDOWS, 0.8 * working.sum()):
        return None
    own, other = gauge.logs, witness.logs
    drop = own[best] - other[best] - _median(own[at] - other[at])
    if not drop > 2 * _STILL_DROP or _follows(own[at], other[at]) > 0.4:
        return None
    return Drop(at, math.exp(-drop), is_still=True, is_related=False, is_clear=False, own_share=1)


def _two_ratios(gauge: Swings, witness: Swings) -> Drop | None:
    """Find stretches in which the ratio of the swings is clearly lower than in the rest."""
    at = np.flatnonzero(witness.clear & (witness.mpa > 2 * witness.hum_mpa) & ~np.isnan(gauge.mpa))
    if len(at) < 2 * _LEAST_WINDOWS:
        return None
    own, other = gauge.logs[at], witness.logs[at]
    ratios = own - other
    low = _low_stretches(ratios)
    rough_mpa = np.sort(witness.mpa[at])[int(0.9 * len(at))]
    high = ~low & gauge.clear[at]
    working = low & (witness.mpa[at] > max(_WORKING_MPA, _WORKING_SHARE * rough_mpa))
    if min(high.sum(), working.sum()) < _LEAST_WINDOWS:
        return None
    drop = _median(ratios[high]) - _median(ratios[working])
    # A faint gauge that sinks into its noise on a smooth road has lost nothing.
    expected_mpa = math.exp(_median(other[working]) + _median(ratios[high]))
    if drop < _TIGHT_DROP or expected_mpa < max(2 * gauge.noise_mpa, _WORKING_MPA):
        return None
    scatter, low_scatter = _scatter(ratios[high]), _scatter(ratios[working])
    is_related = scatter < 0.14 or _follows(own[high], other[high]) > 0.6
    fall = _fall_at_edges(own, low)
    own_share = fall / max(fall - _fall_at_edges(other, low), drop / 2)
    is_faint = _median(gauge.mpa[at][working]) < _STILL_MPA and drop > _STILL_DROP
    is_deaf = _follows(own[working], other[working]) < 0.5 and low_scatter > 0.03
    # Hum can be large, but is far steadier than a road.
    is_steady = _scatter(own[working]) < 0.15 * _scatter(other[working]) and is_related
    is_still = _median(own[high]) - _median(own[working]) > math.log(1.5) and (
        (is_faint and gauge.clear[at][working].mean() < 0.5)
        or (is_deaf and (is_faint or is_steady))
    )
    # A gauge that goes its own way has its own lulls.
    is_still &= is_related or (working.sum() >= 2 * _LEAST_WINDOWS and drop > 1.7 * _STILL_DROP)
    # A load that only one of them feels also shifts the ratio, but makes it scatter more.
    from_noise = 0.3 * gauge.noise_mpa / math.exp(_median(own[working]))
    is_alike = scatter < 1.7 * low_scatter + 0.01 and (
        low_scatter < 1.7 * scatter + 0.01 + from_noise
        or (drop > _SCATTERED_DROP and fall > 0.8 * drop)
    )
    is_alike |= drop > 6 * max(scatter, low_scatter) and drop > _SCATTERED_DROP
    scatter = (scatter + min(low_scatter, 2 * scatter)) / 2 + 1e-9
    certainty = drop / scatter / math.sqrt(1 / high.sum() + 1 / working.sum())
    is_clear = certainty > 12 and (drop > 6 * scatter or drop > max(_SCATTERED_DROP, 4 * scatter))
    least_certainty = 6 if drop > math.log(2) else 8.5
    is_likely = (
        certainty > least_certainty
        and drop > max(_LIKELY_DROP, 2.5 * scatter)
        and fall > 0.7 * drop
    )
    if not is_still and not (is_related and is_alike and (is_clear or is_likely)):
        return None
    return Drop(at[low], math.exp(-drop), is_still, is_related, is_clear, own_share)


def loose_for_a_while(witness: str, when: str, share: float, *, sure: bool) -> Finding:
    """Return the finding for a gauge that gave only that share of its swing for a while."""
    return Finding(
        code="loose-gauge",
        severity="bad" if sure else "doubtful",
        message=f"Against {witness}, the gauge gave only {100 * share:.0f} % of its usual swing "
        f"{when}. It {'seems to' if sure else 'may'} have been half loose. If so, the life is "
        "shorter.",
        remedy="Check the gauge's bond and its calibration. Record again, or leave that time out.",
    )


def _low_stretches(ratios: Samples) -> Mask:
    """Split the ratios into low and high ones by Otsu's rule, and keep the long low stretches."""
    padded = np.pad(ratios, 2, "reflect")
    smooth = np.sort(np.lib.stride_tricks.sliding_window_view(padded, 5))[:, 2]
    ranked = np.sort(smooth)
    below = np.arange(1, len(ranked))
    between = np.cumsum(ranked - ranked.mean())[:-1] ** 2 / (below * below[::-1])
    if len(between) >= 2 * _LEAST_WINDOWS:
        between[: _LEAST_WINDOWS - 1] = between[1 - _LEAST_WINDOWS :] = 0
    low: Mask = smooth <= ranked[between.argmax()]
    edges = np.flatnonzero(np.diff(low, prepend=False, append=False))
    for start, end in edges.reshape(-1, 2):
        low[start:end] = end - start >= _LEAST_WINDOWS
    return low


def _fall_at_edges(logs: Samples, low: Mask) -> float:
    """Return by how much the logarithm is less just inside the low stretches than just outside."""
    edges = np.append(False, low[1:] != low[:-1])
    nears = (np.convolve(edges, np.ones(2 * size))[size : size + len(low)] > 0 for size in _NEAR)
    return float(np.mean([logs[near & ~low].mean() - logs[near & low].mean() for near in nears]))


def _follows(one: Samples, other: Samples) -> float:
    """Return the correlation of two series' changes, in which a few outliers count for little."""
    steps = [np.diff(series) for series in (one, other)]
    first, second = (np.tanh(step / (3 * _median(np.abs(step)) + 1e-9)) for step in steps)
    return float(first @ second / math.sqrt((first @ first) * (second @ second) + 1e-30))


def _scatter(series: Samples) -> float:
    """Return the standard deviation from one window to the next, whatever the slow trend."""
    return _median(np.abs(np.diff(series))) / (0.6745 * math.sqrt(2))


def _median(series: Samples) -> float:
    ranked = np.sort(series)
    return float(ranked[len(ranked) // 2] + ranked[(len(ranked) - 1) // 2]) / 2
