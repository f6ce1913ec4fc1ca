"""The sampling loop: the only owner of the bus."""

import math
from collections.abc import Callable
from operator import attrgetter

from axlegauge.daq.devices.bus import Bus
from axlegauge.daq.devices.hardware import Hardware, HardwareError, ReadyLines
from axlegauge.daq.devices.wiring import ChipWiring, Wiring
from axlegauge.daq.sampling.button import Button
from axlegauge.daq.sampling.messages import Burst, Press
from axlegauge.daq.sampling.readers import SLOWEST, ChipReader, ContinuousReader, SingleShotReader

_DEFAULT_BUS_HZ = 100_000
_FAST_READ_BITS = 29
_SINGLE_SHOT_BITS = 38 + 48 + 48  # start it, see that it is done, read it
_PROCESSOR_S = 300e-6  # an allowance for the Pi's own work on each single conversion
_BUSIEST_BUS = 0.7
_FULL_BATCH = 64  # the most events that gpiod gives at once
_MOST_BATCHES = 80  # more than any backlog, so that only a chattering pin reaches it
_DUE = attrgetter("due_s")


class Sampler:
    """Serves every chip and the button from one thread. Call `step` in a loop.

    It raises HardwareError if the bus is too slow, or, unless it is `patient`, if no chip answers.
    """

    def __init__(
        self,
        wiring: Wiring,
        hardware: Hardware,
        publish: Callable[[Burst | Press], None],
        *,
        patient: bool = False,
    ) -> None:
        _check_bus_speed(wiring, hardware.bus_hz)
        self._hardware = hardware
        pin, pins = wiring.button_pin, hardware.pins
        self._button = Button(pin, pins, publish) if pins and pin is not None else None
        self._readers: list[ChipReader] = []
        self._by_pin: dict[int | None, ContinuousReader] = {}
        tools = Bus(hardware.i2c, hardware.clock), hardware.clock, publish
        for chip in wiring.chips:
            if chip.continuous:
                self._by_pin[chip.ready_pin] = ContinuousReader(chip, 1 / chip.rate_hz, *tools)
                self._readers.append(self._by_pin[chip.ready_pin])
            else:
                period_s = 1 / _single_shot_rate_hz(chip, wiring, hardware.bus_hz)
                self._readers.append(SingleShotReader(chip, period_s, *tools))
        turns = [reader for reader in self._readers if isinstance(reader, SingleShotReader)]
        for turn, single in enumerate(turns):
            single.phase = turn / len(turns)
        for reader in self._readers:
            reader.tick()
        faults = [reader.fault for reader in self._readers if reader.fault]
        silent = sum(fault.kind in ("bus", "bus-hung") for fault in faults)
        if silent == len(self._readers) and not patient:
            details = " ".join(dict.fromkeys(fault.detail for fault in faults))
            raise HardwareError(f"No ADS1115 works on I2C bus {wiring.i2c_bus}. {details}")

    def step(self) -> None:
        """Wait for the next thing that is due, at most a tenth of a second, and do it."""
        clock, ready = self._hardware.clock, self._hardware.ready
        reader, button = min(self._readers, key=_DUE), self._button
        wait_s = max(min(reader.due_s, button.due_s if button else math.inf) - clock.now(), 0)
        if ready is None:
            clock.sleep(wait_s)
        elif ready.wait_edge_events(wait_s):
            self._take_pulses(ready)
        now_s = clock.now()
        # One at a time, the longest due first: pulses that came meanwhile cannot wait.
        if reader.due_s <= now_s:
            reader.tick()
        if button and button.due_s <= now_s:
            button.poll(now_s)

    def _take_pulses(self, ready: ReadyLines) -> None:
        """After a stall, take the whole backlog, or a chip far back in it would seem silent."""
        for _ in range(_MOST_BATCHES):
            edges = ready.read_edge_events()
            for edge in edges:
                self._by_pin[edge.line_offset].on_edge(edge)
            if len(edges) < _FULL_BATCH or not ready.wait_edge_events(0):
                return


def continuous_share(wiring: Wiring, bus_hz: float) -> float:
    """Return the share of the bus that free-running chips take if their clocks are 10 % fast."""
    reads_hz = sum(1.1 * chip.rate_hz for chip in wiring.chips if chip.continuous)
    return reads_hz * _FAST_READ_BITS / bus_hz


def _check_bus_speed(wiring: Wiring, bus_hz: float | None) -> None:
    if bus_hz and continuous_share(wiring, bus_hz) > _BUSIEST_BUS:
        raise HardwareError(
            f"The I2C bus runs at {bus_hz / 1000:g} kHz, too slow for these chips. Add "
            "dtparam=i2c_arm_baudrate=400000 to /boot/firmware/config.txt and reboot, "
            "or lower rate_hz."
        )


def _single_shot_rate_hz(chip: ChipWiring, wiring: Wiring, bus_hz: float | None) -> float:
    """Return each channel's rate: the highest, to two figures, that leaves every chip its turn."""
    bus_hz = bus_hz or _DEFAULT_BUS_HZ
    free = 1 - min(continuous_share(wiring, bus_hz), _BUSIEST_BUS)
    turns = sum(not other.continuous for other in wiring.chips)
    slot_s = SLOWEST / chip.rate_hz + turns * (_SINGLE_SHOT_BITS / bus_hz + _PROCESSOR_S) / free
    rate_hz = 1 / slot_s / len(chip.channels)
    step_hz = 10.0 ** (math.floor(math.log10(rate_hz)) - 1)
    return math.floor(rate_hz / step_hz) * step_hz
