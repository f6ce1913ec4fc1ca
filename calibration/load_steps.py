"""Load steps: how the load is known, the points and how high they may go, and their runs."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import Literal

import numpy as np

from axlegauge.calibration.readings import Reading
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError, require_between
from axlegauge.signals.units import known_unit

# Loads that differ by less than this share of their range are the same step.
_SAME_STEP = 0.01
# A run that ends this near its first load, as a share of the range, has come back to it.
_RETURNED = 0.05

LoadUnit = Literal["kN", "kgf", "tonne", "bar", "MPa", "psi"]

NEAR_YIELD = 0.8

_FORCE_KN = {"kN": 1.0, "kgf": known_unit("kgf").scale, "tonne": known_unit("tf").scale}
_PRESSURE_MPA = {"bar": 0.1, "MPa": 1.0, "psi": known_unit("psi").scale}


@dataclass(frozen=True, kw_only=True)
class LoadReference:
    """Where each point's load comes from: a value in `unit`, or the channel `load_cell`.

    `on` has no default, because a mistake in it halves or doubles every coefficient. With
    `each-of-two-jacks` the value is that of one of two equal jacks, and the axle carries twice it.
    A pressure needs the area of one ram. `tolerance_percent` is the limit of the load's error.
    """

    on: Literal["whole-axle", "each-of-two-jacks"]
    unit: LoadUnit | None = None
    ram_area_cm2: float | None = None
    load_cell: str | None = None
    tolerance_percent: float

    def __post_init__(self) -> None:
        if (self.unit is None) == (self.load_cell is None):
            raise InputError("Give either the unit of the typed values, or a load cell's channel.")
        if (self.unit in _PRESSURE_MPA) != (self.ram_area_cm2 is not None):
            raise InputError("A ram area is needed with a pressure, and only with a pressure.")
        if self.ram_area_cm2 is not None:
            require_between("The ram's area in cm²", self.ram_area_cm2, 0.5, 3000)
        require_between("The load's tolerance in %", self.tolerance_percent, 0, 20)

    @property
    def axle_kn_per_unit(self) -> float:
        """The load on the axle for a value of 1, which for a load cell is 1 kN."""
        jacks = 1 if self.on == "whole-axle" else 2
        if self.unit and self.ram_area_cm2:
            return jacks * _PRESSURE_MPA[self.unit] * self.ram_area_cm2 / 10
        return jacks * _FORCE_KN[self.unit or "kN"]


@dataclass(frozen=True, kw_only=True)
class Point:
    """One load step: its load as typed, and every channel's reading.

    `value` is None if a load cell gives the load. `left_out` is the reason, if it is left out.
    """

    value: float | None
    readings: dict[str, Reading]
    left_out: str | None = None


@dataclass(frozen=True, kw_only=True)
class LoadLimit:
    """The load at which `gauge` reaches 80 % of yield at its hot spot.

    `value` is the same in the load reference's terms. `warning` says if the next step gets there.
    """

    axle_load_kn: float
    value: float | None
    gauge: str
    warning: str | None


def load_limit(
    mpa_per_kn: Mapping[str, float],
    yield_mpa: float,
    load_kn: Samples,
    reference: LoadReference | None,
) -> LoadLimit | None:
    """Return the load that nears yield, given each hot spot's stress per kN and the loads so far.

    The next step is taken to be as large as the last one.
    """
    gauge = max(mpa_per_kn, key=mpa_per_kn.__getitem__, default=None)
    if gauge is None or mpa_per_kn[gauge] < 1e-9:
        return None
    limit_kn = NEAR_YIELD * yield_mpa / mpa_per_kn[gauge]
    percent_per_kn, warning = 100 * mpa_per_kn[gauge] / yield_mpa, None
    now_kn = abs(load_kn[-1]) if len(load_kn) else 0
    next_kn = abs(2 * load_kn[-1] - load_kn[-2]) if len(load_kn) > 1 else 0
    if now_kn >= limit_kn:
        warning = f"Lower the load: {gauge} is at {percent_per_kn * now_kn:.0f} % of yield."
    elif next_kn >= limit_kn:
        warning = (
            f"Go no higher: another such step, to {next_kn:.0f} kN on the axle, would take "
            f"{gauge} to {percent_per_kn * next_kn:.0f} % of yield."
        )
    value = limit_kn / reference.axle_kn_per_unit if reference and reference.unit else None
    return LoadLimit(axle_load_kn=limit_kn, value=value, gauge=gauge, warning=warning)


@dataclass(frozen=True)
class Run:
    """One way up and the way down after it, as indices of points.

    A run begins where the one before it ended, so they share that point.
    """

    up: list[int]
    down: list[int]


def split_runs(load_kn: Samples) -> list[Run]:
    """Split the steps into runs. A new one begins whenever the load, having fallen, rises again."""
    same_kn = _SAME_STEP * np.ptp(load_kn)
    runs = [Run([0], [])]
    for at, step_kn in enumerate(np.diff(abs(load_kn)), 1):
        run = runs[-1]
        if run.down and step_kn > same_kn:
            runs.append(Run([at - 1, at], []))
        else:
            (run.down if run.down or step_kn < -same_kn else run.up).append(at)
    return runs


def non_linearity(runs: list[Run], load: Samples, residual: Samples) -> float | None:
    """Return the most that a run's way up strays from its own best line."""
    found = []
    for run in runs:
        way = run.up if len(run.up) > 1 else run.up + run.down  # a table may only go down
        x, y = load[way], residual[way]
        if len(set(x)) >= 3:
            found.append(abs(y - np.polynomial.Polynomial.fit(x, y, 1)(x)).max())
    return _largest(found)


def hysteresis(runs: list[Run], load: Samples, residual: Samples) -> float | None:
    """Return the most that a run's way down differs from its way up at the same load."""
    return _largest(
        [gap for run in runs for gap in _gaps(run.up, run.down, load, residual, offset=0)]
    )


def repeatability(runs: list[Run], load: Samples, residual: Samples) -> float | None:
    """Return the most that two runs' ways up differ, each taken from its own start."""
    found = []
    for one, other in combinations([run for run in runs[:20] if len(run.up) > 1], 2):
        offset = residual[other.up[0]] - residual[one.up[0]]
        found += _gaps(one.up, other.up[1:], load, residual, offset)
    return _largest(found)


def zero_return(runs: list[Run], load: Samples, residual: Samples) -> float | None:
    """Return the most that a run, back at its first load, fails to give its first reading."""
    return _largest(
        [
            abs(residual[run.down[-1]] - residual[run.up[0]])
            for run in runs
            if run.down and abs(load[run.down[-1]] - load[run.up[0]]) <= _RETURNED * np.ptp(load)
        ]
    )


def _gaps(
    curve: list[int], points: list[int], load: Samples, residual: Samples, offset: float
) -> list[float]:
    """Return how far each of `points` lies off `curve`, where the curve reaches its load."""
    order = sorted(curve, key=lambda at: load[at])
    x, y, margin = load[order], residual[order], _RETURNED * np.ptp(load)
    return [
        abs(residual[at] - offset - np.interp(load[at], x, y))
        for at in points
        if len(curve) > 1 and x[0] - margin <= load[at] <= x[-1] + margin
    ]


def _largest(values: list[float]) -> float | None:
    return float(max(values)) if values else None
