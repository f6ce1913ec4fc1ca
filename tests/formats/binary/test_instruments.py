import gc
import json
import shutil
import tempfile
import zipfile

import numpy as np
import pytest

from axlegauge.formats.history.history import History

from support import instruments
from support.command import refusal_of, result_of
from support.saved import STRESS
from support.shared import shared_file


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run"


def contents_of(path):
    """Each channel's unit, rate and values by its name, and the findings."""
    found, findings = {}, set()
    for at in History(path).signals:
        history = History(path)
        values = np.concatenate([[], *(row for (row,) in history.read([at]))])
        period_s, channel = history.timeline.period_s, history.channel(at)
        values = [None if np.isnan(one) else one for one in values.tolist()]
        found[channel.name] = channel.unit, period_s and round(1 / period_s, 6), values
        findings |= {(one.code, one.severity) for one in history.findings}
    return found, findings


@pytest.mark.parametrize(
    "name", ["catman_8byte.bin", "imc_a.raw", "imc_b.raw", "dewesoft_drive.d7d"]
)
def test_a_real_file_gives_its_true_values(name):
    manifest = json.loads(shared_file("data/more/manifest.json").read_text())
    (truth,), path = (
        (one for one in manifest if one["file"] == name),
        shared_file(f"data/more/{name}"),
    )
    (found,) = (
        one for one in result_of("info", path)["channels"] if one["name"] == truth["channel"]
    )
    assert (found["unit"], found["missed"]) == (truth["unit"], 0)
    for key in ("samples", "rate_hz", "min", "max"):
        assert found[key] == pytest.approx(truth[key], rel=1e-9, abs=1e-9)
    cycles = result_of("cycles", path, "--channel", truth["channel"])["cycles"]
    assert sum(one["count"] for one in cycles) == truth["cycles"]
    range5 = sum(one["count"] * one["range"] ** 5 for one in cycles)
    assert range5 == pytest.approx(truth["range5"], rel=1e-8)


def test_a_dewesoft_file_that_was_cut_off_is_refused(path):
    path.write_bytes(shared_file("data/more/dewesoft_drive.d7d").read_bytes()[:700_000])
    assert "a Dewesoft file that is damaged or cut short" in refusal_of("info", path)


def test_a_batch_rates_every_format_alike_and_skips_what_catman_leaves_beside(tmp_path):
    (folder := tmp_path / "runs").mkdir()
    for write in instruments.EVERY:
        write(folder / write.__name__, 3 * np.array(STRESS))
    (folder / "catman.TST").write_text("[Job]\nName=Axle 4\n")
    found = result_of("batch", folder, "--material", "10khsnd-housing", "--workers", 1)
    assert (found["rated"], found["failed"]) == (len(instruments.EVERY), 0)
    assert len({row["damage"] for row in found["rows"]}) == 1
    assert found["damage"] > 0


def test_catman_keeps_its_scales_its_rates_and_its_overflows(path):
    instruments.catman_of(
        path,
        ("packed", "µm/m", [-100, 32667, 0], 0.5, 2),
        ("Time 2", "s", [0, 0.1, 0.2, 0.3, 0.4], 0.02, 8),
        ("thinned", "kN", [1, 2, -1e6, 4, 5], 0.02, 4),
    )
    assert contents_of(path) == (
        {"packed": ("µm/m", 2, [-100, 32667, 0]), "thinned": ("kN", 10, [1, 2, None, 4, 5])},
        {("missing-code", "doubtful"), ("cut-off-file", "doubtful")},  # "thinned" is the shorter
    )


def test_famos_channels_may_be_interleaved_in_a_ring_or_have_their_own_times(path):
    instruments.famos_mixed(path)
    assert contents_of(path) == (
        {
            "fast": ("µm/m", 4, [100.5, 101, 101.5, 102, 102.5, 103]),
            "slow": ("kN", 50, [-10, -20, -30]),
            "ring": ("N", 4, [1, 2, 3, 4]),
            "xy": ("V", 2, [7, 9, 8]),
        },
        {("cut-off-file", "doubtful")},  # they differ in length
    )


def test_a_matlab_matrix_takes_its_names_units_and_rate_from_beside_it(path):
    instruments.mat_of(
        path,
        data=np.array([STRESS, STRESS[::-1]]).T,
        channel_names=np.array(["seat", "banjo"], object),
        units=np.array(["MPa", "ksi"], object),
        Fs=4,
        title="Axle 4",
    )
    assert contents_of(path) == (
        {"seat": ("MPa", 4, STRESS), "banjo": ("ksi", 4, STRESS[::-1])},
        {("file-guess", "note")},
    )


TIMES_S = np.arange(len(STRESS)) / 4


@pytest.mark.parametrize(
    "variables",
    [
        {"s": STRESS, "unit": "MPa", "dt": 250, "dt_unit": "ms"},
        {"s": STRESS, "unit": "MPa", "sample_rate": "0.004 kHz"},
        {"s": STRESS, "unit": "MPa", "t": 1e3 * TIMES_S, "fs": 4},
        {"s": STRESS, "unit": "MPa", "time_s": TIMES_S, "fs": 1000},
        {"s": np.array(STRESS, ">f4"), "s_unit": "MPa", "time": TIMES_S},
        {"data": np.c_[TIMES_S, STRESS], "columns": "time,s", "units": "s since 2024-05-01,MPa"},
        {"out": {"time": TIMES_S, "signals": {"values": STRESS, "label": "s (MPa)"}}},
        {
            "Channel_1_Header": {"SignalName": "Time 1", "Unit": "s"},
            "Channel_1_Data": TIMES_S,
            "Channel_2_Header": {"SignalName": "s", "Unit": "MPa"},
            "Channel_2_Data": STRESS,
        },
    ],
)
def test_a_workspace_gives_its_unit_and_rate_wherever_it_has_them(path, variables):
    instruments.mat_of(path, **variables)
    assert contents_of(path)[0] == {"s": ("MPa", 4, STRESS)}


def test_an_array_goes_by_the_times_that_are_named_after_it(path):
    times = {"Data1_time_a": TIMES_S, "Data1_time_b": 2 * TIMES_S}
    instruments.mat_of(path, Data1_a=STRESS, Data1_b=STRESS, **times, Sample_rate=4)
    assert contents_of(path)[0] == {"Data1_a": (None, 4, STRESS), "Data1_b": (None, 2, STRESS)}


def test_a_rate_that_the_times_dispute_is_a_doubt(path):
    instruments.mat_of(path, a=STRESS, t=TIMES_S, fs=5)
    assert ("file-guess", "doubtful") in contents_of(path)[1]


def test_hdf5_is_unpacked_by_the_cf_conventions_and_another_scale_is_a_doubt(path):
    import h5py

    with h5py.File(path, "w") as file:
        file.attrs["dt_ms"] = 250
        file["seat/data"] = np.array([2, -1, 4], "i2")
        file["seat/data"].attrs.update(scale_factor=0.5, add_offset=10, _FillValue=-1, units="kN")
        file["table"] = np.array([(0, 5), (0.5, 7)], [("time_s", "f8"), ("load_kn", "i4")])
        file["table"].attrs["gain"] = 20
    assert contents_of(path) == (
        {"seat": ("kN", 4, [11, None, 12]), "load_kn": ("kN", 2, [5, 7])},
        {("file-guess", "note"), ("file-guess", "doubtful")},
    )


def test_hdf5_leads_to_no_other_file(path):
    import h5py

    instruments.hdf5(other := path.with_name("other"))
    with h5py.File(path, "w") as file:
        file["own"] = STRESS
        file["linked"] = h5py.ExternalLink(other, "axle/Stress")
        file.create_dataset("outside", (9,), "u1", external=[(other, 0, 9)])
        file["loop"] = file["/"]
    assert contents_of(path) == ({"own": (None, None, STRESS)}, {("channel-left-out", "note")})


def test_a_zipped_file_is_unpacked_under_no_name_of_its_own_and_then_removed(path, monkeypatch):
    instruments.zipped_tdms(path)
    monkeypatch.setattr(tempfile, "tempdir", str(path.parent))
    history = History(path)
    assert {one.name for one in path.parent.glob("*/*")} == {"unpacked"}
    del history
    gc.collect()
    assert not list(path.parent.glob("*/*"))


def test_a_zipped_file_does_not_fill_the_disk(path, monkeypatch):
    instruments.zipped_tdms(path)
    nearly_full = shutil.disk_usage(path)._replace(free=100)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: nearly_full)
    assert "no room to unpack it" in refusal_of("info", path)


@pytest.mark.parametrize(
    ("members", "method", "cause"),
    [
        ({"a.csv": 9, "b.csv": 9}, zipfile.ZIP_STORED, "2 files: 'a.csv', 'b.csv'"),
        ({"folder/": 0}, zipfile.ZIP_STORED, "no file in it"),
        ({"a.csv": 9}, zipfile.ZIP_BZIP2, "a method that is not read"),
        ({"a.csv": 65 << 20}, zipfile.ZIP_DEFLATED, "unpacks to far more"),
    ],
)
def test_a_zip_that_holds_no_one_history_is_refused(path, members, method, cause):
    with zipfile.ZipFile(path, "w", method) as archive:
        for name, size in members.items():
            archive.writestr(name, bytes(size))
    assert cause in refusal_of("info", path)
