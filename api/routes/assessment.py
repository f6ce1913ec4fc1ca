"""A record's damage and life, and the cycles behind them."""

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
from axlegauge.fatigue.spectrum import Spectrum
from axlegauge.records.opening import open_record
from axlegauge.records.store import Store
from axlegauge.records.view import RecordView

router = APIRouter(tags=["records"])


class RatingOptions(Strict):
    calibration: str | None = Field(None, description="An id, in place of the record's own.")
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
    unsprung_mass: float | None = Field(None, description="In kg, for imported acceleration.")

    @model_validator(mode="before")
    @classmethod
    def _spelt_as_flags(cls, given: dict[str, Any]) -> dict[str, Any]:
        """`mean-stress` is as good as `mean_stress`, and outranks the default filled in for it."""
        keys = sorted(given, key=lambda key: "-" in key)
        return {key.replace("-", "_"): given[key] for key in keys}

    def settings(self) -> Settings:
        return Settings(
            material=self.material,
            endurance_limit_mpa=self.endurance_limit,
            knee_cycles=self.knee,
            slope=self.slope,
            psi=self.psi,
            mean_stress=self.mean_stress,
            rule=self.rule,
            residue=self.residue,
        )

    def view(self, store: Store, record_id: str) -> RecordView:
        conversion = Conversion(
            modulus_mpa=self.modulus,
            coefficient_mpa_per_kn=self.coefficient,
            static_load_kn=self.static_load,
            unsprung_mass_kg=self.unsprung_mass,
        )
        return open_record(store, record_id, conversion, self.calibration)


class AssessmentOptions(RatingOptions):
    channel: str | None = Field(None, description="A name, or a number from 1.")
    distance: float | None = Field(None, description="In km, in place of the record's own.")


class RainflowOptions(RatingOptions):
    channel: str = Field(description="A name, or a number from 1.")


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
    view = options.view(station.store, id)
    with heavy_jobs.place():
        return view.assess(options.settings(), options.channel, options.distance)


@router.get("/records/{id}/rainflow", responses=documented(404, 422, 429))
def read_rainflow(
    id: str,
    options: Annotated[RainflowOptions, Query()],
    station: TheStation,
    heavy_jobs: TheHeavyJobs,
) -> Spectrum:
    """One channel's rainflow matrix, and its exceedance curve beside the S-N curve. A heavy job."""
    view = options.view(station.store, id)
    with heavy_jobs.place():
        return view.spectrum(view.find(options.channel), options.settings())
