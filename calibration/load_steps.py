"""Load steps: how the load is known, and the points that are taken."""

from dataclasses import dataclass
from typing import Literal

from axlegauge.calibration.readings import Reading
from axlegauge.signals.errors import InputError, require_between
from axlegauge.signals.units import known_unit

LoadUnit = Literal["kN", "kgf", "tonne", "bar", "MPa", "psi"]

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
    """`value` is as typed; None under a load cell. `left_out` is the reason, if it is."""

    value: float | None
    readings: dict[str, Reading]
    left_out: str | None = None
