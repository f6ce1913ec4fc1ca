"""ASAM MDF, through asammdf."""

import math
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np

from axlegauge.formats.binary.reader import DamageError, LibraryLog, Reader
from axlegauge.formats.model.export import Export
from axlegauge.formats.model.findings import (
    NEVER_FINISHED,
)
from axlegauge.formats.model.source import ColumnGroup
from axlegauge.formats.model.timeline import Timeline
from axlegauge.signals.block import Samples

_SYNC_TIME = 1
_LINK_BYTES = 8


class MdfReader(Reader):
    def __init__(self, path: Path) -> None:
        from asammdf import MDF

        super().__init__(path)
        self._log = LibraryLog("asammdf")
        with path.open("rb") as file:
            start = file.read(12)
        if start.startswith(b"UnFinMF"):
            self.contents.findings.append(NEVER_FINISHED)
        elif start[8:9] == b"4":
            _require_whole(path)
        options: dict[str, Any] = {"process_bus_logging": False}
        self._file: Any = MDF(path, **options)
        self._places: list[tuple[int, int]] = []
        others: list[str] = []
        groups: list[Any] = self._file.groups
        for number, group in enumerate(groups):
            if group.channel_group.cycles_nr:
                others += self._add_group(number, group)
        self.leave_out(others, "as they are not numbers over time")
        self._check()

    def _add_group(self, number: int, group: Any) -> list[str]:
        """Add a channel group's columns, and return the names of the channels left out."""
        master = self._file.masters_db.get(number)
        wanted = [at for at in range(len(group.channels)) if at != master]
        if master is not None and getattr(group.channels[master], "sync_type", 1) != _SYNC_TIME:
            return [group.channels[at].name for at in wanted]
        time = None if master is None else len(self._places)
        template, others = ColumnGroup([], group.channel_group.cycles_nr, time=time), []
        if master is not None:
            self.add(number, template, group.channels[master].name, "s")
            self._places.append((number, master))
        for at, signal in zip(wanted, self._select(number, wanted, 0, 64), strict=True):
            samples = signal.samples
            if samples.ndim > 1 or samples.dtype.names or not _has_numbers(samples):
                others.append(signal.name)
                continue
            self.add(number, template, signal.name, signal.unit)
            self._places.append((number, at))
        return others

    def values(self, columns: Sequence[int], start: int, count: int) -> Sequence[Any]:
        group, indices = self._places[columns[0]][0], [self._places[at][1] for at in columns]
        found = []
        for signal in self._select(group, indices, start, count):
            values = _numbers(signal.samples)
            if signal.invalidation_bits is not None:
                values = np.where(signal.invalidation_bits, np.nan, values)
            found.append(values)
        self._check()
        return found

    def _select(self, group: int, indices: list[int], start: int, count: int) -> Any:
        wanted = [(None, group, at) for at in indices]
        return wanted and self._file.select(wanted, record_offset=start, record_count=count)

    def _check(self) -> None:
        self._log.refuse(harmless="inaliz")

    def close(self) -> None:
        self._file.close()


def _numbers(samples: Any) -> Any:
    """Return the samples as numbers. Words that a conversion gives, such as `error`, become NaN."""
    if samples.dtype.kind in "fiub":
        return samples
    return np.array([one if isinstance(one, float | int) else math.nan for one in samples.tolist()])


def _has_numbers(samples: Any) -> bool:
    return samples.dtype.kind in "fiub" or not np.isnan(_numbers(samples)).all()


def _require_whole(path: Path) -> None:
    """Refuse a file with a link to a block that is not whole. The library would read the rest."""
    size, waiting, seen = path.stat().st_size, [64], {0, 64}
    with path.open("rb") as file:
        while waiting:
            file.seek(min(place := waiting.pop(), size))
            start = file.read(24)
            length, links = (int.from_bytes(start[at : at + 8], "little") for at in (8, 16))
            if start[:2] != b"##" or not 24 + _LINK_BYTES * links <= length <= size - place:
                raise DamageError(f"the block at byte {place} is not whole")
            found = set(np.frombuffer(file.read(_LINK_BYTES * links), "<u8").tolist()) - seen
            seen |= found
            waiting += found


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
