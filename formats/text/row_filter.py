"""Tells a table's rows from the comments, messages, repeated headings and totals among them."""

import re
from collections.abc import Sequence

from axlegauge.formats.io.patterns import lazy_pattern
from axlegauge.formats.model.findings import (
    file_guess,
    rows_left_out,
)
from axlegauge.formats.model.timestamps import TIMESTAMP
from axlegauge.formats.text.dialect import (
    SPACES,
    is_blank,
    is_comment,
    is_phrase,
    marks_as_simulated,
)
from axlegauge.formats.text.layout import Layout, content_of
from axlegauge.signals.channel import TIME_NAME, Channel, parse_heading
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

_BEGINS_WITH_A_WORD = lazy_pattern(r"[^\w+.,−-]{0,80}[^\W\d]")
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


class Messages:
    """The lines of words that were left out from among a table's rows."""

    def __init__(self) -> None:
        self._first: list[tuple[int, str]] = []
        self._count = 0
        self._suspect: tuple[int, str] | None = None

    def add(self, number: int, line: str, *, suspect: bool) -> None:
        """Note a line. It is `suspect` if it may as well be a spoilt row, or head other rows."""
        self._count += 1
        self._first += [(number, line.strip())][: 3 - len(self._first)]
        if suspect and not self._suspect:
            self._suspect = number, line.strip()

    def findings(self, last_row: int) -> list[Finding]:
        """Return the finding, if there are any. After line `last_row` nothing is suspect."""
        if self._suspect and self._suspect[0] < last_row:
            return [
                rows_left_out(
                    "doubtful",
                    f"Lines that hold no samples were left out: {self._count}. Of those, "
                    f"{_listed([self._suspect])} may be a spoilt row, or head another table.",
                    "Correct it, delete it, or split the file there.",
                )
            ]
        more = f", and {self._count - len(self._first)} more" * (self._count > len(self._first))
        message = f"Left out, as words and not samples: {_listed(self._first)}{more}."
        return [rows_left_out("note", message, "If one held samples, correct it.")][: self._count]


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
        self._messages, self._last_row = Messages(), 0
        self._unless_last: tuple[int, InputError] | None = None

    @property
    def findings(self) -> list[Finding]:
        found = [self._other_unit] if self._other_unit else []
        found += self._messages.findings(self._last_row)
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

    def sets_aside(
        self, line: str, cells: list[str], number: int, fault: InputError | None = None
    ) -> bool:
        """Return whether a line that is unlike the rows is a message, and note it if it is.

        `fault` is why it cannot be read as a row. A line that may be a spoilt row, such as `ERR`,
        is set aside only until `rows_reach` a later line: it was then no closing line.
        """
        columns, dialect = self._layout.columns, self._layout.dialect
        spaced = dialect.delimiter == SPACES
        timed = columns[0].content in ("stamps", "dates") or _is_headed_as_time(columns[0].channel)
        lead = 0
        while timed and lead < min(len(cells), 2) and content_of(cells[lead], dialect) != "text":
            lead += 1
        words = [cell for cell in cells[lead:] if cell]
        text = " ".join(words)
        if (stamp := TIMESTAMP.match(text)) and is_phrase(text[stamp.end() :]):
            text = text[stamp.end() :]
        if spaced and lead == 1 and is_phrase(line):  # `60 samples written`
            lead, words, text = 0, [line], line
        if not words or not (_BEGINS_WITH_A_WORD.match(text) or is_phrase(text)):
            return False
        kinds = [content_of(cell, dialect) for cell in words]
        if kinds[0] != "text" and not is_phrase(text):
            return False
        numbers, is_full = kinds.count("numbers"), len(cells) == len(columns)
        if lead or columns[0].content == "text":
            is_wordy = spaced and len(cells) > len(columns) and 2 * numbers < len(words)
            is_whole = lead > 1 or len(words) > 1 or not is_phrase(text)
            if (numbers and not is_wordy) or (lead and not is_phrase(text)):
                return False
            if not fault and is_full and is_whole:
                return False
        elif len(columns) > 1 or not is_phrase(text):
            names = {column.channel.name for column in columns}
            heads = any(
                find_unit(one.unit) or TIME_NAME.fullmatch(one.name) or one.name in names
                for one in map(parse_heading, words[:8])
            )
            is_wordy = spaced and 2 * numbers < len(words) and is_phrase(text)
            may_be_a_row = is_full and not is_phrase(words[0]) and not is_wordy
            if (may_be_a_row and (numbers or len(words) == 1 == len(columns))) or (
                heads and not numbers and len(words) >= len(columns) > 1 and not spaced
            ):
                if not fault:
                    return False
                self._unless_last = self._unless_last or (number, fault)
        if not self._unless_last:
            self._check_units(line[:1000], number)
        may_head = len(words) == len(columns) > 1 and not re.search(r"[:!]|\.\.", words[0])
        suspect = may_head or (not spaced and numbers > 1)
        self._messages.add(number, line, suspect=suspect and not (spaced and is_phrase(text)))
        return True

    def rows_reach(self, number: int) -> None:
        """Note that the line holds samples. Refuse a spoilt row that stands above it."""
        self._last_row = number
        if self._unless_last and self._unless_last[0] < number:
            raise self._unless_last[1]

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


def _is_headed_as_time(channel: Channel) -> bool:
    unit = find_unit(channel.unit)
    return unit.quantity == "time" if unit else bool(TIME_NAME.fullmatch(channel.name))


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
