"""Dewesoft's `.d7d` and `.dxd`, read by Dewesoft's own library, which dwdatareader brings."""

import ctypes
import math
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from axlegauge.formats.binary.reader import DamageError
from axlegauge.formats.binary.waveforms import Waveform, WaveformReader
from axlegauge.formats.model.findings import file_guess
from axlegauge.signals.errors import InputError

# The library's numbers for the real types come first. Complex numbers, text and frames follow.
_REAL_TYPES = range(9)
_VALUES, _TIMES = 0, 1
_ON_TRIGGER = file_guess(
    "doubtful",
    "It was not stored at full speed throughout, and only the stretches that were have been read.",
    "Check that they stand for the whole run.",
)


class DewesoftReader(WaveformReader):
    """A channel goes by its rate if it has no gaps, and else by the time of each sample."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        try:
            import dwdatareader
        except (OSError, NotImplementedError) as error:
            raise InputError(
                "Dewesoft's library does not run on this computer. Read the file on a PC with "
                "Windows or Linux, or export it as MDF or CSV.",
                code="missing-extra",
            ) from error
        self._library = dwdatareader
        self._clocks: dict[tuple[int, float], Waveform] = {}
        try:
            self._file = dwdatareader.DWFile(str(path))
        except dwdatareader.DWError as error:
            raise DamageError(error.message or error.status.name) from error
        if self._file.storing_type != dwdatareader.DWStoringType.ST_ALWAYS_FAST:
            self.contents.findings.append(_ON_TRIGGER)
        self.add_waveforms([one for each in self._file.items() for one in self._waveform_of(*each)])

    def _waveform_of(self, name: str, channel: Any) -> list[Waveform]:
        waveform, kinds = Waveform(name, unit=channel.unit), self._library.DWChannelType
        is_single = channel.channel_type == kinds.DW_CH_TYPE_SV
        if is_single or channel.array_size > 1 or channel.data_type not in _REAL_TYPES:
            self.leave_out([name], "as it is not numbers over time")
            return []
        if not (rows := channel.number_of_samples):
            return [waveform]
        times = Waveform("time", rows, partial(self._read, channel, _TIMES), "s")
        try:
            span_s = float(times.read(rows - 1, 1)[0] - times.read(0, 1)[0])
        except DamageError as error:  # as with every channel from a CAN bus
            return self.unreadable(waveform, f"as Dewesoft's library does not give it ({error})")
        waveform = replace(waveform, rows=rows, read=partial(self._read, channel, _VALUES))
        if not (rate_hz := channel.sample_rate):
            return [replace(waveform, time=times)]
        if math.isclose(span_s * rate_hz, rows - 1, abs_tol=0.5):
            return [replace(waveform, period_s=1 / rate_hz)]
        return [replace(waveform, time=self._clocks.setdefault((rows, rate_hz), times))]

    def _read(self, channel: Any, part: int, start: int, count: int) -> Any:
        # The wrapper's own methods read a whole channel, or choose samples by rounded times.
        found = np.zeros((2, count))
        status = self._library.DLL.DWIGetScaledSamples(
            self._file.reader_handle,
            channel.index,
            ctypes.c_longlong(start),
            ctypes.c_longlong(count),
            found[_VALUES].ctypes,
            found[_TIMES].ctypes,
        )
        if status:
            raise DamageError(self._library.DWError(status).message)
        return found[part]

    def close(self) -> None:
        self._file.close()
