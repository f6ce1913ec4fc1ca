"""Tables against the distance along a road: its elevation, and the speed on it."""

import re
from array import array
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

import numpy as np

from axlegauge.design.pace import SpeedProfile, varying_speed
from axlegauge.design.profile import RoadProfile, road_profile
from axlegauge.formats.history.opening import open_lines
from axlegauge.formats.io.patterns import lazy_pattern
from axlegauge.formats.model.findings import (
    file_guess,
    in_file,
    rows_left_out,
)
from axlegauge.formats.text.dialect import DialectOptions
from axlegauge.formats.text.lines import naming_the_file
from axlegauge.formats.text.text_source import TextSource
from axlegauge.signals import memory
from axlegauge.signals.block import Samples
from axlegauge.signals.channel import Channel
from axlegauge.signals.errors import InputError
from axlegauge.signals.findings import Finding, texts_of

_MOST_POINTS = 4_100_000
_BYTES_A_HEIGHT, _BYTES_A_SPEED = 36, 180
_MULTIPLIER = lazy_pattern(r"(?<![0-9])(10+|0[.,][0-9]+)(?![0-9])")
_LENGTHS = {
    "m|metres?|meters?|м": 1.0,
    "km|км": 1e3,
    "cm|см": 1e-2,
    "mm|мм": 1e-3,
    "ft|feet": 0.3048,
    "in|inch(es)?": 0.0254,
    "mi|miles?": 1609.344,
}


@dataclass(frozen=True)
class ColumnKind:
    """A kind of column, such as a distance.

    Attributes:
        example: A heading to suggest, which also names the unit that values are converted to.
        words: A regular expression for the names that such a column has.
        units: For each unit's spellings, as a regular expression, its size in the example's unit.
    """

    example: str
    words: str
    units: dict[str, float]

    def heads(self, channel: Channel) -> bool:
        """Return whether the channel is named as a column of this kind."""
        return bool(re.search(self.words, channel.name, re.IGNORECASE))

    def scale(self, channel: Channel) -> float | None:
        """Return the factor from the channel's unit to this kind's, or None if it gives no unit."""
        heading = f"{channel.name} {channel.unit or ''}".strip().lower()
        spelt, before = (channel.unit.lower(), "^") if channel.unit else (heading, r"(^|[\s_,/.-])")
        found = [by for names, by in self.units.items() if re.search(f"{before}({names})$", spelt)]
        if (channel.unit and not found) or _MULTIPLIER.search(heading):
            raise InputError(f"The unit of {heading!r} is not known. Head it {self.example}.")
        return found[0] if found else None


DISTANCE = ColumnKind(
    "distance_m", r"dist|station|chainage|^[xs]([\W_]|$)|weg|расст|путь|пикет", _LENGTHS
)
SPEED = ColumnKind(
    "speed_kmh",
    r"speed|veloc|^v([\W_]|$)|geschw|скорост",
    {"km[/_]?h|kph|км/ч": 1.0, "m[/_]s|mps|м/с": 3.6, "mph": 1.609344},
)
_ELEVATION = ColumnKind(
    "elevation_m", r"elev|height|profil|level|left|right|^[zhq]([\W_]|$)|höhe|высот|отмет", _LENGTHS
)
_STOP = ColumnKind(
    "stop_s", r"stop|wait|dwell|halt|стоян|останов", {"s|sec|seconds|с": 1.0, "min": 60.0}
)


class _DistanceTable:
    """A table of numbers against distance, read once. `name` is what the user knows it by."""

    def __init__(self, path: Path, options: DialectOptions | None, name: str | None) -> None:
        self.name, self._source = name or path.name, TextSource(open_lines(path, options))
        self._own_findings: list[Finding] = []
        self._channels = {
            at: column.channel
            for at, column in enumerate(self._source.columns)
            if column.content == "numbers" or (column.named and column.content == "nothing")
        }

    @property
    def findings(self) -> list[Finding]:
        return in_file([*self._source.findings, *self._own_findings], self.name)

    def report(self, finding: Finding) -> None:
        self._own_findings.append(finding)

    def heading(self, at: int) -> str:
        return self._channels[at].name

    def headed(self, kind: ColumnKind) -> list[int]:
        return [at for at, channel in self._channels.items() if kind.heads(channel)]

    def pair(self, kind: ColumnKind) -> tuple[int, list[int]]:
        """Return the column of distance, and those of that kind.

        Two columns whose headings say nothing go by their order.
        """
        distances, others = self.headed(DISTANCE), self.headed(kind)
        foreign = self.headed(SPEED if kind is _ELEVATION else _ELEVATION)
        timed = any(re.match(r"(?i)time|t$", one.name) for one in self._channels.values())
        if len(self._channels) == 2 and not foreign and not timed:
            first, second = self._channels
            if second not in distances and first not in others:
                return first, [second]
        if len(distances) != 1 or not others:
            raise InputError(f"It needs one column headed distance_m, and one {kind.example}.")
        return distances[0], others

    def read(self, columns: dict[int, ColumnKind], bytes_a_point: int) -> list[Samples]:
        """Return each column in the unit of its kind. Using them will take `bytes_a_point`."""
        scales = {at: kind.scale(self._channels[at]) for at, kind in columns.items()}
        if bare := [at for at, scale in scales.items() if scale is None]:
            taken = " and ".join(f"{self.heading(at)!r} as {columns[at].example}" for at in bare)
            self.report(
                file_guess(
                    "note",
                    f"With no unit in the heading, it read {taken}.",
                    "If that is wrong, put the units in the headings.",
                )
            )
        values, rows = [array("d") for _ in columns], 0
        for piece in self._source.read(list(columns)):
            if (rows := rows + piece.shape[1]) > _MOST_POINTS:
                raise InputError(f"It has more than {_MOST_POINTS} points. Give a shorter stretch.")
            memory.expect(rows * bytes_a_point)
            for own, more, scale in zip(values, piece, scales.values(), strict=True):
                own.frombytes((more * (scale or 1)).tobytes())
        return [np.frombuffer(own) for own in values]


def read_road(
    file: str | PathLike[str], options: DialectOptions | None = None, name: str | None = None
) -> RoadProfile:
    """Read a road's measured profile from a table of distance and elevation.

    Args:
        file: The path of a table, as text or a workbook, with the columns `distance_m` and
            `elevation_m`. Other units of length serve too, and a column with none is in m. Of
            `left_m` and `right_m` it takes the mean. Two bare columns go by their order.
        options: The delimiter, decimal mark or sheet, where the file leaves them in doubt.
        name: What to call the road. By default it has the file's name.

    Returns:
        The profile, in m. Its `warnings` tell of units that were assumed and points left out.

    Raises:
        InputError: If the columns cannot be told, or there are over 4 100 000 points.
    """
    with naming_the_file(path := Path(file)):
        table = _DistanceTable(path, options, name)
        distance, tracks = table.pair(_ELEVATION)
        sides = sorted(
            side for at in tracks for side in re.findall("left|right", table.heading(at).lower())
        )
        if len(tracks) > 1 and (len(tracks), sides) != (2, ["left", "right"]):
            raise InputError(
                "It has several columns of elevation. Keep one, or head two left_m and right_m."
            )
        columns = {distance: DISTANCE} | dict.fromkeys(tracks, _ELEVATION)
        places_m, heights_m, *other_track = table.read(columns, _BYTES_A_HEIGHT)
        if other_track:
            heights_m += other_track.pop()
            heights_m /= 2
        whole = ~(np.isnan(places_m) | np.isnan(heights_m))
        if lacking := int((~whole).sum()):
            places_m, heights_m = places_m[whole], heights_m[whole]
            table.report(
                rows_left_out(
                    "note",
                    f"Points with no distance or no elevation were left out: {lacking}.",
                    "Fill them in if they are many.",
                )
            )
        road = road_profile(places_m, heights_m, table.name)
    return replace(road, warnings=texts_of(table.findings) + road.warnings)


def has_speeds(path: Path, options: DialectOptions) -> bool:
    """Return whether the table has a column that is headed as a speed."""
    with naming_the_file(path):
        return bool(_DistanceTable(path, options, None).headed(SPEED))


def read_speeds(
    file: str | PathLike[str], options: DialectOptions | None = None, name: str | None = None
) -> SpeedProfile:
    """Read the speed along a road from columns of distance, speed and perhaps stops.

    A row with no speed is passed over.
    """
    with naming_the_file(path := Path(file)):
        table = _DistanceTable(path, options, name)
        distance, speeds = table.pair(SPEED)
        if len(speeds) > 1 or len(stops := table.headed(_STOP)) > 1:
            raise InputError("It has several columns of speeds or of stops. Keep one of each.")
        if set(stops) & {distance, *speeds}:
            raise InputError("Head its columns distance_m, speed_kmh and stop_s.")
        columns = {distance: DISTANCE, speeds[0]: SPEED} | dict.fromkeys(stops, _STOP)
        values = np.array(table.read(columns, _BYTES_A_SPEED))
        distance_m, speed_kmh, *stop_s = values[:, ~np.isnan(values[1:]).all(axis=0)]
        pace = varying_speed(distance_m, speed_kmh, np.nan_to_num(stop_s[0]) if stops else None)
    return replace(pace, warnings=texts_of(table.findings))
