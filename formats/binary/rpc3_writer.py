"""Writes a history as RPC III, which has one rate and no way to say that a sample is missing."""

import re
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from axlegauge.formats.binary.rpc3 import BLOCK_BYTES, KEY_BYTES, PAIR_BYTES
from axlegauge.formats.model.export import Export
from axlegauge.formats.model.timeline import Timeline
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import Field, InputError
from axlegauge.signals.units import find_unit

_FRAME, _GROUP = 1024, 2048
_MOST_CHANNELS = 128
_MOST_UNEVEN = 0.25
_VALUE_BYTES = PAIR_BYTES - KEY_BYTES - 1


class _GaplessRows:
    """Yields an export's values with no gaps. Neither way of filling one adds a cycle.

    A row with no samples is `dropped`, and a sample missing from some channels is `held` at the
    value before it. `uneven` counts the time steps that are far from the mean.
    """

    def __init__(self, export: Export) -> None:
        self._export, self.timeline = export, Timeline()
        self.rows = self.held = self.dropped = self.uneven = 0
        self.last = np.full(len(export.fields) - 1, np.nan)

    def __iter__(self) -> Iterator[Samples]:
        for piece in self._export.pieces:
            self.timeline.feed(piece[0])
            if period_s := self.timeline.period_s:
                self.uneven += int((abs(np.diff(piece[0]) - period_s) > 1.1 * period_s).sum())
                self.uneven += int((np.diff(piece[0]) < 0.4 * period_s).sum())
            values = piece[1:, ~np.isnan(piece[1:]).all(axis=0)]
            self.dropped += piece.shape[1] - values.shape[1]
            if values.shape[1]:
                self.held += int(np.isnan(values).sum())
                values = np.array([self._filled(at, row) for at, row in enumerate(values)])
                self.rows, self.last = self.rows + values.shape[1], values[:, -1]
                yield values

    def _filled(self, at: int, row: Samples) -> Samples:
        present = ~np.isnan(row)
        before = row[present.argmax()] if np.isnan(self.last[at]) else self.last[at]
        if np.isnan(before):
            raise InputError(
                f"{self._export.fields[at + 1].name!r} has no samples at the start, and RPC III "
                "cannot say so. Choose one channel with ",
                Field("channel"),
                ".",
            )
        return np.asarray(np.append(before, row[present])[np.cumsum(present)])


def write(export: Export, path: Path) -> None:
    if len(export.fields) - 1 > _MOST_CHANNELS:
        raise InputError(
            f"RPC III holds {_MOST_CHANNELS} channels. Choose one with ", Field("channel"), "."
        )
    if not export.even:
        raise InputError("Only peaks and valleys were kept, and RPC III needs every sample.")
    rows = _GaplessRows(export)
    waiting = np.empty((len(rows.last), 0))
    with path.open("wb") as file:
        file.write(_header(export, rows))
        for values in rows:
            waiting = np.hstack([waiting, values])
            whole = waiting.shape[1] // _GROUP * _GROUP
            file.write(_groups(waiting[:, :whole]))
            waiting = waiting[:, whole:]
        if waiting.shape[1]:  # zeros would be a step for the rig
            file.write(_groups(np.pad(waiting, [(0, 0), (0, _GROUP - waiting.shape[1])], "edge")))
        if not rows.timeline.period_s or rows.uneven > _MOST_UNEVEN * rows.rows:
            raise InputError("RPC III needs evenly spaced samples. Choose another format.")
        file.seek(0)
        file.write(_header(export, rows))
    if closed := rows.timeline.missed + rows.dropped:
        export.warnings.append(
            f"Missing samples that were closed up, as RPC III has no gaps: {closed}. Look at the "
            "joins before it drives a rig."
        )
    if rows.held:
        export.warnings.append(f"Missing samples that repeat the value before them: {rows.held}.")


def _groups(values: Samples) -> bytes:
    """Return the values as RPC III groups: a run of each channel in turn, as 32-bit floats."""
    return values.reshape(len(values), -1, _GROUP).swapaxes(0, 1).astype("<f4").tobytes()


def _header(export: Export, rows: _GaplessRows) -> bytes:
    """Return a header of one length whatever has been read, as it is written again at the end."""
    channels = export.fields[1:]
    pairs: list[tuple[str, object]] = [
        ("FILE_TYPE", "TIME_HISTORY"),
        ("TIME_TYPE", "RESPONSE"),
        ("DATA_TYPE", "FLOATING_POINT"),
        ("DATE", datetime.now(UTC).strftime("%d-%b-%Y %H:%M:%S")),
        ("OPERATION", "axlegauge export"),
        ("DELTA_T", f"{rows.timeline.period_s or 0:.10E}"),
        ("CHANNELS", len(channels)),
        ("PTS_PER_FRAME", _FRAME),
        ("PTS_PER_GROUP", _GROUP),
        ("FRAMES", -(-rows.rows // _FRAME)),
        ("SAMPLES", rows.rows),
        ("HALF_FRAMES", 0),
        ("REPEATS", 1),
        ("BYPASS_FILTER", 0),
        ("INT_FULL_SCALE", 32752),
        ("PARTITIONS", 1),
        ("PART.CHAN_1", 1),
        ("PART.NCHAN_1", len(channels)),
        ("SAMPLES_CLOSED_UP", rows.timeline.missed + rows.dropped),
        ("SAMPLES_HELD", rows.held),
    ]
    for number, one in enumerate(channels, 1):
        unit = find_unit(one.unit)
        about = {
            "DESC": one.name,
            "UNITS": unit.symbol if unit and unit.quantity != "other" else one.unit or "",
            "SCALE": "1.0",
            "UPPER_LIMIT": "1.0",
            "LOWER_LIMIT": "-1.0",
            "MAP": number,
        }
        pairs += [(f"{key}.CHAN_{number}", value) for key, value in about.items()]
    pairs += [(re.sub(r"\W+", "_", key).upper(), text) for key, text in export.notes]
    blocks = -(-(len(pairs) + 3) * PAIR_BYTES // BLOCK_BYTES)
    start = [
        ("FORMAT", "BINARY_IEEE_LITTLE_END"),
        ("NUM_HEADER_BLOCKS", blocks),
        ("NUM_PARAMS", len(pairs) + 3),
    ]
    encoding = _code_page([one.name for one in channels])
    return b"".join(
        key.encode("ascii", "replace")[: KEY_BYTES - 1].ljust(KEY_BYTES, b"\0")
        + str(value).encode(encoding, "replace")[:_VALUE_BYTES].ljust(_VALUE_BYTES + 1, b"\0")
        for key, value in [*start, *pairs]
    ).ljust(blocks * BLOCK_BYTES, b"\0")


def _code_page(names: Sequence[str]) -> str:
    """Return the Windows code page that fits the names. Readers of RPC III expect one."""
    return "cp1251" if re.search("[а-яА-Я]", "".join(names)) else "cp1252"
