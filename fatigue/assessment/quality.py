"""Is the measurement good? The verdict on a channel, and the findings behind it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, get_args

from axlegauge.fatigue.damage.life import percent
from axlegauge.signals.quality import is_stuck
from axlegauge.signals.survey import Survey

Grade = Literal["good", "doubtful", "bad"]
Check = Literal[
    "clipping",
    "flat-line",
    "spikes",
    "zero-drift",
    "mains-hum",
    "gaps",
    "slow-sampling",
    "no-signal",
    "negative-load",
]

# Hum and drift matter from this many MPa, and this share of the signal's range.
_HUM_MPA, _HUM_SHARE = 1.0, 0.005
_DRIFT_MPA, _DRIFT_SHARE, _DRIFT_S = 5.0, 0.03, 10.0
# With ten samples to a cycle the peaks lose 7 % of the damage, and with five a quarter.
_FEW_A_CYCLE, _FAR_TOO_FEW = 10, 5
_NOISE_MPA = 3.0
_DOUBTFUL_GAPS, _BAD_GAPS = 0.01, 0.2
_BAD_SPIKES = 0.1


@dataclass(frozen=True)
class QualityFinding:
    check: Check
    grade: Grade
    detail: str


@dataclass(frozen=True)
class Quality:
    """`grade` is that of the worst finding. A check that found nothing is not listed."""

    grade: Grade
    findings: list[QualityFinding]

    @property
    def in_words(self) -> str:
        checks = ", ".join(dict.fromkeys(one.check.replace("-", " ") for one in self.findings))
        return f"{self.grade}: {checks}" if checks else self.grade


@dataclass(frozen=True)
class Spikes:
    """The largest was `height_mpa` high, at that time or, unless `timed`, at that sample."""

    count: int
    height_mpa: float
    time_s: float
    timed: bool


def worst_grade(grades: Iterable[Grade]) -> Grade:
    return max(grades, key=get_args(Grade).index, default="good")


def quality_of(findings: Sequence[QualityFinding]) -> Quality:
    return Quality(worst_grade(one.grade for one in findings), list(findings))


def surveyed(survey: Survey, rate_hz: float | None) -> list[QualityFinding]:
    findings = []
    if survey.flat_topped:
        detail = (
            f"The signal seems clipped: {survey.flat_topped} samples lie level at its very end of "
            "range. If so, the true peaks were higher, and the life is shorter."
        )
        findings.append(QualityFinding("clipping", "bad", detail))
    if is_stuck(run := survey.flat.longest, 1 / (rate_hz or 1)):
        long = f"{run / rate_hz:.0f} s" if rate_hz else f"{run} samples"
        detail = (
            f"The signal did not change at all for {long}. A live gauge always has some noise, so "
            "the logger may have stuck, and damage may be missing."
        )
        findings.append(QualityFinding("flat-line", "doubtful", detail))
    drift_mpa = survey.drift() if survey.samples >= _DRIFT_S * (rate_hz or 0) else 0
    if abs(drift_mpa) > max(_DRIFT_MPA, _DRIFT_SHARE * survey.range):
        detail = (
            f"The mean crept by {drift_mpa:+.0f} MPa. Unless the static load changed, the zero "
            "drifted: let the gauges warm up and zero them again, or rate it with drift removed."
        )
        findings.append(QualityFinding("zero-drift", "doubtful", detail))
    hum = survey.hum(rate_hz) if rate_hz else None
    if hum and hum.amplitude > max(_HUM_MPA, _HUM_SHARE * survey.range):
        detail = (
            f"There is hum of ±{hum.amplitude:.2g} MPa at {hum.frequency_hz:.0f} Hz. Unless the "
            "load runs at that frequency, earth the cable's screen, or rate it with a low-pass."
        )
        findings.append(QualityFinding("mains-hum", "doubtful", detail))
    each = survey.samples_a_cycle()
    if each and each < _FEW_A_CYCLE - 0.05 and survey.deviation > _NOISE_MPA:
        detail = (
            f"A cycle has only {each:.1f} samples, so peaks fall between them and the life is too "
            "long. Sample faster: ten to a cycle lose 7 % of the damage, and twenty lose 2 %."
        )
        grade: Grade = "bad" if each < _FAR_TOO_FEW else "doubtful"
        findings.append(QualityFinding("slow-sampling", grade, detail))
    return findings


def of_clipping(clipped: int) -> QualityFinding:
    detail = (
        f"Clipped samples: {clipped}. The true peaks were higher. Use a wider range or a lower "
        "gain; or, if the reading jumped there, look for a broken wire."
    )
    return QualityFinding("clipping", "bad", detail)


def of_gaps(missed: int, share: float) -> QualityFinding:
    detail = (
        f"Missing samples: {missed} ({float(f'{100 * share:.2g}'):g} %). Counting went on across "
        "the gaps. Their time and distance are left out of the life."
    )
    grade: Grade = "doubtful" if share > _DOUBTFUL_GAPS else "good"
    return QualityFinding("gaps", "bad" if share > _BAD_GAPS else grade, detail)


def of_spikes(spikes: Spikes, damage_share: float | None, *, removed: bool) -> QualityFinding:
    """`damage_share` is that which they do, if there is any damage."""
    at = f"{spikes.time_s:.2f} s" if spikes.timed else f"sample {spikes.time_s:.0f}"
    which = f"Spikes: {spikes.count}, the largest" if spikes.count > 1 else "There is a spike"
    detail = f"{which} of {spikes.height_mpa:.0f} MPa at {at}. "
    if removed:
        detail += "A straight line stands in for each spike in this result."
    else:
        detail += (
            f"Spikes do {percent(damage_share)} of the damage, and the life includes them. "
            if damage_share
            else "The life is the same without. "
        ) + "Look at the trace there; despiking leaves them out."
    is_bad = not removed and (damage_share or 0) > _BAD_SPIKES
    return QualityFinding("spikes", "bad" if is_bad else "doubtful", detail)
