"""Turns a signal's cycles, or one of its matrices, into rows for an exported file."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np

from axlegauge.fatigue.counting.cycle_table import CycleTable
from axlegauge.fatigue.counting.cycles import Cycles
from axlegauge.fatigue.counting.histograms import Extent, Method
from axlegauge.fatigue.counting.rainflow import Rainflow
from axlegauge.formats.model.export import Export, ExportColumn, Window, field_of
from axlegauge.jobs.job_options import CountOptions
from axlegauge.signals.block import Samples, Stretch, gathered
from axlegauge.signals.channel import Channel
from axlegauge.signals.errors import Field, InputError

Counts = Literal["cycles", Method]

EXCEEDING = "cycles reaching or exceeding it"


@dataclass(frozen=True, kw_only=True)
class Subject:
    """The channel that is counted, and what the export says about it.

    `warnings` may grow while the channel is read.
    """

    channel: Channel
    simulated: bool
    notes: list[tuple[str, str]]
    warnings: list[str]

    def field(self, name: str) -> ExportColumn:
        return field_of(Channel(name, self.channel.unit), simulated=self.simulated)

    def export(
        self, fields: list[ExportColumn], pieces: Iterable[Samples], **notes: object
    ) -> Export:
        return Export(
            title=self.channel.name,
            fields=fields,
            pieces=pieces,
            notes=[*self.notes, *((key, str(value)) for key, value in notes.items())],
            warnings=self.warnings,
            may_be_empty=True,
        )


def counts_of(
    subject: Subject,
    history: Callable[[], Iterable[Stretch]],
    extent: Extent,
    what: Counts,
    options: CountOptions,
    window: Window,
) -> Export:
    """Count a history as `what` says, and return the result for export.

    `history` reads the samples anew at each call. `extent` is that of the whole history, so a
    `window` costs one more pass to find its own.
    """
    if window:
        whole, extent = history, _within(extent, window.cut(history()), options.distance)
        subject = replace(subject, notes=[*subject.notes, *window.notes])

        def history() -> Iterator[Stretch]:
            return window.cut(whole())

    if not extent.samples:
        raise InputError(f"{subject.channel.name} has no samples there to count.")
    residue, gate = options.residue or "half", options.gate or 0
    if what == "cycles":
        if options.classes is not None:
            raise InputError("A list of cycles has no classes. Leave out ", Field("classes"), ".")
        counter = Rainflow(gate=gate)

        def cycles() -> Iterator[Cycles]:
            yield from (counter.feed(one.values) for one in gathered(history()))
            yield counter.remaining(residue)

        return _listed(subject, cycles(), counting="rainflow", residue=residue, gate=gate)
    found = options.count(history(), extent, what)
    edges, names = found.row_edges, found.columns
    if len(edges) > len(found.counts):
        sides = {"low": edges[:-1], "high": edges[1:]}
    else:
        sides = {"reached": edges}
    if found.column_edges:
        names = [f"{names[0]} {a:.12g} to {b:.12g}" for a, b in pairwise(found.column_edges)]
    elif what == "exceedance":
        names = [EXCEEDING, *names[1:]]
    fields = [subject.field(f"{found.rows}_{side}") for side in sides]
    piece = np.vstack([*sides.values(), np.reshape(found.counts, (-1, len(names))).T])
    fields += [ExportColumn(name, None, name) for name in names]
    return subject.export(fields, [piece], counting=what, residue=residue, gate=gate)


def cycles_of_table(
    subject: Subject, table: CycleTable, what: str, options: CountOptions, window: Window
) -> Export:
    """Return a table's cycles for export, and refuse options that only a history can meet."""
    if what != "cycles" or window or options.gate or options.residue or options.classes:
        raise InputError("A table of cycles can be exported only as cycles, and only whole.")
    if table.classed:
        subject.warnings.append("Each class is given by its averages.")
    if table.lacking_below:
        subject.warnings.append(f"The table lacks the ranges below {table.lacking_below:g}.")
    return _listed(subject, [Cycles(2 * table.amplitude, table.mean, table.count)])


def _listed(subject: Subject, cycles: Iterable[Cycles], **notes: object) -> Export:
    """Return an export with a row for each cycle: its range, mean and count."""
    fields = [subject.field("range"), subject.field("mean"), ExportColumn("count", None, "count")]
    pieces = (np.array([one.range, one.mean, one.count]) for one in cycles)
    return subject.export(fields, pieces, **notes)


def _within(whole: Extent, stretches: Iterable[Stretch], distance_km: float | None) -> Extent:
    """Return the extent of a window's stretches. `distance_km` is that of the window."""
    low, high, samples = math.inf, -math.inf, 0
    for stretch in stretches:
        low, high = stretch.values.min(initial=low), stretch.values.max(initial=high)
        samples += len(stretch.values)
    return Extent(
        low=float(low),
        high=float(high),
        samples=samples,
        duration_s=whole.duration_s and whole.duration_s * samples / whole.samples,
        distance_km=distance_km,
    )
