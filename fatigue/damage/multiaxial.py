"""Bending with torsion, in phase."""

import math

from axlegauge.signals.errors import require_between


def combined_life(
    bending_life: float, torsion_life: float, bending_slope: float, torsion_slope: float
) -> float:
    """The λ of (λ/λσ)^(2/mσ) + (λ/λτ)^(2/mτ) = 1, in the unit of the lives under each alone.

    One of them may be infinite, for a load that does no damage by itself.
    """
    from scipy.optimize import brentq

    for name, life, slope in (
        ("bending", bending_life, bending_slope),
        ("torsion", torsion_life, torsion_slope),
    ):
        if life != math.inf or bending_life == torsion_life:
            require_between(f"The life in {name}", life, 1e-9, 1e30)
        require_between(f"The slope in {name}", slope, 1, 40)

    def excess(log_life: float) -> float:
        bending = math.exp(2 * (log_life - math.log(bending_life)) / bending_slope)
        return bending + math.exp(2 * (log_life - math.log(torsion_life)) / torsion_slope) - 1

    shorter = math.log(min(bending_life, torsion_life))
    return math.exp(brentq(excess, shorter - 20, shorter, xtol=1e-13))
