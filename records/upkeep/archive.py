"""A record exactly as it is stored, for another store to copy."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from pydantic import ConfigDict, with_config

from axlegauge.records.db import block_rows, codec
from axlegauge.records.db import record_rows as rows
from axlegauge.records.db.record import Event
from axlegauge.records.db.speeds import checked_speeds
from axlegauge.records.db.store import Store
from axlegauge.records.db.tables import Row, find
from axlegauge.records.sqlite.checksums import COLUMN, sound
from axlegauge.records.sqlite.errors import DamagedError

# Format 4 only added columns, which a reader of format 3 passes over. So it may still pull.
_FORMAT = 3
_AS_BASE64 = ConfigDict(ser_json_bytes="base64", val_json_bytes="base64")
_PAGE_BYTES = 2_000_000


@with_config(_AS_BASE64)
@dataclass(frozen=True, kw_only=True)
class StoredBlock:
    """A block of samples, still compressed and with its checksum."""

    start_s: float
    period_s: float
    length: int
    encoding: int
    checksum: int
    data: bytes


@dataclass(frozen=True, kw_only=True)
class StoredBlocks:
    """A page of a channel's blocks.

    `damaged` counts those that were left out. Pass `next_s` as `from_s` for the next page.
    """

    blocks: list[StoredBlock]
    damaged: int
    next_s: float | None


@with_config(_AS_BASE64)
@dataclass(frozen=True, kw_only=True)
class Archive:
    """All of a record but its blocks, as of one moment: rows of the store's tables.

    `format` is the oldest format of store that can take them. Each channel's last block is here
    too, since it may yet grow.
    """

    format: int
    record: dict[str, Any]
    channels: list[dict[str, Any]]
    last_blocks: dict[str, StoredBlock | None]
    assessment: dict[str, Any]
    table: dict[str, Any] | None
    table_data: bytes | None
    events: list[Event]
    speeds: bytes


def archive_of(store: Store, record_id: str) -> Archive:
    """Return a record's rows from one snapshot of the store. The record may be running."""
    with store.connections.reading() as db:
        record = find(db, "record", record_id)

        def of(table: str) -> list[Row]:
            sql = f"SELECT * FROM {table} WHERE record = ? ORDER BY 1"
            return list(db.query(sql, [record["key"]]))

        channels, last_blocks = rows.channel_rows(db, record), {}
        for channel in channels:
            sql = "SELECT max(start_s) FROM blocks WHERE channel = ?"
            (last_s,) = db.execute(sql, [channel["key"]]).fetchone()
            found = (
                [] if last_s is None else block_rows.next_rows(db, channel["key"], last_s, last_s)
            )
            last_blocks[channel["name"]] = _if_sound(found[0][1]) if found else None
        table = next((sound(row, "The table of cycles") for row in of("cycle_tables")), None)
        # A damaged result travels as its stand-in, and the mirror makes it again.
        result = rows.result_row(db, record["key"]) or {
            "document": rows.ASSESSMENT.dump_json(rows.assessment_of(db, record)).decode()
        }
        is_older = result.get("predates_checksums") or record[COLUMN] is None
        speeds = []
        with suppress(DamagedError):  # without them, the mirror's are damaged as well
            speed_kmh = checked_speeds(db, record)
            speeds = list(zip(speed_kmh.times_s, speed_kmh.values, strict=True))
        return Archive(
            format=_FORMAT,
            record=_without_keys(record),
            channels=list(map(_without_keys, channels)),
            last_blocks=last_blocks,
            assessment=_without_keys(result) | {"predates_checksums": 1 if is_older else None},
            table_data=table.pop("data") if table else None,
            table=table and _without_keys(table),
            events=list(map(rows.event_of, of("events"))),
            speeds=codec.encode_pairs(speeds),
        )


def stored_blocks(
    store: Store, record_id: str, channel: str, from_s: float, before_s: float
) -> StoredBlocks:
    """Return about 2 MB of the blocks that start at `from_s` or later and before `before_s`."""
    blocks, damaged, size = list[StoredBlock](), 0, 0
    with store.connections.reading() as db:
        key = rows.channel_row(db, record_id, channel)["key"]
        for start_s, row in block_rows.rows_between(db, key, from_s, before_s):
            if size >= _PAGE_BYTES:
                return StoredBlocks(blocks=blocks, damaged=damaged, next_s=start_s)
            if block := _if_sound(row):
                blocks.append(block)
            damaged, size = damaged + (not block), size + 100 + (len(block.data) if block else 0)
    return StoredBlocks(blocks=blocks, damaged=damaged, next_s=None)


def _if_sound(row: Row | None) -> StoredBlock | None:
    if not row or not codec.is_sound(row):
        return None
    return StoredBlock(**{name: row[name] for name in StoredBlock.__annotations__})


def _without_keys(row: Row) -> Row:
    return {name: value for name, value in row.items() if name not in ("key", "record", COLUMN)}
