"""The choices behind an assessment."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, get_args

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
from axlegauge.signals.channel import find_channel
from axlegauge.signals.cleaning import Cleaning
from axlegauge.signals.codes import known_codes
from axlegauge.signals.errors import (
    Field,
    InputError,
    require_between,
    require_one_of,
    require_text,
)

TableConvention = Literal["averages", "max-amp"]


class _CurvesOwn(float):
    """A survival that was not chosen, so that it follows the curve through `replace`."""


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
    thickness_mm: float | None = None
    target_km: float | None = None


@dataclass(frozen=True, kw_only=True)
class Settings(Method):
    """How stress is rated: the S-N curve, the method, and any cleaning of the signal.

    Attributes:
        material: A `Material`, or the name of the built-in one or of a weld class, such as
            `iiw-fat80` or `en1993-71`. The next ten values override its own.
        endurance_limit_mpa: The fully reversed amplitude at the curve's knee, in MPa.
        knee_cycles: The life at that amplitude, in cycles.
        slope: The curve's exponent m.
        psi: The sensitivity to mean stress, from 0 to 1.
        second_slope: The exponent below the limit, for `haibach`. By default 2m − 1.
        slope_ratio: The zero-to-maximum curve's slope over this one's, for `slope-ratio`.
        tensile_strength_mpa: In MPa, for `goodman` and `gerber`.
        yield_strength_mpa: In MPa. A peak above it is a finding.
        scatter: The standard deviation of log10 of the life.
        thickness_exponent: A weld's n, by which a thick wall weakens it.
        thickness_mm: The wall at the weld, in mm.
        gauge_materials: The channels that have a material of their own, by their names. The values
            above do not override those.
        gauge_thicknesses_mm: The channels at whose weld the wall has a thickness of its own, in mm.
        target_km: The required life, in km. It gives the result a `target`.
        mean_stress: The correction: `linear`, `goodman`, `gerber`, `swt`, `slope-ratio`, `fkm` or
            `none`. By default the curve's own, or else `linear`.
        rule: The damage rule's name, such as `haibach` or `miner`.
        residue: What becomes of the cycles that stay open: `repeat`, `half` or `discard`.
        critical_sum: The damage at which the part fails. By default 1.
        corrected_sum: Whether `haibach` takes the critical sum from the spectrum instead.
        least_sum: The floor on the critical sum of `kogaev`.
        falling_limit: The constant K of `falling-limit`.
        survival: The share of the parts that last the life. By default the curve's own.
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
    thickness_exponent: float | None = None
    gauge_materials: Mapping[str, str | Material] | None = field(default=None, hash=False)
    gauge_thicknesses_mm: Mapping[str, float] | None = field(default=None, hash=False)
    uncertainty_percent: float | None = None
    # None is only for not choosing: it is replaced by the curve's own.
    mean_stress: MeanStress = None  # type: ignore[assignment]
    survival: float = None  # type: ignore[assignment]

    def __post_init__(self) -> None:
        if self.survival is None or isinstance(self.survival, _CurvesOwn):
            object.__setattr__(self, "survival", _CurvesOwn(self._material.survival))
        if self.mean_stress is None:
            object.__setattr__(self, "mean_stress", self._own_correction)
        for words, name, choices in (
            ("The mean-stress correction", "mean_stress", get_args(MeanStress)),
            ("The rule", "rule", tuple(RULES)),
            ("The residue", "residue", get_args(Residue)),
            ("The table convention", "table_convention", get_args(TableConvention)),
        ):
            require_one_of(words, getattr(self, name), choices, field=name)
        for words, name, value, low, high in (
            ("The survival, as a fraction,", "survival", self.survival, 0.0001, 0.9999),
            ("The least critical sum", "least_sum", self.least_sum, 0.001, 1),
            ("The critical sum", "critical_sum", self.critical_sum, 0.001, 100),
            ("The falling limit's K", "falling_limit", self.falling_limit, 0, 100),
            ("The uncertainty in %", "uncertainty", self.uncertainty_percent, 0, 50),
            ("The low-pass in Hz", "low_pass", self.low_pass_hz, 1e-4, 1e6),
            ("The drift's window in s", "remove_drift", self.drift_window_s, 1e-3, 1e7),
            ("The thickness in mm", "thickness", self.thickness_mm, 0.5, 500),
            ("The target in km", "target", self.target_km, 1, 1e9),
        ):
            if value is not None:
                require_between(words, value, low, high, field=name)
        object.__setattr__(self, "accept", known_codes(self.accept))
        self._require_the_curves_values()
        self._require_the_rules_constants()
        for gauge, material in (self.gauge_materials or {}).items():
            require_text("A gauge's name", gauge, field="gauge_material")
            self.with_material(material, gauge_materials=None)
        for gauge, wall_mm in (self.gauge_thicknesses_mm or {}).items():
            require_between(f"The thickness in mm at {gauge}", wall_mm, 0.5, 500, field="thickness")

    @cached_property
    def curve(self) -> Material:
        """The curve that damage is summed on: `stated_curve`, moved to the chosen survival."""
        return self.stated_curve.at_survival(self.survival)

    @cached_property
    def stated_curve(self) -> Material:
        """The material with the values that override it, for the wall's thickness."""
        given = {key: getattr(self, key) for key in CURVE_VALUES}
        overrides = {key: 1.0 * value for key, value in given.items() if value is not None}
        return replace(self._material, **overrides).at_thickness(self.thickness_mm)

    @cached_property
    def _material(self) -> Material:
        material = DEFAULT_MATERIAL if self.material is None else self.material
        return find_material(material) if isinstance(material, str) else material

    @property
    def _own_correction(self) -> MeanStress:
        own = self._material.mean_stress or "linear"
        return "linear" if own == "none" and self.psi else own

    def with_material(self, material: str | Material, **changes: Any) -> "Settings":
        """Return the settings on another material, without all that came with the present one."""
        dropped: dict[str, Any] = dict.fromkeys(CURVE_VALUES)
        if self.survival == self._material.survival:
            dropped["survival"] = None
        if self.mean_stress == self._own_correction:
            dropped["mean_stress"] = None
        return replace(self, **dropped | changes, material=material)

    def for_channel(self, name: str, *made_of: str) -> "Settings":
        """Return the settings for one channel, which may have a material or a wall of its own.

        Args:
            name: The channel's, or a point's.
            *made_of: A point's channels. It takes from them what it does not have itself.
        """

        def own(values: Mapping[str, Any] | None) -> Any:
            found = (
                value
                for channel in (name, *made_of)
                for gauge, value in (values or {}).items()
                if names_channel(gauge, channel)
            )
            return next(found, None)

        settings = self
        if wall_mm := own(self.gauge_thicknesses_mm):
            settings = replace(self, thickness_mm=wall_mm)
        if material := own(self.gauge_materials):
            return settings.with_material(
                material, gauge_materials=None, thickness_exponent=self.thickness_exponent
            )
        return settings

    def require_gauges(self, names: Sequence[str]) -> None:
        """Refuse a gauge's material that would go unused, lest a weld be rated as plain plate.

        Args:
            names: The input's channels and points.
        """
        for gauge in self.gauge_materials or ():
            if not any(names_channel(gauge, name) for name in names):
                listed = ", ".join(map(repr, list(dict.fromkeys(names))[:50]))
                raise InputError(
                    Field("gauge_material"),
                    f" names {gauge!r}, but there is no such channel. Give a name: {listed}.",
                    code="unknown-choice",
                )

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
    def is_on_default_curve(self) -> bool:
        """Whether the endurance limit is the built-in curve's, which is that of plain steel."""
        return self._material == DEFAULT_MATERIAL and self.endurance_limit_mpa is None

    @property
    def is_linear(self) -> bool:
        """Whether the share of life that a cycle uses is the same whatever the other cycles."""
        return RULES[self.rule].is_linear and not self.corrected_sum

    def _require_the_curves_values(self) -> None:
        curve, correction = self.stated_curve, self.mean_stress

        def lacking(need: str, name: str) -> InputError:
            return InputError(f"{need} {curve.name} has none: give ", Field(name), ".")

        if correction in ("goodman", "gerber") and curve.tensile_strength_mpa is None:
            raise lacking(f"{correction} needs a tensile strength.", "tensile_strength")
        if correction == "slope-ratio" and curve.slope_ratio is None:
            raise lacking("That correction needs the ratio of the slopes.", "slope_ratio")
        if self.survival != curve.survival and curve.scatter is None:
            need = f"Any survival but {curve.survival:g} needs the curve's scatter."
            raise lacking(need, "scatter")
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


def names_channel(gauge: str, channel: str) -> bool:
    """Return whether a user's name for a gauge is that channel's, whatever its case or unit."""
    with suppress(InputError):
        return gauge == channel or (not gauge.isdigit() and find_channel([channel], gauge) == 0)
    return False
