"""A history in a file: its channels, its time, and its samples piece by piece."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from pathlib import Path

import numpy as np

from axlegauge.formats.history.class_text import is_class_text
from axlegauge.formats.history.cycle_headings import COUNT_WORDS, are_of_cycles
from axlegauge.formats.history.opening import open_channels, open_lines
from axlegauge.formats.io.errors import file_error
from axlegauge.formats.io.patterns import lazy_pattern
from axlegauge.formats.model.findings import (
    file_guess,
    in_file,
)
from axlegauge.formats.model.source import Source
from axlegauge.formats.model.time_base import TimeBase, is_time
from axlegauge.formats.model.timeline import Timeline
from axlegauge.formats.text.dialect import DialectOptions
from axlegauge.formats.text.lines import naming_the_file
from axlegauge.formats.text.missing_codes import Markers, given_code
from axlegauge.formats.text.text_source import TextSource
from axlegauge.signals.block import Samples, Stretch
from axlegauge.signals.channel import Channel, find_channel
from axlegauge.signals.errors import Field, InputError
from axlegauge.signals.findings import Finding, texts_of

_COUNTED = "It is a table of cycles that have been counted already. Give the history instead."
_MAY_BE_BLOCKS = file_guess(
    "doubtful",
    "It has no headings, and was read as a history.",
    "If it is a block table, head its columns amplitude, mean and count; or maximum, minimum and "
    "count.",
)
_MOST_BLOCK_LEVELS = 64
_SHORT_ROWS = 256
_CLASS_EDGE = lazy_pattern(r"(?:simulated_)?(?:range|from|level)_(?:low|high|reached)")


class History:
    """Channels go by the index of their column. Text is read once, so a pipe will do.

    `timeline` is that of the columns which were read last.
    """

    def __init__(self, file: Path | Source, options: DialectOptions | None = None) -> None:
        self.path = file if isinstance(file, Path) else file.path
        self._code = given_code(options.missing if options else None)
        with self.naming_the_file():
            self._source = source = _open(file, options) if isinstance(file, Path) else file
            if holds_cycles(source):
                raise InputError(_COUNTED)
            self._clocks = [TimeBase(source, group) for group in source.groups]
            blocks = self._may_be_blocks()
        self._clock_of = {at: clock for clock in self._clocks for at in clock.group.columns}
        self._used = self._clocks[:1] if len(self._clocks) == 1 else []
        self.format, self.timeline = source.format, self._clocks[0].timeline
        self._findings = [_MAY_BE_BLOCKS] if blocks else []

    def naming_the_file(self) -> AbstractContextManager[None]:
        return naming_the_file(self.path)

    @property
    def signals(self) -> list[int]:
        """The columns that are channels: all with numbers but the time."""
        return sorted(at for at, clock in self._clock_of.items() if clock.is_signal(at))

    @property
    def text_columns(self) -> list[str]:
        return [column.channel.name for column in self._source.columns if column.content == "text"]

    @property
    def simulated(self) -> bool:
        """Sure once the file has been read, since files may have been joined."""
        return self._source.simulated

    @property
    def findings(self) -> list[Finding]:
        """Complete once the file has been read."""
        timing = [finding for clock in self._used for finding in clock.findings]
        return in_file([*self._source.findings, *self._findings, *timing], self.path.name)

    @property
    def warnings(self) -> list[str]:
        """The findings as sentences."""
        return texts_of(self.findings)

    def channel(self, at: int) -> Channel:
        return self._source.columns[at].channel

    def find(self, wanted: str) -> int:
        at = find_channel([column.channel.name for column in self._source.columns], wanted)
        column = self._source.columns[at]
        if column.content not in ("numbers", "nothing") or is_time(column):
            holds = "the time" if is_time(column) else "no samples"
            raise InputError(
                f"Column {at + 1}, {column.channel.name!r}, holds {holds}. "
                f"The channels are: {self.listed(self.signals)}."
            )
        self._clock_of[at].choose(at)
        return at

    def require_signals(self) -> list[int]:
        if not (signals := self.signals):
            text = ", ".join(map(repr, self.text_columns[:10]))
            raise InputError(
                f"It has no channel: {text} holds text. Put units in the heading, not in the cells."
                if text
                else "It has a time column, but no channel. Export the channels with it."
            )
        return signals

    def listed(self, columns: Sequence[int]) -> str:
        shown = ", ".join(f"{at + 1} {self.channel(at).name!r}" for at in columns[:50])
        return shown + (", ..." if len(columns) > 50 else "") or "none"

    def groups(self, columns: Sequence[int]) -> list[list[int]]:
        """Those columns, parted by their clocks. Only one group can be read at a time."""
        found: dict[TimeBase, list[int]] = {}
        for at in columns:
            found.setdefault(self._clock_of[at], []).append(at)
        return list(found.values())

    def is_timed(self, at: int) -> bool:
        clock = self._clock_of[at]
        return bool(clock.group.period_s or (clock.time is not None and clock.scale))

    def is_stamped(self, at: int) -> bool:
        """Whether its time is the time of day, and not the time from a start."""
        time = self._clock_of[at].time
        return time is not None and self._source.columns[time].content == "stamps"

    def read(self, columns: Sequence[int]) -> Iterator[Samples]:
        """Pieces of the file, each with one row for each of those columns."""
        if len(self.groups(columns)) > 1:
            raise file_error(
                self.path,
                f": These were not sampled together: {self.listed(columns)}. Choose one with ",
                Field("channel"),
                ".",
            )
        clock = self._clock_of[columns[0]]
        self._used += [clock] * (clock not in self._used)
        self.timeline = clock.timeline
        markers = [Markers(self.channel(at).name, self._code) for at in columns]
        yield from self._pieces(self._source, columns, clock.timeline, markers)
        self._findings += [finding for one in markers for finding in one.findings]

    def again(self, column: int, samples: int, *, timed: bool = True) -> Iterator[Stretch]:
        """Read a column's `samples` once more, evenly spaced from 0 and with the gaps in place.

        With no rate, or unless `timed`, times count rows.
        """
        if not self.path.is_file():
            raise file_error(self.path, " has to be read twice for this. Save it as a file first.")
        period_s = self._clock_of[column].timeline.period_s if timed else None
        due, timeline, markers = -1.0, Timeline(), [Markers("", self._code)]
        for (values,) in self._pieces(self._source.reopened(), [column], timeline, markers):
            places = timeline.places_after(due, len(values), period_s)
            present = ~np.isnan(values)
            due, samples = places.max(initial=due), samples - int(present.sum())
            if samples < 0:
                break
            yield Stretch(places[present] * (period_s or 1), values[present])
        if samples:
            raise file_error(self.path, " changed while it was being read. Try again on a copy.")

    def _pieces(
        self, source: Source, columns: Sequence[int], timeline: Timeline, markers: list[Markers]
    ) -> Iterator[Samples]:
        clock, rows = self._clock_of[columns[0]], 0
        timed = [clock.time] if clock.time is not None and clock.scale else []
        with self.naming_the_file():
            for values in source.read([*columns, *timed]):
                if timed:
                    timeline.feed(values[-1] * clock.scale)
                elif period_s := clock.group.period_s:
                    timeline.feed(np.arange(rows, rows := rows + values.shape[1]) * period_s)
                for one, row in zip(markers, values, strict=False):
                    one.clear(row)
                yield values[: len(columns)]

    def _may_be_blocks(self) -> bool:
        columns = self._source.columns
        if len(columns) not in (2, 3) or any(c.named or c.content != "numbers" for c in columns):
            return False
        last = self._source.peek(len(columns) - 1)
        return len(last) <= _MOST_BLOCK_LEVELS and bool(((last > 0) & (last % 1 == 0)).all())


def holds_cycles(source: Source) -> bool:
    """Whether it is a table of cycles, and not a history. A matrix is neither, and is refused.

    In a short file a column of cycles is sign enough, unless it only numbers them.
    """
    columns, group = source.columns, source.groups[0]
    edges = [column for column in columns[:2] if _CLASS_EDGE.fullmatch(column.channel.name)]
    if edges and not any("amp" in column.channel.name.lower() for column in columns):
        raise InputError("It is a matrix or a histogram. Give the history, or a list of cycles.")
    if group.period_s or len(source.groups) > 1 or any(map(is_time, columns)):
        return False
    short = group.rows is not None and group.rows <= _SHORT_ROWS and len(columns) > 1
    return are_of_cycles(columns) or any(
        set(np.diff(source.peek(at)).tolist()) not in ({1}, {0, 1})
        for at, column in enumerate(columns)
        if short and column.content == "numbers" and COUNT_WORDS.search(column.channel.name)
    )


def _open(path: Path, options: DialectOptions | None) -> Source:
    if source := open_channels(path, options):
        return source
    lines = open_lines(path, options)
    if is_class_text(lines.head):
        raise InputError(_COUNTED)
    return TextSource(lines)
