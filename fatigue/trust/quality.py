"""A channel's `quality`: those of its findings that concern the measurement, in brief."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, get_args

from axlegauge.signals.findings import Finding, Trust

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
# The check under which each code is listed. Stored results hold these names, so none is added.
CHECK_OF_CODE: dict[str, Check] = {
    "clipping": "clipping",
    "dead-gauge": "flat-line",
    "stuck-reading": "flat-line",
    "loose-gauge": "flat-line",
    "spikes": "spikes",
    "zero-drift": "zero-drift",
    "mains-hum": "mains-hum",
    "gaps": "gaps",
    "slow-sampling": "slow-sampling",
    "no-signal": "no-signal",
    "not-calibrated": "no-signal",
    "negative-load": "negative-load",
}


@dataclass(frozen=True)
class QualityFinding:
    """One fault of a measurement: the check that found it, its grade, and its message."""

    check: Check
    grade: Trust
    detail: str


@dataclass(frozen=True)
class Quality:
    """The verdict on a measurement. `grade` is that of the worst finding."""

    grade: Trust
    findings: list[QualityFinding]

    @property
    def in_words(self) -> str:
        """The grade and the checks that failed, such as `bad: clipping, gaps`."""
        checks = ", ".join(dict.fromkeys(one.check.replace("-", " ") for one in self.findings))
        return f"{self.grade}: {checks}" if checks else self.grade


def worst_grade(grades: Iterable[Trust]) -> Trust:
    """Return the worst of the grades, or `good` if there is none."""
    return max(grades, key=get_args(Trust).index, default="good")


def quality_of(findings: Iterable[Finding]) -> Quality:
    """Return the quality that a channel's findings give it. Notes are left out."""
    faults = [
        QualityFinding(CHECK_OF_CODE[one.code], one.severity, one.message)
        for one in findings
        if one.code in CHECK_OF_CODE and one.severity != "note"
    ]
    return Quality(worst_grade(one.grade for one in faults), faults)
