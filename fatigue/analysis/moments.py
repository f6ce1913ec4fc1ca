"""When a history's damage was done."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from axlegauge.fatigue.counting.timed_cycles import LocatedCycles
from axlegauge.signals.block import Samples, Stretch

_WORST = 10
_MOST_SLOTS = 512


@dataclass(frozen=True, kw_only=True)
class WorstCycle:
    """One of the most damaging cycles: where its two ends lie, and its `share` of the damage."""

    peak_s: float
    valley_s: float
    peak_mpa: float
    valley_mpa: float
    count: float
    share: float


@dataclass(frozen=True, kw_only=True)
class Moments:
    """The damage and the extremes of stress along a history, and its worst cycles.

    Slot i begins at i * step_s, and holds `shares[i]` of the damage and these extremes.
    Half of a cycle's damage goes to its peak, and half to its valley. Unless it is `timed`, times
    count samples.
    """

    timed: bool
    step_s: float
    shares: list[float]
    low_mpa: list[float | None]
    high_mpa: list[float | None]
    worst_cycles: list[WorstCycle]


class MomentsFinder:
    """Gathers `Moments`. Its slots double as the history goes on, whose length it need not know."""

    def __init__(self, *, timed: bool) -> None:
        self._timed, self._step_s = timed, 2.0**-20 if timed else 1.0
        self._damage = np.zeros(_MOST_SLOTS)
        self._highest = np.full((2, _MOST_SLOTS), -np.inf)
        self._worst = np.empty((6, 0))

    def watch(self, history: Iterable[Stretch]) -> Iterator[Stretch]:
        """Pass the history on, and note its extremes on the way."""
        for stretch in history:
            while stretch.times_s.max(initial=0) >= _MOST_SLOTS * self._step_s:
                self._double()
            for highest, values in zip(
                self._highest, (-stretch.values, stretch.values), strict=True
            ):
                np.maximum.at(highest, self._slots(stretch), values)
            yield stretch

    def add(self, found: LocatedCycles, damage: Samples) -> None:
        """Add cycles of the history that has been watched, with the damage of each."""
        first, second = found.first, found.second
        for end in (first, second):
            self._damage += np.bincount(self._slots(end), damage / 2, _MOST_SLOTS)
        rows = [damage, found.count, first.values, first.times_s, second.values, second.times_s]
        known = np.concatenate([self._worst, np.stack(rows)], axis=1)
        self._worst = known[:, np.argsort(-known[0], kind="stable")[:_WORST]]

    def result(self) -> Moments:
        """Return what has been gathered."""
        slots = int(np.flatnonzero(np.isfinite(self._highest[0])).max(initial=-1)) + 1
        total = float(self._damage.sum()) or 1.0
        depths, heights = self._highest[:, :slots].tolist()
        worst = []
        for damage, count, *ends in self._worst[:, self._worst[0] > 0].T.tolist():
            (valley_mpa, valley_s), (peak_mpa, peak_s) = sorted([ends[:2], ends[2:]])
            worst.append(
                WorstCycle(
                    peak_s=peak_s,
                    valley_s=valley_s,
                    peak_mpa=peak_mpa,
                    valley_mpa=valley_mpa,
                    count=count,
                    share=damage / total,
                )
            )
        return Moments(
            timed=self._timed,
            step_s=self._step_s,
            shares=(self._damage[:slots] / total).tolist(),
            low_mpa=[-depth if math.isfinite(depth) else None for depth in depths],
            high_mpa=[height if math.isfinite(height) else None for height in heights],
            worst_cycles=worst,
        )

    def _slots(self, points: Stretch) -> np.ndarray:
        return np.maximum(points.times_s / self._step_s, 0).astype(np.intp)

    def _double(self) -> None:
        half = _MOST_SLOTS // 2
        self._step_s *= 2
        self._damage = np.append(self._damage.reshape(half, 2).sum(axis=1), np.zeros(half))
        highest = self._highest.reshape(2, half, 2).max(axis=2)
        self._highest = np.concatenate([highest, np.full((2, half), -np.inf)], axis=1)
