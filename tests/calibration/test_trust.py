"""A new user's mistakes at the housing, and what a calibration and its records then say."""

import json
from dataclasses import replace

import pytest
from pydantic import TypeAdapter

from axlegauge.calibration.calibration import Calibration, finish
from axlegauge.calibration.load_steps import LoadReference
from axlegauge.calibration.readout import Readout
from axlegauge.calibration.review import review_draft
from axlegauge.daq.station.demo import ROSETTE_SETUP, SETUP

from support.drafts import KILONEWTONS, retyped, take, with_gauges

BY_CELL = LoadReference(on="whole-axle", load_cell="load_cell", tolerance_percent=1)
STORED = TypeAdapter(Calibration)


@pytest.fixture
def draft():
    return take()


@pytest.fixture
def on_wheels():
    return take(loads_kn=(100, 150, 200, 250, 100), static_load_kn=100)


def review_of(draft):
    return review_draft(draft, None)


def saved(draft, previous=None):
    return finish(draft, previous, simulated=True)


def codes(result):
    return [one.code for one in result.findings]


def scaled(draft, factor):
    return retyped(draft, KILONEWTONS, lambda kn: kn * factor)


def mistyped(draft, number, value, points=None):
    changed = list(draft.points[:points])
    changed[number - 1] = replace(changed[number - 1], value=value)
    return replace(draft, points=tuple(changed))


def without_cell(draft):
    return replace(draft, setup=replace(draft.setup, load_cells=()))


def with_cell(draft, **changes):
    cells = (replace(draft.setup.load_cells[0], **changes),)
    return replace(draft, setup=replace(draft.setup, load_cells=cells))


def with_housing(draft, **changes):
    return replace(
        draft, setup=replace(draft.setup, housing=replace(draft.setup.housing, **changes))
    )


def test_a_sound_calibration_is_good_and_its_loads_are_never_questioned(draft, on_wheels):
    for sound in (draft, on_wheels, retyped(draft, BY_CELL, lambda kn: None), scaled(draft, 1.02)):
        calibration = saved(sound)
        assert (calibration.trust, calibration.findings) == ("good", [])
        assert (calibration.review.trust, calibration.review.warnings) == ("good", [])
        for count in range(1, 5):
            review = review_of(replace(sound, points=sound.points[:count]))
            so_far = {"incomplete", "no-coefficient", "few-points", "one-way-steps", "narrow-steps"}
            assert set(codes(review)) <= so_far


@pytest.mark.parametrize(
    ("factor", "slip"),
    [
        (0.5, "one jack's load was taken for the whole axle's"),
        (2, "whole axle's load was taken for one jack's"),
        (1 / 9.81, "tonnes were typed as kN"),
        (0.5 / 9.81, "one jack's load in tonnes"),
        (0.95, "capacity and sensitivity"),
    ],
)
def test_typed_loads_are_held_against_the_load_cell(draft, factor, slip):
    calibration = saved(scaled(draft, factor))
    review = calibration.review
    assert (calibration.trust, review.grade, codes(review)[0]) == (
        *["doubtful"] * 2,
        "load-mismatch",
    )
    assert slip in review.verdict
    assert f"Point 4 was typed as {240 * factor:.1f} kN" in review.verdict
    assert {gauge.fit.trust for gauge in review.gauges} == {"doubtful"}


def test_the_load_cell_speaks_from_the_first_point_under_load(draft):
    halved = scaled(replace(draft, points=draft.points[:2]), 0.5)
    assert "one jack's load" in review_of(halved).warnings[0]


def test_tonnes_on_top_of_a_static_load_in_kn_are_not_blamed_on_the_zero(on_wheels):
    review = review_of(scaled(on_wheels, 1 / 9.81))
    assert (review.trust, codes(review)[0]) == ("bad", "load-mismatch")
    assert ("zero-mismatch" in codes(review), review.limit.warning) == (False, None)


def test_a_cell_that_is_reversed_or_idle_is_named_as_the_cause(draft):
    assert "sign" in review_of(with_cell(draft, sensitivity_mv_per_v=-2)).verdict
    idle = [
        replace(point, readings=point.readings | {"load_cell": draft.zeros["load_cell"]})
        for point in draft.points
    ]
    assert "felt nothing" in review_of(replace(draft, points=tuple(idle))).verdict


def test_two_cells_that_share_the_load_agree_with_it(draft):
    one = replace(draft.setup.load_cells[0], capacity_kn=300)
    twin = {"twin": "load_cell"}

    def doubled(by_name):
        return by_name | {new: by_name[old] for new, old in twin.items()}

    shared = replace(
        draft,
        setup=replace(draft.setup, load_cells=(one, replace(one, name="twin"))),
        front_ends=doubled(draft.front_ends),
        zeros=doubled(draft.zeros),
        shunts=doubled(draft.shunts),
        points=tuple(replace(point, readings=doubled(point.readings)) for point in draft.points),
    )
    assert codes(review_of(shared)) == []
    assert codes(review_of(scaled(shared, 0.7))) == ["load-mismatch"]


@pytest.mark.parametrize("prepare", [lambda draft: draft, without_cell], ids=["cell", "no cell"])
@pytest.mark.parametrize("points", [3, 4, 7])
@pytest.mark.parametrize(("number", "value"), [(2, 8), (3, 16), (2, 800)])
def test_one_mistyped_point_is_questioned_and_raises_no_alarm(
    draft, prepare, points, number, value
):
    review = review_of(mistyped(prepare(draft), number, value, points))
    suspects = [step.number for step in review.steps if step.suspect]
    # Of three points alone, either of those under load may be the wrong one.
    assert suspects == ([2, 3] if (prepare, points) == (without_cell, 3) else [number])
    assert (codes(review)[0], review.limit.warning) == ("suspect-point", None)
    assert not {"implausible-value", "zero-mismatch"} & set(codes(review))
    if len(suspects) == 1:
        assert review.limit.axle_load_kn == pytest.approx(390, rel=3e-3)


@pytest.mark.parametrize("points", [2, 3])
def test_a_mistyped_point_does_not_multiply_the_static_stress(on_wheels, points):
    review = review_of(mistyped(without_cell(on_wheels), 2, 105, points))
    assert (codes(review).count("suspect-point"), review.limit.warning) == (1, None)


def test_a_mistyped_point_does_not_hide_a_true_nearness_to_yield(draft):
    weak = with_housing(draft, yield_mpa=230)
    for spoilt in (mistyped(weak, 4, 24, 4), scaled(replace(weak, points=weak.points[:4]), 0.5)):
        assert review_of(spoilt).limit.warning == "Lower the load: spring_seat is at 83 % of yield."


@pytest.mark.parametrize("against", ["typed", "last"])
@pytest.mark.parametrize(
    ("name", "stated", "true"),
    [
        ("spring_seat", "half-poisson", "quarter"),
        ("spring_seat", "full-bending", "quarter"),
        ("banjo", "quarter", "half-poisson"),
        ("banjo", "half-bending", "half-poisson"),
        ("spindle", "quarter", "full-bending"),
        ("spindle", "full-bending-poisson", "full-bending"),
    ],
)
def test_a_wrong_bridge_type_is_named_and_no_crack(draft, against, name, stated, true):
    setup, previous = (SETUP, None) if against == "typed" else (draft.setup, saved(draft))
    wrong = saved(draft.with_setup(with_gauges(setup, name, bridge=stated)), previous)
    (found,) = wrong.findings
    assert (found.code, found.channel, wrong.trust) == ("unexpected-coefficient", name, "doubtful")
    assert found.remedy.startswith("Check the bridge type")
    assert (true in found.remedy, "crack" in wrong.review.verdict) == (True, False)


@pytest.mark.parametrize(
    ("changes", "field", "slip"),
    [
        ({"modulus_mpa": 29_000}, "modulus", "ksi"),
        ({"rated_load_kn": 16}, "rated_load", "tonnes"),
        ({"yield_mpa": 56}, None, "ksi"),
    ],
)
def test_a_stated_value_in_another_unit_is_named(draft, changes, field, slip):
    first = review_of(with_housing(draft, **changes)).findings[0]
    assert (first.code, first.field) == ("implausible-value", field)
    assert f"looks like {slip}" in first.message


def test_a_static_load_in_tonnes_is_doubted_when_the_cell_gives_the_loads(on_wheels):
    by_cell = replace(retyped(on_wheels, BY_CELL, lambda kn: None), static_load_kn=10.2)
    assert [(one.field, "tonnes" in one.message) for one in saved(by_cell).findings] == [
        ("static_load", True)
    ]


def test_a_coefficient_that_no_housing_has_is_doubted_without_a_cell(draft):
    assert "MPa per tonne" in review_of(scaled(without_cell(draft), 1 / 9.81)).verdict
    typed = with_gauges(SETUP, "banjo", coefficient_mpa_per_kn=0.00055)
    first = review_of(replace(draft, setup=typed, points=())).findings[0]
    assert (first.channel, "MPa per N" in first.message) == ("banjo", True)


def test_a_light_axle_may_have_a_large_coefficient(draft):
    light = with_housing(scaled(without_cell(draft), 1 / 6), rated_load_kn=27)
    assert codes(review_of(light)) == []


def inherited(calibration, name):
    found = Readout({c.name: c.front_end for c in calibration.channels}, calibration).findings(name)
    assert {one.channel for one in found} <= {name}
    return [(one.code, one.severity) for one in found]


def test_a_channel_inherits_its_own_findings_and_those_of_the_whole(draft):
    notched = draft.with_setup(with_gauges(draft.setup, "banjo", hot_spot_factor=1.2))
    calibration = saved(scaled(notched, 0.5).with_shunts({"spindle": "no resistor"}))
    whole = ("load-mismatch", "doubtful")
    assert inherited(calibration, "spring_seat") == [whole]
    assert inherited(calibration, "banjo") == [whole, ("hot-spot-factor", "note")]
    assert inherited(calibration, "spindle") == [whole, ("no-shunt", "doubtful")]
    assert inherited(calibration, "load_cell") == [whole, ("load-cell-share", "note")]
    assert Readout(draft.front_ends, None).findings("banjo") == []


def test_gauges_inherit_from_the_cell_that_gave_their_loads(draft):
    unshunted = draft.with_shunts({"load_cell": "no resistor"})
    assert inherited(saved(unshunted), "banjo") == []
    by_cell = saved(retyped(unshunted, BY_CELL, lambda kn: None))
    assert inherited(by_cell, "banjo") == [("no-shunt", "doubtful")]


def test_a_rosette_inherits_from_its_grids():
    assert inherited(saved(take(ROSETTE_SETUP)), "rosette") == []
    loose = saved(take(ROSETTE_SETUP, wires=(("grid_45", "unbonded"),)))
    assert inherited(loose, "rosette") == [("no-response", "doubtful")]


def as_first_released(part):
    """Return a calibration's JSON without what it has gained since."""
    if isinstance(part, list):
        return [as_first_released(one) for one in part]
    if not isinstance(part, dict):
        return part
    new = {"trust", "findings"} | ({"suspect"} if "axle_load_kn" in part else set())
    return {key: as_first_released(value) for key, value in part.items() if key not in new}


@pytest.mark.parametrize(
    "spoil",
    [
        lambda draft: draft,
        lambda draft: draft.with_shunts({"banjo": "no resistor"}),
        lambda draft: replace(draft, setup=SETUP, points=()),
        lambda draft: replace(draft, points=draft.points[:4]),
        lambda draft: mistyped(draft, 3, 175),
        lambda draft: draft.with_setup(with_gauges(draft.setup, "banjo", gauge_factor=2)),
    ],
)
def test_one_that_was_stored_without_findings_gets_the_same_ones(draft, spoil):
    calibration = saved(spoil(draft), previous=saved(draft))
    old = json.dumps(as_first_released(STORED.dump_python(calibration, mode="json")))
    opened = STORED.validate_json(old)
    assert (opened.trust, opened.findings) == (calibration.trust, calibration.findings)
    assert (opened.channels, opened.review.gauges) == (
        calibration.channels,
        calibration.review.gauges,
    )
    assert STORED.validate_json(STORED.dump_json(opened)) == opened


def test_one_that_was_stored_as_good_with_halved_loads_is_good_no_longer(draft):
    old = as_first_released(STORED.dump_python(saved(scaled(draft, 0.5)), mode="json"))
    old["review"] |= {"grade": "good", "verdict": "Good", "warnings": []}
    opened = STORED.validate_json(json.dumps(old))
    assert (opened.trust, opened.review.grade) == ("doubtful", "doubtful")
    assert opened.channels[0].gauge.coefficient_mpa_per_kn == pytest.approx(1.6, rel=2e-3)
