"""Turns raw counts into counted cycles and checks. Live recording and rating again both use it."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, islice
from typing import NamedTuple

import numpy as np

from axlegauge.calibration.readout import Readout
from axlegauge.calibration.rosettes import Rosette
from axlegauge.fatigue.assessment.preprocessing import Preprocessor
from axlegauge.fatigue.assessment.tally import ImpossibleStressError, Tally, require_possible
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.fatigue.trust.measurement import Measurement, share_missed
from axlegauge.records.db.conditions import RecordingConditions
from axlegauge.records.rating.channel_checks import ChannelChecker
from axlegauge.records.rating.cross_check import CrossCheck
from axlegauge.signals.align import Aligner
from axlegauge.signals.block import Block, Samples, Sparse, flatten
from axlegauge.signals.checks.activity import Activity
from axlegauge.signals.checks.neighbours import compare_channels
from axlegauge.signals.checks.survey import Survey
from axlegauge.signals.cleaning import Cleaning
from axlegauge.signals.findings import Finding, bad, on_channel

# Midway between two planes a cycle is 0.1 % short, which is under 1 % of its damage.
_PLANES_DEG = np.arange(-87.5, 90.1, 2.5).tolist()
_ROSETTE_BATCH_S = 1.0
# No plane's stress can be this many times a grid's.
_MOST_ON_A_PLANE = 10
_BLOCKS_AT_ONCE = 128


class RatedChannel(NamedTuple):
    """A channel's or rosette's counted cycles, its checks, and the cleaning that was applied."""

    tally: Tally
    measurement: Measurement
    cleaning: Cleaning
    activity: Activity | None = None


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
            _with_uncertainty(settings, readout, name), surveys=[_survey_of(name, readout)]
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

    def result(self, beside: CrossCheck, *, provisional: bool) -> RatedChannel:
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
        activity = processed.activities[0] if is_surveyed else None
        return RatedChannel(tally, measured, processed.cleaning, activity)


class _RosetteRater:
    """Counts a rosette's normal stress on each plane, and gives the worst plane's result.

    A signed equivalent stress would flip its sign near pure shear, and so make up huge cycles.
    """

    def __init__(
        self,
        rosette: Rosette,
        readout: Readout,
        checkers: Mapping[str, ChannelChecker],
        settings: Settings,
    ) -> None:
        self.inputs = list(rosette.channels)
        self._checkers = [checkers[name] for name in rosette.channels]
        self._rosette, self._readout = rosette, readout
        settings = _with_uncertainty(settings, readout, rosette.name)
        self._preprocessor = Preprocessor(
            settings,
            3,
            len(_PLANES_DEG),
            self._on_each_plane,
            surveys=[_survey_of(name, readout) for name in self.inputs],
        )
        self._aligner = Aligner(3)
        self._counted_s = 0.0
        self._in_long_gaps = 0
        self._refusal: Finding | None = None

    def feed(self, blocks: Sequence[tuple[str, Block]]) -> None:
        for name, block in blocks:
            if isinstance(block, Sparse) and name == self.inputs[0]:
                self._in_long_gaps += block.due - 2  # the aligner gives its two ends
            self._aligner.feed(self.inputs.index(name), block)
            if block.end_s - self._counted_s >= _ROSETTE_BATCH_S:
                self._counted_s = block.end_s
                self._count()

    def result(self, beside: CrossCheck, *, provisional: bool) -> RatedChannel:
        self._count()
        processed, missed = (
            self._preprocessor.result(provisional=provisional),
            self._preprocessor.missed + self._in_long_gaps,
        )
        plane_deg, tally = max(
            zip(_PLANES_DEG, processed.tallies, strict=True),
            key=lambda plane: plane[1].severity(plane[1].settings.residue),
        )
        checkers = self._checkers
        grids = [checker.measurement(beside) for checker in checkers]
        unmoved = [checker.no_movement for checker in checkers]
        findings = on_channel(filter(None, [self._refusal]), self._rosette.name)
        for grid, surveyed, still in zip(grids, processed.findings, unmoved, strict=True):
            # One grid may rightly lie where there is no strain, but not all three.
            own = [still if all(unmoved) else replace(still, severity="note")] if still else []
            findings += [
                replace(one, channel=self._rosette.name, message=f"Grid {grid.name}: {one.message}")
                for one in (*grid.findings, *own, *_not_yet_known(surveyed, grid))
            ]
        measured = Measurement(
            name=self._rosette.name,
            duration_s=tally.samples * checkers[0].period_s,
            missed=missed,
            missed_share=share_missed(tally.samples, missed),
            findings=[*findings, *self._readout.findings(self._rosette.name)],
            spikes=processed.spikes,
            quantity="strain",
            plane_deg=plane_deg,
            yield_mpa=grids[0].yield_mpa,
            coefficient_mpa_per_kn=self._readout.mpa_per_kn(self._rosette.name, plane_deg),
        )
        return RatedChannel(tally, measured, processed.cleaning)

    def _on_each_plane(self, grids_mpa: Samples) -> Iterator[Samples]:
        return map(self._readout.of_grids(self._rosette, grids_mpa).normal, _PLANES_DEG)

    def _count(self) -> None:
        """Count the samples that have come from all three grids."""
        times_s, counts = self._aligner.take()
        if self._refusal or not len(times_s):
            return
        grids_mpa = self._readout.grid_stresses(self._rosette, counts)
        try:
            # Checked with this margin now, no plane's stress can be refused later.
            require_possible(0, _MOST_ON_A_PLANE * np.nanmax(np.abs(grids_mpa), initial=0))
            self._preprocessor.feed(times_s, grids_mpa, 1 / self._checkers[0].period_s)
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


def _with_uncertainty(settings: Settings, readout: Readout, name: str) -> Settings:
    """Return the settings with the calibration's uncertainty, unless they give one."""
    if settings.uncertainty_percent is not None:
        return settings
    return replace(settings, uncertainty_percent=readout.uncertainty_percent(name))


def rated_names(readout: Readout) -> list[str]:
    """Return the names that get a result.

    They are rosettes, single gauges, uncalibrated channels, and load cells if there is a
    coefficient.
    """
    single = [
        name
        for name, own in readout.channels.items()
        if ("stress" in readout.quantities(name) if own else readout.is_in_use(name))
    ]
    return [*readout.rosettes, *single] or list(readout.channels)


class Raters:
    """Rates the named rosettes and channels.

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
        self.cross_check, self._conditions = CrossCheck(readout), conditions
        self._checkers = {name: ChannelChecker(name, readout) for name in readout.channels}
        self._activities: dict[str, Activity] = {}
        self._by_neighbours: list[Finding] = []
        self._raters = [
            _RosetteRater(readout.rosettes[name], readout, self._checkers, settings)
            if name in readout.rosettes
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
        activities = {one.measurement.name: one.activity for one in found if one.activity}
        if list(map(id, activities.values())) != list(map(id, self._activities.values())):
            self._activities, self._by_neighbours = activities, compare_channels(activities)
        return [one._replace(measurement=self._qualified(one.measurement)) for one in found]

    def _qualified(self, measured: Measurement) -> Measurement:
        """Return it with what its neighbours give away, and how the record was taken."""
        own = (one for one in self._by_neighbours if one.channel in (None, measured.name))
        return self._conditions.qualify(measured.with_findings(own))
