"""A bench plan's roads: those that can be omitted, and the others' shortened histories."""

from dataclasses import dataclass
from functools import partial

from axlegauge.fatigue.analysis.breakdown import damage_of
from axlegauge.fatigue.analysis.shortening import BYTES_A_SAMPLE, DamageOf, damage_done, shorten
from axlegauge.fatigue.assessment.counted import count_scaled
from axlegauge.fatigue.duty.mixing import Leg, MixedPoint
from axlegauge.signals import memory
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError
from axlegauge.signals.findings import Finding, note

# A history is shortened in memory.
MOST_SAMPLES = 5_000_000


@dataclass(frozen=True, kw_only=True)
class ShortHistory:
    """A road's shortened history, for a rig to replay.

    `damage` is for one pass, as `analyze` finds it; that is `damage_kept` of the road's own.
    It is replayed `repeats` times, in `hours`. `time_kept` is its length over the road's.
    Its loads lie between `min_kn` and `max_kn`.
    """

    samples: int
    duration_s: float | None
    time_kept: float
    damage: float
    damage_kept: float
    repeats: float
    hours: float | None
    min_kn: float | None = None
    max_kn: float | None = None


@dataclass(frozen=True, kw_only=True)
class PlannedRoad:
    """A road in a plan, with what the target holds of it. A table has no `history`."""

    name: str
    distance_km: float
    hours: float | None
    damage_share: float
    omitted: bool
    history: ShortHistory | None


@dataclass(frozen=True)
class Omission:
    """The planned roads, the share of the damage `kept`, and what no history stands for."""

    roads: list[PlannedRoad]
    kept: float
    histories_lack: list[str]
    findings: list[Finding]


def plan_roads(
    point: MixedPoint, distance_km: float, keep: float, life_used: float, mpa_per_kn: float
) -> Omission:
    """Omit the mildest roads while the rest keep enough of the damage, and shorten those.

    The roads are stated for `distance_km`, and their histories together use `life_used`. The
    cycles between joined roads may need any of them, so they count as lost from the start.
    """
    shares, blocks = point.damage_shares(), distance_km / point.base_km
    between = lost = max(round(1 - sum(shares.values()), 12), 0)
    omitted = set()
    for name in sorted(shares, key=lambda name: shares[name] / (point.km[name] or 1)):
        if lost + shares[name] <= 1 - keep:
            lost += shares[name]
            omitted.add(name)
    is_made_up = between <= 1 - keep
    legs, roads, findings = {leg.road.name: leg for leg in point.legs}, [], []
    for name, share in shares.items():
        leg, history = legs.get(name), None
        if leg and share and name not in omitted and not leg.channel.tally.tables:
            try:
                wanted = life_used * share / (1 - lost if is_made_up else 1)
                history = _history(leg, point, keep, wanted, mpa_per_kn)
            except InputError as error:
                findings.append(note("no-short-history", str(error), road=name))
        seconds = leg and leg.alone.duration_s and leg.alone.duration_s * leg.passes * blocks
        roads.append(
            PlannedRoad(
                name=name,
                distance_km=point.km[name] * blocks,
                hours=seconds / 3600 if seconds else None,
                damage_share=share,
                omitted=name in omitted,
                history=history,
            )
        )
    lacking = [one.name for one in roads if one.damage_share and not (one.omitted or one.history)]
    if not is_made_up:
        lacking.append("the cycles between the roads")
    return Omission(roads, 1 - lost if omitted else 1.0, lacking, findings)


def shortened_mpa(leg: Leg, point: MixedPoint, keep: float) -> Samples:
    """Return a road's stress history, cut down to the share `keep` of its damage."""
    tally = leg.channel.tally
    if tally.samples > MOST_SAMPLES:
        raise InputError(f"A history of over {MOST_SAMPLES} samples is not shortened. Split it.")
    memory.expect(BYTES_A_SAMPLE * tally.samples)
    return shorten(leg.channel.history, _damage_on(leg, point), tally.settings.residue, keep)


def _damage_on(leg: Leg, point: MixedPoint) -> DamageOf:
    return partial(damage_of, law=point.law, settings=leg.channel.tally.settings)


def _history(
    leg: Leg, point: MixedPoint, keep: float, life_used: float, mpa_per_kn: float
) -> ShortHistory:
    """Shorten a history, and repeat it until by itself it has used that share of the life."""
    tally, rate_hz = leg.channel.tally, leg.channel.rate_hz
    short, settings = shortened_mpa(leg, point, keep), tally.settings
    done = damage_done(short, _damage_on(leg, point), settings.residue)
    (alone,) = count_scaled(short, 1.0, settings.uncleaned).assessment().channels
    if not alone.damage:
        raise InputError(f"By {settings.rule} it does no damage by itself, so it has no history.")
    repeats = life_used * (alone.critical_sum or 1) / alone.damage
    duration_s = len(short) / rate_hz if rate_hz else None
    min_kn, max_kn = sorted(float(mpa / mpa_per_kn) for mpa in (short.min(), short.max()))
    return ShortHistory(
        samples=len(short),
        duration_s=duration_s,
        time_kept=len(short) / tally.samples,
        damage=alone.damage,
        damage_kept=min(done / point.law.total(tally.loading(settings.residue).spectrum), 1.0),
        repeats=repeats,
        hours=duration_s and duration_s * repeats / 3600,
        min_kn=min_kn,
        max_kn=max_kn,
    )
