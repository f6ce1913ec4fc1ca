"""Gauges held against each other: on Live, in a record's events and in its result."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from axlegauge.calibration.readout import Readout
from axlegauge.daq.rig.loads import Hold, Sine
from axlegauge.daq.station.demo import ROSETTE_SETUP, SETUP, WIRING, road, wiring_for
from axlegauge.daq.station.monitor import Monitor
from axlegauge.records.rating.cross_check import NeighbourCheck
from axlegauge.signals.block import Block

from support.recorded import Recorded
from support.rig import Run, wiring_of

BENCH = Sine(20, 200, 5)
ROAD = cache(road)
GAUGES = ("spring_seat", "banjo", "spindle")


def slow(wiring):
    """The rig costs time for each sample."""
    return replace(wiring, chips=tuple(replace(chip, rate_hz=250) for chip in wiring.chips))


@cache
def calibration_of(setup):
    return Run(slow(wiring_for(setup))).calibrate(setup)


class Live:
    """The first `sensors` of a setup, under a load."""

    def __init__(self, load, sensors=4, setup=SETUP):
        wiring = slow(wiring_for(setup))
        self.run = Run(replace(wiring, chips=wiring.chips[:sensors]), load).settle()
        self.readout = Readout(self.run.wiring.front_ends, calibration_of(setup))
        self.monitor = Monitor(self.run.wiring, self.run.clock)
        self.run.listeners[:] = [self.monitor.add]

    def after(self, seconds):
        self.run.run(seconds)
        return {one.name: one for one in self.monitor.status(self.readout)}

    def suspects_after(self, seconds):
        channels = self.after(seconds).values()
        return {one.name: one.findings[0] for one in channels if one.health == "suspect"}


@pytest.mark.parametrize(
    ("on_road", "sensors", "setup", "channel", "wire", "blamed", "word"),
    [
        (False, 4, SETUP, "spring_seat", "unbonded", {"spring_seat"}, "come off"),
        (True, 4, SETUP, "banjo", "reversed", {"banjo"}, "reversed"),
        (True, 4, SETUP, "spindle", "shunted", {"spindle"}, "shunt"),
        (False, 4, SETUP, "load_cell", "reversed", {"load_cell"}, "reversed"),
        (True, 4, SETUP, "spring_seat", "swapped", {"spring_seat", "banjo"}, "swapped"),
        (False, 4, SETUP, "spindle", "swapped", {"spindle", "load_cell"}, "swapped"),
        (True, 3, SETUP, "banjo", "swapped", {"banjo", "spindle"}, "swapped"),
        (True, 3, SETUP, "spindle", "unbonded", {"spindle"}, "come off"),
        (True, 2, SETUP, "banjo", "unbonded", {"banjo"}, "come off"),
        (False, 2, SETUP, "banjo", "shunted", {"banjo"}, "shunt"),
        (False, 2, SETUP, "spring_seat", "reversed", {"spring_seat"}, "reversed"),
        (False, 2, SETUP, "spring_seat", "swapped", {"spring_seat", "banjo"}, "swapped"),
        (False, 1, SETUP, "spring_seat", "shunted", {"spring_seat"}, "shunt"),
        (True, 4, ROSETTE_SETUP, "grid_90", "unbonded", {"grid_90"}, "come off"),
        (False, 3, ROSETTE_SETUP, "grid_0", "shunted", {"grid_0"}, "shunt"),
        (False, 3, ROSETTE_SETUP, "grid_90", "reversed", {"grid_90"}, "reversed"),
        (True, 4, ROSETTE_SETUP, "grid_45", "swapped", {"grid_45", "grid_90"}, "swapped"),
    ],
    ids=lambda value: value if isinstance(value, str | int) else "",
)
def test_a_fault_is_told_within_8_s_and_clears_when_it_is_mended(
    on_road, sensors, setup, channel, wire, blamed, word
):
    live = Live(ROAD() if on_road else BENCH, sensors, setup)
    assert live.suspects_after(1.7) == {}
    live.run.rig.set_wire(channel, wire)
    found = live.suspects_after(7)
    assert set(found) == blamed
    assert all(word in one.text for one in found.values())
    live.run.rig.set_wire(channel, "sound")
    assert live.suspects_after(7) == {}


def test_where_nothing_says_which_of_two_is_wrong_both_are_doubted():
    live = Live(BENCH, 2)
    seat, banjo, *others = calibration_of(SETUP).channels
    banjo = replace(banjo, gauge=replace(banjo.gauge, coefficient_mpa_per_kn=1.1))
    wrong = replace(calibration_of(SETUP), channels=(seat, banjo, *others))
    live.readout = Readout(live.run.wiring.front_ends, wrong)
    found = live.suspects_after(7)
    assert {name: one.severity for name, one in found.items()} == dict.fromkeys(
        GAUGES[:2], "doubtful"
    )


def test_at_rest_and_without_a_calibration_a_note_says_that_nothing_can_be_told():
    live = Live(Hold(100))
    live.run.rig.set_wire("banjo", "noisy")
    at_rest = live.after(7).values()
    for one in (*at_rest, *live.monitor.status(Readout(WIRING.front_ends, None))):
        assert (one.health, one.problem) == ("ok", None)
        assert [(found.code, found.severity) for found in one.findings] == [("not-checked", "note")]
    live.run.rig.set_wire("banjo", "sound")
    live.run.rig.apply(BENCH)
    assert [one.findings for one in live.after(5).values()] == [[]] * 4


def test_a_sound_rig_is_never_suspected():
    live = Live(Hold(0))
    rig, pins = live.run.rig, [one.shunt_pin for one in WIRING.channels]
    steps = [
        *[lambda on=on: [rig.outputs.set(pin, on) for pin in pins] for on in (True, False) * 3],
        *[lambda wire=wire: rig.set_wire("banjo", wire) for wire in ("shunted", "sound") * 2],
        *[lambda kn=kn: rig.apply(Hold(kn)) for kn in (80, 160, 0, 320)],
        lambda: rig.set_wire("spindle", "losing-ready"),
        *[lambda load=load: rig.apply(load) for load in (Sine(0, 300, 0.2), Sine(0, 300, 22))],
        lambda: rig.cause("brown-out", "banjo", 0),
        lambda: rig.apply(ROAD()),
        lambda: rig.set_wire("spring_seat", "spiky"),
        lambda: rig.apply(Sine(-300, -100, 3)),
    ]
    for at, step in enumerate(steps):
        step()
        for _ in range(1 if at < 14 else 4):
            assert live.suspects_after(1.3) == {}, at


def test_wheels_with_loads_of_their_own_are_not_held_against_each_other():
    rng, readout = np.random.default_rng(0), Readout(WIRING.front_ends, calibration_of(SETUP))
    check, smooth = NeighbourCheck(readout), np.hanning(40)
    common, *own = (np.convolve(rng.normal(size=60_000), smooth, "same") for _ in range(4))
    blocks = []
    for name, wheel, size in zip(GAUGES, own, (5, 8, 12), strict=True):
        channel = readout.channels[name]
        per_kn = 1 / np.diff(channel.derive("load", channel.zero.counts + np.arange(2.0)))[0]
        counts = channel.zero.counts + per_kn * (120 + size * (common + 0.6 * wheel))
        blocks.append((name, Block(0, 0.002, counts.round())))
    check.feed([*blocks, ("load_cell", Block(0, 0.002, np.full(60_000, np.nan)))])
    assert [check.now(name) for name in GAUGES] == [None] * 3
    assert [check.findings(name) for name in GAUGES] == [[]] * 3


@pytest.mark.parametrize("gate_mpa", [None, 5], ids=["every sample", "peaks only"])
def test_a_fault_is_in_the_events_and_in_the_result_however_it_is_rated(store, gate_mpa):
    recorded = Recorded(store, BENCH, slow(WIRING), gate_mpa=gate_mpa)
    recorded.run.run(2).rig.set_wire("banjo", "reversed")
    recorded.run.run(6).rig.set_wire("banjo", "sound")
    recorded.end(after_s=6)
    events = store.events(recorded.id).items
    assert [(one.kind, one.channel) for one in events] == [
        ("suspect", "banjo"),
        ("mended", "banjo"),
    ]
    assert [one.time_s for one in events] == pytest.approx([2, 8], abs=2)
    for result in (store.assessment(recorded.id), recorded.afresh(), recorded.afresh("banjo")):
        (found,) = (one for one in result.findings if one.code == "gauge-mismatch")
        assert (result.trust, found.channel, found.start_s, found.end_s) == ("bad", "banjo", 2, 8)
    assert store.record(recorded.id).trust == "bad"


def test_a_short_record_with_swapped_gauges_is_bad(store):
    recorded = Recorded(store, BENCH, slow(wiring_of(3)))
    recorded.run.rig.set_wire("spring_seat", "swapped")
    recorded.end(after_s=1.5)
    findings = store.assessment(recorded.id).findings
    assert {one.channel for one in findings if one.code == "gauge-mismatch"} == set(GAUGES[:2])


def test_a_pulled_wire_is_an_event_from_when_it_is_pulled_until_it_is_put_back(store):
    recorded = Recorded(store, BENCH)
    recorded.run.run(1.5).rig.set_wire("spring_seat", "open")
    recorded.run.run(1).rig.set_wire("spring_seat", "sound")
    recorded.end(after_s=3.5)
    events = store.events(recorded.id).items
    assert [one.kind for one in events] == ["clipped", "mended"]
    assert [one.time_s for one in events] == pytest.approx([1.5, 2.5], abs=0.02)


def test_the_result_at_the_end_has_the_findings_of_rating_afresh(store):
    recorded = Recorded(store, ROAD(), slow(wiring_of(2)))
    recorded.run.run(14).rig.set_wire("spring_seat", "spiky")
    recorded.run.rig.set_wire("banjo", "noisy")
    recorded.end(after_s=2.5)
    assert store.assessment(recorded.id).findings == recorded.afresh().findings
