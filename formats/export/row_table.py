"""A table of text and numbers as CSV or as a workbook. Text stays text in a spreadsheet."""

import csv
import io
import re
import zipfile
import zlib
from collections.abc import Sequence
from pathlib import Path

from axlegauge.formats.io.output_file import require_suffix, write_file

Cell = str | float | bool | None

SUFFIXES = (".csv", ".xlsx")


def write_rows(path: Path, headings: Sequence[str], rows: Sequence[Sequence[Cell]]) -> None:
    """Write the table as CSV or as a workbook, by the path's suffix."""
    as_bytes = _workbook if require_suffix(path, *SUFFIXES) == ".xlsx" else _csv
    write_file(path, as_bytes(headings, rows))


def headings_in(path: Path) -> list[str]:
    """Return the first few headings of a file that `write_rows` wrote.

    For any other file they may be wrong, or there may be none.
    """
    try:
        if path.suffix.lower() == ".xlsx":
            with zipfile.ZipFile(path) as book, book.open("xl/sharedStrings.xml") as strings:
                return re.findall(r"<t>(\w+)</t>", strings.read(1000).decode(errors="replace"))
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            return file.read(200).split(",")
    except (OSError, KeyError, RuntimeError, zipfile.BadZipFile, zlib.error):
        return []


def _csv(headings: Sequence[str], rows: Sequence[Sequence[Cell]]) -> bytes:
    """Return the table as CSV. Text that would be run as a formula gets an apostrophe."""

    def safe(cell: Cell) -> Cell:
        is_formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{cell}" if is_formula else cell

    text = io.StringIO()
    csv.writer(text).writerows([headings, *(map(safe, row) for row in rows)])
    return text.getvalue().encode("utf-8-sig", "replace")


def _workbook(headings: Sequence[str], rows: Sequence[Sequence[Cell]]) -> bytes:
    from xlsxwriter import Workbook

    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, headings, book.add_format({"bold": True}))
        for number, row in enumerate(rows, 1):
            for at, cell in enumerate(row):
                if isinstance(cell, str):
                    sheet.write_string(number, at, cell.encode(errors="replace").decode())
                elif cell is not None:
                    sheet.write(number, at, cell)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(rows), len(headings) - 1)
        sheet.autofit(400)
    return file.getvalue()
