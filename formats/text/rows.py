"""Turns a delimited file's lines into numbers."""

import math
import warnings
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import chain, pairwise

import numpy as np

from axlegauge.formats.io.patterns import lazy_pattern
from axlegauge.formats.model.findings import (
    cut_off_file,
)
from axlegauge.formats.model.timestamps import TimestampParser
from axlegauge.formats.text.dialect import OVERFLOW, SPACES
from axlegauge.formats.text.layout import Layout
from axlegauge.formats.text.lines import LineBatch
from axlegauge.formats.text.row_filter import RowFilter, may_hold_a_summary
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import Field, InputError, MessagePart
from axlegauge.signals.findings import Finding

try:
    from axlegauge.formats.text._numbers import read_numbers

    COMPILED = True
except ImportError:  # installed without a compiler
    COMPILED = False

_ROWS_COMPARED = 100
_WORD_FIRST = lazy_pattern(r"\n(?:(?![Nn]a[Nn])[^\W\d]|[*=<>\[~!]|--)")
_QUOTED_WORD = lazy_pattern(r'"([0-9A-Za-z :.-]+)"')


class RowReader:
    """Reads the chosen columns: one row of the result for each, with NaN for what is missing.

    A batch goes to the fastest of three parsers that can take it: the C loop, NumPy, or Python line
    by line. Only the last refuses anything, so that the message can name the line.
    """

    def __init__(self, layout: Layout, chosen: Sequence[int]) -> None:
        self._layout, self._dialect, self._chosen = layout, layout.dialect, list(chosen)
        self._width = len(layout.columns)
        self._stamps = {
            at: TimestampParser() for at in chosen if layout.columns[at].content == "stamps"
        }
        self._filled = max(
            at for at, column in enumerate(layout.columns, 1) if column.content == "numbers"
        )
        self._starts_with_a_number = layout.columns[0].content in ("numbers", "stamps")
        self._starts_with_a_number &= 0 not in chosen  # or reading it is check enough
        self.row_filter = RowFilter(layout)
        self.findings: list[Finding] = []

    def read_all(self, batches: Iterable[tuple[LineBatch, int, bool]]) -> Iterator[Samples]:
        """Yield `read` of each batch. A thread parses the next while the caller counts this one."""
        with ThreadPoolExecutor(1, "parser") as pool:
            parsing = ((one, pool.submit(self._parse_in_c, one[0], one[2])) for one in batches)
            for this, _ in pairwise(chain(parsing, [None])):
                assert this
                yield self._finish(*this[0], this[1].result())

    def read(self, batch: LineBatch, first_number: int, ended: bool) -> Samples:
        """Return a batch's values, given its first line's number and whether its last was ended."""
        return self._finish(batch, first_number, ended, self._parse_in_c(batch, ended))

    def _finish(
        self, batch: LineBatch, first_number: int, ended: bool, plain: Samples | None
    ) -> Samples:
        """Return the batch's values: `plain` if the C loop gave them, else by a slower parser."""
        if plain is not None:
            if batch.count:
                self.row_filter.rows_reach(first_number + batch.count - 1)
            if self._width == 1:
                self.row_filter.count_empty([], batch.count)
            return plain
        lines = batch.lines
        whole = lines if ended else lines[:-1]
        values = self._parse_with_numpy(whole)
        if values is None:
            values = self._parse_line_by_line(whole, first_number)
        elif len(values):
            self.row_filter.rows_reach(first_number + len(values) - 1)
        if not ended:
            values = np.concatenate(
                [values, self._parse_unended_line(lines, first_number + len(whole))]
            )
        if self._width == 1:
            self.row_filter.count_empty(lines, len(values))
        return values.T

    def _parse_in_c(self, batch: LineBatch, ended: bool = True) -> Samples | None:
        """Parse rows of nothing but numbers, without splitting the lines. Else return None."""
        delimiter, decimal = self._dialect.delimiter, self._dialect.decimal
        if not COMPILED or not ended or self._stamps or delimiter == decimal:
            return None
        columns = sorted(set(self._chosen))
        wanted = np.bincount(columns, minlength=self._width).astype(bool).tobytes()
        values = np.empty((len(columns), batch.count))
        if not read_numbers(batch.text, delimiter, decimal, wanted, values):
            return None
        if not -OVERFLOW < values.min(initial=0) <= values.max(initial=0) < OVERFLOW:
            return None
        return values[np.searchsorted(columns, self._chosen)]

    def _parse_with_numpy(self, lines: list[str]) -> Samples | None:
        """Parse rows that also hold text or dates. Return None if anything is unusual."""
        delimiter, text = self._dialect.delimiter, "\n".join(lines)
        spaced = delimiter == SPACES
        if self._stamps and spaced:
            return None
        if self._stamps and '"' in text:
            text = _QUOTED_WORD.sub(r"\1", text)
            lines = text.split("\n")
        if '"' in text or "#" in text or "%" in text or "//" in text or may_hold_a_summary(text):
            return None
        if self._starts_with_a_number and _WORD_FIRST.search(f"\n{text}"):
            return None
        if not spaced and text.count(delimiter) != (self._width - 1) * len(lines):
            return None
        if self._dialect.decimal == ",":
            if "." in text or delimiter == ",":
                return None
            lines = text.replace(",", ".").split("\n")
        numbers = [at for at in self._chosen if at not in self._stamps]
        # Reading the last column too makes a short row fail, so that it cannot hide a long one.
        last = [] if self._layout.columns[-1].content != "numbers" else [self._width - 1]
        try:
            with warnings.catch_warnings(action="error"):  # it only warns of having no rows
                values = np.loadtxt(
                    lines,
                    delimiter=None if spaced else delimiter,
                    usecols=None if spaced else numbers + last,
                    comments=None,
                    ndmin=2,
                )
        except (ValueError, UserWarning):
            return None
        if spaced and (values.shape[1] != self._width or not text.isascii()):
            return None
        values = values[:, numbers] if spaced else values[:, : len(numbers)]
        values = np.where(abs(values) < OVERFLOW, values, np.nan)
        return self._with_stamps(values, lines) if self._stamps else values

    def _with_stamps(self, values: Samples, lines: list[str]) -> Samples | None:
        (at, stamps), *others = self._stamps.items()
        if others or len(values) != len(lines) or self._chosen.count(at) > 1:
            return None
        rows = (line.split(self._dialect.delimiter, at + 1) for line in lines)
        seconds = stamps.parse_iso([row[at] if len(row) > at else "" for row in rows])
        return None if seconds is None else np.insert(values, self._chosen.index(at), seconds, 1)

    def _parse_line_by_line(self, lines: list[str], first_number: int) -> Samples:
        rows, last, keeps = [], 0, self.row_filter.keeps
        for number, line in enumerate(lines, first_number):
            if not keeps(line, number):
                continue
            cells = self._dialect.split(line)
            is_odd = len(cells) < self._filled or (
                self._starts_with_a_number and _WORD_FIRST.match(f"\n{cells[0]}")
            )
            try:
                row = self._row(line, cells, number)
            except InputError as fault:
                if last:
                    self.row_filter.rows_reach(last)
                if not self.row_filter.sets_aside(line, cells, number, fault):
                    raise
            else:
                if not (is_odd and self.row_filter.sets_aside(line, cells, number)):
                    rows.append(row)
                    last = number
        if last:
            self.row_filter.rows_reach(last)
        return np.array(rows, dtype=np.float64).reshape(-1, len(self._chosen))

    def _parse_unended_line(self, lines: list[str], number: int) -> Samples:
        """Parse a last line with no line end, or leave it out if the file was cut off in it."""
        line = lines[-1]
        *above, last = self._decimals(lines[-_ROWS_COMPARED - 1 :]) or [0]
        short = bool(above) and last < min(above)
        same_decimals = len(above) == _ROWS_COMPARED and len(set(above)) == 1
        if len(self._dialect.split(line)) < self._filled or (short and same_decimals):
            keeps = self.row_filter.keeps(line, number)
            if keeps and not self.row_filter.sets_aside(line, self._dialect.split(line), number):
                self.findings.append(
                    cut_off_file(
                        "note",
                        f"Line {number}, the last, is cut short and was left out.",
                        "Check that the file was copied whole.",
                    )
                )
            return self._parse_line_by_line([], number)
        values = self._parse_line_by_line([line], number)
        if short and len(values):
            self.findings.append(
                cut_off_file(
                    "note",
                    f"Line {number}, the last, has no line end and fewer digits than those above. "
                    "It was read as it stands.",
                    "Delete it if it was cut short.",
                )
            )
        return values

    def _decimals(self, lines: list[str]) -> list[int]:
        """Return the count of decimals in each line's last number.

        The last line is counted even if its number is broken off.
        """
        if self._layout.columns[-1].content != "numbers":
            return []
        *above, last = ("".join(self._dialect.split(line)[-1:]) for line in lines)
        ends = [*(end for end in above if end[-1:].isdigit()), last]
        lengths = [len(end.partition(self._dialect.decimal)[2]) for end in ends]
        return lengths if last[-1:].isdigit() or last.endswith(tuple(".,-+eE")) else []

    def _row(self, line: str, cells: list[str], number: int) -> list[float]:
        spaced = self._dialect.delimiter == SPACES
        # Without delimiters there is no telling which cell of a short row is absent.
        if any(cells[self._width :]) or (spaced and len(cells) < self._filled):
            raise InputError(
                f"Line {number} has {len(cells)} cells where the others have {self._width}: "
                f"{line.strip()[:60]!r}. Correct it or delete it."
            )
        if len(cells) < self._width:
            cells = cells + [""] * (self._width - len(cells))
        return [self._value(cells[at], at, number) for at in self._chosen]

    def _value(self, cell: str, at: int, number: int) -> float:
        value = self._stamps[at].seconds(cell) if at in self._stamps else None
        if value is None:
            value = self._dialect.number(cell)
        if value is not None:
            return value
        column = self._layout.columns[at]
        other = "." if self._dialect.decimal == "," else ","
        mixed = self._dialect.number(cell.replace(other, self._dialect.decimal)) is not None
        if column.content == "nothing" and not mixed:  # perhaps a column of rare notes
            return math.nan
        remedy: list[MessagePart] = (
            [
                "The file mixes decimal points and commas; ",
                Field("decimal"),
                " names the one that is meant.",
            ]
            if mixed
            else ["Correct it, or leave the cell empty if the sample is missing."]
        )
        raise InputError(
            f"Line {number} has {cell[:40]!r} under {column.channel.name!r}, "
            f"which is not a {'time' if at in self._stamps else 'number'}. ",
            *remedy,
        )
