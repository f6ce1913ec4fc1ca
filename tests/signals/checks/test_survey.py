"""One channel's checks: their verdicts, and that they stream."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import settings as examples
from hypothesis import strategies as st

from axlegauge.signals.checks.survey import Survey
from tests.support.checked import findings_of, surveyed, verdicts
from tests.support.roads import road

RATE_HZ = 860
TIMES_S = np.arange(60 * RATE_HZ) / RATE_HZ
ROAD = road(30, rate_hz=RATE_HZ) + np.random.default_rng(0).normal(0, 0.2, len(TIMES_S))


def sine(hz, amplitude):
    return amplitude * np.sin(2 * np.pi * hz * TIMES_S)


def stuck(start, end):
    stress_mpa = ROAD.copy()
    stress_mpa[start:end] = ROAD[start]
    return stress_mpa


@pytest.mark.parametrize(
    ("stress_mpa", "code", "severity"),
    [
        (lambda: np.minimum(ROAD, 170), "clipping", "bad"),
        (lambda: np.maximum(ROAD, 70), "clipping", "bad"),
        (lambda: np.minimum(150 + sine(3, 100), 230), "clipping", "bad"),
        (lambda: stuck(9000, 14_000), "stuck-reading", "doubtful"),
        (lambda: stuck(0, 4096), "stuck-reading", "doubtful"),
        (lambda: np.full(5000, 3.0), "stuck-reading", "doubtful"),
        (lambda: ROAD + TIMES_S / 2, "zero-drift", "doubtful"),
        (lambda: ROAD + sine(50, 4), "mains-hum", "doubtful"),
        (lambda: ROAD + sine(60, 4), "mains-hum", "doubtful"),
        (lambda: sine(5, 100) + sine(50, 4), "mains-hum", "doubtful"),
        (lambda: sine(121, 150), "slow-sampling", "doubtful"),
        (lambda: sine(207, 150), "slow-sampling", "bad"),
        (lambda: np.repeat(ROAD[::172], 172), "slow-sampling", "bad"),
        (lambda: np.repeat(sine(2.9, 100)[::86], 86), "slow-sampling", "bad"),
    ],
)
def test_each_fault_is_found_and_no_other(stress_mpa, code, severity):
    (finding,) = findings_of(stress_mpa(), RATE_HZ)
    assert (finding.code, finding.severity, bool(finding.remedy)) == (code, severity, True)


def test_a_stuck_reading_is_placed_in_time_only_if_there_is_a_rate():
    (timed,), (untimed,) = (findings_of(stuck(8600, 17_200), rate) for rate in (RATE_HZ, None))
    assert (timed.start_s, timed.end_s) == pytest.approx((10, 20), abs=0.01)
    assert (untimed.code, untimed.start_s, untimed.end_s) == ("stuck-reading", None, None)


@pytest.mark.parametrize("sign", [1, -1])
def test_what_is_known_tells_a_lifted_wheel_from_clipping_in_a_zeroed_signal(sign):
    zeroed = sign * np.maximum(ROAD - 120, -57)
    assert verdicts(zeroed, RATE_HZ, unloaded_mpa=-57 * sign) == []
    assert verdicts(zeroed, RATE_HZ, load_sign=sign) == [("clipping", "doubtful")]
    assert verdicts(zeroed, RATE_HZ, load_sign=-sign) == [("clipping", "bad")]
    assert verdicts(zeroed, RATE_HZ, unloaded_mpa=-120 * sign) == [("clipping", "bad")]


def test_a_short_road_that_is_played_again_and_again_is_sound():
    for seconds in (3, 7, 11):
        assert verdicts(np.resize(ROAD[: seconds * RATE_HZ], len(ROAD)), RATE_HZ) == []


def test_one_clipped_pothole_is_found_in_a_long_record():
    stress_mpa = np.tile(ROAD, 10)
    stress_mpa[300_000:300_060] += 400 * np.sin(np.linspace(0, np.pi, 60))
    assert verdicts(stress_mpa, RATE_HZ) == []
    assert verdicts(np.minimum(stress_mpa, 350), RATE_HZ) == [("clipping", "bad")]


@examples(max_examples=15, deadline=None)
@given(st.lists(st.integers(0, len(ROAD)), max_size=6), st.sampled_from([0, 4000, 9000]))
def test_the_result_does_not_depend_on_how_the_samples_arrive(cuts, stuck_at):
    stress_mpa = np.minimum(stuck(stuck_at, stuck_at + 4090), 175)
    times_s = TIMES_S + 700 * (TIMES_S > 31)
    whole, pieces = surveyed(stress_mpa, RATE_HZ, times_s), Survey()
    for part in np.split(np.arange(len(ROAD)), sorted(cuts)):
        pieces.feed(times_s[part], stress_mpa[part], RATE_HZ)
        pieces.findings()  # as a running record does
    assert {one.code for one in whole.findings()} == {"clipping", "stuck-reading"}
    assert pieces.findings() == whole.findings()
    assert pieces.activity().bins.sums == pytest.approx(whole.activity().bins.sums)


def test_a_fork_is_fed_without_changing_the_original():
    survey = surveyed(ROAD[:20_000], RATE_HZ)
    fork = survey.forked()
    fork.feed(TIMES_S[20_000:], stuck(30_000, 40_000)[20_000:], RATE_HZ)
    survey.feed(TIMES_S[20_000:], ROAD[20_000:], RATE_HZ)
    assert ([one.code for one in fork.findings()], survey.findings()) == (["stuck-reading"], [])


def test_memory_does_not_grow_with_the_signal():
    survey, sizes = Survey(), []
    for minute in range(40):
        survey.feed(60 * minute + TIMES_S, ROAD, RATE_HZ)
        if minute in (9, 39):
            sizes.append(len(pickle.dumps(survey)))
    assert sizes[1] < 1.1 * sizes[0]
    assert len(pickle.dumps(survey.activity())) < 30_000


@pytest.mark.parametrize("rate_hz", [None, 0.01, 1, 100, 50_000])
@pytest.mark.parametrize("size", [0, 1, 2, 64, 257, 4096, 4097])
@pytest.mark.filterwarnings("error")
def test_odd_signals_are_never_taken_for_clipped(rate_hz, size):
    steps = np.arange(size, dtype=float)
    for values in (0 * steps, steps, 100 * (-1) ** steps, 100.0 * (steps > size / 2)):
        assert "clipping" not in dict(verdicts({"one": values, "other": values[:9]}, rate_hz))


def test_a_ramp_in_whole_microstrain_between_two_held_loads_is_no_stuck_reading():
    ramps = np.interp(np.arange(15_000) / 250 % 12, [0, 5.5, 6, 11.5, 12], [30, 30, 180, 180, 30])
    assert verdicts(0.21 * np.round(ramps / 0.21), 250) == []
