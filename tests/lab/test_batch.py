"""`batch`: many inputs give one result, however the jobs are split and run."""

import csv
import json
import os
import signal
from contextlib import closing
from functools import partial

import numpy as np
import openpyxl
import pytest
import rainflow
from distributed import LocalCluster
from hypothesis import given
from hypothesis import strategies as st

from axlegauge.calibration import Conversion
from axlegauge.daq.station.demo import road
from axlegauge.fatigue import Settings
from axlegauge.fatigue.assessment.tally import Tally, step_for
from axlegauge.jobs.file_options import FileOptions
from axlegauge.jobs.options import RatingOptions
from axlegauge.lab.batch import Options, rate_campaign
from axlegauge.lab.workers import Failure, dask_workers, local_workers, run_here
from axlegauge.records.db.store import Store
from axlegauge.records.services.importing import store_file
from axlegauge.records.services.parts import split
from axlegauge.records.views.opening import open_record

from support.command import run
from support.recorded import Recorded
from support.rig import wiring_of

SPLIT = Options(long_samples=1000)


def history(seed):
    return np.round(200 * np.sin(np.arange(3000) / 4) * np.random.default_rng(seed).random(3000), 1)


@pytest.fixture(scope="module")
def campaign(tmp_path_factory):
    folder = tmp_path_factory.mktemp("campaign")
    (folder / "day 2").mkdir()
    for seed in range(12):
        path = folder / ("day 2" if seed % 2 else ".") / f"run{seed:02}.csv"
        np.savetxt(path, history(seed), "%.1f", header="stress_mpa", comments="")
    (folder / "=bad.csv").write_text("stress_mpa\n1\nbroken\n2\n")
    (folder / "notes.docx").write_text("")
    return folder


@pytest.fixture(scope="module")
def long_record(tmp_path_factory):
    """With a gap and spikes."""
    folder = tmp_path_factory.mktemp("long")
    with closing(Store(folder)) as store:
        recorded = Recorded(store, road(), wiring_of(2))
        recorded.run.run(20).rig.cause("brown-out", "spring_seat", 0)
        recorded.run.rig.set_wire("banjo", "spiky")
        recorded.end(after_s=30)
    return folder


def test_each_file_is_a_row_a_bad_one_has_its_error_and_the_spectrum_has_every_cycle(
    campaign, tmp_path, monkeypatch
):
    monkeypatch.chdir(campaign)
    table, sheet = tmp_path / "table.csv", tmp_path / "table.xlsx"
    method = ["--rule", "elementary", "--mean-stress", "none", "--residue", "half"]
    done = run("batch", ".", "run00.csv", *method, "--workers", 1, "--json", "--output", table)
    result = json.loads(done.out)
    assert (result["rated"], result["failed"], "1 of 13" in done.err) == (12, 1, True)
    assert "Line 3" in result["rows"][0]["error"]
    cycles = np.vstack([rainflow.count_cycles(history(seed)) for seed in range(12)])
    amplitudes, counts = cycles[:, 0] / 2, cycles[:, 1]
    assert result["damage"] == pytest.approx(
        counts @ (amplitudes / 140) ** 4.336 / 1.06e6, rel=1e-9
    )
    for one in result["spectrum"]:
        reaching = counts[amplitudes >= one["from_mpa"] * (1 + 1e-12)].sum()
        assert reaching <= one["exceedance"] <= counts[amplitudes >= one["from_mpa"] - 1e-9].sum()
    rows = list(csv.DictReader(table.read_text("utf-8-sig").splitlines()))
    assert [rows[0]["source"], float(rows[1]["damage"])] == [
        "'=bad.csv",
        result["rows"][1]["damage"],
    ]
    assert "=bad.csv" in run("batch", ".", "--workers", 1, "--output", sheet).out
    cell = openpyxl.load_workbook(sheet).active["A2"]
    assert (cell.value, cell.data_type) == ("=bad.csv", "s")
    assert run("batch", "=bad.csv", "missing.csv", "--workers", 1).code == 2


@pytest.mark.parametrize("workers", [1, 2])
def test_a_refusal_from_a_worker_names_the_flag(tmp_path, workers):
    (tmp_path / "bare.txt").write_text("0\n400\n0\n")
    done = run("batch", tmp_path, "--workers", workers, "--json")
    assert "--unit" in json.loads(done.out)["rows"][0]["error"]


@given(st.lists(st.integers(-9, 9), min_size=2, max_size=200), st.sampled_from(["half", "repeat"]))
def test_parts_joined_by_their_residues_give_the_wholes_cycles(values, residue):
    stress_mpa, step, whole, parts = (
        30.0 * np.array(values),
        step_for(len(values)),
        Tally(Settings()),
        [],
    )
    whole.feed(stress_mpa)
    for at in range(0, len(values), step):
        parts.append(Tally(Settings()))
        parts[-1].feed(stress_mpa[at : at + step])
    joined = Tally.joined(parts, len(values))
    one, other = (tally.loading(residue).spectrum for tally in (whole, joined))
    assert (one.classes.tolist(), one.count.tolist()) == (
        other.classes.tolist(),
        other.count.tolist(),
    )
    assert other.sums == pytest.approx(one.sums, rel=1e-12, abs=1e-9)
    assert joined.first_half_share() == pytest.approx(whole.first_half_share())


@pytest.mark.parametrize("rule", [None, "kogaev"])
def test_a_split_record_gives_what_counting_it_in_one_go_does(long_record, rule):
    jobs = []

    def counting(given):
        jobs.extend(given)
        return run_here(jobs)

    rating = RatingOptions(rule=rule)
    parted = rate_campaign([long_record], Options(long_samples=1000, rating=rating), counting)
    whole = rate_campaign([long_record], Options(rating=rating), run_here)
    assert len(jobs) > 20
    assert "spikes" in [one.code for one in whole.rows[1].findings]
    for one, other in zip(parted.rows, whole.rows, strict=True):
        assert (one.cycles, one.warnings) == (other.cycles, other.warnings)
        assert one.damage == pytest.approx(other.damage, rel=1e-12, abs=0)
        for found, wanted in zip(one.findings, other.findings, strict=True):
            # A time rests on the rate as measured so far. A sample takes over a millisecond.
            when = {k: pytest.approx(getattr(wanted, k), abs=1e-6) for k in ("start_s", "end_s")}
            assert vars(found) == vars(wanted) | when
        assert vars(one) | {"findings": []} == nearly(vars(other) | {"findings": []})


def nearly(values):
    return {k: pytest.approx(v, rel=1e-9) if type(v) is float else v for k, v in values.items()}


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_its_own_tables_are_written_over_and_left_out_but_a_history_never(tmp_path, suffix):
    (run_csv := tmp_path / "run.csv").write_text("stress_mpa\n0\n400\n0\n")
    assert "one of the inputs" in run("batch", tmp_path, "--output", run_csv).err
    outputs = ["--output", tmp_path / f"t{suffix}", "--spectrum", tmp_path / f"s{suffix}"]
    for more in (outputs, outputs, []):
        result = json.loads(run("batch", tmp_path, "--workers", 1, "--json", *more).out)
        assert (result["rated"], result["failed"]) == (1, 0)


def test_a_long_imported_record_is_split_too(store):
    times_s = np.append(np.arange(9000), np.arange(20_000, 29_000)) / 100
    load_kn = np.concatenate([history(seed) for seed in range(6)])
    path = store.folder / "long.csv"
    np.savetxt(path, np.c_[times_s, load_kn], "%.2f", ",", header="time_s,load_kn", comments="")
    given = {"conversion": Conversion(coefficient_mpa_per_kn=0.8), "options": FileOptions()}
    record = store_file(store, path, file="long.csv", name="long", settings=Settings(), **given)
    assert len(split(open_record(store, record.id), Settings(), None)) > 4
    (one,), (other,) = (rate_campaign([store.folder], o, run_here).rows for o in (SPLIT, Options()))
    assert (one.cycles, one.warnings) == (other.cycles, other.warnings)
    assert (one.damage, one.life_hours) == pytest.approx((other.damage, other.life_hours), rel=1e-9)


def test_local_workers_give_the_serial_result_and_a_job_that_kills_one_fails_alone(
    campaign, long_record
):
    serial = rate_campaign([campaign, long_record], SPLIT, run_here)
    with local_workers(2) as run_on_them:
        assert rate_campaign([campaign, long_record], SPLIT, run_on_them) == serial
        first, dead, last = run_on_them([partial(abs, -1), partial(os._exit, 9), partial(abs, -3)])
    assert (first, isinstance(dead, Failure), last) == (1, True, 3)


def test_a_dask_cluster_that_loses_a_worker_gives_the_serial_result(campaign, long_record):
    serial, killed = rate_campaign([campaign, long_record], SPLIT, run_here), []
    loopback = {"host": "127.0.0.1", "dashboard_address": None}
    loopback["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0", "dashboard": False}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster,
        dask_workers(cluster.scheduler_address) as run_on_it,
    ):

        def killing_one(jobs):
            for result in run_on_it(jobs):
                if not killed:
                    killed.append(cluster.workers[0].pid)
                    os.kill(killed[0], signal.SIGKILL)
                yield result

        assert rate_campaign([campaign, long_record], SPLIT, killing_one) == serial
        assert cluster.workers[0].pid != killed[0]
        by_command = run("batch", campaign, "--scheduler", cluster.scheduler_address, "--json")
    assert json.loads(by_command.out)["rows"][1]["damage"] == serial.rows[1].damage
