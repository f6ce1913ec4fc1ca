"""Records as the roads of a duty."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from axlegauge.fatigue.assessment.counted import Counted
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.fatigue.duty.duty import Duty
from axlegauge.fatigue.duty.roads import check_distance, check_shares, naming_the_road
from axlegauge.formats.config.material_file import material_named
from axlegauge.jobs.duty_file import RoadOptions
from axlegauge.records.db.duties import SavedDuty, SavedRoad
from axlegauge.records.db.store import Store
from axlegauge.records.db.tables import NotFoundError
from axlegauge.records.views.opening import open_record
from axlegauge.records.views.view import RecordView
from axlegauge.signals.errors import InputError


def check_duty(store: Store, duty: SavedDuty) -> list[tuple[RecordView, Settings] | None]:
    """Check all that can be checked without counting, and return each road's view and settings.

    A harmless road has None.
    """
    check_shares([road.uncounted() for road in duty.roads])
    if duty.bench:
        duty.bench.bench_target()
    opened = []
    for road in duty.roads:
        with naming_the_road(road.name):
            view = _view_of(store, road)
            find = store.materials.get
            opened.append((view, duty.settings.settings(find, view.settings)) if view else None)
    if not any(opened):
        raise InputError("At least one road must have a record.")
    return opened


def count_duty(store: Store, saved: SavedDuty) -> Duty:
    """Count the record of each of a saved duty's roads."""
    roads = []
    for road, opened in zip(saved.roads, check_duty(store, saved), strict=True):
        with naming_the_road(road.name):
            counted = opened and opened[0].count(opened[1], road.channel, road.distance_km)
        roads.append(replace(road.uncounted(), counted=counted))
    return Duty(roads, saved.name)


def count_record(store: Store, record_id: str, options: RoadOptions, folder: Path) -> Counted:
    """Count a record that a duty file in `folder` names. Its material may be one of the store's."""
    material = partial(material_named, folder=folder, among=store.materials.all())
    try:
        view = open_record(store, record_id, options.conversion())
    except NotFoundError as error:
        raise InputError(str(error), code="not-found") from error
    view.require_ended()
    distance_km = check_distance(options.distance_km or view.record.distance_km)
    return view.count(options.settings(material, view.settings), options.channel, distance_km)


def _view_of(store: Store, road: SavedRoad) -> RecordView | None:
    """Check one road, and return the view of its record. A harmless road has none."""
    if (road.record is None) != road.harmless:
        raise InputError("Give it a record, or else mark it as harmless.")
    if road.record is None:
        if road.repeats is not None:
            check_distance(road.distance_km)
        return None
    try:
        view = open_record(store, road.record, calibration_id=road.calibration)
    except NotFoundError as error:
        raise InputError(f"{error} It may have been deleted.", code="not-found") from error
    view.require_ended()
    check_distance(view.record.distance_km if road.distance_km is None else road.distance_km)
    if road.channel is not None:
        view.find(road.channel)
    return view
