"""One history against another, by pseudo-damage."""

from dataclasses import replace

import numpy as np
import pytest
import rainflow

from axlegauge.fatigue import Settings, compare_histories, count_stress
from axlegauge.signals import InputError

from support.roads import HOUSING, block, road

HALF = Settings(material=HOUSING, residue="half")


def gauges(**stresses):
    counted = {name: count_stress(stress, HALF) for name, stress in stresses.items()}
    channels = [
        replace(one.channels[0], measurement=replace(one.channels[0].measurement, name=name))
        for name, one in counted.items()
    ]
    return replace(next(iter(counted.values())), channels=channels)


def test_the_reference_blocks_per_km():
    a = count_stress(block(), distance_km=100)
    b = count_stress(block([250, 150, 80], [2, 30, 400]), distance_km=10)
    found = compare_histories(a, b)
    assert found.per == "km"
    assert found.ratios == pytest.approx({"3": 1.41099, "5": 2.54709, "8": 6.82466}, abs=5e-6)
    assert found.load_factors["5"] == pytest.approx(2.54709**0.2, rel=1e-5)
    assert found.a.life_km == pytest.approx(493_940, rel=1e-4)
    assert found.life_ratio == pytest.approx(found.b.life_km / found.a.life_km)
    assert found.b.range_mpa == pytest.approx([500, 300, 160], rel=0.006)
    assert found.b.exceeding == pytest.approx([0.2, 3.2, 43.2])


@pytest.mark.parametrize(
    ("a_has", "b_has", "per", "factor"),
    [
        ({"distance_km": 1, "rate_hz": 200}, {"distance_km": 0.25}, "km", 4),
        ({"distance_km": 1, "rate_hz": 200}, {"rate_hz": 200}, "hour", 2),
        ({"distance_km": 1}, {"rate_hz": 200}, "pass", 1),
    ],
)
def test_the_ratios_are_another_counters_on_the_best_common_basis(a_has, b_has, per, factor):
    a, b = road(40), road(55, 1, 30)
    found = compare_histories(count_stress(a, HALF, **a_has), count_stress(b, **b_has))

    def damage(stress, slope):
        return sum(count * size**slope for size, count in rainflow.count_cycles(stress))

    wanted = {str(m): factor * damage(b, m) / damage(a, m) for m in (3, 5, 8)}
    assert (found.per, found.ratios) == (per, pytest.approx(wanted))
    assert ("unlike-histories" in {one.code for one in found.findings}) == (per != "km")


def test_a_gap_is_not_counted_as_road():
    holed = np.append(road(40), np.full(12_000, np.nan))
    a, b = count_stress(road(40), distance_km=1), count_stress(holed, distance_km=2)
    assert compare_histories(a, b).ratios["5"] == pytest.approx(1)


def test_the_critical_gauge_of_a_is_compared_with_its_namesake():
    a, b = gauges(seat=road(30), banjo=road(50)), gauges(Banjo=road(25), seat=road(30))
    found = compare_histories(a, b)
    assert (found.b.channel, found.ratios["3"]) == ("Banjo", pytest.approx(1 / 8))
    assert "critical-point-unknown" in {one.code for one in found.findings}
    with pytest.raises(InputError, match="no channel in common"):
        compare_histories(a, gauges(cover=road(30)))


def test_a_dead_gauge_is_no_improvement():
    found = compare_histories(count_stress(road(40)), count_stress(np.full(5000, 3.0)))
    assert (found.trust, set(found.ratios.values()), found.life_ratio) == ("bad", {None}, None)
    assert {
        one.road for one in found.findings if one.code != "no-verdict" and one.severity == "bad"
    } == {"B"}


def test_the_findings_of_a_clipped_history_come_with_the_ratios():
    a, b = (count_stress(one, rate_hz=200) for one in (road(60), road(60).clip(None, 200)))
    found = compare_histories(a, b)
    assert ("clipping", "B") in {(one.code, one.road) for one in found.findings}
    assert found.trust == "bad"
