"""A binary file as the source of a history, or of a table's lines."""

import shutil
import tempfile
import weakref
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from axlegauge.formats.binary.reader import Contents, Reader
from axlegauge.formats.binary.worker import Job, ReaderError, in_worker
from axlegauge.formats.io.file_types import FileType, load
from axlegauge.formats.io.unpacking import is_zipped, unzipped
from axlegauge.formats.model.findings import (
    UNUSED_SHEET,
)
from axlegauge.formats.model.source import PEEK_ROWS, ColumnGroup, Sheet
from axlegauge.formats.text.dialect import DialectOptions
from axlegauge.signals import progress
from axlegauge.signals.block import Samples
from axlegauge.signals.channel import is_simulated
from axlegauge.signals.errors import InputError
from axlegauge.signals.findings import Finding

# The CPU time that a reader may spend on one piece.
PATIENCE_S = 30.0
_MORE_S_PER_BYTE = 2e-6


class _PlainFile:
    """A file as a reader needs it. One in a zip archive is unpacked, for as long as this lives."""

    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        try:
            with path.open("rb") as file:
                if not is_zipped(path, file.read(4)):
                    return
            folder = tempfile.mkdtemp(prefix="axlegauge-")
            weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
            self.path = Path(folder, "unpacked")
            # An upload must not fill the disk under a running record.
            room_bytes = shutil.disk_usage(folder).free // 2
            with self.path.open("wb") as file:
                for chunk in unzipped(path):
                    if file.tell() + len(chunk) > room_bytes:
                        raise InputError(
                            "The temporary folder has no room to unpack it. Unpack it first.",
                            code="disk-full",
                        )
                    file.write(chunk)
        except OSError as error:
            raise InputError(f"It cannot be read or unpacked: {error.strerror}.") from error


class BinarySource:
    """The `Source` for a format with a channel reader, which it runs in the worker process."""

    def __init__(self, path: Path, file_type: FileType, options: DialectOptions | None) -> None:
        self.path, self._type, self.format = path, file_type, file_type.name
        self._file = _PlainFile(path)
        (contents,) = _run(_describe, file_type, self._file)
        if options and options.sheet is not None:
            contents.findings.append(UNUSED_SHEET)
        self.columns, self.groups = contents.columns, contents.groups
        self.findings, self._first_values = contents.findings, contents.first_values
        self.simulated: bool = contents.simulated or any(
            is_simulated(column.channel.name) for column in self.columns
        )

    def peek(self, at: int) -> Samples:
        values = self._first_values.get(at, np.empty(0))
        return np.asarray(values[~np.isnan(values)])

    def read(self, columns: Sequence[int]) -> Iterator[Samples]:
        group, done = next(one for one in self.groups if columns[0] in one.columns), 0
        for piece in _run(_read, self._type, self._file, group, list(columns)):
            if isinstance(piece, Finding):
                self.findings.append(piece)
                continue
            yield piece
            progress.report(self.path.name, done := done + piece.shape[1], group.rows or 0)

    def reopened(self) -> "BinarySource":
        return self


def sheet_lines(
    path: Path, file_type: FileType, options: DialectOptions
) -> tuple[Sheet, Iterator[list[str]]]:
    """Return what is known of a binary table, and its rows as batches of delimited lines."""
    if not file_type.line_reader:
        raise InputError("It holds time histories. Give the table as CSV or as a workbook.")
    answers = _run(_lines, file_type, _PlainFile(path), options)
    sheet = next(answers)
    return replace(sheet, format=sheet.format or file_type.name), _reported(answers, path.name)


def _reported(batches: Iterator[tuple[list[str], float]], name: str) -> Iterator[list[str]]:
    for lines, share in batches:
        yield lines
        progress.report(name, share, 1)


def _run(job: Job, file_type: FileType, file: _PlainFile, *arguments: Any) -> Iterator[Any]:
    """Yield what the job yields in the worker, and turn its failures into refusals."""
    file_type.require_library()
    try:
        patience_s = PATIENCE_S + _MORE_S_PER_BYTE * file.path.stat().st_size
        yield from in_worker(
            job,
            file_type,
            file.path,
            *arguments,
            patience_s=patience_s,
            with_library=bool(file_type.library),
        )
    except OSError as error:
        raise InputError(f"It cannot be read: {error.strerror}.") from error
    except ReaderError as error:
        raise InputError(
            f"It is {file_type.name} that is damaged or cut short ({error}). Copy or export it "
            "again."
        ) from error


def _open_reader(file_type: FileType, path: Path) -> Reader:
    assert file_type.channel_reader
    reader: Reader = load(file_type.channel_reader)(path)
    return reader


def _describe(file_type: FileType, path: Path) -> Iterator[Contents]:
    """In the worker: yield the file's `Contents`."""
    with closing(_open_reader(file_type, path)) as reader:
        contents = reader.contents
        for group in contents.groups:
            numbers = [at for at in group.columns if contents.columns[at].content == "numbers"]
            if numbers and not group.period_s and group.time is None:
                for first in reader.pieces(group, numbers):
                    contents.first_values |= dict(
                        zip(numbers, first[:, :PEEK_ROWS].copy(), strict=True)
                    )
                    break
    filled = (at for group in contents.groups if group.rows for at in group.columns)
    if not any(contents.columns[at].content == "numbers" for at in filled):
        raise InputError(
            " ".join(
                ["It has no channel with samples.", *(one.message for one in contents.findings)]
            )
        )
    yield contents


def _read(
    file_type: FileType, path: Path, group: ColumnGroup, columns: list[int]
) -> Iterator[Samples | Finding]:
    """In the worker: yield those columns in pieces, and then what was found in them."""
    with closing(_open_reader(file_type, path)) as reader:
        if group not in reader.contents.groups:
            raise InputError("It changed while it was being read. Try again on a copy.")
        known = len(reader.contents.findings)
        yield from reader.pieces(group, columns)
        yield from dict.fromkeys(reader.contents.findings[known:])


def _lines(file_type: FileType, path: Path, options: DialectOptions) -> Iterator[Any]:
    """In the worker: yield a `Sheet`, then batches of lines, each with the share that is done."""
    assert file_type.line_reader
    yield from load(file_type.line_reader)(path, options)
