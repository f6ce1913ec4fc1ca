"""Tells a progress bar, or any other watcher in this thread, how far a read or write has come."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# What is under way, and the share of it that is done: 1 at its end.
Watcher = Callable[[str, float], None]

_local = threading.local()


@contextmanager
def watched(watcher: Watcher | None) -> Iterator[None]:
    """Send this thread's progress to `watcher` within the block. None silences it."""
    before, _local.watcher = getattr(_local, "watcher", None), watcher
    try:
        yield
    finally:
        _local.watcher = before


def report(name: str, done: float, whole: float) -> None:
    """Tell the watcher, if there is one, that `done` of `whole` is finished in the work `name`."""
    if whole and (watcher := getattr(_local, "watcher", None)):
        watcher(name, min(done / whole, 1))
