import numpy as np
import pytest

from axlegauge.calibration import Conversion
from axlegauge.report.field_names import as_flag
from axlegauge.signals import InputError
from axlegauge.signals.units import find_unit

EVERY_QUANTITY = ["strain", "load", "acceleration"]


@pytest.mark.parametrize(
    ("unit", "value", "options", "stress_mpa"),
    [
        ("Pa", 2e8, {}, 200),
        ("ksi", 10, {}, 68.94757),
        ("microstrain", 1000, {}, 210),
        ("strain", 0.001, {"modulus_mpa": 70_000}, 70),
        ("microstrain", 1000, {"coefficient_mpa_per_kn": 0.8, "static_load_kn": 100}, 290),
        ("N", 250_000, {"coefficient_mpa_per_kn": 0.8}, 200),
        (
            "g",
            2,
            {"coefficient_mpa_per_kn": 0.8, "static_load_kn": 100, "unsprung_mass_kg": 1000},
            0.8 * (19.6133 + 100),
        ),
    ],
)
def test_each_kind_of_signal_becomes_stress(unit, value, options, stress_mpa):
    scale = Conversion(**options).scale(find_unit(unit))
    assert scale.stress_mpa(np.array([value])) == pytest.approx([stress_mpa])


@pytest.mark.parametrize(
    ("unit", "options", "cause"),
    [
        ("kN", {}, "give --coefficient"),
        ("g", {"coefficient_mpa_per_kn": 1}, "--unsprung-mass and --static-load"),
        ("microstrain", {"static_load_kn": 100}, "give --coefficient"),
        ("microstrain", {"modulus_mpa": 210}, "steel is 210000"),
        ("kN", {"coefficient_mpa_per_kn": 0}, "other than 0"),
    ],
)
def test_a_conversion_names_what_it_lacks(unit, options, cause):
    with pytest.raises(InputError) as refusal:
        Conversion(**options).scale(find_unit(unit))
    assert cause in refusal.value.worded(as_flag)


@pytest.mark.parametrize(
    ("options", "field", "slip"),
    [
        ({"modulus_mpa": 29_000}, "modulus", "ksi"),
        ({"modulus_mpa": 10_000}, "modulus", "ksi"),
        ({"modulus_mpa": 21_000}, "modulus", "kgf/mm²"),
        ({"modulus_mpa": 700_000}, "modulus", "kgf/cm²"),
        ({"coefficient_mpa_per_kn": 0.0008}, "coefficient", "MPa per N"),
        ({"coefficient_mpa_per_kn": -0.0078}, "coefficient", "MPa per kg"),
        ({"coefficient_mpa_per_kn": 7.85}, "coefficient", "MPa per tonne"),
        ({"coefficient_mpa_per_kn": 7.85, "static_load_kn": 125}, "coefficient", "MPa per tonne"),
        ({"coefficient_mpa_per_kn": 3.81}, "coefficient", "microstrain per kN"),
        ({"coefficient_mpa_per_kn": 800}, "coefficient", "Pa per N"),
        ({"static_load_kn": 11.5}, "static_load", "tonnes"),
        ({"static_load_kn": 9000}, "static_load", "kg"),
        ({"unsprung_mass_kg": 0.9}, "unsprung_mass", "tonnes"),
        ({"unsprung_mass_kg": 9000}, "unsprung_mass", "N"),
    ],
)
def test_a_value_in_another_unit_is_doubted_and_the_unit_is_named(options, field, slip):
    (found,) = Conversion(**options).findings(EVERY_QUANTITY)
    assert (found.code, found.severity, found.field) == ("implausible-value", "doubtful", field)
    assert found.message.endswith(f"It looks like {slip}.")


@pytest.mark.parametrize(
    ("options", "field", "slip"),
    [
        ({"modulus_mpa": 210}, "modulus", "GPa: that would be 210000 MPa"),
        ({"modulus_mpa": 2.1e11}, "modulus", "Pa: that would be 210000 MPa"),
        ({"modulus_mpa": 2.1e6}, "modulus", "kgf/cm²"),
        ({"modulus_mpa": 29e6}, "modulus", "psi"),
        ({"static_load_kn": 125_000}, "static_load", "N: that would be 125 kN"),
        ({"static_load_kn": 11_500}, "static_load", "kg"),
    ],
)
def test_a_value_that_nothing_could_have_is_refused_and_the_unit_is_named(options, field, slip):
    with pytest.raises(InputError, match=f"looks like {slip}") as refusal:
        Conversion(**options)
    assert refusal.value.field == field


@pytest.mark.parametrize(
    "options",
    [
        *({"modulus_mpa": mpa} for mpa in (210_000, 169_000, 100_000, 69_000)),
        {"coefficient_mpa_per_kn": -0.8, "static_load_kn": 125, "unsprung_mass_kg": 900},
        {"coefficient_mpa_per_kn": 5, "static_load_kn": 22},
        {"coefficient_mpa_per_kn": 0.05, "static_load_kn": 0},
    ],
)
def test_the_values_of_real_housings_pass(options):
    assert Conversion(**options).findings(EVERY_QUANTITY) == []


@pytest.mark.parametrize(
    ("quantity", "static_kn", "unused"),
    [
        ("stress", None, ["modulus", "coefficient", "unsprung_mass"]),
        ("strain", 100, ["unsprung_mass"]),
        ("load", None, ["modulus", "unsprung_mass"]),
        ("acceleration", None, ["modulus"]),
    ],
)
def test_each_value_that_no_channel_calls_for_gets_a_note(quantity, static_kn, unused):
    conversion = Conversion(
        modulus_mpa=2e5, coefficient_mpa_per_kn=1, static_load_kn=static_kn, unsprung_mass_kg=900
    )
    assert [(one.code, one.severity, one.field) for one in conversion.findings([quantity])] == [
        ("unused-option", "note", field) for field in unused
    ]
