"""Campbell Scientific's TOA5 text files."""

import csv
from collections.abc import Sequence

from axlegauge.formats.text.logger_text import LoggerText


class Toa5Text(LoggerText):
    """Its header is four lines: the logger, the names, the units, and how each value was made."""

    delimiter = ","

    def __init__(self, name: str, head: Sequence[str], sheet: str | None) -> None:
        super().__init__(name, head, sheet)
        self._header: list[list[str]] | None = None

    def _add(self, line: str, lines: list[str]) -> None:
        lines.append(self._rewritten(line))

    def _rewritten(self, line: str) -> str:
        if line.startswith(('"TOA5"', "TOA5,")):
            self._header = []
        if self._header is None:
            return line
        if line.strip():
            self._header.append(next(csv.reader([line[: csv.field_size_limit()]])))
        if len(self._header) < 4:
            return ""
        (_, names, units, _), self._header = self._header, None
        return self._head(names, units)
