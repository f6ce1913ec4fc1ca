"""Measures the I2C bus's true clock, which can lie far below the one that was set.

A Pi 3 or 4 divides it from the core clock, and that falls whenever the Pi idles.
"""

import statistics
from collections.abc import Iterable
from contextlib import suppress

from axlegauge.daq.devices.bus import Bus
from axlegauge.daq.devices.clock import Clock

# The longer read stays below the level at which the controller's queue raises a further interrupt.
_SHORT_BYTES, _LONG_BYTES = 2, 10
_BITS_A_BYTE = 9
_PAIRS = 100
_REST_S = 0.01
_FASTEST_HZ = 3.4e6  # no I2C bus is faster


def time_bus_hz(bus: Bus, addresses: Iterable[int], clock: Clock) -> float | None:
    """Return the clock rate of an idle Pi's bus. It takes about a second, and changes no chip.

    It times short and long reads of the first chip that answers. What a transfer costs in Python
    and in the kernel is the same for both, so their difference is the time of the further bits.
    It is None if no chip answers, or if those bits take no time, as on a simulated bus.
    """
    for address in addresses:
        with suppress(OSError):
            further_s = statistics.median(_further_s(bus, address, clock) for _ in range(_PAIRS))
            bits = _BITS_A_BYTE * (_LONG_BYTES - _SHORT_BYTES)
            return bits / further_s if further_s > bits / _FASTEST_HZ else None
    return None


def _further_s(bus: Bus, address: int, clock: Clock) -> float:
    """Return by how much a long read outlasts a short one."""
    clock.sleep(_REST_S)  # a busy loop would raise the core clock, and hide the fault
    taken_s = []
    for length in (_SHORT_BYTES, _SHORT_BYTES, _LONG_BYTES):  # the first wakes the controller
        buffer, start_s = bytearray(length), clock.now()
        with suppress(BlockingIOError):  # a few spoilt reads do not move the median
            bus.readfrom_into(address, buffer)
        taken_s.append(clock.now() - start_s)
    return taken_s[2] - taken_s[1]
