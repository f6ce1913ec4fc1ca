"""The wizard's steps, with readings from the rig on its fast clock."""

from dataclasses import replace

import numpy as np
import pytest

from axlegauge.calibration.calibration import finish
from axlegauge.calibration.load_steps import LoadReference, Point
from axlegauge.calibration.readings import Reading, UnsettledError, steady_reading
from axlegauge.calibration.review import review_draft
from axlegauge.calibration.rosettes import Rosette
from axlegauge.calibration.shunts import ClippedOn
from axlegauge.daq.station.demo import ROSETTE_SETUP, SETUP, WIRING
from axlegauge.signals import InputError

from support.drafts import KILONEWTONS, retyped, take, with_gauges

TRUTH = [0.8, 0.55, 0.35]


@pytest.fixture(scope="module")
def draft():
    return take()


def coefficients(draft):
    return [gauge.coefficient_mpa_per_kn for gauge in review_draft(draft, None).gauges]


@pytest.mark.parametrize(
    ("reference", "value_of"),
    [
        ({"on": "whole-axle", "unit": "kN"}, lambda kn: kn),
        ({"on": "each-of-two-jacks", "unit": "kgf"}, lambda kn: kn / 2 * 101.9716),
        ({"on": "whole-axle", "unit": "tonne"}, lambda kn: kn * 0.1019716),
        ({"on": "each-of-two-jacks", "unit": "bar", "ram_area_cm2": 40}, lambda kn: kn * 1.25),
        ({"on": "whole-axle", "unit": "MPa", "ram_area_cm2": 100}, lambda kn: kn / 10),
        ({"on": "whole-axle", "unit": "psi", "ram_area_cm2": 6.4516}, lambda kn: kn * 224.809),
        ({"on": "whole-axle", "load_cell": "load_cell"}, lambda kn: None),
    ],
)
def test_every_way_of_knowing_the_load_gives_the_rigs_coefficients(draft, reference, value_of):
    typed = retyped(draft, LoadReference(**reference, tolerance_percent=1), value_of)
    assert coefficients(typed) == pytest.approx(TRUTH, rel=1e-3)


def test_a_load_cell_under_one_of_two_jacks_reads_half_the_axle(draft):
    reference = LoadReference(on="each-of-two-jacks", load_cell="load_cell", tolerance_percent=1)
    assert coefficients(retyped(draft, reference, lambda kn: None))[0] == pytest.approx(0.4, 1e-3)


def test_points_never_change_their_meaning(draft):
    with pytest.raises(InputError, match="Clear the points"):
        draft.with_reference(replace(KILONEWTONS, on="each-of-two-jacks"))
    assert draft.with_reference(replace(KILONEWTONS, tolerance_percent=2)).points == draft.points
    with pytest.raises(InputError, match="rated for 160 kN"):
        draft.require_ready_for(8000)  # kgf typed as kN


def test_a_corrected_gauge_factor_needs_no_new_readings(draft):
    corrected = draft.with_setup(with_gauges(draft.setup, "banjo", gauge_factor=2.0))
    assert coefficients(corrected) == pytest.approx([0.8, 0.55 * 1.05, 0.35], rel=1e-3)


def test_the_critical_gauge_goes_by_its_hot_spot(draft):
    review = review_draft(draft, None)
    assert (review.grade, review.critical_gauge) == ("good", "spring_seat")
    notched = draft.with_setup(with_gauges(draft.setup, "banjo", hot_spot_factor=1.6))
    assert review_draft(notched, None).critical_gauge == "banjo"
    assert coefficients(notched) == pytest.approx(TRUTH, rel=1e-3)


def test_a_skipped_shunt_leaves_the_gain_error_but_widens_the_interval_over_it(draft):
    review = review_draft(draft.with_shunts({"spring_seat": "no resistor"}), None)
    low, high = review.gauges[0].fit.coefficient_interval
    assert review.gauges[0].coefficient_mpa_per_kn == pytest.approx(0.816, rel=1e-3)
    assert low < 0.8 < high
    assert (review.grade, review.shunts[0].detail) == ("doubtful", "Skipped: no resistor")


@pytest.mark.parametrize(
    ("step_share", "ohm", "cause"),
    [(0, 350, "relay did not close"), (1, 120, "A 350 Ω gauge"), (0.5, 350, "shunt of 197 kΩ")],
)
def test_a_refused_shunt_names_its_cause_and_blocks_the_rest(draft, step_share, ohm, cause):
    shunt = draft.shunts["spring_seat"]
    reading = replace(shunt.reading, counts=shunt.before.counts + step_share * shunt.step_counts)
    spoilt = draft.with_shunts({"spring_seat": replace(shunt, reading=reading)})
    spoilt = spoilt.with_setup(with_gauges(draft.setup, "spring_seat", resistance_ohm=ohm))
    with pytest.raises(InputError, match=cause):
        spoilt.require_ready_for(10)
    with pytest.raises(InputError, match=cause):
        finish(spoilt, None, simulated=True)


def test_swapped_wires_are_corrected_and_a_loose_gauge_gets_no_coefficient():
    taken = take(wires=(("banjo", "reversed"), ("spindle", "unbonded")))
    review = review_draft(taken.with_setup(SETUP), None)  # whatever was typed for it
    assert [check.polarity for check in review.shunts[:2]] == ["normal", "reversed"]
    assert review.gauges[1].coefficient_mpa_per_kn == pytest.approx(0.55, rel=1e-3)
    assert (review.gauges[2].fit.grade, review.gauges[2].source) == ("bad", None)
    assert (review.grade, "spindle" in review.verdict) == ("doubtful", True)


def test_loads_that_were_typed_but_never_applied_cannot_be_saved(draft):
    points = [replace(point, readings=draft.zeros) for point in draft.points]
    with pytest.raises(InputError, match="No gauge follows"):
        finish(replace(draft, points=tuple(points)), None, simulated=True)


def test_a_zero_on_the_wheels_gets_its_static_stress_back_from_the_fit():
    draft = take(loads_kn=(100, 150, 200, 250, 100), static_load_kn=100)
    channel = finish(draft, None, simulated=True).channels[0]
    at_250_kn = np.array([draft.points[3].readings["spring_seat"].counts])
    assert channel.derive("stress", at_250_kn) == pytest.approx([200], rel=2e-3)
    with pytest.raises(InputError, match="must have a coefficient"):
        finish(replace(draft, points=()), None, simulated=True)


def test_a_typed_coefficient_serves_without_steps_and_is_outranked_by_them(draft):
    typed = draft.with_setup(with_gauges(draft.setup, coefficient_mpa_per_kn=0.4))
    saved = finish(replace(typed, points=()), None, simulated=True)
    assert (saved.channels[0].gauge.coefficient_mpa_per_kn, saved.reference) == (0.4, None)
    assert (saved.review.grade, "No load steps" in saved.review.warnings[0]) == ("doubtful", True)
    with pytest.raises(InputError, match="static load alone would yield"):
        finish(replace(typed, points=(), static_load_kn=1000), None, simulated=True)
    measured = review_draft(typed, None).gauges[0]
    assert measured.coefficient_mpa_per_kn == pytest.approx(0.8, rel=1e-3)
    assert "typed coefficient" in measured.warnings[0]


@pytest.mark.parametrize(
    ("factor", "cause"), [(1.01, None), (1.06, "crack"), (0.5, "one jack's load"), (-1, "sign")]
)
def test_a_change_since_the_last_calibration_is_explained(draft, factor, cause):
    previous = finish(draft, None, simulated=True)
    again = retyped(draft, KILONEWTONS, lambda kn: kn / factor)
    gauge = finish(again, previous, simulated=True).review.gauges[0]
    assert gauge.change_percent == pytest.approx(100 * (factor - 1))
    assert [cause in warning for warning in gauge.warnings] == ([True] if cause else [])


@pytest.mark.parametrize(
    ("points", "warning"), [(2, None), (3, "Go no higher"), (4, "Lower the load"), (5, None)]
)
def test_it_warns_before_the_step_that_would_near_yield(draft, points, warning):
    weak = replace(draft.setup, housing=replace(draft.setup.housing, yield_mpa=230))
    limit = review_draft(replace(draft, setup=weak, points=draft.points[:points]), None).limit
    assert (limit.gauge, limit.axle_load_kn) == ("spring_seat", pytest.approx(230, rel=2e-3))
    assert (limit.warning and limit.warning.partition(":")[0]) == warning


def test_a_load_typed_ten_times_too_high_is_named_and_does_not_raise_the_limit(draft):
    review = review_draft(
        retyped(draft, KILONEWTONS, lambda kn: kn * (10 if kn == 240 else 1)), None
    )
    assert (review.grade, "point 4" in review.verdict) == ("bad", True)
    assert review.limit.axle_load_kn == pytest.approx(390, rel=2e-3)


@pytest.mark.parametrize("by_cell", [False, True])
def test_a_zero_taken_again_under_a_load_that_was_not_stated_cannot_be_saved(draft, by_cell):
    if by_cell:
        cell = LoadReference(on="whole-axle", load_cell="load_cell", tolerance_percent=1)
        draft = retyped(draft, cell, lambda kn: None)
    rezeroed = replace(draft, zeros=draft.points[2].readings)
    with pytest.raises(InputError, match="disagree by 160 kN"):
        finish(rezeroed, None, simulated=True)
    assert (
        finish(replace(rezeroed, static_load_kn=160), None, simulated=True).review.grade == "good"
    )


def test_loads_typed_without_the_static_load_do_not_hide_that_yield_is_near(draft):
    review = review_draft(replace(draft, static_load_kn=200, points=draft.points[:4]), None)
    assert "without the static load" in review.verdict
    assert review.limit.warning == "Lower the load: spring_seat is at 90 % of yield."


def test_a_zero_taken_with_a_shunt_on_is_refused(draft):
    zeros = draft.zeros | {"banjo": draft.shunts["banjo"].reading}
    with pytest.raises(InputError, match="zero of banjo was taken with a shunt on"):
        finish(replace(draft, zeros=zeros, points=()), None, simulated=True)


def test_no_other_step_forgets_a_resistor_that_is_still_on(draft):
    shunt = draft.shunts["banjo"]
    on = ClippedOn(name="banjo", resistance_ohm=100e3, reading=shunt.reading)
    clipped = draft.with_clipped_on(on).with_setup(draft.setup)
    with pytest.raises(InputError, match="Take the resistor off banjo"):
        finish(clipped, None, simulated=True)
    for other in ({"banjo": "skipped"}, {"banjo": shunt}, {"spindle": draft.shunts["spindle"]}):
        with pytest.raises(InputError, match="Take the resistor off banjo"):
            clipped.with_shunts(other)
    assert clipped.with_resistor_off(shunt.before).shunt_problem() is None


def test_readings_pass_to_another_serial_number_only_when_told_to(draft):
    other = replace(draft.setup, housing=replace(draft.setup.housing, serial="B"))
    with pytest.raises(InputError, match="same housing"):
        draft.with_setup(other)
    assert draft.with_setup(other, keep_readings=True).points == draft.points
    assert draft.with_setup(other, keep_readings=False).zeros == {}


def test_a_gauge_that_some_point_lacks_cannot_be_added(draft):
    fewer = draft.with_setup(replace(draft.setup, gauges=draft.setup.gauges[:1]))
    fewer = fewer.with_point(
        Point(value=0, readings={n: draft.zeros[n] for n in fewer.setup.sensors})
    )
    with pytest.raises(InputError, match="lack banjo"):
        fewer.with_setup(draft.setup)


def test_a_rosette_with_a_dead_grid_is_doubtful():
    review = review_draft(take(ROSETTE_SETUP, wires=(("grid_45", "unbonded"),)), None)
    assert (review.grade, "grid_45" in review.verdict) == ("doubtful", True)


def test_a_rosette_gives_the_rigs_principal_stresses():
    review = review_draft(take(ROSETTE_SETUP), None)
    (found,) = review.rosettes
    assert (found.first_mpa_per_kn, found.second_mpa_per_kn) == pytest.approx((0.8, -0.2), abs=1e-3)
    assert (found.angle_deg, review.critical_gauge) == (pytest.approx(30, abs=0.1), "rosette")


def test_a_rosette_of_other_bridges_is_refused():
    rosette = Rosette(name="r", kind="0-45-90", channels=("spring_seat", "banjo", "spindle"))
    with pytest.raises(InputError, match="quarter bridges"):
        replace(SETUP, rosettes=(rosette,))


def test_a_new_wiring_voids_the_readings_and_keeps_the_description(draft):
    front_ends = WIRING.front_ends
    assert draft.on_wiring(front_ends) == draft
    rewired = draft.on_wiring(front_ends | {"banjo": replace(front_ends["banjo"], range_v=2.048)})
    assert (rewired.setup, rewired.zeros, rewired.points) == (draft.setup, {}, ())


def test_a_reading_that_still_creeps_has_not_settled():
    front_end, zero = WIRING.front_ends["banjo"], Reading(counts=0, noise_counts=3, samples=800)
    noise = np.random.default_rng(0).normal(4000, 3.5, 860)
    sinking_jack, open_valve = (noise + np.linspace(0, counts, 860) for counts in (2, 30))
    assert steady_reading("a", sinking_jack, front_end, zero).counts == pytest.approx(4001, abs=1)
    with pytest.raises(UnsettledError, match="still moving"):
        steady_reading("a", open_valve, front_end, zero)


@pytest.mark.parametrize("number", [1, 4, 7])
def test_the_point_that_is_left_out_is_the_one_that_was_named(draft, number):
    changed = draft.with_left_out(number, "slipped")
    assert [at for at, point in enumerate(changed.points, 1) if point.left_out] == [number]
    assert changed.with_left_out(number, None) == draft
    for missing in (0, 8):
        with pytest.raises(InputError, match=f"no point {missing}"):
            draft.with_left_out(missing, "slipped")


def test_a_point_is_taken_only_with_the_value_that_its_reference_calls_for(draft):
    cell = LoadReference(on="whole-axle", load_cell="load_cell", tolerance_percent=1)
    by_cell = retyped(draft, cell, lambda kn: None)
    draft.require_ready_for(300)
    by_cell.require_ready_for(None)
    with pytest.raises(InputError, match="give no value"):
        by_cell.require_ready_for(300)
    assert len(by_cell.with_point(by_cell.points[0]).points) == 8


def test_the_grids_of_a_rosette_share_one_hot_spot_factor():
    assert with_gauges(ROSETTE_SETUP, hot_spot_factor=1.2).rosettes == ROSETTE_SETUP.rosettes
    with pytest.raises(InputError, match="one hot-spot factor"):
        with_gauges(ROSETTE_SETUP, "grid_45", hot_spot_factor=1.2)


def test_the_limit_is_given_as_it_is_typed(draft):
    per_jack = retyped(draft, replace(KILONEWTONS, on="each-of-two-jacks"), lambda kn: kn / 2)
    assert review_draft(per_jack, None).limit.value == pytest.approx(195, rel=2e-3)
