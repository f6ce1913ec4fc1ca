"""Verifies a store, which may be in use: its file, every block, and the totals stored for them."""

import sqlite3
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

from axlegauge.records.db.record import Record
from axlegauge.records.db.store import Store
from axlegauge.records.db.tables import NotFoundError

_MOST_LISTED = 100
# A block's start is a measured time, and so is the end of the one before it.
_OVERLAP_PERIODS = 1.0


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
        except (sqlite3.DatabaseError, ValueError) as error:
            problems.append(f"It cannot be read: {str(error).splitlines()[0]}.")
        found.sound &= not problems
        found.problems += [f"{what}: {problem}" for problem in problems]
        del found.problems[_MOST_LISTED:]

    named: list[tuple[str, str]] = []
    run("The file", partial(_file_problems, store))
    run("The list of records", partial(_list_records, store, named))
    run("The calibrations, materials and duties", partial(_document_problems, store))
    for record_id, name in named:
        run(f"Record “{name}”, {record_id}", partial(_record_problems, store, record_id, found))
        found.records += 1
    return found


def _file_problems(store: Store) -> Iterator[str]:
    with store.connections.reading() as db:
        for (line,) in db.execute("PRAGMA integrity_check(10)"):
            if line != "ok":
                yield line.splitlines()[-1]
        if orphans := db.execute("PRAGMA foreign_key_check").fetchall():
            yield f"Rows that belong to nothing: {len(orphans)}."


def _list_records(store: Store, named: list[tuple[str, str]]) -> Iterator[str]:
    """Add each record's id and name to `named`. The only problem can be an error in reading."""
    with store.connections.reading() as db:
        named += db.execute("SELECT id, name FROM records WHERE state != 'partial' ORDER BY key")
    yield from ()


def _document_problems(store: Store) -> Iterator[str]:
    """Read every calibration, material and duty. A damaged one raises an error."""
    store.calibrations.page(limit=2**31)
    store.materials.all()
    store.duties.all()
    yield from ()


def _record_problems(store: Store, record_id: str, found: StoreCheck) -> Iterator[str]:
    record = store.record(record_id)
    store.settings(record_id)
    if record.kind == "table":
        store.table(record_id)
    for channel in record.channels:
        for problem in _channel_problems(store, record, channel.name, channel.samples, found):
            yield f"{channel.name}: {problem}"


def _channel_problems(
    store: Store, record: Record, name: str, stated: int, found: StoreCheck
) -> Iterator[str]:
    samples, end_s, whole = 0, 0.0, True
    for block in store.blocks(record.id, name):
        found.blocks += 1
        if block is None:
            whole = False
            yield f"the block after {end_s:.1f} s is damaged. It counts as a gap."
            continue
        if block.start_s < end_s - _OVERLAP_PERIODS * block.period_s:
            yield f"the block at {block.start_s:.1f} s overlaps the one before it."
        samples, end_s = samples + block.due - block.missed, block.end_s
    found.samples += samples
    has_grown = samples > stated and store.record(record.id) != record
    if whole and samples != stated and not has_grown:
        yield f"it holds {samples} samples, but {stated} were stored."
