"""The installed command as a real process, on loopback."""

import math
import re
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager
from pathlib import Path

import httpx

from axlegauge.api.credentials import Credentials

from support.needs import starts
from support.patience import PATIENCE_S, wait_for

COMMAND = [sys.executable, "-m", "axlegauge.cli"]
_CALIBRATED = []


class PatientClient(httpx.Client):
    """Asks again while the service is busy, as it can be with the jobs of an earlier test."""

    def request(self, method, url, **options):
        def taken():
            answer = httpx.Client.request(self, method, url, **options)
            return answer if answer.status_code != 429 or url == "/session" else None

        return wait_for(taken)


def axlegauge(*arguments, command=COMMAND, **options):
    arguments = [*command, *map(str, arguments)]
    return subprocess.run(arguments, capture_output=True, text=True, timeout=PATIENCE_S, **options)


@contextmanager
def demo(data, *arguments, command=COMMAND):
    """Only the first calibrates itself, which takes seconds. Later ones get a copy of its store."""
    store = data / "axlegauge.sqlite"
    is_plain = command is COMMAND and not data.exists() and "--rosette" not in arguments
    if is_plain and _CALIBRATED:
        data.mkdir()
        store.write_bytes(_CALIBRATED[0])
    with service("demo", data, *arguments, command=command) as started:
        if is_plain and not _CALIBRATED:
            with closing(sqlite3.connect(f"{store.as_uri()}?mode=ro", uri=True)) as db:
                _CALIBRATED.append(db.serialize())
        yield started


@starts("service")
@contextmanager
def service(kind, data, *arguments, command=COMMAND):
    """Yields the process, and a client for /api/v1."""
    arguments = [
        *command,
        kind,
        "--port",
        "0",
        "--data",
        str(data),
        "--allow-host",
        "axlegauge.test",
        *map(str, arguments),
    ]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True, cwd=data.parent) as process:
        try:
            url = re.search(r"http://127\.0\.0\.1:\d+", process.stdout.readline())[0]
            with PatientClient(
                base_url=f"{url}/api/v1", timeout=PATIENCE_S, trust_env=False
            ) as client:
                if "--require-login" in arguments:
                    secret = Credentials(data).add("tests", "operator")[1]
                    client.headers["Authorization"] = f"Bearer {secret}"
                client.get("/status").raise_for_status()
                yield process, client
        finally:
            process.terminate()
            try:
                process.wait(PATIENCE_S)
            finally:
                process.kill()


def record_for(client, seconds, name="test"):
    """Take a record that holds at least so many seconds' worth of samples, and return it."""
    record = client.post("/records", json={"name": name}).raise_for_status().json()
    gather(client, f"/records/{record['id']}", seconds)
    return client.post(f"/records/{record['id']}/stop").raise_for_status().json()


def gather(client, url, seconds):
    """Wait until a running record has stored so many more seconds' worth of samples.

    Missed conversions do not count, so this takes longer on a busy machine.
    """

    def stored_s():
        channels = client.get(url).raise_for_status().json()["channels"]
        return max(
            (one["samples"] / one["rate_hz"] for one in channels if one["samples"]), default=0
        )

    wanted_s = stored_s() + seconds
    wait_for(lambda: stored_s() >= wanted_s, PATIENCE_S + 10 * seconds)


def hold(client, load_kn):
    """Hold the demo's rig at a load, and wait until its load cell reads that."""
    client.put("/rig/load", json={"kind": "hold", "load_kn": load_kn}).raise_for_status()
    wait_for(lambda: abs(_load_kn(client) - load_kn) < 1.5)


def cycle(client, max_kn, frequency_hz):
    """Cycle the demo's rig between no load and `max_kn`, and wait until it has begun."""
    hold(client, 0)
    load = {"kind": "bench", "min_kn": 0, "max_kn": max_kn, "frequency_hz": frequency_hz}
    client.put("/rig/load", json=load).raise_for_status()
    wait_for(lambda: _load_kn(client) > 5)


def _load_kn(client):
    value = client.get("/status").json()["channels"][-1]["value"]
    return math.nan if value is None else value


def children_of(pid):
    listing = subprocess.run(["ps", "-A", "-o", "ppid=,pid="], capture_output=True, text=True)
    pairs = [line.split() for line in listing.stdout.splitlines()]
    return [int(child) for parent, child in pairs if int(parent) == pid]


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True)
    return state.stdout.strip()[:1] not in ("", "Z")


def script_in(environment):
    return [str(Path(environment) / "bin" / "axlegauge")]
