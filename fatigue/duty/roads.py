"""The roads of a duty, and the checks that need no counting."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from axlegauge.fatigue.assessment.counted import Counted
from axlegauge.fatigue.curves.materials import folded
from axlegauge.signals.errors import InputError, require_between, require_text

MOST_ROADS = 100


@dataclass(frozen=True, eq=False, kw_only=True)
class Road:
    """It has a `share` of the mileage; or else all roads are joined, each `repeats` times.

    `distance_km` is what `counted` covers. With nothing counted, it is taken to do no damage.
    """

    name: str
    counted: Counted | None
    distance_km: float | None = None
    share: float | None = None
    repeats: int | None = None


@contextmanager
def naming_the_road(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error.within(f"Road “{name}”: ") from error


def check_shares(roads: Sequence[Road]) -> None:
    if not 1 <= len(roads) <= MOST_ROADS:
        raise InputError(f"A duty must have 1 to {MOST_ROADS} roads, not {len(roads)}.")
    joined = all(road.share is None for road in roads) and any(road.repeats for road in roads)
    names = [folded(road.name) for road in roads]
    for road in roads:
        require_text("A road's name", road.name)
        with naming_the_road(road.name):
            if names.count(folded(road.name)) > 1:
                raise InputError("Two roads have this name. Give each its own.")
            _check(road, joined=joined)
    total = sum(road.share or 0 for road in roads)
    if not joined and abs(total - 1) > 1e-4:
        listed = ", ".join(f"“{road.name}” {road.share:g}" for road in roads)
        raise InputError(f"The shares add up to {total:g}, not to 1: {listed}.")


def check_distance(distance_km: float | None) -> float:
    if distance_km is None:
        raise InputError("It has no distance. Give the km that its record or file covers.")
    require_between("The distance in km", distance_km, 1e-6, 1e9)
    return distance_km


def _check(road: Road, *, joined: bool) -> None:
    if joined:
        if road.repeats is None:
            raise InputError("It has no repeats, and the other roads have.")
        require_between("The repeats", road.repeats, 1, 1e9)
        if road.repeats % 1:
            raise InputError(f"The repeats must be a whole number, not {road.repeats:g}.")
    elif road.repeats is not None:
        raise InputError("Give every road a share, or every road its repeats, but not both.")
    elif road.share is None:
        raise InputError("It has no share. Give its part of the mileage, such as 0.1.")
    else:
        require_between("The share, as a fraction of the mileage,", road.share, 0, 1)
