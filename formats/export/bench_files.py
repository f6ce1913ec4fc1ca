"""A bench plan's files, for a rig to run and for `analyze` to read back."""

import re
from collections.abc import Iterator

import numpy as np

from axlegauge.fatigue.bench.loads import Programme
from axlegauge.signals.block import Samples

_ROWS_AT_ONCE = 10_000


def programme_csv(programme: Programme, *, simulated: bool) -> Iterator[str]:
    """Yield the lines of a block table: each level's loads, and its cycles in all and per block."""
    mark = "simulated_" if simulated else ""
    yield f"level,{mark}max_kn,{mark}min_kn,count,per_block\n"
    for number, level in enumerate(programme.levels, 1):
        counts = f"{level.cycles:.15g},{level.cycles_per_block:.15g}"
        yield f"{number},{level.max_kn!r},{level.min_kn!r},{counts}\n"


def history_csv(load_kn: Samples, rate_hz: float | None, *, simulated: bool) -> Iterator[str]:
    """Yield a load history as CSV, with a time column if the rate is known."""
    yield f"{'time_s,' if rate_hz else ''}{'simulated_' if simulated else ''}load_kn\n"
    for start in range(0, len(load_kn), _ROWS_AT_ONCE):
        loads = load_kn[start : start + _ROWS_AT_ONCE]
        times_s = np.arange(start, start + len(loads)) / (rate_hz or 1)
        rows = zip(times_s.tolist(), loads.tolist(), strict=True)
        yield "".join(f"{time_s:.12g},{kn!r}\n" if rate_hz else f"{kn!r}\n" for time_s, kn in rows)


def history_name(number: int, road: str) -> str:
    """Return the name of a road's history, safe on any file system whatever the road is called."""
    words = re.findall(r"[^\W_]+", road.lower())
    return "-".join(["history", str(number), *words])[:60] + ".csv"
