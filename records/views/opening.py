"""Opens a stored record as the kind of view that fits it."""

from axlegauge.calibration.conversion import Conversion
from axlegauge.records.db.store import Store
from axlegauge.records.views.imported import ImportedView
from axlegauge.records.views.sampled import SampledView
from axlegauge.records.views.view import RecordView
from axlegauge.signals.errors import InputError


def open_record(
    store: Store,
    record_id: str,
    conversion: Conversion | None = None,
    calibration_id: str | None = None,
) -> RecordView:
    """Return a view of a record, under another conversion or calibration if one is given."""
    record, conversion = store.record(record_id), conversion or Conversion()
    if record.file is None:
        if conversion.unsprung_mass_kg is not None:
            raise InputError("The record has no acceleration, so an unsprung mass has no use.")
        return SampledView(store, record, conversion, calibration_id)
    if calibration_id is not None:
        raise InputError("An imported record has no raw counts, so no calibration applies to it.")
    return ImportedView(store, record, conversion)
