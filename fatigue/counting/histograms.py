"""Matrices, exceedance, and the counting methods other than rainflow."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from axlegauge.fatigue.counting.rainflow import Residue, as_samples
from axlegauge.fatigue.counting.timed_cycles import locate_cycles, turning_points
from axlegauge.signals.block import Samples, Stretch
from axlegauge.signals.errors import InputError, require_between, require_one_of

Method = Literal[
    "range-mean", "from-to", "exceedance", "peaks", "ranges", "level-crossings", "time-at-level"
]
CLASSES = 16


@dataclass(frozen=True, kw_only=True)
class Histogram:
    """A signal counted into classes: a matrix, or a few named columns.

    Attributes:
        method: The counting method.
        rows: The quantity that the rows are classes of: `range`, `level` or `from`.
        row_edges: The edges of those classes, in the signal's unit. Row i reaches from edge i up to
            the next. Where there are as many edges as rows, row i is for that value itself.
        columns: The name of each column. A matrix has only one name, `mean` or `to`: the quantity
            that its columns are classes of.
        column_edges: The edges of a matrix's columns, in the signal's unit. Otherwise None.
        counts: The counts, as a list for each row.
    """

    method: Method
    rows: str
    row_edges: list[float]
    columns: list[str]
    column_edges: list[float] | None
    counts: list[list[float]]


@dataclass(frozen=True, kw_only=True)
class Extent:
    """A signal's lowest and highest value and its length, known before it is put into classes.

    The time and the distance are without the gaps.
    """

    low: float
    high: float
    samples: int
    duration_s: float | None = None
    distance_km: float | None = None


class Grid:
    """Up to `most` classes of a round width that cover `low` to `high`.

    A value on an edge goes to the higher class.
    """

    def __init__(self, low: float, high: float, most: int) -> None:
        rough = max(high - low, 1e-9 * max(abs(low), abs(high)), 1e-100) / most
        power = 10.0 ** math.floor(math.log10(rough))
        for self._width in (power * factor for factor in (1, 2, 2.5, 5, 10, 20, 50)):
            self._first, last = (math.floor(end / self._width + 1e-9) for end in (low, high))
            if last - self._first < most:
                break
        self.size = last - self._first + 1
        self.edges = [float(f"{at * self._width:.12g}") for at in range(self._first, last + 2)]

    def place(self, values: Samples) -> NDArray[np.intp]:
        """Return the index of each value's class."""
        at = np.floor(values / self._width + 1e-9) - self._first
        return np.asarray(np.clip(at, 0, self.size - 1), np.intp)

    def count(self, values: Samples, weights: Samples | None = None) -> Samples:
        """Return the number of values in each class, or the sum of their weights."""
        return np.bincount(self.place(values), weights, self.size).astype(np.float64)


def crossed(rows: Grid, columns: Grid, down: Samples, across: Samples, count: Samples) -> Samples:
    """Return the matrix that sums `count` by the classes of `down` and of `across`."""
    places = rows.place(down) * columns.size + columns.place(across)
    flat = np.bincount(places, count, rows.size * columns.size).astype(np.float64)
    return flat.reshape(rows.size, columns.size)


def histogram(
    samples: ArrayLike,
    method: Method,
    *,
    classes: int = CLASSES,
    gate: float = 0.0,
    residue: Residue = "half",
    rate_hz: float | None = None,
    distance_km: float | None = None,
) -> Histogram:
    """Count a whole signal into classes, in its own unit.

    Args:
        samples: The signal. NaN marks a missing sample.
        method: What to count. `range-mean` and `from-to` are matrices of the rainflow cycles, and
            `exceedance` is how many of those reach each range. `peaks` counts maxima and minima,
            `ranges` the half cycles between neighbouring turning points, `level-crossings` the
            crossings of each class edge, and `time-at-level` the samples.
        classes: The most classes, from 2 to 256. Their width is a round number.
        gate: Turns of less than this range, in the signal's unit, are not counted.
        residue: What becomes of the rainflow ranges that never close, as in `count_cycles`.
        rate_hz: Samples a second. It adds seconds at a level, and the exceedance per hour.
        distance_km: The length of the run in km. It adds the exceedance per km.

    Returns:
        The classes' edges and their counts.

    Example:
        >>> found = histogram([0, 30, 10, 30, 0], "exceedance", classes=4)
        >>> found.row_edges, found.counts
        ([0.0, 10.0, 20.0, 30.0], [[2.0], [2.0], [2.0], [1.0]])
    """
    values = as_samples(samples)
    due, values = len(values), values[~np.isnan(values)]
    extent = Extent(
        low=float(values.min(initial=math.inf)),
        high=float(values.max(initial=-math.inf)),
        samples=len(values),
        duration_s=rate_hz and len(values) / rate_hz,
        distance_km=distance_km and distance_km * len(values) / max(due, 1),
    )
    whole = [Stretch(np.arange(len(values), dtype=np.float64), values)]
    return histogram_of(whole, extent, method, classes, gate, residue)


def histogram_of(
    history: Iterable[Stretch],
    extent: Extent,
    method: Method,
    classes: int,
    gate: float,
    residue: Residue,
) -> Histogram:
    """Do what `histogram` does for a signal that comes in pieces, and whose extent is known."""
    require_one_of("The method", method, get_args(Method), field="method")
    require_one_of("The residue", residue, get_args(Residue), field="residue")
    require_between("The number of classes", classes, 2, 256, field="classes")
    require_between("The gate", gate, 0, 1e30, field="gate")
    if extent.distance_km is not None:
        require_between("The distance in km", extent.distance_km, 1e-9, 1e9, field="distance_km")
    if not extent.samples:
        raise InputError("The channel has no samples.")
    levels = Grid(extent.low, extent.high, classes)
    ranges = Grid(0, extent.high - extent.low, classes)

    if method == "time-at-level":
        found = sum((levels.count(stretch.values) for stretch in history), np.zeros(levels.size))
        columns = {"samples": found}
        if extent.duration_s:
            columns["seconds"] = found * extent.duration_s / extent.samples
        return _column_histogram(method, "level", levels.edges, columns)
    if method == "peaks":
        return _column_histogram(
            method, "level", levels.edges, _peaks(_half_cycles(history, gate), levels)
        )
    if method == "level-crossings":
        return _column_histogram(
            method, "level", levels.edges[1:-1], _crossings(_half_cycles(history, gate), levels)
        )

    swings = (
        _half_cycles(history, gate)
        if method == "ranges"
        else _rainflow_swings(history, gate, residue)
    )
    rows = levels if method == "from-to" else ranges
    matrix = np.zeros((rows.size, levels.size))
    for start, end, count in swings:
        if method == "from-to":
            matrix += crossed(rows, levels, start, end, count)
        else:
            matrix += crossed(rows, levels, np.abs(end - start), (start + end) / 2, count)
    if method == "exceedance":
        return _column_histogram(
            method, "range", ranges.edges[:-1], _exceedance(matrix.sum(axis=1), extent)
        )
    return Histogram(
        method=method,
        rows="from" if method == "from-to" else "range",
        row_edges=rows.edges,
        columns=["to" if method == "from-to" else "mean"],
        column_edges=levels.edges,
        counts=matrix.tolist(),
    )


# Where each swing starts, where it ends, and how many cycles it counts for.
_Swings = Iterator[tuple[Samples, Samples, Samples]]


def _half_cycles(history: Iterable[Stretch], gate: float) -> _Swings:
    """Yield the swings from each turning point to the next, each as half a cycle."""
    last = np.empty(0)
    for turns in turning_points(history, gate):
        points = np.append(last, turns.values)
        yield points[:-1], points[1:], np.full(len(points[1:]), 0.5)
        last = points[-1:]


def _rainflow_swings(history: Iterable[Stretch], gate: float, residue: Residue) -> _Swings:
    for found in locate_cycles(history, residue):
        start, end = found.first.values, found.second.values
        yield start, end, found.count * (np.abs(end - start) >= gate)


def _peaks(half_cycles: _Swings, levels: Grid) -> dict[str, Samples]:
    """Count the maxima and minima. The signal's two ends are not known to be either."""
    maxima, minima, skipped = np.zeros(levels.size), np.zeros(levels.size), 1
    for start, end, _ in half_cycles:
        if len(start):
            start, end, skipped = start[skipped:], end[skipped:], 0
            maxima += levels.count(start[end < start])
            minima += levels.count(start[end > start])
    return {"maxima": maxima, "minima": minima}


def _crossings(half_cycles: _Swings, levels: Grid) -> dict[str, Samples]:
    """Count the crossings of each inner edge. A signal that is on an edge is above it."""
    upward, downward = np.zeros(levels.size), np.zeros(levels.size)
    for start, end, _ in half_cycles:
        up = end > start
        upward += levels.count(start[up]) - levels.count(end[up])
        downward += levels.count(end[~up]) - levels.count(start[~up])
    return {"upward": np.cumsum(upward)[:-1], "downward": np.cumsum(downward)[:-1]}


def _exceedance(counts: Samples, extent: Extent) -> dict[str, Samples]:
    """Return how many cycles reach each class of range: in all, per km and per hour."""
    reaching = np.cumsum(counts[::-1])[::-1]
    spans = {
        "per km": extent.distance_km,
        "per hour": extent.duration_s and extent.duration_s / 3600,
    }
    return dict(
        chain(
            [("cycles", reaching)], ((per, reaching / span) for per, span in spans.items() if span)
        )
    )


def _column_histogram(
    method: Method, rows: str, edges: list[float], columns: dict[str, Samples]
) -> Histogram:
    return Histogram(
        method=method,
        rows=rows,
        row_edges=edges,
        columns=list(columns),
        column_edges=None,
        counts=np.column_stack(list(columns.values())).tolist(),
    )
