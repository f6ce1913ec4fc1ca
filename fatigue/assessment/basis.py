"""What a result rests on."""

from dataclasses import dataclass

from axlegauge.fatigue.counting.rainflow import Residue
from axlegauge.fatigue.curves.materials import CURVE_VALUES
from axlegauge.fatigue.curves.mean_stress import MeanStress
from axlegauge.fatigue.damage.settings import Rule, Settings, TableConvention
from axlegauge.signals.errors import require_between


@dataclass(frozen=True, kw_only=True)
class DutyLives:
    """A duty, for telling a bench test in its kilometres: its life at each of its channels.

    The life is None where the duty does no damage, or has no verdict.
    """

    name: str
    critical_channel: str
    life_km: dict[str, float | None]
    warnings: list[str]


@dataclass(frozen=True, kw_only=True)
class Basis:
    """The settings with the defaults filled in, and how the signal became a stress."""

    material: str
    endurance_limit_mpa: float
    knee_cycles: float
    slope: float
    psi: float
    second_slope: float | None = None
    slope_ratio: float | None = None
    tensile_strength_mpa: float | None = None
    yield_strength_mpa: float | None = None
    scatter: float | None = None
    mean_stress: MeanStress
    rule: Rule
    residue: Residue
    critical_sum: float | None = None
    corrected_sum: bool = False
    least_sum: float = Settings.least_sum
    falling_limit: float | None = None
    survival: float = 0.5
    table_convention: TableConvention = "averages"
    despike: bool = False
    low_pass_hz: float | None = None
    drift_window_s: float | None = None
    distance_km: float | None = None
    calibration: str | None = None
    modulus_mpa: float | None = None
    coefficient_mpa_per_kn: float | None = None
    static_load_kn: float | None = None
    unsprung_mass_kg: float | None = None
    duty: DutyLives | None = None


def basis_of(settings: Settings, distance_km: float | None) -> Basis:
    if distance_km is not None:
        require_between("The distance in km", distance_km, 1e-6, 1e9)
    return Basis(
        material=settings.curve.name,
        **{key: getattr(settings.curve, key) for key in CURVE_VALUES},
        mean_stress=settings.mean_stress,
        rule=settings.rule,
        residue=settings.residue,
        critical_sum=settings.critical_sum,
        corrected_sum=settings.corrected_sum,
        least_sum=settings.least_sum,
        falling_limit=settings.falling_limit,
        survival=settings.survival,
        table_convention=settings.table_convention,
        despike=settings.despike,
        low_pass_hz=settings.low_pass_hz,
        drift_window_s=settings.drift_window_s,
        distance_km=distance_km,
    )
