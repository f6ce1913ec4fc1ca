"""The options of the `design` commands, which are flags and routes' parameters alike.

A dataclass lists its last base's fields first, so the small private classes set the order of the
help. They also let `given` ask for one group of options.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, Literal

from axlegauge.calibration.sensors import STEEL_MODULUS_MPA
from axlegauge.design.allocation import Allocation, allocate, require_count
from axlegauge.design.bearing_load import EquivalentLoad
from axlegauge.design.bearings import (
    MOST_BEARINGS,
    Bearing,
    BearingMethod,
    BearingSystem,
    rate_bearings,
)
from axlegauge.design.correspondence import Correspondence, correspond_by_quantiles
from axlegauge.design.life_fit import Distribution, FitMethod, LifeFit
from axlegauge.design.lives import Positions
from axlegauge.design.member import Loading, Member
from axlegauge.design.notch_sweep import correspond_by_notch
from axlegauge.design.sizing import Sizing, size_section
from axlegauge.fatigue.analysis.strain_life import StrainLifeCurve
from axlegauge.fatigue.bench.norms import AxleNorm
from axlegauge.fatigue.curves.estimates import PartFactors
from axlegauge.fatigue.duty.duty import Duty
from axlegauge.formats.tables.life_table import fit_table
from axlegauge.jobs.declaration import given, option
from axlegauge.jobs.file_options import DialectFlags
from axlegauge.jobs.options import CurveOptions, FindMaterial, RatingOptions
from axlegauge.jobs.ride_options import numbers_in
from axlegauge.signals.errors import Field, InputError, listed_fields

_WITH_UNITS = {
    "load": "load_kn",
    "arm": "arm_mm",
    "rated_load": "rated_load_kn",
    "track": "track_mm",
    "height": "height_mm",
    "modulus": "modulus_mpa",
    "mass": "mass_kg",
    "k_prime": "k_prime_mpa",
    "sigma_f": "sigma_f_mpa",
}
_OF_A_BEARING = {
    "lives": "life_hours",
    "loads": "load_kn",
    "shares": "share",
    "ratings": "rating_kn",
    "rpm": "rpm",
    "factor": "factor",
}


def _with_units(values: dict[str, Any]) -> dict[str, Any]:
    """Return the values under the names that the `design` package gives them."""
    return {_WITH_UNITS.get(key, key): value for key, value in values.items()}


def _all_of(options: object, kind: type[Any], job: str) -> dict[str, Any]:
    """Return all the options of `kind`, or refuse in the name of `job` if any is lacking."""
    values = given(options, kind)
    if lacking := [one.name for one in fields(kind) if one.name not in values]:
        raise InputError(f"{job} needs ", *listed_fields(lacking), ".")
    return values


@dataclass(kw_only=True)
class AllocateOptions:
    """A vehicle's required life and reliability, to be shared out among its parts."""

    life: float | None = option("KM", "The life in km that the vehicle must reach.")
    reliability: float | None = option("P", "The share of the vehicles that must reach it.")
    units: int | None = option("N", "The vehicle's units, any of which can end its life.")
    parts: int | None = option("M", "The parts in each unit that limit its life.")
    variation: float | None = option("V", "Of a life: its deviation over its mean, 0.2 to 0.5.")

    def allocation(self) -> Allocation:
        values = _all_of(self, AllocateOptions, "An allocation")
        return allocate(values.pop("life"), **values)


@dataclass(kw_only=True)
class _LifeFitOptions:
    distribution: Distribution | None = option(
        "NAME", "weibull (the default), weibull-3 or lognormal."
    )
    method: FitMethod | None = option("NAME", "likelihood (the default) or ranks.")
    positions: Positions | None = option("NAME", "benard (the default), or mean for i/(N + 1).")
    confidence: float | None = option("P", "Of the two-sided bounds. By default 0.9.")


@dataclass(kw_only=True)
class FitOptions(DialectFlags, _LifeFitOptions):
    """How a table of lives is read, and which distribution is fitted to it."""

    def fit(self, table: Path) -> LifeFit:
        return fit_table(table, self.dialect(), **given(self, _LifeFitOptions))


@dataclass(kw_only=True)
class _StrainLife:
    k_prime: float | None = option("MPA", "For strain-life: the cyclic strength coefficient K′.")
    n_prime: float | None = option("N", "Likewise, the cyclic hardening exponent n′.")
    sigma_f: float | None = option("MPA", "Likewise, the fatigue strength coefficient σf′.")
    b: float | None = option("B", "Likewise, the fatigue strength exponent, below 0.")
    epsilon_f: float | None = option("E", "Likewise, the fatigue ductility coefficient εf′.")
    c: float | None = option("C", "Likewise, the fatigue ductility exponent, below 0.")


@dataclass(kw_only=True)
class _Test:
    load: float | None = option("KN", "With a duty: the bench's maximum load.")
    load_ratio: float | None = option("R", "The bench's minimum over its maximum. By default 0.")
    coefficient: float | None = option("MPA_PER_KN", "In MPa/kN. By default that of the roads.")
    modulus: float | None = option("MPA", "For strain-life, in MPa. By default 210000.")


@dataclass(kw_only=True)
class _Required:
    life: float | None = option("KM", "The part's required life in km, to be told in cycles.")
    distribution: Literal["weibull", "weibull-3"] | None = option(
        "NAME", "The fleet's: weibull (the default) or weibull-3."
    )


@dataclass(kw_only=True)
class CorrespondOptions(DialectFlags, _StrainLife, _Test, _Required):
    """How cycles on the bench are tied to kilometres in service."""

    def correspondence(
        self, fleet: Path | None, bench: Path | None, duty: Callable[[], Duty] | None
    ) -> Correspondence:
        """Tie them by equal quantiles of the two tables, or by the notch factor on the duty.

        `duty` opens the duty. That may take long, so it is called only once the options are found
        sound.
        """
        if fleet and bench and not duty:
            if unused := given(self, _Test) | given(self, _StrainLife):
                raise InputError(
                    "Equal quantiles need only the tables. Drop ", *listed_fields(unused), "."
                )
            return correspond_by_quantiles(
                fit_table(fleet, self.dialect(), distribution=self.distribution or "weibull"),
                fit_table(bench, self.dialect(), distribution="lognormal"),
                self.life,
            )
        if fleet or bench or not duty or self.load is None:
            raise InputError(
                "Give either ",
                Field("fleet"),
                " and ",
                Field("bench"),
                ", for equal quantiles; or ",
                Field("duty"),
                " and ",
                Field("load"),
                ", for a sweep of the notch factor.",
            )
        if self.distribution or given(self, DialectFlags):
            raise InputError(
                "A duty has no use for ", Field("distribution"), ", or for a table's options."
            )
        curve = None
        if given(self, _StrainLife) or self.modulus is not None:
            curve = StrainLifeCurve(
                modulus_mpa=STEEL_MODULUS_MPA if self.modulus is None else self.modulus,
                **_with_units(_all_of(self, _StrainLife, "Strain-life")),
            )
        return correspond_by_notch(
            duty(),
            self.load,
            self.life,
            load_ratio=self.load_ratio or 0.0,
            coefficient_mpa_per_kn=self.coefficient,
            strain_life=curve,
        )


@dataclass(kw_only=True)
class _MemberOptions:
    load: float | None = option("KN", "The bench's maximum load. With it, a section is sized.")
    loading: Loading | None = option("NAME", "bending (the default), torsion or tension.")
    arm: float | None = option("MM", "From a wheel's centre to its spring; or the torque's arm.")
    section: float | None = option("CM3", "A section to check: in cm³, or in cm² for tension.")
    rated_load: float | None = option("KN", "The axle's, for the norm's checks.")
    norm: AxleNorm | None = option(
        "NAME", "axle-beam (the default), steered-housing or ball-support."
    )
    track: float | None = option("MM", "Between the wheels' centres, for the deflection.")
    height: float | None = option("MM", "The section's, likewise.")
    modulus: float | None = option("MPA", "In MPa. By default 210000, steel.")
    mass: float | None = option("KG", "What vibrates on the beam, for its natural frequency.")
    natural: str | None = option("HZ,...", "Natural frequencies that are known, in Hz.")
    excitation: str | None = option("HZ,...", "Frequencies to keep clear of, in Hz.")


@dataclass(kw_only=True)
class _BenchLife:
    cycles: float | None = option("N", "The required bench life.")
    load_ratio: float | None = option("R", "The test's minimum over its maximum. By default 0.")
    survival: float | None = option("P", "The share of the parts that last it. By default 0.5.")
    material: str | None = option("NAME", "The S-N curve. With any factor, it is a specimen's.")


@dataclass(kw_only=True)
class SizeOptions(CurveOptions, _MemberOptions, _BenchLife):
    """A required bench life, an S-N curve, and perhaps a member to size for them."""

    def sizing(self, find: FindMaterial, factors: PartFactors) -> Sizing:
        if self.cycles is None:
            raise InputError("Give the required bench life with ", Field("cycles"), ".")
        rating = RatingOptions(
            material=self.material, survival=self.survival, **given(self, CurveOptions)
        )
        member, values = None, given(self, _MemberOptions)
        if values and self.load is None:
            raise InputError(
                "Give the bench's load with ",
                Field("load"),
                ", or drop ",
                *listed_fields(values),
                ".",
                field="load",
            )
        if values:
            for key in ("natural", "excitation"):
                values[f"{key}_hz"] = numbers_in(key, values.pop(key, None))
            member = Member(**_with_units(values))
        return size_section(
            self.cycles,
            rating.settings(find),
            member,
            load_ratio=self.load_ratio or 0.0,
            factors=factors,
        )


@dataclass(kw_only=True)
class BearingOptions:
    """A system of bearings. A list has one value for each bearing, or one for them all."""

    lives: str | None = option("HOURS,...", "Each bearing's rating life, if it is known.")
    loads: str | None = option("KN,...", "Each one's steady load. One value serves for all.")
    shares: str | None = option("SHARE,...", "Or else each one's share of the history's load.")
    ratings: str | None = option("KN,...", "Each one's basic dynamic load rating C.")
    rpm: str | None = option("RPM,...", "Each one's mean speed.")
    kind: str | None = option("NAME,...", "ball (the default) or roller.")
    factor: str | None = option("KD,...", "The factor on the load for shocks. By default 1.")
    count: int | None = option("N", "The number of bearings, if no list tells it.")
    reliability: float | None = option("P", "Of the whole system. By default 0.9.")
    hours: float | None = option("H", "The life that the system must reach.")
    method: BearingMethod | None = option(
        "NAME",
        "How a bearing's life falls with the reliability.",
        choices={"textbook": "Textbook Weibull", "iso-281": "ISO 281's formula"},
        default="textbook",
    )

    def system(self, history: EquivalentLoad | None) -> BearingSystem:
        """Rate the bearings. `history` is the load that their `shares` are shares of."""
        values = given(self, BearingOptions)
        lists: dict[str, list[Any]] = {
            key: numbers_in(key, values[key]) for key in _OF_A_BEARING if key in values
        }
        if self.count is None and not lists:
            raise InputError(
                "Give the bearings: by ",
                Field("lives"),
                ", ",
                Field("loads"),
                ", ",
                Field("shares"),
                " or ",
                Field("count"),
                ".",
            )
        if self.kind is not None:
            lists["kind"] = self.kind.lower().replace(",", " ").split()
        count = max(map(len, lists.values())) if self.count is None else self.count
        require_count("The number of bearings", count, MOST_BEARINGS)
        if uneven := [key for key, found in lists.items() if len(found) not in (1, count)]:
            raise InputError(
                "Give one value in ", *listed_fields(uneven), f", or one for each of {count}."
            )
        bearings = [
            Bearing(**{_OF_A_BEARING.get(k, k): v[at % len(v)] for k, v in lists.items()})
            for at in range(count)
        ]
        reliability = 0.9 if self.reliability is None else self.reliability
        return rate_bearings(
            bearings, reliability, self.hours, history, method=self.method or "textbook"
        )
