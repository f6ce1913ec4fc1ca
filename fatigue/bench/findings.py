"""What is to be said against a bench plan, besides the findings of its duty."""

from collections.abc import Mapping
from dataclasses import replace

from axlegauge.fatigue.bench.loads import Bench, Programme
from axlegauge.fatigue.duty.mixing import MixedPoint
from axlegauge.fatigue.trust.magnitudes import low_cycle_findings, strength_findings
from axlegauge.signals.findings import Finding, doubtful, note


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
            f"A kN stresses {name} {times:.3g} times as much as {point}, which the loads are "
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
    if lowest_kn < -0.01 * peak_kn:
        message = f"The load goes down to {lowest_kn:.4g} kN, so the rig has to pull as well."
        findings.append(note("rig-limits", message))
    return [replace(one, message=f"In the {name}: {one.message}") for one in findings]


def method_findings(point: MixedPoint, life_used: float) -> list[Finding]:
    """Judge how the tests were matched to the duty."""
    settings, findings = point.settings, []
    if life_used > 1:
        message = "The target is beyond the median life: expect the part to break on test."
        findings.append(note("beyond-the-life", message, field="target"))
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
