"""What is known of a channel besides its stresses, and what its faults do to its life."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from axlegauge.fatigue.damage.life import percent
from axlegauge.signals.figures import sig_figs
from axlegauge.signals.findings import Finding, Severity, bad
from axlegauge.signals.units import Quantity

# With a bad finding of one of these codes a channel has no life, or only an upper bound on it.
_NO_VERDICT = ("no-signal", "not-calibrated", "dead-gauge", "stuck-reading")
_UPPER_BOUND = ("clipping", "loose-gauge")
# What a channel may not show by itself.
BY_NEIGHBOURS = ("dead-gauge", "loose-gauge")

# Shares of the samples that are missing, and of the damage that spikes do.
_DOUBTFUL_GAPS, _BAD_GAPS = 0.01, 0.2
_DOUBTFUL_SPIKES, _BAD_SPIKES = 0.01, 0.1
# Among millions of samples, plain noise throws up a spike of this height.
_SLIGHT_SPIKE_MPA = 25.0


@dataclass(frozen=True)
class Spikes:
    """How many spikes there were. The largest was `height_mpa` high, at `time_s`.

    Unless it is `timed`, that time counts samples.
    """

    count: int
    height_mpa: float
    time_s: float
    timed: bool


@dataclass(frozen=True, kw_only=True)
class Measurement:
    """What is known about a channel besides its stresses.

    Attributes:
        name: The channel's.
        duration_s: Its length without the gaps, if it has a time.
        missed: The samples that were due and are not there.
        missed_share: Their share of the time.
        findings: All that its source and its signal hold against it. One that names no channel
            holds for the whole input.
        spikes: Those that were found, if any.
        quantity: What was measured, before it became a stress.
        peaks_only: Whether only its peaks and valleys were kept.
        plane_deg: For a rosette, the plane whose normal stress is rated.
        yield_mpa: The housing's own yield strength, if it is known.
        coefficient_mpa_per_kn: The rated stress for each kN on the axle, if it is known.
    """

    name: str
    duration_s: float | None = None
    missed: int = 0
    missed_share: float = 0.0
    findings: Sequence[Finding] = ()
    spikes: Spikes | None = None
    quantity: Quantity = "stress"
    peaks_only: bool = False
    plane_deg: float | None = None
    yield_mpa: float | None = None
    coefficient_mpa_per_kn: float | None = None

    @property
    def fault(self) -> Finding | None:
        """The finding that leaves the channel with no verdict, if there is one."""
        return next(iter(_bad_among(self.findings, _NO_VERDICT)), None)

    @property
    def cut_short_by(self) -> Finding | None:
        """The finding by which the true stresses were larger than these, if there is one."""
        return next(iter(_bad_among(self.findings, _UPPER_BOUND)), None)

    def with_findings(self, more: Iterable[Finding]) -> "Measurement":
        """Return it with those findings too."""
        return replace(self, findings=list(dict.fromkeys([*self.findings, *more])))


def _bad_among(findings: Iterable[Finding], codes: Sequence[str]) -> list[Finding]:
    return [one for one in findings if one.severity == "bad" and one.code in codes]


def share_missed(samples: int, missed: int) -> float:
    """Return the share of the samples that were due which is missing."""
    return missed / max(samples + missed, 1)


def no_signal(message: str) -> Finding:
    """Return the finding for a channel that holds nothing to count."""
    return bad("no-signal", message, "Check that it is the channel that you meant.")


def gap_findings(measured: Measurement) -> list[Finding]:
    """Judge the missing samples by their share."""
    share = measured.missed_share
    severity: Severity = "doubtful" if share > _DOUBTFUL_GAPS else "note"
    finding = Finding(
        code="gaps",
        channel=measured.name,
        severity="bad" if share > _BAD_GAPS else severity,
        message=(
            f"Missing samples: {measured.missed} ({sig_figs(100 * share, 2)} %). Counting "
            "went on across the gaps. Their time and distance are left out of the life."
        ),
        remedy=None if severity == "note" else "Find why samples were lost, and record again.",
    )
    return [finding] if measured.missed else []


def spike_finding(spikes: Spikes, damage_share: float | None, *, removed: bool) -> Finding:
    """Judge the spikes by `damage_share`, the share of the damage that they do, if any is done."""
    at = f"{spikes.time_s:.2f} s" if spikes.timed else f"sample {spikes.time_s:.0f}"
    which = f"Spikes: {spikes.count}, the largest" if spikes.count > 1 else "There is a spike"
    if removed:
        effect = "A straight line stands in for each spike in this result."
    elif damage_share:
        effect = f"Spikes do {percent(damage_share)} of the damage, and the life includes them."
    else:
        effect = "The life is the same without."
    share = damage_share or 0
    is_slight = spikes.height_mpa < _SLIGHT_SPIKE_MPA and share < _DOUBTFUL_SPIKES
    severity: Severity = "note" if is_slight else "doubtful"
    return Finding(
        code="spikes",
        severity="bad" if not removed and share > _BAD_SPIKES else severity,
        field="despike",
        start_s=spikes.time_s if spikes.timed else None,
        end_s=spikes.time_s if spikes.timed else None,
        message=f"{which} of {spikes.height_mpa:.0f} MPa at {at}. {effect}",
        remedy="Look at the trace there" + ("." if removed else "; despiking leaves them out."),
    )
