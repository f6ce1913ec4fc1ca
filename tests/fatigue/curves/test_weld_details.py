"""The curve for each detail of a housing."""

import pytest

from axlegauge.fatigue import Settings
from axlegauge.fatigue.curves.weld_details import DETAILS, curve_of_detail
from axlegauge.signals.errors import InputError


@pytest.mark.parametrize(
    ("variant", "fat"),
    [
        *{"seam-along": 90, "seam-ground": 112, "seam-both-sides": 80, "seam-backed": 71}.items(),
        *{"seam-one-side": 36, "bracket-across": 80, "bracket-50": 80, "bracket-150": 71}.items(),
        *{"bracket-300": 63, "bracket-long": 50, "pad-thin": 56, "cover-thick": 45}.items(),
        ("plate", 160),
    ],
)
def test_a_detail_on_a_thin_wall_has_its_plain_class(variant, fat):
    assert curve_of_detail(variant, 25).name == f"iiw-fat{fat}"


@pytest.mark.parametrize("thickness_option", [None, 40])
def test_a_thick_wall_is_worked_in_once_by_the_details_own_exponent(thickness_option):
    material = curve_of_detail("seam-both-sides", 40)
    curve = Settings(material=material, thickness_mm=thickness_option).curve
    cycles_at_range_100 = curve.knee_cycles * (curve.endurance_limit_mpa / 50) ** curve.slope
    # FAT 90 lasts 1 099 729 cycles there by fatpack, at the same wall and n of 0.2.
    assert cycles_at_range_100 == pytest.approx(1_099_729 * (80 / 90) ** 3, rel=1e-6)
    assert (curve.survival, curve.name) == (0.977, "iiw-fat80, butt seam, 40 mm wall")


def test_two_variants_share_a_name_only_if_they_share_the_curve():
    curves = {curve_of_detail(v.name, 40, 500, 200) for one in DETAILS for v in one.variants}
    assert len({curve.name for curve in curves}) == len(curves)


@pytest.mark.parametrize(
    ("arguments", "field"),
    [
        (("pad-thin",), "thickness"),
        (("pad-thin", 0.012), "thickness"),
        (("cast-steel", 12, 500), "roughness"),
        (("rivet", 12), "variant"),
    ],
)
def test_what_is_lacking_or_wrong_is_named(arguments, field):
    with pytest.raises(InputError) as refusal:
        curve_of_detail(*arguments)
    assert refusal.value.field == field
