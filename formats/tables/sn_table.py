"""A table of fatigue tests: an amplitude, the cycles, and whether the part failed."""

import re
from pathlib import Path
from typing import Protocol

import numpy as np

from axlegauge.fatigue.analysis.sn_fit import MOST_TESTS, SNFit, fit_sn_curve
from axlegauge.formats.history.cycle_headings import require_plain_count
from axlegauge.formats.history.opening import open_lines
from axlegauge.formats.io.patterns import lazy_pattern
from axlegauge.formats.model.findings import file_guess
from axlegauge.formats.text.dialect import DialectOptions
from axlegauge.formats.text.lines import naming_the_file
from axlegauge.formats.text.plain_table import PlainTable
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import Field, InputError, require_positive
from axlegauge.signals.units import find_unit

_CYCLES = lazy_pattern(r"cycle|life|^n_?f?$|цикл", re.IGNORECASE)
_MEAN = lazy_pattern(r"mean|средн|^[sσ]_?m(?![a-z])", re.IGNORECASE)
_RATIO = lazy_pattern(r"^r$|ratio", re.IGNORECASE)
_STRESS = lazy_pattern(r"stress|amp|range|sigma|σ|^s_?a?$|напряж|ампл", re.IGNORECASE)
_RAN_OUT = (
    r"run[ _-]?outs?|surviv\w*|suspen\w*|censored|unbroken|no[t ][ _-]?(?:fail|fract|brok)\w*|ro"
)
_FAILED = r"fail\w*|fract\w*|broken?|crack\w*|f"
_YES, _NO = ("1", "1.0", "1,0", "yes", "y", "true", "x"), ("0", "0.0", "0,0", "no", "n", "false")


class TableOptions(Protocol):
    """What the user says about a table: the unit of its amplitudes, and its dialect."""

    unit: str | None

    def dialect(self) -> DialectOptions: ...


def fit_tests(path: Path, options: TableOptions, runout_cycles: float | None = None) -> SNFit:
    """Fit an S-N curve to the tests in a file.

    A column tells the run-outs, or else they are the tests that reached `runout_cycles`.
    """
    lines = open_lines(path, options.dialect())
    with naming_the_file(path):
        table = PlainTable(lines, lines.layout(), MOST_TESTS)
        findings = list(table.findings)
        taken = _reversed_columns(table)
        taken.append(at_cycles := _column(table, _CYCLES, taken, "cycles"))
        taken.append(at_stress := _column(table, _STRESS, taken, "amplitude_mpa"))
        require_plain_count(table.columns[at_cycles])
        amplitudes, cycles = table.numbers([at_stress, at_cycles])
        heading = table.columns[at_stress].channel
        unit = find_unit(options.unit or heading.unit)
        if not unit or unit.quantity != "stress":
            raise InputError(
                f"{heading.name!r} has no unit of stress. Give one with ", Field("unit"), ": MPa."
            )
        if re.search(r"(?i)max", heading.name):
            raise InputError(f"{heading.name!r} is a peak. Give fully reversed amplitudes.")
        if re.search(r"(?i)range|размах", heading.name):
            amplitudes = amplitudes / 2
        elif not re.search(r"(?i)amp|ампл|^[sσ]_?a", heading.name):
            message = f"{heading.name!r} was read as an amplitude, not as a range."
            findings.append(file_guess("note", message, "If it is a range, head it so."))
        failed = _outcomes(table, taken, cycles, runout_cycles)
        fit = fit_sn_curve(amplitudes * unit.scale, cycles, failed)
    return fit.with_findings([*findings, *fit.findings])


def _reversed_columns(table: PlainTable) -> list[int]:
    """Return the columns of the mean and of R, and refuse tests that were not fully reversed."""
    found = []
    for at, column in enumerate(table.columns):
        for pattern, wanted in ((_MEAN, 0), (_RATIO, -1)):
            if column.content == "numbers" and pattern.search(column.channel.name):
                if (table.numbers([at]) != wanted).any():
                    raise InputError(
                        f"{column.channel.name!r} is not {wanted} in every test. Correct them to "
                        "fully reversed amplitudes first."
                    )
                found.append(at)
    return found


def _column(table: PlainTable, pattern: re.Pattern[str], taken: list[int], example: str) -> int:
    found = [
        at
        for at, column in enumerate(table.columns)
        if column.content == "numbers" and at not in taken and pattern.search(column.channel.name)
    ]
    if len(found) != 1:
        raise InputError(
            f"It must have one column, and only one, with a heading such as {example}."
        )
    return found[0]


def _outcomes(
    table: PlainTable, taken: list[int], cycles: Samples, runout_cycles: float | None
) -> Samples:
    """Return 1 for each failure and 0 for each run-out, and refuse where that is in doubt."""
    others = [at for at in range(len(table.columns)) if at not in taken]
    for at in others:
        if (failed := _read_outcomes(table, at)) is not None:
            if runout_cycles is not None:
                name = table.columns[at].channel.name
                raise InputError(
                    f"{name!r} tells the run-outs already. Leave out ", Field("runout"), "."
                )
            return failed
    if runout_cycles is not None:
        require_positive("The cycles of a run-out", runout_cycles, field="runout")
        return (cycles < runout_cycles).astype(np.float64)
    for at in others:
        if len(cells := {cell.lower() for cell in table.texts(at)}) == 2 and cells < {*_YES, *_NO}:
            raise InputError(
                f"{table.columns[at].channel.name!r} may tell the run-outs, but not which way "
                "round. Head it failed or runout."
            )
    # A rig stops a little after the count that it was set to.
    longest = cycles[cycles >= cycles.max() * (0.98 if cycles.max() >= 1e6 else 1)]
    most = float(longest.min())
    if len(longest) > 1 or (most >= 1e6 and most == float(f"{most:.1g}")):
        raise InputError(
            f"The tests that end at {most:g} cycles may be run-outs. Give ",
            Field("runout", f"{most:.12g}"),
            ", or add a column `failed` of 1 and 0.",
        )
    return np.ones(len(cycles))


def _read_outcomes(table: PlainTable, at: int) -> Samples | None:
    """Return 1 for each failure and 0 for each run-out, or None if the column does not tell."""
    name, cells = table.columns[at].channel.name.lower(), [c.lower() for c in table.texts(at)]
    marks_runouts, marks_failures = (re.fullmatch(words, name) for words in (_RAN_OUT, _FAILED))

    def failed(cell: str) -> bool | None:
        if re.fullmatch(_RAN_OUT, cell) or re.fullmatch(_FAILED, cell):
            return not re.fullmatch(_RAN_OUT, cell)
        if marks_runouts and cell in ("", *_YES, *_NO):
            return cell not in _YES
        return cell in _YES if marks_failures and cell in (*_YES, *_NO) else None

    found = [failed(cell) for cell in cells]
    if not marks_failures and set(found) == {False, None}:  # notes that name only the run-outs
        found = [one if cell else True for one, cell in zip(found, cells, strict=True)]
    if not marks_runouts and not marks_failures and set(found) == {None}:
        return None
    if None in found:
        row = found.index(None)
        raise InputError(
            f"Line {table.line_numbers[row]} has {cells[row]!r} under {name!r}. "
            "Write failure or runout."
        )
    return np.array(found, dtype=np.float64)
