"""`compare`, `bench-result`, and `bench-plan` with a reliability and a rig."""

import docx
import pytest

from support.command import refusal_of, result_of, run
from support.roads import BLOCK, HOUSING, as_csv, road


@pytest.fixture
def tables(tmp_path):
    for name, columns in {"a": BLOCK, "b": ([250, 150, 80], [2, 30, 400])}.items():
        rows = "".join(f"{size},0,{count}\n" for size, count in zip(*columns, strict=True))
        (tmp_path / f"{name}.csv").write_text("amplitude_mpa,mean_mpa,count\n" + rows)
    return tmp_path / "a.csv", tmp_path / "b.csv"


def test_two_tables_are_compared_per_km_and_drawn(tables, tmp_path):
    options = "--distance-a", 100, "--distance-b", 10, "--plot", tmp_path / "both.svg"
    found = result_of("compare", *tables, *options)
    assert found["ratios"] == pytest.approx({"3": 1.41099, "5": 2.54709, "8": 6.82466}, abs=5e-6)
    assert "cycles per km" in (tmp_path / "both.svg").read_text()
    assert "Per pass, B does 0.141 to 0.682 times" in run("compare", *tables).out


def test_a_refusal_names_the_side_and_the_flag(tables):
    assert "B: " in refusal_of("compare", tables[0], "absent.csv")
    assert "distance" in refusal_of("compare", *tables, "--distance-b", 0)


def test_a_comparison_with_a_clipped_history_fails_strict_until_that_is_accepted(tmp_path):
    files = tmp_path / "whole.csv", tmp_path / "clipped.csv"
    for file, top in zip(files, (None, 200), strict=True):
        file.write_text(as_csv(road(60, seconds=120).clip(None, top)))
    command = "compare", *files, "--material", HOUSING, "--strict"
    assert (run(*command).code, run(*command, "--accept", "clipping").code) == (1, 0)


def test_a_plan_proves_its_reliability_within_the_rig_and_the_report_says_so(tmp_path):
    (tmp_path / "dirt.csv").write_text(as_csv(road(60, seconds=20)))
    (duty := tmp_path / "duty.toml").write_text(
        '[[road]]\nfile = "dirt.csv"\ndistance_km = 1\nshare = 1\n'
    )
    claim = "--reliability 0.9 --confidence 0.9 --parts 6 --shape 2"
    options = f"--target 10000 --coefficient 0.8 --rig-min 5 --rig-max 380 {claim}".split()
    plan = result_of("bench-plan", duty, *options, "--report", tmp_path / "plan.docx")
    assert plan["test_factor"] == pytest.approx(1.90850, abs=5e-6)
    assert all(5 <= one["min_kn"] < one["max_kn"] <= 380 for one in plan["programme"]["levels"])
    text = " ".join(one.text for one in docx.Document(tmp_path / "plan.docx").paragraphs)
    for words in ("assumed β = 2", "Other slopes", "at least 5 kN and at most 380 kN"):
        assert words in text
    test = plan["constant_amplitude"]
    outcome = "--target-cycles", round(test["target_cycles"]), "--survived", test["cycles"]
    assert result_of("bench-result", *outcome, *claim.split())["met"]


def test_one_value_serves_for_all_the_parts_that_survived():
    command = "bench-result", "--target-cycles", 1e5, "--survived"
    proof = result_of(*command, 150_000, "--parts", 4)
    assert proof["reliability"] == pytest.approx(0.774264, abs=5e-7)
    proof = result_of(*command, 150_000, "--parts", 4, "--failed", 140_000)
    assert (proof["parts"], proof["failures"]) == (4, 1)
    assert "--parts says 4" in refusal_of(*command, "150000,160000", "--parts", 4)


def test_bearings_by_iso_281():
    found = result_of(
        "design", "bearings", "--count", 1, "--reliability", 0.95, "--method", "iso-281"
    )
    assert found["life_factor"] == pytest.approx(0.6379, abs=5e-5)
