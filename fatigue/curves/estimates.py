"""A part's S-N curve from a specimen's, or from the tensile strength of its steel alone."""

from dataclasses import dataclass, replace

from axlegauge.fatigue.curves.materials import Material
from axlegauge.signals.errors import InputError, require_between
from axlegauge.signals.figures import sig_figs


@dataclass(frozen=True, kw_only=True)
class PartFactors:
    """How a part differs from a polished specimen, for which each factor is 1.

    Together they divide the specimen's endurance limit by K = (kσ/kd + 1/kF − 1) / (kv·kA).

    Attributes:
        notch: The fatigue notch factor kσ, from 1 to 20.
        size: The size factor kd, from 0.1 to 1.
        surface: The roughness factor kF, from 0.1 to 1.
        hardening: The factor kv for a hardened surface, from 0.1 to 5.
        anisotropy: The factor kA for loading across the direction of rolling, from 0.1 to 1.

    Example:
        >>> PartFactors(notch=1.8, size=0.8, surface=0.8).total
        2.5
    """

    notch: float = 1.0
    size: float = 1.0
    surface: float = 1.0
    hardening: float = 1.0
    anisotropy: float = 1.0

    def __post_init__(self) -> None:
        require_between("The notch factor", self.notch, 1, 20, field="notch")
        require_between("The size factor", self.size, 0.1, 1, field="size")
        require_between("The surface factor", self.surface, 0.1, 1, field="surface")
        require_between("The hardening factor", self.hardening, 0.1, 5, field="hardening")
        require_between("The anisotropy factor", self.anisotropy, 0.1, 1, field="anisotropy")

    @property
    def total(self) -> float:
        """K: the specimen's endurance limit over the part's."""
        return (self.notch / self.size + 1 / self.surface - 1) / (self.hardening * self.anisotropy)


def part_from_specimen(name: str, specimen: Material, factors: PartFactors) -> Material:
    """Derive a part's S-N curve from a specimen's, by dividing the endurance limit by K.

    Nothing else is changed, though a notched part's curve is usually steeper too.

    Args:
        name: The new material's name.
        specimen: The curve of a polished specimen.
        factors: The part's factors, which give K.

    Returns:
        The part's curve, whose `source` says how it was derived.
    """
    source = (
        f"{specimen.name}, with its endurance limit divided by K = {sig_figs(factors.total, 5)}."
    )
    return replace(
        specimen,
        name=name,
        source=f"{source} {specimen.source}".strip()[:1000],
        endurance_limit_mpa=specimen.endurance_limit_mpa / factors.total,
    )


def estimate_steel(
    name: str, tensile_strength_mpa: float, factors: PartFactors | None = None
) -> Material:
    """Estimate a steel part's S-N curve for normal stress from its tensile strength Rm.

    These are textbook rules, with Rm in MPa and the knee at 2 million cycles:

        endurance limit = (0.55 − 0.0001·Rm)·Rm / K
        slope = (5 + Rm/80) / K
        psi = (0.02 + 0.0002·Rm) / K

    Args:
        name: The new material's name.
        tensile_strength_mpa: Rm in MPa, from 200 to 2000.
        factors: The part's factors, which give K. By default K is 1, a polished specimen.

    Returns:
        The curve, marked as `estimated`.

    Example:
        >>> steel = estimate_steel("bracket", 600, PartFactors(notch=2))
        >>> round(steel.endurance_limit_mpa), steel.slope
        (147, 6.25)
    """
    require_between(
        "A steel's tensile strength in MPa",
        tensile_strength_mpa,
        200,
        2000,
        field="tensile_strength",
    )
    total = (factors or PartFactors()).total
    if (slope := (5 + tensile_strength_mpa / 80) / total) < 1:
        raise InputError(
            f"With K = {sig_figs(total)} the estimated slope is under 1. Check the factors."
        )
    return Material(
        name=name,
        source=(
            f"Estimated from a tensile strength of {tensile_strength_mpa:g} MPa, "
            f"with K = {sig_figs(total, 5)}."
        ),
        endurance_limit_mpa=(0.55 - 0.0001 * tensile_strength_mpa) * tensile_strength_mpa / total,
        knee_cycles=2e6,
        slope=slope,
        psi=(0.02 + 0.0002 * tensile_strength_mpa) / total,
        tensile_strength_mpa=tensile_strength_mpa,
        estimated=True,
    )
