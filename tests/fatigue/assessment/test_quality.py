"""The verdict on a measurement, and the cleaning that an assessment may ask for."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import settings as examples
from hypothesis import strategies as st

from axlegauge.fatigue import Settings, assess
from axlegauge.fatigue.assessment.preprocessing import Preprocessor
from axlegauge.signals import InputError

RATE_HZ = 860
TIMES_S = np.arange(60 * RATE_HZ) / RATE_HZ


def road(seed=0):
    """Body bounce and wheel hop about a static stress, with a converter's noise."""
    rng = np.random.default_rng(seed)
    lines = zip(rng.uniform(1, 12, 40), rng.uniform(0, 6.3, 40), strict=True)
    swing = sum(np.sin(2 * np.pi * hz * TIMES_S + phase) / hz for hz, phase in lines)
    return 100 + 40 * swing / swing.std() + rng.normal(0, 0.2, len(TIMES_S))


def rated(stress_mpa, **settings):
    return assess(stress_mpa, Settings(**settings), rate_hz=RATE_HZ).channels[0]


def changed(at, values):
    stress_mpa = road()
    stress_mpa[at] = values
    return stress_mpa


@pytest.mark.parametrize("seed", range(8))
def test_a_sound_road_run_is_good(seed):
    assert rated(road(seed)).quality.in_words == "good"


@pytest.mark.parametrize(
    ("stress_mpa", "verdict"),
    [
        (lambda: np.minimum(road(), 160), "bad: clipping"),
        (lambda: changed(slice(9000, 14000), road()[9000]), "doubtful: flat line"),
        (lambda: np.full(5000, 3.0), "bad: flat line"),
        (lambda: changed(7000, 900), "bad: spikes"),
        (lambda: road() + TIMES_S / 2, "doubtful: zero drift"),
        (lambda: road() + 4 * np.sin(2 * np.pi * 50 * TIMES_S), "doubtful: mains hum"),
        (lambda: road() + 4 * np.sin(2 * np.pi * 60 * TIMES_S), "doubtful: mains hum"),
        (lambda: changed(slice(9000, 11000), np.nan), "doubtful: gaps"),
        (lambda: 150 * np.sin(2 * np.pi * 121 * TIMES_S), "doubtful: slow sampling"),
        (lambda: 150 * np.sin(2 * np.pi * 207 * TIMES_S), "bad: slow sampling"),
    ],
)
def test_each_fault_is_found_and_no_other(stress_mpa, verdict):
    assert rated(stress_mpa()).quality.in_words == verdict


@pytest.mark.parametrize("width", [1, 2, 3])
@pytest.mark.parametrize("height_mpa", [900, -700])
def test_a_spike_outweighs_the_record_so_life_is_given_with_and_without(width, height_mpa):
    spiked = changed(slice(7000, 7000 + width), height_mpa)
    before = spiked.copy()
    clean, both, despiked = rated(road()), rated(spiked), rated(spiked, despike=True)
    assert both.damage > 3 * clean.damage
    assert both.without_spikes.life_hours == pytest.approx(clean.life_hours, rel=1e-3)
    assert despiked.damage == pytest.approx(clean.damage, rel=1e-3)
    assert "at 8.14 s" in both.warnings[0] + both.warnings[1]
    assert np.array_equal(spiked, before)


@pytest.mark.parametrize("milliseconds", [8, 15, 40])
@pytest.mark.parametrize("rings", [False, True])
def test_a_clean_pothole_is_not_a_spike(milliseconds, rings):
    since = np.maximum(TIMES_S - 20, 0) / (milliseconds / 1000)
    shape = np.sin(np.pi * since) * (np.exp(-since / 3) if rings else since < 1)
    pothole = road() + 250 * shape
    result = rated(pothole, despike=True)
    assert (result.quality.in_words, result.without_spikes) == ("good", None)
    assert (result.max_stress_mpa, result.damage) == (pothole.max(), rated(pothole).damage)


def test_a_low_pass_takes_out_hum_and_keeps_the_road():
    hummed = road() + 15 * np.sin(2 * np.pi * 50 * TIMES_S)
    assert rated(hummed).damage > 1.5 * rated(road()).damage
    assert rated(hummed, low_pass_hz=25).damage == pytest.approx(rated(road()).damage, rel=0.03)


def test_drift_removal_keeps_the_static_stress_of_the_start():
    bench = 160 + 160 * np.sin(2 * np.pi * 5 * TIMES_S)
    result = rated(bench + TIMES_S, drift_window_s=4)
    assert result.max_stress_mpa == pytest.approx(320, abs=6)
    assert result.damage == pytest.approx(rated(bench).damage, rel=0.03)


def test_a_filter_needs_a_rate_and_room_below_it():
    with pytest.raises(InputError, match=r"time|rate"):
        assess(road(), Settings(low_pass_hz=20))
    with pytest.raises(InputError, match="low-pass"):
        rated(road(), low_pass_hz=500)


@examples(max_examples=15)
@given(st.lists(st.integers(0, 40_000), max_size=6), st.integers(100, 39_000), st.booleans())
def test_the_result_does_not_depend_on_how_the_samples_arrive(cuts, spike_at, cleaned):
    stress_mpa = changed(spike_at, 900)[:40_000]
    settings = Settings(despike=True, low_pass_hz=40, drift_window_s=5) if cleaned else Settings()
    whole, pieces = Preprocessor(settings), Preprocessor(settings)
    whole.feed(TIMES_S[:40_000], stress_mpa, RATE_HZ)
    for part in np.split(np.arange(40_000), sorted(cuts)):
        pieces.feed(TIMES_S[part], stress_mpa[part], RATE_HZ)
        if not cleaned:
            pieces.result()  # as the live result does
    one, other = whole.result(), pieces.result()
    assert (one.spikes, one.findings) == (other.spikes, other.findings)
    assert one.tallies[0].severity("half") == pytest.approx(other.tallies[0].severity("half"))
