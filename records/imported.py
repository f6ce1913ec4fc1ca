"""A history from a file as a record: storing it, and rating it again."""

import re
from collections.abc import Iterator
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from axlegauge.calibration.conversion import Conversion
from axlegauge.calibration.readout import ChannelQuantity, Convert
from axlegauge.fatigue.assessment import (
    Assessment,
    Basis,
    Measurement,
    conclude,
    share_missed,
)
from axlegauge.fatigue.settings import Settings
from axlegauge.fatigue.tally import Tally
from axlegauge.formats.analysis import measure_files, open_channels
from axlegauge.formats.dialect import DialectOptions
from axlegauge.records.record import Origin, Record
from axlegauge.records.store import Store
from axlegauge.records.view import RecordView
from axlegauge.signals.block import Block, Samples
from axlegauge.signals.errors import InputError
from axlegauge.signals.units import Unit, known_unit

_BLOCK_SAMPLES = 1024
# A longer gap is stored as one missed value that lasts as long, so that it takes no room.
_LONGEST_SPELT_GAP = 16


def import_history(
    store: Store,
    path: Path,
    *,
    file: str,
    name: str,
    conversion: Conversion,
    material: str | None = None,
    channel: str | None = None,
    unit: str | None = None,
    dialect: DialectOptions | None = None,
) -> Record:
    """Keep the channels that `analyze` would rate. `file` is what the user calls the file.

    The file is read through once before anything is stored, so a bad one leaves nothing behind.
    """
    measured, basis, simulated = measure_files(
        [path], Settings(material=material), conversion, channel, unit, dialect
    )
    notes = {
        m.name: [flags_as_fields(w).replace(path.name, file) for w in m.warnings]
        for _, m in measured
    }
    measured = [(tally, replace(m, warnings=notes[m.name])) for tally, m in measured]
    periods_s = [m.duration_s / tally.samples for tally, m in measured if m.duration_s]
    origin = Origin(
        file=file,
        timed=bool(periods_s),
        material=material,
        conversion=replace(conversion, modulus_mpa=basis.modulus_mpa),
        warnings=notes,
    )
    history, units, names, _ = open_channels(path, conversion, channel, unit, dialect)
    period_s = periods_s[0] if periods_s else 1.0

    def batches() -> Iterator[list[tuple[str, Block]]]:
        due = 0.0
        for piece in history.read(list(units)):
            gaps_s = history.timeline.latest_gaps_s if periods_s else np.zeros(piece.shape[1])
            if not piece.shape[1]:
                continue
            lost = np.maximum(np.round(gaps_s / period_s) - 1, 0)
            yield [
                (name, block)
                for name, values in zip(names, piece, strict=True)
                for block in _blocks(values, lost, due, period_s)
            ]
            due += piece.shape[1] + lost.sum()

    return store.add_imported(
        name,
        origin,
        {name: one.symbol for name, one in zip(names, units.values(), strict=True)},
        conclude(measured, basis, simulated=simulated),
        batches(),
    )


def flags_as_fields(message: str) -> str:
    """The reader names a command's flags. Whoever uploads has a form's fields."""
    flag = re.compile(r"(?<= )--([a-z]+(?:-[a-z]+)?)")
    return flag.sub(lambda found: f"the field “{found[1].replace('-', '_')}”", message)


def _blocks(values: Samples, lost: Samples, due: float, period_s: float) -> Iterator[Block]:
    """`lost` is how many samples are absent before each value, and `due` how many came before."""
    cuts = np.flatnonzero(lost > _LONGEST_SPELT_GAP)
    for part, before in zip(np.split(values, cuts), np.split(lost, cuts), strict=True):
        if not len(part):
            continue
        if before[0] > _LONGEST_SPELT_GAP:
            yield Block(due * period_s, before[0] * period_s, np.full(1, np.nan))
            due, before = due + before[0], np.append(0, before[1:])
        places = np.arange(len(part)) + np.cumsum(before).astype(np.intp)
        spelt = np.full(places[-1] + 1, np.nan)
        spelt[places] = part
        for at in range(0, len(spelt), _BLOCK_SAMPLES):
            yield Block((due + at) * period_s, period_s, spelt[at : at + _BLOCK_SAMPLES])
        due += len(spelt)


class ImportedView(RecordView):
    """`conversion` overrides that of the import, value by value."""

    def __init__(self, store: Store, record: Record, conversion: Conversion) -> None:
        self._origin = store.origin(record.id)
        super().__init__(store, record, self._origin.material)
        given = {key: value for key, value in asdict(conversion).items() if value is not None}
        self._given = conversion
        self._conversion = replace(self._origin.conversion, **given)

    def quantities(self, name: str) -> list[ChannelQuantity]:
        own = self._unit(name).quantity
        return ["stress", own] if own in ("strain", "load", "acceleration") else ["stress"]

    def converter(self, name: str, quantity: str) -> Convert:
        unit = self._unit(name)
        if quantity == "stress":
            return self._conversion.scale(unit).stress_mpa
        if quantity != unit.quantity:
            raise InputError(f"{name} gives {' and '.join(self.quantities(name))}, not {quantity}.")
        return lambda values: values * unit.scale

    def _assess(self, settings: Settings, basis: Basis, channel: str | None) -> Assessment:
        measured = []
        for one in (one for one in self.record.channels if channel in (None, one.name)):
            tally, warnings = Tally(settings), list(self._origin.warnings[one.name])
            for _, stress_mpa in self.samples(one.name, "stress"):
                tally.feed(stress_mpa)
            given = replace(self._given, static_load_kn=self._conversion.static_load_kn)
            if unused := given.unused_options([self._unit(one.name).quantity]):
                listed = ", ".join(option.removeprefix("--") for option in unused)
                warnings.append(f"Not used, because the channel does not call for it: {listed}.")
            if lost := one.samples - tally.samples:
                warnings.append(f"Samples in damaged blocks, which failed their checksum: {lost}.")
            missed = one.missed + lost
            measurement = Measurement(
                name=one.name,
                duration_s=tally.samples / one.rate_hz if one.rate_hz else None,
                missed=missed,
                missed_share=share_missed(tally.samples, missed),
                warnings=warnings,
            )
            measured.append((tally, measurement))
        basis = replace(basis, **asdict(self._conversion))
        return conclude(measured, basis, simulated=self.record.simulated)

    def _unit(self, name: str) -> Unit:
        return known_unit(self.record.channels[self.names.index(name)].unit)
