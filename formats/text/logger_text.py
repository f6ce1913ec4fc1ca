"""The base of readers that rewrite a logger's own text as one heading over plain rows."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

from axlegauge.formats.io.patterns import lazy_pattern
from axlegauge.signals.errors import InputError
from axlegauge.signals.findings import Finding

STARTS_A_NUMBER = lazy_pattern(r"[-+]?(?:[.,]?[0-9]|nan\b|inf\b)", re.IGNORECASE)


class LoggerText(ABC):
    """Rewrites a logger's text line for line, so that messages can give the file's line numbers.

    Args:
        name: What messages call such a file.
        head: Its first lines.
        sheet: The table that the user chose, for a format that holds several.
    """

    delimiter = "\t"

    def __init__(self, name: str, head: Sequence[str], sheet: str | None) -> None:
        self.format = name
        self.findings: list[Finding] = []
        self._heading: str | None = None
        self._number = 0

    def rewrite(
        self, batches: Iterable[tuple[list[str], bool]]
    ) -> Iterator[tuple[list[str], bool]]:
        """Yield each batch of lines rewritten, with whether its last line was ended in the file."""
        for lines, ended in batches:
            first, rewritten = self._number + 1, list[str]()
            for self._number, line in enumerate(lines, first):
                self._add(line, rewritten)
            if self._heading is None:
                raise self._why_empty()
            yield rewritten, ended

    @abstractmethod
    def _add(self, line: str, lines: list[str]) -> None:
        """Append what the line becomes to `lines`: an empty line if it holds no samples."""

    def _why_empty(self) -> InputError:
        return InputError(
            f"It is {self.format} that ends before its samples. Copy or export it again."
        )

    def _report(self, finding: Finding) -> None:
        if finding not in self.findings:
            self.findings.append(finding)

    def _head(self, names: Sequence[str], units: Sequence[str]) -> str:
        """Return the heading the first time, and an empty line when the same one comes again."""
        spellings = [re.sub(r"[][(){}]", "", unit).strip() for unit in units[: len(names)]]
        cells = [
            f"{name} [{unit}]" if unit else name
            for name, unit in zip_longest(names, spellings, fillvalue="")
        ]
        heading = self.delimiter.join('"' + cell.replace('"', "") + '"' for cell in cells)
        if self._heading is None:
            self._heading = heading
            return heading
        if heading != self._heading:
            raise InputError(
                f"At line {self._number} its channels or their units change, to "
                f"{', '.join(cells[:8])}. Split the file there."
            )
        return ""
