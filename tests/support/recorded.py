"""A recording of the rig on its fast clock."""

from dataclasses import replace

import numpy as np

from axlegauge.calibration.conversion import Conversion
from axlegauge.calibration.readout import Readout
from axlegauge.daq.recording.plan import Plan
from axlegauge.daq.recording.recording import Recording
from axlegauge.daq.station.demo import SETUP
from axlegauge.records.views.opening import open_record
from axlegauge.signals.block import gathered

from support.rig import Run


class Recorded:
    """`change` alters each channel's calibration, or drops it by returning None."""

    def __init__(
        self, store, load, wiring=None, change=lambda channel: channel, setup=SETUP, **plan
    ):
        self.store, self.run = store, Run(wiring)
        made = self.run.calibrate(setup)
        channels = tuple(filter(None, map(change, made.channels)))
        self.calibration = store.calibrations.save(replace(made, channels=channels))
        self.run.rig.apply(load)
        self.run.settle()
        readout = Readout(self.run.wiring.front_ends, self.calibration)
        self.recording = Recording.begin(
            store, Plan(name="test", **plan), readout, start_s=self.run.clock.now(), simulated=True
        )
        self.id = self.recording.record.id
        self.run.listeners.append(self.add)

    def add(self, burst):
        self.recording.add(burst)
        if self.recording.is_commit_due:
            self.recording.commit()

    def end(self, after_s=0):
        self.recording.end_at(self.run.run(after_s).clock.now())
        while not self.recording.has_all:
            self.run.sampler.step()
        self.recording.commit()
        if self.recording.plan.gate_mpa is None:
            self.store.keep_measurements(self.id, self.recording.result.measurements())
        self.store.end_record(self.id, "complete")
        self.recording.keep()
        return self.store.assessment(self.id).channels[0]

    def afresh(self, channel=None, calibration=None, **conversion):
        view = open_record(self.store, self.id, Conversion(**conversion), calibration)
        return view.count(None, channel).assessment()

    def samples(self, quantity, name="spring_seat"):
        (whole,) = gathered(open_record(self.store, self.id).samples(name, quantity), np.inf)
        return whole.times_s, whole.values
