"""Mirrors an appliance's materials and duties, so that a duty is rated here as it is there."""

import hashlib
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from axlegauge.fatigue.curves.materials import Material, folded
from axlegauge.records.db.duties import SavedDuty
from axlegauge.records.db.notes import Note
from axlegauge.records.db.store import Store
from axlegauge.records.db.tables import NotFoundError
from axlegauge.records.sqlite.errors import DamagedError


@dataclass(frozen=True)
class _PulledMaterial:
    """A material as it was last pulled, and the one appliance that it came from, if only one."""

    material: Material
    appliance: str | None


def copy_materials(
    store: Store, materials: Iterable[Material], appliance: str, addresses: Collection[str]
) -> tuple[dict[str, str], list[str]]:
    """Store an appliance's materials. `addresses` are all by which this store has known it.

    A copy follows the appliance's edits for as long as it is that appliance's alone. Where the lab
    or another appliance has other values under the name, the appliance's get a name of their own.

    Returns:
        Those new names, by the folded names that the appliance uses; and warnings.
    """
    held = {folded(one.name): one for one in store.materials.all()}
    renamed, warnings = {}, []
    for material in materials:
        name = folded(material.name)
        note = Note(store.connections, f"pulled material {name}", _PulledMaterial, simulated=False)
        last, own = note.read(), held.get(name)
        is_its_copy = last and last.material == own and last.appliance in addresses
        if own is None or (is_its_copy and own != material):
            store.materials.save(material)
            note.write(_PulledMaterial(material, appliance))
            if own:
                warnings.append(
                    f"The material {material.name} was changed on the appliance, and so here too. "
                    "Each record keeps the curve that it was rated by."
                )
        elif own != material:
            apart = replace(material, name=f"{material.name[:120]} ({appliance[:70]})")
            if held.get(folded(apart.name)) != apart:
                store.materials.save(apart)
            renamed[name] = apart.name
            warnings.append(
                f"The material {material.name} has other values here, which were kept. The "
                f"appliance's are under the name “{apart.name}”, which its duties now use."
            )
        elif last and (shared := _PulledMaterial(own, appliance if is_its_copy else None)) != last:
            note.write(shared)
    return renamed, warnings


def copy_duty(store: Store, duty: SavedDuty, renamed: Mapping[str, str]) -> None:
    """Store a duty if it is new or has changed, with its materials as they are `renamed` here.

    What the lab has changed in it, or its deletion, lasts until the appliance changes it.
    """
    seen = Note(store.connections, f"pulled {duty.id}", str, simulated=False)
    wanted = _with_materials(duty, renamed)
    is_due = seen.read() != version_of(wanted)
    with suppress(NotFoundError):
        try:
            store.duties.get(duty.id)
        except DamagedError:
            is_due = True
    if is_due:
        store.duties.save_pulled(wanted)
        seen.write(version_of(wanted))


def version_of(value: object) -> str:
    """Return a hash that changes whenever the record or the duty does."""
    return hashlib.sha256(repr(value).encode()).hexdigest()


def _with_materials(duty: SavedDuty, renamed: Mapping[str, str]) -> SavedDuty:
    def of_gauge(pair: str) -> str:
        gauge, _, name = pair.rpartition("=")
        return f"{gauge}={renamed.get(folded(name), name)}"

    own = duty.settings
    settings = replace(
        own,
        material=own.material and renamed.get(folded(own.material), own.material),
        gauge_material=own.gauge_material and list(map(of_gauge, own.gauge_material)),
    )
    return replace(duty, settings=settings)
