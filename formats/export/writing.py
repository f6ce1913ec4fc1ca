"""Writes an export in the format that its file's suffix names."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal, get_args

import numpy as np

from axlegauge.formats.binary import mdf, npy, parquet, rpc3_writer, xlsx_writer
from axlegauge.formats.io.file_types import MDF, PARQUET
from axlegauge.formats.io.output_file import drafted, require_suffix, write_file
from axlegauge.formats.model.export import TIME, Export, Field
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError, printable

SheetFormat = Literal["csv", "xlsx", "npy", "parquet"]
HistoryFormat = Literal["csv", "xlsx", "npy", "parquet", "rsp", "mf4"]

_OTHER_SUFFIXES = {"rpc": "rsp", "tim": "rsp", "mdf": "mf4"}
_WRITERS = {
    "xlsx": xlsx_writer.write,
    "npy": npy.write,
    "parquet": parquet.write,
    "rsp": rpc3_writer.write,
}
_CELLS_AT_ONCE = 100_000


def format_of(path: Path, *, history: bool) -> str:
    """It refuses before any work is done."""
    known = [*get_args(HistoryFormat), *_OTHER_SUFFIXES] if history else get_args(SheetFormat)
    suffix = require_suffix(path, *(f".{one}" for one in known))[1:]
    form = _OTHER_SUFFIXES.get(suffix, suffix)
    if kind := {"parquet": PARQUET, "mf4": MDF}.get(form):
        kind.require_library()
    return form


def write_exports(exports: Sequence[Export], path: Path) -> int:
    """Only MDF takes more than one. Returns the number of rows."""
    form, rows = format_of(path, history=True), list[int]()
    if form in ("rsp", "mf4") and not all(one.timed for one in exports):
        raise InputError(f"The samples have no time, which .{form} needs. Choose another format.")
    ready = [
        replace(one, fields=_distinct(one.fields), pieces=_tallied(one, rows)) for one in exports
    ]
    if form == "csv":
        write_file(path, csv_lines(*ready))
        return sum(rows)
    with drafted(path) as draft:
        if form == "mf4":
            mdf.write(ready, draft)
        else:
            (export,) = ready
            _WRITERS[form](export, draft)
    return sum(rows)


def csv_lines(export: Export) -> Iterator[str]:
    """At full precision. A missing sample is an empty cell, or NaN where it is the only one."""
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
    """A spreadsheet would run what begins with `=`, and a reader skip what begins with `#`."""
    heading = re.sub(r"^(?=[-=+@#%/])", "'", heading)
    return '"' + heading.replace('"', '""') + '"' if re.search(r'[",;|]', heading) else heading


def _distinct(fields: list[Field]) -> list[Field]:
    found, taken = [], set[str]()
    for number, one in enumerate(fields, 1):
        name, heading = (" ".join(printable(text).split()) for text in (one.name, one.heading))
        while heading in taken:
            name, heading = f"{number}: {name}", f"{number}: {heading}"
        taken.add(heading)
        found.append(one if one is TIME else replace(one, name=name, heading=heading))
    return found


def _tallied(export: Export, rows: list[int]) -> Iterator[Samples]:
    before = len(rows)
    for piece in export.pieces:
        if piece.shape[1]:
            rows.append(piece.shape[1])
            yield np.asarray(piece, np.float64)
    if len(rows) == before and not export.may_be_empty:
        raise InputError(f"{export.title} has no samples there, so there is nothing to write.")
