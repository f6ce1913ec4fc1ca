"""Each housing's running total over its records, including those that were deleted."""

import threading
from collections.abc import Iterable, Sequence
from contextlib import suppress
from contextvars import Context, copy_context
from dataclasses import dataclass, replace
from functools import partial
from weakref import WeakKeyDictionary

from axlegauge.fatigue.assessment.usage import Usage, UseSum, joined, some_of, usage_of, use_of
from axlegauge.fatigue.damage.settings import Settings, names_channel
from axlegauge.jobs.declaration import given
from axlegauge.jobs.options import FindMaterial, RatingOptions
from axlegauge.records.db.housing_entries import Entry, Placed
from axlegauge.records.db.record import Page
from axlegauge.records.db.speeds import over_its_distance
from axlegauge.records.db.store import Store
from axlegauge.records.db.tables import NotFoundError, page_in
from axlegauge.records.services.rechecking import Rechecker, checked_assessment
from axlegauge.records.sqlite.errors import MEND_IT, DamagedError
from axlegauge.records.views.opening import open_record
from axlegauge.records.views.view import RecordView
from axlegauge.signals import progress
from axlegauge.signals.findings import Finding, doubtful, note

# Records are summed in groups of so many keys. A change costs one group, and joining the sums.
_GROUP = 32


@dataclass(frozen=True, kw_only=True)
class HousingTotal(Usage):
    """The life that a housing has used in its records. Unrecorded service is not in it.

    `records` gives their names by their ids, the newest first. `deleted_records` gives the same for
    those that were deleted, whose damage still counts.
    """

    id: str
    name: str
    simulated: bool
    records: dict[str, str]
    deleted_records: dict[str, str]


@dataclass(frozen=True, kw_only=True)
class _Part:
    """Some of one housing's records, the newest first.

    Attributes:
        id: The housing's.
        name: The housing's, as its newest record has it.
        simulated: Whether they are.
        use: Their sum.
        deleted: The ids of those that were deleted.
        holders: For each fingerprint of a channel, the id of a record that has it.
        duplicates: The ids of those that share samples with another.
    """

    id: str
    name: str
    simulated: bool
    use: UseSum
    deleted: list[str]
    holders: dict[str, str]
    duplicates: set[str]


class Ledger:
    """A store's totals by the stored results. It reads again only the records that have changed."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._groups: dict[int, tuple[dict[str, _Part], list[Placed]]] = {}
        self._stale: set[int] | None = None
        self._totals: dict[str, HousingTotal] = {}

    def page(
        self, store: Store, rechecker: Rechecker | None, cursor: int | None, limit: int
    ) -> Page[HousingTotal]:
        """Return a page of totals, beginning with the housing that has the newest record."""
        with self._lock:
            parts, lost = self._up_to_date(store, rechecker)
            page = page_in(list(parts), cursor, limit)
            return Page([self._total(parts[one], lost) for one in page.items], page.next, len(lost))

    def total(self, store: Store, rechecker: Rechecker | None, housing_id: str) -> HousingTotal:
        with self._lock:
            parts, lost = self._up_to_date(store, rechecker)
            if housing_id not in parts:
                raise _no_such_housing(housing_id)
            return self._total(parts[housing_id], lost)

    def _total(self, parts: list[_Part], lost: list[Placed]) -> HousingTotal:
        if parts[0].id not in self._totals:
            self._totals[parts[0].id] = _total_of(_joined(parts), lost)
        return self._totals[parts[0].id]

    def _up_to_date(
        self, store: Store, rechecker: Rechecker | None
    ) -> tuple[dict[str, list[_Part]], list[Placed]]:
        """Return each housing's parts by its id, and the records that damage has left without."""
        if (awaiting := self._read_changes(store)) and rechecker:
            rechecker.check(awaiting)
            self._read_changes(store)
        parts, lost = dict[str, list[_Part]](), list[Placed]()
        for _, (own_parts, own_lost) in sorted(self._groups.items(), reverse=True):
            lost += own_lost
            for housing_id, part in own_parts.items():
                parts.setdefault(housing_id, []).append(part)
        return parts, lost

    def _read_changes(self, store: Store) -> list[str]:
        """Sum the changed groups again. Return the ids of their records that await rating."""
        changed, awaiting = store.connections.pop_changed(), []
        if changed is None or self._stale is None:
            self._stale = None  # until the keys are known, should that fail
            self._stale = {*self._groups, *store.housing_entries.groups(_GROUP)}
        self._stale |= {key // _GROUP for key in changed or ()}
        for number in sorted(self._stale, reverse=True):
            found = _group(store, number)
            old_parts, old_lost = self._groups.get(number, ({}, []))
            self._groups[number] = parts, lost = _by_housing(found)
            for housing_id in list(self._totals) if lost != old_lost else [*old_parts, *parts]:
                self._totals.pop(housing_id, None)
            awaiting += [one.id for one in found if _awaits_rating(one)]
            self._stale.remove(number)
        return awaiting


_ledgers = WeakKeyDictionary[Store, Ledger]()


def ledger_of(store: Store) -> Ledger:
    """Return the store's ledger. There is one, since each change is told only once."""
    return _ledgers.setdefault(store, Ledger())


def housing_total(store: Store, housing_id: str, options: RatingOptions | None) -> HousingTotal:
    """Return one housing's total, as `totals_afresh` gives it."""
    for total in totals_afresh(store, options, store.materials.get, housing_id).items:
        return total
    raise _no_such_housing(housing_id)


def totals_afresh(
    store: Store, options: RatingOptions | None, find: FindMaterial, only: str | None = None
) -> Page[HousingTotal]:
    """Return every housing's total, or `only` that of one id, however long it takes.

    With `options` every record is counted again. Without, only one whose stored result is damaged
    or has not been through today's checks.
    """
    numbers = sorted(store.housing_entries.groups(_GROUP), reverse=True)
    housings, lost = dict[str, list[Placed]](), list[Placed]()
    for one in (one for number in numbers for one in _group(store, number)):
        if not one.housing:
            lost.append(one)
        elif only in (None, one.housing[1]):
            housings.setdefault(one.housing[1], []).append(one)
    totals = []
    for own in housings.values():
        rated, findings = _counted(store, own, options, find) if options else _checked(store, own)
        totals.append(_total_of(_joined(list(map(_part_of, rated))), lost, findings))
    return Page(totals, None, len(lost))


def _checked(store: Store, records: list[Placed]) -> tuple[list[Placed], list[Finding]]:
    """Return the records, with today's result for each one that awaits it."""

    def checked(one: Placed) -> Placed:
        with suppress(DamagedError):
            record = store.record(one.id)
            result = over_its_distance(checked_assessment(store, one.id), record)
            return _with_use(one, use_of(one.id, record.name, result))
        return one

    return [checked(one) if _awaits_rating(one) else one for one in records], []


def _counted(
    store: Store, records: list[Placed], options: RatingOptions, find: FindMaterial
) -> tuple[list[Placed], list[Finding]]:
    """Return the records as counted under the options, and a finding if some could not be."""
    views: dict[str, RecordView] = {}
    for one in (one for one in records if not one.is_deleted):
        with suppress(DamagedError):
            views[one.id] = open_record(store, one.id)
    if options.gauge_material:
        gauges = {name: None for view in views.values() for name in view.names}
        options.settings(find).require_gauges(list(gauges))
    rated, as_stored = [], []
    for at, one in enumerate(records):
        use = _entry_of(one).use
        if view := views.get(one.id):
            settings = _on_own_gauges(options.settings(find, view.settings), view.names)
            with progress.watched(partial(_report, copy_context(), at, len(records))):
                use = use_of(one.id, view.record.name, view.count(settings).assessment())
        else:
            as_stored.append(use.names[one.id])
            accepted, target_km = use.accepted | set(options.accept or ()), options.target
            use = replace(use, accepted=accepted, target_km=target_km or use.target_km)
        rated.append(_with_use(one, use))
    if not as_stored or given(options, RatingOptions).keys() <= {"accept", "target"}:
        return rated, []
    message = f"Deleted or damaged records cannot be rated again: {some_of(as_stored)}."
    return rated, [doubtful("mixed-methods", message, "They count as they were last rated.")]


def _report(outer: Context, at: int, count: int, name: str, share: float) -> None:
    """Report a share of the record number `at` as a share of them all."""
    outer.run(progress.report, "The housing's records", at + share, count)


def _total_of(part: _Part, lost: list[Placed], more: Iterable[Finding] = ()) -> HousingTotal:
    names, findings = part.use.names, list(more)
    if part.duplicates:
        twins = some_of([name for key, name in names.items() if key in part.duplicates])
        message = f"Some records hold the same samples, whose damage is counted twice: {twins}."
        remedy = "Delete the copies, unless the housing did that work more than once."
        findings.append(doubtful("duplicate-record", message, remedy))
    deleted, records = {key: names[key] for key in part.deleted}, dict(names)
    for key in deleted:
        del records[key]
    if deleted:
        message = f"The damage of deleted records is included: {some_of(deleted.values())}."
        findings.append(note("deleted-records", message))
    if lost:
        message = f"Records that are damaged in the store may be this housing's too: {len(lost)}."
        findings.append(doubtful("damaged-store", message, MEND_IT))
    return HousingTotal(
        **vars(usage_of(part.use, findings)),
        id=part.id,
        name=part.name,
        simulated=part.simulated,
        records=records,
        deleted_records=deleted | {one.id: "A damaged one" for one in lost if one.is_deleted},
    )


def _group(store: Store, number: int) -> list[Placed]:
    return store.housing_entries.between(number * _GROUP, (number + 1) * _GROUP - 1)


def _by_housing(records: list[Placed]) -> tuple[dict[str, _Part], list[Placed]]:
    """Return each housing's part of those records by its id, and the records that have none."""
    parts: dict[str, list[_Part]] = {}
    for part in (_part_of(one) for one in records if one.housing):
        parts.setdefault(part.id, []).append(part)
    lost = [one for one in records if not one.housing]
    return {key: _joined(own) for key, own in parts.items()}, lost


def _part_of(record: Placed) -> _Part:
    assert record.housing
    entry = _entry_of(record)
    return _Part(
        id=record.housing[1],
        name=record.housing[0],
        simulated=entry.simulated,
        use=entry.use,
        deleted=[record.id] * record.is_deleted,
        holders=dict.fromkeys(entry.fingerprints, record.id),
        duplicates=set(),
    )


def _joined(parts: Sequence[_Part]) -> _Part:
    holders, duplicates = dict[str, str](), set[str]()
    for part in parts:
        duplicates |= part.duplicates
        for shared in part.holders.keys() & holders.keys():
            duplicates |= {holders[shared], part.holders[shared]}
        holders |= part.holders
    return replace(
        parts[0],
        use=joined([part.use for part in parts]),
        deleted=[key for part in parts for key in part.deleted],
        holders=holders,
        duplicates=duplicates,
    )


def _entry_of(record: Placed) -> Entry:
    assert record.entry, "a record is placed by its entry"
    return record.entry


def _with_use(record: Placed, use: UseSum) -> Placed:
    return replace(record, entry=replace(_entry_of(record), use=use))


def _awaits_rating(record: Placed) -> bool:
    return bool(record.entry and record.entry.awaits_rating and not record.is_deleted)


def _no_such_housing(housing_id: str) -> NotFoundError:
    return NotFoundError(f"There is no housing with the id {housing_id!r}.")


def _on_own_gauges(settings: Settings, names: list[str]) -> Settings:
    """Return the settings without the materials of gauges that only other records have."""
    own = {
        gauge: material
        for gauge, material in (settings.gauge_materials or {}).items()
        if any(names_channel(gauge, name) for name in names)
    }
    return replace(settings, gauge_materials=own or None)
