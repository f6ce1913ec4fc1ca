"""Lets work say that it is about to need much memory, to a service that has little.

Under an `Allowance` only one such piece of work runs at a time, and too large a one is refused
before it starts. A command and a notebook have none, and nothing happens there.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from axlegauge.signals.errors import InputError

# Work that needs less may run beside any other.
LARGE_BYTES = 16_000_000


@dataclass(frozen=True)
class Allowance:
    """The most that a piece of work may take, and how it waits for room to take so many bytes."""

    most_bytes: int
    wait_for_room: Callable[[float], None]


_allowance = ContextVar[Allowance | None]("allowance", default=None)


@contextmanager
def allowed(allowance: Allowance) -> Iterator[None]:
    """Hold what runs within the block to that allowance."""
    token = _allowance.set(allowance)
    try:
        yield
    finally:
        _allowance.reset(token)


def most_bytes() -> int | None:
    """Return the most memory that this work may take, or None if there is no limit."""
    allowance = _allowance.get()
    return allowance.most_bytes if allowance else None


def expect(size_bytes: float) -> None:
    """Say how much the work is about to hold. This may wait, refuse, or raise `Stopped`."""
    if allowance := _allowance.get():
        if size_bytes > allowance.most_bytes:
            raise too_much_memory()
        if size_bytes >= LARGE_BYTES:
            allowance.wait_for_room(size_bytes)


def too_much_memory() -> InputError:
    """Return the refusal of work that does not fit its allowance."""
    return InputError(
        "That needs more memory than the service can spare. Ask for less at once, give a file as "
        "CSV with a sample in each line, or use the commands on a PC, which have no such limit.",
        code="too-much-memory",
    )
