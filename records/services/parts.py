"""Splits a long record into parts that several processes can count, and joins their cycles.

The quality checks need every sample in order, so their outcome is taken from the store.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path

import numpy as np

from axlegauge.fatigue.assessment.basis import basis_of
from axlegauge.fatigue.assessment.counted import Counted, CountedChannel
from axlegauge.fatigue.assessment.tally import Tally, step_for
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.records.db.speeds import distance_findings
from axlegauge.records.db.store import Store
from axlegauge.records.views.opening import open_record
from axlegauge.records.views.view import RecordView
from axlegauge.signals.errors import InputError
from axlegauge.signals.spikes import REACH, without_spikes

_FEWEST_SAMPLES, _MOST_SAMPLES = 2**12, 2**21


@dataclass(frozen=True, kw_only=True)
class RecordPart:
    """A run of one channel's samples, with all that another process needs to count it.

    It is `samples` long, and comes after the first `skipped` samples of the blocks from `start_s`
    to `end_s`. Those blocks also hold the neighbouring samples that are needed to detect a spike.
    """

    folder: Path
    record: str
    channel: str
    settings: Settings
    has_spikes: bool
    start_s: float
    end_s: float
    skipped: int
    samples: int


def split(view: RecordView, settings: Settings, channel: str | None) -> list[RecordPart]:
    """Return a record's parts, or none if it must be counted in one go.

    That is so when it is filtered, is short, has a fault, or has a rosette or a hot spot.
    """
    store, record = view.store, view.record
    wanted = [one for one in store.measurements(record.id) if channel in (None, one.name)]
    stored = {one.name: one for one in store.assessment(record.id).channels}
    if settings.cleaning.is_needed or view.settings.cleaning.is_needed:
        return []
    parts = []
    for measured in wanted:
        name = measured.name
        if measured.fault or name in view.points or stored[name].samples < _FEWEST_SAMPLES:
            return []
        starts_s, ends_s, _, _, missed, lengths = store.extremes(record.id, name, 0, np.inf)
        reached = np.cumsum(lengths - missed).astype(np.int64)
        if not len(reached) or (whole := int(reached[-1])) != stored[name].samples:
            return []
        own = settings.for_channel(name)
        if settings.uncertainty_percent is None and view.settings.uncertainty_percent is None:
            own = replace(own, uncertainty_percent=stored[name].uncertainty_percent)
        size = min(step_for(whole), _MOST_SAMPLES)
        for first in range(0, whole, size):
            edges = np.clip([first - REACH, first + size + REACH], 0, whole - 1)
            low, high = np.searchsorted(reached, edges, side="right").tolist()
            parts.append(
                RecordPart(
                    folder=store.folder.resolve(),
                    record=record.id,
                    channel=name,
                    settings=own,
                    has_spikes=measured.spikes is not None,
                    start_s=float(starts_s[low]),
                    end_s=float(starts_s[high] + ends_s[high]) / 2,
                    skipped=first - (int(reached[low - 1]) if low else 0),
                    samples=min(size, whole - first),
                )
            )
    return parts


def count_part(part: RecordPart) -> Tally:
    """Count one part. It opens the store for itself, so it can run in any process."""
    store = Store(part.folder, read_only=True)
    blocks = list(store.blocks(part.record, part.channel, part.start_s, part.end_s))
    if not all(blocks):
        raise InputError("A block is damaged.")
    counts = np.concatenate([block.present for block in blocks if block])
    stress_mpa = open_record(store, part.record).converter(part.channel, "stress")(counts)
    own, tally = slice(part.skipped, part.skipped + part.samples), Tally(part.settings)
    tally.feed(stress_mpa[own])
    if part.has_spikes:
        tally.spikeless = Tally(part.settings)
        mended = without_spikes(np.pad(stress_mpa, REACH, "reflect"))[REACH:-REACH]
        tally.spikeless.feed(mended[own])
    return tally.settled()


def join_parts(
    view: RecordView, settings: Settings, counted: Iterable[tuple[RecordPart, Tally]]
) -> Counted:
    """Join counted parts, which must come in order. The result cannot replay its samples."""
    store, record, channels = view.store, view.record, []
    measurements = {one.name: one for one in store.measurements(record.id)}
    first = store.assessment(record.id)
    samples = {one.name: one.samples for one in first.channels}
    for name, tallies in groupby(counted, lambda pair: pair[0].channel):
        tally = Tally.joined((one for _, one in tallies), samples[name])
        channels.append(
            CountedChannel(tally=tally, measurement=measurements[name], replay=lambda: iter(()))
        )
    basis = replace(
        basis_of(settings, record.distance_km),
        calibration=first.settings.calibration,
        duty=first.settings.duty if settings == view.settings else None,
    )
    whole = Counted(channels=channels, basis=basis, simulated=record.simulated)
    return whole.with_findings(distance_findings(record))
