"""Stores of formats 1 to 3, each written by the commit of its time, before and after migration."""

import json
import re
import subprocess
import sys
from contextlib import closing

import numpy as np
import pytest

from axlegauge.calibration.calibration import finish
from axlegauge.records.db import schema
from axlegauge.records.db.store import Store
from axlegauge.records.sqlite.errors import DamagedError
from axlegauge.records.upkeep.checking import check_store

from support.drafts import take
from support.stores import assert_same_answers, imported, older_store, raw

# Dies at the given statement of opening a store, with no cleaning up at all.
KILLED = """
import os, pathlib, signal, sys
from axlegauge.records.db.store import Store
from axlegauge.records.sqlite import files

connect = files.connect
for folder, words in zip(sys.argv[1::2], sys.argv[2::2]):
    def dying(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.execute("PRAGMA cache_size = 1")  # so that the unfinished work is on the disk
        connection.set_trace_callback(
            lambda sql: words in sql and os.kill(os.getpid(), signal.SIGKILL))
        return connection
    if not os.fork():
        files.connect = dying
        Store(pathlib.Path(folder))
        os._exit(0)
    print(os.wait()[1])
"""


@pytest.mark.parametrize("version", [1, 2, 3])
def test_an_older_store_gives_the_same_numbers_read_only_and_migrated(tmp_path, version):
    answers = older_store(tmp_path, version)
    before = (tmp_path / "axlegauge.sqlite").read_bytes()
    for read_only in (True, False):
        assert (tmp_path / "axlegauge.sqlite").read_bytes() == before
        with closing(Store(tmp_path, read_only=read_only)) as store:
            assert check_store(store).problems == []
            assert_same_answers(store, answers)


def test_a_migration_that_is_killed_is_done_again(tmp_path):
    moments = [
        "UPDATE assessments SET row_",
        "user_version = 4",
        "UPDATE notes SET row_",
        "VACUUM",
        "wal_checkpoint",
    ]
    folders = [tmp_path / str(at) for at in range(len(moments))]
    for folder in folders:
        answers = older_store(folder, 1)
    arguments = [one for pair in zip(folders, moments, strict=True) for one in pair]
    done = subprocess.run([sys.executable, "-c", KILLED, *arguments], capture_output=True)
    assert done.stdout.split() == [b"9"] * len(moments), done.stderr
    for folder in folders:
        with closing(Store(folder)) as store:
            assert check_store(store).problems == []
            assert_same_answers(store, {"/records": answers["/records"]})
        with raw(folder) as db:
            assert db.execute("PRAGMA user_version").fetchone() == (schema.VERSION,)


@pytest.mark.parametrize("version", [3, None])
def test_deleting_a_record_shrinks_the_file(tmp_path, version):
    if version:
        older_store(tmp_path, version)
    noise = np.random.default_rng(0).normal(0, 80, 100_000)

    def size():
        return sum(one.stat().st_size for one in tmp_path.glob("axlegauge.sqlite*"))

    with closing(Store(tmp_path)) as store:
        first = imported(store, "stress_mpa\n" + "".join(f"{one!r}\n" for one in noise.tolist()))
        imported(store, "stress_mpa\n0\n400\n")
    before = size()
    with closing(Store(tmp_path)) as store:
        store.delete(first.id)
        assert size() < before - 0.8 * noise.nbytes
        assert check_store(store).sound


def with_a_digit_flipped(text, pattern):
    """The last bit of the first digit after the pattern's first match."""
    at = re.search(pattern, text).end()
    return text[:at] + chr(ord(text[at]) ^ 1) + text[at + 1 :]


@pytest.fixture(scope="module")
def with_load_steps(tmp_path_factory):
    with closing(Store(tmp_path_factory.mktemp("steps"))) as store:
        saved = store.calibrations.save(finish(take(), None, simulated=True))
        with store.connections.reading() as db:
            return saved, db.execute("SELECT document FROM calibrations").fetchone()[0]


@pytest.mark.parametrize("read_only", [True, False])
@pytest.mark.parametrize(
    "pattern",
    [
        None,
        r'"channels":.*?"gauge_factor":2\.',
        r'"channels":.*?"modulus_mpa":21',
        r'"channels":.*?"coefficient_mpa_per_kn":0\.\d\d',
        r'"channels":.*?"amplifier_gain":\d\d',
        r'"zero":\{"counts":-?\d+\.',
        r'"shunt":.*?"reading":\{"counts":-?\d',
        r'"channels":.*?"static_load_kn":',
    ],
)
def test_an_older_calibration_is_held_against_its_own_readings(
    with_load_steps, tmp_path, pattern, read_only
):
    saved, document = with_load_steps
    older_store(tmp_path, 3)
    with raw(tmp_path) as db:
        db.execute(
            "INSERT INTO calibrations (id, simulated, housing, identity, document) "
            "VALUES (?, 1, 'h', 'h', ?)",
            [saved.id, with_a_digit_flipped(document, pattern) if pattern else document],
        )
    with closing(Store(tmp_path, read_only=read_only)) as store:
        assert store.calibrations.latest(simulated=True) == (None if pattern else saved)
        if pattern:
            with pytest.raises(DamagedError):
                store.calibrations.get(saved.id)


def test_check_holds_an_older_result_and_calibration_against_their_raw_values(tmp_path):
    older_store(tmp_path, 2)
    with raw(tmp_path) as db:
        result = json.loads(db.execute("SELECT document FROM assessments").fetchall()[1][0])
        result["channels"][0]["damage"] *= 1.001
        db.execute("UPDATE assessments SET document = ? WHERE record = 2", [json.dumps(result)])
        db.execute("DROP TRIGGER calibrations_never_change")
        (document,) = db.execute("SELECT document FROM calibrations WHERE key = 1").fetchone()
        spoilt = with_a_digit_flipped(document, r'"channels":.*?"gauge_factor":2\.')
        db.execute("UPDATE calibrations SET document = ? WHERE key = 1", [spoilt])
    with closing(Store(tmp_path)) as store:
        calibration, ride = check_store(store).problems
    assert "follow from its own readings" in calibration
    assert "its damage is" in ride
