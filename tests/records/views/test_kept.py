"""What is kept of a record gives what its samples give, and its loss costs nothing but time."""

import shutil
import sqlite3
from contextlib import closing, contextmanager
from dataclasses import replace

import numpy as np
import pytest

from axlegauge.calibration.conversion import Conversion
from axlegauge.calibration.points import HotSpot
from axlegauge.daq.station.demo import SETUP
from axlegauge.fatigue import Settings, break_down, compare_histories
from axlegauge.records.db.machine import Machine
from axlegauge.records.db.store import Store
from axlegauge.records.views import kept_rows
from axlegauge.records.views.opening import keep_record, open_record
from axlegauge.signals import InputError, progress

from support.alike import assert_alike, random_settings
from support.long_records import RATE_HZ, Driven, imported, rough

OTHER = {"slope": 5.0, "rule": "elementary"}


@contextmanager
def passes():
    """Give a list, which gets an entry for each channel whose samples are gone through."""
    ended = []
    with progress.watched(lambda name, share: (name, share) == ("long", 1) and ended.append(name)):
        yield ended


def rated(store, record_id, settings=None, channel=None, **changes):
    """Return whether any sample was read for an assessment, having held it against a fresh one."""
    view = open_record(store, record_id)
    settings = replace(settings or view.settings, **changes)
    with passes() as read:
        found = view.count(settings, channel, 10).assessment()
    assert_alike(found, view.count(settings, channel, 10, afresh=True).assessment())
    return bool(read)


def change(folder, sql):
    with closing(sqlite3.connect(folder / "axlegauge.sqlite")) as db, db:
        return db.execute(sql).fetchall()


def load_kn(seconds, seed=0):
    return rough(np.random.default_rng(seed), seconds * RATE_HZ, 180, 55)


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """An import with a spike and a gap, and a recording with both."""
    folder = tmp_path_factory.mktemp("kept")
    stress_mpa, driven_kn = rough(np.random.default_rng(1), 300_000, 120, 45, 0.3), load_kn(240)
    for signal in (stress_mpa, driven_kn):
        signal[70_000] += 300
        signal[90_000:90_500] = np.nan
    with closing(Store(folder)) as store:
        ids = imported(store, folder, {"seat": stress_mpa}), Driven(store).drive(driven_kn).end()
        for record_id in ids:
            open_record(store, record_id).keep()
    return folder, *ids


@pytest.fixture
def kept(made, tmp_path):
    """A copy of that store, and the id of its import."""
    shutil.copy(made[0] / "axlegauge.sqlite", tmp_path)
    with closing(Store(tmp_path)) as store:
        yield store, made[1]


@pytest.mark.parametrize("which", [1, 2], ids=["imported", "recorded"])
def test_a_record_is_rated_in_any_way_as_its_samples_are(made, which):
    random = np.random.default_rng(which)
    with closing(Store(made[0], read_only=True)) as store:
        own = open_record(store, made[which]).settings
        assert not rated(store, made[which], own, "1")
        assert not rated(store, made[which], **OTHER)
        read = [rated(store, made[which], random_settings(random, own)) for _ in range(3)]
    assert not all(read)


@pytest.mark.parametrize("which", [1, 2], ids=["imported", "recorded"])
def test_a_breakdown_and_a_comparison_read_no_sample(made, which):
    with closing(Store(made[0], read_only=True)) as store:
        view, other = open_record(store, made[which]), open_record(store, made[1])
        lead = store.assessment(made[which]).critical_channel

        def both(**how):
            counted = view.count(None, lead, 25, **how)
            return break_down(counted), compare_histories(counted, other.count(**how))

        with passes() as read:
            breakdown, comparison = both()
        fresh_breakdown, fresh_comparison = both(afresh=True)
    assert not read
    assert_alike(comparison, fresh_comparison)
    assert_alike(replace(breakdown, doubt=None), replace(fresh_breakdown, doubt=None))
    # Live, the noise's damage is placed in time only to a ten-thousandth of the record.
    assert_alike(breakdown.doubt, fresh_breakdown.doubt, rel=1e-5)


def test_its_own_result_is_the_same_to_the_last_bit(kept):
    view = open_record(*kept)
    assert view.count().assessment() == view.count(afresh=True).assessment()


def test_a_breakdown_on_another_curve_is_not_the_kept_one(kept):
    view = open_record(*kept)
    settings = replace(view.settings, **OTHER)
    assert_alike(break_down(view.count(settings)), break_down(view.count(settings, afresh=True)))


def test_it_adds_at_most_a_fifth(made):
    for (record,) in change(made[0], "SELECT key FROM records"):
        ((share,),) = change(
            made[0],
            f"SELECT (SELECT total(length(data)) FROM derived WHERE record = {record}) / "
            "total(length(data)) FROM blocks JOIN channels ON key = channel "
            f"WHERE record = {record}",
        )
        assert 0.02 < share < 0.2


def test_another_conversion_or_cleaning_is_counted_from_the_samples(kept):
    store, record_id = kept
    assert rated(store, record_id, despike=True)
    doubled = open_record(store, record_id, Conversion(factor=2)).count().assessment()
    own = store.assessment(record_id).channels[0]
    assert doubled.channels[0].max_stress_mpa == pytest.approx(2 * own.max_stress_mpa)


def test_another_calibration_is_counted_from_the_samples(kept, made):
    store, record_id = kept[0], made[2]
    own = store.calibrations.get(store.record(record_id).calibration)
    notched = [
        replace(one, gauge=one.gauge and replace(one.gauge, hot_spot_factor=2))
        for one in own.channels
    ]
    later = store.calibrations.save(replace(own, channels=tuple(notched)))
    found = open_record(store, record_id, None, later.id).count(None, "1").assessment()
    first = store.assessment(record_id).channels[0]
    assert found.channels[0].max_stress_mpa == pytest.approx(2 * first.max_stress_mpa)


def test_another_release_uses_nothing_of_it(kept, monkeypatch):
    monkeypatch.setattr(kept_rows, "PROGRAM", "another")
    assert rated(*kept)


def test_a_spoilt_row_changes_no_number_and_is_made_again(kept):
    store, record_id = kept
    view = open_record(store, record_id)
    asked = view.settings, replace(view.settings, **OTHER)
    expected = [view.count(one, afresh=True).assessment() for one in asked]
    breakdown = break_down(view.count(afresh=True))
    store.derived.worker.start()
    for name, spoil in (
        ("checks", "checksum = checksum + 1"),
        ("totals%", "data = substr(data, 2)"),
        ("cycles/0/", "data = 7"),
        ("cycles/0/band%", "part = -1 - part"),
        ("recalled%", "data = (SELECT data FROM derived WHERE name = 'checks')"),
    ):
        change(store.folder, f"UPDATE derived SET {spoil} WHERE name LIKE '{name}'")
        for is_mended in (False, True):
            with passes() as read:
                for settings, result in zip(asked, expected, strict=True):
                    assert_alike(view.count(settings).assessment(), result)
                assert_alike(break_down(view.count()), breakdown)
            assert not (is_mended and read), name
            store.derived.worker.wait()


def test_rows_of_another_record_are_not_taken_for_its_own(kept, made):
    store, _ = kept
    twin = imported(store, store.folder, {"seat": rough(np.random.default_rng(2), 300_000, 0, 9)})
    change(store.folder, "DELETE FROM derived WHERE record > 1")
    change(store.folder, "UPDATE derived SET record = (SELECT max(key) FROM records)")
    assert rated(store, twin)


def test_a_block_that_rots_later_is_never_mixed_with_what_was_kept(kept):
    store, record_id = kept
    change(store.folder, "UPDATE blocks SET checksum = 0 WHERE channel = 1 AND rowid = 100")
    view = open_record(store, record_id)
    settings = replace(view.settings, **OTHER)
    with pytest.raises(InputError, match="damaged since it was counted"):
        break_down(view.count(settings))
    counted = view.count(settings)
    assert "damaged-store" in {one.code for one in counted.assessment().findings}
    assert sum(one.cycles for one in break_down(counted).classes) == (
        counted.assessment().channels[0].cycles
    )


class FullDisk(Machine):
    def free_bytes(self, folder):
        return 120_000_000


@pytest.mark.parametrize(
    "how", [{"read_only": True}, {"machine": FullDisk()}], ids=["read-only", "full"]
)
def test_a_store_with_no_room_for_it_keeps_nothing_and_answers(made, tmp_path, how):
    shutil.copy(made[0] / "axlegauge.sqlite", tmp_path)
    change(tmp_path, "DELETE FROM derived")
    with closing(Store(tmp_path, **how)) as store:
        open_record(store, made[1]).keep()
        assert rated(store, made[1])
    assert not change(tmp_path, "SELECT 1 FROM derived")


def test_keeping_that_is_stopped_at_any_point_leaves_right_answers(kept):
    store, record_id = kept
    for reports in (2, 8):
        change(store.folder, "DELETE FROM derived")
        left = iter(range(reports))

        def watcher(*_, left=left):
            if next(left, None) is None:
                raise progress.Stopped

        with progress.watched(watcher):
            keep_record(store, record_id)
        assert rated(store, record_id, **OTHER)
    keep_record(store, record_id)
    assert not rated(store, record_id, **OTHER)


def test_a_record_that_goes_on_is_kept_anew(store):
    driven = Driven(store).drive(load_kn(150))
    record_id = driven.end("interrupted")
    keep_record(store, record_id)
    assert not rated(store, record_id, channel="1")
    driven.resume().drive(1.3 * load_kn(40, seed=1))
    assert rated(store, record_id, channel="1")
    store.derived.worker.start()
    driven.end()
    store.derived.worker.wait()
    assert not rated(store, record_id, **OTHER)


def test_a_hot_spot_is_kept_as_one_history(store, tmp_path):
    random = np.random.default_rng(3)
    near = rough(random, 130_000, 100, 30)
    columns = {"a": near + random.normal(0, 0.1, len(near)), "b": 0.8 * near}
    record_id = imported(store, tmp_path, columns, hot_spot="a@4,b@10")
    keep_record(store, record_id)
    assert not rated(store, record_id, **OTHER)


def test_a_recorded_hot_spot_is_kept_live_as_counting_it_again_finds_it(store):
    toe = HotSpot(name="toe", channels=("banjo", "spring_seat"), distances_mm=(10, 4))
    record_id = Driven(store, replace(SETUP, hot_spots=(toe,))).drive(load_kn(80)).end()
    keep_record(store, record_id)
    assert not rated(store, record_id, channel="spindle", **OTHER)
    rated(store, record_id, **OTHER)


def test_a_rosette_is_kept_only_for_its_own_curve_since_another_may_turn_its_plane(store, tmp_path):
    random = np.random.default_rng(4)
    columns = {name: rough(random, 84_000, 50, 20) for name in "abc"}
    record_id = imported(store, tmp_path, columns, rosette="a,b,c")
    keep_record(store, record_id)
    assert not rated(store, record_id, target_km=1e5)
    with passes() as read:
        open_record(store, record_id).count(Settings(slope=9))
    assert read


def test_a_record_of_peaks_is_kept_with_its_first_half_as_its_blocks_divide_it(store):
    cycles = np.resize([0, 1, 0, -1], 160 * RATE_HZ) * np.repeat([100, 150, 120, 60], 40 * RATE_HZ)
    record_id = Driven(store, gate_mpa=2).drive(180 + cycles, block_s=35).end()
    keep_record(store, record_id)
    assert not rated(store, record_id, **OTHER)
    assert not rated(store, record_id)


def test_a_filtered_record_is_kept_as_it_was_filtered(store, tmp_path):
    stress_mpa = rough(np.random.default_rng(5), 260_000, 120, 45, 1)
    stress_mpa[5000] += 400
    record_id = imported(store, tmp_path, {"seat": stress_mpa}, Settings(low_pass_hz=40))
    keep_record(store, record_id)
    assert not rated(store, record_id, **OTHER)
    assert rated(store, record_id, low_pass_hz=None)
