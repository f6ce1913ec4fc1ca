"""A history in a file: its channels, its time, and its samples piece by piece."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from pathlib import Path

import numpy as np

from axlegauge.formats.history.class_text import is_class_text
from axlegauge.formats.history.cycle_headings import (
    COUNT_WORDS,
    are_cycle_columns,
    gives_sizes,
    is_count,
)
from axlegauge.formats.history.opening import by_channel, open_channels, open_lines
from axlegauge.formats.io.errors import file_error
from axlegauge.formats.io.patterns import lazy_pattern
from axlegauge.formats.model.findings import (
    file_guess,
    in_file,
)
from axlegauge.formats.model.source import Source
from axlegauge.formats.model.time_base import TimeBase, counts_cycles, is_time
from axlegauge.formats.model.timeline import Timeline
from axlegauge.formats.text.dialect import DialectOptions
from axlegauge.formats.text.lines import naming_the_file
from axlegauge.formats.text.missing_codes import MissingCodeFilter, given_code
from axlegauge.formats.text.text_source import TextSource
from axlegauge.signals.block import Samples, Stretch
from axlegauge.signals.channel import Channel, find_channel
from axlegauge.signals.errors import Field, InputError
from axlegauge.signals.findings import Finding, texts_of

_ALREADY_COUNTED = (
    "It is a table of cycles that have been counted already. Give the history instead."
)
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
    """A file of samples, in any format, that is read in pieces.

    A channel is identified by the index of its column. Text is read only once, so a pipe will do.

    Attributes:
        path: The file.
        format: The file's format, in words.
        timeline: The rate and the gaps of the columns that were read last.
        shown: The lines that were taken for its heading and first samples, if it has lines.
    """

    def __init__(self, file: Path | Source, options: DialectOptions | None = None) -> None:
        self.path = file if isinstance(file, Path) else file.path
        options = options or DialectOptions()
        self._missing_code = given_code(options.missing)
        with self.naming_the_file():
            source = _open(file, options) if isinstance(file, Path) else file
            if holds_cycles(source):
                raise InputError(_ALREADY_COUNTED)
            self._is_written = isinstance(source, TextSource)
            self.shown = source.shown if isinstance(source, TextSource) else []
            self._source = source = by_channel(source) if isinstance(source, TextSource) else source
            self._time_bases = [
                TimeBase(source, group, options.time_column, options.time_unit)
                for group in source.groups
            ]
            blocks = self._may_be_blocks()
        self._time_base_of = {
            at: time_base for time_base in self._time_bases for at in time_base.group.columns
        }
        self._used = self._time_bases[:1] if len(self._time_bases) == 1 else []
        self.format, self.timeline = source.format, self._time_bases[0].timeline
        self._findings = [_MAY_BE_BLOCKS] if blocks else []

    def naming_the_file(self) -> AbstractContextManager[None]:
        """Return a context in which every refusal begins with this file's path."""
        return naming_the_file(self.path)

    @property
    def signals(self) -> list[int]:
        """The columns that are channels: all with numbers but the time."""
        return sorted(at for at, time_base in self._time_base_of.items() if time_base.is_signal(at))

    @property
    def text_columns(self) -> list[str]:
        names = (one.channel.name for one in self._source.columns if one.content == "text")
        return list(dict.fromkeys(names))

    @property
    def simulated(self) -> bool:
        """Whether it is marked as simulated. Files may have been joined, so ask after reading."""
        return self._source.simulated

    @property
    def findings(self) -> list[Finding]:
        """What was guessed or left out. The list is complete once the file has been read."""
        timing = [finding for time_base in self._used for finding in time_base.findings]
        return in_file([*self._source.findings, *self._findings, *timing], self.path.name)

    @property
    def warnings(self) -> list[str]:
        """The findings as sentences."""
        return texts_of(self.findings)

    def channel(self, at: int) -> Channel:
        return self._source.columns[at].channel

    def find(self, wanted: str) -> int:
        """Return the column of the channel that the user chose, by name or by number from 1."""
        at = find_channel([column.channel.name for column in self._source.columns], wanted)
        column = self._source.columns[at]
        holds_time = self._time_base_of[at].holds_time(at)
        if column.content not in ("numbers", "nothing") or holds_time:
            holds = "the time" if holds_time else "no samples"
            raise InputError(
                f"Column {at + 1}, {column.channel.name!r}, holds {holds}. "
                f"The channels are: {self.listed(self.signals)}."
            )
        self._time_base_of[at].choose(at)
        return at

    def require_signals(self) -> list[int]:
        """Return `signals`, and refuse a file that has none."""
        if not (signals := self.signals):
            text = ", ".join(map(repr, self.text_columns[:10]))
            raise InputError(
                f"It has no channel: {text} holds text. Put units in the heading, not in the cells."
                if text
                else "It has a time column, but no channel. Export the channels with it."
            )
        return signals

    def listed(self, columns: Sequence[int]) -> str:
        """Return the columns' numbers and names, for a message."""
        shown = ", ".join(f"{at + 1} {self.channel(at).name!r}" for at in columns[:50])
        return shown + (", ..." if len(columns) > 50 else "") or "none"

    def groups(self, columns: Sequence[int]) -> list[list[int]]:
        """Split the columns into groups that were sampled together. `read` takes one at a time."""
        found: dict[TimeBase, list[int]] = {}
        for at in columns:
            found.setdefault(self._time_base_of[at], []).append(at)
        return list(found.values())

    def is_timed(self, at: int) -> bool:
        """Return whether the column has a time in seconds, from a rate or from a time column."""
        time_base = self._time_base_of[at]
        return bool(time_base.group.period_s or (time_base.time is not None and time_base.scale))

    def is_stamped(self, at: int) -> bool:
        """Whether its time is the time of day, and not the time from a start."""
        time = self._time_base_of[at].time
        return time is not None and self._source.columns[time].content == "stamps"

    def read(self, columns: Sequence[int]) -> Iterator[Samples]:
        """Yield the file in pieces, each with a row for each column and NaN for missing samples."""
        if len(self.groups(columns)) > 1:
            raise file_error(
                self.path,
                f": These were not sampled together: {self.listed(columns)}. Choose one with ",
                Field("channel"),
                ".",
            )
        time_base = self._time_base_of[columns[0]]
        self._used += [time_base] * (time_base not in self._used)
        self.timeline = time_base.timeline
        code_filters = [self._code_filter(at) for at in columns]
        yield from self._pieces(self._source, columns, time_base.timeline, code_filters)
        self._findings += [finding for one in code_filters for finding in one.findings]

    def again(self, column: int, samples: int, *, timed: bool = True) -> Iterator[Stretch]:
        """Read a column a second time, with times evenly spaced from 0 and the gaps in place.

        `samples` is how many the first reading gave; a file that has changed since is refused. With
        no rate, or unless `timed`, the times count rows.
        """
        if not self.path.is_file():
            raise file_error(self.path, " has to be read twice for this. Save it as a file first.")
        period_s = self._time_base_of[column].timeline.period_s if timed else None
        due, timeline, code_filters = -1.0, Timeline(), [self._code_filter(column)]
        for (values,) in self._pieces(self._source.reopened(), [column], timeline, code_filters):
            places = timeline.places_after(due, len(values), period_s)
            present = ~np.isnan(values)
            due, samples = places.max(initial=due), samples - int(present.sum())
            if samples < 0:
                break
            yield Stretch(places[present] * (period_s or 1), values[present])
        if samples:
            raise file_error(self.path, " changed while it was being read. Try again on a copy.")

    def _code_filter(self, at: int) -> MissingCodeFilter:
        name = self.channel(at).name
        return MissingCodeFilter(name, self._missing_code, written=self._is_written)

    def _pieces(
        self,
        source: Source,
        columns: Sequence[int],
        timeline: Timeline,
        code_filters: list[MissingCodeFilter],
    ) -> Iterator[Samples]:
        time_base, rows = self._time_base_of[columns[0]], 0
        timed = time_base.time_columns
        with self.naming_the_file():
            for values in source.read([*columns, *timed]):
                if timed:
                    timeline.feed(time_base.seconds(values[len(columns) :]))
                elif period_s := time_base.group.period_s:
                    timeline.feed(np.arange(rows, rows := rows + values.shape[1]) * period_s)
                for one, row in zip(code_filters, values, strict=False):
                    one.replace_with_nan(row)
                yield values[: len(columns)]

    def _may_be_blocks(self) -> bool:
        """Return whether it could be a block table with no headings: short, ending in counts."""
        columns = self._source.columns
        if len(columns) not in (2, 3) or any(c.named or c.content != "numbers" for c in columns):
            return False
        last = self._source.peek(len(columns) - 1)
        return len(last) <= _MOST_BLOCK_LEVELS and bool(((last > 0) & (last % 1 == 0)).all())


def holds_cycles(source: Source) -> bool:
    """Return whether it is a table of cycles, not a history. A matrix is neither, and is refused.

    In a short file a column of cycles is sign enough, unless it only numbers them. A running
    number that rests for several rows marks a history, unless a column is an amplitude or a range.
    """
    columns, group = source.columns, source.groups[0]
    edges = [column for column in columns[:2] if _CLASS_EDGE.fullmatch(column.channel.name)]
    if edges and not any("amp" in column.channel.name.lower() for column in columns):
        raise InputError("It is a matrix or a histogram. Give the history, or a list of cycles.")
    if group.period_s or len(source.groups) > 1 or any(map(is_time, columns)):
        return False
    counts = [at for at, one in enumerate(columns) if one.content == "numbers" and is_count(one)]
    if not gives_sizes(columns) and any(counts_cycles(source.peek(at)) for at in counts):
        return False
    short = group.rows is not None and group.rows <= _SHORT_ROWS and len(columns) > 1
    return are_cycle_columns(columns) or any(
        set(np.diff(source.peek(at)).tolist()) not in ({1}, {0, 1})
        for at, column in enumerate(columns)
        if short and column.content == "numbers" and COUNT_WORDS.search(column.channel.name)
    )


def _open(path: Path, options: DialectOptions | None) -> Source:
    if source := open_channels(path, options):
        return source
    lines = open_lines(path, options)
    if is_class_text(lines.head):
        raise InputError(_ALREADY_COUNTED)
    return TextSource(lines)
