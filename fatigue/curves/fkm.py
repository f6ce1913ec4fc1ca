"""An unwelded part's S-N curve from its strength and roughness, after the FKM guideline."""

import math
from typing import Literal, NamedTuple

from axlegauge.fatigue.curves.materials import Material
from axlegauge.signals.errors import require_between, require_one_of

MaterialGroup = Literal["steel", "cast-steel", "nodular-iron"]


class _GroupConstants(NamedTuple):
    """f_W, a_R, K̃f, a_M and b_M of one group, as docs/curves.md has them."""

    limit_over_strength: float
    roughness_constant: float
    notch_constant: float
    sensitivity_per_gpa: float
    sensitivity_at_zero: float


_GROUPS: dict[MaterialGroup, _GroupConstants] = {
    "steel": _GroupConstants(0.45, 0.22, 2.0, 0.35, -0.1),
    "cast-steel": _GroupConstants(0.34, 0.20, 2.0, 0.35, 0.05),
    "nodular-iron": _GroupConstants(0.34, 0.16, 1.5, 0.35, 0.08),
}
_LEAST_STRENGTH_MPA = 400.0


def estimate_part(
    name: str, group: MaterialGroup, tensile_strength_mpa: float, roughness_um: float
) -> Material:
    """Estimate the S-N curve of unwelded steel, cast steel or nodular iron under local stress.

    The curve has a slope of 5, its knee at a million cycles, and 97.5 % survival. It allows for no
    stress gradient, surface treatment or safety factor.

    Args:
        name: The new material's name.
        group: `steel`, `cast-steel` or `nodular-iron`.
        tensile_strength_mpa: Rm in MPa, from 200 to 2000.
        roughness_um: Rz in µm, from 1 to 1000. A cast or rolled skin has about 200.

    Returns:
        The curve, marked as `estimated`. Its `psi` is the sensitivity M of the `fkm` correction,
        which it uses unless another is chosen.

    Example:
        >>> round(estimate_part("banjo", "nodular-iron", 600, 200).endurance_limit_mpa, 1)
        178.6
    """
    require_one_of("The group", group, _GROUPS, field="group")
    strength_mpa = tensile_strength_mpa
    require_between(
        "The tensile strength in MPa", strength_mpa, 200, 2000, field="tensile_strength"
    )
    require_between("The roughness Rz in µm", roughness_um, 1, 1000, field="roughness")
    constants = _GROUPS[group]
    by_strength = math.log10(2 * strength_mpa / _LEAST_STRENGTH_MPA)
    roughness_factor = 1 - constants.roughness_constant * math.log10(roughness_um) * by_strength
    design_factor = 1 + (1 / roughness_factor - 1) / constants.notch_constant
    sensitivity = constants.sensitivity_per_gpa * strength_mpa / 1000
    return Material(
        name=name,
        source=(
            f"Estimated after FKM for unwelded {group.replace('-', ' ')} of {strength_mpa:g} MPa, "
            f"with a roughness Rz of {roughness_um:g} µm."
        ),
        endurance_limit_mpa=constants.limit_over_strength * strength_mpa / design_factor,
        knee_cycles=1e6,
        slope=5.0,
        psi=max(sensitivity + constants.sensitivity_at_zero, 0.0),
        mean_stress="fkm",
        survival=0.975,
        tensile_strength_mpa=strength_mpa,
        estimated=True,
    )
