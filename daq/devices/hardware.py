"""What the sampler needs of a Pi. The rig offers the same, so that all above it runs unchanged."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from axlegauge.daq.devices.clock import Clock


class HardwareError(Exception):
    """Hardware that is missing or unusable. The message says which, and what to do."""


class I2CPort(Protocol):
    """The three kinds of I2C transfer, as the kernel does them.

    Each returns what got through, which may be less than was asked for: the number of bytes
    written, or the bytes read. A chip's silence raises OSError, and lost arbitration raises
    BlockingIOError.
    """

    def write_bytes(self, addr: int, buf: bytes) -> int: ...

    def read_bytes(self, addr: int, number: int) -> bytes: ...

    def read_i2c_block_data(self, addr: int, cmd: int, length: int) -> bytes: ...


class Edge(Protocol):
    """The part of gpiod's EdgeEvent that we use."""

    @property
    def line_offset(self) -> int: ...

    @property
    def timestamp_ns(self) -> int: ...

    @property
    def line_seqno(self) -> int: ...


class ReadyLines(Protocol):
    """The part of gpiod's LineRequest that we use."""

    def wait_edge_events(self, timeout: float) -> bool: ...

    def read_edge_events(self) -> Sequence[Edge]: ...


class SlowPins(Protocol):
    """The pins that need no exact timing, by BCM number.

    They are the outputs, which start low, and the button's input, which is pulled up.
    """

    def set(self, pin: int, high: bool) -> None: ...

    def is_low(self, pin: int) -> bool: ...

    def close(self) -> None: ...


@dataclass(frozen=True, kw_only=True)
class Hardware:
    """The clock, bus and pins of a Pi or of the rig.

    `bus_hz` is None where it cannot be found out. `ready` and `pins` are None where none are wired.
    """

    clock: Clock
    i2c: I2CPort
    bus_hz: float | None
    ready: ReadyLines | None
    pins: SlowPins | None
