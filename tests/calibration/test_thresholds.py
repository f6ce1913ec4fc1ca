"""Each check of a calibration is silent just inside its limit, and speaks just outside it.

The rig's gauges give 0.8, 0.55 and 0.35 MPa/kN. Its housing is rated for 160 kN, and yields at
390 MPa.
"""

from dataclasses import replace

import numpy as np
import pytest

from axlegauge.calibration import fit_coefficient
from axlegauge.calibration.causes import load_slip
from axlegauge.calibration.load_steps import Point
from axlegauge.calibration.review import PreviousReview, half_width_percent, review_draft
from axlegauge.calibration.steps import LoadSteps
from axlegauge.daq.station.demo import ROSETTE_SETUP, SETUP

from support.drafts import KILONEWTONS, take, with_gauges

LOADS_KN = np.array([0, 80, 160, 240, 160, 80, 0.0])
RUN = np.array([0, 50, 100, 150, 200, 150, 100, 50, 0.0])


def draft_of(true_kn=LOADS_KN, typed_kn=None, *, cell=True, static_kn=0, setup=SETUP, gains=None):
    """A draft whose channels follow the true loads exactly, each with its own gain."""
    draft = take()
    gains, top = gains or {}, draft.points[3].readings

    def read(load_kn):
        share = (load_kn - static_kn) / 240
        return {
            name: replace(
                zero,
                counts=zero.counts + share * gains.get(name, 1) * (top[name].counts - zero.counts),
            )
            for name, zero in draft.zeros.items()
        }

    pairs = zip(true_kn, true_kn if typed_kn is None else typed_kn, strict=True)
    setup = with_gauges(setup, coefficient_mpa_per_kn=None)
    return replace(
        draft,
        setup=setup if cell else replace(setup, load_cells=()),
        static_load_kn=static_kn,
        points=tuple(Point(value=float(typed), readings=read(true)) for true, typed in pairs),
    )


def with_typed(draft, coefficient, name="spring_seat"):
    return replace(draft, setup=with_gauges(draft.setup, name, coefficient_mpa_per_kn=coefficient))


def doubts(result):
    return {one.code: one.severity for one in result.findings if one.severity != "note"}


def reviewed(draft, previous=None):
    return review_draft(draft, previous)


@pytest.mark.parametrize(
    ("factor", "tolerance", "skipped", "is_disputed"),
    # At the top, the tolerance + 2 % + 1 % is allowed, and 3 % more for a cell with no shunt.
    [
        (1.036, 1, False, False),
        (1.044, 1, False, True),
        (0.956, 1, False, True),
        (1.076, 5, False, False),
        (1.084, 5, False, True),
        (1.05, 1, True, False),
        (1.08, 1, True, True),
    ],
)
def test_typed_loads_against_the_load_cell(factor, tolerance, skipped, is_disputed):
    draft = draft_of(LOADS_KN, factor * LOADS_KN)
    draft = replace(draft, reference=replace(KILONEWTONS, tolerance_percent=tolerance))
    if skipped:
        draft = draft.with_shunts({"load_cell": "no resistor"})
    assert bool(LoadSteps(draft).cell_dispute) == is_disputed


def test_the_cell_gives_the_factor_by_which_the_loads_are_out():
    true_kn = np.array([100, 150, 200, 250, 100.0])
    dispute = LoadSteps(draft_of(true_kn, true_kn / 2, static_kn=100)).cell_dispute
    assert (dispute.ratio, dispute.is_of_scale) == (pytest.approx(2, rel=0.005), True)
    assert list(dispute.cell_kn.values()) == pytest.approx(true_kn, rel=0.005)
    assert doubts(reviewed(draft_of(LOADS_KN, 1.1 * LOADS_KN))) == {"load-mismatch": "doubtful"}


@pytest.mark.parametrize(
    ("top_kn", "offset_kn", "severity"),
    # The limits are 5 % and 20 % of the steps' range, or of the rated load if that is more.
    [
        (200, 9, None),
        (200, 11, "doubtful"),
        (200, -11, "doubtful"),
        (200, 39, "doubtful"),
        (200, 41, "bad"),
        (100, 7, None),
        (100, 9, "doubtful"),
    ],
)
def test_the_points_against_the_zero(top_kn, offset_kn, severity):
    true_kn = 80 + np.array([0.5, 0.75, 1.5, 1, 0.5]) * top_kn
    draft = draft_of(true_kn, true_kn - offset_kn, cell=False, static_kn=80)
    assert LoadSteps(draft).zero_mismatch_kn() == pytest.approx(offset_kn, abs=0.3)
    assert doubts(reviewed(draft)).get("zero-mismatch") == severity


@pytest.mark.parametrize(("top_kn", "expected"), [(79, {"narrow-steps": "doubtful"}), (81, {})])
def test_the_steps_must_span_half_of_the_rated_load(top_kn, expected):
    assert doubts(reviewed(draft_of(LOADS_KN * top_kn / 240))) == expected


@pytest.mark.parametrize(
    ("loads_kn", "has_fits"), [([0, 40], False), ([0, 0.7, 1.5], False), ([0, 0.8, 1.7], True)]
)
def test_a_fit_takes_three_points_over_a_hundredth_of_the_rated_load(loads_kn, has_fits):
    review = reviewed(draft_of(loads_kn))
    assert bool(review.gauges[0].fit) == has_fits
    assert ("narrow-steps" in doubts(review)) == (len(loads_kn) == 3)


@pytest.mark.parametrize(("ratio", "expected"), [(1.14, 0), (1.16, 1), (0.86, 0), (0.84, 1)])
def test_the_steps_outrank_a_typed_coefficient_and_may_differ_by_15_percent(ratio, expected):
    review = reviewed(with_typed(draft_of(), 0.8 / ratio))
    assert doubts(review) == ({"unexpected-coefficient": "doubtful"} if expected else {})
    assert review.gauges[0].coefficient_mpa_per_kn == pytest.approx(0.8, rel=0.005)


@pytest.mark.parametrize(
    ("tolerance", "percent", "expected"),
    # The 95 % half-width of ±1 % with ±5 % is 6 − √1 = 5 %, and two such make 7.07 %.
    [(0, 1.8, 0), (0, 2.2, 1), (5, 6.9, 0), (5, 7.3, 1), (5, -7.3, 1)],
)
def test_a_change_since_the_last_calibration(tolerance, percent, expected):
    reference = replace(KILONEWTONS, tolerance_percent=tolerance)
    gauges = reviewed(replace(draft_of(), reference=reference)).gauges
    last = PreviousReview(id="last", created_at="", gauges={one.name: one for one in gauges})
    draft = replace(draft_of(gains={"banjo": 1 + percent / 100}), reference=reference)
    review = reviewed(draft, last)
    assert review.gauges[1].change_percent == pytest.approx(percent, abs=0.02)
    assert doubts(review) == ({"unexpected-coefficient": "doubtful"} if expected else {})


def test_a_skipped_shunt_widens_the_interval():
    draft = replace(draft_of(), reference=replace(KILONEWTONS, tolerance_percent=0))
    review = reviewed(draft.with_shunts({"banjo": "no resistor"}))
    widths = [half_width_percent(one.fit) for one in review.gauges]
    assert widths == pytest.approx([0.95, 4 - 0.6**0.5, 0.95], rel=0.01)
    assert doubts(review) == {"no-shunt": "doubtful"}


@pytest.mark.parametrize(("typed", "kept"), [(0.016, True), (-0.016, True), (0.017, 0), (-0.5, 0)])
def test_a_gauge_that_felt_nothing_refutes_a_typed_coefficient_of_over_4_mpa(typed, kept):
    review = reviewed(with_typed(draft_of(gains={"banjo": 0}), typed, "banjo"))
    assert review.gauges[1].coefficient_mpa_per_kn == (typed if kept else None)
    assert review.trust == "doubtful"


@pytest.mark.parametrize(("factor", "critical"), [(1.4, "spring_seat"), (1.5, "banjo")])
def test_the_critical_gauge_has_the_largest_stress_at_its_hot_spot(factor, critical):
    setup = with_gauges(SETUP, "banjo", hot_spot_factor=factor)
    review = reviewed(draft_of(setup=setup, gains={"banjo": -1}))
    assert (review.critical_gauge, review.limit.gauge) == (critical, critical)
    assert review.gauges[1].coefficient_mpa_per_kn == pytest.approx(-0.55, rel=0.005)
    limit_kn = 0.8 * 390 / max(0.8, 0.55 * factor)
    assert review.limit.axle_load_kn == pytest.approx(limit_kn, rel=0.005)


@pytest.mark.parametrize(("grids", "tresca"), [((0.8, 0.3, -0.2), 1.0), ((0.8, 0.6, 0.4), 0.8)])
def test_a_rosette_is_held_against_yield_by_tresca(grids, tresca):
    # With no Poisson's ratio, each grid's coefficient is the normal stress along it.
    setup = with_gauges(ROSETTE_SETUP, hot_spot_factor=1.5)
    for gauge, coefficient in zip(setup.gauges, grids, strict=True):
        setup = with_gauges(setup, gauge.name, coefficient_mpa_per_kn=coefficient)
    setup = replace(setup, housing=replace(setup.housing, poisson=0))
    review = reviewed(replace(take(ROSETTE_SETUP, loads_kn=()), setup=setup))
    assert review.limit.axle_load_kn == pytest.approx(0.8 * 390 / (1.5 * tresca))
    assert doubts(review) == {"no-load-steps": "doubtful"}


@pytest.mark.parametrize(("static_kn", "severity"), [(480, None), (495, "bad")])
def test_a_static_load_that_would_yield_the_housing_is_bad(static_kn, severity):
    review = reviewed(draft_of(static_kn + LOADS_KN, static_kn=static_kn))
    assert doubts(review).get("implausible-value") == severity


@pytest.mark.parametrize(("factor", "severity"), [(3, None), (3.1, "doubtful")])
def test_a_housing_bears_its_rated_load_without_yielding(factor, severity):
    draft = draft_of(setup=with_gauges(SETUP, "spring_seat", hot_spot_factor=factor))
    assert doubts(reviewed(draft)).get("implausible-value") == severity


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("true_kn", "suspects"), [(138, []), (140, [1, 2])])
def test_two_points_are_suspect_if_their_line_nears_yield_at_the_static_load(
    true_kn, suspects, sign
):
    # 39 kN for a typed 10 kN is 3.12 MPa/kN, which is 80 % of yield at 100 kN.
    gains = {"spring_seat": sign}
    draft = draft_of([100, true_kn], [100, 110], cell=False, static_kn=100, gains=gains)
    assert LoadSteps(draft).suspects == suspects


def test_the_gauges_tell_the_load_that_is_borne():
    true_kn = [100, 150, 200, 250, 100]
    steps = LoadSteps(draft_of(true_kn, static_kn=100))
    assert steps.borne_kn() == pytest.approx(true_kn, rel=0.005)
    assert steps.span_mpa("banjo") == pytest.approx(0.55 * 150, rel=0.005)


@pytest.mark.parametrize(("lag", "trust"), [(3.9, "good"), (4.1, "doubtful")])
def test_hysteresis_of_over_two_percent_is_a_poor_fit(lag, trust):
    fit = fit_coefficient(RUN, RUN + lag * np.array([0, 0, 0, 0, 0, 0.75, 1, 0.75, 0.25]))
    assert fit.trust == trust


@pytest.mark.parametrize(("span_mpa", "trust"), [(1.9, "bad"), (2.1, "good")])
def test_a_gauge_must_move_by_two_megapascals(span_mpa, trust):
    assert fit_coefficient(RUN / 4, RUN * span_mpa / 200).trust == trust


@pytest.mark.parametrize(("scatter", "trust"), [(13, "doubtful"), (15, "bad")])
def test_a_slope_must_be_known_within_a_tenth(scatter, trust):
    # The slope is 1, and its standard error is scatter × √(4 / 2) / 200.
    load_kn = np.array([0, 0, 200, 200])
    assert fit_coefficient(load_kn, load_kn + scatter * np.array([1, -1, 1, -1])).trust == trust


@pytest.mark.parametrize(("off_mpa", "suspects"), [(1.9, []), (2.1, [3]), (-2.1, [3])])
def test_among_many_a_point_is_suspect_from_a_hundredth_of_the_span(off_mpa, suspects):
    fit = fit_coefficient(RUN, 30 - RUN + off_mpa * (np.arange(9) == 2))
    assert [one.number for one in fit.points if one.suspect] == suspects


@pytest.mark.parametrize(("off_mpa", "suspects"), [(29, []), (31, [3]), (-31, [3])])
def test_among_few_a_point_is_suspect_from_15_percent_of_the_span(off_mpa, suspects):
    fit = fit_coefficient([0, 50, 100, 200], [0, 50, 100 + off_mpa, 200])
    assert [one.number for one in fit.points if one.suspect] == suspects
    assert fit.trust != "good"


@pytest.mark.parametrize(("count", "expected"), [(4, {"few-points": "doubtful"}), (5, {})])
def test_five_points_are_enough(count, expected):
    assert doubts(fit_coefficient(RUN[:count], RUN[:count])) == expected


def test_two_runs_are_compared_each_from_its_own_start():
    load_kn = [0, 100, 200, 100, 0, 100, 200, 100, 0]
    fit = fit_coefficient(load_kn, np.add(load_kn, [0, 0, 0, 1, 1, 4, 1, 1, 1]))
    per_mpa = 100 / (200 * fit.coefficient_mpa_per_kn)
    assert [one.run for one in fit.points] == [1] * 5 + [2] * 4
    assert fit.repeatability_percent == pytest.approx(3 * per_mpa)
    assert fit.hysteresis_percent == pytest.approx(3 * per_mpa)
    assert fit.zero_return_percent == pytest.approx(1 * per_mpa)


@pytest.mark.parametrize(("last_kn", "is_back"), [(29, True), (31, False)])
def test_a_run_is_back_at_its_start_within_a_twentieth_of_its_range(last_kn, is_back):
    load_kn = [20, 120, 220, 120, last_kn]
    assert (fit_coefficient(load_kn, load_kn).zero_return_percent is not None) == is_back


@pytest.mark.parametrize(
    ("ratio", "by_pressure", "words"),
    [
        (2.11, False, "one jack's load was"),
        (0.5, False, "the whole axle's load was"),
        (1 / 9.81, False, "kN were typed as tonnes"),
        (19.6, False, "one jack's load in tonnes"),
        (1000, False, "tonnes were typed as kgf"),
        (102, False, "kN were typed as kgf"),
        (10, True, "MPa were typed as bar"),
        (0.1, True, "bar were typed as MPa"),
        (14.5, True, "bar were typed as psi"),
        (0.069, True, "psi were typed as bar"),
    ],
)
def test_a_ratio_within_six_percent_names_its_slip(ratio, by_pressure, words):
    assert load_slip(ratio, by_pressure=by_pressure).startswith(words)
    assert load_slip(1.07 * ratio, by_pressure=by_pressure) is None
