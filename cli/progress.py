"""A progress bar on a terminal's standard error, for whichever command reads a long file."""

import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from axlegauge.signals.errors import printable
from axlegauge.signals.progress import watched

_QUIET_S = 0.5
_REDRAW_S = 0.1
_CELLS = 24


class _Bar:
    """A bar that is called with a file's name and the share of it that has been read.

    It stays hidden for short jobs. Only a carriage return moves the cursor, since old Windows
    consoles know no other code.
    """

    def __init__(self, clock: Callable[[], float]) -> None:
        self._clock, self._due_s, self._drawn = clock, clock() + _QUIET_S, 0

    def __call__(self, name: str, share: float) -> None:
        if share >= 1:
            self.clear()
        elif (now_s := self._clock()) >= self._due_s:
            self._due_s = now_s + _REDRAW_S
            cells = "#" * int(share * _CELLS)
            line = f"[{cells:.<{_CELLS}}] {int(100 * share):2} % {printable(name)}"
            self._draw(line[: shutil.get_terminal_size().columns - 1])

    def clear(self) -> None:
        if self._drawn:
            self._draw("")

    def _draw(self, line: str) -> None:
        print(f"\r{line:{self._drawn or 1}}\r", end="", file=sys.stderr, flush=True)
        self._drawn = len(line)


@contextmanager
def progress_bar(clock: Callable[[], float] = time.monotonic) -> Iterator[None]:
    """Show the progress of any file that is read meanwhile, if standard error is a terminal."""
    bar = _Bar(clock)
    with watched(bar if sys.stderr.isatty() else None):
        try:
            yield
        finally:
            bar.clear()
