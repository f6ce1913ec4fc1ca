"""Every kind of sound history passes, and every kind of fault is named."""

import numpy as np
import pytest

from axlegauge.design import make_road, simulate
from axlegauge.fatigue import assess
from axlegauge.signals.spikes import without_spikes
from tests.support.checked import findings_of, verdicts
from tests.support.histories import CODES, MPA_PER_UE, SOUND, SPOILED, case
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
