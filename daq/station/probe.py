"""Takes a calibration's raw readings from the live channels."""

from collections.abc import Callable, Collection, Mapping

from axlegauge.calibration.readings import Reading, UnsettledError, steady_reading
from axlegauge.calibration.shunts import Shunt
from axlegauge.daq.devices.clock import Clock
from axlegauge.daq.devices.wiring import Wiring
from axlegauge.daq.sampling.messages import SetPin
from axlegauge.daq.station.monitor import Monitor
from axlegauge.signals.errors import InputError

_RELAY_S = 0.2
_READING_CONVERSIONS = 16
_PATIENCE_S = 6.0


class Probe:
    """Takes steady readings that last at least `reading_s`, and switches the shunt relays."""

    def __init__(
        self,
        wiring: Wiring,
        monitor: Monitor,
        clock: Clock,
        send: Callable[[SetPin], None],
        reading_s: float = 1.0,
    ) -> None:
        self._monitor, self._clock, self._send = monitor, clock, send
        self._channels = {channel.name: channel for channel in wiring.channels}
        turn_s = max(len(chip.channels) / chip.rate_hz for chip in wiring.chips)
        self._relay_s = _RELAY_S + 2 * turn_s
        self._reading_s = max(reading_s, _READING_CONVERSIONS * turn_s)

    def has_relay(self, name: str) -> bool:
        return self._channels[name].shunt_pin is not None

    def read(self, names: Collection[str], zeros: Mapping[str, Reading]) -> dict[str, Reading]:
        """Wait until these channels have all settled, and read them over the same moments."""
        start_s = self._clock.now()
        give_up_s = start_s + _PATIENCE_S
        while True:
            counts = {name: self._monitor.counts(name, start_s, self._reading_s) for name in names}
            for name in names:
                if (check := self._monitor.check(name)[0]).is_broken:
                    raise InputError(f"{name}: {check.remedy}")
            try:
                return {
                    name: steady_reading(name, one, self._channels[name].front_end, zeros.get(name))
                    for name, one in counts.items()
                }
            except UnsettledError:
                if (start_s := start_s + self._reading_s / 4) > give_up_s:
                    raise

    def read_relay_shunts(self, names: Collection[str]) -> dict[str, Shunt]:
        """Read these channels without their shunts and with them. The relays are left open."""
        if lacking := [name for name in names if not self.has_relay(name)]:
            raise InputError(f"{lacking[0]} has no shunt relay. Shunt it by hand, or skip it.")
        channels = [self._channels[name] for name in names]
        pins = {channel.shunt_pin for channel in channels if channel.shunt_pin is not None}
        before = self.read(names, {})
        try:
            self._switch(pins, closed=True)
            shunted = self.read(names, before)
        finally:
            self._switch(pins, closed=False)
        return {
            channel.name: Shunt(
                method="relay",
                resistance_ohm=channel.shunt_ohm or 0,
                before=before[channel.name],
                reading=shunted[channel.name],
            )
            for channel in channels
        }

    def _switch(self, pins: Collection[int], *, closed: bool) -> None:
        for pin in pins:
            self._send(SetPin(pin, closed))
        self._clock.sleep(self._relay_s)  # a record begun at once would take the step for a cycle
