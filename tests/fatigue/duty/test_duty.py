from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from axlegauge.fatigue import Duty, Road, Settings, assess, count_stress, life_used
from axlegauge.signals import InputError

from support.roads import HOUSING, block, cycles_to_failure, road

MINER = Settings(material=HOUSING, rule="miner")


def on(name, stress, distance_km=1, settings=MINER, **weight):
    return Road(
        name=name, counted=count_stress(stress, settings), distance_km=distance_km, **weight
    )


def with_channels(name, share, **stresses):
    counted = {key: count_stress(stress, MINER) for key, stress in stresses.items()}
    channels = [
        replace(one.channels[0], measurement=replace(one.channels[0].measurement, name=key))
        for key, one in counted.items()
    ]
    both = replace(next(iter(counted.values())), channels=channels)
    return Road(name=name, counted=both, distance_km=1, share=share)


def test_the_life_and_the_shares_are_the_closed_form():
    rough, mild = 0.1 * 30 / cycles_to_failure(250) / 2, 0.3 * 500 / cycles_to_failure(160) / 10
    mix = Duty(
        [
            on("rough", block([250], [30]), 2, share=0.1),
            on("mild", block([160], [500]), 10, share=0.3),
            Road(name="asphalt", counted=None, share=0.6),
        ]
    ).mix()
    assert mix.life_km == pytest.approx(1 / (rough + mild))
    shares = [road.damage_share for road in mix.roads]
    assert shares == pytest.approx([rough / (rough + mild), mild / (rough + mild), 0])
    assert mix.warnings == ["Taken to do no damage, with no data: asphalt."]


@pytest.mark.parametrize("rule", ["haibach", "kogaev", "falling-limit"])
def test_a_longer_record_of_the_same_road_changes_nothing(rule):
    chosen, dirt = Settings(rule=rule, falling_limit=1), road(60)
    lives = [
        Duty(
            [
                on("dirt", np.tile(dirt, n), n, chosen, share=0.2),
                on("gravel", road(35, 1), 3, chosen, share=0.8),
            ]
        )
        .mix()
        .life_km
        for n in (1, 3)
    ]
    assert lives[0] == pytest.approx(lives[1])


@pytest.mark.parametrize(("rule", "blocks"), [("kogaev", 1754.8), ("falling-limit", 4164.8)])
def test_rules_of_the_whole_spectrum_see_the_merged_one(rule, blocks):
    chosen = Settings(rule=rule, falling_limit=1)
    upper = on("upper", block([220, 180, 150], [4, 10, 40]), 0.25, chosen, share=0.25)
    lower = on("lower", block([120, 90, 60], [400, 2000, 10_000]), 1.5, chosen, share=0.75)
    mix = Duty([upper, lower]).mix()
    assert mix.life_km == pytest.approx(blocks, abs=0.06)
    assert sum(road.damage_share for road in mix.roads) == pytest.approx(1)


def test_a_gap_takes_its_distance_with_it():
    whole, half = ([200, -200] * 20 + [np.nan] * gap for gap in (0, 40))
    lives = [
        Duty([on("a", stress, km, share=1)]).mix().life_km for stress, km in ((whole, 1), (half, 2))
    ]
    assert lives == pytest.approx([cycles_to_failure(200) / 20] * 2)


@settings(max_examples=60)
@given(
    st.lists(
        st.tuples(
            st.lists(st.integers(-8, 8), min_size=2, max_size=12).filter(np.ptp), st.integers(1, 6)
        ),
        min_size=1,
        max_size=3,
    ),
    st.sampled_from(["repeat", "half"]),
)
def test_joined_roads_are_counted_as_one_history(pieces, residue):
    chosen = Settings(residue=residue)
    roads = [
        on(str(at), 30.0 * np.array(one), 2, chosen, repeats=n)
        for at, (one, n) in enumerate(pieces)
    ]
    whole = np.concatenate([np.tile(30.0 * np.array(one), n) for one, n in pieces])
    (expected,) = assess(whole, chosen, distance_km=2 * sum(n for _, n in pieces)).channels
    duty = Duty(roads)
    mix = duty.mix()
    assert mix.life_km == pytest.approx(expected.life_km)
    assert sum(road.damage_share for road in mix.roads) + mix.joins_share == pytest.approx(1)
    assert sum(row.damage for row in duty.break_down().classes) == pytest.approx(expected.damage)


def test_joining_catches_the_cycle_from_laden_to_empty():
    mix = Duty([on("laden", [290, 310], repeats=10**8), on("empty", [-10, 10], repeats=5)]).mix()
    assert mix.damage == pytest.approx(1 / cycles_to_failure(160 + 0.087 * 150))
    assert mix.joins_share == 1


def test_the_critical_point_is_the_worst_over_the_whole_duty():
    one = with_channels("one", 0.5, a=[200, -200], b=[190, -190])
    other = with_channels("other", 0.5, B=[190, -190], a=[20, -20])
    mix = Duty([one, other]).mix()
    assert (mix.critical_channel, mix.life_km) == ("b", pytest.approx(cycles_to_failure(190)))


def test_a_dead_gauge_on_one_road_is_never_taken_for_a_smooth_road():
    mix = Duty([on("dirt", [200, -200], share=0.1), on("asphalt", [5, 5], share=0.9)]).mix()
    assert (mix.life_status, mix.life_km) == ("no-verdict", None)
    assert mix.verdict.startswith("No verdict: on the road “asphalt”, the signal never changed")
    some = Duty([with_channels("dirt", 1, a=[200, -200], b=[3, 3])]).mix()
    assert some.verdict.startswith("No verdict for b. For a alone: Median life")


def test_each_road_may_have_its_own_linear_rule_and_curve():
    other = Settings(rule="elementary", endurance_limit_mpa=70)
    mix = Duty(
        [on("a", block([200], [1]), share=0.5), on("b", block([50], [1]), 1, other, share=0.5)]
    ).mix()
    assert mix.life_km == pytest.approx(
        2 / (1 / cycles_to_failure(200) + 1 / cycles_to_failure(100))
    )
    assert "different curves or rules" in " ".join(mix.warnings)


def test_thin_evidence_is_told_only_of_roads_that_matter():
    mix = Duty(
        [on("dirt", block([250], [2]), share=0.5), on("gravel", block([141], [1]), share=0.5)]
    ).mix()
    assert [text[:41] for text in mix.warnings] == ["dirt: The answer rests on a handful of cy"]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"share": 0.6}, r"add up to 1.1, not to 1: “dirt” 0.5, “gravel” 0.6"),
        ({"share": 50}, "“gravel”: The share, as a fraction"),
        ({"share": None}, "“gravel”: It has no share"),
        ({"distance_km": None}, "“gravel”: It has no distance"),
        ({"distance_km": 0}, "“gravel”: The distance"),
        ({"share": None, "repeats": 3}, "“gravel”: Give every road a share"),
        ({"name": "Dirt "}, "Two roads have this name"),
        ({"counted": count_stress([0, 9], Settings(rule="kogaev"))}, "“gravel”: Its rule is not"),
        ({"counted": with_channels("x", 1, a=[0, 1], b=[0, 1]).counted}, r"Its channels \(a, b\)"),
    ],
)
def test_an_impossible_duty_is_refused_by_the_name_of_its_road(changes, cause):
    dirt, gravel = (on(name, [200, -200], share=0.5) for name in ("dirt", "gravel"))
    with pytest.raises(InputError, match=cause):
        Duty([dirt, replace(gravel, **changes)])


def test_the_running_total_adds_the_damage_done_at_each_point():
    one = with_channels("x", 1, a=[200, -200, 200], b=[190, -190, 190]).counted.assessment()
    other = with_channels("x", 1, a=[20, -20], b=[190, -190, 190]).counted.assessment()
    usage = life_used({"one": one, "other": other})
    assert (usage.critical_channel, usage.at_least, usage.warnings) == ("b", False, [])
    assert usage.life_used == pytest.approx(2 / cycles_to_failure(190))

    lone, dead = (assess(stress, MINER) for stress in ([250, -250, 250], [3, 3]))
    usage = life_used({"one": one, "lone": lone, "dead": dead})
    assert usage.life_used == pytest.approx(1 / cycles_to_failure(200) + 1 / cycles_to_failure(250))
    assert usage.at_least
    assert (usage.trust, usage.findings[0].code, usage.findings[0].road) == (
        "bad",
        "dead-gauge",
        "dead",
    )
    assert life_used({"dead": dead}).life_used is None
