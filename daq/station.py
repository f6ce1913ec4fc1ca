"""The appliance at work: a running sampler, and the one job that it serves at a time."""

import logging
import queue
import threading
from collections.abc import Sequence
from dataclasses import dataclass

from axlegauge.calibration.calibration import Calibration
from axlegauge.daq.clock import SystemClock
from axlegauge.daq.hardware import HardwareError
from axlegauge.daq.link import SamplerLink
from axlegauge.daq.messages import Burst, SetLoad, SetPin, UsePi, UseRig
from axlegauge.daq.monitor import ChannelStatus, Monitor
from axlegauge.daq.recorder import Recorder
from axlegauge.daq.recording import Recording
from axlegauge.daq.rig.loads import Load
from axlegauge.daq.zeroing import Sensor, measure_channels
from axlegauge.fatigue.assessment import Assessment
from axlegauge.records.record import Record
from axlegauge.records.store import Store

_START_S = 5.0
_SAMPLER_GONE = "The sampler has stopped. Restart the service."

log = logging.getLogger(__name__)


class BusyError(Exception):
    """The station is recording or calibrating."""


@dataclass(frozen=True, kw_only=True)
class Status:
    """`recording` and `calibration` are ids. `real_time` is whether the sampler has priority."""

    simulated: bool
    recording: str | None
    calibration: str | None
    real_time: bool
    problem: str | None
    channels: list[ChannelStatus]


class Station:
    def __init__(self, store: Store, choice: UsePi | UseRig) -> None:
        self.store = store
        self.simulated = isinstance(choice, UseRig)
        self.calibration = store.latest_calibration(simulated=self.simulated)
        self._wiring = choice.wiring
        self._clock = SystemClock()
        # Held for a whole recording or calibration: a shunt step must never land in a record.
        self._job = threading.Lock()
        self._recorder: Recorder | None = None
        self._bursts: queue.SimpleQueue[Burst | None] | None = None
        self._problem: str | None = None
        self._closing = False
        self.sampler = SamplerLink(choice)
        self._sampling = True
        self._monitor = Monitor(choice.wiring, self._clock)
        self._listener = threading.Thread(target=self._listen, name="listener", daemon=True)
        self._listener.start()
        self._monitor.wait_until_started(_START_S)

    def status(self) -> Status:
        recorder, calibration = self._recorder, self.calibration
        return Status(
            simulated=self.simulated,
            recording=recorder.recording.record.id if recorder else None,
            calibration=calibration.id if calibration else None,
            real_time=self.sampler.real_time,
            problem=self._problem if self._sampling else _SAMPLER_GONE,
            channels=self._monitor.status(calibration),
        )

    def start_recording(self, name: str) -> Record:
        self._begin_job()
        try:
            self._bursts = bursts = queue.SimpleQueue[Burst | None]()
            recording = Recording(
                self.store,
                name,
                self._wiring.front_ends,
                self.calibration,
                start_s=self._clock.now(),
                simulated=self.simulated,
            )
        except BaseException:
            self._end_recording(self._problem)
            raise
        self._problem = None
        self._light_lamp(True)
        self._recorder = recorder = Recorder(self.store, recording, bursts, self._end_recording)
        recorder.start()
        return recording.record

    def stop_recording(self, record_id: str) -> Record:
        """Stopping a record that has already ended is no error, so a client may safely retry."""
        if recorder := self._recorder_of(record_id):
            recorder.stop(self._clock.now())
        return self.store.record(record_id)

    def assessment(self, record_id: str) -> Assessment:
        recorder = self._recorder_of(record_id)
        return recorder.recording.assessment() if recorder else self.store.assessment(record_id)

    def calibrate(self, name: str, sensors: Sequence[Sensor], static_load_kn: float) -> Calibration:
        """Zero the channels as they stand, read their shunts, and use the result from now on."""
        self._begin_job()
        try:
            channels = measure_channels(
                sensors, static_load_kn, self._wiring, self._monitor, self._clock, self.sampler.send
            )
            self.calibration = self.store.save_calibration(name, channels, simulated=self.simulated)
            return self.calibration
        finally:
            self._job.release()

    def load_rig(self, load: Load) -> None:
        self.sampler.send(SetLoad(load))

    def close(self) -> None:
        self._closing = True
        if recorder := self._recorder:
            recorder.stop(self._clock.now())
        self.sampler.close()
        self._listener.join()

    def _begin_job(self) -> None:
        if not self._sampling:
            raise HardwareError(_SAMPLER_GONE)
        if not self._job.acquire(blocking=False):
            recorder = self._recorder
            raise BusyError(
                f"Record {recorder.recording.record.id} is running. Stop it first."
                if recorder
                else "A calibration or a record is just starting. Try again in a moment."
            )

    def _end_recording(self, problem: str | None) -> None:
        self._bursts, self._recorder, self._problem = None, None, problem
        self._light_lamp(False)
        self._job.release()

    def _recorder_of(self, record_id: str) -> Recorder | None:
        recorder = self._recorder
        return recorder if recorder and recorder.recording.record.id == record_id else None

    def _light_lamp(self, lit: bool) -> None:
        if self._wiring.lamp_pin is not None:
            self.sampler.send(SetPin(self._wiring.lamp_pin, lit))

    def _listen(self) -> None:
        try:
            for burst in self.sampler.bursts():
                self._monitor.add(burst)
                if bursts := self._bursts:
                    bursts.put(burst)
        finally:
            self._sampling = False
            if not self._closing:
                log.error(_SAMPLER_GONE)
            if bursts := self._bursts:
                bursts.put(None)
