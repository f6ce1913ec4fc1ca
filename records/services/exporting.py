"""A stored record's samples, cycles or matrix as an export."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from axlegauge.calibration.conversion import Conversion
from axlegauge.calibration.readout import UNITS
from axlegauge.fatigue.counting.cycle_table import CycleTable
from axlegauge.formats.export.writing import WRITERS
from axlegauge.formats.model.export import TIME, Export, ExportColumn, Window, field_of, notes_on
from axlegauge.jobs.counted_export import Counts, Subject, counts_of, cycles_of_table
from axlegauge.jobs.job_options import CountOptions
from axlegauge.records.views.imported import ImportedView
from axlegauge.records.views.view import RecordView, SampleQuantity
from axlegauge.signals import progress
from axlegauge.signals.block import Samples, Stretch, gathered
from axlegauge.signals.channel import Channel
from axlegauge.signals.errors import Field, InputError
from axlegauge.signals.findings import texts_of

_HEADINGS = {
    "counts": "counts",
    "strain": "strain_ue",
    "stress": "stress_mpa",
    "load": "load_kn",
    "acceleration": "acceleration_m_s2",
    "principal-1": "principal_1_mpa",
    "principal-2": "principal_2_mpa",
    "principal-angle": "principal_angle_deg",
}
_UNITS = UNITS | {"principal-1": "MPa", "principal-2": "MPa", "principal-angle": "deg"}


def channels_for(
    view: RecordView, channel: str | None, quantity: SampleQuantity, form: str
) -> list[str]:
    """Return the channels to export in the file format `form`.

    Each converter has a clock of its own, and only MDF holds several. So for any other format one
    channel must be chosen.
    """
    if channel is not None:
        return [view.find(channel)]
    names = [one.name for one in view.record.channels if one.samples]
    giving = [name for name in names if quantity in view.quantities(name)]
    if len(view.names) == 1:
        return view.names
    if not WRITERS[form].several_rates or not giving:
        raise InputError("Choose a channel with ", Field("channel"), f": {', '.join(view.names)}.")
    return giving


def record_samples(
    view: RecordView,
    name: str,
    quantity: SampleQuantity,
    window: Window,
    given: Conversion | None = None,
) -> Export:
    """Return a channel's samples as they were stored, before any cleaning.

    `given` is the conversion that the view was opened with.
    """
    record, stretches = view.record, _samples(view, name, quantity, window)
    value = field_of(
        Channel(name, _UNITS[quantity]), simulated=record.simulated, heading=_HEADINGS[quantity]
    )
    peaks = record.gate_mpa is not None
    return Export(
        title=name,
        fields=[
            ExportColumn("sample", None, "sample") if record.duration_s is None else TIME,
            replace(value, whole=quantity == "counts"),
        ],
        pieces=_pieces(stretches, name, record.duration_s or 0),
        notes=[*_notes(view, name, given), ("quantity", quantity), *window.notes],
        warnings=["The record kept only peaks and valleys."] * peaks,
        even=not peaks,
    )


def record_counts(
    view: RecordView,
    channel: str | None,
    what: Counts,
    options: CountOptions,
    window: Window,
    given: Conversion | None = None,
) -> Export:
    """Return the cycles or a histogram of the rated stress, by default at the critical channel."""
    view.require_ended()
    # Afresh, so that a block which is found damaged is a warning before the file begins.
    counted = view.count(None, channel, options.distance, afresh=True)
    one = counted.channels[0] if len(counted.channels) == 1 else counted.lead()
    subject = Subject(
        channel=Channel(one.name, "MPa"),
        simulated=counted.simulated,
        notes=_notes(view, one.name, given),
        warnings=texts_of(one.measurement.findings),
    )
    if view.record.kind == "table":
        (table,) = (part for part in one.replay() if isinstance(part, CycleTable))
        return cycles_of_table(subject, table, what, options, window)
    if missed := one.measurement.missed:
        subject.warnings.append(f"Missing samples: {missed}.")

    def history() -> Iterator[Stretch]:
        return one.history(every_sample=what == "time-at-level")

    return counts_of(subject, history, one.extent(counted.basis.distance_km), what, options, window)


def _samples(
    view: RecordView, name: str, quantity: SampleQuantity, window: Window
) -> Iterator[Stretch]:
    """Yield a window's samples, reading only its blocks. A refusal comes before any is read."""
    if not window or all(one.name != name for one in view.record.channels):
        return window.cut(view.samples(name, quantity))
    convert = view.converter(name, quantity)
    return window.cut(
        Stretch(block.times_s[~np.isnan(block.values)], convert(block.present))
        for block in view.store.blocks(view.record.id, name, *window.bounds_s)
        if block
    )


def _pieces(stretches: Iterator[Stretch], name: str, duration_s: float) -> Iterator[Samples]:
    for stretch in gathered(stretches):
        yield np.array([stretch.times_s, stretch.values])
        progress.report(name, stretch.times_s[-1], duration_s)
    progress.report(name, 1, 1)


def _notes(view: RecordView, name: str, given: Conversion | None) -> list[tuple[str, str]]:
    """Return the notes that identify the record and show how its values came about."""
    record, calibration = view.record, view.calibration
    facts: dict[str, object] = {
        "record": record.name,
        "record id": record.id,
        "started": record.started_at,
        "dated by": record.dated_by,
        "source": record.file,
        "housing": record.housing,
        "road": record.road,
        "channel": name,
    }
    if calibration:
        facts |= {
            "calibration id": calibration.id,
            "calibrated": calibration.created_at,
            "calibration dated by": calibration.dated_by,
        }
    front_end = next((one.front_end for one in record.channels if one.name == name), None)
    if calibration and front_end and (own := calibration.channel(name, front_end)):
        facts |= {
            "zero counts": own.zero.counts,
            "bridge ratio per count": own.ratio_per_count,
            "static_load_kn": own.static_load_kn,
        }
        if gauge := own.gauge:
            facts |= {
                "bridge": gauge.bridge.kind,
                "gauge factor": gauge.bridge.gauge_factor,
                "modulus_mpa": gauge.modulus_mpa,
                "coefficient_mpa_per_kn": gauge.coefficient_mpa_per_kn,
                "hot-spot factor": gauge.hot_spot_factor,
            }
        if cell := own.load_cell:
            facts |= {"capacity_kn": cell.capacity_kn, "mV per V": cell.sensitivity_mv_per_v}
    conversion = view.conversion if isinstance(view, ImportedView) else given
    if facts.get("coefficient_mpa_per_kn") and conversion:  # a gauge keeps its own
        conversion = replace(conversion, coefficient_mpa_per_kn=None)
    facts |= dict(notes_on(conversion, simulated=record.simulated))
    return [(key, str(value)) for key, value in facts.items() if value is not None]
