import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from axlegauge.daq.rig.loads import Sine
from axlegauge.daq.station.demo import SETUP
from axlegauge.fatigue import Material
from axlegauge.records.db.store import Store
from axlegauge.records.views.opening import open_record

from support.command import refusal_of, result_of, run
from support.recorded import Recorded
from support.roads import cycles_to_failure

WELD = Material(name="Weld", endurance_limit_mpa=40, knee_cycles=1e7, slope=3, psi=0)


def test_a_store_of_format_1_opens_whole(tmp_path):
    with closing(sqlite3.connect(tmp_path / "axlegauge.sqlite")) as db:
        db.executescript(Path(__file__).with_name("format-1.sql").read_text())
    (unmigrated,) = result_of("housings", "--data", tmp_path)["items"]
    with closing(Store(tmp_path)) as store:
        ride, bench = store.records().items
        assert (ride.verdict, bench.housing) == (
            "Median life: 903 000 km.",
            "Simulated housing, SIM-1",
        )
        for record in (ride, bench):
            first = store.assessment(record.id).channels[0]
            again = open_record(store, record.id).count().assessment().channels[0]
            assert (again.damage, again.samples) == pytest.approx((first.damage, first.samples))
            assert "default-material" not in {one.code for one in again.findings}
    (total,) = result_of("housings", "--data", tmp_path)["items"]
    assert total["life_used"] == unmigrated["life_used"] == pytest.approx(6.6335427e-06)


def test_a_record_keeps_its_curve_when_the_material_is_edited_or_deleted(store):
    store.materials.save(WELD)
    setup = replace(SETUP, housing=replace(SETUP.housing, material="weld"))
    recorded = Recorded(store, Sine(0, 400, 5), setup=setup)
    first = recorded.end(after_s=2)
    assert first.damage == pytest.approx(10 * 4**3 / 1e7, rel=0.03)
    store.materials.save(replace(WELD, slope=5))
    assert recorded.afresh().channels[0].damage == pytest.approx(first.damage)
    store.materials.delete("WELD")
    assert recorded.afresh().settings.material == "Weld"


def test_the_calibrations_uncertainty_puts_an_interval_on_the_life(store):
    result = Recorded(store, Sine(0, 400, 5)).end(after_s=1)
    shortest, longest = (life.life_hours for life in result.life_interval)
    assert result.uncertainty_percent == 1  # the gauge factor's tolerance: there were no load steps
    assert (shortest, longest) == pytest.approx(
        [result.life_hours / s**4.336 for s in (1.01, 0.99)]
    )


def test_commands_read_a_store_that_is_in_use(store, tmp_path):
    records = [Recorded(store, Sine(0, 400, 5)) for _ in range(2)]
    for recorded in records:
        recorded.end(after_s=2)
    each = 10 / cycles_to_failure(160 * 1.087)
    (total,) = result_of("housings", "--data", store.folder)["items"]
    assert (total["simulated"], total["critical_channel"]) == (True, "spring_seat")
    assert total["life_used"] == pytest.approx(2 * each, rel=0.05)
    store.materials.save(WELD)
    (total,) = result_of("housings", "--data", store.folder, "--material", "weld")["items"]
    assert total["life_used"] == pytest.approx(20 * 4**3 / 1e7, rel=0.05)
    assert "SIM-1 (simulated)" in run("housings", "--data", store.folder).out

    duty = tmp_path / "duty.toml"
    duty.write_text(f'[[road]]\nrecord = "{records[0].id}"\nshare = 1\n')
    assert "It has no distance" in refusal_of("mix", duty, "--data", store.folder)
    store.describe(records[0].id, {"distance_km": 0.1})
    plan = result_of("bench-plan", duty, "--data", store.folder, "--target", 1000)
    assert plan["life_used"] == pytest.approx(1e4 * each, rel=0.05)
    assert (plan["simulated"], plan["norm"]["max_kn"]) == (True, 400)
    assert plan["target"]["coefficient_mpa_per_kn"] == 0.8
