"""`axlegauge export`"""

from pathlib import Path
from typing import Annotated, Any, Literal, get_args

from typer import Argument, Option

from axlegauge.cli.duties import open_store
from axlegauge.cli.options import Data, Json, Number, grouped
from axlegauge.cli.output import show, show_json
from axlegauge.cli.trust import warn_of_reading
from axlegauge.fatigue.counting.histograms import Method
from axlegauge.formats.export.writing import WRITERS, format_of, suffixes_that, write_exports
from axlegauge.formats.model.export import Export, Window
from axlegauge.jobs.counted_export import Counts
from axlegauge.jobs.declaration import given
from axlegauge.jobs.file_export import FileExport
from axlegauge.jobs.file_options import FileOptions
from axlegauge.jobs.job_options import CountOptions
from axlegauge.jobs.options import SignalOptions
from axlegauge.signals.errors import InputError, require_one_of
from axlegauge.signals.findings import Finding

What = Literal["samples", Counts]


@grouped
def export(
    file: Annotated[
        Path | None, Argument(metavar="FILE", help="A history or a table of cycles.")
    ] = None,
    *,
    output: Annotated[
        Path,
        Option(
            metavar="FILE",
            help=f"Ends in {suffixes_that(lambda one: not one.needs_time)}; for samples also "
            f"{suffixes_that(lambda one: one.needs_time)}.",
        ),
    ],
    record: Annotated[
        str | None, Option(metavar="ID", help="A stored record, in place of a file.")
    ] = None,
    data: Data = None,
    what: Annotated[
        What,
        Option(metavar="NAME", help=f"samples, cycles, {', '.join(get_args(Method))}."),
    ] = "samples",
    quantity: Annotated[
        str | None,
        Option(metavar="Q", help="stress converts a file. A record also has strain, load, counts."),
    ] = None,
    start: Annotated[Number, Option(metavar="S", help="From this time, in seconds.")] = None,
    end: Annotated[Number, Option(metavar="S", help="Up to, but not at, this time.")] = None,
    rate: Annotated[Number, Option(metavar="HZ", help="For a file that has no time.")] = None,
    reading: FileOptions,
    signal: SignalOptions,
    counting: CountOptions,
    as_json: Json = False,
) -> None:
    """Write the samples, the cycles or a matrix of a file or a record, in another format."""
    form, window = format_of(output, history=what == "samples"), Window(start, end)
    writer = WRITERS[form]
    if what == "samples":
        _refuse(given(counting, CountOptions), "is for cycles and matrices. Give --what")
    findings: list[Finding] = []
    if file is not None and record is None:
        if output.exists() and file.exists() and output.samefile(file):
            raise InputError(f"{output} is the input. Choose another name.")
        if quantity is None:
            _refuse(given(signal, SignalOptions), "converts to stress. Give --quantity stress")
        elif quantity != "stress":
            raise InputError("A file is exported in its own units, or with --quantity stress.")
        conversion = signal.conversion() if quantity else None
        source = FileExport(
            path=file, options=reading, conversion=conversion, rate_hz=rate, window=window
        )
        findings = source.findings
        exports = source.samples() if what == "samples" else [source.counts(what, counting)]
        if len(exports) > 1 and not writer.several_rates:
            raise InputError(
                f"{file}: Its channels were not all sampled together, which only "
                f"{suffixes_that(lambda one: one.several_rates)} can hold. Choose one with "
                "--channel."
            )
        if writer.needs_time and not all(one.timed for one in exports):
            raise InputError(f"{file} has no time, which .{form} needs. Give it with --rate.")
    elif record is not None and file is None:
        others = given(reading, FileOptions) | {"rate": rate, "channel": None}
        _refuse(others, "is for a file. Leave it out")
        exports = _of_record(
            record, data, reading.channel, what, quantity, signal, counting, window, form
        )
    else:
        raise InputError("Give either a file, or a stored record with --record.")
    rows = write_exports(exports, output)
    columns = [one.name if writer.keeps_units else one.heading for e in exports for one in e.fields]
    warnings = list(dict.fromkeys(text for one in exports for text in one.warnings))
    if as_json:
        show_json({"output": str(output), "rows": rows, "columns": columns, "warnings": warnings})
    else:
        listed = list(dict.fromkeys(columns))
        show(f"Wrote {output}: {rows} rows of {', '.join(listed[:6])}{', ...' * (len(listed) > 6)}")
    warn_of_reading(findings, warnings)


def _refuse(options: dict[str, Any], why: str) -> None:
    """Refuse the first of those options that was given. `why` follows its flag in the message."""
    for key, value in options.items():
        if value is not None:
            raise InputError(f"--{key.replace('_', '-')} {why}.")


def _of_record(
    record_id: str,
    data: Path | None,
    channel: str | None,
    what: What,
    quantity: Any,
    signal: SignalOptions,
    counting: CountOptions,
    window: Window,
    form: str,
) -> list[Export]:
    """Return the exports of a stored record: each channel's samples, or one channel's counts."""
    from axlegauge.records.db.tables import NotFoundError
    from axlegauge.records.services.exporting import channels_for, record_counts, record_samples
    from axlegauge.records.views.opening import open_record
    from axlegauge.records.views.view import SampleQuantity

    conversion, quantity = signal.conversion(), quantity or "stress"
    try:
        view = open_record(open_store(data), record_id, conversion)
    except NotFoundError as error:
        raise InputError(f"{error} --data names the store's folder.") from error
    if what != "samples":
        require_one_of("For cycles and matrices, --quantity", quantity, ["stress"])
        return [record_counts(view, channel, what, counting, window, conversion)]
    require_one_of("--quantity", quantity, get_args(SampleQuantity))
    names = channels_for(view, channel, quantity, form)
    return [record_samples(view, name, quantity, window, conversion) for name in names]
