"""A file becomes a record."""

import shutil
import tempfile
import uuid
from collections.abc import Callable, Coroutine
from pathlib import Path, PureWindowsPath
from typing import Annotated, Any

from fastapi import APIRouter, Form, HTTPException, Request, Response, UploadFile
from fastapi.routing import APIRoute
from pydantic import Field

from axlegauge.api.parameters import Name, Strict, TheHeavyJobs, TheStation
from axlegauge.api.problems import documented
from axlegauge.calibration.conversion import Conversion
from axlegauge.formats.dialect import DialectOptions
from axlegauge.records.imported import flags_as_fields, import_history
from axlegauge.records.record import Record
from axlegauge.signals.errors import InputError

_MOST_BYTES = 256 * 2**20
# Two copies of the file on their way in, and its short numbers stored as doubles.
_ROOM_NEEDED = 6


class _SizedRoute(APIRoute):
    """Refuses an upload by its stated length, before any of it is read."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def checked(request: Request) -> Response:
            length = request.headers.get("content-length", "")
            if not length.isdigit():
                raise HTTPException(411, "Send the upload with a Content-Length.")
            if int(length) > _MOST_BYTES:
                raise HTTPException(413, "The file is over 256 MiB. Use `axlegauge analyze` on it.")
            if _ROOM_NEEDED * int(length) > request.app.state.station.store.free_bytes():
                raise HTTPException(413, "The disk is too full for this file. Delete some records.")
            return await handle(request)

        return checked


router = APIRouter(tags=["records"], route_class=_SizedRoute)


class Upload(Strict):
    """The options are those of `axlegauge analyze`."""

    file: UploadFile
    name: Name | None = Field(None, description="By default the file's.")
    material: str | None = None
    channel: str | None = None
    unit: str | None = None
    coefficient: float | None = Field(None, description="In MPa/kN.")
    modulus: float | None = Field(None, description="In MPa.")
    static_load: float | None = Field(None, description="In kN.")
    unsprung_mass: float | None = Field(None, description="In kg.")
    distance: float | None = Field(None, ge=1e-6, le=1e9, description="In km.")
    delimiter: str | None = None
    decimal: str | None = None


@router.post("/imports", status_code=201, responses=documented(411, 413, 422, 429))
def import_file(
    upload: Annotated[Upload, Form(media_type="multipart/form-data")],
    station: TheStation,
    heavy_jobs: TheHeavyJobs,
    request: Request,
    response: Response,
) -> Record:
    """Store the channels of a text file that `axlegauge analyze` would rate. A heavy job."""
    file = PureWindowsPath(upload.file.filename or "").name[-200:] or "upload"
    conversion = Conversion(
        modulus_mpa=upload.modulus,
        coefficient_mpa_per_kn=upload.coefficient,
        static_load_kn=upload.static_load,
        unsprung_mass_kg=upload.unsprung_mass,
    )
    with heavy_jobs.place(), tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / uuid.uuid4().hex  # the user's name for it never reaches the disk
        with path.open("wb") as copy:
            shutil.copyfileobj(upload.file.file, copy)
        try:
            record = import_history(
                station.store,
                path,
                file=file,
                name=upload.name or file,
                conversion=conversion,
                material=upload.material,
                channel=upload.channel,
                unit=upload.unit,
                dialect=DialectOptions(upload.delimiter, upload.decimal),
            )
        except InputError as error:
            raise InputError(flags_as_fields(str(error)).replace(str(path), file)) from error
    response.headers["Location"] = request.url_for("read_record", id=record.id).path
    return station.store.describe(record.id, {"distance_km": upload.distance})
