"""Feeds hours of four channels through the recorder, as fast as it takes them, beside a service's
other parts. Run as `long_run.py FOLDER HOURS`, it prints the memory of all processes as it goes."""

import json
import queue
import sys
from contextlib import closing
from pathlib import Path

import numpy as np
import psutil

from axlegauge.api.app import create_app
from axlegauge.api.gate import Access
from axlegauge.daq.recording.plan import Plan
from axlegauge.daq.recording.recorder import Recorder
from axlegauge.daq.recording.recording import Recording
from axlegauge.daq.sampling.messages import Burst
from axlegauge.daq.station.demo import WIRING, road, start_demo
from axlegauge.daq.station.rig_control import RigMachine
from axlegauge.records.db.store import Store
from axlegauge.signals.block import Block

RATE_HZ, BURST, READINGS = 860, 86, 12


class Ended:
    """A clock by which every sample lies in the past."""

    def now(self):
        return 1e9


def megabytes():
    own = psutil.Process()
    return sum(one.memory_info().rss for one in [own, *own.children(recursive=True)]) / 1e6


def run(folder, seconds):
    rng, loads, memory, problems = np.random.default_rng(0), road(), [], []
    load_kn = np.array([loads.at(at / RATE_HZ) for at in range(2000 * BURST)])
    with (
        closing(Store(folder, RigMachine())) as store,
        closing(start_demo(store, loads)) as station,
    ):
        create_app(store, station, Access()).openapi()  # for the memory that a service takes
        channels, bursts = station.readout.channels, queue.Queue(100)
        plan = Plan(name="long", duration_s=seconds)
        recording = Recording.begin(store, plan, station.readout, start_s=0, simulated=True)
        recorder = Recorder(
            store, recording, bursts, Ended(), station.alarms.check_damage, problems.append
        )
        recorder.start()
        per_kn = {
            name: 1 / np.diff(own.derive("load", own.zero.counts + np.arange(2.0)))[0]
            for name, own in channels.items()
        }
        for tenth in range(10 * seconds + 1):
            piece_kn = load_kn[tenth % 2000 * BURST :][:BURST]
            for name in WIRING.front_ends:
                counts = (
                    channels[name].zero.counts + per_kn[name] * piece_kn + rng.normal(0, 4, BURST)
                )
                bursts.put(Burst(name, Block(tenth / 10, 1 / RATE_HZ, counts.round())))
            if tenth and not tenth % (10 * seconds // READINGS):
                memory.append(megabytes())
        recorder.stop()
        record = store.record(recording.record.id)
    samples = [channel.samples for channel in record.channels]
    return {"memory_mb": memory, "samples": samples, "state": record.state, "problems": problems}


if __name__ == "__main__":
    print(json.dumps(run(Path(sys.argv[1]), round(3600 * float(sys.argv[2])))))
