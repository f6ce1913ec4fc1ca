"""Every kind of sound history passes, and every kind of fault is named."""

import numpy as np
import pytest

from axlegauge.design import make_road, simulate
from axlegauge.fatigue import assess
from axlegauge.signals.spikes import without_spikes
from tests.support.checked import findings_of, verdicts
from tests.support.histories import CODES, MPA_PER_UE, SOUND, SPOILED, Trip, case
from tests.support.shared import shared_file

SEEDS = range(3)


def damage(values, rate_hz):
    return assess(values, rate_hz=rate_hz).channels[0].damage


@pytest.mark.parametrize("kind", SOUND)
def test_a_sound_history_is_not_doubted(kind):
    for one in (case(kind, seed) for seed in SEEDS):
        assert verdicts(one.channels, one.rate_hz, load_sign=one.load_sign) == []


@pytest.mark.parametrize("kind", SPOILED)
def test_a_fault_is_named_unless_it_hardly_lengthens_the_life(kind):
    named = 0
    for one in (case(kind, seed) for seed in SEEDS):
        found = {(each.channel, each.code) for each in findings_of(one.channels, one.rate_hz)}
        if (one.faulty, CODES[kind]) in found:
            named += 1
        else:
            true = damage(one.true_channels[one.faulty], one.true_rate_hz)
            assert true < 2 * damage(one.channels[one.faulty], one.rate_hz)
    assert named


@pytest.mark.parametrize(
    ("kind", "seed"),
    [
        pytest.param("clipped-few", 5018, id="clipped shocks on a calm road are no programme"),
        pytest.param("slow-linear", 5015, id="the clearest image of the first rate is folded"),
    ],
)
def test_a_fault_that_hides_well_is_named(kind, seed):
    one = case(kind, seed)
    assert CODES[kind] in {each.code for each in findings_of(one.channels, one.rate_hz)}


def swing_and_noise(seed):
    """A steady road of standard deviation 1 at 500 Hz, and white noise of the same size."""
    trip = Trip(np.random.default_rng(seed), [500])
    return trip.swing(), trip.rng.normal(size=trip.size)


@pytest.mark.parametrize("seed", range(5))
def test_an_amplifier_that_saturates_softly_is_found(seed):
    swing, noise = swing_and_noise(seed)
    squeezed = 130 + 70 * np.tanh(35 * swing / 70) + 0.3 * noise
    assert [code for code, _ in verdicts(squeezed, 500)] == ["clipping"]


@pytest.mark.parametrize("frequencies_hz", [(1.3, 7.1), (0.9, 2.3, 9.7), (2, 3.1, 5.3, 8.9)])
def test_a_few_sines_stay_between_bounds_without_being_squeezed(frequencies_hz):
    angles = 2 * np.pi * np.outer(frequencies_hz, np.arange(60_000) / 500)
    assert verdicts(200 + 35 * np.sin(angles).sum(axis=0), 500) == []


@pytest.mark.parametrize("seed", range(3))
def test_a_trace_of_the_load_under_the_noise_is_a_dead_gauge_unless_a_neighbour_has_it(seed):
    swing, noise = swing_and_noise(seed)
    assert verdicts(130 + 0.35 * swing + noise, 500) == [("dead-gauge", "bad")]
    assert verdicts({"faint": 0.35 * swing + noise, "banjo": 130 + 25 * swing}, 500) == []


@pytest.mark.parametrize("seed", range(4))
def test_clipping_shows_in_a_list_of_peaks_by_their_heights(seed):
    peaks = case("peaks-and-valleys", seed).channels["gauge"]
    assert verdicts(peaks.clip(max=np.quantile(peaks, 0.95)), None) == [("clipping", "bad")]


def test_a_test_sequence_of_a_few_levels_in_random_order_is_not_clipped():
    amplitudes = np.random.default_rng(3).choice(np.linspace(20, 160, 8), 3000)
    assert verdicts(200 + amplitudes * (-1) ** np.arange(3000), None) == []


def test_a_large_cycle_in_a_list_of_peaks_is_no_spike():
    peaks = 80 + 3 * (-1.0) ** np.arange(400)
    peaks[200] = 190
    assert without_spikes(peaks) is peaks


@pytest.mark.parametrize(("road_class", "speed_kmh"), [("A", 80), ("E", 38), ("F", 45)])
def test_a_simulated_ride_is_not_doubted(road_class, speed_kmh):
    ride = simulate(make_road(road_class, length_km=speed_kmh / 120, seed=1), speed_kmh)
    assert verdicts(0.8 * ride.load_kn, ride.summary.rate_hz) == []


def test_the_faint_load_on_the_munich_bridge_is_no_dead_gauge():
    path = shared_file("data/bridge_munich_strain.csv")
    assert verdicts(MPA_PER_UE * np.loadtxt(path, delimiter=",", skiprows=1, usecols=1), 100) == []


def test_the_gauges_under_a_truck_on_a_bridge_are_not_doubted():
    table = np.genfromtxt(shared_file("data/bridge_truck_strain.csv"), delimiter=",", names=True)
    gauges = {name: MPA_PER_UE * table[name] for name in table.dtype.names if name[0] == "B"}
    assert (len(gauges), verdicts(gauges, 100)) == (33, [])
