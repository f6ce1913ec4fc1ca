"""Finds where a delimited file's numbers begin, and what its columns are."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from axlegauge.formats.io.patterns import lazy_pattern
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
from axlegauge.formats.text.sniff import find_dialect
from axlegauge.signals.channel import Channel, is_simulated, parse_heading
from axlegauge.signals.errors import Field, InputError
from axlegauge.signals.findings import Finding

MOST_COLUMNS = 4096
_SAMPLE_LINES = 120
_LINES_FOR_NOTES = 2000
# Another table above the samples is looked for in this many lines.
TOP_LINES = 200

_BEGINS_A_NUMBER = frozenset("0123456789+-")
_LETTERS = lazy_pattern(r"[^\W\d_]")
_NOT_WORDS = lazy_pattern(
    r"(?<=[0-9.,])[eEdD](?=[-+]?[0-9])|(?<=[0-9])[TZ]|\b(?:[AP]M|nan)\b", re.I
)
WORD = lazy_pattern(r"[^\W\d_]{2}|(?<![0-9.,])[^\W\d_]")
MISTYPED = lazy_pattern(r"[-+−]?[0-9]+[.,][0-9]\S*")

_IF_IN_ROWS = (
    "Give each sample a line of its own or, if each line is a channel, give ",
    Field("channels_in", "rows"),
    ".",
)


@dataclass(frozen=True)
class Layout:
    """How a delimited file is laid out.

    Attributes:
        dialect: Its delimiter and decimal mark.
        columns: Its columns, with their names and units.
        first_row: The index of the first line of samples.
        preamble: The lines above that, which are skipped if they recur.
        findings: What had to be guessed.
        names_row: The index of the line that gave the names, if one did.
        units_row: The index of the line that gave the units, if they have one of their own.
    """

    dialect: Dialect
    columns: list[Column]
    first_row: int
    preamble: frozenset[str]
    findings: list[Finding]
    names_row: int | None = None
    units_row: int | None = None

    @property
    def simulated(self) -> bool:
        named = any(is_simulated(column.channel.name) for column in self.columns)
        return named or any(map(marks_as_simulated, self.preamble))


@dataclass(frozen=True)
class Body:
    """The rows of numbers in a file's first lines, before its heading has been read.

    Attributes:
        head: Those lines.
        rows: The indices of the lines that may be rows, from the first that is one.
        sample: The indices of a spread of the rows.
        dialect: Their delimiter and decimal mark.
        contents: What each column holds.
        findings: What had to be guessed.
    """

    head: Sequence[str]
    rows: list[int]
    sample: list[int]
    dialect: Dialect
    contents: list[Content]
    findings: list[Finding]

    @property
    def filled(self) -> int:
        """The number of columns, without the empty ones at the end."""
        return max(at for at, content in enumerate(self.contents, 1) if content != "nothing")

    def cells(self, at: int) -> list[str]:
        return self.dialect.split(self.head[at])

    def is_row(self, at: int) -> bool:
        return _is_data(self.cells(at), self.contents, self.dialect)


@dataclass(frozen=True)
class Heading:
    """The columns' names and units, and the indices of the lines that gave them."""

    channels: Sequence[Channel]
    names_row: int | None = None
    units_row: int | None = None
    findings: Sequence[Finding] = ()


def find_layout(
    head: Sequence[str], ended: bool, options: DialectOptions, channels: Sequence[Channel] = ()
) -> Layout:
    """Return the layout of a file from its first lines. `ended` says if the last had a line end.

    `channels` is for a file whose names do not stand in a heading.
    """
    body = find_body(head, ended, options, _first_line_allowed(options, len(head)))
    heading = Heading(channels) if channels else _plain_heading(body, options)
    if not heading:
        from axlegauge.formats.text.table_top import read_top

        body, heading = read_top(body, ended, options)
    contents = body.contents + ["nothing"] * (len(heading.channels) - len(body.contents))
    named = [*heading.channels, *[Channel("")] * (len(contents) - len(heading.channels))]
    columns = [
        Column(one if one.name else Channel(f"column {at}", one.unit), content, bool(one.name))
        for at, (one, content) in enumerate(zip(named, contents, strict=True), 1)
    ]
    return Layout(
        dialect=body.dialect,
        columns=columns,
        first_row=body.rows[0],
        # A line of numbers above the samples may come again as a sample.
        preamble=frozenset(
            line.strip() for at, line in enumerate(head[: body.rows[0]]) if not body.is_row(at)
        ),
        findings=[*body.findings, *heading.findings],
        names_row=heading.names_row,
        units_row=heading.units_row,
    )


def find_body(head: Sequence[str], ended: bool, options: DialectOptions, start: int) -> Body:
    """Return the rows of numbers from the line of index `start` on: those of the commonest form."""
    rows = [
        at
        for at, line in enumerate(head[start:], start)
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
        raise InputError(f"It has more than {MOST_COLUMNS} columns. ", *_IF_IN_ROWS)
    # A date or a time that stands alone above the heading is no row of a table with delimiters.
    marks = {mark for mark in ",;\t|" if all(mark in line for line in sample[len(sample) // 2 :])}
    first = next((at for at in numeric if marks <= set(head[at])), numeric[0])
    above = [
        head[at]
        for at in range(first)
        if not (at in numeric or is_blank(head[at]) or only_marks_as_simulated(head[at]))
    ]
    dialect, findings = find_dialect(sample, above[-1] if above else None, options)
    if dialect.delimiter == "\t" and not options.delimiter and _tabs_only_align(sample, above):
        dialect = replace(dialect, delimiter=SPACES)
    contents = _contents([dialect.split(line) for line in sample], dialect)
    first = next((at for at in rows if _is_data(dialect.split(head[at]), contents, dialect)), -1)
    if first < 0 or "numbers" not in contents:
        raise InputError(
            "It has no column of numbers. Give delimited text, such as CSV, with one sample a line."
        )
    if len(rows) == 1 and len(contents) > 2 and not start:
        raise InputError("It is all on one line. ", *_IF_IN_ROWS)
    rows = rows if options.data_line else rows[rows.index(first) :]
    if "nothing" in contents:
        contents = _with_text_columns(contents, [head[at] for at in rows], dialect)
    return Body(head, rows, numeric, dialect, contents, findings)


def _first_line_allowed(options: DialectOptions, lines: int) -> int:
    """Return the index from which samples may stand, and refuse line numbers that cannot be."""
    given = {"heading_line": options.heading_line, "unit_line": options.unit_line}
    above = max(number or 0 for number in given.values())
    for name, number in (given | {"data_line": options.data_line}).items():
        low, high = (above + 1, lines) if name == "data_line" else (0, lines - 1)
        if number is not None and lines and not low <= number <= high:
            raise InputError(
                Field(name), f" must be from {low} to {high}, not {number}.", code="out-of-range"
            )
    return options.data_line - 1 if options.data_line else above


def _plain_heading(body: Body, options: DialectOptions) -> Heading | None:
    """Return the heading of the usual file: one line of names, and then nothing but samples.

    For any other it returns None, and `table_top` has to weigh the lines.
    """
    first, width = body.rows[0], len(body.contents)
    above = [at for at in range(first) if not is_blank(body.head[at])]
    above = [at for at in above if not is_comment(body.head[at])]
    if len(above) != 1 or options.names_lines or (body.dialect.delimiter == SPACES and width > 1):
        return None
    names, cells = body.cells(above[0]), body.cells(first)
    if not len(names) == len(cells) == width or not all(cells):
        return None
    if not all(WORD.match(name) for name in names):
        return None
    if any(WORD.search(body.head[at]) and not body.is_row(at) for at in body.rows[:TOP_LINES]):
        return None
    return None if may_be_no_sample(body) else Heading(list(map(parse_heading, names)), above[0])


def may_be_no_sample(body: Body) -> bool:
    """Return whether the first row counts 1, 2, 3, or has whole numbers above rows of decimals."""
    first, *others = (body.head[at] for at in body.rows[:4])
    mark = body.dialect.decimal
    if body.dialect.delimiter == mark:  # the numbers are quoted
        return True
    if body.cells(body.rows[0])[:3] == ["1", "2", "3"]:
        return True
    return mark not in first and bool(first.strip("0,;\t| ")) and any(mark in one for one in others)


def only_marks_as_simulated(line: str) -> bool:
    """Return whether the line is that mark, and cannot also be a heading.

    `# simulated, seed 4` heads no column, but `# simulated load (kN)` may.
    """
    return marks_as_simulated(line) and not re.search(r"[)\]]\W*$", line)


def _tabs_only_align(rows: list[str], above: list[str]) -> bool:
    """Return whether runs of tabs line the columns up, and stand for no empty column."""
    if not above or above[-1].startswith("\t") or not any("\t\t" in row.strip() for row in rows):
        return False
    counts = {len(re.split(r"\s*\t\s*", row.strip())) for row in rows}
    named = max(len(re.split(r"\s*\t\s*", line.strip())) for line in above[-3:])
    return counts == {named} == {len(row.split()) for row in rows}


def _spread(rows: list[int]) -> list[int]:
    """Return a sample of the rows: the first ones, and others from all through the head."""
    half = _SAMPLE_LINES // 2
    return rows[:half] + rows[half :: max(len(rows) // half, 1)]


def _is_mostly_digits(line: str) -> bool:
    return sum(map(str.isdigit, line)) > 2 * len(_LETTERS.findall(_NOT_WORDS.sub("", line)))


def content_of(cell: str, dialect: Dialect) -> Content:
    if (number := dialect.number(cell)) is not None:
        return "nothing" if math.isnan(number) else "numbers"
    return "stamps" if TIMESTAMP.fullmatch(cell) else "dates" if DATE.fullmatch(cell) else "text"


def _contents(rows: list[list[str]], dialect: Dialect) -> list[Content]:
    """Return what each column mostly holds."""
    kinds = [[content_of(cell, dialect) for cell in row] for row in rows]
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
        kinds = {
            at: content_of(cells[at], dialect) for at in found if at < len(cells) and cells[at]
        }
        if set(kinds.values()) - {"nothing"} and _is_data(cells, contents, dialect):
            for at, kind in kinds.items():
                # A number in the other style is no note: reading it has to be refused.
                found[at].add("numbers" if MISTYPED.fullmatch(cells[at]) else kind)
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
        content_of(cell, dialect) in (content, "nothing", "dates") for cell, content in pairs
    )
