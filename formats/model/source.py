"""What a history asks of a file, whatever its format."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from axlegauge.formats.text.layout import Column
from axlegauge.signals.block import Samples

PEEK_ROWS = 2000


@dataclass(frozen=True)
class Group:
    """Columns that go together row for row. The format may state their `period_s`, or which of
    them is their `time`; if it does neither, the headings and the values have to tell.
    """

    columns: list[int]
    rows: int | None = None
    period_s: float | None = None
    time: int | None = None


class Source(Protocol):
    """`simulated` and `warnings` are complete once it has been read."""

    path: Path
    format: str
    columns: list[Column]
    groups: list[Group]
    simulated: bool
    warnings: list[str]

    def peek(self, at: int) -> Samples:
        """A column's first values, without the missing ones."""

    def read(self, columns: Sequence[int]) -> Iterator[Samples]:
        """Pieces with a row for each of those columns of one group. They are cut at the same
        places whichever columns are asked for.
        """

    def reopened(self) -> "Source": ...
