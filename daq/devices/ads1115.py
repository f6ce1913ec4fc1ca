"""Drives one ADS1115 through the Adafruit driver, and works around that driver's faults."""

import errno
from typing import Any, cast

from adafruit_ads1x15.ads1x15 import Mode
from adafruit_ads1x15.ads1115 import ADS1115

from axlegauge.daq.devices.bus import Bus
from axlegauge.daq.devices.wiring import INPUTS, RANGES_V, RATES_HZ, ChipWiring
from axlegauge.signals.front_end import FrontEnd

_CONFIG_REGISTER = 1
_IDLE = 0x8000  # written, this bit starts a single conversion
_DRIVER_GAINS = dict(zip(RANGES_V, (2 / 3, 1, 2, 4, 8, 16), strict=True))
_TAKEN_BY_THE_KERNEL = (
    "belongs to a driver of the kernel. Take its overlay, such as dtoverlay=ads1115, out of "
    "/boot/firmware/config.txt and reboot."
)


class ChipError(Exception):
    """A chip answers, but its results cannot be trusted. `kind` names the fault in events."""

    def __init__(self, kind: str, detail: str) -> None:
        super().__init__(detail)
        self.kind = kind


class Converter:
    """One ADS1115. Creating it sets the chip up, and starts it if it is to run freely.

    `patience_s` is how long setting up may hold the bus before it raises TimeoutError.
    """

    def __init__(self, bus: Bus, wiring: ChipWiring, patience_s: float) -> None:
        self._wiring = wiring
        front_end = wiring.channels[0].front_end
        self._mux = INPUTS.index(front_end.inputs)
        with bus.deadline(patience_s):
            self._driver = self._set_up(bus, front_end)
        self._expected = self._config_for(front_end)
        self.verify()

    def _set_up(self, bus: Bus, front_end: FrontEnd) -> ADS1115:
        try:
            driver = ADS1115(
                cast(Any, bus),
                address=self._wiring.address,
                gain=_DRIVER_GAINS[front_end.range_v],
                data_rate=860,  # so that setting up holds the bus only briefly
                mode=Mode.SINGLE,
                # These three make ALERT a ready pulse. They also keep our configuration
                # different from the chip's default, which is how a reset shows.
                comparator_queue_length=1,
                comparator_low_threshold=0,
                comparator_high_threshold=-32768,
            )
        except ValueError as error:  # the driver's word for a probe that failed in any way
            cause = error.__context__
            if isinstance(cause, BlockingIOError):
                raise cause from None
            if isinstance(cause, OSError) and cause.errno == errno.EBUSY:
                raise ChipError("bus", _TAKEN_BY_THE_KERNEL) from error
            raise OSError(errno.ENXIO, "nothing answers at its address") from error
        # In continuous mode the driver never writes the multiplexer, so set it in single-shot
        # mode. The first read may find an older conversion still under way, so read twice.
        driver.read(self._mux)
        driver.read(self._mux)
        driver.data_rate = self._wiring.rate_hz
        if self._wiring.continuous:
            driver.mode = Mode.CONTINUOUS
        return driver

    def latest(self) -> int:
        """Read the result register of a free-running chip. Only RDY tells whether it is new."""
        if self._at_result:
            return self._driver.read(self._mux)
        # The fast read returns whichever register was touched last, so point back at the result.
        return self._result()

    def trigger(self, front_end: FrontEnd) -> None:
        """Start one conversion. The driver's own read would hold up every other chip meanwhile."""
        self._expected = self._config_for(front_end)
        with self._driver.i2c_device as device:
            device.write(bytes([_CONFIG_REGISTER]) + (self._expected | _IDLE).to_bytes(2, "big"))

    def collect(self) -> int | None:
        """Return the triggered conversion's result, or None while it is under way."""
        if not self.verify() & _IDLE:
            return None
        result = self._result()
        if result == 0:  # also what a chip reads that was reset an instant ago
            self.verify()
        return result

    def verify(self) -> int:
        """Read the configuration back: after a brown-out a chip answers, and reads zeros."""
        self._at_result = False
        buffer = bytearray(2)
        with self._driver.i2c_device as device:
            device.write_then_readinto(bytes([_CONFIG_REGISTER]), buffer)
        config = int.from_bytes(buffer, "big")
        if config & ~_IDLE != self._expected:
            raise ChipError("reset", "lost its settings, as after a brown-out. Check its supply.")
        return config

    def _result(self) -> int:
        unsigned = self._driver.get_last_result(False)
        self._at_result = True
        return unsigned - 0x10000 if unsigned & 0x8000 else unsigned

    def _config_for(self, front_end: FrontEnd) -> int:
        """Return the configuration register's value for a channel."""
        return (
            INPUTS.index(front_end.inputs) << 12
            | RANGES_V.index(front_end.range_v) << 9
            | (Mode.CONTINUOUS if self._wiring.continuous else Mode.SINGLE)
            | RATES_HZ.index(self._wiring.rate_hz) << 5
        )
