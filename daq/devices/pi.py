"""Opens a real Raspberry Pi's bus and pins."""

import os
from importlib import import_module
from pathlib import Path

from axlegauge.daq.devices.clock import SystemClock
from axlegauge.daq.devices.hardware import Hardware, HardwareError, I2CPort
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
    i2c = _open_bus(_DEV / f"i2c-{wiring.i2c_bus}")
    ready, outputs = wiring.ready_pins, wiring.output_pins
    inputs = [] if wiring.button_pin is None else [wiring.button_pin]
    return Hardware(
        clock=SystemClock(),
        i2c=i2c,
        bus_hz=bus_speed_hz(wiring.i2c_bus, _SYS),
        ready=open_ready_lines(ready, import_module, _DEV) if ready else None,
        pins=open_slow_pins(outputs, import_module, _DEV, inputs) if outputs or inputs else None,
    )


def _open_bus(device: Path) -> I2CPort:
    """Open the bus and lock it, since two samplers would set each other's chips."""
    from axlegauge.daq.devices.i2c_dev import I2CDev

    try:
        port = I2CDev(os.open(device, os.O_RDWR))
        port.lock()
    except BlockingIOError:
        raise HardwareError(
            f"Another axlegauge is sampling {device}. Stop it first: "
            "`sudo systemctl stop axlegauge`."
        ) from None
    except OSError as error:
        raise HardwareError(
            f"{device} cannot be opened: {error.strerror}. This user has to be in the i2c group, "
            "and a systemd unit needs DeviceAllow=char-i2c."
        ) from error
    return port


def bus_speed_hz(number: int, sysfs: Path) -> int | None:
    """Return the clock rate that the device tree sets for the bus, or None if it does not say."""
    try:
        raw = (sysfs / f"bus/i2c/devices/i2c-{number}/of_node/clock-frequency").read_bytes()
    except OSError:
        return None
    return int.from_bytes(raw, "big") or None
