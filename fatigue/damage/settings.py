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
from axlegauge.fatigue.damage.rules import RULES, RuleConstants
from axlegauge.fatigue.damage.rules import Rule as Rule
from axlegauge.signals.cleaning import Cleaning
from axlegauge.signals.codes import known_codes
from axlegauge.signals.errors import Field, InputError, require_between, require_one_of

TableConvention = Literal["averages", "max-amp"]


@dataclass(frozen=True, kw_only=True)
class Method(RuleConstants):
    """The settings other than the curve. A result repeats each of them in its `Basis`."""

    mean_stress: MeanStress = "linear"
    rule: Rule = "haibach"
    residue: Residue = "repeat"
    survival: float = 0.5
    table_convention: TableConvention = "averages"
    despike: bool = False
    low_pass_hz: float | None = None
    drift_window_s: float | None = None
    accept: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Settings(Method):
    """How stress is rated: the S-N curve, the method, and any cleaning of the signal.

    Attributes:
        material: A `Material`, or a built-in one's name. The next nine values override its own.
        endurance_limit_mpa: The fully reversed amplitude at the curve's knee, in MPa.
        knee_cycles: The life at that amplitude, in cycles.
        slope: The curve's exponent m.
        psi: The sensitivity to mean stress, from 0 to 1.
        second_slope: The exponent below the limit, for `haibach`. By default 2m − 1.
        slope_ratio: The zero-to-maximum curve's slope over this one's, for `slope-ratio`.
        tensile_strength_mpa: In MPa, for `goodman` and `gerber`.
        yield_strength_mpa: In MPa. A peak above it is a finding.
        scatter: The standard deviation of log10 of the life.
        mean_stress: The correction: `linear`, `goodman`, `gerber`, `swt`, `slope-ratio` or `none`.
        rule: The damage rule's name, such as `haibach` or `miner`.
        residue: What becomes of the cycles that stay open: `repeat`, `half` or `discard`.
        critical_sum: The damage at which the part fails. By default 1.
        corrected_sum: Whether `haibach` takes the critical sum from the spectrum instead.
        least_sum: The floor on the critical sum of `kogaev`.
        falling_limit: The constant K of `falling-limit`.
        survival: The share of the parts that last the life. 0.5 gives the median.
        uncertainty_percent: That of every stress, either way, in %. It gives the life an interval.
        table_convention: How a class of another counter's table is rated: `averages` or `max-amp`.
        despike: Whether a straight line replaces each spike before counting.
        low_pass_hz: What is faster than this, in Hz, is filtered out before counting.
        drift_window_s: Changes slower than this, in s, are taken out before counting.
        accept: The codes of findings that the user has looked into. They become notes.

    Example:
        >>> Settings(material="10khsnd-housing", slope=5).curve.slope
        5.0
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
    uncertainty_percent: float | None = None

    def __post_init__(self) -> None:
        for words, field, choices in (
            ("The mean-stress correction", "mean_stress", get_args(MeanStress)),
            ("The rule", "rule", tuple(RULES)),
            ("The residue", "residue", get_args(Residue)),
            ("The table convention", "table_convention", get_args(TableConvention)),
        ):
            require_one_of(words, getattr(self, field), choices, field=field)
        for words, field, value, low, high in (
            ("The survival, as a fraction,", "survival", self.survival, 0.0001, 0.9999),
            ("The least critical sum", "least_sum", self.least_sum, 0.001, 1),
            ("The critical sum", "critical_sum", self.critical_sum, 0.001, 100),
            ("The falling limit's K", "falling_limit", self.falling_limit, 0, 100),
            ("The uncertainty in %", "uncertainty", self.uncertainty_percent, 0, 50),
            ("The low-pass in Hz", "low_pass", self.low_pass_hz, 1e-4, 1e6),
            ("The drift's window in s", "remove_drift", self.drift_window_s, 1e-3, 1e7),
        ):
            if value is not None:
                require_between(words, value, low, high, field=field)
        object.__setattr__(self, "accept", known_codes(self.accept))
        self._require_the_curves_values()
        self._require_the_rules_constants()

    @cached_property
    def curve(self) -> Material:
        """The material, with the values that override it."""
        material = DEFAULT_MATERIAL if self.material is None else self.material
        material = find_material(material) if isinstance(material, str) else material
        given = {key: getattr(self, key) for key in CURVE_VALUES}
        overrides = {key: 1.0 * value for key, value in given.items() if value is not None}
        return replace(material, **overrides)

    @property
    def cleaning(self) -> Cleaning:
        """What is done to the signal before it is counted."""
        return Cleaning(
            despike=self.despike, low_pass_hz=self.low_pass_hz, drift_window_s=self.drift_window_s
        )

    @property
    def uncleaned(self) -> "Settings":
        """The same settings, but with the signal counted as it is."""
        return replace(self, despike=False, low_pass_hz=None, drift_window_s=None)

    @property
    def is_linear(self) -> bool:
        """Whether the share of life that a cycle uses is the same whatever the other cycles."""
        return RULES[self.rule].is_linear and not self.corrected_sum

    def _require_the_curves_values(self) -> None:
        curve, correction = self.curve, self.mean_stress

        def lacking(need: str, field: str) -> InputError:
            return InputError(f"{need} {curve.name} has none: give ", Field(field), ".")

        if correction in ("goodman", "gerber") and curve.tensile_strength_mpa is None:
            raise lacking(f"{correction} needs a tensile strength.", "tensile_strength")
        if correction == "slope-ratio" and curve.slope_ratio is None:
            raise lacking("That correction needs the ratio of the slopes.", "slope_ratio")
        if self.survival != 0.5 and curve.scatter is None:
            raise lacking("Any survival but 0.5 needs the curve's scatter.", "scatter")
        if self.table_convention == "max-amp" and correction != "linear":
            raise InputError(
                f"max-amp has the linear correction built in, so it cannot go with {correction}.",
                field="mean_stress",
            )

    def _require_the_rules_constants(self) -> None:
        rule = RULES[self.rule]
        if rule.needs and getattr(self, rule.needs) is None:
            need = f"The {self.rule} rule needs its constant, which has no default. Give "
            raise InputError(need, Field(rule.needs), ".")
        if self.corrected_sum and "corrected_sum" not in rule.takes:
            raise InputError(
                f"The corrected sum is for the two-slope curve: choose haibach, not {self.rule}.",
                field="corrected_sum",
            )
        is_worked_out = self.corrected_sum or "critical_sum" not in rule.takes
        if self.critical_sum is not None and is_worked_out:
            raise InputError(
                "The critical sum is being worked out from the spectrum, so it cannot be given "
                "too.",
                field="critical_sum",
            )
