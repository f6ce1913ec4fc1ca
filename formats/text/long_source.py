"""A table in long format: a row for each channel and time, and a column that names the channel."""

from collections import Counter
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from itertools import pairwise

import numpy as np

from axlegauge.formats.io.patterns import lazy_pattern
from axlegauge.formats.model.findings import file_guess
from axlegauge.formats.model.source import PEEK_ROWS, Column, ColumnGroup
from axlegauge.formats.model.time_base import is_time
from axlegauge.formats.text.dialect import is_comment
from axlegauge.formats.text.layout import MOST_COLUMNS, Layout
from axlegauge.formats.text.lines import LineBatch
from axlegauge.formats.text.rows import RowReader
from axlegauge.formats.text.text_source import NAMES_CHANNELS, TextSource
from axlegauge.signals.block import Samples
from axlegauge.signals.channel import Channel, find_channel, parse_heading
from axlegauge.signals.errors import Field, InputError

_MOST_CHANNELS = 256
_FEWEST_ROWS = 3
# Rows that take turns under these labels are one signal, and parting them would lose its cycles.
_TURN = lazy_pattern(
    r"(?i)max\w*|min\w*|peak|valley|trough|[pv]|up|down|high|low|(?:un)?load(?:ing)?|top|bottom|"
    r"tension|compression|upper|lower|on|off|true|false|yes|no"
)
_UNIT = lazy_pattern(r"(?i)units?|uom|einheit|unité|unidad")


def long_source(text: TextSource, wanted: str | None) -> "LongSource | None":
    """Return the table by channel if it is in long format, or None. Refuse if nothing tells.

    `wanted` is the column that the user says names the channels.
    """
    layout = text.layout
    if wanted is not None:
        names = [column.channel.name for column in layout.columns]
        return LongSource(text, find_channel(names, wanted, field="channel_column"))
    head = text.lines.head[layout.first_row :]
    rows = [cells for line in head[:PEEK_ROWS] if (cells := _cells(layout, line))]
    last = next(filter(None, (_cells(layout, line) for line in head[-2:0:-1])), None)
    time = next((at for at, column in enumerate(layout.columns) if is_time(column)), 0)
    units_differ = any(
        len({row[at] for row in (*rows, last) if row}) > 1
        for at, column in enumerate(layout.columns)
        if _UNIT.fullmatch(column.channel.name)
    )
    for at, column in enumerate(layout.columns):
        is_headed = bool(NAMES_CHANNELS.fullmatch(column.channel.name))
        if column.content not in ("text", "numbers") or column.channel.unit or is_time(column):
            continue
        labels = [row[at] for row in rows]
        counts = Counter(labels)
        if not _can_be_labels(counts, column) or not _has_values(layout, at):
            continue
        turns = sum(a != b for a, b in pairwise(labels))
        same_time = sum(a[time] == b[time] and a[at] != b[at] for a, b in pairwise(rows))
        is_cyclic = len(counts) > 1 and labels[len(counts) :] == labels[: -len(counts)]
        # A clock that is only coarse repeats a time too, but then also with the same label.
        once_each = len({(row[time], row[at]) for row in rows}) == len(rows)
        shares_times = at != time and once_each and 3 * same_time > len(rows)
        if column.content == "numbers":
            in_blocks = turns == len(counts) - 1 > 0 and once_each
            is_long = (shares_times and is_cyclic) or (
                is_headed and (is_cyclic or shares_times or (in_blocks and _restarts(rows, time)))
            )
        elif all(map(_TURN.fullmatch, counts)):
            continue
        else:
            several = len(counts) > 1 or bool(last and last[at] not in counts)
            is_long = shares_times or (several and (is_headed or units_differ))
            if is_cyclic and not is_long and not _UNIT.fullmatch(column.channel.name):
                raise _may_be_long(column, at, list(counts))
        if is_long and not _UNIT.fullmatch(column.channel.name):
            source = LongSource(text, at)
            source.findings.append(
                file_guess(
                    "note",
                    f"{column.channel.name!r} was taken to say which channel each row belongs to.",
                    "If all the rows are one signal, give none as the channel column.",
                    "channel_column",
                )
            )
            return source
    return None


class LongSource:
    """The `Source` for a table in long format. It is read once more for each channel.

    Each channel is a group with its own time. It has a copy of all the table's columns, in which
    the values bear its name.
    """

    def __init__(self, text: TextSource, label_at: int) -> None:
        self.path, self.format, self.simulated = text.path, text.format, text.simulated
        self.findings = list(text.findings)
        self._lines, self._layout, self._label_at = text.lines, text.layout, label_at
        self._width = len(text.columns)
        self._unit_at = next(
            (at for at, one in enumerate(text.columns) if _UNIT.fullmatch(one.channel.name)), None
        )
        self._first_rows: dict[str, list[str]] = {}
        self._units: dict[str, str] = {}
        self._find_labels()
        self._labels = list(self._first_rows)
        self.columns = [column for label in self._labels for column in self._columns_of(label)]
        self.groups = [
            ColumnGroup(list(range(start, start + self._width)))
            for start in range(0, len(self.columns), self._width)
        ]

    def peek(self, at: int) -> Samples:
        group, column = divmod(at, self._width)
        rows = LineBatch(self._first_rows[self._labels[group]])
        try:
            (values,) = RowReader(self._layout, [column]).read(rows, 1, ended=True)
        except InputError:  # reading will name the right line
            return np.empty(0)
        return np.asarray(values[~np.isnan(values)])

    def read(self, columns: Sequence[int]) -> Iterator[Samples]:
        label = self._labels[columns[0] // self._width]
        reader = RowReader(self._layout, [at % self._width for at in columns])
        for batch, first, ended in self._lines.reopened().batches(self._layout.first_row):
            # Lines of no channel, such as messages, go to the reader, which reports them.
            own = [line if self._label_of(line) in (label, None) else "" for line in batch.lines]
            yield reader.read(LineBatch(own), first, ended)
        self.simulated |= reader.row_filter.simulated
        self.findings = [*self.findings, *reader.findings, *reader.row_filter.findings]

    def reopened(self) -> "LongSource":
        return copy(self)

    def _label_of(self, line: str) -> str | None:
        cells = _cells(self._layout, line)
        return cells[self._label_at] if cells else None

    def _find_labels(self) -> None:
        """Read the file through for its channels, their first rows and their units."""
        if not self.path.is_file():
            raise InputError("With a row for each channel it is read twice. Save it as a file.")
        for number, line in self._lines.reopened().numbered(self._layout.first_row):
            if not (cells := _cells(self._layout, line)):
                continue
            label = cells[self._label_at]
            rows = self._first_rows.setdefault(label, [])
            rows += [line] * (len(rows) < PEEK_ROWS)
            unit = "".join(cells[self._unit_at :][:1]) if self._unit_at is not None else ""
            if unit and self._units.setdefault(label, unit) != unit:
                raise InputError(
                    f"Line {number} gives {label!r} in {unit}, but the rows above in "
                    f"{self._units[label]}. If the unit changes, split the file there."
                )
            if len(self._first_rows) > min(_MOST_CHANNELS, 16 * MOST_COLUMNS // self._width):
                name = self._layout.columns[self._label_at].channel.name
                raise InputError(
                    f"{name!r} has too many different values to name channels. Give another as ",
                    Field("channel_column"),
                    ", or none.",
                )
        if not self._first_rows:
            raise InputError("No row names a channel. Give ", Field("channel_column", "none"), ".")

    def _columns_of(self, label: str) -> Iterator[Column]:
        columns, named = self._layout.columns, parse_heading(label)
        if label[:1].isdigit():
            named = Channel(f"{columns[self._label_at].channel.name} {label}")
        values = [at for at in range(self._width) if _is_a_value(self._layout, at, self._label_at)]
        for at, column in enumerate(columns):
            if at in (self._label_at, self._unit_at):
                yield Column(Channel(f"column {at + 1}"), "nothing", named=False)
            elif at in values:
                name = named.name if len(values) == 1 else f"{named.name} {column.channel.name}"
                unit = column.channel.unit or self._units.get(label) or named.unit
                yield replace(column, channel=Channel(name.strip() or "unnamed", unit))
            else:
                yield column


def _cells(layout: Layout, line: str) -> list[str] | None:
    """Return the cells of a row, or None for a line that is something else."""
    cells = layout.dialect.split(line)
    if len(cells) < len(layout.columns) - 1 or is_comment(line) or line.strip() in layout.preamble:
        return None
    cells += [""] * (len(layout.columns) - len(cells))
    pairs = zip(cells, layout.columns, strict=False)
    numbers = [cell[-1:].isdigit() for cell, one in pairs if one.content in ("numbers", "stamps")]
    return cells if any(numbers) else None


def _can_be_labels(counts: Counter[str], column: Column) -> bool:
    if column.content == "numbers" and not all(map(str.isdigit, counts)):
        return False
    often = sum(count for label, count in counts.items() if label and count >= _FEWEST_ROWS)
    return 0 < len(counts) <= _MOST_CHANNELS and often > 0.9 * counts.total()


def _is_a_value(layout: Layout, at: int, label_at: int) -> bool:
    column = layout.columns[at]
    if at == label_at or column.content != "numbers" or is_time(column):
        return False
    # With no heading, a first column before the label and the value is their time or number.
    return column.named or at > 0 or len(layout.columns) < 3


def _has_values(layout: Layout, label_at: int) -> bool:
    return any(_is_a_value(layout, at, label_at) for at in range(len(layout.columns)))


def _restarts(rows: list[list[str]], time: int) -> bool:
    return any(row[time] == rows[0][time] for row in rows[1:])


def _may_be_long(column: Column, at: int, labels: list[str]) -> InputError:
    return InputError(
        f"Its rows take turns under {column.channel.name!r}: {', '.join(labels[:4])}. Give ",
        Field("channel_column", str(at + 1)),
        " if those are channels, or ",
        Field("channel_column", "none"),
        " if all the rows are one signal.",
        code="ambiguous-file",
    )
