"""The appliance at work: a running sampler, and the one job that it serves at a time."""

import logging
import math
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np

from axlegauge.calibration.calibration import Calibration
from axlegauge.calibration.readout import Readout
from axlegauge.daq.devices.clock import SystemClock
from axlegauge.daq.recording.alarms import Alarms
from axlegauge.daq.recording.feed import BurstBuffer
from axlegauge.daq.recording.plan import LONGEST_PRE_S, Plan, Trigger
from axlegauge.daq.recording.recorder import DISK_FULL, Recorder
from axlegauge.daq.recording.recording import Recording
from axlegauge.daq.sampling.link import SamplerLink
from axlegauge.daq.sampling.messages import Burst, Fault, Press, SetPin, UsePi, UseRig
from axlegauge.daq.station.background import BackgroundThread
from axlegauge.daq.station.clock_jumps import ClockJumpDetector
from axlegauge.daq.station.lamp import LampState, is_lit
from axlegauge.daq.station.monitor import Monitor
from axlegauge.daq.station.probe import Probe
from axlegauge.daq.station.restarts import RecordResumer
from axlegauge.daq.station.rig_control import RigControl
from axlegauge.daq.station.schedule import Schedule
from axlegauge.daq.station.speedometer import Speedometer, readings_of
from axlegauge.daq.station.status import Speed, Status, storage_hours
from axlegauge.daq.station.timekeeper import Timekeeper
from axlegauge.fatigue.assessment.result import Assessment
from axlegauge.records.db.record import Event, Record
from axlegauge.records.db.store import Store
from axlegauge.signals.block import Block
from axlegauge.signals.errors import BusyError, InputError
from axlegauge.signals.findings import ranked

log = logging.getLogger(__name__)


class Station:
    """The running appliance. Creating it starts the sampler, and resumes an unattended record.

    It does one job at a time: a record, or a step of a calibration.

    Attributes:
        readout: Converts counts under the calibration in use.
        problem: What last went wrong, until it is acknowledged or a record starts.
        heard_s: When the last burst came from the sampler, by the monotonic clock.
        free_since_s: When the last job ended. No record may reach back beyond it.
        timekeeper: Takes a tablet's time, and dates records by it.
        rig: The controls of the simulated rig, or None on real hardware.
    """

    def __init__(self, store: Store, choice: UsePi | UseRig) -> None:
        self.store, self.wiring, self.clock = store, choice.wiring, SystemClock()
        self.simulated = simulated = isinstance(choice, UseRig)
        self.use(store.calibrations.latest(simulated=simulated))
        readings = self.wiring.speed and readings_of(self.wiring.speed, self.clock)
        # Held for a whole recording or calibration: a shunt step must never land in a record.
        self._job = threading.Lock()
        self._recorder: Recorder | None = None
        self._burst_buffer = BurstBuffer(len(self.wiring.channels))
        self.timekeeper = Timekeeper(store, simulated=simulated)
        self._resumer = RecordResumer(store, self.clock, simulated=simulated)
        self.problem = self._resumer.mark_cut_short() or store.damage_in_use()
        self.schedule = Schedule(store, self.clock, simulated=simulated)
        self.sampler = SamplerLink(choice)
        self.heard_s = self.free_since_s = self.clock.now()
        self.monitor = Monitor(self.wiring, self.clock)
        self.probe = Probe(self.wiring, self.monitor, self.clock, self.sampler.send)
        self.alarms = Alarms(store, self._sound_alarm, simulated=simulated)
        self.rig = RigControl(choice, self.sampler, store) if isinstance(choice, UseRig) else None
        readings = self.rig.speeds if self.rig else readings
        self._speedometer = readings and Speedometer(readings, self.clock, self._note_speed)
        self._clock_jumps = ClockJumpDetector(self.clock, store.machine)
        self._began_by_this_press = False
        self._background = BackgroundThread(self._on_press, self._on_tick, self._on_error)
        self._listener = threading.Thread(target=self._listen, name="listener", daemon=True)
        self._listener.start()
        self.monitor.wait_until_started()
        self._resume()
        self._background.start()

    def use(self, calibration: Calibration | None) -> None:
        """Use this calibration for live readings and later records."""
        self.readout = Readout(self.wiring.front_ends, calibration)

    @property
    def recording(self) -> Recording | None:
        recorder = self._recorder
        return recorder.recording if recorder else None

    @property
    def is_busy(self) -> bool:
        return self._job.locked()

    @property
    def lamp(self) -> LampState:
        failed = any(map(self.readout.is_in_use, self.monitor.failed()))
        if failed or self.problem or self.alarms.raised:
            return "trouble"
        return "recording" if self._recorder else "armed" if self.schedule.waiting() else "idle"

    def status(self) -> Status:
        recorder, readout, calibration = self._recorder, self.readout, self.readout.calibration
        recording, meter = recorder and recorder.recording, self._speedometer
        end_s = recording.start_s + recording.end_s if recording else math.inf
        if self.rig and self.rig.speed_kmh is None:
            meter = None
        # The recorder's own figure, so that a disk that has stalled cannot stall this too.
        free_bytes = recorder.free_bytes if recorder else self.store.free_bytes()
        channels = self.monitor.status(readout)
        findings = (one for channel in channels if channel.in_use for one in channel.findings)
        return Status(
            simulated=self.simulated,
            recording=recording.record.id if recording else None,
            unattended=bool(recording and recording.plan.unattended),
            remaining_s=max(end_s - self.clock.now(), 0) if end_s < math.inf else None,
            events=list(recording.latest_events) if recording else [],
            schedule=self.schedule.waiting(),
            alarms=self.alarms.raised,
            lamp=self.lamp,
            calibration=calibration.id if calibration else None,
            real_time=self.sampler.started.real_time,
            problem=recorder.problem if recorder else self.problem,
            findings=ranked(one for one in findings if one.severity != "note"),
            storage_hours=storage_hours(free_bytes, self.wiring),
            speed=Speed(speed_kmh=meter.speed_kmh, problem=meter.problem) if meter else None,
            clock=self.timekeeper.state(),
            channels=channels,
            rosettes=self.monitor.rosettes(readout),
            hot_spots=self.monitor.hot_spots(readout),
        )

    def start_recording(
        self, plan: Plan, start_s: float = math.inf, fired: tuple[float, str] | None = None
    ) -> Record:
        """Start a record, or raise `BusyError` if another job runs or the disk is full.

        `start_s` may lie some seconds in the past. `fired` is a trigger's time, and the text of its
        event.
        """
        self._begin_job()
        try:
            now_s = self.clock.now()
            start_s = max(min(start_s, now_s), self.free_since_s, now_s - LONGEST_PRE_S - 2)
            if not self.store.free_bytes():
                raise BusyError(DISK_FULL)
            recording = Recording.begin(
                self.store,
                plan,
                self.readout,
                start_s=start_s,
                simulated=self.simulated,
                triggered=bool(fired),
            )
            if fired:
                recording.note(fired[0], "trigger", fired[1])
            self.timekeeper.began(recording.record)
            self._resumer.remember(recording)
            self._start_recorder(recording)
        except BaseException:
            self._job.release()
            raise
        return recording.record

    def schedule_recording(self, plan: Plan, delay_s: float, trigger: Trigger | None) -> None:
        """Have a record start after a delay or at a trigger. A bad plan is refused now."""
        readout = self.readout
        plan.gates(readout, plan.settings_under(readout.calibration, self.store))  # it may refuse
        self.schedule.set(plan, delay_s, trigger, readout)

    def stop_recording(self, record_id: str) -> Record:
        """Stop a record and return it. It may have ended already, so a client can safely retry."""
        if recorder := self._recorder_of(record_id):
            recorder.stop()
        return self.store.record(record_id)

    def running_assessment(self, record_id: str) -> Assessment | None:
        """Return a record's result so far, or None if it is not running."""
        recorder = self._recorder_of(record_id)
        return recorder.recording.assessment() if recorder else None

    def mark(self, record_id: str, note: str) -> Event:
        """Add a marker to the running record, at the present moment."""
        if not (recorder := self._recorder_of(record_id)):
            self.store.record(record_id)
            raise BusyError("That record has ended. A marker marks the present moment.")
        time_s = self.clock.now() - recorder.recording.start_s
        marker = Event(time_s=time_s, kind="marker", channel=None, detail=note)
        self.store.add_event(record_id, marker)
        return marker

    def acknowledge(self) -> None:
        """Clear the alarms, and the problem that is shown."""
        self.problem = None
        self.alarms.acknowledge()

    @contextmanager
    def job(self) -> Iterator[None]:
        """Keep records out, for a step of a calibration."""
        self._begin_job()
        try:
            yield
        finally:
            self.free_since_s = self.clock.now()
            self._job.release()

    def close(self) -> None:
        """Stop everything. An unattended record is left to go on at the next start."""
        self._background.close()
        if recorder := self._recorder:
            recorder.stop(pause=recorder.recording.plan.unattended)
        if self._speedometer:
            self._speedometer.close()
        self.sampler.close()
        self._listener.join()

    def _resume(self) -> None:
        try:
            if recording := self._resumer.resume(self.wiring):
                self._begin_job()
                self._start_recorder(recording)
        except InputError as error:
            self.problem = str(error)

    def _start_recorder(self, recording: Recording) -> None:
        self.store.connections.pop_refused_start()
        self.alarms.watch(recording)
        for reading in self._speedometer.recent if self._speedometer else ():
            recording.note_speed(*reading)
        bursts = self._burst_buffer.open()
        self._recorder = recorder = Recorder(
            self.store, recording, bursts, self.clock, self.alarms.check_damage, self._end_recording
        )
        self.problem = None
        recorder.start()

    def _begin_job(self) -> None:
        if not self._job.acquire(blocking=False):
            recording = self.recording
            raise BusyError(
                f"The record “{recording.record.name}” is running. Stop it first."
                if recording
                else "The wizard is taking a reading. Try again in a moment."
            )

    def _end_recording(self, problem: str | None) -> None:
        """Free the station. The recorder's thread calls this once its record is closed."""
        recorder = self._recorder
        assert recorder
        if not recorder.is_paused:
            with suppress(sqlite3.Error):
                self._resumer.forget()
        self._burst_buffer.close()
        self.alarms.watch(None)
        end_s = recorder.recording.start_s + recorder.recording.end_s
        self.free_since_s = min(end_s, self.clock.now())
        self._recorder, self.problem = None, problem
        self._job.release()

    def _recorder_of(self, record_id: str) -> Recorder | None:
        recorder = self._recorder
        return recorder if recorder and recorder.recording.record.id == record_id else None

    def _on_press(self, press: Press) -> None:
        """Start a record on a press, and stop it on a long one.

        Stopping takes a long press so that a bump against the button cannot end a week's test.
        """
        recording = self.recording
        if not press.held:
            self._began_by_this_press = not recording
            if not recording:
                at, by = self.store.machine.date()
                # An unchecked date is mended later, and must not live on in the name.
                minute = "" if by == "own-clock" else f", {at[:10]} {at[11:16]} UTC"
                try:
                    self.start_recording(Plan(name=f"By the button{minute}", unattended=True))
                except (BusyError, InputError) as error:
                    self.problem = f"The button started no record. {error}"
        elif recording and not self._began_by_this_press:
            self.schedule.cancel()
            recording.note(self.clock.now(), "button", "The button stopped the record.")
            recording.end_at(self.clock.now())

    def _on_tick(self) -> None:
        """Start a scheduled record that is due, see to the clocks, and blink the lamp."""
        self._start_what_is_due()
        self.timekeeper.date_earlier_records()
        if (jump := self._clock_jumps.poll()) and (recording := self.recording):
            recording.note(self.clock.now(), "clock-jump", jump)
        pin, lit = self.wiring.lamp_pin, is_lit(self.lamp, self.clock.now())
        if pin is not None and lit != self.sampler.is_high(pin):
            self.sampler.send(SetPin(pin, lit))

    def _on_error(self, error: Exception) -> None:
        self.problem = f"A record was not started: {error}."

    def _start_what_is_due(self) -> None:
        if self.is_busy or not (due := self.schedule.due(self.free_since_s)):
            return
        try:
            self.start_recording(due.plan, due.start_s, due.fired)
            self.schedule.began()
        except (BusyError, InputError) as error:
            if not self.is_busy:  # else another job came first, and this one waits its turn
                self.problem = f"The record “{due.plan.name}” was not started. {error}"
                self.schedule.cancel()

    def _sound_alarm(self, on: bool) -> None:
        if self.wiring.alarm_pin is not None:
            self.sampler.send(SetPin(self.wiring.alarm_pin, on))

    def _note_speed(self, time_s: float, speed_kmh: float) -> None:
        if recording := self.recording:
            recording.note_speed(time_s, speed_kmh)

    def _listen(self) -> None:
        """Pass on the sampler's messages until it is closed. This never touches the disk."""
        for message in self.sampler.messages():
            match message:
                case Press():
                    self._background.presses.put(message)
                case Fault():
                    for name, period_s in self.monitor.periods_s().items():
                        nothing = Block(self.clock.now(), period_s, np.empty(0))
                        self._distribute(Burst(name, nothing, message))
                case Burst():
                    self.heard_s = self.clock.now()
                    self._distribute(message)

    def _distribute(self, burst: Burst) -> None:
        """Give a burst to the monitor, the recorder, the alarms and the trigger."""
        self.monitor.add(burst)
        self._burst_buffer.add(burst)
        try:
            self.alarms.feed(burst)
            recording = self.recording
            if recording or not self.is_busy:
                free_s = recording.start_s + recording.end_s if recording else self.free_since_s
                self.schedule.watch(burst, self.readout, free_s)
        except Exception:  # the samples matter more
            log.exception("An alarm or a trigger failed")
