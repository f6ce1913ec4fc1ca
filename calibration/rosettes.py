"""Three gauges at one point: the plane stress there, its principal values, and any plane's share.

Angles run from the first gauge towards the second.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from axlegauge.calibration.bridges import require_poisson
from axlegauge.calibration.sensors import STEEL_MODULUS_MPA, require_modulus
from axlegauge.fatigue.assessment.point import DerivedPoint
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError, require_one_of, require_text

RosetteKind = Literal["0-45-90", "0-60-120"]

# Midway between two planes a cycle is 0.1 % short, which is under 1 % of its damage.
_PLANES_DEG = np.arange(-87.5, 90.1, 2.5).tolist()


@dataclass(frozen=True, kw_only=True)
class Rosette:
    """Three gauges that are rated as one point. `channels` are in the order of their angles.

    `material` and `thickness_mm` are as for a gauge.
    """

    name: str
    kind: RosetteKind
    channels: tuple[str, str, str]
    material: str | None = None
    thickness_mm: float | None = None

    def __post_init__(self) -> None:
        require_text("The rosette's name", self.name, field="rosette")

    def point(self, poisson: float) -> DerivedPoint:
        """Return the normal stress on each plane as a weighted sum of the grids' E·ε."""
        of_each_grid = plane_stress(self.kind, np.eye(3), poisson)
        weights = {plane: of_each_grid.normal(plane).tolist() for plane in _PLANES_DEG}
        return DerivedPoint(name=self.name, kind="rosette", channels=self.channels, weights=weights)


@dataclass(frozen=True, eq=False)
class PrincipalStresses:
    """The principal stresses at a rosette: one value of each, or a history.

    Attributes:
        first_mpa: The larger, in MPa. Tension is positive.
        second_mpa: The smaller, in MPa.
        angle_deg: The first one's direction, from the first gauge towards the second: −90° to 90°.
    """

    first_mpa: Samples
    second_mpa: Samples
    angle_deg: Samples


@dataclass(frozen=True, eq=False)
class PlaneStress:
    """Mohr's circle: the normal stress at θ is centre + along·cos 2θ + shear·sin 2θ."""

    centre: Samples
    along: Samples
    shear: Samples

    def normal(self, angle_deg: float) -> Samples:
        double = np.radians(2 * angle_deg)
        return np.asarray(self.centre + self.along * np.cos(double) + self.shear * np.sin(double))

    def principal(self) -> PrincipalStresses:
        radius = np.hypot(self.along, self.shear)
        angle_deg = np.degrees(np.arctan2(self.shear, self.along)) / 2
        return PrincipalStresses(self.centre + radius, self.centre - radius, angle_deg)


def plane_stress(kind: RosetteKind, grids_mpa: Iterable[Samples], poisson: float) -> PlaneStress:
    """Return the plane stress by Hooke's law. `grids_mpa` holds E·ε for each of three gauges."""
    a, b, c = grids_mpa
    if kind == "0-45-90":
        mean, shear = (a + c) / 2, b - (a + c) / 2
    else:
        mean, shear = (a + b + c) / 3, (b - c) / np.sqrt(3)
    return PlaneStress(mean / (1 - poisson), (a - mean) / (1 + poisson), shear / (1 + poisson))


def principal_at(point: DerivedPoint, grids_mpa: Samples) -> PrincipalStresses:
    """Return the principal stresses at a rosette's point, from a row of E·ε for each grid."""
    along, between, across = (point.stress(grids_mpa, plane) for plane in (0, 45, 90))
    centre = (along + across) / 2
    return PlaneStress(centre, along - centre, between - centre).principal()


def principal_stresses(
    strains_ue: ArrayLike,
    kind: RosetteKind,
    *,
    modulus_mpa: float = STEEL_MODULUS_MPA,
    poisson: float = 0.3,
) -> PrincipalStresses:
    """Work out the principal stresses from a rosette's strains.

    Args:
        strains_ue: Its three strains in microstrain, in the order of their angles, or three
            histories of strain on one time base.
        kind: The gauges' angles, `0-45-90` or `0-60-120`.
        modulus_mpa: Young's modulus, in MPa.
        poisson: Poisson's ratio.

    Returns:
        Both principal stresses, and their direction.

    Example:
        >>> found = principal_stresses([1000, 350, -300], "0-45-90")
        >>> round(float(found.first_mpa)), round(float(found.second_mpa))
        (210, 0)
    """
    require_one_of("The rosette's kind", kind, get_args(RosetteKind), field="rosette_kind")
    require_modulus(modulus_mpa)
    require_poisson(poisson)
    strains = np.asarray(strains_ue, dtype=np.float64)
    if strains.shape[:1] != (3,):
        raise InputError(f"Give three strains, or three rows of them, not shape {strains.shape}.")
    return plane_stress(kind, strains * (modulus_mpa / 1e6), poisson).principal()
