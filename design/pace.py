"""The speed along a road, with its stops, and where that puts the truck at each moment."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from axlegauge.design.profile import require_rising
from axlegauge.fatigue.counting.rainflow import as_samples
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError, require_between

FASTEST_KMH = 200.0
_SLOWEST_KMH = 0.5
_HARDEST_M_S2 = 10.0
_LONGEST_STOP_S = 3600.0
# A truck that starts from rest was brought to the road's start at this speed.
_RUN_UP_M_S = 1.0


@dataclass(frozen=True, eq=False)
class SpeedProfile:
    """A truck's speed along a road. Make one with `varying_speed`.

    Its arrays have an entry for each point. Between two points the acceleration is constant.

    Attributes:
        time_s: When each point is passed, in s from the first.
        distance_m: Where it lies, in m from the first.
        speed_m_s: The speed there, in m/s.
        origin_m: The distance in m that the first point was given with.
        warnings: Doubts about the speeds, which a ride passes on.
    """

    time_s: Samples
    distance_m: Samples
    speed_m_s: Samples
    origin_m: float = 0.0
    warnings: list[str] = field(default_factory=list)

    @property
    def length_m(self) -> float:
        return float(self.distance_m[-1])

    @property
    def run_up_m_s(self) -> float:
        return float(self.speed_m_s[0]) or _RUN_UP_M_S

    def time_to(self, distance_m: float) -> float:
        """Return when that distance is reached. At the last point, that includes any stop there."""
        if distance_m >= self.length_m * (1 - 1e-12):
            return float(self.time_s[-1])
        at = int(np.searchsorted(self.distance_m, distance_m, "right")) - 1
        reached = np.interp(
            distance_m, self.distance_m[at : at + 2], self.speed_m_s[at : at + 2] ** 2
        )
        mean_m_s = (self.speed_m_s[at] + np.sqrt(reached)) / 2
        into_m = distance_m - self.distance_m[at]
        return float(self.time_s[at] + (into_m and into_m / mean_m_s))

    def at(self, times_s: Samples) -> tuple[Samples, Samples]:
        """Return the distance and the acceleration at rising times. Before 0 is the run-up."""
        within_s = np.clip(times_s, 0, self.time_s[-1])
        at = np.minimum(np.searchsorted(self.time_s, within_s, "right"), len(self.time_s) - 1) - 1
        start_s, start_m_s = self.time_s[at], self.speed_m_s[at]
        acceleration_m_s2 = (self.speed_m_s[at + 1] - start_m_s) / (self.time_s[at + 1] - start_s)
        into_s = within_s - start_s
        places_m = self.distance_m[at] + into_s * (start_m_s + into_s * acceleration_m_s2 / 2)
        beyond_m_s = np.where(times_s < 0, self.run_up_m_s, self.speed_m_s[-1])
        return places_m + (times_s - within_s) * beyond_m_s, acceleration_m_s2 * (
            times_s == within_s
        )


def steady(speed_kmh: float, length_m: float, field: str = "speed") -> SpeedProfile:
    """Return one speed over that length. `field` is the option that a refusal blames."""
    require_between("The speed in km/h", speed_kmh, _SLOWEST_KMH, FASTEST_KMH, field=field)
    return varying_speed([0, length_m], [speed_kmh, speed_kmh])


def varying_speed(
    distance_m: ArrayLike, speed_kmh: ArrayLike, stop_s: ArrayLike | None = None
) -> SpeedProfile:
    """Describe a speed that changes along a road, for `simulate`.

    Between two points the speed changes evenly in time, by at most 1 g.

    Args:
        distance_m: Two or more rising distances along the road, in m.
        speed_kmh: The speed at each, in km/h, from 0 to 200.
        stop_s: How long the truck stands at each, in s. It may do so only where its speed is 0.

    Returns:
        The speed against time and distance.

    Example:
        >>> varying_speed([0, 100, 200], [36, 0, 36], stop_s=[0, 5, 0]).time_s.tolist()
        [0.0, 20.0, 25.0, 45.0]
    """
    places_m, speeds_kmh = as_samples(distance_m), as_samples(speed_kmh)
    stops_s = np.zeros(len(places_m)) if stop_s is None else as_samples(stop_s)
    if not 2 <= len(places_m) == len(speeds_kmh) == len(stops_s):
        raise InputError("Give two points or more, each with a distance and a speed.")
    for at in np.flatnonzero(np.isnan(places_m + speeds_kmh))[:1]:
        raise InputError(f"Point {at + 1} lacks its distance or its speed. Fill it, or delete it.")
    for words, values, low, high in (
        ("A distance in m", places_m, -1e8, 1e8),
        ("A speed in km/h", speeds_kmh, 0, FASTEST_KMH),
        ("A stop in s", stops_s, 0, _LONGEST_STOP_S),
    ):
        for value in (values.min(), values.max()):
            require_between(words, value, low, high)
    require_rising(places_m)
    speeds_m_s, steps_m = np.where(speeds_kmh < 0.01, 0, speeds_kmh / 3.6), np.diff(places_m)
    means_m_s = (speeds_m_s[:-1] + speeds_m_s[1:]) / 2
    for wrong, complaint in (
        (means_m_s == 0, "and at the next point the speed is 0. Give the speed between them"),
        (
            (stops_s > 0) & (speeds_m_s > 0),
            "there is a stop, but the speed is not 0. Make it 0, or take the stop out",
        ),
        (
            np.abs(np.diff(speeds_m_s)) * means_m_s > _HARDEST_M_S2 * steps_m,
            "the speed changes by more than 1 g, which no tyre can do. Spread the change out",
        ),
    ):
        if wrong.any():
            raise InputError(f"At {places_m[wrong.argmax()]:.10g} m {complaint}.")
    # Each point is reached, and then left; the two are one unless it has a stop.
    spans_s = np.column_stack([np.append(0, steps_m / means_m_s), stops_s]).ravel()
    times_s = np.cumsum(spans_s)
    kept = np.append(True, np.diff(times_s) > 0)
    return SpeedProfile(
        times_s[kept],
        np.repeat(places_m - places_m[0], 2)[kept],
        np.repeat(speeds_m_s, 2)[kept],
        float(places_m[0]),
    )
