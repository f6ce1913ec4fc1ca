"""Tells the level stretches of a test programme from those that clipping leaves."""

from collections.abc import Sequence

import numpy as np

from axlegauge.signals.block import Samples
from axlegauge.signals.checks.peaks import Peak

# A shorter level stretch is no held load.
_HELD_S, _HELD_SAMPLES = 0.25, 50


def is_programmed(peaks: Sequence[Peak], sign: int, rate_hz: float | None) -> bool:
    """Whether flat peaks are held loads, a bench's dwells, or merely samples that were repeated."""
    peak = max(peaks, key=lambda one: one.width)
    values = sign * peak.frame.values
    if (period := _period(values)) is not None:
        return not _is_cut_sine(values, period)
    stretch = values[peak.start : peak.start + peak.width]
    flat = int(np.count_nonzero(stretch > peak.level - 0.05 * peak.height))
    if _is_stepped(values, flat):
        return True
    if flat < (_HELD_S * rate_hz if rate_hz else _HELD_SAMPLES):
        return False
    # Under held loads the signal is level most of the time, at one height or another.
    lag = max(flat // 8, 1)
    changes = np.abs(values[lag:] - values[:-lag])
    return bool(np.mean(changes < 0.02 * np.ptp(values)) > 0.55) or flat > 0.4 * len(values)


def _is_stepped(values: Samples, flat: int) -> bool:
    """Whether the signal moves by jumps alone, as held samples and square waves do."""
    steps = np.sort(np.abs(np.diff(values)))
    moved = steps**2
    middle = np.abs(values - values.mean())[1:] < values.std()
    repeated = np.diff(values)[middle] == 0
    if len(repeated) and repeated.mean() > 0.3 and np.median(steps[steps > 0]) > 1.5:
        return True
    return flat >= 8 and bool(moved[-max(2 * len(values) // flat, 2) :].sum() > 0.9 * moved.sum())


def _period(values: Samples) -> float | None:
    """Return the number of samples in a cycle, if the signal rises through its middle regularly."""
    low, high = values.min(), values.max()
    side = np.sign(np.trunc((values - (low + high) / 2) / (0.15 * (high - low))))
    clear = np.flatnonzero(side)
    rises = clear[1:][np.diff(side[clear]) > 0]
    if len(rises) < 3:
        return None
    periods = np.diff(rises)
    usual = float(np.median(periods))
    regular = np.abs(periods - usual) <= 1 + 0.02 * usual
    return float(periods[regular].mean()) if regular.mean() > 0.8 else None


def _is_cut_sine(values: Samples, period: float) -> bool:
    """Whether the flanks around the highest value are those of a sine that would have gone higher.

    A dwell is reached along a straight ramp, or one that eases into it.
    """
    reach = int(max(3 * period, 60))
    start = max(int(values.argmax()) - reach, 0)
    values = values[start : start + 2 * reach]
    low, high = np.quantile(values, [0.02, 0.98])
    flank = np.abs(values - (low + high) / 2) < 0.45 * (high - low)
    if flank.sum() < 12:
        return False
    angles, flanks = 2 * np.pi / period * np.flatnonzero(flank), values[flank]
    # The period is known only roughly, so the phase may slip along the way.
    slip = np.linspace(-1, 1, len(values))[flank]
    waves = np.array([np.cos(angles), np.sin(angles)])
    terms = np.vstack([np.ones(len(flanks)), waves, slip * waves]).T
    fit = np.linalg.lstsq(terms, flanks)[0]
    amplitude = np.hypot(fit[1], fit[2])
    sine = np.clip((terms @ fit - fit[0]) / (amplitude + 1e-9), -1, 1)
    missed = float(np.std(flanks - terms @ fit))
    ramp = np.arcsin(sine)
    straight, curved = (
        float(np.std(flanks - basis @ np.linalg.lstsq(basis, flanks)[0]))
        for basis in (np.vander(ramp, 2), np.vander(ramp, 6))
    )
    cut = fit[0] + amplitude > high + 0.01 * (high - low)
    return bool(cut and missed < straight and missed < 1.5 * curved + 0.002 * (high - low))
