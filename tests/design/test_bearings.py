"""Bearing lives, the ratings that are needed, and the life of a system of bearings."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from axlegauge.design import Bearing, equivalent_load, rate_bearings
from axlegauge.design.bearings import LIFE, LIFE_BY
from axlegauge.signals.errors import InputError


def test_a_bearings_life_in_rating_lives():
    found = LIFE.mean, LIFE.life_at(math.log(2)), LIFE.life_at(-math.log(0.9)), LIFE.deviation
    assert found == pytest.approx((4.0311, 3.5040, 1.0338, 2.7030), abs=5e-5)


@pytest.mark.parametrize(
    ("count", "wanted"), [(4, (97.40, 98.73, 99.75)), (8, (98.69, 99.36, 99.87))]
)
def test_the_reliability_that_each_needs(count, wanted):
    each = [rate_bearings([Bearing()] * count, one).reliability_each for one in (0.9, 0.95, 0.99)]
    assert [round(100 * one, 2) for one in each] == list(wanted)


def test_the_rating_needed():
    (found,) = rate_bearings([Bearing(load_kn=2, factor=1.4, rpm=250)], 0.99, 20_000).bearings
    assert found.rating_needed_kn == pytest.approx(29.544, abs=5e-4)


def test_the_life_of_a_system_and_its_weakest_member():
    found = rate_bearings([Bearing(life_hours=one) for one in (17_350, 14_500, 28_700, 81_450)])
    assert (found.system_life, found.weakest) == (pytest.approx(8576.65, abs=0.005), 2)
    assert found.bearings[1].failure_share == pytest.approx((8576.65 / 14_500) ** 1.5, rel=1e-5)


def test_balls_and_rollers_have_their_own_exponents():
    both = [Bearing(kind=kind, load_kn=5, rating_kn=40, rpm=100) for kind in ("ball", "roller")]
    assert [one.life for one in rate_bearings(both).bearings] == pytest.approx(
        [512e6 / 6000, 1024e6 / 6000]
    )


@settings(max_examples=30)
@given(st.lists(st.floats(0.1, 500), min_size=1, max_size=8), st.floats(0.5, 0.9999))
def test_bearings_of_just_the_needed_ratings_last_just_the_required_life(loads_kn, reliability):
    needs = rate_bearings([Bearing(load_kn=kn, rpm=200) for kn in loads_kn], reliability, 5000)
    chosen = [
        Bearing(load_kn=b.load_kn, rating_kn=b.rating_needed_kn, rpm=200) for b in needs.bearings
    ]
    found = rate_bearings(chosen, reliability, 5000)
    each = [stats.weibull_min.sf(5000 / one.life, 1.5, 0.05, 4.41) for one in found.bearings]
    assert (np.prod(each), found.reliability_at_hours) == pytest.approx((reliability, reliability))
    assert found.life_at_reliability == pytest.approx(5000)


def test_a_varying_load_counts_by_revolutions_and_not_by_time():
    history = equivalent_load([10, 20, 900, np.nan], speed=[3, 1, 0, 5])
    assert history.by_kind_kn["ball"] == pytest.approx((0.75 * 10**3 + 0.25 * 20**3) ** (1 / 3))
    roller_kn = (0.75 * 10 ** (10 / 3) + 0.25 * 20 ** (10 / 3)) ** 0.3
    (found,) = rate_bearings([Bearing(kind="roller", share=0.5, rpm=9)], history=history).bearings
    assert found.load_kn == pytest.approx(roller_kn / 2)


def test_a_warning_that_is_given_as_a_sentence_alone_is_kept_as_a_doubt():
    load = replace(equivalent_load([10, 20], speed=[1, 1]), warnings=["It was guessed."])
    assert (load.trust, load.warnings) == ("doubtful", ["It was guessed."])
    assert load.with_findings([]).trust == "good"


def test_a_load_without_its_static_part_and_an_overload_are_warned_of():
    assert equivalent_load(np.sin(np.arange(99.0))).findings[0].code == "static-load-missing"
    (warning,) = rate_bearings([Bearing(load_kn=30, rating_kn=40, rpm=9)]).warnings
    assert "over half of its rating" in warning


@pytest.mark.parametrize(
    ("work", "cause"),
    [
        (lambda: rate_bearings([Bearing()], 1), "never fails"),
        (lambda: rate_bearings([]), "number of bearings"),
        (lambda: Bearing(life_hours=-1), "life must be"),
        (lambda: Bearing(load_kn=2), "Give the option “rpm”"),
        (lambda: Bearing(load_kn=2, life_hours=5), "the option “lives” alone"),
        (lambda: rate_bearings([Bearing(share=0.5, rpm=9)]), "go together"),
        (lambda: rate_bearings([Bearing(life_hours=5), Bearing()]), "for each bearing"),
        (lambda: equivalent_load([1, 2], [0, 0]), "no load while the wheels turn"),
    ],
)
def test_what_is_impossible_is_refused_with_its_cause(work, cause):
    with pytest.raises(InputError, match=cause):
        work()


def test_the_life_factor_by_the_textbook_and_by_iso_281():
    def factors(method, shares):
        return [rate_bearings([Bearing()], one, method=method).life_factor for one in shares]

    assert factors("textbook", (0.9, 0.95)) == pytest.approx([1.034, 0.659], abs=5e-4)
    standard = factors("iso-281", (0.9, 0.95, 0.96, 0.97, 0.98, 0.99))
    assert [round(one, 2) for one in standard] == [1, 0.64, 0.55, 0.47, 0.37, 0.25]


def test_ratings_and_lives_by_iso_281():
    loaded = rate_bearings([Bearing(load_kn=2, factor=1.4, rpm=250)], 0.99, 2e4, method="iso-281")
    assert loaded.bearings[0].rating_needed_kn == pytest.approx(29.821, abs=5e-4)
    assert "ISO 281" in loaded.verdict
    one = [Bearing(life_hours=1)]
    lives = [rate_bearings(one, r, method="iso-281").life_at_reliability for r in (0.9, 0.5)]
    assert lives == pytest.approx([1, 3.3855], abs=5e-5)
    model = LIFE_BY["iso-281"]
    assert (model.mean, model.deviation) == pytest.approx((3.8945, 2.6103), abs=5e-5)


def test_a_system_is_no_better_than_its_history():
    history = equivalent_load(20 * np.sin(np.arange(99.0)))
    found = rate_bearings([Bearing(share=1, rating_kn=90, rpm=99)], history=history)
    assert (found.trust, found.findings[0].code) == ("doubtful", "static-load-missing")
