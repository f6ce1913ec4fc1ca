"""A history cut down to the stretches that do its damage, for a rig to replay."""

import math
from collections.abc import Callable

import numpy as np

from axlegauge.fatigue.counting.cycle_table import CycleTable, table_of
from axlegauge.fatigue.counting.rainflow import Residue, count_cycles
from axlegauge.fatigue.counting.timed_cycles import locate_cycles
from axlegauge.signals.block import Samples, Stretch

# Fewer samples than this do not make a smooth join.
_SHORTEST_JOIN = 8


def shorten(
    history: Stretch, damage_of: Callable[[CycleTable], Samples], residue: Residue, keep: float
) -> Samples:
    """Keep the peak and the valley of the worst cycles, which do the share `keep` of the damage.

    Where two of these points are close, the signal between them stays. Otherwise half a cosine
    joins them: it is level at both, and no steeper than the signal ever was. One more leads from
    the end back to the start. A cosine adds no turn, so the damage never grows.
    """
    values = history.values
    numbered = Stretch(np.arange(len(values), dtype=np.float64), values)
    found = list(locate_cycles([numbered], residue))
    damage = np.concatenate([damage_of(table_of(some.cycles)) for some in found])
    places = np.concatenate([[some.first.times_s, some.second.times_s] for some in found], axis=1)
    order = np.argsort(-damage, kind="stable")
    reached, aim = np.cumsum(damage[order]), keep
    while True:
        needed = int(np.searchsorted(reached, aim * reached[-1] * (1 - 1e-12))) + 1
        short = _through(history, np.unique(places[:, order[:needed]]).astype(np.intp), residue)
        done = damage_of(table_of(count_cycles(short, residue))).sum()
        if done >= keep * reached[-1] * (1 - 1e-9) or aim == 1:
            return short
        aim = 1.0 if aim > 1 - 1e-4 else (1 + aim) / 2


def _through(history: Stretch, turns: np.ndarray, residue: Residue) -> Samples:
    values, steps_s = history.values, np.diff(history.times_s)
    after_gap = steps_s > 1.5 * np.median(steps_s)
    gaps_before = np.append(0, np.cumsum(after_gap))
    steepest = float(np.abs(np.diff(values))[~after_gap].max(initial=0)) or math.inf
    usual = max(int(np.percentile(np.diff(turns), 25)), _SHORTEST_JOIN)

    def join(start: float, end: float) -> Samples:
        samples = max(usual, math.ceil(math.pi / 2 * abs(end - start) / steepest))
        rise = (1 - np.cos(np.arange(samples) * (math.pi / samples))) / 2
        return np.asarray(np.clip(start + (end - start) * rise, min(start, end), max(start, end)))

    pieces = []
    for here, there in zip(turns[:-1].tolist(), turns[1:].tolist(), strict=True):
        whole = gaps_before[here] == gaps_before[there]
        if whole and there - here <= 2 * usual:
            pieces.append(values[here:there])
        else:
            joined = join(values[here], values[there])
            pieces.append(values[here:there] if whole and there - here <= len(joined) else joined)
    last, first = values[turns[-1]], values[turns[0]]
    # Counted as it stands and not as repeated, the way back would be half a cycle more.
    pieces.append(join(last, first) if residue == "repeat" else np.array([last]))
    return np.concatenate(pieces)
