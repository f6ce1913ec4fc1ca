"""A part's S-N curve from a specimen's, or from the tensile strength of its steel alone."""

from dataclasses import dataclass, replace

from axlegauge.fatigue.curves.materials import Material
from axlegauge.signals.errors import InputError, require_between


@dataclass(frozen=True, kw_only=True)
class PartFactors:
    """kσ, kd, kF, kv and kA. Each is 1 for a polished specimen."""

    notch: float = 1.0
    size: float = 1.0
    surface: float = 1.0
    hardening: float = 1.0
    anisotropy: float = 1.0

    def __post_init__(self) -> None:
        require_between("The notch factor", self.notch, 1, 20)
        require_between("The size factor", self.size, 0.1, 1)
        require_between("The surface factor", self.surface, 0.1, 1)
        require_between("The hardening factor", self.hardening, 0.1, 5)
        require_between("The anisotropy factor", self.anisotropy, 0.1, 1)

    @property
    def total(self) -> float:
        """K: the specimen's endurance limit over the part's."""
        return (self.notch / self.size + 1 / self.surface - 1) / (self.hardening * self.anisotropy)


def part_from_specimen(name: str, specimen: Material, factors: PartFactors) -> Material:
    """Only the endurance limit is changed. A notched part's curve is usually steeper too."""
    source = f"{specimen.name}, with its endurance limit divided by K = {factors.total:.5g}."
    return replace(
        specimen,
        name=name,
        source=f"{source} {specimen.source}".strip()[:1000],
        endurance_limit_mpa=specimen.endurance_limit_mpa / factors.total,
    )


def estimate_steel(
    name: str, tensile_strength_mpa: float, factors: PartFactors | None = None
) -> Material:
    """By textbook rules, for normal stress. The result is marked as an estimate."""
    require_between("A steel's tensile strength in MPa", tensile_strength_mpa, 200, 2000)
    total = (factors or PartFactors()).total
    if (slope := (5 + tensile_strength_mpa / 80) / total) < 1:
        raise InputError(f"With K = {total:.3g} the estimated slope is under 1. Check the factors.")
    return Material(
        name=name,
        source=(
            f"Estimated from a tensile strength of {tensile_strength_mpa:g} MPa, "
            f"with K = {total:.5g}."
        ),
        endurance_limit_mpa=(0.55 - 0.0001 * tensile_strength_mpa) * tensile_strength_mpa / total,
        knee_cycles=2e6,
        slope=slope,
        psi=(0.02 + 0.0002 * tensile_strength_mpa) / total,
        tensile_strength_mpa=tensile_strength_mpa,
        estimated=True,
    )
