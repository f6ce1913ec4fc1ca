"""Turning points and rainflow cycles together with their times.

Within this module, points are an array of two rows: the times and the values.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from axlegauge.fatigue.counting.cycles import Cycles
from axlegauge.fatigue.counting.rainflow import Residue
from axlegauge.signals.block import Samples, Stretch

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
        one, other = self.first.values, self.second.values
        return Cycles(np.abs(one - other), (one + other) / 2, self.count)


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
    if held.shape[1] < 2 or residue == "discard":
        return
    if residue == "half":
        yield _located(held[:, :-1], held[:, 1:], 0.5)
        return
    top = int(held[1].argmax())
    closed, held = _take_closed(
        _reversals(np.concatenate([held[:, top:], held[:, : top + 1]], axis=1))
    )
    yield closed
    yield _located(held[:, :1], held[:, 1:2], 1.0)


def without_cycles_below(stretch: Stretch, gate: float) -> Stretch:
    """Return the stretch's ends and turning points, less its closed cycles under `gate`.

    Whatever comes before and after it, a count then lacks those cycles and nothing else.
    """
    closed, held = _take_closed(_reversals(_as_rows(stretch)))
    large = closed.cycles.range >= gate
    ends = (_as_rows(end)[:, large] for end in (closed.first, closed.second))
    kept = np.concatenate([held, *ends], axis=1)
    return Stretch(*kept[:, np.argsort(kept[0])])


def _as_rows(stretch: Stretch) -> Samples:
    return np.stack([stretch.times_s, stretch.values])


def _located(first: Samples, second: Samples, count: float) -> LocatedCycles:
    return LocatedCycles(Stretch(*first), Stretch(*second), np.full(first.shape[1], count))


def _reversals(points: Samples) -> Samples:
    """Return both ends, and the points at which the signal changes direction."""
    points = points[:, np.diff(points[1], prepend=np.nan) != 0]
    rising = np.diff(points[1]) > 0
    kept = np.ones(points.shape[1], dtype=bool)
    kept[1:-1] = rising[1:] != rising[:-1]
    return points[:, kept]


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
    firsts, seconds = [], []
    # Where c stops short of a, b-c closes whatever else does, so all such can be taken out at once.
    for _ in range(_SWEEPS):
        a, b, c, d = (points[1, at : max(points.shape[1] - 3, 0) + at] for at in range(4))
        found = 1 + np.flatnonzero(np.where(c < b, (a < c) & (b <= d), (a > c) & (b >= d)))
        if not len(found):
            break
        firsts.append(points[:, found])
        seconds.append(points[:, found + 1])
        points = np.delete(points, np.append(found, found + 1), axis=1)
    stack, closed = _by_four_points(points[1].tolist())
    first = np.concatenate([*firsts, points[:, closed[::2]]], axis=1)
    second = np.concatenate([*seconds, points[:, closed[1::2]]], axis=1)
    return _located(first, second, 1.0), points[:, stack]


def _by_four_points(values: list[float]) -> tuple[list[int], list[int]]:
    """Return the indices of the points that stay open, and of each closed cycle's two in turn."""
    stack: list[int] = []
    closed: list[int] = []
    for at, d in enumerate(values):
        while len(stack) >= 3:
            a, b, c = values[stack[-3]], values[stack[-2]], values[stack[-1]]
            if not ((a <= c and b <= d) if c < b else (a >= c and b >= d)):
                break
            closed += stack[-2:]
            del stack[-2:]
        stack.append(at)
    return stack, closed
