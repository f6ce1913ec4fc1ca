"""`simulate` and the `design` commands, as a user runs them."""

import re
import runpy
import shutil
import sys

import docx
import numpy as np
import pytest

from support.command import refusal_of, result_of, run
from support.shared import ROOT, reference, shared_file

MATERIAL = ("--material", "10khsnd-housing")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_a_ride_is_a_history_that_analyze_and_mix_take_as_simulated(folder):
    way = ("--road-class", "E", "--length", 0.5, "--seed", 3)
    ride = result_of("simulate", *way, "--speed", 30, "--output", "dirt.csv")
    assert (folder / "dirt.csv").read_text().splitlines()[0] == "time_s,distance_km,load_kn"
    time_s, distance_km, load_kn = np.loadtxt("dirt.csv", delimiter=",", skiprows=1).T
    assert (time_s[-1], distance_km[-1], len(time_s)) == pytest.approx((60, 0.5, 30_001))
    assert load_kn.max() == pytest.approx(ride["max_kn"], abs=1e-3)
    rated = result_of("analyze", "dirt.csv", "--coefficient", 0.8)
    (swept,) = result_of("design", "sweep", *way, "--speeds", 30, "--coefficient", 0.8)["speeds"]
    (folder / "duty.toml").write_text(
        'coefficient = 0.8\n[[road]]\nfile = "dirt.csv"\ndistance_km = 0.5\nshare = 1\n'
    )
    mixed = result_of("mix", "duty.toml")
    life_km = 0.5 * rated["channels"][0]["life_blocks"]
    assert (swept["life_km"], mixed["life_km"]) == pytest.approx((life_km, life_km), rel=1e-4)
    bearing = result_of("design", "bearings", "--history", "dirt.csv", "--shares", 1, "--rpm", 99)
    assert (rated["simulated"], mixed["simulated"], bearing["simulated"]) == (True, True, True)


def test_the_real_road_gives_loads_about_the_static_one():
    road = shared_file("data/road_profile.txt")
    ride = result_of("simulate", "--road", road, "--speed", 60, "--output", "real.csv")
    assert ride["distance_km"] == pytest.approx(0.544)
    assert 0.5 < ride["min_kn"] / ride["static_kn"] < 1 < ride["max_kn"] / ride["static_kn"] < 1.5


def test_a_roads_own_speeds_serve_unless_one_is_given(folder):
    (folder / "road.csv").write_text(
        "distance_m,elevation_m,speed_kmh\n500,0,36\n600,0,0\n700,0,36\n"
    )
    command = ("simulate", "--road", "road.csv", "--output", "ride.csv")
    assert result_of(*command)["duration_s"] == pytest.approx(40)
    assert result_of(*command, "--speed", 72)["duration_s"] == pytest.approx(10)
    made = result_of("simulate", "--speed-file", "road.csv", "--output", "ride.csv")
    assert (made["distance_km"], made["duration_s"]) == pytest.approx((0.2, 40))


def test_an_edited_vehicle_is_the_one_that_is_driven(folder):
    assert run("design", "vehicle", "--output", "own.toml").code == 0
    text = (folder / "own.toml").read_text().replace("29700", "20000")
    (folder / "own.toml").write_text(text)
    ride = result_of(
        "simulate", "--vehicle", "own.toml", "--axle", 1, "--length", 0.02, "--output", "a.csv"
    )
    assert ride["static_kn"] == pytest.approx((20_000 * 0.95 / 4.6 + 900) * 9.80665e-3)
    assert "exists" in refusal_of("design", "vehicle", "--output", "own.toml")


def test_weibull_and_its_plot(folder):
    case = reference("weibull")
    rows = [
        f"{life},{int(key == 'failures')}"
        for key in ("failures", "survivors")
        for life in case[key]
    ]
    (folder / "fleet.csv").write_text("\n".join(["life,failed", *rows]))
    fit = result_of("design", "weibull", "fleet.csv", "--plot", "paper.svg")
    assert (fit["shape"], fit["scale"]) == pytest.approx((1.154427, 134_651.04), rel=1e-5)
    assert "Weibull probability plot" in (folder / "paper.svg").read_text()
    (folder / "bench.csv").write_text("cycles\n200000\n800000\n")
    tables = ("--fleet", "fleet.csv", "--bench", "bench.csv", "--plot", "f.png")
    found = result_of("design", "correspond", *tables, "--life", fit["median"])
    assert found["required"]["cycles"] == pytest.approx(400_000)
    swapped = refusal_of("design", "correspond", "--fleet", "bench.csv", "--bench", "fleet.csv")
    assert "must be in km" in swapped


def test_a_historys_distance_weights_the_bearings_load(folder):
    (folder / "run.csv").write_text("time_s,distance_m,stress_mpa\n0,0,8\n1,3,8\n2,3,700\n3,4,16\n")
    options = ("--history", "run.csv", "--shares", 0.5, "--rpm", 100)
    (found,) = result_of("design", "bearings", *options, "--coefficient", 0.8)["bearings"]
    assert found["load_kn"] == pytest.approx(0.5 * (0.75 * 10**3 + 0.25 * 20**3) ** (1 / 3))
    assert "give --coefficient" in refusal_of("design", "bearings", *options)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("design allocate --life 1e5 --reliability 1 --units 5 --parts 3 --variation 0.2", "never"),
        ("design allocate --life 1e5", "needs --reliability, --units, --parts, --variation"),
        ("design bearings --lives 14,000", "numbers with commas"),
        ("design bearings --loads 1,2,3 --rpm 5,6", "one value in --rpm, or one for each of 3"),
        ("design bearings --count 2 --unit kN", "--unit is for a --history"),
        ("design size --cycles 1e6 --arm 400", "with --load"),
        ("design correspond --life 5", "Give either --fleet and --bench"),
        ("design correspond --duty d.toml --load 9 --b -0.1", "Strain-life needs --k-prime"),
        ("design sweep --road-class E", "give --coefficient"),
        ("simulate --road r.txt --road-class E --output a.csv", "not both"),
        ("simulate --road a.csv --output a.csv", "is an input"),
        ("simulate --output a.txt", "must end in .csv"),
    ],
)
def test_bad_input_exits_with_its_cause(folder, command, cause):
    assert cause in refusal_of(*command.split())
    assert list(folder.iterdir()) == []


def test_the_page_prints_what_it_shows(folder, capsys, monkeypatch):
    page = (ROOT / "docs" / "design.md").read_text()
    for name in ("reference_case.py", "required_life.py"):
        shutil.copy(ROOT / "examples" / name, folder)
    monkeypatch.syspath_prepend(folder)
    for step in "".join(re.findall(r"```console\n(.*?)```", page, re.DOTALL)).split("$ ")[1:]:
        command, *shown = step.replace("\\\n", "").splitlines()
        program, *arguments = command.split()
        if program == "python":
            monkeypatch.setattr(sys, "argv", arguments)
            runpy.run_path(arguments[0], run_name="__main__")
        printed = capsys.readouterr().out if program == "python" else run(*arguments).out
        assert [line for line in shown if line not in printed] == []
    report = docx.Document("reference-case.docx").element.body.xml
    assert ("simulated" in report.lower(), "typical values" in report) == (True, True)


def test_the_section_that_is_shown_passes():
    size = (
        "design size --cycles 750000 --load 320 --arm 400 --rated-load 128 --tensile-strength 540"
    )
    needed = max(one["section"] for one in result_of(*size.split())["checks"])
    assert needed == 308.2  # 6.5 * 64 kN * 400 mm / 540 MPa = 308.15 cm³
    assert "passes every check" in result_of(*size.split(), "--section", needed)["verdict"]


def test_lives_that_may_have_thousands_points_draw_a_warning(folder):
    (folder / "lives.csv").write_text("life;failed\n120.500;1\n250.300;1\n98.000;1\n")
    assert "read as a decimal point" in run("design", "weibull", "lives.csv").err
