"""What holds the service to its memory. The figures themselves are in benchmarks/memory.py."""

import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import xlsxwriter
from fastapi import HTTPException

from axlegauge.api.heavy_jobs import Call, HeavyJobs, current_call
from axlegauge.design import make_road, simulate
from axlegauge.fatigue import BenchTarget, Duty, Road, count_stress
from axlegauge.fatigue.analysis.shortening import BYTES_A_SAMPLE
from axlegauge.fatigue.bench.plan import short_history_kn
from axlegauge.formats.binary.worker import in_worker
from axlegauge.signals.errors import InputError
from axlegauge.signals.memory import Allowance, allowed
from axlegauge.signals.progress import Stopped

from support.command import refusal_of, result_of
from support.patience import PATIENCE_S, wait_for

MB = 1_000_000


def job_in(jobs):
    token = current_call.set(
        call := Call(method="POST", path="/", query=(), owner=None, revision=0)
    )
    with jobs.place():
        current_call.reset(token)
    return call.job


def peak_of(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_large_jobs_take_turns_and_one_that_waits_can_be_cancelled():
    jobs = HeavyJobs()
    jobs.wait_for_room((first := job_in(jobs)).work, 100 * MB)
    with ThreadPoolExecutor() as pool:
        for is_cancelled in (True, False):
            waiting = pool.submit(jobs.wait_for_room, (job := job_in(jobs)).work, 100 * MB)
            wait_for(lambda job=job: "waiting" in job.work.step)
            if is_cancelled:
                jobs.cancel(job)
                assert isinstance(waiting.exception(PATIENCE_S), Stopped)
                jobs.end(job.work, None)
        assert not waiting.done()
        jobs.end(first.work, None)
        assert waiting.exception(PATIENCE_S) is None


def test_a_job_that_outgrows_the_service_unannounced_is_stopped():
    size = [150 * MB]
    jobs = HeavyJobs(service_bytes=lambda: size[0])
    job, other = job_in(jobs), job_in(jobs)
    size[0] = 320 * MB
    jobs.report(job.work, "the road", 0.5)
    size[0] = 345 * MB
    with pytest.raises(HTTPException) as busy:
        jobs.report(other.work, "the road", 0.5)
    jobs.end(other.work, None)
    with pytest.raises(InputError) as alone:
        jobs.report(job.work, "the road", 0.5)
    assert (busy.value.status_code, alone.value.code) == (429, "too-much-memory")
    jobs.wait_for_room(job.work, 160 * MB)
    jobs.report(job.work, "the road", 0.5)


def test_work_beyond_the_allowance_is_refused_before_it_starts():
    turns = threading.Semaphore(0)
    with allowed(Allowance(50 * MB, lambda _: turns.release())):
        make_road("C", 2)
        assert not turns.acquire(blocking=False)
        with pytest.raises(InputError) as refusal:
            make_road("C", 100)
    assert refusal.value.code == "too-much-memory"


def test_a_reader_beyond_the_allowance_is_stopped():
    hoard = "import time; held = b'x' * 150_000_000; time.sleep(1000)"
    with allowed(Allowance(90 * MB, lambda _: None)), pytest.raises(InputError) as refusal:
        list(in_worker(exec, hoard, {}, patience_s=PATIENCE_S))
    assert refusal.value.code == "too-much-memory"


def test_a_far_stray_cell_costs_only_its_own_sheet(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "run.xlsx") as book:
        for name in ("Front", "Rear"):
            sheet = book.add_worksheet(name)
            sheet.write_column(0, 0, ["stress_mpa", 0, 300, 0])
        sheet.write("AY1048576", 1)
    assert "'Rear' spans far more cells" in refusal_of("info", path, "--sheet", "Rear")
    assert result_of("info", path, "--sheet", "Front")["channels"][0]["samples"] == 3


def test_shortening_takes_no_more_than_it_announces():
    stress_mpa = np.random.default_rng(1).normal(0, 90, 1_000_000)
    duty = Duty([Road(name="dirt", counted=count_stress(stress_mpa), distance_km=1, share=1)])
    target = BenchTarget(distance_km=1e5, coefficient_mpa_per_kn=0.8, keep=1)
    pieces = 10 * MB
    assert peak_of(lambda: short_history_kn(duty, target, "dirt")) < BYTES_A_SAMPLE * MB + pieces


def test_a_ride_holds_little_more_than_its_road_and_its_samples():
    points, samples, pieces = 10_000 / 0.025, 500 * 3600 * 10 / 100, 8 * MB
    road = make_road("C", 10)
    assert peak_of(lambda: simulate(road, 100)) < 8 * points + 16 * samples + pieces
