"""Despiking, a low-pass and drift removal, on a signal that comes in pieces.

Each stage takes and gives an array whose first row is the time, and whose other rows are channels.
It holds back the samples that later ones bear on, until it is told that it has had the `last`.
It never changes an array that it holds, so a shallow copy of it goes on by itself.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from axlegauge.signals import spikes
from axlegauge.signals.block import Samples, Stretch, gathered
from axlegauge.signals.errors import InputError
from axlegauge.signals.figures import sig_figs

# A few typed values are no sampled signal.
_FEWEST_FOR_SPIKES = 64
# The low-pass is flat to 0.1 % up to 0.8 of its frequency, and 60 dB down from 1.2 times it.
_KAISER_BETA, _CYCLES_EACH_WAY = 5.9, 4.8
_MOST_SAMPLES_A_CYCLE = 5000
_LONGEST_WINDOW = 4_000_000


class Stage(Protocol):
    """One step of the cleaning, as the module's docstring describes it."""

    def feed(self, rows: Samples, *, last: bool) -> Samples: ...


class _WindowedStage:
    """The base of a stage that needs `reach` neighbours on either side of each sample."""

    def __init__(self, reach: int) -> None:
        self._reach = reach
        self._held: Samples | None = None
        self._begun = False

    def _padded(self, rows: Samples, *, last: bool) -> Samples | None:
        """Return the samples that are ready, with their neighbours, or None if there are none.

        Each sample is ready once. Beyond the signal's two ends its mirror image serves.
        """
        reach = self._reach
        rows = self._held = rows if self._held is None else np.hstack([self._held, rows])
        if not rows.shape[1] or (rows.shape[1] <= 2 * reach and not last):
            return None
        if last or not self._begun:
            ends = (0 if self._begun else reach, reach if last else 0)
            rows = np.pad(rows, ((0, 0), ends), "reflect")
        self._held, self._begun = rows[:, -2 * reach :].copy(), True
        return rows


class Despiker(_WindowedStage):
    """Puts a straight line in place of each spike. A very short signal is left as it is."""

    def __init__(self) -> None:
        super().__init__(spikes.REACH)
        self._seen = 0

    def feed(self, rows: Samples, *, last: bool) -> Samples:
        return self.both(rows, last=last)[1]

    def both(self, rows: Samples, *, last: bool) -> tuple[Samples, Samples]:
        """Return the samples with their spikes, and without: the same array if there is none."""
        self._seen += rows.shape[1]
        is_short = self._seen < _FEWEST_FOR_SPIKES
        if is_short and not last:
            self._held = rows if self._held is None else np.hstack([self._held, rows])
        if (is_short and not last) or (padded := self._padded(rows, last=last)) is None:
            return rows[:, :0], rows[:, :0]
        inner = slice(self._reach, -self._reach)
        raw, channels = padded[:, inner], list(padded[1:])
        mended = channels if is_short else [spikes.without_spikes(row) for row in channels]
        if all(new is old for new, old in zip(mended, channels, strict=True)):
            return raw, raw
        return raw, np.vstack([raw[0], *(row[inner] for row in mended)])


class LowPass(_WindowedStage):
    """A symmetric FIR low-pass, which shifts no frequency's phase and so distorts no peak."""

    def __init__(self, cutoff_hz: float, rate_hz: float) -> None:
        from scipy.signal import firwin

        if not rate_hz / _MOST_SAMPLES_A_CYCLE <= cutoff_hz <= 0.4 * rate_hz:
            raise InputError(
                f"At {sig_figs(rate_hz, 4)} samples a second, the low-pass must be from "
                f"{sig_figs(rate_hz / _MOST_SAMPLES_A_CYCLE)} to {sig_figs(0.4 * rate_hz)} Hz.",
                code="out-of-range",
                field="low_pass",
            )
        super().__init__(math.ceil(_CYCLES_EACH_WAY * rate_hz / cutoff_hz))
        window = ("kaiser", _KAISER_BETA)
        self._taps = firwin(2 * self._reach + 1, cutoff_hz, window=window, fs=rate_hz)

    def feed(self, rows: Samples, *, last: bool) -> Samples:
        from scipy.signal import oaconvolve

        if (padded := self._padded(rows, last=last)) is None:
            return rows[:, :0]
        # Taking the level out first keeps a constant exactly so: rounding would make cycles of it.
        filtered = [row[0] + oaconvolve(row - row[0], self._taps, "valid") for row in padded[1:]]
        return np.vstack([padded[0, self._reach : -self._reach], *filtered])


class DriftRemover:
    """Takes out the change, since the first sample, of a line through each window's mean.

    The level at the start stays, because the mean stress bears on the damage.
    """

    def __init__(self, window_s: float, rate_hz: float) -> None:
        self._window = round(window_s * rate_hz)
        if not 16 <= self._window <= _LONGEST_WINDOW:
            raise InputError(
                f"At {sig_figs(rate_hz, 4)} samples a second, the drift's window must be from "
                f"{sig_figs(16 / rate_hz)} to {_LONGEST_WINDOW / rate_hz:.0f} s.",
                code="out-of-range",
                field="remove_drift",
            )
        self._held: tuple[Samples, ...] = ()
        self._earlier: Samples | None = None  # the mean of the window before those that are held
        self._start: Samples | None = None

    def feed(self, rows: Samples, *, last: bool) -> Samples:
        window, self._held = self._window, (*self._held, rows)
        if sum(part.shape[1] for part in self._held) < 2 * window and not last:
            return rows[:, :0]
        rows = np.hstack(self._held)
        whole = rows.shape[1] // window
        means = rows[1:, : whole * window].reshape(len(rows) - 1, whole, window).mean(axis=2)
        first = (window - 1) / 2
        if self._earlier is not None:
            means, first = np.hstack([self._earlier, means]), first - window
        if means.shape[1] < 2:
            raise InputError(
                "Removing drift needs two whole windows. Give a shorter window.",
                field="remove_drift",
            )
        settled = rows.shape[1] if last else (whole - 1) * window
        places = (np.arange(settled) - first) / window
        at = np.clip(np.floor(places).astype(np.intp), 0, means.shape[1] - 2)
        line = means[:, at] + (places - at) * np.diff(means)[:, at]
        if self._start is None:
            self._start = line[:, :1].copy()
        self._held, self._earlier = (rows[:, settled:].copy(),), means[:, -2:-1]
        return np.vstack([rows[0, :settled], rows[1:, :settled] - (line - self._start)])


@dataclass(frozen=True, kw_only=True)
class Cleaning:
    """Which cleaning a signal gets, in this order. The filters need its `rate_hz`."""

    despike: bool = False
    low_pass_hz: float | None = None
    drift_window_s: float | None = None
    rate_hz: float | None = None

    @property
    def is_needed(self) -> bool:
        return bool(self.despike or self.low_pass_hz or self.drift_window_s)

    def filters(self) -> list[Stage]:
        """Return new stages for the low-pass and the drift, as far as they are asked for."""
        if not self.low_pass_hz and not self.drift_window_s:
            return []
        if not self.rate_hz:
            raise InputError("A filter needs the time of the samples. Add a column such as time_s.")
        return [
            *([LowPass(self.low_pass_hz, self.rate_hz)] if self.low_pass_hz else []),
            *([DriftRemover(self.drift_window_s, self.rate_hz)] if self.drift_window_s else []),
        ]

    def of(self, history: Iterable[Stretch]) -> Iterator[Stretch]:
        """Yield the cleaned history. A stretch's values are one channel's, or a row for each."""
        stages: list[Stage] = [*([Despiker()] if self.despike else []), *self.filters()]
        if not stages:
            yield from history
            return
        stretch = None
        for stretch in gathered(history):
            rows = np.vstack([stretch.times_s, stretch.values])
            yield _shaped_like(stretch, through(stages, rows, last=False))
        if stretch:
            yield _shaped_like(stretch, through(stages, rows[:, :0], last=True))


def through(stages: Iterable[Stage], rows: Samples, *, last: bool) -> Samples:
    """Feed the rows through each stage in turn."""
    for stage in stages:
        rows = stage.feed(rows, last=last)
    return rows


def _shaped_like(model: Stretch, rows: Samples) -> Stretch:
    return Stretch(rows[0], rows[1] if model.values.ndim == 1 else rows[1:])
