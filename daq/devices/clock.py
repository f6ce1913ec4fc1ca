"""Monotonic time. Whatever samples or simulates takes a clock, so tests need not wait."""

import time
from typing import Protocol


class Clock(Protocol):
    """A monotonic time in seconds, and a way to wait for it."""

    def now(self) -> float: ...

    def sleep(self, seconds: float) -> None: ...


class SystemClock:
    """Real time. On Linux it is CLOCK_MONOTONIC, with which the kernel stamps pin events.

    It is the same in every process. time.monotonic() would tick only every 16 ms on Windows.
    """

    def now(self) -> float:
        return time.perf_counter()

    def sleep(self, seconds: float) -> None:
        if seconds > 0:
            time.sleep(seconds)
