"""The constants of the built-in curves and estimates, each against the manual's figure."""

import pytest

from axlegauge.fatigue import Settings
from axlegauge.fatigue.curves.fkm import estimate_part


@pytest.mark.parametrize(
    ("name", "exponent"),
    [("iiw-fat80", 0.3), ("iiw-fat160", 0.1), ("en1993-71", 0.2), ("en1993-160", 0.2)],
)
def test_each_series_of_weld_classes_has_its_own_thickness_exponent(name, exponent):
    thin, thick = (Settings(material=name, thickness_mm=mm).curve for mm in (25, 50))
    assert thick.endurance_limit_mpa / thin.endurance_limit_mpa == pytest.approx(0.5**exponent)


@pytest.mark.parametrize("series", ["iiw-fat", "en1993-"])
def test_every_class_bears_its_range_two_million_times(series):
    for range_mpa in (36, 40, 45, 50, 56, 63, 71, 80, 90, 100, 112, 125, 140, 160):
        curve = Settings(material=f"{series}{range_mpa}").curve
        cycles = curve.knee_cycles * (2 * curve.endurance_limit_mpa / range_mpa) ** curve.slope
        assert cycles == pytest.approx(2e6)


@pytest.mark.parametrize(
    ("group", "limit_mpa", "psi"),
    # Both logarithms are 1, so the roughness factor is 1 − a_R.
    [
        ("steel", 900 / (1 + 0.22 / 0.78 / 2), 0.6),
        ("cast-steel", 680 / (1 + 0.2 / 0.8 / 2), 0.75),
        ("nodular-iron", 680 / (1 + 0.16 / 0.84 / 1.5), 0.78),
    ],
)
def test_each_fkm_group(group, limit_mpa, psi):
    part = estimate_part("part", group, 2000, 10)
    assert (part.endurance_limit_mpa, part.psi) == pytest.approx((limit_mpa, psi))
    assert (part.knee_cycles, part.slope, part.survival) == (1e6, 5, 0.975)


def test_a_soft_steel_has_no_negative_sensitivity_to_the_mean():
    assert estimate_part("part", "steel", 250, 10).psi == 0
