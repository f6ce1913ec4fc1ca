"""A material is an S-N curve with its name and source. One is built in, beside the weld classes."""

import math
from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass
from typing import Literal, get_args

from axlegauge.fatigue.curves.weld_classes import weld_class_values
from axlegauge.signals.errors import (
    InputError,
    is_one_line,
    require_between,
    require_one_of,
    require_text,
)

MeanStress = Literal["linear", "goodman", "gerber", "swt", "slope-ratio", "fkm", "none"]

# A wall up to this thickness has a weld class's full strength.
THIN_MM = 25.0
# Each value's name in a refusal, and its least and greatest.
_LIMITS = {
    "endurance_limit_mpa": ("The endurance limit in MPa", 0.1, 1e4),
    "knee_cycles": ("The knee in cycles", 1, 1e15),
    "slope": ("The slope", 1, 40),
    "psi": ("Psi", 0, 1),
    "second_slope": ("The second slope", 1, 100),
    "slope_ratio": ("The slope ratio", 0.6, 10),
    "tensile_strength_mpa": ("The tensile strength in MPa", 1, 1e4),
    "yield_strength_mpa": ("The yield strength in MPa", 1, 1e4),
    "scatter": ("The scatter, a standard deviation of log10 of the life,", 0, 2),
    "thickness_exponent": ("The thickness exponent", 0, 1),
}
CURVE_VALUES = tuple(_LIMITS)


@dataclass(frozen=True, kw_only=True)
class Material:
    """A named S-N curve. A value that is not known is None.

    At a fully reversed amplitude above the endurance limit, the life in cycles is

        N = knee_cycles * (endurance_limit_mpa / amplitude) ** slope

    Attributes:
        name: What results call it.
        source: Where the curve comes from, in one line.
        endurance_limit_mpa: The fully reversed amplitude at the knee, in MPa.
        knee_cycles: The life at the endurance limit, in cycles.
        slope: The exponent m above the endurance limit.
        psi: The sensitivity to mean stress, from 0 to 1: a tensile mean adds psi times itself to
            the amplitude.
        second_slope: The exponent below the limit under Haibach's rule. By default 2m − 1.
        slope_ratio: The slope of the zero-to-maximum curve over this one's, for the `slope-ratio`
            correction.
        tensile_strength_mpa: In MPa. The Goodman and Gerber corrections need it.
        yield_strength_mpa: In MPa. A peak above it is a finding.
        scatter: The standard deviation of log10 of the life, for a survival other than its own.
        shear: Whether the curve is for shear stress, where a mean of either sign does harm.
        estimated: Whether it comes from rules of thumb, and not from tests.
        survival: The share of the parts that outlast the curve. 0.5 makes its lives medians.
        mean_stress: Its own mean-stress correction, which holds unless another is chosen.
        cut_off_cycles: The life on the second slope beyond which a cycle does no damage.
        thickness_exponent: A weld's n. A wall of t > 25 mm has (25/t)^n of the strength.
        doubts: What is known against the curve, as sentences. Every life on it shows them.

    Example:
        >>> weld = Material(name="weld", endurance_limit_mpa=40, knee_cycles=1e7, slope=3, psi=0)
        >>> weld.knee_cycles * (weld.endurance_limit_mpa / 80) ** weld.slope
        1250000.0
    """

    name: str
    source: str = ""
    endurance_limit_mpa: float
    knee_cycles: float
    slope: float
    psi: float
    second_slope: float | None = None
    slope_ratio: float | None = None
    tensile_strength_mpa: float | None = None
    yield_strength_mpa: float | None = None
    scatter: float | None = None
    shear: bool = False
    estimated: bool = False
    survival: float = 0.5
    mean_stress: MeanStress | None = None
    cut_off_cycles: float | None = None
    thickness_exponent: float | None = None
    doubts: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        require_text("The material's name", self.name, field="name")
        if len(self.source) > 1000 or not is_one_line(self.source):
            raise InputError(
                "The material's source must be one line of up to 1000 characters.", field="source"
            )
        for key, (words, low, high) in _LIMITS.items():
            if (value := getattr(self, key)) is not None:
                option = key.removesuffix("_mpa").removesuffix("_cycles")
                require_between(words, value, low, high, field=option)
        require_between("The curve's survival", self.survival, 0.0001, 0.9999, field="survival")
        if self.mean_stress is not None:
            require_one_of("The correction", self.mean_stress, get_args(MeanStress))
        if self.cut_off_cycles is not None:
            require_between("The cut-off in cycles", self.cut_off_cycles, self.knee_cycles, 1e15)
        object.__setattr__(self, "doubts", tuple(self.doubts))
        if len(self.doubts) > 10 or not all(len(s) <= 500 and is_one_line(s) for s in self.doubts):
            raise InputError("A material may have 10 doubts, each a line of up to 500 characters.")
        if self.second_slope is not None and self.second_slope < self.slope:
            raise InputError(
                f"The second slope, {self.second_slope:g}, must not be below the slope, "
                f"{self.slope:g}: the curve flattens past its knee.",
                field="second_slope",
            )
        for words, value in (
            ("endurance limit", self.endurance_limit_mpa),
            ("yield strength", self.yield_strength_mpa),
        ):
            if value and self.tensile_strength_mpa and value > self.tensile_strength_mpa:
                raise InputError(
                    f"The {words}, {value:g} MPa, cannot be above the tensile strength, "
                    f"{self.tensile_strength_mpa:g} MPa."
                )

    @property
    def lower_slope(self) -> float:
        """The exponent below the endurance limit: `second_slope`, or else Haibach's 2m − 1."""
        return self.second_slope or 2 * self.slope - 1

    @property
    def cut_off_ratio(self) -> float:
        """The share of the endurance limit below which a cycle on the second slope does nothing."""
        return math.pow(self.knee_cycles / (self.cut_off_cycles or math.inf), 1 / self.lower_slope)

    def at_thickness(self, thickness_mm: float | None) -> "Material":
        """Return the curve of a wall so thick. A thin wall earns nothing."""
        share = THIN_MM / max(thickness_mm or 0, THIN_MM)
        return self._moved(math.pow(share, self.thickness_exponent or 0), self.survival)

    def at_survival(self, survival: float) -> "Material":
        """Return the curve that this share of the parts outlasts. It needs the scatter.

        The knee's stress moves and its cycles stay, so lives below the knee scatter more.
        """
        if survival == self.survival:
            return self
        from statistics import NormalDist

        deviations = NormalDist().inv_cdf(survival) - NormalDist().inv_cdf(self.survival)
        return self._moved(math.pow(10, -(self.scatter or 0) * deviations / self.slope), survival)

    def _moved(self, factor: float, survival: float) -> "Material":
        """The limits on a typed curve do not hold for one that is derived from it."""
        moved = copy(self)
        object.__setattr__(moved, "endurance_limit_mpa", self.endurance_limit_mpa * factor)
        object.__setattr__(moved, "survival", float(survival))
        return moved


DEFAULT_MATERIAL = Material(
    name="10khsnd-housing",
    source=(
        "The curve that a published study used for its housing of 10KhSND steel. The knee and the "
        "slope were recovered by fitting its damage table. It lies far above the usual curves for "
        "welds."
    ),
    endurance_limit_mpa=140.0,
    knee_cycles=1.06e6,
    slope=4.336,
    psi=0.087,
)
BUILT_IN = (DEFAULT_MATERIAL,)


def folded(name: str) -> str:
    """Return the name as names are compared: letter case and spacing do not tell two apart."""
    return " ".join(name.casefold().split())


def find_material(name: str, among: Iterable[Material] = BUILT_IN) -> Material:
    """Return the material of that name `among` those, or else the weld class, or refuse."""
    known = {folded(material.name): material for material in among}
    if folded(name) in known:
        return known[folded(name)]
    if values := weld_class_values(name):
        return Material(**values)
    names = ", ".join(material.name for material in known.values())
    raise InputError(
        f"The material must be one of {names}, or a weld class such as iiw-fat80 or en1993-71, "
        f"not {name!r}.",
        code="unknown-choice",
        field="material",
    )
