"""A simulated ride as a record, and a record as the load on bearings."""

from dataclasses import replace

import numpy as np

from axlegauge.calibration.conversion import Conversion
from axlegauge.design.bearing_load import EquivalentLoad, equivalent_of
from axlegauge.design.ride import CHANNEL, Ride, description
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.records.db.record import Origin, Record
from axlegauge.records.db.store import Store
from axlegauge.records.views.view import RecordView
from axlegauge.signals.block import Block, Stretch, gathered
from axlegauge.signals.errors import Field, InputError
from axlegauge.signals.figures import sig_figs
from axlegauge.signals.findings import texts_of
from axlegauge.signals.speed import speed_at

_BLOCK_SAMPLES = 1024
# A double, and as much again in the write-ahead log.
_BYTES_A_SAMPLE = 16


def store_ride(
    store: Store, ride: Ride, name: str | None, coefficient_mpa_per_kn: float, settings: Settings
) -> Record:
    """Store a simulated ride as a record, with its load, distance, speed and warnings."""
    about, period_s = ride.summary, 1 / ride.summary.rate_hz
    if _BYTES_A_SAMPLE * about.samples > store.free_bytes():
        raise InputError("The disk is too full for this ride. Delete some records.")
    origin = Origin(
        file=f"a simulation of the {description(about)}",
        timed=True,
        conversion=Conversion(coefficient_mpa_per_kn=coefficient_mpa_per_kn),
        findings={CHANNEL: ride.findings},
    )
    blocks = [
        (CHANNEL, Block(at * period_s, period_s, ride.load_kn[at : at + _BLOCK_SAMPLES]))
        for at in range(0, about.samples, _BLOCK_SAMPLES)
    ]
    record = store.add_imported(
        name or f"{about.road[:160]}, {sig_figs(about.mean_speed_kmh)} km/h",
        origin,
        {CHANNEL: "kN"},
        ride.count(coefficient_mpa_per_kn, settings).assessment(),
        settings,
        [blocks],
    )
    places = np.linspace(0, about.samples - 1, max(int(about.duration_s), 1) + 1).astype(np.intp)
    speed_kmh = np.gradient(ride.distance_km)[places] * 3600 / period_s
    store.speeds.replace(record.id, Stretch(places.astype(np.float64) * period_s, speed_kmh))
    return store.describe(record.id, {"distance_km": about.distance_km, "road": about.road[:200]})


def equivalent_in_record(view: RecordView, channel: str | None) -> EquivalentLoad:
    """Return the bearings' equivalent load as one channel reads it, by default the critical one."""
    view.require_ended()
    lead = view.count(None, channel).lead()
    measured, speed_kmh = lead.measurement, view.store.speeds.of(view.record.id)
    if not (coefficient := measured.coefficient_mpa_per_kn):
        raise InputError(
            f"{lead.name} has no coefficient, so it gives no load. Give ", Field("coefficient"), "."
        )
    found = equivalent_of(
        (
            part.values / coefficient,
            speed_at(speed_kmh, part.times_s) if len(speed_kmh.values) > 1 else None,
        )
        for part in gathered(lead.history())
    )
    warnings = [*texts_of(measured.findings), *found.warnings]
    if measured.cut_short_by:
        warnings.append("The load's peaks were clipped, so the true lives are shorter.")
    return replace(found, simulated=view.record.simulated, warnings=warnings)
