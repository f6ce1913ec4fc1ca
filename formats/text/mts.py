"""The text that MTS test rigs export."""

import re
from collections.abc import Sequence

from axlegauge.formats.io.patterns import lazy_pattern
from axlegauge.formats.model.findings import (
    channel_left_out,
)
from axlegauge.formats.text.dialect import is_blank
from axlegauge.formats.text.logger_text import STARTS_A_NUMBER, LoggerText
from axlegauge.signals.errors import Field, InputError

_NUMBER = lazy_pattern(r"[-+]?[0-9][0-9.,eE+-]*")


class MtsText(LoggerText):
    """The file is blocks, each of some titles, a row of names, a row of units, and rows of numbers.

    Blocks with the same names are one table. `sheet` numbers the tables from 1.
    """

    def __init__(self, name: str, head: Sequence[str], sheet: str | None) -> None:
        super().__init__(name, head, sheet)
        text = "\n".join(head[1:200])
        self._separator = next((mark for mark in "\t;," if mark in text), "\t")
        self._wanted = (sheet or "1").strip()
        self._tables: list[list[str]] = []
        self._above: list[list[str]] = []
        self._reading = False

    def _add(self, line: str, lines: list[str]) -> None:
        cells = [cell.strip(' "') for cell in line.split(self._separator)]
        if is_blank(line):
            lines.append("")
        elif not STARTS_A_NUMBER.match(next(filter(None, cells), "")) or _is_dated(cells):
            self._above = [*self._above[-2:], cells]
            lines.append("")
        else:
            if self._above and (heading := self._begin(cells)):
                lines[-1:] = [heading]
            lines.append("\t".join(cells).replace(",", ".") if self._reading else "")

    def _begin(self, row: list[str]) -> str:
        """Start a block at its first row of numbers, and return its heading if it is the first."""
        above, self._above = self._above, []
        if len(above) < 2 or any(map(_NUMBER.fullmatch, above[-1])):
            raise InputError(
                f"Line {self._number} has no names and units over it, but "
                f"{' '.join(above[-1]).strip()[:60]!r}. Correct that line, or delete it."
            )
        names, units = above[-2:]
        while names and not names[-1]:
            names.pop()
        if any(row[len(names) :]) or not all(names):
            raise InputError(f"Line {self._number} does not fit the names over it. Correct them.")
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


def _is_dated(cells: list[str]) -> bool:
    """Return whether it is a title that begins with its date, or with a number and then words."""
    return bool(re.match(r"[0-9]+(?:[./-][0-9]+[./-][0-9]|\W* [^\W\d]{3})", cells[0]))
