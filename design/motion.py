"""Drives a truck over the ground, a piece at a time, and gives the forces at one axle."""

import math
from collections.abc import Iterator

import numpy as np

from axlegauge.design import loop
from axlegauge.design.pace import SpeedProfile
from axlegauge.design.profile import Ground, RoadProfile
from axlegauge.design.vehicle import SLIP_M, Vehicle
from axlegauge.signals.block import Samples

try:
    from axlegauge.design._loop import advance
except ImportError:  # installed without a compiler
    advance = loop.advance

LONGEST_STEP_S = 0.0005
# Of the fastest motion in one step. The scheme is stable up to about 1.
_MOST_RADIANS = 0.15
_STEPS_AT_ONCE = 2**14
# Longer than any wheelbase with its balancer, its tyres and its run-up.
_MARGIN_M = 40.0


def steps_a_sample(vehicle: Vehicle, rate_hz: float) -> int:
    """Return how many time steps each sample needs, to follow the vehicle's fastest motion."""
    step_s = min(LONGEST_STEP_S, _MOST_RADIANS / vehicle.fastest_rad_s)
    return math.ceil(1 / (rate_hz * step_s) - 1e-9)


def run_up_s(vehicle: Vehicle, pace: SpeedProfile, axle: int) -> float:
    """Return how long the truck drives before the time 0.

    The run-up begins with the front tyres short of the road, and ends with that axle on its start.
    """
    lead_m = vehicle.ahead_m[0] - vehicle.ahead_m[axle] + vehicle.front.contact_length_m
    return (lead_m + 0.1) / pace.run_up_m_s


def forces_kn(
    vehicle: Vehicle, profile: RoadProfile, pace: SpeedProfile, axle: int, step_s: float, steps: int
) -> Iterator[tuple[Samples, float]]:
    """Yield the forces at one axle, counted from 0, in pieces with a row for each time step.

    The rows are as `loop.advance` writes them, and begin at the time 0. With each piece comes the
    body's tilt against the road at its end, in radians.
    """
    ground, ahead_m = Ground(profile, _MARGIN_M), np.array(vehicle.ahead_m)
    body = np.array([step_s, vehicle.sprung_mass_kg, vehicle.pitch_inertia_kg_m2, SLIP_M])
    axles, first = _axle_constants(vehicle), -math.ceil(run_up_s(vehicle, pace, axle) / step_s)
    centre_m = (first - 1) * step_s * pace.run_up_m_s - ahead_m[axle]
    state = np.zeros((5, len(axles) + 2))
    state[0] = ground.start_slope * np.array([centre_m, 1, *(centre_m + ahead_m)])
    state[1] = ground.start_slope * pace.run_up_m_s
    state[1, 1] = 0
    for start in range(first, steps, _STEPS_AT_ONCE):
        numbers = np.arange(start - 1, min(start + _STEPS_AT_ONCE, steps) + 1, dtype=np.float64)
        places_m, acceleration_m_s2 = pace.at(numbers * step_s)
        heights_m = np.column_stack(
            [
                ground.under(places_m + offset_m, one.contact_length_m)
                for one, offset_m in zip(vehicle.axles, ahead_m - ahead_m[axle], strict=True)
            ]
        )
        inputs = np.column_stack(
            [
                vehicle.mass_kg * vehicle.cg_height_m * acceleration_m_s2[1:-1],
                heights_m[1:-1],
                (heights_m[2:] - heights_m[:-2]) / (2 * step_s),
            ]
        )
        forces = np.empty((len(inputs), 3))
        advance(body, axles, state, inputs, axle, forces)
        slope = (heights_m[-2, 0] - heights_m[-2, -1]) / (ahead_m[0] - ahead_m[-1])
        yield forces[max(-start, 0) :] / 1000, float(abs(state[0, 1] - slope))


def _axle_constants(vehicle: Vehicle) -> Samples:
    """Return a row for each axle in SI units, in the order that `loop.advance` unpacks."""
    return np.array(
        [
            (
                ahead_m,
                axle.unsprung_mass_kg,
                1000 * static_kn,
                1000 * axle.spring_kn_m,
                1000 * axle.friction_kn,
                1000 * axle.damper_kn_s_m,
                axle.travel_mm / 1000,
                1000 * axle.bump_stop_kn_m,
                1000 * axle.tyre_kn_m,
                1000 * axle.tyre_damping_kn_s_m,
            )
            for axle, ahead_m, static_kn in zip(
                vehicle.axles, vehicle.ahead_m, vehicle.static_kn, strict=True
            )
        ],
        dtype=np.float64,
    )
