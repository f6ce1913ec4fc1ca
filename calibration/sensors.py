"""What can be wired to a channel: a gauge on the housing, or a load cell."""

from dataclasses import dataclass

from axlegauge.calibration.bridges import Bridge
from axlegauge.signals.errors import InputError, require_between

STEEL_MODULUS_MPA = 210_000.0


def require_modulus(modulus_mpa: float) -> None:
    # The lower bound catches a modulus typed in GPa.
    require_between("The modulus in MPa (steel is 210000)", modulus_mpa, 1500, 1e6)


def require_coefficient(coefficient_mpa_per_kn: float) -> None:
    if not 0 < abs(coefficient_mpa_per_kn) <= 1e6:
        raise InputError(
            f"The coefficient in MPa/kN must be a number other than 0, "
            f"not {coefficient_mpa_per_kn:g}."
        )


def require_static_load(static_load_kn: float) -> None:
    require_between("The static load in kN", static_load_kn, -1e4, 1e4)


@dataclass(frozen=True, kw_only=True)
class Gauge:
    """`coefficient_mpa_per_kn` is the stress at the gauge for each kN on the axle.

    `hot_spot_factor` is the stress at the critical point over the stress at the gauge.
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
