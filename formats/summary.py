"""What a history file holds, and its cycles, both in the file's own units."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from axlegauge.fatigue.cycles import Cycles
from axlegauge.fatigue.rainflow import Rainflow, Residue
from axlegauge.formats.history import History
from axlegauge.signals.errors import InputError


@dataclass(frozen=True, kw_only=True)
class ChannelSummary:
    name: str
    column: int
    unit: str | None
    samples: int
    missed: int
    rate_hz: float | None
    min: float | None
    max: float | None


def summarize(history: History) -> list[ChannelSummary]:
    with history.naming_the_file():
        columns = history.require_signals()
    rows, samples = 0, np.zeros(len(columns), dtype=np.int64)
    low = high = np.full(len(columns), np.nan)
    for piece in history.read(columns):
        rows += piece.shape[1]
        samples += np.count_nonzero(~np.isnan(piece), axis=1)
        low = np.fmin(low, np.fmin.reduce(piece, axis=1, initial=math.nan))
        high = np.fmax(high, np.fmax.reduce(piece, axis=1, initial=math.nan))
    period_s = history.timeline.period_s
    return [
        ChannelSummary(
            name=history.channel(at).name,
            column=at + 1,
            unit=history.channel(at).unit,
            samples=int(samples[index]),
            missed=rows - int(samples[index]) + history.timeline.missed,
            rate_hz=float(f"{1 / period_s:.10g}") if period_s else None,
            min=float(low[index]) if samples[index] else None,
            max=float(high[index]) if samples[index] else None,
        )
        for index, at in enumerate(columns)
    ]


class FileCycles:
    """Iterating counts one channel: the closed cycles piece by piece, and the residue last."""

    def __init__(
        self, history: History, channel: str | None, residue: Residue, gate: float
    ) -> None:
        self._history, self._residue = history, residue
        self._counter = Rainflow(gate=gate)
        self._column = only_channel(history, channel)
        self._missed = 0
        self.channel = history.channel(self._column)

    def __iter__(self) -> Iterator[Cycles]:
        for (samples,) in self._history.read([self._column]):
            self._missed += int(np.isnan(samples).sum())
            yield self._counter.feed(samples)
        yield self._counter.remaining(self._residue)

    @property
    def warnings(self) -> list[str]:
        warnings = self._history.warnings
        if missed := self._missed + self._history.timeline.missed:
            warnings.append(f"Missing samples: {missed}. Counting went on across the gaps.")
        if self._residue == "discard":
            warnings.append("The residue was discarded. It holds the largest cycle.")
        return warnings


def only_channel(history: History, wanted: str | None) -> int:
    with history.naming_the_file():
        if wanted is not None:
            return history.find(wanted)
        if len(history.require_signals()) != 1:
            raise InputError(f"Choose a channel with --channel: {history.listed(history.signals)}.")
        return history.signals[0]
