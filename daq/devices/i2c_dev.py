"""An I2C bus through Linux's /dev/i2c-N. Import it late: Windows lacks fcntl.

Adafruit_PureIO's SMBus would do, but it reads and writes through a Python file. That turns EAGAIN,
by which a Pi 5 reports lost arbitration, into a read of None and a write that vanishes. It also
ignores how much of a transfer was done, and gives zeros for the rest.
"""

import ctypes
import fcntl
import os
from collections.abc import Callable
from typing import Any

from Adafruit_PureIO.smbus import I2C_M_RD, I2C_RDWR, I2C_SLAVE, make_i2c_rdwr_data


class I2CDev:
    """The `I2CPort` on an open file descriptor, which it keeps for as long as the process lives."""

    def __init__(
        self, descriptor: int, ioctl: Callable[[int, int, Any], Any] = fcntl.ioctl
    ) -> None:
        self._descriptor, self._ioctl = descriptor, ioctl

    def lock(self) -> None:
        """Keep other samplers off the bus, or raise BlockingIOError if one has it."""
        fcntl.flock(self._descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)

    def write_bytes(self, addr: int, buf: bytes) -> int:
        self._ioctl(self._descriptor, I2C_SLAVE, addr)
        return os.write(self._descriptor, buf)

    def read_bytes(self, addr: int, number: int) -> bytes:
        self._ioctl(self._descriptor, I2C_SLAVE, addr)
        return os.read(self._descriptor, number)

    def read_i2c_block_data(self, addr: int, cmd: int, length: int) -> bytes:
        register, result = (ctypes.c_uint8 * 1)(cmd), (ctypes.c_uint8 * length)()
        messages = [(addr, 0, 1, register), (addr, I2C_M_RD, length, result)]
        done = self._ioctl(self._descriptor, I2C_RDWR, make_i2c_rdwr_data(messages))
        return bytes(result) if done == len(messages) else b""
