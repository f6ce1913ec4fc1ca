"""A stored record, to be read and rated again."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np

from axlegauge.calibration.calibration import Calibration
from axlegauge.calibration.readout import ChannelQuantity, Convert
from axlegauge.calibration.rosettes import principal_at
from axlegauge.fatigue.analysis.breakdown import SortedCycles, break_down
from axlegauge.fatigue.assessment.basis import Basis, DutyLives, basis_of
from axlegauge.fatigue.assessment.counted import Counted, CountedChannel, Part
from axlegauge.fatigue.assessment.point import DerivedPoint
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.fatigue.trust.measurement import Measurement
from axlegauge.records.db.conditions import LOST
from axlegauge.records.db.older_results import NOT_CHECKED
from axlegauge.records.db.record import Record
from axlegauge.records.db.speeds import distance_findings
from axlegauge.records.db.store import Store
from axlegauge.records.rating.rater import RatedChannel
from axlegauge.records.rating.replay import read_blocks
from axlegauge.records.views.kept import Kept
from axlegauge.records.views.kept_rows import KeptRows
from axlegauge.signals.block import Samples, Stretch
from axlegauge.signals.channel import find_channel
from axlegauge.signals.cleaning import Cleaning
from axlegauge.signals.dates import dated
from axlegauge.signals.errors import InputError

# A record with fewer samples in all is counted about as quickly as anything could be read.
LEAST_KEPT_SAMPLES = 250_000

SampleQuantity = Literal[ChannelQuantity, "principal-1", "principal-2", "principal-angle"]
_PRINCIPAL = {
    "principal-1": "first_mpa",
    "principal-2": "second_mpa",
    "principal-angle": "angle_deg",
}


class RecordView(ABC):
    """What every kind of record offers. `names` are its channels, and then its `points`.

    It `is_as_taken` if it is seen through the record's own calibration and conversion.
    """

    def __init__(self, store: Store, record: Record, *, is_as_taken: bool) -> None:
        self.store, self.record, self._is_as_taken = store, record, is_as_taken
        self.names = [channel.name for channel in record.channels]
        self.points: dict[str, DerivedPoint] = {}

    def _add_points(self, points: Iterable[DerivedPoint]) -> None:
        self.points = {point.name: point for point in points}
        self.names += self.points

    def _require_channel(self, name: str) -> str:
        """Return the name, unless it is that of a point, which has no stored values of its own."""
        if point := self.points.get(name):
            raise InputError(f"{name} is a {point.kind}. Choose {', '.join(point.channels)}.")
        return name

    def _worst_plane_deg(self, point: DerivedPoint) -> float | None:
        """Return the plane on which a point is rated."""
        if None in point.weights:
            return None
        assessment = self.store.assessment(self.record.id)
        if not self._is_as_taken or LOST in assessment.findings:
            assessment = self.count(channel=point.name).assessment()
        return next(c.plane_deg or 0.0 for c in assessment.channels if c.name == point.name)

    def find(self, wanted: str) -> str:
        """Return the name of the channel or point that a user means by `wanted`."""
        return self.names[find_channel(self.names, wanted)]

    @property
    def calibration(self) -> Calibration | None:
        return None

    @property
    @abstractmethod
    def settings(self) -> Settings:
        """The settings of its stored result, with the material as it was then."""

    @abstractmethod
    def quantities(self, name: str) -> list[ChannelQuantity]:
        """Return the quantities that a channel can give, the usual one first."""

    @abstractmethod
    def converter(self, name: str, quantity: str) -> Convert:
        """Return the function from a channel's stored values to that quantity."""

    def count(
        self,
        settings: Settings | None = None,
        channel: str | None = None,
        distance_km: float | None = None,
        duty: DutyLives | None = None,
        *,
        afresh: bool = False,
    ) -> Counted:
        """Count the record again, by default with its own settings and distance.

        What was kept stands in for the samples where it gives the same, unless `afresh`.
        If that is just how an earlier release rated it, its stored result gets today's findings.
        """
        stored, is_unchanged = self.store.assessment(self.record.id), duty is None
        if settings is None or settings == self.settings:
            settings, duty = self.settings, duty or stored.settings.duty
        elif duty is None and settings.gauge_materials != self.settings.gauge_materials:
            settings.require_gauges([*self.names, *(self.settings.gauge_materials or ())])
        basis = basis_of(settings, self.record.distance_km if distance_km is None else distance_km)
        name = None if channel is None else self.find(channel)
        channels = self._count_channels(settings, name, afresh=afresh)
        counted = self._counted(channels, settings, replace(basis, duty=duty), name)
        is_unchanged &= self._is_as_taken and settings == self.settings and name is None
        if is_unchanged and NOT_CHECKED in stored.findings and self.record.state != "recording":
            self.store.keep_todays_findings(self.record.id, counted.assessment())
        findings = distance_findings(self.record) if distance_km is None else []
        return replace(counted.with_findings(findings), source=self._source())

    def keep(self) -> None:
        """Keep what makes the record quick to open and to rate again, as far as it is not kept.

        That takes a few passes over its samples.
        """
        if not (kept := self._kept(self.settings)) or not self.store.derived.is_writable:
            return
        if not kept.is_counted():
            kept.keep_count(self._count_samples(self.settings, self._rated_names(None)))
        kept.keep_cycles(self._history)
        if kept.channels and (counted := self.count()).assessment().critical_channel:
            break_down(counted)

    def keep_live(self, rated: Sequence[RatedChannel], found: Mapping[str, SortedCycles]) -> None:
        """Keep the count of all its channels, and some of their breakdowns, as made live."""
        kept, names = self._kept(self.settings), [one.measurement.name for one in rated]
        if kept and names == self._rated_names(None):
            kept.keep_count(rated)
            kept.keep_breakdowns(found, self.store.assessment(self.record.id).critical_channel)

    def keep_later(self) -> None:
        """Have the store's worker, if it runs, do what `keep` does."""
        self.store.derived.worker.later(self.record.id, self.keep)

    def _kept(self, settings: Settings) -> Kept | None:
        """Return what is kept of the record, or None if nothing can be, seen in this way."""
        record, store = self.record, self.store
        if (
            not self._is_as_taken
            or record.state == "recording"
            or sum(one.samples for one in record.channels) < LEAST_KEPT_SAMPLES
            or settings.cleaning != self.settings.cleaning
            or store.derived.is_damaged(record.id)
        ):
            return None
        sources = record.channels, record.duration_s, self.settings, self._sources()
        return Kept(KeptRows(store.derived, record.id, sources), self._levels)

    def _count_channels(
        self, settings: Settings, channel: str | None, *, afresh: bool
    ) -> list[CountedChannel]:
        names, kept = self._rated_names(channel), None if afresh else self._kept(settings)
        own = {name: self._settings_of(name, settings) for name in names}
        recalled = kept.rated(own, alone=channel is not None) if kept else None
        replay = self._replay if recalled is None else self._replay_unless_damaged
        rated = self._count_samples(settings, names) if recalled is None else recalled
        if kept and self.store.derived.is_damaged(self.record.id) and recalled is None:
            kept = None
        channels = [
            CountedChannel(
                tally=one.tally,
                measurement=one.measurement,
                replay=partial(replay, one.measurement, one.cleaning),
                closed_ranges=kept.closed_ranges(name) if kept else None,
                recall=kept.recall(name, own[name]) if kept else None,
            )
            for name, one in zip(names, rated, strict=True)
        ]
        if kept and kept.is_lacking:
            self.keep_later()
        return channels

    @abstractmethod
    def _rated_names(self, channel: str | None) -> list[str]:
        """Return the channel that is named, unless it cannot be rated; or else all that can."""

    @abstractmethod
    def _settings_of(self, name: str, settings: Settings) -> Settings:
        """Return the settings under which a channel or a point is counted."""

    @abstractmethod
    def _count_samples(self, settings: Settings, names: list[str]) -> list[RatedChannel]:
        """Count and check those channels and points, from their samples."""

    @abstractmethod
    def _counted(
        self, channels: list[CountedChannel], settings: Settings, basis: Basis, channel: str | None
    ) -> Counted:
        """Return the channels as an input. `channel` is the one that was asked for, if any."""

    @abstractmethod
    def _sources(self) -> object:
        """Return all that `_count_samples` rests on, besides its settings and the samples."""

    def _levels(self, name: str) -> Samples:
        """Return, in ascending order, every stress that a channel's converter can give, if any."""
        return np.empty(0)

    def _history(self, measured: Measurement, cleaning: Cleaning) -> Iterator[Stretch]:
        """Yield again the cleaned stress that was counted."""
        self.require_ended()
        if point := self.points.get(measured.name):
            return point.history(cleaning.of(self._rows(point)), measured.plane_deg)
        return cleaning.of(self.samples(measured.name, "stress"))

    def _replay(self, measured: Measurement, cleaning: Cleaning) -> Iterator[Part]:
        return self._history(measured, cleaning)

    def _replay_unless_damaged(self, measured: Measurement, cleaning: Cleaning) -> Iterator[Part]:
        """Kept totals include a block that has been lost since, so they fit no pass without it."""
        yield from self._replay(measured, cleaning)
        if self.store.derived.is_damaged(self.record.id):
            raise InputError(
                f"A block of the record “{self.record.name}” has been damaged since it was "
                "counted. Ask the service again, which will count a gap, or restore a backup.",
                code="damaged",
            )

    def samples(self, name: str, quantity: SampleQuantity) -> Iterator[Stretch]:
        """Yield a channel's samples without the missed ones. A refusal comes before any is read."""
        if point := self.points.get(name):
            return self._samples_of(point, quantity)
        convert = self.converter(name, quantity)
        return (Stretch(one.times_s, convert(one.values)) for one in self.stored(name))

    def _samples_of(self, point: DerivedPoint, quantity: SampleQuantity) -> Iterator[Stretch]:
        """Yield a point's quantity. A rosette's `stress` is that on its worst plane."""
        offered = ["stress", *(_PRINCIPAL if point.kind == "rosette" else ())]
        if quantity not in offered:
            raise InputError(f"{point.name} is a {point.kind}: it gives {', '.join(offered)}.")
        if quantity == "stress":
            return point.history(self._rows(point), self._worst_plane_deg(point))
        return (
            Stretch(one.times_s, getattr(principal_at(point, one.values), _PRINCIPAL[quantity]))
            for one in self._rows(point)
        )

    @abstractmethod
    def _rows(self, point: DerivedPoint) -> Iterator[Stretch]:
        """Yield the stress of each of a point's channels, at the moments when all have a sample."""

    def stored(self, name: str) -> Iterator[Stretch]:
        """Yield a channel's values as they are stored, without the missed ones."""
        return (
            Stretch(block.times_s[~np.isnan(block.values)], block.present)
            for block in read_blocks(self.store, self.record.id, name)
            if block
        )

    def require_ended(self) -> None:
        if self.record.state == "recording":
            raise InputError(f"The record “{self.record.name}” is still running. Stop it first.")

    def _source(self) -> str:
        """Return the sentence by which a report identifies the record."""
        record = self.record
        how = f"imported from {record.file}" if record.file else "taken"
        cut = ", and cut short" if record.state == "interrupted" else ""
        day = dated(record.started_at[:10], record.dated_by)
        return f"The record “{record.name}”, {how} on {day}{cut}; id {record.id}"
