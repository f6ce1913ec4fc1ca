"""Timed cycles, matrices, the methods other than rainflow, and damage by class."""

from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
import rainflow
from hypothesis import given
from hypothesis import strategies as st

from axlegauge.fatigue import Settings, break_down, count_cycles, count_stress, histogram
from axlegauge.fatigue.analysis.breakdown import sn_curve
from axlegauge.fatigue.counting.histograms import Extent, histogram_of
from axlegauge.fatigue.counting.timed_cycles import locate_cycles
from axlegauge.signals import InputError
from axlegauge.signals.block import Stretch

from support.roads import HOUSING, cycles_to_failure, road

ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
METHODS = [
    "range-mean",
    "from-to",
    "exceedance",
    "peaks",
    "ranges",
    "level-crossings",
    "time-at-level",
]
signals = st.lists(st.integers(-6, 6), min_size=1, max_size=80)


def in_pieces(samples, pieces):
    values = np.array(samples, dtype=float)
    places = np.array_split(np.arange(len(values)), pieces)
    return [Stretch(some.astype(float), values[some]) for some in places]


def cells(found):
    columns = found.column_edges or found.columns
    return {
        (row, column): count
        for row, counts in zip(found.row_edges, found.counts, strict=False)
        for column, count in zip(columns, counts, strict=False)
        if count
    }


@given(signals, st.integers(1, 9), st.sampled_from(["half", "repeat", "discard"]))
def test_located_cycles_are_the_counters_own_and_stand_where_they_say(samples, pieces, residue):
    found, expected = Counter(), Counter()
    for some in locate_cycles(in_pieces(samples, pieces), residue):
        for end in (some.first, some.second):
            assert [samples[int(at)] for at in end.times_s] == end.values.tolist()
        found.update(zip(*vars(some.cycles).values(), strict=True))
    expected.update(zip(*vars(count_cycles(samples, residue)).values(), strict=True))
    assert found == expected


@given(signals, st.integers(2, 9), st.sampled_from(METHODS), st.sampled_from([0, 3]))
def test_no_method_depends_on_how_the_signal_is_cut(samples, pieces, method, gate):
    extent = Extent(low=min(samples), high=max(samples), samples=len(samples))
    cut = histogram_of(in_pieces(samples, pieces), extent, method, 16, gate, "half")
    assert cut == histogram(samples, method, gate=gate)


@given(st.integers(0, 999), st.floats(-500, 500), st.floats(0.01, 200))
def test_the_matrices_hold_another_librarys_cycles(seed, mean, size):
    signal = mean + size * np.random.default_rng(seed).normal(size=300)
    ranges, means, counts, starts, ends = np.array(list(rainflow.extract_cycles(signal))).T
    ends_of = signal[starts.astype(int)], signal[ends.astype(int)]
    for method, pair in (("range-mean", (ranges, means)), ("from-to", ends_of)):
        found = histogram(signal, method)
        expected = np.histogram2d(*pair, (found.row_edges, found.column_edges), weights=counts)[0]
        assert found.counts == expected.tolist()
        assert 6 <= len(found.counts) <= 16


def test_peaks_and_simple_ranges_of_the_astm_example():
    maxima = {(level, "maxima"): 1 for level in (1, 3, 4, 5)}
    minima = {(level, "minima"): 1 for level in (-1, -3, -4)}
    assert cells(histogram(ASTM, "peaks", classes=10)) == maxima | minima
    halves = Counter((abs(a - b), np.floor((a + b) / 2)) for a, b in pairwise(ASTM))
    assert cells(histogram(ASTM, "ranges", classes=10)) == {k: n / 2 for k, n in halves.items()}


def test_a_gate_drops_the_ripple_on_a_slope():
    assert cells(histogram([0, 5, 4, 9, 1, 2, 0], "ranges", classes=10, gate=2)) == {(9, 4): 1}


@given(st.lists(st.integers(-6, 6), min_size=2, max_size=80).filter(lambda some: np.ptp(some)))
def test_level_crossings_are_those_of_the_samples(samples):
    found = histogram(samples, "level-crossings")
    for level, (up, down) in zip(found.row_edges, found.counts, strict=True):
        assert up == sum(a < level <= b for a, b in pairwise(samples))
        assert down == sum(b < level <= a for a, b in pairwise(samples))


def test_time_at_level_and_exceedance_leave_out_the_gaps():
    samples = [*ASTM, *[np.nan] * 9]
    found = cells(histogram(samples, "time-at-level", classes=10, rate_hz=2))
    assert (found[-2, "samples"], found[-2, "seconds"], found[5, "seconds"]) == (2, 1, 0.5)
    found = cells(histogram(samples, "exceedance", classes=10, rate_hz=9 / 1800, distance_km=8))
    assert [found[size, "cycles"] for size in (0, 4, 5, 7, 9)] == [4, 3.5, 2, 1.5, 0.5]
    assert (found[4, "per km"], found[4, "per hour"]) == (3.5 / 4, 7)


def test_a_channel_with_no_samples_is_refused():
    with pytest.raises(InputError, match="no samples"):
        histogram([np.nan], "peaks")


@pytest.mark.parametrize("residue", ["half", "repeat", "discard"])
@pytest.mark.parametrize("rule", ["haibach", "miner", "elementary", "kogaev", "falling-limit"])
def test_the_classes_add_up_to_the_damage_that_is_stated(rule, residue):
    settings = Settings(rule=rule, residue=residue, falling_limit=1)
    counted = count_stress(road(60).round(), settings, rate_hz=200)
    found, (result,) = break_down(counted), counted.assessment().channels
    assert sum(row.damage for row in found.classes) == pytest.approx(result.damage, rel=1e-9)
    assert sum(row.cycles for row in found.classes) == np.sum(found.matrix.counts) == result.cycles
    assert sum(found.moments.shares) == pytest.approx(1)


def test_a_class_is_rated_by_its_cycles_and_not_by_their_average():
    top = break_down(count_stress([200, -200, 185, -185], Settings(material=HOUSING))).classes[0]
    assert top.damage == pytest.approx(1 / cycles_to_failure(200) + 1 / cycles_to_failure(185))
    assert top.cycles / cycles_to_failure(top.equivalent_amplitude) == pytest.approx(top.damage)
    assert (top.average_amplitude, top.ratio) == (192.5, -1)


def test_the_exceedance_curve_counts_the_cycles_that_reach_each_amplitude():
    signal = road(50)
    curve = break_down(count_stress(signal, Settings(residue="half"))).exceedance
    ranges, means, counts = np.array([cycle[:3] for cycle in rainflow.extract_cycles(signal)]).T
    amplitudes = ranges / 2 + 0.087 * means.clip(0)
    assert curve.cycles == [counts[amplitudes >= level].sum() for level in curve.amplitude_mpa]


def test_a_pothole_is_found_at_its_moment_beyond_a_gap():
    signal = road(20, seconds=600)
    signal[1000:3000], signal[90_000], signal[90_010] = np.nan, 400, -100
    moments = break_down(count_stress(signal, rate_hz=200)).moments
    worst, slot = moments.worst_cycles[0], int(np.argmax(moments.shares))
    assert (worst.peak_s, worst.valley_s, worst.peak_mpa, worst.valley_mpa) == (
        450,
        450.05,
        400,
        -100,
    )
    assert (slot, moments.high_mpa[slot]) == (450 // moments.step_s, 400)
    assert moments.shares[slot] >= worst.share > 0.9
    assert moments.high_mpa[int(10 / moments.step_s)] is None


@pytest.mark.parametrize(("rule", "slope"), [("haibach", 7.672), ("elementary", 4.336)])
def test_the_curve_follows_the_rule_below_its_knee(rule, slope):
    curve = sn_curve(Settings(rule=rule))
    assert (curve.amplitude_mpa[0], curve.cycles[0]) == pytest.approx((280, 1.06e6 / 2**4.336))
    assert (curve.amplitude_mpa[-1], curve.cycles[-1]) == pytest.approx((42, 1.06e6 / 0.3**slope))


def test_miners_curve_ends_at_the_limit():
    curve = sn_curve(Settings(rule="miner"))
    assert (curve.amplitude_mpa[-1], curve.ends_at_limit) == (140, True)
