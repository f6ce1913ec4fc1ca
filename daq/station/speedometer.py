"""The vehicle's speed, live from a CAN bus or a GPS receiver."""

import math
import threading
from collections.abc import Callable, Iterator
from functools import partial

from axlegauge.daq.devices.can_bus import can_speeds
from axlegauge.daq.devices.clock import Clock
from axlegauge.daq.devices.gps import gps_speeds
from axlegauge.daq.devices.wiring import SpeedWiring
from axlegauge.formats.history.vehicle_speed import library
from axlegauge.signals.speed import SHORTEST_STEP_S

_RETRY_S, _FRESH_S = 2.0, 3.0
_KEPT = 15  # for a record that begins before its trigger

_NO_SPEED = "No speed is coming in."

# Speeds in km/h. Whenever there has been none for a moment, the reason instead, or None.
Readings = Callable[[], Iterator[float | str | None]]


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
        self._reason: str | None = None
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
        return self._reason or _NO_SPEED

    def close(self) -> None:
        self._closing.set()
        self._thread.join()

    def _run(self) -> None:
        while True:
            try:
                for reading in self._readings():
                    now_s = self._clock.now()
                    if self._closing.is_set():
                        return
                    if reading is None or isinstance(reading, str):
                        self._reason = reading
                    elif now_s - self.recent[-1][0] >= SHORTEST_STEP_S:
                        self.recent = (*self.recent[-_KEPT:], (now_s, reading))
                        self._on_speed(now_s, reading)
            except Exception as error:  # each of python-can's drivers fails in its own way
                self._reason = f"The speed cannot be read: {str(error).rstrip('.')}."
            if self._closing.wait(_RETRY_S):
                return


def readings_of(wiring: SpeedWiring, clock: Clock) -> Readings:
    """Return the function that opens the wired source of speed and yields its readings."""

    # Imported now, so that a missing library stops the start.
    for name in ("pynmea2", "serial") if wiring.source == "nmea" else ("can",):
        library(name)
    return partial(gps_speeds if wiring.source == "nmea" else can_speeds, wiring, clock)
