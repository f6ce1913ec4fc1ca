"""Turns a file's samples, cycles or matrix into rows for an exported file."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from axlegauge.calibration.conversion import Conversion, Scale
from axlegauge.calibration.points import refusal
from axlegauge.fatigue.counting.histograms import Extent
from axlegauge.formats.history.history import History
from axlegauge.formats.model.export import TIME, Export, Window, field_of, notes_on
from axlegauge.formats.tables.cycle_table import TableFile, open_input
from axlegauge.formats.text.lines import naming_the_file
from axlegauge.jobs.channel_choice import TABLE_CHANNEL, choose_channels
from axlegauge.jobs.counted_export import Counts, Subject, counts_of, cycles_of_table
from axlegauge.jobs.file_options import FileOptions
from axlegauge.jobs.job_options import CountOptions
from axlegauge.jobs.summary import only_channel, summarize
from axlegauge.signals.block import Samples, Stretch
from axlegauge.signals.channel import Channel
from axlegauge.signals.errors import Field, InputError, require_between
from axlegauge.signals.findings import Finding, texts_of
from axlegauge.signals.units import Unit

_AS_IT_IS = Scale(1.0, 0.0)


@dataclass(frozen=True, kw_only=True)
class FileExport:
    """A file that is to be exported, or the `window` of it.

    With a `conversion` it gives stress, and otherwise its own units. `rate_hz` is for a file that
    has no time. `findings` gathers the reader's, and is complete once the export is written.
    """

    path: Path
    options: FileOptions
    conversion: Conversion | None = None
    rate_hz: float | None = None
    window: Window = field(default_factory=Window)
    findings: list[Finding] = field(default_factory=list, init=False)

    def samples(self) -> list[Export]:
        """Return one export for each group of channels that were sampled together."""
        history = History(self.path, self.options.dialect())
        chosen, warnings = self._chosen(history)
        exports = []
        for columns in history.groups(list(chosen)):
            timed, simulated = self._is_timed(history, columns[0]), history.simulated
            fields = [field_of(chosen[at][0], simulated=simulated) for at in columns]
            scales = {at: chosen[at][1] for at in columns}
            export = Export(
                title=self.path.name,
                fields=[TIME] * timed + fields,
                pieces=self._pieces(history, scales, warnings, marked=simulated),
                notes=self._notes(simulated) + self.window.notes,
                warnings=warnings,
            )
            exports.append(export)
        return exports

    def counts(self, what: Counts, options: CountOptions) -> Export:
        """Return the export of one channel's cycles, or of a matrix of them."""
        file = open_input(self.path, self.options.dialect())
        if isinstance(file, TableFile):
            chosen, warnings = self._chosen(file)
            channel, scale = chosen[0]
            table = file.table.scaled(scale.mpa_per_unit, scale.static_mpa)
            subject = self._subject(file, channel, warnings + self._noted(file.findings))
            return cycles_of_table(subject, table, what, options, self.window)
        if not self.path.is_file():
            raise InputError(f"{self.path} has to be read twice for this. Save it as a file first.")
        column = only_channel(file, self.options.channel)
        chosen, warnings = self._chosen(file)
        (channel, scale), (found,) = chosen[column], summarize(file, [column])
        rate_hz = (found.rate_hz or self.rate_hz) if self._is_timed(file, column) else None
        warnings += self._noted(file.findings) + _missing(found.missed)
        ends = scale.stress_mpa(np.array([found.min or 0.0, found.max or 0.0]))
        share = found.samples / max(found.samples + found.missed, 1)
        extent = Extent(
            low=float(ends.min()),
            high=float(ends.max()),
            samples=found.samples,
            duration_s=rate_hz and found.samples / rate_hz,
            distance_km=options.distance and options.distance * share,
        )

        def history() -> Iterator[Stretch]:
            again = History(self.path, self.options.dialect())
            if self.options.channel is not None:
                again.find(self.options.channel)
            for piece in self._pieces(again, {column: scale}, [], marked=True):
                present = ~np.isnan(piece[-1])
                yield Stretch(np.nan_to_num(piece[0, present]), piece[-1, present])

        if self.window and file.timeline.backwards:
            raise InputError(f"{self.path}: Its time runs backwards, so count it whole.")
        subject = self._subject(file, channel, warnings)
        return counts_of(subject, history, extent, what, options, self.window)

    def _chosen(
        self, file: History | TableFile
    ) -> tuple[dict[int, tuple[Channel, Scale]], list[str]]:
        """Return the exported channel and the scale for each chosen column, and any warnings."""
        options = self.options
        if self.conversion is None and options.unit is None:
            if isinstance(file, TableFile):
                return {0: (Channel(TABLE_CHANNEL, file.unit), _AS_IT_IS)}, []
            with file.naming_the_file():
                columns = [file.find(options.channel)] if options.channel else None
                columns = columns or file.require_signals()
            text = ", ".join(map(repr, file.text_columns)) * (options.channel is None)
            left_out = [f"Columns of text were left out: {text}."] * bool(text)
            return {at: (file.channel(at), _AS_IT_IS) for at in columns}, left_out
        with naming_the_file(self.path):
            choice = choose_channels(file, self.conversion or Conversion(), options)
            if choice.points:
                raise refusal(choice.points[0], "an export has each channel by itself.")
            chosen = {
                at: self._becomes(name, unit)
                for name, (at, unit) in zip(choice.names, choice.units.items(), strict=True)
            }
        return chosen, self._noted(choice.findings)

    def _noted(self, findings: list[Finding]) -> list[str]:
        """Keep those findings, and return them as the sentences that an `Export` carries."""
        self.findings.extend(findings)
        return texts_of(findings)

    def _becomes(self, name: str, unit: Unit) -> tuple[Channel, Scale]:
        if self.conversion is None:
            return Channel(name, unit.symbol), _AS_IT_IS
        name = name if unit.quantity == "stress" else f"stress from {name}"
        return Channel(name, "MPa"), self.conversion.scale(unit)

    def _is_timed(self, history: History, column: int) -> bool:
        """Return whether the export has times, and refuse a rate or window that does not fit."""
        timed = history.is_timed(column)
        if self.rate_hz is not None:
            require_between("The rate in Hz", self.rate_hz, 1e-6, 1e9, field="rate")
            if timed:
                raise InputError(
                    f"{self.path} has a time of its own. Leave out ", Field("rate"), "."
                )
        elif self.window and not timed:
            raise InputError(
                f"{self.path} has no time. Give ", Field("rate"), ", or export it whole."
            )
        return timed or self.rate_hz is not None

    def _pieces(
        self, history: History, scales: dict[int, Scale], warnings: list[str], *, marked: bool
    ) -> Iterator[Samples]:
        """Yield the columns piece by piece, after the times if there are any.

        Times of day count from the first row. `marked` says whether the export is already marked as
        simulated; if it is not, simulated data further down the file is refused.
        """
        first, rows, missing = next(iter(scales)), 0, 0
        start_s = math.nan if history.is_stamped(first) else 0.0
        for piece in history.read(list(scales)):
            columns = [
                row if scale is _AS_IT_IS else scale.stress_mpa(row)
                for scale, row in zip(scales.values(), piece, strict=True)
            ]
            if self.rate_hz:
                columns.insert(0, np.arange(rows, rows + piece.shape[1]) / self.rate_hz)
            elif history.is_timed(first):
                times_s = history.timeline.latest_s[: piece.shape[1]]
                if math.isnan(start_s):
                    start_s = next(iter(times_s[~np.isnan(times_s)]), math.nan)
                stamped = history.is_stamped(first)
                columns.insert(0, np.round(times_s - start_s, 9) if stamped else times_s)
            rows, values = rows + piece.shape[1], np.array(columns)
            values = values[:, self.window.holds(values[0])] if self.window else values
            missing += int(np.isnan(values[-len(scales) :]).sum())
            yield values
        if history.simulated and not marked:
            raise InputError(
                f"{self.path}: A part of it is marked as simulated. Put `# simulated` on its first "
                "line, or split it."
            )
        warnings += self._noted(history.findings) + _missing(missing)

    def _subject(self, file: History | TableFile, channel: Channel, warnings: list[str]) -> Subject:
        notes = [*self._notes(file.simulated), ("channel", channel.name)]
        return Subject(channel=channel, simulated=file.simulated, notes=notes, warnings=warnings)

    def _notes(self, simulated: bool) -> list[tuple[str, str]]:
        return [("source", self.path.name), *notes_on(self.conversion, simulated=simulated)]


def _missing(count: int) -> list[str]:
    return [f"Missing samples: {count}."] if count else []
