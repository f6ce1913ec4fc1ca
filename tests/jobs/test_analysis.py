import pytest

from axlegauge.calibration.conversion import Conversion
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.formats import count_files
from axlegauge.signals import InputError

# At an amplitude of 200 MPa, N = 1e6 * (100 / 200) ** 3 = 125 000.
CURVE = Settings(endurance_limit_mpa=100, knee_cycles=1e6, slope=3, mean_stress="none")
LIFE_CYCLES = 125_000
PAIR = "time_s,Left (MPa),right_mpa\n0,100,200\n1,-100,-200\n"


def waves(heading, amplitude, cycles=10):
    """A cycle a second."""
    rows = (f"{at / 2},{amplitude * (-1) ** at!r}\n" for at in range(2 * cycles))
    return f"time_s,{heading}\n" + "".join(rows)


@pytest.fixture
def analyze(save):
    def analyze(*texts, conversion=None, **options):
        paths = [save(text, f"part{number}.csv") for number, text in enumerate(texts, 1)]
        conversion = Conversion(**conversion or {})
        return count_files(*paths, settings=CURVE, conversion=conversion, **options).assessment()

    return analyze


SHAKEN = {"coefficient_mpa_per_kn": 4, "unsprung_mass_kg": 500, "static_load_kn": 10}


@pytest.mark.parametrize(
    ("unit", "amplitude", "conversion", "mean_mpa"),
    [
        ("MPa", 200, {}, 0),
        ("Pa", 2e8, {}, 0),
        ("ksi", 29.00755, {}, 0),
        ("microstrain", 952.381, {}, 0),
        ("µm/m", 1000, {"modulus_mpa": 200_000}, 0),
        ("strain", 0.001, {"modulus_mpa": 200_000}, 0),
        ("kN", 50, {"coefficient_mpa_per_kn": 4}, 0),
        ("N", 50_000, {"coefficient_mpa_per_kn": 4, "static_load_kn": 10}, 40),
        ("m/s2", 100, SHAKEN, 40),
        ("g", 10.19716, SHAKEN, 40),
    ],
)
def test_each_unit_gives_the_closed_form(analyze, unit, amplitude, conversion, mean_mpa):
    for heading, given in ((f"a ({unit})", None), ("a", unit)):
        result = analyze(
            waves(heading, amplitude), conversion=conversion, unit=given, distance_km=2
        )
        (channel,) = result.channels
        extremes = channel.min_stress_mpa, channel.max_stress_mpa
        assert extremes == pytest.approx((mean_mpa - 200, mean_mpa + 200), rel=1e-5)
        assert channel.damage == pytest.approx(10 / LIFE_CYCLES, rel=1e-5)
        assert channel.life_hours == pytest.approx(LIFE_CYCLES / 3600, rel=1e-5)
        assert channel.life_km == pytest.approx(2 * LIFE_CYCLES / 10, rel=1e-5)


@pytest.mark.parametrize(
    ("heading", "options", "cause"),
    [
        ("a", {}, "'a' has no unit. Give the unit with the option “unit”"),
        ("a (mV)", {}, "'mV', which gives no stress.*the option “unit”"),
        ("a", {"unit": "mm"}, "option “unit” must be MPa"),
        ("a (kN)", {}, "give .*coefficient"),
        ("a (g)", {}, "coefficient.* and .*unsprung.mass.* and .*static.load"),
        ("a (MPa)", {"channel": "b"}, "no channel 'b'.*2 'a'"),
        ("a (MPa)", {"channel": "1"}, "holds the time"),
    ],
)
def test_what_gives_no_stress_is_refused_with_the_remedy(analyze, heading, options, cause):
    with pytest.raises(InputError, match=cause):
        analyze(waves(heading, 200), **options)


def test_the_given_unit_overrides_the_heading_with_a_warning(analyze):
    (channel,) = analyze(waves("a (Pa)", 200), unit="MPa").channels
    assert channel.max_stress_mpa == 200
    assert "'a' is headed 'Pa', but was read as MPa" in channel.warnings[0]


def test_one_unit_is_not_forced_on_channels_of_different_units(analyze):
    with pytest.raises(InputError, match="the option “channel”"):
        analyze("a (MPa),b (kN)\n5.5,2\n1.5,4\n", unit="MPa")


def test_channels_that_are_left_out_are_named(analyze):
    (channel,) = analyze("a (MPa),b (kN),c (km/h),d\n5.5,2,30,ok\n1.5,4,31,ok\n").channels
    (found,) = (one for one in channel.findings if one.code == "channel-left-out")
    assert "'b' (needs the coefficient), 'c' (in km/h), 'd' (text)" in found.message


@pytest.mark.parametrize("wanted", ["right_mpa", " RIGHT ", "right (MPa)", "3"])
def test_a_channel_is_chosen_by_name_or_column(analyze, wanted):
    assert [one.max_stress_mpa for one in analyze(PAIR, channel=wanted).channels] == [200]


def test_the_channel_with_the_most_damage_is_critical(analyze):
    assert analyze(PAIR).critical_channel == "right_mpa"


def test_a_cycle_closes_across_joined_files_of_different_units(analyze):
    (channel,) = analyze("a (MPa)\n0\n200\n", "a (Pa)\n-2e8\n0\n").channels
    assert (channel.samples, channel.cycles) == (4, 1)
    assert channel.damage == pytest.approx(1 / LIFE_CYCLES)


def test_joined_files_add_their_time_unless_one_has_none(analyze):
    timed = waves("a (MPa)", 200)
    assert analyze(timed, timed).channels[0].duration_s == pytest.approx(20)
    assert analyze(timed, "a (MPa)\n1\n2\n").channels[0].life_hours is None


def test_joined_channels_are_matched_by_name(analyze):
    result = analyze(PAIR, "right_mpa,left (MPa)\n250,150\n0,0\n")
    assert [one.max_stress_mpa for one in result.channels] == [150, 250]
    with pytest.raises(InputError, match=r"part2\.csv: Its channels .* not those of the first"):
        analyze(PAIR, waves("a (MPa)", 200))


def test_joining_lone_channels_of_different_names_draws_a_warning(analyze):
    (channel,) = analyze(waves("banjo (MPa)", 200), waves("spindle (MPa)", 200)).channels
    assert "banjo (part1.csv), spindle (part2.csv)" in channel.warnings[0]


def test_missing_samples_make_no_cycles_and_are_reported(analyze):
    (channel,) = analyze("time_s,a (MPa)\n0,100\n1,\n2,101\n3,100\n7,100\n").channels
    assert (channel.min_stress_mpa, channel.cycles, channel.missed) == (100, 1, 4)
    assert "Missing samples: 4 (50 %)" in channel.warnings[0]


def test_acceleration_that_includes_gravity_draws_a_warning(analyze):
    (channel,) = analyze("a (g)\n1.5\n0.5\n", conversion=SHAKEN).channels
    assert any("include gravity" in warning for warning in channel.warnings)
