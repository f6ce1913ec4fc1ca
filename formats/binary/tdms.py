"""National Instruments' TDMS, read by npTDMS."""

import struct
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from axlegauge.formats.binary.reader import (
    DamageError,
    LibraryLog,
    Reader,
    content_of,
    seconds_or_values,
)
from axlegauge.formats.model.findings import (
    NEVER_FINISHED,
    file_guess,
)
from axlegauge.formats.model.source import ColumnGroup
from axlegauge.signals.channel import TIME_NAME, parse_heading
from axlegauge.signals.errors import InputError
from axlegauge.signals.units import find_unit

_LEAD_IN = 28
_BIG_ENDIAN = 1 << 6
_NEVER_FINISHED = 2**64 - 1


class TdmsReader(Reader):
    def __init__(self, path: Path) -> None:
        from nptdms import TdmsFile
        from nptdms.log import log_manager

        super().__init__(path)
        self._log = LibraryLog(*log_manager.loggers)
        finished = _is_finished(path)
        # Given a path, the library would trust an index file beside it, which may be stale.
        self._file = path.open("rb")
        found = [one for group in TdmsFile.open(self._file).groups() for one in group.channels()]
        if not finished:
            self._log.messages.clear()
            self.contents.findings.append(NEVER_FINISHED)
        self._check()
        self.leave_out([one.name for one in found if not len(one)], "with no samples")
        spectra = [one for one in found if len(one) and _period_s(one) == 0]
        self.leave_out([one.name for one in spectra], "as their axis is not time")
        self._channels = [one for one in found if len(one) and _period_s(one) != 0]
        self._add_channels()

    def _add_channels(self) -> None:
        names = Counter(one.name for one in self._channels)
        clocks = {(one.group_name, len(one)) for one in self._channels if _is_time(one)}
        unsure = False
        for one in self._channels:
            key, period_s = (one.group_name, len(one)), _period_s(one)
            # LabVIEW writes an increment of 1 when it does not know the rate.
            period_s = None if period_s == 1 and key in clocks else period_s
            unsure |= period_s == 1
            shared = names[one.name] > 1 and not _is_time(one)
            self.add(
                (key, period_s),
                ColumnGroup([], len(one), period_s),
                f"{one.group_name}/{one.name}" if shared else one.name,
                str(one.properties.get("unit_string", "")),
                content_of(one.dtype),
            )
        if unsure:
            self.contents.findings.append(
                file_guess(
                    "doubtful",
                    "wf_increment is 1, which LabVIEW also writes when it does not know the rate.",
                    "Check the rate before you trust a life in hours.",
                )
            )

    def values(self, columns: Sequence[int], start: int, count: int) -> Sequence[Any]:
        found = []
        for channel in (self._channels[at] for at in columns):
            values = channel.read_data(start, count)
            found.append(seconds_or_values(values, values.dtype.kind == "M" and channel[0]))
        self._check()
        return found

    def _check(self) -> None:
        """Refuse the file if the library has logged anything that bears on the values."""
        if any("scal" in message.lower() for message in self._log.messages):
            raise InputError(
                "It has a kind of scaling that is not read, so its values would be wrong. Export "
                "it with the scaling applied."
            )
        self._log.refuse(harmless="decoding string")

    def close(self) -> None:
        self._file.close()


def _is_time(channel: Any) -> bool:
    name = parse_heading(channel.name).name
    return channel.dtype.kind == "M" or bool(TIME_NAME.fullmatch(name))


def _period_s(channel: Any) -> float | None:
    """Return the time between samples in s: None if it is not stated, and 0 if it is no time."""
    about = channel.properties
    if not (step := about.get("wf_increment")):
        return None
    spelling = str(about.get("wf_xunit_string") or "")
    if not spelling:
        return 0 if "freq" in str(about.get("wf_xname", "")).lower() else float(step)
    unit = find_unit(spelling)
    return float(step) * unit.scale if unit and unit.quantity == "time" else 0


def _is_finished(path: Path) -> bool:
    """Return whether the logger closed the file, and refuse one whose segments do not add up.

    Each segment says how long it is. The library reads on quietly if the last is shorter.
    """
    size, place = path.stat().st_size, 0
    with path.open("rb") as file:
        while place < size:
            file.seek(place)
            lead_in = file.read(_LEAD_IN)
            if len(lead_in) < _LEAD_IN or lead_in[:4] != b"TDSm":
                raise DamageError(f"no segment begins at byte {place}")
            order = ">" if lead_in[4] & _BIG_ENDIAN else "<"
            (length,) = struct.unpack_from(f"{order}Q", lead_in, 12)
            if length == _NEVER_FINISHED:
                return False
            place += _LEAD_IN + length
    if place > size:
        raise DamageError(f"{place - size} bytes are missing from its last segment")
    return True
