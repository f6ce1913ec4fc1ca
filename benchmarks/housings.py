"""`GET /housings` for a housing of 3000 records against one of 30, from services on loopback."""

import math
import sys
import tempfile
import time
from contextlib import ExitStack, closing
from pathlib import Path

from timing import Row, longer, require

from axlegauge.daq.station.demo import WIRING, road
from axlegauge.records.db.store import Store
from axlegauge.records.upkeep.backup import back_up

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.recorded import Recorded
from support.service import service

COUNTS, ROUNDS = (30, 3000), 40


def make_stores(folder):
    """Return the life that one record uses. Each has four channels, a name and a distance."""
    with closing(Store(folder / str(COUNTS[-1]))) as store:
        (model := Recorded(store, road(), WIRING)).end(after_s=2)
        settings, result = store.settings(model.id), store.assessment(model.id)
        for count in range(2, COUNTS[-1] + 1):
            record = store.begin_record(f"run {count}", WIRING.front_ends, result, settings)
            store.end_record(record.id, "complete")
            if count == COUNTS[0]:
                back_up(store.folder, folder / str(count))
    return max(one.damage_done / one.critical_sum for one in result.channels)


def timed(client):
    started = time.perf_counter()
    client.get("/housings").raise_for_status()
    return time.perf_counter() - started


def rows():
    with tempfile.TemporaryDirectory() as name, ExitStack() as running:
        each = make_stores(Path(name))
        clients = [running.enter_context(service("view", Path(name) / str(n)))[1] for n in COUNTS]
        first_s = [timed(client) for client in clients]
        for count, client in zip(COUNTS, clients, strict=True):
            (total,) = client.get("/housings").json()["items"]
            require(math.isclose(total["life_used"], count * each), "the life used")
        # The record that is changed has as many neighbours in its group of keys in both.
        changed = [one.get("/records", params={"cursor": 20}).json()["items"][0] for one in clients]
        again_s, changed_s = [math.inf] * 2, [math.inf] * 2
        for step in range(ROUNDS):
            for at, client in enumerate(clients):
                again_s[at] = min(again_s[at], timed(client))
                client.patch(f"/records/{changed[at]['id']}", json={"distance_km": 1 + step})
                changed_s[at] = min(changed_s[at], timed(client))
    for work, (few_s, many_s) in (
        ("`/housings` with 3000 records", again_s),
        ("the same, after a record has changed", changed_s),
    ):
        yield longer(f"{work} ({1000 * many_s:.1f} ms)", "with 30", many_s / few_s, 3)
    result = f"{first_s[1] / first_s[0]:.1f}× as long"
    yield Row(f"the same, the first time after a start ({first_s[1]:.2f} s)", "with 30", result)
