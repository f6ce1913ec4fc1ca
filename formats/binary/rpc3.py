"""MTS's RPC III time histories.

A header of 128-byte pairs in 512-byte blocks is followed by groups. Each group holds
PTS_PER_GROUP samples of the first channel, then as many of the second, and so on.
"""

import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from axlegauge.formats.binary.reader import MOST_CHANNELS, DamageError, Reader
from axlegauge.formats.io.encoding import byte_encoding_of
from axlegauge.formats.model.findings import (
    file_guess,
)
from axlegauge.formats.model.source import ColumnGroup
from axlegauge.signals.errors import InputError

KEY_BYTES, PAIR_BYTES, BLOCK_BYTES = 32, 128, 512
_ORDERS = {"BINARY": "<", "BINARY_IEEE_LITTLE_END": "<", "BINARY_IEEE_BIG_END": ">"}
_TYPES = {"SHORT_INTEGER": "i2", "FLOATING_POINT": "f4"}
_ZEROS_OF_PADDING = 8


class Rpc3Reader(Reader):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._header = header = _header(path)
        for key, known in (
            ("FORMAT", _ORDERS),
            ("FILE_TYPE", ["TIME_HISTORY"]),
            ("DATA_TYPE", _TYPES),
        ):
            if key in header and header[key] not in known:
                raise InputError(
                    f"It is an RPC III file whose {key} is {header[key]!r}, which is not read. "
                    "Export a binary time history."
                )
        if "FORMAT" not in header:
            raise DamageError("it has no FORMAT")
        kind = np.dtype(
            _ORDERS[header["FORMAT"]] + _TYPES[header.get("DATA_TYPE", "SHORT_INTEGER")]
        )
        channels, per_group = self._count("CHANNELS"), self._count("PTS_PER_GROUP")
        framed = self._count("FRAMES") * self._count("PTS_PER_FRAME")
        rows = self._count("SAMPLES") if "SAMPLES" in header else framed
        if rows > framed or channels > MOST_CHANNELS:
            raise DamageError("its header contradicts itself")
        shape = (-(-framed // per_group), channels, per_group)
        offset = self._count("NUM_HEADER_BLOCKS") * BLOCK_BYTES
        spare = path.stat().st_size - offset - math.prod(shape) * kind.itemsize
        if spare < 0:
            raise DamageError(f"{-spare} bytes of its samples are missing")
        if spare >= BLOCK_BYTES:
            raise DamageError(f"it has {spare} bytes more than its header accounts for")
        self._groups_of_samples = np.memmap(path, kind, "r", offset, shape)
        numbers = range(1, channels + 1)
        # Floats are stored in their unit, whatever the scale says.
        self._scales = [self._number(f"SCALE.CHAN_{n}") if kind.kind == "i" else 1 for n in numbers]
        template = ColumnGroup([], rows, self._number("DELTA_T"))
        for n in numbers:
            self.add(
                None, template, header.get(f"DESC.CHAN_{n}", ""), header.get(f"UNITS.CHAN_{n}")
            )
        if "SAMPLES" not in header and rows > _ZEROS_OF_PADDING:
            self._warn_of_padding(rows, min(self._count("PTS_PER_FRAME") + 1, rows))

    def values(self, columns: Sequence[int], start: int, count: int) -> Sequence[Any]:
        first, skipped = divmod(start, per_group := self._groups_of_samples.shape[2])
        groups = self._groups_of_samples[first : (start + count - 1) // per_group + 1]
        with np.errstate(invalid="ignore", over="ignore"):
            return [
                groups[:, at].ravel()[skipped : skipped + count].astype(float) * self._scales[at]
                for at in columns
            ]

    def _warn_of_padding(self, rows: int, reach: int) -> None:
        tail = np.abs(self.values(range(len(self._scales)), rows - reach, reach)).sum(axis=0) != 0
        if tail.any() and (zeros := int(tail[::-1].argmax())) >= _ZEROS_OF_PADDING:
            self.contents.findings.append(
                file_guess(
                    "note",
                    f"Its last {zeros} samples are 0 in every channel, and may only fill up the "
                    "last frame. They were counted, as was the step down to them.",
                    "If they are padding, export the history without them.",
                )
            )

    def _number(self, key: str) -> float:
        text = self._header.get(key, "").replace(",", ".")
        if not re.fullmatch(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?", text):
            raise DamageError(f"its {key} is {text!r}" if text else f"it has no {key}")
        return float(text)

    def _count(self, key: str) -> int:
        if not 1 <= (number := self._number(key)) < 2**53 or number % 1:
            raise DamageError(f"its {key} is {number:g}")
        return int(number)


def _header(path: Path) -> dict[str, str]:
    """Return the keys and values of the file's header."""
    with path.open("rb") as file:
        start = _pairs(file.read(BLOCK_BYTES))
        blocks, count = (start.get(key, "") for key in ("NUM_HEADER_BLOCKS", "NUM_PARAMS"))
        if not (blocks.isdecimal() and count.isdecimal() and int(count) <= 4 * int(blocks) < 1e6):
            raise DamageError("its header does not say how long it is")
        file.seek(0)
        return _pairs(file.read(int(count) * PAIR_BYTES))


def _pairs(raw: bytes) -> dict[str, str]:
    cells = [
        part.partition(b"\0")[0].strip()
        for at in range(0, len(raw), PAIR_BYTES)
        for part in (raw[at : at + KEY_BYTES], raw[at + KEY_BYTES : at + PAIR_BYTES])
    ]
    encoding = byte_encoding_of(b"\n".join(cells))
    texts = [cell.decode(encoding, "replace") for cell in cells]
    return dict(zip(texts[::2], texts[1::2], strict=True))
