"""The correspondence function by calculation: one notch factor after another, on bench and road."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from axlegauge.design.correspondence import Correspondence, Match, require_life, verdict_of
from axlegauge.fatigue.analysis.strain_life import StrainLifeCurve, notch_life
from axlegauge.fatigue.assessment.basis import basis_of
from axlegauge.fatigue.assessment.counted import Counted, count_stress
from axlegauge.fatigue.counting.cycles import Cycles, concatenate
from axlegauge.fatigue.damage.life import rounded
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.fatigue.duty.duty import Duty
from axlegauge.fatigue.duty.mixing import MixedPoint
from axlegauge.fatigue.trust.evidence import THIN_EVIDENCE
from axlegauge.fatigue.trust.method import OF_THE_CURVE
from axlegauge.signals.errors import Field, InputError, require_between
from axlegauge.signals.figures import sig_figs
from axlegauge.signals.findings import Finding, accepting, doubtful, note

# From a notch factor to how long such a part lasts, or None for ever.
LifeByNotch = Callable[[float], float | None]

_STEPS = 25
_PER_OCTAVE, _MEANS, _OCTAVES = 32, 16, 12
# Strain-life costs far more for each cycle, but has no threshold that a class could straddle.
_EXACT_BY_STRESS, _EXACT_BY_STRAIN = 50_000, 1000
_SHORTEST_TEST = {"stress-life": 1e4, "strain-life": 10.0}
_LONGEST_TEST, _LONGEST_KM = 1e10, 1e10


def correspond_by_notch(
    duty: Duty,
    load_kn: float,
    life_km: float | None = None,
    *,
    load_ratio: float = 0.0,
    coefficient_mpa_per_kn: float | None = None,
    strain_life: StrainLifeCurve | None = None,
) -> Correspondence:
    """Match bench cycles to service kilometres by calculation, for a range of notch factors.

    Each notch factor gives one part, with a median life on the bench and one under the duty. By
    stress-life the factor divides the duty's endurance limit, so 1 is the part as it is rated. By
    strain-life the duty's stress is the nominal one, and the factor is Neuber's kf.

    Args:
        duty: The part's service.
        load_kn: The bench's maximum load, in kN.
        life_km: A required life in km, to be told in cycles.
        load_ratio: The bench's minimum load over its maximum, from −1 to 0.95.
        coefficient_mpa_per_kn: The stress for each kN on the bench. By default that of the roads.
        strain_life: The steel's cyclic curves, to work by strain-life in place of stress-life.

    Returns:
        The pairs of cycles and km for which the curve holds, and the pair at `life_km`.
    """
    require_between("The bench's load in kN", load_kn, 1e-3, 1e5, field="load")
    require_between("The load ratio", load_ratio, -1, 0.95, field="load_ratio")
    point, mix = duty.rated(), duty.mix()
    duty.require_one_curve()
    peak_mpa = load_kn * _coefficient(point, coefficient_mpa_per_kn)
    swing, mean = abs(peak_mpa) * (1 - load_ratio), peak_mpa * (1 + load_ratio) / 2
    test = Cycles(np.array([swing]), np.array([mean]), np.ones(1))
    settings = replace(
        duty.bench_settings, survival=0.5 if duty.settings.curve.scatter else duty.settings.survival
    )
    inherited, findings = mix.findings, list[Finding]()
    if strain_life:
        notches = np.geomspace(1, 8, _STEPS).tolist()
        on_bench, on_road = (
            _strain_life(count_stress(cycles), strain_life)
            for cycles in (test, _condensed(point, _EXACT_BY_STRAIN))
        )
        inherited = [one for one in inherited if one.code not in OF_THE_CURVE]
        of_the_test = notch_life(count_stress(test), 1, strain_life).findings
        findings += [
            replace(one, road="bench", channel=None)
            for one in of_the_test
            if one.code not in THIN_EVIDENCE
        ]
    else:
        curve = settings.curve
        least = max(0.25, 1.001 * curve.endurance_limit_mpa / (curve.tensile_strength_mpa or 1e4))
        notches = np.geomspace(least, 16 * least, _STEPS).tolist()
        on_bench, on_road = (
            _stress_life(cycles, settings) for cycles in (test, _condensed(point, _EXACT_BY_STRESS))
        )
    if mix.life_status == "upper-bound" or (strain_life and point.loading.lacking):
        message = "The kilometres are upper bounds, so the bench may need more cycles."
        findings.append(
            doubtful("test-equivalence", message, "Give the roads' whole histories, unclipped.")
        )
    shortest = _SHORTEST_TEST["strain-life" if strain_life else "stress-life"]

    def road_km(notch: float) -> float | None:
        return (passes := on_road(notch)) and passes * point.base_km

    def match(notch: float) -> Match | None:
        if not shortest <= (cycles := on_bench(notch) or 0) <= _LONGEST_TEST:
            return None
        km = road_km(notch) or math.inf
        return Match(cycles=cycles, life_km=km, notch=notch) if km <= _LONGEST_KM else None

    points = [found for notch in reversed(notches) if (found := match(notch))]
    if len(points) < 2:
        raise InputError(
            f"With the notch factor from {sig_figs(notches[0])} to {sig_figs(notches[-1])}, the "
            f"bench's {sig_figs(abs(peak_mpa), 4)} MPa and the duty never both give a life that "
            "the curve holds for. Check ",
            Field("load"),
            " and the coefficient.",
        )
    required = None
    if life_km is not None:
        notch = _notch_for(life_km, points, road_km)
        required = Match(cycles=on_bench(notch) or _LONGEST_TEST, life_km=life_km, notch=notch)
        if notch < 1:
            message = "The notch factor is below 1: as it is, the part falls short of this."
            findings.append(note("beyond-the-life", message, field="life"))
    test_words = f"from {load_ratio * load_kn + 0.0:g} to {load_kn:g} kN"
    return Correspondence(
        method="strain-life" if strain_life else "stress-life",
        verdict=verdict_of(points, required, test_words),
        points=points,
        required=required,
        settings=None if strain_life else basis_of(settings, None),
        simulated=duty.simulated,
        findings=[*inherited, *accepting(findings, duty.settings.accept)],
    )


def _coefficient(point: MixedPoint, given: float | None) -> float:
    """Return the coefficient that was given, or else the roads' own if they agree within 5 %."""
    known = [k for leg in point.legs if (k := leg.channel.measurement.coefficient_mpa_per_kn)]
    if given is None and (not known or np.ptp(known) > 0.05 * abs(known[0])):
        raise InputError(
            f"The roads {'differ in their' if known else 'have no'} coefficient. To turn the "
            "bench's load into stress, give ",
            Field("coefficient"),
            " in MPa/kN.",
        )
    coefficient = known[0] if given is None else given
    require_between(
        "The coefficient's size in MPa/kN", abs(coefficient), 1e-6, 1e4, field="coefficient"
    )
    return coefficient


def _stress_life(cycles: Cycles, settings: Settings) -> LifeByNotch:
    def lasts(notch: float) -> float | None:
        limit_mpa = settings.curve.endurance_limit_mpa / notch
        notched = replace(settings, endurance_limit_mpa=limit_mpa)
        return count_stress(cycles, notched).assessment().channels[0].life_blocks

    return lasts


def _strain_life(nominal: Counted, curve: StrainLifeCurve) -> LifeByNotch:
    return lambda notch: notch_life(nominal, notch, curve).swt.life_blocks


def _notch_for(life_km: float, points: list[Match], road_km: LifeByNotch) -> float:
    """Return the notch factor with which the part lasts `life_km` in service."""
    from scipy.optimize import brentq

    require_life(life_km)
    first, last = points[0], points[-1]
    if not first.life_km <= life_km <= last.life_km:
        short = life_km < first.life_km
        raise InputError(
            f"The sweep covers {rounded(first.life_km)} to {rounded(last.life_km)} km, and "
            f"{rounded(life_km)} km is outside that. "
            + (
                "The duty may be too mild to wear the part out so soon; or else lower "
                if short
                else "The duty may be too hard for any such part; or else raise "
            ),
            Field("load"),
            ".",
        )
    at = max(next(at for at, one in enumerate(points) if one.life_km >= life_km), 1)

    def miss(notch: float) -> float:
        return math.log((road_km(notch) or math.inf) / life_km)

    return float(brentq(miss, points[at].notch, points[at - 1].notch, xtol=1e-7))


def _condensed(point: MixedPoint, exact: int) -> Cycles:
    """Return the duty's cycles in its base length, as few enough to rate many times.

    The `exact` largest stay as they are, and the others are averaged in narrow classes.
    """
    cycles = concatenate(
        [
            Cycles(2 * rows.amplitude, rows.mean, rows.count * source.weight)
            for source in point.sources
            if source.weight
            for rows, _ in source.channel.cycles(source.residue)
        ]
    )
    order = np.argsort(-cycles.range)
    order = order[(cycles.range[order] > 0) & (cycles.count[order] > 0)]
    if not len(order):
        raise InputError("The duty has no cycles, so no bench test matches it.")
    ranges, means, counts = cycles.range[order], cycles.mean[order], cycles.count[order]
    by_range = np.floor(_PER_OCTAVE * np.minimum(np.log2(ranges[0]) - np.log2(ranges), _OCTAVES))
    by_mean = np.floor((_MEANS - 1) * (means - means.min()) / max(np.ptp(means), 1e-9))
    keys = by_range * _MEANS + by_mean
    keys[:exact] = -1 - np.arange(len(keys[:exact]))
    classes = np.unique(keys, return_inverse=True)[1]
    totals, range_sums, mean_sums = (
        np.bincount(classes, counts * one).astype(np.float64) for one in (1.0, ranges, means)
    )
    return Cycles(range_sums / totals, mean_sums / totals, totals)
