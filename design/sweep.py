"""The life on one road against the speed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from axlegauge.design import ride
from axlegauge.design.pace import steady
from axlegauge.design.profile import RoadProfile
from axlegauge.design.vehicle import TYPICAL_TRUCK, Vehicle
from axlegauge.fatigue.assessment.basis import Basis
from axlegauge.fatigue.assessment.target import Target
from axlegauge.fatigue.damage.life import LifeStatus
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.signals import progress
from axlegauge.signals.errors import InputError
from axlegauge.signals.findings import Judged

_MOST_SPEEDS = 40


@dataclass(frozen=True, kw_only=True)
class LifeAtSpeed(Judged):
    """The life, and the load's statistics as in a ride's summary, at one speed of a sweep.

    `cycles_for_half` is how many cycles did half of the damage. Its findings are all that hold
    at this speed, and `target` is the verdict against any required life.
    """

    speed_kmh: float
    life_status: LifeStatus
    life_km: float | None
    life_in_words: str = ""
    max_kn: float
    deviation_kn: float
    airborne_share: float
    bump_stop_share: float
    cycles_for_half: int | None
    target: Target | None = None

    @property
    def subject(self) -> str:
        """The channel that goes without saying in `warnings`."""
        return ride.CHANNEL


@dataclass(frozen=True, kw_only=True)
class SpeedSweep(Judged):
    """The life on one road at each of several speeds.

    Its findings are those of all the speeds. One that holds at only some has its speed as `road`.

    Attributes:
        vehicle: The vehicle's name.
        typical: Whether it has typical values, and is no real truck.
        road: The road's name.
        axle: The axle, from 1 at the front.
        force: Which force was rated: `tyre`, `spring` or `inertia`.
        distance_km: The road's length, in km.
        speeds: For each `speed_kmh`, the slowest first, its `life_km` and the load's statistics.
        settings: The curve and the rule that were used.
        simulated: Always true.
    """

    vehicle: str
    typical: bool
    road: str
    axle: int
    force: ride.Force
    distance_km: float
    speeds: list[LifeAtSpeed]
    settings: Basis
    simulated: bool = True

    @property
    def subject(self) -> str:
        """The channel that goes without saying in `warnings`."""
        return ride.CHANNEL


def sweep_speed(
    road: RoadProfile,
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
    """Drive the same road at each of several steady speeds, and rate each ride.

    Args:
        road: The road, from `make_road` or `road_profile`.
        speeds_kmh: From 1 to 40 speeds, in km/h.
        coefficient_mpa_per_kn: The stress in MPa for each kN of load.
        settings: The S-N curve and the damage rule. By default those of `Settings()`.
        vehicle: The truck. By default one with typical values, which is no real truck.
        axle: The axle, from 1 at the front. By default the last.
        force: `tyre` for the force on the ground, `spring` for that through the suspension, or
            `inertia` for the static load plus the axle's mass times its acceleration.
        rate_hz: Samples a second, from 200 to 8000.
        most_hours: The limit on the work, as in `simulate`, for all the speeds together.

    Returns:
        The life in km at each speed.

    Example:
        >>> from axlegauge.design import make_road
        >>> slow, fast = sweep_speed(make_road("D", 0.1), [20, 60], 1.5).speeds
        >>> fast.life_km < slow.life_km
        True
    """
    if not 1 <= len(speeds_kmh) <= _MOST_SPEEDS:
        raise InputError(f"Give 1 to {_MOST_SPEEDS} speeds, not {len(speeds_kmh)}.", field="speeds")
    paces = {speed: steady(speed, road.length_m, "speeds") for speed in sorted(speeds_kmh)}
    at = ride.axle_index(vehicle, axle)
    hours = sum(ride.hours_of_work(road, pace, vehicle, at, rate_hz) for pace in paces.values())
    ride.require_affordable(hours, most_hours)
    runs = []
    for speed, pace in paces.items():
        with progress.renamed(road.name, f"{road.name} at {speed:g} km/h"):
            one = ride.simulate(
                road, pace, vehicle, axle=axle, force=force, rate_hz=rate_hz, most_hours=most_hours
            )
        assessment = one.count(coefficient_mpa_per_kn, settings).assessment()
        runs.append((speed, one.summary, assessment.target, assessment.channels[0]))
    findings = [
        one
        if all(one in other.findings for *_, other in runs)
        else replace(one, road=f"{speed:g} km/h")
        for speed, *_, rated in runs
        for one in rated.findings
    ]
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
                life_in_words=rated.life_in_words,
                max_kn=summary.max_kn,
                deviation_kn=summary.deviation_kn,
                airborne_share=summary.airborne_share,
                bump_stop_share=summary.bump_stop_share,
                cycles_for_half=rated.cycles_for_half,
                target=target,
                findings=rated.findings,
            )
            for speed, summary, target, rated in runs
        ],
        settings=assessment.settings,
        findings=findings,
    )
