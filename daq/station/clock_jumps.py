"""Notices when the wall clock is set, as it is when a Pi with no clock battery finds a network."""

from axlegauge.daq.devices.clock import Clock
from axlegauge.records.db.machine import Machine

_LEAST_JUMP_S = 2.0


class ClockJumpDetector:
    """Compares the machine's wall clock with the monotonic clock, which never jumps.

    A tablet's time is kept apart from the wall clock, so it is no jump, and no jump moves it.
    """

    def __init__(self, clock: Clock, machine: Machine) -> None:
        self._clock, self._machine = clock, machine
        self._offset_s = self._read_offset_s()

    def poll(self) -> str | None:
        """Return the text for a record's event if the wall clock has jumped since the last poll."""
        if (offset_s := self._read_offset_s()) is None:
            return None
        before_s, self._offset_s = self._offset_s, offset_s
        if before_s is None or abs(jump_s := offset_s - before_s) <= _LEAST_JUMP_S:
            return None
        size = f"{jump_s:+.0f} s" if abs(jump_s) < 7200 else f"{jump_s / 3600:+.1f} h"
        return (
            f"The wall clock jumped by {size}, to {self._machine.wall_time()}. The samples' times "
            "do not depend on it."
        )

    def _read_offset_s(self) -> float | None:
        """Return the wall clock's lead, or None if this thread was held up between the readings."""
        before_s, wall_s = self._clock.now(), self._machine.wall_s()
        return wall_s - before_s if self._clock.now() - before_s < _LEAST_JUMP_S / 4 else None
