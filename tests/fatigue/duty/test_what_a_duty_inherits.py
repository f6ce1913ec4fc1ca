"""What a duty takes over from its roads: repeats, bounds, spikes and doubts.

The curve is N = 10⁶ × (100 MPa / amplitude)⁵, so a cycle of 200 MPa does 32 millionths.
"""

from dataclasses import replace

import numpy as np
import pytest

from axlegauge.fatigue import Duty, Material, Road, Settings, count_stress
from axlegauge.signals import InputError
from axlegauge.signals.findings import bad, doubtful

from support.roads import block

CURVE = Material(name="plain", endurance_limit_mpa=100, knee_cycles=1e6, slope=5, psi=0)


def counted(stress, **options):
    return count_stress(stress, Settings(**{"material": CURVE} | options), distance_km=1)


def sound(**options):
    return counted(block([200], [100]), **options)


def halves(one, other):
    return Duty([Road(name="a", counted=one, share=0.5), Road(name="b", counted=other, share=0.5)])


def doubts(result):
    return {one.code for one in result.findings if one.severity != "note"}


@pytest.mark.parametrize("repeats", [1, 2, 3, 4, 1000])
def test_every_pass_of_a_joined_road_closes_its_cycle(repeats):
    roads = [
        Road(name="a", counted=counted([-200, 200]), repeats=repeats),
        Road(name="b", counted=None, distance_km=3, repeats=2),
    ]
    mix = Duty(roads).mix()
    assert mix.damage == pytest.approx(repeats * 32e-6)
    assert mix.life_km == pytest.approx((repeats + 6) / mix.damage)
    assert mix.roads[1].share == pytest.approx(6 / (repeats + 6))


def test_the_cycle_across_a_join_has_the_widest_uncertainty_and_its_own_share():
    # Each road swings by 100 MPa. Joined, one of those and one of 400 MPa close.
    roads = [
        Road(name=name, counted=counted(stress, uncertainty_percent=percent), repeats=1)
        for name, stress, percent in (("empty", [-200, -100], 1), ("laden", [200, 100], 10))
    ]
    mix = Duty(roads).mix()
    assert mix.life_interval[0].life_km == pytest.approx(2e6 / 2.2**5, rel=1e-3)
    assert mix.joins_share == pytest.approx(1, rel=1e-3)


def test_a_gap_in_a_joined_road_takes_its_distance_with_it():
    stress = np.concatenate([np.tile([200.0, -200], 30), np.full(20, np.nan)])
    mix = Duty([Road(name="a", counted=counted(stress), repeats=2)]).mix()
    assert (mix.base_km, mix.damage) == pytest.approx((1.5, 60 * 32e-6))


def test_a_duty_has_an_interval_only_if_every_road_has():
    uncertain = sound(uncertainty_percent=10)
    assert halves(uncertain, sound()).mix().life_interval is None
    lives = [one.life_km for one in halves(uncertain, uncertain).mix().life_interval]
    assert lives == pytest.approx([1e4 / 2.2**5, 1e4 / 1.8**5])


def test_one_clipped_road_makes_the_life_an_upper_bound():
    clipped = sound().with_findings([bad("clipping", "Clipped.", "Lower the gain.")])
    mix = halves(sound(), clipped).mix()
    assert (mix.life_status, mix.trust) == ("upper-bound", "bad")
    assert [one.life_status for one in mix.roads] == ["estimate", "upper-bound"]


@pytest.mark.parametrize(("others", "expected"), [(39, {"few-cycles"}), (41, set())])
def test_thin_evidence_counts_from_a_fifth_of_the_damage(others, expected):
    thin = counted(block([200], [10])).with_findings([doubtful("few-cycles", "Few.", "Go on.")])
    assert doubts(halves(thin, counted(block([200], [others]))).mix()) == expected


def test_a_bench_test_inherits_the_doubts_of_its_duty_but_for_that_of_its_own_curve():
    road = sound(material=replace(CURVE, estimated=True), residue="discard")
    lives = halves(road, road).lives()
    assert doubts(lives) == {"lenient-method"}
    assert lives.life_km == pytest.approx({"stress": 312.5})


@pytest.mark.parametrize(
    "options", [{"critical_sum": 0.5}, {"rule": "kogaev"}, {"survival": 0.9, "scatter": 0.2}]
)
def test_roads_cannot_differ_in_what_bears_on_the_merged_spectrum(options):
    with pytest.raises(InputError, match="merged spectrum"):
        halves(sound(), sound(**options))


@pytest.mark.parametrize(("share", "is_refused"), [(0.50009, False), (0.50011, 1), (0.49989, 1)])
def test_the_shares_must_add_up_to_one(share, is_refused):
    roads = [Road(name="a", counted=sound(), share=0.5), Road(name="b", counted=None, share=share)]
    if is_refused:
        with pytest.raises(InputError, match="add up"):
            Duty(roads)
    else:
        assert Duty(roads).mix().life_km == pytest.approx(625)


def test_a_bench_test_allows_for_the_thickness_of_a_gauges_own_weld_only_once():
    settings = Settings(material=CURVE, gauge_materials={"seat": "iiw-fat80"}, thickness_mm=50)
    channels = []
    for name, amplitude in (("banjo", 250), ("seat", 40)):
        (one,) = count_stress(block([amplitude], [100]), settings.for_channel(name)).channels
        channels.append(replace(one, measurement=replace(one.measurement, name=name)))
    duty = Duty([Road(name="a", counted=replace(sound(), channels=channels), share=1)])
    limit_mpa = 40 * (2e6 / 1e7) ** (1 / 3) * 0.5**0.3
    on_bench = duty.bench_settings
    assert on_bench.curve.endurance_limit_mpa == 100
    assert on_bench.for_channel("seat").curve.endurance_limit_mpa == pytest.approx(limit_mpa)
