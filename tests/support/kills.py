"""Kills the service at random moments of one unattended record."""

import hashlib
import random
import subprocess
import time
from contextlib import closing

from axlegauge.records.db.store import Store
from axlegauge.records.upkeep.checking import check_store

from support.service import COMMAND, demo, gather


def digests(store, record_id, counts):
    """Of the first so many samples of each channel, which must be there."""
    found = {}
    for name, count in counts.items():
        samples = b"".join(block.present.tobytes() for block in store.blocks(record_id, name))
        assert len(samples) >= 8 * count, "samples that were reported as stored are gone"
        found[name] = hashlib.sha256(samples[: 8 * count]).digest()
    return found


def kill_again_and_again(data, kills):
    """Every third kill is followed by one during the start. Gives the record's id."""
    rng, record_id, counts, held = random.Random(1), None, {}, {}
    for kill in range(kills):
        with demo(data) as (process, client):
            plan = {"name": "killed", "unattended": True}
            record_id = record_id or client.post("/records", json=plan).json()["id"]
            assert client.get("/status").json()["recording"] == record_id
            gather(client, f"/records/{record_id}", 0.5)
            time.sleep(rng.uniform(0, 1.5))
            reported = client.get(f"/records/{record_id}").json()["channels"]
            process.kill()
        if kill % 3 == 2:
            command = [*COMMAND, "demo", "--port", "0", "--data", data]
            with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
                time.sleep(rng.uniform(0.5, 2.5))
                process.kill()
        with closing(Store(data, read_only=True)) as store:
            assert check_store(store).problems == []
            assert digests(store, record_id, counts) == held
            counts = {channel["name"]: channel["samples"] for channel in reported}
            held = digests(store, record_id, counts)
    assert min(counts.values()) > 200 * kills
    return record_id
