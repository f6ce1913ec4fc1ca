"""A required life and each gauge's own material, from the commands to the report."""

import csv

import docx
import numpy as np
import pytest

from axlegauge.jobs.declaration import declarations
from axlegauge.jobs.options import RatingOptions
from axlegauge.report.formulae import _CORRECTIONS

from support.command import refusal_of, result_of, run
from support.roads import as_csv, road

# 500 cycles with a range of 100 MPa in each km, on N = 2e6·(80/range)³.
WELD_KM = 2e6 * (80 / 100) ** 3 / 500
WELD = ("--material", "iiw-fat80", "--distance", "1")


@pytest.fixture
def sine(tmp_path):
    (path := tmp_path / "sine.csv").write_text(
        as_csv(100 + 50 * np.cos(np.arange(20_000) * 2 * np.pi / 40))
    )
    return path


def words_of(report):
    document = docx.Document(report)
    cells = [cell.text for table in document.tables for row in table.rows for cell in row.cells]
    return [one.text for one in document.paragraphs] + cells


@pytest.mark.parametrize(("share", "met"), [(0.5, True), (4, False)])
def test_a_target_gives_the_margin_in_life_and_in_stress(sine, share, met):
    target = result_of("analyze", sine, *WELD, "--target", share * WELD_KM)["target"]
    assert target["met"] is met
    assert target["life_margin"] == pytest.approx(1 / share, rel=1e-3)
    assert target["stress_margin"] == pytest.approx(share ** (-1 / 3), rel=1e-2)


def test_the_target_heads_the_text_and_the_report_and_a_weld_is_never_a_median(sine, tmp_path):
    report = tmp_path / "weld.docx"
    printed = run("analyze", sine, *WELD, "--target", 9000, "--breakdown", "--report", report)
    assert printed.out.startswith("The target of 9 000 km is not met")
    words = words_of(report)
    assert words[2].startswith("The target of 9 000 km is not met")
    assert "How far the life may be out" in words
    assert "median" not in (printed.out + " ".join(words)).lower()


def test_the_report_has_the_formula_of_every_correction_that_is_offered():
    assert set(_CORRECTIONS) == set(declarations(RatingOptions)["mean_stress"].choices)


def test_a_duty_takes_its_target_from_its_file_or_from_the_flag(sine):
    (duty := sine.with_name("duty.toml")).write_text(
        'material = "iiw-fat80"\ntarget = 1000\n'
        '[[road]]\nfile = "sine.csv"\ndistance_km = 1\nshare = 0.25\n'
        "[[road]]\nharmless = true\nshare = 0.75\n"
    )
    assert result_of("mix", duty)["target"]["life_margin"] == pytest.approx(4 * WELD_KM / 1000)
    assert result_of("mix", duty, "--target", 1e5)["target"]["met"] is False


def test_a_batch_holds_each_input_against_the_target(sine, tmp_path):
    table = tmp_path / "table.csv"
    printed = run("batch", sine, *WELD, "--target", 9000, "--workers", 1, "--output", table)
    assert "not met" in printed.out
    (row,) = csv.DictReader(table.read_text(encoding="utf-8-sig").splitlines())
    assert float(row["life_margin"]) == pytest.approx(WELD_KM / 9000)


def test_a_spectrum_refuses_a_target_that_it_could_only_ignore(sine):
    assert "--target" in refusal_of("psd", sine, "--target", 1000)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (["iiw-fat80"], "seat=iiw-fat71"),
        (["seat=iiw-fat80", "Seat=iiw-fat71"], "twice"),
        (["seat=iiw-fat81"], "seat: There is no weld class 81"),
    ],
)
def test_a_faulty_gauge_material_is_refused(tmp_path, values, cause):
    (path := tmp_path / "road.csv").write_text(as_csv(road(30, seconds=5), "seat [MPa]"))
    flags = [part for value in values for part in ("--gauge-material", value)]
    assert cause in refusal_of("analyze", path, *flags)
