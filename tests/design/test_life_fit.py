"""Weibull and lognormal fits and their bounds, against SciPy and exact quantiles."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from axlegauge.design import fit_lives
from axlegauge.signals.errors import InputError

from support.shared import reference

CHI2_90 = 2.705543


@pytest.fixture
def fleet():
    case = reference("weibull")
    failures, survivors = case["failures"], case["survivors"]
    return np.array(failures + survivors), np.arange(31) < len(failures)


@pytest.mark.parametrize(
    ("method", "key"),
    [("likelihood", "maximum_likelihood"), ("ranks", "rank_regression_on_x_with_benard_positions")],
)
def test_the_reference_fleet(fleet, method, key):
    fit, wanted = fit_lives(*fleet, method=method), reference("weibull")[key]
    assert (fit.shape, fit.scale) == pytest.approx((wanted["beta"], wanted["eta"]), rel=1e-5)
    model = stats.weibull_min(wanted["beta"], scale=wanted["eta"])
    found = fit.b10, fit.median, fit.mean
    assert found == pytest.approx((model.ppf(0.1), model.median(), model.mean()), rel=1e-5)


def test_a_censored_lognormal_fit_is_scipys(fleet):
    lives, failed = fleet
    data = stats.CensoredData(np.log(lives[failed]), right=np.log(lives[~failed]))
    middle, spread = stats.norm.fit(data)
    fit = fit_lives(lives, failed, distribution="lognormal")
    assert (fit.shape, fit.scale) == pytest.approx((spread, np.exp(middle)), rel=1e-3)
    assert fit.b10 == pytest.approx(np.exp(middle - 1.281552 * spread), rel=1e-3)


@pytest.mark.parametrize(
    ("name", "family"), [("weibull", stats.weibull_min), ("lognormal", stats.lognorm)]
)
def test_at_each_bound_the_likelihood_has_fallen_as_far_as_chi_squared_says(fleet, name, family):
    (lives, failed), fit = fleet, fit_lives(*fleet, distribution=name)

    def twice_log(shape, scale):
        of_failures = family.logpdf(lives[failed], shape, scale=scale).sum()
        return 2 * (of_failures + family.logsf(lives[~failed], shape, scale=scale).sum())

    def fall(work, bounds):
        best = optimize.minimize_scalar(lambda one: -work(one), bounds=bounds)
        return twice_log(fit.shape, fit.scale) + best.fun

    for b10 in fit.b10_interval:
        found = fall(
            lambda shape, b10=b10: twice_log(shape, b10 / family.ppf(0.1, shape)), (0.3, 5)
        )
        assert found == pytest.approx(CHI2_90, rel=2e-3)
    for shape in fit.shape_interval:
        found = fall(lambda log, shape=shape: twice_log(shape, np.exp(log)), (9, 15))
        assert found == pytest.approx(CHI2_90, rel=2e-3)


def test_three_parameters_and_the_locations_bounds_are_scipys():
    lives = 5e4 + 1e5 * np.random.default_rng(1).weibull(2.0, 300)
    seen = np.minimum(lives, 2e5), lives < 2e5
    fit = fit_lives(*seen, distribution="weibull-3")
    data = stats.CensoredData.right_censored(seen[0] / 1e5, ~seen[1])
    shape, location, scale = stats.weibull_min.fit(data, 2, loc=0.45, scale=1)
    found = fit.shape, fit.location / 1e5, fit.scale / 1e5
    assert found == pytest.approx((shape, location, scale), rel=2e-3)

    def twice_log(*values):
        model = stats.weibull_min(*values)
        return 2 * (model.logpdf(lives[seen[1]] / 1e5).sum() + (~seen[1]).sum() * model.logsf(2))

    for bound in fit.location_interval:
        there = twice_log(*stats.weibull_min.fit(data, 2, floc=bound / 1e5, scale=1))
        assert twice_log(*found) - there == pytest.approx(CHI2_90, rel=2e-3)
    assert fit.b10_interval[0] < 5e4 + 1e5 * 0.105361**0.5 < fit.b10_interval[1]


def test_ranks_recover_three_parameters_from_exact_quantiles():
    lives = stats.weibull_min.ppf(np.arange(1, 21) / 21, 1.8, 300, 1000)
    fit = fit_lives(lives, distribution="weibull-3", method="ranks", positions="mean")
    assert (fit.shape, fit.location, fit.scale) == pytest.approx((1.8, 300, 1000), rel=1e-4)


def test_a_likelihood_with_no_maximum_is_refused(fleet):
    with pytest.raises(InputError, match="has no maximum"):
        fit_lives(*fleet, distribution="weibull-3")


def test_survivors_raise_the_ranks_after_them():
    # By hand: 1, then 1 + (6 - 1)/4, then 2.25 + (6 - 2.25)/2.
    lives, failed, ranks = [10, 20, 30, 30, 50], [1, 0, 0, 1, 1], np.array([1, 2.25, 4.125])
    mean, benard = (fit_lives(lives, failed, positions=name).points for name in ("mean", "benard"))
    assert [one.share for one in mean] == pytest.approx(ranks / 6)
    assert [one.share for one in benard] == pytest.approx((ranks - 0.3) / 5.4)


def test_a_count_stands_for_so_many_rows():
    lives, failed, counts = [10, 20, 35, 40], [1, 1, 1, 0], [1, 3, 2, 50]
    for method in ("likelihood", "ranks"):
        short = fit_lives(lives, failed, count=counts, method=method)
        long = fit_lives(np.repeat(lives, counts), np.repeat(failed, counts), method=method)
        assert (short.shape, *short.b10_interval) == pytest.approx(
            (long.shape, *long.b10_interval), rel=1e-3
        )


@settings(max_examples=40)
@given(
    st.lists(st.tuples(st.floats(0.01, 1e9), st.booleans(), st.integers(1, 10_000)), max_size=12),
    st.sampled_from(["weibull", "lognormal"]),
)
def test_any_lives_give_a_fit_within_its_bounds_that_goes_with_their_unit(rows, distribution):
    lives, failed, counts = np.array([(3, 1, 1), (7, 1, 1), *rows]).T
    fit, scaled = (
        fit_lives(lives * unit, failed, count=counts, distribution=distribution)
        for unit in (1, 1e3)
    )
    assert fit.shape_interval[0] < fit.shape < fit.shape_interval[1]
    assert fit.b10_interval[0] <= fit.b10 <= fit.b10_interval[1]
    assert scaled.shape == pytest.approx(fit.shape, rel=1e-5)


@pytest.mark.parametrize(
    ("lives", "failed", "cause"),
    [
        ([1, 2, 3], [0, 0, 0], "No part has failed"),
        ([1, 2, 3], [0, 1, 0], "two failures"),
        ([2, 2, 3], [1, 1, 0], "lives that differ"),
        ([1, -2, 3], [1, 1, 1], "above 0"),
        ([1, np.nan, 3], [1, 0, 1], "above 0"),
        ([1, 2, 3], [1, 2, 1], "1 for a failure"),
    ],
)
def test_impossible_lives_are_refused_with_their_cause(lives, failed, cause):
    with pytest.raises(InputError, match=cause):
        fit_lives(lives, failed)


def test_a_weibull_by_ranks_has_bounds_of_its_own(fleet):
    fit = fit_lives(*fleet, method="ranks")
    assert (fit.bounds, fit.b10) == ("simulated", pytest.approx(15_959, abs=1))
    assert fit.shape_interval == pytest.approx((0.622, 1.77), rel=0.05)
    assert fit.scale_interval == pytest.approx((79_100, 334_100), rel=0.05)
    assert fit.b10_interval == pytest.approx((5540, 32_540), rel=0.05)


@pytest.mark.parametrize("distribution", ["weibull", "weibull-3", "lognormal"])
def test_an_estimate_by_ranks_lies_within_its_bounds(distribution):
    lives = np.append(np.linspace(900, 1100, 30), [5, 20])
    fit = fit_lives(lives, distribution=distribution, method="ranks", confidence=0.5)
    for name in ("shape", "scale", "b10", "median"):
        low, high = getattr(fit, f"{name}_interval")
        assert low <= getattr(fit, name) <= high
    assert (fit.bounds == "borrowed") == (distribution != "weibull")
    assert any(one.field == "method" for one in fit.findings) == (distribution != "weibull")
