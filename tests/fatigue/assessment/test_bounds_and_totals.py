"""The lives that qualify a life, the critical channel, and what is added up over time.

The curve is N = 10⁶ × (100 MPa / amplitude)⁵, so a cycle of 200 MPa does 32 millionths.
"""

from dataclasses import replace

import numpy as np
import pytest

from axlegauge.fatigue import Duty, Material, Road, Settings, assess, count_stress, life_used
from axlegauge.fatigue.assessment.basis import DutyLives, basis_of
from axlegauge.fatigue.assessment.concluding import conclude
from axlegauge.fatigue.assessment.tally import Tally, step_for
from axlegauge.fatigue.counting.cycle_table import table_of
from axlegauge.fatigue.trust.measurement import Measurement, Spikes
from axlegauge.signals.findings import bad

from support.roads import block

CURVE = Material(name="plain", endurance_limit_mpa=100, knee_cycles=1e6, slope=5, psi=0)
ON_CURVE = Settings(material=CURVE)
MINER = replace(ON_CURVE, rule="miner")


def sine(amplitude, cycles=100):
    return np.tile([1.0 * amplitude, -amplitude], cycles)


def tally_of(stress, settings=ON_CURVE):
    tally = Tally(settings)
    tally.feed(stress)
    return tally


def concluded(tallies, *, duty=None, **measured):
    basis = replace(basis_of(next(iter(tallies.values())).settings, None), duty=duty)
    pairs = [(tally, Measurement(name=name, **measured)) for name, tally in tallies.items()]
    return conclude(pairs, basis, simulated=False)


def rated_table(amplitude, settings, mean=0.0, **changes):
    tally = Tally(settings)
    tally.add_table(replace(table_of(block([amplitude], [100], mean)), classed=True, **changes))
    return concluded({"table": tally}).channels[0]


def severities(result):
    return {one.code: one.severity for one in result.findings}


def test_the_interval_is_the_life_at_the_highest_and_the_lowest_stress():
    settings = replace(ON_CURVE, uncertainty_percent=10)
    (result,) = assess(block([200], [100]), settings, distance_km=2).channels
    expected = [2 * 1e4 / 2.2**5, 2 * 1e4 / 1.8**5]
    assert [one.life_km for one in result.life_interval] == pytest.approx(expected)
    assert result.trust == "good"


@pytest.mark.parametrize(("amplitude", "expected"), [(90, None), (92, "doubtful"), (101, None)])
def test_no_damage_is_doubted_where_the_uncertainty_reaches_the_limit(amplitude, expected):
    result = assess(block([amplitude], [100]), replace(MINER, uncertainty_percent=10))
    assert severities(result).get("near-the-limit") == expected


@pytest.mark.parametrize(
    ("average", "largest", "blocks", "expected"),
    [(80, 99, None, None), (80, 200, 312.5, "doubtful"), (150, 200, 312.5, None)],
)
def test_a_class_is_rated_at_its_largest_cycle_too(average, largest, blocks, expected):
    result = rated_table(average, MINER, max_amplitude=np.array([1.0 * largest]))
    assert result.by_max_amplitude.life_blocks == pytest.approx(blocks)
    assert severities(result).get("near-the-limit") == expected


@pytest.mark.parametrize(
    ("rule", "lacking_below", "status"),
    # With a range r, hung from the peak of 300 MPa, a cycle counts as r/2 + 0.1 × (300 − r/2).
    [
        ("miner", 154, "estimate"),
        ("miner", 157, "upper-bound"),
        ("kogaev", 43, "estimate"),
        ("kogaev", 46, "upper-bound"),
        ("haibach", 0, "estimate"),
        ("haibach", 1, "upper-bound"),
        ("elementary", 1, "upper-bound"),
    ],
)
def test_classes_that_a_table_lacks_matter_only_if_they_could_count(rule, lacking_below, status):
    settings = replace(ON_CURVE, rule=rule, psi=0.1)
    result = rated_table(200, settings, mean=100.0, lacking_below=lacking_below)
    assert result.life_status == status
    assert result.trust == ("good" if status == "estimate" else "doubtful")


def test_the_max_amp_convention_is_doubted_only_where_there_are_classes():
    settings = replace(ON_CURVE, table_convention="max-amp")
    assert severities(rated_table(200, settings)) == {"lenient-method": "doubtful"}
    assert severities(assess(block([200], [100]), settings)) == {}


@pytest.mark.parametrize(
    ("mean", "shear", "status"),
    [
        (399, False, "estimate"),
        (401, False, "no-verdict"),
        (-401, False, "estimate"),
        (-401, True, "no-verdict"),
    ],
)
def test_a_mean_at_the_tensile_strength_leaves_no_life(mean, shear, status):
    settings = Settings(material=replace(CURVE, tensile_strength_mpa=400, shear=shear))
    (result,) = assess(block([50], [100], 1.0 * mean), settings).channels
    assert (result.life_status, result.trust) == (status, "bad")


@pytest.mark.parametrize(("spike", "severity"), [(159, "doubtful"), (165, "bad")])
def test_a_spike_is_bad_from_a_tenth_of_the_damage(spike, severity):
    # Beside 100 cycles at the limit, a tenth is done by one of 100 × (100 / 9) ** 0.2 = 161.9 MPa.
    tally = tally_of(np.concatenate([sine(100), sine(spike, 1)]))
    tally.spikeless = tally_of(sine(100))
    result = concluded({"a": tally}, spikes=Spikes(1, spike, 0, timed=False))
    assert severities(result)["spikes"] == severity
    assert result.channels[0].without_spikes.life_blocks == pytest.approx(1e4)


def test_with_no_damage_the_critical_channel_is_the_nearest_to_the_limit():
    amplitudes = {"a": 50, "b": 90, "c": 70}
    tallies = {name: tally_of(sine(mpa), MINER) for name, mpa in amplitudes.items()}
    result = concluded(tallies)
    assert result.critical_channel == "b"
    assert result.channels[1].endurance_margin == pytest.approx(100 / 90)


@pytest.mark.parametrize(
    ("span", "trust"), [(0.0009, "doubtful"), (0.0011, "good"), (0.9, "good"), (1600, "doubtful")]
)
def test_a_faint_neighbour_is_no_doubt_but_one_in_another_unit_is(span, trust):
    strong = Settings(material=replace(CURVE, endurance_limit_mpa=5000))
    result = concluded({"a": tally_of(sine(200)), "b": tally_of(sine(span / 2), strong)})
    assert (result.critical_channel, result.trust) == ("a", trust)


def test_a_gauge_with_its_own_material_gives_the_result_its_curve():
    settings = replace(ON_CURVE, gauge_materials={"b": "iiw-fat80"})
    result = concluded({name: tally_of(sine(40), settings.for_channel(name)) for name in "ab"})
    assert (result.critical_channel, result.settings.material) == ("b", "iiw-fat80")
    assert result.channels[1].life_blocks == pytest.approx(2e6 / 100)


@pytest.mark.parametrize(
    ("names", "lives_km", "expected_km", "trust"),
    [
        (["Seat", "banjo"], {"seat": 1000, "banjo": 3000}, [1000, 3000], "good"),
        (["other"], {"seat": 1000}, [1000], "good"),
        (["other"], {"seat": 1000, "banjo": 3000}, [1000], "doubtful"),
        (["one", "other"], {"seat": 1000}, [1000, 1000], "doubtful"),
    ],
)
def test_a_bench_test_is_told_in_the_kilometres_of_its_duty(names, lives_km, expected_km, trust):
    tally = Tally(replace(ON_CURVE, critical_sum=0.5))
    tally.add_table(table_of(block([200], [100])))
    duty = DutyLives(name="duty", critical_channel="seat", life_km=lives_km)
    result = concluded(dict.fromkeys(names, tally), duty=duty)
    used = 100 * 32e-6 / 0.5
    assert [one.duty_km / used for one in result.channels] == pytest.approx(expected_km)
    assert result.trust == trust


def test_the_cycles_that_do_half_of_the_damage_are_counted_from_the_largest():
    # 10 × 32 + 1000 millionths in all. Half is the 10 large cycles and 340 of the others.
    assert assess(block([200, 100], [10, 1000]), ON_CURVE).channels[0].cycles_for_half == 350


@pytest.mark.parametrize("pieces", [1, 37])
def test_the_first_half_of_a_record_has_its_share_of_the_damage(pieces):
    tally = Tally(ON_CURVE)
    for piece in np.array_split(np.concatenate([sine(100, 512), sine(200, 512)]), pieces):
        tally.feed(piece)
    assert tally.first_half_share() == pytest.approx(1 / 33, rel=0.01)
    assert tally.largest_range_mpa == 400


def test_the_largest_range_is_that_of_all_the_tables():
    tally = Tally(ON_CURVE)
    for amplitudes_mpa in ([100, 200], [150, 50]):
        tally.add_table(table_of(block(amplitudes_mpa, [1, 1])))
    assert tally.largest_range_mpa == 400


def test_peaks_that_stand_for_more_samples_give_the_same_damage():
    tally = Tally(ON_CURVE)
    for amplitude in (100, 200):
        tally.feed_peaks(sine(amplitude, 512), samples=4096)
    (result,) = concluded({"a": tally}).channels
    assert (result.samples, result.damage) == (8192, pytest.approx(512 * 33e-6))


def test_parts_that_were_counted_apart_join_into_the_whole():
    stress = np.concatenate([sine(100, 128), sine(200, 128)])
    step = step_for(len(stress))
    parts = [tally_of(stress[at : at + step]) for at in range(0, len(stress), step)]
    whole = Tally.joined(parts, len(stress))
    (result,) = concluded({"a": whole}).channels
    assert result.damage == pytest.approx(128 * 33e-6)
    assert result.first_half_share == pytest.approx(1 / 33, rel=0.02)
    assert (whole.largest_range_mpa, whole.severity("half")[1]) == (400, 200)


def test_a_gap_takes_its_share_of_the_distance_from_the_target_too():
    stress = np.concatenate([sine(200, 300), np.full(200, np.nan)])
    life_km = 1e6 / 32 / 300 * 0.75
    result = assess(stress, replace(ON_CURVE, target_km=life_km * 1.1**5), distance_km=1)
    assert result.channels[0].life_km == pytest.approx(life_km)
    assert result.target.stress_margin == pytest.approx(1 / 1.1)


def test_the_life_used_is_the_damage_over_the_critical_sum():
    settings = replace(ON_CURVE, critical_sum=0.5)
    records = {n: assess(block([200], [n]), settings) for n in (100, 300)}
    usage = life_used({str(n): one for n, one in records.items()})
    assert usage.by_record == pytest.approx({"100": 0.0064, "300": 0.0192})
    assert (usage.life_used, usage.at_least, usage.trust) == (pytest.approx(0.0256), False, "good")


@pytest.mark.parametrize(
    ("measured", "at_least", "trust"),
    [
        ({"missed": 9, "missed_share": 0.009}, False, "good"),
        ({"missed": 11, "missed_share": 0.011}, True, "doubtful"),
        ({"findings": [bad("clipping", "Clipped.", "Lower the gain.")]}, True, "bad"),
        ({"findings": [bad("dead-gauge", "Dead.", "Mend it.")]}, True, "bad"),
    ],
)
def test_the_life_used_is_a_lower_bound_if_any_record_lacks_damage(measured, at_least, trust):
    tallies = {"a": tally_of(sine(200))}
    usage = life_used({"sound": concluded(tallies), "other": concluded(tallies, **measured)})
    assert (usage.at_least, usage.trust) == (at_least, trust)


def test_the_life_used_is_doubted_if_the_records_differ_in_curve_or_gauge():
    seat = concluded({"seat": tally_of(sine(200))})
    by_miner = concluded({"seat": tally_of(sine(200), MINER)})
    assert severities(life_used({"one": seat, "other": by_miner})) == {"mixed-methods": "doubtful"}
    elsewhere = concluded({"banjo": tally_of(sine(200)), "spindle": tally_of(sine(100))})
    usage = life_used({"one": seat, "other": elsewhere})
    assert severities(usage) == {"different-gauges": "doubtful"}
    assert usage.by_channel["seat"] == pytest.approx(2 * 99.5 * 32e-6)


def test_a_duty_scales_every_life_that_qualifies_its_own():
    settings = Settings(uncertainty_percent=10, scatter=0.2)
    counted = count_stress(sine(200), settings, rate_hz=10, distance_km=0.5)
    (alone,) = counted.assessment().channels
    roads = [Road(name="a", counted=counted, share=0.25), Road(name="b", counted=None, share=0.75)]
    mix = Duty(roads).mix()

    def lives_km(one):
        return [x.life_km for x in (*one.life_interval, *one.by_survival.values())]

    assert lives_km(mix) == pytest.approx([4 * km for km in lives_km(alone)])
    # FAT 80 bears a range of 400 MPa for 2 million × (80 / 400)³ = 16 000 cycles.
    assert mix.on_common_weld.life_km == pytest.approx(16_000 / 100 * 0.5 * 4)
    assert mix.life_hours is None
    whole = Duty([replace(roads[0], share=1)]).mix()
    assert whole.life_hours == pytest.approx(whole.life_km / 90)
