"""The text that MTS test rigs export."""

import re
from collections.abc import Sequence

from axlegauge.formats.io.patterns import lazy_pattern
from axlegauge.formats.model.findings import (
    channel_left_out,
)
from axlegauge.formats.text.dialect import is_blank
from axlegauge.formats.text.heading_cells import equal_parts, split_at_spaces
from axlegauge.formats.text.logger_text import STARTS_A_NUMBER, LoggerText
from axlegauge.signals.errors import Field, InputError

_NUMBER = lazy_pattern(r"[-+]?[0-9][0-9.,eE+-]*")


class MtsText(LoggerText):
    """The file is blocks, each of some titles, a row of names, a row of units, and rows of numbers.

    Blocks with the same names are one table. `sheet` numbers the tables from 1.
    """

    def __init__(self, name: str, head: Sequence[str], sheet: str | None) -> None:
        super().__init__(name, head, sheet)
        rows = [line for line in head[1:200] if not re.search(r"[^\W\deE]", line)]
        row = next((line.strip() for line in rows if not is_blank(line)), "\t")
        spaced = " " if re.search(r"[0-9] +[-+]?[0-9]", row) else ","
        self._separator = next((mark for mark in f"\t;{spaced}" if mark in row), "\t")
        self._wanted = (sheet or "1").strip()
        self._tables: list[list[str]] = []
        self._above: list[list[str]] = []
        self._reading = False

    def _add(self, line: str, lines: list[str]) -> None:
        cells = [cell.strip(' "') for cell in line.split(self._separator.strip(" ") or None)]
        if is_blank(line):
            lines.append("")
        elif not STARTS_A_NUMBER.match(next(filter(None, cells), "")) or _is_dated(cells):
            self._above = [*self._above[-2:], [line] if self._separator == " " else cells]
            lines.append("")
        else:
            if self._above and (heading := self._begin(cells)):
                lines[-1:] = [heading]
            lines.append("\t".join(cells).replace(",", ".") if self._reading else "")

    def _begin(self, row: list[str]) -> str:
        """Start a block at its first row of numbers, and return its heading if it is the first."""
        above, self._above = self._above, []
        if self._separator == " ":
            above = [_split(line, len(row)) for (line,) in above]
        if len(above) < 2 or any(map(_NUMBER.fullmatch, above[-1])):
            raise InputError(
                f"Line {self._number} has no names and units over it, but "
                f"{' '.join(above[-1]).strip()[:60]!r}. Correct that line, or delete it."
            )
        names, units = above[-2:]
        while names and not names[-1]:
            names.pop()
        too_many = self._separator == " " and len(names) > len(row)
        if any(row[len(names) :]) or not all(names) or too_many:
            raise InputError(
                f"Line {self._number} does not fit the names over it. Correct them, or give ",
                Field("heading_line", "0"),
                " and choose a channel by its number.",
            )
        if names not in self._tables:
            self._tables.append(names)
        number = self._tables.index(names) + 1
        self._reading = str(number) == self._wanted
        if self._reading:
            return self._head(names, units)
        self._report(
            channel_left_out(
                f"Blocks of other channels were left out: {', '.join(names[:8])}.",
                f"Choose sheet {number} to read them.",
                "sheet",
            )
        )
        return ""

    def _why_empty(self) -> InputError:
        if not self._tables:
            return super()._why_empty()
        return InputError(
            Field("sheet"),
            f" must be a number from 1 to {len(self._tables)}, not {self._wanted!r}.",
        )


def _split(line: str, width: int) -> list[str]:
    cells = split_at_spaces(line, width)
    return cells if len(cells) == width else equal_parts(line, width) or cells


def _is_dated(cells: list[str]) -> bool:
    """Return whether it is a title that begins with its date, or with a number and then words."""
    return bool(re.match(r"[0-9]+(?:[./-][0-9]+[./-][0-9]|\W* [^\W\d]{3})", cells[0]))
