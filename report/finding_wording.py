"""A result's trust and findings in words, for the terminal and the report alike."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol

from axlegauge.signals.findings import NO_VERDICT, Finding, Trust, ranked

_MOST_NAMED = 3
# One place may have this many entries of one kind. The last of them counts the rest.
_MOST_AT_A_PLACE = 3
_ADVICE = {"doubtful": "The result may be wrong.", "bad": "Do not rely on this result."}


class Checked(Protocol):
    """Any result that has been through the checks."""

    @property
    def trust(self) -> Trust: ...

    @property
    def findings(self) -> list[Finding]: ...


@dataclass(frozen=True)
class FindingGroup:
    """Findings of one kind, which are shown as one entry.

    Attributes:
        first: The one that stands for them all.
        where: A few of their roads and channels, and the number of the rest. It may be empty.
        message: The first one's, marked as an example if the others have other figures.
    """

    first: Finding
    where: str
    message: str

    @property
    def text(self) -> str:
        """The places, the message and the remedy."""
        words = self.where and f"{self.where}:", self.message, self.first.remedy
        return " ".join(filter(None, words))


def trust_words(result: Checked) -> str:
    """Say how far a result can be trusted and why, as it stands beside the verdict."""
    if result.trust == "good":
        return "Trust: good."
    codes = [one.code for one in _telling(result.findings) if one.severity != "note"]
    return f"Trust: {result.trust.upper()} ({_a_few(codes)}). {_ADVICE[result.trust]}"


def finding_groups(findings: Iterable[Finding], subject: str | None = None) -> list[FindingGroup]:
    """Group the findings that differ only in their place and their figures, the worst first.

    The channel `subject` goes without saying.
    """
    groups: dict[object, list[Finding]] = {}
    seen = Counter[object]()
    for one in _telling(findings):
        kind = one.code, one.severity, one.field, one.remedy
        seen[at_its_place := (kind, one.road, one.channel)] += 1
        groups.setdefault((kind, min(seen[at_its_place], _MOST_AT_A_PLACE)), []).append(one)
    return [_group(alike, subject) for alike in groups.values()]


def _telling(findings: Iterable[Finding]) -> list[Finding]:
    """Leave out "no life can be given" where another finding says why."""
    found = ranked(findings)
    has_a_reason = any(one.severity == "bad" and one != NO_VERDICT for one in found)
    return [one for one in found if one != NO_VERDICT or not has_a_reason]


def _group(alike: Sequence[Finding], subject: str | None) -> FindingGroup:
    first, several = alike[0], len({(one.road, one.channel) for one in alike}) > 1
    unsaid = None if len({one.channel for one in alike}) > 1 else subject
    places = [
        " / ".join(filter(None, (one.road, None if one.channel == unsaid else one.channel)))
        for one in alike
    ]
    message = first.message
    if any(one.message != message for one in alike):
        example = f"At {places[0]}, for one" if several and places[0] else f"One of {len(alike)}"
        message = f"{example}: {message}"
    return FindingGroup(first, _a_few(filter(None, places)), message)


def _a_few(names: Iterable[str]) -> str:
    each = list(dict.fromkeys(names))
    rest = len(each) - _MOST_NAMED
    return f"{', '.join(each[:_MOST_NAMED])} and {rest} more" if rest > 1 else ", ".join(each)
