"""Finds which column of a file is its time, and in what unit."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from axlegauge.formats.io.patterns import lazy_pattern
from axlegauge.formats.model.findings import (
    channel_left_out,
    file_guess,
)
from axlegauge.formats.model.source import Column, ColumnGroup, Source
from axlegauge.formats.model.timeline import Timeline
from axlegauge.signals.block import Samples
from axlegauge.signals.channel import TIME_NAME, find_channel, speaks_of_time
from axlegauge.signals.errors import Field, InputError
from axlegauge.signals.figures import sig_figs
from axlegauge.signals.findings import Finding
from axlegauge.signals.units import find_unit

CYCLE_NUMBER = lazy_pattern(r"(?i)cycle|zykl|ciclo|цикл")
_CLOCKS_AGREE = 0.05


class _Clock(NamedTuple):
    """A time column, judged by its first rows. `step` is the mean one, in the column's own unit."""

    at: int
    scale: float
    step: float
    error: float  # of that mean, as a share, because of the clock's last digit
    unevenness: float


class TimeBase:
    """The time of one group of columns.

    Args:
        source: The open file.
        group: The columns.
        column: The time column that the user chose, by name or number, or `none`.
        unit: Its unit, as the user gave it.

    Attributes:
        time: The index of the time column, or None.
        scale: That column's unit in seconds, or 0 if it is not known.
        timeline: The rate and the gaps, from the rows that have been read.
    """

    def __init__(
        self, source: Source, group: ColumnGroup, column: str | None = None, unit: str | None = None
    ) -> None:
        self._source, self._columns, self.group = source, source.columns, group
        self.timeline = Timeline()
        self.time: int | None = group.time
        self.scale = 1.0
        self._unit = unit and _seconds_in(unit)
        self._times = [at for at in group.columns if is_time(self._columns[at])]
        self._fraction: int | None = None
        self._counters: dict[int, str] = {}
        self._other_times: list[int] = []
        self._times_differ = False
        self._guesses: list[Finding] = []
        self._untimed = bool(column and column.strip().lower() == "none")
        if group.period_s or group.time is not None:
            if column or unit:
                message = "The file states its own time, so the choice of one was not used."
                self._guesses.append(_unused(message, "time_column" if column else "time_unit"))
            return
        self._times = [at for at in self._times if not self._only_named_so(at)]
        self._times = self._times or [at for at in group.columns if self._runs_as_a_time(at)]
        if column is None:
            self._other_times = self._times_after_channels()
            self._find_time()
        elif not self._untimed:
            self._take(self._given(column))
        self._other_times = [at for at in self._other_times if at != self.time]
        self._counters = dict(self._find_counters())
        if self.time is not None and self._other_times:
            own = source.peek(self.time)
            self._times_differ = any(
                not np.array_equal(source.peek(at), own) for at in self._other_times
            )

    @property
    def time_columns(self) -> list[int]:
        """The columns to read for `seconds`. There are none if the time in seconds is not known."""
        known = self.time is not None and self.scale
        return [at for at in (self.time, self._fraction) if known and at is not None]

    def seconds(self, values: Samples) -> Samples:
        """Return the time of each row in s, given the values of `time_columns`."""
        seconds: Samples = values[0] * self.scale
        if self._fraction is None:
            return seconds
        return np.asarray(seconds + values[1] * self._stated_scale(self._fraction))

    def holds_time(self, at: int) -> bool:
        return at in self._times

    def is_signal(self, at: int) -> bool:
        """Return whether the column is a channel: numbers, but no time or counter."""
        column = self._columns[at]
        filled = column.content == "numbers" or (column.content == "nothing" and column.named)
        return filled and at != self.time and at not in self._counters and at not in self._times

    def choose(self, at: int) -> None:
        """Treat that column as a channel, since the user chose it, and go by the time before it."""
        if at == self.time:  # it only looked like the time
            self.time = None
        self._counters.pop(at, None)
        if own := [time for time in self._other_times if time < at]:
            self._guesses = []
            self._take(own[-1])
        self._other_times = []

    @property
    def findings(self) -> list[Finding]:
        """What was guessed about the time, and where it was uneven in the rows read so far."""
        return [*self._column_findings(), *self._guesses, *self.timeline.findings()]

    def _column_findings(self) -> Iterator[Finding]:
        if self.time is not None:
            yield from self._time_guess(self._columns[self.time])
        elif not self.group.period_s and not self._untimed:
            for column in (self._columns[at] for at in self.group.columns):
                if column.content == "text" and _is_headed_as_time(column):
                    yield channel_left_out(
                        f"{column.channel.name!r} holds text that could not be read as times, so "
                        "the rate is unknown.",
                        "Give plain numbers, with their unit in the heading, such as time_s.",
                    )
        for at, counted in self._counters.items():
            yield channel_left_out(
                f"{self._name(at)!r} counts {counted}, and is not a channel.",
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

    def _name(self, at: int) -> str:
        return self._columns[at].channel.name

    def _given(self, wanted: str) -> int:
        names = [self._name(at) for at in self.group.columns]
        at = self.group.columns[find_channel(names, wanted, field="time_column")]
        if self._columns[at].content not in ("numbers", "stamps"):
            raise InputError(
                f"{self._name(at)!r} holds no times. Give another column as ",
                Field("time_column"),
                ", or none.",
            )
        return at

    def _only_named_so(self, at: int) -> bool:
        """Return whether it has a time's name but goes up and down: `Tempo` is also a speed."""
        column = self._columns[at]
        if column.content != "numbers" or column.channel.unit:
            return False
        steps = np.diff(self._source.peek(at))
        return len(steps) > 8 and 4 * int(np.count_nonzero(steps < 0)) > len(steps)

    def _runs_as_a_time(self, at: int) -> bool:
        """Return whether its name only hints at a time, like `Time since start`, and it rises."""
        column = self._columns[at]
        if column.content != "numbers" or column.channel.unit or len(self.group.columns) < 2:
            return False
        return speaks_of_time(column.channel.name) and rises_evenly(self._source.peek(at))

    def _find_counters(self) -> Iterator[tuple[int, str]]:
        """Yield each column with no unit that numbers the rows or the cycles, and which it is."""
        for at in self.group.columns:
            column = self._columns[at]
            has_a_unit = column.channel.unit not in (None, "cycles")
            if at == self.time or column.content != "numbers" or has_a_unit:
                continue
            if CYCLE_NUMBER.search(column.channel.name) and counts_cycles(self._source.peek(at)):
                yield at, "cycles"
            elif at == self.group.columns[0] and self.time is not None and at not in self._times:
                steps = np.diff(self._source.peek(at))
                if len(steps) > 2 and (steps == 1).all():
                    yield at, "rows"

    def _times_after_channels(self) -> list[int]:
        """Return the time columns that stand between channels.

        Some loggers give each channel, or each rate, a time column of its own.
        """
        signals = set(filter(self.is_signal, self.group.columns))
        return [at for at in self._times if at - 1 in signals and at + 1 in signals]

    def _find_time(self) -> None:
        """Take the best of the time columns. With none, take a first column that rises evenly."""
        if self._times:
            first = self._times[0]
            rivals = [at for at in self._times[1:] if at not in self._other_times]
            self._take(first)
            if rivals:
                self._choose_a_clock([first, *rivals])
            return
        numbers = [at for at in self.group.columns if self._columns[at].content == "numbers"]
        if len(numbers) < 2 or (leading := self._columns[numbers[0]]).channel.unit:
            return
        if rises_evenly(values := self._source.peek(numbers[0])):
            # Whole numbers may count rows or milliseconds, and a named column may be a distance.
            seconds = not leading.named and (values % 1).any() and _could_be_seconds(values)
            self.time, self.scale = numbers[0], self._unit or float(seconds)

    def _take(self, at: int) -> None:
        """Go by that column. Stamps in whole seconds may have their milliseconds in another."""
        self.time, self.scale, self._fraction = at, self._stated_scale(at), None
        if self._columns[at].content != "stamps":
            unknown = not self.scale and not self._columns[at].channel.unit
            guess = float(_could_be_seconds(self._source.peek(at))) if unknown else self.scale
            self.scale = self._unit or guess
            return
        for other in (one for one in self._times if 0 < self._stated_scale(one) < 1):
            whole_s = self._source.peek(at)
            part_s = self._source.peek(other) * self._stated_scale(other)
            if len(whole_s) == len(part_s) > 1 and not (whole_s % 1).any() and part_s.max() < 1:
                evenly = (np.diff(whole_s + part_s) > 0).mean() > max(
                    0.9, (np.diff(whole_s) > 0).mean()
                )
                self._fraction = other if evenly else self._fraction

    def _stated_scale(self, at: int) -> float:
        if self._columns[at].content == "stamps":
            return 1.0
        channel = self._columns[at].channel
        unit = find_unit(channel.unit or channel.name)
        return unit.scale if unit and unit.quantity == "time" else 0.0

    def _choose_a_clock(self, columns: list[int]) -> None:
        """Take the most even of clocks that agree. Where they do not, the time of day is right."""
        stamps = next((at for at in columns if self._columns[at].content == "stamps"), None)
        if stamps is not None:
            self._take(stamps)
            if self._fraction is not None:
                return
        clocks = [clock for at in columns if (clock := self._clock(at))]
        known = [clock for clock in clocks if clock.scale]
        if not known:
            self._take(clocks[0].at if clocks else columns[0])
            return
        trusted = next((one for one in known if one.at == stamps and one.error < 0.5), known[0])
        agreeing = []
        for clock in clocks:
            # A clock with no unit gets the one that makes it agree.
            for scale in [clock.scale] if clock.scale else [1.0, 1e-3, 1e-6]:
                ratio = clock.step * scale / (trusted.step * trusted.scale)
                if abs(ratio - 1) < _CLOCKS_AGREE + clock.error + trusted.error:
                    agreeing.append(clock._replace(scale=scale))
                    break
        best = min(agreeing, key=lambda clock: round(clock.unevenness, 2))
        self.time, self.scale, self._fraction = best.at, best.scale, None
        if best.at != stamps:
            self._unit = best.scale
        for other in (one for one in known if one not in agreeing):
            self._guesses.append(
                file_guess(
                    "doubtful",
                    f"Its clocks disagree: {self._name(best.at)!r} gives "
                    f"{sig_figs(1 / (best.step * best.scale), 4)} samples a second, and "
                    f"{self._name(other.at)!r} {sig_figs(1 / (other.step * other.scale), 4)}. The "
                    "first was used.",
                    "Name the time column that is right.",
                    "time_column",
                )
            )

    def _clock(self, at: int) -> _Clock | None:
        """Return None for a column that stands still or starts again, such as a step's own time."""
        steps = np.diff(self._source.peek(at))
        if not len(steps) or steps.min() < 0 or not steps.mean() > 1e-12:
            return None
        scale, mean = self._stated_scale(at), float(steps.mean())
        if self._unit and self._columns[at].content != "stamps":
            scale = self._unit
        error = 0.0 if steps.all() else float(steps[steps > 0].min() / steps.sum())
        return _Clock(at, scale, mean, error, float((steps / mean).std()))

    def _time_guess(self, column: Column) -> Iterator[Finding]:
        name = column.channel.name
        if not self.scale:
            yield file_guess(
                "note",
                f"{name!r} was taken for an axis, not a channel. It is not a time in a known "
                "unit, so the rate is unknown.",
                "If it is a time, give its unit.",
                "time_unit",
            )
        elif column.content != "stamps" and not (
            column.channel.unit or find_unit(name) or self._unit
        ):
            how = (
                "has no unit and was read as seconds"
                if column.named
                else "rises evenly and was read as time in seconds"
            )
            remedy = "Give the time's unit, or put it in the heading, such as time_ms."
            yield file_guess("note", f"{name!r} {how}.", remedy, "time_unit")


def is_time(column: Column) -> bool:
    """Return whether the column holds timestamps, or numbers that are headed as a time."""
    if column.content != "numbers":
        return column.content == "stamps"
    return _is_headed_as_time(column)


def rises_evenly(values: Samples) -> bool:
    """Return whether most steps are forward and alike, as those of a time or a distance are."""
    steps = np.diff(values)
    usual = np.sort(steps)[len(steps) // 2] if len(steps) > 1 else 0
    return bool(usual > 0 and np.mean(abs(steps - usual) < 0.3 * usual) >= 0.75)


def counts_cycles(values: Samples) -> bool:
    """Return whether they are a running number of cycles: they rise, and rest for several rows."""
    steps = np.diff(values)
    return bool(steps.any() and steps.min() == 0 and 3 * np.count_nonzero(steps) <= len(steps))


def _seconds_in(spelling: str) -> float:
    unit = find_unit(spelling)
    if not unit or unit.quantity != "time":
        raise InputError(
            Field("time_unit"),
            f" must be one of s, ms, us, min, h, not {spelling!r}.",
            code="unknown-choice",
        )
    return unit.scale


def _unused(message: str, field: str) -> Finding:
    remedy = "Leave that option out."
    return Finding(
        code="unused-option", severity="note", message=message, remedy=remedy, field=field
    )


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
