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
from axlegauge.formats.binary.waveforms import (
    HARMLESS_SHARE,
    Waveform,
    WaveformReader,
    keeps_step,
    with_times,
)
from axlegauge.formats.io.encoding import byte_encoding_of
from axlegauge.formats.model.findings import file_guess
from axlegauge.signals.errors import InputError
from axlegauge.signals.figures import sig_figs

# These match a name once it is in lower case, and without what parts its words.
_SAMPLING = "(?:sample|samples|sampling|samp)"
_RATE = re.compile(rf"(?:fs|sr|srate|rate|{_SAMPLING}(?:rate|freq|frequency)|abtastrate)(k?hz)?")
_STEP = re.compile(
    rf"(?:dt|ts|deltat|timestep|wfincrement|{_SAMPLING}(?:period|interval|time))(s|ms|us|ns)?"
)
_HZ = {"hz": 1, "khz": 1e3}
_QUANTITY = re.compile(r"\s*([-+.\deE]+)\s*(\S*)\s*")
_UNIT = ("unit", "units", "unitstring", "yunit", "einheit")
_LISTS_OF_NAMES = ("names", "channelnames", "channels", "columns", "columnnames", "labels")
_NAMES = (*_LISTS_OF_NAMES, "label", "signalname", "name")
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


class VariableReader(WaveformReader):
    """A reader that hands its file to `add_variables`, as one group."""

    def add_variables(self, root: Variable) -> None:
        """Add each real vector as a channel, and each column of a matrix or a table."""
        waveforms = list(self._waveforms_in(root, "", {}))
        if max((one.rows for one in waveforms), default=0) >= _ROWS_OF_A_HISTORY:
            short = [one for one in waveforms if 0 < one.rows < _FEWEST_ROWS]
            self.leave_out([one.name for one in short], "as it is too short for a history")
            waveforms = [one for one in waveforms if not 0 < one.rows < _FEWEST_ROWS]
        self.add_waveforms(with_times(waveforms))

    def _waveforms_in(
        self, group: Variable, path: str, above: dict[str, float]
    ) -> Iterator[Waveform]:
        """Yield a group's channels. `above` is what the groups above it say of the rate."""
        beside = _keyed(group.about)
        timing = _timing_in(beside) or above
        arrays = [one for one in group.members if one.array is not None]
        headers = {_key(one.name): one.about for one in group.members if one.array is None}
        owners = _owners_of_times(arrays)
        times = {one.name for one in arrays if Waveform(one.name).is_time} | set(owners)
        # All that a group says is said of its only channel. Of several, only a unit is.
        is_alone = len(arrays) - len(times) == 1
        shared = {key: value for key, value in beside.items() if is_alone or key in _UNIT}
        found: list[tuple[str, Waveform, dict[str, float]]] = []
        for one in arrays:
            header = headers.get(_key(one.name).removesuffix("data") + "header", {})
            own = _said_of(one.name, beside) | _keyed(header) | _keyed(one.about)
            about, name = own if one.name in times else shared | own, one.name
            if name in owners:
                name = "time"
            elif path and is_alone and _NAMELESS.fullmatch(name):
                name = group.name
            is_all = not path and len(group.members) == 1
            for waveform in self._waveforms_of(replace(one, name=name), path, about, is_all=is_all):
                stated = _timing_in(own) or timing
                found.append((one.name, waveform, stated))
        own_times = {owners[name]: waveform for name, waveform, _ in found if name in owners}
        timed_rows = {waveform.rows for name, waveform, _ in found if waveform.is_time} | {0}
        for name, waveform, stated in found:
            if name in own_times:
                yield replace(waveform, time=own_times[name])
            elif waveform.rows not in timed_rows:
                yield self._timed(waveform, stated)
            elif name not in owners:
                yield self._with_unit_of_time(waveform, stated)
        for one in group.members:
            if one.array is None:
                yield from self._waveforms_in(one, f"{path}/{one.name}".lstrip("/"), timing)

    def _with_unit_of_time(self, waveform: Waveform, timing: Mapping[str, float]) -> Waveform:
        """Give a time that has no unit the one in which it keeps the rate that is stated."""
        if (
            not waveform.is_time
            or waveform.unit_s
            or waveform.unit
            or waveform.rows < 2
            or not timing
        ):
            return waveform
        (key, period_s), *_ = timing.items()
        for unit in ("s", "ms", "us", "ns"):
            if keeps_step(replace(waveform, unit=unit), period_s, HARMLESS_SHARE):
                return replace(waveform, unit=unit)
        message = f"A time with no unit does not go by the rate of {key!r}, which was not used."
        self._guess("doubtful", message, "An array named time_s settles it.")
        return waveform

    def _waveforms_of(
        self, one: Variable, path: str, about: dict[str, Any], *, is_all: bool
    ) -> list[Waveform]:
        """Return an array's channels. If it `is_all` of the file, its columns need no name."""
        shape, kind = one.array.shape, one.array.dtype
        axes = [at for at, length in enumerate(shape) if length != 1]
        blank = Waveform(one.name, unit=next(iter(_texts(about, _UNIT)), None), group=path)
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
        names, units = fields or _texts(about, _NAMES, count), _texts(about, _UNIT, count)
        if len(names) != count:
            numbered = ["" if is_all else f"{one.name} {at + 1}" for at in range(count)]
            names = numbered if count > 1 else [one.name]
        units = units if len(units) == count else [units[0] if len(units) == 1 else ""] * count
        self._check_scaling(one.name, about)
        waveforms = []
        for at, (name, unit) in enumerate(zip(names, units, strict=True)):
            index = [at if axis in axes else 0 for axis in range(len(shape))]
            read = partial(_read, one.array, index, along, fields[at] if fields else None, about)
            # One unit for a whole table is not that of its time.
            own = None if count > 1 and len(set(units)) == 1 and Waveform(name).is_time else unit
            own = (own or "").partition(" since ")[0]  # as the CF conventions have a date
            waveforms.append(Waveform(name, shape[along], read, own or None, group=path))
        try:
            waveforms[0].read(0, 1)
        except OSError:
            return self.unreadable(blank, "as it is damaged, or packed by an unknown filter")
        return waveforms

    def _timed(self, waveform: Waveform, timing: Mapping[str, float]) -> Waveform:
        if not timing:
            return waveform
        (key, period_s), *_ = timing.items()
        agree = all(math.isclose(period_s, one, rel_tol=1e-3) for one in timing.values())
        self._guess(
            "note" if agree else "doubtful",
            f"The rate of {sig_figs(1 / period_s, 6)} Hz was taken from {key!r}."
            + " Another value beside it gives another rate." * (not agree),
            "An array named time_s settles it.",
        )
        return replace(waveform, period_s=period_s)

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


def _owners_of_times(arrays: list[Variable]) -> dict[str, str]:
    """Return the array that each such as `strain_time` or `t_strain` is the time of, by name."""
    by_key = {_key(one.name): one for one in arrays}
    owners = {}
    for one in arrays:
        rest = re.sub(r"(?i)(?:^|[\W_])(?:t|time|zeit)(?:[\W_]|$)", "", one.name, count=1)
        owner = by_key.get(_key(rest), one)
        size = math.prod(one.array.shape)
        if owner is not one and size == max(one.array.shape) == max(owner.array.shape):
            owners[one.name] = owner.name
    return owners


def _timing_in(about: Mapping[str, Any]) -> dict[str, float]:
    """Return the time between samples in s, by each value that gives one."""
    return {key: period_s for key in about if (period_s := _period_s(key, about))}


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


def _period_s(key: str, about: Mapping[str, Any]) -> float | None:
    """Return the time between samples in s, if that is what the value of that name gives.

    Its unit may be in its name, in its text, or in a value beside it.
    """
    rate, step = _RATE.fullmatch(key), _STEP.fullmatch(key)
    if not (named := rate or step) or np.size(about[key]) != 1:
        return None
    (text,) = _texts(about, (key,)) or [str(np.ravel(about[key])[0])]
    if not (written := _QUANTITY.fullmatch(text)):
        return None
    try:
        number = float(written[1])
    except ValueError:
        return None
    stated = written[2] or next(iter(_texts(_said_of(key, about), _UNIT)), named[1])
    scale = _HZ.get((stated or "Hz").lower()) if rate else Waveform("", unit=stated or "s").unit_s
    if not scale or not 0 < number < math.inf:
        return None
    return 1 / (number * scale) if rate else number * scale


def _texts(about: Mapping[str, Any], keys: tuple[str, ...], count: int = 1) -> list[str]:
    """Return the texts under the first of those keys that has any. One may list `count` of them."""
    for key in filter(about.__contains__, keys):
        found = np.ravel(np.array(about[key], object)).tolist()
        if found and all(isinstance(one, str | bytes) for one in found):
            texts = [
                one if isinstance(one, str) else one.decode(byte_encoding_of(one), "replace")
                for one in found
            ]
            items = re.split("[,;\t]", texts[0])
            return [one.strip() for one in (items if len(items) == count > len(texts) else texts)]
    return []
