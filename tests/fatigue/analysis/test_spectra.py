import numpy as np
import pytest
from scipy.signal import welch
from scipy.stats import kurtosis, skew

from axlegauge.fatigue import Material, analyze_spectrum, count_stress, spectral_lives
from axlegauge.signals import InputError

from support.roads import block, road
from support.shared import reference

CURVE = Material(name="N·a⁵ = 1e15", endurance_limit_mpa=100, knee_cycles=1e5, slope=5, psi=0)


def spectrum(stress, field=None, **options):
    other = None if field is None else count_stress(field, rate_hz=200)
    return analyze_spectrum(count_stress(stress, rate_hz=200), other, **options)


def test_the_three_spectral_lives_are_the_references():
    frequency = np.arange(2001) / 10
    density = 100 * ((frequency >= 10) & (frequency <= 20)) + 10 * (abs(frequency - 100) <= 20)
    expected = reference("spectral")["life_seconds"].values()
    assert [*vars(spectral_lives(frequency, density, CURVE)).values()] == pytest.approx([*expected])


def test_one_line_gives_the_narrow_band_life_by_all_three():
    expected = 1e15 / (10 * (2 * 50) ** 2.5 * 3.32335097)
    lives = spectral_lives([9, 10, 11], [0, 50, 0], CURVE)
    assert list(vars(lives).values()) == pytest.approx([expected] * 3)


def test_the_psd_and_the_statistics_are_scipys_and_the_resonances_are_found():
    stress = road(40, seconds=900)
    psd = spectrum(stress).psd
    assert psd.density == pytest.approx(welch(stress, 200, nperseg=800)[1])
    found = (psd.mean, psd.standard_deviation, psd.rms, psd.skewness, psd.kurtosis)
    assert found == pytest.approx((120, 40, np.hypot(120, 40), skew(stress), 3 + kurtosis(stress)))
    assert [one.frequency_hz for one in psd.resonances] == [2, 11]


@pytest.mark.parametrize("seconds", [5, 60, 600])
def test_white_noise_has_no_resonance(seconds):
    assert spectrum(np.random.default_rng(0).normal(0, 30, 200 * seconds)).psd.resonances == []


def test_the_bounce_is_found_in_a_few_seconds():
    found = spectrum(road(40, seconds=10)).psd.resonances
    assert found[0].frequency_hz == pytest.approx(2, abs=0.5)


def test_missed_samples_do_not_shift_a_resonance():
    stress = road(40, seconds=300)
    stress[np.random.default_rng(0).random(len(stress)) < 0.1] = np.nan
    stress[9000:11_000] = np.nan
    found = spectrum(stress)
    assert [one.frequency_hz for one in found.psd.resonances] == pytest.approx([2, 11])
    assert {"gaps", "spectrum-limits"} <= {one.code for one in found.findings}


def test_on_a_gaussian_road_dirlik_agrees_with_rainflow():
    check = spectrum(road(40, seconds=900)).cross_check
    assert check.applies
    assert check.spectral_s.dirlik == pytest.approx(check.rainflow_s, rel=0.25)
    assert check.spectral_s.narrow_band < check.rainflow_s


@pytest.mark.parametrize(
    ("stress", "fault"),
    [
        (150 * np.sin(np.arange(20_000) / 10), "not Gaussian"),
        (road(40, seconds=300, mean=0) * np.repeat([1, 0.55], [52_500, 7500]), "not stationary"),
    ],
)
def test_the_cross_check_says_when_it_does_not_hold(stress, fault):
    check = spectrum(stress).cross_check
    assert not check.applies
    assert fault in check.verdict


def test_a_bench_run_is_held_against_the_field_by_band_and_by_damage():
    field = road(40, seconds=300, mean=0)
    assert spectrum(road(40, 1, 300, mean=0), field).comparison.equivalent
    weak = spectrum(field / 2, field).comparison
    assert [band.difference_db for band in weak.bands] == pytest.approx(
        [-6.0206] * len(weak.bands), abs=1e-3
    )
    assert weak.damage_ratio == pytest.approx(2**-7.672, rel=0.1)
    assert "not equivalent" in weak.verdict
    faster = spectrum(field[::2], field).comparison
    assert max(abs(band.difference_db) for band in faster.bands if band.counts) > 6


@pytest.mark.parametrize(
    ("counted", "cause"),
    [
        (count_stress(road(40)), "needs the time"),
        (count_stress([0, 9, 3], rate_hz=1), "at least 128 samples"),
        (count_stress(block()), "A table of cycles"),
        (count_stress([5] * 999, rate_hz=1), "No verdict"),
    ],
)
def test_what_has_no_spectrum_is_refused(counted, cause):
    with pytest.raises(InputError, match=cause):
        analyze_spectrum(counted)


def swaying(low_hz, high_hz):
    random, frequency = np.random.default_rng(1), np.fft.rfftfreq(180_000, 1 / 50)

    def band(low, high, deviation):
        phases = np.exp(2j * np.pi * random.random(len(frequency)))
        swing = np.fft.irfft(((frequency >= low) & (frequency <= high)) * phases)
        return swing * deviation / swing.std()

    return count_stress(band(low_hz, high_hz, 60) + band(1.5, 2.5, 15), rate_hz=50)


def test_a_slow_sway_is_in_the_spectral_life():
    check = analyze_spectrum(swaying(0.02, 0.08)).cross_check
    assert check.spectral_s.dirlik / 3600 == pytest.approx(12_000, rel=0.15)
    assert check.resolution_hz < 0.01


def test_a_sway_that_no_spectrum_of_the_record_holds_voids_the_spectral_life():
    check = analyze_spectrum(swaying(0.0005, 0.004)).cross_check
    assert not check.applies
    assert "too slow" in check.verdict
