"""`axlegauge cycles`"""

import sys
from collections.abc import Iterable, Iterator
from dataclasses import asdict, astuple
from typing import Annotated, Literal

from typer import Option

from axlegauge.cli.options import Channel, Decimal, Delimiter, File, Json
from axlegauge.cli.output import figure, show, show_json, show_table, warn
from axlegauge.fatigue.classes import class_table
from axlegauge.fatigue.cycles import Cycles, concatenate
from axlegauge.fatigue.rainflow import Residue

_CLASS_HEADINGS = (
    "range from",
    "to",
    "cycles",
    "ave amp",
    "max amp",
    "ave mean",
    "min valley",
    "max peak",
)


def cycles(
    file: File,
    channel: Channel = None,
    residue: Annotated[
        Residue, Option(metavar="R", help="Cycles that stay open: half, repeat or discard.")
    ] = "half",
    gate: Annotated[float, Option(metavar="X", help="Drop ranges below this.")] = 0.0,
    form: Annotated[
        Literal["csv", "table"],
        Option("--format", metavar="csv|table", help="Every cycle, or the class table."),
    ] = "csv",
    delimiter: Delimiter = None,
    decimal: Decimal = None,
    as_json: Json = False,
) -> None:
    """Count a file's rainflow cycles, in its own unit."""
    from axlegauge.formats.dialect import DialectOptions
    from axlegauge.formats.history import History
    from axlegauge.formats.summary import FileCycles

    counted = FileCycles(History(file, DialectOptions(delimiter, decimal)), channel, residue, gate)
    name, unit = counted.channel.name, counted.channel.unit
    if as_json:
        found = concatenate(list(counted))
        listed: dict[str, object]
        if form == "table":
            listed = {"classes": [asdict(row) for row in class_table(found)]}
        else:
            keys = ("range", "mean", "count")
            listed = {"cycles": [dict(zip(keys, row, strict=True)) for row in _rows(found)]}
        settings = {"channel": name, "unit": unit, "residue": residue, "gate": gate}
        show_json(settings | listed | {"warnings": counted.warnings})
    elif form == "table":
        table = class_table(concatenate(list(counted)))
        total = figure(sum(row.cycles for row in table))
        show(f"{name}, in {unit or 'its own unit'}: {total} cycles. Amplitude is half the range.\n")
        show_table(_CLASS_HEADINGS, ([*map(figure, astuple(row))] for row in table), left=0)
    else:
        _write_csv(counted)
    warn(counted.warnings)


def _rows(found: Cycles) -> Iterator[tuple[float, float, float]]:
    return zip(found.range.tolist(), found.mean.tolist(), found.count.tolist(), strict=True)


def _write_csv(pieces: Iterable[Cycles]) -> None:
    heading = "range,mean,count\n"  # held back, so that a short bad file prints nothing
    for piece in pieces:
        sys.stdout.write(heading + "".join(f"{r!r},{m!r},{n!r}\n" for r, m, n in _rows(piece)))
        heading = ""
