"""The store's tables, as the migrations that build them.

A released migration is never edited: a change is a new function at the end of this file. Each
sets `user_version` to its own number, in the same transaction as its work.

A new table gets checksums by having the column `row_checksum`, and is deleted with its record by
having a foreign key to it. `check` and `repair` then cover it, and older files show it as empty.
"""

import sqlite3
from functools import cache

from sqlite_utils import Database, Migrations

from axlegauge.records.sqlite.checksums import COLUMN, add_checksums
from axlegauge.records.sqlite.errors import damaged

APPLICATION_ID = 0x41584C47  # "AXLG"
VERSION = 4

migrations = Migrations("axlegauge")

# Each block as a span of its own, for a file that has no such table.
_STAND_INS = {
    "spans": "SELECT channel, start_s, start_s + length * period_s, low, high, missed > 0, 1 "
    "FROM blocks"
}


def migrate_to(db: Database, version: int) -> None:
    """Bring a file up to that format, and no further."""
    later = [
        one.name for one in migrations.pending(db) if int(one.name.split("_")[0][1:]) > version
    ]
    migrations.apply(db, stop_before=later)


def require_its_tables(connection: sqlite3.Connection) -> None:
    """Refuse a file whose tables are not those of its format, because their names are damaged."""
    found = _columns_in(connection)
    for table, columns in columns_of(_version_of(connection)).items():
        if not columns.keys() <= found.get(table, {}).keys():
            raise damaged(f"The table {table}", "Put a backup in its place: `axlegauge restore`.")


def show_as_migrated(connection: sqlite3.Connection) -> None:
    """Give a connection views by which an older file has today's tables and columns.

    A view has no `rowid`, so a table that gains columns must be read by its key.
    """
    for view in _views_for(_version_of(connection)):
        connection.execute(view)


@cache
def _views_for(version: int) -> list[str]:
    views, older = [], columns_of(version)
    for table, columns in columns_of(VERSION).items():
        own, names = older.get(table, {}), ", ".join(columns)
        if table in _STAND_INS and older and not own:
            views.append(f"CREATE TEMP VIEW {table} ({names}) AS {_STAND_INS[table]}")
        elif not own:
            views.append(f"CREATE TEMP TABLE {table} ({names})")
        elif columns.keys() - own.keys() - {COLUMN}:  # a row may do without its checksum
            values = ", ".join(name if name in own else columns[name] for name in columns)
            views.append(f"CREATE TEMP VIEW {table} ({names}) AS SELECT {values} FROM main.{table}")
    return views


@cache
def columns_of(version: int) -> dict[str, dict[str, str]]:
    """Return the tables of a format, each with its columns and their defaults in SQL."""
    with Database(memory=True) as db:
        migrate_to(db, version)
        return _columns_in(db.conn)


def _columns_in(connection: sqlite3.Connection) -> dict[str, dict[str, str]]:
    """Return each table's columns, with their defaults in SQL."""
    found: dict[str, dict[str, str]] = {}
    for table, column, default in connection.execute(
        "SELECT t.name, c.name, c.dflt_value FROM sqlite_master AS t, "
        "pragma_table_info(t.name, 'main') AS c "
        "WHERE t.type = 'table' AND t.name NOT LIKE '%sqlite%'"
    ):
        found.setdefault(table, {})[column] = default or "NULL"
    return found


def _version_of(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


@migrations()
def v1_records_and_calibrations(db: Database) -> None:
    db.executescript(f"""
        CREATE TABLE calibrations (
            key INTEGER PRIMARY KEY AUTOINCREMENT,
            id TEXT NOT NULL UNIQUE,
            simulated INTEGER NOT NULL,
            housing TEXT NOT NULL,
            identity TEXT NOT NULL,
            document TEXT NOT NULL
        );
        CREATE TABLE drafts (
            simulated INTEGER PRIMARY KEY,
            document TEXT NOT NULL
        );
        CREATE TRIGGER calibrations_never_change BEFORE UPDATE ON calibrations BEGIN
            SELECT RAISE(ABORT, 'a saved calibration never changes');
        END;
        CREATE TABLE records (
            key INTEGER PRIMARY KEY AUTOINCREMENT,
            id TEXT NOT NULL UNIQUE,
            name TEXT NOT NULL,
            state TEXT NOT NULL,
            simulated INTEGER NOT NULL,
            started_at TEXT NOT NULL,
            calibration TEXT REFERENCES calibrations (id),
            road TEXT,
            distance_km REAL,
            origin TEXT
        );
        CREATE TABLE assessments (
            record INTEGER PRIMARY KEY REFERENCES records (key),
            document TEXT NOT NULL
        );
        CREATE TABLE channels (
            key INTEGER PRIMARY KEY AUTOINCREMENT,
            record INTEGER NOT NULL REFERENCES records (key),
            name TEXT NOT NULL,
            unit TEXT NOT NULL,
            front_end TEXT,
            samples INTEGER NOT NULL DEFAULT 0,
            missed INTEGER NOT NULL DEFAULT 0,
            start_s REAL,
            end_s REAL,
            UNIQUE (record, name)
        );
        CREATE TABLE blocks (
            channel INTEGER NOT NULL REFERENCES channels (key),
            start_s REAL NOT NULL,
            period_s REAL NOT NULL,
            length INTEGER NOT NULL,
            missed INTEGER NOT NULL,
            low REAL,
            high REAL,
            encoding INTEGER NOT NULL,
            checksum INTEGER NOT NULL,
            data BLOB NOT NULL,
            UNIQUE (channel, start_s)
        );
        CREATE INDEX block_extremes
            ON blocks (channel, start_s, period_s, length, missed, low, high);
        CREATE TABLE events (
            key INTEGER PRIMARY KEY AUTOINCREMENT,
            record INTEGER NOT NULL REFERENCES records (key),
            time_s REAL NOT NULL,
            kind TEXT NOT NULL,
            channel TEXT,
            detail TEXT NOT NULL
        );
        CREATE INDEX events_by_record ON events (record);
        PRAGMA application_id = {APPLICATION_ID};
        PRAGMA user_version = 1;
    """)


@migrations()
def v2_materials_duties_and_cycle_tables(db: Database) -> None:
    db.executescript("""
        ALTER TABLE records ADD COLUMN settings TEXT;
        ALTER TABLE records ADD COLUMN given_housing TEXT;
        CREATE TABLE cycle_tables (
            record INTEGER PRIMARY KEY REFERENCES records (key),
            classed INTEGER NOT NULL,
            lacking_below REAL NOT NULL,
            data BLOB NOT NULL
        );
        CREATE TABLE materials (
            name TEXT PRIMARY KEY,
            document TEXT NOT NULL
        );
        CREATE TABLE duties (
            key INTEGER PRIMARY KEY AUTOINCREMENT,
            id TEXT NOT NULL UNIQUE,
            document TEXT NOT NULL
        );
        PRAGMA user_version = 2;
    """)


@migrations()
def v3_peaks_speeds_notes_mirrors_and_spans(db: Database) -> None:
    db.executescript("""
        ALTER TABLE records ADD COLUMN gate_mpa REAL;
        ALTER TABLE records ADD COLUMN measured_km REAL;
        ALTER TABLE records ADD COLUMN measured_s REAL;
        ALTER TABLE records ADD COLUMN appliance TEXT;
        ALTER TABLE calibrations ADD COLUMN pulled INTEGER NOT NULL DEFAULT 0;
        ALTER TABLE assessments ADD COLUMN measurements TEXT;
        CREATE TABLE speeds (
            record INTEGER NOT NULL REFERENCES records (key),
            time_s REAL NOT NULL,
            speed_kmh REAL NOT NULL,
            PRIMARY KEY (record, time_s)
        ) WITHOUT ROWID;
        CREATE TABLE notes (
            name TEXT NOT NULL,
            simulated INTEGER NOT NULL,
            document TEXT NOT NULL,
            PRIMARY KEY (name, simulated)
        );
        CREATE TABLE spans (
            channel INTEGER NOT NULL REFERENCES channels (key),
            start_s REAL NOT NULL,
            end_s REAL NOT NULL,
            low REAL,
            high REAL,
            gap INTEGER NOT NULL,
            blocks INTEGER NOT NULL,
            PRIMARY KEY (channel, start_s)
        ) WITHOUT ROWID;
        INSERT INTO spans
            SELECT channel, start_s, start_s + length * period_s, low, high, missed > 0, 1
            FROM blocks INDEXED BY block_extremes;
        PRAGMA user_version = 3;
    """)


@migrations()
def v4_checksums_and_derived_data(db: Database) -> None:
    db.executescript("""
        ALTER TABLE records ADD COLUMN dated_by TEXT;
        ALTER TABLE records ADD COLUMN channel_count INTEGER;
        ALTER TABLE channels ADD COLUMN fingerprint TEXT;
        ALTER TABLE calibrations ADD COLUMN predates_checksums INTEGER;
        ALTER TABLE assessments ADD COLUMN predates_checksums INTEGER;
        CREATE INDEX channels_by_fingerprint ON channels (fingerprint);
        CREATE TABLE housing_entries (
            record INTEGER PRIMARY KEY,
            id TEXT NOT NULL,
            stamp TEXT NOT NULL,
            document TEXT NOT NULL,
            row_checksum INTEGER
        );
        CREATE TABLE derived (
            record INTEGER NOT NULL REFERENCES records (key),
            name TEXT NOT NULL,
            part INTEGER NOT NULL,
            checksum INTEGER NOT NULL,
            data BLOB NOT NULL,
            PRIMARY KEY (record, name, part)
        );
        DROP TRIGGER IF EXISTS calibrations_never_change;
        UPDATE records
            SET channel_count = (SELECT count(*) FROM channels WHERE record = records.key);
        UPDATE calibrations SET predates_checksums = 1;
        UPDATE assessments SET predates_checksums = 1;
    """)
    of_a_record = ("records", "channels", "assessments", "events", "cycle_tables")
    add_checksums(db.conn, (*of_a_record, "calibrations", "drafts", "materials", "duties", "notes"))
    db.executescript("""
        CREATE TRIGGER calibrations_never_change
        BEFORE UPDATE OF key, id, simulated, housing, identity, document, pulled ON calibrations
        BEGIN
            SELECT RAISE(ABORT, 'a saved calibration never changes');
        END;
        PRAGMA user_version = 4;
    """)
