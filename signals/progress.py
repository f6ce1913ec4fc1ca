"""Tells whoever watches long work how far it has come, and lets them stop it.

A command's progress bar and a job of the service are watchers. Each `report` is a point at which
the watcher may raise `Stopped`, so report only where the work can be dropped with no harm.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# What is under way, and the share of it that is done: 1 at its end.
Watcher = Callable[[str, float], None]

_watcher = ContextVar[Watcher | None]("watcher", default=None)


class Stopped(BaseException):
    """Nobody wants the result any more. Like Ctrl-C, it passes every `except Exception`."""


@contextmanager
def watched(watcher: Watcher | None) -> Iterator[None]:
    """Send the progress of what runs within the block to `watcher`. None silences it."""
    before = _watcher.get()
    _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.set(before)


@contextmanager
def renamed(name: str, shown: str) -> Iterator[None]:
    """Within the block, tell the watcher of the work `name` as `shown`."""
    outer = _watcher.get()

    def watcher(reported: str, share: float) -> None:
        assert outer
        outer(reported.replace(name, shown), share)

    with watched(outer and watcher):
        yield


def report(name: str, done: float, whole: float) -> None:
    """Tell the watcher, if there is one, that `done` of `whole` is finished in the work `name`."""
    if whole and (watcher := _watcher.get()):
        watcher(name, min(done / whole, 1))
