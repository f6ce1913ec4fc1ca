import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from axlegauge.calibration import fit_coefficient, fit_line
from axlegauge.signals import InputError

from support.shared import shared_file, truth_of

RUN = np.array([0, 50, 100, 150, 200, 150, 100, 50, 0.0])


def test_the_line_is_that_of_the_torque_arms_authors():
    with shared_file("data/torque_calibration.csv").open() as file:
        rows = list(csv.DictReader(file))
    x, y = ([float(row[key]) for row in rows] for key in ("mean_volts_per_volt", "mean_torque"))
    line, theirs = fit_line(x, y), truth_of("torque_calibration.csv")["truth"]["authors_fit"]
    assert line.slope == pytest.approx(theirs["slope"], rel=1e-12)
    assert line.intercept == pytest.approx(theirs["intercept"], rel=1e-10)


@pytest.mark.parametrize(
    ("noise_mpa", "load_percent", "gauge_factor_percent"),
    [(0.5, 1, 1), (4, 0.1, 0.1), (0.05, 3, 0.2), (1.5, 0.5, 1)],
    ids=["all alike", "scatter rules", "the load rules", "mixed"],
)
def test_the_interval_holds_the_truth_95_times_in_100(
    noise_mpa, load_percent, gauge_factor_percent
):
    held = 0
    for seed in range(500):
        rng = np.random.default_rng(seed)
        load_error, factor_error = (
            rng.uniform(-1, 1, 2) * (load_percent, gauge_factor_percent) / 100
        )
        low, high = fit_coefficient(
            RUN * (1 + load_error),
            0.8 * RUN * (1 + factor_error) + rng.normal(0, noise_mpa, len(RUN)),
            load_tolerance_percent=load_percent,
            gauge_factor_tolerance_percent=gauge_factor_percent,
        ).coefficient_interval
        held += low <= 0.8 <= high
    assert 92 <= held / 5 <= 98


def test_with_no_tolerance_the_interval_is_students():
    stress = 0.8 * RUN + np.random.default_rng(1).normal(0, 1, len(RUN))
    theirs = stats.linregress(RUN, stress)
    expected = stats.t.interval(0.95, len(RUN) - 2, theirs.slope, theirs.stderr)
    assert fit_coefficient(RUN, stress).coefficient_interval == pytest.approx(expected)


@pytest.mark.parametrize(("second", "half"), [(0, 0.95), (1, 2 - 2 * 0.05**0.5)])
def test_with_no_scatter_it_is_that_of_a_rectangle_or_a_triangle(second, half):
    low, high = fit_coefficient(
        RUN, RUN, load_tolerance_percent=1, gauge_factor_tolerance_percent=second
    ).coefficient_interval
    assert 50 * (high - low) == pytest.approx(half, rel=3e-3)


@given(st.integers(0, 99), st.floats(0.2, 5), st.sampled_from([1, -1]), st.floats(-300, 300))
def test_scale_sign_and_offset_change_no_percentage(seed, scale, sign, offset):
    stress = 0.8 * RUN + np.random.default_rng(seed).normal(0, 0.5, len(RUN))
    plain, moved = (fit_coefficient(RUN, s) for s in (stress, sign * scale * stress + offset))
    assert moved.coefficient_mpa_per_kn == pytest.approx(
        sign * scale * plain.coefficient_mpa_per_kn
    )
    for figure in ("non_linearity_percent", "hysteresis_percent", "zero_return_percent"):
        assert getattr(moved, figure) == pytest.approx(getattr(plain, figure), abs=1e-6)


def test_a_bow_is_non_linearity_and_nothing_else():
    # On five even steps, a bow of height 8 stands 4 off its own best line at the ends and middle.
    fit = fit_coefficient(RUN, RUN + 8 * (1 - (RUN / 100 - 1) ** 2))
    assert fit.non_linearity_percent * fit.coefficient_mpa_per_kn == pytest.approx(4 / 2)
    assert (fit.hysteresis_percent, fit.zero_return_percent) == pytest.approx((0, 0), abs=1e-9)


def test_a_way_down_that_lags_is_hysteresis_and_no_suspect():
    fit = fit_coefficient(RUN, RUN + np.array([0, 0, 0, 0, 0, 5, 8, 6, 3]))
    span = 2 * fit.coefficient_mpa_per_kn
    assert (fit.hysteresis_percent, fit.zero_return_percent) == pytest.approx((8 / span, 3 / span))
    assert fit.non_linearity_percent == pytest.approx(0, abs=1e-9)
    assert (fit.grade, fit.repeatability_percent) == ("doubtful", None)
    assert "Hysteresis" in fit.verdict


def test_runs_are_told_apart_although_a_load_cell_never_repeats_a_load():
    load = np.concatenate([RUN, RUN]) + np.random.default_rng(0).normal(0, 0.3, 18)
    fit = fit_coefficient(load, load * np.repeat([1, 1.01], 9))
    assert [(p.run, p.direction) for p in fit.points] == [
        *[(1, "up")] * 5,
        *[(1, "down")] * 5,
        *[(2, "up")] * 4,
        *[(2, "down")] * 4,
    ]
    assert fit.repeatability_percent == pytest.approx(1, abs=0.02)
    assert fit.grade == "good"


@pytest.mark.parametrize("number", range(1, 10))
@pytest.mark.parametrize("mistake", [lambda kn: kn + 15, lambda kn: 10 * kn + 100])
def test_a_mistyped_load_is_suspect_and_can_be_left_out(number, mistake):
    stress = 0.8 * RUN + np.random.default_rng(0).normal(0, 0.05, len(RUN))
    typed = RUN.copy()
    typed[number - 1] = mistake(typed[number - 1])
    spoilt, mended = (fit_coefficient(typed, stress, leave_out=out) for out in ((), [number]))
    assert [point.number for point in spoilt.points if point.suspect] == [number]
    assert f"point {number}" in spoilt.verdict
    assert (mended.grade, mended.points[number - 1].left_out) == ("good", True)
    assert mended.coefficient_mpa_per_kn == pytest.approx(0.8, rel=1e-3)


@pytest.mark.parametrize("noise_mpa", [0, 0.02, 30])
def test_a_gauge_that_feels_nothing_is_bad(noise_mpa):
    fit = fit_coefficient(RUN, np.random.default_rng(0).normal(7, noise_mpa, len(RUN)))
    assert (fit.grade, fit.hysteresis_percent) == ("bad", None)


@pytest.mark.parametrize(
    ("load", "stress", "options", "cause"),
    [
        ([0, 1], [0, 1], {}, "three points"),
        ([5, 5, 5], [0, 1, 2], {}, "different loads"),
        ([0, 1, 2], [0, 1], {}, "one length"),
        ([0, 1, 2], [0, np.nan, 2], {}, "finite"),
        (RUN, RUN, {"leave_out": [10]}, "no point 10"),
        (RUN, RUN, {"load_tolerance_percent": -1}, "tolerance"),
        (range(2001), range(2001), {}, "more than 2000"),
    ],
)
def test_what_cannot_be_fitted_is_refused(load, stress, options, cause):
    with pytest.raises(InputError, match=cause):
        fit_coefficient(load, stress, **options)
