"""Tells a table's rows from the comments, repeated headings and totals among them."""

import re
from collections.abc import Sequence

from axlegauge.formats.io.patterns import lazy_pattern
from axlegauge.formats.model.findings import (
    file_guess,
    rows_left_out,
)
from axlegauge.formats.text.dialect import is_blank, is_comment, marks_as_simulated
from axlegauge.formats.text.layout import Layout
from axlegauge.signals.errors import InputError
from axlegauge.signals.findings import Finding
from axlegauge.signals.units import Unit, find_unit

_TOTALS = r"(?:sub|grand )?totals?|sum|summe|gesamt|suma|итого?|всего|сумма|σ|∑"
_STATISTICS = (
    r"mean|average|avg|median|min(?:imum)?|max(?:imum)?|rms|std?[. ]*dev\w*|std|count|"
    r"standard deviation|mittelwert|среднее|мин(?:имум)?|макс(?:имум)?"
)
_TOTAL = lazy_pattern(rf"(?:{_TOTALS})(?:\W[^\d]*)?", re.IGNORECASE)
_STATISTIC = lazy_pattern(rf"(?:{_STATISTICS})\W*(?:value\W*)?", re.IGNORECASE)
_SUMMARY_WORD = lazy_pattern(rf"\b(?:{_TOTALS}|{_STATISTICS})|∑", re.IGNORECASE)
_NOT_LETTERS = bytes(range(65)) + b"eE|TZ"
# More rows than this with such labels are a habit of the file, and no summary of it.
_MOST_STATISTICS = 8

_WORD = lazy_pattern(r"[^\s,;:=|_()\[\]\"'#%]+")
_ALSO_A_COMMON_WORD = lazy_pattern(
    r"(?i).|strain|min|minutes?|seconds?|secs?|hours?|us|pa|па|dan|newton"
)
_INTRODUCES_A_UNIT = lazy_pattern(r"(?i)(?:[(\[_]|\b(?:units?|in|to|now|einheit|в)\W*)$")
_FOLLOWS_A_NUMBER = lazy_pattern(r"(?<![\w.,])[-+]?[0-9][0-9.,]* ?$")


def may_hold_a_summary(text: str) -> bool:
    """Return False, quickly, for text of many lines that has no word such as `Total` or `Mean`."""
    has_words = text.encode(errors="replace").translate(None, _NOT_LETTERS)
    return bool(has_words and _SUMMARY_WORD.search(text))


class RowFilter:
    """Decides which lines are rows. `findings` and `simulated` tell of the lines seen so far."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self.simulated = False
        self._units = {find_unit(column.channel.unit) for column in layout.columns}
        self._units |= {unit for line in layout.preamble for unit in _units_in(line[:1000])}
        self._summaries: list[tuple[int, str]] = []
        self._doubtful: list[tuple[int, str]] = []
        self._left_out = 0
        self._other_unit: Finding | None = None
        self._empty = self._trailing = self._rows = 0

    @property
    def findings(self) -> list[Finding]:
        found = [self._other_unit] if self._other_unit else []
        if self._summaries:
            more = ", and more" * (self._left_out > len(self._summaries))
            found.append(
                rows_left_out(
                    "note",
                    f"Left out as a summary of other rows: {_listed(self._summaries)}{more}.",
                    "If such a row holds samples, delete its label.",
                )
            )
        if 0 < len(self._doubtful) <= _MOST_STATISTICS:
            found.append(
                file_guess(
                    "doubtful",
                    f"Read like any other row: {_listed(self._doubtful)}.",
                    "Delete what only sums up the others.",
                )
            )
        if 0 < (empty := self._empty - self._trailing) < self._rows - 1:  # or it is double-spaced
            found.append(
                rows_left_out(
                    "note",
                    f"Empty rows among the samples: {empty}. Any of them may be a missing sample; "
                    "counting went on across them.",
                    "Write NaN where a sample is missing.",
                )
            )
        return found

    def keeps(self, line: str, number: int) -> bool:
        """Return whether the line is a row, and not a blank, a comment, a heading or a total."""
        if is_blank(line) or line.strip() in self._layout.preamble:
            return False
        if is_comment(line):
            self.simulated |= marks_as_simulated(line)
            self._check_units(line[:1000], number)
            return False
        return not (may_hold_a_summary(line) and self._is_summary(line, number))

    def count_empty(self, lines: Sequence[str], rows: int) -> None:
        """Count the empty lines of a file with one column, where each may be a missing sample."""
        self._rows += rows
        empty = [is_blank(line) for line in lines] if rows < len(lines) else []
        self._empty += sum(empty)
        if all(empty) and not rows:
            self._trailing += len(empty)
        else:
            self._trailing = empty[::-1].index(False) if empty else 0

    def _is_summary(self, line: str, number: int) -> bool:
        cells = zip(self._layout.dialect.split(line), self._layout.columns, strict=False)
        filled = [(cell, column.content) for cell, column in cells if cell]
        for at, (cell, content) in enumerate(filled):
            is_label = content in ("text", "nothing")
            if at and not is_label:
                continue
            statistic = _STATISTIC.fullmatch(cell)
            # Among notes, `total failure` is no total, and `max` may mark a true peak.
            total = _TOTAL.fullmatch(cell) and (not at or re.fullmatch(r"\w+\W*", cell))
            if total or (statistic and not is_label):
                self._left_out += 1
                self._summaries += [(number, cell)][: 5 - len(self._summaries)]
                return True
            if statistic and len(self._doubtful) <= _MOST_STATISTICS:
                self._doubtful.append((number, cell))
        return False

    def _check_units(self, line: str, number: int) -> None:
        """Refuse a comment that names another unit of a column's quantity, and report others."""
        for unit in _units_in(line):
            if unit in self._units:
                continue
            if own := [one.symbol for one in self._units if one and one.quantity == unit.quantity]:
                raise InputError(
                    f"Line {number} names {unit.symbol}, but the rows above it are in {min(own)}: "
                    f"{line.strip()[:60]!r}. If the unit changes, split the file there. If not, "
                    "delete the line."
                )
            self._other_unit = self._other_unit or file_guess(
                "doubtful",
                f"Line {number} names {unit.symbol}, but all rows were read in one unit.",
                "If the unit changes, split the file there.",
            )


def _units_in(line: str) -> list[Unit]:
    """Return the units that a line announces: `now in kN` does, and `added 20 kN` does not."""
    found = []
    for word in _WORD.finditer(line):
        spelling, before = word[0].rstrip(".!"), line[max(word.start() - 40, 0) : word.start()]
        unit = find_unit(spelling)
        if not unit or unit.quantity == "other" or _FOLLOWS_A_NUMBER.search(before):
            continue
        if not _ALSO_A_COMMON_WORD.fullmatch(spelling) or _INTRODUCES_A_UNIT.search(before):
            found.append(unit)
    return found


def _listed(rows: list[tuple[int, str]]) -> str:
    return ", ".join(f"line {number} ({label[:20]!r})" for number, label in rows)
