"""Encodes blocks of samples and tables of cycles as rows. docs/store.md gives the formats."""

import struct
import zlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from axlegauge.fatigue.counting.cycle_table import CycleTable
from axlegauge.records.sqlite.checksums import with_bit_restored
from axlegauge.signals.block import Block, Samples, Sparse

_COUNTS, _DOUBLES, _SPARSE = 1, 2, 3
_STEPS = (np.arange(2**16) >> 1 ^ -(np.arange(2**16) & 1)).astype(np.int16)  # by zigzag code
_HEAD = struct.Struct("<ddqq")
_TABLE_COLUMNS = ("amplitude", "mean", "count", "max_amplitude", "min_valley", "max_peak")


class DamagedBlockError(Exception):
    """Stored data failed its checksum."""


def encode(block: Block, *, counts: bool = True) -> dict[str, Any]:
    """Return a block's row, compressed and with a checksum.

    With `counts` the values are stored as 16-bit integers, and otherwise as doubles.
    """
    present = block.present
    if isinstance(block, Sparse):
        steps = np.diff(block.places, prepend=0).astype("<u4")
        encoding, head = _SPARSE, struct.pack("<q", block.missed) + _byte_planes(steps)
    else:
        encoding = _COUNTS if counts else _DOUBLES
        head = np.packbits(np.isnan(block.values)).tobytes()
    words = present.astype("<f8") if encoding == _DOUBLES else _zigzag_steps(present)
    row = summary(block) | {
        "start_s": float(block.start_s),
        "period_s": float(block.period_s),
        "length": block.due,
        "encoding": encoding,
        "data": zlib.compress(head + _byte_planes(words)),
    }
    return row | {"checksum": _checksum(row)}


def summary(block: Block) -> dict[str, Any]:
    """Return the columns from which a chart can be drawn without unpacking the block."""
    present = block.present
    return {
        "missed": block.missed,
        "low": float(present.min()) if len(present) else None,
        "high": float(present.max()) if len(present) else None,
    }


def is_sound(row: Mapping[str, Any]) -> bool:
    """Return whether a block's row passes its checksum."""
    try:
        return bool(row["checksum"] == _checksum(row))
    except (TypeError, struct.error):  # even a column's type may have been spoilt
        return False


def mended(row: Mapping[str, Any]) -> dict[str, Any] | None:
    """Return a block's row as it was written, if no more than one bit of it has flipped."""
    with suppress(TypeError, struct.error):
        if right := with_bit_restored(_message(row), row["checksum"]):
            head = zip(
                ("start_s", "period_s", "length", "encoding"), _HEAD.unpack_from(right), strict=True
            )
            return {**row, **dict(head), "data": right[_HEAD.size :], "checksum": zlib.crc32(right)}
    return None


def decode(row: Mapping[str, Any]) -> Block:
    """Return the block in a row, or raise `DamagedBlockError`."""
    if not is_sound(row):
        raise DamagedBlockError
    length, raw = row["length"], zlib.decompress(row["data"])
    if row["encoding"] == _SPARSE:
        end = 8 + (len(raw) - 8) // 6 * 4
        places = np.cumsum(_from_byte_planes(raw[8:end], "<u4"), dtype=np.intp)
        kept = _from_zigzag_steps(raw[end:]).astype(np.float64)
        missed = int.from_bytes(raw[:8], "little")
        return Sparse(row["start_s"], row["period_s"], kept, places, length, missed)
    end = (length + 7) // 8
    present = (
        _from_zigzag_steps(raw[end:])
        if row["encoding"] == _COUNTS
        else _from_byte_planes(raw[end:], "<f8")
    )
    if len(present) == length:
        return Block(row["start_s"], row["period_s"], present.astype(np.float64))
    values = np.full(length, np.nan)
    values[np.unpackbits(np.frombuffer(raw, np.uint8, end), count=length) == 0] = present
    return Block(row["start_s"], row["period_s"], values)


def decode_or_none(row: Mapping[str, Any]) -> Block | None:
    try:
        return decode(row)
    except DamagedBlockError:
        return None


def table_values(table: CycleTable) -> Samples:
    return np.array([getattr(table, name) for name in _TABLE_COLUMNS], dtype="<f8")


def encode_table(table: CycleTable) -> dict[str, Any]:
    data = zlib.compress(table_values(table).tobytes())
    return {"classed": table.classed, "lacking_below": table.lacking_below, "data": data}


def decode_table(row: Mapping[str, Any]) -> CycleTable:
    try:
        raw = zlib.decompress(row["data"])  # which verifies a checksum of its own
    except (zlib.error, TypeError) as error:
        raise DamagedBlockError from error
    columns = np.frombuffer(raw, "<f8").reshape(len(_TABLE_COLUMNS), -1)
    return CycleTable(
        **dict(zip(_TABLE_COLUMNS, columns, strict=True)),
        classed=bool(row["classed"]),
        lacking_below=row["lacking_below"],
    )


def encode_pairs(pairs: Iterable[tuple[float, float]]) -> bytes:
    """Compress pairs of numbers, such as times and speeds."""
    return zlib.compress(np.fromiter(pairs, np.dtype(("<f8", 2))).tobytes())


def decode_pairs(data: bytes) -> list[tuple[float, float]]:
    return list(struct.iter_unpack("<dd", zlib.decompress(data)))


def _byte_planes(words: np.ndarray) -> bytes:
    """Return all the first bytes of the words, then all the second bytes, and so on.

    That lets zlib all but drop the bytes that seldom change.
    """
    return words.view(np.uint8).reshape(-1, words.itemsize).T.tobytes()


def _from_byte_planes(planes: bytes, kind: str) -> np.ndarray:
    size = np.dtype(kind).itemsize
    return np.frombuffer(np.frombuffer(planes, np.uint8).reshape(size, -1).T.tobytes(), kind)


def _from_zigzag_steps(planes: bytes) -> np.ndarray:
    halves = np.frombuffer(planes, np.uint8).astype(np.intp)
    codes = halves[len(halves) // 2 :] << 8 | halves[: len(halves) // 2]
    return np.add.accumulate(_STEPS[codes], dtype=np.int16)


def _zigzag_steps(present: Samples) -> np.ndarray:
    """Return the differences between successive counts, which wrap around in 16 bits.

    The sign goes into the lowest bit, so that small steps of either sign are small words.
    """
    counts = np.clip(present, -32768, 32767).astype("<i2")
    if not np.array_equal(counts, present):
        raise ValueError("only 16-bit counts can be stored")
    steps = np.diff(counts, prepend=np.zeros(1, "<i2"))
    return np.asarray((steps << 1) ^ (steps >> 15), "<i2")


def _checksum(row: Mapping[str, Any]) -> int:
    return zlib.crc32(_message(row))


def _message(row: Mapping[str, Any]) -> bytes:
    # Adding 0.0 turns -0.0, which SQLite does not keep, into 0.0.
    head = _HEAD.pack(row["start_s"] + 0.0, row["period_s"], row["length"], row["encoding"])
    return bytes(head + row["data"])
