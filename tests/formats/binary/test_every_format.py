import gzip
import math
import operator
import os
import random
import signal
import sys
import threading
import time
from datetime import datetime, timedelta
from functools import partial

import numpy as np
import psutil
import pytest

from axlegauge.formats.binary.worker import ReaderError, in_worker
from axlegauge.formats.text.dialect import DialectOptions
from axlegauge.jobs.description import describe
from axlegauge.signals import InputError

from support import instruments, saved
from support.command import refusal_of, result_of
from support.patience import wait_for
from support.saved import CYCLES, STRESS, timed

EVERY = saved.LOGGERS + saved.BINARY + instruments.EVERY


@pytest.fixture
def path(tmp_path):
    """With no suffix, as an upload has."""
    return tmp_path / "run"


def cycles_of(path, *options):
    found = result_of("cycles", path, *options)["cycles"]
    return sorted((one["range"], one["mean"], one["count"]) for one in found)


def channels_of(path, *keys, options=()):
    found = result_of("info", path, *options)["channels"]
    return [tuple(one[key] for key in keys) for one in found]


def assert_is_the_history(path):
    found = result_of("info", path)
    (one,) = found["channels"]
    assert (one["name"], one["samples"], one["missed"]) == ("Stress", 9, 0)
    assert (one["rate_hz"], found["warnings"]) == (4, [])
    assert found["quantities"] == {one["unit"]: "stress"}
    assert cycles_of(path) == CYCLES


@pytest.mark.parametrize("write", EVERY)
def test_one_history_gives_one_result_in_every_format(path, write):
    write(path)
    assert_is_the_history(path)


def _text(heading="Time (s),Stress (MPa)", row="{t},{x}", end="\n", time=lambda t: t):
    return end.join([heading, *(row.format(t=time(t), x=x) for t, x in timed(STRESS)), ""])


def _stamp(t):
    return (datetime(2024, 2, 29, 23, 59, 59) + timedelta(seconds=t)).isoformat(" ")


SEMICOLONS = _text().replace(",", ";").replace(".", ",")
TEXTS = {
    "tabs": _text().replace(",", "\t").encode(),
    "spaces": _text().replace(",", "    ").encode(),
    "decimal commas": SEMICOLONS.encode(),
    "a mark": _text().encode("utf-8-sig"),
    "UTF-16": _text(end="\r\n").encode("utf-16"),
    "Windows-1251": SEMICOLONS.replace("Time (s)", "Время, с")
    .replace("MPa", "МПа")
    .encode("cp1251"),
    "Windows-1252": _text().replace("MPa", "N/mm²").encode("cp1252"),
    "old line ends": _text(end="\r").encode(),
    "titles and units": _text("Axle 4\n# gain 200\n\nTime,Stress\ns,MPa").encode(),
    "repeated heading": _text().replace("1.0,", "Time (s),Stress (MPa)\n,\n\n1.0,").encode(),
    "trailing separator": _text(end=",\n").encode(),
    "end-of-file byte": _text().encode() + b"\x1a",
    "milliseconds": _text("time_ms,Stress (MPa)", time=lambda t: round(1000 * t)).encode(),
    "date-times": _text("Time,Stress (MPa)", time=_stamp).encode(),
    "packed and joined": gzip.compress(SEMICOLONS[:50].encode())
    + gzip.compress(SEMICOLONS[50:].encode()),
    "packed UTF-16": gzip.compress(_text().encode("utf-16")) + bytes(100),
}


@pytest.mark.parametrize("form", TEXTS)
def test_one_history_gives_one_result_in_every_form_of_text(path, form):
    path.write_bytes(TEXTS[form])
    assert_is_the_history(path)


@pytest.mark.parametrize(
    "text",
    [
        _text("", "{x}"),
        _text("", "{x}").replace(".", ","),
        _text() + "2.2",
        "Stress (kPa)\n" + "".join(f"{1000 * x:,.1f}\n".replace(",", " ") for x in STRESS),
        "n;Stress (kPa)\n" + "".join(f"a;{1000 * x:,.1f}\n" for x in STRESS),
    ],
)
def test_it_gives_its_cycles_with_no_heading_a_cut_line_or_thousands(path, text):
    path.write_text(text)
    per = 1000 if "kPa" in text else 1
    assert [(size / per, mean / per, count) for size, mean, count in cycles_of(path)] == CYCLES


# What is left of TDMS is read, and test_mdf_and_tdms.py has the cases.
@pytest.mark.parametrize(
    "write", [one for one in saved.BINARY + instruments.EVERY if one is not saved.tdms]
)
def test_a_file_that_was_cut_off_is_refused_by_name(path, write):
    write(path, np.round(100 * np.sin(np.arange(700)), 1))
    whole = path.read_bytes()
    for length in (20, 70, len(whole) // 3, len(whole) // 2, len(whole) * 9 // 10, len(whole) - 9):
        path.write_bytes(whole[:length])
        assert str(path) in refusal_of("info", path), length


@pytest.mark.parametrize("write", saved.LOGGERS)
def test_a_loggers_text_that_was_cut_off_gives_its_own_values_or_a_warning(path, write):
    write(path)
    whole = path.read_bytes()
    for length in range(20, len(whole), 7):
        path.write_bytes(whole[:length])
        try:
            read = describe(path, DialectOptions())
        except InputError:
            continue
        (found,) = read.channels
        if not (rows := STRESS[: found.samples]):
            continue
        right = (found.first, found.min, found.max) == (rows[:5], min(rows), max(rows))
        assert right or found.samples == 1 or "cut short" in read.warnings[0], length


# On some of these, HDF5's library loops until the worker is ended, which takes too long for a test.
@pytest.mark.parametrize(
    "write", [one for one in EVERY if one not in (instruments.hdf5, instruments.mat73)]
)
def test_a_damaged_file_is_read_or_refused_but_never_raises_anything_else(path, write):
    write(path, np.round(100 * np.sin(np.arange(60)), 1))
    whole, chance, refused = path.read_bytes(), random.Random(1), 0
    for _ in range(16):
        damaged = bytearray(whole)
        for _ in range(12):
            damaged[chance.randrange(8, len(whole))] = chance.choice(b"\0\xff\x7f\n9x")
        path.write_bytes(damaged)
        try:
            describe(path, DialectOptions())
        except InputError as error:
            refused += str(error).startswith(str(path))
    assert refused


def test_a_reader_that_hangs_or_aborts_takes_nothing_with_it():
    with pytest.raises(ReaderError, match="time or memory"):
        list(in_worker(math.factorial, 10**9, patience_s=0.2))
    with pytest.raises(ReaderError, match="time or memory"):
        list(in_worker(os.abort, patience_s=10))
    assert list(in_worker(range, 1, 4, patience_s=10)) == [1, 2, 3]


def test_patience_is_in_cpu_time_but_a_reader_that_is_stuck_is_ended():
    # As on a busy machine, the worker is kept from running for many times its patience.
    steps = [os.getpid, partial(signal.raise_signal, signal.SIGSTOP), int]
    answers = in_worker(map, repr, map(operator.call, steps), patience_s=0.3)
    worker = psutil.Process(int(next(answers)))
    wait_for(lambda: worker.status() == psutil.STATUS_STOPPED)
    threading.Timer(1.5, worker.resume).start()
    assert list(answers) == ["None", "0"]
    with pytest.raises(ReaderError, match="time or memory"):
        list(in_worker(time.sleep, 1000, patience_s=0.1))


def test_a_cell_in_the_far_corner_of_a_sheet_is_refused(path):
    saved.workbook(path, Run=[[1.5], [2.5]])
    from openpyxl import load_workbook

    with path.open("rb") as file:
        book = load_workbook(file)
    book.active["XFD1048576"] = 1
    book.save(path)
    assert "a workbook" in refusal_of("info", path)


@pytest.mark.parametrize(
    ("write", "library", "extra"),
    [
        (saved.parquet, "pyarrow", "parquet"),
        (saved.mdf, "asammdf", "mdf"),
        (instruments.mat73, "h5py", "hdf5"),
    ],
)
def test_a_missing_extra_is_named_with_its_command(path, monkeypatch, write, library, extra):
    write(path)
    monkeypatch.setitem(sys.modules, library, None)
    assert f'pip install ".[{extra}]"' in refusal_of("info", path)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="this system has no named pipes")
def test_packed_text_may_come_through_a_pipe(path):
    os.mkfifo(path)
    threading.Thread(target=path.write_bytes, args=[TEXTS["packed UTF-16"]], daemon=True).start()
    assert cycles_of(path) == CYCLES


@pytest.mark.parametrize("write", [saved.npy, saved.parquet, saved.tdms, saved.rpc, saved.mdf])
def test_no_sample_is_lost_between_the_pieces_of_a_long_file(path, write):
    write(path, np.arange(140_000.0) % 7)
    assert channels_of(path, "samples", "missed", "rate_hz") == [(140_000, 0, 4)]
    assert sum(count for size, _, count in cycles_of(path) if size == 6) == 19_999.5


def test_channels_at_different_rates_are_all_rated_each_by_its_own_time(path):
    fast, slow = (
        {"wf_increment": 0.25, "unit_string": "MPa"},
        {"wf_increment": 2.0, "unit_string": "ksi"},
    )
    saved.tdms_of(
        path,
        [("a", "gauge", STRESS[:4], fast), ("b", "gauge", [0.0, 50, 0], slow)],
        [
            ("a", "gauge", STRESS[4:], fast),
            ("a", "psd", [1.0], {"wf_increment": 1.0, "wf_xunit_string": "Hz"}),
        ],
    )
    assert channels_of(path, "name", "samples", "rate_hz") == [
        ("a/gauge", 9, 4),
        ("b/gauge", 3, 0.5),
    ]
    found = result_of("analyze", path)
    worst = found["channels"][1]
    assert (found["critical_channel"], worst["max_stress_mpa"]) == (
        "b/gauge",
        pytest.approx(344.738, 1e-5),
    )
    assert worst["life_hours"] == pytest.approx(worst["life_blocks"] * 6 / 3600)
    assert any("axis is not time: psd" in warning for warning in worst["warnings"])


def test_tdms_scaling_is_applied_or_else_refused(path):
    about = {
        "NI_Number_Of_Scales": 1,
        "NI_Scale[0]_Scale_Type": "Linear",
        "NI_Scale[0]_Linear_Slope": 12.5,
        "NI_Scale[0]_Linear_Y_Intercept": 0.0,
    }
    counts = np.array(np.array(STRESS) / 12.5, np.int16)
    saved.tdms_of(path, [("a", "gauge", counts, about)])
    assert cycles_of(path) == CYCLES
    saved.tdms_of(path, [("a", "gauge", counts, about | {"NI_Scale[0]_Scale_Type": "Other"})])
    assert "scaling that is not read" in refusal_of("info", path)


def test_a_tdms_file_that_was_never_finished_is_read_with_a_warning(path):
    saved.tdms(path)
    whole = path.read_bytes()
    path.write_bytes(whole[:12] + b"\xff" * 8 + whole[20:-11])
    found = result_of("info", path)
    assert found["channels"][0]["samples"] == 7
    assert "never finished" in found["warnings"][0]


def test_mdf_conversions_apply_and_invalid_samples_are_missing(path):
    from asammdf import Signal

    counts, times_s = np.array([2, 30000, -4, 8], np.int16), np.arange(4) / 10
    gauge = Signal(
        counts, times_s, "MPa", "gauge", {"a": 0.5, "b": 100}, invalidation_bits=counts > 1000
    )
    gear = Signal(np.array([b"N", b"D"]), np.array([0.0, 1]), name="gear", encoding="utf-8")
    saved.mdf_of(path, [gauge], [gear])
    assert channels_of(path, "name", "first", "missed") == [("gauge", [101, None, 98, 104], 1)]


def test_mdf_3_is_read_too(path):
    saved.mdf(path, version="3.30")
    assert_is_the_history(path)


def test_uff_sets_may_be_binary_uneven_or_no_history(path):
    saved.uff_of(
        path,
        saved.uff_set([1.0, 2, 3], "frf", func_type=4),
        saved.uff_set(STRESS, "NONE", rsp_node=12, rsp_dir=-2, abscissa_axis_units_lab="ms"),
        saved.uff_set([5.0, 7, 6], "peaks", abscissa_spacing=0, x=np.array([0, 0.5, 1])),
    )
    assert channels_of(path, "name", "samples", "rate_hz") == [("12-Y", 9, 4000), ("peaks", 3, 2)]
    assert "not time responses: frf" in result_of("info", path)["warnings"][0]


def test_rpc_integers_are_scaled_and_padding_with_zeros_is_warned_of(path):
    saved.rpc(path, kind=int)
    assert channels_of(path, "first")[0][0] == pytest.approx(STRESS[:5], abs=62.5 / 32752)
    saved.rpc(path, [*STRESS, 0], omit_samples_param=True)
    assert "last 247 samples are 0" in result_of("info", path)["warnings"][0]


def test_a_plain_array_has_its_channels_along_its_shorter_side(tmp_path):
    np.save(path := tmp_path / "a.npy", np.array([STRESS, STRESS[::-1]]))
    assert cycles_of(path, "--channel", 1) == CYCLES
    assert "each row was read as a channel" in result_of("info", path)["warnings"][0]
    np.save(path, np.array([{"a": 1}]))
    assert "Python objects" in refusal_of("info", path)
    np.save(path, np.array(STRESS) * 1j)
    assert "complex" in refusal_of("info", path)


def test_a_null_in_parquet_is_missing_and_never_zero(path):
    import pyarrow as pa
    import pyarrow.parquet as pq

    pq.write_table(pa.table({"load_kn": [5, None, 7], "note": ["a", "b", None]}), path)
    assert channels_of(path, "unit", "first", "missed") == [("kN", [5, None, 7], 1)]
