"""From a duty and a target mileage to a bench test."""

import math
from dataclasses import dataclass, replace

import numpy as np

from axlegauge.fatigue.analysis.pseudo_damage import pseudo_damage, range_spectrum
from axlegauge.fatigue.assessment.basis import Basis
from axlegauge.fatigue.assessment.rating import kind_of_life
from axlegauge.fatigue.assessment.result import qualified
from axlegauge.fatigue.bench.findings import (
    load_findings,
    method_findings,
    peak_load_kn,
    rig_findings,
    slope_findings,
    steeper_findings,
)
from axlegauge.fatigue.bench.loads import Bench, Programme
from axlegauge.fatigue.bench.norms import NormCheck, at_one_point, check_norm, in_doubt
from axlegauge.fatigue.bench.proof import shape_note
from axlegauge.fatigue.bench.roads import PlannedRoad, plan_roads, shortened_mpa
from axlegauge.fatigue.bench.target import BenchTarget as BenchTarget
from axlegauge.fatigue.damage.life import percent, rounded
from axlegauge.fatigue.duty.duty import Duty
from axlegauge.fatigue.duty.mixing import MixedPoint
from axlegauge.fatigue.trust.magnitudes import bench_load_findings, rated_load_findings
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import Field, InputError
from axlegauge.signals.figures import sig_figs
from axlegauge.signals.findings import Finding, Judged, accepting, doubtful, note

# A road that goes below zero by less than this share of its peak only shows the gauge's noise.
_NOISE = 0.02


@dataclass(frozen=True, kw_only=True)
class BenchPlan(Judged):
    """Bench tests that each do the damage of a target mileage, with the duty's findings.

    Attributes:
        verdict: The result in a sentence.
        duty: The duty's name.
        channel: The critical one, which the loads are worked out for.
        target: As given, with its defaults filled in.
        damage: Σ n/N of the target mileage.
        life_used: The share of the life that this is, at the survival of the `settings`.
        test_factor: Each test does this many times that damage. It is 1 unless a reliability is to
            be proved.
        proves: What it proves if the parts survive, in words.
        roads: Each one's part in the target, whether it can be omitted, and its shortened history.
        damage_kept: The share of the damage that the roads which are not omitted do.
        histories_lack: What does damage that is in no shortened history.
        distance_saved_km: The distance of the omitted roads, in km.
        hours_saved: Their time, in hours.
        programme: The block programme.
        constant_amplitude: The test at one amplitude.
        norm: The verdict against the norm, if the rated load is known.
        simulated: Whether any road was simulated.
        settings: The curve and the method.
    """

    verdict: str
    duty: str
    channel: str
    target: BenchTarget
    damage: float
    life_used: float
    test_factor: float = 1.0
    proves: str = ""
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


def plan_bench(duty: Duty, target: BenchTarget) -> BenchPlan:
    """Plan bench tests that do the damage of a mileage on a duty.

    Args:
        duty: The roads and their shares. They must be rated by one curve and rule.
        target: The mileage in km, the reliability to prove, and what is known of the bench.

    Returns:
        A block programme, a test at one amplitude and shortened histories.

    Example:
        >>> from axlegauge.fatigue import Road, count_stress
        >>> dirt = Road(name="dirt", counted=count_stress([0, 400]), distance_km=1, share=1)
        >>> target = BenchTarget(distance_km=50_000, coefficient_mpa_per_kn=0.8, load_kn=500)
        >>> plan_bench(Duty([dirt]), target).constant_amplitude.cycles
        50000.0
    """
    point, mix = duty.damaging(), duty.mix()
    duty.require_one_curve()
    target, findings = _filled_in(target, point)
    assert target.coefficient_mpa_per_kn
    bench = Bench(
        point.settings,
        target.coefficient_mpa_per_kn,
        target.frequency_hz,
        -math.inf if target.rig_min_kn is None else target.rig_min_kn,
        target.rig_max_kn or math.inf,
    )
    damage = (mix.damage or 0) * target.distance_km / point.base_km
    life_used, factor = damage / point.law.critical_sum, target.test_factor
    programme, constant = _tests(point, target, bench, factor * life_used)
    at_least, steeper = point.rating.life_status == "upper-bound", _steeper_gauges(point)
    may_be_more = at_least or any(
        one.severity == "bad" and one.channel not in duty.unrated for one in mix.findings
    )
    accepted, peak_kn = point.settings.accept, peak_load_kn(point, bench)
    findings += bench_load_findings(peak_kn, bench.coefficient_mpa_per_kn)
    norm = None
    if rated_kn := target.rated_load_kn:
        doubts = accepting(rated_load_findings(rated_kn, peak_kn), accepted)
        findings += doubts
        norm = check_norm(
            target.norm,
            bench,
            rated_kn,
            target.distance_km,
            life_used,
            at_least=may_be_more,
            test_factor=factor,
        )
        norm = at_one_point(norm, point.name, list(dict.fromkeys([*duty.unrated, *steeper])))
        norm = in_doubt(norm) if any(one.severity != "note" for one in doubts) else norm
    omission = plan_roads(
        point, target.distance_km, target.keep, factor * life_used, bench.coefficient_mpa_per_kn
    )
    findings += omission.findings + steeper_findings(steeper, point.name)
    omitted = [road for road in omission.roads if road.omitted]
    untimed = any(road.hours is None for road in omitted)
    tests = {"programme": programme, "constant-amplitude test": constant}
    findings += slope_findings(tests)
    if norm:
        tests["norm's test"] = bench.run([(0, norm.max_kn)], np.ones(1), 1)
    else:
        message = "There is no verdict against the norm without the axle's rated load."
        findings.append(note("not-checked", message, field="rated_load"))
    for name, test in tests.items():
        findings += load_findings(name, test, bench, point, max(steeper.values(), default=1))
    findings += rig_findings(tests, omission.roads, target, point, bench)
    findings += method_findings(point, life_used, factor)
    if target.reliability:
        confidence, parts, shape = target.claim
        findings.append(shape_note(np.full(int(parts), factor), 0, confidence, shape))
    survival = point.settings.survival
    verdict = _verdict(target, life_used, constant, survival, at_least=at_least)
    proves = _proves(target, point, too_mild=may_be_more)
    return BenchPlan(
        verdict=qualified(f"{verdict} {proves}", point.name, duty.unrated),
        duty=duty.name,
        channel=point.name,
        target=target,
        damage=damage,
        life_used=life_used,
        test_factor=factor,
        proves=qualified(proves, point.name, duty.unrated),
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
        findings=[*mix.findings, *accepting(findings, accepted)],
    )


def short_history_kn(duty: Duty, target: BenchTarget, road: str) -> tuple[Samples, float | None]:
    """Shorten one road's history to the stretches that do its damage, for a rig to replay.

    Args:
        duty: The duty that the road is part of.
        target: It gives the coefficient in MPa/kN, and the share of the damage to keep.
        road: The road's name.

    Returns:
        The loads in kN, and their rate in Hz if it is known.
    """
    point = duty.damaging()
    leg = next((leg for leg in point.legs if leg.road.name == road), None)
    if not leg or not point.damage_shares()[road]:
        raise InputError(f"The duty has no road “{road}” that does damage.")
    coefficient = _filled_in(target, point)[0].coefficient_mpa_per_kn
    assert coefficient
    return shortened_mpa(leg, point, target.keep) / coefficient, leg.channel.rate_hz


def _tests(
    point: MixedPoint, target: BenchTarget, bench: Bench, life_used: float
) -> tuple[Programme, Programme]:
    """Return the block programme and the test at one amplitude, which each use that much life."""
    _require_tension(target, point)
    pushing = bench
    if target.rig_min_kn is None and not _pulls(point, bench):
        pushing = replace(bench, least_kn=0.0)
    spectrum, coefficient = point.loading.spectrum, abs(bench.coefficient_mpa_per_kn)
    programme = pushing.programme(spectrum, point.law, life_used, target.levels, target.keep)
    constant = bench.constant(
        life_used, target.load_ratio, _test_load(target, bench, point), target.cycles
    )
    of_the_base = range_spectrum(point.sources).pseudo_damage
    bases = target.test_factor * target.distance_km / point.base_km

    def against_the_roads(test: Programme) -> Programme:
        ranges_kn = np.array([level.max_kn - level.min_kn for level in test.levels])
        own = pseudo_damage(coefficient * ranges_kn, np.array([one.cycles for one in test.levels]))
        return replace(
            test,
            target_cycles=test.cycles / target.test_factor,
            by_slope={m: own[m] / (bases * road) for m, road in of_the_base.items() if road},
        )

    return against_the_roads(programme), against_the_roads(constant)


def _pulls(point: MixedPoint, bench: Bench) -> bool:
    """Return whether the load ever goes below zero on any road."""
    tallies = [leg.channel.tally for leg in point.legs]
    lowest_kn = min(
        mpa / bench.coefficient_mpa_per_kn for one in tallies for mpa in (one.min_mpa, one.max_mpa)
    )
    return lowest_kn < -_NOISE * peak_load_kn(point, bench)


def _filled_in(target: BenchTarget, point: MixedPoint) -> tuple[BenchTarget, list[Finding]]:
    """Fill in the coefficient and the rated load from the most damaging road that knows them."""
    shares, findings = point.damage_shares(), []
    legs = sorted(point.legs, key=lambda leg: -shares[leg.road.name])
    known = [k for leg in legs if (k := leg.channel.measurement.coefficient_mpa_per_kn)]
    rated = [kn for leg in legs if leg.road.counted and (kn := leg.road.counted.rated_load_kn)]
    coefficient = target.coefficient_mpa_per_kn or next(iter(known), None)
    if not coefficient:
        raise InputError("To turn the stresses into kN, give ", Field("coefficient"), " in MPa/kN.")
    if others := [k for k in known if abs(k / coefficient - 1) > 0.05]:
        message = (
            f"The loads are worked out at {sig_figs(coefficient, 4)} MPa/kN, but a road has "
            f"{sig_figs(others[0], 4)}."
        )
        remedy = "Check that the bench loads the part as the road does."
        is_a_slip = not 0.5 < others[0] / coefficient < 2
        judge = doubtful if is_a_slip else note
        findings.append(judge("coefficients-differ", message, remedy, field="coefficient"))
    rated_kn = target.rated_load_kn or next(iter(rated), None)
    if target.reliability:
        confidence, parts, shape = target.claim
        target = replace(target, confidence=confidence, parts=parts, shape=shape)
    return replace(target, coefficient_mpa_per_kn=coefficient, rated_load_kn=rated_kn), findings


def _steeper_gauges(point: MixedPoint) -> dict[str, float]:
    """Return the gauges that a load stresses more than this point, and how many times as much."""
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
            f"At {sig_figs(coefficient, 4)} MPa/kN the constant-amplitude test only compresses "
            f"{point.name}, which does no damage by swt. Give ",
            Field("load_ratio", "-1"),
            ".",
        )


def _test_load(target: BenchTarget, bench: Bench, point: MixedPoint) -> float | None:
    """Return the given load; with no load or cycles given, that of the duty's largest cycle."""
    if target.load_kn or target.cycles:
        return target.load_kn
    largest_mpa = point.loading.spectrum.largest * point.settings.curve.endurance_limit_mpa
    return bench.load_for(largest_mpa, target.load_ratio)


def _verdict(
    target: BenchTarget, life_used: float, constant: Programme, survival: float, *, at_least: bool
) -> str:
    (level,) = constant.levels
    hours = f", which take {rounded(constant.hours)} hours" if constant.hours else ""
    used = "at least " * at_least + percent(life_used)
    lead, cycles = "So do", rounded(constant.cycles)
    if target.reliability:  # a test that is rounded down proves less
        lead = f"Each test does {sig_figs(target.test_factor)} times that, as do"
        cycles = rounded(constant.cycles, 12)
    return (
        f"{rounded(target.distance_km, 10)} km of the duty use {used} of the "
        f"{kind_of_life(survival)}. {lead} {cycles} cycles from "
        f"{sig_figs(level.min_kn, 4)} to {sig_figs(level.max_kn, 4)} kN{hours}."
    )


def _proves(target: BenchTarget, point: MixedPoint, *, too_mild: bool) -> str:
    """Return what it proves if every part survives a test, which may be `too_mild`."""
    if too_mild:
        return "The duty may be harsher than was measured, so this test proves no mileage."
    if not target.reliability:
        is_median = point.settings.survival == 0.5
        return (
            f"A part that survives it proves only {'the median: ' * is_median}that half of such "
            "parts reach the target, at 50 % confidence."
        )
    confidence, parts, shape = target.claim
    survive = "the one part survives" if parts == 1 else f"all {parts:g} parts survive"
    return (
        f"If {survive}, {100 * target.reliability:g} % of such parts reach the target, at "
        f"{100 * confidence:g} % confidence and an assumed Weibull shape of {shape:g}. One failure "
        "voids that."
    )
