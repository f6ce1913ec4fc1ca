import numpy as np
import pytest
import rainflow
from hypothesis import given
from hypothesis import strategies as st

from axlegauge.fatigue import Settings, assess
from axlegauge.fatigue.assessment import over_distance
from axlegauge.fatigue.spectrum import spectrum_of


@given(st.integers(0, 999), st.integers(1, 9), st.floats(-500, 500), st.floats(0.01, 200))
def test_the_classes_hold_another_librarys_cycles(seed, pieces, mean, size):
    signal = mean + size * np.random.default_rng(seed).normal(size=300) * np.linspace(0.1, 1, 300)
    found = spectrum_of(np.array_split(signal, pieces), Settings(residue="half"))
    ranges, means, counts = np.array([c[:3] for c in rainflow.extract_cycles(signal)]).T
    edges = found.matrix.range_edges_mpa, found.matrix.mean_edges_mpa
    assert found.matrix.counts == np.histogram2d(ranges, means, edges, weights=counts)[0].tolist()
    assert 8 <= max(map(len, edges)) <= 17
    amplitudes = ranges / 2 + 0.087 * means.clip(0)
    reaching = [counts[amplitudes >= level].sum() for level in found.exceedance.amplitude_mpa]
    assert found.exceedance.cycles == reaching


@pytest.mark.parametrize(("rule", "slope"), [("haibach", 7.672), ("elementary", 4.336)])
def test_the_curve_follows_the_rule_below_its_knee(rule, slope):
    curve = spectrum_of([], Settings(rule=rule)).sn_curve
    assert (curve.amplitude_mpa[0], curve.cycles[0]) == pytest.approx((280, 1.06e6 / 2**4.336))
    assert (curve.amplitude_mpa[-1], curve.cycles[-1]) == pytest.approx((42, 1.06e6 / 0.3**slope))


def test_miners_curve_ends_at_the_limit():
    assert spectrum_of([], Settings(rule="miner")).sn_curve.amplitude_mpa[-1] == 140


@pytest.mark.parametrize("signal", [[0, 400, np.nan, -100, 300], [0, 1, 0], [5, 5]])
def test_a_distance_given_later_is_as_good_as_one_given_at_once(signal):
    later = over_distance(assess(signal, rate_hz=10), 2.5)
    assert later == assess(signal, rate_hz=10, distance_km=2.5)
