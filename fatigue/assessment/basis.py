"""What a result rests on."""

from dataclasses import dataclass, fields
from typing import Any

from axlegauge.fatigue.curves.materials import CURVE_VALUES
from axlegauge.fatigue.damage.settings import Method, Settings
from axlegauge.signals.errors import require_between
from axlegauge.signals.findings import Judged


@dataclass(frozen=True, kw_only=True)
class DutyLives(Judged):
    """A duty's life at each of its channels, for telling a bench test in its kilometres.

    A life is None where the duty does no damage, or has no verdict.
    """

    name: str
    critical_channel: str
    life_km: dict[str, float | None]


@dataclass(frozen=True, kw_only=True)
class Basis(Method):
    """What a result rests on: the `Settings` with the curve's values filled in, and these.

    Attributes:
        material: The curve's name. Its values allow for the thickness, not for the survival.
        distance_km: The distance that one pass of the input covers, in km.
        calibration: The id of the calibration that turned counts into stress.
        modulus_mpa: The modulus that turned strain into stress, in MPa.
        coefficient_mpa_per_kn: The stress for each kN of load.
        static_load_kn: The load that the signal was zeroed under, in kN.
        unsprung_mass_kg: The mass that turned acceleration into load, in kg.
        factor: What multiplied every stress.
        rosette: The rosettes that were given as an option, each as `a,b,c`.
        rosette_kind: The angles of their grids.
        poisson: Poisson's ratio at them.
        hot_spot: The hot spots that were given as an option, each as `a@4,b@10`.
        duty: The duty in whose kilometres a bench test is told.
    """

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
    thickness_exponent: float | None = None
    cut_off_cycles: float | None = None
    distance_km: float | None = None
    calibration: str | None = None
    modulus_mpa: float | None = None
    coefficient_mpa_per_kn: float | None = None
    static_load_kn: float | None = None
    unsprung_mass_kg: float | None = None
    factor: float | None = None
    rosette: tuple[str, ...] | None = None
    rosette_kind: str | None = None
    poisson: float | None = None
    hot_spot: tuple[str, ...] | None = None
    duty: DutyLives | None = None


def basis_of(settings: Settings, distance_km: float | None) -> Basis:
    """Return the basis of a result under those settings, with no conversion or duty yet."""
    if distance_km is not None:
        require_between("The distance in km", distance_km, 1e-6, 1e9, field="distance_km")
    method = {one.name: getattr(settings, one.name) for one in fields(Method)}
    return Basis(**method | curve_of(settings), distance_km=distance_km)


def curve_of(settings: Settings) -> dict[str, Any]:
    """Return those fields of a basis that go with the material, and so may differ by gauge."""
    curve = settings.stated_curve
    return {
        **{key: getattr(curve, key) for key in (*CURVE_VALUES, "cut_off_cycles")},
        "material": curve.name,
        "thickness_mm": settings.thickness_mm,
        "mean_stress": settings.mean_stress,
        "survival": float(settings.survival),
    }
