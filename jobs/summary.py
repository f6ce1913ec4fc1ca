"""Reads a file's channels in their own units: for their ranges, their cycles or a second pass."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from axlegauge.fatigue.counting.cycle_table import CycleTable, table_of
from axlegauge.fatigue.counting.cycles import Cycles, concatenate
from axlegauge.fatigue.counting.histograms import Extent
from axlegauge.fatigue.counting.rainflow import Rainflow, Residue
from axlegauge.fatigue.trust.measurement import share_missed
from axlegauge.formats.history.history import History
from axlegauge.formats.tables.cycle_table import TableFile
from axlegauge.jobs.channel_choice import TABLE_CHANNEL
from axlegauge.signals.block import Stretch
from axlegauge.signals.channel import Channel
from axlegauge.signals.errors import Field, InputError

_FIRST_SAMPLES = 5


@dataclass(frozen=True, kw_only=True)
class ChannelSummary:
    """`first` has its first few samples, to hold against the file."""

    name: str
    column: int
    unit: str | None
    samples: int
    missed: int
    rate_hz: float | None
    min: float | None
    max: float | None
    first: list[float | None]


def summarize_table(file: TableFile) -> ChannelSummary:
    """Return a table of cycles as one channel that has extremes but no samples."""
    table = file.table
    return ChannelSummary(
        name=TABLE_CHANNEL,
        column=1,
        unit=file.unit,
        samples=0,
        missed=0,
        rate_hz=None,
        min=float(table.min_valley.min()) if len(table) else None,
        max=float(table.max_peak.max()) if len(table) else None,
        first=[],
    )


def summarize(history: History, columns: list[int] | None = None) -> list[ChannelSummary]:
    """Read the file through, and summarize those columns, or else every signal."""
    with history.naming_the_file():
        columns = columns or history.require_signals()
    found = [one for group in history.groups(columns) for one in _summarize(history, group)]
    return sorted(found, key=lambda one: one.column)


def _summarize(history: History, columns: list[int]) -> list[ChannelSummary]:
    rows, samples = 0, np.zeros(len(columns), dtype=np.int64)
    low = high = np.full(len(columns), np.nan)
    first = np.empty((len(columns), 0))
    for piece in history.read(columns):
        first = np.hstack([first, piece[:, : _FIRST_SAMPLES - first.shape[1]]])
        rows += piece.shape[1]
        samples += np.count_nonzero(~np.isnan(piece), axis=1)
        low = np.fmin(low, np.fmin.reduce(piece, axis=1, initial=math.nan))
        high = np.fmax(high, np.fmax.reduce(piece, axis=1, initial=math.nan))
    period_s = history.timeline.period_s
    return [
        ChannelSummary(
            name=history.channel(at).name,
            column=at + 1,
            unit=history.channel(at).unit,
            samples=int(samples[index]),
            missed=rows - int(samples[index]) + history.timeline.missed,
            rate_hz=float(f"{1 / period_s:.10g}") if period_s else None,
            min=float(low[index]) if samples[index] else None,
            max=float(high[index]) if samples[index] else None,
            first=[None if math.isnan(value) else value for value in first[index].tolist()],
        )
        for index, at in enumerate(columns)
    ]


class FileCycles:
    """The rainflow cycles of one channel of a history.

    Iterating reads the file, and yields the closed cycles piece by piece and the residue last. It
    can be done once, and `warnings` is complete only afterwards.
    """

    def __init__(
        self, history: History, channel: str | None, residue: Residue, gate: float
    ) -> None:
        self._history, self._residue = history, residue
        self._counter = Rainflow(gate=gate)
        self._column = only_channel(history, channel)
        self._missed = 0
        self.channel = history.channel(self._column)

    @property
    def simulated(self) -> bool:
        return self._history.simulated

    def table(self) -> CycleTable:
        return table_of(concatenate(list(self)))

    def __iter__(self) -> Iterator[Cycles]:
        for (samples,) in self._history.read([self._column]):
            self._missed += int(np.isnan(samples).sum())
            yield self._counter.feed(samples)
        yield self._counter.remaining(self._residue)

    @property
    def warnings(self) -> list[str]:
        history = self._history
        warnings = history.warnings + gap_warnings(self._missed + history.timeline.missed)
        if self._residue == "discard":
            warnings.append("The residue was discarded. It holds the largest cycle.")
        return warnings


class TableCycles:
    """The cycles of a table that was counted elsewhere, with the interface of `FileCycles`."""

    def __init__(self, file: TableFile, gate: float) -> None:
        if gate:
            raise InputError(f"{file.path} is a table of cycles. A gate is for a history.")
        self._table, self.simulated = file.table, file.simulated
        self.channel, self.warnings = Channel(TABLE_CHANNEL, file.unit), list(file.warnings)

    def table(self) -> CycleTable:
        return self._table

    def __iter__(self) -> Iterator[Cycles]:
        table = self._table
        if table.classed:
            self.warnings.append("Each class is given by its averages.")
        if table.lacking_below:
            self.warnings.append(f"The table lacks the ranges below {table.lacking_below:g}.")
        yield Cycles(2 * table.amplitude, table.mean, table.count)


def cycles_in(
    file: History | TableFile, channel: str | None, residue: Residue, gate: float
) -> FileCycles | TableCycles:
    """Return the cycles of either kind of file. Ranges below `gate` are dropped."""
    if isinstance(file, TableFile):
        return TableCycles(file, gate)
    return FileCycles(file, channel, residue, gate)


class FileSignal:
    """One channel of a history, which is read once for its `summary` and again on demand."""

    def __init__(self, history: History, channel: str | None) -> None:
        self._history, self._column = history, only_channel(history, channel)
        (self.summary,) = summarize(history, [self._column])
        self.simulated = history.simulated
        self.warnings = history.warnings + gap_warnings(self.summary.missed)

    def extent(self, distance_km: float | None) -> Extent:
        """Return its range and length. The share of `distance_km` that fell in gaps is left out."""
        found = self.summary
        return Extent(
            low=found.min or 0.0,
            high=found.max or 0.0,
            samples=found.samples,
            duration_s=found.samples / found.rate_hz if found.rate_hz else None,
            distance_km=distance_km
            and distance_km * (1 - share_missed(found.samples, found.missed)),
        )

    def history(self) -> Iterator[Stretch]:
        """Read the samples again."""
        return self._history.again(self._column, self.summary.samples)


def gap_warnings(missed: int) -> list[str]:
    return [f"Missing samples: {missed}. Counting went on across the gaps."] if missed else []


def only_channel(history: History, wanted: str | None) -> int:
    """Return the column of the channel `wanted`, or else of the file's only signal."""
    with history.naming_the_file():
        if wanted is not None:
            return history.find(wanted)
        if len(history.require_signals()) != 1:
            raise InputError(
                "Choose a channel with ", Field("channel"), f": {history.listed(history.signals)}."
            )
        return history.signals[0]
