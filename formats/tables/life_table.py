"""A table of parts' lives, with whether each part has failed."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from axlegauge.design.life_fit import LifeFit, fit_lives
from axlegauge.design.lives import MOST_LIVES
from axlegauge.formats.history.opening import open_lines
from axlegauge.formats.io.patterns import lazy_pattern
from axlegauge.formats.text.dialect import DialectOptions
from axlegauge.formats.text.lines import naming_the_file
from axlegauge.formats.text.plain_table import PlainTable
from axlegauge.signals.block import Samples
from axlegauge.signals.channel import Channel
from axlegauge.signals.errors import InputError
from axlegauge.signals.findings import texts_of

_NO_UNIT = (
    r"li[fv]es?|lifetime|mileage|distance|odometer|time|age|to|at|in|of|failure|service|bench|"
    r"fleet|number|nf?|пробег|ресурс|наработка"
)
_LIFE = lazy_pattern(
    r"li[fv]e|mile|km|distance|odom|cycle|hour|time|^age|^n_?f$|пробег|ресурс|наработ|цикл", re.I
)
_COUNT = lazy_pattern(r"count|quantity|qty|(number[ _]of[ _])?(parts|units)|количество", re.I)
_FAILED = lazy_pattern(r"(has[ _]|is[ _])?(fail(ed|ure)?|broken?|fractured?|cracked|f|отказ)\??")
_LASTED = lazy_pattern(
    r"(is[ _]|right[ _])?(censored|surviv(ed|or|al)|suspen(ded|sion)|run[ _-]?out|running|unbroken|"
    r"intact|in[ _]service|not[ _]failed|ok|s|c)\??"
)
_YES = lazy_pattern(r"1([.,]0*)?|yes|y|true|x|да|истина|wahr")
_NO = lazy_pattern(r"0([.,]0*)?|no|n|false|нет|ложь|falsch")
_SAME_UNITS = {"км": "km", "kilometres": "km", "kilometers": "km", "cycle": "cycles"}


def fit_table(path: Path, options: DialectOptions, **choices: Any) -> LifeFit:
    """Fit a distribution to the lives in a file. `choices` are the options of `fit_lives`."""
    lines = open_lines(path, options)
    with naming_the_file(path):
        table = PlainTable(lines, lines.layout(), MOST_LIVES)
        warnings = texts_of(table.findings)
        names = {at: column.channel.name for at, column in enumerate(table.columns)}
        numeric = [at for at in names if table.columns[at].content == "numbers"]
        counts = [at for at in numeric if _COUNT.fullmatch(names[at])][:1]
        life = _life_column(names, [at for at in numeric if at not in counts])
        others = [at for at in names if at not in (life, *counts)]
        outcomes = {at: found for at in others if (found := _outcomes(table, at)) is not None}
        failed = next(iter(outcomes.values()), None)
        if failed is None:
            _refuse_unclear_outcomes(table, others)
            warnings.append("It has no column `failed`, so every part is taken to have failed.")
        elif any((one != failed).any() for one in outcomes.values()):
            raise InputError("Two columns tell which parts failed, and they differ. Keep one.")
        if unused := [repr(names[at]) for at in others if at in numeric and at not in outcomes]:
            warnings.append(f"Not used: {', '.join(unused)}. A column of parts is headed `count`.")
        lives, *count = table.numbers([life, *counts])
        for row in np.flatnonzero((lives < 0) | ((lives == 0) & (failed is None or failed == 1))):
            raise InputError(
                f"Line {table.line_numbers[row]} has a life of {lives[row]:g}. It must be above 0."
            )
        fit = fit_lives(lives, failed, count=count[0] if count else None, **choices)
    column = table.columns[life]
    unit = _unit(column.channel) if column.named else None
    return replace(fit, unit=unit, simulated=table.simulated, warnings=warnings + fit.warnings)


def _life_column(names: dict[int, str], numeric: list[int]) -> int:
    free = [
        at
        for at in numeric
        if not (_FAILED.fullmatch(names[at].lower()) or _LASTED.fullmatch(names[at].lower()))
    ]
    found = [at for at in free if _LIFE.search(names[at])] or free
    if len(found) != 1:
        raise InputError(
            "It must have one column headed life, and one headed failed, with 1 for a failure and "
            "0 for a part that has lasted so far."
        )
    return found[0]


def _unit(channel: Channel) -> str | None:
    """Return the unit of life: all that the heading says, beyond that it is a life."""
    words = re.findall(r"[^\s_,()\[\]]+", f"{channel.name} {channel.unit or ''}".lower())
    kept = [_SAME_UNITS.get(word, word) for word in words if not re.fullmatch(_NO_UNIT, word)]
    return " ".join(dict.fromkeys(kept))[:40] or None


def _outcomes(table: PlainTable, at: int) -> Samples | None:
    """Return 1 for each failure and 0 for each survivor, or None if the column does not tell."""
    name = table.columns[at].channel.name.lower()
    yes_fails, yes_lasts = _FAILED.fullmatch(name), _LASTED.fullmatch(name)

    def failed(cell: str) -> bool | None:
        if _FAILED.fullmatch(cell) or _LASTED.fullmatch(cell):
            return not _LASTED.fullmatch(cell)
        if (yes_fails or yes_lasts) and (_YES.fullmatch(cell) or _NO.fullmatch(cell)):
            return bool(_YES.fullmatch(cell)) == bool(yes_fails)
        return None

    cells = [cell.lower() for cell in table.texts(at)]
    found = [failed(cell) for cell in cells]
    if not (yes_fails or yes_lasts) and True not in found:
        return None
    for row in (row for row, one in enumerate(found) if one is None):
        raise InputError(
            f"Line {table.line_numbers[row]} has {cells[row][:40]!r} under {name!r}. Write "
            f"{'1 or 0' if yes_fails or yes_lasts else 'failed or survived'}."
        )
    return np.array(found, dtype=np.float64)


def _refuse_unclear_outcomes(table: PlainTable, others: list[int]) -> None:
    """Refuse a column that may mark survivors, who would otherwise silently count as failures."""
    for at in others:
        cells = {cell.lower() for cell in table.texts(at)} - {""}
        if any(map(_LASTED.fullmatch, cells)) or (
            cells and all(_YES.fullmatch(cell) or _NO.fullmatch(cell) for cell in cells)
        ):
            raise InputError(
                f"{table.columns[at].channel.name!r} may tell which parts failed, but not plainly. "
                "Head it failed, with 1 for a failure and 0 for a part that has lasted so far."
            )
