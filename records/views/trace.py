"""Any stretch of a channel, from a whole day to single samples, at the size of a chart."""

import math
from dataclasses import dataclass

import numpy as np

from axlegauge.calibration.readout import UNITS, ChannelQuantity
from axlegauge.records.rating.peaks import is_gap
from axlegauge.records.views.view import RecordView
from axlegauge.signals.block import Block, Samples, Stretch, flatten, gathered
from axlegauge.signals.envelope import Envelope, with_nulls
from axlegauge.signals.errors import InputError

# Beyond this many, blocks are not unpacked: the extremes that are stored with each serve instead.
_MOST_UNPACKED = 300
# And beyond this many, those of their spans.
_MOST_LISTED = 8000


@dataclass(frozen=True, kw_only=True)
class Trace:
    """A stretch of a channel, divided into slots for a chart.

    `low` and `high` are the extremes of the slot that begins at each time; null if it has no
    sample. `gap` is whether a slot has missed samples. If `exact`, each entry is one sample.
    `length_s` is the whole channel's. For a file that had no time, times count samples.
    """

    channel: str
    quantity: ChannelQuantity
    quantities: list[ChannelQuantity]
    unit: str
    length_s: float
    exact: bool
    time_s: list[float]
    low: list[float | None]
    high: list[float | None]
    gap: list[bool]


def trace_of(
    view: RecordView,
    name: str,
    quantity: ChannelQuantity | None,
    start_s: float,
    end_s: float | None,
    points: int,
) -> Trace:
    """Return a channel from `start_s` to `end_s` in at most about `points` entries.

    By default it gives the channel's usual quantity, up to the record's end.
    """
    quantities = view.quantities(name)
    quantity = quantity or quantities[0]
    convert, store, record_id = view.converter(name, quantity), view.store, view.record.id
    if end_s is not None and end_s - start_s < 1e-6:
        raise InputError("end_s must come after start_s.", field="end_s")
    length_s = store.length_s(record_id, name)
    end_s = max(length_s, start_s + 1e-3) if end_s is None else end_s
    extremes = store.extremes(record_id, name, start_s, end_s, _MOST_LISTED)
    starts_s, ends_s, low, high, missed, lengths = extremes
    shares = (np.minimum(ends_s, end_s) - np.maximum(starts_s, start_s)) / (ends_s - starts_s)
    exact = len(lengths) <= _MOST_UNPACKED and float(shares.clip(0) @ lengths) <= points
    if view.record.gate_mpa is not None and len(lengths) <= _MOST_UNPACKED:
        peaks = [block for block in store.blocks(record_id, name, start_s, end_s) if block]
        times_s, values = _line_through(peaks, start_s, min(end_s, length_s), points)
        if exact := len(values) <= points:
            low = high = convert(values)
        else:
            envelope = Envelope(start_s, (end_s - start_s) / points, points)
            envelope.add_extremes(times_s, values, values, np.isnan(values))
            envelope.convert(convert)
            times_s, low, high = envelope.times_s, envelope.low, envelope.high
        gap = np.isnan(low)
    elif exact:
        stored = store.blocks(record_id, name, start_s, end_s)
        times_s, values = flatten([block.between(start_s, end_s) for block in stored if block])
        low = high = convert(values)
        gap = np.isnan(low)
    else:
        if len(lengths) <= _MOST_UNPACKED:
            envelope = Envelope(start_s, (end_s - start_s) / points, points)
            stored = store.blocks(record_id, name, start_s, end_s)
            parts = (Stretch(block.times_s, block.values) for block in stored if block)
            for part in gathered(parts, 16_384):
                envelope.add_extremes(part.times_s, part.values, part.values, np.isnan(part.values))
        else:
            # A slot shorter than a block would be empty, and look like a gap.
            longest_s = float(np.max(ends_s - starts_s, where=~np.isnan(low), initial=1e-9))
            slots = min(points, max(math.floor((end_s - start_s) / longest_s), 1))
            envelope = Envelope(start_s, (end_s - start_s) / slots, slots)
            envelope.add_extremes(np.maximum(starts_s, start_s), low, high, missed > 0)
        envelope.convert(convert)
        times_s, low, high = envelope.times_s, envelope.low, envelope.high
        gap = envelope.gap | (np.isnan(low) & (times_s > 0) & (times_s < length_s))
    return Trace(
        channel=name,
        quantity=quantity,
        quantities=quantities,
        unit=UNITS[quantity],
        length_s=length_s,
        exact=exact,
        time_s=times_s.tolist(),
        low=with_nulls(low),
        high=with_nulls(high),
        gap=gap.tolist(),
    )


def _line_through(
    peaks: list[Block], start_s: float, end_s: float, points: int
) -> tuple[Samples, Samples]:
    """Return the times and values of the line through stored peaks, with NaN in a gap.

    Where they are more than `points`, values are interpolated so that no slot is empty.
    """
    ends = [(block.start_s, block.end_s - block.period_s) for block in peaks if is_gap(block)]
    times_s, values = flatten([block for block in peaks if not is_gap(block)])
    times_s, values = np.append(times_s, ends), np.append(values, [np.nan] * 2 * len(ends))
    if not len(times_s):
        return times_s, values
    order = np.argsort(times_s)
    inside = times_s[(times_s > start_s) & (times_s < end_s)]
    wanted_s = np.union1d(
        inside, np.linspace(start_s, end_s, 2 if len(inside) + 2 <= points else 2 * points)
    )
    return wanted_s, np.interp(wanted_s, times_s[order], values[order])
