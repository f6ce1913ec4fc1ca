"""A table of load steps: the load on the axle, and one gauge's strain or stress."""

from collections.abc import Collection
from pathlib import Path

import numpy as np

from axlegauge.calibration.conversion import Conversion
from axlegauge.calibration.fit import MOST_POINTS, Fit, fit_coefficient
from axlegauge.formats.history.history import History
from axlegauge.formats.text.dialect import DialectOptions
from axlegauge.signals.errors import Field, InputError
from axlegauge.signals.findings import Finding
from axlegauge.signals.units import Unit, find_unit


def fit_table(
    path: Path,
    *,
    channel: str | None = None,
    modulus_mpa: float | None = None,
    load_tolerance_percent: float | None = None,
    gauge_factor_tolerance_percent: float | None = None,
    leave_out: Collection[int] = (),
    dialect: DialectOptions | None = None,
) -> Fit:
    """Read a table of load steps and fit its coefficient, as `fit_coefficient` does.

    Points count from 1 in the order of the rows, and one with an empty cell is refused. `channel`
    chooses among several gauges. `modulus_mpa` is for a column of strain.
    """
    conversion, history = Conversion(modulus_mpa=modulus_mpa), History(path, dialect)
    with history.naming_the_file():
        gauges = history.signals if channel is None else [history.find(channel)]
        load_at, load_unit = _column(history, history.signals, ("load",), "load_kn")
        gauge_at, gauge_unit = _column(history, gauges, ("strain", "stress"), "strain_ue")
    table = np.empty((2, 0))
    for piece in history.read([load_at, gauge_at]):
        table = np.concatenate([table, piece], axis=1)
        if table.shape[1] > MOST_POINTS:
            break
    with history.naming_the_file():
        if len(empty := np.flatnonzero(np.isnan(table).any(axis=0))):
            raise InputError(f"Point {empty[0] + 1} has an empty cell. Fill it or delete its row.")
        fit = fit_coefficient(
            table[0] * load_unit.scale,
            conversion.scale(gauge_unit).stress_mpa(table[1]),
            load_tolerance_percent=load_tolerance_percent or 0,
            gauge_factor_tolerance_percent=gauge_factor_tolerance_percent or 0,
            leave_out=leave_out,
        )
    tolerances = (
        ("load_tolerance", "load", load_tolerance_percent),
        ("gauge_factor_tolerance", "gauge factor", gauge_factor_tolerance_percent),
    )
    lacking = [
        Finding(
            code="no-tolerance",
            severity="note",
            field=field,
            message=f"The interval is too narrow without the {what}'s tolerance.",
        )
        for field, what, given in tolerances
        if given is None
    ]
    # A wrong modulus is the cause of an unusual coefficient, so it comes first.
    stated = conversion.findings([gauge_unit.quantity])
    return fit.with_findings([*stated, *fit.findings, *history.findings, *lacking])


def _column(
    history: History, among: list[int], quantities: tuple[str, ...], example: str
) -> tuple[int, Unit]:
    """Return the place and unit of the one column that holds one of these quantities."""
    units = {at: find_unit(history.channel(at).unit) for at in among}
    found = [(at, unit) for at, unit in units.items() if unit and unit.quantity in quantities]
    what = " or ".join(quantities)
    if not found:
        raise InputError(f"It needs a column of {what}, headed with its unit, such as {example}.")
    if len(found) > 1:
        listed = history.listed([at for at, _ in found])
        several = f"It has several columns of {what}: {listed}."
        if "load" in quantities:
            raise InputError(f"{several} Keep the whole axle's.")
        raise InputError(f"{several} Choose one with ", Field("channel"), ".")
    return found[0]
