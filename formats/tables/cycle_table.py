"""Files of cycles that were counted already: class tables and block tables."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from axlegauge.fatigue.counting.cycle_table import CycleTable, table_of
from axlegauge.fatigue.counting.cycles import Cycles
from axlegauge.formats.history.class_text import (
    MOST_ROWS,
    SIMULATED,
    is_class_text,
    read_class_text,
)
from axlegauge.formats.history.cycle_headings import HOW_TO_HEAD_CYCLES, roles_of
from axlegauge.formats.history.history import History, holds_cycles
from axlegauge.formats.history.opening import open_channels, open_lines
from axlegauge.formats.model.findings import (
    channel_left_out,
    file_guess,
    in_file,
    missing_classes,
)
from axlegauge.formats.model.source import FileLine
from axlegauge.formats.text.dialect import DialectOptions
from axlegauge.formats.text.layout import Layout
from axlegauge.formats.text.lines import Lines, naming_the_file
from axlegauge.formats.text.plain_table import PlainTable
from axlegauge.formats.text.text_source import TextSource
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError
from axlegauge.signals.findings import Finding, texts_of
from axlegauge.signals.units import find_unit

_CLASS_ROLES = (
    "range from",
    "range to",
    "count",
    "amplitude",
    "max amplitude",
    "mean",
    "minimum",
    "maximum",
)
# RainFlow.exe prints four figures.
_ROUNDING = 2e-3


@dataclass(frozen=True, kw_only=True)
class TableFile:
    """A file of counted cycles, read whole. `table` is in the file's own `unit`.

    `shown` has the lines that were taken for its heading and first rows.
    """

    path: Path
    format: str
    table: CycleTable
    unit: str | None
    simulated: bool
    findings: list[Finding]
    shown: Sequence[FileLine] = ()

    @property
    def warnings(self) -> list[str]:
        """The findings as sentences."""
        return texts_of(self.findings)


def open_input(path: Path, options: DialectOptions | None = None) -> History | TableFile:
    """Open a file as a history or as a table of cycles, whichever its content shows it to be."""
    with naming_the_file(path):
        source = open_channels(path, options)
        if source and not holds_cycles(source):
            return History(source, options)
        lines = open_lines(path, options)
        if not is_class_text(lines.head):
            text = TextSource(lines)
            if holds_cycles(text):
                return replace(_read_columns(lines, text.layout), shown=text.shown)
            return History(text, options)
        rows, numbers, unit, simulated = read_class_text(lines)
        table, findings = _classes(rows.T, numbers)
        return _file(
            lines,
            table,
            unit,
            simulated,
            [*lines.findings, *findings, *_missing_top_classes(rows[:, 0], rows[:, 1])],
        )


def _file(
    lines: Lines, table: CycleTable, unit: str | None, simulated: bool, found: list[Finding]
) -> TableFile:
    return TableFile(
        path=lines.path,
        format=lines.format or "text",
        table=table,
        unit=unit,
        simulated=simulated,
        findings=in_file(found, lines.path.name),
    )


def _read_columns(lines: Lines, layout: Layout) -> TableFile:
    """Read a class table or a block table whose columns have headings."""
    roles, unused = roles_of(layout.columns)
    names = ", ".join(repr(column.channel.name) for column in unused)
    plain = PlainTable(lines, layout, MOST_ROWS)
    findings = list(plain.findings)
    if unused:
        findings.append(
            channel_left_out(f"Not used: {names}.", "If one is needed, correct its heading.")
        )
    if all(role in roles for role in _CLASS_ROLES):
        used: Sequence[str] = _CLASS_ROLES
        table, found = _classes(plain.numbers([roles[role] for role in used]), plain.line_numbers)
    else:
        used = _block_roles(
            roles, has_unknown=any(column.content == "numbers" for column in unused)
        )
        values = dict(zip(used, plain.numbers([roles[role] for role in used]), strict=True))
        table, found = _blocks(values, plain.line_numbers)
    sizes = [role for role in used if role not in ("count", "ratio")]
    spellings = {layout.columns[roles[role]].channel.unit for role in sizes}
    if len({find_unit(spelling) or spelling for spelling in spellings} - {None}) > 1:
        raise InputError("Its columns are in different units. Give them all in one.")
    simulated = plain.simulated or any(
        re.search(rf"(?i)\bsimulated_|{SIMULATED}", line) for line in layout.preamble
    )
    return _file(lines, table, next(filter(None, spellings), None), simulated, findings + found)


def _block_roles(roles: dict[str, int], *, has_unknown: bool) -> list[str]:
    """Return the roles of the columns that give a block table's cycles.

    An amplitude alone does not serve beside an unknown column of numbers, which may be the mean.
    """
    for sizes in (
        ["maximum", "minimum"],
        ["amplitude", "mean"],
        ["range", "mean"],
        ["maximum", "ratio"],
        ["amplitude", "ratio"],
        ["range", "ratio"],
        ["amplitude"],
        ["range"],
    ):
        # Beside an amplitude, a peak and a valley may be a class's extremes and not one cycle's.
        doubtful = (
            "maximum" in sizes and ("amplitude" in roles or "range" in roles) and "mean" in roles
        )
        doubtful |= len(sizes) == 1 and (has_unknown or "maximum" in roles or "minimum" in roles)
        if all(role in roles for role in [*sizes, "count"]) and not doubtful:
            return [*sizes, "count"]
    raise InputError(
        f"It seems to be a table of cycles, but its columns are not known. {HOW_TO_HEAD_CYCLES}"
    )


def _blocks(values: dict[str, Samples], lines: list[int]) -> tuple[CycleTable, list[Finding]]:
    """Return the cycles of a block table, from its columns by role and its rows' line numbers."""
    count, found = values["count"], []
    if "ratio" in values:
        size, mean = _by_ratio(values, lines)
    elif "maximum" in values:
        _refuse_a_histogram(values["minimum"], values["maximum"])
        size = np.abs(values["maximum"] - values["minimum"])
        mean = (values["maximum"] + values["minimum"]) / 2
    else:
        size = values["range"] if "range" in values else 2 * values["amplitude"]
        mean = values.get("mean", np.zeros(len(count)))
        if "mean" not in values:
            found.append(
                file_guess(
                    "note",
                    "It has no column of means, so every mean is 0.",
                    "If the cycles have a mean, add a column headed mean.",
                )
            )
    _require(lines, (count >= 0) & (count <= 1e15), "a count of cycles from 0 to 1e15")
    _require(lines, size >= 0, "an amplitude or a range of 0 or more")
    steps = np.diff(count)
    numbered = len(set(steps.tolist())) == 1 and count[0] <= 1 == steps[0]
    if len(count) >= 5 and (steps > 0).all() and (numbered or np.ptp(size) < 0.1 * size.max()):
        raise InputError(
            "Its cycles rise from row to row, as in a rig's log of cycle numbers. A block table "
            "gives the number of cycles at each level."
        )
    used = (count > 0) & (size > 0)
    return table_of(Cycles(size[used], mean[used], count[used])), found


def _by_ratio(values: dict[str, Samples], lines: list[int]) -> tuple[Samples, Samples]:
    """Return the range and the mean, where R is the minimum over the maximum."""
    ratio = values["ratio"]
    _require(lines, ratio != 1, "an R other than 1")
    if "maximum" in values:
        return values["maximum"] * (1 - ratio), values["maximum"] * (1 + ratio) / 2
    size = values["range"] if "range" in values else 2 * values["amplitude"]
    return size, size / 2 * (1 + ratio) / (1 - ratio)


def _refuse_a_histogram(low: Samples, high: Samples) -> None:
    order = np.argsort(low)
    if len(low) >= 3 and (high[order][:-1] == low[order][1:]).all():
        raise InputError(
            "Each row begins where another ends, so these are the edges of classes and not the "
            f"turns of cycles. {HOW_TO_HEAD_CYCLES}"
        )


def _classes(columns: Samples, lines: list[int]) -> tuple[CycleTable, list[Finding]]:
    """Return the cycles of a class table, whose columns are in the order of _CLASS_ROLES."""
    low, high, count, amplitude, largest, mean, valley, peak = columns
    used, slack = count > 0, _ROUNDING * np.abs(columns[[1, 6, 7]]).max(axis=0)
    _require(lines, (count >= 0) & (count <= 1e15), "a count of cycles from 0 to 1e15")
    _require(lines, (low >= 0) & (low <= high), "its lower edge first")
    for sound, what in (
        (
            (amplitude >= 0) & (amplitude <= largest + slack),
            "an average amplitude up to its maximum",
        ),
        (valley <= mean - amplitude + slack, "a valley below its average cycle"),
        (peak >= mean + amplitude - slack, "a peak above its average cycle"),
        (
            abs(2 * amplitude - (low + high) / 2) <= (high - low) / 2 + slack,
            "half of a range in its class as its average amplitude",
        ),
    ):
        _require(lines, sound | ~used, f"{what}. Check the order of its columns, and any rescaling")
    repeated = int(used.sum()) - len(np.unique(columns.T[used], axis=0))
    table = CycleTable(
        amplitude=amplitude[used],
        mean=mean[used],
        count=count[used],
        max_amplitude=np.maximum(largest, amplitude)[used],
        min_valley=valley[used],
        max_peak=peak[used],
        classed=True,
        lacking_below=_lacking_below(low, high),
    )
    found = [
        file_guess(
            "note",
            f"Rows that repeat another exactly: {repeated}. They were all counted.",
            "Delete any that were pasted twice.",
        )
    ]
    return table, found * bool(repeated) + _missing_middle_classes(low, high, table.lacking_below)


def _missing_middle_classes(low: Samples, high: Samples, lacking_below: float) -> list[Finding]:
    """Report the highest gap between classes, if there is one above `lacking_below`."""
    ends = np.unique(high)
    starts = np.unique(low[low > max(lacking_below, ends[0])])
    below = ends[np.searchsorted(ends, starts * (1 + 2e-4)) - 1]
    return [
        missing_classes(
            f"No class covers the ranges just under {start:g}. They are taken to have no cycles."
        )
        for start in starts[below < starts * (1 - 2e-4)][-1:]
    ]


def _missing_top_classes(low: Samples, high: Samples) -> list[Finding]:
    """Report lost rows at the top: RainFlow.exe's highest class is a tenth of the largest range."""
    top = int(high.argmax())
    tenths = high[top] / ((high[top] - low[top]) or np.inf)
    if not 2.5 < tenths < 9.5 or abs(tenths - round(tenths)) > 0.01:
        return []
    return [
        missing_classes(
            f"Its highest class ends at {high[top]:g}, where RainFlow.exe would have printed more "
            "above it. If rows were lost, the life is too long."
        )
    ]


def _lacking_below(low: Samples, high: Samples) -> float:
    """Return the lower edge of the highest class with no lower class from its own table, or 0.

    A table's edges are all multiples of a quarter of any of its classes' widths, which tells pasted
    tables apart, and bridges the empty classes that people delete.
    """
    edges = np.unique(np.column_stack([low, high]), axis=0)[::-1][:1000]
    for start, end in edges[(edges[:, 0] > 0) & (edges[:, 1] > edges[:, 0])].tolist():
        quarters = edges[edges[:, 1] <= start * (1 + 1e-4), 1] / ((end - start) / 4)
        if not (np.abs(quarters - np.round(quarters)) < 5e-4 * quarters).any():
            return float(start)
    return 0.0


def _require(lines: list[int], sound: np.ndarray, what: str) -> None:
    """Refuse the first row that is not `sound`, by its line number."""
    if not sound.all():
        raise InputError(f"Line {lines[int(sound.argmin())]} must have {what}.")
