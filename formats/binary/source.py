"""A binary file as the source of a history, or of a table's lines."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from axlegauge.formats.binary.reader import Contents, Reader, Sheet
from axlegauge.formats.binary.worker import Job, ReaderError, in_worker
from axlegauge.formats.io import progress
from axlegauge.formats.io.file_types import NPY, PARQUET, WORKBOOK, Kind, kind_of
from axlegauge.formats.model.findings import (
    UNUSED_SHEET,
)
from axlegauge.formats.model.source import PEEK_ROWS, Group
from axlegauge.formats.text.dialect import DialectOptions
from axlegauge.signals.block import Samples
from axlegauge.signals.channel import is_simulated
from axlegauge.signals.errors import InputError

PATIENCE_S = 30.0
_MORE_S_PER_BYTE = 2e-6


class BinarySource:
    def __init__(self, path: Path, kind: Kind) -> None:
        self.path, self._kind, self.format = path, kind, kind.name
        (contents,) = _run(_describe, kind, path)
        self.columns, self.groups = contents.columns, contents.groups
        self.findings, self._heads = contents.findings, contents.heads
        self.simulated: bool = contents.simulated or any(
            is_simulated(column.channel.name) for column in self.columns
        )

    def peek(self, at: int) -> Samples:
        values = self._heads.get(at, np.empty(0))
        return np.asarray(values[~np.isnan(values)])

    def read(self, columns: Sequence[int]) -> Iterator[Samples]:
        group, done = next(one for one in self.groups if columns[0] in one.columns), 0
        for piece in _run(_read, self._kind, self.path, group, list(columns)):
            yield piece
            progress.report(self.path.name, done := done + piece.shape[1], group.rows or 0)

    def reopened(self) -> "BinarySource":
        return self


def open_binary(path: Path, options: DialectOptions | None) -> BinarySource | None:
    """None for text and for a workbook, which are read as lines."""
    if not (kind := kind_of(path)) or kind == WORKBOOK:
        return None
    source = BinarySource(path, kind)
    if options and options.sheet is not None:
        source.findings.append(UNUSED_SHEET)
    return source


def sheet_lines(path: Path, options: DialectOptions) -> tuple[Sheet, Iterator[list[str]]]:
    kind = kind_of(path)
    if not kind or kind not in (WORKBOOK, NPY, PARQUET):
        raise InputError("It holds time histories. Give the table as CSV or as a workbook.")
    answers = _run(_lines, kind, path, options)
    return next(answers), _reported(answers, path.name)


def _reported(batches: Iterator[tuple[list[str], float]], name: str) -> Iterator[list[str]]:
    for lines, share in batches:
        yield lines
        progress.report(name, share, 1)


def _run(job: Job, kind: Kind, path: Path, *arguments: Any) -> Iterator[Any]:
    kind.require_library()
    try:
        patience_s = PATIENCE_S + _MORE_S_PER_BYTE * path.stat().st_size
        yield from in_worker(job, kind.module, path.absolute(), *arguments, patience_s=patience_s)
    except OSError as error:
        raise InputError(f"It cannot be read: {error.strerror}.") from error
    except ReaderError as error:
        raise InputError(
            f"It is {kind.name} that is damaged or cut short ({error}). Copy or export it again."
        ) from error


def _module(name: str) -> Any:
    return import_module(f"{__package__}.{name}")


def _describe(module: str, path: Path) -> Iterator[Contents]:
    reader: Reader = _module(module).READER(path)
    with closing(reader):
        contents = reader.contents
        for group in contents.groups:
            numbers = [at for at in group.columns if contents.columns[at].content == "numbers"]
            if numbers and not group.period_s and group.time is None:
                for first in reader.pieces(group, numbers):
                    contents.heads |= dict(zip(numbers, first[:, :PEEK_ROWS].copy(), strict=True))
                    break
    filled = (at for group in contents.groups if group.rows for at in group.columns)
    if not any(contents.columns[at].content == "numbers" for at in filled):
        raise InputError(
            " ".join(
                ["It has no channel with samples.", *(one.message for one in contents.findings)]
            )
        )
    yield contents


def _read(module: str, path: Path, group: Group, columns: list[int]) -> Iterator[Samples]:
    reader: Reader = _module(module).READER(path)
    with closing(reader):
        if group not in reader.contents.groups:
            raise InputError("It changed while it was being read. Try again on a copy.")
        yield from reader.pieces(group, columns)


def _lines(module: str, path: Path, options: DialectOptions) -> Iterator[Any]:
    """A Sheet, and then batches of lines, each with the share of the table that is done."""
    yield from _module(module).lines(path, options)
