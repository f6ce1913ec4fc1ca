import pytest

from axlegauge.daq.rig.rig import FastClock
from axlegauge.daq.station.clock_jumps import ClockJumpDetector
from axlegauge.records.db.machine import Machine


class Settable(Machine):
    """A wall clock that is `lead_s` ahead, and takes `held_up_s` to read."""

    def __init__(self):
        self.clock, self.lead_s, self.held_up_s = FastClock(), 1e9, 0

    def wall_s(self):
        self.clock.sleep(self.held_up_s)
        return self.clock.now() + self.lead_s


@pytest.mark.parametrize(("jump_s", "noted"), [(0, False), (1.5, False), (3, True), (-9000, True)])
def test_a_jump_of_over_two_seconds_is_noted_once(jump_s, noted):
    machine = Settable()
    detector = ClockJumpDetector(machine.clock, machine)
    machine.clock.sleep(60)
    machine.lead_s += jump_s
    assert (bool(detector.poll()), detector.poll()) == (noted, None)


def test_being_held_up_between_the_two_clocks_is_no_jump():
    machine = Settable()
    detector = ClockJumpDetector(machine.clock, machine)
    for held_up_s in (5, 0):
        machine.held_up_s = held_up_s
        assert detector.poll() is None
