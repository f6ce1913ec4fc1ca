"""`axlegauge design`"""

from collections.abc import Callable
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from axlegauge.cli import design_text
from axlegauge.cli.duties import open_duty
from axlegauge.cli.options import Accept, Data, Json, Strict, grouped
from axlegauge.cli.output import show_json, tell, warn
from axlegauge.cli.simulate import Plot
from axlegauge.cli.trust import accepted, finish
from axlegauge.formats.config.material_file import material_named
from axlegauge.jobs.bearing_history import equivalent_in_file
from axlegauge.jobs.declaration import given
from axlegauge.jobs.design_options import (
    AllocateOptions,
    BearingOptions,
    CorrespondOptions,
    FitOptions,
    SizeOptions,
)
from axlegauge.jobs.file_options import FileOptions
from axlegauge.jobs.job_options import FactorOptions
from axlegauge.jobs.options import ScaleOptions
from axlegauge.report.design_plots import plot_correspondence, plot_fit
from axlegauge.signals.errors import InputError


@grouped
def allocate(*, options: AllocateOptions, as_json: Json = False) -> None:
    """Share a vehicle's reliability out among its units and their parts."""
    found = options.allocation()
    _print(found, design_text.show_allocation, as_json)
    warn(found.warnings)


@grouped
def weibull(
    table: Annotated[
        Path, Argument(metavar="TABLE", help="Columns life and failed (1 or 0); perhaps count.")
    ],
    *,
    options: FitOptions,
    plot: Plot = None,
    accept: Accept = None,
    strict: Strict = False,
    as_json: Json = False,
) -> None:
    """Fit a Weibull or a lognormal distribution to lives, with survivors."""
    found = accepted(options.fit(table), accept)
    if plot:
        plot_fit(found, plot)
        tell(f"Wrote {plot}")
    _print(found, design_text.show_fit, as_json)
    finish(found, strict=strict)


@grouped
def correspond(
    *,
    fleet: Annotated[Path | None, Option(metavar="TABLE", help="Lives in service, in km.")] = None,
    bench: Annotated[
        Path | None, Option(metavar="TABLE", help="The same part's on the bench, in cycles.")
    ] = None,
    duty: Annotated[
        Path | None,
        Option("--duty", metavar="DUTY", help="Or else a duty, to sweep the notch factor on."),
    ] = None,
    options: CorrespondOptions,
    data: Data = None,
    plot: Plot = None,
    accept: Accept = None,
    strict: Strict = False,
    as_json: Json = False,
) -> None:
    """Tie cycles on the bench to kilometres in service."""
    opened = cache(lambda: open_duty(duty, data, accept)[0]) if duty else None
    found = accepted(options.correspondence(fleet, bench, opened), accept)
    if plot:
        plot_correspondence(found, plot)
        tell(f"Wrote {plot}")
    _print(found, design_text.show_correspondence, as_json)
    finish(found, strict=strict, of_duty=opened().mix().findings if opened else ())


@grouped
def size(
    *,
    options: SizeOptions,
    factors: FactorOptions,
    accept: Accept = None,
    strict: Strict = False,
    as_json: Json = False,
) -> None:
    """Work out the allowed stress for a bench life, and the section or the steel that it needs."""
    found = accepted(options.sizing(material_named, factors.factors()), accept)
    _print(found, design_text.show_sizing, as_json)
    finish(found, strict=strict)


@grouped
def bearings(
    *,
    options: BearingOptions,
    history: Annotated[
        Path | None, Option(metavar="FILE", help="The axle's load, recorded or simulated.")
    ] = None,
    reading: FileOptions,
    signal: ScaleOptions,
    accept: Accept = None,
    strict: Strict = False,
    as_json: Json = False,
) -> None:
    """Work out the ratings that bearings need, their lives, and the life of them all."""
    if not history and (unused := given(reading, FileOptions) | given(signal, ScaleOptions)):
        raise InputError(f"--{next(iter(unused)).replace('_', '-')} is for a --history.")
    load = equivalent_in_file(history, signal.conversion(), reading) if history else None
    found = accepted(options.system(load), accept)
    _print(found, design_text.show_bearings, as_json)
    finish(found, strict=strict)


def _print(found: Any, show: Callable[[Any], None], as_json: bool) -> None:
    if as_json:
        show_json(asdict(found))
    else:
        show(found)
