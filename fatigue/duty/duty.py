"""A duty of several roads: its life, and each road's share of the damage."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

from axlegauge.fatigue.analysis.breakdown import Breakdown, breakdown_of
from axlegauge.fatigue.assessment.basis import Basis, DutyLives, basis_of
from axlegauge.fatigue.assessment.counted import CountedChannel
from axlegauge.fatigue.assessment.rating import Rating, values_of
from axlegauge.fatigue.assessment.result import qualified
from axlegauge.fatigue.assessment.target import Target, against_target
from axlegauge.fatigue.curves.materials import folded
from axlegauge.fatigue.damage.life import LifeStatus
from axlegauge.fatigue.damage.rules import RuleConstants
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.fatigue.duty.findings import findings_of
from axlegauge.fatigue.duty.mixing import Leg, MixedPoint
from axlegauge.fatigue.duty.roads import Road, check_distance, check_shares, naming_the_road
from axlegauge.signals.errors import InputError
from axlegauge.signals.findings import note

# These bear on the merged spectrum, so the roads cannot differ in them.
_OF_THE_WHOLE = (*(one.name for one in fields(RuleConstants)), "survival", "target_km")


@dataclass(frozen=True, kw_only=True)
class RoadResult:
    """One road in a duty's result.

    Attributes:
        name: The road's.
        share: Its part of the mileage.
        damage_share: Its part of the damage.
        repeats: How many times it is driven, where the roads are joined.
        distance_km: The length of one pass, in km.
        channel: Its channel at the duty's critical point.
        damage: Σ n/N of one pass.
        life_status: As `Rating.life_status`, for this road alone.
        life_km: The life on this road alone, in km.
        life_in_words: That life in words.
        settings: What it was rated by.
    """

    name: str
    share: float
    damage_share: float | None
    repeats: int | None
    distance_km: float | None
    channel: str | None = None
    damage: float | None = 0.0
    life_status: LifeStatus = "no-damage"
    life_km: float | None = None
    life_in_words: str = "no damage"
    settings: Basis | None = None


@dataclass(frozen=True, kw_only=True)
class ChannelLife:
    """The life of one of a duty's channels, in km and in words, with its curve and survival."""

    name: str
    life_status: LifeStatus
    life_km: float | None
    life_in_words: str
    material: str | None = None
    survival: float = 0.5


@dataclass(frozen=True, kw_only=True)
class Mix(Rating):
    """A duty's result: the `Rating` of its critical channel, with the findings of every road.

    Attributes:
        name: The duty's.
        base_km: The length of one block, in km. `damage` is for that.
        critical_channel: The one with the shortest life, or None if none has a verdict.
        channels: Each one's life.
        roads: Each one's share of the damage, and its own life.
        joins_share: The share of the damage that cycles between joined roads do.
        simulated: Whether any road was simulated.
        settings: The curve and the method.
        target: The verdict against the required life, if one was given.
    """

    name: str
    base_km: float
    critical_channel: str | None
    channels: list[ChannelLife]
    roads: list[RoadResult]
    joins_share: float | None
    simulated: bool
    settings: Basis
    target: Target | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        target = against_target(self, self.trust, self.settings.target_km, self.base_km)
        object.__setattr__(self, "target", target)

    @property
    def subject(self) -> str | None:
        """The channel that goes without saying in `warnings`."""
        return self.critical_channel


class Duty:
    """Several roads, mixed by their shares of the mileage or joined end to end.

    Channels are matched by name across the roads, unless each road has only one.

    Args:
        roads: Up to 100, each with its counted history and its share.
        name: What results call the duty.

    Example:
        >>> from axlegauge.fatigue import count_stress
        >>> dirt = Road(name="dirt", counted=count_stress([-280, 280]), distance_km=1, share=0.1)
        >>> asphalt = Road(name="asphalt", counted=None, share=0.9)
        >>> round(Duty([dirt, asphalt]).mix().life_km)
        524856
    """

    def __init__(self, roads: Sequence[Road], name: str = "duty") -> None:
        check_shares(roads)
        self.name, self.roads = name, [_with_distance(road) for road in roads]
        self._points = [MixedPoint(self.roads, channels) for channels in _matched(self.roads)]
        for point in self._points:
            _require_one_method(point.legs)
        rated = [point for point in self._points if point.rating.life_status != "no-verdict"]
        self.critical = max(rated, key=lambda point: point.rating.severity, default=None)
        self.simulated = any(road.counted and road.counted.simulated for road in roads)
        self.lead = self.critical or self._points[0]

    @property
    def settings(self) -> Settings:
        """Those of the critical point's first road."""
        return self.lead.settings

    @property
    def unrated(self) -> list[str]:
        """The channels that have no verdict."""
        return [one.name for one in self._points if one.rating.life_status == "no-verdict"]

    @property
    def bench_settings(self) -> Settings:
        """Those for a bench test of this duty, without what concerns the roads' own gauges."""
        own = {
            one.name: one.settings.stated_curve
            for one in self._points
            if one.settings.curve != self.settings.curve
        }
        return replace(
            self.settings.uncleaned,
            uncertainty_percent=None,
            table_convention="averages",
            accept=(),
            target_km=None,
            gauge_materials={
                name: replace(curve, thickness_exponent=0.0)  # it has been allowed for
                for name, curve in own.items()
            }
            or None,
        )

    @property
    def is_on_one_curve(self) -> bool:
        """Whether all the roads are rated by the same curve, correction and rule."""
        each = [leg.channel.tally.settings for leg in self.lead.legs]
        ways = {(replace(s.curve, name="any", source=""), s.mean_stress, s.rule) for s in each}
        return len(ways) == 1

    def mix(self) -> Mix:
        """Work out the life on the duty.

        Returns:
            The life, each road's share of the damage, and the findings of every road.
        """
        lead, shares = self.lead, self.lead.damage_shares()
        critical = self.critical.name if self.critical else None
        unrated = self.unrated
        rating = replace(
            lead.rating,
            # On several curves, no one factor on the merged spectrum stands for one on the stress.
            life_blocks_by_stress=lead.rating.life_blocks_by_stress * self.is_on_one_curve,
            verdict=qualified(lead.rating.verdict, critical, unrated),
            findings=findings_of(
                self.roads, self._points, self.critical, on_one_curve=self.is_on_one_curve
            ),
        )
        joined = self.roads[0].repeats is not None
        return Mix(
            **values_of(rating),
            name=self.name,
            base_km=lead.base_km,
            critical_channel=critical,
            channels=[
                ChannelLife(
                    name=p.name,
                    life_status=p.rating.life_status,
                    life_km=p.rating.life_km,
                    life_in_words=p.rating.life_in_words,
                    material=p.rating.material,
                    survival=p.rating.survival,
                )
                for p in self._points
            ],
            roads=[self._result(road, shares.get(road.name)) for road in self.roads],
            joins_share=max(1 - sum(shares.values()), 0) if joined and shares else None,
            simulated=self.simulated,
            settings=basis_of(self.settings, lead.base_km),
        )

    def break_down(self) -> Breakdown:
        """Find which cycles do the damage. Every road is gone through again.

        Returns:
            The critical channel's class table and matrix, for `Mix.base_km` of the duty.
        """
        point = self.rated()
        recorded_km = sum(leg.road.distance_km or 0 for leg in point.legs)
        return breakdown_of(
            point.name, point.sources, point.loading.spectrum, point.rating, recorded_km
        )

    def rated(self) -> MixedPoint:
        """Return the critical point. It refuses if no channel has a verdict."""
        if not self.critical:
            raise InputError(
                f"The duty “{self.name}” cannot be used. {self.lead.rating.verdict}",
                code="no-verdict",
            )
        return self.critical

    def damaging(self) -> MixedPoint:
        """Return the critical point. It refuses unless that takes damage."""
        if not (point := self.rated()).rating.damage:
            raise InputError(
                f"The duty “{self.name}” does no damage by {self.settings.rule}, so no bench test "
                "matches it. haibach counts the cycles below the endurance limit."
            )
        return point

    def lives(self) -> DutyLives:
        """Return each channel's life, for telling a bench test in this duty's km."""
        point = self.damaging()
        self.require_one_curve()
        findings = [
            replace(one, message=f"In the duty: {one.message}")
            for one in self.mix().findings
            if one.severity != "note" and one.code != "estimated-curve"  # the test has that itself
        ]
        if self.simulated:
            message = "The kilometres are those of a duty made from simulated data."
            findings.append(note("simulated", message))
        return DutyLives(
            name=self.name,
            critical_channel=point.name,
            life_km={p.name: p.rating.life_km for p in self._points},
            findings=findings,
        )

    def require_one_curve(self) -> None:
        """Refuse a duty whose roads are rated in different ways."""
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
            life_in_words=leg.alone.life_in_words,
            settings=replace(road.counted.basis, distance_km=road.distance_km),
        )


def _with_distance(road: Road) -> Road:
    if not road.counted and road.repeats is None:
        return road
    own_km = road.counted.basis.distance_km if road.counted else None
    with naming_the_road(road.name):
        distance_km = check_distance(own_km if road.distance_km is None else road.distance_km)
    return replace(road, distance_km=distance_km)


def _matched(roads: Sequence[Road]) -> list[list[CountedChannel | None]]:
    """Return, for each point of the part, its channel on each road."""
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
                what = key.removesuffix("_km").replace("_", " ")
                raise InputError(
                    f"Road “{leg.road.name}”: Its {what} is not that of "
                    f"“{legs[0].road.name}”. It bears on the merged spectrum, so give it once, "
                    "for the whole duty."
                )
