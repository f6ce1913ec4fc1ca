"""Delimited lines as the source of a history."""

from collections.abc import Iterator, Sequence
from copy import copy

import numpy as np

from axlegauge.formats.model.source import PEEK_ROWS, ColumnGroup
from axlegauge.formats.text.dialect import DECIMALS, DELIMITERS, NO_DELIMITER, Dialect
from axlegauge.formats.text.lines import LineBatch, Lines
from axlegauge.formats.text.rows import RowReader
from axlegauge.signals.block import Samples

_SHORT_LINES = 256


class TextSource:
    """The `Source` for anything that is read as lines. All of its columns are one group."""

    def __init__(self, lines: Lines) -> None:
        self._lines, self.path, self.layout = lines, lines.path, lines.layout()
        self.format = lines.format or _described(self.layout.dialect)
        self.columns, self.simulated = self.layout.columns, self.layout.simulated
        short = lines.ended and len(lines.head) <= _SHORT_LINES
        self.groups = [
            ColumnGroup(list(range(len(self.columns))), len(lines.head) if short else None)
        ]
        self.findings = [*lines.findings, *self.layout.findings]

    def peek(self, at: int) -> Samples:
        first, head = self.layout.first_row, self._lines.head
        ended = self._lines.ended or first + PEEK_ROWS < len(head)
        (values,) = RowReader(self.layout, [at]).read(
            LineBatch(head[first : first + PEEK_ROWS]), first + 1, ended
        )
        return np.asarray(values[~np.isnan(values)])

    def read(self, columns: Sequence[int]) -> Iterator[Samples]:
        reader = RowReader(self.layout, columns)
        yield from reader.read_all(self._lines.batches(self.layout.first_row))
        self.simulated |= reader.row_filter.simulated
        found = [*self._lines.findings, *reader.findings, *reader.row_filter.findings]
        self.findings = [*self.findings, *found]

    def reopened(self) -> "TextSource":
        twin = copy(self)
        twin._lines = self._lines.reopened()
        return twin


def _described(dialect: Dialect) -> str:
    names = {mark: name for name, mark in DELIMITERS.items()}
    decimal = next(name for name, mark in DECIMALS.items() if mark == dialect.decimal)
    if dialect.delimiter == NO_DELIMITER:
        return f"text in one column, with decimal {decimal}s"
    return f"text with {names[dialect.delimiter]}s between the columns, and decimal {decimal}s"
