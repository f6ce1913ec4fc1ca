"""What the store says about a record."""

from dataclasses import dataclass
from typing import Generic, Literal, TypeVar

from axlegauge.signals.front_end import FrontEnd

State = Literal["recording", "complete", "interrupted"]
Item = TypeVar("Item")


@dataclass(frozen=True, kw_only=True)
class RecordChannel:
    """`rate_hz` is the measured rate. `missed` counts conversions that were due but not stored."""

    name: str
    rate_hz: float | None
    samples: int
    missed: int
    front_end: FrontEnd


@dataclass(frozen=True, kw_only=True)
class Record:
    """`started_at` is the wall clock in UTC, which is only a label: a Pi has no clock battery."""

    id: str
    name: str
    state: State
    simulated: bool
    started_at: str
    duration_s: float
    calibration: str | None
    channels: list[RecordChannel]


@dataclass(frozen=True, kw_only=True)
class Event:
    """Something that happened during a record, `time_s` after its start."""

    time_s: float
    kind: str
    channel: str | None
    detail: str


@dataclass(frozen=True)
class Page(Generic[Item]):
    """Part of a list. Pass `next` as the cursor to get more; it is null on the last page."""

    items: list[Item]
    next: str | None
