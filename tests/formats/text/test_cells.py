import pytest

from axlegauge.signals import InputError


@pytest.mark.parametrize(
    "cell",
    ["", " ", "NaN", "-inf", "n/a", "null", "-", "9.9e37", "#N/A", "#DIV/0!", "#REF!", "#ЗНАЧ!"],
)
def test_a_missing_cell_is_never_zero_and_spares_its_neighbours(read, cell):
    table = read(f"a (MPa),b (MPa)\n5.5,{cell}\n{cell},2.5\n1.5,7.5\n")
    assert table.columns == [[5.5, None, 1.5], [None, 2.5, 7.5]]


def test_a_channel_may_end_before_the_others(read):
    table = read("time_s,a,b\n0,1.5,5\n1,2.5,6\n2,0.5,7\n3,4.5\n")
    assert table.columns == [[1.5, 2.5, 0.5, 4.5], [5, 6, 7, None]]


@pytest.mark.parametrize("cell", ["ERR", "12.5 MPa", "1.2.3", "(3.5)", "3.5-", "1_000", "0x1F"])
def test_text_among_numbers_is_reported_with_its_line(read, cell):
    with pytest.raises(InputError) as refusal:
        read(f"Title\n\ntime_s,a\n0,1.5\n1,2.5\n2,{cell}\n3,0.5\n")
    assert f"log.csv: Line 6 has {cell!r} under 'a'" in str(refusal.value)
    assert "leave the cell empty" in str(refusal.value)


def test_lines_are_numbered_through_a_long_file(read):
    with pytest.raises(InputError, match="Line 150002 has 'ERR'"):
        read("a (MPa)\r\n" + "1234.5\r\n-234.5\r\n" * 75_000 + "ERR\r\n1.5\r\n")


def test_no_sample_is_lost_or_torn_between_the_pieces_of_a_long_file(read):
    values = [at * 7 % 1001 + 0.5 for at in range(120_000)]
    table = read("time_ms;a\r\n" + "".join(f"{at};{x}\r\n" for at, x in enumerate(values)))
    assert table.columns == [values]
    assert (table.period_s, table.missed) == (pytest.approx(0.001), 0)


@pytest.mark.parametrize(
    "text",
    [
        "time_s,a (MPa)\n0.0,ERR\n0.1,2.5\n0.2,1.5\n0.3,4.5\n",
        "time_ms,a (MPa)\n0,ERR\n1,2.5\n2,1.5\n3,4.5\n",
        "a (MPa),b (MPa)\nERR,7\n1,2\n9,1\n3,4\n",
        "time,a (MPa),note\n10:00:00,about 4.5,ok\n10:00:01,2.5,ok\n10:00:02,1.5,ok\n",
        "a (MPa)\n4.5x\n2.5\n1.5\n",
        "a (MPa)\nERR\n2.5\n1.5\n",
    ],
)
def test_a_spoilt_first_sample_is_not_taken_for_the_heading(read, text):
    with pytest.raises(InputError, match="Line 2 looks like samples"):
        read(text)


def test_channels_may_be_named_by_numbers(read):
    table = read("time_s,1,2\n0,5.5,6.5\n1,2.5,3.5\n")
    assert (table.headings, table.columns) == ([("1", None), ("2", None)], [[5.5, 2.5], [6.5, 3.5]])


def test_a_first_line_that_may_number_the_columns_draws_a_warning(read):
    assert "Line 1 was read as samples" in read("0,1\n5.5,6.5\n2.5,3.5\n").warnings
    assert read("0,2\n5.5,6.5\n2.5,3.5\n").warnings == ""


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("time_s,a\n0,1.5\n1,2.5\n2,3,5\n3,1.5\n", "Line 4 has 3 cells where the others have 2"),
        ("a b c\n1 2 3\n9 5 6\n7 8\n1 2 3\n", "Line 4 has 2 cells where the others have 3"),
        ("time_s;a\n0;1.5\n1;2.5\n2;3,5\n3;1.5\n", "Line 4 has '3,5'.*“decimal”"),
        ("time_s,a (MPa)\n0,1.5\n1,2.5\ntime_s,a (Pa)\n0,1.5\n", "Line 4 has"),
        ("time_s,a\n0,1.5 MPa\n1,2.5 MPa\n", "'a' holds text. Put units in the heading"),
    ],
)
def test_a_row_unlike_the_others_is_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_a_column_of_rare_notes_is_not_a_channel(read):
    rows = [f"{at},{at % 7},{'hit the kerb' if at == 301 else ''}\n" for at in range(900)]
    assert read("time_s,a,note\n" + "".join(rows)).headings == [("a", None)]


def test_a_rare_number_in_another_style_is_not_dropped_as_a_note(read):
    rows = [f"{at};{at % 7};{'12,5' if at == 301 else ''}\n" for at in range(900)]
    text = "time_s;a;b\n" + "".join(rows)
    with pytest.raises(InputError, match=r"Line 303 has '12,5'.*“decimal”"):
        read(text)
    assert read(text, decimal="comma").columns[1][301] == 12.5


@pytest.mark.parametrize("last", ["200", "200,1", "200,1.25", "200,1.250e-0"])
def test_a_last_line_that_was_cut_off_is_left_out(read, last):
    table = read("time_s,a\n" + "".join(f"{at},1.250e-04\n" for at in range(200)) + last)
    assert table.columns == [[1.25e-4] * 200]
    assert "Line 202, the last, is cut short" in table.warnings


def test_a_whole_last_line_needs_no_line_end(read):
    assert read("a\n" + "1.25\n" * 200 + "7.50").columns == [[1.25] * 200 + [7.5]]
