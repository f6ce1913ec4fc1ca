"""The variants of a spectrum that qualify its life, when they are scaled and joined.

The curve is N = 10⁶ × (100 MPa / amplitude)⁵, so a cycle of 200 MPa does 32 millionths.
"""

from dataclasses import replace

import numpy as np
import pytest

from axlegauge.fatigue import Material, Settings
from axlegauge.fatigue.counting.cycle_table import table_of
from axlegauge.fatigue.damage.life import Life
from axlegauge.fatigue.damage.loading import equivalent_mpa, join_loadings, loading_of

from support.roads import block

CURVE = Material(name="plain", endurance_limit_mpa=100, knee_cycles=1e6, slope=5, psi=0)
ON_CURVE = Settings(material=CURVE)
CYCLE = table_of(block([100], [1]))
CLASS = replace(CYCLE, classed=True, max_amplitude=np.array([200.0]))


def millionths(spectrum):
    return 1e6 * spectrum.damage(None).sum()


def test_a_part_that_lacks_a_variant_stands_in_it_as_it_is():
    plain, classed = loading_of(CYCLE, ON_CURVE), loading_of(CLASS, ON_CURVE)
    spiked = replace(
        loading_of(table_of(block([300], [1])), ON_CURVE), without_spikes=plain.spectrum
    )
    whole = join_loadings([plain, classed, spiked]).times(2)
    assert millionths(whole.spectrum) == pytest.approx(2 * (1 + 1 + 243))
    assert millionths(whole.at_max_amplitude) == pytest.approx(2 * (1 + 32 + 243))
    assert millionths(whole.without_spikes) == pytest.approx(2 * (1 + 1 + 1))


def test_the_worst_mean_and_the_worst_lack_of_any_part_hold_for_the_whole():
    tables = [table_of(block([100], [1], mean=300.0)), replace(CLASS, lacking_below=60)]
    whole = join_loadings([loading_of(one, ON_CURVE) for one in tables])
    assert (whole.highest_mean_mpa, whole.lacking) == pytest.approx((300, 0.3))


def test_in_shear_a_missing_cycle_may_stand_on_the_lowest_valley():
    table = replace(table_of(block([100, 10], [1, 1], mean=-200.0)), lacking_below=40)
    settings = Settings(material=replace(CURVE, shear=True, psi=0.1))
    assert loading_of(table, settings).lacking == pytest.approx((20 + 0.1 * 280) / 100)


def test_max_amp_takes_the_largest_amplitude_of_a_class_for_its_peak():
    # R = −100 / 200, and a(R) = 2 / (2 − 0.8 × (1 + R)) = 1.25.
    settings = replace(ON_CURVE, psi=0.2, table_convention="max-amp")
    assert equivalent_mpa(CLASS, settings) == pytest.approx([200 / 1.25])
    assert equivalent_mpa(CYCLE, settings) == pytest.approx([100])


def test_a_longer_life_is_longer_in_every_unit():
    life = Life(damage=0.1, life_blocks=10, life_hours=5, life_km=300).times(4)
    assert (life.damage, life.life_blocks, life.life_hours, life.life_km) == (0.025, 40, 20, 1200)


def test_only_the_built_in_limit_is_set_beside_a_common_weld():
    assert loading_of(CYCLE, Settings()).on_common_weld == pytest.approx((200 / 80) ** 3 / 2e6)
    for settings in (Settings(endurance_limit_mpa=90), ON_CURVE):
        assert loading_of(CYCLE, settings).on_common_weld == 0
