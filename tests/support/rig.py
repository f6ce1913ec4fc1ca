"""The real sampler on the rig, in this process and on a fast clock."""

from dataclasses import replace

import numpy as np

from axlegauge.calibration.calibration import finish
from axlegauge.calibration.draft import Draft
from axlegauge.calibration.readings import steady_reading
from axlegauge.calibration.shunts import Shunt
from axlegauge.daq.rig.loads import Hold
from axlegauge.daq.rig.rig import FastClock, Rig
from axlegauge.daq.sampling.sampler import Sampler
from axlegauge.daq.station.demo import SETUP, WIRING


def wiring_of(chips=1, **changes):
    """The demo's first few chips. Each change goes to every chip, or to every front end."""
    keys = ("inputs", "range_v", "amplifier_gain")
    front_end = {key: changes.pop(key) for key in keys if key in changes}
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

    def read(self):
        self.settle().run(0.5)
        return {
            name: steady_reading(name, self.present(name), front_end)
            for name, front_end in self.wiring.front_ends.items()
        }

    def draft(self, setup=SETUP, static_load_kn=0):
        """The wired ones among the setup's sensors, zeroed and shunted."""
        wired = self.wiring.front_ends
        setup = replace(
            setup,
            gauges=tuple(gauge for gauge in setup.gauges if gauge.name in wired),
            load_cells=tuple(cell for cell in setup.load_cells if cell.name in wired),
        )
        self.rig.apply(Hold(static_load_kn))
        zeros = self.read()
        for channel in self.wiring.channels:
            self.rig.outputs.set(channel.shunt_pin, True)
        shunts = {
            name: Shunt(method="relay", resistance_ohm=100e3, before=zeros[name], reading=reading)
            for name, reading in self.read().items()
        }
        self.rig.outputs.close()
        return Draft(
            front_ends=wired, setup=setup, static_load_kn=static_load_kn, zeros=zeros, shunts=shunts
        )

    def calibrate(self, setup=SETUP):
        """With the typed coefficients, as if load steps had borne them out."""
        made = finish(self.draft(setup), None, simulated=True)
        return replace(made, review=replace(made.review, warnings=[], findings=[], trust="good"))
