"""The store's tables, as the migrations that build them.

A released migration is never edited: a change is a new function at the end of this file. Each
sets `user_version` to its own number, in the same transaction as its work.
"""

from sqlite_utils import Database, Migrations

APPLICATION_ID = 0x41584C47  # "AXLG"
VERSION = 4

migrations = Migrations("axlegauge")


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
        CREATE TABLE derived (
            record INTEGER NOT NULL REFERENCES records (key),
            name TEXT NOT NULL,
            part INTEGER NOT NULL,
            checksum INTEGER NOT NULL,
            data BLOB NOT NULL,
            PRIMARY KEY (record, name, part)
        );
        PRAGMA user_version = 4;
    """)
