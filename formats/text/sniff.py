"""Finds a file's dialect from its first lines, and refuses where two readings are as good."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from axlegauge.formats.io.patterns import lazy_pattern
from axlegauge.formats.model.findings import (
    file_guess,
)
from axlegauge.formats.model.timestamps import DATE, TIMESTAMP
from axlegauge.formats.text.dialect import (
    DELIMITERS,
    NAME_THE_DECIMAL_MARK,
    NO_DELIMITER,
    SPACES,
    Dialect,
    DialectOptions,
)
from axlegauge.signals.channel import TIME_NAME, parse_heading
from axlegauge.signals.errors import Field, InputError
from axlegauge.signals.findings import Finding
from axlegauge.signals.units import find_unit

SPACED_HEADING = lazy_pattern(
    r'"[^"]*"|[^\s(\[]+(?:\s*(?:\([^)]*\)|\[[^\]]*\]))?|\([^)]*\)|\[[^\]]*\]'
)
_THOUSANDS_OR_DECIMAL = lazy_pattern(r"[-+−]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_WHOLE = lazy_pattern(r"[-+−]?[0-9]+")
_UNDER_A_THOUSAND = lazy_pattern(r"[-+−]?[1-9][0-9]{1,2}")


def find_dialect(
    lines: Sequence[str], heading: str | None, options: DialectOptions
) -> tuple[Dialect, list[Finding]]:
    """Return the delimiter and decimal mark that read the most digits as numbers, and any guess.

    `lines` are a spread of the file's rows, and `heading` is the text just above the first.
    """
    delimiter, decimal = options.marks()
    text = "\n".join(lines)
    present = [
        mark for mark in DELIMITERS.values() if mark in text and mark not in (SPACES, NO_DELIMITER)
    ]
    if not _spaces_are_within_cells(lines, heading):
        present.append(SPACES)
    scores = {
        dialect: _score(lines, dialect)
        for mark in ([delimiter] if delimiter else [*present, NO_DELIMITER])
        for dialect in (Dialect(mark, point) for point in ([decimal] if decimal else ".,"))
    }
    best = max(scores, key=scores.__getitem__)  # on a tie, the first
    if best.delimiter == SPACES and not delimiter:
        # Spaces read more of a setting such as `T0 = 1.5`, but the rows are to decide.
        rows = _of_the_usual_form(lines)
        marks = "\t;|" + "," * _names_two_columns(heading)
        usual = rows[len(rows) // 2]
        rivals = [one for one in scores if one.delimiter in marks and one.delimiter in usual]
        best = max([*rivals, best], key=lambda dialect: _score(rows, dialect)[0])
    whole = Dialect(NO_DELIMITER, best.decimal)
    if (
        best.delimiter == SPACES
        and not delimiter
        and scores[whole][0] >= scores[best][0]
        and _spaces_part_thousands(lines, heading)
    ):
        best = whole
    single = Dialect(NO_DELIMITER, ",")
    if (
        best.delimiter == ","
        and scores.get(single) == scores[best]
        and not _names_two_columns(heading)
    ):
        if decimal is None and not find_unit(parse_heading(heading or "").unit):
            _refuse_if_numbered(lines)
        best = single
    if decimal or scores[Dialect(best.delimiter, ".")] != scores[Dialect(best.delimiter, ",")]:
        if not decimal:
            _refuse_a_column_in_the_other_style(lines, best)
        return best, []
    return _guess_decimal(lines, best.delimiter)


def _of_the_usual_form(lines: Sequence[str]) -> Sequence[str]:
    """Return the wordless lines with the commonest counts of delimiters, if they are most."""
    forms: dict[tuple[int, ...], list[str]] = {}
    for line in lines:
        if not re.search(r"[^\W\deE]", line):
            forms.setdefault(tuple(map(line.count, "\t;|")), []).append(line)
    usual = max(forms.values(), key=len, default=[])
    return usual if 2 * len(usual) > len(lines) else lines


def _spaces_are_within_cells(lines: Sequence[str], heading: str | None) -> bool:
    """Return whether spaces belong to the cells, and so cannot be the delimiter.

    Splitting `Fri 1 March 2024,12.5` or `run 12,0.5` at its spaces would find digits too.
    """
    for mark in "\t;|,":
        marks = (heading or "").strip().count(mark)
        # Between bare numbers, commas that match those of the heading may still be decimal.
        wordy = mark != "," or all(re.search(r"[^\W\d_]{3}", line) for line in lines)
        alike = sum(line.strip().count(mark) == marks for line in lines)
        if marks and wordy and alike >= (1 if mark == "," else 0.8) * len(lines):
            return True
    return 2 * sum(map(_is_torn_by_spaces, lines)) > len(lines)


def _spaces_part_thousands(lines: Sequence[str], heading: str | None) -> bool:
    """Return whether a line such as `1 250` is one number, not two. Refuse if nothing tells."""
    rows = [row for row in map(str.split, lines) if row and re.match(r"[-+−]?[0-9]", row[0])]
    widths = {len(row) for row in rows}
    if widths <= {1}:
        return False
    names = SPACED_HEADING.findall(heading or "")
    if len(names) > 1 and (TIME_NAME.fullmatch(names[0]) or parse_heading(names[0]).unit):
        return False
    if len(widths) > 1 or any(re.match(r"0[0-9]{2}", cell) for row in rows for cell in row[1:]):
        return True
    channel = parse_heading(heading or "")
    if find_unit(channel.unit) and " " not in channel.name:
        return True
    firsts = [float(row[0].replace("−", "-")) for row in rows if _WHOLE.fullmatch(row[0])]
    if len(firsts) > 2 and all(a < b for a, b in pairwise(firsts)):
        return False
    raise InputError(
        f"{' '.join(rows[0])!r} may be one number with a space between its thousands, or several "
        "columns. Give ",
        Field("delimiter", "none"),
        " for the first, or ",
        Field("delimiter", "space"),
        " for the second.",
        code="ambiguous-file",
    )


def _is_torn_by_spaces(line: str) -> bool:
    """Return whether splitting at spaces leaves a piece with another delimiter inside it."""
    readings = [Dialect(SPACES, decimal) for decimal in ".,"]
    return '"' not in line and any(
        re.search(r"[,;|]", cell)
        and all(reading.number(cell) is None for reading in readings)
        and not TIMESTAMP.fullmatch(cell)
        for cell in line.split()
    )


def _score(lines: Sequence[str], dialect: Dialect) -> tuple[int, int]:
    """Return how many digits the dialect reads, and how many lines have its commonest width."""
    digits, widths = 0, Counter[int]()
    for line in lines:
        cells = dialect.split(line)
        read = [
            cell
            for cell in cells
            if dialect.number(cell) is not None or TIMESTAMP.fullmatch(cell) or DATE.fullmatch(cell)
        ]
        digits += sum(map(str.isdigit, "".join(read)))
        widths[len(cells)] += 1
    return digits, max(widths.values(), default=0)


def _names_two_columns(heading: str | None) -> bool:
    """Return whether a comma in the heading separates two names.

    It does in `time,load` and `time,kN`, and not in `Stress, MPa` or `Stress (MPa, filtered)`.
    """
    first, comma, second = re.sub(r"\(.*?\)|\[.*?\]", "", heading or "").partition(",")
    first, second = first.strip(' "'), second.strip(' "')
    if not comma:
        return False
    unit = find_unit(second)
    if not unit or unit.symbol in ("strain", "cycles") or not first or find_unit(first):
        return True
    before = (heading or "").rpartition(",")[0].strip(' "')
    return bool(TIME_NAME.fullmatch(first) or find_unit(parse_heading(before).unit))


def _refuse_if_numbered(lines: Sequence[str]) -> None:
    """Refuse lines such as `1,5` `2,25` `3,75`, which may be numbered rows or decimals."""
    firsts = [line.partition(",")[0].strip() for line in lines]
    numbers = [int(first) for first in firsts if first.isascii() and first.isdigit()]
    if len(numbers) == len(lines) > 2 and all(a < b for a, b in pairwise(numbers)):
        raise InputError(
            f"{lines[0].strip()!r} may be one number with a decimal comma, or two columns. Give ",
            Field("decimal", "comma"),
            " for the first, or ",
            Field("delimiter", "comma"),
            " for the second.",
            code="ambiguous-file",
        )


def _columns(lines: Sequence[str], dialect: Dialect) -> list[list[str]]:
    columns: dict[int, list[str]] = {}
    for line in lines:
        for index, cell in enumerate(dialect.split(line)):
            if cell[-1:].isdigit():
                columns.setdefault(index, []).append(cell)
    return list(columns.values())


def _ambiguous(cell: str) -> InputError:
    return InputError(
        f"The mark in {cell!r} may be a decimal mark or may separate thousands. ",
        *NAME_THE_DECIMAL_MARK,
        code="ambiguous-file",
    )


def _refuse_a_column_in_the_other_style(lines: Sequence[str], dialect: Dialect) -> None:
    for cells in _columns(lines, dialect):
        matches = map(_THOUSANDS_OR_DECIMAL.fullmatch, cells)
        if all(match and match[1] != dialect.decimal for match in matches):
            raise _ambiguous(cells[0])


def _guess_decimal(lines: Sequence[str], delimiter: str) -> tuple[Dialect, list[Finding]]:
    """Choose the decimal mark where both read every line: numbers are whole, or like 1,234."""
    found: dict[str, str] = {}
    for cells in _columns(lines, Dialect(delimiter, ".")):
        marked = {m[1]: m[0] for m in map(_THOUSANDS_OR_DECIMAL.fullmatch, cells) if m}
        doubtful = marked.get(",") or (marked.get(".") if delimiter == ";" else None)
        # Whoever writes three decimals writes them on every number; thousands come and go.
        if doubtful and any(map(_WHOLE.fullmatch, cells)):
            raise _ambiguous(doubtful)
        if "." in marked and delimiter != "," and any(map(_UNDER_A_THOUSAND.fullmatch, cells)):
            raise _ambiguous(marked["."])
        found |= marked
    if "," not in found:
        return Dialect(delimiter, ".", sure=False), [
            _decimal_guess(cell, "point", "comma") for cell in found.values() if delimiter == ";"
        ]
    if "." in found or delimiter == ",":
        raise _ambiguous(found[","])
    return Dialect(delimiter, ",", sure=False), [_decimal_guess(found[","], "comma", "point")]


def _decimal_guess(cell: str, mark: str, other: str) -> Finding:
    return file_guess(
        "doubtful",
        f"The {mark} in {cell!r} was read as a decimal {mark}.",
        f"Name the decimal mark: {mark} if that is right, or {other} if it separates thousands.",
        "decimal",
    )
