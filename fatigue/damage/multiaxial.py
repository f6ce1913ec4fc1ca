"""Bending with torsion, in phase."""

import math

from axlegauge.signals.errors import require_between


def combined_life(
    bending_life: float, torsion_life: float, bending_slope: float, torsion_slope: float
) -> float:
    """Combine the lives under bending and under torsion, for the two acting in phase.

    It is the λ of (λ/λσ)^(2/mσ) + (λ/λτ)^(2/mτ) = 1. One life may be infinite, for a load that does
    no damage by itself.

    Args:
        bending_life: λσ, the life under the bending alone, in any unit.
        torsion_life: λτ, the life under the torsion alone, in the same unit.
        bending_slope: mσ, the exponent of the S-N curve in bending.
        torsion_slope: mτ, that in torsion.

    Returns:
        The life under both, in that unit.

    Example:
        >>> round(combined_life(1e6, 1e6, 4, 4))
        250000
    """
    from scipy.optimize import brentq

    for name, life, slope in (
        ("bending", bending_life, bending_slope),
        ("torsion", torsion_life, torsion_slope),
    ):
        if life != math.inf or bending_life == torsion_life:
            require_between(f"The life in {name}", life, 1e-9, 1e30, field=f"{name}_life")
        require_between(f"The slope in {name}", slope, 1, 40, field=f"{name}_slope")

    def excess(log_life: float) -> float:
        bending = math.exp(2 * (log_life - math.log(bending_life)) / bending_slope)
        return bending + math.exp(2 * (log_life - math.log(torsion_life)) / torsion_slope) - 1

    shorter = math.log(min(bending_life, torsion_life))
    return math.exp(brentq(excess, shorter - 20, shorter, xtol=1e-13))
