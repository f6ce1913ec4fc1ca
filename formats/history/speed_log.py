"""Logs of a vehicle's speed: J1939 as `candump -l` writes it, or a GPS receiver's NMEA."""

import io
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from axlegauge.formats.history.vehicle_speed import RMC, SPEED_PGN, WheelSpeed, library, read_fix
from axlegauge.formats.io.errors import file_error
from axlegauge.formats.io.patterns import lazy_pattern
from axlegauge.formats.model.findings import (
    in_file,
    rows_left_out,
    uneven_time,
)
from axlegauge.formats.text.lines import read_lines
from axlegauge.signals.block import Stretch
from axlegauge.signals.errors import Field, InputError
from axlegauge.signals.findings import Finding, texts_of
from axlegauge.signals.speed import LONGEST_STEP_S, SHORTEST_STEP_S, distance_km, during, steps_of

_FRAME = lazy_pattern(r"\s*\((\d+\.\d+)\)\s+\S+\s+([0-9A-Fa-f]{3,8})#")
_DAY_S = 86_400


@dataclass(frozen=True, kw_only=True)
class Journey:
    """A log's distance and speeds. `known_s` is the part of `duration_s` with a known speed."""

    distance_km: float
    duration_s: float
    known_s: float
    mean_kmh: float
    max_kmh: float
    warnings: list[str]
    findings: list[Finding] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class SpeedLog:
    """A vehicle's speed, timed from its first reading. `warnings` has the findings as sentences."""

    speed_kmh: Stretch
    warnings: list[str]
    findings: list[Finding] = field(default_factory=list)

    def journey(self) -> Journey:
        km, known_s = distance_km(self.speed_kmh), float(steps_of(self.speed_kmh)[0].sum())
        return Journey(
            distance_km=km,
            duration_s=float(self.speed_kmh.times_s[-1]),
            known_s=known_s,
            mean_kmh=3600 * km / known_s,
            max_kmh=float(self.speed_kmh.values.max()),
            warnings=self.warnings,
            findings=self.findings,
        )

    def during(self, offset_s: float, length_s: float) -> Stretch:
        """Return the speed during a history that begins `offset_s` after the log does."""
        part = during(self.speed_kmh, offset_s, length_s) if abs(offset_s) < 1e9 else None
        if not part or not len(steps_of(part)[0]):
            raise InputError(
                f"The log covers {self.speed_kmh.times_s[-1]:.0f} s, and none of the history that "
                f"begins {offset_s:g} s into it. Check ",
                Field("speed_offset"),
                ".",
            )
        return part


def read_speed_log(path: Path) -> SpeedLog:
    """Read a log of J1939 frames or NMEA sentences. Parts whose time steps back are joined."""
    garbled: list[int] = []
    times_s, speeds_kmh = array("d"), array("d")
    origin_s, last_s, backwards = None, 0.0, 0
    for stamp_s, speed_kmh in _readings(path, garbled):
        origin_s = stamp_s if origin_s is None else origin_s
        if abs(stamp_s - origin_s - last_s + _DAY_S) < LONGEST_STEP_S:  # midnight, with no date
            origin_s -= _DAY_S
        elif stamp_s - origin_s < last_s - SHORTEST_STEP_S:
            origin_s, backwards = stamp_s - last_s, backwards + 1
        last_s = stamp_s - origin_s
        if not times_s or last_s - times_s[-1] >= SHORTEST_STEP_S:
            times_s.append(last_s)
            speeds_kmh.append(speed_kmh)
    speed = Stretch(np.array(times_s), np.array(speeds_kmh))
    if not len(steps_of(speed)[0]):
        raise file_error(
            path,
            f" holds no run of speeds. It must have J1939's group {SPEED_PGN} as `candump "
            "-l` logs it, or NMEA's RMC sentences with a fix, at least every 10 s. Other CAN logs "
            "are converted by `python -m can.logconvert IN OUT.log`.",
        )
    unknown_s = times_s[-1] - steps_of(speed)[0].sum()
    findings = in_file(_findings(garbled, backwards, unknown_s), "In the speed log")
    return SpeedLog(speed, texts_of(findings), findings)


def _findings(garbled: list[int], backwards: int, unknown_s: float) -> Iterator[Finding]:
    """Speeds that are lost only shorten the distance, and so the life in km: those are notes."""
    if garbled:
        yield rows_left_out(
            "note",
            f"Garbled lines were left out: {len(garbled)}, from line {garbled[0]} on.",
            "If they are many, check the logger's wiring.",
        )
    if backwards:
        yield uneven_time(
            "doubtful",
            f"Steps back in time: {backwards}. The parts were joined end to end.",
            "Check that the log holds this run alone, and only once.",
        )
    if unknown_s > 1:
        yield uneven_time(
            "note",
            f"There is no speed for {unknown_s:.0f} s, which add no distance.",
            "If the vehicle moved then, give the distance yourself.",
        )


def _readings(path: Path, garbled: list[int]) -> Iterator[tuple[float, float]]:
    """Yield each time in s and speed in km/h, and add the numbers of bad lines to `garbled`."""
    wheels, reader = WheelSpeed(), library("can").CanutilsLogReader
    lines = (line for batch, _ in read_lines(path, RMC) for line in batch.lines)
    for number, line in enumerate(lines, 1):
        try:
            if not (frame := _FRAME.match(line)):
                yield from filter(None, [read_fix(line)])
            elif int(frame[2], 16) >> 8 & 0xFFFF == SPEED_PGN:  # most are not, and parsing is slow
                (message,) = reader(io.StringIO(line))
                if (speed_kmh := wheels.read(message, message.timestamp)) is not None:
                    yield message.timestamp, speed_kmh
        except InputError:
            raise
        except (ValueError, IndexError):
            garbled.append(number)
