import json

import numpy as np
import pytest

from support.command import result_of, run
from support.shared import shared_file, truth_of

FILES = [
    ("bridge_munich_strain.csv", "um/m", 1),
    ("bridge_truck_strain.csv", None, 40),
    ("long_series.csv", None, 1),
    ("campbell_toa5.dat", "m/s", 9),
    ("mts_cyclic_spanish.dat", "kgf", 3),
    ("labview_3ch.lvm", "m/s^2", 3),
    ("ncode_5ch.rsp", "N", 5),
    ("wagon_loadcell.tdms", None, 4),
    ("accel_58b.uff", "m/s2", 4),
]


@pytest.mark.parametrize(("name", "unit", "channels"), FILES)
def test_a_real_file_gives_its_true_samples_rate_and_range(name, unit, channels):
    entry, found = truth_of(name), result_of("info", shared_file(f"data/{name}"))["channels"]
    truth = entry["truth"]["main"]
    (main,) = (one for one in found if entry["channel"] in (one["name"], str(one["column"])))
    assert (len(found), main["unit"], main["samples"]) == (channels, unit, truth["n"])
    assert (main["missed"] > 0) == ("blocks" in entry["truth"])
    assert (main["min"], main["max"]) == pytest.approx((truth["min"], truth["max"]), rel=1e-14)
    assert main["rate_hz"] == pytest.approx(entry["truth"]["sample_rate_hz"])


@pytest.mark.parametrize("name", [name for name, _, _ in FILES])
def test_a_real_file_gives_its_true_cycles(name):
    entry = truth_of(name)
    printed = run("cycles", shared_file(f"data/{name}"), "--channel", entry["channel"]).out
    ranges, _, counts = np.loadtxt(printed.splitlines()[1:], delimiter=",").T
    truth = entry["truth"]["main"]
    assert counts.sum() == truth["total_cycles"]
    assert np.sum(counts * ranges**5) == pytest.approx(truth["sum_count_range5"], 1e-9)


def test_each_awkward_layout_gives_its_true_values():
    cases = json.loads(shared_file("cases/files/expected.json").read_text())
    assert len(cases) >= 20
    for case in cases:
        path, name = shared_file(f"cases/files/{case['file']}"), case["channel"]
        channels = result_of("info", path)["channels"]
        (found,) = (one for one in channels if name in (one["name"], str(one["column"])))
        keys = ("unit", "samples", "missed", "rate_hz", "min", "max")
        assert [found[key] for key in keys] == [pytest.approx(case[key]) for key in keys], path
        cycles = result_of("cycles", path, "--channel", name)["cycles"]
        range5 = sum(one["count"] * one["range"] ** 5 for one in cycles)
        assert range5 == pytest.approx(case["range5"]), path
