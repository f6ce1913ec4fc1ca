"""Reads the TOML file that describes the wiring. docs/wiring.md lists its keys."""

from collections.abc import Mapping
from pathlib import Path

from axlegauge.daq.devices.wiring import (
    ADDRESSES,
    INPUTS,
    RANGES_V,
    RATES_HZ,
    ChannelWiring,
    ChipWiring,
    SpeedWiring,
    Wiring,
)
from axlegauge.formats.config.toml_file import Table, read_toml
from axlegauge.signals.front_end import FrontEnd

_I2C_PINS = {0: (0, 1), 1: (2, 3)}
_SERIAL_PINS = (14, 15)
_CHANNEL_KEYS = (
    "name",
    "inputs",
    "range_v",
    "amplifier_gain",
    "saturation_v",
    "shunt_pin",
    "shunt_ohm",
)


def read_wiring(path: Path) -> Wiring:
    """Read and check a wiring file. A mistake is refused with the key that holds it."""
    top = read_toml(path)
    top.allow("excitation_v", "i2c_bus", "lamp_pin", "button_pin", "alarm_pin", "speed", "chip")
    excitation_v = top.number("excitation_v", 0.1, 15)
    i2c_bus = top.whole("i2c_bus", 0, 255) if "i2c_bus" in top else 1
    speed = _speed(top) if "speed" in top else None
    taken = dict.fromkeys(_I2C_PINS.get(i2c_bus, ()), "the I2C bus")
    if speed and speed.is_on_header:
        taken |= dict.fromkeys(_SERIAL_PINS, "the serial port")
    claims = _Claims(taken)
    return Wiring(
        i2c_bus=i2c_bus,
        lamp_pin=claims.pin(top, "lamp_pin"),
        button_pin=claims.pin(top, "button_pin"),
        alarm_pin=claims.pin(top, "alarm_pin"),
        speed=speed,
        chips=tuple(_chip(table, excitation_v, claims) for table in top.tables("chip")),
    )


def _speed(top: Table) -> SpeedWiring:
    table = top.table("speed")
    if table.choice("source", ("j1939", "nmea")) == "nmea":
        table.allow("source", "device", "baud")
        baud = table.whole("baud", 1200, 921_600) if "baud" in table else SpeedWiring.baud
        return SpeedWiring(source="nmea", device=table.text("device", 200), baud=baud)
    table.allow("source", "device", "interface")
    interface = table.text("interface", 40) if "interface" in table else SpeedWiring.interface
    return SpeedWiring(source="j1939", device=table.text("device", 200), interface=interface)


class _Claims:
    """The pins, addresses, inputs and names that are in use, and the key that uses each."""

    def __init__(self, taken_pins: Mapping[int, str]) -> None:
        self._users: dict[object, str] = {("pin", pin): user for pin, user in taken_pins.items()}

    def claim(self, table: Table, key: str, thing: object, user: str | None = None) -> None:
        """Note that a key uses `thing`, and refuse it if another `user` does already."""
        user = user or table.path_of(key)
        if self._users.setdefault(thing, user) != user:
            raise table.mistake(key, f"is already used by {self._users[thing]}")

    def pin(self, table: Table, key: str, user: str | None = None) -> int | None:
        """Read and claim the pin that a key gives, if it is there."""
        if key not in table:
            return None
        pin = table.whole(key, 0, 27, "a BCM pin number")
        self.claim(table, key, ("pin", pin), user)
        return pin


def _chip(table: Table, excitation_v: float, claims: _Claims) -> ChipWiring:
    table.allow("address", "ready_pin", "rate_hz", "channel")
    address = table.choice("address", ADDRESSES, show=hex)
    claims.claim(table, "address", address)
    return ChipWiring(
        address=address,
        ready_pin=claims.pin(table, "ready_pin"),
        rate_hz=table.choice("rate_hz", RATES_HZ) if "rate_hz" in table else 860,
        channels=tuple(
            _channel(channel, address, excitation_v, claims) for channel in table.tables("channel")
        ),
    )


def _channel(table: Table, address: int, excitation_v: float, claims: _Claims) -> ChannelWiring:
    table.allow(*_CHANNEL_KEYS)
    name = table.text("name", 60)
    claims.claim(table, "name", name.casefold())
    inputs = table.choice("inputs", INPUTS) if "inputs" in table else INPUTS[0]
    claims.claim(table, "inputs", (address, inputs))
    # One pin may work the relays of several channels.
    shunt_pin = claims.pin(table, "shunt_pin", user="a shunt_pin")
    if "shunt_ohm" in table and shunt_pin is None:
        raise table.mistake("shunt_pin", "is missing: shunt_ohm needs the pin of its relay")
    saturation_v = table.number("saturation_v", 0.01, 10) if "saturation_v" in table else None
    return ChannelWiring(
        name=name,
        shunt_pin=shunt_pin,
        shunt_ohm=None if shunt_pin is None else table.number("shunt_ohm", 1000, 1e7),
        front_end=FrontEnd(
            address=address,
            inputs=inputs,
            range_v=table.choice("range_v", RANGES_V),
            amplifier_gain=table.number("amplifier_gain", 0.01, 1e4),
            excitation_v=excitation_v,
            saturation_v=saturation_v,
        ),
    )
