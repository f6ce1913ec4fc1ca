"""Slows down attempts to guess the password."""

import math
import threading
import time
from collections.abc import Callable

from starlette.exceptions import HTTPException

_FREE_TRIES, _LONGEST_WAIT_S, _MOST_ADDRESSES = 5, 60, 1000


class Guesses:
    """Counts each address's wrong passwords, and allows one try at a time.

    After five wrong ones an address must wait, twice as long for each further one, up to a minute.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        # By address: how many tries were wrong, and the monotonic time at which it may try again.
        self._wrong: dict[str, tuple[int, float]] = {}

    def is_right(self, address: str, check: Callable[[], bool]) -> bool:
        """Return what `check` says of the password, or answer 429 if the address must wait."""
        if not self._lock.acquire(timeout=1):
            raise _too_many_tries(1)
        try:
            wrong, until_s = self._wrong.get(address, (0, -math.inf))
            if (wait_s := until_s - time.monotonic()) > 0:
                raise _too_many_tries(math.ceil(wait_s))
            self._wrong.pop(address, None)
            if check():
                return True
            doublings = min(wrong + 1 - _FREE_TRIES, 10)
            wait_s = min(2 * 2**doublings, _LONGEST_WAIT_S) if doublings >= 0 else 0
            self._wrong[address] = wrong + 1, time.monotonic() + wait_s
            if len(self._wrong) > _MOST_ADDRESSES:
                del self._wrong[next(iter(self._wrong))]
            return False
        finally:
            self._lock.release()


def _too_many_tries(seconds: int) -> HTTPException:
    detail = f"There have been too many tries. Wait {seconds} s."
    return HTTPException(429, detail, {"Retry-After": str(seconds)})
