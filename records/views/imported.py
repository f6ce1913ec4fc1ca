"""A record that came from a file, seen through its own conversion or another."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from functools import partial

from axlegauge.calibration.conversion import Conversion
from axlegauge.calibration.readout import ChannelQuantity, Convert
from axlegauge.fatigue.assessment.basis import Basis
from axlegauge.fatigue.assessment.counted import (
    Counted,
    CountedChannel,
    Part,
    compared,
    counted_channel,
)
from axlegauge.fatigue.assessment.preprocessing import Preprocessor
from axlegauge.fatigue.counting.cycle_table import CycleTable
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.fatigue.trust.measurement import BY_NEIGHBOURS, Measurement, share_missed
from axlegauge.records.db.record import Record, RecordChannel
from axlegauge.records.db.store import Store
from axlegauge.records.rating.replay import damaged_blocks
from axlegauge.records.views.view import RecordView
from axlegauge.signals.errors import InputError
from axlegauge.signals.findings import Finding
from axlegauge.signals.units import Unit, known_unit


class ImportedView(RecordView):
    """A view of an imported record. `conversion` overrides that of the import, value by value."""

    def __init__(self, store: Store, record: Record, conversion: Conversion) -> None:
        super().__init__(store, record, is_as_taken=conversion == Conversion())
        self._origin, self._given = store.origin(record.id), conversion
        given = {key: value for key, value in asdict(conversion).items() if value is not None}
        self._conversion = replace(self._origin.conversion, **given)

    @property
    def conversion(self) -> Conversion:
        return self._conversion

    @property
    def settings(self) -> Settings:
        return self.store.settings(self.record.id) or Settings(material=self._origin.material)

    def quantities(self, name: str) -> list[ChannelQuantity]:
        own = self._unit(name).quantity
        return ["stress", own] if own in ("strain", "load", "acceleration") else ["stress"]

    def converter(self, name: str, quantity: str) -> Convert:
        unit = self._unit(name)
        if self.record.kind == "table":
            raise InputError("The record is a table of cycles, so it has no samples.")
        if quantity == "stress":
            return self._conversion.scale(unit).stress_mpa
        if quantity != unit.quantity:
            raise InputError(f"{name} gives {' and '.join(self.quantities(name))}, not {quantity}.")
        return lambda values: values * unit.scale

    def _count(self, settings: Settings, basis: Basis, channel: str | None) -> Counted:
        wanted = [one for one in self.record.channels if channel in (None, one.name)]
        channels = [self._count_channel(one, settings) for one in wanted]
        quantities = {self._unit(one.name).quantity for one in wanted}
        given = replace(self._given, static_load_kn=self._conversion.static_load_kn)
        of_options = [
            *(one for one in self._conversion.findings(quantities) if one.code != "unused-option"),
            *(one for one in given.findings(quantities) if one.code == "unused-option"),
        ]
        counted = Counted(
            channels=compared(channels),
            basis=replace(basis, **asdict(self._conversion)),
            simulated=self.record.simulated,
        )
        return counted.with_findings([*of_options, *self._given_away_by_neighbours(channel)])

    def _given_away_by_neighbours(self, channel: str | None) -> list[Finding]:
        """Return what the other channels showed at the import, for one that is rated alone."""
        first = self.store.assessment(self.record.id).findings if channel else []
        return [one for one in first if one.channel == channel and one.code in BY_NEIGHBOURS]

    def _count_channel(self, channel: RecordChannel, settings: Settings) -> CountedChannel:
        name = channel.name
        preprocessor, findings = Preprocessor(settings), self._origin.findings_of(name)
        for part in self._parts(name):
            if isinstance(part, CycleTable):
                preprocessor.add_table(part)
            else:
                preprocessor.feed(part.times_s, part.values, channel.rate_hz)
        processed = preprocessor.result()
        (tally,) = processed.tallies
        if lost := channel.samples - tally.samples:
            findings.append(
                damaged_blocks(
                    f"Samples in damaged blocks, which failed their checksum: {lost}.", name
                )
            )
        missed = channel.missed + lost
        measurement = Measurement(
            name=name,
            duration_s=tally.samples / channel.rate_hz if channel.rate_hz else None,
            missed=missed,
            missed_share=share_missed(tally.samples, missed),
            findings=findings,
            quantity=self._unit(name).quantity,
            coefficient_mpa_per_kn=self._conversion.coefficient_mpa_per_kn,
        )
        return counted_channel(processed, measurement, partial(self._parts, name))

    def _parts(self, name: str) -> Iterator[Part]:
        """Yield a channel's stress: in stretches of samples, or as one table of cycles."""
        if self.record.kind == "history":
            return self.samples(name, "stress")
        scale = self._conversion.scale(self._unit(name))
        return iter([self.store.table(self.record.id).scaled(scale.mpa_per_unit, scale.static_mpa)])

    def _unit(self, name: str) -> Unit:
        return known_unit(self.record.channels[self.names.index(name)].unit)
