"""What the store asks of the machine. The rig stands in for it, to spoil the clock and the disk."""

import shutil
import time
from datetime import UTC, datetime
from pathlib import Path


class Machine:
    def wall_s(self) -> float:
        return time.time()

    def wall_time(self) -> str:
        return datetime.fromtimestamp(self.wall_s(), UTC).strftime("%Y-%m-%dT%H:%M:%SZ")

    def free_bytes(self, folder: Path) -> int:
        return shutil.disk_usage(folder).free

    def boot(self) -> str | None:
        """An id that holds for as long as the monotonic clock runs on. Only Linux has one."""
        try:
            return Path("/proc/sys/kernel/random/boot_id").read_text().strip()
        except OSError:
            return None
