"""NumPy's .npy: a plain array, or one whose columns have names."""

import mmap
import struct
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from axlegauge.formats.binary.reader import (
    DamageError,
    Reader,
    content_of,
    line_of,
    seconds_or_values,
)
from axlegauge.formats.model.export import Export
from axlegauge.formats.model.findings import (
    file_guess,
)
from axlegauge.formats.model.source import ColumnGroup, Sheet
from axlegauge.formats.text.dialect import DialectOptions
from axlegauge.signals.errors import InputError

_LINES_AT_ONCE = 20_000


class NpyReader(Reader):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        array = _mapped(path)
        self._map: mmap.mmap = array._mmap
        self.names: Sequence[str] = array.dtype.names or ()
        if array.ndim > (1 if self.names else 2):
            raise InputError(f"It has the shape {array.shape}. Save a column for each channel.")
        if self.names:
            self.arrays = [array[name] for name in self.names]
        elif array.ndim == 2 and array.shape[0] < array.shape[1]:
            self.arrays = list(array)
            self.contents.findings.append(
                file_guess(
                    "note",
                    f"It has the shape {array.shape}, so each row was read as a channel.",
                    "If its columns are the channels, save them with names.",
                )
            )
        else:
            self.arrays = list(array.reshape(len(array), -1).T) if array.size else []
        if any(one.ndim > 1 or one.dtype.kind == "c" for one in self.arrays):
            raise InputError("It holds complex numbers or nested arrays. Save real columns.")
        for at, one in enumerate(self.arrays):
            name = self.names[at] if self.names else ""
            self.add(None, ColumnGroup([], len(one)), name, None, content_of(one.dtype))

    def values(self, columns: Sequence[int], start: int, count: int) -> Sequence[Any]:
        if sys.platform == "linux":  # or all that has been read would count as this process's
            self._map.madvise(mmap.MADV_DONTNEED)
        arrays = [self.arrays[at] for at in columns]
        return [seconds_or_values(one[start : start + count], one[0]) for one in arrays]


def _mapped(path: Path) -> Any:
    """Return the file's array, mapped into memory rather than read."""
    try:
        array = np.load(path, mmap_mode="r", allow_pickle=False, max_header_size=1 << 20)
    except ValueError as error:
        if "Python objects" in str(error):
            raise InputError("It holds Python objects, which are not read. Save numbers.") from None
        raise
    if path.stat().st_size > array.offset + array.nbytes:
        raise DamageError("more follows its array, as when several are saved to one file")
    return np.atleast_1d(array.squeeze() if array.ndim > 1 else array)


def lines(path: Path, _: DialectOptions) -> Iterator[Any]:
    """Yield the array as a table: see `FileType.line_reader`."""
    reader = NpyReader(path)
    yield Sheet(reader.contents.findings)
    batch, rows = [line_of(reader.names)], max(map(len, reader.arrays), default=0)
    for start in range(0, rows, _LINES_AT_ONCE):
        columns = [one[start : start + _LINES_AT_ONCE] for one in reader.arrays]
        cells = [(one.astype(str) if one.dtype.kind == "S" else one).tolist() for one in columns]
        yield batch + list(map(line_of, zip(*cells, strict=True))), (start + _LINES_AT_ONCE) / rows
        batch = []


def write(export: Export, path: Path) -> None:
    """Write an array with named columns, which carry the units and the mark of simulated data."""
    fields, rows = [(one.heading, "<f8") for one in export.fields], 0
    with path.open("wb") as file:
        file.write(_header(fields, rows))
        for piece in export.pieces:
            file.write(piece.T.astype("<f8").tobytes())
            rows += piece.shape[1]
        file.seek(0)
        file.write(_header(fields, rows))


def _header(fields: list[tuple[str, str]], rows: int) -> bytes:
    """Return a header of one length for any number of rows, since that is known only at the end."""
    text = f"{{'descr': {fields!a}, 'fortran_order': False, 'shape': ({rows:20},), }}"
    version, form = (1, "<H") if len(text) < 65_000 else (2, "<I")
    start = b"\x93NUMPY" + bytes([version, 0])
    text += " " * (-(len(start) + struct.calcsize(form) + len(text) + 1) % 64) + "\n"
    return start + struct.pack(form, len(text)) + text.encode()
