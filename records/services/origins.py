"""What a report says of the records behind it."""

from axlegauge.fatigue.duty.duty import Duty
from axlegauge.records.db.store import Store
from axlegauge.records.views.view import RecordView
from axlegauge.report.origins import Origins


def record_origins(view: RecordView) -> Origins:
    """Return a record's name, housing, road and calibration for its report."""
    facts = [("Housing", view.record.housing), ("Road", view.record.road)]
    calibrations = [view.calibration] if view.calibration else []
    return Origins(
        view.record.name,
        [(name, value) for name, value in facts if value],
        calibrations,
        date=view.store.machine.date(),
    )


def duty_origins(store: Store, duty: Duty) -> Origins:
    """Return a duty's name, and the calibrations of its roads, for its report."""
    ids = [road.counted.basis.calibration for road in duty.roads if road.counted]
    return Origins(
        duty.name,
        [],
        [store.calibrations.get(one) for one in dict.fromkeys(ids) if one],
        date=store.machine.date(),
    )
