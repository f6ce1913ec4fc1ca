"""Each housing's running total over its records."""

from dataclasses import dataclass

from axlegauge.fatigue.assessment.usage import Usage, life_used
from axlegauge.jobs.options import FindMaterial, RatingOptions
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
    for record in records:
        if options:
            view = open_record(store, record.id)
            assessments[record.id] = view.count(options.settings(find, view.settings)).assessment()
        elif store.connections.read_only:  # a command's, which has no background to leave it to
            assessments[record.id] = checked_assessment(store, record.id)
        else:
            assessments[record.id] = store.assessment(record.id)
    names, newest = {record.id: record.name for record in records}, records[0]
    return HousingTotal(
        **vars(life_used(assessments, names)),
        id=newest.housing_id or "",
        name=newest.housing or "",
        simulated=newest.simulated,
        records=names,
    )
