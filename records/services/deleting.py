"""Deletes a record or a material, unless it is still in use."""

from contextlib import suppress

from axlegauge.fatigue.curves.materials import folded
from axlegauge.records.db.store import Store
from axlegauge.records.sqlite.errors import DamagedError
from axlegauge.signals.errors import BusyError


def delete_record(store: Store, record_id: str, *, keep_damage: bool = True) -> None:
    """Delete a record. Raise `BusyError` if it is running, or is a road of a saved duty.

    With `keep_damage`, the life that it used stays in its housing's total.
    """
    with suppress(DamagedError):
        if store.record(record_id).state == "recording":
            raise BusyError("That record is running. Stop it first.")
    for duty in store.duties.all():
        if any(road.record == record_id for road in duty.roads):
            raise BusyError(f"It is a road of the duty “{duty.name}”. Take it out there first.")
    store.delete(record_id, keep_damage=keep_damage)


def delete_material(store: Store, name: str) -> None:
    """Delete a material. Raise `BusyError` if new records, the wizard or a duty would need it."""
    users = {}
    for simulated in (False, True):
        latest = store.calibrations.latest(simulated=simulated)
        draft = store.calibrations.draft(simulated=simulated)
        for words, one in (("The calibration in use", latest), ("The wizard", draft)):
            if one and one.setup:
                for used in (one.setup.housing.material or "", *one.setup.materials.values()):
                    users[folded(used)] = words
    for duty in store.duties.all():
        users[folded(duty.settings.material or "")] = f"The duty “{duty.name}”"
    if name.strip() and (user := users.get(folded(name))):
        raise BusyError(f"{user} names {name}. Give it another material first.")
    store.materials.delete(name)
