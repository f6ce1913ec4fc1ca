"""The button, which joins its pin to ground."""

from collections.abc import Callable

from axlegauge.daq.devices.hardware import SlowPins
from axlegauge.daq.sampling.messages import Press

_POLL_S = 0.025
_HOLD_S = 2.0


class Button:
    """Polls the button, and publishes a press and a long press.

    A level counts once two polls in a row have seen it, so a bounce or a glitch does nothing.
    """

    def __init__(self, pin: int, pins: SlowPins, publish: Callable[[Press], None]) -> None:
        self.due_s = 0.0
        self._pin, self._pins, self._publish = pin, pins, publish
        # One that is down from the start is stuck, or was pressed for an earlier sampler.
        self._seen = self._down = pins.is_low(pin)
        self._held_s: float | None = None

    def poll(self, now_s: float) -> None:
        self.due_s = now_s + _POLL_S
        before, self._seen = self._seen, self._pins.is_low(self._pin)
        if before == self._seen != self._down:
            self._down = self._seen
            self._held_s = now_s + _HOLD_S if self._down else None
            if self._down:
                self._publish(Press(held=False))
        elif self._seen and self._held_s is not None and now_s >= self._held_s:
            self._held_s = None
            self._publish(Press(held=True))
