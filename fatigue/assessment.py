"""The assessment: damage and life for each channel, with all that bears on them."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace

from numpy.typing import ArrayLike

from axlegauge.fatigue.damage import MeanStress, Rule
from axlegauge.fatigue.life import Life, LifeStatus, life_from, life_in_words
from axlegauge.fatigue.rainflow import Residue, as_samples
from axlegauge.fatigue.settings import Settings, curve_of, material_of, warnings_of
from axlegauge.fatigue.tally import Tally, Totals
from axlegauge.signals.errors import require_between, require_positive

# With fewer cycles to failure than this a part yields, and a stress-life curve does not hold.
_LOW_CYCLE_LIFE = 1e4
# A signal whose whole range is below this share of the endurance limit may not be the one meant.
_FAINT = 0.05
_GAPS = "Missing samples: "


@dataclass(frozen=True, kw_only=True)
class ChannelAssessment:
    """One channel's result. A value that does not exist is None; every life is a median.

    A rosette's result is for the normal stress on its worst plane, at `plane_deg`.
    """

    name: str
    verdict: str
    life_status: LifeStatus
    life_blocks: float | None
    life_hours: float | None
    life_km: float | None
    damage: float | None
    damage_done: float | None
    endurance_margin: float | None
    samples: int
    missed: int
    duration_s: float | None
    cycles: float
    min_stress_mpa: float | None
    max_stress_mpa: float | None
    plane_deg: float | None
    by_rule: dict[Rule, Life]
    warnings: list[str]


@dataclass(frozen=True, kw_only=True)
class Basis:
    """What a result rests on, with the defaults filled in."""

    material: str
    endurance_limit_mpa: float
    knee_cycles: float
    slope: float
    psi: float
    mean_stress: MeanStress
    rule: Rule
    residue: Residue
    survival: float = 0.5
    distance_km: float | None = None
    calibration: str | None = None
    modulus_mpa: float | None = None
    coefficient_mpa_per_kn: float | None = None
    static_load_kn: float | None = None
    unsprung_mass_kg: float | None = None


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
    warnings: Sequence[str] = ()
    plane_deg: float | None = None
    yield_mpa: float | None = None


def assess(
    stress_mpa: ArrayLike,
    settings: Settings | None = None,
    *,
    rate_hz: float | None = None,
    distance_km: float | None = None,
) -> Assessment:
    """Rate one stress history. The rate gives a life in hours, and the distance one in km."""
    if rate_hz is not None:
        require_positive("The rate in Hz", rate_hz)
    tally = Tally(settings or Settings())
    basis = basis_of(tally.settings, distance_km)
    tally.feed(as_samples(stress_mpa))
    measurement = Measurement(
        name="stress",
        duration_s=tally.samples / rate_hz if rate_hz else None,
        missed=tally.missed,
        missed_share=share_missed(tally.samples, tally.missed),
    )
    return conclude([(tally, measurement)], basis, simulated=False)


def share_missed(samples: int, missed: int) -> float:
    return missed / max(samples + missed, 1)


def basis_of(settings: Settings, distance_km: float | None) -> Basis:
    if distance_km is not None:
        require_between("The distance in km", distance_km, 1e-6, 1e9)
    return Basis(
        material=material_of(settings),
        **asdict(curve_of(settings)),
        mean_stress=settings.mean_stress,
        rule=settings.rule,
        residue=settings.residue,
        distance_km=distance_km,
    )


def conclude(
    channels: Sequence[tuple[Tally, Measurement]], basis: Basis, *, simulated: bool
) -> Assessment:
    results = [_rate(tally, measurement, basis.distance_km) for tally, measurement in channels]
    rated = [result for result in results if result.life_status != "no-verdict"]
    unrated = ", ".join(result.name for result in results if result.life_status == "no-verdict")
    critical = max(rated, key=_severity, default=None)
    if critical and unrated:
        warning = f"There is no verdict for {unrated}, so the critical point may have been missed."
        results = [
            replace(result, warnings=[warning, *result.warnings]) if result is critical else result
            for result in results
        ]
    return Assessment(
        channels=results,
        critical_channel=critical.name if critical else None,
        simulated=simulated,
        settings=basis,
    )


def over_distance(assessment: Assessment, distance_km: float | None) -> Assessment:
    """An assessment that was made without a distance, as it would have been with this one."""
    if distance_km is None:
        return assessment
    channels = []
    for one in assessment.channels:
        share = share_missed(one.samples, one.missed)
        covered_km = distance_km * (1 - share)
        lives = {
            rule: life_from(life.damage or 0, one.duration_s, covered_km)
            for rule, life in one.by_rule.items()
        }
        if life := lives.get(assessment.settings.rule):
            clipped = one.life_status == "upper-bound"
            _, verdict = _verdict(life, one.endurance_margin, clipped=clipped)
            one = replace(one, verdict=verdict, life_km=life.life_km, by_rule=lives)
        gaps = _gap_warning(one.missed, share, covered_km)
        warnings = [gaps if old.startswith(_GAPS) else old for old in one.warnings]
        channels.append(replace(one, warnings=warnings))
    settings = replace(assessment.settings, distance_km=distance_km)
    return replace(assessment, channels=channels, settings=settings)


def lead_of(assessment: Assessment) -> ChannelAssessment:
    """The critical channel, or the first if none has a verdict."""
    channels = assessment.channels
    return next((one for one in channels if one.name == assessment.critical_channel), channels[0])


def headline(assessment: Assessment) -> str:
    """The whole result in a line."""
    channels, critical = assessment.channels, assessment.critical_channel
    lead = lead_of(assessment)
    unrated = ", ".join(one.name for one in channels if one.life_status == "no-verdict")
    if critical and unrated:
        return f"No verdict for {unrated}. For {critical} alone: {lead.verdict}"
    return lead.verdict


def _severity(result: ChannelAssessment) -> tuple[float, float]:
    """The damage with the gaps made up for, so that a gap cannot hide the critical channel."""
    whole = (result.samples + result.missed) / result.samples
    return (result.damage or 0) * whole, 1 / (result.endurance_margin or float("inf"))


def _rate(tally: Tally, measured: Measurement, distance_km: float | None) -> ChannelAssessment:
    settings = tally.settings
    totals = tally.totals(settings.residue)
    covered_km = distance_km * (1 - measured.missed_share) if distance_km else None
    lives = {
        rule: life_from(damage, measured.duration_s, covered_km)
        for rule, damage in totals.damage.items()
    }
    largest_mpa = totals.largest_amplitude_mpa
    margin = tally.curve.endurance_limit_mpa / largest_mpa if largest_mpa > 1e-200 else None
    life = lives[settings.rule]
    warnings = [*measured.warnings, *_sample_warnings(measured, covered_km)]

    status: LifeStatus
    if fault := _fault(tally, measured, life):
        status, verdict, life, lives, margin = (
            "no-verdict",
            f"No verdict: {fault}",
            Life(),
            {},
            None,
        )
        warnings.insert(0, verdict)
    else:
        status, verdict = _verdict(life, margin, clipped=measured.clipped > 0)
        warnings[:0] = _yield_warnings(tally, measured.yield_mpa)
        warnings += [*_stress_warnings(tally, totals), *warnings_of(settings)]
    return ChannelAssessment(
        name=measured.name,
        verdict=verdict,
        life_status=status,
        **asdict(life),
        damage_done=None if fault else tally.totals("half").damage[settings.rule],
        endurance_margin=margin,
        samples=tally.samples,
        missed=measured.missed,
        duration_s=measured.duration_s,
        cycles=totals.cycles,
        min_stress_mpa=tally.min_mpa if tally.samples else None,
        max_stress_mpa=tally.max_mpa if tally.samples else None,
        plane_deg=measured.plane_deg,
        by_rule=lives,
        warnings=warnings,
    )


def _fault(tally: Tally, measured: Measurement, life: Life) -> str | None:
    if measured.fault:
        return measured.fault
    if not tally.samples:
        return "the channel has no samples."
    if tally.min_mpa == tally.max_mpa:
        return "the signal never changed. The gauge may be dead or stuck."
    if measured.clipped and not life.damage:
        return "what was measured does no damage, but the peaks were clipped."
    return None


def _verdict(life: Life, margin: float | None, *, clipped: bool) -> tuple[LifeStatus, str]:
    if clipped:
        return "upper-bound", f"Upper bound on the median life: {life_in_words(life)}."
    if life.damage:
        return "estimate", f"Median life: {life_in_words(life)}."
    if margin is None:
        return "no-damage", "No damage was counted, because no cycle closed."
    return "no-damage", (
        f"No damage: the largest cycle reaches {100 / margin:.3g} % of the endurance limit."
    )


def _sample_warnings(measured: Measurement, covered_km: float | None) -> list[str]:
    warnings = []
    if measured.clipped:
        warnings.append(
            f"Clipped samples: {measured.clipped}. The true peaks were higher. Use a wider range "
            "or a lower gain; or, if the reading jumped there, look for a broken wire."
        )
    if measured.missed:
        warnings.append(_gap_warning(measured.missed, measured.missed_share, covered_km))
    return warnings


def _gap_warning(missed: int, share: float, covered_km: float | None) -> str:
    rests_on = f", which rests on {covered_km:.4g} km" if covered_km else ""
    percent = float(f"{100 * share:.2g}")
    return (
        f"{_GAPS}{missed} ({percent:g} %). Counting went on across the gaps. Their time and "
        f"distance are left out of the life{rests_on}."
    )


def _yield_warnings(tally: Tally, yield_mpa: float | None) -> list[str]:
    peak_mpa = max(tally.max_mpa, -tally.min_mpa)
    if yield_mpa is None or peak_mpa < yield_mpa:
        return []
    return [
        f"The stress reaches {peak_mpa:.0f} MPa, beyond the yield strength of {yield_mpa:g} MPa. "
        "The housing may be bent, and the S-N curve does not hold there."
    ]


def _stress_warnings(tally: Tally, totals: Totals) -> list[str]:
    curve, range_mpa = tally.curve, tally.max_mpa - tally.min_mpa
    low_cycle_ratio = max(curve.knee_cycles / _LOW_CYCLE_LIFE, 1) ** (1 / curve.slope)
    if totals.largest_amplitude_mpa > low_cycle_ratio * curve.endurance_limit_mpa:
        return [
            f"The largest cycle, of amplitude {totals.largest_amplitude_mpa:.4g} MPa, would break "
            "the part in under 10 000 cycles. The S-N curve does not hold there, and the part may "
            "yield. Check the unit, and look for a spike."
        ]
    if range_mpa < _FAINT * curve.endurance_limit_mpa:
        return [
            f"The stress spans only {range_mpa:.3g} MPa. If the part was working, check the unit "
            "and the gauge's bond."
        ]
    return []
