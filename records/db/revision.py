"""Tells whether an answer that was worked out from the store still holds.

It holds while `Connections.revision` stays the same, unless it rests on a running record. Such a
record grows every second, which the revision leaves out so that answers about the others last.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


@dataclass
class Reads:
    """What was read of the store within `noting_reads`."""

    saw_running_record: bool = False


_reads = ContextVar[Reads | None]("reads", default=None)


@contextmanager
def noting_reads() -> Iterator[Reads]:
    """Note what the block reads, also in the tasks and pooled threads that inherit its context."""
    token = _reads.set(reads := Reads())
    try:
        yield reads
    finally:
        _reads.reset(token)


def note_running_record() -> None:
    """Note that the caller has read a record which is still being taken."""
    if reads := _reads.get():
        reads.saw_running_record = True
