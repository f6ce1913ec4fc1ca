"""Verifies a store, which may be in use: the file, every block, and all that is said of them."""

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
    """`problems` holds the first hundred."""

    sound: bool = True
    records: int = 0
    blocks: int = 0
    samples: int = 0
    problems: list[str] = field(default_factory=list)


def check_store(store: Store) -> StoreCheck:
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
    run("The file", partial(_of_the_file, store))
    run("The list of records", partial(_listing, store, named))
    run("The calibrations, materials and duties", partial(_of_the_documents, store))
    for record_id, name in named:
        run(f"Record “{name}”, {record_id}", partial(_of_a_record, store, record_id, found))
        found.records += 1
    return found


def _of_the_file(store: Store) -> Iterator[str]:
    with store.connections.reading() as db:
        for (line,) in db.execute("PRAGMA integrity_check(10)"):
            if line != "ok":
                yield line.splitlines()[-1]
        if orphans := db.execute("PRAGMA foreign_key_check").fetchall():
            yield f"Rows that belong to nothing: {len(orphans)}."


def _listing(store: Store, named: list[tuple[str, str]]) -> Iterator[str]:
    with store.connections.reading() as db:
        named += db.execute("SELECT id, name FROM records WHERE state != 'partial' ORDER BY key")
    yield from ()


def _of_the_documents(store: Store) -> Iterator[str]:
    """Reading each is the check."""
    store.calibrations.page(limit=2**31)
    store.materials.all()
    store.duties.all()
    yield from ()


def _of_a_record(store: Store, record_id: str, found: StoreCheck) -> Iterator[str]:
    record = store.record(record_id)
    store.settings(record_id)
    if record.kind == "table":
        store.table(record_id)
    for channel in record.channels:
        for problem in _of_a_channel(store, record, channel.name, channel.samples, found):
            yield f"{channel.name}: {problem}"


def _of_a_channel(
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
