from dataclasses import replace

import numpy as np
import pytest

from axlegauge.calibration.load_steps import LoadReference
from axlegauge.daq.rig.loads import Hold, Sine
from axlegauge.daq.station.demo import ROSETTE_SETUP, SETUP, WIRING, wiring_for
from axlegauge.fatigue import break_down
from axlegauge.records.views.opening import open_record
from axlegauge.signals import InputError

from support.recorded import Recorded


def messages(result):
    """What is found on a result, by code."""
    return {one.code: one.message for one in reversed(result.findings)}


def saved_with(recorded, **changes):
    channel = replace(recorded.calibration.channels[0], **changes)
    return recorded.store.calibrations.save(replace(recorded.calibration, channels=(channel,))).id


def test_a_record_is_rated_under_a_later_calibration_and_keeps_its_first_result(store):
    recorded = Recorded(store, Sine(0, 400, 5))
    first, gauge = recorded.end(after_s=5), recorded.calibration.channels[0].gauge
    later = saved_with(recorded, gauge=replace(gauge, bridge=replace(gauge.bridge, gauge_factor=2)))
    again = recorded.afresh(calibration=later)
    assert again.settings.calibration == later
    assert again.channels[0].damage == pytest.approx(first.damage * 1.05**4.336, rel=1e-3)
    assert messages(again).keys() == messages(first).keys()
    assert store.assessment(recorded.id).channels[0] == first


def test_a_later_zero_that_moves_the_stresses_is_pointed_out(store):
    recorded = Recorded(store, Sine(0, 400, 5))
    recorded.end(after_s=0.5)
    recorded.run.rig.apply(Hold(100))
    later = saved_with(recorded, zero=recorded.run.read()["spring_seat"])
    assert "by -80 MPa" in messages(recorded.afresh(calibration=later))["other-calibration"]


def test_real_gauges_calibration_never_rates_the_rig(store):
    recorded = Recorded(store, Sine(0, 400, 5))
    real = store.calibrations.save(replace(recorded.calibration, simulated=False))
    with pytest.raises(InputError, match="cannot share"):
        recorded.afresh(calibration=real.id)


def test_a_peak_beyond_yield_is_found(store):
    result = Recorded(store, Sine(0, 520, 5)).end(after_s=0.5)
    assert "390 MPa" in messages(result)["overstress"]


def test_a_housing_of_no_listed_material_carries_a_warning(store):
    setup = replace(SETUP, housing=replace(SETUP.housing, material=None))
    result = Recorded(store, Sine(0, 400, 5), setup=setup).end(after_s=0.5)
    assert "default-material" in messages(result)


def test_a_gauge_that_comes_off_while_the_others_work_has_no_verdict(store):
    recorded = Recorded(store, Sine(0, 350, 5), WIRING)
    recorded.run.run(1).rig.set_wire("spring_seat", "unbonded")
    running = recorded.end(after_s=4)
    for result in (running, recorded.afresh("spring_seat").channels[0]):
        assert (result.life_status, "come off" in result.verdict) == ("no-verdict", True)
    assert "spring_seat" in messages(store.assessment(recorded.id))["critical-point-unknown"]
    assert store.record(recorded.id).verdict.startswith("No verdict for spring_seat. For banjo")


@pytest.mark.parametrize("wire", ["sound", "reversed", "shunted"])
def test_wires_that_were_changed_since_the_calibration_make_it_doubtful(store, wire):
    recorded = Recorded(store, Sine(0, 300, 5))
    recorded.run.rig.set_wire("spring_seat", wire)
    for result in (recorded.end(after_s=2), recorded.afresh().channels[0]):
        assert ("negative load" in result.quality.in_words) == (wire != "sound")


def test_stopping_and_starting_again_is_never_taken_for_a_loose_gauge(store):
    recorded = Recorded(store, Sine(0, 350, 5), WIRING)
    recorded.run.run(1)
    for load in (Hold(100), Sine(0, 350, 5), Hold(0)):
        recorded.run.rig.apply(load)
        for _ in range(50):
            recorded.run.run(0.05)
            statuses = {one.life_status for one in recorded.recording.assessment().channels}
            assert statuses == {"estimate"}
    recorded.end()
    assert {one.life_status for one in recorded.afresh().channels} == {"estimate"}


def test_a_lone_gauge_that_falls_still_gets_a_warning(store):
    recorded = Recorded(store, Sine(0, 350, 5))
    recorded.run.run(1).rig.set_wire("spring_seat", "unbonded")
    assert "still for the last 11 s of 13" in messages(recorded.end(after_s=12.1))["dead-gauge"]


def test_a_load_cell_under_one_of_two_jacks_is_rated_as_half_the_axle(store):
    recorded = Recorded(store, Sine(0, 100, 5), WIRING)
    recorded.end(after_s=0.5)
    reference = LoadReference(on="each-of-two-jacks", load_cell="load_cell", tolerance_percent=1)
    later = store.calibrations.save(replace(recorded.calibration, reference=reference)).id
    gauge, *_, cell = recorded.afresh(calibration=later, coefficient_mpa_per_kn=0.4).channels
    assert (cell.max_stress_mpa, "half" in messages(cell)["load-cell-share"]) == (
        pytest.approx(80, abs=1),
        True,
    )
    assert "unused-option" in messages(gauge)


def rosette(store, load):
    return Recorded(store, load, wiring_for(ROSETTE_SETUP), setup=ROSETTE_SETUP)


def test_a_rosette_is_rated_on_its_worst_plane(store):
    recorded = rosette(store, Sine(0, 400, 5))
    running = recorded.end(after_s=4)
    (afresh,) = recorded.afresh().channels
    assert (running.name, running.plane_deg, running.missed) == ("rosette", 30, 0)
    assert running.damage == pytest.approx(20 * (160 * 1.087 / 140) ** 4.336 / 1.06e6, rel=0.03)
    assert (afresh.damage, afresh.plane_deg) == (pytest.approx(running.damage, rel=1e-3), 30)
    first, second, angle, normal = (
        recorded.samples(quantity, "rosette")[1]
        for quantity in ("principal-1", "principal-2", "principal-angle", "stress")
    )
    loaded = first > 100
    # Three clocks that were not brought together would turn the angle on every slope.
    assert np.abs(angle[loaded] - 30).max() < 0.5
    assert second[loaded] == pytest.approx(-first[loaded] / 4, abs=1.5)
    assert normal.max() == afresh.max_stress_mpa == pytest.approx(320, abs=1.6)
    counted = open_record(store, recorded.id).count()
    classes = break_down(counted).classes
    assert sum(row.cycles for row in classes) == afresh.cycles
    assert sum(row.damage for row in classes) == pytest.approx(afresh.damage)
    assert counted.lead().measurement.coefficient_mpa_per_kn == pytest.approx(0.8, rel=0.01)
    with pytest.raises(InputError, match="rosette's grid"):
        recorded.samples("stress", "grid_0")


@pytest.mark.parametrize(
    ("wire", "code", "grid"),
    [
        ("stuck", "stuck-reading", "grid_90"),
        ("unplugged", "no-signal", ""),
        ("open", "stuck-reading", "grid_90"),
        ("unbonded", "dead-gauge", "grid_90"),
    ],
)
def test_a_rosette_with_a_failed_grid_says_so(store, wire, code, grid):
    recorded = rosette(store, Sine(0, 400, 5))
    recorded.run.rig.set_wire("grid_90", wire)
    recorded.run.listeners.pop()
    recorded.run.run(0.3).listeners.append(recorded.recording.add)
    result = recorded.end(after_s=3)
    assert (result.life_status, grid in messages(result)[code]) == ("no-verdict", True)
