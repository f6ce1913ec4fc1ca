"""The demo records four chips at 860/s beside two heavy jobs, in the memory that a 1 GB Pi leaves.

The cap touches only the processes that are started here, and needs no privilege. The kernel refuses
each of them more than 700 MB of data, and they are killed if together they occupy more than that.

It first records with no job, since a machine that is not a Pi misses some conversions by itself.
It fails if the jobs add to those, or if stored plus missed is not what the chips made.
"""

import os
import resource
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import count, takewhile
from pathlib import Path

import psutil
from memory import add_duty, plan, resident_bytes, ride, stray

from axlegauge.daq.rig.housing import CLOCK_ERRORS

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.service import demo

SECONDS = float(os.environ.get("SOAK_CAPPED_S", "300"))
CAP_BYTES = 700_000_000
# What the scheduler alone may cost, beyond twice the share that it costs with no job.
JITTER = 1e-4


def record(client, own, seconds, *workloads):
    """Record while each workload's requests go round. Return it, the jobs done and the peak."""
    made = client.post("/records", json={"name": "capped", "duration_s": seconds})
    until_s, peak = time.monotonic() + seconds + 0.5, 0

    def repeat(workload):
        requests = (request for turn in count(1) for request in workload(turn))
        return len([one() for one in takewhile(lambda _: time.monotonic() < until_s, requests)])

    with ThreadPoolExecutor() as pool:
        loops = [pool.submit(repeat, one) for one in workloads]
        loops.append(pool.submit(lambda: time.sleep(until_s - time.monotonic()) or 0))
        while wait(loops, timeout=0.02).not_done:
            processes = [own, *own.children(recursive=True)]
            if (peak := max(peak, resident_bytes(processes))) > CAP_BYTES:
                for process in processes:
                    process.kill()
                sys.exit(f"The cap was exceeded: {peak / 1e6:.0f} MB.")
    stopped = client.post(f"/records/{made.raise_for_status().json()['id']}/stop")
    return stopped.raise_for_status().json(), sum(one.result() for one in loops), peak


def share_missed(taken):
    missed = sum(one["missed"] for one in taken["channels"])
    return missed / (missed + sum(one["samples"] for one in taken["channels"]))


with tempfile.TemporaryDirectory() as folder, demo(Path(folder) / "data") as (process, client):
    own, client.timeout = psutil.Process(process.pid), None
    for one in (own, *own.children(recursive=True)):
        one.rlimit(resource.RLIMIT_DATA, (CAP_BYTES, CAP_BYTES))
    road, duty = add_duty(client)

    def get(path):
        return lambda: client.get(path).raise_for_status()

    def rides(turn):  # each turn asks anew, or the answer would be a kept one
        return [ride(client, turn), stray(client), get(f"{road}/psd?resolution={1 / turn}")]

    def plans(turn):
        return [plan(client, duty, 1e5 * turn), get(f"{road}/report.docx?distance={turn}")]

    quiet, _, _ = record(client, own, min(SECONDS, 60))
    busy, jobs, peak = record(client, own, SECONDS, rides, plans)
    real_time = client.get("/status").json()["real_time"]

print(f"heavy jobs done: {jobs}; peak: {peak / 1e6:.0f} MB; real-time priority: {real_time}")
print(f"missed with no job: {share_missed(quiet):.4%}; with two: {share_missed(busy):.4%}")
holds = jobs >= 2 and share_missed(busy) <= 2 * share_missed(quiet) + JITTER
for channel, error in zip(busy["channels"], CLOCK_ERRORS.values(), strict=True):
    made, stored, missed = SECONDS * 860 * (1 + error), channel["samples"], channel["missed"]
    print(f"{channel['name']}: made {made:.1f}, stored {stored}, missed {missed}")
    holds &= abs(stored + missed - made) < 1
sys.exit(0 if holds else "The target was missed.")
