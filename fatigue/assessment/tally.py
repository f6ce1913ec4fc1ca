"""Running totals for one channel, so that a result never needs the signal counted again."""

import math
from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass, replace

from axlegauge.fatigue.counting.cycle_table import CycleTable, table_of
from axlegauge.fatigue.counting.cycles import Cycles, concatenate
from axlegauge.fatigue.counting.rainflow import Rainflow, Residue
from axlegauge.fatigue.curves.mean_stress import IMPOSSIBLE_MPA, equivalent_amplitude_mpa
from axlegauge.fatigue.damage.loading import Loading, join_loadings, loading_of
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.fatigue.damage.summing import plain_damage
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError
from axlegauge.signals.figures import sig_figs

# Cycles are put into classes in batches: a few at a time would cost many times as much.
_BATCH_CYCLES, _BATCH_PIECES = 8192, 256
# The damage so far is noted at checkpoints, whose step doubles to keep their number down.
_MOST_CHECKPOINTS = 16


class ImpossibleStressError(InputError):
    """A stress so large that it cannot even be counted."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Outline:
    """What a finished tally knows of its signal, whatever the S-N curve.

    Attributes:
        samples: How many were counted.
        min_mpa: The lowest stress.
        max_mpa: The highest stress.
        largest_closed_mpa: The range of the largest closed cycle.
        closed_cycles: How many closed.
        open_points: The residue.
        halfway: The damage of the first half is interpolated between two checkpoints. For each,
            how many values had been fed by then, and its weight.
    """

    samples: int
    min_mpa: float
    max_mpa: float
    largest_closed_mpa: float
    closed_cycles: int
    open_points: list[float]
    halfway: tuple[tuple[int, float], ...]


@dataclass(frozen=True, eq=False)
class Totals:
    """What a finished tally has summed on its curve.

    Attributes:
        closed: The loading of the closed cycles.
        first_half: The plain damage that the first half of the samples did.
        plain: That of the closed cycles as the tally added it up, which `closed` has but for
            rounding. With it, a result is the same to the last bit.
    """

    closed: Loading
    first_half: float
    plain: float | None = None


class Tally:
    """One channel's rainflow counter, and the spectrum of the cycles that it has closed.

    `tables` counts the cycle tables that were added, and `classed` is whether any was of classes.
    `spikeless` has counted the same signal without its spikes, if it had any.
    """

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.samples = self.tables = 0
        self.classed = False
        self.spikeless: Tally | None = None
        self.min_mpa, self.max_mpa = math.inf, -math.inf
        self._counter = Rainflow()
        self._closed, self._largest_range_mpa = Loading(), 0.0
        self._waiting: list[Cycles] = []
        self._waiting_cycles = 0
        # The plain damage and the largest amplitude, of all but the last of those that wait.
        self._score, self._unscored = (0.0, 0.0), 0
        # Each checkpoint is the values that had been fed, peaks or samples, and their damage.
        self._step, self._checkpoints, self._fed = 1, list[tuple[int, float]](), 0

    def feed(self, stress_mpa: Samples) -> None:
        """Count the next samples, none of which is missing."""
        if not len(stress_mpa):
            return
        self._widen_extremes(float(stress_mpa.min()), float(stress_mpa.max()))
        self._make_room(len(stress_mpa))
        while len(stress_mpa):
            room = self._step - self.samples % self._step
            piece, stress_mpa = stress_mpa[:room], stress_mpa[room:]
            self._keep(self._counter.feed(piece))
            self._advance(len(piece), len(piece))

    def feed_peaks(self, stress_mpa: Samples, samples: int) -> None:
        """Count the peaks and valleys that stand for `samples` samples."""
        if len(stress_mpa):
            self._widen_extremes(float(stress_mpa.min()), float(stress_mpa.max()))
            self._keep(self._counter.feed(stress_mpa))
        self._make_room(samples)
        self._advance(samples, len(stress_mpa))

    def forked(self) -> "Tally":
        """Return a copy that can be fed by itself."""
        twin = copy(self)
        twin._counter, twin._checkpoints = copy(self._counter), list(self._checkpoints)
        twin._waiting = list(self._waiting)
        return twin

    def settled(self) -> "Tally":
        """Return itself with its cycles summed and its buffers given up, and so small to send."""
        self._gather()
        self._counter = copy(self._counter)
        if self.spikeless:
            self.spikeless.settled()
        return self

    @classmethod
    def joined(cls, parts: Iterable["Tally"], samples: int) -> "Tally":
        """Return the tally of the parts' signals end to end, which have `samples` in all.

        A cycle that closes within a part is one of the whole, and the residues close the rest. No
        part may reach across a multiple of `step_for(samples)`.
        """
        whole = None
        for part in parts:
            if not whole:
                whole = cls(part.settings)
                whole.spikeless = part.spikeless and cls(part.settings)
            for own, later in ((whole, part), (whole.spikeless, part.spikeless)):
                if own and later:
                    own._step = step_for(samples)
                    own._append(later.settled())
        if not whole or whole.samples != samples:
            raise ValueError("the parts are not the whole")
        return whole

    def add_table(self, table: CycleTable) -> None:
        """Add cycles that were counted elsewhere."""
        self.tables += 1
        self.classed |= table.classed
        if len(table):
            self._widen_extremes(float(table.min_valley.min()), float(table.max_peak.max()))
            self._take_in(table)

    def loading(self, residue: Residue) -> Loading:
        """Return the spectrum so far, with the open cycles closed as `residue` says."""
        self._gather()
        still_open = loading_of(table_of(self._counter.remaining(residue)), self.settings)
        whole = join_loadings([self._closed, still_open])
        spikeless = self.spikeless.loading(residue).spectrum if self.spikeless else None
        return replace(whole, without_spikes=spikeless)

    def remaining(self, residue: Residue) -> Cycles:
        """Return the open cycles, closed as `residue` says."""
        return self._counter.remaining(residue)

    def outline(self) -> Outline:
        """Return the half of its state that `FinishedTally` needs under any settings."""
        self._gather()
        return Outline(
            samples=self.samples,
            min_mpa=self.min_mpa,
            max_mpa=self.max_mpa,
            largest_closed_mpa=self._largest_range_mpa,
            closed_cycles=round(float(self._closed.spectrum.count.sum())),
            open_points=self.open_points.tolist(),
            halfway=tuple((fed, weight) for (fed, _), weight in self._around_halfway()),
        )

    def totals(self) -> Totals:
        """Return the half of its state that holds only under its own settings."""
        self._gather()
        return Totals(self._closed, self._first_half(), self._score[0])

    @property
    def open_points(self) -> Samples:
        """The residue: the turning points that have closed no cycle yet."""
        return self._counter.open_points

    @property
    def largest_range_mpa(self) -> float:
        """The range of the largest cycle, open ones included."""
        still_open = self._counter.remaining(self.settings.residue)
        self._gather()
        return float(still_open.range.max(initial=self._largest_range_mpa))

    def severity(self, residue: Residue) -> tuple[float, float]:
        """Return a quick key for comparing histories: plain damage, and the largest amplitude."""
        self._score_waiting()
        return self._score_with(self._counter.remaining(residue))

    def first_half_share(self) -> float | None:
        """Return the share of the damage that the first half of the samples did."""
        whole = self.severity("half")[0]
        if self.tables or not whole:
            return None
        return min(self._first_half() / whole, 1.0)

    def _first_half(self) -> float:
        return sum(damage * weight for (_, damage), weight in self._around_halfway())

    def _around_halfway(self) -> list[tuple[tuple[int, float], float]]:
        """Return the checkpoints on either side of the middle sample, each with its weight."""
        at, beyond = divmod(self.samples / 2 / self._step, 1)
        both = [(0, 0.0), *self._checkpoints][int(at) : int(at) + 2]
        return [(both[0], 1 - beyond), (both[-1], beyond)]

    def _append(self, later: "Tally") -> None:
        self._gather()
        self._widen_extremes(later.min_mpa, later.max_mpa)
        self._closed = join_loadings([self._closed, later._closed])
        self._largest_range_mpa = max(self._largest_range_mpa, later._largest_range_mpa)
        self._score = self._score[0] + later._score[0], max(self._score[1], later._score[1])
        self._keep(self._counter.feed(later.open_points))
        self._advance(later.samples, later._fed)

    def _make_room(self, samples: int) -> None:
        while self.samples + samples > _MOST_CHECKPOINTS * self._step:
            self._step, self._checkpoints = 2 * self._step, self._checkpoints[1::2]

    def _advance(self, samples: int, fed: int) -> None:
        self.samples, self._fed = self.samples + samples, self._fed + fed
        if due := self.samples // self._step - len(self._checkpoints):
            self._checkpoints += [(self._fed, self.severity("half")[0])] * due

    def _widen_extremes(self, low: float, high: float) -> None:
        require_possible(low, high)
        self.min_mpa, self.max_mpa = min(self.min_mpa, low), max(self.max_mpa, high)

    def _keep(self, cycles: Cycles) -> None:
        if len(cycles):
            self._waiting.append(cycles)
            self._waiting_cycles += len(cycles)
            self._unscored += 1
        if self._waiting_cycles > _BATCH_CYCLES or len(self._waiting) > _BATCH_PIECES:
            self._gather()

    def _score_waiting(self) -> None:
        if self._unscored:
            self._score = self._score_with(concatenate(self._waiting[-self._unscored :]))
            self._unscored = 0

    def _gather(self) -> None:
        if self._waiting:
            self._score_waiting()
            self._take_in(table_of(concatenate(self._waiting)))
            self._waiting, self._waiting_cycles = [], 0

    def _take_in(self, table: CycleTable) -> None:
        self._closed = join_loadings([self._closed, loading_of(table, self.settings)])
        self._largest_range_mpa = max(self._largest_range_mpa, 2 * float(table.max_amplitude.max()))

    def _score_with(self, cycles: Cycles) -> tuple[float, float]:
        (damage, largest_mpa), settings = self._score, self.settings
        amplitude_mpa = equivalent_amplitude_mpa(
            cycles.amplitude, cycles.mean, settings.curve, settings.mean_stress
        )
        return (
            damage + float((cycles.count * plain_damage(amplitude_mpa, settings)).sum()),
            float(amplitude_mpa.max(initial=largest_mpa)),
        )


class FinishedTally(Tally):
    """A tally that is put together from its two halves, with no sample. It takes no more."""

    def __init__(self, settings: Settings, outline: Outline, totals: Totals) -> None:
        super().__init__(settings)
        self._outline, self._totals, self._closed = outline, totals, totals.closed
        self.samples, self.min_mpa, self.max_mpa = outline.samples, outline.min_mpa, outline.max_mpa
        self._largest_range_mpa = outline.largest_closed_mpa
        self._counter.feed(outline.open_points)
        spectrum, limit_mpa = totals.closed.spectrum, settings.curve.endurance_limit_mpa
        self._score = (
            totals.plain or float(spectrum.damage(None).sum()),
            spectrum.largest * limit_mpa,
        )

    def outline(self) -> Outline:
        return self._outline

    def _first_half(self) -> float:
        return self._totals.first_half


def step_for(samples: int) -> int:
    """Return the samples between two checkpoints of the damage, in a history of that length."""
    return 1 << (max(samples - 1, 0) // _MOST_CHECKPOINTS).bit_length()


def require_possible(low_mpa: float, high_mpa: float) -> None:
    """Refuse stresses that are too large to be counted."""
    if not max(-low_mpa, high_mpa) <= IMPOSSIBLE_MPA:
        raise ImpossibleStressError(
            f"The stress reaches {sig_figs(max(low_mpa, high_mpa, key=abs))} MPa, which no "
            "material can carry. Check the unit, and look for a logger's overflow marker.",
            code="implausible-value",
            field="unit",
        )
