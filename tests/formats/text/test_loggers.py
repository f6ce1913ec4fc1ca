import pytest

from axlegauge.signals import InputError

from support.saved import MTS, lvm_header, lvm_segment, mts_block

TOA5 = '"TOA5","1","CR6"\n"TIMESTAMP","RECORD","gauge"\n"TS","RN","{}"\n"","","Smp"\n'
STAMPED = '"2024-03-01 10:00:0{0}",{0},{1}\n'


def test_lvm_may_have_decimal_commas_comments_and_special_blocks(read):
    text = lvm_header(True) + "***Start_Special***\n1\t2\n***End_Special***\n"
    text += lvm_segment([1.25, -3.5], x_column=True).replace("1.250000", "1.250\tpaused, 12")
    table = read((text + lvm_segment([7], x_column=True, start=2)).replace(".", ","))
    assert (table.headings, table.columns) == ([("Stress", "MPa")], [[1.25, -3.5, 7]])
    assert (table.period_s, table.warnings) == (0.25, "")


def test_lvm_may_be_separated_by_commas(read):
    text = (lvm_header() + lvm_segment([1.5, 2, 0])).replace("\t", ",").replace("Tab", "Comma")
    table = read(text.replace("Stress", r"left\2C top"))
    assert (table.headings, table.columns) == ([("left, top", "MPa")], [[1.5, 2, 0]])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            lvm_header() + lvm_segment([1, 2]) + lvm_segment([3], "ksi"),
            r"line 28 .* Stress \[ksi\]",
        ),
        (lvm_header() + lvm_segment([1, 2]).replace("\tTime", "\tFrequency"), "axis is Frequency"),
        (lvm_header() + lvm_segment([1, 2, 3]).replace("2.000000", "ERR"), "Line 19 has 'ERR'"),
        (lvm_header(), "ends before its samples"),
        (MTS + mts_block([(0, 1)]) + mts_block([(1, 2)], units="Sec\tksi"), "units change"),
        (MTS + mts_block([(0, 1), (1, 2), ("ERR", 5), (3, 4)]), "no names and units.*'ERR 5'"),
        (MTS + mts_block([(0, 1), (1, 2), (2, "ERR"), (3, 4)]), "Line 12 has 'ERR'"),
        (TOA5.format("MPa") + STAMPED.format(0, 1) + TOA5.format("psi"), "line 9 .*units change"),
    ],
    ids=lambda value: value[:12],
)
def test_what_cannot_be_joined_or_read_is_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_mts_blocks_of_other_channels_are_left_out_until_they_are_asked_for(read):
    peaks = mts_block([(0.5, 90, 1), (1.5, -90, 1)], "Zeit\tKraft\tZyklus", "Sec\tkN\tcycles")
    text = MTS + mts_block([(0, 1), (1, 2)]) + peaks + mts_block([(2, 3)])
    assert read(text).columns == [[1, 2, 3]]
    assert "Zeit, Kraft, Zyklus. Choose sheet 2 to read them" in read(text).warnings
    assert read(text, sheet="2").columns[0] == [90, -90]


def test_toa5_keeps_units_that_are_not_known_and_its_codes_are_missing(read):
    values = (5.5, '"NAN"', -7999, 2.5)
    table = read(TOA5.format("uS") + "".join(STAMPED.format(*row) for row in enumerate(values)))
    assert (table.headings[-1], table.columns[-1]) == (("gauge", "uS"), [5.5, None, None, 2.5])
