"""A road's profile: given point by point, or made to a class of ISO 8608."""

import math
from bisect import bisect_left
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from axlegauge.fatigue.counting.rainflow import as_samples
from axlegauge.signals import memory, progress
from axlegauge.signals.block import Samples, in_pieces
from axlegauge.signals.errors import Field, InputError, require_between, require_one_of
from axlegauge.signals.figures import sig_figs
from axlegauge.signals.findings import Finding, doubtful

ROAD_CLASSES = tuple("ABCDEFGH")
LONGEST_KM = 100.0

_CLASS_A_M3, _REFERENCE_PER_M = 16e-6, 0.1
_BAND_PER_M = (0.01, 10.0)
_MADE_STEP_M = 0.025
# The straight road before and after a profile has the slope of this much of its ends.
_END_M = 20.0
_POINT_CONTACT_M = 1e-3
_HIGHEST_STEP_M = 0.5


@dataclass(frozen=True, eq=False)
class RoadProfile:
    """A road's elevation, as points joined by straight lines.

    Make one with `road_profile` or `make_road`.

    Attributes:
        name: What results call the road.
        distance_m: Each point's distance along the road, in m.
        elevation_m: Each point's height, in m.
        warnings: Doubts about the road, as sentences. One with no finding is a note on a ride.
        findings: The same as data, which a ride passes on.
    """

    name: str
    distance_m: Samples
    elevation_m: Samples
    warnings: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    @property
    def length_m(self) -> float:
        return float(self.distance_m[-1] - self.distance_m[0])

    @cached_property
    def step_m(self) -> float:
        """The median distance between points."""
        return float(np.median(np.diff(self.distance_m), overwrite_input=True))

    @cached_property
    def roughness_m3(self) -> float:
        """The Gd(n₀) of the ISO 8608 road that bends as much, over a metre, as this one."""
        lag_m = min(max(1.0, self.step_m), self.length_m / 2)
        places_m = np.arange(0, self.length_m * (1 + 1e-9), lag_m) + self.distance_m[0]
        bends_m = np.diff(np.interp(places_m, self.distance_m, self.elevation_m), 2)
        return float(np.mean(bends_m**2) / ((math.tau * _REFERENCE_PER_M) ** 2 * lag_m))

    @property
    def road_class(self) -> str:
        """The class of ISO 8608 that is nearest in roughness."""
        steps = round(math.log(max(self.roughness_m3 / _CLASS_A_M3, 1), 4))
        return ROAD_CLASSES[min(steps, len(ROAD_CLASSES) - 1)]

    def first(self, length_m: float) -> "RoadProfile":
        """Return the first `length_m` of the road."""
        if length_m > self.length_m * (1 + 1e-9):
            raise InputError(
                f"The road is only {self.length_m / 1000:g} km long. Leave out ",
                Field("length"),
                ".",
            )
        require_between("The length in km", length_m / 1000, 0.001, LONGEST_KM, field="length")
        end_m = self.distance_m[0] + length_m
        places_m = np.append(self.distance_m[self.distance_m < end_m - 1e-6], end_m)
        heights_m = np.interp(places_m, self.distance_m, self.elevation_m)
        return replace(self, distance_m=places_m, elevation_m=heights_m)


def road_profile(distance_m: ArrayLike, elevation_m: ArrayLike, name: str = "road") -> RoadProfile:
    """Make a road from measured points. Its altitude and its overall grade do not matter.

    Args:
        distance_m: Three or more rising distances along the road in m, over 1 m to 100 km.
        elevation_m: The height at each, in m.
        name: What results call the road.

    Returns:
        The road, for `simulate` or `sweep_speed`.

    Example:
        >>> road_profile([0, 5, 10], [0, 0.02, 0], "hump").length_m
        10.0
    """
    places_m, heights_m = as_samples(distance_m), as_samples(elevation_m)
    if len(places_m) != len(heights_m) or len(places_m) < 3:
        raise InputError(
            "A road needs three points or more, each with a distance and an elevation."
        )
    if not (np.abs(places_m) < 1e8).all() or not (np.abs(heights_m) < 1e6).all():
        raise InputError("Every point of a road needs a distance and an elevation, in metres.")
    require_rising(places_m)
    profile = RoadProfile(name, places_m, heights_m)
    require_between("The road's length in km", profile.length_m / 1000, 0.001, LONGEST_KM)
    if (times := profile.roughness_m3 / _density_m3("H")) > 2:
        raise InputError(
            f"The road is {sig_figs(times)} times as rough as class H, the worst. Check the units "
            "(a file may say elevation_mm), and look for a stray elevation."
        )
    longest_m, rises_m = max(5 * profile.step_m, 1), np.abs(np.diff(heights_m))
    steps_m = np.diff(places_m)
    for at in np.flatnonzero((rises_m > steps_m) & (rises_m > _HIGHEST_STEP_M))[:1]:
        raise InputError(
            f"After {places_m[at]:.10g} m the elevation jumps by {sig_figs(rises_m[at], 4)} m, "
            "which no wheel can climb. Correct that point, or delete it."
        )
    if not len(gaps := np.flatnonzero(steps_m > longest_m)):
        return profile
    message = (
        f"The road has no points over {sig_figs(steps_m[gaps].sum(), 4)} m, first after "
        f"{places_m[gaps[0]]:.10g} m. It is taken as smooth there, which lengthens the life."
    )
    gap = doubtful("gaps", message, "Fill in the points, or cut that stretch out.", field="road")
    return replace(profile, warnings=[gap.text], findings=[gap])


def require_rising(distance_m: Samples) -> None:
    """Refuse distances that do not rise from each point to the next."""
    for at in np.flatnonzero(np.diff(distance_m) < 1e-6)[:1]:
        before, after = distance_m[at : at + 2]
        raise InputError(
            f"The distance {'runs backwards' if after < before else 'stands still'} at point "
            f"{at + 2}: {after:.10g} m follows {before:.10g} m. Give each point once, in order."
        )


def make_road(road_class: str, length_km: float, seed: int = 0) -> RoadProfile:
    """Make a random road of a roughness class of ISO 8608.

    It is a sum of sines of random phase from 0.01 to 10 cycles/m, whose spectral density is Gd(n) =
    Gd(n₀)·(n/n₀)⁻², with n₀ = 0.1 cycles/m and Gd(n₀) at the middle of the class.

    Args:
        road_class: From `A`, the smoothest, to `H`.
        length_km: The length in km, from 0.01 to 100.
        seed: The same seed gives the same road, and another seed another.

    Returns:
        The road, with a point about every 25 mm.

    Example:
        >>> road = make_road("C", 0.5, seed=1)
        >>> road.name, road.length_m
        ('ISO 8608 class C, seed 1', 500.0)
    """
    road_class = road_class.strip().upper()
    require_one_of("The road's class", road_class, ROAD_CLASSES, field="road_class")
    require_between("The length in km", length_km, 0.01, LONGEST_KM, field="length")
    if not 0 <= seed <= 2**32:
        raise InputError(
            f"The seed must be a whole number from 0 to {2**32}.", code="out-of-range", field="seed"
        )
    steps = math.ceil(1000 * length_km / _MADE_STEP_M)
    period = 2 ** max(steps.bit_length(), 15)
    # The spectrum, the heights, and twice their size that the transform works in.
    memory.expect(28 * period)
    progress.report("the road", 0, 1)
    line_per_m = 1 / (period * _MADE_STEP_M)
    # Each class has its own phases, so that the roads of a duty are not copies of one another.
    random = np.random.default_rng([seed, ROAD_CLASSES.index(road_class)])
    spectrum = np.zeros(int(_BAND_PER_M[1] / line_per_m) + 2, dtype=np.complex128)
    for part in in_pieces(len(spectrum)):
        per_m = np.arange(part.start, part.stop) * line_per_m
        band = (per_m >= _BAND_PER_M[0]) & (per_m <= _BAND_PER_M[1])
        density_m3 = _density_m3(road_class) * (_REFERENCE_PER_M / per_m[band]) ** 2
        spectrum[part][band] = np.sqrt(density_m3 * line_per_m / 2) * np.exp(
            1j * random.uniform(0, math.tau, len(density_m3))
        )
    heights_m = np.fft.irfft(spectrum, period, norm="forward")[: steps + 1]
    progress.report("the road", 1, 1)
    places_m = np.linspace(0, 1000 * length_km, steps + 1, dtype=np.float64)
    return RoadProfile(f"ISO 8608 class {road_class}, seed {seed}", places_m, heights_m)


def _density_m3(road_class: str) -> float:
    return _CLASS_A_M3 * 4.0 ** ROAD_CLASSES.index(road_class)


class Ground:
    """A profile as tyres meet it: from 0, without its overall grade, and straight past each end."""

    def __init__(self, profile: RoadProfile, margin_m: float) -> None:
        self._profile, self._margin_m = profile, margin_m
        self._rise_m = profile.elevation_m[-1] - profile.elevation_m[0]
        span_m = np.linspace(0, min(_END_M, profile.length_m), 200)
        self.start_slope = self._end_slope = 0.0
        self.start_slope, self._end_slope = (
            float(np.polyfit(span_m, np.interp(places_m, *self._around(places_m, 0)), 1)[0])
            for places_m in (span_m, profile.length_m - span_m[-1] + span_m)
        )

    def _around(self, places_m: Samples, reach_m: float) -> tuple[Samples, Samples]:
        """Return the places and heights of the points that enclose the rising places and a reach.

        They are worked out each time, since a long road would take much memory twice.
        """
        given_m, elevation_m = self._profile.distance_m, self._profile.elevation_m
        length_m, margin_m = self._profile.length_m, self._margin_m
        first, last = (
            bisect_left(given_m, end_m, key=lambda place_m: place_m - given_m[0])
            for end_m in (places_m[0] - reach_m, places_m[-1] + reach_m)
        )
        near = slice(max(first - 1, 0), last + 1)
        nodes_m = given_m[near] - given_m[0]
        heights_m = elevation_m[near] - elevation_m[0] - nodes_m * self._rise_m / length_m
        if first == 0:
            nodes_m = np.append(-margin_m, nodes_m)
            heights_m = np.append(-margin_m * self.start_slope, heights_m)
        if last == len(given_m):
            nodes_m = np.append(nodes_m, length_m + margin_m)
            heights_m = np.append(heights_m, margin_m * self._end_slope)
        return nodes_m, heights_m

    def under(self, places_m: Samples, contact_m: float) -> Samples:
        """Return the mean height over a tyre's contact of that length, at each rising place."""
        nodes_m, heights_m = self._around(places_m, contact_m)
        if contact_m < _POINT_CONTACT_M:
            return np.asarray(np.interp(places_m, nodes_m, heights_m))
        steps_m = np.diff(nodes_m)
        areas = np.append(0, np.cumsum(steps_m * (heights_m[:-1] + heights_m[1:]) / 2))
        half_slopes = np.diff(heights_m) / steps_m / 2

        def area_to(ends_m: Samples) -> Samples:
            at = np.searchsorted(nodes_m, ends_m) - 1
            into_m = ends_m - nodes_m[at]
            return np.asarray(areas[at] + into_m * (heights_m[at] + into_m * half_slopes[at]))

        return (area_to(places_m + contact_m / 2) - area_to(places_m - contact_m / 2)) / contact_m
