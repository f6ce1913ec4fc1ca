"""Records of 10 million samples: their first opening, rating them again, and what that takes."""

import math
import shutil
import sqlite3
import sys
import tempfile
import time
from contextlib import closing
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
from timing import Row, faster, longer, require

from axlegauge.daq.station.demo import road
from axlegauge.records.db.store import Store
from axlegauge.records.views.opening import open_record

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.long_records import RATE_HZ, Driven, imported
from support.service import service

SHORT, LONG, ROUNDS = 100_000, 10_000_000, 3
FILE = "axlegauge.sqlite"
OTHER_WAYS = {
    "curve": lambda own: own.with_material("iiw-fat80"),
    "rule": lambda own: replace(own, rule="kogaev"),
    "mean-stress correction": lambda own: replace(own, mean_stress="fkm", psi=0.2),
}


@cache
def lap_kn():
    ride = road()
    return np.array([ride.at(at / RATE_HZ) for at in range(230 * RATE_HZ)])


def load_kn(samples):
    """The rig's road again and again, ever harder, so that no lap repeats another's cycles."""
    mean_kn = lap_kn().mean()
    return mean_kn + np.resize(lap_kn() - mean_kn, samples) * np.linspace(0.8, 1, samples)


def recorded(store, samples):
    """Four channels, as the recorder leaves them at the moment when it is stopped."""
    return Driven(store).drive(load_kn(samples // 4), block_s=1).end()


def noisy_road(store, samples):
    noise_mpa = np.random.default_rng(0).normal(0, 2, samples)
    return imported(store, store.folder, {"seat": 0.8 * load_kn(samples) + noise_mpa})


def white_noise(store, samples):
    return imported(
        store, store.folder, {"seat": np.random.default_rng(0).normal(100, 40, samples)}
    )


def opening_s(client, record_id):
    """Ask for all that a record's page asks for."""

    def get(path, **query):
        return client.get(f"/records/{record_id}{path}", params=query).raise_for_status().json()

    started = time.perf_counter()
    get("")
    channel = get("/assessment")["critical_channel"]
    get("/events", limit=1000)
    get("/trace", channel=channel)
    require(get("/rainflow", channel=channel)["damage"], "there being damage")
    return time.perf_counter() - started


def first_opening(kind, data, other, short, long):
    """Each round has a new copy of the store and a new service, which has opened another record."""
    times_s = []
    for at in range(ROUNDS):
        (copy := data / str(at)).mkdir()
        shutil.copy(data / FILE, copy)
        with service("view", copy) as (_, client):
            times_s.append([opening_s(client, one) for one in (other, short, long)])
        shutil.rmtree(copy)
    _, short_s, long_s = np.min(times_s, axis=0)
    return longer(f"first opening of 10 million samples, {kind}", "of 100 000", long_s / short_s, 3)


def rated(store, record_id, change, **how):
    started = time.process_time()
    view = open_record(store, record_id)
    result = view.count(change(view.settings), **how).assessment()
    return time.process_time() - started, result


def rating_again(kind, store, record_id, ways):
    open_record(store, record_id).keep()
    for way in ways:
        fresh_s, fresh = rated(store, record_id, OTHER_WAYS[way], afresh=True)
        kept_s, kept = rated(store, record_id, OTHER_WAYS[way])
        if kept_s < fresh_s / 2:  # or else the samples were counted, and it would only take long
            kept_s = min(rated(store, record_id, OTHER_WAYS[way])[0] for _ in range(ROUNDS))
        pairs = zip(kept.channels, fresh.channels, strict=True)
        require(all(math.isclose(a.damage, b.damage, rel_tol=1e-9) for a, b in pairs), "the damage")
        require((kept.findings, kept.trust) == (fresh.findings, fresh.trust), "the findings")
        work = f"rate them by another {way}, {kind}"
        yield faster(work, "counting every sample", fresh_s / kept_s, 20)


def size(kind, data):
    def pages(db):
        db.execute("VACUUM")
        return db.execute("SELECT page_count FROM pragma_page_count").fetchone()[0]

    with closing(sqlite3.connect(data / FILE, isolation_level=None)) as db:
        whole = pages(db)
        db.execute("DELETE FROM derived")
        share = whole / pages(db) - 1
    work = f"what is kept of them, {kind}"
    return Row(work, "the store without it", f"{share:.1%} more", "a fifth", share <= 0.2)


def rows():
    for kind, make, ways in (
        ("recorded", recorded, OTHER_WAYS),
        ("an imported road with noise", noisy_road, OTHER_WAYS),
        ("imported white noise", white_noise, ["rule"]),
    ):
        with tempfile.TemporaryDirectory() as name:
            with closing(Store(data := Path(name))) as store:
                ids = [make(store, samples) for samples in (3 * SHORT, SHORT, LONG)]
            yield first_opening(kind, data, *ids)
            with closing(Store(data)) as store:
                yield from rating_again(kind, store, ids[-1], ways)
            yield size(kind, data)
