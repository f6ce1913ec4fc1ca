"""Mains hum: a line at 50 or 60 Hz that the load did not put there."""

import math

import numpy as np
from numpy.typing import NDArray

from axlegauge.signals.checks.spectrum import LINE_BINS, Spectrum
from axlegauge.signals.figures import sig_figs
from axlegauge.signals.findings import Finding

_MAINS_HZ = (50.0, 60.0)
# How far the mains and the logger's clock together may be off, as a share.
_OFF = 0.006
_HARMONICS = 9
# Hum matters from this many MPa, and this share of the signal's range.
_LEAST_MPA, _LEAST_SHARE = 1.0, 0.005
# A line that is larger than this, and is most of the signal, is a bench's load.
LARGEST_HUM_MPA = 30.0


def mains_hum(spectrum: Spectrum, rate_hz: float, range_mpa: float) -> list[Finding]:
    """Find the larger line at a mains frequency that stands well above the spectrum beside it."""
    amplitude, mains_hz = max((_amplitude(spectrum, hz), hz) for hz in _MAINS_HZ)
    if (
        rate_hz < 2.2 * mains_hz
        or amplitude <= max(_LEAST_MPA, _LEAST_SHARE * range_mpa)
        or _is_load(spectrum, mains_hz, amplitude)
    ):
        return []
    return [
        Finding(
            code="mains-hum",
            severity="doubtful",
            message=f"There is hum of ±{sig_figs(amplitude, 2)} MPa at {mains_hz:.0f} Hz, which "
            "adds to every cycle.",
            remedy="Unless the load runs at that frequency, earth the cable's screen, or rate it "
            "with a low-pass.",
        )
    ]


def hum_bins(spectrum: Spectrum, rate_hz: float) -> NDArray[np.bool_]:
    """Return the bins that hold hum or its harmonics, also where the sampling folds them down."""
    found = [np.zeros(len(spectrum.variances), dtype=bool) for _ in _MAINS_HZ]
    for bins, mains_hz in zip(found, _MAINS_HZ, strict=True):
        for hz in mains_hz * np.arange(1, _HARMONICS + 1):
            folded_hz = abs(hz - rate_hz * round(hz / rate_hz))
            if _amplitude(spectrum, folded_hz, _OFF * hz):
                bins |= spectrum.near(folded_hz, _OFF * hz + 2 * LINE_BINS * spectrum.step_hz)
            elif hz == mains_hz:
                break
    return max(found, key=lambda bins: float(spectrum.variances[bins].sum()))


def _amplitude(spectrum: Spectrum, hz: float, off_hz: float = 0.4) -> float:
    """Return the amplitude in MPa of a line at that frequency, or 0 if there is none."""
    width = off_hz / spectrum.step_hz + LINE_BINS
    at = hz / spectrum.step_hz
    first = max(math.ceil(at - 3 * width), 0)
    around = spectrum.variances[first : math.floor(at + 3 * width) + 1]
    inside = np.abs(first + np.arange(len(around)) - at) <= width
    if inside.all() or not inside.any() or width * spectrum.step_hz > 8:
        return 0.0
    line, beside = around[inside], np.sort(around[~inside])
    level = beside[len(beside) // 2]
    # A single frame scatters so much that a line has to stand higher to be believed.
    if line.max() <= (6 + 14 / spectrum.frames) * level or line.max() < beside[-1]:
        return 0.0
    return math.sqrt(2 * max((line - level).sum(), 0))


def _is_load(spectrum: Spectrum, mains_hz: float, amplitude: float) -> bool:
    """Whether the line is a bench's own frequency, or a harmonic of it."""
    if amplitude > LARGEST_HUM_MPA and amplitude**2 / 2 > 0.3 * spectrum.variances.sum():
        return True
    main_hz = spectrum.main_hz
    if not spectrum.is_tone or not 0 < main_hz < mains_hz / 2.5:
        return False
    # The harmonics of a triangle or a square wave fall at least as fast as their order rises.
    third = math.sqrt(2 * spectrum.variances[spectrum.near(3 * main_hz)].sum())
    return amplitude < 2.5 * third * 3 * main_hz / mains_hz
