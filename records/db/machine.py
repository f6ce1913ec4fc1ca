"""What the store asks of the machine. The rig stands in for it, to spoil the clock and the disk."""

import ctypes
import shutil
import subprocess
import sys
import threading
import time
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from typing import NamedTuple

from axlegauge.signals.dates import DatedBy

_UNSYNCHRONISED_US = 16_000_000  # the kernel's estimate of its clock's error stops here
_ASK_EVERY_S = 600.0


class Date(NamedTuple):
    """A time in UTC, as ISO 8601, and who vouched for it. `by` is None where that is not known."""

    at: str
    by: DatedBy | None


class Machine:
    """The computer's clocks, free disk space and boot id.

    Nothing here sets the system's clock. A tablet's time is kept beside it, as `tablet_lead_s`: the
    seconds by which it leads the monotonic clock, so that no jump of the wall clock moves it.
    """

    tablet_lead_s: float | None = None

    def wall_s(self) -> float:
        """Return the system's clock, right or wrong, in seconds since 1970."""
        return time.time()

    def wall_time(self) -> str:
        return _as_iso(self.wall_s())

    def monotonic_s(self) -> float:
        return time.monotonic()

    def is_synchronised(self) -> bool | None:
        """Return whether a time server has set the system's clock. Only Linux is asked."""
        return _SYNCHRONISATION.holds() if sys.platform == "linux" else None

    def best_time_s(self) -> tuple[float, DatedBy | None]:
        """Return the seconds since 1970 by the most trusted clock there is, and which that is."""
        if is_synchronised := self.is_synchronised():
            return self.wall_s(), "time-server"
        if self.tablet_lead_s is not None:
            return self.monotonic_s() + self.tablet_lead_s, "tablet"
        return self.wall_s(), None if is_synchronised is None else "own-clock"

    def date(self, ago_s: float = 0.0) -> Date:
        """Return the date for something that is made now, or was made `ago_s` seconds ago."""
        now_s, by = self.best_time_s()
        return Date(_as_iso(now_s - ago_s), by)

    def free_bytes(self, folder: Path) -> int:
        return shutil.disk_usage(folder).free

    def boot(self) -> str | None:
        """Return an id that changes when the monotonic clock restarts. Only Linux has one."""
        try:
            return Path("/proc/sys/kernel/random/boot_id").read_text().strip()
        except OSError:
            return None


class Synchronisation:
    """Finds out whether Linux's clock is synchronised, and never waits for the answer.

    The unit's ProtectClock forbids even reading the kernel's estimate. There, systemd-timesyncd
    tells by a file in its folder `timesyncd`. Another daemon, such as chrony, shows only through
    `timedatectl`, which starts a service, and so is asked seldom.
    """

    def __init__(self, timesyncd: Path = Path("/run/systemd/timesync")) -> None:
        self._timesyncd = timesyncd
        self._timedatectl_said, self._ask_at_s = False, 0.0

    def holds(self) -> bool:
        with suppress(OSError):
            if (self._timesyncd / "synchronized").exists():
                return True
        if (error_us := self.kernels_error_us()) is not None:
            return error_us < _UNSYNCHRONISED_US
        if time.monotonic() >= self._ask_at_s and not self._timesyncd.exists():
            self._ask_at_s = time.monotonic() + _ASK_EVERY_S
            threading.Thread(target=self._ask_timedatectl, name="timedatectl", daemon=True).start()
        return self._timedatectl_said

    def kernels_error_us(self) -> int | None:
        """Return how far the kernel thinks that its clock may be out, or None if it won't say."""
        ntptimeval = (ctypes.c_long * 16)()  # seconds, their fraction, the greatest error, and more
        read = getattr(_c_library(), "ntp_gettime", None)
        return int(ntptimeval[2]) if read and read(ntptimeval) >= 0 else None

    def _ask_timedatectl(self) -> None:
        command = ["timedatectl", "show", "--property=NTPSynchronized", "--value"]
        with suppress(OSError, subprocess.TimeoutExpired):
            answer = subprocess.run(command, capture_output=True, timeout=60).stdout
            self._timedatectl_said = answer.strip() == b"yes"


_SYNCHRONISATION = Synchronisation()


@cache
def _c_library() -> ctypes.CDLL:
    return ctypes.CDLL(None)


def _as_iso(seconds: float) -> str:
    return datetime.fromtimestamp(seconds, UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
