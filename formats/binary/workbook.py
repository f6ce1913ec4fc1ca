"""A workbook's sheet as delimited lines, read by calamine. Line n is row n."""

import re
import zipfile
from collections import Counter
from collections.abc import Callable, Generator, Iterator
from datetime import date, datetime, time, timedelta
from itertools import islice
from pathlib import Path
from typing import Any

from axlegauge.formats.binary.reader import line_of
from axlegauge.formats.binary.worker import MemoryLimit
from axlegauge.formats.model.findings import (
    channel_left_out,
)
from axlegauge.formats.model.source import Sheet
from axlegauge.formats.text.dialect import NAME_THE_DECIMAL_MARK, Dialect, DialectOptions
from axlegauge.formats.text.layout import MOST_COLUMNS
from axlegauge.signals.errors import Field, InputError
from axlegauge.signals.findings import Finding

MOST_UNPACKED_BYTES = 1 << 30
# The library holds every cell between a sheet's corners, filled or not. A filled one takes under
# 20 times the bytes that it has in the file, so only a sheet that is mostly empty needs more.
_ALWAYS_GIVEN_BYTES, _BYTES_A_BYTE = 120_000_000, 20
_STRAY_CELL = (
    "spans far more cells than it fills, as when a workbook has a stray cell far from its table. "
    "In Excel, Ctrl+End leads to the last row and column. Delete what strays there, or save the "
    "table by itself."
)
_ROWS_LOOKED_AT = 2000
_CELLS_AT_ONCE = 200_000
_MARKED_NUMBER = re.compile(r"\s*[-+−]?[0-9\s'’]*[.,][-+0-9.,eE]+\s*")
_READINGS = {mark: Dialect("\t", mark) for mark in ".,"}


def lines(path: Path, options: DialectOptions) -> Iterator[Any]:
    """Yield the chosen sheet as a table: see `FileType.line_reader`."""
    from python_calamine import CalamineWorkbook, PasswordError

    most_bytes = _ALWAYS_GIVEN_BYTES + _BYTES_A_BYTE * _unpacked_bytes(path)
    try:
        with path.open("rb") as file:  # given a path, the library would go by its suffix
            book = yield from _loaded(CalamineWorkbook.from_filelike, file, "A sheet", most_bytes)
    except PasswordError:
        raise InputError("The workbook has a password. Save a copy without one.") from None
    sheet, findings = yield from _chosen(book, options.sheet, most_bytes)
    if sheet.end[1] >= MOST_COLUMNS:
        raise InputError(f"It has more than {MOST_COLUMNS} columns. Give each sample a row.")
    # Text that was pasted into one column still has its own delimiters.
    pasted = sheet.width == 1 and all(isinstance(cell, str) for (cell,) in _rows(sheet))
    cells = _CellSpeller(sheet, None if pasted else options)
    yield Sheet(findings, f"the sheet {sheet.name!r} of a workbook", not pasted)
    rows, step = _rows(sheet), max(_CELLS_AT_ONCE // sheet.width, 500)
    batch, done, margin = [""] * sheet.start[0], 0, "\t" * sheet.start[1]
    while found := list(islice(rows, step)):
        batch += [row[0] if pasted else margin + cells.line(row) for row in found]
        yield batch, (done := done + len(found)) / sheet.height
        batch = []


def _unpacked_bytes(path: Path) -> int:
    """Return the file's size once unpacked. Refuse too much, or a zip archive of anything else."""
    with path.open("rb") as file:
        if file.read(2) != b"PK":
            return path.stat().st_size
    with zipfile.ZipFile(path) as archive:
        members = archive.infolist()
    names = [member.filename for member in members]
    if not any(name.lower().startswith("xl/") or name == "content.xml" for name in names):
        if any(name.startswith(("word/", "ppt/")) for name in names):
            raise InputError("It is a document, which is not read. Give its table as a workbook.")
        raise InputError("It is a zip archive within another. Unpack it first.")
    if (size := sum(member.file_size for member in members)) > MOST_UNPACKED_BYTES:
        raise InputError("The workbook unpacks to more than 1 GiB. Save the sheet as CSV.")
    return size


def _loaded(
    load: Callable[[Any], Any], what: Any, called: str, most_bytes: int
) -> Generator[MemoryLimit, None, Any]:
    """Return `load(what)`, having yielded the limit on its memory. A refusal calls it `called`."""
    yield (limit := MemoryLimit(most_bytes, f"{called} {_STRAY_CELL}"))
    try:
        return load(what)
    except Exception as error:
        if "Cell limit exceeded" in str(error):  # the library's own limit has no class of error
            raise limit.refusal() from None
        raise


def _rows(sheet: Any) -> Iterator[list[Any]]:
    """Return the rows from the first filled one. The library gives the empty rows above, too."""
    return islice(sheet.iter_rows(), sheet.start[0], None) if sheet.start else iter([])


def _chosen(
    book: Any, wanted: str | None, most_bytes: int
) -> Generator[MemoryLimit, None, tuple[Any, list[Finding]]]:
    """Return the sheet that is `wanted`, or else the visible sheet that looks most like data."""
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    def load(name: str) -> Generator[MemoryLimit, None, Any]:
        return _loaded(book.get_sheet_by_name, name, f"The sheet {name!r}", most_bytes)

    about = [one for one in book.sheets_metadata if one.typ == SheetTypeEnum.WorkSheet]
    names = [one.name for one in about]
    listed = ", ".join(f"{number} {name!r}" for number, name in enumerate(names[:50], 1))
    if wanted is not None:
        keys = {str(number): name for number, name in enumerate(names, 1)}
        keys |= {name.strip().casefold(): name for name in names}
        if (name := keys.get(wanted.strip().casefold())) is None:
            raise InputError(
                f"There is no sheet {wanted!r}. Give a name or a number: {listed}.", field="sheet"
            )
        if not (sheet := (yield from load(name))).start:
            raise InputError(f"The sheet {name!r} is empty. The sheets are: {listed}.")
        return sheet, []
    grades, best, sheet = {}, 0, None
    for one in about:
        if one.visible == SheetVisibleEnum.Visible:
            grades[one.name] = _score_as_data(found := (yield from load(one.name)))
            if grades[one.name] > best:
                best, sheet = grades[one.name], found
    if sheet is None:
        raise InputError(f"No sheet that is on show holds numbers. The sheets are: {listed}.")
    if list(grades.values()).count(best) > 1:
        raise InputError(
            "Several sheets hold numbers. Choose one with ",
            Field("sheet"),
            f": {listed}.",
            code="ambiguous-file",
        )
    others = [repr(name) for name, grade in grades.items() if grade > 1 and name != sheet.name]
    return sheet, bool(others) * [
        channel_left_out(
            f"The sheet {sheet.name!r} was read, and not {', '.join(others)}.",
            "To read another, choose that sheet.",
            "sheet",
        )
    ]


def _score_as_data(sheet: Any) -> int:
    """Return 3 for rows of numbers, 2 for numbers beside labels, 1 for digits in text, or 0."""
    grades = Counter[int]()
    for row in islice(_rows(sheet), _ROWS_LOOKED_AT):
        texts = [cell for cell in row if isinstance(cell, str) and cell]
        words = [text for text in texts if not re.fullmatch(r"[-+−0-9.,;eE\s]+", text)]
        numbers = sum(cell != "" for cell in row) - len(words)
        digits = any(re.search(r"[0-9]", word) for word in words)
        grades[3 if numbers > len(words) else 2 if numbers else int(digits)] += 1
    return 3 if grades[3] > 1 else 2 if grades[3] or grades[2] else int(grades[1] > 0)


class _CellSpeller:
    """Spells cells with decimal points, also the numbers that were typed in as text."""

    def __init__(self, sheet: Any, options: DialectOptions | None) -> None:
        self._mark = options and (options.marks()[1] or _mark_of_texts(sheet))
        self._stamped = {
            at
            for row in islice(_rows(sheet), _ROWS_LOOKED_AT)
            for at, cell in enumerate(row)
            if isinstance(cell, datetime)
        }

    def line(self, row: list[Any]) -> str:
        if row.count("") == len(row):
            return "\t" * (len(row) - 1)
        if all(type(cell) is float for cell in row):
            return "\t".join([repr(cell).removesuffix(".0") for cell in row])
        return line_of(self._text(cell, at) for at, cell in enumerate(row))

    def _text(self, cell: Any, at: int) -> Any:
        if isinstance(cell, str) and (found := _readings(cell)):
            cell = found.get(self._mark or ".", next(iter(found.values())))
        if isinstance(cell, float):
            return repr(cell).removesuffix(".0")
        if isinstance(cell, timedelta):
            minutes, seconds = divmod(round(cell.total_seconds(), 6), 60)
            return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
        if type(cell) is date and at in self._stamped:  # the library drops a time of midnight
            return datetime.combine(cell, time())
        return cell


def _readings(text: str) -> dict[str, float]:
    """Return the text's value under each decimal mark that can read it."""
    if not _MARKED_NUMBER.fullmatch(text):
        return {}
    values = {mark: dialect.number(text.strip()) for mark, dialect in _READINGS.items()}
    return {mark: value for mark, value in values.items() if value is not None}


def _mark_of_texts(sheet: Any) -> str:
    """Return the decimal mark of the numbers that were typed in as text, and refuse if in doubt."""
    sure, doubtful = set[str](), None
    for row in _rows(sheet):
        for cell in row:
            if isinstance(cell, str) and (found := _readings(cell)):
                sure |= set(found) if len(found) == 1 else set()
                doubtful = doubtful or (cell if len(found) > 1 else None)
    if doubtful and len(sure) != 1:
        raise InputError(
            f"The cell {doubtful!r} is text, and its mark may be a decimal mark or may separate "
            "thousands. ",
            *NAME_THE_DECIMAL_MARK,
            code="ambiguous-file",
        )
    return min(sure, default=".")
