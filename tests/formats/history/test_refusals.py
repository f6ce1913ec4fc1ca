import gzip
import time

import pytest

from axlegauge.formats.history.history import History
from axlegauge.signals import InputError

from support.shared import shared_file


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "It is empty"),
        (b"\n \n,,\n", "It is empty"),
        (b"time_s,stress_mpa\n", "no column of numbers"),
        (b"time_s\n0.1\n0.2\n", "a time column, but no channel"),
        (b"1.5,2.5,0.5,4.5\n", "all on one line"),
        (gzip.compress(b"TDSm" + bytes(40)), "a TDMS file packed with gzip. Unpack it"),
        (b"MATLAB 5.0 MAT-file", r"a MATLAB \.mat file, which is not read"),
        (b"\x89HDF\r\n", "an HDF5 file"),
        (b'"TOB1","CR1000"', "Campbell binary"),
        (b'{"stress": [\n1,\n2,\n3]}', "a JSON file"),
        (b"<html><table><tr><td>1", "HTML"),
        (b"PK\x03\x04\x14\x00", "a workbook"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "a workbook that is damaged"),
        (b"%PDF-1.7\n", "a PDF"),
        (bytes(range(256)) * 8, "not text"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_with_no_history_is_refused_by_name(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


@pytest.mark.parametrize(
    "heading",
    [
        "range,mean,count",
        "from,to,count",
        "amplitude_mpa,mean_mpa,n_cycles",
        "Stress range (MPa),Mean (MPa),Number of cycles",
        "Stress amplitude (MPa),Cycles",
    ],
)
def test_a_cycle_table_is_not_read_as_a_history(read, heading):
    rows = ["100,1000", "80,20000", "50,300000"]
    rows = [row.replace(",", ",5,") if heading.count(",") == 2 else row for row in rows]
    with pytest.raises(InputError, match="table of cycles"):
        read("\n".join([heading, *rows]))


def test_a_cycle_counter_does_not_make_a_history_a_cycle_table(read):
    assert read("damper_kn,cycles\n5.5,1\n2.5,1\n7.5,2\n").columns[0] == [5.5, 2.5, 7.5]


def test_a_real_table_of_cycles_is_no_history():
    with pytest.raises(InputError, match="table of cycles"):
        History(shared_file("reference/housing-dirt-26kmh-10km.txt"))


def test_a_missing_file_or_a_folder_is_refused(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(InputError, match=f"{path.name} cannot be read"):
            History(path)


@pytest.mark.parametrize(
    ("cells", "rows", "cause"),
    [(2_000_000, 1, "more than 1000000 characters"), (4097, 50, "more than 4096 columns")],
)
def test_a_file_beyond_a_limit_is_refused_quickly(save, cells, rows, cause):
    path = save(("1.5," * cells + "\n") * rows)
    started = time.process_time()
    with pytest.raises(InputError, match=cause):
        History(path)
    assert time.process_time() - started < 2


def test_what_unpacks_beyond_reason_is_refused_quickly(save):
    path = save(gzip.compress(b"0\n" * 500_000) * 2000)
    started = time.process_time()
    with pytest.raises(InputError, match="more than 200 times its size"):
        History(path)
    assert time.process_time() - started < 2
