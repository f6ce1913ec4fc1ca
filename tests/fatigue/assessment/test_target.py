import numpy as np
import pytest

from axlegauge.fatigue import Duty, Road, Settings, assess, count_stress

from support.roads import HOUSING, block, road


def against(target_km, stress=None, distance_km=1.0, **options):
    settings = Settings(**{"material": HOUSING, "target_km": target_km} | options)
    stress = road(50) if stress is None else stress
    return assess(stress, settings, rate_hz=200, distance_km=distance_km)


def test_at_one_amplitude_both_margins_have_a_closed_form():
    """A weld of FAT 90 bears 1 458 000 cycles of range 100, on a slope of 3."""
    target = against(182_250, block([50], [1]), material="iiw-fat90").target
    assert (target.met, target.life_margin, target.stress_margin) == (
        True,
        pytest.approx(8),
        pytest.approx(2),
    )


@pytest.mark.parametrize("rule", ["haibach", "miner", "kogaev"])
@pytest.mark.parametrize("target_km", [2e3, 2e5])
def test_the_stress_times_its_margin_just_reaches_the_target(rule, target_km):
    target = against(target_km, rule=rule).target
    assert target.met == (target.stress_margin > 1) == (target_km == 2e3)
    at_the_margin = [
        against(target_km, road(50) * target.stress_margin * one, rule=rule).channels[0].life_km
        for one in (0.99, 1.01)
    ]
    assert at_the_margin[1] < target_km < (at_the_margin[0] or np.inf)


def test_only_a_good_result_meets_a_target_but_any_may_miss_it():
    clipped = np.minimum(road(50), 190)
    assert [against(km, clipped).target.met for km in (100, 1e9)] == [None, False]
    assert against(100, clipped, accept=["clipping"]).target.met is None
    assert [against(km, residue="discard").target.met for km in (100, 1e9)] == [None, False]
    assert against(100, np.full(500, 3.0)).target.met is None


def test_no_damage_meets_any_target_and_a_life_with_no_distance_none():
    assert against(1e9, road(10), rule="miner").target.met is True
    unknown = against(100, distance_km=None).target
    assert (unknown.met, "needs the distance" in unknown.verdict) == (None, True)
    assert against(None).target is None


def test_a_duty_is_held_against_its_target():
    counted = count_stress(
        block([50], [1]), Settings(material="iiw-fat90", target_km=2_916_000 * 8)
    )
    roads = [
        Road(name="dirt", counted=counted, distance_km=1, share=0.5),
        Road(name="asphalt", counted=None, share=0.5),
    ]
    target = Duty(roads).mix().target
    assert (target.met, target.life_margin) == (False, pytest.approx(1 / 8))
    assert target.stress_margin == pytest.approx(0.5, rel=0.03)
