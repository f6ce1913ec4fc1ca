"""Verifies a store, which may be in use: its file, each row and block, and their totals."""

import math
import sqlite3
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from axlegauge.records.db import block_rows, codec, spans
from axlegauge.records.db import record_rows as rows
from axlegauge.records.db.calibrations import is_stand_in
from axlegauge.records.db.conditions import LOST
from axlegauge.records.db.record import Record
from axlegauge.records.db.store import Store
from axlegauge.records.db.tables import NotFoundError, Row, find
from axlegauge.records.sqlite.checksums import COLUMN, is_sound, legible, tables_with_checksums
from axlegauge.records.sqlite.scanning import readable_rows
from axlegauge.records.views.opening import open_record
from axlegauge.signals import progress
from axlegauge.signals.errors import InputError

_MOST_LISTED = 100
# A block's start is a measured time, and so is the end of the one before it.
_OVERLAP_PERIODS = 1.0
_COMPARED = ("min_stress_mpa", "max_stress_mpa", "cycles", "damage", "damage_done", "life_blocks")
# A result that was counted live has summed its cycles in another order.
_SAME_RESULT = 1e-6


@dataclass(kw_only=True)
class StoreCheck:
    """How much of a store was checked, and the first hundred problems that were found."""

    sound: bool = True
    records: int = 0
    blocks: int = 0
    samples: int = 0
    problems: list[str] = field(default_factory=list)


def check_store(store: Store) -> StoreCheck:
    """Read everything in a store. A part that cannot be read is listed, and the check goes on."""
    found = StoreCheck()

    def run(what: str, job: Callable[[], Iterator[str]]) -> None:
        problems: list[str] = []
        try:
            problems += job()
        except NotFoundError:  # it was deleted meanwhile
            return
        except (sqlite3.DatabaseError, ValueError, TypeError) as error:
            cause = legible(str(error).splitlines()[0]).partition(". ")[0].rstrip(".")
            problems.append(f"It cannot be read: {cause}.")
        found.sound &= not problems
        found.problems += [f"{what}: {problem}" for problem in problems]
        del found.problems[_MOST_LISTED:]

    run("The file", partial(_file_problems, store))
    with store.connections.reading() as db:
        tables = tables_with_checksums(db.conn)
        listed = [row for row in readable_rows(db.conn, "records", "key") if row]
        named = [(row["id"], row["name"]) for row in listed if row["state"] != "partial"]
    for table in tables:
        run(f"The table {table}", partial(_row_problems, store, table))
    run("The calibrations, materials and duties", partial(_document_problems, store))
    for at, (record_id, name) in enumerate((legible(a), legible(b)) for a, b in named):
        progress.report("Records", at, len(named))
        with progress.watched(None):
            run(f"Record “{name}”, {record_id}", partial(_record_problems, store, record_id, found))
        found.records += 1
    progress.report("Records", 1, 1)
    return found


def _file_problems(store: Store) -> Iterator[str]:
    with store.connections.reading() as db:
        for (line,) in db.execute("PRAGMA main.integrity_check(10)"):
            if line != "ok":
                yield legible(line.splitlines()[-1])
        orphans = [row[0] for row in db.execute("PRAGMA main.foreign_key_check")]
        if count := sum(table != "derived" for table in orphans):
            yield f"Rows that belong to nothing: {count}."


def _row_problems(store: Store, table: str) -> Iterator[str]:
    with store.connections.reading() as db:
        for row in readable_rows(db.conn, table):
            if not row:
                yield "some of its rows cannot be read."
            elif not is_sound(row):
                name = next(row[key] for key in ("id", "name", *row) if key in row)
                yield f"the row “{legible(name)}” is damaged."


def _document_problems(store: Store) -> Iterator[str]:
    """Read every calibration, material and duty, which in an older file may have no checksum."""
    with store.connections.reading() as db:
        ids = [
            (noun, row["id"])
            for noun, table in (("calibration", "calibrations"), ("duty", "duties"))
            for row in readable_rows(db.conn, table, "key")
            if row and is_sound(row) and not (noun == "calibration" and is_stand_in(row))
        ]
    for noun, wanted in ids:
        try:
            (store.duties if noun == "duty" else store.calibrations).get(legible(wanted))
        except NotFoundError:
            continue
        except InputError as error:
            yield f"{noun} {legible(wanted)}: {error}"
    if count := store.materials.count_damaged():
        yield f"damaged materials: {count}."


def _record_problems(store: Store, record_id: str, found: StoreCheck) -> Iterator[str]:
    record = store.record(record_id)
    store.settings(record_id)
    is_whole = True
    for channel in record.channels:
        for problem in _channel_problems(store, record, channel.name, found):
            is_whole = False
            yield f"{channel.name}: {problem}"
    if record.kind == "table":
        store.table(record_id)
    if LOST in store.assessment(record_id).findings:
        yield "its result cannot be read. The service makes it again."
    elif is_whole:
        yield from _older_result_problems(store, record)
    store.speeds.of(record_id)


def _channel_problems(store: Store, record: Record, name: str, found: StoreCheck) -> Iterator[str]:
    with store.connections.reading() as db:
        channel = rows.channel_row(db, record.id, name)
    samples, end_s, whole = 0, 0.0, True
    charted: list[tuple[float, float, float, float]] = []
    for row in _blocks_of(store, record, channel):
        found.blocks += 1
        if not row or (block := codec.decode_or_none(row)) is None:
            whole = False
            yield f"the block after {end_s:.1f} s is damaged. It counts as a gap."
            continue
        if block.start_s < end_s - _OVERLAP_PERIODS * block.period_s:
            yield f"the block at {block.start_s:.1f} s overlaps the one before it."
        if not (summary := codec.summary(block)).items() <= row.items():
            yield f"the block at {block.start_s:.1f} s is charted wrongly. Its samples are sound."
        samples, end_s = samples + block.due - block.missed, block.end_s
        charted.append((block.start_s, block.end_s, summary["low"], summary["high"]))
    found.samples += samples
    if not whole or store.record(record.id) != record:  # it has grown meanwhile
        return
    if samples != channel["samples"]:
        yield f"it holds {samples} samples, but {channel['samples']} were stored."
    elif record.state != "recording":
        with store.connections.reading() as db:
            if not spans.cover(db, channel["key"], np.array(charted, np.float64).reshape(-1, 4)):
                yield "its long charts are wrong. Its samples are sound."


def _blocks_of(store: Store, record: Record, channel: Row) -> Iterator[Row | None]:
    """Yield a channel's rows as far as it had come, a few from each snapshot."""
    from_s, last_s = -math.inf, channel["end_s"] if record.state == "recording" else math.inf
    while last_s is not None and from_s < last_s:
        with store.connections.reading() as db:
            find(db, "record", record.id)
            found = block_rows.next_rows(db, channel["key"], from_s, last_s)
        if not found:
            return
        yield from (row for _, row in found)
        from_s = math.nextafter(max(found[-1][0], from_s), math.inf)


def _older_result_problems(store: Store, record: Record) -> Iterator[str]:
    """Count a record again whose result is from before there were checksums, and compare."""
    with store.connections.reading() as db:
        row = rows.result_row(db, find(db, "record", record.id)["key"])
    is_older = row and (row["predates_checksums"] or row[COLUMN] is None)
    if not is_older or record.gate_mpa is not None or record.state == "recording":
        return
    try:
        again = {
            one.name: one
            for one in open_record(store, record.id).count(afresh=True).assessment().channels
        }
    except InputError:  # it can no longer be rated, or what it needs is listed as damaged
        return
    for stored in store.assessment(record.id).channels:
        for key in _COMPARED:
            old, new = getattr(stored, key), getattr(again.get(stored.name), key, None)
            if old and new and not math.isclose(old, new, rel_tol=_SAME_RESULT):
                yield f"{stored.name}: its {key} is {old:.7g}, but its samples give {new:.7g}."
                break
