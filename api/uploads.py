"""Takes in uploaded files, within limits on their size."""

import hashlib
import shutil
import tempfile
import uuid
from collections.abc import Callable, Coroutine, Hashable, Iterator
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath
from typing import Any

from fastapi import HTTPException, Request, Response, UploadFile
from fastapi.routing import APIRoute
from pydantic import BaseModel
from starlette import datastructures

from axlegauge.api.heavy_jobs import too_many
from axlegauge.signals import progress
from axlegauge.signals.errors import InputError

_MOST_BYTES = 256 * 2**20
# Two copies of the file on their way in, and its short numbers stored as doubles.
_ROOM_NEEDED = 6
# Each field, and the first MiB of each file, is held in memory.
_FORM_LIMITS = {"max_files": 8, "max_fields": 300, "max_part_size": 1 << 15}


class SizedRoute(APIRoute):
    """A route that refuses an upload by its stated length, before any of it is read."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def checked(request: Request) -> Response:
            length = request.headers.get("content-length", "")
            if not length.isdigit():
                raise HTTPException(411, "Send the upload with a Content-Length.")
            if int(length) > _MOST_BYTES:
                raise HTTPException(413, "The file is over 256 MiB. Use `axlegauge analyze` on it.")
            if _ROOM_NEEDED * int(length) > request.app.state.store.free_bytes():
                raise HTTPException(413, "The disk is too full for this file. Delete some records.")
            request.state.most_body_bytes = int(length)
            if not request.app.state.uploads.acquire(blocking=False):
                raise too_many()
            try:
                async with request.form(**_FORM_LIMITS):
                    return await handle(request)
            finally:
                request.app.state.uploads.release()

        return checked


def contents_of(form: BaseModel) -> Hashable:
    """Return a value that is the same for two forms just if their fields and their files are."""

    def content(value: object) -> object:
        if not isinstance(value, datastructures.UploadFile):
            return value
        digest = hashlib.sha256()
        while piece := value.file.read(1 << 18):
            digest.update(piece)
        value.file.seek(0)
        return value.filename, digest.digest()

    return hashlib.sha256(ascii([content(value) for _, value in form]).encode()).digest()


@contextmanager
def on_disk(upload: UploadFile) -> Iterator[tuple[Path, str]]:
    """Yield the path of a scratch copy of the upload, and the user's name for the file.

    That name never reaches the disk. A refusal from within the block shows it in place of the path.
    """
    name = PureWindowsPath(upload.filename or "").name[-200:] or "upload"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / uuid.uuid4().hex
        with path.open("wb") as copy:
            shutil.copyfileobj(upload.file, copy)
        try:
            with progress.renamed(path.name, name):
                yield path, name
        except InputError as error:
            raise error.replacing(str(path), name) from error
