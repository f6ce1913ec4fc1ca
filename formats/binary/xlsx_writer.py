"""Writes an export as a workbook: its numbers on one sheet, and its notes on another."""

import math
from pathlib import Path

from axlegauge.formats.model.export import Export
from axlegauge.signals import memory, progress
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError, printable

MOST_ROWS = 1_048_575
MOST_CELLS = 20_000_000


def write(export: Export, path: Path) -> None:
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    pieces = _within_a_sheet(export)
    path.touch()  # so that a bad path fails before the slow part
    book = Workbook(str(path), {"constant_memory": True})
    sheet, number = book.add_worksheet("Data"), 0
    head = book.add_format({"bold": True, "align": "right", "bottom": 1})
    sheet.freeze_panes(1, 0)
    for at, field in enumerate(export.fields):
        sheet.set_column(at, at, min(max(len(field.heading) + 3, 13), 40))
        sheet.write_string(0, at, field.heading, head)  # never as a formula
    rows = sum(piece.shape[1] for piece in pieces)
    for piece in pieces:
        for row in piece.T.tolist():
            number += 1
            for at, value in enumerate(row):
                if not math.isnan(value):
                    sheet.write_number(number, at, value)
                elif len(row) == 1:  # or it would be an empty row
                    sheet.write_string(number, at, "NaN")
        progress.report("the workbook", number, rows + 1)
    about = book.add_worksheet("About")
    about.set_column(0, 0, 28, book.add_format({"bold": True, "valign": "top"}))
    about.set_column(1, 1, 90, book.add_format({"text_wrap": True, "valign": "top"}))
    for number, note in enumerate([*export.notes, *(("warning", one) for one in export.warnings)]):
        for at, text in enumerate(note):
            about.write_string(number, at, printable(text))
    try:
        book.close()
    except FileCreateError as error:
        raise error.args[0] from error
    progress.report("the workbook", 1, 1)


def _within_a_sheet(export: Export) -> list[Samples]:
    """Return all the pieces, and refuse too many rows before the slow work of writing begins."""
    most, pieces, rows = min(MOST_ROWS, MOST_CELLS // len(export.fields)), [], 0
    for piece in export.pieces:
        pieces.append(piece)
        if (rows := rows + piece.shape[1]) > most:
            raise InputError(
                f"A sheet holds {most} rows of this width, and there are more. Export a shorter "
                "stretch, or choose another format."
            )
        memory.expect(8 * rows * len(export.fields))
    return pieces
