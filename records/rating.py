"""Reading a stored record through its calibration: its samples, and a fresh assessment."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Literal

import numpy as np

from axlegauge.calibration.calibration import Calibration, ChannelCalibration
from axlegauge.calibration.conversion import Conversion
from axlegauge.fatigue.assessment import Assessment, Basis, basis_of, conclude
from axlegauge.fatigue.settings import Settings
from axlegauge.records.rater import ChannelRater, RatedChannel
from axlegauge.records.record import Record, RecordChannel
from axlegauge.records.store import Store
from axlegauge.signals.block import Block, Samples
from axlegauge.signals.channel import find_channel
from axlegauge.signals.errors import InputError
from axlegauge.signals.front_end import FrontEnd

SampleQuantity = Literal["counts", "strain", "stress", "load"]


def rated_channels(
    front_ends: Mapping[str, FrontEnd], calibration: Calibration | None, conversion: Conversion
) -> list[RatedChannel]:
    """The gauges and the uncalibrated channels; load cells too if there is a coefficient."""
    channels = []
    for name, front_end in front_ends.items():
        own = calibration.channel(name, front_end) if calibration else None
        mpa_per_kn = conversion.coefficient_mpa_per_kn if own and own.load_cell else None
        if own and own.load_cell and mpa_per_kn is None:
            continue
        own = _overridden(own, conversion) if own else None
        channels.append(
            RatedChannel(name=name, front_end=front_end, calibration=own, mpa_per_kn=mpa_per_kn)
        )
    return channels


def conclude_raters(raters: Iterable[ChannelRater], basis: Basis, simulated: bool) -> Assessment:
    channels = [(rater.tally, rater.measurement()) for rater in raters]
    return conclude(channels, basis, simulated=simulated)


def rate_record(
    store: Store,
    record_id: str,
    settings: Settings,
    conversion: Conversion,
    *,
    channel: str | None = None,
    distance_km: float | None = None,
) -> Assessment:
    """Count a record again from its raw counts. `conversion` overrides the calibration."""
    record = store.record(record_id)
    basis = replace(basis_of(settings, distance_km), calibration=record.calibration)
    basis = replace(basis, **vars(conversion))
    chosen = record.channels if channel is None else [channel_of(record, channel)]
    front_ends = {one.name: one.front_end for one in chosen}
    channels = rated_channels(front_ends, _calibration_of(store, record), conversion)
    if not channels:
        raise InputError(f"{chosen[0].name} is a load cell. Give a coefficient to rate it.")
    raters = []
    for rated in channels:
        raters.append(rater := ChannelRater(rated, settings))
        end_s = period_s = 0.0
        for block in store.blocks(record.id, rated.name):
            if block is None:
                rater.skip_damaged_block()
                continue
            _feed_gap(rater, end_s, block.start_s, block.period_s)
            rater.feed(block)
            end_s, period_s = block.end_s, block.period_s
        if period_s and block is None:
            _feed_gap(rater, end_s, record.duration_s, period_s)
    return conclude_raters(raters, basis, record.simulated)


def read_samples(
    store: Store, record: Record, channel: RecordChannel, quantity: SampleQuantity
) -> Iterator[tuple[Samples, Samples]]:
    """Times and values, block by block, without the missed samples. Refuses before it yields."""
    calibration = _calibration_of(store, record)
    own = calibration.channel(channel.name, channel.front_end) if calibration else None

    def convert(counts: Samples) -> Samples:
        if quantity == "counts":
            return counts
        if not own:
            raise InputError(f"{channel.name} was not calibrated, so it has only counts.")
        return own.derive(quantity, counts)

    convert(np.empty(0))
    return (
        (block.times_s[~np.isnan(block.values)], convert(block.present))
        for block in store.blocks(record.id, channel.name)
        if block
    )


def channel_of(record: Record, wanted: str) -> RecordChannel:
    return record.channels[find_channel([channel.name for channel in record.channels], wanted)]


def _calibration_of(store: Store, record: Record) -> Calibration | None:
    return store.calibration(record.calibration) if record.calibration else None


def _feed_gap(rater: ChannelRater, from_s: float, to_s: float, period_s: float) -> None:
    """Stored blocks join up, so only a damaged one leaves time to account for."""
    if to_s - from_s > 1.5 * period_s:
        rater.feed(Block(from_s, period_s, np.full(round((to_s - from_s) / period_s), np.nan)))


def _overridden(own: ChannelCalibration, conversion: Conversion) -> ChannelCalibration:
    gauge, static_kn = own.gauge, conversion.static_load_kn
    if gauge:
        gauge = replace(
            gauge,
            modulus_mpa=conversion.modulus_mpa or gauge.modulus_mpa,
            coefficient_mpa_per_kn=gauge.coefficient_mpa_per_kn
            or conversion.coefficient_mpa_per_kn,
        )
    return replace(
        own, gauge=gauge, static_load_kn=own.static_load_kn if static_kn is None else static_kn
    )
