"""The report's class table, as tab-separated text and as a workbook."""

import io
from collections.abc import Iterator, Sequence

from axlegauge.fatigue.analysis.breakdown import Breakdown, RatedClass

_HEADINGS = (
    "range from (MPa)",
    "range to (MPa)",
    "average amplitude (MPa)",
    "maximum amplitude (MPa)",
    "mean (MPa)",
    "minimum valley (MPa)",
    "maximum peak (MPa)",
    "R",
    "cycles",
    "σeq (MPa)",
    "n/N",
)
_FORMATS = (*["0.0"] * 7, "0.000", "0.0", "0.00", "0.000E+00")


def cells_of(row: RatedClass) -> list[float | None]:
    """Return a class's numbers in the order of the headings."""
    return [
        row.range_from,
        row.range_to,
        row.average_amplitude,
        row.max_amplitude,
        row.average_mean,
        row.min_valley,
        row.max_peak,
        row.ratio,
        row.cycles,
        row.equivalent_amplitude,
        row.damage,
    ]


def classes_tsv(breakdown: Breakdown, *, simulated: bool) -> Iterator[str]:
    """Yield the heading and the rows and nothing else, so that they can be pasted and read back."""
    yield "\t".join(_headings(simulated)) + "\n"
    for row in breakdown.classes:
        yield "\t".join("" if cell is None else f"{cell:.10g}" for cell in cells_of(row)) + "\n"


def classes_xlsx(
    breakdown: Breakdown, notes: Sequence[tuple[str, str]], *, simulated: bool
) -> bytes:
    """Return a workbook of the classes. `notes` go on a second sheet, never as formulae."""
    from xlsxwriter import Workbook

    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        sheet, last = book.add_worksheet("Classes"), len(breakdown.classes)
        head = book.add_format({"bold": True, "text_wrap": True, "align": "right", "bottom": 1})
        sheet.set_row(0, 48)
        sheet.freeze_panes(1, 0)
        for at, (heading, form) in enumerate(zip(_headings(simulated), _FORMATS, strict=True)):
            sheet.set_column(at, at, 12, book.add_format({"num_format": form}))
            sheet.write_string(0, at, heading, head)
        for number, row in enumerate(breakdown.classes, 1):
            sheet.write_row(number, 0, cells_of(row))
        sheet.write_string(last + 1, 0, "total", book.add_format({"bold": True}))
        for at, letter in ((8, "I"), (10, "K")):
            style = book.add_format({"bold": True, "top": 1, "num_format": _FORMATS[at]})
            total = sum(cells_of(row)[at] or 0 for row in breakdown.classes)
            sheet.write_formula(last + 1, at, f"=SUM({letter}2:{letter}{last + 1})", style, total)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        about = book.add_worksheet("Basis")
        about.set_column(0, 0, 24, book.add_format({"bold": True, "valign": "top"}))
        about.set_column(1, 1, 100, book.add_format({"text_wrap": True, "valign": "top"}))
        about.fit_to_pages(1, 0)
        for number, note in enumerate(notes):
            for at, text in enumerate(note):
                about.write_string(number, at, text)
    return file.getvalue()


def _headings(simulated: bool) -> list[str]:
    """Return the headings. The mark of simulated data is in them, so that it survives a paste."""
    return [f"simulated_{one}" if simulated and at < 2 else one for at, one in enumerate(_HEADINGS)]
