"""The I2C bus as the Adafruit driver wants it, with a deadline that the driver lacks."""

import errno
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from axlegauge.daq.devices.clock import Clock
from axlegauge.daq.devices.hardware import I2CPort

# Each transfer on a hung bus takes the kernel's whole time limit, about a second.
_HUNG_BUS_REST_S = 0.4

Answer = TypeVar("Answer")


class Bus:
    """An I2C port with the methods of CircuitPython's `busio.I2C`.

    Only the sampler's one thread uses it, so its lock is always free. A transfer that was spoilt on
    the way, by lost arbitration or by ending early, raises BlockingIOError: the next may well work.
    """

    def __init__(self, port: I2CPort, clock: Clock) -> None:
        self._port, self._clock = port, clock
        self._deadline_s = math.inf
        self._hung_until_s = -math.inf

    @property
    def is_hung(self) -> bool:
        """Whether a transfer has just timed out.

        Transfers then fail at once, so that every chip gets to report it.
        """
        return self._clock.now() < self._hung_until_s

    @contextmanager
    def deadline(self, seconds: float) -> Iterator[None]:
        """Make transfers raise TimeoutError after this long. The driver would poll for ever."""
        self._deadline_s = self._clock.now() + seconds
        try:
            yield
        finally:
            self._deadline_s = math.inf

    def try_lock(self) -> bool:
        return True

    def unlock(self) -> None:
        pass

    def writeto(self, address: int, data: bytes, *, start: int = 0, end: int | None = None) -> None:
        sent = bytes(data[start:end])
        if self._transfer(self._port.write_bytes, address, sent) != len(sent):
            raise BlockingIOError(errno.EAGAIN, "a write was cut short")

    def readfrom_into(
        self, address: int, buffer: bytearray, *, start: int = 0, end: int | None = None
    ) -> None:
        end = len(buffer) if end is None else end
        data = self._transfer(self._port.read_bytes, address, end - start)
        buffer[start:end] = _require_length(data, end - start)

    def writeto_then_readfrom(
        self,
        address: int,
        out: bytes,
        buffer: bytearray,
        *,
        out_start: int = 0,
        out_end: int | None = None,
        in_start: int = 0,
        in_end: int | None = None,
    ) -> None:
        if self._clock.now() > self._deadline_s:
            raise TimeoutError(errno.ETIMEDOUT, "it never finished a conversion")
        (register,) = out[out_start:out_end]
        length = (len(buffer) if in_end is None else in_end) - in_start
        data = self._transfer(self._port.read_i2c_block_data, address, register, length)
        buffer[in_start : in_start + length] = _require_length(data, length)

    def _transfer(self, call: Callable[..., Answer], *arguments: object) -> Answer:
        if self.is_hung:
            raise TimeoutError(errno.ETIMEDOUT, "the bus is hung")
        try:
            return call(*arguments)
        except TimeoutError:
            self._hung_until_s = self._clock.now() + _HUNG_BUS_REST_S
            raise
        except BlockingIOError as error:
            cause = "the Pi lost arbitration, as it does when SDA is noisy or held low"
            raise BlockingIOError(errno.EAGAIN, cause) from error


def _require_length(data: bytes, length: int) -> bytes:
    if len(data) != length:
        raise BlockingIOError(errno.EAGAIN, "a read was cut short")
    return data
