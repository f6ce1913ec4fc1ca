"""`axlegauge info`"""

from dataclasses import asdict

from axlegauge.cli.options import File, Json, grouped
from axlegauge.cli.output import show, show_json, show_table, warn
from axlegauge.formats.history.class_text import SIMULATED
from axlegauge.jobs.description import describe
from axlegauge.jobs.file_options import FormOptions
from axlegauge.report.wording import figure


@grouped
def info(file: File, *, reading: FormOptions, as_json: Json = False) -> None:
    """Show a file's channels, units, rate and range."""
    found = describe(file, reading.dialect())
    warn(found.warnings)
    if as_json:
        show_json(asdict(found))
        return
    show(f"{SIMULATED}\n" * found.simulated + f"{file.name} is {found.format}.\n")
    show_table(
        ["channel", "unit", "column", "samples", "missed", "rate, Hz", "min", "max"],
        (
            [
                one.name,
                one.unit or "-",
                *map(figure, (one.column, one.samples, one.missed)),
                *(figure(value, 6) for value in (one.rate_hz, one.min, one.max)),
            ]
            for one in found.channels
        ),
        left=2,
    )
