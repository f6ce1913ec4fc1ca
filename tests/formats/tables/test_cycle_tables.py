import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from axlegauge.calibration import Conversion
from axlegauge.fatigue import Settings, break_down, count_cycles
from axlegauge.fatigue.counting.class_table import class_table
from axlegauge.fatigue.counting.cycle_table import table_of
from axlegauge.formats import count_files
from axlegauge.formats.history.class_text import class_text
from axlegauge.formats.tables.cycle_table import open_input
from axlegauge.signals import InputError

from support.roads import HOUSING, cycles_to_failure
from support.shared import shared_file

STUDY = {
    "mixed-100km": (100, [215.39, 178.14, 163.73, 145.03, 120.43], 1_274_359, 939_221),
    "dirt-26kmh-10km": (10, [217.06, 178.14, 162.68, 141.15], 143_084, 99_280),
    "dirt-38kmh-10km": (10, [355.59, 296.44, 277.30, 236.03, 202.69, 176.54], 23_150, 25_969),
}
CLASSES = """ Amplitude = (peak-valley)/2

     Range        Cycle    Ave   Max   Ave    Min     Max
    (units)       Counts   Amp   Amp   Mean   Valley  Peak
  360.0000 to 400.0000\t  2.5\t 190.5\t 200\t 10.5\t -190\t 210
  320.0000 to 360.0000\t  0.0\t 0\t 0\t 0\t 0\t 0
  280.0000 to 320.0000\t 40.0\t 150\t 158\t -5.5\t -170\t 160
    0.0000 to  10.0000\t 900.0\t 2\t 4.5\t 0.5\t -80\t 90
"""
DAMAGE = 2.5 / cycles_to_failure(190.5 + 0.087 * 10.5) + 40 / cycles_to_failure(150)


def counted(*paths, distance_km=None, unit="MPa", conversion=None, **options):
    settings = Settings(**{"material": HOUSING, "rule": "miner"} | options)
    return count_files(
        *paths, settings=settings, unit=unit, distance_km=distance_km, conversion=conversion
    )


def rate(*paths, **options):
    return counted(*paths, **options).assessment().channels[0]


def study(name):
    return shared_file(f"reference/housing-{name}.txt")


@pytest.mark.parametrize("name", STUDY)
def test_the_studys_tables_give_the_reference_lives(name):
    km, amplitudes, by_max_amp, by_averages = STUDY[name]
    published = counted(study(name), distance_km=km, table_convention="max-amp")
    assert published.assessment().channels[0].life_km == pytest.approx(by_max_amp, abs=0.6)
    found = [row.equivalent_amplitude for row in break_down(published).classes]
    assert found == pytest.approx(amplitudes, abs=0.006)
    result = rate(study(name), distance_km=km)
    assert result.life_km == pytest.approx(by_averages, abs=0.6)
    assert result.by_max_amplitude.life_km < result.life_km


@pytest.mark.parametrize(
    ("name", "rule", "status"),
    [
        ("mixed-100km", "miner", "estimate"),
        ("mixed-100km", "haibach", "upper-bound"),
        ("mixed-100km", "kogaev", "upper-bound"),
        ("dirt-38kmh-10km", "miner", "upper-bound"),  # its next class reaches 144 MPa
    ],
)
def test_a_table_without_the_classes_that_the_rule_needs_gives_an_upper_bound(name, rule, status):
    result = rate(study(name), rule=rule)
    assert result.life_status == status
    assert ("lacks its lower classes" in " ".join(result.warnings)) == (status == "upper-bound")


def test_rows_pasted_from_several_files_in_any_order_add_up(save):
    lines = [line for name in STUDY for line in study(name).read_text().splitlines()]
    expected = sum(km / by_averages for km, _, _, by_averages in STUDY.values())
    for pasted in (lines, np.random.default_rng(0).permutation(lines)):
        assert rate(save("\n".join(pasted))).damage == pytest.approx(expected, rel=2e-5)
    assert rate(*map(study, STUDY)).damage == pytest.approx(expected, rel=2e-5)


def test_a_whole_table_does_not_hide_that_one_pasted_beside_it_is_cut_off(save):
    assert rate(save(CLASSES), rule="haibach").life_status == "estimate"
    both = save(CLASSES + study("dirt-26kmh-10km").read_text())
    assert rate(both, rule="haibach").life_status == "upper-bound"


@pytest.mark.parametrize(
    "saved",
    [
        CLASSES,
        CLASSES.replace("\n", "\r\n").encode("utf-16"),
        CLASSES.replace(".", ","),
        CLASSES.replace("\t", ","),
        CLASSES.replace(".", ",").replace("\t", ";"),
        CLASSES.partition("Peak\n")[2].rstrip(),
        f"Run 3, 0 to 60 km/h, 2024-03-01 10:00:00\n{CLASSES}\n Total Cycles = 942.5\n\x1a",
    ],
)
def test_a_class_table_reads_the_same_however_it_was_saved(save, saved):
    result = rate(save(saved))
    assert (result.damage, result.cycles) == pytest.approx((DAMAGE, 942.5))
    bound = 2.5 / cycles_to_failure(200 + 0.087 * 10.5) + 40 / cycles_to_failure(158)
    assert result.by_max_amplitude.damage == pytest.approx(bound)


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("amplitude,mean,count\n200,50,4\n150,-20,30\n", "MPa"),
        ("Cycles;Mean (MPa);Stress amplitude (MPa)\n4;50,0;200,0\n30;-20,0;150,0\n", None),
        ("level,max_mpa,min_mpa,n\n1,250,-150,4\n2,130,-170,30\n", None),
        ("Maximum\tMinimum\tNumber of cycles\nN/mm²\tN/mm²\t-\n250\t-150\t4\n130\t-170\t30", None),
        ("range,mean,count\n400,50,4\n300,-20,30\n90,0,0\n", "MPa"),
        ("Sa,Sm,n\n200,50,4\n150,-20,30\n", "MPa"),
        ("σa [MPa];σm [MPa];Cycles per block\n200;50;4\n150;-20;30\n", None),
        ("Smax,Smin,cycles\n250,-150,4\n130,-170,30\n", "MPa"),
        ("Alternating stress,Mean stress,Cycle count\n200,50,4\n150,-20,30\n", "MPa"),
        (f"amplitude_mpa,R,count\n200,-0.6,4\n150,{-170 / 130},30\n", None),
        (f"max_mpa,R,count\n250,-0.6,4\n130,{-170 / 130},30\n", None),
        ("from,to,cycles\n-150,250,4\n130,-170,30\n", "MPa"),
        ("Амплитуда, МПа;Среднее, МПа;Число циклов\n200;50;4\n150;-20;30\n".encode("cp1251"), None),
    ],
)
def test_block_tables(save, text, unit):
    result = rate(save(text), unit=unit)
    assert result.damage == pytest.approx(
        4 / cycles_to_failure(204.35) + 30 / cycles_to_failure(150)
    )
    assert result.life_status == "estimate"
    assert (result.min_stress_mpa, result.max_stress_mpa) == pytest.approx((-170, 250))


def test_a_table_of_load_takes_the_coefficient_with_its_sign_and_the_static_load(save):
    conversion = Conversion(coefficient_mpa_per_kn=-2, static_load_kn=-100)
    result = rate(save("max_kn,min_kn,count\n100,-50,7\n"), unit=None, conversion=conversion)
    assert (result.min_stress_mpa, result.max_stress_mpa) == (0, 300)
    assert result.damage == pytest.approx(7 / cycles_to_failure(150 * 1.087))


def test_a_table_and_a_history_add_up(save):
    history = save("time_s,a (MPa)\n0,200\n1,-200\n", "history.csv")
    both = counted(history, save(CLASSES))
    (result,) = both.assessment().channels
    assert result.damage == pytest.approx(DAMAGE + 1 / cycles_to_failure(200))
    assert sum(row.damage for row in break_down(both).classes) == pytest.approx(result.damage)
    assert result.life_hours is None


@given(st.integers(0, 999), st.floats(-1e3, 1e3), st.floats(1e-3, 1e4))
def test_what_is_written_is_read_back(save, seed, mean, size):
    cycles = count_cycles(mean + size * np.random.default_rng(seed).normal(size=200))
    classes = class_table(table_of(cycles))
    file = open_input(save(class_text(classes, "kN", simulated=seed % 2 == 0)))
    assert (file.unit, file.simulated, file.table.lacking_below) == ("kN", seed % 2 == 0, 0)
    assert file.table.count.sum() == cycles.count.sum()
    assert file.table.count @ file.table.amplitude == pytest.approx(
        cycles.count @ cycles.amplitude, rel=1e-5
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (CLASSES + CLASSES, "repeat another exactly: 3"),
        (CLASSES, "No class covers the ranges just under 280"),
        (re.sub(" +360.0000 to.*\n", "", CLASSES), "Its highest class ends at 360"),
        ("amplitude,count\n200,40\n", "every mean is 0"),
        ("amplitude,mean,count,temperature\n200,0,40,20\n", "Not used: 'temperature'"),
        ("200,50,4\n150,-20,30\n90,0,500\n", "If it is a block table"),
    ],
)
def test_what_may_be_a_slip_is_warned_of(save, text, words):
    assert words in " ".join(rate(save(text)).warnings)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CLASSES.replace("\t 158", ""), "Line 7 must hold"),
        (CLASSES.replace("40.0\t", "4O\t"), "Line 7 must hold"),
        (CLASSES.replace("280.0000 to", "280.0000"), "Line 7 must begin with its edges"),
        (CLASSES.replace("\t 150\t 158", "\t 300\t 316"), "Line 7 must have a valley below"),
        (CLASSES.replace("40.0\t", "-40.0\t"), "Line 7 must have a count"),
        (CLASSES.replace("units", "kN") + CLASSES.replace("units", "MPa"), "different units"),
        ("amplitude,mean,count\n200,0,4\n\n150,0,\n", "Line 4 has no number under 'count'"),
        ("amplitude,mean,count\n200,0,4\n150,0,5\n\n150,x,5\n", "Line 5 has 'x'"),
        ("amplitude,mean,count\n-200,0,4\n", "Line 2 must have an amplitude"),
        ("amplitude_mpa,mean_kn,count\n200,0,4\n", "different units"),
        ("amplitude,cumulative cycles\n200,4\n100,40\n", "not the number of cycles at each level"),
        ("amplitude,avg. level,count\n200,90,4\n", "its columns are not known"),
        ("amplitude,mean,how often\n200,0,4\n", "its columns are not known"),
        ("Stress,Cycles\n200,4\n150,30\n", "its columns are not known"),
        ("From,To,Cycles\n0,100,90\n100,200,9\n200,300,1\n", "the edges of classes"),
        ("amplitude,R,count\n200,1,4\n", "Line 2 must have an R other than 1"),
        *(
            (f"amplitude,mean,{count}\n200,0,4\n", "not a plain number of cycles")
            for count in ("Cycles/km", "cycles (x1000)", "half cycles", "n (%)", "reversals")
        ),
        ("max,count\n200,4\n", "its columns are not known"),
        ("cycle,max,min\n" + "".join(f"{n},200,-200\n" for n in (1, 2, 5, 10, 20)), "rig's log"),
    ],
)
def test_a_table_that_could_be_misread_is_refused(save, text, cause):
    with pytest.raises(InputError, match=cause):
        rate(save(text))


def test_a_table_with_no_unit_names_the_option(save):
    with pytest.raises(InputError, match=r"has no unit\. Give the unit with the option “unit”"):
        rate(save(CLASSES), unit=None)
