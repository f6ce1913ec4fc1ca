"""How a delimited file separates its cells and spells its numbers."""

import csv
import math
import re
from dataclasses import dataclass

from axlegauge.formats.io.patterns import lazy_pattern
from axlegauge.signals.errors import Field, InputError

SPACES = " "
# Stands for the delimiter of a file with one column.
NO_DELIMITER = "\x1f"
DELIMITERS = {
    "tab": "\t",
    "semicolon": ";",
    "bar": "|",
    "comma": ",",
    "space": SPACES,
    "none": NO_DELIMITER,
}
DECIMALS = {"point": ".", "comma": ","}

# The end of each refusal of a number that reads either way.
NAME_THE_DECIMAL_MARK = (
    "Name the decimal mark: ",
    Field("decimal", "point"),
    " or ",
    Field("decimal", "comma"),
    ".",
)

# Instruments write 9.9e37, or the largest float, for a reading that is out of range.
OVERFLOW = 9e37

_MISSING = lazy_pattern(
    r"|[-–—]+|[-+]?(?:nan(?:\(ind\))?|inf(?:inity)?|∞|1[.,]#(?:inf|ind|qnan)0*"
    r"|over(?:flow|load|[ _]?range)?|under(?:flow|[ _]?range)|ovf|ovld|o\.?l)"
    r"|n/?a|null|none|#(?:n/a|n/d|nv|н/д|[¡¿]?[^\W\d]+(?:/0)?[!?])",
    re.IGNORECASE,
)
_THOUSANDS_SEPARATORS = " '’\u00a0\u202f\u2009"
_OPEN_CELL = lazy_pattern(r'(?:^|[,;\t|])"[^",;\t|][^"]*$')
_CLOSED_CELL = lazy_pattern(r'[^"]*[^",;\t|]"(?:[,;\t|]|$)')
_MOST_LINES_IN_A_CELL = 10
_MOST_LINES_IN_A_ROW = 200
_PHRASE = lazy_pattern(
    r"\W{0,80}[^\W\d_]{2,40}(?:[ _][^\W\d_]{2}|:|\.\.|!| [0-9]+ [^\W\d_]{3})|\s*[-=*]{3}"
    r"|[0-9]{1,12} [^\W\d_]{4,40} [^\W\d_]{3}"
)
_QUOTED_OR_WORD = lazy_pattern(r'"[^"]*"|[^ \t]+')


def _number_pattern(decimal: str, groups: str) -> re.Pattern[str]:
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{groups}][0-9]{{3}})+)"
    return lazy_pattern(
        rf"[-+−]?(?:{whole}(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)([eEdD][-+−]?[0-9]+)?"
    )


_NUMBERS = {
    (decimal, sure): _number_pattern(decimal, _THOUSANDS_SEPARATORS + (other if sure else ""))
    for decimal, other in (".,", ",.")
    for sure in (True, False)
}
_TO_PYTHON = {
    decimal: str.maketrans(f"{decimal}−dD", ".-ee", _THOUSANDS_SEPARATORS + other)
    for decimal, other in (".,", ",.")
}


@dataclass(frozen=True)
class DialectOptions:
    """What the user says about a file's form. None leaves it to be found from the file.

    Attributes:
        delimiter: `tab`, `semicolon`, `bar`, `comma`, `space`, or `none` for one column.
        decimal: `point` or `comma`.
        sheet: A workbook's sheet by name or number from 1, or the number of a logger's table.
        missing: A logger's code for a missing sample, such as `-9999`, or `none`.
        heading_line: The line that holds the columns' names, from 1, or 0 if there is none.
        unit_line: The line that holds their units, likewise.
        data_line: The first line of samples.
        channels_in: `columns`, or `rows` if each line holds all the samples of one channel.
        channel_column: The column that says which channel each row belongs to, or `none`.
        time_column: The column that holds the time, by name or number from 1, or `none`.
        time_unit: Its unit, such as `ms`. It overrides the heading's.
    """

    delimiter: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    missing: str | None = None
    heading_line: int | None = None
    unit_line: int | None = None
    data_line: int | None = None
    channels_in: str | None = None
    channel_column: str | None = None
    time_column: str | None = None
    time_unit: str | None = None

    @property
    def names_lines(self) -> bool:
        """Whether the user says on which lines the table stands."""
        return (self.heading_line, self.unit_line, self.data_line) != (None, None, None)

    def marks(self) -> tuple[str | None, str | None]:
        """Return the delimiter and the decimal mark as characters, or None for one not given."""
        return _mark("delimiter", self.delimiter, DELIMITERS), _mark(
            "decimal", self.decimal, DECIMALS
        )


def _mark(option: str, given: str | None, names: dict[str, str]) -> str | None:
    if given is None or given in names.values():
        return given
    if given.lower() not in names:
        raise InputError(
            Field(option),
            f" must be one of {', '.join(names)}, not {given!r}.",
            code="unknown-choice",
        )
    return names[given.lower()]


@dataclass(frozen=True)
class Dialect:
    """A delimiter and a decimal mark.

    Only where the decimal mark is `sure` is the other mark taken to separate thousands.
    """

    delimiter: str
    decimal: str
    sure: bool = True

    def split(self, line: str) -> list[str]:
        if self.delimiter == SPACES:
            return [cell.strip('"') for cell in _QUOTED_OR_WORD.findall(line)]
        cells = line.split(self.delimiter)
        if '"' in line and len(line) < csv.field_size_limit():
            cells = next(csv.reader([line], delimiter=self.delimiter, skipinitialspace=True))
        return [cell.strip() for cell in cells]

    def number(self, cell: str) -> float | None:
        """Return the cell's value: NaN for a missing sample, and None for text."""
        if _NUMBERS[self.decimal, self.sure].fullmatch(cell):
            value = float(cell.translate(_TO_PYTHON[self.decimal]))
            return value if abs(value) < OVERFLOW else math.nan
        return math.nan if _MISSING.fullmatch(cell) else None


def join_quoted(lines: list[str]) -> list[str]:
    """Put each quoted cell that has line breaks on one line. Blank lines keep the numbering."""
    for at in [at for at, line in enumerate(lines) if '"' in line and line.count('"') % 2]:
        end, last = at, min(at + _MOST_LINES_IN_A_ROW, len(lines))
        while lines[at].count('"') % 2 and _OPEN_CELL.search(lines[at]):
            ahead = range(end + 1, min(end + _MOST_LINES_IN_A_CELL, last))
            end = next((later for later in ahead if '"' in lines[later]), 0)
            if not end or not _CLOSED_CELL.match(lines[end]):
                break
            lines[at : end + 1] = [" ".join(lines[at : end + 1])] + [""] * (end - at)
    return lines


def is_comment(line: str) -> bool:
    """Return whether the line is a comment. One that begins with `#N/A` or the like is a row."""
    line = line.lstrip()
    return line.startswith(("#", "%", "//")) and not _MISSING.fullmatch(
        re.split(r"[,;|\s]", line, maxsplit=1)[0]
    )


def is_phrase(text: str) -> bool:
    """Return whether it begins like a message, such as `Tare done`, and unlike a spoilt sample."""
    return bool(_PHRASE.match(text))


def is_blank(line: str) -> bool:
    return not line.strip(' \t,;|"\u00a0')


def marks_as_simulated(line: str) -> bool:
    """Return whether it is the comment `# simulated`, which a spreadsheet may have quoted."""
    return bool(re.match(r'(?i)[\s"]*#\s*simulated\b', line))
