"""Long records, made far faster than the rig makes them."""

from functools import cache

import numpy as np
from scipy.signal import butter, lfilter

from axlegauge.calibration.conversion import Conversion
from axlegauge.calibration.readout import Readout
from axlegauge.daq.recording.plan import Plan
from axlegauge.daq.recording.recording import Recording
from axlegauge.daq.sampling.messages import Burst
from axlegauge.daq.station.demo import SETUP, wiring_for
from axlegauge.fatigue import Settings
from axlegauge.jobs.file_options import FileOptions
from axlegauge.records.services.importing import store_file
from axlegauge.signals.block import Block

from support.rig import Run

RATE_HZ = 860
_CALIBRATIONS = {}


def rough(random, samples, mean, swing, noise=0.0):
    """Return a load that wanders at up to 10 Hz, with white noise on top of it."""
    wandering = lfilter(*_low_pass(), random.normal(size=samples))
    return mean + swing * wandering / wandering.std() + random.normal(0, noise, samples)


@cache
def _low_pass():
    return butter(4, 10, fs=RATE_HZ)


def imported(store, folder, columns, settings=None, **conversion):
    """Import named columns of stress, and return the record's id."""
    path = folder / "long.npy"
    times_s = np.arange(len(next(iter(columns.values())))) / RATE_HZ
    np.save(path, np.rec.fromarrays([times_s, *columns.values()], names=["time_s", *columns]))
    record = store_file(
        store,
        path,
        file=path.name,
        name="long",
        settings=settings or Settings(),
        conversion=Conversion(**conversion),
        options=FileOptions(unit="MPa"),
    )
    path.unlink()
    return record.id


class Driven:
    """A recording that is fed the counts of a load, with two counts of noise."""

    def __init__(self, store, setup=SETUP, **plan):
        if (key := repr(setup)) not in _CALIBRATIONS:
            _CALIBRATIONS[key] = Run(wiring_for(setup)).calibrate(setup)
        self.store, self.plan = store, Plan(name="long", **plan)
        calibration = store.calibrations.save(_CALIBRATIONS[key])
        self.readout = Readout(wiring_for(setup).front_ends, calibration)
        self.recording = Recording.begin(store, self.plan, self.readout, start_s=0, simulated=True)
        self.id, self._fed, self._random = self.recording.record.id, 0, np.random.default_rng(0)

    def drive(self, load_kn, block_s=10):
        """Add the load, and commit after each block. NaN is a missed conversion."""
        for piece_kn in np.split(
            load_kn, range(block_s * RATE_HZ, len(load_kn), block_s * RATE_HZ)
        ):
            for name, own in self.readout.channels.items():
                at_zero, at_one = own.derive("load", own.zero.counts + np.arange(2.0))
                counts = own.zero.counts + (piece_kn - at_zero) / (at_one - at_zero)
                counts = np.round(counts + self._random.normal(0, 2, len(counts)))
                self.recording.add(Burst(name, Block(self._fed / RATE_HZ, 1 / RATE_HZ, counts)))
            self._fed += len(piece_kn)
            self.recording.commit()
        return self

    def end(self, state="complete"):
        """End it as the recorder does, and return its id."""
        self.recording.commit(final=True)
        self.store.end_record(self.id, state)
        self.recording.keep()
        return self.id

    def resume(self):
        record, plan = self.store.record(self.id), self.recording.plan
        self.recording = Recording.resume(self.store, record, plan, self.readout, 0)
        while self.recording.result.behind:
            self.recording.catch_up()
        return self
