"""Rainflow counting by the four-point rule: exact, incremental, and the same for any chunking."""

import math
from collections.abc import Callable
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from axlegauge.fatigue.counting import loop
from axlegauge.fatigue.counting.cycles import Cycles, concatenate
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError, require_one_of

Residue = Literal["half", "repeat", "discard"]
Loop = Callable[[Samples, Samples, int, Samples, int], tuple[int, int]]

try:
    from axlegauge.fatigue.counting._loop import close_cycles
except ImportError:  # installed without a compiler
    close_cycles = loop.close_cycles

COMPILED = close_cycles is not loop.close_cycles

# Buffers have up to so much room to spare, so that short pieces seldom need new ones.
_SPARE = 1 << 14
_DOUBLE = np.dtype(np.float64)


class Rainflow:
    """A rainflow counter that is fed a signal in pieces (four-point rule, ASTM E1049).

    It keeps only the turning points that are still open, and gives the same cycles however the
    signal is cut up.

    Args:
        gate: Ranges below this, in the signal's unit, are dropped.

    Example:
        >>> counter = Rainflow()
        >>> counter.feed([0, 100, 40]).range.tolist()
        []
        >>> counter.feed([80, -50]).range.tolist()
        [40.0]
        >>> counter.remaining("half").range.tolist()
        [100.0, 150.0]
    """

    _close_cycles: Loop = staticmethod(close_cycles)
    _ranges: Samples
    _means: Samples
    _counts: Samples
    _used: int

    def __init__(self, *, gate: float = 0.0) -> None:
        if not 0 <= gate < math.inf:
            raise InputError(
                f"The gate must be a range of 0 or more, not {gate:g}.",
                code="out-of-range",
                field="gate",
            )
        self._gate = gate
        self._residue, self._depth = np.empty(0), 0
        self._new_table(0)

    def feed(self, samples: ArrayLike) -> Cycles:
        """Count the next piece of the signal.

        Args:
            samples: The piece, in any unit. NaN marks a missing sample; counting goes on across it.

        Returns:
            The cycles that these samples close. They come in the order in which they close, unless
            there are over a million samples.
        """
        values, first = _as_floats(samples), self._used
        points = self._depth + len(values)
        if points > len(self._residue):
            self._resize_residue(points)
        if first + points // 2 > len(self._ranges):
            self._new_table(points // 2)
            first = 0
        try:
            self._depth, end = self._close_cycles(
                values, self._residue, self._depth, self._table, first
            )
        except OverflowError:
            raise _refusal_of_infinity(values) from None
        self._used = end
        cycles = Cycles(self._ranges[first:end], self._means[first:end], self._counts[first:end])
        if len(values) > _SPARE + self._depth:  # keep nothing as large as a long piece
            if 8 * end < len(self._ranges):
                cycles = Cycles(*self._table[:, first:end].copy())
            self._resize_residue(self._depth)
            self._new_table(0)
        return self._gated(cycles) if self._gate else cycles

    def remaining(self, residue: Residue = "half") -> Cycles:
        """Count the ranges that are still open, and leave the counter as it is.

        Args:
            residue: `half` counts each as half a cycle, which gives ASTM E1049's result. `repeat`
                closes them as if the signal ran again and again. `discard` counts none.

        Returns:
            The cycles to add to those from `feed` if the signal ended now.
        """
        require_one_of("The residue", residue, get_args(Residue), field="residue")
        points = self._residue[: self._depth]
        if residue == "discard" or len(points) < 2:
            return concatenate([])
        if residue == "half":
            ranges, means = np.abs(np.diff(points)), (points[:-1] + points[1:]) / 2
            return self._gated(Cycles(ranges, means, np.full(len(ranges), 0.5)))
        # One period, from highest peak to highest peak, closes all but its largest cycle.
        top = int(points.argmax())
        period = type(self)(gate=self._gate)
        inner = period.feed(np.concatenate([points[top:], points[: top + 1]]))
        high, low = points[top : top + 1], points.min()
        return concatenate([inner, self._gated(Cycles(high - low, (high + low) / 2, np.ones(1)))])

    @property
    def open_points(self) -> Samples:
        """A copy of the residue: the turning points that are still open, in the signal's unit.

        Fed to another counter, they close all the cycles that the whole signal would close there.
        """
        return self._residue[: self._depth].copy()

    def __copy__(self) -> "Rainflow":
        twin = type(self)(gate=self._gate)
        twin._residue, twin._depth = self.open_points, self._depth
        return twin

    def _resize_residue(self, points: int) -> None:
        # Room for its depth again keeps a signal that only grows or rings down at linear cost.
        residue = np.empty(points + self._depth + min(points, _SPARE))
        residue[: self._depth] = self._residue[: self._depth]
        self._residue = residue

    def _new_table(self, cycles: int) -> None:
        """Start a new buffer with room for so many cycles.

        What `feed` returns are views of it, so no part of a buffer may be written twice.
        """
        self._table, self._used = np.empty((3, cycles + min(8 * cycles, _SPARE + self._depth))), 0
        self._ranges, self._means, self._counts = self._table

    def _gated(self, cycles: Cycles) -> Cycles:
        kept = cycles.range >= self._gate
        return Cycles(cycles.range[kept], cycles.mean[kept], cycles.count[kept])


def count_cycles(samples: ArrayLike, residue: Residue = "half", *, gate: float = 0.0) -> Cycles:
    """Count the rainflow cycles of a whole signal (four-point rule, ASTM E1049).

    Args:
        samples: The signal, in any unit. NaN marks a missing sample.
        residue: What becomes of the ranges that never close. `half` counts each as half a cycle, as
            the standard does. `repeat` closes them as if the signal ran again and again. `discard`
            drops them.
        gate: Ranges below this, in the signal's unit, are dropped.

    Returns:
        The closed cycles, and after them those of the residue.

    Example:
        >>> cycles = count_cycles([0, 200, -200, 0])
        >>> cycles.range.tolist(), cycles.count.tolist()
        ([200.0, 400.0, 200.0], [0.5, 0.5, 0.5])
    """
    counter = Rainflow(gate=gate)
    return concatenate([counter.feed(samples), counter.remaining(residue)])


def as_samples(samples: ArrayLike) -> Samples:
    """Return one channel as contiguous floats, with NaN where masked. Infinity is refused."""
    if np.isinf(values := _as_floats(samples)).any():
        raise _refusal_of_infinity(values)
    return values


def _as_floats(samples: ArrayLike) -> Samples:
    if (
        type(samples) is np.ndarray
        and samples.dtype is _DOUBLE
        and samples.ndim == 1
        and samples.flags.carray
    ):
        return samples
    if hasattr(samples, "mask") and hasattr(samples, "filled"):
        samples = np.ma.filled(np.ma.asarray(samples, dtype=np.float64), np.nan)
    try:
        if np.iscomplexobj(samples):
            raise TypeError("they are complex")
        values = np.require(samples, np.float64, ["C_CONTIGUOUS", "ALIGNED", "ENSUREARRAY"])
    except (TypeError, ValueError) as error:
        raise InputError(f"The samples must be real numbers: {error}.") from error
    if values.ndim != 1:
        raise InputError(
            f"The samples must be one channel, in one dimension, not of shape {values.shape}."
        )
    return values


def _refusal_of_infinity(values: Samples) -> InputError:
    at = int(np.isinf(values).argmax())
    return InputError(f"The sample at index {at} is infinite. Mark a missing sample with NaN.")
