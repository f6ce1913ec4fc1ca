import re

import numpy as np
import pytest

from support.command import refusal_of, result_of, run
from support.roads import as_csv, road

NOTCH = ["--notch=2.389837", "--k-prime=1060", "--n-prime=0.14", "--sigma-f=1160"]
NOTCH += ["--b", -0.081, "--epsilon-f", 1.1, "--c", -0.65]


@pytest.fixture
def ride(tmp_path):
    (path := tmp_path / "ride.csv").write_text(as_csv(road(50, seconds=120)))
    return path


def test_a_material_is_added_edited_used_and_compared(tmp_path):
    weld, blocks = tmp_path / "weld.toml", tmp_path / "blocks.csv"
    assert "needs --knee, --psi" in refusal_of(
        "material", "save", weld, "--endurance-limit", 50, "--slope", 4
    )
    run("material", "save", weld, "--endurance-limit=50", "--slope=4", "--knee=2e6", "--psi=0")
    edited = result_of("material", "save", weld, "--slope", 3, "--source", "our tests")
    assert (edited["name"], edited["slope"], edited["knee_cycles"]) == ("weld", 3, 2e6)
    blocks.write_text("amplitude_mpa,mean_mpa,count\n100,0,50\n")
    found = result_of("analyze", blocks, "--material", weld)
    assert (found["settings"]["material"], found["channels"][0]["warnings"]) == ("weld", [])
    assert found["channels"][0]["life_blocks"] == pytest.approx(5000)
    shown = run("material", "compare", weld, "10KhSND-housing").out
    assert re.search(r"Cycles at ±50 MPa +2 000 000 ", shown)
    assert "recovered by fitting" in shown
    assert "give the path of its .toml file" in refusal_of("analyze", blocks, "--material", "weld")


def test_an_estimate_and_a_part(tmp_path):
    bar = result_of(
        "material", "estimate", "--tensile-strength", 540, "--output", tmp_path / "bar.toml"
    )
    assert (bar["endurance_limit_mpa"], bar["estimated"]) == (pytest.approx(267.84), True)
    part = result_of(
        "material", "part", tmp_path / "bar.toml", "--notch=2", "--size=0.8", "--surface=0.9"
    )
    assert part["endurance_limit_mpa"] == pytest.approx(267.84 / 2.6111, rel=1e-5)


def test_an_estimate_for_a_group_needs_its_roughness_and_takes_no_factors(tmp_path):
    estimate, saved = ("material", "estimate", "--tensile-strength", 500), tmp_path / "cast.toml"
    cast = result_of(*estimate, "--group=cast-steel", "--roughness=200", "--output", saved)
    assert (cast["endurance_limit_mpa"], cast["psi"]) == pytest.approx((152.865, 0.225), rel=1e-5)
    assert result_of("material", "compare", saved)["items"] == [cast]
    assert "--roughness" in refusal_of(*estimate, "--group=steel")
    assert "--group" in refusal_of(*estimate, "--roughness=25")
    assert "--notch" in refusal_of(*estimate, "--group=steel", "--roughness=25", "--notch=2")


def test_the_weld_classes_are_listed_by_detail():
    assert re.search(r"Bracket +Across the axle +iiw-fat80", run("material", "list").out)
    assert "en1993-71" in [one["name"] for one in result_of("material", "list")["items"]]


def test_a_fit_is_saved_only_with_a_psi(tmp_path):
    tests, saved = tmp_path / "tests.csv", tmp_path / "fitted.toml"
    tests.write_text(
        "amplitude_mpa,cycles,failed\n400,15625,1\n200,125000,1\n100,1e6,1\n25,1e8,0\n"
    )
    assert "give --psi" in refusal_of("material", "fit", tests, "--output", saved)
    assert run("material", "fit", tests, "--output", saved, "--psi", 0.1).out.startswith("Slope 3;")
    (material,) = result_of("material", "compare", saved)["items"]
    assert (material["endurance_limit_mpa"], material["knee_cycles"]) == pytest.approx((50, 8e6))


def test_strain_life_for_one_cycle_and_for_a_history(tmp_path):
    assert "Smith-Watson-Topper: 2 920 cycles" in run("strain-life", "--amplitude", 375, *NOTCH).out
    (path := tmp_path / "a.csv").write_text("load_kn\n" + "750\n-750\n" * 10)
    found = result_of("strain-life", path, "--coefficient", 0.5, "--distance", 5, *NOTCH)
    assert found["coffin_manson"]["life_km"] == pytest.approx(2175.88 / 2, rel=1e-5)
    assert "Give --c." in refusal_of("strain-life", "--amplitude", 375, *NOTCH[:-2])
    assert "either a history" in refusal_of("strain-life", *NOTCH)


def test_bending_with_torsion():
    lives = "--bending-life 2e4 --torsion-life 5e4 --bending-slope 6 --torsion-slope 8"
    assert "2746.1" in run("bending-torsion", *lives.split()).out


def test_the_other_counts_in_the_files_own_unit(tmp_path):
    (path := tmp_path / "a.csv").write_text(as_csv([-2, 1, -3, 5, -1, 3, -4, 4, -2], "u (mm)", 1))
    found = result_of("count", path, "--method", "exceedance", "--classes", 10, "--distance", 2)
    assert (found["unit"], found["counts"][0]) == ("mm", [4, 2, 1600])
    lines = run("count", path, "--method", "peaks", "--classes", 2, "--format", "csv").out
    assert lines == "level,maxima,minima\n0 to 10,4.0,0.0\n-10 to 0,0.0,3.0\n"
    assert "Down: from. Across: to" in run("count", path, "--method", "from-to").out


def test_classes_that_are_printed_can_be_rated_and_printed_again(ride, tmp_path):
    (table := tmp_path / "table.txt").write_text(run("cycles", ride, "--format", "table").out)
    exact, classed = (
        result_of("analyze", one, "--residue", "half")["channels"][0] for one in (ride, table)
    )
    assert classed["cycles"] == exact["cycles"]
    assert classed["damage"] < exact["damage"] < classed["by_max_amplitude"]["damage"]
    assert (
        run("cycles", table, "--format", "table").out.split()[-6:] == table.read_text().split()[-6:]
    )
    assert "It is a table of" in run("info", table).err

    (listed := tmp_path / "cycles.csv").write_text(run("cycles", ride).out)
    again = result_of("analyze", listed, "--unit", "MPa")["channels"][0]
    assert again["damage"] == pytest.approx(exact["damage"])


def test_the_breakdown_places_a_pothole_in_the_second_of_two_files(ride, tmp_path):
    stress = road(20, seconds=20)
    stress[1000] = 600
    (second := tmp_path / "second.csv").write_text(as_csv(stress))
    moments = result_of("analyze", ride, second, "--breakdown")["breakdown"]["moments"]
    assert moments["worst_cycles"][0]["peak_s"] == pytest.approx(125)
    assert re.search(r"600\.0 +125\.00", run("analyze", ride, second, "--breakdown").out)


def test_a_spectrum_of_stress_is_cross_checked_and_one_of_anything_else_is_still_given(
    ride, tmp_path
):
    shown = run("psd", ride, "--field", ride).out
    assert shown.startswith("The bench run is equivalent to the field run.")
    assert re.search(r"Resonances +2 Hz, 11 Hz", shown)
    assert "Dirlik's life is" in shown
    (path := tmp_path / "g.csv").write_text(as_csv(np.sin(np.arange(4000) * np.pi / 10), "a (g)"))
    found = result_of("psd", path)
    assert (found["unit"], found["cross_check"]) == ("g", None)
    assert found["psd"]["resonances"][0]["frequency_hz"] == pytest.approx(10)
    density = np.loadtxt(run("psd", path, "--format", "csv").out.splitlines()[1:], delimiter=",")
    assert np.trapezoid(density[:, 1], density[:, 0]) == pytest.approx(0.5, rel=0.01)


def test_a_report_is_refused_before_the_work_if_it_cannot_be_written(ride, tmp_path):
    assert "no folder" in refusal_of("analyze", ride, "--report", tmp_path / "absent" / "a.docx")
    assert "must end in" in refusal_of("analyze", ride, "--report", ride)
    assert "is an input" in refusal_of(
        "analyze", tmp_path / "a.tsv", "--report", tmp_path / "a.tsv"
    )


NOTCH = ["--notch", 2.389837, "--k-prime", 1060, "--n-prime", 0.14, "--sigma-f", 1160]
NOTCH += ["--b", -0.081, "--epsilon-f", 1.1, "--c", -0.65]


def test_strain_life_takes_the_channel_that_cracks_first_and_tells_of_a_dead_one(tmp_path):
    # By the S-N curve the first is the worse, since it gives no credit for compression.
    rows = "pressed (MPa),reversed (MPa),dead (MPa)\n-20,375,1\n-800,-375,1\n"
    (path := tmp_path / "a.csv").write_text(rows)
    assert result_of("analyze", path)["critical_channel"] == "pressed"
    found = result_of("strain-life", path, *NOTCH)
    assert (found["channel"], round(found["swt"]["life_blocks"])) == ("reversed", 2920)
    assert {"dead-gauge", "critical-point-unknown"} <= {one["code"] for one in found["findings"]}
    assert "options for a file" in refusal_of(
        "strain-life", "--amplitude", 9, "--unit", "kN", *NOTCH
    )


def test_torsion_that_does_no_damage_leaves_the_life_in_bending():
    slopes = ["--bending-slope", 6, "--torsion-slope", 8, "--torsion-life", "inf"]
    assert result_of("bending-torsion", "--bending-life", 2e4, *slopes)["life"] == pytest.approx(
        2e4
    )
    assert "The life in" in refusal_of("bending-torsion", "--bending-life", "inf", *slopes)
