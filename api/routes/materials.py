"""The materials: the built-in one, the weld classes, and the users' own."""

from dataclasses import asdict, dataclass, replace
from itertools import count
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response
from pydantic import Field

from axlegauge.api.downloads import download
from axlegauge.api.parameters import Cursor, Limit, Strict, TheStore
from axlegauge.api.problems import documented
from axlegauge.fatigue.analysis.breakdown import Curve, sn_curve
from axlegauge.fatigue.curves.materials import BUILT_IN, Material, find_material, folded
from axlegauge.fatigue.curves.weld_classes import NAMES
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.formats.config.material_file import material_text
from axlegauge.records.db.record import Page
from axlegauge.records.db.store import Store
from axlegauge.records.db.tables import NotFoundError, page_in
from axlegauge.records.services import deleting
from axlegauge.report.field_names import as_form_field
from axlegauge.signals.errors import InputError

router = APIRouter(prefix="/materials", tags=["materials"], responses=documented(422))

_WELD_CLASSES = tuple(map(find_material, NAMES))
# A weld's knee lies so low that its curve is drawn from this life on, to be seen beside others.
_FEWEST_CYCLES_DRAWN = 2e4


@dataclass(frozen=True, kw_only=True)
class ListedMaterial(Material):
    """A material, with a two-slope `sn_curve` for comparing it with others on a chart."""

    built_in: bool
    weld_class: bool
    sn_curve: Curve


class MaterialBody(Strict, Material):  # type: ignore[misc]  # it takes only the fields
    """A material's values. A listed one may be sent back: its name is taken from the path."""

    name: str = Field("", description="It is ignored.")
    built_in: object = Field(None, description="It is ignored.")
    weld_class: object = Field(None, description="It is ignored.")
    sn_curve: object = Field(None, description="It is ignored.")


@router.get("")
def list_materials(
    store: TheStore,
    cursor: Cursor,
    limit: Limit = 100,
    weld_classes: Annotated[bool, Query(description="List these too, at the end.")] = False,
) -> Page[ListedMaterial]:
    """List the materials: the built-in one, then the users' own by name."""
    materials = store.materials.all()
    if weld_classes:
        taken = {folded(one.name) for one in materials}
        materials += [one for one in _WELD_CLASSES if one.name not in taken]
    page = page_in(materials, cursor, limit)
    damaged = 0 if cursor else store.materials.count_damaged()
    return Page([listed(one) for one in page.items], page.next, damaged)


@router.get("/{name:path}", responses=documented(404), response_model=ListedMaterial)
def read_material(
    name: str,
    store: TheStore,
    format: Annotated[
        Literal["json", "toml"], Query(description="toml is a material file.")
    ] = "json",
) -> ListedMaterial | Response:
    """Get a material, as JSON or as the TOML file that commands read."""
    try:
        material = store.materials.get(name)
    except InputError as error:
        raise NotFoundError(error.worded(as_form_field)) from error
    if format == "toml":
        return download(material_text(material).encode(), material.name, "toml")
    return listed(material)


@router.put("/{name:path}")
def save_material(name: str, body: MaterialBody, store: TheStore) -> ListedMaterial:
    """Add a material, or replace the one of that name. Stored results stay as they are."""
    values = body.model_dump(exclude={"name", "built_in", "weld_class", "sn_curve"})
    material = Material(name=name.strip(), **values)
    store.materials.save(material)
    return listed(material)


@router.delete("/{name:path}", status_code=204, responses=documented(404, 409))
def delete_material(name: str, store: TheStore) -> None:
    """Delete a material.

    It is refused while the calibration in use, the wizard or a duty names it.
    """
    deleting.delete_material(store, name)


def listed(material: Material) -> ListedMaterial:
    """Return the material with the points of its curve."""
    top = (material.knee_cycles / _FEWEST_CYCLES_DRAWN) ** (1 / material.slope)
    curve = sn_curve(Settings(material=material), top if material.mean_stress == "none" else 0)
    is_class = material in _WELD_CLASSES
    return ListedMaterial(
        **asdict(material),
        built_in=is_class or material in BUILT_IN,
        weld_class=is_class,
        sn_curve=curve,
    )


def under_a_free_name(material: Material, store: Store) -> Material:
    """Return the material, with a number on its name if a stored one of that name differs."""
    stored = {folded(one.name): one for one in store.materials.all()}
    numbers = count(2)
    named = material
    while stored.get(folded(named.name), named) != named:
        named = replace(material, name=f"{material.name} ({next(numbers)})")
    return named
