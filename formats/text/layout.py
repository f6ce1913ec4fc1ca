"""Finds where a delimited file's numbers begin, and what its columns are."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from axlegauge.formats.io.patterns import lazy_pattern
from axlegauge.formats.model.findings import (
    file_guess,
)
from axlegauge.formats.model.source import Column, Content
from axlegauge.formats.model.timestamps import DATE, TIMESTAMP
from axlegauge.formats.text.dialect import (
    SPACES,
    Dialect,
    DialectOptions,
    is_blank,
    is_comment,
    marks_as_simulated,
)
from axlegauge.formats.text.sniff import SPACED_HEADING, find_dialect
from axlegauge.signals.channel import Channel, is_simulated, parse_heading
from axlegauge.signals.errors import InputError
from axlegauge.signals.findings import Finding
from axlegauge.signals.units import find_unit

MOST_COLUMNS = 4096
_SAMPLE_LINES = 120
_LINES_FOR_NOTES = 2000

_BEGINS_A_NUMBER = frozenset("0123456789+-")
_LETTERS = lazy_pattern(r"[^\W\d_]")
_NOT_WORDS = lazy_pattern(
    r"(?<=[0-9.,])[eEdD](?=[-+]?[0-9])|(?<=[0-9])[TZ]|\b(?:[AP]M|nan)\b", re.I
)
_MISTYPED = lazy_pattern(r"[-+−]?[0-9]+[.,][0-9]\S*")


@dataclass(frozen=True)
class Layout:
    """How a delimited file is laid out.

    Attributes:
        dialect: Its delimiter and decimal mark.
        columns: Its columns, with their names and units.
        first_row: The index of the first line of samples.
        preamble: The lines above that, which are skipped if they recur.
        findings: What had to be guessed.
    """

    dialect: Dialect
    columns: list[Column]
    first_row: int
    preamble: frozenset[str]
    findings: list[Finding]

    @property
    def simulated(self) -> bool:
        named = any(is_simulated(column.channel.name) for column in self.columns)
        return named or any(map(marks_as_simulated, self.preamble))


def find_layout(head: Sequence[str], ended: bool, options: DialectOptions) -> Layout:
    """Return the layout of a file from its first lines. `ended` says if the last had a line end."""
    rows = [
        at
        for at, line in enumerate(head)
        if line[:1] in _BEGINS_A_NUMBER or not (is_blank(line) or is_comment(line))
    ]
    numeric = [at for at in _spread(rows) if _is_mostly_digits(head[at])]
    # Failing that, the numbers may stand beside long text in every row.
    if not numeric or 2 * len(numeric) < len(_spread(rows)) - 8:
        numeric = [at for at in _spread(rows) if re.search(r"\b[0-9]", head[at])] or _spread(rows)
    if not ended and len(numeric) > 2 and numeric[-1] == len(head) - 1:
        numeric.pop()  # it may have been cut short
    if not numeric:
        raise InputError("It is empty. Check that the recording or the export was finished.")
    sample = [head[at] for at in numeric]
    last = sample[-1].rstrip(",;\t| ")
    if max(map(last.count, ",;\t|")) >= MOST_COLUMNS or len(last.split()) > MOST_COLUMNS:
        raise InputError(
            f"It has more than {MOST_COLUMNS} columns. Give each sample a line of its own."
        )
    above = [
        line
        for line in head[: numeric[0]]
        if not is_blank(line) and not _only_marks_as_simulated(line)
    ]
    dialect, findings = find_dialect(sample, above[-1] if above else None, options)
    contents = _contents([dialect.split(line) for line in sample], dialect)
    first_row = next(
        (at for at in rows if _is_data(dialect.split(head[at]), contents, dialect)), -1
    )
    if first_row < 0 or "numbers" not in contents:
        raise InputError(
            "It has no column of numbers. Give delimited text, such as CSV, with one sample a line."
        )
    if "nothing" in contents:
        contents = _with_text_columns(
            contents, [head[at] for at in rows if at >= first_row], dialect
        )
    if len(rows) == 1 and len(contents) > 2:
        raise InputError("It is all on one line. Give each sample a line of its own.")
    channels = _channels(head[:first_row], contents, dialect)
    if not first_row and _may_number_the_columns([dialect.split(line) for line in head[:3]]):
        findings.append(
            file_guess(
                "note", "Line 1 was read as samples.", "If it only numbers the columns, delete it."
            )
        )
    contents += ["nothing"] * (len(channels) - len(contents))
    columns = [
        Column(channel if channel.name else Channel(f"column {at}", channel.unit), content, named)
        for at, (channel, content) in enumerate(zip(channels, contents, strict=True), 1)
        for named in [bool(channel.name)]
    ]
    preamble = frozenset(line.strip() for line in head[:first_row])
    return Layout(dialect, columns, first_row, preamble, findings)


def _only_marks_as_simulated(line: str) -> bool:
    """Return whether the line is that mark, and cannot also be a heading.

    `# simulated, seed 4` heads no column, but `# simulated load (kN)` may.
    """
    return marks_as_simulated(line) and not re.search(r"[)\]]\W*$", line)


def _may_number_the_columns(rows: list[list[str]]) -> bool:
    """Return whether the first row is 0, 1, 2, as pandas heads columns that have no names."""
    first = [cell for cell in rows[0] if cell]
    whole = all(cell.lstrip("-").isdigit() for row in rows[1:] for cell in row)
    return len(rows[0]) > 1 and not whole and first == [str(at) for at in range(len(first))]


def _spread(rows: list[int]) -> list[int]:
    """Return a sample of the rows: the first ones, and others from all through the head."""
    half = _SAMPLE_LINES // 2
    return rows[:half] + rows[half :: max(len(rows) // half, 1)]


def _is_mostly_digits(line: str) -> bool:
    return sum(map(str.isdigit, line)) > 2 * len(_LETTERS.findall(_NOT_WORDS.sub("", line)))


def _content(cell: str, dialect: Dialect) -> Content:
    if (number := dialect.number(cell)) is not None:
        return "nothing" if math.isnan(number) else "numbers"
    return "stamps" if TIMESTAMP.fullmatch(cell) else "dates" if DATE.fullmatch(cell) else "text"


def _contents(rows: list[list[str]], dialect: Dialect) -> list[Content]:
    """Return what each column mostly holds."""
    kinds = [[_content(cell, dialect) for cell in row] for row in rows]
    kinds = [row for row in kinds if "numbers" in row or "stamps" in row]
    widths = Counter(len(row) for row in reversed(kinds))
    width = max(widths, key=widths.__getitem__, default=0)
    contents: list[Content] = []
    for column in zip(*(row for row in kinds if len(row) == width), strict=True):
        found = Counter(kind for kind in reversed(column) if kind != "nothing")
        # A column that is a third numbers is a channel, and the text in it will be reported.
        found["numbers"] *= 2
        contents.append(max(+found, key=found.__getitem__, default="nothing"))
    return contents


def _with_text_columns(
    contents: list[Content], lines: list[str], dialect: Dialect
) -> list[Content]:
    """Return the contents, with `text` for a column that seemed empty but has words further on."""
    found = {at: set[Content]() for at, content in enumerate(contents) if content == "nothing"}
    for cells in map(dialect.split, lines[:_LINES_FOR_NOTES]):
        kinds = {at: _content(cells[at], dialect) for at in found if at < len(cells) and cells[at]}
        if set(kinds.values()) - {"nothing"} and _is_data(cells, contents, dialect):
            for at, kind in kinds.items():
                # A number in the other style is no note: reading it has to be refused.
                found[at].add("numbers" if _MISTYPED.fullmatch(cells[at]) else kind)
    notes = {at for at, kinds in found.items() if "text" in kinds and "numbers" not in kinds}
    return ["text" if at in notes else content for at, content in enumerate(contents)]


def _is_data(cells: list[str], contents: list[Content], dialect: Dialect) -> bool:
    """Whether a row can be the first of the samples."""
    pairs = [
        (cell, content)
        for cell, content in zip(cells, contents, strict=False)
        if content in ("numbers", "stamps")
    ]
    if len(cells) == 1 < len(contents):  # a line that gives the count of rows, or the rate
        return False
    return any(cell.strip("-–—") for cell, _ in pairs) and all(
        _content(cell, dialect) in (content, "nothing", "dates") for cell, content in pairs
    )


def _headings(line: str, contents: list[Content], dialect: Dialect) -> list[str]:
    """Split a line that may be a heading into one cell for each column."""
    line = line.strip(" ").lstrip("#%/") if is_comment(line) else line
    if len(contents) == 1:
        cells = dialect.split(line) if dialect.delimiter != SPACES else [line.strip().strip('"')]
    elif dialect.delimiter != SPACES:
        cells = dialect.split(line)
    else:
        cells = re.split(r"\s{2,}|\t", line.strip())
        if len(cells) != len(contents):
            cells = SPACED_HEADING.findall(line)
        cells = [cell.strip('"') for cell in cells]
        if contents[0] == "dates" and len(cells) == len(contents) - 1:
            cells.insert(0, "date")  # one heading stands over both the date and the time
    while len(cells) > len(contents) and not cells[-1]:
        cells.pop()
    return cells


def _channels(above: Sequence[str], contents: list[Content], dialect: Dialect) -> list[Channel]:
    """Return each column's name and unit, from the lines above the samples."""
    width = len(contents)
    filled = max(at for at, content in enumerate(contents, 1) if content != "nothing")
    lines = [(at, line) for at, line in enumerate(above, 1) if re.search(r"\w", line)]
    lines = [(at, line) for at, line in lines if not _only_marks_as_simulated(line)]
    # A heading behind # counts where there is no other.
    lines = [(at, line) for at, line in lines if not is_comment(line)] or lines[-2:]
    rows: list[list[str]] = []
    for number, line in reversed(lines[-4:]):
        cells = _headings(line, contents, dialect)
        exact = dialect.delimiter == SPACES or is_comment(line)
        fits = len(cells) == width if exact else len(cells) >= filled
        if not rows and not is_comment(line):
            _refuse_a_mistyped_row(number, cells, fits, contents, dialect)
        if not fits or (rows and not any(cells[1:]) and width > 1):
            break
        rows.insert(0, cells + [""] * (width - len(cells)))
    if not rows:
        return [Channel("")] * width
    for names, units in pairwise(rows):
        if _is_unit_row(units):
            spellings = [unit.strip("()[]{} ").strip("-") for unit in units] + [""] * len(names)
            return [
                Channel(channel.name, spelling or channel.unit)
                for channel, spelling in zip(map(parse_heading, names), spellings, strict=False)
            ]
    channels = [parse_heading(cell) for cell in rows[-1]]
    # `time,1,2` may be headings, but not where it stands below others.
    counts = [_count_numbers(row, contents, dialect) for row in rows]
    if counts[-1] and 0 in counts and not is_comment(lines[-1][1]):
        raise _mistyped_row(lines[-1][0], rows[-1])
    # With one column, a mistyped first sample would pass for the heading.
    if width == 1 < len(rows) and not channels[0].unit:
        above_it = parse_heading(rows[-2][0])
        is_heading = find_unit(above_it.unit) and not re.search(r"\d", above_it.name)
        if is_heading or (above_it.unit and re.search(r"\d", rows[-1][0])):
            raise _mistyped_row(lines[-1][0], rows[-1])
    return channels


def _count_numbers(cells: list[str], contents: list[Content], dialect: Dialect) -> int:
    return sum(
        content == "numbers" == _content(cell, dialect)
        for cell, content in zip(cells, contents, strict=False)
    )


def _mistyped_row(number: int, cells: list[str]) -> InputError:
    return InputError(
        f"Line {number} looks like samples, but is not all numbers: {cells[:8]}. "
        "Correct it or delete it."
    )


def _refuse_a_mistyped_row(
    number: int, cells: list[str], fits: bool, contents: list[Content], dialect: Dialect
) -> None:
    """Refuse a line above the samples that is a mistyped sample, or heads another table."""
    for cell, content in zip(cells, contents, strict=False):
        pattern = {"numbers": _MISTYPED, "stamps": TIMESTAMP}.get(content)
        if fits and pattern and pattern.fullmatch(cell):
            raise _mistyped_row(number, cells)
    if fits and _count_numbers(cells[:1], contents, dialect):
        raise _mistyped_row(number, cells)
    if not fits and dialect.delimiter == "," and len(cells) > 1:
        raise InputError(
            f"Line {number} has {len(cells)} headings, but the rows below have {len(contents)} "
            "cells. If the numbers have decimal commas, save the file with semicolons between them."
        )


def _is_unit_row(cells: list[str]) -> bool:
    spellings = [cell.strip("()[]{} ") for cell in cells]
    known = [spelling for spelling in spellings if find_unit(spelling)]
    bracketed = all(cell[0] in "([" for cell in cells if cell)
    # `time,strain` names two columns, although strain is also a unit.
    if not bracketed and [spelling.lower() for spelling in known] in ([], ["strain"]):
        return False
    return bracketed or all(
        find_unit(spelling) or (len(spelling) <= 10 and not parse_heading(spelling).unit)
        for spelling in spellings
    )
