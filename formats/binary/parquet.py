"""Parquet, through pyarrow."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from axlegauge.formats.binary.reader import (
    DamageError,
    Reader,
    as_piece,
    line_of,
    piece_rows,
    require_plausible_rows,
    seconds_or_values,
)
from axlegauge.formats.model.export import Export, field_of
from axlegauge.formats.model.source import ColumnGroup, Content, Sheet
from axlegauge.formats.text.dialect import DialectOptions
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError

_LINES_AT_ONCE = 20_000
_ROWS_IN_A_GROUP = 1 << 17


class ParquetReader(Reader):
    def __init__(self, path: Path) -> None:
        import pyarrow as pa
        import pyarrow.parquet as pq

        super().__init__(path)
        self._opened = path.open("rb")  # the library takes no path that is not UTF-8
        self.file = pq.ParquetFile(self._opened, page_checksum_verification=True, pre_buffer=False)
        self.rows = self.file.metadata.num_rows
        require_plausible_rows(self.rows, path)
        # pandas saves the numbers of the rows that are left after some were dropped.
        fields = [
            one
            for one in self.file.schema_arrow
            if not (one.name.startswith("__index_level_") and pa.types.is_integer(one.type))
        ]
        self.names = [one.name for one in fields]
        if len(set(self.names)) < len(self.names):
            raise InputError("Two of its columns have the same name. Rename one.")
        for one in fields:
            about = one.metadata or {}
            unit = (about.get(b"unit") or about.get(b"units") or b"").decode(errors="replace")
            self.add(None, ColumnGroup([], self.rows), one.name, unit, _content(one.type))

    def pieces(self, group: ColumnGroup, columns: Sequence[int]) -> Iterator[Samples]:
        names, firsts, rows = [self.names[at] for at in columns], None, 0
        for batch in self.file.iter_batches(piece_rows(group), columns=names, use_threads=False):
            arrays = [_array(batch.column(name)) for name in names]
            if batch.num_rows:
                firsts = firsts or [one[0] for one in arrays]
                yield as_piece(list(map(seconds_or_values, arrays, firsts)))
            rows += batch.num_rows
        if rows != self.rows:
            raise DamageError(f"it holds {rows} of its {self.rows} rows")

    def close(self) -> None:
        self.file.close()
        self._opened.close()


def _content(kind: Any) -> Content:
    from pyarrow import types

    if types.is_timestamp(kind) or types.is_duration(kind) or types.is_time(kind):
        return "stamps"
    tests = (types.is_floating, types.is_integer, types.is_decimal, types.is_boolean)
    return "numbers" if any(test(kind) for test in tests) else "text"


def _array(column: Any) -> Any:
    """Return the column as a NumPy array, with NaN or NaT for each null."""
    import pyarrow as pa

    if pa.types.is_time(column.type):
        column = column.cast(pa.time64("ns")).cast(pa.int64()).cast(pa.duration("ns"))
    if _content(column.type) == "numbers":
        column = column.cast(pa.float64(), safe=False)
    return column.to_numpy(zero_copy_only=False)


def lines(path: Path, _: DialectOptions) -> Iterator[Any]:
    """Yield the file as a table: see `FileType.line_reader`."""
    reader = ParquetReader(path)
    yield Sheet([])
    fields = [field_of(one.channel, simulated=False) for one in reader.contents.columns]
    batch, done = [line_of(one.heading for one in fields)], 0
    for found in reader.file.iter_batches(_LINES_AT_ONCE, columns=reader.names, use_threads=False):
        cells, done = [column.to_pylist() for column in found.columns], done + found.num_rows
        yield batch + list(map(line_of, zip(*cells, strict=True))), done / max(reader.rows, 1)
        batch = []
    reader.close()


def write(export: Export, path: Path) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    schema = pa.schema(
        [
            pa.field(one.heading, pa.float64(), metadata={"unit": one.unit} if one.unit else None)
            for one in export.fields
        ],
        metadata=dict(export.notes),
    )
    with (
        path.open("wb") as file,
        pq.ParquetWriter(file, schema, write_page_checksum=True) as writer,
    ):
        for piece in export.pieces:
            arrays = [pa.array(row, mask=np.isnan(row)) for row in np.ascontiguousarray(piece)]
            writer.write_table(pa.Table.from_arrays(arrays, schema=schema), _ROWS_IN_A_GROUP)
