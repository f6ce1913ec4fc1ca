"""The share of a part's life that all its records have used."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import TypeVar

from axlegauge.fatigue.assessment.rating import Rating
from axlegauge.fatigue.assessment.result import Assessment, ChannelAssessment
from axlegauge.fatigue.assessment.target import Target, against_target
from axlegauge.fatigue.curves.materials import folded
from axlegauge.fatigue.damage.life import LifeStatus, kind_of_life, percent
from axlegauge.fatigue.trust.evidence import THIN_EVIDENCE
from axlegauge.fatigue.trust.quality import worst_grade
from axlegauge.fatigue.trust.same_point import same_point_findings
from axlegauge.signals.findings import (
    NO_VERDICT,
    Finding,
    Judged,
    Trust,
    accepting,
    doubtful,
    note,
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
# Of the records that have one kind of finding, so many are named and the rest are counted.
_MOST_NAMED = 20

Item = TypeVar("Item")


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


@dataclass(frozen=True, kw_only=True)
class _Method:
    """How a record was rated. Its curve is that of its critical gauge.

    `materials` pairs each folded channel name that has a verdict with its material's.
    """

    material: str
    curve: tuple[float | str | None, ...]
    rule: tuple[str, float | None]
    materials: tuple[tuple[str, str], ...]
    is_by_gauge: bool


@dataclass(frozen=True, kw_only=True)
class UseSum:
    """All that a total needs of some records. Two sums join into one with no record read again.

    A point is a folded channel name. The records keep the order in which they were joined.

    Attributes:
        names: What the findings call each record, by its key.
        spelt: Each point's name as the last record spells it.
        shares: For each point, the share of the life that each record which has it used there.
        worst: Each record's largest share, which stands in at a point that it lacks.
        survivals: The largest share of survivors that each point's life was given for.
        leads: The records' critical channels.
        methods: The ways in which they were rated.
        at_least: Whether some damage went unmeasured.
        accepted: The codes that every record accepts.
        findings: The first records' findings of each kind, each with its record's name as `road`.
        counts: How many records have a finding of each kind.
        shared: The findings that every record has, and that name no channel.
        target_km: The required life of the first record that has one.
        driven_km: The distance of each record that has one, and a share.
        forecasts: The trust in the forecast of each of those, unless it is good.
    """

    names: dict[str, str]
    spelt: dict[str, str]
    shares: dict[str, dict[str, float | None]]
    worst: dict[str, float | None]
    survivals: dict[str, float]
    leads: frozenset[str]
    methods: frozenset[_Method]
    at_least: bool
    accepted: frozenset[str]
    findings: list[Finding]
    counts: dict[str, int]
    shared: frozenset[Finding]
    target_km: float | None
    driven_km: dict[str, float]
    forecasts: dict[str, Trust]

    @property
    def has_damage(self) -> bool:
        """Whether any of its records has a share of the life, if only one of 0."""
        return any(share is not None for share in self.worst.values())


def life_used(records: Mapping[str, Assessment], names: Mapping[str, str] | None = None) -> Usage:
    """Add up the life that a part's records have used.

    Each record counts once, with its residue as half cycles. Where a record has no channel of some
    name, its own worst channel stands in.

    Args:
        records: Each record's assessment, by any key.
        names: What the findings call each record, by the same key. By default the key.

    Returns:
        The share of the life that is used, with the findings of the records. Of those that have
        one kind of finding, the first 20 are named and the rest are counted.
    """
    named = names or {}
    return usage_of(joined([use_of(k, named.get(k, k), one) for k, one in records.items()]))


def use_of(key: str, name: str, record: Assessment) -> UseSum:
    """Return the sum of one record, which has that key in a total and that name in its findings."""
    used, basis = _used(record), record.settings
    worst = max((share for share in used.values() if share is not None), default=None)
    # Doubts that bear only on a life's forecast are not the total's.
    forecast = trust_of(one for one in record.findings if one.code in _OF_A_FORECAST)
    findings = [
        one
        for one in record.findings
        if one.code not in _OF_A_FORECAST and (one.severity != "note" or one.code in basis.accept)
    ]
    driven_km = {key: basis.distance_km} if basis.distance_km and worst is not None else {}
    return UseSum(
        names={key: name},
        spelt={folded(one.name): one.name for one in record.channels},
        shares={point: {key: share} for point, share in used.items()},
        worst={key: worst},
        survivals={folded(one.name): one.survival for one in record.channels},
        leads=frozenset(filter(None, [record.critical_channel])),
        methods=frozenset([_method(record)]),
        at_least=any(map(_lacks_damage, record.channels)),
        accepted=frozenset(basis.accept),
        findings=[replace(one, road=name) for one in findings],
        counts=dict.fromkeys(map(_kind, findings), 1),
        shared=frozenset(replace(one, road=None) for one in findings if not one.channel),
        target_km=basis.target_km,
        driven_km=driven_km,
        forecasts={key: forecast} if driven_km and forecast != "good" else {},
    )


def joined(parts: Sequence[UseSum]) -> UseSum:
    """Return the sum of those sums, in their order."""
    shares: dict[str, dict[str, float | None]] = {}
    survivals: dict[str, float] = {}
    findings: list[Finding] = []
    counts = Counter[str]()
    for part in parts:
        for point, own in part.shares.items():
            shares.setdefault(point, {}).update(own)
            survivals[point] = max(survivals.get(point, 0), part.survivals[point])
        if room := {kind for kind in part.counts if counts[kind] < _MOST_NAMED}:
            findings += [one for one in part.findings if _kind(one) in room]
        counts.update(part.counts)
    return UseSum(
        names=_merged(one.names for one in parts),
        spelt=_merged(one.spelt for one in parts),
        shares=shares,
        worst=_merged(one.worst for one in parts),
        survivals=survivals,
        leads=frozenset().union(*(one.leads for one in parts)),
        methods=frozenset().union(*(one.methods for one in parts)),
        at_least=any(one.at_least for one in parts),
        accepted=_common([one.accepted for one in parts]),
        findings=findings,
        counts=dict(counts),
        shared=_common([one.shared for one in parts]),
        target_km=next((one.target_km for one in parts if one.target_km), None),
        driven_km=_merged(one.driven_km for one in parts),
        forecasts=_merged(one.forecasts for one in parts),
    )


def usage_of(total: UseSum, more: Iterable[Finding] = ()) -> Usage:
    """Return what a sum comes to. `more` are findings about the records as a whole."""
    by_point = {
        point: total.worst | own if len(own) < len(total.worst) else own
        for point, own in total.shares.items()
        if any(share is not None for share in own.values())
    }
    totals = {point: float(sum(filter(None, own.values()))) for point, own in by_point.items()}
    critical = max(totals, key=totals.__getitem__, default=None)
    findings = [*_inherited(total), *more, *([] if critical else [NO_VERDICT])]
    verdict, survival = "No verdict: no record has one.", 0.5
    if critical:
        findings += _stand_in_findings(total, critical)
        amount = percent(totals[critical], least=0)
        amount = f"at least {amount}" if total.at_least else amount
        survival = total.survivals[critical]
        verdict = f"Its records have used {amount} of the {kind_of_life(survival)}."
    if _are_unlike(total.methods):
        message = "The records were rated by different curves or rules."
        findings.append(doubtful("mixed-methods", message, "Name one material.", field="material"))
    usage = Usage(
        verdict=verdict,
        life_used=totals[critical] if critical else None,
        at_least=total.at_least,
        critical_channel=total.spelt[critical] if critical else None,
        by_channel={total.spelt[point]: used for point, used in totals.items()},
        by_record=by_point[critical] if critical else dict.fromkeys(total.worst),
        findings=accepting(findings, total.accepted),
    )
    return replace(usage, target=_target(usage, total, survival)) if total.target_km else usage


def some_of(names: Collection[str]) -> str:
    """Return the first few of those records' names, for a finding."""
    shown = ", ".join(f"“{name}”" for name in islice(names, 5))
    return f"{shown} and {len(names) - 5} more" if len(names) > 5 else shown


def _stand_in_findings(total: UseSum, critical: str) -> list[Finding]:
    own = total.shares[critical]
    if len(own) == len(total.names):
        return []
    others = some_of([name for key, name in total.names.items() if key not in own])
    message = f"There is no {total.spelt[critical]} in {others}. The worst channel stands in."
    judge = doubtful if same_point_findings({name: name for name in total.leads}) else note
    return [judge("different-gauges", message, "Give each gauge the same name in every record.")]


def _target(usage: Usage, total: UseSum, survival: float) -> Target | None:
    """Hold the life against the required one, if service goes on as in the records."""
    shares, driven = usage.by_record, total.driven_km
    if usage.at_least:  # only then can a record that has a share lack one at the critical point
        driven = {key: km for key, km in driven.items() if shares[key] is not None}

    def used_by(keys: Iterable[str]) -> float:
        return sum(filter(None, map(shares.get, keys)))

    used, distance_km = used_by(driven), sum(driven.values())
    # What a bench has used up is not there for the road.
    left = max(1 - ((usage.life_used or 0) - used), 1e-12)
    status: LifeStatus = "no-damage" if driven and not used else "estimate"
    if usage.at_least:
        status = "upper-bound"
    rating = Rating(
        verdict="",
        life_status="no-verdict" if usage.life_used is None else status,
        life_km=left * distance_km / used if used else None,
        survival=survival,
    )
    # Doubts about a forecast count if their records give much of the damage, or of the distance.
    doubted = total.forecasts.keys() & driven.keys()
    doubted_km = sum(map(driven.__getitem__, doubted))
    is_weighty = used_by(doubted) > _MUCH * used or doubted_km > _MUCH * distance_km
    doubts = set(map(total.forecasts.__getitem__, doubted)) if is_weighty else set()
    return against_target(rating, worst_grade([usage.trust, *doubts]), total.target_km, None)


def _inherited(total: UseSum) -> list[Finding]:
    """Return the records' findings. One that all of them share names no record."""
    first = next(iter(total.names.values()), None)
    shared = total.shared if any(name != first for name in total.names.values()) else frozenset()
    found, roads = [], dict[str, dict[str | None, Finding]]()
    for one in total.findings:
        if (unplaced := replace(one, road=None)) in shared:
            found.append(unplaced)
        elif one.road in (own := roads.setdefault(_kind(one), {})) or len(own) < _MOST_NAMED:
            own.setdefault(one.road, one)
            found.append(one)
    for kind, own in roads.items():
        if total.counts[kind] > _MOST_NAMED:
            one = next(iter(own.values()))
            message = f"In all, {total.counts[kind]} records have such a finding."
            found.append(replace(one, road=None, start_s=None, end_s=None, message=message))
    return found


def _kind(finding: Finding) -> str:
    return f"{finding.code} {finding.severity} {finding.channel or ''}"


def _merged(parts: Iterable[dict[str, Item]]) -> dict[str, Item]:
    whole: dict[str, Item] = {}
    for part in parts:
        whole.update(part)
    return whole


def _common(sets: list[frozenset[Item]]) -> frozenset[Item]:
    return frozenset.intersection(*sets) if sets else frozenset()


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


def _are_unlike(methods: Collection[_Method]) -> bool:
    """Return whether some point was rated by one curve or rule here, and by another there."""
    materials: dict[str, set[str]] = {}
    curves: dict[str, set[tuple[object, ...]]] = {}
    is_by_gauge = any(one.is_by_gauge for one in methods)
    for one in methods:
        curves.setdefault(one.material * is_by_gauge, set()).add(one.curve)
        for point, material in one.materials if is_by_gauge else ():
            materials.setdefault(point, set()).add(material)
    rules = {one.rule for one in methods}
    return max(len(rules), *map(len, materials.values()), *map(len, curves.values()), 0) > 1


def _method(record: Assessment) -> _Method:
    basis = record.settings
    curve = (basis.endurance_limit_mpa, basis.knee_cycles, basis.slope, basis.psi)
    return _Method(
        material=basis.material,
        curve=(*curve, basis.second_slope, basis.mean_stress, basis.survival),
        rule=(basis.rule, basis.critical_sum),
        materials=tuple(
            (folded(one.name), one.material or basis.material)
            for one in record.channels
            if one.life_status != "no-verdict"
        ),
        is_by_gauge=len({one.material for one in record.channels} - {None}) > 1,
    )
