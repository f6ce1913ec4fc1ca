"""The load on one axle of a truck that rides over a road."""

import math
from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np

from axlegauge.design.doubts import without_a_finding
from axlegauge.design.motion import LONGEST_STEP_S, forces_kn, run_up_s, steps_a_sample
from axlegauge.design.pace import SpeedProfile, steady
from axlegauge.design.profile import RoadProfile
from axlegauge.design.vehicle import TYPICAL_TRUCK, Vehicle
from axlegauge.fatigue.assessment.counted import Counted, count_scaled
from axlegauge.fatigue.damage.life import percent
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.signals import memory, progress
from axlegauge.signals.block import Samples, in_pieces
from axlegauge.signals.errors import Field, InputError, require_between, require_one_of
from axlegauge.signals.figures import sig_figs
from axlegauge.signals.findings import Finding, Judged, bad, doubtful, note
from axlegauge.signals.units import GRAVITY_M_S2

Force = Literal["tyre", "spring", "inertia"]

RATE_HZ = 500.0
# The most driving in one simulation, at the usual rate and step.
# A higher rate or a shorter step leaves less.
MOST_HOURS = 5.0
CHANNEL = "load_kn"

_NOTABLE_FLIGHT = 0.05
_SMALL_ANGLE = 0.25


@dataclass(frozen=True, kw_only=True)
class RideSummary(Judged):
    """What was simulated, and the statistics of the load at the chosen axle.

    Its findings are doubtful where the model may give too long a life, and otherwise notes.

    Attributes:
        vehicle: The vehicle's name.
        typical: Whether it has typical values, and is no real truck.
        road: The road's name.
        road_class: The class of ISO 8608 that is nearest to the road.
        axle: The axle, from 1 at the front.
        force: Which force the load is: `tyre`, `spring` or `inertia`.
        distance_km: The distance that was driven, in km.
        duration_s: The time that it took, in s.
        mean_speed_kmh: The mean speed in km/h, stops included.
        rate_hz: Samples a second.
        step_s: The simulation's time step, in s.
        samples: The number of samples.
        static_kn: The load at rest, in kN.
        min_kn: The least load, in kN.
        max_kn: The greatest load, in kN.
        deviation_kn: The load's standard deviation, in kN.
        airborne_share: The share of the time for which the axle's wheels are off the ground.
        bump_stop_share: The share of the time for which it is on its bump stops.
        simulated: Always true.
    """

    vehicle: str
    typical: bool
    road: str
    road_class: str
    axle: int
    force: Force
    distance_km: float
    duration_s: float
    mean_speed_kmh: float
    rate_hz: float
    step_s: float
    samples: int
    static_kn: float
    min_kn: float
    max_kn: float
    deviation_kn: float
    airborne_share: float
    bump_stop_share: float
    simulated: bool = True


@dataclass(frozen=True, eq=False)
class Ride:
    """The simulated load on one axle, sampled from the time 0 while that axle is on the road.

    Attributes:
        load_kn: The load in kN, at the summary's `rate_hz`.
        distance_km: How far the axle has come at each sample, in km.
        summary: What was simulated, the load's statistics, and the findings.
    """

    load_kn: Samples
    distance_km: Samples
    summary: RideSummary

    @property
    def findings(self) -> list[Finding]:
        """What a life from this ride inherits from it."""
        return self.summary.findings

    def count(self, coefficient_mpa_per_kn: float, settings: Settings | None = None) -> Counted:
        """Turn the load into stress, and count its cycles.

        Args:
            coefficient_mpa_per_kn: The stress in MPa for each kN of load.
            settings: The S-N curve and the damage rule. By default those of `Settings()`.

        Returns:
            The counted stress, marked as simulated: for an assessment, a duty's road or a report.
        """
        require_between(
            "The coefficient's size in MPa/kN",
            abs(coefficient_mpa_per_kn),
            1e-6,
            1e4,
            field="coefficient",
        )
        about = self.summary
        counted = count_scaled(
            self.load_kn,
            coefficient_mpa_per_kn,
            settings or Settings(),
            rate_hz=about.rate_hz,
            distance_km=about.distance_km,
        )
        (channel,) = counted.channels
        measurement = replace(
            channel.measurement,
            name=CHANNEL,
            coefficient_mpa_per_kn=coefficient_mpa_per_kn,
            findings=self.findings,  # alone: a truck that stands still is no stuck logger
        )
        return replace(
            counted,
            channels=[replace(channel, measurement=measurement)],
            basis=replace(counted.basis, coefficient_mpa_per_kn=coefficient_mpa_per_kn),
            simulated=True,
            source=description(about),
        )


def description(ride: RideSummary) -> str:
    """Return one line that says what was simulated, as the source of a record or a file."""
    return (
        f"{ride.force} force at axle {ride.axle} of {ride.vehicle}"
        f"{' (typical values)' * ride.typical} on {ride.road}: {sig_figs(ride.distance_km, 5)} km "
        f"at {sig_figs(ride.mean_speed_kmh)} km/h"
    )


def simulate(
    road: RoadProfile,
    speed_kmh: float | SpeedProfile,
    vehicle: Vehicle = TYPICAL_TRUCK,
    *,
    axle: int | None = None,
    force: Force = "tyre",
    rate_hz: float = RATE_HZ,
    most_hours: float = MOST_HOURS,
) -> Ride:
    """Drive a truck over a road, and give the load on one of its axles.

    The model is a rigid body that bounces and pitches on its axles, with leaf-spring friction, bump
    stops, and tyres that can leave the ground. The time step is at most 0.5 ms, and at most a
    sample's: a rate of 4000 Hz halves it.

    Args:
        road: The road, from `make_road` or `road_profile`.
        speed_kmh: A steady speed in km/h, or the result of `varying_speed`.
        vehicle: The truck. By default one with typical values, which is no real truck.
        axle: The axle, from 1 at the front. By default the last.
        force: `tyre` for the force on the ground, `spring` for that through the suspension, or
            `inertia` for the static load plus the axle's mass times its acceleration.
        rate_hz: Samples a second, from 200 to 8000.
        most_hours: Refuse a ride that is more work than so many hours of driving at 500 Hz.

    Returns:
        The load in kN, with its summary.

    Example:
        >>> from axlegauge.design import make_road
        >>> ride = simulate(make_road("C", 0.1), speed_kmh=36)
        >>> len(ride.load_kn), ride.summary.duration_s, round(ride.summary.static_kn)
        (5001, 10.0, 127)
        >>> ride.count(coefficient_mpa_per_kn=0.8).assessment().simulated
        True
    """
    require_one_of("The force", force, get_args(Force), field="force")
    pace = speed_kmh if isinstance(speed_kmh, SpeedProfile) else steady(speed_kmh, road.length_m)
    if min(abs(pace.origin_m), abs(pace.origin_m - road.distance_m[0])) > 1e-3:
        raise InputError(
            f"The speeds begin at {pace.origin_m:.10g} m, and the road at "
            f"{road.distance_m[0]:.10g} m. Begin them there, or at 0 to count from there."
        )
    at = axle_index(vehicle, axle)
    require_affordable(hours_of_work(road, pace, vehicle, at, rate_hz), most_hours)
    every = steps_a_sample(vehicle, rate_hz)
    samples = math.floor(pace.time_to(road.length_m) * rate_hz + 1e-6) + 1
    step_s, steps = 1 / (rate_hz * every), (samples - 1) * every + 1
    static_kn = vehicle.static_kn[at]
    weight_kn = vehicle.axles[at].unsprung_mass_kg * GRAVITY_M_S2 / 1000
    memory.expect(16 * (len(road.distance_m) + samples))
    road_class = road.road_class  # this and the deviation need room while they are worked out
    load_kn, done, airborne, stopped, thrown = np.empty(samples), 0, 0, 0, False
    for piece, tilt in forces_kn(vehicle, road, pace, at, step_s, steps):
        thrown |= tilt > _SMALL_ANGLE
        airborne += int(np.count_nonzero(piece[:, 0] == 0))
        stopped += int(np.count_nonzero(piece[:, 2]))
        kept = np.arange(-done % every, len(piece), every)
        tyre_kn, carried_kn = piece[kept, 0], piece[kept, 1]
        by_force = {
            "tyre": tyre_kn,
            "spring": static_kn - weight_kn + carried_kn,
            "inertia": tyre_kn - carried_kn,
        }
        load_kn[(done + kept) // every] = by_force[force]
        done += len(piece)
        progress.report(road.name, done, steps)
    deviation_kn, distance_km = float(load_kn.std()), np.empty(samples)
    for part in in_pieces(samples):
        distance_km[part] = pace.at(np.arange(part.start, part.stop) * every * step_s)[0] / 1000
    if distance_km[-1] < 5e-4:
        raise InputError(
            "The truck covers less than a metre. Give the speed over a longer stretch."
        )
    summary = RideSummary(
        vehicle=vehicle.name,
        typical=vehicle.typical,
        road=road.name,
        road_class=road_class,
        axle=at + 1,
        force=force,
        distance_km=float(distance_km[-1]),
        duration_s=(samples - 1) / rate_hz,
        mean_speed_kmh=3600 * float(distance_km[-1]) * rate_hz / (samples - 1),
        rate_hz=rate_hz,
        step_s=step_s,
        samples=samples,
        static_kn=static_kn - weight_kn * (force == "spring"),
        min_kn=float(load_kn.min()),
        max_kn=float(load_kn.max()),
        deviation_kn=deviation_kn,
        airborne_share=airborne / steps,
        bump_stop_share=stopped / steps,
    )
    findings = _findings(summary, road, pace, vehicle)
    if thrown:
        message = (
            "The truck is thrown too far for a model of small angles, so these loads cannot be "
            "trusted."
        )
        remedy = "Lower the speed or brake less hard, and check the road and the vehicle."
        findings.append(bad("simulation-limits", message, remedy))
    return Ride(load_kn, distance_km, summary.with_findings(findings))


def axle_index(vehicle: Vehicle, axle: int | None) -> int:
    """Return the index from 0 of the axle with that number from 1. None is the last."""
    count = len(vehicle.axles)
    if axle is not None and axle not in range(1, count + 1):
        raise InputError(
            f"The axle must be from 1, the front one, to {count}.",
            code="out-of-range",
            field="axle",
        )
    return (count if axle is None else int(axle)) - 1


def hours_of_work(
    road: RoadProfile, pace: SpeedProfile, vehicle: Vehicle, at: int, rate_hz: float
) -> float:
    """Return the hours of driving, at the usual rate and step, that would cost as much."""
    require_between("The rate in Hz", rate_hz, 200, 8000, field="rate")
    hours = (pace.time_to(road.length_m) + run_up_s(vehicle, pace, at)) / 3600
    return hours * rate_hz * max(1 / RATE_HZ, steps_a_sample(vehicle, rate_hz) * LONGEST_STEP_S)


def require_affordable(hours: float, most_hours: float) -> None:
    if hours > most_hours:
        raise InputError(
            f"That is the work of {sig_figs(hours)} hours of driving, and the limit is "
            f"{most_hours:g}. Give a shorter ",
            Field("length"),
            ". A high rate and a very stiff vehicle also add to the work.",
        )


def _findings(
    ride: RideSummary, road: RoadProfile, pace: SpeedProfile, vehicle: Vehicle
) -> list[Finding]:
    of_the_files = without_a_finding([*road.warnings, *pace.warnings], road.findings)
    findings = [*road.findings, *(note("simulation-limits", text) for text in of_the_files)]
    hop_hz = vehicle.natural_hz[-1]
    if ride.typical:
        message = f"The vehicle “{ride.vehicle}” has typical values, and is no real truck."
        remedy = "Describe your own to get loads that hold for it."
        findings.append(note("simulated", message, remedy, field="vehicle"))
    if pace.length_m < road.length_m * (1 - 1e-9):
        message = (
            f"The speeds end after {sig_figs(pace.length_m, 6)} m of the road's "
            f"{sig_figs(road.length_m, 6)} m, and so does the ride."
        )
        findings.append(note("simulation-limits", message))
    # Waves that are shorter than the contact hardly reach the axle.
    wave_m = max(ride.mean_speed_kmh / 3.6 / hop_hz, vehicle.axles[ride.axle - 1].contact_length_m)
    if road.step_m > wave_m / 2:
        message = (
            f"The road's points are {sig_figs(road.step_m)} m apart, so it lacks the waves that "
            "make the wheels hop, and the life is too long."
        )
        remedy = f"They should be {sig_figs(wave_m / 4, 2)} m apart."
        findings.append(doubtful("simulation-limits", message, remedy, field="road"))
    if ride.rate_hz < 15 * hop_hz:
        message = (
            f"The wheels hop at {sig_figs(hop_hz)} Hz, and {ride.rate_hz:g} samples a second cut "
            "those peaks short."
        )
        remedy = f"Raise the rate to {30 * hop_hz:.0f} Hz."
        findings.append(doubtful("slow-sampling", message, remedy, field="rate"))
    if ride.airborne_share > _NOTABLE_FLIGHT:
        message = (
            f"The wheels are off the ground for {percent(ride.airborne_share)} of the time. "
            "Few drivers would keep to this speed, and the loads are less certain."
        )
        findings.append(note("simulation-limits", message))
    if ride.force == "inertia":
        message = "m·z̈ + F_static misses the body's bounce, so it is not the load on the housing."
        remedy = "Rate the force at the tyre or through the spring."
        findings.append(doubtful("from-acceleration", message, remedy, field="force"))
    return findings
