"""From counted channels to their assessment. Every life passes the checks here, and only here."""

from collections.abc import Sequence
from dataclasses import replace

from axlegauge.fatigue.assessment.basis import Basis, DutyLives, curve_of
from axlegauge.fatigue.assessment.rating import Rating, no_verdict, rate, values_of
from axlegauge.fatigue.assessment.result import (
    Assessment,
    ChannelAssessment,
    over_distance,
    unknown_critical_point,
)
from axlegauge.fatigue.assessment.tally import Tally
from axlegauge.fatigue.curves.materials import MeanStress, folded
from axlegauge.fatigue.damage.loading import Loading
from axlegauge.fatigue.damage.summing import law_of
from axlegauge.fatigue.trust import evidence, magnitudes, method
from axlegauge.fatigue.trust.mean import mean_findings
from axlegauge.fatigue.trust.measurement import Measurement, gap_findings, no_signal, spike_finding
from axlegauge.fatigue.trust.quality import quality_of
from axlegauge.signals.findings import Finding, Severity, bad, doubtful, on_channel

# A gauge beside the critical one may rightly be faint, in compression, or see one large cycle.
_OF_THE_CRITICAL_ALONE = (*evidence.THIN_EVIDENCE, "mean-sign", "static-load-missing")
# No gauge resolves a span under this, so such a channel is in the wrong unit wherever it lies.
_UNMEASURABLE_MPA = 1e-3
# With the largest cycle under this share of the limit, no longer record would bear on the life.
_FAR_BELOW_THE_LIMIT = 0.25


def conclude(
    channels: Sequence[tuple[Tally, Measurement]],
    basis: Basis,
    *,
    simulated: bool,
    correction: MeanStress | None = None,
) -> Assessment:
    """Rate and check each channel of one input, and find the critical one.

    `correction` is the mean-stress correction that the checks of the mean should assume, where that
    is not the settings' own, as in strain-life.
    """
    results = [_assess_channel(tally, measured, basis, correction) for tally, measured in channels]
    if basis.duty:
        results = _in_kilometres_of(basis.duty, results)
    rated = [one for one in results if one.life_status != "no-verdict"]
    unrated = [one.name for one in results if one.life_status == "no-verdict"]
    critical = max(rated, key=_criticality, default=None)
    if critical:
        own = curve_of(channels[[one.name for one in results].index(critical.name)][0].settings)
        if (own["material"], own["thickness_mm"]) != (basis.material, basis.thickness_mm):
            basis = replace(basis, **own)
    assessment = Assessment(
        channels=[
            one.with_findings([*unknown_critical_point(unrated), *one.findings])
            if one is critical
            else beside_the_critical(one)
            for one in results
        ],
        critical_channel=critical.name if critical else None,
        simulated=simulated,
        settings=basis,
    )
    return over_distance(assessment, basis.distance_km)


def beside_the_critical(result: ChannelAssessment) -> ChannelAssessment:
    """Return it with notes in place of the doubts that matter only where the life is decided."""
    span_mpa = (result.max_stress_mpa or 0) - (result.min_stress_mpa or 0)
    is_only_faint = _UNMEASURABLE_MPA < span_mpa < magnitudes.TOO_SMALL_MPA

    def matters(one: Finding) -> bool:
        if one.code == "implausible-value" and one.channel and one.field == "unit":
            return not is_only_faint
        return one.code not in _OF_THE_CRITICAL_ALONE

    return result.with_findings(
        one if matters(one) else replace(one, severity="note") for one in result.findings
    )


def _criticality(result: ChannelAssessment) -> tuple[float, float]:
    """Rank a channel by the life that it uses, scaled up for its gaps lest they hide it."""
    used, nearness = result.severity
    return used / max(result.present_share, 1e-12), nearness


def _assess_channel(
    tally: Tally, measured: Measurement, basis: Basis, correction: MeanStress | None
) -> ChannelAssessment:
    settings, loading = tally.settings, tally.loading(tally.settings.residue)
    fault = measured.fault or _emptiness(tally)
    block_km = basis.distance_km and basis.distance_km * (1 - measured.missed_share)
    rating = (
        no_verdict(fault) if fault else rate(loading, settings, measured.cut_short_by, block_km)
    )
    own = [*rating.findings, *_spike_findings(measured, rating, tally)]
    of_the_input = []
    damage_done = half_cycles = first_half = None
    if rating.life_status != "no-verdict":
        one_pass = tally.loading("half").spectrum
        damage_done = law_of(one_pass, settings).total(one_pass)
        if rating.damage:
            law = law_of(loading.spectrum, settings)
            half_cycles = evidence.cycles_for_half(loading.spectrum, law)
            first_half = tally.first_half_share()
        own += _stress_findings(tally, loading, measured, basis, correction)
        own += _evidence_findings(tally, loading, measured, half_cycles, first_half)
        own += method.table_findings(loading, settings, classed=tally.classed)
        of_the_input = method.settings_findings(settings)
    own = on_channel((one for one in own if one not in measured.findings), measured.name)
    findings = [*own, *measured.findings, *gap_findings(measured), *of_the_input]
    quality = quality_of(dict.fromkeys(one for one in findings if one.code not in basis.accept))
    seen = tally.min_mpa <= tally.max_mpa
    return ChannelAssessment(
        **values_of(rating.with_findings(findings)),
        name=measured.name,
        damage_done=damage_done,
        samples=tally.samples,
        missed=measured.missed,
        missed_share=measured.missed_share,
        duration_s=measured.duration_s,
        cycles=float(loading.spectrum.count.sum()),
        min_stress_mpa=tally.min_mpa if seen else None,
        max_stress_mpa=tally.max_mpa if seen else None,
        plane_deg=measured.plane_deg,
        uncertainty_percent=settings.uncertainty_percent,
        cycles_for_half=half_cycles,
        first_half_share=first_half,
        quality=None if tally.tables and not tally.samples else quality,
    )


def _emptiness(tally: Tally) -> Finding | None:
    """Return the finding for a channel that holds no cycle at all."""
    if not tally.samples and not tally.tables:
        return no_signal("The channel has no samples.")
    if tally.min_mpa < tally.max_mpa:
        return None
    if tally.tables:
        return no_signal("The table holds no cycle.")
    message = "The signal never changed. The gauge may be dead or stuck."
    return bad("dead-gauge", message, "Check the gauge and its wires, and record again.")


def _spike_findings(measured: Measurement, rating: Rating, tally: Tally) -> list[Finding]:
    if not measured.spikes:
        return []
    spikeless, share = rating.without_spikes, None
    if spikeless and rating.damage:
        share = max(1 - (spikeless.damage or 0) / rating.damage, 0)
    return [spike_finding(measured.spikes, share, removed=tally.settings.despike)]


def _stress_findings(
    tally: Tally,
    loading: Loading,
    measured: Measurement,
    basis: Basis,
    correction: MeanStress | None,
) -> list[Finding]:
    settings, spectrum = tally.settings, loading.spectrum
    findings = magnitudes.stress_findings(
        tally.min_mpa, tally.max_mpa, measured.quantity, settings.curve, measured.yield_mpa
    )
    findings += magnitudes.low_cycle_findings(spectrum.largest, settings.curve)
    if not basis.calibration:  # which has measured the sign, and knows the load at the zero
        is_stated = basis.static_load_kn is not None or not tally.samples
        findings += mean_findings(
            spectrum,
            (tally.max_mpa - tally.min_mpa) / 2,
            settings.curve,
            correction or settings.mean_stress,
            measured.quantity,
            may_be_zeroed=not is_stated and not evidence.is_of_one_amplitude(spectrum),
        )
    return findings


def _evidence_findings(
    tally: Tally,
    loading: Loading,
    measured: Measurement,
    half_cycles: int | None,
    first_half_share: float | None,
) -> list[Finding]:
    spectrum = loading.spectrum
    is_thin = (
        not tally.tables
        and spectrum.largest > _FAR_BELOW_THE_LIMIT
        and evidence.is_short(spectrum, measured.duration_s)
        and not (evidence.is_of_one_amplitude(spectrum) and (half_cycles or 0) > 1)
    )
    severity: Severity = "doubtful" if is_thin else "note"
    return evidence.evidence_findings(half_cycles, first_half_share, severity)


def _in_kilometres_of(duty: DutyLives, results: list[ChannelAssessment]) -> list[ChannelAssessment]:
    """Channels are matched by name. With no name in common, each stands for the critical one."""
    lives_km = {folded(name): life_km for name, life_km in duty.life_km.items()}
    matched = any(folded(one.name) in lives_km for one in results)
    findings = list(duty.findings)
    if not matched and len(results) + len(lives_km) > 2:
        message = (
            f"The duty has no channel of this name, so the kilometres are those of its "
            f"{duty.critical_channel}. They hold only if both are the same point."
        )
        findings.append(doubtful("different-gauges", message, "Give the gauges the duty's names."))
    with_duty_km = []
    for one in results:
        life_km = lives_km.get(folded(one.name if matched else duty.critical_channel))
        if life_km and one.damage_done is not None:
            duty_km = life_km * one.damage_done / (one.critical_sum or 1)
            one = replace(one, duty_km=duty_km, findings=[*one.findings, *findings])
        with_duty_km.append(one)
    return with_duty_km
