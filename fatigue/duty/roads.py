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
    """One road of a duty. Give every road its `share`, or every road its `repeats`.

    Attributes:
        name: Its own, within the duty.
        counted: Its history or table, counted. With None it is taken to do no damage.
        distance_km: The distance that `counted` covers, in km. By default the one that it has.
        share: Its part of the mileage, as a fraction. The shares add up to 1.
        repeats: How many times it is driven, where all the roads are joined end to end.
    """

    name: str
    counted: Counted | None
    distance_km: float | None = None
    share: float | None = None
    repeats: int | None = None


@contextmanager
def naming_the_road(name: str) -> Iterator[None]:
    """Put the road's name before any refusal that is raised within."""
    try:
        yield
    except InputError as error:
        raise error.within(f"Road “{name}”: ") from error


def check_shares(roads: Sequence[Road]) -> None:
    """Refuse roads whose names, shares or repeats do not make a duty."""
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
        raise InputError(f"The shares add up to {total:g}, not to 1: {listed}.", field="share")


def check_distance(distance_km: float | None) -> float:
    """Return a road's distance in km, or refuse it."""
    if distance_km is None:
        raise InputError(
            "It has no distance. Give the km that its record or file covers.", field="distance_km"
        )
    require_between("The distance in km", distance_km, 1e-6, 1e9, field="distance_km")
    return distance_km


def _check(road: Road, *, joined: bool) -> None:
    if joined:
        if road.repeats is None:
            raise InputError("It has no repeats, and the other roads have.")
        require_between("The repeats", road.repeats, 1, 1e9, field="repeats")
        if road.repeats % 1:
            raise InputError(f"The repeats must be a whole number, not {road.repeats:g}.")
    elif road.repeats is not None:
        raise InputError("Give every road a share, or every road its repeats, but not both.")
    elif road.share is None:
        raise InputError("It has no share. Give its part of the mileage, such as 0.1.")
    else:
        require_between("The share, as a fraction of the mileage,", road.share, 0, 1, field="share")
