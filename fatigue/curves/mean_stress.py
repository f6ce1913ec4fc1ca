"""Mean-stress corrections: the fully reversed amplitude that does a cycle's damage."""

import numpy as np

from axlegauge.fatigue.curves.materials import Material
from axlegauge.fatigue.curves.materials import MeanStress as MeanStress
from axlegauge.signals.block import Samples

# Five times the modulus of steel. It also keeps every power of a stress ratio finite.
IMPOSSIBLE_MPA = 1e6


def equivalent_amplitude_mpa(
    amplitude_mpa: Samples, mean_mpa: Samples, curve: Material, correction: MeanStress
) -> Samples:
    """Return the fully reversed amplitude that does the damage of each cycle.

    With the amplitude a, the mean m and the tensile strength Rm:

        linear    a + psi·m
        goodman   a / (1 − m/Rm)
        gerber    a / (1 − (m/Rm)²)
        swt       √(a·(a + m))
        fkm       a + psi·m from m = −a to a; level below, a third as steep up to 3a, then level

    Only `swt` and `fkm` give credit for a compressive mean; the others take it as 0. On a shear
    curve every mean counts as tensile. The result is finite, and never negative.
    """
    if correction == "none":
        return amplitude_mpa
    tensile_mpa = np.abs(mean_mpa) if curve.shear else np.maximum(mean_mpa, 0)
    if correction == "linear":
        return amplitude_mpa + curve.psi * tensile_mpa
    if correction == "swt":
        peak_mpa = amplitude_mpa + (tensile_mpa if curve.shear else mean_mpa)
        return np.sqrt(amplitude_mpa * np.maximum(peak_mpa, 0))
    if correction == "fkm":
        return _by_fkm(amplitude_mpa, tensile_mpa if curve.shear else mean_mpa, curve.psi)
    if correction == "slope-ratio":
        return _by_slope_ratio(amplitude_mpa, tensile_mpa, curve)
    assert curve.tensile_strength_mpa
    used = (tensile_mpa / curve.tensile_strength_mpa) ** (1 if correction == "goodman" else 2)
    return np.minimum(amplitude_mpa / np.maximum(1 - used, 1e-9), IMPOSSIBLE_MPA)


def zero_to_maximum_mpa(amplitude_mpa: float, mean_mpa: float) -> float:
    """Return the peak of the zero-to-maximum cycle that does the same damage by `swt`."""
    return float(np.sqrt(2 * amplitude_mpa * max(amplitude_mpa + mean_mpa, 0)))


def by_max_amplitude_mpa(amplitude_mpa: Samples, valley_mpa: Samples, psi: float) -> Samples:
    """Return a class's equivalent amplitude under the `max-amp` table convention.

    It is amplitude / a(R) with R = valley / amplitude, as one published study rated its classes.
    a(R) is as in `_by_slope_ratio`.
    """
    return np.maximum(amplitude_mpa - (1 - psi) * (amplitude_mpa + valley_mpa) / 2, 0)


def _by_fkm(amplitude_mpa: Samples, mean_mpa: Samples, sensitivity: float) -> Samples:
    """Follow the FKM guideline's Haigh diagram. It bends at R = ±∞, 0 and 0.5."""
    mean_mpa = np.clip(mean_mpa, -amplitude_mpa, 3 * amplitude_mpa)
    flatter = sensitivity / 3
    above_zero_mpa = (1 + sensitivity) * (amplitude_mpa + flatter * mean_mpa) / (1 + flatter)
    through_zero_mpa = amplitude_mpa + sensitivity * mean_mpa
    return np.where(mean_mpa > amplitude_mpa, above_zero_mpa, through_zero_mpa)


def _by_slope_ratio(amplitude_mpa: Samples, mean_mpa: Samples, curve: Material) -> Samples:
    """Return b·peak − (a·b − 1)·limit, for curves whose slope depends on the stress ratio R.

    Here a = 2 / (2 − (1 − psi)·(1 + R)), so that peak / a is the `linear` amplitude, and b = 1 / (Q
    + (Q − 1)·R), where Q is the material's slope ratio. For small cycles the formula falls below
    the amplitude itself. A tensile mean never lengthens a life, so the amplitude is the floor.
    """
    assert curve.slope_ratio
    peak_mpa = np.maximum(amplitude_mpa + mean_mpa, 1e-100)
    ratio = (mean_mpa - amplitude_mpa) / peak_mpa
    a = 2 / np.maximum(2 - (1 - curve.psi) * (1 + ratio), 1e-12)
    b = 1 / (curve.slope_ratio + (curve.slope_ratio - 1) * ratio)
    equivalent = np.maximum(b * peak_mpa - (a * b - 1) * curve.endurance_limit_mpa, amplitude_mpa)
    return np.where(amplitude_mpa > 0, equivalent, 0)
