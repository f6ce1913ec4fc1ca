"""A table with a channel in each line, and its samples side by side."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

import numpy as np

from axlegauge.formats.model.findings import file_guess
from axlegauge.formats.model.time_base import rises_evenly
from axlegauge.formats.text.dialect import SPACES, Dialect, DialectOptions, is_blank, is_comment
from axlegauge.formats.text.layout import MOST_COLUMNS
from axlegauge.signals import memory
from axlegauge.signals.errors import Field, InputError
from axlegauge.signals.findings import Finding

_MOST_CHARACTERS = 32_000_000
_BYTES_A_CELL = 90
_ROWS_IN_A_BATCH = 20_000
_FEWEST_SAMPLES = 12
_LABELS = 2  # a name and a unit


def lies_in_rows(head: Sequence[str], options: DialectOptions) -> Finding | None:
    """Return a finding if a few long lines are channels. Refuse if they may as well be samples.

    They are channels if one is a time or each has a name, and samples if they have a heading.
    """
    rows = [_cells(line[:20_000], options)[:-1] for line in head if _is_a_row(line)]
    width = max(map(len, rows), default=0)
    rows = [row for row in rows if 2 * len(row) > width]
    if width + 1 < max(_FEWEST_SAMPLES, 3 * len(rows)):
        return None
    table = [[_number(cell) for cell in row] for row in rows]
    if any(2 * row[_LABELS:].count(None) > len(row) - _LABELS for row in table):
        return None
    has_time = any(rises_evenly(_present(row[_LABELS:])) for row in table[:1] + table[-1:])
    firsts = _present([row[0] for row in table])
    # A few numbers may rise by chance, but not in equal steps.
    time_down = rises_evenly(firsts) and (
        len(firsts) >= _FEWEST_SAMPLES // 2 or np.allclose(np.diff(firsts, 2), 0, atol=1e-6)
    )
    is_named = all(row[0][:1].isalpha() for row in rows)
    if (has_time and not time_down) or (is_named and len(rows) < _FEWEST_SAMPLES // 2):
        return file_guess(
            "note",
            "Each line was read as a channel, with its samples side by side.",
            "If each line is one sample, say that the channels are in columns.",
            "channels_in",
        )
    if time_down or len(rows) < 2 or width >= MOST_COLUMNS or len(rows) > MOST_COLUMNS // 100:
        return None
    raise InputError(
        f"It has {len(rows)} lines of many numbers, and no heading. Give ",
        Field("channels_in", "rows"),
        " if each line is a channel, or ",
        Field("channels_in", "columns"),
        " if each is one sample.",
        code="ambiguous-file",
    )


def transposed(batches: Iterable[list[str]], options: DialectOptions) -> Iterator[list[str]]:
    """Yield the table with a sample in each line and tabs between the cells. It is read whole."""
    rows, comments, size, cells = list[list[str]](), list[str](), 0, 0
    for line in (line for lines in batches for line in lines):
        if (size := size + len(line) + 1) > _MOST_CHARACTERS or len(rows) > MOST_COLUMNS:
            raise InputError(
                f"With its channels in rows, a file may have {MOST_COLUMNS} lines and "
                f"{_MOST_CHARACTERS} characters. Give each sample a line of its own."
            )
        if _is_a_row(line):
            cells += sum(map(line.count, "\t;|")) or max(line.count(","), line.count(" "))
            memory.expect(_BYTES_A_CELL * cells + 2 * size)
            rows.append(_cells(line, options))
        elif is_comment(line):
            comments.append(line[:1000])
    rows = [row for row in rows if any(row[_LABELS:])]  # the others are titles
    if len(rows) * max(map(len, rows), default=0) > _MOST_CHARACTERS:
        raise InputError("Its lines differ too much in length to be channels.")
    lines = [*map("\t".join, zip_longest(*rows, fillvalue="")), *comments]
    for start in range(0, len(lines), _ROWS_IN_A_BATCH):
        yield lines[start : start + _ROWS_IN_A_BATCH]


def _is_a_row(line: str) -> bool:
    return not is_blank(line) and not is_comment(line)


def _cells(line: str, options: DialectOptions) -> list[str]:
    """Split a long line. Its commas are decimal if anything else parts its numbers."""
    delimiter = options.marks()[0] or next((mark for mark in "\t;|" if mark in line), None)
    if not delimiter:
        delimiter = SPACES if re.search(r"[0-9] +[-+]?[0-9.]+\W", line[-200:] + " ") else ","
    cells = Dialect(delimiter, ".").split(line)
    if delimiter == SPACES:  # a name may have several words
        first = next((at for at, cell in enumerate(cells) if _number(cell) is not None), 0)
        cells[:first] = [" ".join(cells[:first])] * bool(first)
    return cells


def _number(cell: str) -> float | None:
    return Dialect("\t", ".").number(cell.replace(",", "."))


def _present(numbers: Sequence[float | None]) -> np.ndarray:
    values = np.array(numbers, dtype=np.float64)
    return np.asarray(values[~np.isnan(values)])
