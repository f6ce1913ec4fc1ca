"""Holds the service to its share of a Raspberry Pi's memory, whatever it is asked.

Work that knows its size says so, and is held to `JOB_BYTES`: see `signals/memory.py`. Work that
does not is watched as it grows. The rest keeps what one job has freed from adding to the next.
"""

import ctypes
import gc
import sys

import psutil

from axlegauge.formats.binary.worker import stop_large_workers

SERVICE_BYTES = 350_000_000
JOB_BYTES = 170_000_000
# A job is stopped this far short of the limit, since it grows on until its next report.
_HEADROOM_BYTES = 20_000_000
# So much may come from loading a library, and is no reason to stop the job that needed it.
_BLAMELESS_BYTES = 60_000_000
_TIDIED_FROM_BYTES = 220_000_000

_C_LIBRARY = ctypes.CDLL(None) if sys.platform == "linux" else None
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8
# The pieces in which samples are counted stay below this, and so reuse their pages.
_LARGE_BYTES = 4 << 20


def resident_bytes() -> int:
    """Return the memory that this process occupies."""
    return int(psutil.Process().memory_info().rss)


def has_outgrown(now_bytes: int, foreseen_bytes: float) -> bool:
    """Return whether a job must stop, given the service's size and what that was thought to be."""
    return now_bytes > max(SERVICE_BYTES - _HEADROOM_BYTES, foreseen_bytes + _BLAMELESS_BYTES)


def share_memory_between_threads() -> None:
    """Let all threads allocate from one pool, and large arrays straight from the system.

    glibc otherwise keeps freed memory for each thread, and jobs run in whichever thread is idle.
    """
    if mallopt := getattr(_C_LIBRARY, "mallopt", None):
        mallopt(_M_ARENA_MAX, 1)
        mallopt(_M_MMAP_THRESHOLD, _LARGE_BYTES)
        mallopt(_M_TRIM_THRESHOLD, 4 * _LARGE_BYTES)


def make_room(foreseen_bytes: float) -> None:
    """Collect the garbage if the service is to grow large. That holds up every thread a moment."""
    if foreseen_bytes > _TIDIED_FROM_BYTES:
        gc.collect()
        give_back_memory()


def give_back_memory() -> None:
    """Return to the system what a job has freed, and end the readers that it has left large."""
    stop_large_workers()
    if trim := getattr(_C_LIBRARY, "malloc_trim", None):
        trim(0)
