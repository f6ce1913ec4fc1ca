"""A material is an S-N curve with its name and source. One is built in."""

from collections.abc import Iterable
from dataclasses import dataclass

from axlegauge.signals.errors import InputError, is_one_line, require_between, require_text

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
    """N = knee_cycles * (endurance_limit_mpa / amplitude) ** slope, at 50 % survival.

    The amplitude is fully reversed, and `psi` is the sensitivity to mean stress. `second_slope`
    holds below the limit, in place of 2 * slope - 1. `slope_ratio` is the slope of the
    zero-to-maximum curve over this one's. `scatter` is the standard deviation of log10 of the life.
    On a `shear` curve a mean does harm whatever its sign. What is not known is None.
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
        require_text("The material's name", self.name)
        if len(self.source) > 1000 or not is_one_line(self.source):
            raise InputError("The material's source must be one line of up to 1000 characters.")
        for key, (words, low, high) in _LIMITS.items():
            if (value := getattr(self, key)) is not None:
                require_between(words, value, low, high)
        if self.second_slope is not None and self.second_slope < self.slope:
            raise InputError(
                f"The second slope, {self.second_slope:g}, must not be below the slope, "
                f"{self.slope:g}: the curve flattens past its knee."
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
    """Letter case and spacing do not tell two names apart."""
    return " ".join(name.casefold().split())


def find_material(name: str, among: Iterable[Material] = BUILT_IN) -> Material:
    known = {folded(material.name): material for material in among}
    if folded(name) not in known:
        names = ", ".join(material.name for material in known.values())
        raise InputError(f"The material must be one of {names}, not {name!r}.")
    return known[folded(name)]
