"""`axlegauge info`"""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

from typer import Option

from axlegauge.cli.options import File, Json, grouped
from axlegauge.cli.output import show, show_json, show_table, tell
from axlegauge.cli.trust import warn_of_reading
from axlegauge.formats.config.logger_file import logger_text
from axlegauge.formats.history.class_text import SIMULATED
from axlegauge.formats.io.output_file import require_suffix, write_file
from axlegauge.jobs.description import describe
from axlegauge.jobs.file_options import FormOptions, saved_options
from axlegauge.report.wording import figure
from axlegauge.signals.errors import InputError

_WIDEST_LINE = 80

SaveLogger = Annotated[
    Path | None,
    Option(metavar="FILE", help="Save the options that were given, as a .toml file for --logger."),
]


@grouped
def info(
    file: File, *, reading: FormOptions, save_logger: SaveLogger = None, as_json: Json = False
) -> None:
    """Show a file's channels, units, rate and range, and the lines taken for heading and data."""
    if save_logger:
        require_suffix(save_logger, ".toml")
    options = (saved_options(reading.logger) if reading.logger else {}) | reading.in_force()
    if save_logger and not options:
        raise InputError("There is nothing to save: no option for reading the file was given.")
    found = replace(describe(file, reading.dialect()), options=options)
    if save_logger:
        write_file(save_logger, [logger_text(options)])
        tell(f"Saved. Read this logger's files with --logger {save_logger}")
    warn_of_reading(found.findings, found.warnings)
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
    if found.lines:
        show("\nline  taken for")
        for line in found.lines:
            show(f"{line.number:4}  {line.role:9}  {line.text[:_WIDEST_LINE]}")
        show("If that is wrong, give --heading-line, --unit-line or --data-line.")
