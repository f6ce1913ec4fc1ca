"""A material is an S-N curve with its name and source. One is built in."""

from collections.abc import Iterable
from dataclasses import dataclass

from axlegauge.signals.errors import InputError, is_one_line, require_between, require_text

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
}
CURVE_VALUES = tuple(_LIMITS)


@dataclass(frozen=True, kw_only=True)
class Material:
    """A named S-N curve at 50 % survival. A value that is not known is None.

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
        yield_strength_mpa: In MPa. A peak above it gets a warning.
        scatter: The standard deviation of log10 of the life, for a survival other than 50 %.
        shear: Whether the curve is for shear stress, where a mean of either sign does harm.
        estimated: Whether it comes from rules of thumb, and not from tests.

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
    """Return the material of that name, or refuse with a list of those that there are."""
    known = {folded(material.name): material for material in among}
    if folded(name) not in known:
        names = ", ".join(material.name for material in known.values())
        raise InputError(
            f"The material must be one of {names}, not {name!r}.",
            code="unknown-choice",
            field="material",
        )
    return known[folded(name)]
