"""The share of a part's life that all its records have used."""

from collections.abc import Mapping
from dataclasses import dataclass

from axlegauge.fatigue.assessment.basis import Basis
from axlegauge.fatigue.assessment.result import Assessment, ChannelAssessment
from axlegauge.fatigue.curves.materials import folded
from axlegauge.fatigue.damage.life import kind_of_life, percent
from axlegauge.fatigue.trust.evidence import THIN_EVIDENCE
from axlegauge.fatigue.trust.same_point import same_point_findings
from axlegauge.signals.findings import (
    NO_VERDICT,
    Finding,
    Judged,
    accepting,
    doubtful,
    note,
    on_roads,
)

# Missing less than this share of its samples, a record's damage is as good as whole.
_NOTABLE_GAPS = 0.01
# The damage that was done is known however short the record, and whatever its distance.
_OF_A_FORECAST = (*THIN_EVIDENCE, "implausible-distance", NO_VERDICT.code)


@dataclass(frozen=True, kw_only=True)
class Usage(Judged):
    """How much of a part's life its records have used. Each finding's `road` is a record's name.

    Attributes:
        verdict: The result in a sentence.
        life_used: The critical channel's share of the life. At 1 it is all used.
        at_least: Whether some damage went unmeasured, so that the true share is larger.
        critical_channel: The one that has used the most.
        by_channel: The same share for each channel.
        by_record: Each record's part of the critical channel's share.
    """

    verdict: str
    life_used: float | None
    at_least: bool
    critical_channel: str | None
    by_channel: dict[str, float]
    by_record: dict[str, float | None]


def life_used(records: Mapping[str, Assessment], names: Mapping[str, str] | None = None) -> Usage:
    """Add up the life that a part's records have used.

    Each record counts once, with its residue as half cycles. Where a record has no channel of some
    name, its own worst channel stands in.

    Args:
        records: Each record's assessment, by any key.
        names: What the findings call each record, by the same key. By default the key.

    Returns:
        The share of the life that is used, with the findings of every record.
    """
    used = {key: _used(assessment) for key, assessment in records.items()}
    spelt = {folded(c.name): c.name for one in records.values() for c in one.channels}
    points = [name for name in spelt if any(own.get(name) is not None for own in used.values())]

    def share(key: str, point: str) -> float | None:
        own = used[key]
        return own.get(point, max((v for v in own.values() if v is not None), default=None))

    totals = {point: sum(share(key, point) or 0 for key in used) for point in points}
    critical = max(totals, key=totals.__getitem__, default=None)
    named = {key: (names or {}).get(key, key) for key in records}
    at_least = any(_lacks_damage(one) for record in records.values() for one in record.channels)
    findings = _inherited(records, named) + ([] if critical else [NO_VERDICT])
    if critical and (others := [named[key] for key, own in used.items() if critical not in own]):
        leads = {named[key]: one.critical_channel for key, one in records.items()}
        is_unlike = same_point_findings({key: name for key, name in leads.items() if name})
        shown = ", ".join(f"“{name}”" for name in others[:5])
        more = f" and {len(others) - 5} more" if len(others) > 5 else ""
        message = f"There is no {spelt[critical]} in {shown}{more}. The worst channel stands in."
        remedy = "Give each gauge the same name in every record."
        findings.append((doubtful if is_unlike else note)("different-gauges", message, remedy))
    if len({_method(one.settings) for one in records.values()}) > 1:
        message = "The records were rated by different curves or rules."
        findings.append(doubtful("mixed-methods", message, "Name one material.", field="material"))
    accepted = [set(one.settings.accept) for one in records.values()]
    verdict = "No verdict: no record has one."
    if critical:
        amount = percent(totals[critical], least=0)
        amount = f"at least {amount}" if at_least else amount
        channels = (one for record in records.values() for one in record.channels)
        survival = max(one.survival for one in channels if folded(one.name) == critical)
        verdict = f"Its records have used {amount} of the {kind_of_life(survival)}."
    return Usage(
        verdict=verdict,
        life_used=totals[critical] if critical else None,
        at_least=at_least,
        critical_channel=spelt[critical] if critical else None,
        by_channel={spelt[point]: total for point, total in totals.items()},
        by_record={key: share(key, critical) if critical else None for key in used},
        findings=accepting(findings, set.intersection(*accepted) if accepted else ()),
    )


def _inherited(records: Mapping[str, Assessment], names: Mapping[str, str]) -> list[Finding]:
    """Return the records' doubts, but for those that bear only on a life's forecast."""
    found: dict[str, list[Finding]] = {}
    for key, record in records.items():
        found.setdefault(names[key], []).extend(
            one
            for one in record.findings
            if one.code not in _OF_A_FORECAST
            and (one.severity != "note" or one.code in record.settings.accept)
        )
    return on_roads(found)


def _lacks_damage(channel: ChannelAssessment) -> bool:
    checks = [one.check for one in channel.quality.findings] if channel.quality else []
    has_gaps = channel.present_share < 1 - _NOTABLE_GAPS or "gaps" in checks
    return has_gaps or channel.life_status in ("no-verdict", "upper-bound")


def _used(assessment: Assessment) -> dict[str, float | None]:
    """Return the share of the life that each channel used, by its folded name."""

    def share(channel: ChannelAssessment) -> float | None:
        done = channel.damage_done
        return None if done is None else done / (channel.critical_sum or 1)

    return {folded(channel.name): share(channel) for channel in assessment.channels}


def _method(basis: Basis) -> tuple[object, ...]:
    curve = (basis.endurance_limit_mpa, basis.knee_cycles, basis.slope, basis.psi)
    return (
        *curve,
        basis.second_slope,
        basis.mean_stress,
        basis.rule,
        basis.critical_sum,
        basis.survival,
    )
