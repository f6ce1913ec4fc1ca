"""The real sampler on the rig, in this process and on a fast clock."""

from dataclasses import replace

import numpy as np

from axlegauge.calibration.calibration import ChannelCalibration, Shunt, steady_reading
from axlegauge.daq.demo import SENSORS, WIRING
from axlegauge.daq.rig.loads import Hold
from axlegauge.daq.rig.rig import FastClock, Rig
from axlegauge.daq.sampler import Sampler


def wiring_of(chips=1, **changes):
    """The demo's first few chips. `inputs` and `range_v` go to each channel's front end."""
    front_end = {key: changes.pop(key) for key in ("inputs", "range_v") if key in changes}
    changed = []
    for chip in WIRING.chips[:chips]:
        (channel,) = chip.channels
        channel = replace(channel, front_end=replace(channel.front_end, **front_end))
        changed.append(replace(chip, channels=(channel,), **changes))
    return replace(WIRING, chips=tuple(changed))


class Run:
    def __init__(self, wiring=None, load=None, bus_hz=400_000, prepare=None):
        self.wiring = wiring or wiring_of()
        self.clock = FastClock()
        self.rig = Rig(self.wiring, self.clock, load or Hold(200), bus_hz)
        self.chip = self.rig.chips[0x48]
        self.bursts = []
        self.listeners = [self.bursts.append]
        if prepare:
            prepare(self)
        self.sampler = Sampler(self.wiring, self.rig.hardware, self._publish)

    def _publish(self, burst):
        for listener in self.listeners:
            listener(burst)

    def run(self, seconds):
        end_s = self.clock.now() + seconds
        while self.clock.now() < end_s:
            self.sampler.step()
        return self

    def settle(self):
        """Let the chips start, and forget what they gave meanwhile."""
        self.run(0.55 + 10 / min(chip.rate_hz for chip in self.wiring.chips))
        self.bursts.clear()
        return self

    def blocks(self, name="spring_seat"):
        return [burst.block for burst in self.bursts if burst.channel == name]

    def values(self, name="spring_seat"):
        return np.concatenate([block.values for block in self.blocks(name)])

    def present(self, name="spring_seat"):
        return self.values(name)[~np.isnan(self.values(name))]

    def times(self, name="spring_seat"):
        return np.concatenate([block.times_s for block in self.blocks(name)])

    def faults(self, name="spring_seat"):
        """The kinds of fault that the channel went through, with None for health."""
        kinds = [b.fault and b.fault.kind for b in self.bursts if b.channel == name]
        return [kind for at, kind in enumerate(kinds) if at == 0 or kind != kinds[at - 1]]

    def calibrate(self):
        self.rig.apply(Hold(0))
        readings = []
        for shunted in (False, True):
            for channel in self.wiring.channels:
                self.rig.outputs.set(channel.shunt_pin, shunted)
            self.settle().run(0.5)
            readings.append(
                [
                    steady_reading(c.name, self.present(c.name), c.front_end)
                    for c in self.wiring.channels
                ]
            )
        self.rig.outputs.close()
        return [
            ChannelCalibration(
                name=channel.name,
                front_end=channel.front_end,
                gauge=sensor.gauge,
                load_cell=sensor.load_cell,
                zero=zero,
                shunt=Shunt(resistance_ohm=channel.shunt_ohm, reading=shunt),
            )
            for channel, sensor, zero, shunt in zip(
                self.wiring.channels, SENSORS, *readings, strict=False
            )
        ]
