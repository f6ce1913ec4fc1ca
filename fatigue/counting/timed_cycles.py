"""Turning points and rainflow cycles together with their times.

Within this module, points are an array of two rows: the times and the values.
"""

from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from axlegauge.fatigue.counting.cycles import Cycles
from axlegauge.fatigue.counting.rainflow import Residue
from axlegauge.signals.block import Samples, Stretch, in_pieces

# Indices into a history that is held in memory.
Places = NDArray[np.int32]

_SWEEPS = 30


@dataclass(frozen=True, eq=False)
class LocatedCycles:
    """Cycles with the time and the value of both their turning points.

    Cycle i turns first at point i of `first`, and then at point i of `second`.
    """

    first: Stretch
    second: Stretch
    count: Samples

    @property
    def cycles(self) -> Cycles:
        return _between(self.first.values, self.second.values, self.count)


@dataclass(frozen=True, eq=False)
class PlacedCycles:
    """Cycles as the places of their two turning points in a history. Each counts as `count`."""

    first: Places
    second: Places
    count: float

    def of(self, values: Samples) -> Cycles:
        """Return the cycles, given the history's values."""
        return _between(
            values[self.first], values[self.second], np.full(len(self.first), self.count)
        )


def turning_points(history: Iterable[Stretch], gate: float = 0.0) -> Iterator[Stretch]:
    """Yield the peaks and valleys in turn, and both ends. Turns under `gate` are left out."""
    held = np.empty((2, 0))
    for stretch in history:
        points = _reversals(np.concatenate([held, _as_rows(stretch)], axis=1))
        points = _gated(points, gate) if gate else points
        # The last point may yet go further, and the one before it tells which way that is.
        yield Stretch(*points[:, :-2])
        held = points[:, -2:]
    yield Stretch(*held)


def locate_cycles(history: Iterable[Stretch], residue: Residue) -> Iterator[LocatedCycles]:
    """Yield the very cycles that `Rainflow` counts, in another order and with the residue last."""
    held = np.empty((2, 0))
    for stretch in history:
        closed, held = _take_closed(_reversals(np.concatenate([held, _as_rows(stretch)], axis=1)))
        yield closed
    for cycles in _of_the_residue(held[1], np.arange(held.shape[1], dtype=np.int32), residue):
        yield _located(held, cycles)


def place_cycles(values: Samples, residue: Residue) -> Iterator[PlacedCycles]:
    """Yield in pieces what `locate_cycles` finds in one stretch of these values, in its order."""
    turns = np.arange(len(values), dtype=np.int32)[_is_reversal(values)]
    closed, turns = _closed_among(values, turns)
    for cycles in (closed, *_of_the_residue(values, turns, residue)):
        for part in in_pieces(len(cycles.first)):
            yield PlacedCycles(cycles.first[part], cycles.second[part], cycles.count)


def without_cycles_below(stretch: Stretch, gate: float) -> Stretch:
    """Return the stretch's ends and turning points, less its closed cycles under `gate`.

    Whatever comes before and after it, a count then lacks those cycles and nothing else.
    """
    closed, held = _take_closed(_reversals(_as_rows(stretch)))
    large = closed.cycles.range >= gate
    ends = (_as_rows(end)[:, large] for end in (closed.first, closed.second))
    kept = np.concatenate([held, *ends], axis=1)
    return Stretch(*kept[:, np.argsort(kept[0])])


def _between(one: Samples, other: Samples, count: Samples) -> Cycles:
    return Cycles(np.abs(one - other), (one + other) / 2, count)


def _as_rows(stretch: Stretch) -> Samples:
    return np.stack([stretch.times_s, stretch.values])


def _located(points: Samples, cycles: PlacedCycles) -> LocatedCycles:
    first, second = (Stretch(*points[:, places]) for places in (cycles.first, cycles.second))
    return LocatedCycles(first, second, np.full(len(cycles.first), cycles.count))


def _reversals(points: Samples) -> Samples:
    """Return both ends, and the points at which the signal changes direction."""
    return points[:, _is_reversal(points[1])]


def _is_reversal(values: Samples) -> NDArray[np.bool_]:
    """Mark both ends, and where the signal changes direction. Of equal values, the first counts."""
    is_marked = np.ones(len(values), dtype=bool)
    is_marked[1:] = values[1:] != values[:-1]
    rising = (values[1:] > values[:-1])[is_marked[1:]]
    turns = np.ones(np.count_nonzero(is_marked), dtype=bool)
    turns[1:-1] = rising[1:] != rising[:-1]
    is_marked[is_marked.copy()] = turns
    return is_marked


def _gated(points: Samples, gate: float) -> Samples:
    """Return the turning points that are at least `gate` from the last one kept."""
    values: list[float] = points[1].tolist()
    kept = [0] if values else []
    for at, value in enumerate(values):
        last = values[kept[-1]]
        if len(kept) > 1 and (value - last) * (last - values[kept[-2]]) > 0:
            kept[-1] = at
        elif abs(value - last) >= gate:
            kept.append(at)
    return points[:, kept]


def _take_closed(points: Samples) -> tuple[LocatedCycles, Samples]:
    """Return the closed cycles, and the points that stay open."""
    closed, held = _closed_among(points[1], np.arange(points.shape[1], dtype=np.int32))
    return _located(points, closed), points[:, held]


def _of_the_residue(values: Samples, held: Places, residue: Residue) -> Iterator[PlacedCycles]:
    """Yield the cycles that the turning points at `held`, which stayed open, are counted as."""
    if len(held) < 2 or residue == "discard":
        return
    if residue == "half":
        yield PlacedCycles(held[:-1], held[1:], 0.5)
        return
    top = int(values[held].argmax())
    period = np.concatenate([held[top:], held[: top + 1]])
    closed, held = _closed_among(values, period[_is_reversal(values[period])])
    yield closed
    yield PlacedCycles(held[:1], held[1:2], 1.0)


def _closed_among(values: Samples, turns: Places) -> tuple[PlacedCycles, Places]:
    """Return the cycles that the turning points at those places close, and those that stay open."""
    firsts, seconds = [], []
    # Where c stops short of a, b-c closes whatever else does, so all such can be taken out at once.
    for _ in range(_SWEEPS):
        is_b = np.zeros(len(turns), dtype=bool)
        for part in in_pieces(len(turns) - 3):
            near = values[turns[part.start : part.stop + 3]]
            a, b, c, d = near[:-3], near[1:-2], near[2:-1], near[3:]
            is_b[1:][part] = np.where(c < b, (a < c) & (b <= d), (a > c) & (b >= d))
        if not is_b.any():
            break
        is_c = np.append(False, is_b[:-1])
        firsts.append(turns[is_b])
        seconds.append(turns[is_c])
        turns = turns[~(is_b | is_c)]
    held, closed = _by_four_points(values, turns)
    first, second = np.concatenate([*firsts, closed[::2]]), np.concatenate([*seconds, closed[1::2]])
    return PlacedCycles(first, second, 1.0), held


def _by_four_points(values: Samples, turns: Places) -> tuple[Places, Places]:
    """Return the places of the points that stay open, and of each closed cycle's two in turn."""
    stack, places, closed = array("d"), array("i"), array("i")
    for part in in_pieces(len(turns)):
        for at, d in zip(turns[part].tolist(), values[turns[part]].tolist(), strict=True):
            while len(stack) >= 3:
                a, b, c = stack[-3], stack[-2], stack[-1]
                if not ((a <= c and b <= d) if c < b else (a >= c and b >= d)):
                    break
                closed += places[-2:]
                del stack[-2:], places[-2:]
            stack.append(d)
            places.append(at)
    return np.frombuffer(places, np.int32), np.frombuffer(closed, np.int32)
