"""The mean spectrum of some frames, and what several checks read from it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from axlegauge.signals.block import Samples
from axlegauge.signals.checks.frames import Frame

# The Hann window spreads a pure tone over this many bins on either side.
LINE_BINS = 3


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The variance in MPa² in each bin of `step_hz`, from 0 up to half of the rate."""

    variances: Samples
    step_hz: float
    frames: int

    @cached_property
    def frequencies_hz(self) -> Samples:
        return self.step_hz * np.arange(len(self.variances), dtype=float)

    @cached_property
    def floor(self) -> float:
        """The variance in a bin that white noise could account for: that of the quietest band."""
        bands = max(min(8, len(self.variances) // 64), 1)
        rows = self.variances[: len(self.variances) // bands * bands].reshape(bands, -1)
        # The median of a mean of n exponential variables is about 1 - 1/(3n) of its mean.
        return float(np.median(rows, axis=1).min()) / (1 - 1 / (3 * self.frames))

    @property
    def noise_mpa(self) -> float:
        """The standard deviation of white noise at the floor."""
        return float(np.sqrt(self.floor * len(self.variances)))

    @cached_property
    def main_hz(self) -> float:
        """The frequency of the strongest bin."""
        return self.step_hz * float(self.variances.argmax())

    @cached_property
    def is_tone(self) -> bool:
        """Whether most of the variance is in one line, as on a bench and never on a road."""
        line = self.variances[self.near(self.main_hz)].sum()
        skirts = self.variances[self.near(self.main_hz, 3 * LINE_BINS * self.step_hz)].sum() - line
        return bool(line > 0.6 * self.variances.sum() and skirts < 0.01 * line)

    def near(self, frequency_hz: float, width_hz: float = 0.0) -> NDArray[np.bool_]:
        """Return which bins lie within the width, or that of a pure tone, of a frequency."""
        reach_hz = max(width_hz, LINE_BINS * self.step_hz)
        return np.abs(self.frequencies_hz - frequency_hz) <= reach_hz


def spectrum_of(frames: Sequence[Frame], rate_hz: float) -> Spectrum:
    """Return the mean spectrum of frames of one length."""
    variances = sum(frame.cached(_variances) for frame in frames) / np.float64(len(frames))
    return Spectrum(np.asarray(variances), rate_hz / len(frames[0].values), len(frames))


def transform(values: Samples) -> NDArray[np.complex128]:
    """Return the Fourier transform under a Hann window, scaled so that its squares are MPa²."""
    return np.fft.rfft((values - values.mean()) * _window(len(values)))


def _variances(values: Samples) -> Samples:
    return np.abs(transform(values)) ** 2


@lru_cache(maxsize=4)
def _window(size: int) -> Samples:
    window = np.hanning(size)
    scaled: Samples = window * np.sqrt(2 / (size * (window @ window)))
    return scaled
