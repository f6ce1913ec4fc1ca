"""The choices behind an assessment."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, get_args

from axlegauge.fatigue.counting.rainflow import Residue
from axlegauge.fatigue.curves.materials import (
    CURVE_VALUES,
    DEFAULT_MATERIAL,
    Material,
    find_material,
)
from axlegauge.fatigue.curves.mean_stress import MeanStress
from axlegauge.signals.cleaning import Cleaning
from axlegauge.signals.errors import Field, InputError, require_between, require_one_of

Rule = Literal["haibach", "miner", "elementary", "kogaev", "falling-limit"]
TableConvention = Literal["averages", "max-amp"]

_USUAL_SUMS = (0.25, 4)
_CURVE_WORDS = {
    "endurance_limit_mpa": "endurance limit",
    "knee_cycles": "knee",
    "slope": "slope",
    "psi": "psi",
}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """`material` is a Material or a built-in one's name. The next nine values override its own.

    Failure comes at a damage of `critical_sum`, which is 1 unless it is given. `corrected_sum`
    takes it from the spectrum instead, for `haibach`; `least_sum` is the floor on Kogaev's.
    `falling_limit` is that rule's K. `uncertainty_percent` is that of every stress.
    The last three clean the signal before it is counted.
    """

    material: str | Material | None = None
    endurance_limit_mpa: float | None = None
    knee_cycles: float | None = None
    slope: float | None = None
    psi: float | None = None
    second_slope: float | None = None
    slope_ratio: float | None = None
    tensile_strength_mpa: float | None = None
    yield_strength_mpa: float | None = None
    scatter: float | None = None
    mean_stress: MeanStress = "linear"
    rule: Rule = "haibach"
    residue: Residue = "repeat"
    critical_sum: float | None = None
    corrected_sum: bool = False
    least_sum: float = 0.1
    falling_limit: float | None = None
    survival: float = 0.5
    uncertainty_percent: float | None = None
    table_convention: TableConvention = "averages"
    despike: bool = False
    low_pass_hz: float | None = None
    drift_window_s: float | None = None

    def __post_init__(self) -> None:
        require_one_of("The mean-stress correction", self.mean_stress, get_args(MeanStress))
        require_one_of("The rule", self.rule, get_args(Rule))
        require_one_of("The residue", self.residue, get_args(Residue))
        require_one_of("The table convention", self.table_convention, get_args(TableConvention))
        require_between("The survival, as a fraction,", self.survival, 0.0001, 0.9999)
        require_between("The least critical sum", self.least_sum, 0.001, 1)
        for words, value, low, high in (
            ("The critical sum", self.critical_sum, 0.001, 100),
            ("The falling limit's K", self.falling_limit, 0, 100),
            ("The uncertainty in %", self.uncertainty_percent, 0, 50),
            ("The low-pass in Hz", self.low_pass_hz, 1e-4, 1e6),
            ("The drift's window in s", self.drift_window_s, 1e-3, 1e7),
        ):
            if value is not None:
                require_between(words, value, low, high)
        if self.rule == "falling-limit" and self.falling_limit is None:
            needs = "The falling-limit rule needs its K, which has no default. Give "
            raise InputError(needs, Field("falling_limit"), ".")
        if refusal := _refusal(self, self.curve):
            raise InputError(refusal)

    @cached_property
    def curve(self) -> Material:
        material = DEFAULT_MATERIAL if self.material is None else self.material
        material = find_material(material) if isinstance(material, str) else material
        given = {key: getattr(self, key) for key in CURVE_VALUES}
        overrides = {key: 1.0 * value for key, value in given.items() if value is not None}
        return replace(material, **overrides)

    @property
    def cleaning(self) -> Cleaning:
        return Cleaning(
            despike=self.despike, low_pass_hz=self.low_pass_hz, drift_window_s=self.drift_window_s
        )

    @property
    def uncleaned(self) -> "Settings":
        return replace(self, despike=False, low_pass_hz=None, drift_window_s=None)

    @property
    def is_linear(self) -> bool:
        """Whether the share of life that a cycle uses is the same whatever the other cycles."""
        return self.rule not in ("kogaev", "falling-limit") and not self.corrected_sum


def _refusal(settings: Settings, curve: Material) -> str | None:
    correction, rule = settings.mean_stress, settings.rule
    if correction in ("goodman", "gerber") and curve.tensile_strength_mpa is None:
        return f"{correction} needs a tensile strength. {_lacks(curve, 'tensile-strength')}"
    if correction == "slope-ratio" and curve.slope_ratio is None:
        return f"That correction needs the ratio of the slopes. {_lacks(curve, 'slope-ratio')}"
    if settings.survival != 0.5 and curve.scatter is None:
        return f"Any survival but 0.5 needs the curve's scatter. {_lacks(curve, 'scatter')}"
    if settings.corrected_sum and rule != "haibach":
        return f"The corrected sum is for the two-slope curve: choose haibach, not {rule}."
    if settings.critical_sum is not None and (rule == "kogaev" or settings.corrected_sum):
        return "The critical sum is being worked out from the spectrum, so it cannot be given too."
    if settings.table_convention == "max-amp" and correction != "linear":
        return f"max-amp has the linear correction built in, so it cannot go with {correction}."
    return None


def _lacks(curve: Material, option: str) -> str:
    return f"{curve.name} has none: give --{option}."


def warnings_of(settings: Settings) -> list[str]:
    warnings, default = [], DEFAULT_MATERIAL.name
    unchosen = [word for name, word in _CURVE_WORDS.items() if getattr(settings, name) is None]
    if settings.mean_stress not in ("linear", "slope-ratio") and "psi" in unchosen:
        unchosen.remove("psi")
    if settings.material is None and settings.endurance_limit_mpa is None:
        warnings.append(
            f"No material was chosen, so {default} is used. Its curve lies far above the "
            "usual curves for welds: choose the material, or give the part's own curve."
        )
    elif settings.material is None and unchosen:
        warnings.append(f"No material was chosen, so {default} supplies: {', '.join(unchosen)}.")
    if settings.curve.estimated:
        warnings.append(
            f"The curve {settings.curve.name} is an estimate, which tests have not pinned down. "
            "The life may be out by a factor of several."
        )
    if settings.residue == "discard":
        warnings.append(
            "The residue was discarded. It holds the largest cycle, so the life is too long."
        )
    if settings.low_pass_hz:
        warnings.append(
            f"The signal was low-passed at {settings.low_pass_hz:g} Hz. Any real load above "
            f"{0.8 * settings.low_pass_hz:g} Hz is lessened too, and the life is then too long."
        )
    if settings.drift_window_s:
        warnings.append(
            f"Changes slower than {settings.drift_window_s:g} s were removed as drift. A real "
            "change of load, such as loading the truck, goes with them."
        )
    low, high = _USUAL_SUMS
    if not low <= (settings.critical_sum or 1) <= high:
        warnings.append(
            f"The critical sum is outside the {low} to {high} that is seen in practice."
        )
    if settings.survival > 0.5 and settings.rule != "elementary":
        warnings.append(
            "The scatter moves the life, not the endurance limit. A weak part also has a lower "
            "limit, so cycles just below it do such a part more harm than is counted."
        )
    return warnings
