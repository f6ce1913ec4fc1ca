"""One point of the part on all the roads of a duty: their spectra as one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from axlegauge.fatigue.analysis.breakdown import WeightedChannel
from axlegauge.fatigue.assessment.concluding import conclude
from axlegauge.fatigue.assessment.counted import CountedChannel
from axlegauge.fatigue.assessment.rating import no_verdict, over_span, rate
from axlegauge.fatigue.assessment.result import ChannelAssessment
from axlegauge.fatigue.assessment.tally import Tally
from axlegauge.fatigue.counting.cycle_table import CycleTable, table_of
from axlegauge.fatigue.counting.cycles import Cycles, concatenate
from axlegauge.fatigue.counting.rainflow import Rainflow, Residue
from axlegauge.fatigue.damage.loading import join_loadings
from axlegauge.fatigue.damage.summing import law_of
from axlegauge.fatigue.duty.roads import Road
from axlegauge.fatigue.trust.measurement import Measurement
from axlegauge.signals.findings import Finding

# Damage and cycles are stated for this much of a duty whose roads have shares.
BASE_KM = 100.0


@dataclass(frozen=True, eq=False)
class Leg:
    """A road's channel and its own result. It is passed `passes` times in the base length."""

    road: Road
    channel: CountedChannel
    alone: ChannelAssessment
    passes: float


class MixedPoint:
    """One point of the part over the whole duty: its merged spectrum, and its `rating`.

    `channels` has one for each road, or None for a road that is taken to do no damage. `km` is what
    `base_km` of the duty holds of each road.
    """

    def __init__(self, roads: Sequence[Road], channels: Sequence[CountedChannel | None]) -> None:
        self.legs = [
            _leg(road, channel) for road, channel in zip(roads, channels, strict=True) if channel
        ]
        self.name, self.settings = self.legs[0].channel.name, self.legs[0].channel.tally.settings
        joined = roads[0].repeats is not None
        self.km = {road.name: _km_of(road) for road in roads}
        for leg in self.legs if joined else ():
            self.km[leg.road.name] *= leg.alone.present_share
        self.base_km = sum(self.km.values()) if joined else BASE_KM
        self.sources = [
            WeightedChannel(
                leg.channel, leg.passes, "discard" if joined else leg.channel.tally.settings.residue
            )
            for leg in self.legs
        ] + ([WeightedChannel(_across_the_joins(self.legs), 1.0, "discard")] if joined else [])
        self.loading = join_loadings(
            [one.channel.tally.loading(one.residue).times(one.weight) for one in self.sources]
        )
        self.law = law_of(self.loading.spectrum, self.settings)
        if cause := next(filter(None, map(_cause_of_no_verdict, self.legs)), None):
            self.rating = no_verdict(cause)
        else:
            cuts = (leg.channel.measurement.cut_short_by for leg in self.legs)
            self.rating = rate(
                self.loading, self.settings, next(filter(None, cuts), None), self.base_km
            )
        seconds = [leg.passes * (leg.alone.duration_s or 0) for leg in self.legs]
        timed = len(self.legs) == len(roads) and all(leg.alone.duration_s for leg in self.legs)
        self.rating = over_span(self.rating, sum(seconds) if timed else None, self.base_km)

    def damage_shares(self) -> dict[str, float]:
        """Return each road's share of the damage.

        What they leave of 1 is done by the cycles between joined roads.
        """
        if not self.rating.damage:
            return {}
        damages = dict.fromkeys(self.km, 0.0)
        for leg in self.legs:
            tally = leg.channel.tally
            own = tally.loading(tally.settings.residue).spectrum
            damages[leg.road.name] = leg.passes * self.law.total(own)
        whole = max(self.rating.damage, sum(damages.values()))
        return {name: damage / whole for name, damage in damages.items()}


def _cause_of_no_verdict(leg: Leg) -> Finding | None:
    """Return why a road has no verdict, if it has none."""
    if leg.alone.life_status != "no-verdict":
        return None
    return replace(leg.channel.measurement.fault or leg.alone.findings[0], road=leg.road.name)


def _km_of(road: Road) -> float:
    if road.repeats is None:
        return BASE_KM * (road.share or 0)
    return road.repeats * (road.distance_km or 0)


def _leg(road: Road, channel: CountedChannel) -> Leg:
    assert road.counted
    assert road.distance_km
    basis = replace(road.counted.basis, distance_km=road.distance_km)
    (alone,) = conclude([(channel.tally, channel.measurement)], basis, simulated=False).channels
    covered_km = road.distance_km * max(alone.present_share, 1e-12)
    return Leg(road, channel, alone, road.repeats or _km_of(road) / covered_km)


def _across_the_joins(legs: Sequence[Leg]) -> CountedChannel:
    """Return the cycles that the roads' residues close among themselves, put end to end."""
    settings = max(
        (leg.channel.tally.settings for leg in legs), key=lambda one: one.uncertainty_percent or 0
    )
    tallies, passes = [leg.channel.tally for leg in legs], [leg.passes for leg in legs]
    tally, table = Tally(settings), _closed_among(tallies, passes, settings.residue)
    tally.add_table(table)
    if any(one.spikeless for one in tallies):
        spikeless = [one.spikeless or one for one in tallies]
        tally.spikeless = Tally(settings)
        tally.spikeless.add_table(_closed_among(spikeless, passes, settings.residue))
    return CountedChannel(
        tally=tally, measurement=Measurement(name=""), replay=lambda: iter([table])
    )


def _closed_among(tallies: list[Tally], passes: list[float], residue: Residue) -> CycleTable:
    counter, found = Rainflow(), []
    for tally, times in zip(tallies, passes, strict=True):
        found += [counter.feed(tally.open_points) for _ in range(min(int(times), 2))]
        if times > 2:  # from its third pass on, each closes the same cycles
            third = counter.feed(tally.open_points)
            found.append(Cycles(third.range, third.mean, third.count * (times - 2)))
    return table_of(concatenate([*found, counter.remaining(residue)]))
