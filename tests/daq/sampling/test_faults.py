"""Faults of the bus and the chips, as a record has them. The rig runs on its fast clock."""

import numpy as np
import pytest

from axlegauge.daq.rig.loads import Sine
from axlegauge.daq.sampling.messages import Press
from axlegauge.records.upkeep.checking import check_store

from support.recorded import Recorded
from support.rig import Run, wiring_of


def events_of(recorded, channel):
    events = recorded.store.events(recorded.id, limit=1000).items
    return [event for event in events if event.channel == channel]


def assert_whole(recorded, seconds):
    """Every conversion that was due is a sample or a miss, and no sample is false."""
    assert check_store(recorded.store).sound
    first = recorded.store.record(recorded.id).channels[0]
    assert first.samples + first.missed == pytest.approx(887.52 * seconds, rel=0.02)
    times_s, stress_mpa = recorded.samples("stress")
    load_kn = [recorded.run.rig.load_kn(recorded.recording.start_s + at) for at in times_s]
    assert stress_mpa == pytest.approx(0.8 * np.array(load_kn), abs=3)


@pytest.mark.parametrize(("mishap", "kind"), [("bus-error", "bus"), ("brown-out", "reset")])
def test_a_passing_fault_is_an_event_and_sampling_resumes(store, mishap, kind):
    recorded = Recorded(store, Sine(0, 400, 2), wiring_of(2))
    recorded.run.run(1).rig.cause(mishap, "spring_seat", 0)
    recorded.end(after_s=2)
    failed, resumed = events_of(recorded, "spring_seat")
    assert (failed.kind, resumed.kind) == (kind, "resumed")
    assert 0.85 < failed.time_s <= 1 < resumed.time_s < 2.1
    assert events_of(recorded, "banjo") == []
    assert_whole(recorded, 3)


@pytest.mark.parametrize(
    ("wire", "kind"),
    [("unplugged", "bus"), ("no-ready", "no-ready"), ("ads1015", "wrong-rate")],
)
def test_a_chip_that_fails_and_is_mended_leaves_the_others_going(store, wire, kind):
    recorded = Recorded(store, Sine(0, 400, 2), wiring_of(2))
    recorded.run.run(1).rig.set_wire("spring_seat", wire)
    recorded.run.run(2).rig.set_wire("spring_seat", "sound")
    recorded.end(after_s=2)
    events = events_of(recorded, "spring_seat")
    assert kind in [event.kind for event in events]
    assert (events[0].time_s, events[-1].kind) == (pytest.approx(1, abs=0.15), "resumed")
    other = store.record(recorded.id).channels[1]
    assert other.missed < 0.02 * other.samples
    assert_whole(recorded, 5)


def test_lost_arbitration_is_one_missed_conversion_and_no_event(store):
    recorded = Recorded(store, Sine(0, 400, 2))
    recorded.run.run(0.55).rig.cause("lost-arbitration", "spring_seat", 0)
    assert recorded.end(after_s=1.45).missed == 1
    assert events_of(recorded, "spring_seat") == []
    assert_whole(recorded, 2)


def test_a_hung_bus_is_reported_for_every_chip_and_all_resume(store):
    recorded = Recorded(store, Sine(0, 400, 2), wiring_of(4))
    recorded.run.run(1).rig.cause("hung-bus", "spring_seat", 3)
    recorded.end(after_s=6)
    for name in recorded.run.wiring.front_ends:
        hung, *_, resumed = events_of(recorded, name)
        assert (hung.kind, resumed.kind) == ("bus-hung", "resumed")
        assert 0.85 < hung.time_s <= 1
        assert 4 < resumed.time_s < 6.5
    assert_whole(recorded, 7)


def test_lost_ready_pulses_are_misses_and_an_event(store):
    recorded = Recorded(store, Sine(0, 400, 2))
    recorded.run.run(2.1).rig.set_wire("spring_seat", "losing-ready")
    recorded.run.run(4).rig.set_wire("spring_seat", "sound")
    result = recorded.end(after_s=5)
    gaps, resumed = events_of(recorded, "spring_seat")
    assert (gaps.kind, resumed.kind) == ("gaps", "resumed")
    assert (gaps.time_s, resumed.time_s) == pytest.approx((2.1, 6.1), abs=2.1)
    assert result.missed == pytest.approx(0.2 * 4 * 887.52, rel=0.15)
    assert result.quality.in_words == "doubtful: gaps"
    assert_whole(recorded, 11.1)


def test_a_wire_that_keeps_failing_does_not_flood_the_events(store):
    recorded = Recorded(store, Sine(0, 400, 2), wiring_of(rate_hz=128))
    for _ in range(30):
        recorded.run.run(1.5).rig.cause("bus-error", "spring_seat", 0)
    recorded.end(after_s=1)
    events = events_of(recorded, "spring_seat")
    assert len(events) == 20
    assert "keeps failing" in events[-1].detail


@pytest.mark.parametrize(
    ("seconds", "presses"), [(0.01, []), (0.2, [False]), (1.8, [False]), (2.3, [False, True])]
)
def test_the_button_ignores_a_glitch_and_tells_a_press_from_a_hold(seconds, presses):
    run = Run(wiring_of(rate_hz=8)).settle()
    run.rig.cause("button", "spring_seat", seconds)
    assert [one.held for one in run.run(3).bursts if isinstance(one, Press)] == presses
