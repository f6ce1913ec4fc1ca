"""A refusal names the option at fault as data, so that each face can spell it in its own way."""

import pytest

from axlegauge import design
from axlegauge.design import Bearing, Member, make_road
from axlegauge.fatigue import Material, PartFactors, Rainflow, histogram
from axlegauge.report.field_names import as_flag
from axlegauge.signals import InputError

WELD = {"name": "weld", "endurance_limit_mpa": 40, "knee_cycles": 1e7, "slope": 3, "psi": 0}
ROAD = make_road("C", 0.02)


@pytest.mark.parametrize(
    ("call", "field"),
    [
        (lambda: Material(**WELD | {"knee_cycles": 0}), "knee"),
        (lambda: Material(**WELD | {"endurance_limit_mpa": 0}), "endurance_limit"),
        (lambda: Material(**WELD, second_slope=2), "second_slope"),
        (lambda: PartFactors(surface=2), "surface"),
        (lambda: Rainflow(gate=-1), "gate"),
        (lambda: histogram([0, 1], "peaks", classes=1), "classes"),
        (lambda: design.allocate(1e5, 1, 2, 2, 0.2), "reliability"),
        (lambda: design.allocate(1e5, 0.9, 2, 0, 0.2), "parts"),
        (lambda: Bearing(load_kn=5), "rpm"),
        (lambda: Bearing(load_kn=-5, rpm=100), "loads"),
        (lambda: Bearing(load_kn=5, life_hours=100), None),
        (lambda: Member(load_kn=100), "arm"),
        (lambda: Member(load_kn=100, arm_mm=400, rated_load_kn=0), "rated_load"),
        (lambda: Member(load_kn=100, arm_mm=400, excitation_hz=[0]), "excitation"),
        (lambda: design.size_section(1e6, load_ratio=1), "load_ratio"),
        (
            lambda: design.size_section(1e6, None, Member(load_kn=9, arm_mm=9, loading="torsion")),
            "material",
        ),
        (lambda: ROAD.first(1000), "length"),
        (lambda: design.simulate(ROAD, 500), "speed"),
        (lambda: design.sweep_speed(ROAD, [500], 1), "speeds"),
    ],
)
def test_it_has_its_field_and_python_is_told_of_no_flag(call, field):
    with pytest.raises(InputError) as refusal:
        call()
    assert refusal.value.field == field
    assert "--" not in str(refusal.value)


def test_a_command_spells_every_option_that_it_mentions_as_a_flag():
    with pytest.raises(InputError) as refusal:
        Bearing(load_kn=5, life_hours=100)
    assert (
        refusal.value.worded(as_flag) == "Give --lives alone; or else one of --loads and --shares."
    )
