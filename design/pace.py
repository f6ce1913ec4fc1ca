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
class Pace:
    """Stretches of even acceleration, each with the time, distance and speed at which it begins.

    `origin_m` is the distance that the first point was given with.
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
        """With a stop at the last point, if that is where it is."""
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
        """The distance and the acceleration, at rising times. Before 0 it is on its run-up."""
        within_s = np.clip(times_s, 0, self.time_s[-1])
        at = np.minimum(np.searchsorted(self.time_s, within_s, "right"), len(self.time_s) - 1) - 1
        start_s, start_m_s = self.time_s[at], self.speed_m_s[at]
        gain_m_s2 = (self.speed_m_s[at + 1] - start_m_s) / (self.time_s[at + 1] - start_s)
        into_s = within_s - start_s
        places_m = self.distance_m[at] + into_s * (start_m_s + into_s * gain_m_s2 / 2)
        beyond_m_s = np.where(times_s < 0, self.run_up_m_s, self.speed_m_s[-1])
        return places_m + (times_s - within_s) * beyond_m_s, gain_m_s2 * (times_s == within_s)


def steady(speed_kmh: float, length_m: float) -> Pace:
    require_between("The speed in km/h", speed_kmh, _SLOWEST_KMH, FASTEST_KMH)
    return varying_speed([0, length_m], [speed_kmh, speed_kmh])


def varying_speed(
    distance_m: ArrayLike, speed_kmh: ArrayLike, stop_s: ArrayLike | None = None
) -> Pace:
    """The speed changes evenly in time between points. At a speed of 0 it stands for `stop_s`."""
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
    return Pace(
        times_s[kept],
        np.repeat(places_m - places_m[0], 2)[kept],
        np.repeat(speeds_m_s, 2)[kept],
        float(places_m[0]),
    )
