"""Turns raw counts into counted cycles and checks. Live recording and rating again both use it."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, islice
from typing import NamedTuple

import numpy as np

from axlegauge.calibration.readout import Readout
from axlegauge.fatigue.assessment.point import DerivedPoint, PointCounter, by_neighbours
from axlegauge.fatigue.assessment.preprocessing import Preprocessor
from axlegauge.fatigue.assessment.tally import ImpossibleStressError, Tally, require_possible
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.fatigue.trust.measurement import Measurement, share_missed
from axlegauge.records.db.conditions import RecordingConditions
from axlegauge.records.rating.channel_checks import ChannelChecker
from axlegauge.records.rating.cross_check import NeighbourCheck
from axlegauge.signals.align import Aligner
from axlegauge.signals.block import Block, Sparse, flatten
from axlegauge.signals.checks.activity import Activity
from axlegauge.signals.checks.survey import Survey
from axlegauge.signals.cleaning import Cleaning
from axlegauge.signals.findings import Finding, bad, on_channel

_POINT_BATCH_S = 1.0
# No point's stress can be this many times that of its gauges.
_MOST_AT_A_POINT = 25
_BLOCKS_AT_ONCE = 128


class RatedChannel(NamedTuple):
    """A channel's or point's counted cycles, its checks, and the cleaning that was applied.

    `activities` are those of its gauges that work, by name. `alone` is the measurement that it
    would have had if no other had been rated with it.
    """

    tally: Tally
    measurement: Measurement
    cleaning: Cleaning
    activities: Mapping[str, Activity] = {}
    alone: Measurement | None = None


class _ChannelRater:
    """Counts the stress of one gauge or load cell."""

    def __init__(
        self,
        name: str,
        readout: Readout,
        checkers: Mapping[str, ChannelChecker],
        settings: Settings,
    ) -> None:
        self.inputs, self._checker = [name], checkers[name]
        self._inherited = readout.findings(name)
        self._preprocessor = Preprocessor(
            settings_of(name, readout, settings), surveys=[_survey_of(name, readout)]
        )
        has_stress = "stress" in readout.quantities(name)
        self._to_stress = readout.converter(name, "stress") if has_stress else None
        self._refusal: Finding | None = None

    def feed(self, blocks: Sequence[tuple[str, Block]]) -> None:
        if not self._to_stress or self._refusal:
            return
        filled = (block for _, block in blocks if block.missed < block.due)
        try:
            for kind, alike in groupby(filled, type):
                run = list(alike)
                if kind is Sparse:
                    for one in (one for one in run if len(one.values)):
                        self._preprocessor.feed_peaks(
                            self._to_stress(one.values), one.due - one.missed
                        )
                else:
                    times_s, counts = flatten(run)
                    self._preprocessor.feed(times_s, self._to_stress(counts), 1 / run[0].period_s)
        except ImpossibleStressError as error:
            # An open bridge with no amplifier can read as any strain. The record must go on.
            self._refusal = _impossible(error)

    def result(self, beside: NeighbourCheck, *, provisional: bool) -> RatedChannel:
        processed, measured = (
            self._preprocessor.result(provisional=provisional),
            self._checker.measurement(beside),
        )
        no_movement = None if self._refusal else self._checker.no_movement
        own = [one for one in (self._refusal, no_movement) if one and not measured.fault]
        measured = measured.with_findings(on_channel(own, measured.name))
        surveyed = _not_yet_known(processed.findings[0], measured)
        measured = measured.with_findings([*on_channel(surveyed, measured.name), *self._inherited])
        measured, (tally,) = replace(measured, spikes=processed.spikes), processed.tallies
        is_surveyed = tally.samples and not measured.fault
        activities = {measured.name: processed.activities[0]} if is_surveyed else {}
        return RatedChannel(tally, measured, processed.cleaning, activities)


class _PointRater:
    """Counts the stress at a rosette or a hot spot. Its gauges are brought to one time base."""

    def __init__(
        self,
        point: DerivedPoint,
        readout: Readout,
        checkers: Mapping[str, ChannelChecker],
        settings: Settings,
    ) -> None:
        self.inputs = list(point.channels)
        self._checkers = [checkers[name] for name in point.channels]
        self._point, self._readout = point, readout
        self._counter = PointCounter(
            point,
            _with_uncertainty(settings, readout, point.name),
            [_survey_of(name, readout) for name in self.inputs],
        )
        self._aligner = Aligner(len(self.inputs))
        self._counted_s = 0.0
        self._in_long_gaps = 0
        self._refusal: Finding | None = None

    def feed(self, blocks: Sequence[tuple[str, Block]]) -> None:
        for name, block in blocks:
            if isinstance(block, Sparse) and name == self.inputs[0]:
                self._in_long_gaps += block.due - 2  # the aligner gives its two ends
            self._aligner.feed(self.inputs.index(name), block)
            if block.end_s - self._counted_s >= _POINT_BATCH_S:
                self._counted_s = block.end_s
                self._count()

    def result(self, beside: NeighbourCheck, *, provisional: bool) -> RatedChannel:
        self._count()
        point, found = self._point, self._counter.counted(provisional=provisional)
        (tally,), missed = found.done.tallies, self._counter.missed + self._in_long_gaps
        gauges = [checker.measurement(beside) for checker in self._checkers]
        unmoved = [checker.no_movement for checker in self._checkers]
        # One grid may rightly lie where there is little strain, but not all three.
        may_be_still = point.kind == "rosette" and not all(unmoved)
        of_counts, of_shape = [], []
        for gauge, still in zip(gauges, unmoved, strict=True):
            own = [replace(still, severity="note") if may_be_still else still] if still else []
            of_counts += on_channel([*gauge.findings, *own], gauge.name)
            surveyed = (one for one in found.of_channels if one.channel == gauge.name)
            of_shape += _not_yet_known(surveyed, gauge.with_findings(own))
        measured = Measurement(
            name=point.name,
            duration_s=tally.samples * self._checkers[0].period_s,
            missed=missed,
            missed_share=share_missed(tally.samples, missed),
            findings=[
                *on_channel(filter(None, [self._refusal]), point.name),
                *point.inherited(of_counts),
                *point.inherited(of_shape, found.activities),
                *found.findings,
                *self._readout.findings(point.name),
            ],
            spikes=found.done.spikes,
            quantity="strain",
            plane_deg=found.plane_deg,
            yield_mpa=gauges[0].yield_mpa,
            coefficient_mpa_per_kn=self._readout.mpa_per_kn(point.name, found.plane_deg),
        )
        activities = found.activities if tally.samples and not measured.fault else {}
        return RatedChannel(tally, measured, found.done.cleaning, activities)

    def _count(self) -> None:
        """Count the samples that have come from all of its gauges."""
        times_s, counts = self._aligner.take()
        if self._refusal or not len(times_s):
            return
        rows_mpa = self._readout.rows_mpa(self._point, counts)
        try:
            # Checked with this margin now, the point's own stress cannot be refused later.
            require_possible(0, _MOST_AT_A_POINT * np.nanmax(np.abs(rows_mpa), initial=0))
            self._counter.feed(times_s, rows_mpa, 1 / self._checkers[0].period_s)
        except ImpossibleStressError as error:
            self._refusal = _impossible(error)


def _survey_of(name: str, readout: Readout) -> Survey:
    """Return a survey that knows where the wheel leaves the ground, if the calibration does.

    With a coefficient the static load is added back, so that no load is no stress.
    """
    mpa_per_kn = readout.mpa_per_kn(name)
    return Survey(0.0, mpa_per_kn) if mpa_per_kn else Survey()


def _impossible(error: ImpossibleStressError) -> Finding:
    message = f"Its readings are impossible. {error}"
    return bad("no-signal", message, "Look for an open bridge or a broken wire.")


def _not_yet_known(surveyed: Iterable[Finding], measured: Measurement) -> list[Finding]:
    """Return the findings from the signal's shape, but for those that the counts gave already."""
    known = {one.code for one in measured.findings if one.severity == "bad"}
    return [one for one in surveyed if one.code not in known and not measured.fault]


def settings_of(name: str, readout: Readout, settings: Settings) -> Settings:
    """Return the settings under which a channel or a point is counted."""
    if point := readout.points.get(name):
        return _with_uncertainty(settings, readout, name).for_channel(name, *point.channels)
    return _with_uncertainty(settings.for_channel(name), readout, name)


def _with_uncertainty(settings: Settings, readout: Readout, name: str) -> Settings:
    """Return the settings with the calibration's uncertainty, unless they give one."""
    if settings.uncertainty_percent is not None:
        return settings
    return replace(settings, uncertainty_percent=readout.uncertainty_percent(name))


def rated_names(readout: Readout) -> list[str]:
    """Return the names that get a result.

    They are rosettes, hot spots, single gauges, uncalibrated channels, and load cells if there is
    a coefficient.
    """
    single = [
        name
        for name, own in readout.channels.items()
        if ("stress" in readout.quantities(name) if own else readout.is_in_use(name))
        and not readout.point_of(name)
    ]
    return [*readout.points, *single] or list(readout.channels)


class Raters:
    """Rates the named points and channels.

    Feed it every channel, rated or not, because each is checked against the others. `inputs` are
    the channels that the rated names are made from.
    """

    def __init__(
        self,
        names: Collection[str],
        readout: Readout,
        settings: Settings,
        conditions: RecordingConditions,
    ) -> None:
        self.cross_check, self._conditions = NeighbourCheck(readout), conditions
        self._checkers = {name: ChannelChecker(name, readout) for name in readout.channels}
        self._activities: dict[str, Activity] = {}
        self._by_neighbours: list[Finding] = []
        self._points = [readout.points[name] for name in names if name in readout.points]
        self._raters = [
            _PointRater(readout.points[name], readout, self._checkers, settings)
            if name in readout.points
            else _ChannelRater(name, readout, self._checkers, settings)
            for name in names
        ]
        self.inputs = {name: rater for rater in self._raters for name in rater.inputs}

    def feed(self, blocks: Iterable[tuple[str, Block]]) -> None:
        """Count and check (channel name, block) pairs, which must be in time order."""
        blocks = iter(blocks)
        while some := list(islice(blocks, _BLOCKS_AT_ONCE)):
            self.cross_check.feed(some)
            for name in self.inputs:
                self._checkers[name].feed([block for own, block in some if own == name])
            for rater in self._raters:
                rater.feed([pair for pair in some if pair[0] in rater.inputs])

    def add_findings(self, name: str, findings: Iterable[Finding]) -> None:
        """Add findings to a channel's measurement."""
        self._checkers[name].findings += findings

    def results(self, *, provisional: bool = False) -> list[RatedChannel]:
        """Return the result so far for each name. More blocks may be fed afterwards.

        If it is `provisional`, the findings from the signal's shape may be some seconds old.
        """
        beside = self.cross_check if provisional else self.cross_check.ended()
        found = [rater.result(beside, provisional=provisional) for rater in self._raters]
        activities = {name: own for one in found for name, own in one.activities.items()}
        if list(map(id, activities.values())) != list(map(id, self._activities.values())):
            self._activities = activities
            self._by_neighbours = by_neighbours(activities, self._points)
        return [
            one._replace(
                measurement=self._qualified(one, self._by_neighbours),
                alone=None if provisional else self._qualified(one, self._by_itself(one)),
            )
            for one in found
        ]

    def _by_itself(self, rated: RatedChannel) -> list[Finding]:
        own = [point for point in self._points if point.name == rated.measurement.name]
        return by_neighbours(rated.activities, own)

    def _qualified(self, rated: RatedChannel, by_neighbours: list[Finding]) -> Measurement:
        """Return its measurement with what its neighbours give away, and how it was taken."""
        own = (one for one in by_neighbours if one.channel in (None, rated.measurement.name))
        return self._conditions.qualify(rated.measurement.with_findings(own))
