"""A stored record, to be read and rated again."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

import numpy as np

from axlegauge.calibration.readout import ChannelQuantity, Convert
from axlegauge.fatigue.assessment import Assessment, Basis, basis_of
from axlegauge.fatigue.settings import Settings
from axlegauge.fatigue.spectrum import Spectrum, spectrum_of
from axlegauge.records.record import Record
from axlegauge.records.store import Store
from axlegauge.signals.block import Samples
from axlegauge.signals.channel import find_channel

SampleQuantity = Literal[ChannelQuantity, "principal-1", "principal-2", "principal-angle"]
Pieces = Iterator[tuple[Samples, Samples]]


class RecordView(ABC):
    """`names` are its channels, and then its rosettes."""

    def __init__(self, store: Store, record: Record, material: str | None) -> None:
        self.store, self.record, self._material = store, record, material
        self.names = [channel.name for channel in record.channels]

    def find(self, wanted: str) -> str:
        return self.names[find_channel(self.names, wanted)]

    @abstractmethod
    def quantities(self, name: str) -> list[ChannelQuantity]:
        """What a channel can give, the usual one first."""

    @abstractmethod
    def converter(self, name: str, quantity: str) -> Convert:
        """From a channel's stored values to that quantity."""

    def assess(
        self, settings: Settings, channel: str | None = None, distance_km: float | None = None
    ) -> Assessment:
        """Count it again. The record's own distance and material serve where none is given."""
        settings = self._with_own_material(settings)
        basis = basis_of(settings, self.record.distance_km if distance_km is None else distance_km)
        return self._assess(settings, basis, None if channel is None else self.find(channel))

    @abstractmethod
    def _assess(self, settings: Settings, basis: Basis, channel: str | None) -> Assessment:
        """Of the one channel that is named, or else of all."""

    def samples(self, name: str, quantity: SampleQuantity) -> Pieces:
        """Times and values, without the missed samples. It refuses before it yields."""
        convert = self.converter(name, quantity)
        return (
            (block.times_s[~np.isnan(block.values)], convert(block.present))
            for block in self.store.blocks(self.record.id, name)
            if block
        )

    def spectrum(self, name: str, settings: Settings) -> Spectrum:
        settings = self._with_own_material(settings)
        return spectrum_of((values for _, values in self._stress(name, settings)), settings)

    def _stress(self, name: str, settings: Settings) -> Pieces:
        return self.samples(name, "stress")

    def _with_own_material(self, settings: Settings) -> Settings:
        return replace(settings, material=self._material) if settings.material is None else settings
