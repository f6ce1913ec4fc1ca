import numpy as np
import pytest

from axlegauge.fatigue.cycles import concatenate
from axlegauge.formats.history import History
from axlegauge.formats.summary import FileCycles, summarize

from support.shared import shared_file, truth_of

FILES = [
    ("bridge_munich_strain.csv", "um/m", 1),
    ("bridge_truck_strain.csv", None, 40),
    ("long_series.csv", None, 1),
    ("campbell_toa5.dat", "m/s", 9),
]


@pytest.mark.parametrize(("name", "unit", "channels"), FILES)
def test_a_real_file_gives_its_true_samples_rate_and_range(name, unit, channels):
    entry, history = truth_of(name), History(shared_file(f"data/{name}"))
    truth, column = entry["truth"]["main"], history.find(entry["channel"]) + 1
    summaries = summarize(history)
    (main,) = (summary for summary in summaries if summary.column == column)
    assert (len(summaries), main.unit) == (channels, unit)
    assert (main.samples, main.missed) == (truth["n"], 0)
    assert (main.min, main.max) == pytest.approx((truth["min"], truth["max"]), rel=1e-14)
    assert main.rate_hz == pytest.approx(entry["truth"]["sample_rate_hz"])


@pytest.mark.parametrize("name", [name for name, _, _ in FILES])
def test_a_real_file_gives_its_true_cycles(name):
    entry, history = truth_of(name), History(shared_file(f"data/{name}"))
    truth = entry["truth"]["main"]
    cycles = concatenate(list(FileCycles(history, entry["channel"], "half", 0)))
    assert cycles.count.sum() == truth["total_cycles"]
    assert np.sum(cycles.count * cycles.range**5) == pytest.approx(truth["sum_count_range5"], 1e-9)
