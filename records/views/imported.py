"""A record that came from a file, seen through its own conversion or another."""

import math
from collections.abc import Iterator
from dataclasses import asdict, replace
from functools import cached_property, partial

import numpy as np

from axlegauge.calibration.conversion import Conversion
from axlegauge.calibration.points import check_channels, refusal
from axlegauge.calibration.readout import ChannelQuantity, Convert
from axlegauge.fatigue.assessment.basis import Basis
from axlegauge.fatigue.assessment.counted import (
    Counted,
    CountedChannel,
    Part,
    compared,
    counted_channel,
    counted_point,
)
from axlegauge.fatigue.assessment.point import DerivedPoint, PointCounter, in_step
from axlegauge.fatigue.assessment.preprocessing import Preprocessor
from axlegauge.fatigue.counting.cycle_table import CycleTable
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.fatigue.trust.measurement import BY_NEIGHBOURS, Measurement, share_missed
from axlegauge.records.db.record import Record, RecordChannel
from axlegauge.records.db.store import Store
from axlegauge.records.rating.rater import RatedChannel
from axlegauge.records.rating.replay import damaged_blocks
from axlegauge.records.views.view import RecordView
from axlegauge.signals.block import Stretch
from axlegauge.signals.cleaning import Cleaning
from axlegauge.signals.errors import InputError
from axlegauge.signals.findings import Finding, doubtful
from axlegauge.signals.units import Unit, known_unit


class ImportedView(RecordView):
    """A view of an imported record. `conversion` overrides that of the import, value by value."""

    def __init__(self, store: Store, record: Record, conversion: Conversion) -> None:
        super().__init__(store, record, is_as_taken=conversion == Conversion())
        self._origin, self._given = store.origin(record.id), conversion
        given = {key: value for key, value in asdict(conversion).items() if value is not None}
        self._conversion = replace(self._origin.conversion, **given)
        points = self._conversion.points(self.find)
        self._assumed = {point.name: self._check(point) for point in points}
        self._add_points(points)

    @property
    def conversion(self) -> Conversion:
        return self._conversion

    @cached_property
    def settings(self) -> Settings:
        return self.store.settings(self.record.id) or Settings(material=self._origin.material)

    def quantities(self, name: str) -> list[ChannelQuantity]:
        own = self._unit(self._require_channel(name)).quantity
        return ["stress", own] if own in ("strain", "load", "acceleration") else ["stress"]

    def converter(self, name: str, quantity: str) -> Convert:
        unit = self._unit(self._require_channel(name))
        if self.record.kind == "table":
            raise InputError("The record is a table of cycles, so it has no samples.")
        if quantity == "stress":
            return self._conversion.scale(unit).stress_mpa
        if quantity != unit.quantity:
            raise InputError(f"{name} gives {' and '.join(self.quantities(name))}, not {quantity}.")
        return lambda values: values * unit.scale

    def _rated_names(self, channel: str | None) -> list[str]:
        within = {name for point in self.points.values() for name in point.channels}
        rated = [*self.points, *(c.name for c in self.record.channels if c.name not in within)]
        return rated if channel is None else [channel]

    def _settings_of(self, name: str, settings: Settings) -> Settings:
        point = self.points.get(name)
        return settings.for_channel(name, *(point.channels if point else ()))

    def _count_samples(self, settings: Settings, names: list[str]) -> list[RatedChannel]:
        counted, cleanings = zip(*(self._count_one(name, settings) for name in names), strict=True)
        return [
            RatedChannel(one.tally, together.measurement, how, alone=compared([one])[0].measurement)
            for one, together, how in zip(counted, compared(counted), cleanings, strict=True)
        ]

    def _sources(self) -> object:
        return self._origin

    def _replay(self, measured: Measurement, cleaning: Cleaning) -> Iterator[Part]:
        is_table = self.record.kind == "table"
        return self._parts(measured.name) if is_table else self._history(measured, cleaning)

    def _counted(
        self, channels: list[CountedChannel], settings: Settings, basis: Basis, channel: str | None
    ) -> Counted:
        quantities = {one.measurement.quantity for one in channels}
        own = self._conversion
        given = replace(self._given, static_load_kn=own.static_load_kn, rosette=own.rosette)
        of_options = [
            *(one for one in self._conversion.findings(quantities) if one.code != "unused-option"),
            *(one for one in given.findings(quantities) if one.code == "unused-option"),
        ]
        counted = Counted(
            channels=channels,
            basis=replace(basis, **asdict(self._conversion)),
            simulated=self.record.simulated,
        )
        if any(p.kind == "rosette" and channel in p.channels for p in self.points.values()):
            message = "It is a rosette's grid. No grid alone sees the largest stress."
            of_options.append(
                doubtful("rosette-grids", message, "Choose the rosette.", channel=channel)
            )
        return counted.with_findings([*of_options, *self._given_away_by_neighbours(channel)])

    def _given_away_by_neighbours(self, channel: str | None) -> list[Finding]:
        """Return what the other channels showed at the import, for one that is rated alone."""
        first = self.store.assessment(self.record.id).findings if channel else []
        return [one for one in first if one.channel == channel and one.code in BY_NEIGHBOURS]

    def _count_one(self, name: str, settings: Settings) -> tuple[CountedChannel, Cleaning]:
        """Count a channel or a point, and say how it was cleaned."""
        point = self.points.get(name)
        own = [self._channel(one) for one in (point.channels if point else [name])]
        findings = [found for one in own for found in self._origin.findings_of(one.name)]
        counter = (
            PointCounter(point, settings) if point else Preprocessor(settings.for_channel(name))
        )
        rate_hz, samples = own[0].rate_hz, 0
        for part in self._rows(point) if point else self._parts(name):
            if isinstance(part, CycleTable):
                counter.add_table(part)
            else:
                counter.feed(part.times_s, part.values, rate_hz)
                samples += len(part.times_s)
        missed = own[0].samples + own[0].missed - samples
        if (lost := missed - sum(one.missed for one in own)) > 0:
            message = f"Samples in damaged blocks, which failed their checksum: {lost}."
            findings.append(damaged_blocks(message, name))
        measurement = Measurement(
            name=name,
            duration_s=samples / rate_hz if rate_hz else None,
            missed=missed,
            missed_share=share_missed(samples, missed),
            findings=list(dict.fromkeys([*findings, *self._assumed.get(name, ())])),
            quantity=known_unit(own[0].unit).quantity,
            coefficient_mpa_per_kn=self._conversion.rated_mpa_per_kn,
        )
        if isinstance(counter, PointCounter):
            counted = counted_point(counter, measurement, partial(self._rows, counter.point))
        else:
            counted = counted_channel(counter.result(), measurement, partial(self._parts, name))
        return counted, counter.cleaning

    def _parts(self, name: str) -> Iterator[Part]:
        """Yield a channel's stress: in stretches of samples, or as one table of cycles."""
        if self.record.kind == "history":
            return self.samples(name, "stress")
        scale = self._conversion.scale(self._unit(name))
        return iter([self.store.table(self.record.id).scaled(scale.mpa_per_unit, scale.static_mpa)])

    def _rows(self, point: DerivedPoint) -> Iterator[Stretch]:
        units = [self._unit(name) for name in point.channels]
        scales = [self._conversion.scale(unit, point) for unit in units]
        for one in in_step([self.stored(name) for name in point.channels]):
            rows = [scale.stress_mpa(row) for scale, row in zip(scales, one.values, strict=True)]
            yield Stretch(one.times_s, np.array(rows))

    def _check(self, point: DerivedPoint) -> list[Finding]:
        own = [self._channel(name) for name in point.channels]
        if self.record.kind == "table":
            raise refusal(point, "a table of cycles has no channels.")
        if not all(
            math.isclose(one.rate_hz or 0, own[0].rate_hz or 0, rel_tol=1e-9)
            and one.samples + one.missed == own[0].samples + own[0].missed
            for one in own
        ):
            raise refusal(point, "they were not sampled together, at one rate.")
        return check_channels(point, [known_unit(one.unit) for one in own], self.names)

    def _channel(self, name: str) -> RecordChannel:
        return self.record.channels[self.names.index(name)]

    def _unit(self, name: str) -> Unit:
        return known_unit(self._channel(name).unit)
