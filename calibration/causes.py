"""The simple mistakes that explain why two loads, or two coefficients, differ by a given ratio."""

from dataclasses import replace
from typing import get_args

from axlegauge.calibration.bridges import Bridge, BridgeKind
from axlegauge.signals.units import known_unit

# A ratio this near to a mistake's own is put down to it.
_NEAR = 0.06

_TONNE_KN = known_unit("tf").scale
# By the true load over the stated one.
_LOAD_SLIPS = {
    2: "one jack's load was taken for the whole axle's",
    0.5: "the whole axle's load was taken for one jack's load",
    _TONNE_KN: "tonnes were typed as kN",
    1 / _TONNE_KN: "kN were typed as tonnes",
    2 * _TONNE_KN: "one jack's load in tonnes was typed as the whole axle's in kN",
    1000: "tonnes were typed as kgf",
    1000 / _TONNE_KN: "kN were typed as kgf",
}
_PRESSURE_SLIPS = {
    2: _LOAD_SLIPS[2],
    0.5: _LOAD_SLIPS[0.5],
    10: "MPa were typed as bar",
    0.1: "bar were typed as MPa",
    0.1 / known_unit("psi").scale: "bar were typed as psi",
    known_unit("psi").scale / 0.1: "psi were typed as bar",
}


def is_near(ratio: float, other: float) -> bool:
    """Return whether two ratios are alike enough to have one cause."""
    return abs(ratio / other - 1) <= _NEAR


def load_slip(true_over_stated: float, *, by_pressure: bool) -> str | None:
    """Return, as a clause, the mistake in stating the loads that gives this ratio, if any."""
    slips = _PRESSURE_SLIPS if by_pressure else _LOAD_SLIPS
    return next((words for ratio, words in slips.items() if is_near(true_over_stated, ratio)), None)


def bridges_that_fit(stated: Bridge, measured_over_true: float) -> list[BridgeKind]:
    """Return the kinds of bridge that read this much too high if described as `stated`."""

    def strain_ue(kind: BridgeKind) -> float:
        return float(replace(stated, kind=kind, lead_ohm=0).strain_ue(1e-6))

    return [
        kind
        for kind in get_args(BridgeKind)
        if kind != stated.kind
        and is_near(measured_over_true, strain_ue(stated.kind) / strain_ue(kind))
    ]
