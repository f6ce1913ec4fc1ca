"""The vehicle's speed, live from a CAN bus or a GPS receiver."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress

from axlegauge.daq.devices.clock import Clock
from axlegauge.daq.devices.wiring import SpeedWiring
from axlegauge.formats.history.vehicle_speed import SPEED_PGN, WheelSpeed, library, read_fix
from axlegauge.signals.speed import SHORTEST_STEP_S

_WAIT_S, _RETRY_S, _FRESH_S = 0.25, 2.0, 3.0
_LONGEST_LINE = 1000
_KEPT = 15  # for a record that begins before its trigger

# Speeds in km/h, with None whenever there has been nothing for a moment.
Readings = Callable[[], Iterator[float | None]]


class Speedometer:
    """Reads the speed in a thread of its own, and opens a lost source again.

    It calls `on_speed` with the time and the speed in km/h about once a second. `recent` holds the
    latest such pairs.
    """

    def __init__(
        self, readings: Readings, clock: Clock, on_speed: Callable[[float, float], None]
    ) -> None:
        self._readings, self._clock, self._on_speed = readings, clock, on_speed
        self.recent: tuple[tuple[float, float], ...] = ((-math.inf, 0.0),)
        self._failure: str | None = None
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="speedometer", daemon=True)
        self._thread.start()

    @property
    def speed_kmh(self) -> float | None:
        time_s, speed_kmh = self.recent[-1]
        return speed_kmh if self._clock.now() - time_s < _FRESH_S else None

    @property
    def problem(self) -> str | None:
        if self.speed_kmh is not None:
            return None
        return self._failure or "No speed is coming in. Check the ignition, or the view of the sky."

    def close(self) -> None:
        self._closing.set()
        self._thread.join()

    def _run(self) -> None:
        while True:
            try:
                for speed_kmh in self._readings():
                    self._failure, now_s = None, self._clock.now()
                    if self._closing.is_set():
                        return
                    if speed_kmh is not None and now_s - self.recent[-1][0] >= SHORTEST_STEP_S:
                        self.recent = (*self.recent[-_KEPT:], (now_s, speed_kmh))
                        self._on_speed(now_s, speed_kmh)
            except Exception as error:  # each of python-can's drivers fails in its own way
                self._failure = f"The speed cannot be read: {str(error).rstrip('.')}."
            if self._closing.wait(_RETRY_S):
                return


def readings_of(wiring: SpeedWiring, clock: Clock) -> Readings:
    """Return the function that opens the wired source of speed and yields its readings."""

    def from_j1939() -> Iterator[float | None]:
        wheels = WheelSpeed()
        only = {"can_id": SPEED_PGN << 8, "can_mask": 0x3FFFF << 8, "extended": True}
        options = {"interface": wiring.interface, "channel": wiring.device, "can_filters": [only]}
        with library("can").Bus(**options, ignore_config=True) as bus:
            while True:
                message = bus.recv(_WAIT_S)
                yield None if message is None else wheels.read(message, clock.now())

    def from_nmea() -> Iterator[float | None]:
        with library("serial").Serial(wiring.device, wiring.baud, timeout=_WAIT_S) as port:
            line = b""
            while True:
                line, fix = line[-_LONGEST_LINE:] + port.read_until(size=_LONGEST_LINE), None
                if line.endswith(b"\n"):
                    with suppress(ValueError):
                        fix = read_fix(line.decode("ascii"))
                    line = b""
                yield fix.speed_kmh if fix else None

    # Imported now, so that a missing library stops the start.
    library("pynmea2" if wiring.source == "nmea" else "can")
    return from_nmea if wiring.source == "nmea" else from_j1939
