"""`axlegauge cycles`"""

import sys
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from dataclasses import asdict
from typing import Annotated, Literal

from typer import Option

from axlegauge.cli.options import Channel, File, Json, grouped
from axlegauge.cli.output import show, show_json, warn
from axlegauge.cli.trust import warn_of_reading
from axlegauge.fatigue.counting.class_table import class_table
from axlegauge.fatigue.counting.cycles import Cycles, concatenate
from axlegauge.fatigue.counting.rainflow import Residue
from axlegauge.formats.history.class_text import class_text
from axlegauge.formats.tables.cycle_table import open_input
from axlegauge.jobs.file_options import FormOptions
from axlegauge.jobs.summary import cycles_in
from axlegauge.signals.progress import watched


@grouped
def cycles(
    file: File,
    *,
    channel: Channel = None,
    residue: Annotated[
        Residue, Option(metavar="R", help="Cycles that stay open: half, repeat or discard.")
    ] = "half",
    gate: Annotated[float, Option(metavar="X", help="Drop ranges below this.")] = 0.0,
    form: Annotated[
        Literal["csv", "table"],
        Option("--format", metavar="csv|table", help="Every cycle, or classes as in RainFlow.exe."),
    ] = "csv",
    reading: FormOptions,
    as_json: Json = False,
) -> None:
    """Count a file's rainflow cycles, in its own unit."""
    opened = open_input(file, reading.dialect())
    counted = cycles_in(opened, channel, residue, gate)
    name, unit = counted.channel.name, counted.channel.unit
    if as_json:
        listed: dict[str, object]
        if form == "table":
            listed = {"classes": [asdict(row) for row in class_table(counted.table())]}
        else:
            keys, found = ("range", "mean", "count"), concatenate(list(counted))
            listed = {"cycles": [dict(zip(keys, row, strict=True)) for row in _rows(found)]}
        settings = {"channel": name, "unit": unit, "residue": residue, "gate": gate}
        show_json(
            settings | listed | {"simulated": counted.simulated, "warnings": counted.warnings}
        )
    elif form == "table":
        show(class_text(class_table(counted.table()), unit, simulated=counted.simulated).rstrip())
    else:
        with watched(None) if sys.stdout.isatty() else nullcontext():  # the rows show the progress
            _write_csv(counted)
        if counted.simulated:
            warn(["These cycles are of simulated data. `axlegauge export` keeps that mark."])
    warn_of_reading(opened.findings, counted.warnings)


def _rows(found: Cycles) -> Iterator[tuple[float, float, float]]:
    return zip(found.range.tolist(), found.mean.tolist(), found.count.tolist(), strict=True)


def _write_csv(pieces: Iterable[Cycles]) -> None:
    heading = "range,mean,count\n"  # held back, so that a short bad file prints nothing
    for piece in pieces:
        sys.stdout.write(heading + "".join(f"{r!r},{m!r},{n!r}\n" for r, m, n in _rows(piece)))
        heading = ""
