import codecs

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from axlegauge.signals import InputError

CLEAN = "Time (s),Stress (MPa)\n0.0,12.5\n0.5,-3.25\n1.0,40\n1.5,7.5\n"
STRESS = [12.5, -3.25, 40, 7.5]


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        *(CLEAN.replace(",", mark) for mark in (";", "\t", "|", " ", "    ", ", ", " ; ")),
        *(CLEAN.replace(",", mark).replace(".", ",") for mark in (";", "\t", "|", " ")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n", ",\n", ",,,\n")),
        CLEAN.rstrip(),
        CLEAN + "\x1a",
        CLEAN + "\0" * 500,
        CLEAN + ",\n,\n",
        CLEAN.replace("-", "−"),
        CLEAN.replace("12.5", "+1.25E+01").replace("7.5", "7.5D0"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Axle test 4\nRate,2\nGain,2.5\n\n" + CLEAN,
        "# " + CLEAN.replace("1.0,", "# paused\n1.0,"),
        CLEAN.replace("Time (s),Stress (MPa)", "Time,Stress\ns,MPa"),
        CLEAN.replace("Time (s),Stress (MPa)", "Time,Stress\n[s],[MPa]"),
        CLEAN.replace("Time (s),Stress (MPa)", '"Time\n(s)","Stress\n(MPa)"'),
        CLEAN.replace("1.0,", "Time (s),Stress (MPa)\n1.0,"),
        '"Time, s","Stress, MPa"\n"0,0","12,5"\n"0,5","-3,25"\n"1,0","40"\n"1,5","7,5"\n',
        "Time,s Stress,MPa\n0,0 12,5\n0,5 -3,25\n1,0 40,0\n1,5 7,5\n",
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(read, text):
    table = read(text)
    assert (table.headings, table.columns) == ([("Stress", "MPa")], [STRESS])
    assert (table.period_s, table.warnings) == (0.5, "")


@pytest.mark.parametrize(
    ("name", "unit", "encoding", "mark"),
    [
        ("Brücke", "µm/m", "utf-8", b""),
        ("Brücke", "µm/m", "utf-8", codecs.BOM_UTF8),
        ("Brücke", "µm/m", "utf-16-le", codecs.BOM_UTF16_LE),
        ("Brücke", "µm/m", "utf-16-be", codecs.BOM_UTF16_BE),
        ("Brücke", "µm/m", "utf-16-le", b""),
        ("Brücke", "µm/m", "utf-16-be", b""),
        ("Brücke", "µm/m", "utf-32-le", codecs.BOM_UTF32_LE),
        ("Brücke", "N/mm²", "cp1252", b""),
        ("Напряжение", "МПа", "cp1251", b""),
    ],
)
def test_the_encoding_is_found(read, name, unit, encoding, mark):
    table = read(mark + CLEAN.replace("Stress", name).replace("MPa", unit).encode(encoding))
    assert (table.headings, table.columns) == ([(name, unit)], [STRESS])


@pytest.mark.parametrize("heading", ["", "Stress\n", "Stress, MPa\n", "Stress (MPa, filtered)\n"])
def test_one_column_with_decimal_commas_is_not_two_columns(read, heading):
    assert read(heading + "12,5\n3,25\n40,0\n7,5\n").columns == [[12.5, 3.25, 40, 7.5]]


@pytest.mark.parametrize("heading", ["time,load", "time,kN", "t,mV", "Time (ms),MPa"])
def test_two_headings_make_two_columns_of_whole_numbers(read, heading):
    assert read(heading + "\n0,12\n1,3\n2,40\n3,7\n").columns == [[12, 3, 40, 7]]


@pytest.mark.parametrize("title", ["", "Axle log\n"])
def test_numbered_rows_or_decimal_commas_must_be_told_apart_by_the_user(read, title):
    text = title + "1,5\n2,25\n3,75\n"
    with pytest.raises(InputError, match=r"'1,5'.*“decimal” = comma.*“delimiter” = comma"):
        read(text)
    assert read(text, decimal="comma").columns == [[1.5, 2.25, 3.75]]
    assert read(text, delimiter="comma").columns == [[5, 25, 75]]


@pytest.mark.parametrize("start", ["", "a;", "a\t"])
@pytest.mark.parametrize(
    ("mark", "as_decimal", "as_thousands"), [(",", "comma", "point"), (".", "point", "comma")]
)
def test_a_mark_that_may_separate_thousands_is_refused(read, start, mark, as_decimal, as_thousands):
    text = "".join(f"{start}{cell}\n" for cell in ("F (N)", f"1{mark}250", "-325", f"4{mark}075"))
    with pytest.raises(InputError, match=r"“decimal” = point or .*“decimal” = comma"):
        read(text)
    assert read(text, decimal=as_decimal).columns == [[1.25, -325, 4.075]]
    assert read(text, decimal=as_thousands).columns == [[1250, -325, 4075]]


def test_three_decimals_after_every_comma_are_decimals_with_a_warning(read):
    table = read("a;b\n7,125;2,500\n1,250;9,750\n")
    assert table.columns == [[7.125, 1.25], [2.5, 9.75]]
    assert "point if it separates thousands" in table.warnings


@pytest.mark.parametrize("cell", ["1,250.5", "1.250,5", "1 250,5", "1\u00a0250,5", "1'250.5"])
def test_thousands_beside_a_decimal_mark_are_read(read, cell):
    assert read(f"time_s;F (N)\n0;{cell}\n1;-325\n2;{cell}\n").columns == [[1250.5, -325, 1250.5]]


def test_commas_in_both_roles_are_refused(read):
    with pytest.raises(InputError, match=r"Line 1 has 2 headings.*semicolons"):
        read("Time,Stress\n0,0,12,5\n0,5,3,25\n1,0,40,5\n")


@pytest.mark.parametrize("option", ["delimiter", "decimal"])
def test_an_unknown_mark_is_refused_with_the_choices(read, option):
    with pytest.raises(InputError, match=f"“{option}” must be one of .*comma.*not 'colon'"):
        read(CLEAN, **{option: "colon"})


@pytest.mark.parametrize("mark", [",", ";", "\t"])
@pytest.mark.parametrize("label", ["Fri Mar 01 10:00:00 2024", "run 12 of 2024"])
def test_numbers_within_a_label_are_not_channels(read, label, mark):
    rows = [("Label", "F (kN)"), (label, "12"), (label, "3"), (label, "40")]
    table = read("".join(mark.join(row) + "\n" for row in rows))
    assert (table.headings, table.columns) == ([("F", "kN")], [[12, 3, 40]])


def test_a_note_may_hold_delimiters_and_line_breaks(read):
    text = 'time_s,a,note\n0,1.5,"kerb, left\n7,9.5,hard"\n1,2.5,12" rut\n2,3.5,"\n3,4.5,"\n'
    assert read(text).columns == [[1.5, 2.5, 3.5, 4.5]]
    with pytest.raises(InputError, match="Line 7 has 'ERR'"):
        read(text + "4,ERR,\n")


@settings(max_examples=120)
@given(
    hundredths=st.integers(1, 3).flatmap(
        lambda width: st.lists(
            st.lists(st.integers(-500_000, 500_000), min_size=width, max_size=width),
            min_size=3,
            max_size=12,
        )
    ),
    delimiter=st.sampled_from([",", ";", "\t", "|", "  "]),
    decimal=st.sampled_from(".,"),
    form=st.sampled_from([".2f", "+.2f", ".4f", ".6E"]),
    quoted=st.booleans(),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    title=st.sampled_from([[], ["Axle test"], ["# logger 2", ""]]),
    ended=st.booleans(),
)
def test_any_dialect_of_a_table_reads_as_the_clean_one(
    read, hundredths, delimiter, decimal, form, quoted, end, encoding, title, ended
):
    values = [[number / 100 for number in row] for row in hundredths]
    names = ["left", "right", "Träger"][: len(values[0])]
    rows = [["Time (s)", *(f"{name} (µm/m)" for name in names)]] + [
        [format(number, form).replace(".", decimal) for number in (at / 4, *row)]
        for at, row in enumerate(values)
    ]
    quote = '"' if quoted or delimiter == decimal else ""
    lines = title + [delimiter.join(quote + cell + quote for cell in row) for row in rows]
    table = read((end.join(lines) + end * ended).encode(encoding))
    assert table.headings == [(name, "µm/m") for name in names]
    assert table.columns == [list(column) for column in zip(*values, strict=True)]
    assert table.period_s == 0.25
