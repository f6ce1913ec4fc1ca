"""HBM catman's binary files, from format 5012 on.

The file's header is followed by one for each channel, and then by the samples, one whole channel
after the other. All is little-endian, and a text is preceded by its length. The library apread is
not used: it reads a file whole, asks questions on the terminal, and installs OpenCV.
"""

import math
import struct
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from axlegauge.formats.binary.reader import DamageError, stored
from axlegauge.formats.binary.waveforms import (
    Read,
    Waveform,
    WaveformReader,
    keeps_step,
    with_times,
)
from axlegauge.formats.io.encoding import byte_encoding_of
from axlegauge.formats.model.findings import missing_code

_RESERVED_TEXTS = 32
# Places in a channel's extended header: the step in ms, and how the samples are stored.
_STEP_AT, _STORAGE_AT = 8, 140
_STORAGES = ("<f8", "<f4", "<u2")
# Samples of two bytes follow their least and their greatest value, and count from one to the other.
_LIMITS_BYTES, _FULL_SCALE = 16, 32767
_OVERFLOW = -1e6


@dataclass(frozen=True)
class _Header:
    """What is needed of a channel's header. `kind` is None for text and other objects."""

    name: bytes
    unit: bytes
    rows: int
    step_ms: float
    kind: str | None
    sample_bytes: int


class _Cursor:
    """Reads the fields of the headers in turn."""

    def __init__(self, file: BinaryIO, size: int) -> None:
        self._file, self._size = file, size

    def take(self, count: int) -> bytes:
        if not 0 <= count <= self._size - self._file.tell():
            raise DamageError("its header is not whole")
        return self._file.read(count)

    def number(self, form: str) -> int:
        return int(struct.unpack(f"<{form}", self.take(struct.calcsize(f"<{form}")))[0])

    def text(self, form: str = "H") -> bytes:
        return self.take(self.number(form))


class CatmanReader(WaveformReader):
    """A channel goes by the step in its header, unless its channel of times tells otherwise."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        size, waveforms = path.stat().st_size, list[Waveform]()
        with path.open("rb") as file:
            place, headers = _headers(_Cursor(file, size))
            if place < file.tell():
                raise DamageError("its samples are said to begin within its header")
        encoding = byte_encoding_of(b"\n".join(one.name + b" " + one.unit for one in headers))
        steps_s: dict[Read, float | None] = {}
        for one in headers:
            name, unit = (text.decode(encoding, "replace") for text in (one.name, one.unit))
            limits = _LIMITS_BYTES * (one.kind == "<u2" and one.rows > 0)
            start, place = place + limits, place + limits + one.rows * one.sample_bytes
            if place > size:
                raise DamageError(f"samples of {name!r} are missing")
            if not one.kind:
                self.leave_out([name], "as it is not numbers over time")
                continue
            read = partial(self._read, name, one.kind, start)
            waveforms.append(Waveform(name, one.rows, read, unit))
            steps_s[read] = one.step_ms / 1e3 if 0 < one.step_ms < math.inf else None
        self.add_waveforms([_timed(one, steps_s[one.read]) for one in with_times(waveforms)])

    def _read(self, name: str, kind: str, place: int, start: int, count: int) -> Any:
        values = stored(self.path, kind, place, start, count).astype(float)
        if kind == "<u2":
            low, high = stored(self.path, "<f8", place - _LIMITS_BYTES, 0, 2).tolist()
            values = low + values * ((high - low) / _FULL_SCALE)
        if (overflows := values == _OVERFLOW).any():
            values[overflows] = np.nan
            # A channel with nothing connected has the mark throughout, and then no samples.
            message = f"{name!r} has catman's mark for an overflow, which was read as missing."
            remedy = "If the gauge was connected, its peaks are lost: widen its range."
            finding = missing_code("note" if overflows.all() else "doubtful", message, remedy)
            self.contents.findings.append(replace(finding, field=None))
        return values


def _timed(waveform: Waveform, step_s: float | None) -> Waveform:
    """Return the waveform with that step, if its times agree. They are rounded like its values."""
    if (
        not step_s
        or waveform.is_time
        or (waveform.time and not keeps_step(waveform.time, step_s, 1e-4))
    ):
        return waveform
    return replace(waveform, period_s=step_s, time=None)


def _headers(cursor: _Cursor) -> tuple[int, list[_Header]]:
    """Return the place of the first sample, and the channels' headers."""
    cursor.number("h")  # the format's number
    place = cursor.number("I")
    for _ in range(1 + _RESERVED_TEXTS):  # the first is the comment
        cursor.text()
    channels = cursor.number("H")
    cursor.take(4 + 4 * channels + 4)  # the greatest length, each header's place, a reduction
    return place, [_header(cursor) for _ in range(channels)]


def _header(cursor: _Cursor) -> _Header:
    cursor.number("h")  # the channel's number
    rows, name, unit, _comment = cursor.number("I"), cursor.text(), cursor.text(), cursor.text()
    is_object, width = cursor.number("h"), cursor.number("H")
    cursor.take(8)  # the date
    extended = cursor.text("I").ljust(_STORAGE_AT + 1, b"\0")
    # The scaling that follows has been applied to the samples already.
    cursor.take(2)
    cursor.take(8 * cursor.number("B") + 2)
    cursor.text()  # the formula
    cursor.text("I")  # the sensor
    if extended[_STORAGE_AT] >= len(_STORAGES):
        raise DamageError(f"a channel is stored in the unknown way {extended[_STORAGE_AT]}")
    kind = None if is_object else _STORAGES[extended[_STORAGE_AT]]
    (step_ms,) = struct.unpack_from("<d", extended, _STEP_AT)
    return _Header(name, unit, rows, step_ms, kind, np.dtype(kind).itemsize if kind else width)
