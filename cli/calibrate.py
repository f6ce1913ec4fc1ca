"""`axlegauge calibrate`"""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from axlegauge.cli.options import (
    Accept,
    Channel,
    Decimal,
    Delimiter,
    Json,
    Modulus,
    Number,
    Strict,
)
from axlegauge.cli.output import show, show_json, show_table
from axlegauge.cli.trust import accepted, finish, show_verdict
from axlegauge.report.wording import figure


def calibrate(
    table: Annotated[
        Path,
        Argument(
            metavar="TABLE",
            help="Columns load_kn, for the whole axle, and strain_ue or stress_mpa, with the rows "
            "in the order in which they were taken.",
        ),
    ],
    channel: Channel = None,
    modulus: Modulus = None,
    load_tolerance: Annotated[
        Number, Option(metavar="PERCENT", help="The limit of the load's error.")
    ] = None,
    gauge_factor_tolerance: Annotated[
        Number, Option(metavar="PERCENT", help="As on the gauge's packet.")
    ] = None,
    leave_out: Annotated[
        list[int] | None, Option(metavar="N", help="A point, from 1. It may be repeated.")
    ] = None,
    delimiter: Delimiter = None,
    decimal: Decimal = None,
    as_json: Json = False,
    accept: Accept = None,
    strict: Strict = False,
) -> None:
    """Fit the load-to-stress coefficient to a table of load steps."""
    from axlegauge.formats.tables.load_table import fit_table
    from axlegauge.formats.text.dialect import DialectOptions

    fit = fit_table(
        table,
        channel=channel,
        modulus_mpa=modulus,
        load_tolerance_percent=load_tolerance,
        gauge_factor_tolerance_percent=gauge_factor_tolerance,
        leave_out=leave_out or (),
        dialect=DialectOptions(delimiter, decimal),
    )
    fit = accepted(fit, accept)
    if as_json:
        show_json(asdict(fit))
    else:
        low, high = fit.coefficient_interval
        interval = f"95 % interval {low:#.4g} to {high:#.4g}"
        show_verdict(f"{fit.coefficient_mpa_per_kn:#.4g} MPa/kN; {interval}.", fit)
        show(f"{fit.verdict}\n")
        show_table(
            ["way", "note", "point", "run", "axle load, kN", "stress, MPa", "residual, MPa"],
            (
                [
                    point.direction,
                    "left out" if point.left_out else "suspect" if point.suspect else "",
                    *map(figure, (point.number, point.run, point.load_kn)),
                    *(f"{value:z.2f}" for value in (point.stress_mpa, point.residual_mpa)),
                ]
                for point in fit.points
            ),
            left=2,
        )
        figures = {
            "non-linearity": fit.non_linearity_percent,
            "hysteresis": fit.hysteresis_percent,
            "repeatability": fit.repeatability_percent,
            "zero return": fit.zero_return_percent,
        }
        if known := [f"{name} {one:.2f} %" for name, one in figures.items() if one is not None]:
            show(f"\nAs shares of the span: {', '.join(known)}.")
    finish(fit, strict=strict)
