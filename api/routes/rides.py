"""Simulating a truck on a road: one ride, the ride as a record, and a sweep of speeds."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from fastapi import APIRouter, Form, Query, Request, Response, UploadFile
from pydantic import Field

from axlegauge.api.downloads import CsvResponse, attached, download
from axlegauge.api.parameters import Name, Strict, TheHeavyJobs, TheStore
from axlegauge.api.problems import documented
from axlegauge.api.uploads import SizedRoute, contents_of, on_disk
from axlegauge.design.ride import Ride, RideSummary
from axlegauge.design.sweep import SpeedSweep
from axlegauge.design.vehicle import TYPICAL_TRUCK, VehicleFacts, vehicle_facts
from axlegauge.fatigue.assessment.result import Assessment
from axlegauge.formats.config.vehicle_file import vehicle_text
from axlegauge.formats.export.ride_file import ride_csv
from axlegauge.jobs.options import RatingOptions
from axlegauge.jobs.ride_options import NamedFile, RideOptions, SweepOptions
from axlegauge.records.db.record import Record
from axlegauge.records.services.rides import store_ride
from axlegauge.signals.errors import printable

router = APIRouter()
uploads = APIRouter(route_class=SizedRoute, responses=documented(411, 413, 429))

Multipart = Form(media_type="multipart/form-data")

# The most driving that one request simulates. A Pi that is recording has less to spare than a PC.
_MOST_HOURS = 2.0
_TRACE_POINTS = 400


class RoadAndVehicle(Strict, RatingOptions):
    """The files and the rating options that every simulation takes."""

    road: UploadFile | None = Field(None, description="Columns distance_m and elevation_m.")
    vehicle: UploadFile | None = Field(None, description="TOML. By default the typical truck.")


class RideForm(RoadAndVehicle, RideOptions):
    """The options of `axlegauge simulate`."""

    speed_file: UploadFile | None = Field(None, description="distance_m, speed_kmh and stop_s.")

    def simulate(self) -> Ride:
        with named_files(self.road, self.speed_file, self.vehicle) as (road, speeds, vehicle):
            return self.ride(road, speeds, vehicle, _MOST_HOURS)


class SimulationForm(RideForm):
    """A ride to simulate, and the form of the answer."""

    coefficient: float | None = Field(None, description="In MPa/kN. With it, the ride is rated.")
    format: Literal["json", "csv"] = Field("json", description="csv is what `simulate` writes.")


class RecordForm(RideForm):
    """A ride to simulate and store as a record."""

    coefficient: float = Field(description="In MPa/kN.")
    name: Name | None = Field(None, description="By default the road and the speed.")


class SweepForm(RoadAndVehicle, SweepOptions):
    """The options are those of `axlegauge design sweep`."""


@dataclass(frozen=True, kw_only=True)
class Simulation(RideSummary):
    """A ride's summary, its load for a chart, and its life if a coefficient was given.

    Each row of `trace` is a time in s, and the least and the most load in kN from then to the next.
    """

    trace: list[tuple[float, float, float]]
    assessment: Assessment | None


@contextmanager
def named_files(*files: UploadFile | None) -> Iterator[list[NamedFile | None]]:
    """Yield a scratch copy of each upload with the user's name for it, or None for one not sent."""
    with ExitStack() as stack:
        found = [stack.enter_context(on_disk(one)) if one else None for one in files]
        yield [one and NamedFile(one[0], printable(one[1]).replace("\n", " ")) for one in found]


@router.get("/vehicle", response_model=VehicleFacts)
def read_typical_vehicle(
    format: Annotated[
        Literal["json", "toml"], Query(description="toml is the file to edit.")
    ] = "json",
) -> VehicleFacts | Response:
    """Get the built-in truck, whose values are typical, with its axle loads and frequencies."""
    if format == "toml":
        return download(vehicle_text(TYPICAL_TRUCK).encode(), "truck", "toml")
    return vehicle_facts(TYPICAL_TRUCK)


@uploads.post(
    "/simulation", response_model=Simulation, responses={200: {"content": {"text/csv": {}}}}
)
def simulate_ride(
    form: Annotated[SimulationForm, Multipart], store: TheStore, heavy_jobs: TheHeavyJobs
) -> Simulation | Response:
    """Simulate an axle's load, as `axlegauge simulate` does, storing nothing. A heavy job."""
    settings, coefficient = form.settings(store.materials.get), form.coefficient
    with heavy_jobs.place(contents_of(form)):
        ride = form.simulate()
        if form.format == "csv":
            return CsvResponse(ride_csv(ride), headers=attached("simulated-ride.csv"))
        rated = None if coefficient is None else ride.count(coefficient, settings).assessment()
    starts = np.arange(0, len(ride.load_kn), -(-len(ride.load_kn) // _TRACE_POINTS))
    low_kn, high_kn = (end.reduceat(ride.load_kn, starts) for end in (np.minimum, np.maximum))
    times_s = starts / ride.summary.rate_hz
    trace = list(zip(times_s.tolist(), low_kn.tolist(), high_kn.tolist(), strict=True))
    return Simulation(**vars(ride.summary), trace=trace, assessment=rated)


@uploads.post("/records", status_code=201)
def record_ride(
    form: Annotated[RecordForm, Multipart],
    store: TheStore,
    heavy_jobs: TheHeavyJobs,
    request: Request,
    response: Response,
) -> Record:
    """Simulate a ride, and store it as a record that is marked as simulated. A heavy job."""
    settings = form.settings(store.materials.get)
    with heavy_jobs.place():
        record = store_ride(store, form.simulate(), form.name, form.coefficient, settings)
    response.headers["Location"] = request.url_for("read_record", id=record.id).path
    return record


@uploads.post("/sweep")
def sweep_speeds(
    form: Annotated[SweepForm, Multipart], store: TheStore, heavy_jobs: TheHeavyJobs
) -> SpeedSweep:
    """Get the life on one road at each of several speeds. A heavy job."""
    settings = form.settings(store.materials.get)
    with (
        heavy_jobs.place(contents_of(form)),
        named_files(form.road, form.vehicle) as (road, vehicle),
    ):
        return form.sweep(road, vehicle, settings, _MOST_HOURS)


router.include_router(uploads)
