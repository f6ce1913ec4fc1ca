"""What would pass for samples, and is not."""

import pytest

from axlegauge.signals import InputError

from support.command import result_of


def column(*values, heading="a (N)"):
    return "\n".join([heading, *map(str, values), ""])


@pytest.mark.parametrize("code", [-9999, 9999, -999, -999.9, -99999, 32767, -32768, "1e30"])
def test_a_loggers_code_far_from_the_readings_is_missing(read, code):
    table = read(column(code, 120, -80, code, 45))
    assert table.columns == [[None, 120, -80, None, 45]]
    assert f"has {float(code):.10g} in 2 rows" in table.warnings
    assert read(column(120, code, 45), missing="none").columns == [[120, float(code), 45]]


def test_a_code_just_outside_readings_with_decimals_is_missing(read):
    assert read(column(9000.25, -9999, -9100.5)).columns == [[9000.25, None, -9100.5]]


def test_a_reading_that_passes_through_such_a_value_is_kept(read):
    table = read(column(-9000, -9999, -11000, -2000))
    assert (table.columns, table.warnings) == ([[-9000, -9999, -11000, -2000]], "")


@pytest.mark.parametrize("values", [(8000, -9999, -8000), (-12000, -9000, 0, 3000, -9999, 3100)])
def test_a_value_that_may_be_either_is_kept_with_a_warning(read, values):
    table = read(column(*values))
    assert table.columns == [list(values)]
    assert "Give -9999 as the missing code" in table.warnings
    assert read(column(*values), missing="-9999").columns[0].count(None) == 1


def test_a_code_is_missing_on_the_second_reading_too(save):
    path = save("time_s,stress_mpa\n0,0\n1,300\n2,-9999\n3,20\n4,280\n")
    found = result_of("analyze", path, "--breakdown")["channels"][0]
    assert (found["min_stress_mpa"], found["missed"]) == (0, 1)


@pytest.mark.parametrize(
    "text",
    [
        "point,a\nA,1.5\nB,2.5\nC,0.5\nTotal,4.5\n",
        "point,a\nA,1.5\nB,2.5\nSubtotal:,4\nC,0.5\nИтого,4.5",
        "a,note\n1.5,ok\n2.5,ok\n0.5,ok\n4.5,SUM\n",
        "time_s,a\n0,1.5\n1,2.5\n2,0.5\n\nAverage,1.5\nMax,2.5\n",
    ],
)
def test_a_row_of_totals_is_left_out_with_a_warning(read, text):
    table = read(text)
    assert table.columns == [[1.5, 2.5, 0.5]]
    assert "Left out as a summary of other rows: line" in table.warnings


def test_a_label_that_may_mark_a_true_peak_keeps_its_row(read):
    table = read("a,note\n1.5,ok\n9.5,max\n0.5,total failure\n")
    assert table.columns == [[1.5, 9.5, 0.5]]
    assert "line 3 ('max')" in table.warnings
    assert read("turn,a\n" + "max,5\nmin,1\n" * 6).warnings == ""


def test_a_total_adds_no_cycles_to_a_block_table(save):
    path = save("block,amplitude_mpa,count\nA,100,10\nB,50,90\nTotal,150,100\n")
    assert result_of("analyze", path)["channels"][0]["cycles"] == 100


@pytest.mark.parametrize(
    "comment", ["# units: kN", "% time_s,a (kN)", "// now in kgf", "# time_ms,a"]
)
def test_a_comment_that_changes_the_unit_is_refused(read, comment):
    with pytest.raises(InputError, match=r"Line 4 names .* split the file"):
        read(f"time_s,a (N)\n0,1.5\n1,2.5\n{comment}\n2,0.5\n")


@pytest.mark.parametrize("comment", ["# added 20 kN", "# unit: N", "# a second run, min speed"])
def test_other_comments_change_nothing(read, comment):
    table = read(f"time_s,a (N)\n0,1.5\n1,2.5\n{comment}\n2,0.5\n")
    assert (table.columns, table.warnings) == ([[1.5, 2.5, 0.5]], "")


def test_a_comment_that_names_another_kind_of_unit_draws_a_warning(read):
    assert "Line 3 names ksi" in read("a\n1.5\n# in ksi\n2.5\n").warnings


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("Force (N)\n1 250\n12 400\n3 775\n", [1250, 12400, 3775]),
        ("1 250\n980\n-3 775\n", [1250, 980, -3775]),
        ("7 250,5\n2 040,25\n3 775,0\n", [7250.5, 2040.25, 3775]),
    ],
)
def test_spaces_between_thousands_do_not_make_two_columns(read, text, values):
    assert read(text).columns == [values]


def test_spaces_that_may_be_either_must_be_told_apart_by_the_user(read):
    text = "7 250\n2 400\n3 775\n"
    with pytest.raises(InputError, match=r"'7 250'.*“delimiter” = none.*“delimiter” = space"):
        read(text)
    assert read(text, delimiter="none").columns == [[7250, 2400, 3775]]
    assert read(text, delimiter="space").columns == [[7, 2, 3], [250, 400, 775]]
    assert read("a (N) b (N)\n" + text).columns == [[7, 2, 3], [250, 400, 775]]


def test_an_empty_row_in_a_single_column_may_be_a_missing_sample(read):
    assert "Empty rows among the samples: 1" in read(column(1.5, 2.5, "", 0.5, 4, "", "")).warnings
    assert read(column(1.5, 2.5, 0.5).replace("\n", "\n\n")).warnings == ""


@pytest.mark.parametrize(
    ("text", "simulated"),
    [
        ("# simulated by axlegauge, seed 4\ntime_s,stress_mpa\n0,0\n1,300\n2,0\n", True),
        ('"# Simulated, class C",\ntime_s,stress_mpa\n0,0\n1,300\n2,0\n', True),
        ("# simulated, seed 4\n0\n300\n0\n", True),
        ("stress_mpa\n0\n300\n# simulated\n0\n", True),
        ("# simulated\nrange,mean,count\n300,0,10\n", True),
        ("# not simulated\nstress_mpa\n0\n300\n0\n", False),
    ],
)
def test_a_comment_marks_a_file_as_simulated(save, text, simulated):
    path = save(text)
    assert result_of("analyze", path, "--unit", "MPa")["simulated"] == simulated
    assert result_of("info", path)["simulated"] == simulated
