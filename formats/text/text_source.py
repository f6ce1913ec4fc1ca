"""Delimited lines as the source of a history."""

from collections.abc import Iterator, Sequence
from copy import copy

import numpy as np

from axlegauge.formats.io.patterns import lazy_pattern
from axlegauge.formats.model.source import PEEK_ROWS, ColumnGroup, FileLine, LineRole
from axlegauge.formats.text.dialect import DECIMALS, DELIMITERS, NO_DELIMITER, Dialect
from axlegauge.formats.text.layout import Layout
from axlegauge.formats.text.lines import LineBatch, Lines
from axlegauge.formats.text.rows import RowReader
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import printable

_SHORT_LINES = 256
# The heading of a column that says which channel each row belongs to.
NAMES_CHANNELS = lazy_pattern(
    r"(?i)(?:ch|chan|channel|sensor|gauge|gage|signal|variable|tag|series|parameter|kanal|canal|"
    r"messstelle|канал|датчик|name|id|_?field)(?:[ _.-]?(?:id|no\.?|nr\.?|number|name|#))?"
)


class TextSource:
    """The `Source` for anything that is read as lines. All of its columns are one group."""

    def __init__(self, lines: Lines) -> None:
        self.lines, self.path, self.layout = lines, lines.path, lines.layout()
        self.format = lines.format or _described(self.layout.dialect)
        self.columns, self.simulated = self.layout.columns, self.layout.simulated
        short = lines.ended and len(lines.head) <= _SHORT_LINES
        self.groups = [
            ColumnGroup(list(range(len(self.columns))), len(lines.head) if short else None)
        ]
        self.findings = [*lines.findings, *self.layout.findings]
        self.shown = shown_lines(lines, self.layout)

    @property
    def may_be_long(self) -> bool:
        """Whether a column may name each row's channel. It is quick; `long_source` decides."""
        first = self.layout.first_row
        starts = {
            self.layout.dialect.split(line)[0]
            for line in self.lines.head[first : first + 2]
            if line.strip()
        }
        return (len(self.columns) > 2 and len(starts) == 1) or any(
            column.content == "text"
            or (not column.channel.unit and NAMES_CHANNELS.fullmatch(column.channel.name))
            for column in self.columns
        )

    def peek(self, at: int) -> Samples:
        first, head = self.layout.first_row, self.lines.head
        ended = self.lines.ended or first + PEEK_ROWS < len(head)
        (values,) = RowReader(self.layout, [at]).read(
            LineBatch(head[first : first + PEEK_ROWS]), first + 1, ended
        )
        return np.asarray(values[~np.isnan(values)])

    def read(self, columns: Sequence[int]) -> Iterator[Samples]:
        reader = RowReader(self.layout, columns)
        yield from reader.read_all(self.lines.batches(self.layout.first_row))
        self.simulated |= reader.row_filter.simulated
        found = [*self.lines.findings, *reader.findings, *reader.row_filter.findings]
        self.findings = [*self.findings, *found]

    def reopened(self) -> "TextSource":
        twin = copy(self)
        twin.lines = self.lines.reopened()
        return twin


def shown_lines(lines: Lines, layout: Layout) -> list[FileLine]:
    """Return the lines of the heading, those around them, and the first samples."""
    first, written = layout.first_row, lines.as_written
    roles: dict[int | None, LineRole] = {layout.names_row: "names", layout.units_row: "units"}
    rewritten = written is not lines.head
    if rewritten and layout.names_row is not None:
        roles = {layout.names_row: "heading"}
    marked = [at for at in roles if at is not None]
    chosen = {*range(2), *marked, *range(max(first - 8, 0), first + 3)}
    return [
        FileLine(at + 1, roles.get(at, "skipped" if at < first else "samples"), text)
        for at in sorted(chosen)
        if at < len(written) and (text := printable(written[at][:200].replace("\t", " ⇥ ").strip()))
    ]


def _described(dialect: Dialect) -> str:
    names = {mark: name for name, mark in DELIMITERS.items()}
    decimal = next(name for name, mark in DECIMALS.items() if mark == dialect.decimal)
    if dialect.delimiter == NO_DELIMITER:
        return f"text in one column, with decimal {decimal}s"
    return f"text with {names[dialect.delimiter]}s between the columns, and decimal {decimal}s"
