"""What shows when channels are held against each other."""

import numpy as np
import pytest

from axlegauge.signals.checks.neighbours import compare_channels
from tests.support.checked import findings_of, surveyed
from tests.support.roads import road

RATE_HZ = 200
SWING = road(30, seconds=100, mean=0)
TIMES_S = np.arange(len(SWING)) / RATE_HZ
NOISE = np.random.default_rng(0).normal(0, 0.3, len(SWING))


def summary(findings):
    return [(one.channel, one.code, one.severity) for one in findings]


def test_no_channels_give_no_findings():
    assert compare_channels({}) == []


def test_a_gauge_that_gives_only_noise_is_dead_alone_or_beside_a_live_one():
    dead = [("banjo", "dead-gauge", "bad")]
    assert summary(findings_of({"banjo": 128 + 3 * NOISE}, RATE_HZ)) == dead
    assert summary(findings_of({"banjo": 128 + 3 * NOISE, "seat": SWING}, RATE_HZ)) == dead


def test_a_faint_signal_with_a_rough_stretch_is_a_load_unless_it_is_white():
    smooth, rough = np.convolve(NOISE, np.hanning(25), "same"), np.where(TIMES_S < 35, 3, 1)
    dead = [("banjo", "dead-gauge", "bad")]
    for swing, wanted in ((smooth * rough, []), (smooth, dead), (NOISE * rough, dead)):
        assert summary(findings_of({"banjo": 128 + swing / 1.5}, RATE_HZ)) == wanted


@pytest.mark.parametrize(("start_s", "end_s"), [(0, 40), (30, 70), (55, 100)])
@pytest.mark.parametrize(("gain", "code"), [(0, "dead-gauge"), (0.5, "loose-gauge")])
def test_a_neighbour_at_another_rate_and_with_a_gap_gives_a_gauge_away(start_s, end_s, gain, code):
    banjo = 120 + SWING * np.where((start_s <= TIMES_S) & (end_s > TIMES_S), gain, 1) + NOISE
    kept = np.flatnonzero((TIMES_S < 10) | (TIMES_S > 17))[::2]
    seat = surveyed(70 + 0.6 * SWING[kept], RATE_HZ / 2, TIMES_S[kept])
    findings = compare_channels(
        {"seat": seat.activity(), "banjo": surveyed(banjo, RATE_HZ).activity()}
    )
    (finding,) = (one for one in findings if one.severity == "bad")
    assert (finding.channel, finding.code) == ("banjo", code)
    assert (finding.start_s, finding.end_s) == pytest.approx((start_s, end_s), abs=2)


def test_a_stop_that_all_gauges_share_is_no_fault():
    moving = SWING * (TIMES_S < 30)
    assert findings_of({"banjo": 120 + moving + NOISE, "seat": 0.1 * moving - NOISE}, RATE_HZ) == []


def test_the_loose_one_is_picked_from_a_hundred():
    sound, loose = (
        surveyed(SWING * gain + NOISE, RATE_HZ).activity() for gain in (1, 1 - (TIMES_S > 50) / 2)
    )
    activities = {f"gauge_{at}": loose if at == 1 else sound for at in range(100)}
    assert summary(compare_channels(activities)) == [("gauge_1", "loose-gauge", "bad")]


def doubted_as_grids(names, sizes=(1, 0.6, 0.8, 0.5, 0.7, 0.9)):
    channels = {
        name: size * SWING[:6000] for name, size in zip(names.split(","), sizes, strict=False)
    }
    return {one.channel for one in findings_of(channels, RATE_HZ) if one.code == "rosette-grids"}


@pytest.mark.parametrize(
    "names",
    [
        "rosette_0_ue,rosette_45_ue,rosette_90_ue",
        "banjo 0°,banjo 60°,banjo 120°",
        "seat_000deg,seat_045deg,seat_090deg",
        "e0,e45,e90",
        "p_-45,p_0,p_+45",
        "sg_m45,sg_0,sg_p45",
        "SG1a,SG1b,SG1c",
        "ea,eb,ec",
        "eps_x,eps_y,eps_xy",
        "R1_1,R1_2,R1_3",
        "RosetteA,RosetteB,RosetteC",
        "ros_1,ros_2,ros_3",
        "ch1_0deg,ch2_45deg,ch3_90deg",
        "r1_a,r1_b,r1_c,r2_a,r2_b,r2_c",
    ],
)
def test_the_names_of_a_rosettes_grids_are_known(names):
    assert doubted_as_grids(names) == set(names.split(","))


@pytest.mark.parametrize(
    "names",
    [
        "banjo,seat,flange",
        "gauge_1,gauge_2,gauge_3",
        "gauge_a,gauge_b,gauge_c",
        "at_0_mm,at_45_mm,at_90_mm",
        "cross_1,cross_2,cross_3",
        "seat_0,seat_90",
    ],
)
def test_ordinary_gauges_are_no_rosette(names):
    assert doubted_as_grids(names) == set()


def test_lettered_gauges_are_a_rosette_if_they_show_poissons_ratio():
    grids = [0.35 + 0.65 * np.cos(np.radians(2 * (angle + 20))) for angle in (0, 45, 90)]
    assert doubted_as_grids("a,b,c", grids) == {"a", "b", "c"}
    assert doubted_as_grids("a,b,c", (1, 0.5, -0.8)) == set()


def test_a_gauge_that_drops_out_for_three_seconds_at_a_time_is_doubted():
    banjo = 120 + SWING * (TIMES_S % 10 >= 3) + NOISE
    found = findings_of({"banjo": banjo, "seat": 70 + 0.6 * SWING}, RATE_HZ)
    assert summary(found) == [("banjo", "dead-gauge", "doubtful")]
