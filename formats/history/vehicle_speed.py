"""A vehicle's speed from J1939 frames and from NMEA sentences, live or logged."""

from importlib import import_module
from typing import Any, NamedTuple

from axlegauge.formats.io.patterns import lazy_pattern
from axlegauge.signals.errors import InputError
from axlegauge.signals.speed import FASTEST_KMH

SPEED_PGN = 65265  # Cruise Control/Vehicle Speed 1
_KMH_A_KNOT = 1.852
_HIGHEST_VALID = 0xFAFF  # above it J1939 says "error" or "not available"
_FRESH_S = 1.0
# From any system of satellites. A P begins a maker's own sentence: Garmin's $PGRMC is its settings.
RMC = lazy_pattern(r"\$(?!P)[A-Z0-9]{2}RMC,[^$*]*(?:\*[0-9A-Fa-f]{2})?")
_NOT_MEASURED = ("N", "M", "S")  # the modes: not valid, entered by hand, and simulated


def library(name: str) -> Any:
    """Import a module of the `speed` extra, or refuse with the command that installs it."""
    try:
        return import_module(name)
    except ImportError as error:
        raise InputError(
            'Speed needs an extra. In the clone, run: pip install ".[speed]"'
        ) from error


class WheelSpeed:
    """Reads the wheel-based speed from J1939 frames.

    Several controllers send it, and some send 0 for ever, so the fastest fresh one is believed.
    """

    def __init__(self) -> None:
        self._latest: dict[int, tuple[float, float]] = {}

    def read(self, message: Any, time_s: float) -> float | None:
        """Return the speed in km/h from one of python-can's messages, or None if it has none."""
        identifier, data = message.arbitration_id, message.data
        if not message.is_extended_id or identifier >> 8 & 0x3FFFF != SPEED_PGN or len(data) < 8:
            return None
        if (raw := data[1] | data[2] << 8) > _HIGHEST_VALID:
            return None
        self._latest[identifier & 0xFF] = time_s, raw / 256
        return max(kmh for at_s, kmh in self._latest.values() if abs(time_s - at_s) < _FRESH_S)


class Fix(NamedTuple):
    """A GPS receiver's speed. `time_s` is within the day if the sentence has no date."""

    time_s: float
    speed_kmh: float


def read_fix(line: str) -> Fix | None:
    """Return the fix in a line's RMC sentence, or None if it has no such sentence or no fix.

    Anything may stand around the sentence, such as a logger's stamp or a maker's binary message. A
    garbled sentence raises ValueError.
    """
    if not (found := RMC.search(line)):
        return None
    sentence = library("pynmea2").parse(found[0], check=True)
    mode = sentence.data[11] if len(sentence.data) > 11 else None  # since NMEA 2.3
    if sentence.status != "A" or mode in _NOT_MEASURED or sentence.spd_over_grnd is None:
        return None
    try:
        clock, date = sentence.timestamp, sentence.datestamp
        time_s = 3600 * clock.hour + 60 * clock.minute + clock.second + clock.microsecond / 1e6
        time_s += 86_400 * date.toordinal() if date else 0
        speed_kmh = _KMH_A_KNOT * sentence.spd_over_grnd
    except (AttributeError, TypeError) as error:  # pynmea2 leaves an unreadable field as text
        raise ValueError(line) from error
    if not 0 <= speed_kmh <= FASTEST_KMH:
        raise ValueError(line)
    return Fix(time_s, speed_kmh)
