"""A bearing's equivalent load from a history in a file."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from axlegauge.calibration.conversion import Conversion
from axlegauge.design.bearing_load import EquivalentLoad, equivalent_of
from axlegauge.formats.history.history import History
from axlegauge.formats.tables.road_file import DISTANCE, SPEED
from axlegauge.jobs.analysis import acceleration_findings
from axlegauge.jobs.channel_choice import choose_channels
from axlegauge.jobs.file_options import FileOptions
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import Field, InputError


def equivalent_in_file(path: Path, conversion: Conversion, options: FileOptions) -> EquivalentLoad:
    """Return the steady load that would wear a bearing as the file's history of load does.

    Each sample counts by its share of the revolutions, which a column of speed gives, or else one
    of distance.
    """
    history, coefficient = History(path, options.dialect()), conversion.coefficient_mpa_per_kn
    # The load is the stress over the coefficient. For a channel of load, any coefficient will do.
    conversion = replace(conversion, coefficient_mpa_per_kn=coefficient or 1.0)
    with history.naming_the_file():
        choice = choose_channels(history, conversion, options)
        loads = {at: unit for at, unit in choice.units.items() if unit.quantity == "load"}
        if len(units := loads or choice.units) > 1:
            raise InputError(
                "Choose one channel with ", Field("channel"), f": {history.listed(list(units))}."
            )
        ((column, unit),) = units.items()
        if unit.quantity in ("stress", "strain") and not coefficient:
            raise InputError(
                f"To get a load from {unit.quantity}, give ", Field("coefficient"), " in MPa/kN."
            )
        scale = conversion.scale(unit)
        (beside,) = (group for group in history.groups(history.signals) if column in group)
        beside.remove(column)
        speeds, distances = (
            [at for at in beside if kind.heads(history.channel(at))] for kind in (SPEED, DISTANCE)
        )

        def pieces() -> Iterator[tuple[Samples, Samples | None]]:
            last = np.nan
            for values, *turning in history.read([column, *(speeds + distances)[:1]]):
                weights = np.abs(turning[0]) if speeds else None
                if distances and not speeds and len(values):
                    weights, last = np.diff(turning[0], prepend=last), turning[0][-1]
                if len(values):
                    yield scale.stress_mpa(values) / (coefficient or 1.0), weights

        found = equivalent_of(pieces())
    findings = [*choice.findings, *history.findings, *found.findings]
    if unit.quantity == "acceleration":
        findings += acceleration_findings(0.0)
    return replace(found, simulated=history.simulated).with_findings(findings)
