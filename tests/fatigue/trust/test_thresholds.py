"""Each check of a life is silent just inside its limit, and speaks just outside it."""

from dataclasses import replace

import numpy as np
import pytest

from axlegauge.fatigue import Cycles, Material, Settings, assess
from axlegauge.fatigue.damage.summing import one_by_one
from axlegauge.fatigue.trust.evidence import evidence_findings
from axlegauge.fatigue.trust.magnitudes import (
    bench_load_findings,
    distance_findings,
    rated_load_findings,
    stress_findings,
)
from axlegauge.fatigue.trust.mean import mean_findings
from axlegauge.fatigue.trust.measurement import Measurement, Spikes, gap_findings, spike_finding
from axlegauge.fatigue.trust.method import settings_findings
from axlegauge.fatigue.trust.same_point import same_point_findings

CURVE = Material(name="plain", endurance_limit_mpa=100, knee_cycles=1e6, slope=5, psi=0)
ON_CURVE = Settings(material=CURVE)
UNUSUAL = {"implausible-value": "doubtful"}
YIELDS = {"overstress": "doubtful"}


def sine(amplitude, cycles=100):
    return np.tile([1.0 * amplitude, -amplitude], cycles)


def severities(findings):
    return {one.code: one.severity for one in findings}


@pytest.mark.parametrize(
    ("low", "high", "strengths", "housing_yield", "expected"),
    [
        (50, 50.9, {}, None, UNUSUAL),
        (50, 51.1, {}, None, {"implausible-value": "note"}),
        (50, 54.9, {}, None, {"implausible-value": "note"}),
        (50, 55.1, {}, None, {}),
        (0, 749, {}, None, {}),
        (0, 751, {}, None, UNUSUAL),
        (-751, 0, {}, None, UNUSUAL),
        (0, 999, {}, None, UNUSUAL),
        (0, 1001, {}, None, {"implausible-value": "bad"}),
        (0, 800, {}, 900, {}),
        (0, 800, {"yield_strength_mpa": 900}, None, {}),
        (0, 1100, {"tensile_strength_mpa": 1200}, None, {}),
        (0, 599, {"tensile_strength_mpa": 600}, None, {}),
        (0, 601, {"tensile_strength_mpa": 600}, None, {"overstress": "bad"}),
        (0, 389, {"yield_strength_mpa": 500}, 390, {}),
        (-391, 0, {"yield_strength_mpa": 500}, 390, YIELDS),
        (0, 391, {"yield_strength_mpa": 390}, 500, YIELDS),
    ],
)
def test_the_size_of_a_stress(low, high, strengths, housing_yield, expected):
    found = stress_findings(low, high, "stress", replace(CURVE, **strengths), housing_yield)
    assert severities(found) == expected


@pytest.mark.parametrize(
    ("knee", "amplitude", "expected"),
    # 100 MPa × (10⁶ / 10⁴) ** (1 / 5) is 251.2 MPa. Below a knee, no cycle is a low cycle.
    [(1e6, 250, None), (1e6, 252, "doubtful"), (1e3, 99, None), (1e3, 101, "doubtful")],
)
def test_a_cycle_that_breaks_the_part_in_ten_thousand(knee, amplitude, expected):
    result = assess(sine(amplitude), replace(ON_CURVE, knee_cycles=knee))
    assert severities(result.findings).get("low-cycle") == expected


@pytest.mark.parametrize(
    ("distance_km", "duration_s", "samples", "is_doubted"),
    [
        (149, 3600, 10**6, False),
        (151, 3600, 10**6, True),
        (0.21, 3600, 10**6, False),
        (0.19, 3600, 10**6, True),
        (20, None, 2001, False),
        (20, None, 1999, True),
        (20, None, 1001, True),
        (20, None, 999, False),
    ],
)
def test_a_distance_against_the_time_or_the_samples(distance_km, duration_s, samples, is_doubted):
    found = distance_findings(distance_km, duration_s, samples)
    assert [one.severity for one in found] == ["doubtful"] * is_doubted


@pytest.mark.parametrize(("peak_kn", "expected"), [(2.9, 1), (3.1, 0), (2990, 0), (3010, 1)])
def test_a_bench_load_that_fits_no_axle(peak_kn, expected):
    assert severities(bench_load_findings(peak_kn, 0.8)) == (UNUSUAL if expected else {})


@pytest.mark.parametrize(("peak_kn", "expected"), [(9.9, 1), (10.1, 0), (499, 0), (501, 1)])
def test_the_roads_load_lies_from_a_tenth_of_the_rated_load_to_five_times_it(peak_kn, expected):
    assert severities(rated_load_findings(100, peak_kn)) == (UNUSUAL if expected else {})


@pytest.mark.parametrize(
    ("share", "severity"),
    [(0.009, "note"), (0.011, "doubtful"), (0.19, "doubtful"), (0.21, "bad")],
)
def test_gaps_by_their_share(share, severity):
    measured = Measurement(name="a", missed=100, missed_share=share)
    assert severities(gap_findings(measured)) == {"gaps": severity}


@pytest.mark.parametrize(
    ("share", "removed", "severity"),
    [
        (None, False, "doubtful"),
        (0.09, False, "doubtful"),
        (0.11, False, "bad"),
        (0.9, True, "doubtful"),
    ],
)
def test_spikes_by_their_share_of_the_damage(share, removed, severity):
    spikes = Spikes(count=1, height_mpa=500, time_s=1, timed=True)
    assert spike_finding(spikes, share, removed=removed).severity == severity


@pytest.mark.parametrize(
    ("half_cycles", "first_half", "codes"),
    [
        (10, 0.5, []),
        (9, 0.5, ["few-cycles"]),
        (10, 0.66, []),
        (10, 0.34, []),
        (10, 0.67, ["not-settled"]),
        (10, 0.33, ["not-settled"]),
    ],
)
def test_thin_evidence(half_cycles, first_half, codes):
    assert [one.code for one in evidence_findings(half_cycles, first_half, "note")] == codes


@pytest.mark.parametrize(
    ("largest", "smaller", "count", "duration_s", "severity"),
    [
        (200, 0.3, 20, 19, "doubtful"),
        (200, 0.3, 20, 21, "note"),
        (200, 0.3, 44, None, "doubtful"),
        (200, 0.3, 48, None, "note"),
        (26, 0.3, 20, None, "doubtful"),
        (24, 0.3, 20, None, "note"),  # under a quarter of the limit
        (200, 0.19, 20, None, "note"),  # a bench's sine, with noise
        (200, 0.21, 20, None, "doubtful"),
        (200, 0.91, 4, None, "note"),  # a bench's sine that wanders
        (200, 0.89, 4, None, "doubtful"),
        (200, 0.5, 1, None, "note"),
        (200, 0.5, 2, None, "doubtful"),
    ],
)
def test_a_few_cycles_are_doubted_only_in_a_short_road(
    largest, smaller, count, duration_s, severity
):
    stress = np.concatenate([sine(largest, 4), sine(largest * smaller, count)])
    result = assess(stress, ON_CURVE, rate_hz=duration_s and len(stress) / duration_s)
    assert severities(result.findings)["few-cycles"] == severity


@pytest.mark.parametrize(
    ("amplitude", "mean", "psi", "quantity", "code"),
    [
        (100, 0, 0.21, "stress", "static-load-missing"),
        (100, 0, 0.19, "stress", None),
        (100, 0, 0.05, "load", "static-load-missing"),
        (100, 0, 0, "load", None),
        (100, 24, 0.5, "stress", "static-load-missing"),
        (100, 26, 0.5, "stress", None),
        (24, 0, 0.5, "stress", "static-load-missing"),  # it would be 36 % of the limit
        (23, 0, 0.5, "stress", None),
        (100, -42, 0.5, "stress", "mean-sign"),
        (100, -38, 0.5, "stress", None),
    ],
)
def test_a_mean_is_doubted_if_the_amplitude_would_grow_by_a_fifth(
    amplitude, mean, psi, quantity, code
):
    spectrum = one_by_one(*np.array([[amplitude], [mean], [1.0]]), ON_CURVE)
    curve = replace(CURVE, psi=psi)
    found = mean_findings(spectrum, amplitude, curve, "linear", quantity, may_be_zeroed=True)
    assert severities(found) == ({code: "doubtful"} if code else {})


@pytest.mark.parametrize(("mean", "expected"), [(-42, "doubtful"), (-38, None)])
def test_the_mean_is_held_against_half_of_the_whole_range(mean, expected):
    cycles = Cycles(np.array([200.0]), np.array([1.0 * mean]), np.array([100.0]))
    found = assess(cycles, replace(ON_CURVE, psi=0.5)).findings
    assert severities(found).get("mean-sign") == expected


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, {}),
        ({"critical_sum": 4}, {}),
        ({"critical_sum": 4.1}, {"lenient-method": "doubtful"}),
        ({"critical_sum": 0.25}, {}),
        ({"critical_sum": 0.24}, {"lenient-method": "note"}),
        ({"residue": "discard"}, {"lenient-method": "doubtful"}),
        ({"mean_stress": "swt"}, {}),
        ({"material": "iiw-fat80"}, {}),
        ({"material": "iiw-fat80", "mean_stress": "swt"}, {"lenient-method": "doubtful"}),
        ({"material": replace(CURVE, estimated=True)}, {"estimated-curve": "doubtful"}),
        ({"material": replace(CURVE, doubts=("Few parts.",))}, {"estimated-curve": "doubtful"}),
        ({"material": None}, {"default-material": "note"}),
        ({"material": None, "endurance_limit_mpa": 90}, {"default-material": "note"}),
        (
            {"material": None, "endurance_limit_mpa": 90, "knee_cycles": 1e6, "slope": 5, "psi": 0},
            {},
        ),
        ({"thickness_mm": 40}, {"unused-option": "note"}),
    ],
)
def test_a_method_that_flatters_the_life(options, expected):
    assert severities(settings_findings(Settings(**{"material": CURVE} | options))) == expected


@pytest.mark.parametrize(
    ("one", "other", "differ"),
    [("seat MPa", "seat", False), ("seat N", "seat G", True), ("seat left", "seat right", True)],
)
def test_a_unit_is_no_part_of_a_place_but_a_letter_is(one, other, differ):
    assert bool(same_point_findings({"dirt": one, "tar": other})) == differ
