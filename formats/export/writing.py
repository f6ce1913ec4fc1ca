"""Writes an export in the format that its file's suffix names."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import numpy as np

from axlegauge.formats.io.file_types import FILE_TYPES, Writer, load
from axlegauge.formats.io.output_file import drafted, require_suffix
from axlegauge.formats.model.export import TIME, Export, ExportColumn
from axlegauge.signals import memory
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError, printable

_WRITTEN = [(one, one.writer) for one in FILE_TYPES if one.writer]
# By the usual suffix, without its dot.
WRITERS = {writer.suffixes[0][1:]: writer for _, writer in _WRITTEN}
_CELLS_AT_ONCE = 100_000

# The usual suffixes, without their dots, of the formats that hold any table and any history.
if TYPE_CHECKING:
    SheetFormat = str
    HistoryFormat = str
else:
    SheetFormat = Literal[*(form for form, writer in WRITERS.items() if not writer.needs_time)]
    HistoryFormat = Literal[*WRITERS]


def format_of(path: Path, *, history: bool) -> str:
    """Return the usual suffix, without its dot, of the format that the path asks for.

    Call it before any work is done: it refuses an unknown suffix and a missing library. Unless a
    `history` is to be written, the formats that need time are unknown.
    """
    return _writer_of(path, history=history).suffixes[0][1:]


def suffixes_that(can: Callable[[Writer], bool]) -> str:
    """Return the usual suffixes of the formats for which that holds, as in ".rsp or .mf4"."""
    *others, last = (f".{form}" for form, writer in WRITERS.items() if can(writer))
    return f"{', '.join(others)} or {last}" if others else last


def _writer_of(path: Path, *, history: bool) -> Writer:
    fitting = [(one, writer) for one, writer in _WRITTEN if history or not writer.needs_time]
    usual = {writer.suffixes[0]: (one, writer) for one, writer in fitting}
    known = usual | {suffix: (one, writer) for one, writer in fitting for suffix in writer.suffixes}
    file_type, writer = known[require_suffix(path, *known)]
    file_type.require_library()
    return writer


def write_exports(exports: Sequence[Export], path: Path) -> int:
    """Write the file, and return its number of rows.

    Only a format that holds several rates takes more than one export.
    """
    writer, rows = _writer_of(path, history=True), list[int]()
    if writer.needs_time and not all(one.timed for one in exports):
        raise InputError(
            f"The samples have no time, which {writer.suffixes[0]} needs. Choose another format."
        )
    ready = [
        replace(
            one,
            title=printable(one.title),
            fields=_distinct(one.fields),
            pieces=_counting_rows(one, rows),
            notes=[(key, printable(text)) for key, text in one.notes],
        )
        for one in exports
    ]
    needs_library = any(one.library for one, own in _WRITTEN if own is writer)
    with drafted(path) as draft:
        if needs_library and memory.most_bytes():
            from axlegauge.formats.export.apart import write_apart

            write_apart(partial(_write, writer), ready, draft)
        else:
            _write(writer, ready, draft)
    return sum(rows)


def _write(writer: Writer, exports: Sequence[Export], path: Path) -> None:
    if writer.several_rates:
        load(writer.function)(exports, path)
    else:
        (export,) = exports
        load(writer.function)(export, path)


def write_csv(export: Export, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        file.writelines(csv_lines(export))


def csv_lines(export: Export) -> Iterator[str]:
    """Yield the export as CSV at full precision.

    A missing sample is an empty cell, or NaN where it is the row's only cell.
    """
    yield ",".join(_csv_heading(one.heading) for one in export.fields) + "\n"
    step = max(_CELLS_AT_ONCE // len(export.fields), 1)
    for piece in export.pieces:
        for at in range(0, piece.shape[1], step):
            columns = [
                map(repr, (row.astype(int) if one.whole else row).tolist())
                for one, row in zip(export.fields, piece[:, at : at + step], strict=True)
            ]
            text = "\n".join(map(",".join, zip(*columns, strict=True))) + "\n"
            yield text.replace("nan", "" if len(columns) > 1 else "NaN")


def _csv_heading(heading: str) -> str:
    """Return the heading as a safe cell.

    A spreadsheet would run what begins with `=`, and a reader would skip what begins with `#`.
    """
    heading = re.sub(r"^(?=[-=+@#%/])", "'", heading)
    return '"' + heading.replace('"', '""') + '"' if re.search(r'[",;|]', heading) else heading


def _distinct(fields: list[ExportColumn]) -> list[ExportColumn]:
    """Return the fields with printable names, numbered where two would have one heading."""
    found, taken = [], set[str]()
    for number, one in enumerate(fields, 1):
        name, heading = (" ".join(printable(text).split()) for text in (one.name, one.heading))
        while heading in taken:
            name, heading = f"{number}: {name}", f"{number}: {heading}"
        taken.add(heading)
        found.append(one if one is TIME else replace(one, name=name, heading=heading))
    return found


def _counting_rows(export: Export, rows: list[int]) -> Iterator[Samples]:
    """Yield the export's pieces and add their lengths to `rows`. An empty export is refused."""
    before = len(rows)
    for piece in export.pieces:
        if piece.shape[1]:
            rows.append(piece.shape[1])
            yield np.asarray(piece, np.float64)
    if len(rows) == before and not export.may_be_empty:
        raise InputError(f"{export.title} has no samples there, so there is nothing to write.")
