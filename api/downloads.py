"""Responses that the client saves as files."""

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
from axlegauge.formats.export.writing import WRITERS, write_exports
from axlegauge.formats.model.export import Export
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError

TableFormat = Literal["tsv", "xlsx", "txt"]

NO_ROOM = "The disk has no room to make this file. Ask for less, or delete some records."

_SENT_AT_ONCE = 1 << 18
_MEDIA_TYPES = {
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "tsv": "text/tab-separated-values",
    "txt": "text/plain",
    "toml": "application/toml",
    **{form: writer.media_type for form, writer in WRITERS.items()},
}


class CsvResponse(StreamingResponse):
    """CSV that is streamed as it is made."""

    media_type = "text/csv"


def attached(filename: str) -> dict[str, str]:
    """Return the header that makes a browser save the response under this name.

    Only letters, digits and a few marks of a user's text reach the header.
    """
    safe = re.sub(r"[^\w.-]+", "-", filename).strip("-.")
    plain = re.sub(r"[^ -~]", "_", safe)
    fuller = "" if plain == safe else f"; filename*=UTF-8''{quote(safe)}"
    return {"Content-Disposition": f'attachment; filename="{plain}"{fuller}'}


def download(content: bytes, name: str, suffix: str) -> Response:
    """Return a file that is already in memory, to be saved as `name.suffix`."""
    stem = name[:80] if re.search(r"\w", name[:80]) else "axlegauge"
    return Response(content, headers=attached(f"{stem}.{suffix}"), media_type=_MEDIA_TYPES[suffix])


def exported(exports: Sequence[Export], filename: str, room_bytes: int) -> Response:
    """Write the exports to a scratch file of the name's format, and return a response with it.

    The file is written whole before it is sent, so that a refusal is never taken for the file. It
    is refused if it might need more than `room_bytes` of the disk.
    """
    suffix = filename.rpartition(".")[2]
    # The folder goes with this object, also if the download is broken off or never starts.
    folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    path, room_left = Path(folder.name) / f"export.{suffix}", [room_bytes]
    try:
        write_exports(
            [replace(one, pieces=_pieces_within_room(one, room_left)) for one in exports], path
        )
    except InputError as error:
        folder.cleanup()
        raise error.replacing(str(path), "The file") from error
    warnings = dict.fromkeys(text for one in exports for text in one.warnings)
    headers = attached(filename) | {"Content-Length": str(path.stat().st_size)}
    if warnings:
        headers["Axlegauge-Warnings"] = json.dumps([text[:300] for text in warnings][:10])
    return StreamingResponse(
        _send_and_delete(folder, path), headers=headers, media_type=_MEDIA_TYPES[suffix]
    )


def _pieces_within_room(export: Export, room_left: list[int]) -> Iterator[Samples]:
    """Yield the export's pieces, taking their size from `room_left[0]`, until that runs out.

    A download must not fill the disk under a running record. Each piece counts twice, since a
    writer may spool a copy.
    """
    for piece in export.pieces:
        room_left[0] -= 2 * piece.nbytes
        if room_left[0] < 0:
            raise InputError(f"{NO_ROOM} Samples as CSV need no room.", code="disk-full")
        yield piece


def _send_and_delete(folder: "tempfile.TemporaryDirectory[str]", path: Path) -> Iterator[bytes]:
    with folder, path.open("rb") as file:
        yield from iter(lambda: file.read(_SENT_AT_ONCE), b"")


def as_file(*suffixes: str) -> dict[str, Any]:
    """Return the decorator's arguments for a heavy route that answers with such a file."""
    content: dict[str, Any] = {_MEDIA_TYPES[suffix]: {} for suffix in suffixes}
    responses = {200: {"description": "The file", "content": content}, **documented(404, 422, 429)}
    return {"response_class": Response, "responses": responses}
