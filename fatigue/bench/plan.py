"""From a duty and a target mileage to a bench test."""

from dataclasses import dataclass, replace
from typing import get_args

import numpy as np

from axlegauge.fatigue.assessment import cautions
from axlegauge.fatigue.assessment.basis import Basis
from axlegauge.fatigue.assessment.result import qualified
from axlegauge.fatigue.bench.loads import Bench, Programme
from axlegauge.fatigue.bench.norms import AxleNorm, NormCheck, at_one_point, check_norm
from axlegauge.fatigue.bench.roads import PlannedRoad, plan_roads, shortened_mpa
from axlegauge.fatigue.damage.life import percent, rounded
from axlegauge.fatigue.duty.duty import Duty
from axlegauge.fatigue.duty.mixing import MixedPoint
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError, require_between, require_one_of


@dataclass(frozen=True, kw_only=True)
class BenchTarget:
    """The coefficient and the rated load are by default those of the duty's roads.

    The constant-amplitude test goes from `load_ratio` times its maximum up to it. Give that
    maximum, `load_kn`, or its `cycles`. Omission keeps the share `keep` of the damage.
    """

    distance_km: float
    coefficient_mpa_per_kn: float | None = None
    frequency_hz: float | None = None
    rated_load_kn: float | None = None
    norm: AxleNorm = "axle-beam"
    levels: int = 8
    keep: float = 0.99
    load_kn: float | None = None
    cycles: float | None = None
    load_ratio: float = 0.0

    def __post_init__(self) -> None:
        require_one_of("The norm", self.norm, get_args(AxleNorm))
        coefficient = self.coefficient_mpa_per_kn
        for words, value, low, high in (
            ("The target in km", self.distance_km, 1, 1e9),
            ("The coefficient's size in MPa/kN", coefficient and abs(coefficient), 1e-6, 1e4),
            ("The frequency in Hz", self.frequency_hz, 1e-3, 1e4),
            ("The rated axle load in kN", self.rated_load_kn, 0.1, 3000),
            ("The number of levels", self.levels, 1, 64),
            ("The share of the damage to keep, as a fraction,", self.keep, 0.5, 1),
            ("The load in kN", self.load_kn, 1e-3, 1e6),
            ("The cycles", self.cycles, 1, 1e12),
            ("The load ratio", self.load_ratio, -1, 0.9),
        ):
            if value is not None:
                require_between(words, value, low, high)
        if self.load_kn is not None and self.cycles is not None:
            raise InputError("Give the test's load or its cycles: the one follows from the other.")


@dataclass(frozen=True, kw_only=True)
class BenchPlan:
    """The target does `damage`, which is `life_used` of the median life. So does each test.

    `damage_kept` is the share that the roads which are not omitted do. `histories_lack` names
    what does damage that is in no shortened history.
    """

    verdict: str
    duty: str
    channel: str
    target: BenchTarget
    damage: float
    life_used: float
    roads: list[PlannedRoad]
    damage_kept: float
    histories_lack: list[str]
    distance_saved_km: float
    hours_saved: float | None
    programme: Programme
    constant_amplitude: Programme
    norm: NormCheck | None
    simulated: bool
    settings: Basis
    warnings: list[str]


def plan_bench(duty: Duty, target: BenchTarget) -> BenchPlan:
    point, mix = duty.damaging(), duty.mix()
    duty.require_one_curve()
    target, warnings = _filled_in(target, point)
    assert target.coefficient_mpa_per_kn
    bench = Bench(point.settings, target.coefficient_mpa_per_kn, target.frequency_hz)
    damage = (mix.damage or 0) * target.distance_km / point.base_km
    life_used, spectrum = damage / point.law.critical_sum, point.loading.spectrum
    _require_tension(target, point)
    programme = bench.programme(spectrum, point.law, life_used, target.levels, target.keep)
    constant = bench.constant(
        life_used, target.load_ratio, _test_load(target, bench, point), target.cycles
    )
    at_least, steeper = point.rating.life_status == "upper-bound", _steeper_gauges(point)
    norm = None
    if rated_kn := target.rated_load_kn:
        norm = check_norm(
            target.norm, bench, rated_kn, target.distance_km, life_used, at_least=at_least
        )
        norm = at_one_point(norm, point.name, list(dict.fromkeys([*duty.unrated, *steeper])))
    omission = plan_roads(point, target.distance_km, target.keep, life_used)
    warnings += omission.warnings + [
        f"A kN stresses {name} {times:.3g} times as much as {point.name}, which the loads are "
        "worked out for. On the bench the part may break there first."
        for name, times in steeper.items()
    ]
    omitted = [road for road in omission.roads if road.omitted]
    untimed = any(road.hours is None for road in omitted)
    tests = {"programme": programme, "constant-amplitude test": constant}
    if norm:
        tests["norm's test"] = bench.run([(0, norm.max_kn)], np.ones(1), 1)
    else:
        warnings.append("There is no verdict against the norm without the axle's rated load.")
    for name, test in tests.items():
        found = _load_warnings(test, bench, point, max(steeper.values(), default=1))
        warnings += [f"In the {name}: {text}" for text in found]
    return BenchPlan(
        verdict=qualified(
            _verdict(target, life_used, constant, at_least), point.name, duty.unrated
        ),
        duty=duty.name,
        channel=point.name,
        target=target,
        damage=damage,
        life_used=life_used,
        roads=omission.roads,
        damage_kept=omission.kept,
        histories_lack=omission.histories_lack,
        distance_saved_km=sum(road.distance_km for road in omitted),
        hours_saved=None if untimed else sum(road.hours or 0 for road in omitted),
        programme=programme,
        constant_amplitude=constant,
        norm=norm,
        simulated=mix.simulated,
        settings=mix.settings,
        warnings=[*_method_warnings(point, life_used), *warnings, *mix.warnings],
    )


def short_history_kn(duty: Duty, target: BenchTarget, road: str) -> tuple[Samples, float | None]:
    """The loads of a road's shortened history, and their rate in Hz if it is known."""
    point = duty.damaging()
    leg = next((leg for leg in point.legs if leg.road.name == road), None)
    if not leg or not point.damage_shares()[road]:
        raise InputError(f"The duty has no road “{road}” that does damage.")
    coefficient = _filled_in(target, point)[0].coefficient_mpa_per_kn
    assert coefficient
    return shortened_mpa(leg, point, target.keep) / coefficient, leg.channel.rate_hz


def _filled_in(target: BenchTarget, point: MixedPoint) -> tuple[BenchTarget, list[str]]:
    """From the road that does the most damage, among those that know."""
    shares, warnings = point.damage_shares(), []
    legs = sorted(point.legs, key=lambda leg: -shares[leg.road.name])
    known = [k for leg in legs if (k := leg.channel.measurement.coefficient_mpa_per_kn)]
    rated = [kn for leg in legs if leg.road.counted and (kn := leg.road.counted.rated_load_kn)]
    coefficient = target.coefficient_mpa_per_kn or next(iter(known), None)
    if not coefficient:
        raise InputError("To turn the stresses into kN, give --coefficient in MPa/kN.")
    if others := [k for k in known if abs(k / coefficient - 1) > 0.05]:
        warnings.append(
            f"The loads are worked out at {coefficient:.4g} MPa/kN, but a road has {others[0]:.4g}."
        )
    rated_kn = target.rated_load_kn or next(iter(rated), None)
    return replace(target, coefficient_mpa_per_kn=coefficient, rated_load_kn=rated_kn), warnings


def _steeper_gauges(point: MixedPoint) -> dict[str, float]:
    """Those that a load stresses more than this point, and how many times as much."""
    return {
        name: times
        for leg in point.legs
        if leg.road.counted and (own := leg.channel.measurement.coefficient_mpa_per_kn)
        for name, coefficient in leg.road.counted.mpa_per_kn.items()
        if (times := abs(coefficient / own)) > 1.02
    }


def _require_tension(target: BenchTarget, point: MixedPoint) -> None:
    settings, coefficient = point.settings, target.coefficient_mpa_per_kn or 0
    needs_it = settings.mean_stress == "swt" and not settings.curve.shear
    if needs_it and coefficient < 0 <= target.load_ratio:
        raise InputError(
            f"At {coefficient:.4g} MPa/kN the constant-amplitude test only compresses "
            f"{point.name}, which does no damage by swt. Give --load-ratio -1."
        )


def _test_load(target: BenchTarget, bench: Bench, point: MixedPoint) -> float | None:
    """With neither load nor cycles given, the load that matches the duty's largest cycle."""
    if target.load_kn or target.cycles:
        return target.load_kn
    largest_mpa = point.loading.spectrum.largest * point.settings.curve.endurance_limit_mpa
    return bench.load_for(largest_mpa, target.load_ratio)


def _load_warnings(test: Programme, bench: Bench, point: MixedPoint, steepest: float) -> list[str]:
    """Some gauge sees `steepest` times the point's stress."""
    curve = bench.settings.curve
    lowest_kn = min(level.min_kn for level in test.levels)
    peak_kn = max(-lowest_kn, *(level.max_kn for level in test.levels))
    yields = [mpa for leg in point.legs if (mpa := leg.channel.measurement.yield_mpa)]
    largest_mpa = max(level.equivalent_amplitude_mpa for level in test.levels)
    peak_mpa = peak_kn * abs(bench.coefficient_mpa_per_kn) * steepest
    warnings = cautions.strength_warnings(peak_mpa, curve, min(yields, default=None))
    warnings = warnings or cautions.low_cycle_warnings(
        largest_mpa / curve.endurance_limit_mpa, curve
    )
    if lowest_kn < -0.01 * peak_kn:
        warnings.append(
            f"The load goes down to {lowest_kn:.4g} kN, so the rig has to pull as well."
        )
    return warnings


def _method_warnings(point: MixedPoint, life_used: float) -> list[str]:
    settings, warnings = point.settings, []
    if life_used > 1:
        warnings.append("The target is beyond the median life: expect the part to break on test.")
    if point.rating.life_status == "upper-bound":
        warnings.append("The duty's life is an upper bound, so these tests may be too mild.")
    if not settings.is_linear:
        warnings.append(
            "By this rule a cycle's harm depends on the other cycles. So the tests match the duty "
            "in the share of life that they use, not in Σ n/N."
        )
    if settings.rule == "falling-limit":
        warnings.append(
            "The limit falls at one amplitude too, so these tests are shorter than the S-N curve "
            "alone would ask."
        )
    if settings.critical_sum not in (None, 1):
        warnings.append(
            f"The critical sum of {settings.critical_sum:g} is applied to the tests too, although "
            "at one amplitude a part fails at a sum of 1."
        )
    known = [leg.channel.measurement.yield_mpa for leg in point.legs]
    if settings.curve.yield_strength_mpa is None and not any(known):
        warnings.append("The yield strength is not known, so no load has been checked against it.")
    return warnings


def _verdict(target: BenchTarget, life_used: float, constant: Programme, at_least: bool) -> str:
    (level,) = constant.levels
    hours = f", which take {rounded(constant.hours)} hours" if constant.hours else ""
    used = "at least " * at_least + percent(life_used)
    return (
        f"{rounded(target.distance_km, 10)} km of the duty use {used} of the median "
        f"life. So do {rounded(constant.cycles)} cycles from {level.min_kn:.4g} to "
        f"{level.max_kn:.4g} kN{hours}."
    )
