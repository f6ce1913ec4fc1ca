"""Dates and times of day in a time column. Only the time between rows matters."""

import math
import re
from contextlib import suppress
from copy import copy
from datetime import date

import numpy as np

from axlegauge.formats.io.patterns import lazy_pattern
from axlegauge.signals.block import Samples

_DAY_S = 86_400
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]{{0,6}}"
_YEAR = r"(?:[0-9]{4}|[0-9]{2})"
_DATE = (
    r"[0-9]{4}[-/.][0-9]{1,2}[-/.][0-9]{1,2}|"
    rf"[0-9]{{1,2}}[-/.][0-9]{{1,2}}[-/.]{_YEAR}|"
    rf"[0-9]{{1,2}}[-/ ]{_MONTH}[-/ ]{_YEAR}|{_MONTH} [0-9]{{1,2}},? [0-9]{{4}}"
)
DATE = lazy_pattern(_DATE, re.IGNORECASE)
TIMESTAMP = lazy_pattern(
    rf"(?:(?P<date>{_DATE})[T ]+)?"
    r"(?P<first>[0-9]{1,3}):(?P<second>[0-9]{2})(?::(?P<third>[0-9]{2}))?(?:[.,](?P<part>[0-9]+))?"
    r" ?(?P<half>[AP]M)? ?(?:Z|UTC|(?P<sign>[-+])(?P<hours>[0-9]{2}):?(?P<minutes>[0-9]{2})?)?",
    re.IGNORECASE,
)

_ISO_LINES = lazy_pattern(
    r"(?:(?:19|20)\d\d-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d{1,9})?(?:\n|$))++", re.ASCII
)


class TimestampParser:
    """Turns a column's timestamps, in order, into seconds from the start of the first row's day."""

    def __init__(self) -> None:
        self._date: str | None = None
        self._day_s = 0.0
        self._last_s = 0.0

    def parse_iso(self, cells: list[str]) -> Samples | None:
        """Return the seconds of many cells such as 2024-03-01 10:00:00.25, quickly.

        If any has another form it returns None, with nothing changed, and `seconds` has to do it.
        """
        if not _ISO_LINES.fullmatch("\n".join(cells)):
            return None
        try:
            moments = np.array(cells, "datetime64[ns]")
        except ValueError:
            return None
        trial = copy(self)
        first_s, last_s = (trial.seconds(cell) or 0.0 for cell in (cells[0], cells[-1]))
        seconds = first_s + (moments - moments[0]) / np.timedelta64(1, "s")
        if abs(seconds[-1] - last_s) > 1e-6:
            return None
        self._date, self._day_s, self._last_s = trial._date, trial._day_s, trial._last_s
        return np.asarray(seconds)

    def seconds(self, cell: str) -> float | None:
        """Return the next cell's seconds: None for text, and NaN if it does not say the time."""
        match = TIMESTAMP.fullmatch(cell)
        if not match:
            return math.nan if DATE.fullmatch(cell) else None
        day, first, second, third, part, half, sign, hours, minutes = match.groups()
        fraction = float(f"0.{part}") if part else 0.0
        if third is None and not day:
            if not part:  # hours and minutes, or minutes and seconds
                return math.nan
            clock_s, wrap_s = 60 * int(first) + int(second) + fraction, 3600
        else:
            hour = int(first) % 12 + 12 * (half.upper() == "PM") if half else int(first)
            clock_s, wrap_s = 3600 * hour + 60 * int(second) + int(third or 0) + fraction, _DAY_S
        if day and day != self._date:
            self._day_s += _DAY_S * _days_between(self._date or day, day)
            self._date = day
        elif not day and clock_s < self._last_s - wrap_s / 2:
            self._day_s += wrap_s
        self._last_s = clock_s
        zone_s = int(f"{sign}1") * (3600 * int(hours) + 60 * int(minutes or 0)) if sign else 0
        return self._day_s + clock_s - zone_s


def _days_between(earlier: str, later: str) -> int:
    """Return the days from one date to the next.

    01/02/2024 may have the day or the month first. The reading with the smaller step is taken.
    """
    steps = []
    for day_first in (True, False):
        with suppress(ValueError):
            steps.append((_date(later, day_first) - _date(earlier, day_first)).days)
    return min(steps, key=abs, default=0)


def _date(text: str, day_first: bool) -> date:
    if month := re.search(_MONTH, text, re.IGNORECASE):
        first, third = map(int, re.findall(r"[0-9]+", text))
        second, day_first = _MONTHS.index(month[0][:3].lower()) + 1, True
    else:
        first, second, third = map(int, re.split(r"[-/.]", text))
    if first > 31:
        return date(first, second, third)
    year = third + 2000 if third < 100 else third
    return date(year, second, first) if day_first else date(year, first, second)
