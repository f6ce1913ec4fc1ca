"""The two ways to read a chip, and what both do when it fails: report it, and try again."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from axlegauge.daq.devices.ads1115 import ChipError, Converter
from axlegauge.daq.devices.bus import Bus
from axlegauge.daq.devices.clock import Clock
from axlegauge.daq.devices.hardware import Edge
from axlegauge.daq.devices.wiring import ChipWiring
from axlegauge.daq.sampling.block_builder import BlockBuilder
from axlegauge.daq.sampling.chip_clock import ChipClock
from axlegauge.daq.sampling.messages import STARTING, Burst, Fault
from axlegauge.signals.block import Block

# A conversion takes up to 1/0.9 of its nominal time, and the chip needs a moment to wake.
SLOWEST = 1.15

_REPORT_S = 0.1
_RETRY_S = 0.5
# At first a chip may be finishing an old conversion at 8/s. Later, the others must not wait.
_FIRST_PATIENCE_S, _PATIENCE_S = 0.4, 0.03
# Allows for the time between the end of a conversion and the kernel's stamp on its pulse.
_LATENCY_S = 30e-6
_COARSE_CHANGES = 40
_MOST_SPOILT = 3  # transfers with no sample between them, beyond which it is a fault

_NOT_ADS1115 = "Boards sold as ADS1115 often carry the 12-bit ADS1015. Replace it."
_HUNG_BUS = Fault(
    "bus-hung",
    "The I2C bus is hung: something holds one of its lines low. If that lasts, look for a short "
    "on SDA or SCL, and switch the converters off and on.",
)


class ChipReader(ABC):
    """Reads one chip, and publishes a burst for each of its channels ten times a second.

    The sampler calls `tick` when `due_s` has come. `fault` is None while the chip works.
    """

    def __init__(
        self,
        wiring: ChipWiring,
        period_s: float,
        bus: Bus,
        clock: Clock,
        publish: Callable[[Burst], None],
    ) -> None:
        self.wiring = wiring
        self.fault: Fault | None = STARTING
        self._bus, self._clock, self._publish = bus, clock, publish
        self._chip: Converter | None = None
        self._builders = [
            BlockBuilder(channel.name, clock.now(), period_s) for channel in wiring.channels
        ]
        self._report_s = self._work_s = clock.now()
        self._coarse_changes = self._spoilt = 0

    @property
    def due_s(self) -> float:
        return min(self._report_s, self._work_s)

    def tick(self) -> None:
        """Do what is due: set the chip up or serve it, and publish its bursts."""
        try:
            if self._clock.now() >= self._work_s:
                if self._chip:
                    self._work(self._chip)
                else:
                    patience_s = _FIRST_PATIENCE_S if self.fault is STARTING else _PATIENCE_S
                    self._chip = Converter(self._bus, self.wiring, patience_s)
                    self._begin()
            if self._clock.now() >= self._report_s:
                if self._chip:
                    self._check(self._chip)
                self._report()
        except (OSError, ChipError) as error:
            self._fail(error)

    @abstractmethod
    def _begin(self) -> None:
        """Start afresh on a chip that has just been set up."""

    def _work(self, chip: Converter) -> None:
        """Do what was due at `_work_s`, and set the next such time."""
        self._work_s = math.inf

    @abstractmethod
    def _check(self, chip: Converter) -> None:
        """Raise if what was gathered since the last report cannot be trusted."""

    def _fail(self, error: OSError | ChipError) -> None:
        """Publish the fault, discard what was read since the last burst, and plan a retry.

        A spoilt transfer now and then is no fault. It costs at most the conversion that it served,
        which the block then lacks.
        """
        if isinstance(error, BlockingIOError) and self._chip and self._spoilt < _MOST_SPOILT:
            self._spoilt += 1
            return
        chip = f"The chip at {self.wiring.address:#04x}"
        if isinstance(error, ChipError):
            self.fault = Fault(error.kind, f"{chip} {error}")
        elif self._bus.is_hung:
            self.fault = _HUNG_BUS
        else:
            cause = error.strerror or error
            self.fault = Fault("bus", f"{chip} failed: {cause}. Check its wires and its supply.")
        self._chip = None
        self._work_s = self._clock.now() + _RETRY_S
        for builder in self._builders:
            builder.discard()
        self._report()

    def _add(self, builder: BlockBuilder, time_s: float, counts: float) -> None:
        builder.add(time_s, counts)
        if not math.isnan(counts):
            self._spoilt = 0

    def _report(self) -> None:
        """Publish each channel's burst."""
        now_s = self._clock.now()
        self._report_s = now_s + _REPORT_S
        for builder in self._builders:
            if self.fault:
                builder.miss_until(now_s - builder.period_s)
            block = builder.take()
            if self._looks_like_12_bits(block):
                detail = f"The chip at {self.wiring.address:#04x} counts in 16s. {_NOT_ADS1115}"
                missed = Block(block.start_s, block.period_s, np.full_like(block.values, np.nan))
                self._publish(Burst(builder.name, missed, Fault("wrong-chip", detail)))
            else:
                self._publish(Burst(builder.name, block, self.fault))

    def _looks_like_12_bits(self, block: Block) -> bool:
        """Return whether the counts have long moved only in steps of 16, as an ADS1015's do."""
        counts = block.present
        counts = counts[np.abs(counts) < 32752]  # either chip may sit at an end of its range
        if (counts % 16).any():
            self._coarse_changes = 0
        else:
            self._coarse_changes += int(np.count_nonzero(np.diff(counts)))
        return self._coarse_changes >= _COARSE_CHANGES


class ContinuousReader(ChipReader):
    """Reads a free-running chip once for each pulse on its RDY pin."""

    def on_edge(self, edge: Edge) -> None:
        if not self._chip:
            return
        try:
            self._read(self._chip, edge)
        except (OSError, ChipError) as error:
            self._fail(error)

    def _begin(self) -> None:
        self._chip_clock = ChipClock()
        self._began_s = self._last_pulse_s = self._clock.now()

    def _read(self, chip: Converter, edge: Edge) -> None:
        """Read the conversion that a pulse announces, or count it as missed if it is too late."""
        stamp_s = edge.timestamp_ns / 1e9
        if stamp_s < self._began_s:  # a pulse from setting up
            return
        self._last_pulse_s = self._clock.now()
        ended_s = self._chip_clock.pulse(stamp_s, edge.line_seqno)
        period_s, builder = self._chip_clock.period_s, self._builders[0]
        if ended_s is None or period_s is None:
            return
        if not 1 / SLOWEST < period_s * self.wiring.rate_hz < SLOWEST:
            raise ChipError(
                "wrong-rate",
                f"pulses {1 / period_s:.0f} times a second, not {self.wiring.rate_hz}. Check that "
                f"ready_pin is its own. {_NOT_ADS1115}",
            )
        if self.fault:
            self._report()  # close the gap on the old time base
            self.fault = None
        builder.period_s = period_s
        # Once the next conversion has ended, the register holds that one. Keeping it here would
        # store it twice, so a read that is not safely in time is a miss.
        overwritten_s = ended_s + period_s - _LATENCY_S
        counts = chip.latest() if self._clock.now() < overwritten_s else math.nan
        in_time = self._clock.now() < overwritten_s
        self._add(builder, ended_s - period_s / 2, counts if in_time else math.nan)

    def _check(self, chip: Converter) -> None:
        chip.verify()
        if self._clock.now() - self._last_pulse_s > 0.2 + 4 / self.wiring.rate_hz:
            raise ChipError(
                "no-ready",
                f"sends no pulses to pin {self.wiring.ready_pin}. Check the wire from ALERT/RDY, "
                "or remove ready_pin to sample more slowly without it.",
            )


class SingleShotReader(ChipReader):
    """Starts one conversion in each slot of the Pi's own clock, for each channel in turn.

    `phase` is the share of a slot by which its slots begin late, so that chips take turns.
    """

    phase = 0.0

    def _begin(self) -> None:
        self._slot_s = self._builders[0].period_s / len(self._builders)
        self._conversion_s = 1 / self.wiring.rate_hz
        slots = math.ceil(self._clock.now() / self._slot_s) + self.phase
        self._origin_s = self._work_s = slots * self._slot_s
        self._slot = -1
        self._triggered_s: float | None = None

    def _work(self, chip: Converter) -> None:
        if self._triggered_s is not None and not self._collect(chip, self._triggered_s):
            self._work_s = self._clock.now() + self._conversion_s / 4
            return
        now_s = self._clock.now()
        # A sample is labelled with its slot's time, so one that would start late is left out.
        self._slot = max(self._slot + 1, math.ceil((now_s - self._origin_s) / self._slot_s - 0.45))
        start_s = self._origin_s + self._slot * self._slot_s
        if start_s > now_s + 1e-9:
            self._slot -= 1
            self._work_s = start_s
            return
        try:
            chip.trigger(self.wiring.channels[self._slot % len(self._builders)].front_end)
            self._triggered_s = self._clock.now()
        finally:  # even a spoilt write may have started one, and the chip would ignore the next
            ended_s = self._clock.now() + SLOWEST * self._conversion_s
            self._work_s = max(start_s + self._slot_s, ended_s)

    def _collect(self, chip: Converter, triggered_s: float) -> bool:
        """Read the conversion that was triggered, and return whether it had ended."""
        overdue = self._clock.now() > triggered_s + 3 * self._conversion_s
        counts = chip.collect()
        if counts is None:
            if overdue:
                raise ChipError("hung", "never finished a conversion. Check its supply.")
            return False
        if self.fault:
            self._report()  # close the gap on the old time base
            self.fault = None
        time_s = self._origin_s + self._slot * self._slot_s + self._conversion_s / 2
        self._add(self._builders[self._slot % len(self._builders)], time_s, counts)
        self._triggered_s = None
        return True

    def _check(self, chip: Converter) -> None:
        """Each conversion was checked as it was collected."""
