"""How far a long read or write has come, for whoever watches in this thread."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# What is under way, and the share of it that is done: 1 at its end.
Watcher = Callable[[str, float], None]

_local = threading.local()


@contextmanager
def watched(watcher: Watcher | None) -> Iterator[None]:
    before, _local.watcher = getattr(_local, "watcher", None), watcher
    try:
        yield
    finally:
        _local.watcher = before


def report(name: str, done: float, whole: float) -> None:
    if whole and (watcher := getattr(_local, "watcher", None)):
        watcher(name, min(done / whole, 1))
