"""Plans that prove a reliability, what a finished test proved, other slopes and a rig's limits."""

import math

import numpy as np
import pytest
import rainflow
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from axlegauge.fatigue import (
    BenchTarget,
    Cycles,
    Duty,
    Road,
    Settings,
    assess,
    count_stress,
    evaluate_bench_test,
    plan_bench,
)
from axlegauge.signals import InputError

from support.roads import HOUSING, block, road

CLAIM = {"reliability": 0.9, "confidence": 0.9, "parts": 6, "shape": 2}


def duty_of(stress, **options):
    counted = count_stress(stress, Settings(**{"material": HOUSING} | options), distance_km=1)
    return Duty([Road(name="dirt", counted=counted, share=1)])


def planned(duty, **options):
    target = {"distance_km": 1e4, "coefficient_mpa_per_kn": 0.8} | options
    return plan_bench(duty, BenchTarget(**target))


def life_used_by(test, duty, coefficient=0.8):
    high, low, counts = np.array([[one.max_kn, one.min_kn, one.cycles] for one in test.levels]).T
    cycles = Cycles(abs(coefficient) * (high - low), coefficient * (high + low) / 2, counts)
    return 1 / assess(cycles, duty.settings).channels[0].life_blocks


def fields_of(result, code):
    return [one.field for one in result.findings if one.code == code]


def test_six_parts_prove_90_percent_in_1_9_times_the_target_and_every_test_is_that_long():
    duty = duty_of(road(60))
    plain, plan = (planned(duty, rated_load_kn=125, **claim) for claim in ({}, CLAIM))
    assert (plain.test_factor, plan.test_factor) == (1, pytest.approx(1.90850, abs=5e-6))

    def lengths(one):
        tests = [life_used_by(test, duty) for test in (one.programme, one.constant_amplitude)]
        return np.array([*tests, one.roads[0].history.repeats, one.norm.duty_cycles])

    assert lengths(plan) == pytest.approx(1.9085 * lengths(plain), rel=2e-3)
    assert plan.damage == plain.damage
    assert plan.constant_amplitude.target_cycles == pytest.approx(
        plain.constant_amplitude.cycles, abs=1
    )
    assert "assumed Weibull shape of 2" in plan.verdict
    assert "proves only the median" in plain.verdict


def test_a_norm_that_covers_the_target_may_be_too_short_to_prove_it():
    duty, options = duty_of(block([200], [30])), {"rated_load_kn": 150}
    assert planned(duty, **options).norm.covers
    assert planned(duty, reliability=0.9, **options).norm.covers is False


@pytest.mark.parametrize("claim", [{}, CLAIM])
def test_a_plan_on_a_weld_class_never_speaks_of_a_median(claim):
    plan = planned(duty_of(road(60), material="iiw-fat80"), rated_load_kn=125, **claim)
    assert "beyond-the-life" in {one.code for one in plan.findings}
    assert "median" not in " ".join([plan.verdict, plan.norm.verdict, *plan.warnings])


def test_four_parts_that_ran_one_and_a_half_targets_prove_77_percent():
    proof = evaluate_bench_test(1e5, [1.5e5] * 4, confidence=0.9, shape=2, reliability=0.9)
    assert proof.reliability == pytest.approx(0.774264, abs=5e-7)
    assert (proof.met, proof.trust) == (False, "good")
    assert proof.cycles_needed == pytest.approx(1.9085e5 * math.sqrt(6 / 4), rel=1e-5)


def test_parts_that_survive_a_plan_prove_what_it_promised():
    test = planned(duty_of(road(60)), **CLAIM).constant_amplitude
    proof = evaluate_bench_test(test.target_cycles, [test.cycles] * 6, reliability=0.9)
    assert (proof.reliability, proof.met) == (pytest.approx(0.9), True)
    assert "proves that 90 % " in proof.verdict


def test_a_failure_counts_by_chi_squared():
    proof = evaluate_bench_test(1, [2, 2], [1.5], reliability=0.9)
    assert proof.reliability == pytest.approx(math.exp(-stats.chi2.ppf(0.9, 4) / (2 * 10.25)))
    assert evaluate_bench_test(1, [proof.cycles_needed] * 2, [1.5], reliability=0.9).met


def test_the_proved_reliability_is_too_high_in_at_most_one_test_of_ten():
    tests = 2.5 * np.random.default_rng(0).weibull(2, (600, 5))
    proved = [evaluate_bench_test(1, [3] * sum(t > 3), t[t <= 3]).reliability for t in tests]
    assert 0.02 < np.mean(np.array(proved) > math.exp(-1 / 2.5**2)) < 0.11


def test_one_early_failure_is_not_outweighed_by_long_runs():
    proof = evaluate_bench_test(1, [10, 10], [0.5], reliability=0.9)
    assert (proof.trust, proof.met) == ("doubtful", None)


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"reliability": 90}, "reliability"),
        ({"parts": 3}, "reliability"),
        ({"reliability": 0.9, "parts": 0}, "parts"),
        ({"reliability": 0.9, "confidence": 1}, "confidence"),
        ({"reliability": 0.9, "shape": 0}, "shape"),
        ({"rig_min_kn": 300, "rig_max_kn": 200}, "rig_min"),
        ({"rig_max_kn": 300, "load_kn": 400}, "load"),
        ({"rig_max_kn": 400, "cycles": 1000}, "cycles"),
        ({"rig_min_kn": 0, "rig_max_kn": 100}, "rig_max"),
    ],
)
def test_what_cannot_be_proved_or_run_is_refused_by_its_field(options, field):
    with pytest.raises(InputError) as refusal:
        planned(duty_of(block([200], [30]), rule="miner"), **options)
    assert refusal.value.field == field


def test_one_amplitude_is_held_against_the_road_at_other_slopes():
    stress = road(60)
    plan = planned(duty_of(stress, residue="half"), **CLAIM)
    ranges, counts = np.array(rainflow.count_cycles(stress)).T
    (level,) = plan.constant_amplitude.levels
    assert plan.constant_amplitude.by_slope == pytest.approx(
        {
            str(m): level.cycles * (0.8 * level.max_kn) ** m / (19085 * counts @ ranges**m)
            for m in (3, 5, 8)
        },
        rel=1e-4,
    )
    assert fields_of(plan, "test-equivalence") == ["material"]
    assert not fields_of(planned(duty_of(block([200], [30], mean=200))), "test-equivalence")


@settings(max_examples=60, deadline=None)
@given(
    st.sampled_from(["haibach", "miner", "elementary", "kogaev"]),
    st.sampled_from(["linear", "goodman", "swt", "none"]),
    st.sampled_from([(None, 450), (0, 400), (20, 460), (-100, 330), (35.5, None)]),
    st.sampled_from([40, 1e3, 3.5e5]),
    st.integers(1, 12),
    st.integers(0, 9),
)
def test_the_tests_stay_within_the_rig_and_keep_the_damage(rule, mean, rig, km, levels, seed):
    duty = duty_of(road(90, seed, 10), rule=rule, mean_stress=mean, tensile_strength_mpa=900)
    limits = {"rig_min_kn": rig[0], "rig_max_kn": rig[1], "load_ratio": -1}
    plan = planned(duty, distance_km=km, levels=levels, **limits)
    for test in (plan.programme, plan.constant_amplitude):
        assert rig[0] is None or min(level.min_kn for level in test.levels) >= rig[0]
        assert rig[1] is None or max(level.max_kn for level in test.levels) <= rig[1]
        assert life_used_by(test, duty) == pytest.approx(km / duty.mix().life_km, rel=0.01)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("seed", range(4))
def test_a_jack_is_not_asked_to_pull_where_the_road_never_did(seed, sign):
    duty = duty_of(sign * road(90, seed, 20).clip(0))
    plan = planned(duty, coefficient_mpa_per_kn=0.8 * sign, distance_km=300)
    assert min(level.min_kn for level in plan.programme.levels) >= 0
    used = life_used_by(plan.programme, duty, 0.8 * sign)
    assert used == pytest.approx(300 / duty.mix().life_km, rel=0.006)


def test_a_history_beyond_the_rig_is_named():
    duty = duty_of(road(60).clip(0))
    assert not fields_of(planned(duty, rig_min_kn=0, rig_max_kn=600), "rig-limits")
    (finding,) = [
        one for one in planned(duty, rig_max_kn=300).findings if one.road and one.field == "rig_max"
    ]
    assert (finding.code, finding.road) == ("rig-limits", "dirt")
