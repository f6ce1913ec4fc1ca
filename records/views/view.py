"""A stored record, to be read and rated again."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Literal

import numpy as np

from axlegauge.calibration.calibration import Calibration
from axlegauge.calibration.readout import ChannelQuantity, Convert
from axlegauge.calibration.rosettes import principal_at
from axlegauge.fatigue.assessment.basis import Basis, DutyLives, basis_of
from axlegauge.fatigue.assessment.counted import Counted
from axlegauge.fatigue.assessment.point import DerivedPoint
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.records.db.older_results import NOT_CHECKED
from axlegauge.records.db.record import Record
from axlegauge.records.db.speeds import distance_findings
from axlegauge.records.db.store import Store
from axlegauge.signals.block import Stretch
from axlegauge.signals.channel import find_channel
from axlegauge.signals.dates import dated
from axlegauge.signals.errors import InputError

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
        if self._is_as_taken:
            assessment = self.store.assessment(self.record.id)
        else:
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
    ) -> Counted:
        """Count the record again, by default with its own settings and distance.

        If that is just how an earlier release rated it, its stored result gets today's findings.
        """
        stored, is_unchanged = self.store.assessment(self.record.id), duty is None
        if settings is None or settings == self.settings:
            settings, duty = self.settings, duty or stored.settings.duty
        elif duty is None and settings.gauge_materials != self.settings.gauge_materials:
            settings.require_gauges([*self.names, *(self.settings.gauge_materials or ())])
        basis = basis_of(settings, self.record.distance_km if distance_km is None else distance_km)
        name = None if channel is None else self.find(channel)
        counted = self._count(settings, replace(basis, duty=duty), name)
        is_unchanged &= self._is_as_taken and settings == self.settings and name is None
        if is_unchanged and NOT_CHECKED in stored.findings and self.record.state != "recording":
            self.store.keep_todays_findings(self.record.id, counted.assessment())
        findings = distance_findings(self.record) if distance_km is None else []
        return replace(counted.with_findings(findings), source=self._source())

    @abstractmethod
    def _count(self, settings: Settings, basis: Basis, channel: str | None) -> Counted:
        """Count the channel that is named, or else all."""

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
            for block in self.store.blocks(self.record.id, name)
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
