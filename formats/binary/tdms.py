"""National Instruments' TDMS, read by npTDMS."""

import struct
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from axlegauge.formats.binary.joining import join_stretches
from axlegauge.formats.binary.reader import (
    CUT_SHORT,
    DamageError,
    LibraryLog,
    content_of,
    seconds_or_values,
)
from axlegauge.formats.binary.traces import Trace, TraceReader, with_times
from axlegauge.formats.model.findings import NEVER_FINISHED, file_guess
from axlegauge.signals.findings import Finding
from axlegauge.signals.units import find_unit

_LEAD_IN = 28
_BIG_ENDIAN = 1 << 6
_NEVER_FINISHED = 2**64 - 1
_TIMING = ("wf_increment", "wf_start_time", "wf_start_offset")
_UNKNOWN_RATE = file_guess(
    "doubtful",
    "wf_increment is 1, which LabVIEW also writes when it does not know the rate.",
    "Check the rate before you trust a life in hours.",
)


class TdmsReader(TraceReader):
    """Each channel is timed by its waveform's properties, or else by a channel of times."""

    def __init__(self, path: Path) -> None:
        from nptdms import TdmsFile
        from nptdms.log import log_manager

        super().__init__(path)
        self._log = LibraryLog(*log_manager.loggers)
        end, self._unfinished = end_of_segments(path)
        # Given a path, the library would trust an index file beside it, which may be stale.
        self._file = path.open("rb")
        with _following_properties(end) as self._properties:
            groups = TdmsFile.open(self._file).groups()
        if self._unfinished:
            self._log.messages.clear()
            self.contents.findings.append(self._unfinished)
        self._log.refuse(harmless="decoding string")
        self._clocks: dict[Hashable, Trace] = {}
        self.add_traces(with_times([one for group in groups for one in self._traces_of(group)]))

    def _traces_of(self, group: Any) -> list[Trace]:
        traces = [one for channel in group.channels() for one in self._trace_of(channel)]
        if self._unfinished:
            traces = _cut_to_the_times(traces)
        timed = {one.rows for one in traces if one.is_time}
        for at, one in enumerate(traces):
            # LabVIEW writes an increment of 1 when it does not know the rate.
            if one.period_s == 1 and one.rows in timed:
                traces[at] = replace(one, period_s=None)
            elif one.period_s == 1:
                self.contents.findings.append(_UNKNOWN_RATE)
        return traces

    def _trace_of(self, channel: Any) -> list[Trace]:
        unit = str(channel.properties.get("unit_string", ""))
        trace = Trace(channel.name, unit=unit, group=channel.group_name)
        if not len(channel):
            return [trace]
        if _timed(trace, channel.properties).period_s == 0:
            self.leave_out([channel.name], "as its axis is not time")
            return []
        try:
            first = channel.read_data(0, 1)
        except Exception as error:  # the library has no error of its own
            self._log.messages.append(str(error))
        if self._log.messages:
            scaling = any("scal" in message.lower() for message in self._log.messages)
            why = "it has a kind of scaling that is not read" if scaling else "it cannot be read"
            self._log.messages.clear()
            return self.unreadable(trace, f"as {why}")
        if first.dtype.kind == "c":
            return self.unreadable(trace, "as it holds complex numbers")
        read = partial(self._read, channel, first[0])
        trace = replace(trace, rows=len(channel), read=read, content=content_of(first.dtype))
        if trace.content == "stamps":
            return [replace(trace, start_s=_date_s(first[0]))]
        if channel.path in self._properties.rescaled:
            self.contents.findings.append(_rescaled(channel.name))
        return [self._with_its_timing(trace, channel)]

    def _with_its_timing(self, trace: Trace, channel: Any) -> Trace:
        """Return the trace with the time of each stretch for which a segment states one."""
        timings = self._properties.timings.get(channel.path, {})
        starts = [at for at in timings if at < trace.rows]
        parts = [
            _timed(replace(trace, rows=end - start), {**channel.properties, **timings[stated]})
            for stated, start, end in zip(
                starts, [0, *starts[1:]], [*starts[1:], trace.rows], strict=False
            )
        ]
        if len(parts) < 2 or not all(one.period_s for one in parts):
            return _timed(trace, channel.properties)
        return replace(join_stretches(parts, self._clocks), read=trace.read)

    def _read(self, channel: Any, first: Any, start: int, count: int) -> Any:
        values = channel.read_data(start, count)
        self._log.refuse(harmless="Will attempt to read last" if self._unfinished else "decoding")
        return seconds_or_values(values, first)

    def close(self) -> None:
        self._file.close()


class _Properties:
    """How the channels' properties change from segment to segment. The library keeps the last.

    Attributes:
        timings: For each channel's path, the waveform's timing from each sample at which it
            changed.
        rescaled: The paths of the channels whose unit or scaling changed between samples.
    """

    def __init__(self) -> None:
        self.timings: dict[str, dict[int, dict[str, Any]]] = {}
        self.rescaled: set[str] = set()

    def note(self, path: str, at: int, old: dict[str, Any], new: dict[str, Any]) -> None:
        """Take in the `new` properties of a segment that has the channel's samples from `at`."""
        changed = {key for key, value in new.items() if key not in old or old[key] != value}
        if changed.intersection(_TIMING):
            timing = {key: value for key, value in (old | new).items() if key in _TIMING}
            self.timings.setdefault(path, {})[at] = timing
        if at and any(key in old and key.startswith(("NI_Scale[", "unit_s")) for key in changed):
            self.rescaled.add(path)


@contextmanager
def _following_properties(end: int) -> Iterator[_Properties]:
    """Follow the properties of a file that is opened in the block, and stop it at byte `end`.

    The library has no hook for either, so its reader is replaced by a subclass for that time.
    """
    from nptdms import tdms

    followed, plain = _Properties(), tdms.TdmsReader

    class Following(plain):  # type: ignore[misc, valid-type]
        def _read_lead_in(self, file: Any, place: int, *more: Any, **options: Any) -> Any:
            if place >= end:
                raise EOFError
            return super()._read_lead_in(file, place, *more, **options)

        def _update_object_metadata(self, segment: Any, *more: Any) -> None:
            self.before = {
                one.path: self._get_or_create_object(one.path).num_values
                for one in segment.ordered_objects
            }
            super()._update_object_metadata(segment, *more)

        def _update_object_properties(self, stated: Any, *more: Any) -> None:
            for path, pairs in (stated or {}).items():
                known = self._get_or_create_object(path)
                followed.note(path, self.before.get(path, 0), known.properties, dict(pairs))
            super()._update_object_properties(stated, *more)

    tdms.TdmsReader = Following
    try:
        yield followed
    finally:
        tdms.TdmsReader = plain


def _timed(trace: Trace, about: dict[str, Any]) -> Trace:
    """Return the trace with its waveform's start and period. That is 0 if the axis is no time."""
    if not (step := about.get("wf_increment")):
        return trace
    if spelling := str(about.get("wf_xunit_string") or ""):
        unit = find_unit(spelling)
        scale = unit.scale if unit and unit.quantity == "time" else 0
    else:
        scale = int("freq" not in str(about.get("wf_xname", "")).lower())
    offset_s = float(about.get("wf_start_offset") or 0) * scale
    date_s = _date_s(about.get("wf_start_time"))
    start_s = None if date_s is None and not offset_s else (date_s or 0) + offset_s
    return replace(trace, period_s=float(step) * scale, start_s=start_s)


def _date_s(stamp: Any) -> float | None:
    """Return a timestamp in s on LabVIEW's clock, or None if it was never set."""
    if hasattr(stamp, "as_datetime64"):
        stamp = stamp.as_datetime64()
    if not isinstance(stamp, np.datetime64) or np.isnat(stamp):
        return None
    return float((stamp - np.datetime64("1904-01-01")) / np.timedelta64(1, "s")) or None


def _cut_to_the_times(traces: list[Trace]) -> list[Trace]:
    """Shorten a group that has one channel of times to the rows that every channel got.

    A file that ends within a segment has more samples of its first channels than of its last.
    """
    rows = [one.rows for one in traces if one.rows and one.period_s in (None, 1)]
    if sum(one.is_time for one in traces) != 1 or not rows or 2 * min(rows) < max(rows):
        return traces
    return [
        replace(one, rows=min(one.rows, *rows)) if one.period_s in (None, 1) else one
        for one in traces
    ]


def _rescaled(name: str) -> Finding:
    return file_guess(
        "doubtful",
        f"The unit or the scaling of {name!r} changes within the file. The last was used for all.",
        "Export each part with its own scaling applied.",
    )


def end_of_segments(path: Path) -> tuple[int, Finding | None]:
    """Return where the last segment ends, and a finding if the file is not whole.

    Each segment says how long it is. A power cut may leave zeros after the last one.
    """
    size, place = path.stat().st_size, 0
    with path.open("rb") as file:
        while place < size:
            file.seek(place)
            lead_in = file.read(_LEAD_IN)
            if len(lead_in) < _LEAD_IN:
                return place, CUT_SHORT
            if lead_in[:4] != b"TDSm":
                if any(lead_in) or any(map(_has_more_than_zeros, iter(file.read1, b""))):
                    raise DamageError(f"no segment begins at byte {place}")
                return place, NEVER_FINISHED
            order = ">" if lead_in[4] & _BIG_ENDIAN else "<"
            (length,) = struct.unpack_from(f"{order}Q", lead_in, 12)
            if length == _NEVER_FINISHED:
                return size, NEVER_FINISHED
            place += _LEAD_IN + length
    return size, CUT_SHORT if place > size else None


def _has_more_than_zeros(chunk: bytes) -> bool:
    return chunk.count(0) < len(chunk)
