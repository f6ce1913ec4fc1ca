"""The choices behind an assessment."""

from dataclasses import dataclass, replace
from typing import get_args

from axlegauge.fatigue.damage import MeanStress, Rule
from axlegauge.fatigue.materials import DEFAULT_MATERIAL, MATERIALS, SNCurve
from axlegauge.fatigue.rainflow import Residue
from axlegauge.signals.errors import require_one_of


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The four values of the S-N curve override the material's, where they are given."""

    material: str | None = None
    endurance_limit_mpa: float | None = None
    knee_cycles: float | None = None
    slope: float | None = None
    psi: float | None = None
    mean_stress: MeanStress = "linear"
    rule: Rule = "haibach"
    residue: Residue = "repeat"

    def __post_init__(self) -> None:
        require_one_of("The mean-stress correction", self.mean_stress, get_args(MeanStress))
        require_one_of("The rule", self.rule, get_args(Rule))
        require_one_of("The residue", self.residue, get_args(Residue))
        require_one_of("The material", material_of(self), MATERIALS)
        curve_of(self)


def material_of(settings: Settings) -> str:
    return DEFAULT_MATERIAL if settings.material is None else settings.material.strip().lower()


def curve_of(settings: Settings) -> SNCurve:
    given = {name: getattr(settings, name) for name in _CURVE_WORDS}
    overrides = {name: float(value) for name, value in given.items() if value is not None}
    return replace(MATERIALS[material_of(settings)], **overrides)


_CURVE_WORDS = {
    "endurance_limit_mpa": "endurance limit",
    "knee_cycles": "knee",
    "slope": "slope",
    "psi": "psi",
}


def warnings_of(settings: Settings) -> list[str]:
    warnings = []
    unchosen = [word for name, word in _CURVE_WORDS.items() if getattr(settings, name) is None]
    if settings.mean_stress == "none" and "psi" in unchosen:
        unchosen.remove("psi")
    if settings.material is None and settings.endurance_limit_mpa is None:
        warnings.append(
            f"No material was chosen, so {DEFAULT_MATERIAL} is used. Its curve lies far above the "
            "usual curves for welds: choose the material, or give the part's own curve."
        )
    elif settings.material is None and unchosen:
        warnings.append(
            f"No material was chosen, so {DEFAULT_MATERIAL} supplies: {', '.join(unchosen)}."
        )
    if settings.residue == "discard":
        warnings.append(
            "The residue was discarded. It holds the largest cycle, so the life is too long."
        )
    return warnings
