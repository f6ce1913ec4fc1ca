"""Buffers bursts on their way to the recorder."""

import queue
import threading
from collections import deque
from contextlib import suppress

from axlegauge.daq.recording.plan import LONGEST_PRE_S
from axlegauge.daq.sampling.messages import Burst

_KEPT_S = LONGEST_PRE_S + 5
_BURSTS_A_SECOND = 10
# The disk may stall for so long. What does not fit becomes a gap.
_LONGEST_STALL_S = 600


class BurstBuffer:
    """Keeps the last seconds of bursts, so that a record can begin before its trigger."""

    def __init__(self, channels: int) -> None:
        self._recent: deque[Burst] = deque()
        self._most = channels * _BURSTS_A_SECOND * _LONGEST_STALL_S
        self._queue: queue.Queue[Burst] | None = None
        self._lock = threading.Lock()

    def add(self, burst: Burst) -> None:
        with self._lock:
            self._recent.append(burst)
            while self._recent[0].block.end_s < burst.block.end_s - _KEPT_S:
                self._recent.popleft()
            if self._queue:
                with suppress(queue.Full):
                    self._queue.put_nowait(burst)

    def open(self) -> queue.Queue[Burst]:
        """Return a queue of the recent bursts, which gets each new one until `close`."""
        with self._lock:
            self._queue = queue.Queue(self._most + len(self._recent))
            for burst in self._recent:
                self._queue.put_nowait(burst)
            return self._queue

    def close(self) -> None:
        with self._lock:
            self._queue = None
