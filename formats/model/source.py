"""The columns and samples of a file, in one shape whatever its format."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, Protocol

from axlegauge.signals.block import Samples
from axlegauge.signals.channel import Channel
from axlegauge.signals.findings import Finding

PEEK_ROWS = 2000

# `stamps` are times of day, with or without a date. `dates` have no time of day.
Content = Literal["numbers", "stamps", "dates", "text", "nothing"]
# `heading` is the line that ends a logger's own header, which gives both names and units.
LineRole = Literal["skipped", "names", "units", "heading", "samples"]


@dataclass(frozen=True)
class FileLine:
    """A line near the top of a file: its number from 1, what it was taken for, and its start."""

    number: int
    role: LineRole
    text: str


@dataclass(frozen=True)
class Column:
    """A column of a file. Unless it is `named` there, its channel is called `column 3` or so."""

    channel: Channel
    content: Content
    named: bool


@dataclass(frozen=True)
class ColumnGroup:
    """Columns that were sampled together, and so match row for row.

    If the format states neither `period_s` nor `time`, the headings and the values have to tell.

    Attributes:
        columns: Their indices among the file's columns.
        rows: The number of rows, if it is known before they are read.
        period_s: The time between rows, in s.
        time: The index of the column that holds their time, in s.
    """

    columns: list[int]
    rows: int | None = None
    period_s: float | None = None
    time: int | None = None


@dataclass(frozen=True)
class Sheet:
    """What is known of a table in a binary file, before its lines are read.

    Attributes:
        findings: What its reader found.
        format: What to call it, if the name of the file's type does not say enough.
        in_cells: Whether the lines are cells between tabs. If not, each is the text of one cell,
            and has delimiters of its own.
    """

    findings: list[Finding]
    format: str | None = None
    in_cells: bool = True


class Source(Protocol):
    """An open file that `History` reads. `TextSource` and `BinarySource` are the two kinds.

    `format` describes the file in words. `simulated` and `findings` are complete once it has been
    read.
    """

    path: Path
    format: str
    columns: list[Column]
    groups: list[ColumnGroup]
    simulated: bool
    findings: list[Finding]

    def peek(self, at: int) -> Samples:
        """Return up to PEEK_ROWS of a column's first values, without the missing ones."""

    def read(self, columns: Sequence[int]) -> Iterator[Samples]:
        """Yield arrays with a row for each of those columns, which must be of one group.

        The pieces are cut at the same places whichever columns are asked for.
        """

    def reopened(self) -> "Source":
        """Return a source that reads the same file again from its start."""
