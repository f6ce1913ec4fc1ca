"""Takes a calibration's raw points from the live channels: the zero, then each shunt."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from axlegauge.calibration.calibration import (
    ChannelCalibration,
    Reading,
    Shunt,
    require_sensor,
    steady_reading,
)
from axlegauge.calibration.sensors import Gauge, LoadCell
from axlegauge.daq.clock import Clock
from axlegauge.daq.messages import SetPin
from axlegauge.daq.monitor import Monitor
from axlegauge.daq.wiring import ChannelWiring, Wiring
from axlegauge.signals.channel import find_channel
from axlegauge.signals.errors import InputError

_SETTLE_S = 0.2
_READING_S = 0.5
_READING_CONVERSIONS = 16


@dataclass(frozen=True, kw_only=True)
class Sensor:
    """What is wired to the channel of this name: a gauge or a load cell."""

    name: str
    gauge: Gauge | None = None
    load_cell: LoadCell | None = None


def measure_channels(
    sensors: Sequence[Sensor],
    static_load_kn: float,
    wiring: Wiring,
    monitor: Monitor,
    clock: Clock,
    send: Callable[[SetPin], None],
) -> list[ChannelCalibration]:
    names = [channel.name for channel in wiring.channels]
    wired = [wiring.channels[find_channel(names, sensor.name)] for sensor in sensors]
    for sensor, channel in zip(sensors, wired, strict=True):
        require_sensor(channel.name, sensor.gauge, sensor.load_cell, static_load_kn)
        if wired.count(channel) > 1:
            raise InputError(f"{channel.name} is given twice.")
    turn_s = max(len(chip.channels) / chip.rate_hz for chip in wiring.chips)
    settle_s = _SETTLE_S + 2 * turn_s
    reading_s = max(_READING_S, _READING_CONVERSIONS * turn_s)

    def read(channels: Sequence[ChannelWiring]) -> dict[str, Reading]:
        start_s = clock.now() + settle_s
        return {
            c.name: steady_reading(c.name, monitor.counts(c.name, start_s, reading_s), c.front_end)
            for c in channels
        }

    zeros = read(wired)
    shunted: dict[str, Reading] = {}
    if pins := {channel.shunt_pin for channel in wired if channel.shunt_pin is not None}:
        try:
            for pin in pins:
                send(SetPin(pin, True))
            shunted = read([channel for channel in wired if channel.shunt_pin is not None])
        finally:
            for pin in pins:
                send(SetPin(pin, False))
            clock.sleep(settle_s)  # a record that started at once would take the step for a cycle
    return [
        ChannelCalibration(
            name=channel.name,
            front_end=channel.front_end,
            gauge=sensor.gauge,
            load_cell=sensor.load_cell,
            zero=zeros[channel.name],
            shunt=Shunt(resistance_ohm=channel.shunt_ohm, reading=shunted[channel.name])
            if channel.shunt_ohm
            else None,
            static_load_kn=static_load_kn,
        )
        for sensor, channel in zip(sensors, wired, strict=True)
    ]
