"""Tests that need a disk of their own. test_small_disk.py runs them where they may mount one."""

import os
import queue
import random
import shutil
import subprocess
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from axlegauge.calibration.readout import Readout
from axlegauge.daq.recording.plan import Plan
from axlegauge.daq.recording.recorder import Recorder
from axlegauge.daq.recording.recording import Recording
from axlegauge.daq.rig.rig import FastClock
from axlegauge.daq.sampling.messages import Burst
from axlegauge.records.db.connections import can_be_written
from axlegauge.records.db.machine import Machine
from axlegauge.records.db.notes import Note
from axlegauge.records.db.record import Event
from axlegauge.records.db.schema import VERSION
from axlegauge.records.db.store import Store
from axlegauge.records.services.housings import totals_afresh
from axlegauge.records.upkeep.archive import archive_of, stored_blocks
from axlegauge.records.upkeep.backup import back_up
from axlegauge.records.upkeep.checking import check_store
from axlegauge.records.upkeep.mirror import RecordCopy
from axlegauge.signals import InputError
from axlegauge.signals.block import Block, Stretch

from support.command import refusal_of, result_of
from support.rig import wiring_of
from support.stores import WELD, assert_same_answers, furnish, imported, older_store, raw, serving

ROUNDS = int(os.environ.get("SOAK_FILLS", "1"))
NOISE = np.random.default_rng(0).normal(0, 80, 60_000)
HISTORY = "stress_mpa\n" + "".join(f"{one!r}\n" for one in NOISE.tolist())


class Unwary(Machine):
    """It sees room until the disk is full, as when another program fills it within a second."""

    def free_bytes(self, folder):
        return 10**9 if super().free_bytes(folder) else 0


@pytest.fixture
def disk(tmp_path):
    (folder := tmp_path / "disk").mkdir()
    subprocess.run(["mount", "-t", "tmpfs", "-o", "size=24m", "small", folder], check=True)
    yield folder
    subprocess.run(["umount", "--lazy", folder], check=True)


@pytest.fixture(scope="module")
def furnished(tmp_path_factory):
    with closing(Store(folder := tmp_path_factory.mktemp("furnished"))) as store:
        furnish(store)
        imported(store, HISTORY, "long")
    return folder


def fill(disk, leaving=0):
    with (disk / "other").open("ab") as file:
        if (more := shutil.disk_usage(disk).free - leaving) > 0:
            os.posix_fallocate(file.fileno(), file.tell(), more)


def is_refused(write, *arguments):
    """A write may find just enough room. If not, its refusal must name the full disk."""
    try:
        write(*arguments)
    except InputError as error:
        if error.code != "disk-full":
            raise
        return True
    return False


def named(store, name):
    return store.records(search=name).items[0].id


def described(store):
    totals = totals_afresh(store, None, store.materials.get).items
    speeds = [len(store.speeds.of(one.id).values) for one in store.records().items]
    kept = store.calibrations.page(), store.materials.all(), store.duties.all()
    return store.records(), totals, speeds, kept, store.calibrations.draft(simulated=False)


def copy_a_record(store, outside):
    with closing(Store(outside / "appliance")) as source:
        record = imported(source, HISTORY[:-9000], "theirs")
        archive, copy = archive_of(source, record.id), RecordCopy(store, record.id)
        copy.begin(archive, "axle1")
        copy.add("stress_mpa", stored_blocks(source, record.id, "stress_mpa", 0, np.inf).blocks)
        copy.finish(archive, "")


def begin_a_record(store, _):
    readout = Readout(wiring_of().front_ends, None)
    record = Recording.begin(store, Plan(name="new"), readout, start_s=0, simulated=True).record
    store.end_record(record.id, "complete")


MARKER = Event(time_s=0, kind="marker", channel=None, detail="a pothole")
SPEEDS = Stretch(np.arange(5000.0), np.full(5000, 40.5))
WRITES = {
    "import": lambda store, outside: imported(store, HISTORY[:-5000], via=outside),
    "pull": copy_a_record,
    "begin": begin_a_record,
    "describe": lambda store, _: store.describe(named(store, "long"), {"road": "dirt"}),
    "speeds": lambda store, _: store.speeds.replace(named(store, "long"), SPEEDS),
    "event": lambda store, _: store.add_event(named(store, "long"), MARKER),
    "calibration": lambda store, _: store.calibrations.save(store.calibrations.page().items[0]),
    "draft": lambda store, _: store.calibrations.keep_draft(
        store.calibrations.draft(simulated=True), simulated=False
    ),
    "material": lambda store, _: store.materials.save(replace(WELD, name="other")),
    "duty": lambda store, _: store.duties.save(store.duties.all()[0]),
    "note": lambda store, _: Note(store.connections, "n", str, simulated=False).write("x" * 9000),
    "derived": lambda store, _: store.derived.put(named(store, "long"), "a", "", bytes(300_000)),
}


@pytest.mark.parametrize("seed", range(ROUNDS))
@pytest.mark.parametrize("kind", WRITES)
def test_after_any_write_to_a_full_disk_one_can_check_back_up_and_delete(
    furnished, disk, tmp_path, kind, seed
):
    chance = random.Random(f"{kind} {seed}")
    data = shutil.copytree(furnished, disk / "data")
    with closing(Store(data, Unwary())) as store:
        before = described(store)
        fill(disk, chance.choice([0, 4096 * chance.randrange(12), 4096 * chance.randrange(150)]))
        if is_refused(WRITES[kind], store, tmp_path):
            assert described(store) == before
        fill(disk)
        assert check_store(store).problems == []
        assert back_up(data, tmp_path / "copy")
        store.delete(named(store, "long"))
        after = described(store)
    fill(disk)
    assert back_up(data, tmp_path / "stopped")
    with closing(Store(data)) as store:
        assert described(store) == after


def test_deleting_on_a_full_disk_gives_the_room_back(disk):
    with closing(Store(disk / "data", Unwary())) as store:
        first = imported(store, HISTORY + HISTORY[11:] * 3, via=disk.parent)
        imported(store, HISTORY, via=disk.parent)
        fill(disk)
        with serving(store) as client:
            refusal = client.put("/materials/" + "m" * 99, json=vars(WELD))
            assert refusal.is_success or refusal.json()["code"] == "disk-full"
            assert client.delete(f"/records/{first.id}").status_code == 204
        assert shutil.disk_usage(disk).free > 4 * NOISE.nbytes * 0.9
        assert check_store(store).sound


@pytest.mark.parametrize("has_reserve", [True, False])
def test_a_running_record_ends_when_another_program_fills_the_disk(disk, has_reserve):
    problems, bursts = [], queue.Queue()
    with closing(Store(disk / "data", Unwary())) as store:
        readout = Readout(wiring_of().front_ends, None)
        plan = Plan(name="test", duration_s=50)
        recording = Recording.begin(store, plan, readout, start_s=0, simulated=True)
        for second in range(50):
            bursts.put(Burst("spring_seat", Block(second, 0.001, NOISE[:1000].round())))

        def on_commit(_):
            if recording.reached_s >= 3:
                if not has_reserve:
                    (store.folder / "axlegauge.reserve").unlink(missing_ok=True)
                fill(disk)

        recorder = Recorder(store, recording, bursts, FastClock(), on_commit, problems.append)
        recorder.start()
        recorder._thread.join()
        record = store.record(recording.record.id)
        assert (record.state, record.channels[0].samples) == ("interrupted", 3000)
        assert "full" in problems[0]
        assert check_store(store).problems == []
        if has_reserve:
            assert store.events(record.id).items[-1].kind == "disk-full"
        else:
            (disk / "other").unlink()
        with serving(store) as client:
            assert client.delete(f"/records/{record.id}").status_code == 204


def test_a_migration_that_meets_a_full_disk_loses_nothing(disk):
    answers = older_store(data := disk / "data", 1)
    formats = []
    for room in (0, 40_000, 100_000, 200_000, 400_000, 10**7):
        (disk / "other").unlink(missing_ok=True)
        fill(disk, room)
        is_refused(lambda: Store(data).close())
        with closing(Store(data, read_only=True)) as store, store.connections.reading() as db:
            assert db.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
            assert len(store.records().items) == 2
            formats += db.execute("PRAGMA user_version").fetchone()
        assert room or not can_be_written(data)
    assert (formats[0], formats[-1]) == (1, VERSION)
    with closing(Store(data)) as store:
        assert_same_answers(store, answers)


@pytest.mark.parametrize(("version", "state"), [(1, "as closed"), (2, "after a crash")])
def test_an_older_store_on_read_only_media_gives_its_numbers(disk, tmp_path, version, state):
    answers = older_store(tmp_path / "live", version)
    with raw(tmp_path / "live") as db:
        if state == "after a crash":  # only the WAL has the right distances
            db.execute("UPDATE records SET distance_km = 2 * distance_km")
            db.execute("PRAGMA wal_checkpoint(TRUNCATE)")
            db.execute("UPDATE records SET distance_km = distance_km / 2")
        names = ["axlegauge.sqlite", *["axlegauge.sqlite-wal"] * (state == "after a crash")]
        subprocess.run(["cp", *names, disk], cwd=tmp_path / "live", check=True)
    subprocess.run(["mount", "-o", "remount,ro", disk], check=True)
    assert not can_be_written(disk)
    with closing(Store(disk, read_only=True)) as store:
        assert_same_answers(store, answers)
        with serving(store) as client:
            refusal = client.delete(f"/records/{store.records().items[-1].id}")
        assert (refusal.status_code, refusal.json()["code"]) == (409, "read-only")
    assert result_of("check", "--data", disk)["sound"]
    assert result_of("restore", disk, "--data", tmp_path / "new")["replaced"] is None
    with pytest.raises(InputError, match="can only be read"):
        Store(disk)


def test_a_copy_that_has_no_room_is_refused_and_changes_nothing(furnished, disk):
    data = shutil.copytree(furnished, disk / "data")
    before = (data / "axlegauge.sqlite").read_bytes()
    fill(disk, 100_000)
    assert "another disk" in refusal_of("backup", disk / "copy", "--data", data)
    assert "Free some room" in refusal_of("restore", furnished, "--data", data)
    assert (data / "axlegauge.sqlite").read_bytes() == before
