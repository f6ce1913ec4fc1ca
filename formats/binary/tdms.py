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
from axlegauge.formats.binary.waveforms import (
    HARMLESS_SHARE,
    Waveform,
    WaveformReader,
    ends_s,
    keeps_step,
    with_times,
)
from axlegauge.formats.model.findings import NEVER_FINISHED, file_guess
from axlegauge.signals.channel import TIME_NAME, parse_heading
from axlegauge.signals.findings import Finding
from axlegauge.signals.units import find_unit

_LEAD_IN = 28
_BIG_ENDIAN = 1 << 6
_NEVER_FINISHED = 2**64 - 1
_TIMING = ("wf_increment", "wf_start_time", "wf_start_offset")
_AXIS = (*_TIMING, "wf_xname", "wf_xunit_string")
_LABVIEW_ZERO = np.datetime64("1904-01-01")
_YEAR = np.timedelta64(365, "D")
_ROWS_LOOKED_AT = 1024
_UNKNOWN_RATE = file_guess(
    "doubtful",
    "wf_increment is 1, which LabVIEW also writes when it does not know the rate.",
    "Check the rate before you trust a life in hours.",
)


class TdmsReader(WaveformReader):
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
            root = TdmsFile.open(self._file)
        if self._unfinished:
            self._log.messages.clear()
            self.contents.findings.append(self._unfinished)
        self._check()
        self._clocks: dict[Hashable, Waveform] = {}
        waveforms = [one for group in root.groups() for one in self._waveforms_of(root, group)]
        self.add_waveforms(with_times(waveforms))

    def _waveforms_of(self, root: Any, group: Any) -> list[Waveform]:
        stated = {**root.properties, **group.properties}
        above = {key: stated[key] for key in _AXIS if key in stated}
        waveforms = [
            one
            for channel in group.channels()
            for one in self._waveform_of(channel, {**above, **channel.properties})
        ]
        waveforms = [replace(one, period_s=None) if one.is_time else one for one in waveforms]
        if self._unfinished:
            waveforms = _cut_to_the_times(waveforms)
        times = {one.rows: one for one in reversed(waveforms) if one.is_time}
        for at, one in enumerate(waveforms):
            time = times.get(one.rows)
            # LabVIEW writes an increment of 1 when it does not know the rate.
            if one.period_s == 1 and time:
                waveforms[at] = replace(one, period_s=None)
            elif one.period_s == 1:
                self.contents.findings.append(_UNKNOWN_RATE)
            elif one.period_s and time and _disputes(time, one.period_s):
                waveforms[at] = replace(one, period_s=None)
                self.contents.findings.append(_two_clocks(time.name))
        return waveforms

    def _waveform_of(self, channel: Any, about: dict[str, Any]) -> list[Waveform]:
        unit = str(about.get("unit_string") or about.get("NI_UnitDescription") or "")
        waveform = Waveform(channel.name, unit=unit, group=channel.group_name)
        if not len(channel):
            return [waveform]
        if about.get("wf_increment") and _axis_unit(about) == "Hz":
            self.leave_out([channel.name], "as its axis is not time")
            return []
        try:
            first = channel.read_data(0, 1)
            self._check()
        except Exception as error:  # the library has no error of its own
            scaling = "scal" in str(error).lower()
            why = "it has a kind of scaling that is not read" if scaling else "it cannot be read"
            self._log.messages.clear()
            return self.unreadable(waveform, f"as {why}")
        if first.dtype.kind == "c":
            return self.unreadable(waveform, "as it holds complex numbers")
        waveform = replace(waveform, rows=len(channel), content=content_of(first.dtype))
        if waveform.content == "stamps":
            stamps = channel.read_data(0, _ROWS_LOOKED_AT)
            zero = next(iter(stamps[stamps > _LABVIEW_ZERO + _YEAR]), first[0])
            return [
                replace(waveform, read=partial(self._read, channel, zero), start_s=_date_s(zero))
            ]
        waveform = replace(waveform, read=partial(self._read, channel, None))
        if channel.path in self._properties.rescaled:
            self.contents.findings.append(_rescaled(channel.name))
        return [self._with_its_timing(waveform, channel.path, about)]

    def _with_its_timing(self, waveform: Waveform, path: str, about: dict[str, Any]) -> Waveform:
        """Return the waveform with the time of each stretch for which a segment states one."""
        timings = self._properties.timings.get(path, {})
        starts = [at for at in timings if at < waveform.rows]
        parts = [
            _timed(replace(waveform, rows=end - start), about | timings[stated])
            for stated, start, end in zip(
                starts, [0, *starts[1:]], [*starts[1:], waveform.rows], strict=False
            )
        ]
        if len(parts) < 2 or not all(one.period_s for one in parts):
            return _timed(waveform, about)
        return replace(join_stretches(parts, self._clocks), read=waveform.read)

    def _read(self, channel: Any, zero: Any, start: int, count: int) -> Any:
        values = channel.read_data(start, count)
        self._check()
        if zero is not None and zero > _LABVIEW_ZERO + _YEAR:  # among dates, 0 is "not set"
            values = np.where(values == _LABVIEW_ZERO, np.datetime64("NaT", "us"), values)
        return seconds_or_values(values, zero)

    def _check(self) -> None:
        of_the_end = "Will attempt to read last|Cropping data|" * bool(self._unfinished)
        self._log.refuse(harmless=f"{of_the_end}decoding string")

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


def _axis_unit(about: dict[str, Any]) -> str:
    """Return the unit of a waveform's axis. LabVIEW's own unit is the second."""
    axis = parse_heading(str(about.get("wf_xname") or "time"))
    spelling = str(about.get("wf_xunit_string") or axis.unit or "").strip()
    if not spelling or (not find_unit(spelling) and TIME_NAME.fullmatch(spelling)):
        return "Hz" if "freq" in axis.name.lower() else "s"
    return unit.symbol if (unit := find_unit(spelling)) else spelling


def _disputes(time: Waveform, step_s: float) -> bool:
    """Return whether it is plainly a clock, and does not go by that step."""
    is_clock = time.content == "stamps" or TIME_NAME.fullmatch(parse_heading(time.name).name)
    if not is_clock or not time.unit_s or not ends_s(time)[0] < ends_s(time)[1]:
        return False
    return not keeps_step(time, step_s, HARMLESS_SHARE)


def _timed(waveform: Waveform, about: dict[str, Any]) -> Waveform:
    """Return the waveform with its waveform's start and period, if its axis is a time."""
    step, scale = about.get("wf_increment"), Waveform("", unit=_axis_unit(about)).unit_s
    if not step or not scale:
        return waveform
    offset_s = float(about.get("wf_start_offset") or 0) * scale
    date_s = _date_s(about.get("wf_start_time"))
    start_s = None if date_s is None and not offset_s else (date_s or 0) + offset_s
    return replace(waveform, period_s=float(step) * scale, start_s=start_s)


def _date_s(stamp: Any) -> float | None:
    """Return a timestamp in s on LabVIEW's clock, or None if it was never set."""
    if hasattr(stamp, "as_datetime64"):
        stamp = stamp.as_datetime64()
    if not isinstance(stamp, np.datetime64) or np.isnat(stamp):
        return None
    return float((stamp - _LABVIEW_ZERO) / np.timedelta64(1, "s")) or None


def _cut_to_the_times(waveforms: list[Waveform]) -> list[Waveform]:
    """Give the channels of a group that has one channel of times as many of those as they need.

    A file that ends within a segment has more samples of its first channels than of its last.
    """
    times = [one for one in waveforms if one.is_time and one.rows]
    if len(times) != 1:
        return waveforms
    (time,), found = times, []
    clocks = {time.rows: time}
    for one in waveforms:
        if one is not time and 0 < one.rows <= 2 * time.rows and one.period_s in (None, 1):
            rows = min(one.rows, time.rows)
            clock = clocks.setdefault(rows, replace(time, rows=rows))
            one = replace(one, rows=rows, period_s=None, time=clock)
        found.append(one)
    return found


def _two_clocks(name: str) -> Finding:
    return file_guess(
        "doubtful",
        f"wf_increment and the channel {name!r} give different times. The channel was taken.",
        "Check the rate before you trust a life in hours.",
    )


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
