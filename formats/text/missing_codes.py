"""Loggers' codes for a missing sample, such as -9999, told from readings of the same value."""

import math
from collections import Counter

import numpy as np

from axlegauge.formats.model.findings import (
    missing_code,
)
from axlegauge.formats.text.dialect import SPACES, Dialect
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import Field, InputError
from axlegauge.signals.findings import Finding

_NINES = [10**digits - tail for digits in range(4, 11) for tail in (1, 0.1, 0.01, 0.001)]
# Campbell's low-resolution limits, the ends of integers, and round floats that no reading reaches.
_LIMITS = [6999, 7999, 2**15 - 1, 2**31 - 1, 1e20, 1e30, 1e35, 1e36, 1e37, 9.969209968386869e36]
_SMALL = [-999, -999.25, -999.9, -999.99, -999.999]
# Sets stand in for np.unique, which would import numpy.ma for every command.
CODES = np.array(
    sorted({*_SMALL, -(2**15), 2**16 - 1, -(2**31), *np.outer([1, -1], _NINES + _LIMITS).flat})
)
# As a 32-bit float, 9999999.999 is 10000000, which is also a reading like any other.
_ROUND = {sign * 10.0**digits for sign in (1, -1) for digits in range(3, 11)}
_CODES_AND_FLOAT32S = np.array(
    sorted({*CODES.tolist(), *CODES.astype(np.float32).tolist()} - _ROUND)
)


def given_code(text: str | None) -> float | None:
    """Return the code that the user gave: None if they gave none, and NaN for the word `none`."""
    if text is None or text.strip().lower() == "none":
        return None if text is None else math.nan
    code = Dialect(SPACES, ".", sure=False).number(text.strip().replace(",", "."))
    if code is None:
        raise InputError(
            Field("missing"), f" must be a number, such as -9999, or none; not {text!r}."
        )
    return None if math.isnan(code) else code  # such a cell is missing anyway


class MissingCodeFilter:
    """Finds the codes for a missing sample in one channel, piece by piece.

    The `given` code is always missing. One of CODES is missing where it stands apart from all
    readings so far, and is kept with a finding where it may be either. `written` says that the
    values come from text, where a round number is never a rounded code.
    """

    def __init__(self, name: str, given: float | None, *, written: bool = False) -> None:
        self._name, self._given, self._written = name, given, written
        self._low, self._high = math.inf, -math.inf
        self._missing, self._doubtful = Counter[float](), Counter[float]()

    @property
    def findings(self) -> list[Finding]:
        guessed = self._given is None
        return [
            missing_code(
                "note" if code == self._given else "doubtful",
                f"{self._name!r} has {code:.10g} in {_rows(count)}. That is a logger's code, and "
                "was read as a missing sample.",
                f"Give {code:.10g} as the missing code to confirm it, or none if it is a reading."
                if guessed
                else None,
            )
            for code, count in self._missing.items()
        ] + [
            missing_code(
                "doubtful",
                f"{self._name!r} has {code:.10g} in {_rows(count)}, which was taken for a reading.",
                f"Give {code:.10g} as the missing code if it marks a missing sample, or else none.",
            )
            for code, count in self._doubtful.items()
        ]

    def replace_with_nan(self, values: Samples) -> None:
        """Put NaN in place of the codes, in that array itself."""
        if self._given is not None:
            if math.isnan(self._given):
                return
            single = float(np.float32(self._given))
            single = self._given if self._written and single in _ROUND else single
            self._drop(values, (values == self._given) | (values == single), self._given)
        low, high = _extremes(values)
        near = _CODES_AND_FLOAT32S[(low <= _CODES_AND_FLOAT32S) & (high >= _CODES_AND_FLOAT32S)]
        coded = np.isin(values, near) if len(near) else None
        if coded is None or not coded.any():
            self._low, self._high = min(self._low, low), max(self._high, high)
            return
        readings = np.where(coded, np.nan, values)
        low, high = _extremes(readings)
        self._low, self._high = min(self._low, low), max(self._high, high)
        for code in np.unique(values[coded]).tolist():
            places, shown = values == code, float(CODES[np.abs(CODES - code).argmin()])
            if shown in self._missing or self._stands_apart(code, readings):
                self._drop(values, places, shown)
            elif self._outside(code) > 0 or _is_a_leap(code, places, readings):
                self._doubtful[shown] += int(places.sum())

    def _drop(self, values: Samples, places: np.ndarray, code: float) -> None:
        if count := int(places.sum()):
            self._missing[code] += count
            values[places] = np.nan

    def _outside(self, code: float) -> float:
        """Return how far the code lies outside the readings so far. It is negative within them."""
        return max(self._low - code, code - self._high)

    def _stands_apart(self, code: float, readings: Samples) -> bool:
        span = max(self._high - self._low, 0)
        if abs(code) < 1000:  # an ordinary size for a strain
            return self._outside(code) > span
        # Readings with decimals do not end on a row of nines by chance.
        present = readings[~np.isnan(readings)]
        fractional = 2 * np.count_nonzero(present % 1) > len(present)
        return self._outside(code) > (0 if fractional else span / 2)


def _extremes(values: Samples) -> tuple[float, float]:
    low, high = np.fmin.reduce(values, initial=math.inf), np.fmax.reduce(values, initial=-math.inf)
    return float(low), float(high)


def _is_a_leap(code: float, places: np.ndarray, readings: Samples) -> bool:
    """Whether the signal gets there, or back, by a longer step than it takes anywhere else."""
    beside = np.concatenate([readings[:-1][places[1:]], readings[1:][places[:-1]]])
    return _extremes(np.abs(beside - code))[1] > _extremes(np.abs(np.diff(readings)))[1]


def _rows(count: int) -> str:
    return "1 row" if count == 1 else f"{count} rows"
