"""The assessment: damage and life for each channel, with all that bears on them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from axlegauge.fatigue.assessment import cautions, quality
from axlegauge.fatigue.assessment.basis import Basis, DutyLives
from axlegauge.fatigue.assessment.quality import Grade, Quality, QualityFinding, Spikes
from axlegauge.fatigue.assessment.rating import Rating, no_verdict, rate, spanning, values_of
from axlegauge.fatigue.assessment.tally import Tally
from axlegauge.fatigue.curves.materials import folded
from axlegauge.fatigue.damage.settings import warnings_of
from axlegauge.fatigue.damage.summing import law_of


@dataclass(frozen=True, kw_only=True)
class ChannelAssessment(Rating):
    """One channel's result. A rosette's is for the normal stress on its worst plane, `plane_deg`.

    `cycles_for_half` of the largest cycles do half of the damage, and the record's first half did
    `first_half_share` of it. `duty_km` is the distance on the settings' duty that does as much.
    `quality` is the verdict on the measurement; a table of cycles has none.
    """

    name: str
    damage_done: float | None
    samples: int
    missed: int
    missed_share: float | None = None
    duration_s: float | None
    cycles: float
    min_stress_mpa: float | None
    max_stress_mpa: float | None
    plane_deg: float | None
    uncertainty_percent: float | None = None
    cycles_for_half: int | None = None
    first_half_share: float | None = None
    duty_km: float | None = None
    quality: Quality | None = None

    @property
    def present_share(self) -> float:
        """Of the time and the distance, without the gaps."""
        if self.missed_share is None:  # as stored in format 1
            return 1 - share_missed(self.samples, self.missed)
        return 1 - self.missed_share


@dataclass(frozen=True, kw_only=True)
class Assessment:
    """`critical_channel` is the one with the most damage; None if no channel has a verdict."""

    channels: list[ChannelAssessment]
    critical_channel: str | None
    simulated: bool
    settings: Basis


@dataclass(frozen=True, kw_only=True)
class Measurement:
    """What is known about a channel besides its stresses."""

    name: str
    duration_s: float | None = None  # without the gaps
    missed: int = 0
    missed_share: float = 0.0
    clipped: int = 0
    fault: str | None = None  # why the channel can have no verdict
    is_flat: bool = False  # whether that is a reading that stood still
    findings: Sequence[QualityFinding] = ()
    spikes: Spikes | None = None
    peaks_only: bool = False
    warnings: Sequence[str] = ()
    plane_deg: float | None = None
    yield_mpa: float | None = None
    coefficient_mpa_per_kn: float | None = None  # of the stress that is rated


def share_missed(samples: int, missed: int) -> float:
    return missed / max(samples + missed, 1)


def conclude(
    channels: Sequence[tuple[Tally, Measurement]], basis: Basis, *, simulated: bool
) -> Assessment:
    results = [_assess_channel(tally, measurement) for tally, measurement in channels]
    if basis.duty:
        results = _in_kilometres_of(basis.duty, results)
    rated = [result for result in results if result.life_status != "no-verdict"]
    critical = max(rated, key=_severity, default=None)
    if critical:
        unrated = [one.name for one in results if one.life_status == "no-verdict"]
        critical.warnings[:0] = missed_point_warnings(unrated)
    assessment = Assessment(
        channels=results,
        critical_channel=critical.name if critical else None,
        simulated=simulated,
        settings=basis,
    )
    return over_distance(assessment, basis.distance_km)


def missed_point_warnings(unrated: Sequence[str]) -> list[str]:
    names = ", ".join(unrated)
    warning = f"There is no verdict for {names}, so the critical point may have been missed."
    return [warning] if unrated else []


def over_distance(assessment: Assessment, distance_km: float | None) -> Assessment:
    """The same assessment, for an input that covers this distance."""
    settings = replace(assessment.settings, distance_km=distance_km)
    channels = []
    for one in assessment.channels:
        own_km = distance_km and distance_km * one.present_share
        warnings = cautions.with_speed_checked(one.warnings, own_km, one.duration_s)
        checked = replace(one, warnings=warnings)
        channels.append(spanning(checked, one.duration_s, own_km, settings.survival))
    return replace(assessment, channels=channels, settings=settings)


def lead_of(assessment: Assessment) -> ChannelAssessment:
    """The critical channel, or the first if none has a verdict."""
    channels = assessment.channels
    return next((one for one in channels if one.name == assessment.critical_channel), channels[0])


def headline(assessment: Assessment) -> str:
    """The whole result in a line."""
    unrated = [one.name for one in assessment.channels if one.life_status == "no-verdict"]
    return qualified(lead_of(assessment).verdict, assessment.critical_channel, unrated)


def grade_of(assessment: Assessment) -> Grade | None:
    """Of the worst measurement among its channels."""
    grades = [one.quality.grade for one in assessment.channels if one.quality]
    return quality.worst_grade(grades) if grades else None


def qualified(verdict: str, critical: str | None, unrated: Sequence[str]) -> str:
    if critical and unrated:
        return f"No verdict for {', '.join(unrated)}. For {critical} alone: {verdict}"
    return verdict


def fault_of(tally: Tally, measured: Measurement) -> str | None:
    if measured.fault:
        return measured.fault
    if not tally.samples and not tally.tables:
        return "the channel has no samples."
    if tally.min_mpa >= tally.max_mpa:
        if tally.tables:
            return "the table holds no cycle."
        return "the signal never changed. The gauge may be dead or stuck."
    return None


def _severity(result: ChannelAssessment) -> tuple[float, float]:
    """With the gaps made up for, so that a gap cannot hide the critical channel."""
    used, nearness = result.severity
    return used / max(result.present_share, 1e-12), nearness


def _assess_channel(tally: Tally, measured: Measurement) -> ChannelAssessment:
    settings, fault = tally.settings, fault_of(tally, measured)
    loading = tally.loading(settings.residue)
    rating = no_verdict(fault) if fault else rate(loading, settings, clipped=measured.clipped > 0)
    findings = _findings(tally, measured, rating)
    warnings = [*rating.warnings, *(one.detail for one in findings), *measured.warnings]
    if fault:
        is_flat = measured.is_flat or (tally.samples > 0 and not measured.fault)
        findings.insert(
            0, QualityFinding("flat-line" if is_flat else "no-signal", "bad", rating.verdict)
        )
    faults = [one for one in findings if one.grade != "good"]
    done = for_half = first_half = None
    if rating.life_status != "no-verdict":
        once = tally.loading("half").spectrum
        done = law_of(once, settings).total(once)
        if rating.damage:
            first_half = tally.first_half_share()
            for_half = cautions.cycles_for_half(
                loading.spectrum, law_of(loading.spectrum, settings)
            )
        peak_mpa = max(tally.max_mpa, -tally.min_mpa)
        warnings = [
            *cautions.strength_warnings(peak_mpa, settings.curve, measured.yield_mpa),
            *warnings,
            *cautions.stress_warnings(tally, loading),
            *warnings_of(settings),
            *cautions.table_warnings(tally, loading),
            *cautions.rating_warnings(rating, settings),
            *cautions.thin_evidence(for_half, first_half),
        ]
    seen = tally.min_mpa <= tally.max_mpa
    return ChannelAssessment(
        **values_of(replace(rating, warnings=warnings)),
        name=measured.name,
        damage_done=done,
        samples=tally.samples,
        missed=measured.missed,
        missed_share=measured.missed_share,
        duration_s=measured.duration_s,
        cycles=float(loading.spectrum.count.sum()),
        min_stress_mpa=tally.min_mpa if seen else None,
        max_stress_mpa=tally.max_mpa if seen else None,
        plane_deg=measured.plane_deg,
        uncertainty_percent=settings.uncertainty_percent,
        cycles_for_half=for_half,
        first_half_share=first_half,
        quality=None if tally.tables and not tally.samples else quality.quality_of(faults),
    )


def _findings(tally: Tally, measured: Measurement, rating: Rating) -> list[QualityFinding]:
    """What the converter itself says of clipping and sticking outranks a guess from the shape."""
    known = ["clipping"] * bool(measured.clipped) + ["flat-line"] * bool(fault_of(tally, measured))
    findings = [quality.of_clipping(measured.clipped)] if measured.clipped else []
    if measured.spikes:
        spikeless, share = rating.without_spikes, None
        if spikeless and rating.damage:
            share = max(1 - (spikeless.damage or 0) / rating.damage, 0)
        findings.append(quality.of_spikes(measured.spikes, share, removed=tally.settings.despike))
    findings += [one for one in measured.findings if one.check not in known]
    if measured.missed:
        findings.append(quality.of_gaps(measured.missed, measured.missed_share))
    return findings


def _in_kilometres_of(duty: DutyLives, results: list[ChannelAssessment]) -> list[ChannelAssessment]:
    """Channels are matched by name. With no name in common, each stands for the critical one."""
    lives_km = {folded(name): life_km for name, life_km in duty.life_km.items()}
    matched = any(folded(one.name) in lives_km for one in results)
    told = []
    for one in results:
        life_km = lives_km.get(folded(one.name if matched else duty.critical_channel))
        if life_km and one.damage_done is not None:
            warnings = [*one.warnings, *duty.warnings]
            if not matched and len(results) + len(lives_km) > 2:
                warnings.append(
                    f"The duty has no channel of this name, so the kilometres are those of its "
                    f"{duty.critical_channel}. They hold only if both are the same point."
                )
            duty_km = life_km * one.damage_done / (one.critical_sum or 1)
            one = replace(one, duty_km=duty_km, warnings=warnings)
        told.append(one)
    return told
