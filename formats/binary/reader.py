"""The base class and helpers for readers of binary formats. All of it runs in the worker."""

import logging
import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from axlegauge.formats.model.findings import channel_left_out, cut_off_file
from axlegauge.formats.model.source import Column, ColumnGroup, Content
from axlegauge.formats.text.dialect import OVERFLOW
from axlegauge.signals.block import Samples
from axlegauge.signals.channel import Channel, parse_heading
from axlegauge.signals.errors import InputError
from axlegauge.signals.findings import Finding
from axlegauge.signals.units import find_unit

MOST_CHANNELS = 65_536
_PIECE_CELLS = 1 << 21
_PIECE_ROWS = 1 << 17
_MOST_ROWS_PER_BYTE = 200
_ROWS_ALWAYS_READ = 50_000_000
CUT_SHORT = cut_off_file(
    "doubtful",
    "It ends before the last of its samples. Those that are there were read.",
    "Copy it again, or check that the distance is that of the part that is left.",
)


class DamageError(Exception):
    """The file is damaged. The message is a clause that says how: `its header has no length`."""


@dataclass(kw_only=True)
class Contents:
    """What a file holds. `first_values` has the start of each column that may be the time."""

    columns: list[Column] = field(default_factory=list)
    groups: list[ColumnGroup] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    first_values: dict[int, Samples] = field(default_factory=dict)
    simulated: bool = False


class Reader:
    """The base of a format's channel reader.

    A subclass opens the file in `__init__`, calls `add` for each column, and gives the samples from
    `values`. It raises `DamageError` for a damaged file, and `InputError` for one that is sound but
    cannot be used. Doubts go into `contents.findings`, also while samples are being read.
    """

    def __init__(self, path: Path) -> None:
        self.path, self.contents = path, Contents()
        self._groups: dict[Hashable, ColumnGroup] = {}
        self._left_out: dict[str, tuple[int, list[str]]] = {}

    def add(
        self,
        key: Hashable,
        template: ColumnGroup,
        name: str,
        unit: str | None = None,
        content: Content = "numbers",
    ) -> None:
        """Add the next column.

        Args:
            key: Anything that is the same for columns that were sampled together.
            template: The rows and the time of their group. Its own `columns` are ignored.
            name: The channel's name, which may be empty.
            unit: Its unit, if the format states one.
            content: What it holds.
        """
        columns = self.contents.columns
        if len(columns) >= MOST_CHANNELS:
            raise InputError(f"It has more than {MOST_CHANNELS} channels. Export fewer.")
        if template.period_s is not None and not 1e-12 < template.period_s < 1e9:
            raise DamageError(f"its samples are said to be {template.period_s:g} s apart")
        if key not in self._groups:
            self._groups[key] = replace(template, columns=[])
            self.contents.groups.append(self._groups[key])
        self._groups[key].columns.append(len(columns))
        channel, name = channel_of(name, unit), name.strip()
        channel = channel if name else Channel(f"column {len(columns) + 1}", channel.unit)
        columns.append(Column(channel, content, bool(name)))

    def leave_out(self, names: Sequence[str], why: str) -> None:
        """Report channels that are not read, in one finding for each `why`, such as "as it is"."""
        if not names:
            return
        findings = self.contents.findings
        at, every = self._left_out.setdefault(why, (len(findings), []))
        every += names
        findings[at : at + 1] = [
            channel_left_out(
                f"Left out, {why}: {listed(every)}.",
                "If one is needed, export it as numbers over time.",
            )
        ]

    def pieces(self, group: ColumnGroup, columns: Sequence[int]) -> Iterator[Samples]:
        """Yield those columns of the group in pieces, with a row for each."""
        rows, step = group.rows or 0, piece_rows(group)
        for start in range(0, rows, step):
            count = min(step, rows - start)
            found = self.values(columns, start, count)
            if any(len(values) != count for values in found):
                raise DamageError("it holds fewer samples than it says")
            yield as_piece(found)

    def values(self, columns: Sequence[int], start: int, count: int) -> Sequence[Any]:
        """Return an array for each column: `count` samples from `start`, in the channel's unit.

        A reader that cannot seek overrides `pieces` instead.
        """
        raise NotImplementedError

    def close(self) -> None:
        pass


def piece_rows(group: ColumnGroup) -> int:
    """Return the length of a piece, which does not depend on the columns that are asked for."""
    return min(max(_PIECE_CELLS // len(group.columns), 4096), _PIECE_ROWS)


def as_piece(columns: Sequence[Any]) -> Samples:
    """Return the columns as one array of floats, with NaN for readings that are out of range."""
    with np.errstate(invalid="ignore", over="ignore"):
        piece = np.array(columns, dtype=np.float64)
        return np.where(abs(piece) < OVERFLOW, piece, np.nan)


def listed(names: Sequence[str]) -> str:
    """Return the first ten names, and how many more there are."""
    return ", ".join(names[:10]) + f" and {len(names) - 10} more" * (len(names) > 10)


def stored(path: Path, kind: str, place: int, start: int, count: int) -> Any:
    """Return `count` values from `start` of an array that begins at that byte of the file."""
    return np.fromfile(path, kind, count, offset=place + start * np.dtype(kind).itemsize)


def require_plausible_rows(rows: int, path: Path) -> None:
    """Refuse a small file that claims any number of rows, as a run of one value lets it do."""
    if rows > max(_ROWS_ALWAYS_READ, _MOST_ROWS_PER_BYTE * path.stat().st_size):
        raise InputError(
            f"It has more than {_MOST_ROWS_PER_BYTE} rows for each of its bytes, which no "
            "measurement does. Check that it is the right file."
        )


def content_of(dtype: np.dtype[Any]) -> Content:
    return "stamps" if dtype.kind in "Mm" else "numbers" if dtype.kind in "fiub" else "text"


def seconds_or_values(values: Any, first: Any) -> Any:
    """Return timestamps as seconds after `first`, to keep their digits. Others are unchanged."""
    if values.dtype.kind not in "Mm":
        return values
    origin = np.zeros((), values.dtype) if np.isnat(first) else first
    return (values - origin) / np.timedelta64(1, "s")


def line_of(cells: Iterable[Any]) -> str:
    """Return a row's cells as one line, with tabs between them."""
    texts = ("" if cell is None else " ".join(str(cell).split()) for cell in cells)
    return "\t".join(text.replace('"', "'") for text in texts)


class LibraryLog(logging.Handler):
    """Collects the warnings that a library logs where it would do better to refuse the file."""

    def __init__(self, *loggers: str) -> None:
        super().__init__(logging.WARNING)
        self.messages: list[str] = []
        for name in loggers:
            logging.getLogger(name).setLevel(logging.WARNING)
            logging.getLogger(name).handlers = [self]

    def emit(self, record: logging.LogRecord) -> None:
        self.messages.append(record.getMessage())

    def refuse(self, harmless: str) -> None:
        """Raise `DamageError` for any message in which the pattern `harmless` is not found."""
        for message in self.messages:
            if not re.search(harmless, message):
                raise DamageError(message)


def channel_of(name: str, unit: str | None) -> Channel:
    """Return the channel of that name. A unit that the format states outranks one in the name."""
    named, unit = parse_heading(name), (unit or "").strip()
    unit = unit[1:-1].strip() if unit[:1] + unit[-1:] in ("[]", "()") else unit
    if unit.lower() in ("", "-", "none"):
        return named
    own = find_unit(named.unit)
    if own and own != find_unit(unit):
        return Channel(" ".join(name.split()), unit)
    return Channel(named.name if own or named.unit == unit else " ".join(name.split()), unit)
