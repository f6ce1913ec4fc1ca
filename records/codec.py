"""A block of counts as a row of the `blocks` table. docs/store.md gives the format."""

import struct
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from axlegauge.signals.block import Block

_COUNTS = 1


class DamagedBlockError(Exception):
    pass


def encode(block: Block) -> dict[str, Any]:
    missed, present = np.isnan(block.values), block.present
    counts = np.clip(present, -32768, 32767).astype("<i2")
    if not np.array_equal(counts, present):
        raise ValueError("only 16-bit counts can be stored")
    # Steps wrap around in 16 bits. Folding their sign into the lowest bit leaves the high bytes
    # of small steps zero, and gathering those bytes together lets zlib all but drop them.
    steps = np.diff(counts, prepend=np.zeros(1, "<i2"))
    folded = ((steps << 1) ^ (steps >> 15)).astype("<i2")
    planes = folded.view(np.uint8).reshape(-1, 2).T.tobytes()
    row = {
        "start_s": block.start_s,
        "period_s": block.period_s,
        "length": len(block.values),
        "low": float(present.min()) if len(present) else None,
        "high": float(present.max()) if len(present) else None,
        "encoding": _COUNTS,
        "data": zlib.compress(np.packbits(missed).tobytes() + planes),
    }
    return row | {"checksum": _checksum(row)}


def decode(row: Mapping[str, Any]) -> Block:
    if not isinstance(row["data"], bytes) or row["checksum"] != _checksum(row):
        raise DamagedBlockError
    length = row["length"]
    raw = np.frombuffer(zlib.decompress(row["data"]), np.uint8)
    mask, planes = np.split(raw, [(length + 7) // 8])
    low, high = planes.reshape(2, -1).astype(np.uint16)
    folded = low | (high << 8)
    steps = ((folded >> 1) ^ -(folded & 1)).view(np.int16)
    values = np.full(length, np.nan)
    values[np.unpackbits(mask, count=length) == 0] = np.cumsum(steps, dtype=np.int16)
    return Block(row["start_s"], row["period_s"], values)


def _checksum(row: Mapping[str, Any]) -> int:
    # Adding 0.0 turns -0.0, which SQLite does not keep, into 0.0.
    head = struct.pack(
        "<ddqq", row["start_s"] + 0.0, row["period_s"], row["length"], row["encoding"]
    )
    return zlib.crc32(head + row["data"])
