"""Finds which column of a file is its time, and in what unit."""

from collections.abc import Iterator

import numpy as np

from axlegauge.formats.model.findings import (
    channel_left_out,
    file_guess,
)
from axlegauge.formats.model.source import Column, ColumnGroup, Source
from axlegauge.formats.model.timeline import Timeline
from axlegauge.signals.block import Samples
from axlegauge.signals.channel import TIME_NAME
from axlegauge.signals.findings import Finding
from axlegauge.signals.units import find_unit


class TimeBase:
    """The time of one group of columns.

    Attributes:
        time: The index of the time column, or None.
        scale: That column's unit in seconds, or 0 if it is not known.
        timeline: The rate and the gaps, from the rows that have been read.
    """

    def __init__(self, source: Source, group: ColumnGroup) -> None:
        self._source, self._columns, self.group = source, source.columns, group
        self.timeline = Timeline()
        self.time: int | None = group.time
        self.scale = 1.0
        self._counter: int | None = None
        self._other_times: list[int] = []
        self._times_differ = False
        if group.period_s or group.time is not None:
            return
        self.time, self.scale = self._find_time()
        first = group.columns[0]
        if self.time not in (None, first) and self._counts_rows(first):
            self._counter = first
        self._other_times = [at for at in self._times_after_channels() if at != self.time]
        if self.time is not None and self._other_times:
            own = source.peek(self.time)
            self._times_differ = any(
                not np.array_equal(source.peek(at), own) for at in self._other_times
            )

    def is_signal(self, at: int) -> bool:
        """Return whether the column is a channel: numbers, but no time or row counter."""
        column = self._columns[at]
        filled = column.content == "numbers" or (column.content == "nothing" and column.named)
        return filled and at not in (self.time, self._counter) and not is_time(column)

    def choose(self, at: int) -> None:
        """Treat that column as a channel, since the user chose it, and go by the time before it."""
        if at == self.time:  # it only looked like the time
            self.time = None
        if at == self._counter:
            self._counter = None
        if own := [time for time in self._other_times if time < at]:
            self.time, self.scale = self._find_time(own[-1])
        self._other_times = []

    @property
    def findings(self) -> list[Finding]:
        """What was guessed about the time, and where it was uneven in the rows read so far."""
        return [*self._column_findings(), *self.timeline.findings()]

    def _column_findings(self) -> Iterator[Finding]:
        if self.time is not None:
            yield from self._time_guess(self._columns[self.time])
        elif not self.group.period_s:
            for column in (self._columns[at] for at in self.group.columns):
                if column.content == "text" and _is_headed_as_time(column):
                    yield channel_left_out(
                        f"{column.channel.name!r} holds text that could not be read as times, so "
                        "the rate is unknown.",
                        "Give plain numbers, with their unit in the heading, such as time_s.",
                    )
        if self._counter is not None:
            name = self._columns[self._counter].channel.name
            yield channel_left_out(
                f"{name!r} counts rows, and is not a channel.",
                "If it is one, choose it by name.",
                "channel",
            )
        if self.time is not None and self._other_times:
            yield file_guess(
                "doubtful" if self._times_differ else "note",
                f"It has several time columns, and the rate is that of column {self.time + 1}.",
                "Choose one channel, which then goes by the time column before it.",
                "channel",
            )

    def _counts_rows(self, at: int) -> bool:
        column = self._columns[at]
        if column.content != "numbers" or column.channel.unit:
            return False
        steps = np.diff(self._source.peek(at))
        return len(steps) > 2 and bool((steps == 1).all())

    def _times_after_channels(self) -> list[int]:
        """Return the time columns that stand between channels.

        Some loggers give each channel, or each rate, a time column of its own.
        """
        signals = set(filter(self.is_signal, self.group.columns))
        return [
            at
            for at in self.group.columns
            if is_time(self._columns[at]) and at - 1 in signals and at + 1 in signals
        ]

    def _find_time(self, start: int = 0) -> tuple[int | None, float]:
        """Return the first time column from `start` on, and its unit in seconds (0 if unknown).

        If no heading names a time, a first column with no unit that rises evenly is taken.
        """
        for at in self.group.columns:
            if at < start or not is_time(column := self._columns[at]):
                continue
            if column.content == "stamps":
                return at, 1.0
            if column.channel.unit is None:
                return at, float(_could_be_seconds(self._source.peek(at)))
            unit = find_unit(column.channel.unit)
            return at, unit.scale if unit and unit.quantity == "time" else 0.0
        numbers = [at for at in self.group.columns if self._columns[at].content == "numbers"]
        if len(numbers) < 2 or (first := self._columns[numbers[0]]).channel.unit:
            return None, 0.0
        values = self._source.peek(numbers[0])
        steps = np.diff(values)
        usual = np.median(steps) if len(steps) > 1 else 0
        if usual <= 0 or np.mean(abs(steps - usual) < 0.3 * usual) < 0.75:
            return None, 0.0
        # Whole numbers may count rows or milliseconds, and a named column may be a distance.
        seconds = not first.named and (values % 1).any() and _could_be_seconds(values)
        return numbers[0], float(seconds)

    def _time_guess(self, column: Column) -> Iterator[Finding]:
        name = column.channel.name
        if not self.scale:
            yield file_guess(
                "note",
                f"{name!r} was taken for an axis, not a channel. It is not a time in a known "
                "unit, so the rate is unknown.",
                "A heading such as time_s or time_ms would give it.",
            )
        elif column.content != "stamps" and not column.channel.unit:
            how = (
                "has no unit and was read as seconds"
                if column.named
                else "rises evenly and was read as time in seconds"
            )
            yield file_guess(
                "note", f"{name!r} {how}.", "A heading such as time_s or time_ms settles it."
            )


def is_time(column: Column) -> bool:
    """Return whether the column holds timestamps, or numbers that are headed as a time."""
    if column.content != "numbers":
        return column.content == "stamps"
    return _is_headed_as_time(column)


def _is_headed_as_time(column: Column) -> bool:
    name, unit = column.channel.name, find_unit(column.channel.unit)
    if unit:
        return unit.quantity == "time"
    if name.lower() == "t":  # with some other unit, it is a temperature
        return column.channel.unit is None
    return bool(TIME_NAME.fullmatch(name))


def _could_be_seconds(times: Samples) -> bool:
    """Return False for times that look like milliseconds, or a spreadsheet's days since 1900."""
    if len(times) < 2:
        return True
    step = (times.max() - times.min()) / (len(times) - 1)
    days = 25_000 < times[0] < 75_000 and step < 5e-4
    milliseconds = times[0] > 1e11 or (np.median(np.diff(times)) > 1 and not (times % 1).any())
    return not (days or milliseconds)
