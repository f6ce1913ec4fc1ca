from dataclasses import replace

import pytest

from axlegauge.calibration.points import HotSpot
from axlegauge.calibration.readout import Readout
from axlegauge.daq.rig.loads import Hold
from axlegauge.daq.station.demo import ROSETTE_SETUP, SETUP, WIRING, wiring_for
from axlegauge.daq.station.monitor import Monitor

from support.rig import Run, wiring_of


def watched(run):
    monitor = Monitor(run.wiring, run.clock)
    run.listeners.append(monitor.add)
    return monitor


@pytest.mark.parametrize("bare", [False, True], ids=["amplified", "bare converter"])
@pytest.mark.parametrize(
    ("wire", "verdict", "remedy"),
    [
        ("sound", "ok", "steady"),
        ("open", "open", "broken lead"),
        ("shorted", "shorted", "solder bridge"),
        ("stuck", "stuck", "converter"),
        ("noisy", "noisy", "shield"),
        ("drifting", "drifting", "warm up"),
        ("unplugged", "fault", "0x48"),
    ],
)
def test_the_wiring_check_names_each_fault_and_its_remedy(wire, verdict, remedy, bare):
    wiring = wiring_of(range_v=0.256, amplifier_gain=1) if bare else wiring_of()
    run = Run(wiring, Hold(0)).settle()
    monitor = watched(run)
    run.rig.set_wire("spring_seat", wire)
    run.run(5.5)
    check, _ = monitor.check("spring_seat")
    assert (check.verdict, remedy in check.remedy) == (verdict, True)


def test_a_reading_near_the_end_of_its_range_is_saturated():
    run = Run(load=Hold(1900))
    monitor = watched(run)
    run.run(2)
    assert monitor.check("spring_seat")[0].verdict == "saturated"


def test_the_chart_holds_a_peak_of_one_sample_as_it_scrolls():
    run = Run()
    readout, monitor = Readout(run.wiring.front_ends, run.calibrate()), watched(run)
    run.rig.apply(Hold(100))
    run.run(1).rig.apply(Hold(400))
    run.run(1 / 887).rig.apply(Hold(100))
    places = []
    for _ in range(3):
        run.run(2)
        (channel,) = monitor.chart(readout).channels
        peak = max(filter(None, channel.high))
        assert (peak, channel.unit) == (pytest.approx(320, abs=1), "MPa")
        places.append(channel.high.index(peak))
    assert places[0] - places[2] == pytest.approx(4 / 0.02, abs=1)


def test_a_hot_spot_shows_the_stress_at_the_toe_until_a_gauge_fails():
    spot = HotSpot(name="toe", channels=("spring_seat", "banjo"), distances_mm=(4, 10))
    run = Run(WIRING)
    calibration = run.calibrate(replace(SETUP, hot_spots=(spot,)))
    readout, monitor = Readout(run.wiring.front_ends, calibration), watched(run)
    run.rig.apply(Hold(200))
    run.run(0.5)
    assert monitor.hot_spots(readout)[0].stress_mpa == pytest.approx(193.3, abs=1.5)
    run.rig.set_wire("banjo", "open")
    run.run(0.5)
    assert monitor.hot_spots(readout)[0].stress_mpa is None


def test_a_rosette_shows_its_principal_stresses_until_a_grid_fails():
    run = Run(wiring_for(ROSETTE_SETUP))
    calibration = run.calibrate(ROSETTE_SETUP)
    readout, monitor = Readout(run.wiring.front_ends, calibration), watched(run)
    run.rig.apply(Hold(200))
    run.run(0.5)
    (rosette,) = monitor.rosettes(readout)
    assert (rosette.first_mpa, rosette.second_mpa, rosette.angle_deg) == pytest.approx(
        (160, -40, 30), abs=1
    )
    run.rig.set_wire("grid_45", "open")
    run.run(0.5)
    assert monitor.rosettes(readout)[0].first_mpa is None
    lame = Readout(run.wiring.front_ends, replace(calibration, channels=calibration.channels[1:]))
    assert [status.calibrated for status in monitor.status(lame)] == [False, False, False, True]
