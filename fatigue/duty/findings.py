"""A duty's findings: those of every road at every point, and those of the mixing itself."""

from collections.abc import Sequence

from axlegauge.fatigue.assessment.concluding import beside_the_critical
from axlegauge.fatigue.assessment.result import unknown_critical_point
from axlegauge.fatigue.duty.mixing import Leg, MixedPoint
from axlegauge.fatigue.duty.roads import Road
from axlegauge.fatigue.trust.evidence import THIN_EVIDENCE
from axlegauge.fatigue.trust.same_point import same_point_findings
from axlegauge.signals.findings import NO_VERDICT, Finding, accepting, note, on_channel, on_roads

# A road with less of the damage than this may rest on few cycles without harm to the answer.
_NOTABLE_SHARE = 0.2
# These judge a rating, so a duty has its own in place of each road's.
_OF_A_RATING = ("near-the-limit", "harsh-method", "plain-steel-curve")


def findings_of(
    roads: Sequence[Road],
    points: Sequence[MixedPoint],
    critical: MixedPoint | None,
    *,
    on_one_curve: bool,
) -> list[Finding]:
    """Return all that bears on the duty's life. `critical` is None if no point has a verdict."""
    of_roads: dict[str, list[Finding]] = {}
    for point in points:
        shares = point.damage_shares() if point is critical else None
        for leg in point.legs:
            share = None if shares is None else shares.get(leg.road.name, 0)
            of_roads.setdefault(leg.road.name, []).extend(_of_a_leg(leg, share))
    legs = (critical or points[0]).legs
    own = same_point_findings({leg.road.name: leg.channel.name for leg in legs})
    if critical:
        own += on_channel(critical.rating.findings, critical.name)
        own += unknown_critical_point(
            [p.name for p in points if p.rating.life_status == "no-verdict"]
        )
    else:
        own.append(NO_VERDICT)
    own += [
        note(
            "critical-point-unknown",
            f"The life of {point.name} is {point.rating.life_in_words}, so it may be the critical "
            "point.",
        )
        for point in points
        if point is not critical and point.rating.life_status == "upper-bound"
    ]
    if unmeasured := [road.name for road in roads if not road.counted]:
        message = f"Taken to do no damage, with no data: {', '.join(unmeasured)}."
        own.append(note("unmeasured-road", message))
    if not on_one_curve:
        message = "The roads are rated by different curves or rules. The first is shown."
        own.append(note("mixed-methods", message))
    by_every_road = set.intersection(*(set(leg.channel.tally.settings.accept) for leg in legs))
    return [*on_roads(of_roads), *accepting(own, by_every_road)]


def _of_a_leg(leg: Leg, damage_share: float | None) -> list[Finding]:
    """Return one road's findings at one point. It has a share only at the critical point."""
    alone = beside_the_critical(leg.alone) if damage_share is None else leg.alone
    findings = [one for one in alone.findings if one.code not in _OF_A_RATING]
    if (damage_share or 0) < _NOTABLE_SHARE:
        findings = [one for one in findings if one.code not in THIN_EVIDENCE]
    return findings
