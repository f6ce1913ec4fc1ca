"""Tells the level stretches of a test programme from those that clipping leaves."""

from collections.abc import Sequence

import numpy as np

from axlegauge.signals.block import Samples
from axlegauge.signals.checks.peaks import Peak

# A shorter level stretch is no held load.
_HELD_S, _HELD_SAMPLES = 0.25, 50
_JUMP_SAMPLES = 4


def is_programmed(
    peaks: Sequence[Peak], overview: Samples, sign: int, rate_hz: float | None
) -> bool:
    """Whether flat peaks are held loads, a bench's dwells, or merely samples that were repeated.

    `overview` is a longer stretch of the signal, in which a slow cycle shows.
    """
    peak = max(peaks, key=lambda one: one.flat_samples)
    held = _HELD_S * rate_hz if rate_hz else _HELD_SAMPLES
    for values in (peak.values, overview):
        if (period := steady_period(values)) and _repeats(values, period):
            return not _is_cut_sine(sign * values, period)
    if _is_stepped(peak.values, peak.flat_samples):
        return True
    if peak.flat_samples < held:
        return False
    # A road swings within a second, with pauses. A signal that is slow throughout has none.
    quick = _swings_freely(peak.values, int(held / 8) + 1, 0.2)
    return not quick and not _swings_freely(peak.values, peak.flat_samples // 8 + 1, 0.55)


def steady_period(values: Samples) -> float | None:
    """Return the number of samples in a cycle, if the signal rises through its middle regularly."""
    periods = _periods(values, 0.15)
    if len(periods) < 2 or periods.sum() < 0.4 * len(values):
        return None
    usual = float(np.median(periods))
    regular = np.abs(periods - usual) <= 1 + 0.02 * usual
    return float(periods[regular].mean()) if regular.mean() > 0.8 else None


def is_cyclic(values: Samples) -> bool:
    """Whether nearly every cycle lasts as long as the one before, as in blocks and sweeps."""
    periods = _periods(values, 0.05)
    alike = np.abs(np.diff(periods)) <= 1 + 0.03 * periods[1:]
    return len(alike) >= 4 and bool(alike.mean() > 0.8 and periods.sum() > 0.4 * len(values))


def _repeats(values: Samples, period: float) -> bool:
    """Whether each cycle has the shape of the one before, which no resonance on a road has."""
    places = np.arange(len(values) - int(period) - 1)
    later = np.interp(places + period, np.arange(len(values)), values)
    return bool(np.quantile(np.abs(later - values[places]), 0.75) < 0.07 * np.ptp(values))


def _periods(values: Samples, margin: float) -> Samples:
    """Return the samples between rises through the middle, by over that share of the range."""
    low, high = values.min(), values.max()
    swings = values - (low + high) / 2
    clear = np.flatnonzero(np.abs(swings) > margin * (high - low))
    above = swings[clear] > 0
    return np.asarray(np.diff(clear[1:][above[1:] & ~above[:-1]]), dtype=float)


def _swings_freely(values: Samples, span: int, moving_share: float) -> bool:
    """Whether the means over that many samples often turn back without a pause, as on a road."""
    steps = np.diff(values[: len(values) // span * span].reshape(-1, span).mean(axis=1))
    moving = np.flatnonzero(np.abs(steps) > 0.025 * np.ptp(values))
    turns = (steps[moving[1:]] * steps[moving[:-1]] < 0) & (np.diff(moving) <= 3)
    return bool(turns.sum() >= 3 and len(moving) > moving_share * len(steps))


def _is_stepped(values: Samples, flat: int) -> bool:
    """Whether the signal moves by jumps alone, as held samples and square waves do."""
    steps = np.sort(np.abs(np.diff(values)))
    moved = steps**2
    middle = np.abs(values - values.mean())[1:] < values.std()
    repeated = np.diff(values)[middle] == 0
    if len(repeated) and repeated.mean() > 0.3 and np.median(steps[steps > 0]) > 1.5:
        return True
    if flat < 8 or moved[-max(2 * len(values) // flat, 2) :].sum() <= 0.9 * moved.sum():
        return False
    # The flanks of a shock on a calm road are most of its movement too, but they take time.
    steep = np.abs(np.diff(values)) > 0.3 * steps[-1]
    return bool(steep.sum() <= _JUMP_SAMPLES * np.count_nonzero(np.diff(steep, prepend=False)) / 2)


def _is_cut_sine(values: Samples, period: float) -> bool:
    """Whether the flanks around the highest value are those of a sine that would have gone higher.

    A dwell is reached along a straight ramp, or one that eases into it.
    """
    reach = int(max(5 * period, 100))
    start = max(int(values.argmax()) - reach, 0)
    values = values[start : start + 2 * reach]
    low, high = np.quantile(values, [0.08, 0.92])
    flank = np.abs(values - (low + high) / 2) < 0.4 * (high - low)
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
    cut = fit[0] + amplitude > np.quantile(values, 0.99) + 0.01 * (high - low)
    # The middle of a sine is nearly straight, so where noise leaves it open, a deep cut is a dwell.
    margin = 1.02 if amplitude < high - low else 0.98
    fits = missed < np.hypot((1.02 + 6 / len(flanks)) * curved, 0.004 * (high - low))
    return bool(cut and fits and missed < margin * straight)
