"""Reads the vehicle's speed from a GPS receiver on a serial port: on USB, or the Pi's own."""

import errno
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from axlegauge.daq.devices.clock import Clock
from axlegauge.daq.devices.hardware import HardwareError
from axlegauge.daq.devices.wiring import SpeedWiring
from axlegauge.formats.history.vehicle_speed import RMC, library, read_fix

_WAIT_S, _RECENT_S = 0.25, 3.0
_LONGEST_LINE = 1000
_SENTENCE = re.compile(r"\$[A-Z]{4}[ -~]*\*[0-9A-Fa-f]{2}")
_CONSOLES = Path("/sys/class/tty/console/active")
_FREE_THE_PORT = (
    "Switch the Pi's own port on and its console off: run the installer with --serial-port, and "
    "reboot."
)


def gps_speeds(
    wiring: SpeedWiring, clock: Clock, consoles: Path = _CONSOLES
) -> Iterator[float | str]:
    """Open the port, and yield at least four times a second: a speed in km/h, or why there is none.

    It raises HardwareError if the port cannot be opened, or is lost. `consoles` is the file in
    which the kernel lists the ports that are its console.
    """
    # What was last heard, and when. The first that is recent says how far the receiver has come.
    no_fix = "The GPS receiver has no fix. Give it a view of the sky."
    no_rmc = "The GPS receiver sends no RMC sentences. Switch them on with its maker's program."
    no_nmea = (
        f"What comes from {wiring.device} is not NMEA at {wiring.baud} baud. Set baud in the "
        "wiring file to the receiver's: often 4800, 9600 or 38400."
    )
    nothing = f"No speed is coming in: {wiring.device} is silent. Check the receiver's wires."
    heard_s: dict[str, float] = {}
    with _open(wiring, consoles) as port:
        rest = ""
        while True:
            text, now_s, fix = _read(port), clock.now(), None
            if text:
                heard_s[no_nmea] = now_s
            *lines, rest = re.split("[\r\n]", rest[-_LONGEST_LINE:] + text)
            for line in lines:
                if _SENTENCE.search(line):
                    heard_s[no_fix if RMC.search(line) else no_rmc] = now_s
                with suppress(ValueError):
                    fix = read_fix(line) or fix
            recent = {why for why, at_s in heard_s.items() if now_s - at_s < _RECENT_S}
            why = next((one for one in (no_fix, no_rmc, no_nmea) if one in recent), nothing)
            yield fix.speed_kmh if fix else why


def _open(wiring: SpeedWiring, consoles: Path) -> Any:
    device = wiring.device
    try:
        is_console = Path(device).resolve().name in consoles.read_text().split()
    except OSError:
        is_console = False
    if is_console:  # its login prompt would take some of the sentences, and answer them
        raise HardwareError(f"{device} is the system's console. {_FREE_THE_PORT}")
    try:
        return library("serial").Serial(device, wiring.baud, timeout=_WAIT_S)
    except OSError as error:
        if error.errno == errno.ENOENT:
            plug_in = "Plug the receiver in; `ls /dev/serial/by-id` shows its lasting name."
            cause = f"There is no {device}. {_FREE_THE_PORT if wiring.is_on_header else plug_in}"
        elif error.errno == errno.EACCES:
            cause = f"{device} may not be used. This user has to be in the dialout group."
        elif error.errno == errno.EPERM:
            cause = f"The unit's device rules deny {device}. Run the installer again."
        else:
            raise
        raise HardwareError(cause) from error


def _read(port: Any) -> str:
    """Return all that has come. pyserial's `readline` takes a byte at a time, and falls behind."""
    try:
        received: bytes = port.read(port.in_waiting or 1)
    except OSError as error:
        raise HardwareError(
            f"{port.port} was lost. Plug the receiver in again, and stop any other program that "
            "reads it, such as gpsd."
        ) from error
    return received.decode("latin-1")  # many receivers put binary messages among the sentences
