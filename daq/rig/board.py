"""The Pi's side of the rig: its I2C port, its RDY inputs and its slow pins."""

import errno
import math
import random
from collections import defaultdict, deque
from collections.abc import Mapping
from typing import Literal, NamedTuple

from axlegauge.daq.devices.clock import Clock
from axlegauge.daq.rig.chip import Chip

_REMOTE_IO_ERROR = 121
_EVENTS_AT_ONCE = 64
_TIME_LIMIT_S = 1.0
_LATENCY_S = (4e-6, 20e-6)


class Port:
    """A simulated I2C port.

    With `bus_hz`, each transfer takes its time on the clock: nine bits a byte, and framing.

    Attributes:
        bus_hz: The bus's true clock. On a Pi 3 or 4 it falls with the core clock when the Pi
            idles, and the device tree goes on stating the rate that was asked for.
        overhead_s: What each transfer costs besides its bits, in Python and in the kernel.
        hung_until_s: Until when a line is held low.
        spoilt: What becomes of the next transfers to an address: `lost` is lost arbitration, which
            a Pi 5 reports as EAGAIN; `short` ends a byte early; None goes through.
    """

    def __init__(self, chips: Mapping[int, Chip], clock: Clock, bus_hz: float | None) -> None:
        self._chips, self._clock, self.bus_hz = chips, clock, bus_hz
        self.hung_until_s, self.overhead_s = -math.inf, 0.0
        self.spoilt: dict[int, deque[Literal["lost", "short"] | None]] = defaultdict(deque)

    def write_bytes(self, addr: int, buf: bytes) -> int:
        chip, sent = self._address(addr), buf[: self._carried(addr, len(buf))]
        self._spend(9 * len(sent) + 1)
        chip.write(sent, self._clock.now())
        return len(sent)

    def read_bytes(self, addr: int, number: int) -> bytes:
        chip, number = self._address(addr), self._carried(addr, number)
        data = chip.read(self._clock.now())
        self._spend(9 * number + 1)
        return data.ljust(number, b"\xff")[:number]

    def read_i2c_block_data(self, addr: int, cmd: int, length: int) -> bytes:
        return self.read_bytes(addr, length) if self.write_bytes(addr, bytes([cmd])) else b""

    def _carried(self, address: int, length: int) -> int:
        """Return how many of a transfer's bytes get through."""
        fate = self.spoilt[address].popleft() if self.spoilt[address] else None
        if fate == "lost":
            raise OSError(errno.EAGAIN, "Resource temporarily unavailable")
        return max(length - 1, 0) if fate == "short" else length

    def _address(self, address: int) -> Chip:
        if self._clock.now() < self.hung_until_s:
            self._clock.sleep(_TIME_LIMIT_S)
            raise OSError(errno.ETIMEDOUT, "Connection timed out")
        if self.overhead_s:
            self._clock.sleep(self.overhead_s)
        self._spend(10)
        chip = self._chips.get(address)
        if chip and chip.refusals:
            chip.refusals, chip = chip.refusals - 1, None
        if not chip or not chip.plugged_in:
            raise OSError(_REMOTE_IO_ERROR, "Remote I/O error")
        return chip

    def _spend(self, bits: int) -> None:
        if self.bus_hz:
            self._clock.sleep(bits / self.bus_hz)


class EdgeEvent(NamedTuple):
    """A pulse on a RDY pin, with the fields of gpiod's event."""

    timestamp_ns: int
    line_offset: int
    line_seqno: int


class ReadyInputs:
    """Simulated RDY pins. Like the kernel, it stamps pulses a little late and keeps the latest."""

    def __init__(self, chips: Mapping[int, Chip], clock: Clock, rng: random.Random) -> None:
        self._chips, self._clock, self._rng = chips, clock, rng

    def wait_edge_events(self, timeout: float) -> bool:
        now_s = self._clock.now()
        deadline_s = now_s + timeout
        while True:
            wake_s, pending = deadline_s, False
            for chip in self._chips.values():
                chip.catch_up(now_s)
                pending = pending or bool(chip.pulses)
                if (end_s := chip.next_end_s) is not None:
                    wake_s = min(wake_s, end_s + _LATENCY_S[1])
            if pending or now_s >= deadline_s:
                return pending
            self._clock.sleep(wake_s - now_s)
            now_s = self._clock.now()

    def read_edge_events(self) -> list[EdgeEvent]:
        events: list[EdgeEvent] = []
        while len(events) < _EVENTS_AT_ONCE:
            waiting = [(chip.pulses[0], pin) for pin, chip in self._chips.items() if chip.pulses]
            if not waiting:
                break
            (time_s, sequence), pin = min(waiting)
            self._chips[pin].pulses.popleft()
            stamp_s = time_s + self._rng.uniform(*_LATENCY_S)
            events.append(EdgeEvent(round(stamp_s * 1e9), pin, sequence))
        return events


class Pins:
    """Simulated outputs, and a button that is down until `pressed_until_s`."""

    def __init__(self, clock: Clock) -> None:
        self.high: dict[int, bool] = {}
        self.pressed_until_s = -math.inf
        self._clock = clock

    def is_low(self, pin: int) -> bool:
        return self._clock.now() < self.pressed_until_s

    def set(self, pin: int, high: bool) -> None:
        self.high[pin] = high

    def close(self) -> None:
        self.high.clear()
