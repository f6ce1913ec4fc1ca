"""A result is never better than the worst thing that it rests on."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from axlegauge.fatigue import (
    BenchTarget,
    Duty,
    Road,
    Settings,
    StrainLifeCurve,
    analyze_spectrum,
    assess,
    count_stress,
    life_used,
    notch_life,
    plan_bench,
)
from axlegauge.fatigue.trust.same_point import same_point_findings
from axlegauge.signals import InputError

from support.roads import HOUSING, block, road

STEEL = StrainLifeCurve(
    modulus_mpa=2.1e5,
    k_prime_mpa=1060,
    n_prime=0.14,
    sigma_f_mpa=1160,
    b=-0.081,
    epsilon_f=1.1,
    c=-0.65,
)
SOUND = road(45, mean=170)
CLIPPED = np.minimum(SOUND, 230)


def counted(stress, distance_km=0.6, **options):
    settings = Settings(**{"material": HOUSING} | options)
    return count_stress(stress, settings, rate_hz=200, distance_km=distance_km)


def doubts(result):
    return {one.code for one in result.findings if one.severity != "note"}


def duty_of(one):
    mild = counted(road(20, seed=1))
    return Duty(
        [Road(name="dirt", counted=one, share=0.2), Road(name="tar", counted=mild, share=0.8)]
    )


def planned(one, **options):
    options = {"distance_km": 2e4, "coefficient_mpa_per_kn": 0.8} | options
    return plan_bench(duty_of(one), BenchTarget(**options))


WAYS = {
    "assess": lambda one: one.assessment(),
    "mix": lambda one: duty_of(one).mix(),
    "bench plan": planned,
    "strain-life": lambda one: notch_life(one, 2, STEEL),
    "psd": analyze_spectrum,
    "housing": lambda one: life_used({"run": one.assessment()}),
}


@pytest.mark.parametrize("way", WAYS)
def test_every_way_to_a_life_finds_clipping_and_lets_it_be_accepted(way):
    assert "clipping" not in doubts(WAYS[way](counted(SOUND)))
    spoiled = WAYS[way](counted(CLIPPED))
    assert (spoiled.trust, spoiled.findings[0].code) == ("bad", "clipping")
    assert spoiled.findings[0].remedy
    accepted = WAYS[way](counted(CLIPPED, accept=["clipping"]))
    (found,) = (one for one in accepted.findings if one.code == "clipping")
    assert (found.severity, found.message.startswith("Accepted")) == ("note", True)


def test_a_duty_names_the_road_and_gives_no_life_on_a_dead_one():
    dead = 128 + np.random.default_rng(0).normal(size=12_000)
    mix = duty_of(counted(dead, accept=["dead-gauge"])).mix()
    assert (mix.life_status, mix.life_km, mix.trust) == ("no-verdict", None, "bad")
    assert [one.road for one in mix.findings if one.code == "dead-gauge"] == ["dirt"]


def test_an_unknown_code_cannot_be_accepted():
    with pytest.raises(InputError, match="Did you mean clipping") as refused:
        Settings(accept=["cliping"])
    assert refused.value.field == "accept"


@pytest.mark.parametrize(
    ("factor", "trust", "slip"),
    [
        (1, "good", ""),
        (1 / 0.21, "bad", "microstrain"),
        (1e3, "bad", "kPa"),
        (1e-3, "doubtful", "GPa"),
    ],
)
def test_a_stress_that_is_out_by_a_unit_names_the_slip(factor, trust, slip):
    result = counted(SOUND * factor).assessment()
    assert result.trust == trust
    assert slip in result.findings[0].message


@pytest.mark.parametrize(("distance_km", "rate_hz"), [(600, 200), (600, None), (0.0006, 200)])
def test_a_distance_that_does_not_fit_the_history_is_doubted(distance_km, rate_hz):
    result = assess(SOUND, rate_hz=rate_hz, distance_km=distance_km)
    assert (doubts(result), result.findings[0].field) == ({"implausible-distance"}, "distance_km")
    assert assess(SOUND, rate_hz=rate_hz, distance_km=0.6).trust == "good"


@pytest.mark.parametrize(
    ("stress", "correction", "expected"),
    [
        (SOUND - 170, "swt", {"static-load-missing"}),
        (-SOUND, "swt", {"mean-sign"}),
        (SOUND, "swt", set()),
        (SOUND - 170, "linear", set()),
        (-SOUND, "none", set()),
        (150 * np.sin(np.arange(12_000) / 7), "swt", set()),
    ],
    ids=["zeroed", "reversed", "sound", "it hardly matters", "it does not matter", "a bench"],
)
def test_a_life_that_rests_on_a_doubtful_mean_is_doubted(stress, correction, expected):
    assert doubts(counted(stress, mean_stress=correction).assessment()) == expected


def test_strain_life_rests_on_the_mean_whatever_the_settings():
    assert doubts(notch_life(counted(-SOUND), 2, STEEL)) == {"mean-sign"}


@given(st.floats(1, 300), st.floats(0, 500), st.floats(0.6, 10))
def test_a_tensile_mean_never_lengthens_a_life(amplitude, mean, ratio):
    options = {"mean_stress": "slope-ratio", "slope_ratio": ratio}
    with_mean, without = (
        assess(block([amplitude], [1], one), Settings(**options)).channels[0] for one in (mean, 0)
    )
    assert with_mean.damage >= without.damage * (1 - 1e-9)


def test_a_short_record_is_doubted_and_a_long_one_with_a_pothole_is_not():
    assert "few-cycles" in doubts(counted(SOUND[:1000], 0.05).assessment())
    struck = SOUND.copy()
    struck[4000:4020] += 250 * np.hanning(20)
    result = counted(struck).assessment()
    assert (result.trust, "few-cycles" in [one.code for one in result.findings]) == ("good", True)


@pytest.mark.parametrize(
    ("names", "differ"),
    [
        (("seat_mpa", "banjo_mpa"), True),
        (("Gauge 1", "Gauge 2"), True),
        (("Seat", "seat_ue"), False),
        (("load_kn", "stress_mpa", "column 2", "seat"), False),
    ],
)
def test_two_gauges_are_told_from_two_names_for_one(names, differ):
    found = same_point_findings({f"road {at}": name for at, name in enumerate(names)})
    assert [all(name in one.message for name in names) for one in found] == [True] * differ


def test_a_rated_load_in_tonnes_gives_no_verdict_against_the_norm():
    plan = planned(counted(SOUND), rated_load_kn=16)
    assert (plan.norm.passes, plan.findings[0].field) == (None, "rated_load")
    assert "tonnes" in plan.findings[0].message
    assert planned(counted(SOUND), rated_load_kn=157).norm.passes is not None


def test_a_bench_coefficient_for_each_newton_is_doubted():
    assert planned(counted(SOUND), coefficient_mpa_per_kn=0.0008).findings[0].field == "coefficient"


def test_trust_and_warnings_follow_the_findings():
    result = counted(CLIPPED).assessment().channels[0]
    assert result.warnings[0] == result.findings[0].text
    cleared = replace(result, findings=[])
    assert (cleared.trust, cleared.warnings) == ("good", [])
