"""From a signal of stress, strain, load or acceleration to stress."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import get_args

from axlegauge.calibration.bridges import require_poisson
from axlegauge.calibration.points import HotSpot, as_entries, layouts_from
from axlegauge.calibration.rosettes import Rosette, RosetteKind
from axlegauge.calibration.sensors import (
    STEEL_MODULUS_MPA,
    USUAL_COEFFICIENT,
    USUAL_MODULUS,
    USUAL_STATIC_LOAD,
    USUAL_UNSPRUNG_MASS,
    require_coefficient,
    require_modulus,
    require_possible,
    require_static_load,
)
from axlegauge.fatigue.assessment.point import DerivedPoint
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError, listed_fields, require_between, require_one_of
from axlegauge.signals.findings import Finding, note, ranked
from axlegauge.signals.unit_slips import UsualRange
from axlegauge.signals.units import Quantity, Unit

RATED: tuple[Quantity, ...] = ("stress", "strain", "load", "acceleration")

# A light axle may have a large coefficient, as long as its static stress stays below this.
_MOST_STATIC_MPA = 200.0
STEEL_POISSON = 0.3


@dataclass(frozen=True)
class Scale:
    """The straight line from a signal to stress: `value * mpa_per_unit + static_mpa`."""

    mpa_per_unit: float
    static_mpa: float

    def stress_mpa(self, values: Samples) -> Samples:
        return values * self.mpa_per_unit + self.static_mpa


@dataclass(frozen=True, kw_only=True)
class Conversion:
    """What is needed to turn a signal of strain, load or acceleration into stress.

    The stress is E·ε from a strain, k·F from a load and k·m·z̈ from the axle's acceleration.
    A static load adds k·F_static to any of them, and a factor multiplies the sum.

    Attributes:
        modulus_mpa: Young's modulus E in MPa. By default it is steel's, 210 000.
        coefficient_mpa_per_kn: k, the stress in MPa for each kN on the whole axle.
        static_load_kn: A load in kN that the signal lacks, because it was zeroed under it.
        unsprung_mass_kg: m, the mass in kg that moves with the axle.
        factor: What multiplies every stress, such as from a gauge to a notch near it.
        rosette: Three channels that are rated as one point, as `"a,b,c"` in the order of their
            angles; or a list of several such. `"NAME=a,b,c"` gives the point a name.
        rosette_kind: Those angles: `0-45-90`, the default, or `0-60-120`.
        poisson: Poisson's ratio at a rosette. By default it is steel's, 0.3.
        hot_spot: Two or three channels with their distances from a weld's toe in mm, as
            `"a@4,b@10"`. Their stress is extrapolated to the toe. Lists and names are as above.

    Example:
        >>> (finding,) = Conversion(modulus_mpa=29_000).findings(["strain"])
        >>> finding.message
        'The modulus is 29000 MPa, where 60000 to 230000 is usual. It looks like ksi.'
    """

    modulus_mpa: float | None = None
    coefficient_mpa_per_kn: float | None = None
    static_load_kn: float | None = None
    unsprung_mass_kg: float | None = None
    factor: float | None = None
    rosette: Sequence[str] | None = None
    rosette_kind: RosetteKind | None = None
    poisson: float | None = None
    hot_spot: Sequence[str] | None = None

    def __post_init__(self) -> None:
        if self.modulus_mpa is not None:
            require_modulus(self.modulus_mpa)
        if self.coefficient_mpa_per_kn is not None:
            require_coefficient(self.coefficient_mpa_per_kn)
        if (mass_kg := self.unsprung_mass_kg) is not None:
            name = "The unsprung mass in kg"
            require_possible(name, mass_kg, 0.1, 1e6, USUAL_UNSPRUNG_MASS, "unsprung_mass")
        if self.static_load_kn is not None:
            require_static_load(self.static_load_kn)
        if self.factor is not None:
            require_between("The factor", self.factor, 0.01, 100, field="factor")
        if self.rosette_kind is not None:
            kinds = get_args(RosetteKind)
            require_one_of("The rosette's kind", self.rosette_kind, kinds, field="rosette_kind")
        if self.poisson is not None:
            require_poisson(self.poisson)
        for name in ("rosette", "hot_spot"):
            if (given := getattr(self, name)) is not None:
                object.__setattr__(self, name, as_entries(given))
        self.layouts(str)

    @property
    def rated_mpa_per_kn(self) -> float | None:
        """The coefficient times the factor."""
        return self.coefficient_mpa_per_kn and self.coefficient_mpa_per_kn * (self.factor or 1)

    def layouts(self, find: Callable[[str], str]) -> list[Rosette | HotSpot]:
        """Return the rosettes and hot spots that were given.

        Args:
            find: Turns what the user calls a channel into its name, or refuses it.
        """
        kind = self.rosette_kind or "0-45-90"
        return layouts_from(self.rosette or (), kind, self.hot_spot or (), find)

    def points(self, find: Callable[[str], str]) -> list[DerivedPoint]:
        """Return the `layouts` as weighted sums of their channels.

        Args:
            find: As for `layouts`.
        """
        poisson = STEEL_POISSON if self.poisson is None else self.poisson
        return [one.point(poisson) for one in self.layouts(find)]

    def findings(self, quantities: Collection[Quantity]) -> list[Finding]:
        """Check the values for slips of unit, and for being of no use.

        Args:
            quantities: What the rated channels hold: `stress`, `strain`, `load` or `acceleration`.

        Returns:
            A doubtful `implausible-value` for each value that no housing has, and then a note,
            `unused-option`, for each that no channel calls for.
        """
        found = []
        for field, value, usual, is_used in self._given(quantities):
            if is_used:
                found += usual.findings(value, field=field)
            else:
                message = f"{usual.name} was not used, because no channel calls for it."
                found.append(
                    Finding(code="unused-option", severity="note", field=field, message=message)
                )
        for field, words in (
            ("rosette_kind", "The rosette's kind"),
            ("poisson", "Poisson's ratio"),
        ):
            if getattr(self, field) is not None and not self.rosette:
                message = f"{words} was not used, because no rosette was given."
                found.append(note("unused-option", message, field=field))
        if self.factor not in (None, 1):
            message = (
                f"The stress includes a factor of {self.factor:g}. If the S-N curve already "
                "includes the notch, as a weld class does, the notch is counted twice."
            )
            found.append(note("hot-spot-factor", message, field="factor"))
        return ranked(found)

    def missing_fields(self, quantity: Quantity) -> list[str]:
        """Say what is still needed to get stress from a quantity.

        Args:
            quantity: What the channel holds.

        Returns:
            The missing options, as a duty file spells them.
        """
        needed = {}
        if quantity in ("load", "acceleration") or self.static_load_kn:
            needed["coefficient"] = self.coefficient_mpa_per_kn
        if quantity == "acceleration":
            needed["unsprung_mass"] = self.unsprung_mass_kg
            needed["static_load"] = self.static_load_kn
        return [field for field, value in needed.items() if value is None]

    def scale(self, unit: Unit, within: DerivedPoint | None = None) -> Scale:
        """Work out the line from a signal to stress, or refuse if a value is missing.

        Args:
            unit: The signal's unit.
            within: The point that it is a part of. That is to get the static stress once.

        Returns:
            The MPa for each unit of the signal, and the static stress in MPa.
        """
        if missing := self.missing_fields(unit.quantity):
            static = " with a static load" if self.static_load_kn else ""
            raise InputError(
                f"To get stress from {unit.quantity}{static}, give ",
                *listed_fields(missing, " and "),
                ".",
                code="missing-option",
            )
        coefficient = self.coefficient_mpa_per_kn or 0.0
        mpa_per_base_unit = {
            "stress": 1.0,
            "strain": (self.modulus_mpa or STEEL_MODULUS_MPA) / 1e6,
            "load": coefficient,
            "acceleration": coefficient * (self.unsprung_mass_kg or 0.0) / 1000,
        }[unit.quantity]
        static_mpa = coefficient * (self.static_load_kn or 0.0) / (within.gain if within else 1)
        factor = self.factor or 1.0
        return Scale(unit.scale * mpa_per_base_unit * factor, static_mpa * factor)

    def _given(self, quantities: Collection[Quantity]) -> list[tuple[str, float, UsualRange, bool]]:
        """Return each given value's field, the value, its usual range, and whether it is used."""
        static_kn, usual_coefficient = self.static_load_kn or 0.0, USUAL_COEFFICIENT
        if USUAL_STATIC_LOAD.holds(static_kn):
            high = max(usual_coefficient.high, _MOST_STATIC_MPA / abs(static_kn))
            usual_coefficient = replace(usual_coefficient, high=high)
        shaken = "acceleration" in quantities
        by_load = shaken or "load" in quantities or bool(static_kn)
        options = (
            ("modulus", self.modulus_mpa, USUAL_MODULUS, "strain" in quantities),
            ("coefficient", self.coefficient_mpa_per_kn, usual_coefficient, by_load),
            ("static_load", static_kn, USUAL_STATIC_LOAD, True),
            ("unsprung_mass", self.unsprung_mass_kg, USUAL_UNSPRUNG_MASS, shaken),
        )
        return [(field, value, usual, used) for field, value, usual, used in options if value]
