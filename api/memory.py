"""Keeps the memory that one heavy job has freed from adding to that of the next.

glibc keeps freed memory in a pool for each thread, and jobs run in whichever thread is idle. Other
C libraries lack these two calls, and nothing is done there.
"""

import ctypes
import sys

_C_LIBRARY = ctypes.CDLL(None) if sys.platform == "linux" else None
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8
# The pieces in which samples are counted stay below this, and so reuse their pages.
_LARGE_BYTES = 4 << 20


def share_memory_between_threads() -> None:
    """Let all threads allocate from one pool, and large arrays straight from the system."""
    if mallopt := getattr(_C_LIBRARY, "mallopt", None):
        mallopt(_M_ARENA_MAX, 1)
        mallopt(_M_MMAP_THRESHOLD, _LARGE_BYTES)
        mallopt(_M_TRIM_THRESHOLD, 4 * _LARGE_BYTES)


def give_back_memory() -> None:
    """Return to the system what has been freed."""
    if trim := getattr(_C_LIBRARY, "malloc_trim", None):
        trim(0)
