"""Finds where the samples begin, in a file that has numbers above them which are not samples.

Those are another table, such as a test's results, or a row that numbers or names the columns.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from axlegauge.formats.model.findings import file_guess, rows_left_out
from axlegauge.formats.text.dialect import DialectOptions
from axlegauge.formats.text.heading import find_heading, speaks_of_columns
from axlegauge.formats.text.heading_cells import heading_cells
from axlegauge.formats.text.layout import TOP_LINES, WORD, Body, Heading, content_of, find_body
from axlegauge.signals.channel import TIME_NAME, parse_heading
from axlegauge.signals.findings import Finding

_MOST_TABLES_ABOVE = 8
_MOST_RESULTS = 10
_MOST_ODD_ROWS = 3
_FEWEST_ROWS_TO_COMPARE = 8
# Samples that begin with 1, 2, 3 do not go on with a step of this many times the row's width.
_LEAP = 4
_SAY_WHERE = "If that is wrong, give the first line of samples."


def read_top(body: Body, ended: bool, options: DialectOptions) -> tuple[Body, Heading]:
    """Return the body without the numbers that stand above the samples, and its heading."""
    if options.data_line:
        return body, find_heading(body, options, range(body.rows[0]))
    found, start = list[Finding](), 0
    for _ in range(0 if options.heading_line is not None else _MOST_TABLES_ABOVE):
        if not (other := _table_above(body, start)):
            break
        found.append(other[1])
        body, start = find_body(body.head, ended, options, other[0] + 1), other[0]
    above = range(start, body.rows[0])
    heading = find_heading(body, options, above)
    for _ in range(_MOST_ODD_ROWS):
        has_names = heading.names_row is not None
        if len(body.rows) < 3 or (options.heading_line == 0 and not has_names):
            break
        at, (is_sample, finding) = body.rows[0], _judge_first_row(body, has_names)
        found += [finding] if finding else []
        if is_sample:
            break
        body = replace(body, rows=body.rows[1:])
        if finding and finding.field == "heading_line":
            heading = find_heading(body, replace(options, heading_line=at + 1), range(0))
    return body, replace(heading, findings=[*found, *heading.findings])


def _table_above(body: Body, start: int) -> tuple[int, Finding] | None:
    """Return the index of a heading that has more rows below it than above, and the finding.

    The rows above are no part of its table if they have other columns, and no time of their own.
    """
    earlier = {
        parse_heading(name).name.casefold()
        for at in range(max(start, body.rows[0] - 2), body.rows[0])
        for name in heading_cells(body, at)
    }
    seen = {line.strip() for line in body.head[: body.rows[0]]}
    upper: list[int] = []
    for place, at in enumerate(body.rows[:TOP_LINES]):
        if not WORD.search(body.head[at]) or body.is_row(at):
            upper.append(at)
            continue
        cells = heading_cells(body, at)
        kinds = {content_of(cell, body.dialect) for cell in cells}
        if len(cells) < body.filled or kinds - {"nothing"} != {"text"}:
            continue
        names = {parse_heading(cell).name.casefold() for cell in cells} - {""}
        if body.head[at].strip() in seen or names <= earlier or len(body.rows) - place < 4:
            return None
        are_settings = all(WORD.match(body.head[row].lstrip('" ')) for row in upper)
        if 2 * place > len(body.rows) and not (
            are_settings and any(map(TIME_NAME.fullmatch, names))
        ):
            return None
        alike = any(len(body.cells(row)) == len(body.contents) for row in upper)
        below = heading_cells(body, body.rows[place + 1])
        if alike and not (speaks_of_columns(cells) or speaks_of_columns(below)):
            continue  # a message
        if alike and len(upper) > 1 and any(map(TIME_NAME.fullmatch, earlier)):
            return None
        return at, rows_left_out(
            "doubtful"
            if len(upper) > _MOST_RESULTS and not (are_settings and not earlier)
            else "note",
            f"The numbers above line {at + 1}, which heads the samples, were left out.",
            _SAY_WHERE,
            "data_line",
        )
    return None


def _judge_first_row(body: Body, has_names: bool) -> tuple[bool, Finding | None]:
    """Return whether the first row of numbers is a sample, and a finding if that is a guess.

    It is none if it differs from the rows below in its width, or counts 1, 2, 3 and is unlike them
    in spelling or size. A finding on `heading_line` with a False says that it names the columns.
    """
    at, cells = body.rows[0], body.cells(body.rows[0])
    line = f"Line {at + 1}"
    later = sorted({*body.rows[1:20], *(row for row in body.sample if row > at)})
    below = [body.cells(row) for row in later if body.is_row(row)]
    columns = {
        place: [row[place] for row in below if row[place:] and row[place][-1:].isdigit()]
        for place, content in enumerate(body.contents)
        if content == "numbers"
    }
    own = {
        place: cells[place]
        for place, column in columns.items()
        if column and cells[place:] and content_of(cells[place], body.dialect) == "numbers"
    }
    numbers = [body.dialect.number(cell) or 0.0 for cell in own.values()]
    whole = all(cell.isascii() and cell.isdigit() for cell in own.values())
    numbered = whole and bool(own) and all(b - a == 1 for a, b in pairwise(numbers))
    left_out = rows_left_out(
        "note", f"{line} is unlike the rows below it, and was left out.", _SAY_WHERE, "data_line"
    )
    if len(below) < _FEWEST_ROWS_TO_COMPARE or not any(numbers):
        mark = body.dialect.decimal
        counts = numbered and not has_names and numbers[:2] == [0, 1]
        if counts and any(mark in cell for row in below for cell in row):
            return True, _read_as_samples("note", line, has_names)
        return True, None
    width = len(body.contents)
    rows_are_whole = all(len(row) == width for row in below[_MOST_ODD_ROWS:])
    if not has_names and len(cells) != width and rows_are_whole:
        return False, left_out
    has_no_time = not cells[0] and all(row[0] for row in below[_MOST_ODD_ROWS:])
    spelt_apart = whole and any(
        sum(body.dialect.decimal in cell for cell in columns[place]) >= 0.8 * len(columns[place])
        for place in own
    )
    far = [
        _is_far(number, [body.dialect.number(cell) for cell in columns[place]])
        for place, number in zip(own, numbers, strict=True)
    ]
    timeless = has_no_time and whole and _rises(body, below)
    counts = numbered and numbers[0] <= 1 and (len(own) > 2 or (len(own) > 1 and not has_names))
    leaps = counts and any(
        abs((body.dialect.number(columns[place][0]) or 0.0) - number) > _LEAP * len(own)
        for place, number in zip(own, numbers, strict=True)
    )
    if timeless or (counts and (spelt_apart or (leaps and numbers[0] == 1))):
        return False, left_out
    are_distinct = len(set(numbers)) == len(own) > 1
    if are_distinct and spelt_apart and not has_names and 2 * sum(far) >= len(far):
        return False, file_guess(
            "doubtful",
            f"{line} is unlike the rows below it, and was taken for the columns' names.",
            f"Give {at + 1} as the heading line to confirm that, or 0 if it holds samples.",
            "heading_line",
        )
    channels = far[1:] if len(far) > 2 and _rises(body, below) else far
    if all(channels) and (spelt_apart or (len(own) > 1 and not has_names)):
        return True, _read_as_samples("doubtful", line, has_names)
    return True, None


def _read_as_samples(severity: str, line: str, has_names: bool) -> Finding:
    return file_guess(
        "note" if severity == "note" else "doubtful",
        f"{line} was read as samples, though it is unlike the rows below it.",
        "Give the first line of samples." if has_names else "Give the heading line, or 0 for none.",
        "data_line" if has_names else "heading_line",
    )


def _is_far(number: float, column: list[float | None]) -> bool:
    """Return whether it lies outside the column by more than the column's own span."""
    values = [value for value in column if value is not None and not np.isnan(value)]
    low, high = min(values, default=number), max(values, default=number)
    return max(low - number, number - high) > high - low


def _rises(body: Body, rows: list[list[str]]) -> bool:
    """Return whether the first column is a time or a count."""
    if body.contents[0] != "numbers":
        return body.contents[0] in ("stamps", "dates")
    values = [body.dialect.number(row[0]) or 0.0 for row in rows[_MOST_ODD_ROWS:]]
    return values == sorted(values) and values[0] < values[-1]
