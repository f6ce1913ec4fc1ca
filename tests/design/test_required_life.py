"""From a vehicle's required life to a part's: allocation, correspondence and sizing."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from axlegauge.design import (
    Member,
    allocate,
    correspond_by_notch,
    correspond_by_quantiles,
    fit_lives,
    make_road,
    simulate,
    size_section,
)
from axlegauge.fatigue import (
    Cycles,
    Duty,
    PartFactors,
    Road,
    Settings,
    StrainLifeCurve,
    assess,
    count_stress,
    notch_life,
)
from axlegauge.signals.errors import InputError

from support.shared import reference

HOUSING = Settings(material="10khsnd-housing")
STRONG = replace(HOUSING, tensile_strength_mpa=540, yield_strength_mpa=390)
STEEL = StrainLifeCurve(
    modulus_mpa=210_000,
    k_prime_mpa=1060,
    n_prime=0.14,
    sigma_f_mpa=1160,
    b=-0.081,
    epsilon_f=1.1,
    c=-0.65,
)
BEAM = Member(load_kn=320, arm_mm=400, rated_load_kn=128, track_mm=2000, height_mm=150)


def duty_of(counted):
    return Duty([Road(name="road", counted=counted, share=1)])


def steady_duty(amplitude_mpa, cycles_a_km, settings=HOUSING):
    cycles = Cycles(np.array([2.0 * amplitude_mpa]), np.zeros(1), np.array([1.0 * cycles_a_km]))
    return duty_of(count_stress(cycles, settings, distance_km=1))


@pytest.fixture(scope="module")
def dirt():
    return simulate(make_road("E", 3), 26.5)


def test_the_allocation_of_the_reference_truck():
    found = allocate(350_000, 0.9, 5, 3, 0.25)
    assert (round(found.unit_life_km), round(found.part_life_km)) == (713_001, 1_848_702)


@given(st.floats(0.5, 0.999), st.integers(1, 20), st.integers(1, 20), st.floats(0.01, 0.2))
def test_the_allocated_parts_together_have_the_vehicles_reliability(wanted, units, parts, spread):
    found = allocate(1e5, wanted, units, parts, spread)
    of_part = stats.norm.sf(found.unit_life_km, found.part_life_km, spread * found.part_life_km)
    of_unit = stats.norm.sf(1e5, found.unit_life_km, spread * found.unit_life_km)
    assert (of_part ** (units * parts), of_unit**units) == pytest.approx((wanted, wanted))


def test_equal_quantiles_have_equal_shares_failed():
    fleet = fit_lives([1e5, 2e5, 3e5, 3.5e5, 4e5], [1, 1, 1, 0, 0])
    bench = fit_lives([2e5, 3e5, 5e5, 9e5], distribution="lognormal")
    found = correspond_by_quantiles(fleet, bench, 1.2e6)
    for match in (*found.points, found.required):
        in_service = stats.weibull_min.sf(match.life_km, fleet.shape, scale=fleet.scale)
        assert stats.lognorm.sf(match.cycles, bench.shape, scale=bench.scale) == pytest.approx(
            in_service
        )
    assert found.required.life_km == pytest.approx(1.2e6)
    assert ("few-tests", "life") in [(one.code, one.field) for one in found.findings]
    with pytest.raises(InputError, match="must be in km, not in 'cycles'"):
        correspond_by_quantiles(replace(fleet, unit="cycles"), bench)


def test_on_one_slope_the_correspondence_is_a_straight_line():
    duty = steady_duty(60, 50, replace(HOUSING, rule="elementary"))
    found = correspond_by_notch(duty, 300, 1e6, coefficient_mpa_per_kn=0.8)
    km_a_cycle = (120 * 1.087 / 60) ** 4.336 / 50
    for match in (*found.points, found.required):
        assert match.life_km == pytest.approx(km_a_cycle * match.cycles, rel=1e-5)
        assert match.cycles == pytest.approx(1.06e6 * (140 / match.notch / 130.44) ** 4.336)


def test_the_strain_life_sweep_passes_through_the_reference_notch():
    case = reference("neuber")
    duty = steady_duty(375, 0.01)
    found = correspond_by_notch(
        duty,
        375,
        100 * case["cycles_swt"],
        load_ratio=-1,
        coefficient_mpa_per_kn=1,
        strain_life=STEEL,
    ).required
    assert (found.notch, found.cycles) == pytest.approx((2.389837, case["cycles_swt"]), rel=1e-4)


@pytest.mark.parametrize("rule", ["haibach", "miner", "kogaev"])
def test_a_part_with_the_notch_that_was_found_lasts_the_required_life(dirt, rule):
    settings = replace(HOUSING, rule=rule)
    found = correspond_by_notch(duty_of(dirt.count(0.8, settings)), 400, 50_000)
    # By Miner and Kogaev the life jumps as each cycle passes the limit.
    sharper, blunter = (
        assess(0.8 * found.required.notch * by * dirt.load_kn, settings, distance_km=3).channels[0]
        for by in (1.0001, 0.9999)
    )
    assert sharper.life_km < 50_000 < blunter.life_km
    assert found.simulated


def test_condensing_the_cycles_keeps_the_strain_life(dirt):
    counted = dirt.count(0.8, HOUSING)
    for match in correspond_by_notch(duty_of(counted), 320, strain_life=STEEL).points[::8]:
        exact = notch_life(counted, match.notch, STEEL).swt.life_km
        assert match.life_km == pytest.approx(exact, rel=0.003)


def test_a_section_sized_through_the_whole_chain_lasts_the_allocated_life_on_the_road(dirt):
    part_km = allocate(15_000, 0.9, 5, 3, 0.25).part_life_km
    cycles = correspond_by_notch(duty_of(dirt.count(0.8, HOUSING)), 350, part_km).required.cycles
    section_cm3 = size_section(cycles, HOUSING, Member(load_kn=350, arm_mm=400)).needed_section
    stress_mpa = dirt.load_kn * 1000 / 2 * 400 / (1000 * section_cm3)
    life_km = assess(stress_mpa, HOUSING, distance_km=3).channels[0].life_km
    assert life_km == pytest.approx(part_km, rel=0.005)


def test_the_allowed_amplitudes_of_the_reference_material():
    found = size_section(0.75e6, HOUSING)
    assert (found.reversed_amplitude_mpa, found.allowed_amplitude_mpa) == pytest.approx(
        (151.63, 139.49), abs=0.005
    )
    assert size_section(0.75e6, HOUSING, load_ratio=-1).allowed_amplitude_mpa == pytest.approx(
        151.63, abs=0.005
    )


def test_each_loading_has_its_own_section():
    shear = replace(HOUSING, endurance_limit_mpa=70)
    members = [
        (HOUSING, Member(load_kn=100, arm_mm=400), 25_000 * 400 / 139.49 / 1000),
        (HOUSING, Member(load_kn=100, loading="tension"), 50_000 / 139.49 / 100),
        (shear, Member(load_kn=100, loading="torsion", arm_mm=400), 50_000 * 400 / 69.745 / 1000),
    ]
    for settings, member, wanted in members:
        assert size_section(0.75e6, settings, member).needed_section == pytest.approx(
            wanted, rel=1e-4
        )


def test_a_fixed_section_gives_the_endurance_limit_that_a_specimen_needs():
    factors = PartFactors(notch=2, size=0.8, surface=0.9)
    member = Member(load_kn=200, arm_mm=400, section=400)  # ±100 MPa
    found = size_section(0.75e6, HOUSING, member, load_ratio=-1, factors=factors)
    assert found.endurance_limit_needed_mpa == pytest.approx(2.6111 * 100 * 140 / 151.63, rel=1e-4)
    assert found.passes is False


def test_a_higher_survival_asks_for_a_longer_median():
    sure = replace(HOUSING, scatter=0.2, survival=0.9)
    wanted_mpa = 151.63 * 10 ** (-1.28155 * 0.2 / 4.336)
    assert size_section(0.75e6, sure).reversed_amplitude_mpa == pytest.approx(wanted_mpa, rel=1e-4)


def test_the_norms_checks_by_hand():
    member = replace(BEAM, section=250, mass_kg=600, excitation_hz=[5, 28])
    found = size_section(0.5e6, STRONG, member)
    _, norm, yielding, safety, deflection, resonance = found.checks
    assert (norm.value, norm.limit) == pytest.approx((128, 140 * 1.06 ** (1 / 4.336) / 1.087))
    assert (yielding.value, safety.value) == pytest.approx((256, 540 / 102.4))
    # By the moment's area, from the wheel to the middle.
    rigidity, x = 210_000 * 250e3 * 75, np.linspace(0, 1000, 10_001)
    sag_mm = np.trapezoid(64_000 * np.minimum(x, 400) * x, x) / rigidity
    assert deflection.value == pytest.approx(sag_mm / 2)
    own_hz = np.sqrt(48 * rigidity * 1e-6 / 2**3 / 600) / 2 / np.pi
    assert resonance.value == pytest.approx(own_hz / 28)
    assert [check.passes for check in found.checks] == [True, True, True, False, False, False]
    assert found.needed_section == pytest.approx(6.5 * 25_600 / 540)
    assert (found.passes, found.not_checked) == (False, [])


def test_what_could_not_be_checked_is_named():
    found = size_section(0.5e6, HOUSING, Member(load_kn=320, arm_mm=400, section=900))
    assert [text.split(" needs")[0] for text in found.not_checked] == [
        "the bench norm",
        "yield on the bench",
        "static safety",
        "deflection",
        "resonance",
    ]


@pytest.mark.parametrize(
    ("work", "cause"),
    [
        (lambda: allocate(350_000, 1, 5, 3, 0.25), "never fails"),
        (lambda: allocate(350_000, 90, 5, 3, 0.25), "as a fraction"),
        (lambda: allocate(350_000, 0.9, 0, 3, 0.25), "number of units"),
        (lambda: allocate(350_000, 0.9, 5, 3, 0.5), "no answer.*under 0.407"),
        (lambda: size_section(0), "required cycles"),
        (lambda: Member(load_kn=1), "needs the option “arm”"),
        (lambda: replace(BEAM, mass_kg=-5), "mass in kg"),
        (lambda: replace(BEAM, arm_mm=1200), "half of the track"),
        (
            lambda: size_section(1e6, HOUSING, Member(load_kn=1, loading="torsion", arm_mm=9)),
            "in shear",
        ),
        (lambda: correspond_by_notch(steady_duty(60, 50), 300), "give the option “coefficient”"),
        (
            lambda: correspond_by_notch(steady_duty(60, 50), 1, coefficient_mpa_per_kn=1),
            "never both",
        ),
        (
            lambda: correspond_by_notch(steady_duty(60, 50), 300, 5, coefficient_mpa_per_kn=1),
            "outside",
        ),
    ],
)
def test_what_is_impossible_is_refused_with_its_cause(work, cause):
    with pytest.raises(InputError, match=cause):
        work()
