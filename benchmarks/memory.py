"""The service's peak memory under its heaviest requests. It needs Linux, for its count of the peak.

Each row starts a fresh service on a store that holds the longest road that a bench plan shortens.
The figure is the service and its reader of files together, with their shared pages counted twice.
"""

import io
import re
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
import xlsxwriter
from scipy.signal import lfilter
from timing import Row, require

from axlegauge.api.memory import SERVICE_BYTES
from axlegauge.fatigue.bench.roads import MOST_SAMPLES

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.service import service

RATE_HZ = 860


def resident_bytes(processes):
    total = 0
    for process in processes:
        with suppress(psutil.Error):  # a reader may just have ended
            total += process.memory_info().rss
    return total


def peak_bytes(process, *requests):
    """Send the requests at once. Return the most memory meanwhile, and their answers."""
    own, peak = psutil.Process(process.pid), 0
    with ThreadPoolExecutor(len(requests)) as pool:
        answers = [pool.submit(one) for one in requests]
        while wait(answers, timeout=0.02).not_done:
            peak = max(peak, resident_bytes([own, *own.children()]))
    # The kernel's own record of the peak misses no moment, but leaves the reader out.
    kilobytes = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{own.pid}/status").read_text())[1]
    return max(peak, 1024 * int(kilobytes)), [one.result() for one in answers]


def add_duty(client, samples=MOST_SAMPLES):
    """Import a road of so many samples. Return the paths of its record and of a duty on it."""
    random = np.random.default_rng(1)
    bounce = lfilter([1], [1, -1.9, 0.93], random.normal(size=samples))
    stress_mpa = 100 + 60 * bounce / bounce.std() + random.normal(0, 0.3, samples)
    table = np.rec.fromarrays([np.arange(samples) / RATE_HZ, stress_mpa], names="time_s,stress_mpa")
    np.save(file := io.BytesIO(), table)
    made = client.post("/imports", files={"file": ("road.npy", file)}, data={"distance": 50})
    road = {"name": "dirt", "record": made.raise_for_status().json()["id"], "share": 1}
    duty = {"name": "quarry", "roads": [road], "bench": {"target": 350_000, "coefficient": 0.8}}
    saved = client.post("/duties", json=duty).raise_for_status().json()
    return f"/records/{road['record']}", f"/duties/{saved['id']}"


def stray_workbook():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["stress_mpa", *[0, 300] * 50])
        sheet.write("AY1048576", 1)
    return file.getvalue()


def plan(client, duty, target_km):
    def request():
        answer = client.get(f"{duty}/bench-plan", params={"target": target_km})
        require(answer.raise_for_status().json()["roads"][0]["history"], "the shortened history")

    return request


def ride(client, seed):
    """100 km at the least speed that the service takes, which makes the most samples."""
    form = {"length": 100, "speed": 50.1, "coefficient": 0.8, "seed": seed}
    return lambda: client.post("/design/simulation", data=form).raise_for_status()


def stray(client):
    def request():
        answer = client.post("/imports", files={"file": ("stray.xlsx", stray_workbook())})
        require(answer.json().get("code") == "too-much-memory", "the stray cell")

    return request


def rows():
    with tempfile.TemporaryDirectory() as folder:
        with service("view", data := Path(folder) / "data") as (_, client):
            record, duty = add_duty(client)

        def after_all_else(client):
            for path in ("report.docx", "psd", "counts.xlsx?method=from-to"):
                client.get(f"{record}/{path}").raise_for_status()
            return [ride(client, 0), plan(client, duty, 1e5)]

        for work, requests in {
            "a bench plan on 5 million samples": lambda client: [plan(client, duty, 1e5)],
            "two at once": lambda client: [plan(client, duty, km) for km in (1e5, 2e5)],
            "100 km of simulation": lambda client: [ride(client, 0)],
            "two of those at once": lambda client: [ride(client, seed) for seed in (0, 1)],
            "a small workbook with a far stray cell, refused": lambda client: [stray(client)],
            "100 km and a plan at once, after a report and a spectrum": after_all_else,
        }.items():
            with service("view", data) as (process, client):
                client.timeout = None
                peak, _ = peak_bytes(process, *requests(client))
            target = f"under {SERVICE_BYTES / 1e6:.0f} MB"
            yield Row(
                work, "the service's memory", f"{peak / 1e6:.0f} MB", target, peak < SERVICE_BYTES
            )
