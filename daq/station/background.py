"""The thread that serves the schedule, the button and the lamp, which no request drives."""

import logging
import queue
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from axlegauge.daq.sampling.messages import Press

_TICK_S = 0.05
_PAUSE_AFTER_ERROR_S = 1.0

log = logging.getLogger(__name__)


class BackgroundThread:
    """Calls its owner back, always from one thread, which may wait for the disk.

    Args:
        on_press: Called for each press of the button that is put into `presses`.
        on_tick: Called about twenty times a second.
        on_error: Called with whatever either of those raises. The thread then goes on.
    """

    def __init__(
        self,
        on_press: Callable[[Press], None],
        on_tick: Callable[[], None],
        on_error: Callable[[Exception], None],
    ) -> None:
        self.presses: queue.SimpleQueue[Press] = queue.SimpleQueue()
        self._on_press, self._on_tick, self._on_error = on_press, on_tick, on_error
        self._closing = False
        self._thread = threading.Thread(target=self._run, name="background", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def close(self) -> None:
        self._closing = True
        self._thread.join()

    def _run(self) -> None:
        while not self._closing:
            try:
                with suppress(queue.Empty):
                    self._on_press(self.presses.get(timeout=_TICK_S))
                self._on_tick()
            except Exception as error:
                log.exception("The schedule, the button or the lamp failed")
                self._on_error(error)
                time.sleep(_PAUSE_AFTER_ERROR_S)
