"""Each housing's running total over its records."""

from dataclasses import dataclass, replace

from axlegauge.fatigue.assessment.usage import Usage, life_used
from axlegauge.fatigue.damage.settings import Settings, names_channel
from axlegauge.jobs.options import FindMaterial, RatingOptions
from axlegauge.records.db.speeds import over_its_distance
from axlegauge.records.db.store import Store
from axlegauge.records.db.tables import NotFoundError
from axlegauge.records.services.rechecking import checked_assessment
from axlegauge.records.views.opening import open_record


@dataclass(frozen=True, kw_only=True)
class HousingTotal(Usage):
    """The life that a housing has used in its records. Unrecorded service is not in it.

    `records` gives their names by their ids, the newest first.
    """

    id: str
    name: str
    simulated: bool
    records: dict[str, str]


def housing_total(store: Store, housing_id: str, options: RatingOptions | None) -> HousingTotal:
    if not (record_ids := store.housings().get(housing_id)):
        raise NotFoundError(f"There is no housing with the id {housing_id!r}.")
    return total_of(store, record_ids, options, store.materials.get)


def total_of(
    store: Store, record_ids: list[str], options: RatingOptions | None, find: FindMaterial
) -> HousingTotal:
    """Add up the records' stored results; or, with `options`, count them all again first."""
    records, assessments = [store.record(record_id) for record_id in record_ids], {}
    views = {one.id: open_record(store, one.id) for one in records if options}
    if options and options.gauge_material:
        gauges = {name: None for view in views.values() for name in view.names}
        options.settings(find).require_gauges(list(gauges))
    for record in records:
        if options:
            view = views[record.id]
            settings = _on_own_gauges(options.settings(find, view.settings), view.names)
            assessments[record.id] = view.count(settings).assessment()
        elif store.connections.read_only:  # a command's, which has no background to leave it to
            assessments[record.id] = over_its_distance(checked_assessment(store, record.id), record)
        else:
            assessments[record.id] = over_its_distance(store.assessment(record.id), record)
    names, newest = {record.id: record.name for record in records}, records[0]
    return HousingTotal(
        **vars(life_used(assessments, names)),
        id=newest.housing_id or "",
        name=newest.housing or "",
        simulated=newest.simulated,
        records=names,
    )


def _on_own_gauges(settings: Settings, names: list[str]) -> Settings:
    """Return the settings without the materials of gauges that only other records have."""
    own = {
        gauge: material
        for gauge, material in (settings.gauge_materials or {}).items()
        if any(names_channel(gauge, name) for name in names)
    }
    return replace(settings, gauge_materials=own or None)
