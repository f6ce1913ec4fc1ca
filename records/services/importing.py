"""Stores a file's history, or its table of cycles, as a record."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from axlegauge.calibration.conversion import Conversion
from axlegauge.calibration.points import entry_of
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.formats.history.history import History
from axlegauge.formats.tables.cycle_table import TableFile, open_input
from axlegauge.jobs.analysis import count_paths
from axlegauge.jobs.channel_choice import Choice, choose_channels
from axlegauge.jobs.file_options import FileOptions
from axlegauge.records.db.record import Origin, Record
from axlegauge.records.db.store import Store
from axlegauge.records.views.opening import keep_record
from axlegauge.signals.block import Block, Samples
from axlegauge.signals.errors import Field, InputError
from axlegauge.signals.findings import Finding

_BLOCK_SAMPLES = 1024
_BYTES_A_SAMPLE = 8
# A longer gap is stored as one missed value that lasts as long, so that it takes no room.
_LONGEST_FILLED_GAP = 16


def store_file(
    store: Store,
    path: Path,
    *,
    file: str,
    name: str,
    settings: Settings,
    conversion: Conversion,
    options: FileOptions,
) -> Record:
    """Store the channels that `analyze` would rate. `file` is what the user calls the file.

    The file is read through once before anything is stored, so a bad one leaves nothing behind.
    """
    counted = count_paths([path], settings, conversion, options)

    def renamed(findings: Iterable[Finding]) -> list[Finding]:
        return [replace(one, message=one.message.replace(path.name, file)) for one in findings]

    channels = [
        replace(
            one, measurement=replace(one.measurement, findings=renamed(one.measurement.findings))
        )
        for one in counted.channels
    ]
    stored = {
        name: one for one in channels for name in (one.point.channels if one.point else [one.name])
    }
    rates_hz = {name: one.rate_hz for name, one in stored.items()}
    timed = {one.rate_hz is not None for one in channels if one.tally.samples}
    if len(timed) > 1:
        raise InputError(
            f"{path}: Only some of its channels have a time. Choose one with ",
            Field("channel"),
            ".",
        )
    # A packed file says little about its size until it has been read.
    if _BYTES_A_SAMPLE * sum(one.tally.samples for one in stored.values()) > store.free_bytes():
        raise InputError(
            f"{path}: The disk is too full for its samples. Delete some records.", code="disk-full"
        )
    opened = open_input(path, options.dialect())
    choice = choose_channels(opened, conversion, options)
    origin = Origin(
        file=file,
        timed=True in timed,
        conversion=replace(_by_names(conversion, choice), modulus_mpa=counted.basis.modulus_mpa),
        findings={name: renamed(one.of_its_source) for name, one in stored.items()},
    )
    record = store.add_imported(
        name,
        origin,
        {name: unit.symbol for name, unit in zip(choice.names, choice.units.values(), strict=True)},
        replace(counted, channels=channels).assessment(),
        settings,
        opened.table if isinstance(opened, TableFile) else _batches(opened, choice, rates_hz),
        {name: one.name for name, one in stored.items()},
    )
    store.keep_measurements(record.id, [one.measurement for one in channels])
    described = store.describe(record.id, {"distance_km": counted.basis.distance_km})
    keep_record(store, record.id)
    return described


def _by_names(conversion: Conversion, choice: Choice) -> Conversion:
    """Return it with the chosen points given by their channels' names, which the record keeps."""
    layouts = {one.name: one for one in conversion.layouts(str)}
    rosettes, hot_spots = (
        [
            entry_of(layouts[one.name], one, choice.names)
            for one in choice.points
            if one.kind == kind
        ]
        for kind in ("rosette", "hot spot")
    )
    return replace(conversion, rosette=rosettes or None, hot_spot=hot_spots or None)


def _batches(
    history: History, choice: Choice, rates_hz: dict[str, float | None]
) -> Iterator[list[tuple[str, Block]]]:
    """Yield the chosen channels as batches of (channel name, block) pairs."""
    names = dict(zip(choice.units, choice.names, strict=True))
    for columns in history.groups(list(names)):
        own = [names[at] for at in columns]
        yield from _batches_of(
            history, columns, own, next(filter(None, map(rates_hz.get, own)), None)
        )


def _batches_of(
    history: History, columns: list[int], names: list[str], rate_hz: float | None
) -> Iterator[list[tuple[str, Block]]]:
    """Yield the batches of channels that share one clock."""
    due, period_s = 0.0, 1 / (rate_hz or 1)
    for piece in history.read(columns):
        gaps_s = history.timeline.latest_gaps_s if rate_hz else np.zeros(piece.shape[1])
        if not piece.shape[1]:
            continue
        lost = np.maximum(np.round(gaps_s / period_s) - 1, 0)
        yield [
            (name, block)
            for name, values in zip(names, piece, strict=True)
            for block in _blocks(values, lost, due, period_s)
        ]
        due += piece.shape[1] + lost.sum()


def _blocks(values: Samples, lost: Samples, due: float, period_s: float) -> Iterator[Block]:
    """Cut values into blocks, with NaN for the samples that the file lacks.

    `lost` is how many samples are absent before each value, and `due` how many came before the
    first.
    """
    cuts = np.flatnonzero(lost > _LONGEST_FILLED_GAP)
    for part, before in zip(np.split(values, cuts), np.split(lost, cuts), strict=True):
        if not len(part):
            continue
        if before[0] > _LONGEST_FILLED_GAP:
            yield Block(due * period_s, before[0] * period_s, np.full(1, np.nan))
            due, before = due + before[0], np.append(0, before[1:])
        places = np.arange(len(part)) + np.cumsum(before).astype(np.intp)
        filled = np.full(places[-1] + 1, np.nan)
        filled[places] = part
        for at in range(0, len(filled), _BLOCK_SAMPLES):
            yield Block((due + at) * period_s, period_s, filled[at : at + _BLOCK_SAMPLES])
        due += len(filled)
