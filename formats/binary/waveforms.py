"""The base of readers for formats in which each channel has its own length and time.

Such a reader only lists its channels as `Waveform`s. What follows is the same for all of them:
which channels were sampled together, what they are called, and what becomes of an empty one.
"""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from axlegauge.formats.binary.reader import Reader, channel_of
from axlegauge.formats.model.findings import cut_off_file
from axlegauge.formats.model.source import Column, ColumnGroup, Content
from axlegauge.formats.model.time_base import is_time
from axlegauge.signals.figures import sig_figs
from axlegauge.signals.units import find_unit

# Returns `count` values from `start`: read(start, count).
Read = Callable[[int, int], Any]
# The share of the time that may be lost or counted twice: as much as a distance may be out.
HARMLESS_SHARE = 0.05
_OF_GAUGES = ("stress", "strain", "load")


def _nothing(_: int, count: int) -> Any:
    return np.full(count, np.nan)


@dataclass(frozen=True, eq=False)
class Waveform:
    """One channel's samples, or the times of some channels' samples.

    Attributes:
        name: The channel's name.
        rows: The number of samples.
        read: Gives samples in `unit`, with NaN for missing ones. Stamps are in s after the first.
        unit: The unit, if the format states one.
        group: The name of the group that it stands in, which tells it from others of its name.
        period_s: The time between samples, in s, if it is even.
        time: The waveform that holds its time, if there is no `period_s`.
        start_s: Where its own clock has its 0, in s on a clock that the whole file shares. None if
            the file does not say.
        content: What it holds.
    """

    name: str
    rows: int = 0
    read: Read = _nothing
    unit: str | None = None
    _: KW_ONLY
    group: str = ""
    period_s: float | None = None
    time: "Waveform | None" = None
    start_s: float | None = None
    content: Content = "numbers"

    @property
    def is_time(self) -> bool:
        """Whether its content, its unit or its name shows it to be a time."""
        return is_time(Column(channel_of(self.name, self.unit), self.content, named=True))

    @property
    def unit_s(self) -> float | None:
        """Its unit in seconds, or None if that is no known unit of time."""
        unit = find_unit("s" if self.content == "stamps" else channel_of(self.name, self.unit).unit)
        return unit.scale if unit and unit.quantity == "time" else None

    @property
    def quantity(self) -> str | None:
        """What its unit measures, if that is a known one."""
        unit = find_unit(channel_of(self.name, self.unit).unit)
        return unit.quantity if unit else None


def ends_s(time: Waveform) -> tuple[float, float]:
    """Return the first and the last of those times, in s if their unit is known."""
    with np.errstate(invalid="ignore", over="ignore"):
        first, last = (float(in_seconds(time)(at, 1)[0]) for at in (0, time.rows - 1))
    return first, last


def keeps_step(time: Waveform, step_s: float, tolerance: float) -> bool:
    """Return whether those times last as long as even steps would, to within that share."""
    first, last = ends_s(time)
    return math.isclose(last - first, step_s * (time.rows - 1), rel_tol=tolerance)


def with_times(waveforms: Sequence[Waveform]) -> list[Waveform]:
    """Give each channel that has no time the waveform of its own length that is named as a time.

    That is the nearest before it in its group, or else the first after it, or else the only one in
    the file that has a group to itself.
    """
    times: dict[tuple[str | None, int], list[Waveform]] = {}
    sizes = Counter(one.group for one in waveforms)
    own = {one for one in waveforms if one.rows and one.content != "text" and one.is_time}
    for one in filter(own.__contains__, waveforms):
        times.setdefault((one.group, one.rows), []).append(one)
        if sizes[one.group] == 1 or not one.group:
            times.setdefault((None, one.rows), []).append(one)
    found, latest = [], {key: each[0] for key, each in times.items()}
    for one in waveforms:
        if one in own:
            latest[one.group, one.rows] = one
        elif one.period_s is None and one.time is None:
            shared = times.get((None, one.rows), [])
            time = latest.get((one.group, one.rows), shared[0] if len(shared) == 1 else None)
            one = replace(one, time=time) if time else one
        found.append(one)
    return found


class WaveformReader(Reader):
    """A reader that opens its file in `__init__`, and hands all its channels to `add_waveforms`."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._reads: list[Read] = []
        self._gauges: dict[int, Waveform] = {}

    def unreadable(self, waveform: Waveform, why: str) -> list[Waveform]:
        """Report a channel that cannot be read, and return what is to be added in its place.

        One that may be a gauge stays, with no samples, so that no life is called good without it.
        """
        self.leave_out([waveform.name], why)
        has_unit = channel_of(waveform.name, waveform.unit).unit
        may_be_a_gauge = not has_unit or waveform.quantity not in (None, "time", "other")
        empty = Waveform(waveform.name, unit=waveform.unit, group=waveform.group)
        return [empty] if may_be_a_gauge else []

    def add_waveforms(self, waveforms: Sequence[Waveform]) -> None:
        """Add all of the file's channels, in its order. A time that is not listed is added too."""
        from axlegauge.formats.binary.joining import join_runs

        waveforms = [one for one in waveforms if one.rows or not one.is_time]
        waveforms, parts, findings = join_runs(waveforms)
        self.contents.findings += findings
        times = {one.time for one in [*waveforms, *parts] if one.time}
        listed, ordered = set(waveforms), dict[Waveform, None]()
        for one in [*waveforms, *parts]:
            if one.time and one.time not in listed:
                ordered[one.time] = None
            ordered[one] = None
        places = {one: at for at, one in enumerate(ordered)}
        names = Counter(one.name for one in [*waveforms, *parts])
        for one in ordered:
            time = one if one in times else one.time
            # The unit of a time that states none is left to `TimeBase`, which reports its guess.
            at = places[time] if time and time.unit_s else None
            template = ColumnGroup([], one.rows, None if time else one.period_s, at)
            key = time or (one.group, one.rows, one.period_s)
            shared = names[one.name] > 1 and one.group and not one.is_time
            name = f"{one.group}/{one.name}" if shared else one.name
            self.add(key, template, name, one.unit, one.content)
            self._reads.append(in_seconds(one) if one is time else one.read)
        self._gauges = {places[one]: one for one in waveforms if one.quantity in _OF_GAUGES}
        for at in map(places.__getitem__, parts):
            # Such a column can be chosen by its name, but is not among the file's channels.
            self.contents.columns[at] = Column(self.contents.columns[at].channel, "nothing", False)

    def values(self, columns: Sequence[int], start: int, count: int) -> Sequence[Any]:
        if not start:
            self._check_lengths([at for at in columns if at in self._gauges])
        with np.errstate(invalid="ignore", over="ignore"):
            return [self._reads[at](start, count) for at in columns]

    def _check_lengths(self, columns: list[int]) -> None:
        """Doubt those gauges if another lasts longer. The file's distance would flatter them."""
        if not columns or len(self._gauges) == len(columns):
            return
        ends = cache(ends_s)
        lengths_s = {}
        for at, one in self._gauges.items():
            if one.period_s and one.rows:
                lengths_s[at] = one.rows * one.period_s
            elif one.time and one.time.unit_s and one.rows > 1:
                first, last = ends(one.time)
                lengths_s[at] = (last - first) * one.rows / (one.rows - 1)
        longest_s = max(filter(math.isfinite, lengths_s.values()), default=0)
        for at in filter(lengths_s.__contains__, columns):
            # A slow channel may lack its last sample.
            if lengths_s[at] * (1 + 1 / self._gauges[at].rows) < (1 - HARMLESS_SHARE) * longest_s:
                self.contents.findings.append(
                    cut_off_file(
                        "doubtful",
                        f"{self.contents.columns[at].channel.name!r} lasts "
                        f"{sig_figs(lengths_s[at], 6)} s, and another gauge "
                        f"{sig_figs(longest_s, 6)} s.",
                        "Rate it alone, with the distance of the part that it has.",
                    )
                )


def in_seconds(time: Waveform) -> Read:
    """Return what reads a time in s, or as it stands if its unit is not known."""
    scale = time.unit_s or 1.0
    return lambda start, count: np.asarray(time.read(start, count), float) * scale
