"""The options of bench plans, counts and calculators, as flags and routes' parameters alike."""

from collections.abc import Iterable
from dataclasses import dataclass

from axlegauge.calibration.sensors import STEEL_MODULUS_MPA
from axlegauge.fatigue.analysis.strain_life import NotchLife, StrainLifeCurve, notch_life, one_cycle
from axlegauge.fatigue.assessment.counted import Counted
from axlegauge.fatigue.bench.norms import AxleNorm
from axlegauge.fatigue.bench.plan import BenchTarget
from axlegauge.fatigue.bench.proof import (
    CONFIDENCE,
    SHAPE,
    BenchProof,
    evaluate_bench_test,
    require_claim,
)
from axlegauge.fatigue.counting.histograms import CLASSES, Extent, Histogram, Method, histogram_of
from axlegauge.fatigue.counting.rainflow import Residue
from axlegauge.fatigue.curves.estimates import PartFactors, estimate_steel
from axlegauge.fatigue.curves.fkm import MaterialGroup, estimate_part
from axlegauge.fatigue.curves.materials import Material
from axlegauge.jobs.declaration import filled, given, option
from axlegauge.jobs.ride_options import numbers_in
from axlegauge.signals.block import Stretch
from axlegauge.signals.errors import Field, InputError, listed_fields


@dataclass(kw_only=True)
class _Claim:
    reliability: float | None = option(
        "R", "The share of the parts that are to be proved to reach the target, such as 0.9."
    )
    confidence: float | None = option("C", "That of the proof.", default=CONFIDENCE)
    parts: int | None = option("N", "How many parts are tested.")
    shape: float | None = option(
        "B", "The Weibull shape that their lives are assumed to have.", default=SHAPE
    )


# A class of its own only so that it comes first: a dataclass lists its last base's fields first.
@dataclass(kw_only=True)
class _Mileage:
    target: float | None = option(
        "KM", "The mileage in km that the test stands for.", fills="distance_km"
    )


@dataclass(kw_only=True)
class BenchOptions(_Claim, _Mileage):
    """What a bench test must stand for and prove, and the rig that it runs on."""

    coefficient: float | None = option(
        "MPA_PER_KN", "In MPa/kN. By default that of the roads.", fills="coefficient_mpa_per_kn"
    )
    frequency: float | None = option(
        "HZ", "The bench's cycles a second, for the hours.", fills="frequency_hz"
    )
    rated_load: float | None = option(
        "KN", "The axle's, in kN, for the verdict against the norm.", fills="rated_load_kn"
    )
    norm: AxleNorm | None = option(
        "NAME", "axle-beam (the default), steered-housing or ball-support."
    )
    levels: int | None = option("N", "In the block programme. By default 8.")
    keep: float | None = option(
        "SHARE", "The share of the damage that omission keeps. By default 0.99."
    )
    load: float | None = option(
        "KN", "The constant-amplitude test's maximum. It gives the cycles.", fills="load_kn"
    )
    cycles: float | None = option("N", "That test's cycles, in place of its load.")
    load_ratio: float | None = option("R", "That test's minimum over its maximum. By default 0.")
    rig_min: float | None = option(
        "KN", "The rig's least load. Below 0 it pulls.", unit="kN", fills="rig_min_kn", signed=True
    )
    rig_max: float | None = option("KN", "The rig's greatest load.", unit="kN", fills="rig_max_kn")

    def bench_target(self) -> BenchTarget:
        if self.target is None:
            raise InputError(
                "Give the mileage that the test stands for, in km, with ", Field("target"), "."
            )
        return BenchTarget(**filled(self, BenchOptions))


@dataclass(kw_only=True)
class _Outcomes:
    target_cycles: float | None = option(
        "N", "The test's cycles that stand for the target mileage, as its plan gives them."
    )
    survived: str | None = option(
        "N,...", "The cycles of each part that did not break. One value serves for all of them."
    )
    failed: str | None = option("N,...", "The cycles at which each of the others broke.")


@dataclass(kw_only=True)
class ProofOptions(_Claim, _Outcomes):
    """How a finished bench test went, and what it was to prove."""

    def proof(self) -> BenchProof:
        if self.target_cycles is None:
            raise InputError(
                "Give the cycles that stand for the target mileage with ",
                Field("target_cycles"),
                ". The bench plan has them.",
            )
        survived, failed = numbers_in("survived", self.survived), numbers_in("failed", self.failed)
        confidence = CONFIDENCE if self.confidence is None else self.confidence
        shape = SHAPE if self.shape is None else self.shape
        if self.parts is not None:
            require_claim(self.reliability, confidence, self.parts, shape)
            survived *= max(self.parts - len(failed), 1) if len(survived) == 1 else 1
            if (listed := len(survived) + len(failed)) != self.parts:
                raise InputError(
                    f"The cycles are those of {listed} parts, but ",
                    Field("parts"),
                    f" says {self.parts}.",
                )
        return evaluate_bench_test(
            self.target_cycles,
            survived,
            failed,
            confidence=confidence,
            shape=shape,
            reliability=self.reliability,
        )


@dataclass(kw_only=True)
class CountOptions:
    """How a history is counted into a matrix or a table of classes."""

    classes: int | None = option("N", f"The most classes. By default {CLASSES}.")
    gate: float | None = option("X", "Turns of less than this range are not counted.")
    residue: Residue | None = option(
        "R", "Cycles that stay open: half (the default), repeat or discard."
    )
    distance: float | None = option("KM", "In km, for the exceedance per km.")

    def count(self, history: Iterable[Stretch], extent: Extent, method: Method) -> Histogram:
        classes = CLASSES if self.classes is None else self.classes
        return histogram_of(
            history, extent, method, classes, self.gate or 0, self.residue or "half"
        )


@dataclass(kw_only=True)
class FactorOptions:
    """The factors that turn a specimen's endurance limit into a part's."""

    notch: float | None = option("K", "The fatigue notch factor kσ. Each factor is 1 by default.")
    size: float | None = option("K", "The size factor kd, up to 1.")
    surface: float | None = option("K", "The roughness factor kF, up to 1.")
    hardening: float | None = option("K", "The factor kv for a hardened surface.")
    anisotropy: float | None = option("K", "The factor kA for loading across the rolling, up to 1.")

    def factors(self) -> PartFactors:
        return PartFactors(**given(self, FactorOptions))


@dataclass(kw_only=True)
class EstimateOptions(FactorOptions):
    """What a part's curve is estimated from, besides its tensile strength."""

    group: MaterialGroup | None = option(
        "NAME", "steel, cast-steel or nodular-iron: estimate after FKM, in place of the factors."
    )
    roughness: float | None = option(
        "RZ", "Rz in µm, for a group. A cast or rolled skin has about 200."
    )

    def estimate(self, name: str, tensile_strength_mpa: float) -> Material:
        """Return the curve after FKM if a group was given, and else by the textbook's rules."""
        if self.group is None:
            if self.roughness is not None:
                raise InputError("A roughness needs the metal. Give ", Field("group"), ".")
            return estimate_steel(name, tensile_strength_mpa, self.factors())
        if unused := list(given(self, FactorOptions)):
            raise InputError(
                "An estimate for a group takes no factors. Leave out ", *listed_fields(unused), "."
            )
        if self.roughness is None:
            raise InputError(
                "Give Rz in µm with ", Field("roughness"), ". A cast or rolled skin has about 200."
            )
        return estimate_part(name, self.group, tensile_strength_mpa, self.roughness)


@dataclass(kw_only=True)
class NotchOptions:
    """A notch and its material's strain-life constants, and perhaps one cycle to rate."""

    amplitude: float | None = option("MPA", "One nominal cycle's amplitude, in place of a history.")
    mean: float | None = option("MPA", "Its mean. By default 0.")
    notch: float | None = option("KF", "The fatigue notch factor.")
    k_prime: float | None = option("MPA", "The cyclic strength coefficient K′.")
    n_prime: float | None = option("N", "The cyclic hardening exponent n′.")
    sigma_f: float | None = option("MPA", "The fatigue strength coefficient σf′.")
    b: float | None = option("B", "The fatigue strength exponent, below 0.")
    epsilon_f: float | None = option("E", "The fatigue ductility coefficient εf′.")
    c: float | None = option("C", "The fatigue ductility exponent, below 0.")

    def life(self, nominal: Counted | None, modulus_mpa: float | None) -> NotchLife:
        """Return the life to a crack under the `nominal` history, or else under the one cycle."""
        values = given(self, NotchOptions)
        needed = ("notch", "k_prime", "n_prime", "sigma_f", "b", "epsilon_f", "c")
        if lacking := [key for key in needed if key not in values]:
            raise InputError(
                "No strain-life data are built in. Give ", *listed_fields(lacking), "."
            )
        if (nominal is None) == (self.amplitude is None) or (nominal and self.mean is not None):
            raise InputError(
                "Give either a history, or one cycle by ",
                Field("amplitude"),
                " and ",
                Field("mean"),
                ".",
            )
        curve = StrainLifeCurve(
            modulus_mpa=STEEL_MODULUS_MPA if modulus_mpa is None else modulus_mpa,
            k_prime_mpa=values["k_prime"],
            sigma_f_mpa=values["sigma_f"],
            **{key: values[key] for key in ("n_prime", "b", "epsilon_f", "c")},
        )
        nominal = nominal or one_cycle(values["amplitude"], self.mean or 0.0)
        return notch_life(nominal, values["notch"], curve)
