"""Methods that store nothing: materials' curves, a notch's life, bending with torsion, norms."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Form, Query, UploadFile
from pydantic import Field

from axlegauge.api.parameters import Flags, Name, Strict, TheHeavyJobs, TheStore
from axlegauge.api.problems import documented
from axlegauge.api.routes.materials import ListedMaterial, listed, under_a_free_name
from axlegauge.api.uploads import SizedRoute, contents_of, on_disk
from axlegauge.fatigue.analysis.sn_fit import SNFit
from axlegauge.fatigue.analysis.strain_life import NotchLife
from axlegauge.fatigue.bench.norms import NORMS, Norm
from axlegauge.fatigue.curves.estimates import part_from_specimen
from axlegauge.fatigue.curves.materials import Material
from axlegauge.fatigue.curves.weld_details import DETAILS, HousingDetail, curve_of_detail
from axlegauge.fatigue.damage.multiaxial import combined_life
from axlegauge.formats.tables.sn_table import fit_tests
from axlegauge.jobs.file_options import FileOptions
from axlegauge.jobs.job_options import EstimateOptions, FactorOptions, NotchOptions
from axlegauge.records.db.record import Page
from axlegauge.records.views.opening import open_record

router = APIRouter(prefix="/calculators", tags=["calculators"], responses=documented(422))


class EstimateQuery(Flags, EstimateOptions):
    """The options of `axlegauge material estimate`."""

    tensile_strength: float = Field(description="In MPa.")
    name: Name = "estimate"


class PartQuery(Flags, FactorOptions):
    """The options of `axlegauge material part`."""

    material: str = Field(description="The name of the specimen's material.")
    name: Name = "part"


class DetailQuery(Flags):
    """A detail of a housing, and what its curve depends on."""

    variant: str = Field(description="The name of a variant in `GET /calculators/details`.")
    thickness: float | None = Field(None, description="The wall in mm, for a weld class.")
    tensile_strength: float | None = Field(None, description="In MPa, for an estimate.")
    roughness: float | None = Field(None, description="Rz in µm, for an estimate.")


class Tests(Strict):
    """A table of fatigue tests, and how to read it."""

    file: UploadFile
    unit: str | None = Field(None, description="Of the stress. It overrides the file's.")
    runout: float | None = Field(None, description="The cycles of a run-out, if no column tells.")
    delimiter: str | None = None
    decimal: str | None = None


class NotchQuery(Flags, NotchOptions):
    """The options of `axlegauge strain-life`, with a record in place of a file."""

    modulus: float | None = Field(None, description="The curve's, in MPa. By default 210000.")
    record: str | None = Field(None, description="The id of a history of the nominal stress.")
    channel: str | None = Field(None, description="By default the one that cracks first.")


class LivesQuery(Flags):
    """The options of `axlegauge bending-torsion`."""

    bending_life: float = Field(description="Under bending alone, in any unit.")
    torsion_life: float = Field(description="Under torsion alone, in the same unit.")
    bending_slope: float
    torsion_slope: float


@dataclass(frozen=True)
class CombinedLife:
    """The life under bending and torsion together, in the unit of the lives that were given."""

    life: float


@router.get("/estimate")
def estimate_material(options: Annotated[EstimateQuery, Query()]) -> Material:
    """Estimate an unwelded part's S-N curve from its tensile strength. It is marked as such."""
    return options.estimate(options.name, options.tensile_strength)


@router.get("/details")
def list_details() -> Page[HousingDetail]:
    """List the details of a housing, each with the weld class of its variants and the reason."""
    return Page(list(DETAILS), None)


@router.get("/detail")
def find_curve_of_detail(
    options: Annotated[DetailQuery, Query()], store: TheStore
) -> ListedMaterial:
    """Get the S-N curve for a detail. Unless it is `built_in`, save it under its name to use it."""
    material = curve_of_detail(
        options.variant, options.thickness, options.tensile_strength, options.roughness
    )
    return listed(under_a_free_name(material, store))


@router.get("/part")
def derive_part(options: Annotated[PartQuery, Query()], store: TheStore) -> Material:
    """Derive a part's S-N curve from a specimen's."""
    specimen = store.materials.get(options.material)
    return part_from_specimen(options.name, specimen, options.factors())


def fit_curve(
    tests: Annotated[Tests, Form(media_type="multipart/form-data")], heavy_jobs: TheHeavyJobs
) -> SNFit:
    """Fit an S-N curve to a table of fatigue tests, which may include run-outs. A heavy job."""
    options = FileOptions(unit=tests.unit, delimiter=tests.delimiter, decimal=tests.decimal)
    with heavy_jobs.place(contents_of(tests)), on_disk(tests.file) as (path, _):
        return fit_tests(path, options, tests.runout)


router.add_api_route(
    "/sn-fit",
    fit_curve,
    methods=["POST"],
    responses=documented(411, 413, 429),
    route_class_override=SizedRoute,
)


@router.get("/strain-life", responses=documented(404, 429))
def read_notch_life(
    options: Annotated[NotchQuery, Query()], store: TheStore, heavy_jobs: TheHeavyJobs
) -> NotchLife:
    """Get the life to a crack at a notch, for one cycle or for a record (then a heavy job)."""
    if options.record is None:
        return options.life(None, options.modulus)
    view = open_record(store, options.record)
    with heavy_jobs.place():
        return options.life(view.count(None, options.channel), options.modulus)


@router.get("/bending-torsion")
def combine_lives(options: Annotated[LivesQuery, Query()]) -> CombinedLife:
    """Combine the lives under bending and under torsion into the life under both in phase."""
    return CombinedLife(combined_life(**options.model_dump()))


@router.get("/norms")
def list_norms() -> Page[Norm]:
    """List the norms for bench tests."""
    return Page(list(NORMS), None)
