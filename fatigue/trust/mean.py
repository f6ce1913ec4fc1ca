"""A result that rests on a mean stress which seems to be missing, or to have the wrong sign.

Each check works out the largest cycle again with the mean that it would have had, and speaks only
if the chosen correction then gives a clearly larger amplitude.
"""

import numpy as np

from axlegauge.fatigue.curves.materials import Material
from axlegauge.fatigue.curves.mean_stress import MeanStress, equivalent_amplitude_mpa
from axlegauge.fatigue.damage.collective import Collective
from axlegauge.fatigue.damage.rules import RULES
from axlegauge.signals.findings import Finding, doubtful
from axlegauge.signals.units import Quantity

# A mean under this share of the largest amplitude is taken for none.
_NO_MEAN = 0.25
# An amplitude that grows by a fifth more than halves the life, on any usual slope.
_CLEARLY_LARGER = 1.2
# Below this share of the endurance limit, neither amplitude bears on a vehicle's life.
_HARMLESS = 0.35


def mean_findings(
    spectrum: Collective,
    amplitude_mpa: float,
    curve: Material,
    correction: MeanStress,
    quantity: Quantity,
    *,
    may_be_zeroed: bool,
) -> list[Finding]:
    """Judge the mean of a history whose sign and zero no calibration vouches for.

    Args:
        spectrum: Its cycles, merged.
        amplitude_mpa: Half of its whole range.
        curve: The one that it is rated on.
        correction: The mean-stress correction that the life rests on.
        quantity: What was measured.
        may_be_zeroed: False if a static load was stated, or the history is a bench's sine.
    """
    if correction == "none" or not len(spectrum.classes):
        return []
    # Under `swt` a compressive cycle has no amplitude left, so the plain count stands in.
    weights = spectrum.damage(RULES["elementary"].weight) + 1e-300 * spectrum.count
    mean_mpa = float(np.average(spectrum.mean_mpa, weights=weights))

    def growth(other_mean_mpa: float) -> float:
        amplitudes, means = np.full(2, amplitude_mpa), np.array([mean_mpa, other_mean_mpa])
        own, other = equivalent_amplitude_mpa(amplitudes, means, curve, correction).tolist()
        matters = other > _HARMLESS * curve.endurance_limit_mpa
        return other / max(own, 1e-9) if matters else 1.0

    if abs(mean_mpa) < _NO_MEAN * amplitude_mpa:
        # A laden axle's static stress is about as large as its largest amplitude. A load that
        # swings about nothing has surely lost it, since the ground cannot pull on a wheel.
        least = 1.0 if quantity == "load" else _CLEARLY_LARGER
        return [_missing(quantity)] if may_be_zeroed and growth(amplitude_mpa) > least else []
    if mean_mpa < 0 and growth(-mean_mpa) > _CLEARLY_LARGER:
        return [_compressive(mean_mpa, correction, quantity)]
    return []


def _missing(quantity: Quantity) -> Finding:
    return doubtful(
        "static-load-missing",
        f"The {quantity} swings about zero, so the static load seems to be missing. With it, the "
        "mean stress would shorten the life.",
        "Give the load that the signal was zeroed under, or 0 if there was none.",
        field="static_load",
    )


def _compressive(mean_mpa: float, correction: MeanStress, quantity: Quantity) -> Finding:
    return doubtful(
        "mean-sign",
        f"The mean stress is compressive, {mean_mpa:.0f} MPa, and by {correction} the "
        "answer rests on that sign: in tension the life would be far shorter.",
        "Check the sign of the coefficient and of the gauge, or rate the side in tension.",
        field="coefficient" if quantity in ("load", "acceleration") else None,
    )
