import queue
import sqlite3
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from axlegauge.calibration.readout import Readout
from axlegauge.daq.recording.plan import Plan
from axlegauge.daq.recording.recorder import Recorder
from axlegauge.daq.recording.recording import Recording
from axlegauge.daq.rig.loads import Hold, Sine
from axlegauge.daq.rig.rig import FastClock
from axlegauge.daq.sampling.messages import Burst
from axlegauge.daq.station.demo import road
from axlegauge.signals import InputError
from axlegauge.signals.block import Block

from support.recorded import Recorded
from support.rig import wiring_of


def test_a_bench_run_does_the_damage_of_the_closed_form(store):
    result = Recorded(store, Sine(0, 400, 5)).end(after_s=6)
    per_cycle = (160 * 1.087 / 140) ** 4.336 / 1.06e6
    assert result.damage == pytest.approx(30 * per_cycle, rel=0.03)
    assert result.life_hours == pytest.approx(1 / per_cycle / 5 / 3600, rel=0.03)
    assert (result.min_stress_mpa, result.max_stress_mpa) == pytest.approx((0, 320), abs=1.6)


def test_the_record_holds_exactly_the_samples_between_its_start_and_its_stop(store):
    recorded = Recorded(store, road(), wiring_of(4))
    start_s = recorded.run.clock.now()
    end_s = recorded.run.run(2.5).clock.now()
    recorded.end()
    inside = (recorded.run.times() >= start_s) & (recorded.run.times() < end_s)
    times_s, counts = recorded.samples("counts")
    assert np.array_equal(counts, recorded.run.values()[inside])
    assert times_s == pytest.approx(recorded.run.times()[inside] - start_s, abs=3e-5)
    record = store.record(recorded.id)
    assert [c.missed for c in record.channels] == [0] * 4
    assert record.channels[0].rate_hz == pytest.approx(887.52, rel=1e-4)


def test_the_running_result_is_the_result_afresh_even_through_a_fault(store):
    recorded = Recorded(store, road(), wiring_of(4))
    recorded.run.run(1.3).chip.brown_out(recorded.run.clock.now())
    recorded.end(after_s=2)
    running, afresh = store.assessment(recorded.id), recorded.afresh()
    assert [c.name for c in running.channels] == ["spring_seat", "banjo", "spindle"]
    assert running.settings == afresh.settings
    for one, other in zip(running.channels, afresh.channels, strict=True):
        for field, value in vars(one).items():
            if isinstance(value, int | float):
                assert getattr(other, field) == pytest.approx(value, rel=1e-9, abs=0), field
        assert one.findings == other.findings


def test_a_fault_leaves_a_gap_and_its_events_in_the_record(store):
    recorded = Recorded(store, Sine(0, 400, 5))
    recorded.run.run(1).chip.brown_out(recorded.run.clock.now())
    result = recorded.end(after_s=2)
    reset, resumed = store.events(recorded.id).items
    assert (reset.kind, resumed.kind, reset.channel) == ("reset", "resumed", "spring_seat")
    times_s, _ = recorded.samples("stress")
    gap = np.diff(times_s).argmax()
    assert times_s[gap : gap + 2] == pytest.approx([reset.time_s, resumed.time_s], abs=0.01)
    assert result.duration_s == pytest.approx(3 - (resumed.time_s - reset.time_s), abs=0.11)
    assert result.missed == store.record(recorded.id).channels[0].missed > 500
    assert result.max_stress_mpa < 322
    assert "gaps" in {one.code for one in result.findings}


def test_bursts_that_the_sampler_dropped_are_a_gap(store):
    recorded = Recorded(store, Sine(0, 400, 5))
    recorded.run.run(0.5).listeners.pop()
    recorded.run.run(1).listeners.append(recorded.add)
    result = recorded.end(after_s=0.5)
    assert result.missed == pytest.approx(887, abs=100)
    assert result.samples + result.missed == pytest.approx(2 * 887.52, abs=3)


def test_damage_is_current_within_a_burst_and_stored_within_a_second(store):
    recorded = Recorded(store, Sine(0, 400, 5))
    for step in range(1, 12):
        recorded.run.run(0.27)
        assert recorded.recording.assessment().channels[0].duration_s > 0.27 * step - 0.11
        assert store.record(recorded.id).duration_s > 0.27 * step - 1.25


def test_clipping_gives_an_upper_bound(store):
    inside, clipped = (
        Recorded(store, load, wiring_of(range_v=0.512)).end(after_s=1)
        for load in (Sine(0, 900, 5), Sine(-1500, 0, 5))
    )
    assert (inside.life_status, clipped.life_status) == ("estimate", "upper-bound")


def test_a_gauge_that_gives_only_noise_has_no_verdict(store):
    result = Recorded(store, Hold(100)).end(after_s=1)
    assert (result.life_status, result.damage) == ("no-verdict", None)
    assert "loose" in result.verdict


def test_a_gauge_that_sticks_midway_has_no_verdict(store):
    recorded = Recorded(store, Sine(0, 400, 5))
    recorded.run.run(1).chip.stuck = True
    assert "stuck for 3 s" in recorded.end(after_s=3).verdict


@pytest.mark.parametrize(
    "change",
    [lambda c: None, lambda c: replace(c, front_end=replace(c.front_end, inputs="A2-A3"))],
    ids=["never calibrated", "wired anew"],
)
def test_an_uncalibrated_channel_has_counts_but_no_stress_and_no_verdict(store, change):
    recorded = Recorded(store, Sine(0, 400, 5), change=change)
    assert "not calibrated" in recorded.end(after_s=0.5).verdict
    assert len(recorded.samples("counts")[1]) > 400
    with pytest.raises(InputError, match="only counts"):
        recorded.samples("stress")


def test_a_hot_spot_factor_scales_the_stress_and_warns_of_a_double_notch(store):
    def change(channel):
        return replace(channel, gauge=replace(channel.gauge, hot_spot_factor=1.5))

    result = Recorded(store, Sine(0, 200, 5), change=change).end(after_s=0.5)
    assert result.max_stress_mpa == pytest.approx(240, rel=0.01)
    assert "hot-spot-factor" in {one.code for one in result.findings}


def test_options_override_the_calibration(store):
    recorded = Recorded(store, Sine(0, 400, 5), wiring_of(4))
    recorded.end(after_s=0.5)

    def peak(*channel, **conversion):
        return recorded.afresh(*channel, **conversion).channels[0].max_stress_mpa

    assert peak(modulus_mpa=105_000) == pytest.approx(160, rel=0.01)
    assert peak(static_load_kn=100) == pytest.approx(400, rel=0.01)
    assert peak("load_cell", coefficient_mpa_per_kn=0.5) == pytest.approx(200, rel=0.01)
    with pytest.raises(InputError, match="Give a coefficient"):
        peak("load_cell")


@pytest.mark.parametrize("which", [0, 1, 2], ids=["first", "middle", "last"])
def test_a_damaged_block_costs_that_block_and_is_reported(store, tmp_path, which):
    recorded = Recorded(store, Sine(0, 400, 5))
    whole = recorded.end(after_s=2.8)
    with closing(sqlite3.connect(tmp_path / "axlegauge.sqlite")) as db, db:
        rowid, length = db.execute("SELECT rowid, length FROM blocks").fetchall()[which]
        db.execute("UPDATE blocks SET data = substr(data, 2) WHERE rowid = ?", [rowid])
    result = recorded.afresh().channels[0]
    assert result.samples == whole.samples - length
    assert result.missed == pytest.approx(length, abs=1)
    assert "damaged-store" in {one.code for one in result.findings}
    assert [one.kind for one in store.events(recorded.id).items] == ["damaged"]


def test_a_store_that_fails_ends_the_record_as_interrupted_and_says_why(store, tmp_path):
    readout, problems, bursts = Readout(wiring_of().front_ends, None), [], queue.Queue()
    plan = Plan(name="test", duration_s=3)
    recording = Recording.begin(store, plan, readout, start_s=0, simulated=True)
    with closing(sqlite3.connect(tmp_path / "axlegauge.sqlite")) as db:
        db.execute(
            "CREATE TRIGGER full BEFORE INSERT ON blocks WHEN new.start_s > 1.5 "
            "BEGIN SELECT RAISE(ABORT, 'disk is full'); END"
        )
    for second in range(3):
        bursts.put(Burst("spring_seat", Block(second, 0.01, np.arange(100.0))))
    recorder = Recorder(store, recording, bursts, FastClock(), lambda _: None, problems.append)
    recorder.start()
    recorder.stop()
    record = store.record(recording.record.id)
    assert (record.state, record.channels[0].samples) == ("interrupted", 200)
    assert "disk is full" in problems[0]
