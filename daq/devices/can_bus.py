"""Reads the vehicle's speed from its J1939 bus, and never sends on it.

Not calling `send` is not enough. A controller acknowledges frames by itself, and at a wrong bit
rate it destroys them with error frames, unless it is listen-only.
"""

import json
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from axlegauge.daq.devices.clock import Clock
from axlegauge.daq.devices.hardware import HardwareError
from axlegauge.daq.devices.wiring import SpeedWiring
from axlegauge.formats.history.vehicle_speed import SPEED_PGN, WheelSpeed, library

_WAIT_S = 0.25
_INTERFACES = Path("/sys/class/net")
_IFF_UP = 0x1
_NO_SPEED = "No speed is coming in. Check the ignition, the wires to the CAN bus, and its bit rate."


def can_speeds(
    wiring: SpeedWiring, clock: Clock, interfaces: Path = _INTERFACES
) -> Iterator[float | str]:
    """Open the bus, and yield at least four times a second: a speed in km/h, or why there is none.

    It raises HardwareError if the interface is missing or down, or could send. `interfaces` is the
    folder in which the kernel lists its network interfaces.
    """
    can, wheels = library("can"), WheelSpeed()
    options = _listen_only_options(wiring.interface)
    if wiring.interface == "socketcan":  # or python-can would log an error at every attempt
        _require_up(wiring.device, interfaces)
    only = {"can_id": SPEED_PGN << 8, "can_mask": 0x3FFFF << 8, "extended": True}
    options |= {"interface": wiring.interface, "channel": wiring.device, "can_filters": [only]}
    with can.Bus(**options, ignore_config=True) as bus:
        while True:
            message = bus.recv(_WAIT_S)
            speed_kmh = None if message is None else wheels.read(message, clock.now())
            yield _NO_SPEED if speed_kmh is None else speed_kmh


def can_send(device: str) -> bool | None:
    """Return whether a SocketCAN interface is up and not listen-only, or None if nothing tells.

    It asks over netlink, which the service's unit forbids, so it is for `doctor`.
    """
    command = ["ip", "-details", "-json", "link", "show", "dev", device]
    try:
        (link,) = json.loads(subprocess.run(command, capture_output=True, timeout=10).stdout)
    except (OSError, ValueError, subprocess.TimeoutExpired):
        return None
    info = link.get("linkinfo", {})
    if info.get("info_kind") != "can":  # vcan and slcan state no mode
        return None
    modes = info.get("info_data", {}).get("ctrlmode", [])
    return "UP" in link.get("flags", []) and "LISTEN-ONLY" not in modes


def _listen_only_options(interface: str) -> dict[str, Any]:
    """Return what makes one of python-can's drivers open its controller listen-only."""
    match interface:
        case "socketcan" | "socketcand" | "udp_multicast" | "virtual":  # these start no controller
            return {}
        case "slcan":
            return {"listen_only": True}
        case "pcan":
            return {"state": library("can").BusState.PASSIVE}
        case "kvaser":
            return {"driver_mode": False}  # DRIVER_MODE_SILENT
        case "seeedstudio":
            return {"operation_mode": "silent"}
    raise HardwareError(
        f"python-can's driver “{interface}” is not known to open its adapter listen-only, so it "
        "could disturb the truck's bus. Use the adapter through SocketCAN."
    )


def _require_up(device: str, interfaces: Path) -> None:
    try:
        flags = int((interfaces / device / "flags").read_text(), 16)
    except FileNotFoundError:
        raise HardwareError(
            f"There is no CAN interface {device}. Plug its adapter in, or give its board's overlay "
            "in /boot/firmware/config.txt."
        ) from None
    if not flags & _IFF_UP:
        raise HardwareError(
            f"{device} is down. Run the installer with --can, or bring it up at the truck's bit "
            f"rate: `sudo ip link set {device} up type can bitrate 250000 listen-only on`."
        )
