"""Finds the columns' names and units among the lines above a table.

Each line that has a cell for every column is weighed as the row of names, and the best is taken.
The units are in it, or in the row below it that holds the most of them. The rest are settings.
"""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from axlegauge.formats.io.patterns import lazy_pattern
from axlegauge.formats.model.findings import file_guess, rows_left_out
from axlegauge.formats.model.timestamps import TIMESTAMP
from axlegauge.formats.text.dialect import SPACES, DialectOptions, is_blank, is_comment, is_phrase
from axlegauge.formats.text.heading_cells import equal_parts, heading_cells
from axlegauge.formats.text.layout import (
    MISTYPED,
    WORD,
    Body,
    Heading,
    content_of,
    only_marks_as_simulated,
)
from axlegauge.signals.channel import TIME_NAME, Channel, parse_heading, speaks_of_time
from axlegauge.signals.errors import Field, InputError
from axlegauge.signals.findings import Finding
from axlegauge.signals.units import find_unit

_MOST_LINES = 60
_MOST_LINES_BETWEEN = 12
_LONGEST_UNIT = 10

# In the first cell of a row, these say what the other cells are.
_NAMES_LABEL = lazy_pattern(
    r"(?i)\W*(?:(?:ch|channel|signal|sensor|kanal)\W? ?)?(?:names?|title|label|名称|名前)\W*"
)
_UNITS_LABEL = lazy_pattern(
    r"(?i)\W*(?:(?:ch|channel|eng\w*|y)\W? ?)?(?:units?|einheit(?:en)?|unités?|unidad(?:es)?"
    r"|単位|单位|ед\w*\.?(?: изм\w*)?)\W*"
)
_CHANNEL_NUMBER = lazy_pattern(r"(?i)(?:ch|channel|kanal|ai|in|col|column)?[ _#.-]?[0-9]+")


class _Row(NamedTuple):
    """A line that has a cell for each column. `values` are its cells over numbers, but no label."""

    at: int
    cells: list[str]
    values: list[str]
    blanks_below: int


def find_heading(body: Body, options: DialectOptions, above: Iterable[int]) -> Heading:
    """Return the heading that the user named, or else the best among the lines `above`."""
    lines = _lines_with_words(body, above)
    if options.heading_line:
        lines = [at for at in lines if at >= options.heading_line]
        names: _Row | None = _given(body, options.heading_line, "heading_line")
        rows = _rows_that_fit(body, lines, strict=False)
    else:
        lines = [at for at in lines if at + 1 != options.unit_line]
        rows = _rows_that_fit(body, lines, strict=not options.names_lines)
        names = None if options.heading_line == 0 else _best_names(body, rows)
    if options.unit_line is None:
        units = _best_units(rows, names) if names else None
    else:
        units = _given(body, options.unit_line, "unit_line") if options.unit_line else None
    findings = []
    if not options.data_line:
        between = [row for row in rows if row != units and (not names or row.at > names.at)]
        findings = _settings_between(body, between if names else between[-1:], names)
    if names and body.dialect.delimiter == SPACES and not units and _is_all_units(names):
        # The names above it could not be told apart.
        above_it = [at for at in lines if at < names.at][-1:]
        if any(len(body.head[at].split()) > len(body.contents) for at in above_it):
            names, units = _in_equal_parts(body, above_it[0], findings), names
    return Heading(
        _channels(body, names, units),
        names.at if names else None,
        units.at if units else None,
        findings,
    )


def speaks_of_columns(cells: Sequence[str]) -> bool:
    """Return whether a cell names a time or a unit, as a heading does and a message does not."""
    return any(
        TIME_NAME.fullmatch(cell) or find_unit(parse_heading(cell).unit) or find_unit(cell)
        for cell in cells
    )


def _lines_with_words(body: Body, above: Iterable[int]) -> list[int]:
    lines = [at for at in above if re.search(r"\w", body.head[at])]
    lines = [at for at in lines if not only_marks_as_simulated(body.head[at])]
    # A heading behind # counts where there is no other.
    return [at for at in lines if not is_comment(body.head[at])][-_MOST_LINES:] or lines[-2:]


def _row(body: Body, at: int, cells: list[str], blanks_below: int = 0) -> _Row:
    cells = cells + [""] * (len(body.contents) - len(cells))
    labelled = len(cells) > 1 and (
        _NAMES_LABEL.fullmatch(cells[0]) or _UNITS_LABEL.fullmatch(cells[0])
    )
    pairs = list(zip(cells, body.contents, strict=False))[bool(labelled) :]
    return _Row(at, cells, [cell for cell, content in pairs if content == "numbers"], blanks_below)


def _given(body: Body, number: int, field: str) -> _Row:
    cells = heading_cells(body, number - 1)
    if body.dialect.delimiter == SPACES and len(cells) != len(body.contents):
        cells = equal_parts(body.head[number - 1], len(body.contents))
    if not any(cells) or (field == "heading_line" and len(cells) < body.filled):
        raise InputError(
            f"Line {number} has no cell for each of the {body.filled} columns: "
            f"{body.head[number - 1].strip()[:60]!r}. Give another as ",
            Field(field),
            ", or 0 for none.",
        )
    return _row(body, number - 1, cells)


def _rows_that_fit(body: Body, lines: list[int], *, strict: bool) -> list[_Row]:
    """Return the last run of lines that have a cell for each column, from top to bottom."""
    rows, width, blanks, below = list[_Row](), len(body.contents), 0, body.rows[0]
    for skipped, at in enumerate(reversed(lines)):
        line, cells = body.head[at], heading_cells(body, at)
        exact = body.dialect.delimiter == SPACES or is_comment(line)
        fits = len(cells) == width if exact else len(cells) >= body.filled
        blanks += bool(rows) and any(map(is_blank, body.head[at + 1 : below]))
        below = at
        if fits and (any(cells[1:]) or width == 1 or not skipped):
            rows.insert(0, _row(body, at, cells, blanks))
        elif skipped > len(rows) + _MOST_LINES_BETWEEN or any(
            not _is_setting(body, row) and any(row.cells[1:]) for row in rows
        ):
            break
        elif strict and not skipped and body.dialect.delimiter == "," and not is_comment(line):
            _refuse_too_few_headings(body, at, cells)
    return rows


def _refuse_too_few_headings(body: Body, at: int, cells: list[str]) -> None:
    is_setting = any(content_of(cell, body.dialect) != "text" for cell in cells[1:] if cell)
    if len(cells) > 1 and (not is_setting or TIME_NAME.fullmatch(cells[0])):
        raise InputError(
            f"Line {at + 1} has {len(cells)} headings, but the rows below have "
            f"{len(body.contents)} cells. If the numbers have decimal commas, save the file with "
            "semicolons between them. If that line is no heading, give the right one as ",
            Field("heading_line"),
            ".",
        )


def _is_setting(body: Body, row: _Row) -> bool:
    """Return whether the row gives values, as `Range,5000,5000` and `dt = 10 ms` do."""
    cells = [cell for cell in (row.cells[1:] or row.cells) if cell]
    values = [
        content_of(cell, body.dialect) != "text" or bool(re.search(r"= ?[-+]?[0-9]", cell))
        for cell in cells
    ]
    label = row.cells[0] if len(row.cells) > 1 else ""
    of_a_unit = re.search(r"(?i)\bunits?\b", label) and not _UNITS_LABEL.fullmatch(label)
    return 2 * sum(values) > len(values) or bool(of_a_unit and not parse_heading(label).unit)


def _spelling(cell: str) -> str:
    spelling = cell.strip("()[]{} ").strip("-")
    return "" if spelling.lower() in ("no.", "#") else spelling


def _units_in(row: _Row) -> int:
    """Return how many units the row gives, or 0 if it is no row of units."""
    if len(row.cells) > 1 and _UNITS_LABEL.fullmatch(row.cells[0]):
        return len(row.cells)
    cells = [cell for cell in row.values if cell]
    if cells and all(cell[0] in "([" and cell[-1] in ")]" for cell in cells):
        return len(cells)
    spellings = list(map(_spelling, cells))
    known = [spelling.lower() for spelling in spellings if find_unit(spelling)]
    short = all(
        len(one) <= _LONGEST_UNIT and not parse_heading(one).unit and not _names_a_time(one)
        for one in spellings
        if not find_unit(one)
    )
    # `time,strain` names two columns, although strain is also a unit.
    return len(known) if short and known != ["strain"] else 0


def _names_a_time(cell: str) -> bool:
    return cell != "t" and bool(TIME_NAME.fullmatch(cell))  # in a row of units, t is a tonne


def _is_all_units(row: _Row) -> bool:
    return 2 * _units_in(row) > len(row.values)


def _best_names(body: Body, rows: list[_Row]) -> _Row | None:
    def weight(row: _Row) -> float:
        channels, own = [parse_heading(cell) for cell in row.cells], _units_in(row)
        timed = any(TIME_NAME.fullmatch(channel.name) for channel in channels)
        timed = timed or (speaks_of_time(row.cells[0]) and not _is_all_units(row))
        units = [other.at for other in rows if other.at > row.at and units_in[other.at] > own]
        following = next((other.at for other in rows if other.at > row.at), None)
        under_units = any(other.at < row.at for other in rows_of_units)
        return (
            5 * bool(len(row.cells) > 1 and _NAMES_LABEL.fullmatch(row.cells[0]))
            + 2 * (timed and not any(map(TIMESTAMP.fullmatch, row.cells)))
            + 2 * any(find_unit(one.unit) and one.name != one.unit for one in channels)
            + (len(row.cells) == len(body.contents))
            + (all(row.values) and len(set(row.values)) == len(row.values))
            + (1.5 if following in units else 0.5 * bool(units))
            - 0.75 * all(map(_CHANNEL_NUMBER.fullmatch, row.cells[1:] or [""]))
            - 3 * (_is_all_units(row) or bool(own and not units and row != rows[0]))
            - 4 * _is_setting(body, row)
            - 3 * (under_units and len(set(row.values)) < len(row.values))
            - 3 * (len(row.cells) > 1 and not any(row.cells[1:]))
            - 2 * min(row.blanks_below, 1)
        )

    units_in = {row.at: _units_in(row) for row in rows}
    rows_of_units = list(filter(_is_all_units, rows))
    best = max(reversed(rows), key=weight, default=None)
    if not best or _begins_as_a_sample(body, best):
        return None
    # `time,1,2` and `x,101,102` are names, and `Gain,2.5` is not.
    if any(map(MISTYPED.fullmatch, best.values)) and not speaks_of_columns(best.cells[:1]):
        return None
    return best


def _best_units(rows: list[_Row], names: _Row) -> _Row | None:
    """Return the row below the names that has the most units, or one above that is labelled so."""
    has_own = any(parse_heading(cell).unit for cell in names.cells)
    candidates = [
        row
        for row in rows
        if row.at > names.at
        or (
            (row != names and not has_own and _UNITS_LABEL.fullmatch(row.cells[0]))
            and row.blanks_below == names.blanks_below
            and len(row.cells) == len(names.cells) > 1
            and any(map(find_unit, row.values))
        )
    ]
    return max(filter(_units_in, candidates), key=_units_in, default=None)


def _begins_as_a_sample(body: Body, row: _Row) -> bool:
    for cell, content in zip(row.cells, body.contents, strict=False):
        if content == "stamps" and TIMESTAMP.fullmatch(cell):
            return True
    first = row.cells[0]
    is_number = content_of(first, body.dialect) == "numbers" or MISTYPED.fullmatch(first)
    return body.contents[0] == "numbers" and bool(is_number)


def _settings_between(body: Body, rows: list[_Row], names: _Row | None) -> list[Finding]:
    """Report the rows with numbers between the names and the samples. Refuse a spoilt sample."""
    numeric = [
        row
        for row in rows
        if any(content_of(cell, body.dialect) == "numbers" for cell in row.values)
        or _begins_as_a_sample(body, row)
    ]
    firsts = [body.dialect.number(body.cells(at)[0]) for at in body.rows[:8] if body.is_row(at)]
    # A word where the time belongs is a label. Where a channel's sample belongs, it may be one.
    is_axis = body.contents[0] != "numbers" or all(
        a is not None and b is not None and a < b for a, b in pairwise(firsts)
    )
    for row in rows:
        if len(body.contents) == 1:
            spoilt = not is_phrase(row.cells[0]) and not _is_setting(body, row)
            spoilt = spoilt or _begins_as_a_sample(body, row)
        elif _begins_as_a_sample(body, row):
            spoilt = not is_phrase(row.cells[1])
        else:
            labelled = is_axis or len(numeric) > 1 or is_phrase(row.cells[0])
            spoilt = row in numeric and not (labelled and WORD.search(row.cells[0]))
        if spoilt:
            raise InputError(
                f"Line {row.at + 1} looks like samples, but is not all numbers: {row.cells[:8]}. "
                "Correct it, or give the first line of samples as ",
                Field("data_line"),
                ".",
            )
    if not numeric:
        return []
    lines = ", ".join(str(row.at + 1) for row in numeric)
    return [
        rows_left_out(
            "note",
            f"Left out as settings, and not applied to the samples: line{'s' * (len(numeric) > 1)} "
            f"{lines}.",
            "If that is wrong, give the first line of samples.",
            "data_line",
        )
    ]


def _in_equal_parts(body: Body, at: int, findings: list[Finding]) -> _Row | None:
    cells = equal_parts(body.head[at], len(body.contents))
    findings.append(
        file_guess(
            "note",
            f"The names in line {at + 1} hold spaces, and "
            + ("were cut into equal parts." if cells else "could not be told apart."),
            "Choose a channel by its number.",
            "channel",
        )
    )
    return _row(body, at, cells) if cells else None


def _channels(body: Body, names: _Row | None, units: _Row | None) -> list[Channel]:
    cells = list(names.cells) if names else [""] * len(body.contents)
    spellings = [*map(_spelling, units.cells)] if units else []
    labelled = bool(units and len(units.cells) > 1 and _UNITS_LABEL.fullmatch(units.cells[0]))
    if labelled:
        spellings[0] = ""
    if len(cells) > 1 and body.contents[0] != "text":
        is_label = _NAMES_LABEL.fullmatch(cells[0]) or (
            labelled and not speaks_of_columns(cells[:1])
        )
        cells[0] = "" if is_label else cells[0]
    spellings += [""] * len(cells)
    return [
        Channel(channel.name, spelling or channel.unit)
        for channel, spelling in zip(map(parse_heading, cells), spellings, strict=False)
    ]
