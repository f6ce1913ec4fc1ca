"""A short delimited table that is read whole, with the number of each row's line."""

import numpy as np

from axlegauge.formats.text.dialect import is_phrase
from axlegauge.formats.text.layout import Layout
from axlegauge.formats.text.lines import LineBatch, Lines
from axlegauge.formats.text.row_filter import RowFilter
from axlegauge.formats.text.rows import RowReader
from axlegauge.signals import memory
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError

_BYTES_A_ROW = 200


class PlainTable:
    """The rows of a table of at most `most_rows`, without its comments, remarks and totals."""

    def __init__(self, lines: Lines, layout: Layout, most_rows: int) -> None:
        self.columns, self._layout = layout.columns, layout
        self.line_numbers: list[int] = []
        self._rows: list[str] = []
        row_filter, size_bytes = RowFilter(layout), 0
        for number, line in lines.numbered(layout.first_row):
            cells = layout.dialect.split(line)
            # Only a remark in one cell is passed over: any other line may be a row that is wrong.
            is_remark = len(layout.columns) > 1 == sum(map(bool, cells)) and is_phrase(line)
            if row_filter.keeps(line, number) and not (
                is_remark and row_filter.sets_aside(line, cells, number)
            ):
                self.line_numbers.append(number)
                self._rows.append(line)
                memory.expect(size_bytes := size_bytes + _BYTES_A_ROW + 3 * len(line))
            if len(self._rows) > most_rows:
                raise InputError(f"It has more than {most_rows} rows.")
        self.simulated = layout.simulated or row_filter.simulated
        self.findings = [*lines.findings, *layout.findings, *row_filter.findings]

    def numbers(self, columns: list[int]) -> Samples:
        """Return an array with a row for each of those columns. An empty cell is refused."""
        reader = RowReader(self._layout, columns)
        try:
            values = reader.read(LineBatch(self._rows), 1, ended=True)
        except InputError:  # once more, to name the line
            reader = RowReader(self._layout, columns)
            for number, row in zip(self.line_numbers, self._rows, strict=True):
                reader.read(LineBatch([row]), number, ended=True)
            raise
        if values.shape[1] < len(self._rows):  # a line was taken for a message
            number = next(
                number
                for number, row in zip(self.line_numbers, self._rows, strict=True)
                if not RowReader(self._layout, columns).read(LineBatch([row]), number, True).size
            )
            raise InputError(f"Line {number} has words where numbers belong. Correct or delete it.")
        for row, column in np.argwhere(np.isnan(values.T))[:1]:
            raise InputError(
                f"Line {self.line_numbers[row]} has no number under "
                f"{self.columns[columns[column]].channel.name!r}. Fill it, or delete the line."
            )
        return values

    def texts(self, column: int) -> list[str]:
        """Return a column's cells as they are written."""
        return ["".join(self._layout.dialect.split(row)[column : column + 1]) for row in self._rows]
