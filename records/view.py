"""A stored record, to be read and rated again."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Literal

import numpy as np

from axlegauge.calibration.readout import ChannelQuantity, Convert
from axlegauge.fatigue.assessment import Assessment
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

    def __init__(self, store: Store, record: Record) -> None:
        self.store, self.record = store, record
        self.names = [channel.name for channel in record.channels]

    def find(self, wanted: str) -> str:
        return self.names[find_channel(self.names, wanted)]

    @abstractmethod
    def quantities(self, name: str) -> list[ChannelQuantity]:
        """What a channel can give, the usual one first."""

    @abstractmethod
    def converter(self, name: str, quantity: str) -> Convert:
        """From a channel's stored values to that quantity."""

    @abstractmethod
    def assess(
        self, settings: Settings, channel: str | None = None, distance_km: float | None = None
    ) -> Assessment:
        """Count it again. The record's own distance and material serve where none is given."""

    def samples(self, name: str, quantity: SampleQuantity) -> Pieces:
        """Times and values, without the missed samples. It refuses before it yields."""
        convert = self.converter(name, quantity)
        return (
            (block.times_s[~np.isnan(block.values)], convert(block.present))
            for block in self.store.blocks(self.record.id, name)
            if block
        )

    def spectrum(self, name: str, settings: Settings) -> Spectrum:
        return spectrum_of((values for _, values in self.samples(name, "stress")), settings)
