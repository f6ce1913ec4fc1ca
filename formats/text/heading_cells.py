"""Cuts a line of headings into one cell for each column, also where spaces part the columns."""

import re
from itertools import pairwise

from axlegauge.formats.io.patterns import lazy_pattern
from axlegauge.formats.text.dialect import SPACES, is_comment
from axlegauge.formats.text.layout import Body
from axlegauge.formats.text.sniff import SPACED_HEADING
from axlegauge.signals.channel import speaks_of_time
from axlegauge.signals.units import find_unit

_ENDS_A_NAME = lazy_pattern(
    r"(?i)time|force|load|displacement|strain|stress|position|stroke|extension|torque|angle|count|"
    r"cycles|segments|temperature|command|error|acceleration|pressure|moment|speed|distance"
)


def heading_cells(body: Body, at: int) -> list[str]:
    """Split a line that may be a heading into one cell for each column, if it has as many."""
    line, dialect, width = body.head[at], body.dialect, len(body.contents)
    line = line.strip(" ").lstrip("#%/") if is_comment(line) else line
    if dialect.delimiter != SPACES:
        cells = dialect.split(line)
        if dialect.delimiter == "\t" and sum(map(bool, cells)) == body.filled and cells[0]:
            aligned = "nothing" not in body.contents[: body.filled]
            cells = list(filter(None, cells)) if aligned else cells
    elif width == 1:
        cells = [line.strip().strip('"')]
    else:
        cells = split_at_spaces(line, width)
        if len(cells) != width:
            cells = _by_place(body.head[at], [body.head[row] for row in body.rows[:8]]) or cells
        if body.contents[0] == "dates" and len(cells) != width:
            # One heading may stand over both the date and the time.
            fewer = split_at_spaces(line, width - 1)
            cells = ["date", *fewer] if len(fewer) == width - 1 else cells
    while len(cells) > width and not cells[-1]:
        cells.pop()
    return cells


def split_at_spaces(line: str, width: int) -> list[str]:
    """Split headings that hold spaces and are parted by spaces, into `width` cells if it can."""
    line = line.strip()[:100_000]
    words = SPACED_HEADING.findall(line)
    ways = [re.split(r"\s*\t\s*", line), re.split(r"\s{2,}|\t", line), words]
    for ends in (lambda word: word[-1] in ")]", find_unit, _ENDS_A_NAME.fullmatch):
        cuts = [at for at, word in enumerate(words, 1) if ends(word)]
        if cuts[-1:] == [len(words)]:
            ways.append([" ".join(words[a:b]) for a, b in pairwise([0, *cuts])])
    ways.append(_with_their_attributes(words))
    return [cell.strip('"') for cell in next((way for way in ways if len(way) == width), words)]


def _with_their_attributes(words: list[str]) -> list[str]:
    """Join each quantity to a plain word before it, as in `Axial Force` and `Running Time`."""
    cells: list[str] = []
    for before, word in pairwise(["", *words]):
        is_plain = before.isalpha() and not (
            _ENDS_A_NAME.fullmatch(before) or speaks_of_time(before) or before in ("No", "Nr")
        )
        if is_plain and _ENDS_A_NAME.fullmatch(re.split(r"[\s(\[]", word)[0]):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells


def _by_place(line: str, rows: list[str]) -> list[str]:
    """Cut a heading where the columns below it end, or else begin, if its words do so too."""
    words = [word.span() for word in re.finditer(r"\S+", line)]
    cells = [[cell.span() for cell in re.finditer(r"\S+", row)] for row in rows]
    for side in (1, 0):
        edges, *others = {tuple(cell[side] for cell in row) for row in cells}
        if not others and set(edges) <= {word[side] for word in words}:
            cuts = [0, *(edges[:-1] if side else edges[1:]), len(line)]
            return [line[start:end].strip(" #%") for start, end in pairwise(cuts)]
    return []


def equal_parts(line: str, width: int) -> list[str]:
    """Return `width` names of equally many words, or none if the words do not go evenly."""
    words = line.split()
    each, rest = divmod(len(words), width)
    if rest or not each:
        return []
    return [" ".join(words[at : at + each]) for at in range(0, len(words), each)]
