"""The rainflow counter, against reference cases and two other libraries."""

import tracemalloc
from collections import Counter
from itertools import pairwise, product

import numpy as np
import pytest
import rainflow
from hypothesis import given, settings
from hypothesis import strategies as st
from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder

from axlegauge.fatigue import Rainflow, count_cycles
from axlegauge.fatigue.counting import loop
from axlegauge.fatigue.counting.class_table import class_table
from axlegauge.fatigue.counting.cycle_table import table_of
from axlegauge.fatigue.counting.cycles import concatenate
from axlegauge.fatigue.counting.rainflow import COMPILED
from axlegauge.signals import InputError

from support.shared import reference

ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
with_ties = st.lists(st.integers(-4, 4).map(float), max_size=60)
with_gaps = st.lists(st.integers(-4, 4).map(float) | st.just(np.nan), max_size=60)


class PythonRainflow(Rainflow):
    _close_cycles = staticmethod(loop.close_cycles)


@pytest.fixture(scope="module", params=["C", "Python"])
def counter(request):
    if request.param == "Python":
        return PythonRainflow
    if not COMPILED:
        pytest.skip("the C loop was not built: there is no compiler")
    return Rainflow


def rows(cycles):
    return list(zip(cycles.range, cycles.mean, cycles.count, strict=True))


def count(counter, chunks, residue="half"):
    instance = counter()
    closed = [row for chunk in chunks for row in rows(instance.feed(chunk))]
    return closed + rows(instance.remaining(residue))


def histogram(cycle_rows):
    total = Counter()
    for cycle_range, mean, n in cycle_rows:
        total[cycle_range, mean] += n
    return total


@pytest.mark.parametrize("residue", ["half", "repeat"])
def test_the_reference_cases_split_anywhere(counter, residue):
    cases = reference("counting")
    assert cases
    for case in cases:
        samples = np.array(case["samples"], dtype=case["dtype"])
        for cut in range(len(samples) + 1):
            by_range = Counter()
            for cycle_range, _, n in count(counter, [samples[:cut], samples[cut:]], residue):
                by_range[cycle_range] += n
            assert by_range == dict(case[residue]), case["case"]


def test_every_chunking_gives_the_same_cycles_in_the_same_order(counter):
    signal = [0, 9, 4, 6, 6, np.nan, 1, 5, 5, 1, 7, -3]
    expected = [(2, 5, 1), (4, 3, 1), (6, 4, 1), (9, 4.5, 0.5), (12, 3, 0.5)]
    for cuts in product([False, True], repeat=len(signal) - 1):
        edges = [0, *(at + 1 for at, cut in enumerate(cuts) if cut), len(signal)]
        assert count(counter, [signal[a:b] for a, b in pairwise(edges)]) == expected


@given(with_gaps, st.lists(st.integers(0, 60)), st.sampled_from(["half", "repeat", "discard"]))
def test_chunks_and_gaps_change_nothing(counter, signal, cuts, residue):
    whole = [value for value in signal if not np.isnan(value)]
    chunks = np.split(np.array(signal), sorted(cuts))
    assert count(counter, chunks, residue) == count(PythonRainflow, [whole], residue)


@pytest.mark.parametrize("seed", range(6))
def test_both_loops_agree_across_their_batches(counter, seed):
    rng = np.random.default_rng(seed)
    signal = rng.normal(size=70_000)
    signal = np.round(signal.cumsum() if seed % 2 else signal, seed // 2)
    signal[rng.random(len(signal)) < 0.05] = np.nan
    signal[:1500], signal[5000:8000], signal[9000:12000] = np.nan, 1.0, np.arange(3000)
    assert count(counter, [signal]) == count(PythonRainflow, np.array_split(signal, 37))


@pytest.mark.parametrize("seed", range(6))
def test_a_piece_of_over_a_million_gives_the_cycles_and_the_residue_of_short_ones(seed):
    rng = np.random.default_rng(seed)
    signal = rng.normal(size=1_100_000)
    signal = np.round(signal.cumsum() if seed % 2 else signal, seed // 2)
    signal[rng.random(len(signal)) < 0.05] = np.nan
    signal[5000:9000] = (-1.0) ** np.arange(4000) * np.abs(np.arange(-2000, 2000))
    signal[20_000:24_000] = np.tile([0, 3, 1, 3], 1000)
    at_once, in_pieces = Rainflow(), Rainflow()
    one = at_once.feed(signal)
    other = concatenate([in_pieces.feed(piece) for piece in np.array_split(signal, 300)])
    assert np.array_equal(
        np.sort(one.range + 1j * one.mean), np.sort(other.range + 1j * other.mean)
    )
    assert np.array_equal(one.count, other.count)
    assert np.array_equal(at_once.open_points, in_pieces.open_points)


@pytest.mark.parametrize("bad", [np.inf, -np.inf])
def test_a_refused_piece_leaves_the_counter_as_it_was(counter, bad):
    instance = counter()
    instance.feed([0, 9, 4])
    with pytest.raises(InputError, match="index 2001 is infinite"):
        instance.feed([*[8, 1] * 1000, np.nan, bad, 0])
    assert rows(instance.feed([6, -1.7e308])) == [(2, 5, 1)]


@settings(max_examples=400)
@given(with_ties)
def test_half_cycles_agree_with_the_rainflow_package(counter, signal):
    # That package needs three samples, and lists a constant signal as a cycle of range 0.
    signal = [5.0, -5.0, 0.0] if len(set(signal)) < 2 or len(signal) < 3 else signal
    theirs = [row[:3] for row in rainflow.extract_cycles(signal) if row[0]]
    assert histogram(count(counter, [signal])) == histogram(theirs)


@pytest.mark.parametrize("seed", range(20))
def test_closed_cycles_and_residue_agree_with_pylife(counter, seed):
    signal = np.random.default_rng(seed).integers(-3 - seed, 4 + seed, 2000).astype(float)
    detector = FourPointDetector(recorder=LoopValueRecorder()).process(signal)
    loops = zip(detector.recorder.values_from, detector.recorder.values_to, strict=True)
    theirs = [(abs(a - b), (a + b) / 2, 1) for a, b in loops]
    theirs += [(abs(a - b), (a + b) / 2, 0.5) for a, b in pairwise(detector.residuals) if a != b]
    assert histogram(count(counter, [signal])) == histogram(theirs)


@given(with_ties)
def test_repeat_is_what_one_more_pass_adds(counter, signal):
    def passes(n):
        return histogram(row[:3] for row in rainflow.extract_cycles(signal * n) if row[0])

    assert histogram(count(counter, [signal], "repeat")) == passes(4) - passes(3)


def test_asking_for_the_residue_does_not_disturb_the_counter(counter):
    instance, closed = counter(), []
    for sample in ASTM:
        closed += rows(instance.feed([sample]))
        instance.remaining("repeat")
    assert closed + rows(instance.remaining("half")) == rows(count_cycles(ASTM))
    assert len(instance.remaining("discard")) == 0


def test_returned_cycles_are_not_overwritten_by_later_ones(counter):
    instance = counter()
    first = instance.feed([0, 9, 4, 6, 0])
    instance.feed([8, 1, 9])
    assert rows(first) == [(2, 5, 1)]


@pytest.mark.parametrize("order", [1, -1], ids=["grows", "rings down"])
def test_a_residue_that_never_closes_is_kept_whole(counter, order):
    n = 200_000
    signal = (np.arange(1, n + 1) * (-1.0) ** np.arange(n))[::order]
    instance = counter()
    assert sum(len(instance.feed(chunk)) for chunk in np.array_split(signal, 500)) == 0
    assert np.array_equal(instance.remaining("half").range, np.abs(np.diff(signal)))
    assert len(instance.remaining("repeat")) == n // 2


@pytest.mark.parametrize("order", [1, -1], ids=["grows", "rings down"])
def test_a_long_residue_is_not_copied_for_each_chunk(counter, order):
    # Copying it each time is what would make the cost quadratic. Bytes allocated show that
    # without a stopwatch.
    n = 40_000
    signal = (np.arange(1, n + 1) * (-1.0) ** np.arange(n))[::order].copy()
    instance, allocated = counter(), 0
    tracemalloc.start()
    for chunk in np.split(signal, n // 20):
        tracemalloc.reset_peak()
        before = tracemalloc.get_traced_memory()[0]
        instance.feed(chunk)
        allocated += tracemalloc.get_traced_memory()[1] - before
    tracemalloc.stop()
    assert allocated < 50 * signal.nbytes  # a copy for each chunk would be 1000 times


def test_the_gate_drops_only_smaller_ranges():
    assert sorted(count_cycles(ASTM, gate=6).range) == [6, 8, 8, 9]
    assert sorted(count_cycles(ASTM, "repeat", gate=4).range) == [4, 7, 9]


def test_masked_and_strided_arrays_are_read_as_they_look():
    masked = np.ma.array([0, 5, 999, 1], mask=[0, 0, 1, 0])
    assert list(count_cycles(masked).range) == [5, 4]
    assert list(count_cycles(np.array([[0.0, 7], [5, 7], [1, 7]])[:, 0]).range) == [5, 4]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: count_cycles([0, np.inf]), "index 1 is infinite"),
        (lambda: count_cycles([[0, 1], [2, 3]]), "one dimension"),
        (lambda: count_cycles(["a"]), "real numbers"),
        (lambda: count_cycles([1j]), "complex"),
        (lambda: count_cycles(ASTM, "full"), "half, repeat, discard"),
        (lambda: count_cycles(ASTM, gate=-1), "gate"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_the_class_table_matches_the_reference():
    expected = reference("class_table")
    table = [
        list(vars(row).values()) for row in class_table(table_of(count_cycles(expected["samples"])))
    ]
    np.testing.assert_allclose(table, expected["table"])


def test_a_range_on_an_edge_goes_to_the_higher_class():
    table = class_table(table_of(count_cycles([0, 0.3, 0.1, 1])))
    assert [(row.range_from, row.cycles) for row in table if row.cycles] == [(0.9, 0.5), (0.2, 1)]
