import shutil
import subprocess

import docx
import numpy as np
import openpyxl
import pytest

from axlegauge.fatigue import BenchTarget, Duty, Road, Settings, count_stress, plan_bench
from axlegauge.formats import count_files, write_report
from axlegauge.signals import InputError

from support.roads import HOUSING, as_csv, block, cycles_to_failure, road

HOSTILE = "=1+1 <w:b/> $x^$ _{a} \x07"


@pytest.fixture(scope="module")
def counted(save):
    path = save(as_csv(road(60), "simulated_stress_mpa"), "ride.csv")
    return count_files(path, settings=Settings(material=HOUSING, scatter=0.2), distance_km=0.5)


def opened(result, path, **options):
    write_report(result, path, **options)
    document = docx.Document(path)
    tables = [
        [[cell.text for cell in row.cells] for row in table.rows] for table in document.tables
    ]
    return document, [paragraph.text for paragraph in document.paragraphs if paragraph.text], tables


def test_the_report_leads_with_the_verdict_and_its_rows_add_up(counted, tmp_path):
    (result,) = counted.assessment().channels
    document, texts, tables = opened(counted, tmp_path / "a.docx", title=HOSTILE)
    assert (texts[0], texts[2]) == (HOSTILE.replace("\x07", "?"), f"Simulated. {result.verdict}")
    assert "SIMULATED" in document.sections[0].header.paragraphs[0].text
    headings, *rows, total = next(table for table in tables if "n/N" in table[0])
    assert headings[1:] == [
        *("average amplitude", "maximum amplitude", "mean", "minimum valley", "maximum peak"),
        *("R", "cycles", "σeq", "n/N"),
    ]
    assert len(rows) == 13
    assert [sum(float(row[-1]) for row in rows), float(total[-1])] == pytest.approx(
        [result.damage] * 2, rel=5e-4
    )
    assert len(document.inline_shapes) == 3
    assert {"σeq = σa + ψ·σm", "Findings", "Housing and calibration", "Settings"} <= set(texts)


def test_the_text_and_the_workbook_hold_the_same_table_and_the_text_reads_back(counted, tmp_path):
    (result,) = counted.assessment().channels
    for name in ("a.tsv", "a.xlsx"):
        write_report(counted, tmp_path / name, title=HOSTILE[:-2])
    text = np.genfromtxt(tmp_path / "a.tsv", delimiter="\t", skip_header=1)
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    cells = np.array([*book["Classes"].values][1:-1], dtype=float)
    assert cells == pytest.approx(text, nan_ok=True)
    assert text[:, -1].sum() == pytest.approx(result.damage)
    title = next(row[1] for row in book["Basis"].rows if row[0].value == "Title")
    assert (title.value, title.data_type) == (HOSTILE[:-2], "s")
    again = count_files(tmp_path / "a.tsv").assessment()
    assert (again.simulated, again.channels[0].cycles) == (True, result.cycles)
    assert again.channels[0].damage == pytest.approx(result.damage, rel=0.05)


@pytest.mark.parametrize(
    ("stress", "options", "verdict", "pictures"),
    [
        ([5, 5], {}, "No verdict", 0),
        ([0, 9], {"rule": "miner"}, "No damage", 3),
        ([0, 9], {"residue": "discard"}, "No damage", 1),
        ([-9, -90], {"mean_stress": "swt"}, "No damage", 2),
        (block(), {"rule": "falling-limit", "falling_limit": 1}, "Median life: 4 160 passes", 2),
    ],
)
def test_every_kind_of_result_has_a_report(tmp_path, stress, options, verdict, pictures):
    document, texts, _ = opened(count_stress(stress, Settings(**options)), tmp_path / "a.docx")
    assert texts[2].startswith(verdict)
    assert len(document.inline_shapes) == pictures


def test_a_dutys_report_has_its_roads_and_its_plan_and_opens_in_libreoffice(counted, tmp_path):
    settings = counted.channels[0].tally.settings
    table = count_stress(block([300], [2]), settings, distance_km=10)
    duty = Duty(
        [
            Road(name=HOSTILE[:-2], counted=counted, share=0.9),
            Road(name="table", counted=table, share=0.1),
        ]
    )
    plan = plan_bench(
        duty, BenchTarget(distance_km=1e4, coefficient_mpa_per_kn=0.8, rated_load_kn=160)
    )
    _, texts, tables = opened(duty, tmp_path / "a.docx", plan=plan)
    assert [row[0] for row in tables[0]] == ["road", HOSTILE[:-2], "table"]
    _, top, *_ = next(table for table in tables if "n/N" in table[0])
    assert (float(top[-3]), float(top[-1])) == pytest.approx(
        (2, 2 / cycles_to_failure(300)), rel=1e-3
    )
    assert {plan.verdict, plan.norm.verdict, "Block programme"} <= set(texts)

    if not (office := shutil.which("soffice")):
        pytest.skip("LibreOffice is not installed, so the report was not opened in it")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = [office, profile, "--headless", "--convert-to", "txt:Text (encoded):UTF8", "a.docx"]
    subprocess.run(convert, cwd=tmp_path, check=True, timeout=120, capture_output=True)
    assert duty.mix().verdict in (tmp_path / "a.txt").read_text()


def test_a_report_never_takes_the_place_of_a_recording(counted, tmp_path):
    with pytest.raises(InputError, match=r"must end in \.docx"):
        write_report(counted, tmp_path / "ride.csv")


def test_a_file_that_changes_between_the_two_readings_is_refused(save, tmp_path):
    counted = count_files(path := save("a (MPa)\n0\n200\n0\n"))
    path.write_text("a (MPa)\n0\n200\n0\n900\n")
    with pytest.raises(InputError, match="changed while it was being read"):
        write_report(counted, tmp_path / "a.tsv")
