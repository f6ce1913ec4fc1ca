"""The routes that preview an uploaded file, and store it as a record."""

from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Form, Request, Response, UploadFile
from pydantic import Field

from axlegauge.api.parameters import Name, Strict, TheHeavyJobs, TheStore
from axlegauge.api.problems import documented
from axlegauge.api.uploads import SizedRoute, contents_of, on_disk
from axlegauge.jobs.description import FileDescription, describe
from axlegauge.jobs.file_options import FileOptions
from axlegauge.jobs.options import RatingOptions, SignalOptions
from axlegauge.records.db.record import Record
from axlegauge.records.services.importing import store_file

router = APIRouter(tags=["records"], route_class=SizedRoute)


class Trial(Strict, FileOptions):
    """A file, and the options for reading it."""

    file: UploadFile
    # A client sends the logger's file itself, and can name no path on this machine.
    logger: UploadFile | None = Field(  # type: ignore[assignment]
        None, description="A .toml file of saved options for reading. Others override it."
    )

    def take_logger(self) -> None:
        if self.logger:
            with on_disk(self.logger) as (path, _):
                self.take_saved(path)


class Upload(Trial, SignalOptions, RatingOptions):
    """The options are those of `axlegauge analyze`."""

    name: Name | None = Field(None, description="By default the file's.")
    distance: float | None = Field(None, ge=1e-6, le=1e9, description="In km.")


@router.post("/imports/preview", responses=documented(411, 413, 422, 429))
def preview_file(
    upload: Annotated[Trial, Form(media_type="multipart/form-data")], heavy_jobs: TheHeavyJobs
) -> FileDescription:
    """What is understood of a file, as `axlegauge info` tells it. Nothing is kept. A heavy job."""
    with heavy_jobs.place(contents_of(upload)), on_disk(upload.file) as (path, file):
        upload.take_logger()
        found = describe(path, upload.dialect())
    warnings = [text.replace(path.name, file) for text in found.warnings]
    findings = [
        replace(one, message=one.message.replace(path.name, file)) for one in found.findings
    ]
    return replace(found, warnings=warnings, findings=findings, options=upload.in_force())


@router.post("/imports", status_code=201, responses=documented(411, 413, 422, 429))
def import_file(
    upload: Annotated[Upload, Form(media_type="multipart/form-data")],
    store: TheStore,
    heavy_jobs: TheHeavyJobs,
    request: Request,
    response: Response,
) -> Record:
    """Store the channels of a history, or a table of cycles, as `analyze` reads it. A heavy job."""
    with heavy_jobs.place(), on_disk(upload.file) as (path, file):
        upload.take_logger()
        record = store_file(
            store,
            path,
            file=file,
            name=upload.name or file,
            settings=upload.settings(store.materials.get),
            conversion=upload.conversion(),
            options=upload,
        )
    response.headers["Location"] = request.url_for("read_record", id=record.id).path
    return store.describe(record.id, {"distance_km": upload.distance or record.distance_km})
