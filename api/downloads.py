"""Answers that are files."""

import json
import re
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal
from urllib.parse import quote

from fastapi import Response
from fastapi.responses import StreamingResponse

from axlegauge.api.problems import documented
from axlegauge.formats.export.writing import write_exports
from axlegauge.formats.model.export import Export
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError

TableFormat = Literal["tsv", "xlsx", "txt"]

_SENT_AT_ONCE = 1 << 18
_OFFICE = "application/vnd.openxmlformats-officedocument"
_MEDIA_TYPES = {
    "docx": f"{_OFFICE}.wordprocessingml.document",
    "xlsx": f"{_OFFICE}.spreadsheetml.sheet",
    "tsv": "text/tab-separated-values",
    "txt": "text/plain",
    "toml": "application/toml",
    "csv": "text/csv",
    "npy": "application/octet-stream",
    "parquet": "application/vnd.apache.parquet",
    "rsp": "application/octet-stream",
    "mf4": "application/octet-stream",
}


class CsvResponse(StreamingResponse):
    media_type = "text/csv"


def attached(filename: str) -> dict[str, str]:
    """Only letters, digits and a few marks of a user's text reach the header."""
    safe = re.sub(r"[^\w.-]+", "-", filename).strip("-.")
    plain = re.sub(r"[^ -~]", "_", safe)
    fuller = "" if plain == safe else f"; filename*=UTF-8''{quote(safe)}"
    return {"Content-Disposition": f'attachment; filename="{plain}"{fuller}'}


def download(content: bytes, name: str, suffix: str) -> Response:
    stem = name[:80] if re.search(r"\w", name[:80]) else "axlegauge"
    return Response(content, headers=attached(f"{stem}.{suffix}"), media_type=_MEDIA_TYPES[suffix])


def exported(exports: Sequence[Export], filename: str, room_bytes: int) -> Response:
    """Written whole before it is sent, so that a refusal is never taken for the file."""
    suffix = filename.rpartition(".")[2]
    # The folder goes with this object, also if the download is broken off or never starts.
    folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    path, left = Path(folder.name) / f"export.{suffix}", [room_bytes]
    try:
        write_exports([replace(one, pieces=_fitting(one, left)) for one in exports], path)
    except InputError as error:
        folder.cleanup()
        raise error.replacing(str(path), "The file") from error
    warnings = dict.fromkeys(text for one in exports for text in one.warnings)
    headers = attached(filename) | {"Content-Length": str(path.stat().st_size)}
    if warnings:
        headers["Axlegauge-Warnings"] = json.dumps([text[:300] for text in warnings][:10])
    return StreamingResponse(_sent(folder, path), headers=headers, media_type=_MEDIA_TYPES[suffix])


def _fitting(export: Export, left: list[int]) -> Iterator[Samples]:
    """A download must not fill the disk under a running record. A writer may spool a copy."""
    for piece in export.pieces:
        left[0] -= 2 * piece.nbytes
        if left[0] < 0:
            raise InputError("The disk has no room to make this file. Ask for less, or for CSV.")
        yield piece


def _sent(folder: "tempfile.TemporaryDirectory[str]", path: Path) -> Iterator[bytes]:
    with folder, path.open("rb") as file:
        yield from iter(lambda: file.read(_SENT_AT_ONCE), b"")


def as_file(*suffixes: str) -> dict[str, Any]:
    """The arguments of a route that is a heavy job, and answers with such a file."""
    content: dict[str, Any] = {_MEDIA_TYPES[suffix]: {} for suffix in suffixes}
    responses = {200: {"description": "The file", "content": content}, **documented(404, 422, 429)}
    return {"response_class": Response, "responses": responses}
