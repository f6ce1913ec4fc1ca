"""A stored day of the rig's road run: its size, rating it again, its trace, and a long list."""

import math
import sys
import tempfile
from contextlib import closing
from functools import partial
from pathlib import Path

import numpy as np
from timing import Row, best_times, faster, longer, require

from axlegauge.daq.station.demo import WIRING, road
from axlegauge.fatigue import count_cycles
from axlegauge.records.db.store import Store
from axlegauge.records.views.opening import open_record
from axlegauge.signals.block import Block

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.recorded import Recorded
from support.service import service

DAY_S, RATE_HZ = 86_400, 860
ZOOMS_S = (1, 60, 299, 600, 3600, 7900, 8100, 30_000, DAY_S)


def begin_like(store, model):
    settings, result = store.settings(model.id), store.assessment(model.id)
    return store.begin_record("road", WIRING.front_ends, result, settings).id


def repeat(store, minute, seconds):
    """A record of that minute's counts again and again, in blocks of a second."""
    record_id, result = begin_like(store, minute), store.assessment(minute.id)
    counts = {name: minute.samples("counts", name)[1] for name in WIRING.front_ends}
    for first in range(0, seconds, 240):
        blocks = [
            (name, Block(at, 1 / RATE_HZ, own.take(at * RATE_HZ + np.arange(RATE_HZ), mode="wrap")))
            for at in range(first, min(first + 240, seconds))
            for name, own in counts.items()
        ]
        store.append(record_id, blocks, [], result)
    store.end_record(record_id, "complete")
    return record_id


def rate_again(store, record_id, results):
    results.append(open_record(store, record_id).count(afresh=True).assessment().channels[0])


def rating(store, minute, tenth, day):
    results = []
    tenth_s, day_s = best_times(
        *(partial(rate_again, store, one, results) for one in (tenth, day)), rounds=2
    )
    counts = np.resize(minute.samples("counts")[1], DAY_S * RATE_HZ)
    require(
        math.isclose(results[-1].cycles, count_cycles(counts, "repeat").count.sum()), "the cycles"
    )
    yield faster("count a stored day of four channels again", "real time", DAY_S / day_s, 2000)
    yield longer("the same", "a tenth of a day", day_s / tenth_s, 15)


def get(client, path, **query):
    return lambda: client.get(path, params=query).raise_for_status()


def zooming(client, minute, day):
    def trace(record_id, start_s, length_s):
        path = f"/records/{record_id}/trace"
        return get(client, path, channel=1, start_s=start_s, end_s=start_s + length_s)

    zooms = [trace(day, (DAY_S - length_s) // 2, length_s) for length_s in ZOOMS_S]
    highest = [max(one().json()["high"]) for one in (trace(minute.id, 0, 60), zooms[-1])]
    require(highest[0] == highest[1], "the highest peak")
    minute_s, *zooms_s = best_times(trace(minute.id, 0, 60), *zooms, rounds=15)
    work = "that day's trace by its route, at the slowest of nine zooms"
    return longer(work, "a one-minute record's", max(zooms_s) / minute_s, 3)


def listing(folder):
    for count in (100, 10_000):
        with closing(Store(folder / str(count))) as store:
            (model := Recorded(store, road(), WIRING)).end(after_s=1)
            for _ in range(count - 1):
                store.end_record(begin_like(store, model), "complete")
    with (
        service("view", folder / "100") as (_, few),
        service("view", folder / "10000") as (_, many),
    ):
        pages = get(many, "/records"), get(many, "/records", cursor=5000)
        few_s, *many_s = best_times(get(few, "/records"), *pages, rounds=15)
    return longer("a page of the list of 10 000 records", "of 100", max(many_s) / few_s, 3)


def rows():
    with tempfile.TemporaryDirectory() as name:
        data = Path(name) / "day"
        with closing(Store(data)) as store:
            (minute := Recorded(store, road(), WIRING)).end(after_s=60)
            tenth, day = (repeat(store, minute, seconds) for seconds in (DAY_S // 10, DAY_S))
            yield from rating(store, minute, tenth, day)
        size = (data / "axlegauge.sqlite").stat().st_size / (4 * RATE_HZ * (1.1 * DAY_S + 60))
        yield Row(
            "the store's file, for each sample",
            "2 raw bytes",
            f"{size:.2f} bytes",
            "under 1.5",
            size < 1.5,
        )
        with service("view", data) as (_, client):
            yield zooming(client, minute, day)
        yield listing(Path(name))
