"""Findings: what the checks hold against a result, as data. The worst of them sets its trust."""

import dataclasses
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, Self, get_args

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


def note(code: str, message: str, remedy: str | None = None, **where: Any) -> Finding:
    """Return a finding that leaves a result good. `where` gives any of its other fields."""
    return Finding(code=code, severity="note", message=message, remedy=remedy, **where)


def doubtful(code: str, message: str, remedy: str, **where: Any) -> Finding:
    """Return a finding by which a result may be wrong."""
    return Finding(code=code, severity="doubtful", message=message, remedy=remedy, **where)


def bad(code: str, message: str, remedy: str, **where: Any) -> Finding:
    """Return a finding by which a result is wrong."""
    return Finding(code=code, severity="bad", message=message, remedy=remedy, **where)


# A result with no life at all has this finding, which cannot be accepted.
NO_VERDICT = bad("no-verdict", "No life can be given.", "Mend what the other findings name.")
# These say nothing of the input. Programs take a result with no `warnings` for a sound one.
_NO_WARNING = (NO_VERDICT.code, "plain-steel-curve")


@dataclass(frozen=True, kw_only=True)
class Judged:
    """A result that has been through the checks. `trust` and `warnings` follow from `findings`.

    Attributes:
        trust: `good`, `doubtful` or `bad`: the worst severity among the findings.
        findings: What the checks hold against it, the worst first.
        warnings: The same as sentences, each once, after the roads or channels that it concerns.
    """

    trust: Trust = "good"
    findings: list[Finding] = dataclasses.field(default_factory=list)
    warnings: list[str] = dataclasses.field(default_factory=list)

    def __post_init__(self) -> None:
        findings = ranked(self.findings)
        groups = by_wording((one for one in findings if one.code not in _NO_WARNING), self.subject)
        warnings = [f"{places}: {one.text}" if places else one.text for one, places in groups]
        object.__setattr__(self, "findings", findings)
        object.__setattr__(self, "trust", trust_of(findings))
        object.__setattr__(self, "warnings", warnings)

    @property
    def subject(self) -> str | None:
        """The channel that the result is about, which goes without saying in `warnings`."""
        return getattr(self, "channel", None)

    def with_findings(self, findings: Iterable[Finding]) -> Self:
        """Return the same result with these findings in place of its own."""
        return replace(self, findings=list(findings))


def by_wording(findings: Iterable[Finding], subject: str | None) -> list[tuple[Finding, str]]:
    """Return one finding for each wording, with the roads and channels that it is found on.

    The channel `subject` is not named.
    """
    groups: dict[str, tuple[Finding, dict[str, None]]] = {}
    for one in findings:
        names = (one.road, None if one.channel == subject else one.channel)
        groups.setdefault(one.text, (one, {}))[1][" / ".join(filter(None, names))] = None
    return [(first, ", ".join(filter(None, places))) for first, places in groups.values()]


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
        if one.code in codes and one.severity != "note" and one != NO_VERDICT
        else one
        for one in findings
    )


def on_channel(findings: Iterable[Finding], channel: str) -> list[Finding]:
    """Return the findings, with that channel on each one that names none."""
    return [replace(one, channel=one.channel or channel) for one in findings]


def on_roads(findings: Mapping[str, Collection[Finding]]) -> list[Finding]:
    """Return the findings of several roads or records, each with its road's name.

    One that all of them share and that names no channel, such as on the curve, names no road.
    """

    def is_shared(one: Finding) -> bool:
        return not one.channel and all(one in own for own in findings.values())

    return ranked(
        one if is_shared(one) and len(findings) > 1 else replace(one, road=road)
        for road, own in findings.items()
        for one in own
    )


def texts_of(findings: Iterable[Finding]) -> list[str]:
    """Return the findings as the plain sentences of a result's `warnings`, each once."""
    return list(dict.fromkeys(one.text for one in findings))
