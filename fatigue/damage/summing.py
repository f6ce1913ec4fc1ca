"""Damage under a user's settings: of single cycles, and of a spectrum."""

from dataclasses import replace

import numpy as np

from axlegauge.fatigue.curves.materials import Material
from axlegauge.fatigue.damage.collective import Collective, merge, unmerged
from axlegauge.fatigue.damage.rules import RULES, WEIGHTS, Law, Rule
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.signals.block import Samples


def plain_damage(amplitude_mpa: Samples, settings: Settings) -> Samples:
    """Return 1/N for each fully reversed amplitude, as if no other cycle bore on it."""
    curve = settings.curve
    ratio = amplitude_mpa / curve.endurance_limit_mpa
    weight = RULES[settings.rule].weight(ratio, curve)
    return np.asarray(ratio**curve.slope / curve.knee_cycles * weight)


def one_by_one(
    amplitude_mpa: Samples,
    mean_mpa: Samples,
    count: Samples,
    settings: Settings,
    curve: Material | None = None,
) -> Collective:
    """Return a spectrum with an entry for each cycle. The amplitudes are fully reversed.

    A `curve` takes the place of the settings' own.
    """
    curve = curve or settings.curve
    ratio = amplitude_mpa / curve.endurance_limit_mpa
    return unmerged(ratio, mean_mpa, count, curve, WEIGHTS, RULES[settings.rule].weight)


def law_of(spectrum: Collective, settings: Settings, rule: Rule | None = None) -> Law:
    """Return the damage law for this merged spectrum. `rule` overrides `settings.rule`."""
    law = RULES[rule or settings.rule].law(spectrum, settings.curve, settings)
    return replace(law, weight=RULES[rule].weight) if rule else law


def scaled(spectrum: Collective, factor: float, settings: Settings) -> Collective:
    """Return the spectrum with every equivalent amplitude multiplied, each class as its average."""
    amplitude_mpa = spectrum.ratio * (factor * settings.curve.endurance_limit_mpa)
    return merge([one_by_one(amplitude_mpa, spectrum.mean_mpa, spectrum.count, settings)])
