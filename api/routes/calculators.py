"""Methods that store nothing: materials' curves, a notch's life, bending with torsion, norms."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Form, Query, UploadFile
from pydantic import Field

from axlegauge.api.parameters import Flags, Name, Strict, TheHeavyJobs, TheStore
from axlegauge.api.problems import documented
from axlegauge.api.uploads import SizedRoute, on_disk
from axlegauge.fatigue.analysis.sn_fit import SNFit
from axlegauge.fatigue.analysis.strain_life import NotchLife
from axlegauge.fatigue.bench.norms import NORMS, Norm
from axlegauge.fatigue.curves.estimates import estimate_steel, part_from_specimen
from axlegauge.fatigue.curves.materials import Material
from axlegauge.fatigue.damage.multiaxial import combined_life
from axlegauge.formats.tables.sn_table import fit_tests
from axlegauge.jobs.job_options import FactorOptions, NotchOptions
from axlegauge.jobs.options import FileOptions
from axlegauge.records.db.record import Page
from axlegauge.records.views.opening import open_record

router = APIRouter(prefix="/calculators", tags=["calculators"], responses=documented(422))


class EstimateQuery(Flags, FactorOptions):
    tensile_strength: float = Field(description="In MPa.")
    name: Name = "estimate"


class PartQuery(Flags, FactorOptions):
    material: str = Field(description="The specimen's.")
    name: Name = "part"


class Tests(Strict):
    file: UploadFile
    unit: str | None = Field(None, description="Of the stress. It overrides the file's.")
    runout: float | None = Field(None, description="The cycles of a run-out, if no column tells.")
    delimiter: str | None = None
    decimal: str | None = None


class NotchQuery(Flags, NotchOptions):
    modulus: float | None = Field(None, description="The curve's, in MPa. By default 210000.")
    record: str | None = Field(None, description="The id of a history of the nominal stress.")
    channel: str | None = Field(None, description="By default the one that cracks first.")


class LivesQuery(Flags):
    bending_life: float = Field(description="Under bending alone, in any unit.")
    torsion_life: float = Field(description="Under torsion alone, in the same unit.")
    bending_slope: float
    torsion_slope: float


@dataclass(frozen=True)
class CombinedLife:
    life: float


@router.get("/estimate")
def estimate_material(options: Annotated[EstimateQuery, Query()]) -> Material:
    """A steel part's S-N curve from its tensile strength alone, marked as an estimate."""
    return estimate_steel(options.name, options.tensile_strength, options.factors())


@router.get("/part")
def derive_part(options: Annotated[PartQuery, Query()], store: TheStore) -> Material:
    """A part's S-N curve from a specimen's."""
    specimen = store.materials.get(options.material)
    return part_from_specimen(options.name, specimen, options.factors())


def fit_curve(tests: Annotated[Tests, Form(media_type="multipart/form-data")]) -> SNFit:
    """An S-N curve from a table of tests with run-outs."""
    options = FileOptions(unit=tests.unit, delimiter=tests.delimiter, decimal=tests.decimal)
    with on_disk(tests.file) as (path, _):
        return fit_tests(path, options, tests.runout)


router.add_api_route(
    "/sn-fit",
    fit_curve,
    methods=["POST"],
    responses=documented(411, 413),
    route_class_override=SizedRoute,
)


@router.get("/strain-life", responses=documented(404, 429))
def read_notch_life(
    options: Annotated[NotchQuery, Query()], store: TheStore, heavy_jobs: TheHeavyJobs
) -> NotchLife:
    """The life to a crack at a notch, for one cycle or for a record. For a record, a heavy job."""
    if options.record is None:
        return options.life(None, options.modulus)
    view = open_record(store, options.record)
    with heavy_jobs.place():
        return options.life(view.count(None, options.channel), options.modulus)


@router.get("/bending-torsion")
def combine_lives(options: Annotated[LivesQuery, Query()]) -> CombinedLife:
    """The life under both in phase."""
    return CombinedLife(combined_life(**options.model_dump()))


@router.get("/norms")
def list_norms() -> Page[Norm]:
    """The bench norms."""
    return Page(list(NORMS), None)
