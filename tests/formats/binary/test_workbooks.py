import gzip
import zipfile
from datetime import datetime, timedelta

import pytest

from support.command import refusal_of, result_of, run
from support.saved import workbook

ROWS = [["time_s", "stress_mpa"], [0, 1.234], [0.5, -250], [1, 40.125]]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


def first_of(path, *options):
    return [one["first"] for one in result_of("info", path, *options)["channels"]]


def test_the_sheet_with_the_numbers_is_read_and_others_are_named(path):
    workbook(path, Notes=[["Gain", 200], ["Rate", 2]], Empty=[], Run=ROWS)
    found = result_of("info", path)
    assert found["channels"][0]["first"] == [1.234, -250, 40.125]
    assert "'Run' was read, and not 'Notes'" in found["warnings"][0]


def test_two_sheets_of_numbers_need_a_choice(path):
    workbook(path, Left=ROWS, Right=[["a"], [7], [9]])
    assert "--sheet: 1 'Left', 2 'Right'" in refusal_of("info", path)
    assert first_of(path, "--sheet", " right") == first_of(path, "--sheet", 2) == [[7, 9]]
    assert "no sheet 'Rear'" in refusal_of("info", path, "--sheet", "Rear")


def test_text_among_numbers_is_reported_with_its_row(path):
    workbook(
        path, Run=[[], [], *([None, *row] for row in ROWS), [None, 1.5, "broke"], [None, 2, 3]]
    )
    assert "Line 7 has 'broke' under 'stress_mpa'" in refusal_of("info", path)


def test_an_empty_cell_or_an_error_is_missing(path):
    workbook(path, Run=[*ROWS, [1.5, None], [2, "#DIV/0!"], [2.5, 3]])
    (found,) = result_of("info", path)["channels"]
    assert (found["first"][3:], found["missed"]) == ([None, None], 2)


def test_numbers_typed_as_text_are_read_unless_they_are_ambiguous(path):
    workbook(path, Run=[*ROWS, [1.5, "12,5"], [2, "1,250"]])
    assert first_of(path) == [[1.234, -250, 40.125, 12.5, 1.25]]
    workbook(path, Run=[*ROWS, [2, "1,250"]])
    assert "'1,250' is text" in refusal_of("info", path)
    assert first_of(path, "--decimal", "point") == [[1.234, -250, 40.125, 1250]]


def test_text_that_was_pasted_into_one_column_is_split(path):
    workbook(path, Run=[["time_s;load_kn"], ["0;12,5"], ["1;-3,25"], ["2;7"]])
    assert first_of(path) == [[12.5, -3.25, 7]]


@pytest.mark.parametrize("start", [datetime(2024, 2, 29, 23, 59, 59), timedelta(hours=25)])
def test_dates_and_durations_give_the_rate(path, start):
    rows = [[start + timedelta(seconds=at / 2), at % 3] for at in range(6)]
    workbook(path, Run=[["Time", "a"], *rows])
    found = result_of("info", path)
    assert (found["channels"][0]["rate_hz"], found["warnings"]) == (2, [])


def test_a_document_is_not_taken_for_an_archive(path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("word/document.xml", "1\n2\n")
    assert "It is a document" in refusal_of("info", path)


TABLES = {
    ("analyze",): [["amplitude_mpa", "mean_mpa", "count"], [120.125, 10, 1000], [80, 0, 50000]],
    ("calibrate",): [["load_kn", "stress_mpa"], [0, 0.1], [20, 30.2], [40, 59.9], [60, 90.1]],
    ("material", "fit"): [
        ["amplitude_mpa", "cycles", "failed"],
        *(
            [size, life * spread, True]
            for size, life in ((200, 1e5), (150, 6e5))
            for spread in (1, 2, 3)
        ),
    ],
}


@pytest.mark.parametrize("command", TABLES)
def test_the_tables_of_other_commands_may_be_workbooks_or_packed(path, command):
    text = "".join(",".join(map(str, row)) + "\n" for row in TABLES[command])
    path.write_text(text)
    plain = result_of(*command, path)
    path.write_bytes(gzip.compress(text.encode()))
    assert result_of(*command, path) == plain
    workbook(path, Table=TABLES[command])
    assert result_of(*command, path) == plain


def test_the_reports_workbook_is_read_back_without_its_total(path, tmp_path):
    (ride := tmp_path / "ride.csv").write_text(
        "# simulated\nstress_mpa\n" + "0\n300\n50\n200\n" * 9
    )
    assert run("analyze", ride, "--report", path).code == 0
    before, after = result_of("analyze", ride), result_of("analyze", path)
    assert after["channels"][0]["cycles"] == before["channels"][0]["cycles"] == 18
    assert after["simulated"]
