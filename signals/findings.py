"""Findings: what the checks hold against a result, as data. The worst of them sets its trust."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from typing import Literal, get_args

Severity = Literal["note", "doubtful", "bad"]
Trust = Literal["good", "doubtful", "bad"]


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One thing that bears on how far a result can be trusted. What does not apply is None.

    Attributes:
        code: What was found, for programs. A code never changes its meaning.
        severity: `bad` if the result is wrong, `doubtful` if it may be, and `note` if it stands.
        channel: The channel that it concerns.
        road: The road of a duty, or the record of a housing, that it concerns.
        field: The option at fault, as a duty file spells it.
        start_s: Where in the history it begins, in s.
        end_s: Where it ends, in s.
        message: What was found, for people. It mentions no flag or key: `field` is for that.
        remedy: What to do about it.
    """

    code: str
    severity: Severity
    channel: str | None = None
    road: str | None = None
    field: str | None = None
    start_s: float | None = None
    end_s: float | None = None
    message: str
    remedy: str | None = None

    @property
    def text(self) -> str:
        """The message, and then the remedy."""
        return f"{self.message} {self.remedy}" if self.remedy else self.message


def trust_of(findings: Iterable[Finding]) -> Trust:
    """Return the worst severity among the findings. Notes leave a result `good`."""
    severities = {one.severity for one in findings}
    return "bad" if "bad" in severities else "doubtful" if "doubtful" in severities else "good"


def ranked(findings: Iterable[Finding]) -> list[Finding]:
    """Return each finding once, the worst first, and otherwise in the order given."""
    order = get_args(Severity)
    return sorted(dict.fromkeys(findings), key=lambda one: -order.index(one.severity))


def accepting(findings: Iterable[Finding], codes: Collection[str]) -> list[Finding]:
    """Return the findings ranked, with each one of those codes as a note that says so."""
    return ranked(
        replace(one, severity="note", message=f"Accepted by the user: {one.message}", remedy=None)
        if one.code in codes and one.severity != "note"
        else one
        for one in findings
    )


def on_channel(findings: Iterable[Finding], channel: str) -> list[Finding]:
    """Return the findings, with that channel on each one that names none."""
    return [replace(one, channel=one.channel or channel) for one in findings]


def on_road(findings: Iterable[Finding], road: str) -> list[Finding]:
    """Return the findings as those of that road or record."""
    return [replace(one, road=road) for one in findings]


def texts_of(findings: Iterable[Finding]) -> list[str]:
    """Return the findings as the plain sentences of a result's `warnings`, each once."""
    return list(dict.fromkeys(one.text for one in findings))
