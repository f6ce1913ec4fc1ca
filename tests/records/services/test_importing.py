from contextlib import closing
from dataclasses import asdict

import numpy as np
import pytest

from axlegauge.calibration.conversion import Conversion
from axlegauge.fatigue import Settings
from axlegauge.formats import count_files
from axlegauge.jobs.file_options import FileOptions
from axlegauge.records.db.store import Store
from axlegauge.records.db.tables import NotFoundError
from axlegauge.records.services.importing import store_file
from axlegauge.records.views import trace
from axlegauge.records.views.opening import open_record
from axlegauge.records.views.trace import trace_of
from axlegauge.signals import InputError
from axlegauge.signals.block import gathered

from support.shared import shared_file


def imported(store, text, name="ride", **conversion):
    (path := store.folder / "upload").write_text(text)
    return store_file(
        store,
        path,
        file="ride.csv",
        name=name,
        settings=Settings(),
        conversion=Conversion(**conversion),
        options=FileOptions(),
    )


def with_gaps():
    """10 Hz, with an empty cell, three rows lost, and a pause of a year."""
    rows = [*range(3000), *range(3003, 5000), *range(315_360_000, 315_362_000)]
    loads = np.random.default_rng(0).normal(150e3, 90e3, len(rows)).tolist()
    loads[7] = ""
    lines = [f"{row / 10},{load}\n" for row, load in zip(rows, loads, strict=True)]
    return "time_s,force (N)\n" + "".join(lines), np.delete(rows, 7) / 10, loads[:7] + loads[8:]


def test_an_import_keeps_every_value_at_its_time_and_rates_as_analyze_does(store):
    text, times_s, loads = with_gaps()
    record = imported(store, text, coefficient_mpa_per_kn=0.8)
    view = open_record(store, record.id)
    (kept,) = gathered(view.samples("force", "load"), np.inf)
    kept_s, kept_kn = kept.times_s, kept.values
    assert kept_s == pytest.approx(times_s, rel=1e-9)
    assert kept_kn.tolist() == [load * 1e-3 for load in loads]
    assert record.channels[0].rate_hz == pytest.approx(10)
    conversion = Conversion(coefficient_mpa_per_kn=0.8)
    theirs = count_files(store.folder / "upload", conversion=conversion).assessment()
    assert store.assessment(record.id) == theirs
    afresh = view.count(Settings()).assessment()
    assert afresh.settings == theirs.settings
    for field, value in asdict(theirs.channels[0]).items():
        if isinstance(value, int | float):
            assert getattr(afresh.channels[0], field) == pytest.approx(value, rel=1e-9), field


def test_the_munich_record_survives_the_store(store):
    record = imported(store, shared_file("data/bridge_munich_strain.csv").read_text())
    (result,) = open_record(store, record.id).count(Settings(residue="half")).assessment().channels
    assert (result.cycles, record.duration_s) == (22347, pytest.approx(720))
    assert not record.simulated


def test_a_file_without_time_has_no_duration_and_a_simulated_one_stays_marked(store):
    record = imported(store, "simulated_stress_mpa\n0\n400\n-100\n")
    (result,) = open_record(store, record.id).count(Settings()).assessment().channels
    assert (record.duration_s, record.channels[0].rate_hz, result.life_hours) == (None, None, None)
    assert record.simulated


def test_a_bad_file_leaves_no_record(store):
    with pytest.raises(InputError, match="Line 300002"):
        imported(store, "stress_mpa\n" + "100.5\n" * 300_000 + "oops\n1.5\n")
    assert store.records().items == []


def test_an_import_that_a_crash_cut_short_is_never_shown_and_is_cleared_away(tmp_path):
    with closing(Store(tmp_path)) as store:
        record = imported(store, "stress_mpa\n0\n400\n")
        with store.connections.writing() as db:
            db.execute("UPDATE records SET state = 'partial'")
        assert store.records().items == []
        with pytest.raises(NotFoundError):
            store.record(record.id)
    with closing(Store(tmp_path)) as store, store.connections.reading() as db:
        assert [db[table].count for table in ("records", "channels", "blocks")] == [0, 0, 0]


def test_deleting_takes_one_record_and_fails_a_reader_of_it(store):
    kept, doomed = (imported(store, "stress_mpa\n" + "0\n400\n" * 40_000) for _ in range(2))
    reading = store.blocks(doomed.id, "stress_mpa")
    next(reading)
    store.delete(doomed.id)
    with pytest.raises(NotFoundError):
        list(reading)
    assert store.records().items == [kept]
    assert sum(len(block.values) for block in store.blocks(kept.id, "stress_mpa")) == 80_000


@pytest.mark.parametrize(
    ("search", "found"),
    [("", "bа"), ("мост", "а"), ("GRAVEL b", "b"), ("%", ""), ("ride.csv", "bа"), ("'", "")],
)
def test_search_takes_words_in_any_case_and_no_wildcards(store, search, found):
    imported(store, "stress_mpa\n0\n4\n", "а МОСТ")
    store.describe(imported(store, "stress_mpa\n0\n4\n", "b").id, {"road": "gravel"})
    assert "".join(record.name[0] for record in store.records(search=search).items) == found


def test_a_trace_of_spans_keeps_every_peak_and_gap_in_its_place(store, monkeypatch):
    monkeypatch.setattr(trace, "_MOST_LISTED", 100)
    monkeypatch.setattr(trace, "_MOST_UNPACKED", 5)
    times_s = np.append(np.arange(300_000), np.arange(500_000, 700_000)) / 1000
    stress_mpa = np.zeros(len(times_s), int)
    stress_mpa[[50_000, 400_000]] = 70, -90
    rows = "".join(map("{},{}\n".format, times_s.tolist(), stress_mpa.tolist()))
    record = imported(store, "time_s,stress_mpa\n" + rows)
    found = trace_of(open_record(store, record.id), record.channels[0].name, None, 0, None, 1000)
    slots_s, low, high = (np.array(one, float) for one in (found.time_s, found.low, found.high))
    assert 35 < len(slots_s) < 45  # of 16 blocks each
    assert (np.nanmax(high), np.nanmin(low)) == (70, -90)
    assert slots_s[[np.nanargmax(high), np.nanargmin(low)]] == pytest.approx([50, 600], abs=34)
    assert slots_s[found.gap][[0, -1]] == pytest.approx([300, 500], abs=34)
    store.delete(record.id)
    with store.connections.reading() as db:
        assert db["spans"].count == 0
