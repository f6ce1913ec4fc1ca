import doctest

import pytest

from axlegauge.signals import unit_slips
from axlegauge.signals.unit_slips import UsualRange

TRACK = UsualRange(
    name="The track",
    unit="m",
    low=1,
    high=3,
    typical=(2,),
    slips={"mm": 1e-3, "cm": 1e-2, "inches": 0.0254, "km": 1e3},
)


@pytest.mark.parametrize("value", [1, 3, -2])
def test_a_usual_value_has_no_finding(value):
    assert (TRACK.findings(value), TRACK.likely_slip(value), TRACK.hint(value)) == ([], None, "")


@pytest.mark.parametrize(
    ("value", "slip"), [(1800, "mm"), (-1800, "mm"), (0.002, "km"), (105, "inches"), (180, "cm")]
)
def test_the_slip_that_comes_nearest_to_a_typical_value_is_named(value, slip):
    (found,) = TRACK.findings(value, field="track")
    assert (found.code, found.severity, found.field) == ("implausible-value", "doubtful", "track")
    assert f"looks like {slip}." in found.message


@pytest.mark.parametrize("value", [0, 7, float("inf"), float("nan")])
def test_a_value_that_no_slip_explains_is_still_doubted(value):
    (found,) = TRACK.findings(value)
    assert (TRACK.likely_slip(value), found.remedy) == (None, "Check the value and its unit.")


def test_the_example_runs():
    assert doctest.testmod(unit_slips) == (0, 3)
