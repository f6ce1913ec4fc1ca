"""The way of samples into a tally: they are surveyed, cleaned as the settings say, and counted."""

import math
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from dataclasses import dataclass, replace

import numpy as np

from axlegauge.fatigue.assessment.tally import Tally, require_possible
from axlegauge.fatigue.counting.cycle_table import CycleTable
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.fatigue.trust.measurement import Spikes
from axlegauge.signals.block import Samples
from axlegauge.signals.checks.activity import Activity
from axlegauge.signals.checks.survey import Survey
from axlegauge.signals.cleaning import Cleaning, Despiker, Stage, through
from axlegauge.signals.errors import InputError
from axlegauge.signals.findings import Finding

# Smaller batches cost more for each sample, and larger ones do not fit the cache.
_LEAST_BATCH, _LARGEST_BATCH = 16_384, 65_536
_SAME_RATE = 0.05
_BELOW_MAINS_HZ = 40.0
# A provisional result surveys the signal again once it has grown by so much, in length or in range.
_STALE_SHARE, _STALE_S = 0.25, 30.0

# From a row of stresses for each input to the stress for each tally.
Project = Callable[[Samples], Iterable[Samples]]


@dataclass(frozen=True, eq=False)
class Preprocessed:
    """A tally for each output, and for each input its findings and its `activity` over time.

    `cleaning` is what was done to the signal, for whoever goes through it again.
    """

    tallies: list[Tally]
    findings: list[list[Finding]]
    activities: list[Activity]
    spikes: Spikes | None
    cleaning: Cleaning


@dataclass(frozen=True, eq=False)
class _Surveyed:
    """What the surveys found when the signal had so many samples, and that range."""

    findings: list[list[Finding]]
    activities: list[Activity]
    samples: int
    range_mpa: float


@dataclass
class _Path:
    """The filters that a signal passes, and the tallies that then count it."""

    filters: list[Stage]
    tallies: list[Tally]

    def forked(self) -> "_Path":
        return _Path(list(map(copy, self.filters)), [one.forked() for one in self.tallies])


class Preprocessor:
    """Checks, cleans and counts a stress history that comes in pieces.

    One input feeds one tally, unless `project` makes `outputs` of several `inputs`, as a rosette's
    three grids give the stress on many planes.
    From the first spike on, a second set of tallies counts the signal without its spikes.
    `surveys` has one for each input, where more is known of them than their samples.
    """

    def __init__(
        self,
        settings: Settings,
        inputs: int = 1,
        outputs: int = 1,
        project: Project = iter,
        *,
        surveys: Sequence[Survey] = (),
    ) -> None:
        self.cleaning = settings.cleaning
        self.missed = 0
        self._project, self._despiker = project, Despiker()
        self._path = _Path([], [Tally(settings) for _ in range(outputs)])
        self._spikeless: _Path | None = None
        self._surveys = list(surveys) or [Survey() for _ in range(inputs)]
        self._surveyed: _Surveyed | None = None
        self._waiting: list[Samples] = []
        self._waiting_samples = 0
        self._begun = self._in_spike = False
        self._spikes: Spikes | None = None

    def add_table(self, table: CycleTable) -> None:
        """Add cycles that were counted elsewhere."""
        if self.cleaning.is_needed:
            raise InputError("A table of cycles cannot be despiked or filtered. Give the history.")
        for path in filter(None, (self._path, self._spikeless)):
            path.tallies[0].add_table(table)

    def feed_peaks(self, stress_mpa: Samples, samples: int) -> None:
        """Count the peaks and valleys of `samples` samples, unchecked. They must come first."""
        if self.cleaning.is_needed:
            raise InputError(
                "The record kept only peaks and valleys, so it cannot be despiked or filtered."
            )
        self._path.tallies[0].feed_peaks(stress_mpa, samples)

    def feed(self, times_s: Samples, stress_mpa: Samples, rate_hz: float | None) -> None:
        """Take the next samples. NaN is a missed one. With no rate, times count samples."""
        rows = np.vstack([times_s, stress_mpa])
        if np.isnan(high := rows[1:].max(initial=0)):
            rows = rows[:, ~np.isnan(rows[1:]).any(axis=0)]
            self.missed += len(times_s) - rows.shape[1]
            high = rows[1:].max(initial=0)
        if not rows.shape[1]:
            return
        require_possible(float(rows[1:].min()), float(high))
        self._settle_rate(rate_hz)
        self._waiting.append(rows)
        self._waiting_samples += rows.shape[1]
        if self._waiting_samples >= _LEAST_BATCH:
            self._count_waiting()

    def result(self, *, provisional: bool = False) -> Preprocessed:
        """Return all that is known as if the signal ended here. It may yet be fed further.

        A `provisional` result has exact tallies, but its findings may be some seconds old. They
        cost too much to be worked out every second.
        """
        self._count_waiting()
        end = copy(self)
        end._despiker, end._path = copy(self._despiker), self._path.forked()
        end._spikeless = self._spikeless and self._spikeless.forked()
        if self._begun:
            end._count(np.empty((1 + len(self._surveys), 0)), last=True)
        tallies = end._path.tallies
        for tally, twin in zip(
            tallies, end._spikeless.tallies if end._spikeless else (), strict=False
        ):
            tally.spikeless = twin
        range_mpa = max(max(one.max_mpa - one.min_mpa for one in tallies), 0)
        surveyed = self._surveyed
        if not provisional or not surveyed or self._is_stale(surveyed, range_mpa):
            surveyed = self._surveyed = _Surveyed(
                [list(map(self._after_cleaning, one.findings())) for one in self._surveys],
                [one.activity() for one in self._surveys],
                self._surveys[0].samples,
                range_mpa,
            )
        return Preprocessed(
            tallies, surveyed.findings, surveyed.activities, end._spikes, self.cleaning
        )

    def _is_stale(self, surveyed: _Surveyed, range_mpa: float) -> bool:
        most = min(_STALE_SHARE * surveyed.samples, _STALE_S * (self.cleaning.rate_hz or math.inf))
        has_grown = self._surveys[0].samples - surveyed.samples > most
        return has_grown or range_mpa > (1 + _STALE_SHARE) * surveyed.range_mpa

    def _after_cleaning(self, finding: Finding) -> Finding:
        """Return a note in place of a finding that the chosen cleaning has mended."""
        is_mended = {
            "zero-drift": self.cleaning.drift_window_s is not None,
            "mains-hum": (self.cleaning.low_pass_hz or math.inf) <= _BELOW_MAINS_HZ,
        }.get(finding.code)
        if not is_mended:
            return finding
        return replace(finding, severity="note", remedy="It was filtered out of this result.")

    def _settle_rate(self, rate_hz: float | None) -> None:
        if not self._begun:
            self.cleaning = replace(self.cleaning, rate_hz=rate_hz)
            self._path.filters, self._begun = self.cleaning.filters(), True
        elif self._path.filters:
            own_hz = self.cleaning.rate_hz or 0
            if abs((rate_hz or 0) - own_hz) > _SAME_RATE * own_hz:
                raise InputError("A filter needs one rate throughout. Rate each part by itself.")

    def _count_waiting(self) -> None:
        if self._waiting:
            rows = np.hstack(self._waiting) if self._waiting[1:] else self._waiting[0]
            self._waiting, self._waiting_samples = [], 0
            for at in range(0, rows.shape[1], _LARGEST_BATCH):
                self._count(rows[:, at : at + _LARGEST_BATCH], last=False)

    def _count(self, rows: Samples, *, last: bool) -> None:
        raw, mended = self._despiker.both(rows, last=last)
        if raw is not mended:
            self._note_spikes(raw, mended)
        elif raw.shape[1]:
            self._in_spike = False
        if not last:  # the last few samples wait for the despiker, and bear on no finding
            for survey, values in zip(self._surveys, mended[1:], strict=True):
                survey.feed(mended[0], values, self.cleaning.rate_hz)
        for path, own in (
            (self._path, mended if self.cleaning.despike else raw),
            (self._spikeless, mended),
        ):
            if path and (own := through(path.filters, own, last=last)).shape[1]:
                for tally, values in zip(path.tallies, self._project(own[1:]), strict=True):
                    tally.feed(values)

    def _note_spikes(self, raw: Samples, mended: Samples) -> None:
        heights_mpa = np.abs(raw[1:] - mended[1:]).max(axis=0)
        inside = np.append(self._in_spike, heights_mpa > 0)
        self._in_spike = bool(inside[-1])
        if not inside[1:].any():
            return
        at, timed = int(heights_mpa.argmax()), self.cleaning.rate_hz is not None
        found = Spikes(0, float(heights_mpa[at]), float(raw[0, at]), timed)
        count = int(np.count_nonzero(inside[1:] & ~inside[:-1]))
        if earlier := self._spikes:
            count += earlier.count
            found = max(earlier, found, key=lambda one: one.height_mpa)
        self._spikes = replace(found, count=count)
        if not self.cleaning.despike and not self._spikeless:
            self._spikeless = self._path.forked()
