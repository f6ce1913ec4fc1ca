"""The assessment: damage and life for each channel, and how far they can be trusted."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from axlegauge.fatigue.assessment.basis import Basis
from axlegauge.fatigue.assessment.rating import Rating, over_span
from axlegauge.fatigue.assessment.target import Target, against_target
from axlegauge.fatigue.trust.magnitudes import distance_findings
from axlegauge.fatigue.trust.measurement import share_missed
from axlegauge.fatigue.trust.quality import Quality, worst_grade
from axlegauge.signals.findings import NO_VERDICT, Finding, Judged, Trust, accepting, note


@dataclass(frozen=True, kw_only=True)
class ChannelAssessment(Rating):
    """One channel's result: all that a `Rating` has, and what was counted.

    Attributes:
        name: The channel's.
        damage_done: Σ n/N of the input as it stands, with its residue as half cycles.
        samples: Those that were counted.
        missed: Those that were due and are not there.
        missed_share: Their share of the time.
        duration_s: The length in s without the gaps, if the input has a time.
        cycles: How many were counted.
        min_stress_mpa: The lowest stress, in MPa.
        max_stress_mpa: The highest stress, in MPa.
        plane_deg: For a rosette, the angle in degrees of the worst plane, whose stress is rated.
        uncertainty_percent: That of the stress, in %, which gives `life_interval`.
        cycles_for_half: How few of the largest cycles do half of the damage.
        first_half_share: The share of the damage that the first half of the samples did.
        duty_km: The distance on the settings' duty that does as much damage, in km.
        quality: The findings that concern the measurement, in brief. A table of cycles has none.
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
    def subject(self) -> str:
        """The channel that goes without saying in `warnings`."""
        return self.name

    @property
    def present_share(self) -> float:
        """The share of the time, and of the distance, that lies outside the gaps."""
        if self.missed_share is None:  # as stored in format 1
            return 1 - share_missed(self.samples, self.missed)
        return 1 - self.missed_share


@dataclass(frozen=True, kw_only=True)
class Assessment(Judged):
    """The result for one input. Its findings are those of all its channels.

    Attributes:
        channels: Each one's result.
        critical_channel: The one with the shortest life, among those that have a verdict. None if
            none has. While another has no verdict, it may not be the part's critical point.
        simulated: Whether the input was simulated, and so says nothing about a real housing.
        settings: The curve and the method, with the defaults filled in. Where gauges have
            materials of their own, it is the critical one's.
        target: The verdict against the required life, if one was given.
    """

    channels: list[ChannelAssessment]
    critical_channel: str | None
    simulated: bool
    settings: Basis
    target: Target | None = None

    def __post_init__(self) -> None:
        findings = [
            finding
            for one in self.channels
            for finding in one.findings
            if finding.code != "plain-steel-curve" or one.name == self.critical_channel
        ]
        whole = [] if self.critical_channel else [NO_VERDICT]
        object.__setattr__(self, "findings", [*findings, *whole])
        super().__post_init__()
        if self.channels:
            lead, distance_km = lead_of(self), self.settings.distance_km
            block_km = distance_km and distance_km * lead.present_share
            target = against_target(lead, self.trust, self.settings.target_km, block_km)
            object.__setattr__(self, "target", target)

    @property
    def subject(self) -> str | None:
        """The channel that goes without saying in `warnings`."""
        return self.channels[0].name if len(self.channels) == 1 else None


def unknown_critical_point(unrated: Sequence[str]) -> list[Finding]:
    """Return the note for a life beside those channels, which have no verdict."""
    message = (
        f"There is no verdict for {', '.join(unrated)}, so the critical point may have been missed."
    )
    return [note("critical-point-unknown", message)] if unrated else []


def over_distance(assessment: Assessment, distance_km: float | None) -> Assessment:
    """Return the same assessment for an input that covers this distance, in km."""
    settings = replace(assessment.settings, distance_km=distance_km)
    longest = max(assessment.channels, key=lambda one: one.samples)
    doubts = distance_findings(
        distance_km and distance_km * longest.present_share, longest.duration_s, longest.samples
    )
    channels = []
    for one in assessment.channels:
        kept = [finding for finding in one.findings if finding.code != "implausible-distance"]
        checked = one.with_findings(accepting([*doubts, *kept], settings.accept))
        if one.material is None:  # as earlier releases stored it
            checked = replace(checked, survival=settings.survival)
        own_km = distance_km and distance_km * one.present_share
        channels.append(over_span(checked, one.duration_s, own_km))
    return replace(assessment, channels=channels, settings=settings)


def with_more_findings(assessment: Assessment, more: Iterable[Finding]) -> Assessment:
    """Return the assessment with those findings too, on every channel."""
    more = accepting(more, assessment.settings.accept)
    channels = [one.with_findings([*more, *one.findings]) for one in assessment.channels]
    return replace(assessment, channels=channels)


def lead_of(assessment: Assessment) -> ChannelAssessment:
    """Return the critical channel, or the first if none has a verdict."""
    channels = assessment.channels
    return next((one for one in channels if one.name == assessment.critical_channel), channels[0])


def unrated_in(assessment: Assessment) -> list[str]:
    """Return the names of the channels that have no verdict."""
    return [one.name for one in assessment.channels if one.life_status == "no-verdict"]


def headline(assessment: Assessment) -> str:
    """Return the whole result in a line."""
    verdict = lead_of(assessment).verdict
    return qualified(verdict, assessment.critical_channel, unrated_in(assessment))


def grade_of(assessment: Assessment) -> Trust | None:
    """Return the grade of the worst measurement among its channels. None for a table of cycles."""
    grades = [one.quality.grade for one in assessment.channels if one.quality]
    return worst_grade(grades) if grades else None


def qualified(verdict: str, critical: str | None, unrated: Sequence[str]) -> str:
    """Return one channel's verdict, so worded that it cannot pass for the whole part's."""
    if critical and unrated:
        return f"No verdict for {', '.join(unrated)}. For {critical} alone: {verdict}"
    return verdict
