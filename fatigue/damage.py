"""Mean-stress corrections and damage rules."""

from typing import Literal

import numpy as np

from axlegauge.fatigue.cycles import Cycles
from axlegauge.fatigue.materials import SNCurve
from axlegauge.signals.block import Samples

MeanStress = Literal["linear", "none"]
Rule = Literal["haibach", "miner", "elementary"]


def equivalent_amplitude_mpa(cycles: Cycles, curve: SNCurve, mean_stress: MeanStress) -> Samples:
    """The fully reversed amplitude that does the same damage.

    `linear` is amplitude + psi * mean, with no credit for a compressive mean.
    """
    if mean_stress == "none":
        return cycles.amplitude
    return cycles.amplitude + curve.psi * np.maximum(cycles.mean, 0)


def damage_by_rule(amplitude_mpa: Samples, count: Samples, curve: SNCurve) -> dict[Rule, float]:
    """The sum of n/N by each rule.

    The rules differ only below the endurance limit: `miner` counts nothing there, `elementary`
    keeps the slope m, and `haibach` goes on with 2m - 1.
    """
    ratio = amplitude_mpa / curve.endurance_limit_mpa
    damage = count * ratio**curve.slope / curve.knee_cycles
    below = ratio < 1
    above_limit = float(damage[~below].sum())
    return {
        "haibach": above_limit + float((damage[below] * ratio[below] ** (curve.slope - 1)).sum()),
        "miner": above_limit,
        "elementary": above_limit + float(damage[below].sum()),
    }


def cycles_to_failure(amplitude_mpa: Samples, curve: SNCurve, rule: Rule) -> Samples:
    """Infinite where the rule counts no damage."""
    damages = [damage_by_rule(one[None], np.ones(1), curve)[rule] for one in amplitude_mpa]
    return np.array([1 / damage if damage else np.inf for damage in damages])
