"""Rates history files: chooses their channels and units, joins them, and assesses them."""

import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

import numpy as np

from axlegauge.calibration.conversion import RATED, Conversion
from axlegauge.calibration.sensors import STEEL_MODULUS_MPA
from axlegauge.fatigue.assessment import (
    Assessment,
    Basis,
    Measurement,
    basis_of,
    conclude,
    share_missed,
)
from axlegauge.fatigue.settings import Settings
from axlegauge.fatigue.tally import Tally
from axlegauge.formats.dialect import DialectOptions
from axlegauge.formats.history import History
from axlegauge.signals.errors import InputError
from axlegauge.signals.units import GRAVITY_M_S2, Quantity, Unit, find_unit

_UNITS = "MPa, Pa, ksi, microstrain, strain, kN, N, g or m/s2"
_SIMULATED = re.compile(r"simulated[_ ]", re.IGNORECASE)


@dataclass
class _Joined:
    """One channel, through all the files."""

    name: str
    tally: Tally
    duration_s: float | None = 0.0
    missed: int = 0
    missed_s: float = 0.0
    warnings: list[str] = field(default_factory=list)

    def measurement(self, shared_warnings: list[str]) -> Measurement:
        if self.duration_s:
            share = self.missed_s / (self.missed_s + self.duration_s)
        else:
            share = share_missed(self.tally.samples, self.missed)
        return Measurement(
            name=self.name,
            duration_s=self.duration_s,
            missed=self.missed,
            missed_share=share,
            warnings=list(dict.fromkeys(shared_warnings + self.warnings)),
        )


def analyze_files(
    paths: Sequence[Path],
    settings: Settings,
    conversion: Conversion,
    *,
    channel: str | None = None,
    unit: str | None = None,
    distance_km: float | None = None,
    dialect: DialectOptions | None = None,
) -> Assessment:
    """The files are joined end to end; `distance_km` is that of them all."""
    measured, basis, simulated = measure_files(
        paths, settings, conversion, channel, unit, dialect, distance_km
    )
    return conclude(measured, basis, simulated=simulated)


def measure_files(
    paths: Sequence[Path],
    settings: Settings,
    conversion: Conversion,
    channel: str | None,
    unit: str | None,
    dialect: DialectOptions | None,
    distance_km: float | None = None,
) -> tuple[list[tuple[Tally, Measurement]], Basis, bool]:
    """All that an assessment is concluded from. The last is whether the data are simulated."""
    basis = basis_of(settings, distance_km)
    joined: list[_Joined] = []
    quantities: set[Quantity] = set()
    warnings: list[str] = []
    simulated = False
    for path in paths:
        history, units, names, left_out = open_channels(path, conversion, channel, unit, dialect)
        warnings += left_out
        with history.naming_the_file():
            joined = joined or [_Joined(name, Tally(settings)) for name in names]
            targets = _match(joined, names)
        if len(names) == 1 and names[0].casefold() != targets[0].name.casefold():
            warnings.append(
                f"{path.name}: {names[0]!r} was joined to {targets[0].name!r} as one channel."
            )
        _feed(history, units, targets, conversion)
        quantities |= {one.quantity for one in units.values()}
        simulated = simulated or any(map(_SIMULATED.match, names))
        warnings += history.warnings
    if unused := conversion.unused_options(quantities):
        warnings.append(f"Not used, because no channel calls for it: {', '.join(unused)}.")
    modulus_mpa = (conversion.modulus_mpa or STEEL_MODULUS_MPA) if "strain" in quantities else None
    basis = replace(basis, **asdict(replace(conversion, modulus_mpa=modulus_mpa)))
    return [(one.tally, one.measurement(warnings)) for one in joined], basis, simulated


def open_channels(
    path: Path,
    conversion: Conversion,
    channel: str | None,
    unit: str | None,
    dialect: DialectOptions | None,
) -> tuple[History, dict[int, Unit], list[str], list[str]]:
    """The history, the columns to rate with their units, their names, and warnings."""
    given_unit = None if unit is None else _given_unit(unit)
    history, warnings = History(path, dialect), list[str]()
    with history.naming_the_file():
        units = _choose(history, channel, given_unit, conversion, warnings)
    return history, units, _distinct_names(history, list(units)), warnings


def _given_unit(spelling: str) -> Unit:
    unit = find_unit(spelling)
    if not unit or unit.quantity not in RATED:
        raise InputError(f"--unit must be {_UNITS}, not {spelling!r}.")
    return unit


def _choose(
    history: History,
    wanted: str | None,
    given: Unit | None,
    conversion: Conversion,
    warnings: list[str],
) -> dict[int, Unit]:
    """The columns to rate, with their units. Adds a warning for whatever is left out."""
    columns = history.require_signals() if wanted is None else [history.find(wanted)]
    stated = {at: find_unit(history.channel(at).unit) for at in columns}
    own = {at: unit for at, unit in stated.items() if unit and unit.quantity in RATED}
    if given:
        # Among several channels, --unit is not meant for a distance or a temperature.
        meant = [at for at in columns if at in own or not history.channel(at).unit] or columns
        if len({history.channel(at).unit and own.get(at, at) for at in meant} - {None}) > 1:
            raise InputError(
                "Its channels have different units, so --unit cannot be meant for them all. "
                f"Choose one with --channel: {history.listed(meant)}."
            )
        units = dict.fromkeys(meant, given)
        for at in meant:
            if (spelling := history.channel(at).unit) and stated[at] != given:
                warnings.append(
                    f"{history.channel(at).name!r} is headed {spelling!r}, "
                    f"but was read as {given.symbol}, as --unit says."
                )
    else:
        units = {
            at: u for at, u in own.items() if not conversion.missing_options(u.quantity)
        } or own
    if not units:
        channel = history.channel(columns[0])
        lacks = f"is in {channel.unit!r}, which gives no stress" if channel.unit else "has no unit"
        several = " It holds for every channel, unless --channel chooses one." * (len(columns) > 1)
        raise InputError(f"{channel.name!r} {lacks}. Give the unit with --unit: {_UNITS}.{several}")
    left_out = [
        f"{history.channel(at).name!r} ({_why_not(history, at, own, conversion)})"
        for at in columns
        if at not in units
    ] + [f"{name!r} (text)" for name in history.text_columns if wanted is None]
    if left_out:
        warnings.append(f"{history.path.name}: Not rated: {', '.join(left_out)}.")
    return units


def _why_not(history: History, at: int, own: dict[int, Unit], conversion: Conversion) -> str:
    if at in own:
        return f"needs {' and '.join(conversion.missing_options(own[at].quantity))}"
    unit = history.channel(at).unit
    return f"in {unit}" if unit else "no unit"


def _distinct_names(history: History, columns: list[int]) -> list[str]:
    names = [history.channel(at).name for at in columns]
    return [
        f"{name} (column {at + 1})" if names.count(name) > 1 else name
        for name, at in zip(names, columns, strict=True)
    ]


def _match(joined: list[_Joined], names: list[str]) -> list[_Joined]:
    """The channel that each of a file's columns goes on with."""
    if names == [one.name for one in joined] or len(names) == len(joined) == 1:
        return joined
    by_name = {one.name.casefold(): one for one in joined}
    if sorted(name.casefold() for name in names) != sorted(by_name):
        raise InputError(
            f"Its channels ({', '.join(names)}) are not those of the first file "
            f"({', '.join(one.name for one in joined)}). Choose one with --channel."
        )
    return [by_name[name.casefold()] for name in names]


def _feed(
    history: History, units: dict[int, Unit], targets: list[_Joined], conversion: Conversion
) -> None:
    with history.naming_the_file():
        scales = [conversion.scale(unit) for unit in units.values()]
    rows, samples, sums = 0, np.zeros(len(units), dtype=np.int64), np.zeros(len(units))
    for piece in history.read(list(units)):
        rows += piece.shape[1]
        samples += np.count_nonzero(~np.isnan(piece), axis=1)
        sums += np.nansum(piece, axis=1)
        with history.naming_the_file():
            for target, scale, values in zip(targets, scales, piece, strict=True):
                target.tally.feed(scale.stress_mpa(values))
    period_s = history.timeline.period_s
    for target, unit, count, total in zip(
        targets, units.values(), samples.tolist(), sums.tolist(), strict=True
    ):
        missed = rows - count + history.timeline.missed
        target.missed += missed
        if period_s and target.duration_s is not None:
            target.duration_s += count * period_s
            target.missed_s += missed * period_s
        else:
            target.duration_s = None
        if unit.quantity == "acceleration":
            target.warnings += _acceleration_warnings(unit.scale * total / max(count, 1))


def _acceleration_warnings(mean_m_s2: float) -> list[str]:
    warnings = ["The load was worked out from acceleration, which misses the body's bounce."]
    if abs(mean_m_s2) > GRAVITY_M_S2 / 2:
        warnings.append(
            f"The mean acceleration is {mean_m_s2 / GRAVITY_M_S2:.2f} g. It seems to include "
            "gravity, which has to be taken out first."
        )
    return warnings
