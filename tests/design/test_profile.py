"""Road profiles: made to ISO 8608, or given point by point."""

import numpy as np
import pytest
from scipy.signal import welch

from axlegauge.design import make_road, road_profile
from axlegauge.design.profile import Ground
from axlegauge.signals.errors import InputError


@pytest.mark.parametrize(("steps", "road_class"), list(enumerate("ABCDEFGH")))
def test_a_made_roads_density_lies_in_its_class_in_every_octave(steps, road_class):
    road = make_road(road_class, 5, seed=steps)
    per_m, density = welch(road.elevation_m, 1 / np.diff(road.distance_m).mean(), nperseg=2**15)
    for low in 0.011 * 2.0 ** np.arange(8):
        octave = (per_m >= low) & (per_m < 2 * low)
        at_reference = np.mean(density[octave] * (per_m[octave] / 0.1) ** 2)
        # The class reaches from a half to twice its middle.
        assert at_reference == pytest.approx(16e-6 * 4**steps, rel=0.25)
    assert road.road_class == road_class
    assert road.roughness_m3 == pytest.approx(16e-6 * 4**steps, rel=0.1)


def test_a_seed_names_a_road():
    first, again, other = (make_road("c", 0.1, seed).elevation_m for seed in (1, 1, 2))
    assert (first == again).all()
    assert abs(np.corrcoef(np.diff(first), np.diff(other))[0, 1]) < 0.1


def test_a_tyre_feels_the_mean_height_over_its_contact():
    ground = Ground(road_profile([0, 50, 50.1, 50.2, 100], [0, 0, 0.06, 0, 0]), 40)
    places = np.array([49.8, 49.95, 50.1, 50.35])
    assert ground.under(places, 0.3) == pytest.approx([0, 0.01, 0.02, 0], abs=1e-9)


def test_a_hole_in_the_survey_is_warned_of():
    (warning,) = road_profile([0, 0.2, 0.4, 0.6, 30.6, 30.8], np.zeros(6)).warnings
    assert "no points over 30 m, first after 0.6 m" in warning


@pytest.mark.parametrize(
    ("work", "cause"),
    [
        (lambda: road_profile([0, 2, 1, 3], [0] * 4), "runs backwards at point 3: 1 m follows 2"),
        (lambda: road_profile([0, 2, 2, 3], [0] * 4), "stands still at point 3"),
        (lambda: road_profile([0, 1, 2], [0, np.nan, 0]), "needs a distance and an elevation"),
        (lambda: road_profile([0, 1, 2, 3], [0, 12, -8, 3]), "elevation_mm"),
        (lambda: road_profile(np.arange(41) / 4, 583.0 * (np.arange(41) != 6)), "After 1.25 m"),
        (lambda: road_profile([0, 1], [0, 0]), "three points"),
        (lambda: make_road("I", 1), "one of A, B"),
        (lambda: make_road("A", 1e9), "length in km"),
        (lambda: make_road("A", 1, -1), "seed"),
        (lambda: make_road("A", 1).first(2000), "only 1 km long"),
    ],
)
def test_an_impossible_road_is_refused_with_its_cause(work, cause):
    with pytest.raises(InputError, match=cause):
        work()
