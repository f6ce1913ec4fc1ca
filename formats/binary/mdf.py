"""ASAM MDF, through asammdf."""

import math
import shutil
import tempfile
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from copy import deepcopy
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from axlegauge.formats.binary.mdf_blocks import repairs
from axlegauge.formats.binary.reader import CUT_SHORT, LibraryLog
from axlegauge.formats.binary.waveforms import Waveform, WaveformReader, with_times
from axlegauge.formats.model.export import Export
from axlegauge.formats.model.findings import NEVER_FINISHED
from axlegauge.formats.model.timeline import Timeline
from axlegauge.signals.block import Samples
from axlegauge.signals.units import find_unit

# What a group's master channel measures: nothing stated, time, angle, distance, or the row.
_SYNC_NONE, _SYNC_TIME, _SYNC_ANGLE, _SYNC_DISTANCE, _SYNC_INDEX = range(5)
# Channels that are not stored: their raw value is the number of the row.
_VIRTUAL = (3, 6)
_REMOTE_MASTER = 1 << 3
_IN_THE_FILE = 0
_ROWS_LOOKED_AT = 64


class MdfReader(WaveformReader):
    """Each channel group is timed by its master channel, if that is a time."""

    def __init__(self, path: Path) -> None:
        from asammdf import MDF

        super().__init__(path)
        self._log, self._open = LibraryLog("asammdf"), ExitStack()
        with path.open("rb") as file:
            start = file.read(12)
        if start.startswith(b"UnFinMF"):
            self.contents.findings.append(NEVER_FINISHED)
        elif start[8:9] == b"4" and (mends := repairs(path)):
            self.contents.findings.append(CUT_SHORT)
            path = self._mended_copy(mends)
        options: dict[str, Any] = {"process_bus_logging": False}
        self._file: Any = self._open.enter_context(closing(MDF(path, **options)))
        self._check()
        self._held: tuple[tuple[int, int, int], list[Any]] | None = None
        self._masters: dict[int, Waveform] = {}
        numbers = range(len(self._file.groups))
        self.add_waveforms(with_times([one for at in numbers for one in self._waveforms_of(at)]))

    def _mended_copy(self, mends: dict[int, bytes]) -> Path:
        copy = Path(self._open.enter_context(tempfile.TemporaryDirectory()), "mended.mf4")
        with shutil.copyfile(self.path, copy).open("r+b") as file:
            for place, mend in mends.items():
                file.seek(place)
                file.write(mend)
        return copy

    def _waveforms_of(self, number: int) -> list[Waveform]:
        group, rows = self._file.groups[number], self._rows(number)
        master_at, waveforms = self._file.masters_db.get(number), list[Waveform]()
        timing = self._timing(number)
        for at, channel in enumerate(group.channels):
            waveform = self._waveform_of(number, at, rows)
            if timing is None:
                self.leave_out([waveform.name] * (at != master_at), "as its axis is not time")
            elif at != master_at:
                waveforms += self._if_numbers(replace(waveform, **timing), number, at)
            elif getattr(channel, "sync_type", None) == _SYNC_DISTANCE:
                waveforms.append(waveform)
        return waveforms

    def _waveform_of(self, number: int, at: int, rows: int) -> Waveform:
        group = self._file.groups[number]
        channel, label = group.channels[at], getattr(group.channel_group, "acq_name", "")
        own, converted = channel.unit, getattr(channel.conversion, "unit", "")
        read = partial(self._read, number, at)
        return Waveform(
            channel.name, rows, read, own or converted, group=label or f"group {number + 1}"
        )

    def _rows(self, number: int) -> int:
        """Return how many of the group's rows the file holds."""
        group = self._file.groups[number]
        about, size, stored = group.channel_group, self.path.stat().st_size, 0
        row_bytes = about.samples_byte_nr
        if not getattr(group, "uses_ld", False):
            row_bytes += getattr(about, "invalidation_bytes_nr", 0)
        for block in group.get_data_blocks():
            plain = group.data_location == _IN_THE_FILE and not block.block_type
            whole = block.original_size
            stored += min(whole, max(size - block.address, 0)) if plain else whole
        rows = min(about.cycles_nr, stored // row_bytes if row_bytes else math.inf)
        if rows < about.cycles_nr and NEVER_FINISHED not in self.contents.findings:
            self.contents.findings.append(CUT_SHORT)
        return self._without_zeros_at_the_end(number, int(rows))

    def _without_zeros_at_the_end(self, number: int, rows: int) -> int:
        """Leave out the room that a logger had set aside when it stopped. Its times are all 0."""
        master = self._file.masters_db.get(number)
        if master is None or rows < 2 or NEVER_FINISHED not in self.contents.findings:
            return rows
        return bisect_left(
            range(rows), True, 1, key=lambda row: not self._raw(number, master, row, 1)[0].any()
        )

    def _timing(self, number: int) -> dict[str, Any] | None:
        """Return the fields that give the group's waveforms their time, or None for a spectrum."""
        about = self._file.groups[number].channel_group
        if getattr(about, "flags", 0) & _REMOTE_MASTER:
            number = about.cg_master_index
        if (at := self._file.masters_db.get(number)) is None:
            return {}
        channel = self._file.groups[number].channels[at]
        master = self._waveform_of(number, at, self._rows(number))
        sync, unit = getattr(channel, "sync_type", _SYNC_TIME), find_unit(master.unit)
        if sync > _SYNC_INDEX or (unit and unit.symbol == "Hz"):
            return None
        if sync not in (_SYNC_NONE, _SYNC_TIME) or (unit and unit.quantity != "time"):
            return {}
        if self._file.version < "4" and not channel.bit_count:
            return {"period_s": channel.sampling_rate or None, "start_s": 0.0}
        # The format's own unit of time is the second.
        master = replace(master, unit=master.unit or "s", start_s=0.0)
        return {"time": self._masters.setdefault(number, master)}

    def _if_numbers(self, waveform: Waveform, number: int, at: int) -> list[Waveform]:
        """Return the waveform, unless it is text, an array or unreadable."""
        if not waveform.rows:
            return [waveform]
        conversion = self._file.groups[number].channels[at].conversion
        try:
            raw, _ = self._raw(number, at, 0, min(waveform.rows, _ROWS_LOOKED_AT))
            plain = raw.ndim == 1 and raw.dtype.kind in "fiub"
            if plain and _gives_numbers(conversion, raw):
                _require_formula(conversion, raw)
                self._check()
                return [waveform]
        except Exception:  # the library fails in many ways on a kind that it does not know
            self._log.messages.clear()
            return self.unreadable(waveform, "as it cannot be read")
        if plain and waveform.unit:  # a reading whose conversion has no rule for numbers
            return self.unreadable(waveform, "as it is not numbers over time")
        self.leave_out([waveform.name], "as it is not numbers over time")
        return []

    def _read(self, number: int, at: int, start: int, count: int) -> Any:
        raw, invalid = self._raw(number, at, start, count)
        conversion = self._file.groups[number].channels[at].conversion
        _require_formula(conversion, raw[:1])  # a master's has not been tried yet
        values = _numbers(conversion.convert(raw) if conversion else raw)
        self._check()
        return np.where(invalid, np.nan, values) if invalid.any() else values

    def _raw(self, number: int, at: int, start: int, count: int) -> tuple[Any, Any]:
        """Return a channel's stored values, and which of them are marked as invalid."""
        group = self._file.groups[number]
        if self._file.version >= "4" and group.channels[at].channel_type in _VIRTUAL:
            return np.arange(start, start + count, dtype=float), np.zeros(count, bool)
        if not self._held or self._held[0] != (number, start, count):
            # The public `select` reads the whole group, whichever rows it is asked for.
            fragments = self._file._mdf._load_data(group, record_offset=start, record_count=count)
            self._held = (number, start, count), list(map(deepcopy, fragments))
        get = partial(self._file.get, None, number, at, samples_only=True, raw=True)
        parts = [get(data=one, ignore_invalidation_bits=True) for one in self._held[1]]
        invalid = [np.zeros(len(raw), bool) if bad is None else bad for raw, bad in parts]
        return np.concatenate([raw for raw, _ in parts])[:count], np.concatenate(invalid)[:count]

    def _check(self) -> None:
        self._log.refuse(harmless="inaliz")

    def close(self) -> None:
        self._open.close()


def _numbers(samples: Any) -> Any:
    """Return the samples as numbers. Words that a conversion gives, such as `error`, become NaN."""
    if samples.dtype.kind in "fiub":
        return samples
    return np.array([one if isinstance(one, float | int) else math.nan for one in samples.tolist()])


def _gives_numbers(conversion: Any, raw: Any) -> bool:
    """Return whether a conversion gives numbers for those raw values, or has a rule for others."""
    if not conversion:
        return True
    values, rules = conversion.convert(raw), getattr(conversion, "referenced_blocks", None) or {}
    if values.dtype.kind in "fiub" or any(hasattr(one, "convert") for one in rules.values()):
        return True
    return not np.isnan(_numbers(values)).all()


def _require_formula(conversion: Any, raw: Any) -> None:
    """Raise if the conversion is a formula that fails. The library would give the raw values."""
    if formula := getattr(conversion, "formula", ""):
        from numexpr import evaluate

        if "^" in formula:  # a power to some writers, and an exclusive or to the library
            raise ValueError(formula)
        evaluate(formula, {"X": raw, "X1": raw, "INF": np.inf, "NaN": np.nan}, {})


def write(exports: Sequence[Export], path: Path) -> None:
    """Write MDF 4.10, with each export as a channel group that has a time of its own."""
    from asammdf import MDF, Signal

    # The library names its file as it likes, and spools the samples beside it.
    with (
        tempfile.TemporaryDirectory(dir=path.parent, prefix=".") as folder,
        closing(MDF(version="4.10", temporary_folder=folder)) as file,
    ):
        for export in exports:
            group, comment = None, "\n".join(f"{key}: {text}" for key, text in export.notes)
            for times_s, *columns in _with_rising_time(export):
                parts: list[Any] = [(row, np.isnan(row)) for row in columns]
                if group is not None:
                    file.extend(group, [(times_s, None), *parts])
                    continue
                signals = [
                    Signal(
                        row, times_s, one.unit or "", one.name, None, comment, invalidation_bits=bad
                    )
                    for one, (row, bad) in zip(export.fields[1:], parts, strict=True)
                ]
                group = file.append(signals, comment=export.title, common_timebase=True)
        file.save(Path(folder) / "export.mf4", compression=2).replace(path)


def _with_rising_time(export: Export) -> Iterator[Samples]:
    """Yield the pieces with time that only rises, as MDF demands. Elsewhere it adds one step."""
    timeline, shift_s, last_s, mended = Timeline(), 0.0, -math.inf, 0
    for piece in export.pieces:
        timeline.feed(piece[0])
        piece = piece.copy()
        times_s = piece[0]
        if not (np.diff(times_s + shift_s, prepend=last_s) > 0).all():
            for at, time_s in enumerate(times_s.tolist()):
                if not time_s + shift_s > last_s:
                    due_s = last_s + (timeline.period_s or 1) if last_s > -math.inf else 0
                    shift_s, mended = shift_s if math.isnan(time_s) else due_s - time_s, mended + 1
                    times_s[at] = last_s = due_s
                else:
                    times_s[at] = last_s = time_s + shift_s
        else:
            times_s += shift_s
        last_s = float(times_s[-1])
        yield piece
    if mended:
        export.warnings.append(
            f"Time in MDF only rises, so it was moved on where it does not: {mended} places."
        )
