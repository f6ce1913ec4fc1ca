"""However a history is stored, read in pieces and cut off, its readers give it or its start."""

import locale
import random
from contextlib import closing
from functools import partial
from itertools import pairwise

import numpy as np
import pytest

from axlegauge.formats.binary import reader
from axlegauge.formats.binary.dewesoft import DewesoftReader
from axlegauge.formats.binary.mdf import MdfReader
from axlegauge.formats.binary.tdms import TdmsReader

from support import saved
from support.shared import shared_file

ROWS, STEP_S = 120, 0.25
TEN = np.datetime64("2024-05-01T10:00:00", "us")


def read(reader_class, path, name):
    """Return the channel's values, their times from the first, and the codes of the findings."""
    with closing(reader_class(path)) as opened:
        found = opened.contents
        at = [one.channel.name for one in found.columns].index(name)
        (group,) = (one for one in found.groups if at in one.columns)
        columns = [at] if group.period_s else [at, group.time]
        values, *times = np.hstack(list(opened.pieces(group, columns)))
    times_s = times[0] - times[0][0] if times else np.arange(len(values)) * group.period_s
    return values, times_s, {one.code for one in found.findings}


def history(chance):
    values = np.array([chance.randrange(-300, 300) for _ in range(ROWS)], float)
    values[: chance.choice([0, 70])] = np.nan
    return values


def stretches(chance, most):
    edges = sorted(chance.sample(range(2, ROWS - 1, 2), chance.randrange(most)))
    return [np.arange(*pair) for pair in pairwise([0, *edges, ROWS])]


def tdms(path, values, chance, *, in_runs):
    form, segments = chance.choice(["s", "ms", "stamps", "times"]), []
    for number, rows in enumerate(stretches(chance, 6)):
        group, stamps = f"Run {number * in_runs}", TEN + (rows * 250).astype("m8[ms]")
        about, times = {"unit_string": "MPa"}, []
        if form == "stamps":
            times = [(group, "Time", stamps, {})]
        elif form == "times":
            times = [(group, "t", rows * 250, {"unit_string": "ms"})]
        elif in_runs or not number or chance.random() < 0.5:
            about |= {"wf_increment": STEP_S * 1000 ** (form == "ms"), "wf_xunit_string": form}
            about |= {"wf_start_time": stamps[0]}
        segments.append([*times, (group, "s", values[rows].astype("f4"), about)])
    saved.tdms_of(path, *segments)


def mdf(path, values, chance):
    from asammdf import MDF, Signal

    version = chance.choice(["3.30", "4.10", "4.20"])
    marks = version > "4" and chance.random() < 0.5
    with MDF(version=version) as file:
        file.configure(write_fragment_size=chance.choice([64, 500, 1 << 20]))
        for rows in stretches(chance, 3):
            part, more = values[rows], {}
            if marks:
                more = {"invalidation_bits": np.isnan(part), "conversion": {"a": 0.5, "b": -1}}
                part = (2 * np.nan_to_num(part) + 2).astype(chance.choice(["<i2", ">i4"]))
            file.append([Signal(part, rows * STEP_S, "MPa", "s", **more)])
        written = file.save(path.with_suffix(".mf4"), True, compression=chance.randrange(3))
    written.replace(path)


@pytest.mark.parametrize("kind", ["segments", "groups", "mdf"])
def test_a_history_comes_back_whole(tmp_path, monkeypatch, kind):
    path, chance = tmp_path / "run", random.Random(kind)
    for _ in range(25):
        monkeypatch.setattr(reader, "_PIECE_ROWS", chance.choice([7, 32, 1000]))
        values = history(chance)
        if kind == "mdf":
            mdf(path, values, chance)
        else:
            tdms(path, values, chance, in_runs=kind == "groups")
        found, times_s, codes = read(MdfReader if kind == "mdf" else TdmsReader, path, "s")
        np.testing.assert_array_equal(found, values)
        np.testing.assert_allclose(times_s, np.arange(ROWS) * STEP_S, atol=1e-5)
        assert codes <= {"file-guess"}


def test_a_tdms_file_that_is_cut_anywhere_gives_its_start_and_says_so(tmp_path):
    path, chance = tmp_path / "run", random.Random(1)
    for _ in range(40):
        values = history(chance)
        tdms(path, values, chance, in_runs=False)
        whole = path.read_bytes()
        second = (whole + b"TDSm").index(b"TDSm", 4)
        length = chance.randrange(second - 3, len(whole))
        path.write_bytes(whole[:length])
        found, times_s, codes = read(TdmsReader, path, "s")
        np.testing.assert_array_equal(found, values[: len(found)])
        np.testing.assert_allclose(times_s, np.arange(len(found)) * STEP_S, atol=1e-5)
        assert codes == {"cut-off-file"} or whole[length:].startswith(b"TDSm")


@pytest.mark.parametrize("name", ["GPSvel", "Velocity"])
def test_dewesoft_gives_in_pieces_what_its_library_gives_at_once(request, monkeypatch, name):
    import dwdatareader

    path = shared_file("data/more/dewesoft_drive.d7d")
    request.addfinalizer(partial(locale.setlocale, locale.LC_ALL, locale.setlocale(locale.LC_ALL)))
    with dwdatareader.DWFile(str(path)) as file:  # sets the locale of its whole process to C
        true_times_s, values = file[name].scaled()
    monkeypatch.setattr(reader, "_PIECE_ROWS", 333)
    found, times_s, _ = read(DewesoftReader, path, name)
    np.testing.assert_array_equal(found, values)
    np.testing.assert_allclose(times_s, true_times_s - true_times_s[0], atol=1e-9)
