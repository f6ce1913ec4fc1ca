"""What can be wired to a channel, a gauge or a load cell, and the values that are usual for it.

A value far past what any part could have is refused. One that is merely unusual for a truck's axle
housing gives a finding.
"""

from dataclasses import dataclass

from axlegauge.calibration.bridges import Bridge
from axlegauge.signals.errors import InputError, require_between
from axlegauge.signals.unit_slips import UsualRange
from axlegauge.signals.units import known_unit

STEEL_MODULUS_MPA = 210_000.0

_KN_PER = {
    "tonnes": known_unit("tf").scale,
    "kg": known_unit("kgf").scale,
    "N": known_unit("N").scale,
}
_MPA_PER = {
    name: known_unit(name).scale
    for name in ("GPa", "kPa", "Pa", "ksi", "psi", "kgf/mm²", "kgf/cm²")
}

USUAL_MODULUS = UsualRange(
    name="The modulus",
    unit="MPa",
    low=60_000,
    high=230_000,
    typical=(STEEL_MODULUS_MPA, 170_000, 70_000),  # steel, nodular iron and aluminium
    slips=_MPA_PER,
)
USUAL_YIELD = UsualRange(
    name="The yield strength", unit="MPa", low=100, high=1500, typical=(390,), slips=_MPA_PER
)
# The top is about 140 MPa on an axle of 4 t.
USUAL_COEFFICIENT = UsualRange(
    name="The coefficient",
    unit="MPa/kN",
    low=0.02,
    high=3.5,
    typical=(0.7,),
    slips={
        "MPa per tonne": 1 / _KN_PER["tonnes"],
        "MPa per kg": 1 / _KN_PER["kg"],
        "MPa per N": 1 / _KN_PER["N"],
        "microstrain per kN": STEEL_MODULUS_MPA / 1e6,
        "Pa per N": 1e-3,
        "Pa per kN": 1e-6,
    },
)
# The foot lies above the heaviest road axle's load in tonnes.
USUAL_STATIC_LOAD = UsualRange(
    name="The static load", unit="kN", low=18, high=1500, typical=(100,), slips=_KN_PER
)
USUAL_UNSPRUNG_MASS = UsualRange(
    name="The unsprung mass",
    unit="kg",
    low=40,
    high=5000,
    typical=(800,),
    slips={"tonnes": 1e3, "grams": 1e-3, "kN": 1 / _KN_PER["kg"], "N": 1e-3 / _KN_PER["kg"]},
)


def require_possible(
    name: str, value: float, low: float, high: float, usual: UsualRange, field: str
) -> None:
    """Refuse a value outside `low` to `high`, and name the unit that it seems to be in."""
    try:
        require_between(name, value, low, high, field=field)
    except InputError as error:
        raise error.within(after=usual.hint(value)) from None


def require_modulus(modulus_mpa: float) -> None:
    name = "The modulus in MPa (steel is 210000)"
    require_possible(name, modulus_mpa, 1500, 1e6, USUAL_MODULUS, "modulus")


def require_coefficient(coefficient_mpa_per_kn: float) -> None:
    if not 0 < abs(coefficient_mpa_per_kn) <= 1e6:
        raise InputError(
            "The coefficient in MPa/kN must be a number other than 0, of at most 1e+06, "
            f"not {coefficient_mpa_per_kn:g}.{USUAL_COEFFICIENT.hint(coefficient_mpa_per_kn)}",
            code="out-of-range",
            field="coefficient",
        )


def require_static_load(static_load_kn: float) -> None:
    name = "The static load in kN"
    require_possible(name, static_load_kn, -1e4, 1e4, USUAL_STATIC_LOAD, "static_load")


@dataclass(frozen=True, kw_only=True)
class Gauge:
    """A strain gauge as it is bonded to the housing.

    `coefficient_mpa_per_kn` is the stress at the gauge for each kN on the axle. `hot_spot_factor`
    is the stress at the critical point over the stress at the gauge.
    """

    bridge: Bridge
    modulus_mpa: float = STEEL_MODULUS_MPA
    coefficient_mpa_per_kn: float | None = None
    hot_spot_factor: float = 1.0

    def __post_init__(self) -> None:
        require_modulus(self.modulus_mpa)
        require_between("The hot-spot factor", self.hot_spot_factor, 0.1, 20)
        if self.coefficient_mpa_per_kn is not None:
            require_coefficient(self.coefficient_mpa_per_kn)


@dataclass(frozen=True, kw_only=True)
class LoadCell:
    """A full bridge that gives `sensitivity_mv_per_v` at `capacity_kn`."""

    capacity_kn: float
    sensitivity_mv_per_v: float
    resistance_ohm: float = 350.0
    lead_ohm: float = 0.0

    def __post_init__(self) -> None:
        require_between("The load cell's capacity in kN", self.capacity_kn, 0.001, 1e5)
        require_between("Its sensitivity in mV/V", abs(self.sensitivity_mv_per_v), 0.01, 100)
        require_between("Its resistance in ohms", self.resistance_ohm, 50, 10_000)
        require_between("A lead's resistance in ohms", self.lead_ohm, 0, self.resistance_ohm / 4)
