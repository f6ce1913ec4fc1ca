"""Finds the channels among named arrays, as MATLAB and HDF5 files hold them.

These formats have no place for a unit or a rate, so people put them where they see fit: in an
array's attributes, in those of a group above it, or in a variable beside it.
"""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from axlegauge.formats.binary.reader import MOST_CHANNELS, require_plausible_rows
from axlegauge.formats.binary.traces import Trace, TraceReader, with_times
from axlegauge.formats.io.encoding import byte_encoding_of
from axlegauge.formats.model.findings import file_guess
from axlegauge.signals.errors import InputError
from axlegauge.signals.units import find_unit

# These match a name once it is in lower case, and without what parts its words.
_SAMPLING = "(?:sample|samples|sampling|samp)"
_RATE = re.compile(rf"(?:fs|sr|srate|rate|{_SAMPLING}(?:rate|freq|frequency)|abtastrate)(k?hz)?")
_STEP = re.compile(rf"(?:dt|ts|deltat|timestep|{_SAMPLING}(?:period|interval|time))(s|ms|us|ns)?")
_UNIT = ("unit", "units", "unitstring", "yunit", "einheit")
_NAMES = ("names", "channelnames", "channels", "columns", "columnnames", "labels", "label", "name")
_MISSING = ("fillvalue", "missingvalue")
_FACTORS, _OFFSETS = ("scale", "scaling", "gain", "factor", "slope"), ("offset", "intercept")
_NAMELESS = re.compile(r"data|values?|samples|y", re.IGNORECASE)
# Beside a history, an array this short is a list of settings.
_FEWEST_ROWS, _ROWS_OF_A_HISTORY = 16, 200


@dataclass
class Variable:
    """A named array, or a group of them.

    Attributes:
        name: Its own name, without those of its groups.
        array: Anything that has `shape` and `dtype`, and can be sliced. None for a group.
        about: Its attributes. A group's single numbers and texts are among them too.
        members: A group's arrays and groups.
        is_transposed: Whether the file has its axes in the reverse of the order that users see.
    """

    name: str
    array: Any = None
    about: dict[str, Any] = field(default_factory=dict)
    members: list["Variable"] = field(default_factory=list)
    is_transposed: bool = False


class VariableReader(TraceReader):
    """A reader that hands its file to `add_variables`, as one group."""

    def add_variables(self, root: Variable) -> None:
        """Add each real vector as a channel, and each column of a matrix or a table."""
        traces = list(self._traces_in(root, "", {}))
        if max((one.rows for one in traces), default=0) >= _ROWS_OF_A_HISTORY:
            short = [one for one in traces if 0 < one.rows < _FEWEST_ROWS]
            self.leave_out([one.name for one in short], "as it is too short for a history")
            traces = [one for one in traces if not 0 < one.rows < _FEWEST_ROWS]
        self.add_traces(with_times(traces))

    def _traces_in(self, group: Variable, path: str, above: dict[str, Any]) -> Iterator[Trace]:
        """Yield a group's channels. `above` is what the groups above it say of the rate."""
        beside = _keyed(group.about)
        timing = _timing_in(beside) or above
        arrays = [one for one in group.members if one.array is not None]
        times = [one for one in arrays if Trace(one.name).is_time]
        timed_rows = {math.prod(one.array.shape) for one in times}
        # All that a group says is said of its only channel. Of several, only a unit is.
        is_alone = len(arrays) - len(times) == 1
        shared = {key: value for key, value in beside.items() if is_alone or key in _UNIT}
        for one in group.members:
            if one.array is None:
                yield from self._traces_in(one, f"{path}/{one.name}".lstrip("/"), timing)
                continue
            own = _said_of(one.name, beside) | _keyed(one.about)
            about = own if Trace(one.name).is_time else shared | own
            if path and is_alone and _NAMELESS.fullmatch(one.name):
                one = replace(one, name=group.name)
            traces = self._traces_of(one, path, about, is_all=not path and len(group.members) == 1)
            has_times = any(trace.is_time for trace in traces)
            for trace in traces:
                is_timed = has_times or trace.rows in timed_rows or not trace.rows
                yield trace if is_timed else self._timed(trace, _timing_in(own) or timing)

    def _traces_of(
        self, one: Variable, path: str, about: dict[str, Any], *, is_all: bool
    ) -> list[Trace]:
        """Return an array's channels. If it `is_all` of the file, its columns need no name."""
        shape, kind = one.array.shape, one.array.dtype
        axes = [at for at, length in enumerate(shape) if length != 1]
        blank = Trace(one.name, unit=next(iter(_texts(about, _UNIT)), None), group=path)
        if 0 in shape:
            return [blank]
        fields = [name for name in kind.names or () if kind[name].kind in "fiub"]
        if not 1 <= len(axes) <= (1 if fields else 2) or not (fields or kind.kind in "fiub"):
            self.leave_out([one.name], "as it is not numbers over time")
            return []
        axes = axes[::-1] if one.is_transposed else axes
        along = max(axes, key=lambda at: shape[at])
        count = len(fields) or math.prod(shape) // shape[along]
        require_plausible_rows(shape[along], self.path)
        if count > MOST_CHANNELS:
            raise InputError(f"It has more than {MOST_CHANNELS} channels. Export fewer.")
        if along != axes[0] and shape[along] >= _FEWEST_ROWS:
            message = f"{one.name!r} is wider than it is long, so each row was read as a channel."
            self._guess("note", message, "If its columns are the channels, save them one by one.")
        names, units = fields or _texts(about, _NAMES), _texts(about, _UNIT)
        if len(names) != count:
            numbered = ["" if is_all else f"{one.name} {at + 1}" for at in range(count)]
            names = numbered if count > 1 else [one.name]
        units = units if len(units) == count else [units[0] if len(units) == 1 else ""] * count
        self._check_scaling(one.name, about)
        traces = []
        for at, (name, unit) in enumerate(zip(names, units, strict=True)):
            index = [at if axis in axes else 0 for axis in range(len(shape))]
            read = partial(_read, one.array, index, along, fields[at] if fields else None, about)
            # One unit for a whole table is not that of its time.
            own = None if count > 1 and len(set(units)) == 1 and Trace(name).is_time else unit
            traces.append(Trace(name, shape[along], read, own or None, group=path))
        try:
            traces[0].read(0, 1)
        except OSError:
            return self.unreadable(blank, "as it is damaged, or packed by an unknown filter")
        return traces

    def _timed(self, trace: Trace, timing: Mapping[str, Any]) -> Trace:
        if not timing:
            return trace
        (key, value), *_ = timing.items()
        period_s = _period_s(key, value) or 1
        agree = all(
            math.isclose(period_s, _period_s(*one) or 0, rel_tol=1e-3) for one in timing.items()
        )
        self._guess(
            "note" if agree else "doubtful",
            f"The rate of {1 / period_s:.6g} Hz was taken from {key!r}."
            + " Another value beside it gives another rate." * (not agree),
            "An array named time_s settles it.",
        )
        return replace(trace, period_s=period_s)

    def _check_scaling(self, name: str, about: Mapping[str, Any]) -> None:
        """Report a scale that may or may not have been applied. Only CF's names say which."""
        neutral = dict.fromkeys(_FACTORS, 1) | dict.fromkeys(_OFFSETS, 0)
        for key in (key for key in neutral if key in about):
            if (np.asarray(about[key]) != neutral[key]).any():
                message = f"{name!r} has a value named {key!r}, which was not applied to it."
                self._guess("doubtful", message, "If it should be, save the scaled values.")

    def _guess(self, severity: Any, message: str, remedy: str) -> None:
        self.contents.findings.append(file_guess(severity, message, remedy))


def _said_of(name: str, beside: Mapping[str, Any]) -> dict[str, Any]:
    """Return what is said of an array, in values such as `strain_unit` or `unit_strain`."""
    key = _key(name)
    return {
        other.removeprefix(key) if other.startswith(key) else other.removesuffix(key): value
        for other, value in beside.items()
        if key and (other.startswith(key) or other.endswith(key))
    }


def _timing_in(about: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in about.items() if _period_s(key, value)}


def _read(
    array: Any,
    index: list[int],
    along: int,
    column: str | None,
    about: Mapping[str, Any],
    start: int,
    count: int,
) -> Any:
    """Return a column's samples, unpacked as the CF conventions of NetCDF and HDF5 have it."""
    raw = array[(*index[:along], slice(start, start + count), *index[along + 1 :])]
    raw = raw[column] if column else raw
    factor, offset = (
        np.broadcast_to(np.ravel(about.get(key, neutral)).astype(float), _across(array, along))
        for key, neutral in (("scalefactor", 1), ("addoffset", 0))
    )
    at = max(index[:along] + index[along + 1 :], default=0)
    values = raw.astype(float) * factor[at] + offset[at]
    for key in filter(about.__contains__, _MISSING):
        values[np.isin(raw, np.asarray(about[key]).astype(raw.dtype))] = np.nan
    return values


def _across(array: Any, along: int) -> int:
    return int(math.prod(array.shape) // array.shape[along])


def _key(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.lower())


def _keyed(about: Mapping[str, Any]) -> dict[str, Any]:
    return {_key(name): value for name, value in about.items()}


def _period_s(key: str, value: Any) -> float | None:
    """Return the time between samples in s, if that is what the value of that name gives."""
    rate, step = _RATE.fullmatch(key), _STEP.fullmatch(key)
    if not (rate or step) or np.size(value) != 1:
        return None
    try:
        number = float(np.ravel(value)[0])
    except (TypeError, ValueError):
        return None
    if not 0 < number < math.inf:
        return None
    if rate:
        return 1 / number / (1e3 if rate[1] == "khz" else 1)
    unit = find_unit(step[1] if step else None)
    return number * (unit.scale if unit else 1)


def _texts(about: Mapping[str, Any], keys: tuple[str, ...]) -> list[str]:
    """Return the texts under the first of those keys that has any."""
    for key in filter(about.__contains__, keys):
        found = np.ravel(np.array(about[key], object)).tolist()
        if found and all(isinstance(one, str | bytes) for one in found):
            return [
                (
                    one if isinstance(one, str) else one.decode(byte_encoding_of(one), "replace")
                ).strip()
                for one in found
            ]
    return []
