"""Slow sampling: too few samples to a cycle, so that the peaks fall between them."""

import math
from collections.abc import Sequence

import numpy as np

from axlegauge.signals.checks.frames import Frame, is_peak_list
from axlegauge.signals.checks.interpolation import original_rate_hz
from axlegauge.signals.checks.spectrum import Spectrum, spectrum_of
from axlegauge.signals.figures import sig_figs
from axlegauge.signals.findings import Finding

# With ten samples to a cycle the peaks lose 7 % of the damage, and with five a quarter.
_FEW_A_CYCLE, _FAR_TOO_FEW = 7.5, 5.0
# A wheel hops at 8 to 15 Hz. Below this rate a road's hop and its potholes are lost or folded
# down, however smooth the samples look.
_LEAST_ROAD_RATE_HZ = 45.0
_SLOWEST_ROAD_HZ = 0.7
# Up to this much of a signal may be noise, whose cycles do no damage.
_NOISE_MPA = 3.0


def slow_sampling(frames: Sequence[Frame], spectrum: Spectrum, *, timed: bool) -> list[Finding]:
    """Find a signal that is too fast for the rate that it has."""
    rate_hz = spectrum.step_hz * len(frames[0].values)
    cycle_hz = _cycle_hz(spectrum, rate_hz)
    if not cycle_hz or all(frame.cached(is_peak_list) for frame in frames):
        return []  # too faint to matter, or a list of peaks and valleys
    each = rate_hz / cycle_hz
    if each < _FEW_A_CYCLE:
        return [_finding(f"A cycle has only {each:.1f} samples", each)]
    if timed and _misses_wheel_hop(spectrum, rate_hz, cycle_hz):
        return [_finding(f"{sig_figs(rate_hz)} samples a second cannot follow a wheel's hop", each)]
    return []


def raised_rate(frames: Sequence[Frame], rate_hz: float, *, timed: bool) -> list[Finding]:
    """Find a signal that was sampled too slowly, and then held or interpolated to this rate."""
    spectrum = spectrum_of(frames, rate_hz)
    if not _cycle_hz(spectrum, rate_hz):
        return []
    original_hz = original_rate_hz(frames, spectrum, timed=timed)
    cycle_hz = original_hz and _cycle_hz(spectrum, original_hz)
    if not original_hz or not cycle_hz:
        return []
    each = original_hz / cycle_hz
    if each >= _FEW_A_CYCLE and not (timed and _misses_wheel_hop(spectrum, original_hz, cycle_hz)):
        return []
    how = f"at about {sig_figs(original_hz)} Hz" if timed else "more slowly"
    what = (
        f"The signal seems to have been sampled {how}, and then held or interpolated. A cycle had "
        f"only {each:.1f} real samples"
    )
    return [_finding(what, each)]


def _finding(what: str, samples_a_cycle: float) -> Finding:
    return Finding(
        code="slow-sampling",
        severity="bad" if samples_a_cycle < _FAR_TOO_FEW else "doubtful",
        message=f"{what}, so peaks fall between the samples and the life is too long.",
        remedy="Sample faster: ten to a cycle lose 7 % of the damage, and twenty lose 2 %.",
    )


def _cycle_hz(spectrum: Spectrum, rate_hz: float) -> float | None:
    """Return the frequency of the sine whose steps at that rate are as large as the signal's."""
    floor = min(spectrum.floor, _NOISE_MPA**2 / len(spectrum.variances))
    variances = spectrum.variances - floor
    if (total := variances.sum()) <= _NOISE_MPA**2:
        return None
    share = variances @ np.sin(np.pi * spectrum.frequencies_hz / rate_hz) ** 2 / total
    return rate_hz * math.asin(math.sqrt(min(max(share, 1e-12), 1))) / math.pi


def _misses_wheel_hop(spectrum: Spectrum, rate_hz: float, cycle_hz: float) -> bool:
    return rate_hz < _LEAST_ROAD_RATE_HZ and cycle_hz > _SLOWEST_ROAD_HZ and not spectrum.is_tone
