"""What is understood of a file, for `info` and for the preview of an upload."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from axlegauge.formats.model.source import FileLine
from axlegauge.formats.tables.cycle_table import TableFile, open_input
from axlegauge.formats.text.dialect import DialectOptions
from axlegauge.jobs.summary import ChannelSummary, summarize, summarize_table
from axlegauge.report.wording import figure
from axlegauge.signals.findings import Finding
from axlegauge.signals.units import Quantity, find_unit


@dataclass(frozen=True, kw_only=True)
class FileDescription:
    """What a file holds.

    `format` is in words. `quantities` says what each unit measures, where that is known. `lines`
    shows what the first lines were taken for. `options` has those for reading that were given,
    by themselves or in a logger's file.
    """

    format: str
    kind: Literal["history", "table"]
    simulated: bool
    channels: list[ChannelSummary]
    quantities: dict[str, Quantity]
    warnings: list[str]
    findings: list[Finding]
    lines: list[FileLine]
    options: dict[str, str | int] = field(default_factory=dict)


def describe(path: Path, options: DialectOptions) -> FileDescription:
    """Read a history or a table of cycles through, and say what it holds."""
    opened = open_input(path, options)
    if isinstance(opened, TableFile):
        channels, cycles = [summarize_table(opened)], figure(float(opened.table.count.sum()))
        warnings = [f"It is a table of {cycles} cycles, and has no samples.", *opened.warnings]
    else:
        channels, warnings = summarize(opened), opened.warnings
        if opened.text_columns:
            warnings.append(f"Columns of text, not channels: {', '.join(opened.text_columns)}.")
    units = {one.unit: find_unit(one.unit) for one in channels if one.unit}
    return FileDescription(
        format=opened.format,
        kind="table" if isinstance(opened, TableFile) else "history",
        simulated=opened.simulated,
        channels=channels,
        quantities={spelling: unit.quantity for spelling, unit in units.items() if unit},
        warnings=warnings,
        findings=opened.findings,
        lines=list(opened.shown),
    )
