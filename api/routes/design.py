"""Design to a required life. Each route takes the options of its command."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, UploadFile
from pydantic import Field

from axlegauge.api.parameters import Flags, Strict, TheHeavyJobs, TheStore
from axlegauge.api.problems import documented
from axlegauge.api.routes import rides
from axlegauge.api.routes.rides import Multipart, named_files
from axlegauge.api.uploads import SizedRoute, contents_of, on_disk
from axlegauge.design.allocation import Allocation
from axlegauge.design.bearings import BearingSystem
from axlegauge.design.correspondence import Correspondence
from axlegauge.design.life_fit import LifeFit
from axlegauge.design.sizing import Sizing
from axlegauge.jobs.declaration import given
from axlegauge.jobs.design_options import (
    AllocateOptions,
    BearingOptions,
    CorrespondOptions,
    FitOptions,
    SizeOptions,
)
from axlegauge.jobs.job_options import FactorOptions
from axlegauge.jobs.options import ScaleOptions
from axlegauge.records.services.rides import equivalent_in_record
from axlegauge.records.services.roads import count_duty
from axlegauge.records.views.opening import open_record
from axlegauge.signals import errors
from axlegauge.signals.errors import InputError

router = APIRouter(prefix="/design", tags=["design"], responses=documented(422))
uploads = APIRouter(route_class=SizedRoute, responses=documented(411, 413, 429))


class AllocateQuery(Flags, AllocateOptions):
    """The options of `axlegauge design allocate`. All of them are needed."""


class FitForm(Strict, FitOptions):
    """A table of lives, with the options of `axlegauge design weibull`."""

    file: UploadFile = Field(description="Columns life and failed (1 or 0); perhaps count.")


class CorrespondForm(Strict, CorrespondOptions):
    """Two tables of lives or a duty, with the options of `axlegauge design correspond`."""

    fleet: UploadFile | None = Field(None, description="Lives in service, in km.")
    bench: UploadFile | None = Field(None, description="The same part's on the bench, in cycles.")
    duty: str | None = Field(None, description="Or else a duty's id, to sweep the notch factor.")


class SizeQuery(Flags, SizeOptions, FactorOptions):
    """The options are those of `axlegauge design size`."""


class BearingQuery(Flags, BearingOptions, ScaleOptions):
    """The options of `axlegauge design bearings`, with a record in place of a file."""

    record: str | None = Field(None, description="The id of a history of the axle's load.")
    channel: str | None = Field(None, description="By default the critical one.")


@router.get("/allocate")
def allocate_reliability(options: Annotated[AllocateQuery, Query()]) -> Allocation:
    """Get the mean lives that a vehicle's units and their parts need for its reliability."""
    return options.allocation()


@uploads.post("/weibull")
def fit_life_distribution(form: Annotated[FitForm, Multipart], heavy_jobs: TheHeavyJobs) -> LifeFit:
    """Fit a Weibull or lognormal distribution to lives, of which some may be survivors'.

    The answer holds the points of a probability plot. A heavy job.
    """
    with heavy_jobs.place(contents_of(form)), on_disk(form.file) as (path, _):
        return form.fit(path)


@uploads.post("/correspond", responses=documented(404))
def find_correspondence(
    form: Annotated[CorrespondForm, Multipart], store: TheStore, heavy_jobs: TheHeavyJobs
) -> Correspondence:
    """Find how many bench cycles correspond to how many kilometres of service. A heavy job."""
    duty = partial(count_duty, store, store.duties.get(form.duty)) if form.duty else None
    with heavy_jobs.place(contents_of(form)), named_files(form.fleet, form.bench) as (fleet, bench):
        return form.correspondence(fleet and fleet.path, bench and bench.path, duty)


@router.get("/size")
def size_member(options: Annotated[SizeQuery, Query()], store: TheStore) -> Sizing:
    """Get the stress that a bench life allows, and the section or the steel that it needs.

    The answer also holds the checks of the member's design.
    """
    return options.sizing(store.materials.get, options.factors())


@router.get("/bearings", responses=documented(404, 429))
def rate_bearing_system(
    options: Annotated[BearingQuery, Query()], store: TheStore, heavy_jobs: TheHeavyJobs
) -> BearingSystem:
    """Get the ratings that bearings need, their lives and the life of the system.

    With a record it is a heavy job.
    """
    if options.record is None:
        if options.channel is not None or given(options, ScaleOptions):
            raise InputError(
                "A channel and its conversion are for a record. Give ", errors.Field("record"), "."
            )
        return options.system(None)
    view = open_record(store, options.record, options.conversion())
    with heavy_jobs.place():
        return options.system(equivalent_in_record(view, options.channel))


router.include_router(uploads)
router.include_router(rides.router)
