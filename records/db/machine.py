"""What the store asks of the machine. The rig stands in for it, to spoil the clock and the disk."""

import shutil
import time
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from axlegauge.signals.dates import DatedBy


class Date(NamedTuple):
    """A time in UTC, as ISO 8601, and who vouched for it. `by` is None where that is not known."""

    at: str
    by: DatedBy | None


class Machine:
    """The computer's wall clock, free disk space and boot id."""

    def wall_s(self) -> float:
        return time.time()

    def wall_time(self) -> str:
        return datetime.fromtimestamp(self.wall_s(), UTC).strftime("%Y-%m-%dT%H:%M:%SZ")

    def date(self) -> Date:
        """Return the date for a record or a calibration that is made now."""
        return Date(self.wall_time(), None)

    def free_bytes(self, folder: Path) -> int:
        return shutil.disk_usage(folder).free

    def boot(self) -> str | None:
        """Return an id that changes when the monotonic clock restarts. Only Linux has one."""
        try:
            return Path("/proc/sys/kernel/random/boot_id").read_text().strip()
        except OSError:
            return None
