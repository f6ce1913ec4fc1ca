"""A signal's statistics, its power spectral density by Welch's method, and its resonances."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from axlegauge.signals.block import Samples, Stretch, gathered
from axlegauge.signals.errors import InputError, require_between
from axlegauge.signals.figures import sig_figs

RESOLUTION_HZ = 0.25
_LEAST_SEGMENT, _LONGEST_SEGMENT = 16, 2**16
_LONGEST_BRIDGE = 3
FINEST_HZ = 1e-4
_PARTS = 8
_MOST_RESONANCES = 10


@dataclass(frozen=True, kw_only=True)
class Resonance:
    """A peak of the power spectral density."""

    frequency_hz: float
    density: float


@dataclass(frozen=True, kw_only=True)
class PowerSpectrum:
    """A signal's statistics and its power spectral density, in the signal's own unit.

    `density` is one-sided, in that unit squared per Hz, and is the mean of `averages` windows.
    `rms` includes the mean. `unsteadiness` is the largest standard deviation of an eighth of the
    signal over the smallest.
    """

    mean: float
    rms: float
    standard_deviation: float
    skewness: float
    kurtosis: float
    unsteadiness: float | None
    averages: int
    resonances: list[Resonance]
    frequency_hz: list[float]
    density: list[float]
    warnings: list[str]

    @property
    def resolved_share(self) -> float:
        """The share of the variance that the density holds beyond its first two lines.

        Slower motion is taken out with each window's mean, or smeared into those lines.
        """
        return sum(self.density[2:]) * self.frequency_hz[1] / self.standard_deviation**2


def power_spectrum_of(
    history: Iterable[Stretch], samples: int, rate_hz: float | None, resolution_hz: float
) -> PowerSpectrum:
    """Return the spectrum of a history of so many `samples`, by Welch's method.

    The Hann windows overlap by half. They are shorter than the resolution asks if there would
    otherwise be fewer than 15.
    """
    from scipy.signal import welch

    if not rate_hz:
        raise InputError("A spectrum needs the time of the samples. Add a column such as time_s.")
    require_between("The resolution in Hz", resolution_hz, FINEST_HZ, 1e4, field="resolution")
    if samples < _PARTS * _LEAST_SEGMENT:
        raise InputError(f"A spectrum needs at least {_PARTS * _LEAST_SEGMENT} samples.")
    wanted = max(round(rate_hz / resolution_hz), _LEAST_SEGMENT)
    hop = min(wanted, samples // _PARTS, _LONGEST_SEGMENT) // 2
    moments, held, total = _PowerSums(samples), np.empty(0), np.zeros(hop + 1)
    averages = gaps = 0
    last = Stretch(np.empty(0), np.empty(0))
    for stretch in gathered(history):
        moments.add(stretch.values)
        values = np.append(last.values, stretch.values)
        steps = np.round(np.diff(np.append(last.times_s, stretch.times_s)) * rate_hz)
        gaps += int(np.count_nonzero(steps > 1))
        places = np.append(0, np.cumsum(np.where(steps > _LONGEST_BRIDGE + 1, 1, steps.clip(1))))
        even = np.interp(np.arange(len(last.values), places[-1] + 1), places, values)
        held, last = np.append(held, even), Stretch(stretch.times_s[-1:], stretch.values[-1:])
        if (segments := len(held) // hop - 1) > 0:
            total += segments * welch(held[: (segments + 1) * hop], rate_hz, nperseg=2 * hop)[1]
            held, averages = held[segments * hop :], averages + segments
    mean, deviation, skewness, kurtosis = moments.whole()
    if not deviation or not averages:
        raise InputError("The signal never changed, so it has no spectrum.")
    frequency_hz, density = np.linspace(0, rate_hz / 2, hop + 1), total / averages
    warnings = []
    if gaps:
        warnings.append(
            f"Gaps: {gaps}. For the spectrum alone, those of up to {_LONGEST_BRIDGE} samples were "
            "bridged and longer ones closed up, which raises its floor."
        )
    if density.sum() * frequency_hz[1] < 0.8 * deviation**2:
        warnings.append(
            f"Much of the signal is slower than {sig_figs(frequency_hz[1])} Hz, or comes in "
            "bursts, and the spectrum misses that part."
        )
    return PowerSpectrum(
        mean=mean,
        rms=math.hypot(mean, deviation),
        standard_deviation=deviation,
        skewness=skewness,
        kurtosis=kurtosis,
        unsteadiness=moments.unsteadiness(),
        averages=averages,
        resonances=_resonances(frequency_hz, density, averages),
        frequency_hz=frequency_hz.tolist(),
        density=density.tolist(),
        warnings=warnings,
    )


class _PowerSums:
    """Sums of the first four powers, about a value near the mean, in each part of the signal."""

    def __init__(self, samples: int) -> None:
        self._samples, self._seen, self._origin = samples, 0, 0.0
        self._sums = np.zeros((5, _PARTS))

    def add(self, values: Samples) -> None:
        self._origin = self._origin if self._seen else float(values.mean())
        numbers = np.arange(self._seen, self._seen + len(values))
        parts = np.minimum(numbers * _PARTS // self._samples, _PARTS - 1)
        self._seen += len(values)
        powers = np.ones(len(values))
        for sums in self._sums:
            sums += np.bincount(parts, powers, _PARTS)
            powers *= values - self._origin

    def whole(self) -> tuple[float, float, float, float]:
        """Return the whole signal's mean, standard deviation, skewness and kurtosis."""
        _, m1, m2, m3, m4 = (self._sums.sum(axis=1) / max(self._seen, 1)).tolist()
        variance = m2 - m1**2
        if variance <= 1e-24 * self._origin**2:
            return self._origin, 0.0, 0.0, 0.0
        third = m3 - 3 * m1 * m2 + 2 * m1**3
        fourth = m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4
        return self._origin + m1, variance**0.5, third / variance**1.5, fourth / variance**2

    def unsteadiness(self) -> float | None:
        """Return the parts' largest deviation over their smallest, or None if one is constant."""
        m1, m2 = self._sums[1:3] / np.maximum(self._sums[0], 1)
        variances = m2 - m1**2
        steady = variances.min() > 1e-12 * variances.max()
        return math.sqrt(variances.max() / variances.min()) if steady else None


def _resonances(frequency_hz: Samples, density: Samples, averages: int) -> list[Resonance]:
    """Return the peaks within 30 dB of the highest that stand out from the estimate's scatter."""
    from scipy.signal import find_peaks

    # The first and the last line hold half as much, which would make their neighbours stand out.
    frequency_hz, density = frequency_hz[1:-1], density[1:-1]
    level_db = 10 * np.log10(np.maximum(density, max(1e-12 * density.max(), 1e-300)))
    scatter_db = 4.34 / math.sqrt(averages)
    least_db = max(3, 10 * scatter_db)
    peaks = list(find_peaks(level_db, level_db.max() - 30, prominence=least_db)[0])
    # A peak in the first lines has no room to stand out on its left, so there a rise will do.
    first = int(level_db.argmax())
    rise_db, fall_db = level_db[first] - level_db[0], level_db[first] - np.median(level_db)
    if (
        0 < first < 4
        and first not in peaks
        and rise_db > max(3, 3 * scatter_db)
        and fall_db > least_db
    ):
        peaks.append(first)
    highest = sorted(peaks, key=lambda at: -density[at])[:_MOST_RESONANCES]
    return [
        Resonance(frequency_hz=float(frequency_hz[at]), density=float(density[at]))
        for at in sorted(highest)
    ]
