"""A long record in parts, which can be counted apart and then joined to give the whole's cycles.

What a record's measurement is worth needs every sample in order, so it is taken from the store.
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
from axlegauge.records.db.speeds import distance_warnings
from axlegauge.records.db.store import Store
from axlegauge.records.views.opening import open_record
from axlegauge.records.views.view import RecordView
from axlegauge.signals.errors import InputError
from axlegauge.signals.spikes import REACH, without_spikes

_SHORTEST, _LONGEST = 2**12, 2**21


@dataclass(frozen=True, kw_only=True)
class Part:
    """So many `samples` after the first `skipped` of the blocks from `start_s` to `end_s`.

    Those blocks also hold the samples on either side that tell a spike.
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


def split(view: RecordView, settings: Settings, channel: str | None) -> list[Part]:
    """Gives no part if it must be counted in one go, as when it is filtered or has a rosette."""
    store, record = view.store, view.record
    wanted = [one for one in store.measurements(record.id) if channel in (None, one.name)]
    stored = {one.name: one for one in store.assessment(record.id).channels}
    if settings.cleaning.is_needed or view.settings.cleaning.is_needed:
        return []
    parts = []
    for measured in wanted:
        name = measured.name
        if measured.fault or measured.plane_deg is not None or stored[name].samples < _SHORTEST:
            return []
        starts_s, ends_s, _, _, missed, lengths = store.extremes(record.id, name, 0, np.inf)
        reached = np.cumsum(lengths - missed).astype(np.int64)
        if not len(reached) or (whole := int(reached[-1])) != stored[name].samples:
            return []
        own = settings
        if settings.uncertainty_percent is None and view.settings.uncertainty_percent is None:
            own = replace(settings, uncertainty_percent=stored[name].uncertainty_percent)
        size = min(step_for(whole), _LONGEST)
        for first in range(0, whole, size):
            edges = np.clip([first - REACH, first + size + REACH], 0, whole - 1)
            low, high = np.searchsorted(reached, edges, side="right").tolist()
            parts.append(
                Part(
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


def count_part(part: Part) -> Tally:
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
    view: RecordView, settings: Settings, counted: Iterable[tuple[Part, Tally]]
) -> Counted:
    """They must come in their order. It cannot be gone through again."""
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
    return whole.warned(distance_warnings(record))
