"""LabVIEW's .lvm measurement files."""

from collections.abc import Sequence
from itertools import zip_longest

from axlegauge.formats.io.patterns import lazy_pattern
from axlegauge.formats.model.findings import (
    file_guess,
    rows_left_out,
)
from axlegauge.formats.text.dialect import Dialect
from axlegauge.formats.text.logger_text import STARTS_A_NUMBER, LoggerText
from axlegauge.signals.errors import InputError

_LVM_END = "***End_of_Header***"
_LVM_ESCAPE = lazy_pattern(r"\\([0-9A-Fa-f]{2})")


class LvmText(LoggerText):
    """The file has a header, and then segments that may each have a header of their own."""

    def __init__(self, name: str, head: Sequence[str], sheet: str | None) -> None:
        super().__init__(name, head, sheet)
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
        if tag and not STARTS_A_NUMBER.match(tag):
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
        if self._width and not self._in_header and any(map(STARTS_A_NUMBER.match, cells[1:])):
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
        """Return the heading after a header, and take up that header's time step.

        A tag's values stand in the columns of the channels that they describe.
        """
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


def _unescaped(cell: str) -> str:
    return " ".join(_LVM_ESCAPE.sub(lambda found: chr(int(found[1], 16)), cell).split())
