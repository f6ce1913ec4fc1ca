"""A history cut down to the stretches that do its damage, for a rig to replay.

The history is held once, and everything else about it is held as places in it.
"""

import math
from array import array
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from axlegauge.fatigue.counting.cycle_table import CycleTable, table_of
from axlegauge.fatigue.counting.rainflow import Rainflow, Residue
from axlegauge.fatigue.counting.timed_cycles import PlacedCycles, Places, place_cycles
from axlegauge.signals import progress
from axlegauge.signals.block import Samples, Stretch, gathered, in_pieces

# The most that shortening holds, as for noise of which all is kept.
BYTES_A_SAMPLE = 26
# Fewer samples than this do not make a smooth join.
_SHORTEST_JOIN = 8
_STEP = "the shortened history"

DamageOf = Callable[[CycleTable], Samples]


@dataclass(frozen=True, eq=False)
class _Signal:
    """A history's values, the places that follow a gap, and its largest change in one step."""

    values: Samples
    after_gaps: Places
    steepest: float


def shorten(
    history: Callable[[], Iterable[Stretch]], damage_of: DamageOf, residue: Residue, keep: float
) -> Samples:
    """Keep the peak and the valley of the worst cycles, which do the share `keep` of the damage.

    Where two of these points are close, the signal between them stays. Otherwise half a cosine
    joins them: it is level at both, and no steeper than the signal ever was. One more leads from
    the end back to the start. A cosine adds no turn, so the damage never grows.

    `history` is called twice, and gives the whole history each time.
    """
    signal, aim = _signal_of(history), keep
    while True:
        is_kept, whole = _ends_of_the_worst(signal.values, damage_of, residue, aim)
        short = _through(signal, np.arange(len(is_kept), dtype=np.int32)[is_kept], residue)
        if aim == 1 or damage_done(short, damage_of, residue) >= keep * whole * (1 - 1e-9):
            return short
        del short
        aim = 1.0 if aim > 1 - 1e-4 else (1 + aim) / 2


def damage_done(values: Samples, damage_of: DamageOf, residue: Residue) -> float:
    """Return the damage of one pass of a history, summed cycle by cycle."""
    counter = Rainflow()

    def damages() -> Iterator[Samples]:
        for part in in_pieces(len(values)):
            yield damage_of(table_of(counter.feed(values[part])))
        yield damage_of(table_of(counter.remaining(residue)))

    return float(_joined(damages()).sum())


def _signal_of(history: Callable[[], Iterable[Stretch]]) -> _Signal:
    steps_s = _joined(np.diff(one.times_s) for one in _overlapping(history()))
    longest_s = 1.5 * np.median(steps_s, overwrite_input=True)
    del steps_s
    values, after_gaps, steepest = array("d"), [], 0.0
    for one in _overlapping(history()):
        is_gap, done = np.diff(one.times_s) > longest_s, len(values)
        after_gaps.append((max(done, 1) + np.flatnonzero(is_gap)).astype(np.int32))
        steepest = max(steepest, float(np.abs(np.diff(one.values))[~is_gap].max(initial=0)))
        values.frombytes(one.values[min(done, 1) :].tobytes())
    return _Signal(np.frombuffer(values), np.concatenate(after_gaps), steepest or math.inf)


def _overlapping(history: Iterable[Stretch]) -> Iterator[Stretch]:
    """Yield the history in stretches that each begin with the last sample of the one before."""
    last = Stretch(np.empty(0), np.empty(0))
    for one in gathered(history):
        yield Stretch(np.append(last.times_s, one.times_s), np.append(last.values, one.values))
        last = Stretch(one.times_s[-1:], one.values[-1:])


def _joined(pieces: Iterable[Samples]) -> Samples:
    """Return the pieces end to end. Unlike `np.concatenate`, it never holds them twice."""
    whole = array("d")
    for piece in pieces:
        whole.frombytes(piece.tobytes())
    return np.frombuffer(whole)


def _ends_of_the_worst(
    values: Samples, damage_of: DamageOf, residue: Residue, share: float
) -> tuple[NDArray[np.bool_], float]:
    """Mark the turning points of the fewest cycles that do that share of the damage.

    Of cycles that do equal damage, the first found are taken. All the damage is returned too.
    """

    def damages(cycles: PlacedCycles) -> Samples:
        return damage_of(table_of(cycles.of(values)))

    found = list(place_cycles(values, residue))
    falling = _joined(map(damages, found))
    falling[::-1].sort()
    reached = np.cumsum(falling)
    needed = int(np.searchsorted(reached, share * reached[-1] * (1 - 1e-12))) + 1
    least, whole = falling[min(needed, len(falling)) - 1], float(reached[-1])
    equal_ones = needed - int(np.count_nonzero(falling > least))
    is_kept = np.zeros(len(values), dtype=bool)
    for cycles in found:
        damage = damages(cycles)
        is_taken, equal = damage > least, np.flatnonzero(damage == least)[:equal_ones]
        is_taken[equal], equal_ones = True, equal_ones - len(equal)
        is_kept[cycles.first[is_taken]] = is_kept[cycles.second[is_taken]] = True
    return is_kept, whole


def _through(signal: _Signal, turns: Places, residue: Residue) -> Samples:
    """Return a history that passes through the samples at those places."""
    values = signal.values
    usual = max(int(np.percentile(np.diff(turns), 25, overwrite_input=True)), _SHORTEST_JOIN)

    def join(start: float, end: float) -> Samples:
        samples = max(usual, math.ceil(math.pi / 2 * abs(end - start) / signal.steepest))
        rise = (1 - np.cos(np.arange(samples) * (math.pi / samples))) / 2
        return np.asarray(np.clip(start + (end - start) * rise, min(start, end), max(start, end)))

    def pieces() -> Iterator[Samples]:
        for part in in_pieces(len(turns) - 1):
            progress.report(_STEP, part.start, len(turns))
            ends = turns[part.start : part.stop + 1]
            is_whole = np.diff(np.searchsorted(signal.after_gaps, ends, "right")) == 0
            copied_to = ends[0]
            for at in np.flatnonzero(~is_whole | (np.diff(ends) > 2 * usual)).tolist():
                here, there = ends[at], ends[at + 1]
                joined = join(values[here], values[there])
                if not is_whole[at] or there - here > len(joined):
                    yield values[copied_to:here]
                    yield joined
                    copied_to = there
            yield values[copied_to : ends[-1]]
        last, first = values[turns[-1]], values[turns[0]]
        # Counted as it stands and not as repeated, the way back would be half a cycle more.
        yield join(last, first) if residue == "repeat" else np.array([last])
        progress.report(_STEP, 1, 1)

    return _joined(pieces())
