import sqlite3
import struct
import zlib
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sqlite_utils import Database, Migrations

from axlegauge.fatigue import Settings, assess
from axlegauge.records.db import codec, schema
from axlegauge.records.db.store import Store
from axlegauge.records.db.tables import NotFoundError
from axlegauge.signals import InputError
from axlegauge.signals.block import Block

from support.rig import Run, wiring_of

ASSESSMENT = assess([0, 200, -200])
counts = st.integers(-32768, 32767).map(float) | st.sampled_from([np.nan, -32768.0, 32767.0])


def begin(store, name="a"):
    return store.begin_record(name, wiring_of().front_ends, ASSESSMENT, Settings()).id


def second(start_s):
    return "spring_seat", Block(start_s, 0.25, np.array([start_s, np.nan, 2, 3]))


def raw(folder):
    return closing(sqlite3.connect(folder / "axlegauge.sqlite", isolation_level=None))


@given(st.lists(counts, min_size=1, max_size=100))
def test_any_counts_come_back_as_they_went_in(values):
    block = codec.decode(codec.encode(Block(1.5, 0.001, np.array(values))))
    np.testing.assert_array_equal(block.values, values)
    assert (block.start_s, block.period_s) == (1.5, 0.001)


def test_a_block_has_the_documented_format():
    row = codec.encode(Block(2.0, 0.5, np.array([1, np.nan, -1, 300])))
    # One byte of mask; then the steps 1, -2 and 301, folded to 2, 3 and 602, low bytes first.
    assert zlib.decompress(row["data"]) == bytes([0b0100_0000, 2, 3, 90, 0, 0, 2])
    assert row["checksum"] == zlib.crc32(struct.pack("<ddqq", 2, 0.5, 4, 1) + row["data"])
    assert (row["low"], row["high"]) == (-1, 300)


def test_any_flipped_bit_or_changed_time_is_noticed():
    row = codec.encode(Block(0, 0.001, np.arange(50.0)))
    changes = [{"start_s": 1e-9}, {"period_s": 0.002}, {"length": 49}, {"encoding": 2}]
    for bit in range(8 * len(row["data"])):
        flipped = int.from_bytes(row["data"]) ^ 1 << bit
        changes.append({"data": flipped.to_bytes(len(row["data"]))})
    for change in changes:
        with pytest.raises(codec.DamagedBlockError):
            codec.decode(row | change)


@pytest.mark.parametrize("value", [0.5, 32768])
def test_what_is_not_a_count_is_not_rounded_into_one(value):
    with pytest.raises(ValueError, match="16-bit"):
        codec.encode(Block(0, 1, np.array([float(value)])))


def test_a_record_survives_closing_and_an_unfinished_one_is_marked(tmp_path):
    name = "'); DROP TABLE records; -- <b>мост</b>"
    with closing(Store(tmp_path)) as store:
        finished, unfinished = begin(store, name), begin(store)
        store.append(finished, [second(at) for at in range(150)], [], ASSESSMENT)
        store.end_record(finished, "complete")
    with closing(Store(tmp_path)) as store:
        record = store.record(finished)
        assert (record.name, record.state, record.duration_s) == (name, "complete", 150)
        assert (record.channels[0].samples, record.channels[0].missed) == (450, 150)
        assert [b.values[0] for b in store.blocks(finished, "spring_seat")] == list(range(150))
        assert store.assessment(finished) == ASSESSMENT
        assert store.record(unfinished).state == "interrupted"
        with pytest.raises(ValueError, match="has ended"):
            store.append(finished, [second(150)], [], ASSESSMENT)


def test_a_commit_that_fails_leaves_nothing_of_itself(store):
    record_id = begin(store)
    with pytest.raises(sqlite3.IntegrityError):
        store.append(record_id, [second(0), second(0)], [], assess([0, 1]))
    assert list(store.blocks(record_id, "spring_seat")) == []
    assert store.record(record_id).channels[0].samples == 0


def test_reading_a_running_record_ends_where_it_stood(store):
    record_id = begin(store)
    store.append(record_id, [second(0)], [], ASSESSMENT)
    blocks = store.blocks(record_id, "spring_seat")
    next(blocks)
    store.append(record_id, [second(1)], [], ASSESSMENT)
    assert list(blocks) == []


def test_pages_neither_repeat_nor_skip_when_records_are_added(store):
    for number in range(5):
        begin(store, str(number))
    first = store.records(limit=3)
    begin(store, "new")
    rest = store.records(int(first.next), limit=2)
    assert ([r.name for r in first.items + rest.items], rest.next) == (list("43210"), None)
    with pytest.raises(NotFoundError):
        store.record("nothing")


def test_calibrations_are_versioned_kept_whole_and_never_changed(store, tmp_path):
    made = Run().calibrate()
    real = store.calibrations.save(replace(made, simulated=False))
    simulated = store.calibrations.save(made)
    assert (real.version, simulated.version) == (1, 2)
    unsaved = {"id": "", "version": 0, "created_at": "", "dated_by": None}
    assert replace(store.calibrations.get(simulated.id), **unsaved) == made
    assert store.calibrations.latest(simulated=False) == real
    housing = made.setup.housing
    assert (
        store.calibrations.latest(simulated=True, of=replace(housing, serial=" sim-1")) == simulated
    )
    assert store.calibrations.latest(simulated=True, of=replace(housing, serial="other")) is None
    with raw(tmp_path) as db, pytest.raises(sqlite3.IntegrityError, match="never changes"):
        db.execute("UPDATE calibrations SET document = '{}'")


def test_the_store_is_durable_and_versioned(store, tmp_path):
    with store.connections.writing() as db:
        assert db.execute("PRAGMA synchronous").fetchone() == (2,)
    with raw(tmp_path) as db:
        assert db.execute("PRAGMA journal_mode").fetchone() == ("wal",)
        assert db.execute("PRAGMA user_version").fetchone() == (schema.VERSION,)
    with store.connections.reading() as db, pytest.raises(sqlite3.OperationalError):
        db.execute("DELETE FROM records")


def test_a_second_writer_is_refused_and_disturbs_nothing(store, tmp_path):
    record_id = begin(store)
    with pytest.raises(InputError, match="Another axlegauge"):
        Store(tmp_path)
    assert store.record(record_id).state == "recording"


@pytest.mark.parametrize(
    ("ours", "sql", "cause"),
    [
        (True, "PRAGMA user_version = 99", "format 99"),
        (False, "CREATE TABLE t (a)", "not an axlegauge store"),
        (False, None, "not a database"),
    ],
)
def test_a_newer_or_foreign_file_is_refused_untouched(tmp_path, ours, sql, cause):
    path = tmp_path / "axlegauge.sqlite"
    if ours:
        with closing(Store(tmp_path)) as store:
            begin(store)
    if sql:
        with raw(tmp_path) as db:
            db.execute(sql)
    else:
        path.write_text("some notes\n" * 100)
    before = path.read_bytes()
    with pytest.raises(InputError, match=cause):
        Store(tmp_path)
    assert path.read_bytes() == before


def test_a_first_start_that_was_cut_short_is_finished(tmp_path):
    with Database(tmp_path / "axlegauge.sqlite") as db:
        schema.migrations.ensure_migrations_table(db)
    with closing(Store(tmp_path)) as store:
        assert store.records().items == []


def test_a_later_migration_applies_whole_or_not_at_all(tmp_path, monkeypatch):
    with closing(Store(tmp_path)) as store:
        record_id = begin(store)
    later, failing = Migrations("axlegauge"), True
    later()(schema.v1_records_and_calibrations)

    @later()
    def next_one(db):
        db.executescript("ALTER TABLE records ADD note TEXT; PRAGMA user_version = 99;")
        if failing:
            raise sqlite3.OperationalError("disk is full")

    version = schema.VERSION
    monkeypatch.setattr(schema, "migrations", later)
    monkeypatch.setattr(schema, "VERSION", 99)
    monkeypatch.setattr(schema, "require_its_tables", lambda _: None)
    with pytest.raises(InputError, match="disk is full"):
        Store(tmp_path)
    with raw(tmp_path) as db:
        assert db.execute("PRAGMA user_version").fetchone() == (version,)
    failing = False
    with closing(Store(tmp_path)) as store, raw(tmp_path) as db:
        assert store.record(record_id).name == "a"
        assert db.execute("SELECT note FROM records").fetchall() == [(None,)]
