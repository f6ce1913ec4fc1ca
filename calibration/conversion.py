"""From a signal of stress, strain, load or acceleration to stress."""

from collections.abc import Collection
from dataclasses import dataclass

from axlegauge.calibration.sensors import (
    STEEL_MODULUS_MPA,
    require_coefficient,
    require_modulus,
    require_static_load,
)
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError, require_between
from axlegauge.signals.units import Quantity, Unit

RATED: tuple[Quantity, ...] = ("stress", "strain", "load", "acceleration")


@dataclass(frozen=True)
class Scale:
    """stress = value * mpa_per_unit + static_mpa"""

    mpa_per_unit: float
    static_mpa: float

    def stress_mpa(self, values: Samples) -> Samples:
        return values * self.mpa_per_unit + self.static_mpa


@dataclass(frozen=True, kw_only=True)
class Conversion:
    """`static_load_kn` is a load that the signal lacks, because it was zeroed under it."""

    modulus_mpa: float | None = None
    coefficient_mpa_per_kn: float | None = None
    static_load_kn: float | None = None
    unsprung_mass_kg: float | None = None

    def __post_init__(self) -> None:
        if self.modulus_mpa is not None:
            require_modulus(self.modulus_mpa)
        if self.coefficient_mpa_per_kn is not None:
            require_coefficient(self.coefficient_mpa_per_kn)
        if self.static_load_kn is not None:
            require_static_load(self.static_load_kn)
        if self.unsprung_mass_kg is not None:
            require_between("The unsprung mass in kg", self.unsprung_mass_kg, 0.1, 1e6)

    def missing_options(self, quantity: Quantity) -> list[str]:
        needed = {}
        if quantity in ("load", "acceleration") or self.static_load_kn:
            needed["--coefficient"] = self.coefficient_mpa_per_kn
        if quantity == "acceleration":
            needed["--unsprung-mass"] = self.unsprung_mass_kg
            needed["--static-load"] = self.static_load_kn
        return [option for option, value in needed.items() if value is None]

    def unused_options(self, quantities: Collection[Quantity]) -> list[str]:
        by_load = "load" in quantities or "acceleration" in quantities or self.static_load_kn
        options = (
            ("--modulus", self.modulus_mpa, "strain" in quantities),
            ("--coefficient", self.coefficient_mpa_per_kn, by_load),
            ("--unsprung-mass", self.unsprung_mass_kg, "acceleration" in quantities),
        )
        return [option for option, value, used in options if value is not None and not used]

    def scale(self, unit: Unit) -> Scale:
        """σ = E·ε, σ = k·F or σ = k·m·z̈, and k·F_static on top of any of them."""
        if missing := self.missing_options(unit.quantity):
            static = " with a static load" if self.static_load_kn else ""
            raise InputError(
                f"To get stress from {unit.quantity}{static}, give {' and '.join(missing)}."
            )
        coefficient = self.coefficient_mpa_per_kn or 0.0
        mpa_per_base_unit = {
            "stress": 1.0,
            "strain": (self.modulus_mpa or STEEL_MODULUS_MPA) / 1e6,
            "load": coefficient,
            "acceleration": coefficient * (self.unsprung_mass_kg or 0.0) / 1000,
        }[unit.quantity]
        return Scale(unit.scale * mpa_per_base_unit, coefficient * (self.static_load_kn or 0.0))
