"""Estimating and fitting S-N curves, bending with torsion, and strain-life."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from axlegauge.fatigue import (
    Material,
    PartFactors,
    Settings,
    StrainLifeCurve,
    assess,
    combined_life,
    count_stress,
    estimate_steel,
    fit_sn_curve,
    notch_life,
    part_from_specimen,
)
from axlegauge.signals import InputError

from support.roads import block
from support.shared import reference

FACTORS = PartFactors(notch=2.0, size=0.8, surface=0.9)
STEEL = StrainLifeCurve(
    modulus_mpa=210_000,
    k_prime_mpa=1060,
    n_prime=0.14,
    sigma_f_mpa=1160,
    b=-0.081,
    epsilon_f=1.1,
    c=-0.65,
)


def test_from_specimen_to_part():
    assert FACTORS.total == pytest.approx(2.6111, abs=5e-5)
    assert PartFactors(notch=3, hardening=2, anisotropy=0.75).total == 2
    specimen = Material(name="bar", endurance_limit_mpa=261.11, knee_cycles=2e6, slope=9, psi=0.1)
    part = part_from_specimen("housing", specimen, FACTORS)
    assert (part.endurance_limit_mpa, part.slope) == pytest.approx((100, 9), rel=1e-5)
    assert "bar" in part.source


def test_a_curve_from_the_tensile_strength_is_labelled_an_estimate_wherever_it_is_used():
    part = estimate_steel("guess", 540, FACTORS)
    values = (part.endurance_limit_mpa, part.slope, part.psi, part.knee_cycles)
    assert values == pytest.approx((267.84 / 2.6111, 11.75 / 2.6111, 0.128 / 2.6111, 2e6), rel=1e-5)
    for material in (part, part_from_specimen("again", part, PartFactors())):
        warnings = assess(block(), Settings(material=material)).channels[0].warnings
        assert "is an estimate" in " ".join(warnings)


def test_the_fit_gives_the_reference_slope_and_limit():
    expected = reference("sn_fit")
    amplitudes, cycles = np.array(expected["amplitude_cycles"]).T
    fit = fit_sn_curve(amplitudes, cycles, cycles < expected["runout_at"])
    assert fit.slope == pytest.approx(expected["slope_by_least_squares_over_levels_with_no_runout"])
    limit = expected["endurance_limit_by_probit_of_failed_or_not_on_log_amplitude_all_levels"]
    assert fit.endurance_limit_mpa == pytest.approx(limit, abs=5e-4)
    material = fit.material("tested", psi=0.1)
    life = assess(block([400], [1]), Settings(material=material)).channels[0].by_survival
    assert {p: one.life_blocks for p, one in life.items()} == pytest.approx(
        fit.levels[1].by_survival
    )


def test_nine_in_ten_simulated_parts_outlast_the_fitted_90_percent_line():
    random = np.random.default_rng(0)
    amplitudes = np.repeat([200.0, 250, 300, 400], 500)
    cycles = 1e6 * (200 / amplitudes) ** 5 * 10 ** random.normal(0, 0.25, len(amplitudes))
    fit = fit_sn_curve(amplitudes, cycles, np.ones(len(cycles)))
    assert fit.slope_interval[0] < 5 < fit.slope_interval[1]
    assert fit.scatter == pytest.approx(0.25, rel=0.05)
    outlast = [np.mean(np.array(level.failures) > level.by_survival[90]) for level in fit.levels]
    assert np.mean(outlast) == pytest.approx(0.9, abs=0.02)
    with pytest.raises(InputError, match="no endurance limit"):
        fit.material("tested", psi=0.1)


def test_with_no_overlap_the_limit_lies_between_the_run_outs_and_the_failures():
    fit = fit_sn_curve([400, 300, 225, 100], [1e4, 6e4, 2e5, 1e7], [1, 1, 1, 0])
    assert fit.endurance_limit_mpa == pytest.approx(150)
    assert "only put between" in " ".join(fit.warnings)


@pytest.mark.parametrize(
    ("tests", "cause"),
    [
        (([300, 300, 300], [1e4, 2e4, 3e4], [1, 1, 1]), "two levels"),
        (([300, 200, 100], [1e4, 1e5, 1e7], [0, 0, 0]), "three failures"),
        (([100, 200, 300], [1e4, 1e5, 1e6], [1, 1, 1]), "no S-N curve has that"),
        (([300, 200, 100], [1e4, 0, 1e6], [1, 1, 1]), "Test 2"),
    ],
)
def test_tests_that_give_no_curve_are_refused(tests, cause):
    with pytest.raises(InputError, match=cause):
        fit_sn_curve(*tests)


def test_bending_with_torsion():
    assert combined_life(2e4, 5e4, 6, 8) == pytest.approx(2746.1, abs=0.05)


@given(st.floats(1, 1e12), st.floats(1, 1e12), st.floats(1, 40))
def test_on_one_slope_the_combined_life_has_a_closed_form(bending, torsion, slope):
    expected = (bending ** (-2 / slope) + torsion ** (-2 / slope)) ** (-slope / 2)
    assert combined_life(bending, torsion, slope, slope) == pytest.approx(expected)


def test_neuber_and_strain_life_give_the_reference_values():
    expected = reference("neuber")
    found = notch_life(count_stress([375, -375]), expected["inputs"]["Kf"], STEEL)
    assert (found.stress_amplitude_mpa, found.strain_amplitude) == pytest.approx(
        (expected["local_stress"], expected["local_strain"])
    )
    assert found.coffin_manson.life_blocks == pytest.approx(expected["cycles_coffin_manson"])
    assert found.swt.life_blocks == pytest.approx(expected["cycles_swt"])


def test_an_elastic_notch_follows_basquin_and_a_mean_counts_only_for_swt():
    elastic = StrainLifeCurve(**vars(STEEL) | {"k_prime_mpa": 1e5, "epsilon_f": 1e-3, "c": -2})
    found = notch_life(count_stress([50, 350] * 10, distance_km=2), 2, elastic)
    assert (found.stress_amplitude_mpa, found.peak_stress_mpa) == pytest.approx((300, 700))
    for life, stress in ((found.coffin_manson, 300), (found.swt, (300 * 700) ** 0.5)):
        assert life.life_km == pytest.approx((stress / 1160) ** (1 / -0.081) / 2 / 10 * 2, rel=1e-5)


def test_a_notch_that_never_sees_tension_takes_no_damage_by_swt():
    found = notch_life(count_stress([-20, -100]), 1.5, STEEL)
    assert (found.swt.damage, found.swt.life_blocks) == (0, None)
    assert found.coffin_manson.damage > 0
