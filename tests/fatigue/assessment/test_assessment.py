import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from axlegauge.fatigue import Settings, assess
from axlegauge.fatigue.assessment.basis import basis_of
from axlegauge.fatigue.assessment.concluding import conclude
from axlegauge.fatigue.assessment.result import over_distance
from axlegauge.fatigue.assessment.tally import Tally
from axlegauge.fatigue.trust.measurement import Measurement
from axlegauge.signals import InputError
from axlegauge.signals.findings import bad

HOUSING = "10khsnd-housing"


def cycles_to_failure(amplitude):
    return 1.06e6 * (140 / amplitude) ** 4.336


def rate(stress, *, rate_hz=None, distance_km=None, **options):
    settings = Settings(**{"material": HOUSING} | options)
    return assess(stress, settings, rate_hz=rate_hz, distance_km=distance_km).channels[0]


def rate_together(*channels, **options):
    settings = Settings(material=HOUSING, **options)
    tallies = [Tally(settings) for _ in channels]
    for tally, (stress, _) in zip(tallies, channels, strict=True):
        tally.feed(np.array(stress, dtype=float))
    pairs = list(zip(tallies, [measurement for _, measurement in channels], strict=True))
    return conclude(pairs, basis_of(settings, None), simulated=False)


@pytest.mark.parametrize(
    ("rule", "blocks"), [("miner", 9458.0), ("elementary", 2169.0), ("haibach", 4939.4)]
)
def test_the_reference_block(rule, blocks):
    amplitudes = np.repeat([220, 180, 150, 120, 90, 60], [4, 10, 40, 200, 1000, 5000])
    result = rate(np.column_stack([amplitudes, -amplitudes]).ravel(), rule=rule)
    assert result.life_blocks == pytest.approx(blocks, abs=0.05)
    assert result.by_rule["miner"].life_blocks == pytest.approx(9458.0, abs=0.05)
    assert (result.life_status, result.cycles) == ("estimate", 6254)


def test_a_life_repeats_the_residue_and_damage_done_does_not():
    result = rate([0, 200, -200, 0], rule="miner")
    assert result.damage == pytest.approx(1 / cycles_to_failure(200))
    assert result.life_blocks == pytest.approx(cycles_to_failure(200))
    assert result.damage_done == pytest.approx(0.5 / cycles_to_failure(200))


def test_life_in_hours_and_kilometres():
    result = rate([200, -200] * 50, rate_hz=1, distance_km=2)
    assert result.life_hours == pytest.approx(cycles_to_failure(200) / 0.5 / 3600)
    assert result.life_km == pytest.approx(cycles_to_failure(200) / 25)
    assert result.verdict == "Median life: 9 030 km."
    assert result.warnings == []


def test_a_gap_adds_no_time_and_no_distance():
    whole = rate([200, -200] * 50, rate_hz=1, distance_km=2)
    gappy = rate([200, -200] * 25 + [np.nan] * 50, rate_hz=1, distance_km=2)
    assert (gappy.life_hours, gappy.life_km) == pytest.approx((whole.life_hours, whole.life_km))
    assert "Missing samples: 50 (50 %)" in gappy.warnings[0]


def test_no_damage_gives_the_margin_and_no_life():
    result = rate([70, -70], rule="miner", rate_hz=1, distance_km=1)
    assert (result.life_status, result.damage, result.endurance_margin) == ("no-damage", 0, 2)
    assert result.life_blocks is result.life_hours is result.life_km is None
    assert "50 % of the endurance limit" in result.verdict


def test_a_cycle_at_the_endurance_limit_does_damage():
    assert rate([140, -140], rule="miner").life_blocks == pytest.approx(1.06e6)


@pytest.mark.parametrize("stress", [[], [3, 3, 3], [np.nan, np.nan], [5]])
def test_a_dead_channel_has_no_verdict(stress):
    assessment = assess(stress)
    result = assessment.channels[0]
    assert result.life_status == "no-verdict"
    assert result.damage is result.life_blocks is assessment.critical_channel is None


def test_clipping_makes_a_life_an_upper_bound_and_forbids_no_damage():
    clipped = Measurement(name="a", findings=[bad("clipping", "Clipped.", "Record again.")])
    assert rate_together(([200, -200], clipped)).channels[0].life_status == "upper-bound"
    harmless = rate_together(([50, -50], clipped), rule="miner")
    assert harmless.channels[0].life_status == "no-verdict"


@pytest.mark.parametrize("scale", [1, 0.1], ids=["damage", "no damage"])
def test_the_critical_channel_is_the_worst_and_says_when_another_is_dead(scale):
    result = rate_together(
        ([150 * scale, -150 * scale], Measurement(name="a")),
        ([200 * scale, -200 * scale], Measurement(name="b")),
        ([0, 0], Measurement(name="c")),
        rule="miner",
    )
    assert result.critical_channel == "b"
    assert "critical-point-unknown" in [one.code for one in result.channels[1].findings]
    assert result.trust == "bad"


def test_a_gap_does_not_hide_the_critical_channel():
    result = rate_together(
        ([200, -200] * 10, Measurement(name="whole")),
        ([220, -220] * 2, Measurement(name="gappy", missed=16, missed_share=0.8)),
    )
    assert result.critical_channel == "gappy"


def test_an_enormous_life_is_put_in_words():
    result = rate([10, -10], distance_km=10)
    assert result.verdict == "Median life: far beyond any vehicle's life."
    assert result.life_km == pytest.approx(10 * 1.06e6 * 14 ** (2 * 4.336 - 1))


def test_the_curve_can_be_overridden():
    result = rate([150, -50], endurance_limit_mpa=50, knee_cycles=2e6, slope=3, psi=0.5)
    assert result.life_blocks == pytest.approx(2e6 * (50 / 125) ** 3)


@pytest.mark.parametrize(
    ("stress", "options", "words"),
    [
        ([200, -200], {"material": None}, "No material was chosen"),
        ([200, -200], {"material": None, "endurance_limit_mpa": 90}, "knee, slope, psi"),
        ([200, -200], {"residue": "discard"}, "residue was discarded"),
        ([900, -900], {}, "under 10 000 cycles"),
        ([1, -1], {}, "spans only 2 MPa"),
    ],
)
def test_warnings(stress, options, words):
    assert words in " ".join(rate(stress, **options).warnings)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"material": "steel"}, "10khsnd-housing"),
        ({"rule": "magic"}, "haibach"),
        ({"slope": -3}, "slope"),
        ({"endurance_limit_mpa": float("nan")}, "endurance limit"),
        ({"distance_km": 0}, "distance"),
        ({"rate_hz": -1}, "rate"),
    ],
)
def test_impossible_options_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        rate([200, -200], **options)


def test_pascals_taken_for_megapascals_are_refused():
    with pytest.raises(InputError, match="Check the unit"):
        rate([2e8, -2e8])


@given(st.lists(st.floats(-500, 500), min_size=2, max_size=50), st.integers(0, 50))
def test_the_rules_are_ordered_and_chunks_do_not_matter(stress, cut):
    whole, pieces = Tally(Settings()), Tally(Settings())
    whole.feed(np.array(stress))
    for piece in np.split(np.array(stress), [cut]):
        pieces.feed(piece)
    one, other = (
        conclude([(tally, Measurement(name="a"))], basis_of(Settings(), None), simulated=False)
        for tally in (whole, pieces)
    )
    assume(one.critical_channel)
    damage, again = ({k: v.damage for k, v in a.channels[0].by_rule.items()} for a in (one, other))
    assert again == pytest.approx(damage, rel=1e-12, abs=0)
    assert pieces.first_half_share() == pytest.approx(whole.first_half_share())
    assert damage["miner"] <= damage["haibach"] <= damage["elementary"]


@pytest.mark.parametrize("signal", [[0, 400, np.nan, -100, 300], [0, 1, 0], [5, 5]])
def test_a_distance_given_later_is_as_good_as_one_given_at_once(signal):
    settings = Settings(scatter=0.2, uncertainty_percent=2)
    later = over_distance(assess(signal, settings, rate_hz=10), 2.5)
    assert later == assess(signal, settings, rate_hz=10, distance_km=2.5)
