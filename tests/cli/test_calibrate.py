import json

import pytest

from axlegauge.formats.tables.load_table import fit_table
from axlegauge.signals import InputError

from support.command import run
from support.service import axlegauge

STEPS = [0, 52.5, 105, 157.5, 210, 105, 0]


def table(tmp_path, text):
    (tmp_path / "steps.csv").write_text(text)
    return tmp_path / "steps.csv"


def rows(form, per_kn):
    return "".join(form.format(kn=kn, n=1000 * kn, value=round(per_kn * kn, 6)) for kn in STEPS)


def test_the_command_gives_the_coefficient_and_its_interval(tmp_path):
    path = table(tmp_path, "load_kn,strain_ue\n" + rows("{kn},{value}\n", 0.8 / 0.21))
    result = axlegauge("calibrate", path, "--load-tolerance", 2, "--json")
    fit = json.loads(result.stdout)
    assert fit["coefficient_mpa_per_kn"] == pytest.approx(0.8)
    assert fit["coefficient_interval"] == pytest.approx([0.8 * 0.981, 0.8 * 1.019], rel=1e-4)
    assert fit["trust"] == "good"
    assert [(one["code"], one["field"]) for one in fit["findings"]] == [
        ("no-tolerance", "gauge_factor_tolerance")
    ]
    assert "See --gauge-factor-tolerance" in result.stderr


def test_strict_fails_on_a_doubt_until_it_is_accepted(tmp_path):
    path = table(tmp_path, "load_kn,stress_mpa\n0,0\n80,64\n160,128\n")
    doubted = run("calibrate", path, "--strict")
    assert (doubted.code, "[doubtful: few-points]" in doubted.err) == (1, True)
    accepted = run("calibrate", path, "--strict", "--accept", "few-points", "--json")
    fit = json.loads(accepted.out)
    assert (accepted.code, fit["trust"], fit["grade"]) == (0, "good", "good")
    assert fit["warnings"][0].startswith("Accepted by the user")


@pytest.mark.parametrize(
    ("text", "options", "slip"),
    [
        ("load_kn,strain_ue\n" + rows("{kn},{value}\n", 3.81), {"modulus_mpa": 29_000}, "ksi"),
        ("load_kn,stress_mpa\n" + rows("{kn},{value}\n", 3.81), {}, "microstrain per kN"),
        ("load_kn,stress_mpa\n" + rows("{n},{value}\n", 0.8), {}, "MPa per N"),
        ("load_kn,stress_mpa\n0,0\n8,63\n16,126\n8,63\n0,0\n", {}, "MPa per tonne"),
    ],
)
def test_a_table_in_other_units_than_it_says_is_doubted(tmp_path, text, options, slip):
    fit = fit_table(table(tmp_path, text), **options)
    assert (fit.trust, fit.grade, fit.findings[0].code) == (*["doubtful"] * 2, "implausible-value")
    assert f"looks like {slip}." in fit.verdict


def test_a_modulus_for_a_table_of_stress_is_noted_as_unused(tmp_path):
    text = "load_kn,stress_mpa\n" + rows("{kn},{value}\n", 0.8)
    fit = fit_table(table(tmp_path, text), modulus_mpa=29_000)
    assert (fit.trust, fit.findings[0].code) == ("good", "unused-option")


def test_a_suspect_is_shown_and_can_be_left_out(tmp_path):
    text = "load_kn,stress_mpa\n" + rows("{kn},{value}\n", 0.8).replace("157.5", "175.5")
    assert "suspect" in axlegauge("calibrate", table(tmp_path, text)).stdout
    mended = axlegauge("calibrate", table(tmp_path, text), "--leave-out", 4).stdout
    assert mended.startswith("0.8000 MPa/kN")
    assert "left out" in mended


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Stress (MPa);Force (N)\n" + rows("{value};{n}\n", 0.8).replace(".", ","), {}),
        (
            "step\tload_kn\tstrain_ue\n" + rows("up\t{kn}\t{value}\n", 0.8 / 0.07),
            {"modulus_mpa": 7e4},
        ),
        ("load_kn,a_ue,b_ue\n" + rows("{kn},1,{value}\n", 0.8 / 0.21), {"channel": "b"}),
    ],
)
def test_columns_are_found_by_their_units(tmp_path, text, options):
    assert fit_table(table(tmp_path, text), **options).coefficient_mpa_per_kn == pytest.approx(0.8)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("load,strain_ue\n0,0\n5,20\n20,80\n", "column of load"),
        ("load_kn,strain\n0,0\n5,20\n20,80\n", "strain_ue"),
        ("load_kn,a_ue,b_ue\n0,0,0\n5,20,3\n20,80,9\n", "option “channel”"),
        ("left_kn,right_kn,a_ue\n0,0,0\n5,5,3\n20,20,9\n", "whole axle"),
        ("load_kn,strain_ue\n0,0\n5,\n20,80\n30,120\n", "Point 2"),
        ("load_kn,strain_ue\n0,0\n5,20\n", "three points"),
    ],
)
def test_a_bad_table_is_refused_with_its_name_and_the_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=rf"steps\.csv.*{cause}"):
        fit_table(table(tmp_path, text))
