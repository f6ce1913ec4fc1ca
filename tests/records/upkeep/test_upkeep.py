"""`backup` and `check`."""

import json
import sqlite3
from contextlib import closing

import pytest

from axlegauge.daq.rig.loads import Sine
from axlegauge.records.db.store import Store
from axlegauge.records.upkeep.checking import check_store
from axlegauge.records.views.opening import open_record

from support.recorded import Recorded
from support.service import axlegauge


def test_a_backup_of_a_running_record_is_a_store_that_passes_check(store, tmp_path):
    recorded = Recorded(store, Sine(0, 400, 5))
    recorded.run.run(3.5)
    assert axlegauge("backup", tmp_path / "copy", "--data", tmp_path).returncode == 0
    stored = store.record(recorded.id).channels[0].samples
    checked = axlegauge("check", "--json", "--data", tmp_path / "copy")
    assert (checked.returncode, json.loads(checked.stdout)["samples"]) == (0, stored)
    with closing(Store(tmp_path / "copy")) as copy:
        assert copy.assessment(recorded.id) == store.assessment(recorded.id)
    again = axlegauge("backup", tmp_path / "copy", "--data", tmp_path)
    assert (again.returncode, "holds a store already" in again.stderr) == (2, True)


@pytest.mark.parametrize(
    ("harm", "words"),
    [
        ("UPDATE blocks SET data = substr(data, 2) WHERE rowid = 2", "after 1.1 s is damaged"),
        ("DELETE FROM blocks WHERE rowid = 2", "but 2663 were stored"),
        ("UPDATE assessments SET document = '{'", "cannot be read"),
    ],
)
def test_check_names_what_is_damaged(store, tmp_path, harm, words):
    Recorded(store, Sine(0, 400, 5)).end(after_s=3)
    with closing(sqlite3.connect(tmp_path / "axlegauge.sqlite")) as db, db:
        db.execute(harm)
    checked = axlegauge("check", "--data", tmp_path)
    assert (checked.returncode, words in checked.stdout) == (1, True), checked.stdout


def test_a_spoilt_page_of_the_file_costs_only_the_blocks_on_it(tmp_path):
    with closing(Store(tmp_path)) as store:
        recorded = Recorded(store, Sine(0, 400, 5))
        whole = recorded.end(after_s=30)
    with closing(sqlite3.connect(tmp_path / "axlegauge.sqlite")) as db:
        (data,) = db.execute("SELECT data FROM blocks WHERE rowid = 15").fetchone()
    with (tmp_path / "axlegauge.sqlite").open("r+b") as file:
        file.seek(file.read().rindex(data) // 8192 * 8192)
        file.write(bytes(8192))
    with closing(Store(tmp_path)) as store:
        assert not check_store(store).sound
        result = open_record(store, recorded.id).count().assessment().channels[0]
    assert 0 < result.missed < 9 * 900
    assert result.samples + result.missed == pytest.approx(whole.samples, abs=2)
