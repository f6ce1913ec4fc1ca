"""Loggers' own layouts of text, rewritten line for line as one heading over plain rows."""

import csv
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

from axlegauge.formats.model.findings import (
    channel_left_out,
    file_guess,
    rows_left_out,
)
from axlegauge.formats.text.dialect import Dialect, is_blank
from axlegauge.signals.errors import Field, InputError
from axlegauge.signals.findings import Finding

_LVM_END = "***End_of_Header***"
_LVM_ESCAPE = re.compile(r"\\([0-9A-Fa-f]{2})")
_STARTS_A_NUMBER = re.compile(r"[-+]?(?:[.,]?[0-9]|nan\b|inf\b)", re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?[0-9][0-9.,eE+-]*")


class Logger(ABC):
    format: str
    delimiter = "\t"

    def __init__(self) -> None:
        self.findings: list[Finding] = []
        self._heading: str | None = None
        self._number = 0

    def plain(self, batches: Iterable[tuple[list[str], bool]]) -> Iterator[tuple[list[str], bool]]:
        for lines, ended in batches:
            first, rewritten = self._number + 1, list[str]()
            for self._number, line in enumerate(lines, first):
                self._add(line, rewritten)
            if self._heading is None:
                raise self._why_empty()
            yield rewritten, ended

    @abstractmethod
    def _add(self, line: str, lines: list[str]) -> None:
        """Add one line to those that were rewritten: an empty one if it holds no samples."""

    def _why_empty(self) -> InputError:
        return InputError(
            f"It is {self.format} that ends before its samples. Copy or export it again."
        )

    def _report(self, finding: Finding) -> None:
        if finding not in self.findings:
            self.findings.append(finding)

    def _head(self, names: Sequence[str], units: Sequence[str]) -> str:
        """The heading the first time, and nothing when it comes again."""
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


class _Toa5(Logger):
    """Four lines: the logger, the names, the units, and how each value was made."""

    format = "a Campbell TOA5 file"
    delimiter = ","

    def __init__(self) -> None:
        super().__init__()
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


class _Lvm(Logger):
    """A header for the file, and segments that may each have a header of their own."""

    format = "a LabVIEW .lvm file"

    def __init__(self, head: Sequence[str]) -> None:
        super().__init__()
        stated = next((line[9:10] for line in head[:50] if line.startswith("Separator")), "")
        self._separator = stated or "\t"
        self._tags: dict[str, list[str]] = {}
        self._special = False
        self._in_header = True
        self._width = 0
        self._start_s, self._rows = 0.0, 0
        self._step_s: float | None = None

    def _add(self, line: str, lines: list[str]) -> None:
        lines.append(self._rewritten(line))

    def _rewritten(self, line: str) -> str:
        cells = line.split(self._separator)
        tag = cells[0].strip()
        if self._special or tag == "***Start_Special***":
            self._special = tag != "***End_Special***"
            return ""
        if tag == "X_Value":
            self._in_header = False
            return self._begin([_unescaped(cell) for cell in cells])
        if tag == _LVM_END:
            self._in_header = False
            return self._restated() if self._width else ""
        if tag and not _STARTS_A_NUMBER.match(tag):
            self._in_header |= tag in ("Channels", "Notes", "LabVIEW Measurement")
            if self._in_header or not self._width or tag.isidentifier():
                return self._tag(tag, cells)
        if self._in_header and self._width and any(cells[1:]):
            raise InputError(f"Line {self._number} stands in a header that never ends. Mend it.")
        cells = cells[: self._width]  # what follows is a comment
        if not "".join(cells).strip():
            return ""
        if self._step_s and not tag:
            cells[0] = repr(self._start_s + self._rows * self._step_s)
            self._rows += 1
        return "\t".join(cells).replace(",", ".")

    def _tag(self, tag: str, cells: list[str]) -> str:
        if self._width and not self._in_header and any(map(_STARTS_A_NUMBER.match, cells[1:])):
            self._report(
                rows_left_out(
                    "doubtful",
                    f"Line {self._number} begins with {tag[:40]!r}, and was left out.",
                    "If it holds samples, correct its first cell.",
                )
            )
        self._tags[tag] = [_unescaped(cell) for cell in cells]
        return ""

    def _begin(self, names: list[str]) -> str:
        while names[-1] in ("", "Comment"):
            names.pop()
        self._tags["X_Value"], self._width = names, len(names)
        return self._restated()

    def _restated(self) -> str:
        """A tag's values stand in the columns of the channels that they describe."""
        names, tags = self._tags["X_Value"], self._tags
        if others := set(tags.get("X_Dimension", [])[1:]) - {"", "Time"}:
            raise InputError(f"Its axis is {others.pop()}, not time. Give the time history.")
        self._set_step(tags.get("Delta_X", [])[1:], tags.get("X_Columns", [])[1:2])
        time_unit = next(filter(None, tags.get("X_Unit_Label", [])[1:]), "s")
        stated = zip_longest(names, tags.get("Y_Unit_Label", [])[: len(names)], fillvalue="")
        units = [time_unit if name == "X_Value" else unit for name, unit in stated]
        return self._head(["time" if name == "X_Value" else name for name in names], units)

    def _set_step(self, cells: list[str], x_columns: list[str]) -> None:
        steps = [Dialect("\t", ".").number(cell.replace(",", ".")) for cell in cells if cell]
        counts = [cell for cell in self._tags.get("Samples", [])[1:] if cell]
        used = [step for step, count in zip_longest(steps, counts) if step and count != "0"]
        if len(set(used)) > 1 and x_columns != ["Multi"]:
            self._report(
                file_guess(
                    "doubtful",
                    "Its channels differ in Delta_X. The rate is that of the first alone.",
                    "Export it with a time column for each channel.",
                )
            )
        if used[:1] == [1]:
            self._report(
                file_guess(
                    "doubtful",
                    "Delta_X is 1, which LabVIEW also writes when it does not know the rate.",
                    "Check the rate before you trust a life in hours.",
                )
            )
        self._start_s += self._rows * (self._step_s or 0)
        self._step_s, self._rows = used[0] if used and x_columns != ["One"] else None, 0


class _Mts(Logger):
    """Blocks, each of some titles, a row of names, a row of units, and rows of numbers.

    Blocks with the same names are one table. `wanted` numbers the tables from 1.
    """

    format = "an MTS export"

    def __init__(self, head: Sequence[str], wanted: str | None) -> None:
        super().__init__()
        text = "\n".join(head[1:200])
        self._separator = next((mark for mark in "\t;," if mark in text), "\t")
        self._wanted = (wanted or "1").strip()
        self._tables: list[list[str]] = []
        self._above: list[list[str]] = []
        self._reading = False

    def _add(self, line: str, lines: list[str]) -> None:
        cells = [cell.strip(' "') for cell in line.split(self._separator)]
        if is_blank(line):
            lines.append("")
        elif not _STARTS_A_NUMBER.match(next(filter(None, cells), "")) or _is_dated(cells):
            self._above = [*self._above[-2:], cells]
            lines.append("")
        else:
            if self._above and (heading := self._begin(cells)):
                lines[-1:] = [heading]
            lines.append("\t".join(cells).replace(",", ".") if self._reading else "")

    def _begin(self, row: list[str]) -> str:
        """At the first numbers after some text."""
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
    """A title that begins with its date, or with a number and then words."""
    return bool(re.match(r"[0-9]+(?:[./-][0-9]+[./-][0-9]|\W* [^\W\d]{3})", cells[0]))


def logger_of(head: Sequence[str], sheet: str | None) -> Logger | None:
    first = head[0] if head else ""
    if first.startswith("LabVIEW Measurement"):
        return _Lvm(head)
    if first.startswith(('"TOA5",', "TOA5,")):
        return _Toa5()
    return _Mts(head, sheet) if re.match(r"MTS\S*\|", first) else None


def _unescaped(cell: str) -> str:
    return " ".join(_LVM_ESCAPE.sub(lambda found: chr(int(found[1], 16)), cell).split())
