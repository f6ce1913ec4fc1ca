"""Does what nobody asks for over the network: the schedule, the button, the lamp, the clock."""

import logging
import queue
import threading
from contextlib import suppress
from typing import TYPE_CHECKING

from axlegauge.daq.recording.plan import Plan
from axlegauge.daq.sampling.messages import Press, SetPin
from axlegauge.daq.station.lamp import is_lit
from axlegauge.signals.errors import BusyError, InputError

if TYPE_CHECKING:
    from axlegauge.daq.station.station import Station

_TICK_S = 0.05
_JUMP_S = 2.0

log = logging.getLogger(__name__)


class BackgroundThread:
    def __init__(self, station: "Station") -> None:
        self.presses: queue.SimpleQueue[Press] = queue.SimpleQueue()
        self._station, self._closing = station, False
        self._offset_s = self._wall_offset_s()
        self._began_by_this_press = False
        self._thread = threading.Thread(target=self._run, name="steward", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def close(self) -> None:
        self._closing = True
        self._thread.join()

    def _run(self) -> None:
        while not self._closing:
            try:
                with suppress(queue.Empty):
                    self._obey(self.presses.get(timeout=_TICK_S))
                self._start_what_is_due()
                self._watch_the_clock()
                self._work_the_lamp()
            except Exception as error:
                log.exception("A record was not started")
                self._station.problem = f"A record was not started: {error}."
                self._station.clock.sleep(1)

    def _obey(self, press: Press) -> None:
        """Stopping takes a long press, so that a knock cannot end a week's test."""
        station, recording = self._station, self._station.recording
        if not press.held:
            self._began_by_this_press = not recording
            if not recording:
                name = f"By the button, {station.store.machine.wall_time()[:16].replace('T', ' ')}"
                try:
                    station.start_recording(Plan(name=f"{name} UTC", unattended=True))
                except (BusyError, InputError) as error:
                    station.problem = f"The button started no record. {error}"
        elif recording and not self._began_by_this_press:
            station.schedule.cancel()
            recording.note(station.clock.now(), "button", "The button stopped the record.")
            recording.end_at(station.clock.now())

    def _start_what_is_due(self) -> None:
        station = self._station
        if station.is_busy or not (due := station.schedule.due(station.free_since_s)):
            return
        try:
            station.start_recording(due.plan, due.start_s, due.fired)
            station.schedule.began()
        except (BusyError, InputError) as error:
            if not station.is_busy:
                station.problem = f"The record “{due.plan.name}” was not started. {error}"
                station.schedule.cancel()

    def _watch_the_clock(self) -> None:
        station, before_s = self._station, self._offset_s
        if (offset_s := self._wall_offset_s()) is None:
            return
        self._offset_s = offset_s
        jump_s = 0 if before_s is None else offset_s - before_s
        if abs(jump_s) > _JUMP_S and (recording := station.recording):
            size = f"{jump_s:+.0f} s" if abs(jump_s) < 7200 else f"{jump_s / 3600:+.1f} h"
            detail = (
                f"The wall clock jumped by {size}, to {station.store.machine.wall_time()}. The "
                "samples' times do not depend on it."
            )
            recording.note(station.clock.now(), "clock-jump", detail)

    def _wall_offset_s(self) -> float | None:
        """None if this thread was held up between the two clocks."""
        clock, machine = self._station.clock, self._station.store.machine
        before_s, wall_s = clock.now(), machine.wall_s()
        return wall_s - before_s if clock.now() - before_s < _JUMP_S / 4 else None

    def _work_the_lamp(self) -> None:
        station, pin = self._station, self._station.wiring.lamp_pin
        lit = is_lit(station.lamp, station.clock.now())
        if pin is not None and lit != station.sampler.is_high(pin):
            station.sampler.send(SetPin(pin, lit))
