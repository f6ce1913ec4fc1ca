import numpy as np
import pytest

from axlegauge.fatigue import Material
from axlegauge.formats import read_material
from axlegauge.formats.config.material_file import write_material
from axlegauge.formats.tables.sn_table import fit_tests
from axlegauge.jobs.file_options import FileOptions
from axlegauge.signals import InputError

from support.shared import shared_file

WELD = "endurance_limit_mpa = 40\nknee_cycles = 1e7\nslope = 3\npsi = 0\n"
# N = 1e6 * (100 / amplitude) ** 3
TESTS = [(400, 15_625, 1), (200, 125_000, 1), (100, 1e6, 1), (25, 1e8, 0)]


def table(heading, failed=("0", "1"), scale=1):
    return heading + "".join(f"\n{scale * a},{n:.0f},{failed[f]}" for a, n, f in TESTS) + "\n"


def test_a_material_with_awkward_text_is_written_and_read_back(tmp_path):
    source = 'Шов "А" \\ #1, 😀'
    material = Material(
        name="a = b",
        source=source,
        endurance_limit_mpa=40,
        knee_cycles=1e7,
        slope=3,
        psi=0,
        scatter=0,
        shear=True,
    )
    write_material(material, tmp_path / "weld.toml")
    assert read_material(tmp_path / "weld.toml") == material


def test_a_material_is_named_for_its_file_and_never_written_over_a_duty(save):
    material = read_material(save(WELD, "weld.toml"))
    assert material.name == "weld"
    duty = save("[[road]]\nshare = 1\n", "duty.toml")
    with pytest.raises(InputError, match="road is not a known key"):
        write_material(material, duty)
    assert "road" in duty.read_text()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (WELD.replace("psi = 0\n", ""), "psi is missing"),
        (WELD.replace("slope", "slop"), "Write slope"),
        (WELD.replace("3", '"3"'), "slope must be a number"),
        (WELD.replace("3", "-3"), "weld.toml: The slope must be from 1"),
    ],
)
def test_a_bad_material_is_refused_by_its_key(save, text, cause):
    with pytest.raises(InputError, match=cause):
        read_material(save(text, "weld.toml"))


@pytest.mark.parametrize(
    ("text", "runout"),
    [
        (table("amplitude_mpa,cycles,failed"), None),
        (table("Stress amplitude (MPa),N,Run-out", ("yes", "")), None),
        (table("Stress range [Pa],Life,Result", ("Survived", "Fracture"), 2e6), None),
        (table("amplitude_mpa,cycles,specimen", ("a", "b")), 1e8),
        (table("amplitude_mpa,cycles,notes", ("run-out", "")), None),
        (table("amplitude_mpa,cycles,failed,Stress ratio", ("0,-1", "1,-1")), None),
    ],
)
def test_a_table_of_tests_in_its_usual_forms(save, text, runout):
    fit = fit_tests(save(text), FileOptions(), runout)
    assert (fit.slope, fit.endurance_limit_mpa, fit.knee_cycles) == pytest.approx((3, 50, 8e6))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (table("amplitude_mpa,cycles,specimen", ("a", "b")), "may be run-outs"),
        (table("amplitude_mpa,cycles,result", ("?", "failure")), "Line 5 has '\\?'"),
        (table("amplitude_mpa,cycles,failed,R", ("0,0.1", "1,0.1")), "'R' is not -1"),
        (table("amplitude_mpa,cycles,failed,Mean stress", ("0,0", "1,50")), "is not 0"),
        (table("amplitude_mpa,cycles,status"), "not which way round"),
        (table("amplitude_mpa,cycles (10^3),failed"), "not a plain number"),
        ("amplitude_mpa,cycles\n400,15625\n90,10000214\n80,10000533\n", "“runout” = 10000214"),
        (table("amplitude,cycles,failed"), "no unit of stress"),
        (table("max stress (MPa),cycles,failed"), "is a peak"),
        (table("load_kn,cycles,failed"), "amplitude_mpa"),
    ],
)
def test_a_table_of_tests_that_could_be_misread_is_refused(save, text, cause):
    with pytest.raises(InputError, match=cause):
        fit_tests(save(text), FileOptions())


def test_pylifes_table_of_tests():
    path = shared_file("data/sn_runouts.csv")
    fit = fit_tests(path, FileOptions())
    stress, cycles = np.loadtxt(path, delimiter=",", skiprows=1, usecols=(0, 1)).T
    top = stress > 310
    assert fit.slope == pytest.approx(-np.polyfit(np.log(stress[top]), np.log(cycles[top]), 1)[0])
    assert sum(len(level.runouts) for level in fit.levels) == 8
    assert 284 < fit.endurance_limit_mpa < 304
    assert "read as an amplitude" in " ".join(fit.warnings)


def test_a_curve_whose_slope_is_poorly_known_is_marked_as_an_estimate(save):
    exact = table("amplitude_mpa,cycles,failed")
    fits = [
        fit_tests(save(one), FileOptions()) for one in (exact, exact.replace("125000", "30000"))
    ]
    assert [fit.material("a", 0).estimated for fit in fits] == [False, True]
