"""A record's damage and life."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Request
from pydantic import Field, model_validator

from axlegauge.api.parameters import Strict, TheHeavyJobs, TheStation
from axlegauge.api.problems import documented
from axlegauge.calibration.conversion import Conversion
from axlegauge.fatigue.assessment import Assessment
from axlegauge.fatigue.damage import MeanStress, Rule
from axlegauge.fatigue.rainflow import Residue
from axlegauge.fatigue.settings import Settings
from axlegauge.records.rating import rate_record

router = APIRouter(tags=["records"])


class AssessmentOptions(Strict):
    channel: str | None = Field(None, description="A name, or a number from 1.")
    distance: float | None = Field(None, description="What the record covers, in km.")
    material: str | None = None
    endurance_limit: float | None = Field(None, description="An amplitude in MPa.")
    slope: float | None = None
    knee: float | None = Field(None, description="Cycles at the endurance limit.")
    psi: float | None = None
    mean_stress: MeanStress = Settings.mean_stress
    rule: Rule = Settings.rule
    residue: Residue = Settings.residue
    modulus: float | None = Field(None, description="In MPa, in place of the calibration's.")
    static_load: float | None = Field(None, description="In kN, in place of the calibration's.")
    coefficient: float | None = Field(
        None, description="In MPa/kN, for load cells and for gauges that have none."
    )

    @model_validator(mode="before")
    @classmethod
    def _spelt_as_flags(cls, given: dict[str, Any]) -> dict[str, Any]:
        """`mean-stress` is as good as `mean_stress`, and outranks the default filled in for it."""
        keys = sorted(given, key=lambda key: "-" in key)
        return {key.replace("-", "_"): given[key] for key in keys}


@router.get("/records/{id}/assessment", responses=documented(404, 422, 429))
def read_assessment(
    id: str,
    options: Annotated[AssessmentOptions, Query()],
    request: Request,
    station: TheStation,
    heavy_jobs: TheHeavyJobs,
) -> Assessment:
    """Damage and life for each gauge, in the shape of `axlegauge analyze --json`.

    Without options this is the running result, given at once, also while the record is being
    taken. With any option the record is counted afresh from its raw counts, as a heavy job.
    """
    if not request.query_params:
        return station.assessment(id)
    settings = Settings(
        material=options.material,
        endurance_limit_mpa=options.endurance_limit,
        knee_cycles=options.knee,
        slope=options.slope,
        psi=options.psi,
        mean_stress=options.mean_stress,
        rule=options.rule,
        residue=options.residue,
    )
    conversion = Conversion(
        modulus_mpa=options.modulus,
        coefficient_mpa_per_kn=options.coefficient,
        static_load_kn=options.static_load,
    )
    with heavy_jobs.place():
        return rate_record(
            station.store,
            id,
            settings,
            conversion,
            channel=options.channel,
            distance_km=options.distance,
        )
