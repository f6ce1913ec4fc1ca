"""imc's FAMOS format 2, in which `.raw` and `.dat` files are saved.

A file is a row of keys such as `|CR,1,11,0,0,0,1,1,V;`: two letters, a version, the length of the
rest, and fields. A text is preceded by its length. `CG` begins a field of data, `CC` one of its
components, and `CS` holds the samples. Keys that begin with `N` may be skipped.

The library imctermite is not used: it reads a file whole, rounds every value to nine decimals, and
takes no account of channels that are interleaved or kept in a ring.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from axlegauge.formats.binary.reader import DamageError, stored
from axlegauge.formats.binary.waveforms import Waveform, WaveformReader
from axlegauge.formats.io.encoding import byte_encoding_of
from axlegauge.formats.model.findings import NEVER_FINISHED
from axlegauge.signals.errors import InputError
from axlegauge.signals.units import find_unit

_KEY = re.compile(rb"\s*\|([CN][A-Za-z]), *(\d{1,9}), *(\d{1,20}) *,")
_KEY_BYTES, _LONGEST_DESCRIPTION = 1024, 1 << 20
_NUMBER = re.compile(rb" *[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})? *")
_SKIPPED = ("CF", "CT", "CI", "CV")  # the format, texts, single values, and lists of events
# By the number in `CP`. 11 is a word of digital channels, and 13 an integer of six bytes.
_KINDS = dict(enumerate(["<u1", "<i1", "<u2", "<i2", "<u4", "<i4", "<f4", "<f8"], 1))
_KINDS |= {11: "<u2", 12: "<u8", 13: "V6", 14: "<i8"}
_EVEN, _OVER_TIME, _OVER_X = 1, 2, 3
_BYTES_AT_ONCE = 1 << 24


class _Fields:
    """Reads a key's fields in turn."""

    def __init__(self, key: str, raw: bytes) -> None:
        self._key, self._raw, self._at = key, raw, 0

    def number(self) -> float:
        found = _NUMBER.match(self._raw, self._at)
        if not found or self._raw[found.end() : found.end() + 1] not in (b"", b","):
            raise DamageError(f"its key {self._key} lacks a number")
        self._at = found.end() + 1
        return float(found[0])

    def counts(self, count: int) -> list[int]:
        numbers = [self.number() for _ in range(count)]
        if not all(0 <= number < 2**53 and not number % 1 for number in numbers):
            raise DamageError(f"its key {self._key} lacks a whole number")
        return list(map(int, numbers))

    def take(self, length: int) -> bytes:
        """Return that many bytes. They may stand in quotes, which do not count."""
        raw, at = self._raw, self._at
        quoted = raw[at : at + 1] == raw[at + length + 1 : at + length + 2] == b'"'
        self._at += length + 2 * quoted + 1
        return raw[at + quoted : at + quoted + length]

    def text(self) -> str:
        raw = self.take(*self.counts(1))
        return raw.decode(byte_encoding_of(raw), "replace")


@dataclass(frozen=True)
class _Buffer:
    """A ring of `length` bytes in the key `CS` of that index, with `filled` bytes from `first`."""

    key: int
    offset: int
    length: int
    first: int
    filled: int
    start_s: float


@dataclass
class _Component:
    """The values of a field, or its x values. Of `packing`, see `FamosReader._waveform_of`."""

    step: float = 0
    step_unit: str = ""
    trigger_s: float | None = None
    is_plain: bool = True
    is_x: bool = False
    is_digital: bool = False
    packing: list[int] = field(default_factory=list)
    factor: float = 1
    offset: float = 0
    unit: str = ""
    names: list[tuple[int, int, str]] = field(default_factory=list)  # group, bit, name


class FamosReader(WaveformReader):
    """A channel goes by its even step, or by the x values of its field if they are times."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._fields: list[tuple[int, list[_Component]]] = []
        self._buffers: dict[int, list[_Buffer]] = {}
        self._samples: dict[int, tuple[int, int]] = {}
        self._group_names: dict[int, str] = {}
        # What is said before a field's first component holds for all that follow.
        self._defaults = self._current = _Component()
        for key, version, place, length, raw in _keys(path):
            if key != "CS":
                self._take_key(key, _Fields(key, raw))
            elif version != 1:
                raise InputError("Its samples are compressed. Save it without compression.")
            else:
                (index,), skipped = _Fields(key, raw).counts(1), raw.find(b",") + 1
                self._samples[index] = place + skipped, length - skipped
        self.add_waveforms([one for each in self._fields for one in self._waveforms_of(*each)])

    def _take_key(self, key: str, fields: _Fields) -> None:
        current = self._current
        if key == "CK":
            self.contents.findings += [] if fields.counts(2)[1] else [NEVER_FINISHED]
        elif key == "CB":
            (index,) = fields.counts(1)
            self._group_names[index] = fields.text()
        elif key == "CG":
            self._fields.append((fields.counts(2)[1], []))
            self._current = self._defaults
        elif key == "CC" and self._fields:
            index, kind = fields.counts(2)
            self._current = replace(self._defaults, is_x=index == 2, is_digital=kind == 2, names=[])
            self._fields[-1][1].append(self._current)
        elif key == "CD":
            current.step, _, current.step_unit = fields.number(), fields.number(), fields.text()
            reduced, in_events = fields.counts(2)
            # Reduced samples that have their x values with them are still in their places.
            has_x = bool(self._fields) and self._fields[-1][0] in (_OVER_TIME, _OVER_X)
            current.is_plain = not in_events and (has_x or not reduced)
        elif key in ("CZ", "Cv"):  # in segments, or in events
            current.is_plain = False
        elif key == "NT":
            with suppress(DamageError, ValueError, OverflowError):
                day, month, year, hour, minute = fields.counts(5)
                date = datetime(year, month, day, hour, minute, tzinfo=UTC)
                current.trigger_s = date.timestamp() + fields.number()
        elif key == "CP":
            current.packing = fields.counts(8)
        elif key == "CR":
            applies, factor, offset, _ = (fields.number() for _ in range(4))
            current.factor, current.offset = (factor, offset) if applies else (1, 0)
            current.unit = fields.text()
        elif key == "CN":
            group, _, bit = fields.counts(3)
            current.names.append((group, bit, fields.text()))
        elif key == "Cb":
            count, user_bytes = fields.counts(2)
            for _ in range(count):
                reference, index, offset, length, first, filled, _ = fields.counts(7)
                start_s, _ = fields.number() + fields.number(), fields.take(user_bytes)
                buffer = _Buffer(index, offset, length, first, filled, start_s)
                self._buffers.setdefault(reference, []).append(buffer)
        elif key[0] == "C" and key not in _SKIPPED:
            raise InputError(f"It has the key {key}, which is not read. Save it again in FAMOS.")

    def _waveforms_of(self, kind: int, components: list[_Component]) -> Iterator[Waveform]:
        xs = [self._waveform_of(one, "time", 0) for one in components if one.is_x]
        for one in (one for one in components if not one.is_x):
            names = one.names or [name for other in components for name in other.names][:1]
            for group, bit, name in names or [(0, 0, "")]:
                unit, waveform = find_unit(one.step_unit), self._waveform_of(one, name, bit)
                if kind not in (_EVEN, _OVER_TIME, _OVER_X) or (unit and unit.symbol == "Hz"):
                    self.leave_out([name], "as its axis is not time")
                    continue
                if not waveform or None in xs:
                    why = "as it is stored in events, in segments, masked or reduced"
                    yield from self.unreadable(Waveform(name, unit=one.unit), why)
                    continue
                waveform = replace(waveform, group=self._group_names.get(group, ""))
                if kind == _EVEN and unit and unit.quantity == "time":
                    waveform = replace(waveform, period_s=one.step * unit.scale)
                elif kind != _EVEN and (x := xs[0] if xs else None) and x.unit_s:
                    if x.rows != waveform.rows:
                        raise DamageError(
                            f"{name!r} has {waveform.rows} samples, and {x.rows} times"
                        )
                    waveform = replace(waveform, time=x)
                yield waveform

    def _waveform_of(self, component: _Component, name: str, bit: int) -> Waveform | None:
        """Return the component's samples, or None if they are stored in a way that is not read.

        After `skipped` bytes of its buffer stand `run` samples, then `gap` bytes that belong to
        other channels, then `run` samples again.
        """
        if not component.packing or component.packing[0] not in self._buffers:
            raise DamageError(f"it does not say where the samples of {name!r} are")
        reference, width, number, _, mask, skipped, run, gap = component.packing
        buffer, *more = self._buffers[reference]
        if more or mask or number not in _KINDS or not component.is_plain:
            return None
        place, room = self._samples.get(buffer.key, (0, 0))
        if buffer.offset + buffer.length > room or max(buffer.first, buffer.filled) > buffer.length:
            raise DamageError(f"samples of {name!r} are missing")
        if width != np.dtype(_KINDS[number]).itemsize or (gap and not run):
            raise DamageError(f"the packing of {name!r} contradicts itself")
        if component.is_digital and not (_KINDS[number][1] in "ui" and 1 <= bit <= 8 * width):
            raise DamageError(f"{name!r} is a bit that its samples do not have")
        run = min(run, buffer.length + 1) if gap else 1
        runs, rest = divmod(max(buffer.filled - skipped, 0), run * width + gap)
        read = partial(self._read, component, buffer, place + buffer.offset, run, bit)
        start_s = None if component.trigger_s is None else component.trigger_s + buffer.start_s
        rows = runs * run + min(rest // width, run)
        return Waveform(name, rows, read, component.unit, start_s=start_s)

    def _read(
        self, one: _Component, ring: _Buffer, place: int, run: int, bit: int, start: int, count: int
    ) -> Any:
        _, width, number, _, _, skipped, _, gap = one.packing
        parts = [np.empty(0, np.uint8)]
        at_once = max(_BYTES_AT_ONCE * run // (run * width + gap), 1)
        for first in range(start, start + count, at_once):
            rows = np.arange(first, min(first + at_once, start + count))
            places = rows * width + rows // run * gap
            begin = (ring.first + skipped + int(places[0])) % ring.length
            span = int(places[-1] - places[0]) + width
            raw = stored(self.path, "u1", place, begin, min(span, ring.length - begin))
            raw = np.append(raw, stored(self.path, "u1", place, 0, span - len(raw)))
            parts.append(
                raw[np.add.outer(places - places[0], range(width))].ravel() if gap else raw
            )
        raw = np.concatenate(parts)
        is_six = _KINDS[number] == "V6"
        values = raw.reshape(-1, 6) @ 256 ** np.arange(6) if is_six else raw.view(_KINDS[number])
        if one.is_digital:
            return values >> (bit - 1) & 1
        return values.astype(float) * one.factor + one.offset


def _keys(path: Path) -> Iterator[tuple[str, int, int, int, bytes]]:
    """Yield each key's letters and version, the place and length of its fields, and their start."""
    size, place = path.stat().st_size, 0
    with path.open("rb") as file:
        while (head := file.read(_KEY_BYTES)).strip(b"\0\x1a\t\r\n "):
            if not (found := _KEY.match(head)):
                raise DamageError(f"no key begins at byte {place}")
            key, start, length = found[1].decode(), place + found.end(), int(found[3])
            file.seek(min(start + length, size))
            if file.read(1) != b";":
                raise DamageError(f"its key {key} at byte {place} is not whole")
            file.seek(start)
            raw = file.read(min(length, _KEY_BYTES if key == "CS" else _LONGEST_DESCRIPTION))
            yield key, int(found[2]), start, length, raw
            file.seek(place := start + length + 1)
