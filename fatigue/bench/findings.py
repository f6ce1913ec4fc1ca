"""What is to be said against a bench plan, besides the findings of its duty."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from axlegauge.fatigue.assessment.rating import kind_of_life
from axlegauge.fatigue.bench.loads import Bench, Programme
from axlegauge.fatigue.bench.roads import PlannedRoad
from axlegauge.fatigue.bench.target import BenchTarget
from axlegauge.fatigue.damage.life import percent
from axlegauge.fatigue.duty.mixing import MixedPoint
from axlegauge.fatigue.trust.magnitudes import low_cycle_findings, strength_findings
from axlegauge.signals.figures import sig_figs
from axlegauge.signals.findings import Finding, doubtful, note

# A test that does less than this share of the roads' pseudo-damage is far too mild.
_TOO_MILD = 0.5


def peak_load_kn(point: MixedPoint, bench: Bench) -> float:
    """Return the bench load that gives the highest stress of any road."""
    tallies = [leg.channel.tally for leg in point.legs]
    peak_mpa = max(max(one.max_mpa, -one.min_mpa) for one in tallies)
    return peak_mpa / abs(bench.coefficient_mpa_per_kn)


def steeper_findings(steeper: Mapping[str, float], point: str) -> list[Finding]:
    """Judge the gauges that a kN stresses so many times as much as the critical point."""
    return [
        doubtful(
            "critical-point-unknown",
            f"A kN stresses {name} {sig_figs(times)} times as much as {point}, which the loads are "
            "worked out for. On the bench the part may break there first.",
            f"Plan the test for {name} too.",
        )
        for name, times in steeper.items()
    ]


def load_findings(
    name: str, test: Programme, bench: Bench, point: MixedPoint, steepest: float
) -> list[Finding]:
    """Judge one test's loads. Some gauge sees `steepest` times the point's stress."""
    curve = bench.settings.curve
    lowest_kn = min(level.min_kn for level in test.levels)
    peak_kn = max(-lowest_kn, *(level.max_kn for level in test.levels))
    yields = [mpa for leg in point.legs if (mpa := leg.channel.measurement.yield_mpa)]
    largest_mpa = max(level.equivalent_amplitude_mpa for level in test.levels)
    peak_mpa = peak_kn * abs(bench.coefficient_mpa_per_kn) * steepest
    findings = strength_findings(peak_mpa, curve, min(yields, default=None))
    findings = findings or low_cycle_findings(largest_mpa / curve.endurance_limit_mpa, curve)
    if lowest_kn < 0 and bench.least_kn == -math.inf:
        message = (
            f"The load goes down to {sig_figs(lowest_kn, 4)} kN, so the rig has to pull as well."
        )
        findings.append(note("rig-limits", message, field="rig_min"))
    return [replace(one, message=f"In the {name}: {one.message}") for one in findings]


def slope_findings(tests: Mapping[str, Programme]) -> list[Finding]:
    """Judge each test for a part whose curve has another of the usual slopes."""
    findings = []
    for name, test in tests.items():
        slope, share = min(test.by_slope.items(), key=lambda item: item[1], default=("", 1.0))
        if share < _TOO_MILD:
            message = (
                f"The {name} is right only for its own curve. At a slope of {slope} with no knee, "
                f"it does {percent(share)} of the roads' damage."
            )
            remedy = "If the part may break at such a detail, plan the test on that detail's curve."
            findings.append(note("test-equivalence", message, remedy, field="material"))
    return findings


def rig_findings(
    tests: Mapping[str, Programme],
    roads: Sequence[PlannedRoad],
    target: BenchTarget,
    point: MixedPoint,
    bench: Bench,
) -> list[Finding]:
    """Judge what the rig's limits changed, and what cannot be run within them."""
    findings = []

    def judge(what: str, min_kn: float, max_kn: float, remedy: str, road: str | None) -> None:
        if min_kn < bench.least_kn or max_kn > bench.greatest_kn:
            message = (
                f"The {what} goes from {sig_figs(min_kn, 4)} to {sig_figs(max_kn, 4)} kN, beyond "
                "the rig."
            )
            field = "rig_max" if max_kn > bench.greatest_kn else "rig_min"
            findings.append(note("rig-limits", message, remedy, field=field, road=road))

    for road in roads:
        if short := road.history:
            remedy = "Cut off at the rig's limits it would do less damage: run the programme."
            judge("shortened history", short.min_kn or 0, short.max_kn or 0, remedy, road.name)
    if norm := tests.get("norm's test"):
        judge("norm's test", 0, norm.levels[0].max_kn, "It needs another rig.", None)
    largest_mpa = point.loading.spectrum.largest * point.settings.curve.endurance_limit_mpa
    top = tests["programme"].levels[0]
    is_whole_stroke = top.max_kn - top.min_kn > 0.99 * (bench.greatest_kn - max(bench.least_kn, 0))
    if is_whole_stroke and top.equivalent_amplitude_mpa < 0.99 * largest_mpa:
        message = (
            f"The rig reaches {percent(top.equivalent_amplitude_mpa / largest_mpa)} of the duty's "
            "largest cycle. More cycles make up for that, as far as the curve's slope is right."
        )
        findings.append(note("rig-limits", message, field="rig_max"))
    (level,) = tests["constant-amplitude test"].levels
    if target.load_ratio * level.max_kn < bench.least_kn:
        message = (
            f"The constant-amplitude test begins at the rig's least load, so its load ratio is "
            f"{sig_figs(level.min_kn / level.max_kn, 2)} and not {target.load_ratio:g}."
        )
        findings.append(note("rig-limits", message, field="rig_min"))
    return findings


def method_findings(point: MixedPoint, life_used: float, test_factor: float) -> list[Finding]:
    """Judge how the tests were matched to the duty."""
    settings, findings = point.settings, []
    if life_used * max(test_factor, 1) > 1:
        what, field = ("target", "target") if life_used > 1 else ("test", "parts")
        fate = "expect the part to" if settings.survival <= 0.5 else "a part may"
        message = (
            f"The {what} is beyond the {kind_of_life(settings.survival)}: {fate} break on test."
        )
        remedy = None if life_used > 1 else "With more parts, each one's test is shorter."
        findings.append(note("beyond-the-life", message, remedy, field=field))
    if point.rating.life_status == "upper-bound":
        message = "The duty's life is an upper bound, so these tests may be too mild."
        findings.append(note("test-equivalence", message))
    if not settings.is_linear:
        message = (
            "By this rule a cycle's harm depends on the other cycles. So the tests match the duty "
            "in the share of life that they use, not in Σ n/N."
        )
        findings.append(note("test-equivalence", message, field="rule"))
    if settings.rule == "falling-limit":
        message = (
            "The limit falls at one amplitude too, so these tests are shorter than the S-N curve "
            "alone would ask."
        )
        findings.append(note("test-equivalence", message, field="rule"))
    if settings.critical_sum not in (None, 1):
        message = (
            f"The critical sum of {settings.critical_sum:g} is applied to the tests too, although "
            "at one amplitude a part fails at a sum of 1."
        )
        findings.append(note("test-equivalence", message, field="critical_sum"))
    known = [leg.channel.measurement.yield_mpa for leg in point.legs]
    if settings.curve.yield_strength_mpa is None and not any(known):
        message = "The yield strength is not known, so no load has been checked against it."
        findings.append(note("not-checked", message, field="yield_strength"))
    return findings
