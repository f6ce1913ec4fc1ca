import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from axlegauge.fatigue import Material, Settings, assess
from axlegauge.fatigue.curves.mean_stress import zero_to_maximum_mpa
from axlegauge.signals import InputError

from support.roads import BLOCK, HOUSING, block, cycles_to_failure, road

STRENGTHS = {"tensile_strength_mpa": 540, "slope_ratio": 1.5}
CORRECTIONS = ["linear", "goodman", "gerber", "swt", "slope-ratio", "none"]


def rate(cycles, **options):
    return assess(cycles, Settings(**{"material": HOUSING} | options)).channels[0]


def equivalent(amplitude, mean, correction, **options):
    margin = rate(block([amplitude], [1], mean), mean_stress=correction, **STRENGTHS | options)
    return 140 / margin.endurance_margin if margin.endurance_margin else 0


@pytest.mark.parametrize(
    ("correction", "expected"),
    [*zip(CORRECTIONS, [155.22, 168.75, 151.875, 177.48, 156.02, 150], strict=True)],
)
def test_each_correction_gives_its_reference_amplitude(correction, expected):
    assert equivalent(150, 60, correction) == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize("correction", ["linear", "goodman", "gerber", "slope-ratio"])
def test_a_compressive_mean_earns_no_credit(correction):
    assert equivalent(150, -200, correction) == pytest.approx(150)


def test_swt_is_zero_without_tension_and_has_a_zero_to_maximum_form():
    assert equivalent(150, -150, "swt") == equivalent(150, -200, "swt") == 0
    assert zero_to_maximum_mpa(150, 60) == pytest.approx(251.0, abs=0.05)


@pytest.mark.parametrize("correction", CORRECTIONS)
def test_on_a_shear_curve_the_sign_of_the_mean_does_not_matter(correction):
    values = {"endurance_limit_mpa": 140, "knee_cycles": 1e6, "slope": 8, "psi": 0.05}
    shear = Material(name="shaft", shear=True, **values)
    one, other = (equivalent(100, mean, correction, material=shear) for mean in (80, -80))
    assert one == other
    assert (one > 100) == (correction not in ("none", "slope-ratio"))


@given(st.sampled_from(CORRECTIONS), st.floats(1e-3, 900), st.floats(-900, 900), st.floats(0, 1))
def test_damage_is_never_negative_or_infinite(correction, amplitude, mean, psi):
    result = rate(block([amplitude], [1], mean), mean_stress=correction, psi=psi, **STRENGTHS)
    if mean >= 540:
        assert (result.life_status, result.damage) == ("no-verdict", None)
        assert "reaches the tensile strength of 540 MPa" in result.verdict
    else:
        assert 0 <= result.damage < np.inf


@pytest.mark.parametrize(
    ("peak", "words"), [(400, "beyond the yield strength of 390"), (560, "beyond the tensile")]
)
def test_a_peak_beyond_a_strength_is_the_first_warning(peak, words):
    assert words in rate([0, peak], yield_strength_mpa=390, **STRENGTHS).warnings[0]


@pytest.mark.parametrize(
    ("options", "blocks", "critical_sum"),
    [
        ({"rule": "miner"}, 9458.0, 1),
        ({"rule": "elementary"}, 2169.0, 1),
        ({"rule": "haibach"}, 4939.4, 1),
        ({"rule": "haibach", "second_slope": 4.336}, 2169.0, 1),
        ({"rule": "kogaev"}, 1754.8, 0.18554),
        ({"rule": "kogaev", "least_sum": 0.5}, 9458.0 / 2, 0.5),
        ({"corrected_sum": True}, 1517.4, 0.30721),
        ({"rule": "falling-limit", "falling_limit": 0}, 9458.0, 1),
        ({"rule": "falling-limit", "falling_limit": 1}, 4164.8, 1),
        ({"rule": "miner", "critical_sum": 0.3}, 0.3 * 9458.0, 0.3),
    ],
)
def test_the_reference_block_by_every_rule(options, blocks, critical_sum):
    amplitudes = np.repeat(*BLOCK)
    for given_as in (block(), np.column_stack([amplitudes, -amplitudes]).ravel()):
        result = rate(given_as, **options)
        assert result.life_blocks == pytest.approx(blocks, abs=0.06)
        assert result.critical_sum == pytest.approx(critical_sum, abs=6e-6)
        assert result.life_blocks == pytest.approx(result.critical_sum / result.damage)
        assert result.by_rule[options.get("rule", "haibach")].life_blocks == result.life_blocks


def test_kogaevs_sum_has_a_floor_and_leaves_out_half_of_the_limit():
    assert rate(block([300, 71], [1, 1e6]), rule="kogaev").critical_sum == 0.1
    assert rate(block([300, 70], [1, 1e6]), rule="kogaev").critical_sum == pytest.approx(1)


def step_by_step(amplitudes, counts, k, fraction):
    limit, damage, blocks = 140.0, 0.0, 0.0
    while damage < 1 and limit > 0:
        above = amplitudes[amplitudes >= limit]
        used = fraction * counts[amplitudes >= limit] / (1.06e6 * (limit / above) ** 4.336)
        limit *= np.prod(1 - np.minimum(used * k * (above / limit - 1), 1))
        damage, blocks = damage + used.sum(), blocks + fraction
    return blocks


@pytest.mark.parametrize("k", [0.2, 1, 8])
def test_the_falling_limit_is_that_of_small_steps_on_a_continuous_spectrum(k):
    amplitudes = np.random.default_rng(1).rayleigh(50, 2000)
    counts = np.ones(len(amplitudes))
    life = rate(block(amplitudes, counts), rule="falling-limit", falling_limit=k).life_blocks
    assert life == pytest.approx(step_by_step(amplitudes, counts, k, life / 4000), rel=0.005)


@given(
    st.lists(st.floats(1, 600), min_size=1, max_size=12), st.floats(0, 100), st.floats(0.01, 1e6)
)
def test_rules_of_the_whole_spectrum_shorten_miners_life_and_scale_with_it(amplitudes, k, times):
    once, often = (
        rate(block(amplitudes, [n] * len(amplitudes)), falling_limit=k).by_rule for n in (1, times)
    )
    for rule in ("kogaev", "falling-limit"):
        assert (once[rule].life_blocks is None) == (max(amplitudes) < 140)
        if once[rule].life_blocks:
            assert once[rule].life_blocks <= once["miner"].life_blocks * (1 + 1e-9)
            assert often[rule].life_blocks * times == pytest.approx(once[rule].life_blocks)


def test_the_scatter_gives_lives_at_10_50_and_90_percent_and_labels_the_chosen_one():
    result = rate(block([200], [100]), scatter=0.2, survival=0.9)
    median, spread = cycles_to_failure(200) / 100, 10 ** (0.2 * 1.2815516)
    lives = {percent: life.life_blocks for percent, life in result.by_survival.items()}
    assert lives == pytest.approx({10: median * spread, 50: median, 90: median / spread})
    assert result.life_blocks == lives[90]
    assert result.verdict.startswith("Life at 90 % survival: 1 250 passes")
    assert rate(block([200], [100])).by_survival == {}


@pytest.mark.parametrize("correction", ["linear", "goodman"])
def test_the_interval_is_the_life_with_every_stress_scaled(correction):
    stress, options = road(50), {"mean_stress": correction, **STRENGTHS}
    shortest, longest = rate(stress, uncertainty_percent=3, **options).life_interval
    assert shortest.life_blocks == pytest.approx(rate(1.03 * stress, **options).life_blocks)
    assert longest.life_blocks == pytest.approx(rate(0.97 * stress, **options).life_blocks)


def test_no_damage_that_the_uncertainty_could_overturn_says_so():
    result = rate(block([139], [100]), rule="miner", uncertainty_percent=2)
    assert (result.life_status, result.life_interval[1].damage) == ("no-damage", 0)
    assert "do damage after all" in " ".join(result.warnings)


def test_one_pothole_is_a_handful_of_cycles_and_a_long_road_is_not():
    stress = road(25, seconds=600)
    assert rate(stress).warnings == []
    stress[30_000] = 420
    result = rate(stress)
    assert result.cycles_for_half == 1
    assert "half of the damage comes from one cycle" in " ".join(result.warnings)


def test_a_record_whose_load_changes_has_not_settled():
    result = rate([150, -150] * 512 + [200, -200] * 512)
    assert result.first_half_share == pytest.approx(1 / (1 + (4 / 3) ** 4.336), rel=0.01)
    assert [text[:26] for text in result.warnings] == ["The damage has not settled"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"mean_stress": "goodman"}, "tensile_strength"),
        ({"mean_stress": "slope-ratio"}, "slope_ratio"),
        ({"rule": "falling-limit"}, "needs its constant"),
        ({"survival": 0.9}, "“scatter”"),
        ({"survival": 90, "scatter": 0.2}, "as a fraction"),
        ({"rule": "kogaev", "critical_sum": 0.5}, "cannot be given too"),
        ({"rule": "miner", "corrected_sum": True}, "two-slope"),
        ({"second_slope": 3}, "must not be below the slope"),
        ({"tensile_strength_mpa": 100}, "cannot be above the tensile strength"),
        ({"table_convention": "max-amp", "mean_stress": "swt"}, "built in"),
    ],
)
def test_a_method_that_lacks_its_data_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        Settings(**options)


@pytest.mark.parametrize("cycles", [block([100], [-1]), block([-5], [1]), block([9], [1], np.nan)])
def test_impossible_cycles_are_refused(cycles):
    with pytest.raises(InputError, match="Every cycle needs"):
        assess(cycles)
