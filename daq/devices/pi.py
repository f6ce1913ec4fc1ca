"""Opens a real Raspberry Pi's bus and pins."""

import os
from importlib import import_module
from pathlib import Path

from axlegauge.daq.devices.clock import SystemClock
from axlegauge.daq.devices.hardware import Hardware, HardwareError
from axlegauge.daq.devices.pins import open_ready_lines, open_slow_pins
from axlegauge.daq.devices.wiring import Wiring

_DEV = Path("/dev")
_SYS = Path("/sys")


def missing_bus(number: int) -> str | None:
    """Return the message and remedy if that I2C bus does not exist, or else None."""
    if (_DEV / f"i2c-{number}").exists():
        return None
    return (
        f"There is no I2C bus at /dev/i2c-{number}. On a Raspberry Pi, switch it on with "
        "`sudo raspi-config nonint do_i2c 0`."
    )


def open_pi(wiring: Wiring) -> Hardware:
    """Open the bus and pins that the wiring names, or raise `HardwareError` with the remedy."""
    if missing := missing_bus(wiring.i2c_bus):
        raise HardwareError(missing)
    from Adafruit_PureIO.smbus import SMBus  # needs fcntl, which Windows lacks

    try:
        i2c = SMBus(wiring.i2c_bus)
    except OSError as error:
        raise HardwareError(
            f"/dev/i2c-{wiring.i2c_bus} cannot be opened: {error.strerror}. "
            "This user has to be in the i2c group."
        ) from error
    _lock_bus(_DEV / f"i2c-{wiring.i2c_bus}")
    ready, outputs = wiring.ready_pins, wiring.output_pins
    inputs = [] if wiring.button_pin is None else [wiring.button_pin]
    return Hardware(
        clock=SystemClock(),
        i2c=i2c,
        bus_hz=bus_speed_hz(wiring.i2c_bus, _SYS),
        ready=open_ready_lines(ready, import_module, _DEV) if ready else None,
        pins=open_slow_pins(outputs, import_module, _DEV, inputs) if outputs or inputs else None,
    )


def _lock_bus(device: Path) -> None:
    """Lock the bus for as long as this process lives. Two samplers would set each other's chips."""
    import fcntl

    try:
        fcntl.flock(os.open(device, os.O_RDONLY), fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise HardwareError(
            f"Another axlegauge is sampling {device}. Stop it first: "
            "`sudo systemctl stop axlegauge`."
        ) from None


def bus_speed_hz(number: int, sysfs: Path) -> int | None:
    """Return the bus's clock rate from the device tree, or None if it does not say."""
    try:
        raw = (sysfs / f"bus/i2c/devices/i2c-{number}/of_node/clock-frequency").read_bytes()
    except OSError:
        return None
    return int.from_bytes(raw, "big") or None
