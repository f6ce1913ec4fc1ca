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
    channel: str = Field(description="Its exact name.")
    from_s: float | None = None
    before_s: float | None = None


@router.get("/archive", response_model=Archive)
def read_archive(id: str, store: TheStore) -> Response:
    """All of a record but its blocks. The rows follow the store's format, which is named."""
    return _digested(_ARCHIVE, archive_of(store, id))


@router.get("/blocks", response_model=StoredBlocks)
def read_blocks(id: str, query: Annotated[BlocksQuery, Query()], store: TheStore) -> Response:
    """About 2 MB of a channel's compressed blocks, each with its checksum."""
    from_s = -math.inf if query.from_s is None else query.from_s
    before_s = math.inf if query.before_s is None else query.before_s
    return _digested(_BLOCKS, stored_blocks(store, id, query.channel, from_s, before_s))


def _digested(kind: TypeAdapter[Any], value: object) -> Response:
    content = kind.dump_json(value)
    digest = base64.b64encode(hashlib.sha256(content).digest()).decode()
    return Response(content, 200, {"Content-Digest": f"sha-256=:{digest}:"}, "application/json")
