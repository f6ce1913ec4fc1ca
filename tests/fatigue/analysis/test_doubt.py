"""The interval of a life from a short record."""

import numpy as np
import pytest

from axlegauge.fatigue import Duty, Road, Settings, assess, break_down, count_stress
from axlegauge.fatigue.analysis.doubt import resampled_interval

from support.roads import block, road

SLOPE_5 = {"material": "iiw-fat160"}


def doubt_of(stress, distance_km=1.0, **options):
    settings = Settings(**SLOPE_5 | options)
    return break_down(count_stress(stress, settings, rate_hz=200, distance_km=distance_km)).doubt


def test_the_bootstrap_gives_its_reference_interval():
    damages = np.repeat([2.0, 3, 4, 5, 6, 8, 12, 20], [3, 4, 4, 3, 2, 2, 1, 1])
    assert resampled_interval([damages]) == pytest.approx((0.611, 1.295), rel=0.04)


def test_there_is_no_interval_from_few_stretches_or_from_equal_ones():
    assert resampled_interval([np.array([1.0] * 9 + [0.0] * 11)]) is None
    assert resampled_interval([np.full(20, 0.1)]) is None
    assert doubt_of(block()).interval is None


def test_most_intervals_hold_the_life_of_a_far_longer_record():
    long = road(40, seconds=4800)
    true_km = assess(long, Settings(**SLOPE_5), distance_km=40).channels[0].life_km
    intervals = [doubt_of(part).interval for part in np.split(long, 40)]
    assert sum(low.life_km < true_km < high.life_km for low, high in intervals) >= 30
    assert np.median([high.life_km / low.life_km for low, high in intervals]) < 3


def test_the_road_that_it_asks_for_settles_the_life():
    reached = []
    for seed in range(7):
        long = road(40, seed, seconds=2000)
        short = doubt_of(long[:24_000])
        assert short.more_km == pytest.approx(short.times_as_long - 1)
        reached.append(doubt_of(long[: int(24_000 * short.times_as_long)]).factors["record"])
    assert np.median(reached) == pytest.approx(1.2, abs=0.06)


def test_it_names_the_largest_contributor():
    stress = road(40, seconds=600)
    assert doubt_of(stress).largest == "curve"
    assert doubt_of(stress, scatter=0.02, uncertainty_percent=10).largest == "calibration"
    assert doubt_of(stress, uncertainty_percent=10).factors["calibration"] == pytest.approx(1.1**5)
    stress[5000:5020] += 600 * np.hanning(20)
    struck = doubt_of(stress)
    assert (struck.largest, struck.worst_stretch_share > 0.15) == ("record", True)


def test_a_duty_is_as_uncertain_as_the_road_that_does_its_damage():
    def counted(rms):
        return count_stress(road(rms), Settings(**SLOPE_5), rate_hz=200, distance_km=1)

    roads = [Road(name=str(rms), counted=counted(rms), share=0.5) for rms in (50, 8)]
    alone = doubt_of(road(50)).factors["record"]
    assert Duty(roads).break_down().doubt.factors["record"] == pytest.approx(alone, rel=0.02)
