"""Reads and writes the class table in the layout that RainFlow.exe prints."""

import re
from collections.abc import Sequence

import numpy as np

from axlegauge.fatigue.counting.class_table import CycleClass
from axlegauge.formats.io.patterns import lazy_pattern
from axlegauge.formats.text.dialect import SPACES, Dialect, is_blank, is_comment, marks_as_simulated
from axlegauge.formats.text.lines import Lines
from axlegauge.signals import memory
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError
from axlegauge.signals.units import find_unit

SIMULATED = "SIMULATED DATA"
MOST_ROWS = 1_000_000
_BYTES_A_ROW = 500

_ROW = lazy_pattern(r'[\s"]*[0-9][0-9.,eE+-]*\s+to\s+[0-9]', re.IGNORECASE)
_UNIT = lazy_pattern(r"\((.+?)\)\W+Counts", re.IGNORECASE)
_NUMBER = lazy_pattern(r"[0-9]+(?:[.,][0-9]+)?")
_COLUMNS = "its two edges, cycles, average and maximum amplitude, mean, valley and peak"


def is_class_text(head: Sequence[str]) -> bool:
    """Return whether the first lines hold a class row. A title like `0 to 100 km/h` is none."""
    return any(
        _ROW.match(line) and len(_cells(line)) >= 6 and _numbers(line) for line in head[:200]
    )


def read_class_text(lines: Lines) -> tuple[Samples, list[int], str | None, bool]:
    """Return the rows of eight numbers, their line numbers, the unit, and whether it is simulated.

    Rows from several files may stand in any order, with or without their headings.
    """
    rows, numbers, units, simulated = [], [], set(), False
    for number, line in lines.numbered():
        simulated |= SIMULATED.lower() in line.lower() or marks_as_simulated(line)
        if found := _UNIT.search(line):
            units.add(found[1].strip())
        if is_blank(line) or is_comment(line):
            continue
        if _ROW.match(line):
            values = _numbers(line)
            if not values or len(values) != 8:
                raise InputError(f"Line {number} must hold {_COLUMNS}: {line.strip()[:80]!r}.")
            rows.append(values)
            numbers.append(number)
            memory.expect(_BYTES_A_ROW * len(rows))
        elif len(_NUMBER.findall(line)) >= 5 and sum(map(str.isalpha, line)) < 8:
            raise InputError(f"Line {number} must begin with its edges, such as 10 to 20.")
        if len(rows) > MOST_ROWS:
            raise InputError(f"It has more than {MOST_ROWS} rows.")
    units -= {"units"}
    if len({find_unit(unit) or unit for unit in units}) > 1:
        raise InputError(f"Its tables are in different units: {', '.join(sorted(units))}.")
    return np.array(rows).reshape(-1, 8), numbers, next(iter(units), None), simulated


def class_text(table: Sequence[CycleClass], unit: str | None, *, simulated: bool) -> str:
    """Return the classes as text that `read_class_text` reads back."""
    lines = [
        *([f" {SIMULATED}"] if simulated else []),
        " Amplitude = (peak-valley)/2",
        "",
        _line("Range", "Cycle", "Ave", "Max", "Ave", "Min", "Max"),
        _line(f"({unit or 'units'})", "Counts", "Amp", "Amp", "Mean", "Valley", "Peak"),
    ]
    for row in table:
        count = f"{row.cycles:.1f}" if (2 * row.cycles) % 1 == 0 else f"{row.cycles:.10g}"
        sizes = (
            row.average_amplitude,
            row.max_amplitude,
            row.average_mean,
            row.min_valley,
            row.max_peak,
        )
        edges = f"{row.range_from:10.7g} to {row.range_to:<10.7g}"
        lines.append(_line(edges, count, *(f"{size + 0.0:.6g}" for size in sizes)))
    return "\n".join(lines) + "\n"


def _line(first: str, *cells: str) -> str:
    return f"{first:^24}" + "".join(f" {cell:>11}" for cell in cells)


def _cells(line: str) -> list[str]:
    """Split a row into cells. A spreadsheet may have put semicolons or commas between them."""
    line = re.sub(r"(?i)\sto\s", " ", line.replace('"', " "), count=1)
    cells = re.findall(r"[^\s;|]+", line)
    if len(cells) < 6 or any(cell[0] == "," or cell[-1] == "," for cell in cells):
        return re.findall(r"[^\s,]+", line)
    return cells


def _numbers(line: str) -> list[float] | None:
    """Return the row's numbers, or None unless every cell is one."""
    dialect = Dialect(SPACES, "." if "." in line else ",", sure=False)
    values = np.array([dialect.number(cell) for cell in _cells(line)], dtype=np.float64)
    return None if np.isnan(values).any() else values.tolist()
