"""Condenses a history's closed cycles, so that it can be rated on any curve without its samples.

Cycles go into bands by their range, each half an octave wide, and by their mean. A band can be kept
in two ways: as a list of its cycles, where equal ones share a row, or as the sums of
`counting/cells.py`, whose size does not grow with their number. The noise, which is most of the
cycles, needs only the sums. `condensed_rating.py` reads both back.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest
from typing import Protocol

import numpy as np

from axlegauge.fatigue.assessment.tally import Outline
from axlegauge.fatigue.counting.cells import POINTS, CycleBand
from axlegauge.fatigue.counting.cycle_lists import CycleList, joined_lists
from axlegauge.fatigue.counting.rainflow import Rainflow
from axlegauge.fatigue.counting.range_sums import RangeSums
from axlegauge.fatigue.counting.timed_cycles import LocatedCycles, locate_cycles
from axlegauge.signals.block import Samples, Stretch, gathered

Arrays = Mapping[str, np.ndarray]

# A row's counts: the cycles that closed before, between and after the two checkpoints around the
# middle of the history; and how many more there are of it without the spikes.
_BEFORE, _BETWEEN, _AFTER, _MORE_WITHOUT_SPIKES = range(4)
# Cycles are sorted into cells in such batches. So many rows wait for more that equal them.
_BATCH, _MOST_WAITING = 1 << 17, 1 << 18
# A cycle so much smaller than the whole range is a rounding error, and has no band.
_HALF_OCTAVES = 120
# The two cells with the highest means make bands of their own. Noise there is rare, and a
# mean-stress correction may lift it to a curve's knee, so its lists give way later than the rest's.
_TIERS, _USUAL_PSI = 3, 0.1
# The share of the room that lists may fill. The rest is for cells.
_FOR_LISTS = 0.8


class Shelf(Protocol):
    """Where the bands are put. Each has its cells as part 0, and then the parts of its list."""

    def pack(self, arrays: Arrays) -> bytes:
        """Return the arrays as they would be stored."""

    def put(self, band: int, part: int, data: bytes) -> None:
        """Store one part."""

    def clear(self, band: int) -> None:
        """Delete all of a band's parts."""


@dataclass(frozen=True, kw_only=True)
class KeptBand:
    """A band's `number`, whether its cells were kept, and the parts of its list, if that was."""

    number: int
    has_cells: bool
    parts: int


@dataclass(frozen=True, eq=False, kw_only=True)
class Condensed:
    """What goes with the bands on the shelf.

    Attributes:
        bands: From the largest ranges down.
        means_mpa: The lowest and the highest mean of a closed cycle, with 0 among them.
        open_halfway: The residue at each of the two checkpoints around the middle.
    """

    bands: list[KeptBand]
    means_mpa: tuple[float, float]
    open_halfway: list[list[float]]


def band_of(outline: Outline, number: int) -> CycleBand:
    """Return the cells of a band. The first reach up to the history's whole range."""
    top_mpa = (outline.max_mpa - outline.min_mpa) / 2 * 2 ** (-(number // _TIERS) / 2)
    return CycleBand(top_mpa, outline.min_mpa, outline.max_mpa)


def weighed(counts: np.ndarray, outline: Outline) -> Samples:
    """Return a list's counts as three rows: all, the first half's, and more without the spikes."""
    between = outline.halfway[1][1]
    return np.asarray(np.array([[1, 1, 1, 0], [1, between, 0, 0], [0, 0, 0, 1.0]]) @ counts)


@dataclass(eq=False)
class _Gathered:
    """One band so far. A cell's first few cycles are `strays`, being smaller than its sums."""

    cells: CycleBand
    sums: dict[int, Samples] = field(default_factory=dict)
    seen: dict[int, int] = field(default_factory=dict)
    strays: list[CycleList] = field(default_factory=list)
    waiting: list[CycleList] = field(default_factory=list)
    is_listed: bool = True
    rows: int = 0
    parts: int = 0
    list_bytes: int = 0

    @property
    def points(self) -> int:
        """How many points it takes to rate it by its cells."""
        return POINTS * len(self.sums) + sum(map(len, self.strays))

    def add(self, rows: CycleList, places: Samples, outline: Outline) -> None:
        if self.is_listed:
            self.waiting.append(rows)
        amplitude = (rows.high - rows.low) / 2
        cells, is_stray = np.floor(places).astype(np.int16), np.zeros(len(rows), bool)
        for cell, at in _groups(cells):
            self.seen[cell] = self.seen.get(cell, 0) + len(at)
            if self.seen[cell] <= POINTS:
                is_stray[at] = True
                continue
            counts = weighed(rows.counts[:, at], outline)
            more = self.cells.sums(amplitude[at], places[at] - cell, counts)
            self.sums[cell] = self.sums.get(cell, 0) + more
        if is_stray.any():
            self.strays.append(rows.at(is_stray))

    def of_cells(self, levels: Samples) -> Arrays:
        cells = {
            "cells": np.array(list(self.sums), np.int16),
            "sums": np.array([*self.sums.values()]),
        }
        return cells | joined_lists(self.strays).merged().as_arrays(levels)


class Condenser:
    """Goes through one history, and puts its bands on a shelf.

    Args:
        outlines: From counting it: its own; and, if it has spikes, that of it without them.
        shelf: Where the bands go.
        room: The most bytes that they may take. The lists of the smallest cycles give way first.
        levels: In ascending order, the stresses that a converter's counts stand for, if it is a
            history of such. They make a list several times as small.
    """

    def __init__(self, outlines: list[Outline], shelf: Shelf, room: int, levels: Samples) -> None:
        self.closed_ranges = RangeSums()
        self._outline, self._shelf, self._room, self._levels = outlines[0], shelf, room, levels
        self._unseen = [one.closed_cycles for one in outlines]
        self._bands: dict[int, _Gathered] = {}
        self._means_mpa = 0.0, 0.0
        self._open_halfway: list[list[float]] = []

    @property
    def agrees(self) -> bool:
        """Whether it met just as many cycles as were counted. If not, its work is worthless."""
        return not any(self._unseen)

    def condense(
        self, history: Iterable[Stretch], without_spikes: Iterable[Stretch] | None = None
    ) -> Condensed | None:
        """Return what goes with the bands; or None, with the shelf left empty, if they do not fit.

        `without_spikes` is the same history with its spikes mended, if it has any.
        """
        batch: list[CycleList] = []
        mended = locate_cycles(gathered(without_spikes or ()), "discard")
        for own, other in zip_longest(self._closed(history), mended):
            if own is not None:
                batch.append(own)
                if without_spikes is not None:
                    own.counts[_MORE_WITHOUT_SPIKES] = -1
            if other is not None:
                self._unseen[-1] -= len(other.count)
                batch.append(_listed(other, _MORE_WITHOUT_SPIKES))
            if sum(map(len, batch)) >= _BATCH:
                self._sort(joined_lists(batch))
                batch = []
        self._sort(joined_lists(batch))
        return self._finish()

    def _closed(self, history: Iterable[Stretch]) -> Iterator[CycleList]:
        """Yield the cycles as they close, each counted in the row that says when."""
        cuts, fed, counter = [cut for cut, _ in self._outline.halfway], 0, Rainflow()

        def pieces() -> Iterator[Stretch]:
            nonlocal fed
            for stretch in gathered(history):
                length = len(stretch.values)
                for start, end in pairwise(
                    [0, *np.clip(np.subtract(cuts, fed), 0, length), length]
                ):
                    fed += end - start
                    if end > start:
                        yield Stretch(stretch.times_s[start:end], stretch.values[start:end])
                        if fed <= cuts[-1]:
                            counter.feed(stretch.values[start:end])
                        self._open_halfway += [counter.open_points.tolist()] * cuts.count(fed)

        self._open_halfway = [[] for cut in cuts if not cut]
        for located in locate_cycles(pieces(), "discard"):
            cycles, (lowest, highest) = located.cycles, self._means_mpa
            self._unseen[0] -= len(cycles)
            self._means_mpa = cycles.mean.min(initial=lowest), cycles.mean.max(initial=highest)
            self.closed_ranges = self.closed_ranges.with_cycles(cycles.range, cycles.count)
            yield _listed(located, _BEFORE + sum(fed > cut for cut in cuts))

    def _sort(self, rows: CycleList) -> None:
        rows, outline = rows.merged(), self._outline
        shares = (rows.high - rows.low) / (outline.max_mpa - outline.min_mpa)
        with np.errstate(divide="ignore"):
            steps = np.minimum(-2 * np.log2(shares), _HALF_OCTAVES)
        for step, at in _groups(np.where(steps < 0, _HALF_OCTAVES, steps).astype(np.int16)):
            first, some = _TIERS * step, rows.at(at)
            if step == _HALF_OCTAVES:  # they fit no cells, and are only listed
                self._band(first).waiting.append(some)
                continue
            cells = band_of(outline, first)
            places = cells.place((some.high - some.low) / 2, (some.high + some.low) / 2)
            # Lists of a converter's counts are so small that they seldom give way.
            tiers = np.clip(
                cells.last - np.floor(places), 0, 0 if len(self._levels) else _TIERS - 1
            )
            for tier, own in _groups(tiers.astype(np.int16)):
                self._band(first + tier).add(some.at(own), places[own], outline)
        waiting = {at: sum(map(len, band.waiting)) for at, band in self._bands.items()}
        while sum(waiting.values()) > _MOST_WAITING:
            fullest = max(waiting, key=waiting.__getitem__)
            self._write(fullest)
            del waiting[fullest]

    def _band(self, number: int) -> _Gathered:
        return self._bands.setdefault(number, _Gathered(band_of(self._outline, number)))

    def _write(self, number: int) -> None:
        """Put a band's waiting cycles on the shelf, unless its list has to give way."""
        band = self._bands[number]
        if not band.waiting:
            return
        rows, band.waiting = joined_lists(band.waiting).merged(), []
        data = self._shelf.pack(rows.as_arrays(self._levels))
        band.rows, band.parts = band.rows + len(rows), band.parts + 1
        band.list_bytes += len(data)
        while self._list_bytes() > _FOR_LISTS * self._room and self._drop_a_list():
            pass
        if band.is_listed:
            self._shelf.put(number, band.parts, data)

    def _list_bytes(self) -> int:
        return sum(band.list_bytes for band in self._bands.values())

    def _drop_a_list(self) -> bool:
        """Give up the list of the smallest cycles whose cells take less room, if there is one."""

        def reach_mpa(number: int) -> float:
            cells = self._bands[number].cells
            return cells.top + _USUAL_PSI * max(cells.high, 0) * 2 ** (-(number % _TIERS) / 2)

        for number in sorted(self._bands, key=reach_mpa):
            band = self._bands[number]
            if band.sums and band.list_bytes > 16 * band.points:
                self._shelf.clear(number)
                band.is_listed, band.waiting, band.parts, band.list_bytes = False, [], 0, 0
                return True
        return False

    def _finish(self) -> Condensed | None:
        for number in sorted(self._bands):
            self._write(number)
        cells = {
            number: self._shelf.pack(band.of_cells(self._levels))
            for number, band in self._bands.items()
            if band.sums
        }

        def needed() -> list[int]:
            return [number for number in cells if not self._bands[number].is_listed]

        def left() -> int:
            return self._room - self._list_bytes() - sum(len(cells[at]) for at in needed())

        while left() < 0:
            if not self._drop_a_list():
                for number in self._bands:
                    self._shelf.clear(number)
                return None
        # Cells beside a list only save time, so those that save the most get what room is left.
        kept, room = needed(), left()
        saved = {at: self._bands[at].rows - 2 * self._bands[at].points for at in cells}
        for number in sorted(set(cells) - set(kept), key=saved.__getitem__, reverse=True):
            if saved[number] > 0 and len(cells[number]) <= room:
                kept, room = [*kept, number], room - len(cells[number])
        for number in kept:
            self._shelf.put(number, 0, cells[number])
        return Condensed(
            bands=[
                KeptBand(number=number, has_cells=number in kept, parts=band.parts)
                for number, band in sorted(self._bands.items())
            ],
            means_mpa=(float(self._means_mpa[0]), float(self._means_mpa[1])),
            open_halfway=self._open_halfway,
        )


def _listed(located: LocatedCycles, row: int) -> CycleList:
    counts = np.zeros((_MORE_WITHOUT_SPIKES + 1, len(located.count)), np.int32)
    counts[row] = 1
    one, other = located.first.values, located.second.values
    return CycleList(np.minimum(one, other), np.maximum(one, other), counts)


def _groups(keys: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
    """Yield each key with the indices at which it stands."""
    order = np.argsort(keys, kind="stable")
    for at in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
        if len(at):
            yield int(keys[at[0]]), at
