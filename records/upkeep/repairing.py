"""Writes a new store from all that can be read of a damaged one, which stays as it is."""

import sqlite3
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from sqlite_utils import Database

from axlegauge.records.db import codec, schema, spans
from axlegauge.records.db.calibrations import add_stand_in
from axlegauge.records.db.conditions import LOST
from axlegauge.records.db.connections import create_file
from axlegauge.records.db.store import Store
from axlegauge.records.services.rechecking import remake
from axlegauge.records.sqlite import checksums, files
from axlegauge.records.sqlite.checksums import Row
from axlegauge.records.sqlite.errors import is_damage
from axlegauge.records.sqlite.scanning import readable_rows
from axlegauge.records.upkeep.backup import copy_to_new_folder
from axlegauge.signals import progress
from axlegauge.signals.errors import InputError

_MADE_AGAIN = ("derived", "spans")
# A damaged row of these is of no use, and marks nothing else as doubtful.
_DROPPED_IF_DAMAGED = ("notes", "drafts", "materials", "duties", "blocks")


@dataclass(kw_only=True)
class Repair:
    """What a repair did.

    Attributes:
        bytes: The size of the new store.
        mended: How many rows had one flipped bit, which was put right.
        remade: How many damaged results were made again from their samples.
        lost: For each table, how many rows, or stretches of unreadable rows, were left out.
    """

    bytes: int = 0
    mended: int = 0
    remade: int = 0
    lost: dict[str, int] = field(default_factory=Counter)


def repair(folder: Path, target: Path) -> Repair:
    """Copy a store row by row into the new data folder `target`, mending what can be mended."""
    done = Repair()
    done.bytes = copy_to_new_folder(folder, target, partial(_rebuild, done=done))
    done.lost = dict(done.lost)
    return done


def _rebuild(source: sqlite3.Connection, path: Path, done: Repair) -> None:
    schema.require_its_tables(source)
    with tempfile.TemporaryDirectory(dir=path.parent) as name:
        create_file(new := Path(name) / files.FILE_NAME)
        with Database(files.connect(new)) as db:
            schema.migrate_to(db, source.execute("PRAGMA user_version").fetchone()[0])
            with db.atomic():
                _copy_tables(source, db, done)
            schema.migrations.apply(db)
        with closing(Store(new.parent)) as store:
            with store.connections.writing() as db:
                spans.make_again(db)
            for record in store.records(limit=2**31).items:
                with suppress(InputError):
                    if LOST in store.assessment(record.id).findings:
                        remake(store, record.id)
                        done.remade += 1
        with closing(files.connect(new)) as connection:
            connection.execute("PRAGMA journal_mode = DELETE")
        new.rename(path)


def _copy_tables(source: sqlite3.Connection, db: Database, done: Repair) -> None:
    tables = [name for name in db.table_names() if "sqlite" not in name and name not in _MADE_AGAIN]
    for at, table in enumerate(tables):
        progress.report("Tables", at, len(tables))
        names = list(db.table(table).columns_dict)
        sql = f"INSERT INTO {table} VALUES ({', '.join('?' * len(names))})"
        for row in _rows_of(source, db, table):
            try:
                if row := row and _made_good(table, row, done):
                    db.conn.execute(sql, [_storable(row[name]) for name in names])
            except sqlite3.IntegrityError:  # its key or its id has become another row's
                row = None
            if not row:
                done.lost[table] += 1
    progress.report("Tables", 1, 1)
    sql = "SELECT DISTINCT CAST(calibration AS BLOB) FROM records WHERE calibration IS NOT NULL"
    for (calibration_id,) in db.execute(sql).fetchall():
        if "pulled" in db.table("calibrations").columns_dict:
            add_stand_in(db, calibration_id.decode(errors="replace"))
    _drop_orphans(db, done)
    # The key of a deleted record stays taken, by what is left of it in its housing's total.
    if "housing_entries" in tables:
        db.execute("DELETE FROM sqlite_sequence WHERE name = 'records'")
        db.execute(
            "INSERT INTO sqlite_sequence SELECT 'records', ifnull(max(key), 0) FROM "
            "(SELECT key FROM records UNION SELECT record FROM housing_entries)"
        )
        db.execute("DELETE FROM housing_entries WHERE record IN (SELECT record FROM assessments)")


def _rows_of(source: sqlite3.Connection, db: Database, table: str) -> Iterator[Row | None]:
    if table != "speeds":
        # A draft's key is its flag, which may be 0.
        yield from readable_rows(source, table, after=-1)
        return
    for (key,) in db.execute("SELECT key FROM records").fetchall():
        try:
            yield from Database(source).query("SELECT * FROM speeds WHERE record = ?", [key])
        except sqlite3.DatabaseError as error:
            if not is_damage(error):
                raise
            yield None


def _made_good(table: str, row: Row, done: Repair) -> Row | None:
    """Return the row to store: mended if need be, or still damaged, or None to leave it out."""
    how = codec if table == "blocks" else checksums
    if not how.is_sound(row):
        if not (right := how.mended(row)):
            return None if table in _DROPPED_IF_DAMAGED else row
        row, done.mended = right, done.mended + 1
    return row | codec.summary(codec.decode(row)) if table == "blocks" else row


def _drop_orphans(db: Database, done: Repair) -> None:
    """Delete the rows of records and channels that are lost. Speeds have none by now."""
    sql = "SELECT [table], rowid FROM pragma_foreign_key_check WHERE [table] != 'records'"
    while orphans := db.execute(sql).fetchall():
        for table, rowid in orphans:
            db.execute(f"DELETE FROM {table} WHERE rowid = ?", [rowid])
            done.lost[table] += 1


def _storable(value: object) -> object:
    """Return a value as it can be written. Text that is no longer UTF-8 stays damaged."""
    return value.encode(errors="replace").decode() if isinstance(value, str) else value
