from dataclasses import replace

import pytest

from axlegauge.calibration.points import HotSpot
from axlegauge.daq.recording.alarms import Alarms, Limits
from axlegauge.daq.rig.loads import Hold, Sine
from axlegauge.daq.station.demo import ROSETTE_SETUP, SETUP, WIRING, wiring_for
from axlegauge.signals import InputError

from support.recorded import Recorded
from support.rig import wiring_of


class Guarded(Recorded):
    def __init__(self, store, load, wiring, limits, **arguments):
        super().__init__(store, load, wiring, **arguments)
        self.pin = []
        self.alarms = Alarms(store, self.pin.append, simulated=True)
        self.alarms.set_limits(limits, self.recording.readout)
        self.alarms.watch(self.recording)

    def add(self, burst):
        self.alarms.feed(burst)
        self.recording.add(burst)
        if self.recording.is_commit_due:
            self.alarms.check_damage(self.recording.commit())

    def raised(self):
        return [(alarm.kind, alarm.channel) for alarm in self.alarms.raised]


@pytest.mark.parametrize("load_kn", [400, -400])
def test_a_stress_alarm_latches_outlives_a_restart_and_is_in_the_record(store, load_kn):
    guarded = Guarded(store, Hold(300), wiring_of(2), Limits(stress_mpa=300))
    guarded.run.run(1).rig.apply(Hold(load_kn))
    assert guarded.pin == [False]
    guarded.run.run(0.3).rig.apply(Hold(0))
    guarded.end(after_s=1)
    assert (guarded.raised(), guarded.pin) == ([("stress", "spring_seat")], [False, True])
    (event,) = store.events(guarded.id).items
    assert (event.kind, event.time_s) == ("alarm", pytest.approx(1, abs=0.01))
    pin = []
    again = Alarms(store, pin.append, simulated=True)
    assert again.state().limits.stress_mpa == 300
    again.acknowledge()
    assert (pin, again.raised) == ([True, False], [])


def test_a_hot_spots_alarm_is_on_the_stress_at_the_toe(store):
    """The gauges have 0.8 and 0.55 MPa/kN, so the toe has 0.967."""
    spot = HotSpot(name="toe", channels=("spring_seat", "banjo"), distances_mm=(4, 10))
    setup = replace(SETUP, hot_spots=(spot,))
    guarded = Guarded(store, Hold(200), WIRING, Limits(stress_mpa=197), setup=setup)
    guarded.run.run(0.5).rig.apply(Hold(208))  # from 193 to 201 MPa
    assert guarded.raised() == []
    guarded.run.run(0.5)
    assert guarded.raised() == [("stress", "toe")]


@pytest.mark.parametrize("sign", [1, -1], ids=["tension", "compression"])
def test_a_rosettes_alarm_is_on_its_largest_principal_stress_of_either_sign(store, sign):
    """The principal stresses are 0.8 and -0.2 MPa/kN. No grid sees the first by itself."""
    wiring, limits = wiring_for(ROSETTE_SETUP), Limits(stress_mpa=317)
    guarded = Guarded(store, Hold(sign * 390), wiring, limits, setup=ROSETTE_SETUP)
    guarded.run.run(0.5).rig.apply(Hold(sign * 402))  # from 312 to 321.6 MPa
    assert guarded.raised() == []
    guarded.run.run(0.5)
    assert (guarded.raised(), guarded.pin) == ([("stress", "rosette")], [False, True])
    assert guarded.alarms.raised[0].time_s == pytest.approx(0.5, abs=0.01)


def test_a_damage_alarm_comes_at_its_cycle_and_once(store):
    per_cycle = (160 * 1.087 / 140) ** 4.336 / 1.06e6
    guarded = Guarded(store, Sine(0, 400, 5), wiring_of(), Limits(damage=14 * per_cycle))
    guarded.run.run(4.5)
    (alarm,) = guarded.alarms.raised
    assert (alarm.kind, 2.7 < alarm.time_s < 4) == ("damage", True)
    guarded.alarms.acknowledge()
    guarded.run.run(2)
    assert guarded.raised() == []


def test_a_crack_raises_the_drift_alarm_and_another_load_or_a_warming_zero_does_not(store):
    wiring = wiring_of(4, rate_hz=128)
    guarded = Guarded(store, Sine(0, 400, 2), wiring, Limits(drift_percent=5))
    guarded.run.run(17).rig.apply(Sine(50, 200, 3))
    guarded.run.rig.set_wire("spindle", "drifting")
    guarded.run.run(12).rig.apply(Hold(0))
    guarded.run.run(12).rig.apply(Sine(0, 400, 2))
    assert list(guarded.alarms.state().drift_percent.values()) == pytest.approx([0] * 3, abs=0.5)
    guarded.run.rig.set_wire("banjo", "cracked")
    guarded.run.run(35)
    assert guarded.raised() == [("drift", "banjo")]
    assert guarded.alarms.state().drift_percent["banjo"] == pytest.approx(20, abs=1)
    guarded.alarms = Alarms(store, guarded.pin.append, simulated=True)
    guarded.alarms.watch(guarded.recording)
    guarded.run.run(17)  # after a restart it is still held against the sound housing
    assert guarded.alarms.state().drift_percent["banjo"] == pytest.approx(20, abs=1)


def test_the_drift_alarm_is_refused_without_a_load_cell(store):
    with pytest.raises(InputError, match="load cell"):
        Guarded(store, Hold(0), wiring_of(), Limits(drift_percent=5))
