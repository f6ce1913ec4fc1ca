"""The share of a part's life that all its records have used."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from axlegauge.fatigue.assessment.basis import Basis
from axlegauge.fatigue.assessment.rating import Rating
from axlegauge.fatigue.assessment.result import Assessment, ChannelAssessment
from axlegauge.fatigue.assessment.target import Target, against_target
from axlegauge.fatigue.curves.materials import folded
from axlegauge.fatigue.damage.life import LifeStatus, kind_of_life, percent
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
    trust_of,
)

# Missing less than this share of its samples, a record's damage is as good as whole.
_NOTABLE_GAPS = 0.01
# The damage that was done is known however short the record, and whatever its distance.
_OF_A_FORECAST = (
    *THIN_EVIDENCE,
    "implausible-distance",
    "distance-mismatch",
    "speed-unknown",
    NO_VERDICT.code,
)
_MUCH = 0.25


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
        target: The life that the records with a distance foretell, against the required life of
            the first record that has one.
    """

    verdict: str
    life_used: float | None
    at_least: bool
    critical_channel: str | None
    by_channel: dict[str, float]
    by_record: dict[str, float | None]
    target: Target | None = None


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
    if _are_unlike(records.values()):
        message = "The records were rated by different curves or rules."
        findings.append(doubtful("mixed-methods", message, "Name one material.", field="material"))
    accepted = [set(one.settings.accept) for one in records.values()]
    verdict, survival = "No verdict: no record has one.", 0.5
    if critical:
        amount = percent(totals[critical], least=0)
        amount = f"at least {amount}" if at_least else amount
        channels = (one for record in records.values() for one in record.channels)
        survival = max(one.survival for one in channels if folded(one.name) == critical)
        verdict = f"Its records have used {amount} of the {kind_of_life(survival)}."
    usage = Usage(
        verdict=verdict,
        life_used=totals[critical] if critical else None,
        at_least=at_least,
        critical_channel=spelt[critical] if critical else None,
        by_channel={spelt[point]: total for point, total in totals.items()},
        by_record={key: share(key, critical) if critical else None for key in used},
        findings=accepting(findings, set.intersection(*accepted) if accepted else ()),
    )
    return replace(usage, target=_target(usage, records, survival))


def _target(usage: Usage, records: Mapping[str, Assessment], survival: float) -> Target | None:
    """Hold the life against the required one, if service goes on as in the records."""
    target_km = next((km for one in records.values() if (km := one.settings.target_km)), None)
    shares = {key: share for key, share in usage.by_record.items() if share is not None}
    driven = {key: km for key in shares if (km := records[key].settings.distance_km)}
    used = sum(shares[key] for key in driven)
    # What a bench has used up is not there for the road.
    left = max(1 - sum(share for key, share in shares.items() if key not in driven), 1e-12)
    status: LifeStatus = "no-damage" if driven and not used else "estimate"
    if usage.at_least:
        status = "upper-bound"
    rating = Rating(
        verdict="",
        life_status="no-verdict" if usage.life_used is None else status,
        life_km=left * sum(driven.values()) / used if used else None,
        survival=survival,
    )
    doubts = {
        key: [one for one in records[key].findings if one.code in _OF_A_FORECAST] for key in driven
    }
    # Such doubts count if their records give much of the damage, or of the distance.
    doubted = [key for key in driven if trust_of(doubts[key]) != "good"]
    is_weighty = any(
        sum(amounts[key] for key in doubted) > _MUCH * sum(amounts[key] for key in driven)
        for amounts in (shares, driven)
    )
    findings = [*usage.findings, *(one for key in doubted if is_weighty for one in doubts[key])]
    return against_target(rating, trust_of(findings), target_km, None)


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


def _are_unlike(records: Collection[Assessment]) -> bool:
    """Return whether some point was rated by one curve or rule here, and by another there.

    A record's `settings` are those of its critical gauge. Of the others only the material is known.
    """
    materials: dict[str, set[str]] = {}
    methods: dict[str, set[tuple[object, ...]]] = {}
    is_by_gauge = any(len({c.material for c in one.channels} - {None}) > 1 for one in records)
    for one in records:
        methods.setdefault(one.settings.material * is_by_gauge, set()).add(_method(one.settings))
        for channel in one.channels:
            if is_by_gauge and channel.life_status != "no-verdict":
                own = channel.material or one.settings.material
                materials.setdefault(folded(channel.name), set()).add(own)
    rules = {(one.settings.rule, one.settings.critical_sum) for one in records}
    return max(len(rules), *map(len, materials.values()), *map(len, methods.values()), 0) > 1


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
