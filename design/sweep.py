"""The life on one road against the speed."""

from collections.abc import Sequence
from dataclasses import dataclass

from axlegauge.design import ride
from axlegauge.design.pace import steady
from axlegauge.design.profile import Profile
from axlegauge.design.vehicle import TYPICAL_TRUCK, Vehicle
from axlegauge.fatigue.assessment.basis import Basis
from axlegauge.fatigue.damage.life import LifeStatus
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.signals.errors import InputError

_MOST_SPEEDS = 40


@dataclass(frozen=True, kw_only=True)
class LifeAtSpeed:
    """`warnings` are those that do not hold at every speed."""

    speed_kmh: float
    life_status: LifeStatus
    life_km: float | None
    max_kn: float
    deviation_kn: float
    airborne_share: float
    bump_stop_share: float
    cycles_for_half: int | None
    warnings: list[str]


@dataclass(frozen=True, kw_only=True)
class SpeedSweep:
    vehicle: str
    typical: bool
    road: str
    axle: int
    force: ride.Force
    distance_km: float
    speeds: list[LifeAtSpeed]
    settings: Basis
    simulated: bool = True
    warnings: list[str]


def sweep_speed(
    road: Profile,
    speeds_kmh: Sequence[float],
    coefficient_mpa_per_kn: float,
    settings: Settings | None = None,
    vehicle: Vehicle = TYPICAL_TRUCK,
    *,
    axle: int | None = None,
    force: ride.Force = "tyre",
    rate_hz: float = ride.RATE_HZ,
    most_hours: float = ride.MOST_HOURS,
) -> SpeedSweep:
    """The same road is driven at each speed. `most_hours` is for all of them together."""
    if not 1 <= len(speeds_kmh) <= _MOST_SPEEDS:
        raise InputError(f"Give 1 to {_MOST_SPEEDS} speeds, not {len(speeds_kmh)}.")
    paces = {speed: steady(speed, road.length_m) for speed in sorted(speeds_kmh)}
    at = ride.axle_index(vehicle, axle)
    hours = sum(ride.hours_of_work(road, pace, vehicle, at, rate_hz) for pace in paces.values())
    ride.require_affordable(hours, most_hours)
    runs = []
    for speed, pace in paces.items():
        one = ride.simulate(
            road, pace, vehicle, axle=axle, force=force, rate_hz=rate_hz, most_hours=most_hours
        )
        assessment = one.count(coefficient_mpa_per_kn, settings).assessment()
        runs.append((speed, one.summary, assessment.channels[0]))
    common = [text for text in runs[0][2].warnings if all(text in c.warnings for *_, c in runs)]
    return SpeedSweep(
        vehicle=vehicle.name,
        typical=vehicle.typical,
        road=road.name,
        axle=at + 1,
        force=force,
        distance_km=road.length_m / 1000,
        speeds=[
            LifeAtSpeed(
                speed_kmh=speed,
                life_status=rated.life_status,
                life_km=rated.life_km,
                max_kn=summary.max_kn,
                deviation_kn=summary.deviation_kn,
                airborne_share=summary.airborne_share,
                bump_stop_share=summary.bump_stop_share,
                cycles_for_half=rated.cycles_for_half,
                warnings=[text for text in rated.warnings if text not in common],
            )
            for speed, summary, rated in runs
        ],
        settings=assessment.settings,
        warnings=common,
    )
