"""A duty of several roads: its life, and each road's share of the damage."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

from axlegauge.fatigue.analysis.breakdown import Breakdown, breakdown_of
from axlegauge.fatigue.assessment import cautions
from axlegauge.fatigue.assessment.basis import Basis, DutyLives, basis_of
from axlegauge.fatigue.assessment.counted import CountedChannel
from axlegauge.fatigue.assessment.rating import Rating, survival_factor, values_of
from axlegauge.fatigue.assessment.result import missed_point_warnings, qualified
from axlegauge.fatigue.curves.materials import folded
from axlegauge.fatigue.damage.life import LifeStatus, bounded_in_words
from axlegauge.fatigue.damage.rules import RuleConstants
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.fatigue.duty.mixing import Leg, MixedPoint
from axlegauge.fatigue.duty.roads import Road, check_distance, check_shares, naming_the_road
from axlegauge.signals.errors import InputError

# A road with less of the damage than this may rest on few cycles without harm to the answer.
_NOTABLE_SHARE = 0.2
_OF_THE_WHOLE = (*(one.name for one in fields(RuleConstants)), "survival")


@dataclass(frozen=True, kw_only=True)
class RoadResult:
    """`share` is of the mileage. `damage` is for one pass, and `life_km` for this road alone."""

    name: str
    share: float
    damage_share: float | None
    repeats: int | None
    distance_km: float | None
    channel: str | None = None
    damage: float | None = 0.0
    life_status: LifeStatus = "no-damage"
    life_km: float | None = None
    settings: Basis | None = None


@dataclass(frozen=True, kw_only=True)
class ChannelLife:
    name: str
    life_status: LifeStatus
    life_km: float | None


@dataclass(frozen=True, kw_only=True)
class Mix(Rating):
    """The critical channel's result. A block is `base_km` of the duty, and `damage` is for that.

    `joins_share` is the share of the damage that cycles between joined roads do.
    """

    name: str
    base_km: float
    critical_channel: str | None
    channels: list[ChannelLife]
    roads: list[RoadResult]
    joins_share: float | None
    simulated: bool
    settings: Basis


class Duty:
    """Channels are matched by name across the roads, unless each road has only one."""

    def __init__(self, roads: Sequence[Road], name: str = "duty") -> None:
        check_shares(roads)
        self.name, self.roads = name, [_with_distance(road) for road in roads]
        self._points = [MixedPoint(self.roads, channels) for channels in _matched(self.roads)]
        _require_one_method(self._points[0].legs)
        rated = [point for point in self._points if point.rating.life_status != "no-verdict"]
        self.critical = max(rated, key=lambda point: point.rating.severity, default=None)
        self.simulated = any(road.counted and road.counted.simulated for road in roads)
        self.lead = self.critical or self._points[0]

    @property
    def settings(self) -> Settings:
        return self.lead.settings

    @property
    def unrated(self) -> list[str]:
        return [one.name for one in self._points if one.rating.life_status == "no-verdict"]

    @property
    def bench_settings(self) -> Settings:
        """For rating a bench test as this duty is rated. Its gauges have their own faults."""
        return replace(
            self.settings.uncleaned, uncertainty_percent=None, table_convention="averages"
        )

    @property
    def is_on_one_curve(self) -> bool:
        """Whether all the roads are rated by the same curve, correction and rule."""
        each = [leg.channel.tally.settings for leg in self.lead.legs]
        ways = {(replace(s.curve, name="any", source=""), s.mean_stress, s.rule) for s in each}
        return len(ways) == 1

    def mix(self) -> Mix:
        lead, shares = self.lead, self.lead.damage_shares()
        critical = self.critical.name if self.critical else None
        unrated = self.unrated
        rating = replace(
            lead.rating,
            verdict=qualified(lead.rating.verdict, critical, unrated),
            warnings=missed_point_warnings(unrated if critical else []) + self._warnings(shares),
        )
        joined = self.roads[0].repeats is not None
        return Mix(
            **values_of(rating),
            name=self.name,
            base_km=lead.base_km,
            critical_channel=critical,
            channels=[
                ChannelLife(name=p.name, life_status=p.rating.life_status, life_km=p.rating.life_km)
                for p in self._points
            ],
            roads=[self._result(road, shares.get(road.name)) for road in self.roads],
            joins_share=max(1 - sum(shares.values()), 0) if joined and shares else None,
            simulated=self.simulated,
            settings=basis_of(self.settings, lead.base_km),
        )

    def break_down(self) -> Breakdown:
        """Of the critical channel, for `base_km` of the duty."""
        point = self.rated()
        return breakdown_of(point.name, point.sources, point.loading.spectrum, point.settings)

    def rated(self) -> MixedPoint:
        if not self.critical:
            raise InputError(f"The duty “{self.name}” cannot be used. {self.lead.rating.verdict}")
        return self.critical

    def damaging(self) -> MixedPoint:
        if not (point := self.rated()).rating.damage:
            raise InputError(
                f"The duty “{self.name}” does no damage by {self.settings.rule}, so no bench test "
                "matches it. haibach counts the cycles below the endurance limit."
            )
        return point

    def lives(self) -> DutyLives:
        point, settings, warnings = self.damaging(), self.settings, []
        self.require_one_curve()
        factor = survival_factor(settings.survival, settings.curve.scatter)
        if point.rating.life_status == "upper-bound":
            warnings.append("The duty's life is an upper bound, and so are the kilometres of it.")
        if self.simulated:
            warnings.append("The kilometres are those of a duty made from simulated data.")
        return DutyLives(
            name=self.name,
            critical_channel=point.name,
            life_km={p.name: p.rating.life_km and p.rating.life_km / factor for p in self._points},
            warnings=warnings,
        )

    def require_one_curve(self) -> None:
        if not self.is_on_one_curve:
            raise InputError(
                "The roads are rated by different curves or rules, and a bench test can have only "
                "one. Give the material, the mean stress and the rule for the whole duty."
            )

    def _result(self, road: Road, damage_share: float | None) -> RoadResult:
        result = RoadResult(
            name=road.name,
            share=road.share or self.lead.km[road.name] / self.lead.base_km,
            damage_share=damage_share,
            repeats=road.repeats,
            distance_km=road.distance_km,
        )
        leg = next((leg for leg in self.lead.legs if leg.road is road), None)
        if not leg or not road.counted:
            return result
        return replace(
            result,
            channel=leg.alone.name,
            damage=leg.alone.damage,
            life_status=leg.alone.life_status,
            life_km=leg.alone.life_km,
            settings=replace(road.counted.basis, distance_km=road.distance_km),
        )

    def _warnings(self, shares: dict[str, float]) -> list[str]:
        lead, of_roads = self.lead, {}
        for leg in lead.legs:
            alone, dropped = leg.alone, [leg.alone.verdict]
            if shares.get(leg.road.name, 0) < _NOTABLE_SHARE:
                dropped += cautions.thin_evidence(alone.cycles_for_half, alone.first_half_share)
            of_roads[leg.road.name] = [text for text in alone.warnings if text not in dropped]
        warnings = cautions.once_each(of_roads)
        if unmeasured := [road.name for road in self.roads if not road.counted]:
            warnings.append(f"Taken to do no damage, with no data: {', '.join(unmeasured)}.")
        if not self.is_on_one_curve:
            warnings.append("The roads are rated by different curves or rules. The first is shown.")
        warnings += [
            f"The life of {point.name} is {bounded_in_words(point.rating.life)}, so it may be the "
            "critical point."
            for point in self._points
            if point is not lead and point.rating.life_status == "upper-bound"
        ]
        unrated = [
            p for p in self._points if p is not lead and p.rating.life_status == "no-verdict"
        ]
        return [
            *lead.rating.warnings,
            *(f"{p.name}: {p.rating.verdict}" for p in unrated),
            *warnings,
        ]


def _with_distance(road: Road) -> Road:
    if not road.counted and road.repeats is None:
        return road
    own_km = road.counted.basis.distance_km if road.counted else None
    with naming_the_road(road.name):
        distance_km = check_distance(own_km if road.distance_km is None else road.distance_km)
    return replace(road, distance_km=distance_km)


def _matched(roads: Sequence[Road]) -> list[list[CountedChannel | None]]:
    """For each point, its channel on each road."""
    named = {
        road.name: {folded(one.name): one for one in road.counted.channels}
        for road in roads
        if road.counted
    }
    if not named:
        raise InputError("At least one road must have a record or a file.")
    if all(len(channels) == 1 for channels in named.values()):
        return [[road.counted.channels[0] if road.counted else None for road in roads]]
    (first, wanted), *others = named.items()
    for name, channels in others:
        if channels.keys() != wanted.keys():
            own, expected = (
                ", ".join(c.name for c in some.values()) for some in (channels, wanted)
            )
            raise InputError(
                f"Road “{name}”: Its channels ({own}) are not those of “{first}” ({expected}). "
                "Choose one channel for each road."
            )
    return [[named[road.name][key] if road.counted else None for road in roads] for key in wanted]


def _require_one_method(legs: Sequence[Leg]) -> None:
    each = [leg.channel.tally.settings for leg in legs]
    keys = (
        _OF_THE_WHOLE if all(one.is_linear for one in each) else (*_OF_THE_WHOLE, "rule", "curve")
    )
    for leg, settings in zip(legs, each, strict=True):
        for key in keys:
            if getattr(settings, key) != getattr(each[0], key):
                raise InputError(
                    f"Road “{leg.road.name}”: Its {key.replace('_', ' ')} is not that of "
                    f"“{legs[0].road.name}”. It bears on the merged spectrum, so give it once, "
                    "for the whole duty."
                )
