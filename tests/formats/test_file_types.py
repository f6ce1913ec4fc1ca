import subprocess
import sys
from typing import get_args

import pytest

from axlegauge.formats.export.writing import HistoryFormat, SheetFormat, format_of
from axlegauge.formats.history.history import History
from axlegauge.formats.io import file_types
from axlegauge.formats.io.file_types import FILE_TYPES, FileType, load
from axlegauge.signals.errors import InputError

READ_AND_LIST_MODULES = """
import sys, pathlib, numpy
before = set(sys.modules)
import axlegauge.formats.config.material_file
from axlegauge.formats.tables.cycle_table import open_input
history = open_input(pathlib.Path(sys.argv[1]))
assert list(history.read(history.signals))
print(*set(sys.modules) - before)
"""


@pytest.mark.parametrize("entry", FILE_TYPES, ids=lambda entry: entry.name)
def test_an_entry_names_code_that_exists_and_can_be_reached(entry):
    writer = entry.writer and entry.writer.function
    for reference in filter(
        None, [entry.channel_reader, entry.line_reader, entry.text_reader, writer]
    ):
        assert callable(load(reference))
    assert entry.signature or not entry.has_binary_reader
    assert bool(entry.first_line) == bool(entry.text_reader)
    assert bool(entry.library) == bool(entry.extra)


def test_one_entry_is_enough_to_read_a_new_format(monkeypatch, save):
    entry = FileType("a trial file", first_line="TOA5,trial", text_reader="text.toa5:Toa5Text")
    monkeypatch.setattr(file_types, "FILE_TYPES", (entry,))
    history = History(save("TOA5,trial\ntime,a\ns,MPa\nSmp,Smp\n0,1\n1,7\n2,3\n"))
    assert history.format == "a trial file"
    assert next(history.read(history.signals)).tolist() == [[1, 7, 3]]


def test_the_formats_that_are_written_come_from_the_table(tmp_path):
    assert get_args(SheetFormat) == ("csv", "xlsx", "npy", "parquet")
    assert get_args(HistoryFormat) == ("csv", "xlsx", "npy", "parquet", "rsp", "mf4")
    assert format_of(tmp_path / "run.TIM", history=True) == "rsp"
    with pytest.raises(InputError, match=r"must end in \.csv or \.xlsx or \.npy or \.parquet\.$"):
        format_of(tmp_path / "run.rsp", history=False)


def test_a_plain_csv_imports_no_other_reader(save):
    command = [sys.executable, "-c", READ_AND_LIST_MODULES, save("time_s,a\n0,1\n1,7\n2,3\n")]
    modules = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    words = {word for module in modules for word in module.split(".")}
    assert "text_source" in words
    assert not words & {"binary", "export", "speed_log", "logger_text", "lvm", "toa5", "mts"}
    assert not words & {"subprocess", "pickle", "gzip", "tomllib", "tomli_w", "pydantic"}
