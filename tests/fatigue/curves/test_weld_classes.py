"""Weld classes, FKM estimates and other survivals, against published values and pyLife."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pylife.materiallaws  # noqa: F401  (it registers the accessor)
import pytest
from hypothesis import given
from hypothesis import strategies as st

from axlegauge.fatigue import Material, Settings, assess, estimate_part
from axlegauge.fatigue.curves.weld_classes import NAMES
from axlegauge.formats.config.material_file import read_material, write_material
from axlegauge.signals import InputError

from support.roads import HOUSING, block, road


def rate(cycles, material, **options):
    return assess(cycles, Settings(material=material, **options), distance_km=1).channels[0]


def cycles_at(range_mpa, material, **options):
    return rate(block([range_mpa / 2], [1]), material, **options).life_blocks


@pytest.mark.parametrize("name", NAMES)
def test_a_class_is_the_range_that_lasts_two_million_cycles(name):
    range_mpa = int(name.replace("fat", "-").split("-")[-1])
    assert cycles_at(range_mpa, name) == pytest.approx(2e6)


@pytest.mark.parametrize(
    ("name", "knee_mpa", "damage"),
    [("iiw-fat90", 52.632, 0.0733585), ("en1993-90", 66.313, 0.0348228)],
)
def test_each_series_gives_its_published_damage(name, knee_mpa, damage):
    spectrum = block([100, 60, 35, 22.5, 15], [500, 5e3, 5e4, 5e5, 5e6])
    assert rate(spectrum, name).damage == pytest.approx(damage, rel=2e-6)
    assert 2 * Settings(material=name).curve.endurance_limit_mpa == pytest.approx(
        knee_mpa, abs=5e-4
    )


def test_only_the_eurocode_has_a_cut_off():
    assert cycles_at(36.43, "en1993-90") == pytest.approx(1e8, rel=1e-3)
    assert cycles_at(36.42, "en1993-90") is None
    assert cycles_at(10, "iiw-fat90") == pytest.approx(1e7 * 5.2632**5, rel=1e-4)


def test_a_weld_class_is_never_called_a_median_and_ignores_the_mean():
    result = rate(block([50], [1], mean=150), "IIW FAT 90")
    assert (result.life_blocks, result.survival) == (pytest.approx(1_458_000), 0.977)
    assert "median" not in result.verdict.lower()
    assert result.by_survival[50].life_blocks == pytest.approx(3_654_569)
    assert cycles_at(100, "iiw-fat90", survival=0.5) == pytest.approx(3_654_569)


def test_settings_that_are_given_another_material_take_its_survival_unless_one_was_chosen():
    assert replace(Settings(), material="iiw-fat80").survival == 0.977
    assert Settings(material="iiw-fat80").with_material(HOUSING).mean_stress == "linear"
    assert Settings(scatter=0.2, survival=0.9).with_material("iiw-fat80").survival == 0.9


def test_a_thick_wall_lowers_the_class_and_a_thin_one_earns_nothing():
    thick = {"thickness_mm": 40, "thickness_exponent": 0.2}
    assert cycles_at(100, "iiw-fat90", **thick) == pytest.approx(1_099_729)
    assert cycles_at(40, "iiw-fat90", **thick) == pytest.approx(24_651_457)
    assert cycles_at(100, "iiw-fat90", thickness_mm=8) == pytest.approx(1_458_000)
    assert cycles_at(34, "en1993-90", thickness_mm=40) is not None  # the cut-off moves too


def test_a_class_that_does_not_exist_is_refused_with_those_that_do():
    with pytest.raises(InputError, match="90, 80, 71") as refused:
        Settings(material="iiw-fat85")
    assert refused.value.field == "material"


@pytest.mark.parametrize("material", [None, HOUSING])
def test_a_life_on_the_built_in_curve_says_what_a_weld_would_give(material):
    on_weld, result = rate(road(50), "iiw-fat80"), rate(road(50), material)
    assert result.on_common_weld.life_km == pytest.approx(on_weld.life_km)
    (found,) = (one for one in result.findings if one.code == "plain-steel-curve")
    assert (found.severity, on_weld.life_in_words in found.message) == ("note", True)
    assert on_weld.on_common_weld is None


@pytest.mark.parametrize(
    ("mean", "expected"), [(-150, 70), (-50, 85), (60, 118), (200, 141.818), (400, 153.636)]
)
def test_the_fkm_correction_gives_its_reference_amplitudes(mean, expected):
    result = rate(block([100], [1], mean), HOUSING, mean_stress="fkm", psi=0.3)
    assert 140 / result.endurance_margin == pytest.approx(expected, abs=5e-4)


@pytest.mark.parametrize(
    ("group", "strength", "roughness", "limit", "sensitivity"),
    [
        ("steel", 600, 25, 248.622, 0.11),
        ("cast-steel", 500, 200, 152.865, 0.225),
        ("nodular-iron", 600, 200, 178.625, 0.29),
    ],
)
def test_each_group_gives_its_reference_curve(group, strength, roughness, limit, sensitivity):
    curve = estimate_part("part", group, strength, roughness)
    assert (curve.endurance_limit_mpa, curve.psi) == pytest.approx((limit, sensitivity), abs=5e-4)
    pressed = rate(block([limit / (1 - sensitivity)], [1], mean=-1.1 * strength / 2 - 99), curve)
    assert pressed.life_blocks == pytest.approx(1e6, rel=1e-4)
    assert (pressed.survival, pressed.trust) == (0.975, "bad")  # past its strength, too


@pytest.mark.parametrize(
    ("survival", "lives"),
    [
        (0.1, (11_496.6, 32_904.0, 3913.6)),
        (0.9, (2147.9, 5241.9, 1202.1)),
        (0.99, (1176.7, 1692.2, 743.0)),
    ],
)
def test_another_survival_moves_the_curve(survival, lives):
    result = rate(block(), HOUSING, scatter=0.2, survival=survival)
    found = [result.by_rule[rule].life_blocks for rule in ("haibach", "miner", "elementary")]
    assert found == pytest.approx(lives, abs=0.06)
    listed = rate(block(), HOUSING, scatter=0.2).by_survival
    assert (listed[10].life_blocks, listed[90].life_blocks) == pytest.approx(
        (11_496.6, 2147.9), abs=0.06
    )


@given(st.integers(0, 10**6), st.sampled_from([36, 71, 112]), st.sampled_from([0.1, 0.5, 0.977]))
def test_pylife_agrees_on_random_spectra(seed, fat, survival):
    random = np.random.default_rng(seed)
    amplitudes, counts = random.uniform(2, 150, 30), random.integers(1, 10**4, 30)
    curve = pd.Series(
        {
            "SD": fat / 2 * 0.2 ** (1 / 3),
            "ND": 1e7,
            "k_1": 3,
            "k_2": 5,
            "TN": 10 ** (2.5631031 * 0.2),
            "failure_probability": 0.023,
        }
    ).woehler
    expected = (counts / curve.cycles(amplitudes, failure_probability=1 - survival)).sum()
    result = rate(block(amplitudes, counts), f"iiw-fat{fat}", survival=survival)
    assert result.damage == pytest.approx(expected, rel=1e-5)


def test_a_saved_curve_keeps_all_that_it_is_and_every_life_shows_its_doubts(tmp_path):
    weld = Settings(material="en1993-71").curve
    own = replace(weld, name="own", doubts=("The limit lies below every test.",))
    write_material(own, tmp_path / "own.toml")
    assert read_material(tmp_path / "own.toml") == own
    result = rate(block([50], [1]), own)
    assert result.trust == "doubtful"
    assert "below every test" in result.findings[0].message


def test_a_gauge_with_a_material_of_its_own_is_rated_on_it_alone():
    settings = Settings(slope=6, gauge_materials={"Seat": "iiw-fat71"}, thickness_mm=50)
    weld = Settings(material="iiw-fat71", thickness_mm=50)
    assert settings.for_channel("seat_mpa").curve == weld.curve
    assert settings.for_channel("seat_mpa").mean_stress == "none"
    assert settings.for_channel("banjo").curve.slope == 6
    with pytest.raises(InputError, match="weld class"):
        Settings(gauge_materials={"seat": "no such steel"})


def test_a_cut_off_before_the_knee_is_refused():
    with pytest.raises(InputError, match="cut-off"):
        Material(
            name="x", endurance_limit_mpa=40, knee_cycles=1e7, slope=3, psi=0, cut_off_cycles=1e6
        )
