import json

import pytest
import typer
from typer.testing import CliRunner

from axlegauge.cli.analyze import analyze
from axlegauge.cli.parsing import PlainCommand

from support.command import result_of
from support.service import axlegauge
from support.shared import shared_file

# At an amplitude of 200 MPa, N = 1e6 * (100 / 200) ** 3 = 125 000.
CURVE = ["--endurance-limit", 100, "--knee", 1e6, "--slope", 3]


def waves(folder, heading, amplitude):
    """Ten cycles in ten seconds."""
    path = folder / "log.csv"
    rows = (f"{at / 2},{amplitude * (-1) ** at}\n" for at in range(20))
    path.write_text(f"time_s,{heading}\n" + "".join(rows))
    return path


def test_the_munich_bridge_takes_no_damage():
    path = shared_file("data/bridge_munich_strain.csv")
    result = axlegauge("analyze", path, "--rule", "miner", "--residue", "half")
    row = next(line for line in result.stdout.splitlines() if line.startswith("DMS_CN "))
    _, samples, cycles, low, high, damage, life = row.split(maxsplit=6)
    assert (result.returncode, samples, cycles) == (0, "72000", "22347")
    assert (float(low), float(high)) == pytest.approx((-0.421, 1.775), abs=5e-4)
    assert (damage, life) == ("0", "no damage")
    assert result.stdout.startswith("DMS_CN. No damage")


@pytest.mark.parametrize(
    ("heading", "amplitude", "options"),
    [
        ("a", 200, "--unit MPa"),
        ("a (um/m)", 1000, "--modulus 200000"),
        ("load_kn", 50, "--coefficient 4 --static-load 10 --mean-stress none"),
        # 160 MPa about a mean of 400 MPa, of which psi adds a tenth.
        ("a (m/s2)", 80, "--coefficient 4 --unsprung-mass 500 --static-load 100 --psi 0.1"),
    ],
)
def test_each_kind_of_signal_gives_the_closed_form(tmp_path, heading, amplitude, options):
    path = waves(tmp_path, heading, amplitude)
    result = axlegauge("analyze", path, *CURVE, *options.split(), "--distance", 2, "--json")
    (channel,) = json.loads(result.stdout)["channels"]
    keys = ("damage", "life_blocks", "life_hours", "life_km")
    assert [channel[key] for key in keys] == pytest.approx([8e-5, 12_500, 125_000 / 3600, 25_000])


def test_json_has_the_fixed_shape_and_its_warnings_also_go_to_standard_error(tmp_path):
    result = axlegauge("analyze", waves(tmp_path, "a (MPa)", 200), "--json")
    found = json.loads(result.stdout)
    (channel,) = found["channels"]
    assert (found["critical_channel"], found["settings"]["material"]) == ("a", "10khsnd-housing")
    assert (channel["samples"], channel["cycles"], channel["life_km"]) == (20, 10, None)
    assert channel["life_status"] == "estimate"
    assert found["trust"] == "good"
    lines = result.stderr.splitlines()
    for line, one in zip(lines, found["findings"], strict=True):
        assert line.startswith(f"warning: {one['message']}")
        assert line.endswith(f"[{one['severity']}: {one['code']}]")
    assert "See --material. [note: default-material]" in result.stderr


def test_joined_files_give_one_life_for_the_chosen_channel(tmp_path):
    path = waves(tmp_path, "a (MPa)", 200)
    result = axlegauge("analyze", path, path, *CURVE, "--channel", 2, "--distance", 2)
    assert result.stdout.startswith("a. Median life: 12 500 km.")


def test_a_dead_gauge_gets_no_verdict(tmp_path):
    result = axlegauge("analyze", waves(tmp_path, "a (MPa)", 0))
    assert result.stdout.startswith("a. No verdict: the signal never changed.")


@pytest.mark.parametrize(
    ("text", "cause", "remedy"),
    [
        ("a\n1.5\n2.5\n", "'a' has no unit", "--unit"),
        ("a (MPa)\n1.5\n2.5\nERR\n0.5\n", "Line 4 has 'ERR'", "leave the cell empty"),
    ],
)
def test_bad_input_exits_2_with_one_line_of_file_cause_and_remedy(tmp_path, text, cause, remedy):
    path = tmp_path / "log.csv"
    path.write_text(text)
    result = axlegauge("analyze", path, "--json")
    (message,) = result.stderr.splitlines()
    assert (result.returncode, result.stdout) == (2, "")
    assert message.startswith(f"error: {path}: {cause}")
    assert remedy in message


def test_help_shows_no_python_types_or_braces():
    app = typer.Typer(rich_markup_mode=None, add_completion=False)
    app.command(cls=PlainCommand)(analyze)
    shown = CliRunner().invoke(app, ["--help"]).stdout
    assert "[OPTIONS] FILE..." in shown
    assert not set(shown) & set("{}<>")


def test_a_column_of_kilometres_gives_the_distance_and_a_wrong_one_is_pointed_out(tmp_path):
    ride = tmp_path / "ride.csv"
    ride.write_text("time_s,distance_km,stress_mpa\n0,7,0\n30,7.2,400\n60,,50\n90,7.5,0\n")

    def rated(*arguments):
        found = result_of("analyze", *arguments)
        return found["settings"]["distance_km"], " ".join(found["channels"][0]["warnings"])

    distance_km, warnings = rated(ride, ride)
    assert (distance_km, "distance" in warnings) == (1, False)
    distance_km, warnings = rated(ride, "--distance", 500)
    assert distance_km == 500
    assert "column covers 0.5 km" in warnings
    assert "mean speed of 15000 km/h" in warnings
    ride.write_text(ride.read_text().replace("7.2", "6"))
    assert rated(ride)[0] is None
