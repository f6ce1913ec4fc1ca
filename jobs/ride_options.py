"""The options of a simulated ride, which are flags and routes' parameters alike."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from axlegauge.design.pace import SpeedProfile
from axlegauge.design.profile import RoadProfile, make_road
from axlegauge.design.ride import MOST_HOURS, RATE_HZ, Force, Ride, simulate
from axlegauge.design.sweep import SpeedSweep, sweep_speed
from axlegauge.design.vehicle import TYPICAL_TRUCK
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.formats.config.vehicle_file import read_vehicle
from axlegauge.formats.tables.road_file import has_speeds, read_road, read_speeds
from axlegauge.jobs.declaration import option
from axlegauge.jobs.file_options import DialectFlags
from axlegauge.signals.errors import Field, InputError
from axlegauge.signals.findings import note

_CLASS, _LENGTH_KM, _SPEED_KMH = "C", 2.0, 40.0
_SPEEDS_KMH = "10,15,20,25,30,35,40,50"


class NamedFile(NamedTuple):
    """A file, with the name that the user knows it by: an upload's path is a scratch file."""

    path: Path
    name: str


def numbers_in(name: str, text: str | None) -> list[float]:
    """Return the numbers in the text of the option `name`.

    They have commas between them; or semicolons, and then they may have decimal commas.
    """
    if text is None:
        return []
    parts = text.replace(",", ".").split(";") if ";" in text else text.split(",")
    try:
        if not any(re.match(r"\s*0[0-9]", part) for part in parts):  # 14,000 is not 14 and 0
            return [float(part) for part in parts]
    except ValueError:
        pass
    raise InputError("Give ", Field(name), " as numbers with commas between, such as 12.5,1400.")


@dataclass(kw_only=True)
class _Way:
    road_class: str | None = option("A..H", f"Make a road of ISO 8608. By default {_CLASS}.")
    length: float | None = option("KM", f"By default {_LENGTH_KM:g}, or all of a file's.")
    seed: int | None = option("N", "Another seed makes another road of the class. By default 0.")
    axle: int | None = option("N", "From 1 at the front. By default the last.")
    force: Force | None = option("NAME", "tyre (the default), spring or inertia.")
    rate: float | None = option("HZ", f"Samples a second, from 200. By default {RATE_HZ:g}.")


@dataclass(kw_only=True)
class _SurfaceOptions(DialectFlags, _Way):
    def profile(self, road: NamedFile | None, usual_km: float = _LENGTH_KM) -> RoadProfile:
        """Read the `road`, or else make one, which is `usual_km` long unless `length` is given."""
        if road is None:
            length_km = usual_km if self.length is None else self.length
            return make_road(self.road_class or _CLASS, length_km, self.seed or 0)
        if self.road_class is not None:
            raise InputError(
                "Give either ", Field("road"), " or ", Field("road_class"), ", not both."
            )
        found = read_road(road.path, self.dialect(), road.name)
        if self.seed is not None:
            message = "The road comes from a file, so the seed is not used."
            unused = note("unused-option", message, field="seed")
            found = replace(found, findings=[*found.findings, unused])
        return found if self.length is None else found.first(1000 * self.length)

    def choices(self, vehicle: NamedFile | None, most_hours: float) -> dict[str, Any]:
        """Return the keyword arguments that `simulate` and `sweep_speed` share."""
        return {
            "vehicle": (
                read_vehicle(vehicle.path, Path(vehicle.name).stem) if vehicle else TYPICAL_TRUCK
            ),
            "axle": self.axle,
            "force": self.force or "tyre",
            "rate_hz": RATE_HZ if self.rate is None else self.rate,
            "most_hours": most_hours,
        }


@dataclass(kw_only=True)
class _SpeedOptions:
    speed: float | None = option(
        "KMH", f"A steady speed. By default the road file's own, or else {_SPEED_KMH:g}."
    )


@dataclass(kw_only=True)
class RideOptions(_SurfaceOptions, _SpeedOptions):
    """One simulated ride: the road, the speed, and which force is recorded."""

    def ride(
        self,
        road: NamedFile | None,
        speeds: NamedFile | None,
        vehicle: NamedFile | None,
        most_hours: float = MOST_HOURS,
    ) -> Ride:
        """Simulate it, at the steady speed or else at those in `speeds` or in the road's file."""
        if speeds and self.speed is not None:
            raise InputError(
                "Give either ", Field("speed"), " or ", Field("speed_file"), ", not both."
            )
        choices, dialect = self.choices(vehicle, most_hours), self.dialect()
        # A pipe cannot be read twice.
        if not speeds and self.speed is None and road and road.path.is_file():
            speeds = road if has_speeds(road.path, dialect) else None
        pace: SpeedProfile | None = speeds and read_speeds(speeds.path, dialect, speeds.name)
        profile = self.profile(road, pace.length_m / 1000 if pace else _LENGTH_KM)
        if pace and not road:
            pace = replace(pace, origin_m=0.0)
        return simulate(
            profile, pace or (_SPEED_KMH if self.speed is None else self.speed), **choices
        )


@dataclass(kw_only=True)
class _Sweep:
    speeds: str | None = option("KMH,...", f"By default {_SPEEDS_KMH}.")
    coefficient: float | None = option("MPA_PER_KN", "The stress in MPa for each kN of load.")


@dataclass(kw_only=True)
class SweepOptions(_SurfaceOptions, _Sweep):
    """Simulated rides over one road, each at another steady speed."""

    def sweep(
        self,
        road: NamedFile | None,
        vehicle: NamedFile | None,
        settings: Settings,
        most_hours: float = MOST_HOURS,
    ) -> SpeedSweep:
        if self.coefficient is None:
            raise InputError(
                "To turn the loads into stress, give ", Field("coefficient"), " in MPa/kN."
            )
        speeds_kmh = numbers_in("speeds", self.speeds or _SPEEDS_KMH)
        choices = self.choices(vehicle, most_hours)
        return sweep_speed(self.profile(road), speeds_kmh, self.coefficient, settings, **choices)
