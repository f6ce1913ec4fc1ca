from dataclasses import replace

import numpy as np
import pytest
import rainflow
from hypothesis import given, settings
from hypothesis import strategies as st

from axlegauge.fatigue import (
    BenchTarget,
    Cycles,
    Duty,
    Road,
    Settings,
    assess,
    count_stress,
    plan_bench,
    short_history_kn,
)
from axlegauge.signals import InputError
from axlegauge.signals.findings import bad

from support.roads import HOUSING, block, cycles_to_failure, haibach_damage, road

HALF = {"distance_km": 1, "share": 0.5}


def duty_of(*stresses, shares=(1,), **options):
    chosen = Settings(**{"material": HOUSING} | options)
    return Duty(
        [
            Road(
                name=f"r{at}",
                counted=count_stress(one, chosen, rate_hz=200, distance_km=1),
                share=share,
            )
            for at, (one, share) in enumerate(zip(stresses, shares, strict=True))
        ]
    )


def target(**options):
    return BenchTarget(**{"distance_km": 1e4, "coefficient_mpa_per_kn": 0.8} | options)


def fed_back(test, duty, coefficient=0.8):
    high, low, counts = np.array([[one.max_kn, one.min_kn, one.cycles] for one in test.levels]).T
    cycles = Cycles(abs(coefficient) * (high - low), coefficient * (high + low) / 2, counts)
    return assess(cycles, duty.settings).channels[0]


def test_the_programme_does_the_targets_damage_by_another_counter_and_by_hand():
    stress = road(60)
    plan = plan_bench(duty_of(stress, residue="half"), target(frequency_hz=4))
    ranges, means, counts = np.array([one[:3] for one in rainflow.extract_cycles(stress)]).T
    wanted = 1e4 * haibach_damage(ranges / 2 + 0.087 * means.clip(0), counts)
    for test in (plan.programme, plan.constant_amplitude):
        high, low, cycles = np.array(
            [[one.max_kn, one.min_kn, one.cycles] for one in test.levels]
        ).T
        amplitudes = 0.4 * (high - low) + 0.087 * 0.4 * (high + low)
        assert haibach_damage(amplitudes, cycles) == pytest.approx(wanted, rel=1e-3)
        assert test.hours == pytest.approx(cycles.sum() / 4 / 3600)
    first = plan.programme.levels[0]
    assert (0.8 * first.min_kn, 0.8 * first.max_kn) == pytest.approx(
        (stress.min(), stress.max()), abs=1
    )
    assert (len(plan.programme.levels), plan.programme.blocks) == (8, 20)
    assert all(level.cycles_per_block % 1 == 0 for level in plan.programme.levels)


@settings(max_examples=60)
@given(
    st.sampled_from(["haibach", "miner", "elementary", "kogaev", "falling-limit"]),
    st.sampled_from(["linear", "goodman", "gerber", "swt", "slope-ratio", "none"]),
    st.sampled_from([3, 40, 1e3, 3.5e5]),
    st.integers(1, 12),
    st.sampled_from([0.8, -0.35]),
    st.integers(0, 9),
)
def test_each_test_uses_the_targets_share_of_life(rule, correction, km, levels, coefficient, seed):
    data = {"falling_limit": 1, "tensile_strength_mpa": 900, "slope_ratio": 1.5}
    duty = duty_of(road(90, seed, 10), rule=rule, mean_stress=correction, **data)
    options = {"levels": levels, "coefficient_mpa_per_kn": coefficient, "load_ratio": -1}
    plan = plan_bench(duty, target(distance_km=km, **options))
    assert len(plan.programme.levels) <= levels
    for test in (plan.programme, plan.constant_amplitude):
        result = fed_back(test, duty, coefficient)
        assert result.damage == pytest.approx(test.damage)
        assert 1 / result.life_blocks == pytest.approx(km / duty.mix().life_km, rel=0.006)


def test_a_level_on_the_endurance_limit_still_does_its_damage():
    duty = duty_of(block([200, 140], [1, 50]), rule="miner")
    plan = plan_bench(duty, target(coefficient_mpa_per_kn=0.77))
    wanted = 1e4 * (1 / cycles_to_failure(200) + 50 / 1.06e6)
    assert fed_back(plan.programme, duty, 0.77).damage == pytest.approx(wanted, rel=1e-3)


def test_cycles_for_a_load_and_the_load_for_those_cycles():
    duty = duty_of(block([200], [30]))
    cycles = 3e5 / cycles_to_failure(200) * cycles_to_failure(160 * 1.087)
    (level,) = plan_bench(duty, target(load_kn=400)).constant_amplitude.levels
    assert (level.min_kn, level.max_kn, level.cycles) == (0, 400, round(cycles))
    (level,) = plan_bench(duty, target(cycles=cycles)).constant_amplitude.levels
    assert (level.min_kn, level.max_kn) == pytest.approx((0, 400), abs=0.02)


def test_mild_roads_are_omitted_while_the_rest_keep_the_damage():
    duty = duty_of(road(60), road(20, 1), road(45, 2), shares=(0.1, 0.7, 0.2))
    plan = plan_bench(duty, target())
    assert [one.omitted for one in plan.roads] == [False, True, False]
    assert plan.damage_kept == pytest.approx(1 - duty.mix().roads[1].damage_share)
    assert (plan.distance_saved_km, plan.hours_saved) == pytest.approx((7000, 7000 / 60))
    replayed = sum(one.history.damage * one.history.repeats for one in plan.roads if one.history)
    assert replayed == pytest.approx(plan.damage)


@pytest.mark.parametrize(("rated_kn", "passes", "covers"), [(100, True, False), (160, False, True)])
def test_the_verdict_against_the_axle_beam_norm(rated_kn, passes, covers):
    norm = plan_bench(duty_of(block([200], [30])), target(rated_load_kn=rated_kn)).norm
    life = 1 / haibach_damage([rated_kn * 1.087], 1)
    assert (norm.max_kn, norm.required_cycles) == (2.5 * rated_kn, 1e6)
    assert (norm.life_cycles, norm.passes, norm.covers) == (pytest.approx(life), passes, covers)
    assert ("meets" if passes else "fails") in norm.verdict


def test_a_norm_for_a_mileage_is_scaled_to_the_target():
    options = {"distance_km": 175_000, "rated_load_kn": 100, "norm": "steered-housing"}
    assert plan_bench(duty_of(block()), target(**options)).norm.required_cycles == 375_000


def test_a_load_that_would_yield_the_part_is_warned_of():
    plan = plan_bench(duty_of(block([200], [30]), yield_strength_mpa=390), target(load_kn=500))
    assert "In the constant-amplitude test: The stress reaches 400 MPa" in " ".join(plan.warnings)


@pytest.mark.parametrize(
    ("amplitude", "options", "cause"),
    [
        (100, {}, "does no damage by miner"),
        (200, {"load_kn": 300}, "0 to 300 kN does no damage"),
        (200, {"cycles": 1e9}, "no load does this damage in 1 000 000 000 cycles"),
        (200, {"load_kn": 400, "cycles": 5}, "the one follows from the other"),
        (200, {"coefficient_mpa_per_kn": None}, "give the option “coefficient”"),
        (200, {"coefficient_mpa_per_kn": 0}, "coefficient's size"),
        (200, {"keep": 99}, "as a fraction"),
    ],
)
def test_a_test_that_cannot_be_is_refused(amplitude, options, cause):
    with pytest.raises(InputError, match=cause):
        plan_bench(duty_of(block([amplitude], [30]), rule="miner"), target(**options))


@settings(max_examples=40)
@given(
    st.integers(0, 99),
    st.sampled_from([0.5, 0.9, 0.99, 1]),
    st.sampled_from(["haibach", "miner", "elementary"]),
    st.sampled_from(["repeat", "half"]),
)
def test_a_shortened_history_keeps_its_share_of_the_damage(seed, keep, rule, residue):
    stress = road(80, seed, 20).round(1)
    duty = duty_of(stress, rule=rule, residue=residue)
    load_kn, rate_hz = short_history_kn(duty, target(keep=keep), "r0")
    short, whole = (
        assess(one, duty.settings).channels[0].damage for one in (0.8 * load_kn, stress)
    )
    assert keep * (1 - 1e-6) <= short / whole <= 1 + 1e-6
    assert plan_bench(duty, target(keep=keep)).roads[0].history.damage == pytest.approx(short)
    assert rate_hz == 200


def test_a_smooth_road_with_potholes_shrinks_to_them_with_no_step_even_at_a_gap():
    stress = road(10, seconds=300)
    for at in (5000, 21_000, 40_000):
        stress[at : at + 100] += 190 * np.sin(np.arange(100) / 50 * np.pi)
    stress[5030:5070] = np.nan
    load_kn, _ = short_history_kn(duty_of(stress), target(), "r0")
    assert len(load_kn) < len(stress) / 50
    looped = 0.8 * np.concatenate([load_kn, load_kn[:2]])
    assert abs(np.diff(looped)).max() <= np.nanmax(abs(np.diff(stress))) * (1 + 1e-9)
    assert abs(np.diff(looped, 2)).max() <= 1.5 * np.nanmax(abs(np.diff(stress, 2)))


@pytest.mark.parametrize("rule", ["kogaev", "falling-limit"])
@pytest.mark.parametrize("levels", [1, 8])
def test_a_replayed_history_uses_the_targets_share_of_life_by_a_rule_of_the_spectrum(rule, levels):
    duty = duty_of(road(55), rule=rule, falling_limit=3)
    repeats = plan_bench(duty, target(levels=levels)).roads[0].history.repeats
    (alone,) = assess(0.8 * short_history_kn(duty, target(), "r0")[0], duty.settings).channels
    assert repeats / alone.life_blocks == pytest.approx(1e4 / duty.mix().life_km)


def test_no_road_is_omitted_where_the_cycles_between_them_do_the_damage():
    laden, empty = (count_stress(road(5, mean=mpa), distance_km=1) for mpa in (400, 0))
    roads = [Road(name=n, counted=c, repeats=1) for n, c in (("laden", laden), ("empty", empty))]
    plan = plan_bench(Duty(roads), target(distance_km=1e6))
    assert ([one.omitted for one in plan.roads], plan.damage_kept) == ([False, False], 1)
    assert plan.histories_lack == ["the cycles between the roads"]
    assert sum(one.history.damage * one.history.repeats for one in plan.roads) < plan.damage / 100


def test_roads_with_different_mean_stress_corrections_have_no_bench_test():
    roads = [
        Road(name=way, counted=count_stress(block(), Settings(mean_stress=way)), **HALF)
        for way in ("swt", "none")
    ]
    with pytest.raises(InputError, match="a bench test can have only one"):
        plan_bench(Duty(roads), target())


def test_a_test_that_only_compresses_the_point_names_the_load_ratio():
    with pytest.raises(InputError, match="“load_ratio” = -1"):
        plan_bench(duty_of(block(), mean_stress="swt"), target(coefficient_mpa_per_kn=-1))


def planned_with(counted, **measured):
    """The norm is met, and covers the target, at the point that is counted."""
    first, *others = counted.channels
    first = replace(first, measurement=replace(first.measurement, **measured))
    road = Road(name="r", counted=replace(counted, channels=[first, *others]), share=1)
    return plan_bench(Duty([road]), target(distance_km=100, rated_load_kn=125))


def test_the_norm_is_not_called_met_where_the_data_could_hide_a_failure():
    whole = count_stress(block([200], [30]), Settings(yield_strength_mpa=400), distance_km=1)
    norm = planned_with(whole).norm
    assert (norm.passes, norm.covers) == (True, True)

    (dead,) = count_stress([5, 5]).channels
    dead = replace(dead, measurement=replace(dead.measurement, name="banjo"))
    plan = planned_with(replace(whole, channels=[*whole.channels, dead]))
    assert (plan.norm.passes, plan.norm.covers) == (None, None)
    for verdict in (plan.verdict, plan.norm.verdict):
        assert verdict.startswith("No verdict for banjo. For stress alone:")

    plan = planned_with(replace(whole, mpa_per_kn={"banjo": -1.6}), coefficient_mpa_per_kn=0.8)
    assert plan.norm.passes is None
    assert "A kN stresses banjo 2 times as much" in " ".join(plan.warnings)
    assert "norm's test: The stress reaches 500 MPa" in " ".join(plan.warnings)

    plan = planned_with(whole, findings=[bad("clipping", "Clipped.", "Record again.")])
    assert (plan.norm.passes, plan.norm.covers) == (True, None)
    assert "use at least" in plan.verdict
