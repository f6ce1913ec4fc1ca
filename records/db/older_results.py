"""Findings for results that were stored before there were any, made from their other fields.

Their numbers, statuses and quality stay as they are, also once today's checks have been run.
Nothing here reads a sentence: what has no field becomes a note.
"""

from collections.abc import Iterable
from dataclasses import asdict, replace
from typing import Any

from axlegauge.fatigue.assessment.result import Assessment, ChannelAssessment
from axlegauge.fatigue.trust.quality import CHECK_OF_CODE
from axlegauge.signals.findings import Finding, bad, doubtful, note, on_channel, ranked

NOT_CHECKED = doubtful(
    "older-checks",
    "This result was stored by an earlier release, whose checks missed many faults.",
    "Rate the record again.",
)
ONLY_PEAKS = doubtful(
    "older-checks",
    "An earlier release kept only peaks and valleys, on which most of today's checks cannot run.",
    "Look at the trace, and accept this finding if it is sound.",
)
_CODE_OF_CHECK = {check: code for code, check in reversed(CHECK_OF_CODE.items())}
_REMEDY = "Look at the trace, and record again."


def as_notes(warnings: Iterable[str]) -> list[Finding]:
    """Return stored sentences as findings."""
    return [note("earlier-warning", text) for text in warnings]


def with_findings(assessment: dict[str, Any]) -> dict[str, Any]:
    """Return a stored assessment's JSON with findings on each channel, if it has none."""
    if "findings" in assessment:
        return assessment
    channels = [
        one | {"findings": [asdict(finding) for finding in _findings_of(one)]}
        for one in assessment["channels"]
    ]
    return assessment | {"channels": channels}


def with_todays_findings(stored: Assessment, afresh: Assessment) -> Assessment:
    """Return an older result with the findings of rating its record afresh, and all else as it is.

    A fault that the earlier release found stays, unless today's checks say the same or worse.
    """
    todays = {one.name: one.findings for one in afresh.channels}

    def checked(channel: ChannelAssessment) -> ChannelAssessment:
        if (new := todays.get(channel.name)) is None:
            message = "The channel is no longer rated, so today's checks could not run on it."
            new = [doubtful("older-checks", message, _REMEDY, channel=channel.name)]
        worst = {one.code: one.severity for one in reversed(ranked(new))}
        faults = (one for one in channel.findings if one.severity != "note" and one != NOT_CHECKED)
        kept = (one for one in faults if worst.get(one.code) not in ("bad", one.severity))
        return channel.with_findings([*kept, *new])

    return replace(stored, channels=list(map(checked, stored.channels)))


def _findings_of(channel: dict[str, Any]) -> list[Finding]:
    faults = (channel.get("quality") or {}).get("findings", [])
    found = [
        Finding(
            code=_CODE_OF_CHECK[one["check"]],
            severity=one["grade"],
            message=one["detail"],
            remedy=_REMEDY,
        )
        for one in faults
    ]
    if all(one.severity != "bad" for one in found):  # format 1 kept no quality
        if channel["life_status"] == "no-verdict":
            found.append(bad("no-signal", channel["verdict"], _REMEDY))
        elif channel["life_status"] == "upper-bound" and channel["samples"]:
            found.append(bad("clipping", "The peaks were cut off.", _REMEDY))
    told = {one.message for one in found}
    found += as_notes(text for text in channel["warnings"] if text not in told)
    return [*on_channel(found, channel["name"]), NOT_CHECKED]
