"""`axlegauge count`"""

from dataclasses import asdict
from itertools import pairwise
from typing import Annotated, Any, Literal, get_args

from typer import Option

from axlegauge.cli.options import Channel, File, Json, grouped
from axlegauge.cli.output import show, show_json, show_table
from axlegauge.cli.trust import warn_of_reading
from axlegauge.fatigue.counting.histograms import Histogram, Method
from axlegauge.formats.history.class_text import SIMULATED
from axlegauge.formats.history.history import History
from axlegauge.jobs.counted_export import EXCEEDING
from axlegauge.jobs.file_options import FormOptions
from axlegauge.jobs.job_options import CountOptions
from axlegauge.jobs.summary import FileSignal
from axlegauge.report.wording import figure


@grouped
def count(
    file: File,
    *,
    method: Annotated[
        Method,
        Option(
            metavar="NAME",
            help=f"One of {', '.join(get_args(Method))}.",
        ),
    ] = "range-mean",
    channel: Channel = None,
    options: CountOptions,
    form: Annotated[
        Literal["table", "csv"],
        Option("--format", metavar="table|csv", help="To read, or to keep."),
    ] = "table",
    reading: FormOptions,
    as_json: Json = False,
) -> None:
    """Make a matrix or an exceedance table, or count by another method, in the file's own unit."""
    history = History(file, reading.dialect())
    signal = FileSignal(history, channel)
    found = options.count(signal.history(), signal.extent(options.distance), method)
    name, unit = signal.summary.name, signal.summary.unit
    headings, rows = _laid_out(found)
    if as_json:
        about = {"channel": name, "unit": unit, "simulated": signal.simulated}
        show_json(about | asdict(found) | {"warnings": signal.warnings})
    elif form == "csv":
        if method == "exceedance":  # or it would pass for a block table
            headings[1] = EXCEEDING
        headings[0] = "simulated_" * signal.simulated + headings[0]
        show("\n".join(",".join(map(str, row)) for row in [headings, *rows]))
    else:
        show(
            f"{SIMULATED}\n" * signal.simulated
            + f"{name}, in {unit or 'its own unit'}, by {method}."
        )
        if found.column_edges:
            show(f"Down: {found.rows}. Across: {found.columns[0]}, from each heading up.")
            headings[1:] = map(figure, found.column_edges[:-1])
        show()
        cells = ([str(row[0]), *(figure(n) if n else "" for n in row[1:])] for row in rows)
        show_table(headings, cells)
    warn_of_reading(history.findings, signal.warnings)


def _laid_out(found: Histogram) -> tuple[list[str], list[tuple[Any, ...]]]:
    """Return a histogram's headings and rows, with the highest class first."""
    edges, columns = found.row_edges, found.columns
    labels = (
        _classes(edges) if len(edges) > len(found.counts) else [f"{edge:.12g}" for edge in edges]
    )
    if found.column_edges:
        columns = [f"{columns[0]} {label}" for label in _classes(found.column_edges)]
    rows = [(label, *counts) for label, counts in zip(labels, found.counts, strict=True)]
    return [found.rows, *columns], rows[::-1]


def _classes(edges: list[float]) -> list[str]:
    return [f"{low:.12g} to {high:.12g}" for low, high in pairwise(edges)]
