"""Opens a stored record as the kind of view that fits it."""

import logging

from axlegauge.calibration.conversion import Conversion
from axlegauge.records.db.store import Store
from axlegauge.records.views.imported import ImportedView
from axlegauge.records.views.sampled import SampledView
from axlegauge.records.views.view import RecordView
from axlegauge.signals import progress
from axlegauge.signals.errors import InputError

log = logging.getLogger(__name__)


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


def keep_record(store: Store, record_id: str) -> None:
    """Keep what makes a stored record quick to open and to rate again, while the caller waits.

    The record is safe already. So if this fails or is stopped, it is left for later, and the caller
    is not told.
    """
    try:
        open_record(store, record_id).keep()
    except (Exception, progress.Stopped) as error:
        log.info("Not all is kept for record %s: %r", record_id, error)
