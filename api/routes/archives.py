"""Records as they are stored, which is what `axlegauge pull` copies."""

import base64
import hashlib
import math
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from pydantic import Field, TypeAdapter

from axlegauge.api.parameters import Strict, TheStore
from axlegauge.api.problems import documented
from axlegauge.records.upkeep.archive import Archive, StoredBlocks, archive_of, stored_blocks

router = APIRouter(prefix="/records/{id}", tags=["mirroring"], responses=documented(404, 422))

_ARCHIVE, _BLOCKS = TypeAdapter(Archive), TypeAdapter(StoredBlocks)


class BlocksQuery(Strict):
    """A channel, and the span of the record's time in which its blocks start."""

    channel: str = Field(description="The channel's exact name.")
    from_s: float | None = None
    before_s: float | None = None


@router.get("/archive", response_model=Archive)
def read_archive(id: str, store: TheStore) -> Response:
    """Get all of a record but its blocks of samples, as rows of the store format that it names."""
    return _json_with_digest(_ARCHIVE, archive_of(store, id))


@router.get("/blocks", response_model=StoredBlocks)
def read_blocks(id: str, query: Annotated[BlocksQuery, Query()], store: TheStore) -> Response:
    """Get about 2 MB of a channel's compressed blocks of samples, each with its checksum.

    Ask for the next ones with the answer's `next_s` as `from_s`.
    """
    from_s = -math.inf if query.from_s is None else query.from_s
    before_s = math.inf if query.before_s is None else query.before_s
    return _json_with_digest(_BLOCKS, stored_blocks(store, id, query.channel, from_s, before_s))


def _json_with_digest(kind: TypeAdapter[Any], value: object) -> Response:
    """Return the value as JSON, with a Content-Digest by which the client can check it."""
    content = kind.dump_json(value)
    digest = base64.b64encode(hashlib.sha256(content).digest()).decode()
    return Response(content, 200, {"Content-Digest": f"sha-256=:{digest}:"}, "application/json")
