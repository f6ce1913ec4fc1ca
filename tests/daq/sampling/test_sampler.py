from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from axlegauge.calibration.readout import Readout
from axlegauge.daq.rig.loads import Hold, Replay, Sine
from axlegauge.daq.sampling.chip_clock import ChipClock
from axlegauge.daq.station.demo import WIRING, road
from axlegauge.daq.station.monitor import Monitor

from support.rig import Run, wiring_of

NAMES = [channel.name for channel in WIRING.channels]


@pytest.mark.parametrize("chips", [1, 2, 3, 4])
def test_every_conversion_is_read_and_each_true_rate_is_measured(chips):
    run = Run(wiring_of(chips)).settle().run(1)
    for name, chip in zip(NAMES, run.rig.chips.values(), strict=False):
        assert abs(chip.clock_error) > 0.02
        true_hz = 860 * (1 + chip.clock_error)
        assert 1 / run.blocks(name)[-1].period_s == pytest.approx(true_hz, rel=1e-4)
        assert not np.isnan(run.values(name)).any()
        assert np.diff(run.times(name)) == pytest.approx(1 / true_hz, rel=0.03)


@pytest.mark.parametrize("clock_error", [-0.1, 0.1])
def test_a_clock_at_the_edge_of_its_tolerance_is_accepted(clock_error):
    for ready_pin in (17, None):
        run = Run(
            wiring_of(ready_pin=ready_pin),
            prepare=lambda run: setattr(run.chip, "clock_error", clock_error),
        )
        assert not np.isnan(run.settle().run(0.5).values()).any()


def test_the_rate_follows_a_chip_that_warms_up():
    run = Run(wiring_of(rate_hz=128)).settle()
    for _ in range(10):
        run.run(1).chip.clock_error += 0.0005
    run.run(25)
    assert 1 / run.blocks()[-1].period_s == pytest.approx(128 * 1.037, rel=1e-5)
    assert not np.isnan(run.values()).any()


@pytest.mark.parametrize("stall_s", [0.01, 0.3, 5])
def test_stored_plus_missed_is_what_the_chip_made(stall_s):
    run = Run(wiring_of(4)).settle()

    def run_to_a_report():
        reports = len(run.blocks())
        while len(run.blocks()) == reports:
            run.sampler.step()
        return run.chip.conversions - len(run.chip.pulses)

    before = run_to_a_report()
    run.bursts.clear()
    run.run(0.2).clock.sleep(stall_s)
    run.run(0.3)
    assert run_to_a_report() - before == len(run.values())
    assert np.isnan(run.values()).sum() == pytest.approx(stall_s * 887.5, abs=4)
    assert run.faults() == [None]


def test_lost_ready_pulses_are_missed_samples():
    run = Run().settle().run(0.1)
    run.chip.ready_wired = False
    run.run(0.05).chip.ready_wired = True
    assert 40 <= np.isnan(run.run(0.3).values()).sum() <= 135
    assert run.faults() == [None]
    assert np.diff(run.times()) == pytest.approx(1 / 887.52, rel=0.03)


def test_a_missing_ready_wire_is_named():
    run = Run(prepare=lambda run: setattr(run.chip, "ready_wired", False)).run(1)
    assert run.faults() == ["starting", "no-ready"]
    assert "pin 17" in run.bursts[-1].fault.detail
    assert np.isnan(run.values()).sum() > 700


@given(st.integers(0, 1000), st.floats(0.9, 1.1))
def test_late_stamps_and_glitches_do_not_move_the_conversions(seed, share):
    rng, period_s, pace = np.random.default_rng(seed), share / 860, ChipClock()
    sequence, errors_s = 0, []
    for index in range(700):
        true_s = 50 + index * period_s
        late_s = rng.uniform(4e-6, 2e-5) + (rng.uniform(0, 6e-4) if rng.random() < 0.03 else 0)
        sequence += 1
        ended_s = pace.pulse(true_s + late_s, sequence)
        if index > 400:
            errors_s.append(ended_s - true_s)
            if rng.random() < 0.03:  # ringing on the wire
                sequence += 1
                assert pace.pulse(true_s + late_s + 1e-4, sequence) is None
    assert np.abs(errors_s).max() < 3e-5
    assert pace.period_s == pytest.approx(period_s, rel=1e-4)


@pytest.mark.parametrize("bus_hz", [100_000, 400_000])
@pytest.mark.parametrize("chips", [1, 4])
def test_without_ready_wires_single_shots_are_evenly_paced(chips, bus_hz):
    run = Run(wiring_of(chips, ready_pin=None), bus_hz=bus_hz).settle()
    before = run.chip.conversions
    run.run(1)
    rate_hz = 1 / run.blocks()[-1].period_s
    assert 100 < rate_hz < 860
    assert run.chip.conversions - before == pytest.approx(rate_hz, abs=2)
    for name in NAMES[:chips]:
        assert not np.isnan(run.values(name)).any()
        assert np.diff(run.times(name)) == pytest.approx(1 / rate_hz)


def two_bridges_on_one_chip():
    first, second = (chip.channels[0] for chip in WIRING.chips[:2])
    moved = replace(second.front_end, address=0x48, inputs="A2-A3", range_v=2.048)
    chip = replace(WIRING.chips[0], channels=(first, replace(second, front_end=moved)))
    return replace(WIRING, chips=(chip,))


def beside_free_running_chips():
    return replace(WIRING, chips=(replace(WIRING.chips[0], ready_pin=None), *WIRING.chips[1:]))


@pytest.mark.parametrize(
    "wiring",
    [WIRING, wiring_of(4, ready_pin=None), two_bridges_on_one_chip(), beside_free_running_chips()],
    ids=["continuous", "single-shot", "two on one chip", "mixed"],
)
def test_each_calibrated_sample_is_the_rigs_truth_at_its_time(wiring):
    run = Run(wiring)
    channels = run.calibrate().channels
    run.rig.apply(Sine(0, 400, 2))
    run.settle().run(1)
    for channel, mpa_per_kn in zip(channels, (0.8, 0.55, 0.35, None), strict=False):
        truth = np.array([run.rig.load_kn(time_s) for time_s in run.times(channel.name)])
        quantity, scale = ("stress", mpa_per_kn) if mpa_per_kn else ("load", 1)
        measured = channel.derive(quantity, run.values(channel.name))
        assert np.isnan(measured).mean() < 0.01
        assert np.nanmax(np.abs(measured / scale - truth)) < 0.01 * 400


def test_without_a_shunt_the_rigs_gain_error_shows():
    run = Run()
    (channel,) = run.calibrate().channels
    run.rig.apply(Hold(300))
    counts = run.settle().run(0.3).values()
    assert channel.derive("stress", counts).mean() == pytest.approx(240, rel=0.002)
    unshunted = replace(channel, shunt=None).derive("stress", counts).mean()
    assert unshunted == pytest.approx(240 * 1.02, rel=0.002)


def test_a_stall_in_single_shot_mode_is_a_gap_and_the_channels_stay_apart():
    run = Run(two_bridges_on_one_chip()).settle()
    for _ in range(20):
        run.run(0.031).clock.sleep(0.0107)
    for name in NAMES[:2]:
        assert 0.1 < np.isnan(run.values(name)).mean() < 0.4
        assert np.ptp(run.present(name)) < 40


@pytest.mark.parametrize("fate", ["lost", "short"])
@pytest.mark.parametrize(
    "wiring",
    [wiring_of(rate_hz=32), wiring_of(ready_pin=None), two_bridges_on_one_chip()],
    ids=["continuous", "single-shot", "two on one chip"],
)
def test_a_spoilt_transfer_costs_at_most_one_counted_conversion(wiring, fate):
    """It strikes each kind of transfer in turn. On a ramp, a result read twice would show."""
    run, costs = Run(wiring).settle(), []
    for sound in range(8):
        run.rig.apply(Replay([-1500, 2500], rate_hz=0.8))
        start_s = run.clock.now()
        run.run(0.1).rig.port.spoilt[0x48].extend([*[None] * sound, fate])
        assert not run.run(0.7).rig.port.spoilt[0x48]
        costs.append(0)
        for name in wiring.front_ends:
            values = run.values(name)[run.times(name) > start_s + 0.05]
            at = np.flatnonzero(~np.isnan(values))
            steps = np.diff(values[at]) / np.diff(at)
            assert steps / np.median(steps) == pytest.approx(1, abs=0.4)
            assert run.faults(name) == [None]
            costs[-1] += np.isnan(values).sum()
    assert max(costs) == 1


@pytest.mark.parametrize("fate", ["lost", "short"])
@pytest.mark.parametrize("sound", range(0, 40, 3))
def test_a_transfer_spoilt_while_a_chip_is_set_up_never_leaves_it_half_set(sound, fate):
    def spoil(run):
        run.rig.port.spoilt[0x48].extend([*[None] * sound, fate])

    run = Run(wiring_of(2, inputs="A2-A3", rate_hz=128), prepare=spoil).run(1.2)
    assert set(run.faults()) <= {"starting", "bus", None}
    assert run.faults()[-1] is None
    assert run.present() == pytest.approx(-1990, abs=60)


@pytest.mark.parametrize("ready_pin", [17, None])
def test_a_bus_that_keeps_losing_arbitration_is_a_fault_that_says_so(ready_pin):
    run = Run(wiring_of(ready_pin=ready_pin)).settle().run(0.2)
    run.rig.port.spoilt[0x48].extend(["lost"] * 10_000)
    assert "lost arbitration" in run.run(1.2).bursts[-1].fault.detail
    run.rig.port.spoilt.clear()
    assert run.run(1.2).faults() == [None, "bus", None]


def test_an_hour_runs_in_moments():
    run = Run(wiring_of(rate_hz=8)).settle().run(3600)
    assert len(run.present()) == pytest.approx(3600 * 8 * 1.032, abs=2)


def test_the_rigs_loads():
    assert [Sine(10, 410, 5).at(t) for t in (0, 0.05, 0.1)] == pytest.approx([10, 210, 410])
    assert [Replay([0, 100, 50], 10).at(t) for t in (0.05, 0.25, 0.4)] == pytest.approx(
        [50, 25, 100]
    )
    rough = road()
    loads = np.array([rough.at(t) for t in np.arange(0, 60, 0.01)])
    assert loads.min() >= 0
    assert loads.max() > 322
    assert loads.mean() == pytest.approx(128, rel=0.02)  # the axle's static load
    assert road().at(7) == rough.at(7) != road(seed=1).at(7)


def test_health_names_what_is_wrong():
    run = Run()
    monitor = Monitor(run.wiring, run.clock)
    run.listeners.append(monitor.add)

    def health(seconds):
        (status,) = (run.run(seconds), monitor.status(Readout(run.wiring.front_ends, None)))[1]
        assert (status.problem is None) == (status.health == "ok")
        return status.health

    assert health(0.6) == "ok"
    run.clock.sleep(0.5)
    assert health(0.3) == "gaps"
    run.rig.apply(Hold(4000))
    assert health(0.3) == "clipped"
    run.rig.apply(Hold(0))
    run.run(0.1).chip.stuck = True
    assert health(2.5) == "stuck"
    run.chip.plugged_in = False
    assert health(0.3) == "fault"
    assert monitor.status(Readout(run.wiring.front_ends, None))[0].value is None


def test_a_silent_sampler_is_never_shown_as_healthy():
    run = Run()
    monitor = Monitor(run.wiring, run.clock)
    run.listeners.append(monitor.add)
    run.run(1).clock.sleep(3)
    (status,) = monitor.status(Readout(run.wiring.front_ends, None))
    assert (status.health, status.value, status.rate_hz) == ("fault", None, None)
