"""A truck in the pitch plane: a rigid body on two axles, or on three with a balancer behind."""

import math
from dataclasses import dataclass

import numpy as np

from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError, require_between, require_text
from axlegauge.signals.units import GRAVITY_M_S2

# A leaf spring's friction builds up over this much travel.
SLIP_M = 0.002

_AXLE_LIMITS = {
    "unsprung_mass_kg": (10, 2e4),
    "spring_kn_m": (10, 1e5),
    "friction_kn": (0, 500),
    "damper_kn_s_m": (0, 2000),
    "travel_mm": (5, 1000),
    "bump_stop_kn_m": (0, 1e6),
    "tyre_kn_m": (100, 1e5),
    "tyre_damping_kn_s_m": (0, 500),
    "contact_length_m": (0, 2),
}
_BODY_LIMITS = {
    "sprung_mass_kg": (200, 1e6),
    "wheelbase_m": (1, 15),
    "cg_height_m": (0, 6),
}


@dataclass(frozen=True, kw_only=True)
class Axle:
    """One axle, with the springs, dampers and tyres of both of its sides together.

    On a balancer, `spring_kn_m` and `friction_kn` are this axle's half of the springs.

    Attributes:
        unsprung_mass_kg: The axle with its wheels, in kg.
        spring_kn_m: The springs' stiffness, in kN/m.
        friction_kn: The dry friction of the springs' leaves, in kN.
        damper_kn_s_m: The dampers' rate, in kN·s/m.
        travel_mm: From the laden position up to the bump stops, in mm.
        bump_stop_kn_m: The bump stops' stiffness, in kN/m.
        tyre_kn_m: The tyres' stiffness, in kN/m.
        tyre_damping_kn_s_m: The tyres' damping, in kN·s/m.
        contact_length_m: The length of a tyre's contact in m, over which the road is averaged.
    """

    unsprung_mass_kg: float
    spring_kn_m: float
    friction_kn: float
    damper_kn_s_m: float
    travel_mm: float
    bump_stop_kn_m: float
    tyre_kn_m: float
    tyre_damping_kn_s_m: float
    contact_length_m: float

    def __post_init__(self) -> None:
        for key, limits in _AXLE_LIMITS.items():
            require_between(key, getattr(self, key), *limits)


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    """A truck in the pitch plane: a rigid body on two axles, or on three with a balancer.

    Attributes:
        name: What results call it.
        typical: Whether its values are only typical, which every result then warns of.
        sprung_mass_kg: The body with its load, in kg.
        pitch_inertia_kg_m2: The sprung mass's moment of inertia in pitch, in kg·m².
        cg_behind_front_m: From the front axle to the sprung mass's centre of gravity, in m.
        cg_height_m: The height of the whole truck's centre of gravity, in m.
        wheelbase_m: From the front axle to the rear one, or to midway between two, in m.
        balancer_span_m: Between the two rear axles, in m. With None there is one rear axle.
        front: The front axle.
        rear: The rear axle, or each of the two.

    Example:
        >>> from dataclasses import replace
        >>> empty = replace(TYPICAL_TRUCK, name="empty", sprung_mass_kg=9_700)
        >>> empty.mass_kg, len(empty.axles)
        (13000, 3)
    """

    name: str
    typical: bool = False
    sprung_mass_kg: float
    pitch_inertia_kg_m2: float
    cg_behind_front_m: float
    cg_height_m: float
    wheelbase_m: float
    balancer_span_m: float | None = None
    front: Axle
    rear: Axle

    def __post_init__(self) -> None:
        require_text("The vehicle's name", self.name)
        for key, limits in _BODY_LIMITS.items():
            require_between(key, getattr(self, key), *limits)
        base_m = self.wheelbase_m
        require_between(
            "cg_behind_front_m, which lies between the axles,",
            self.cg_behind_front_m,
            0.02 * base_m,
            0.98 * base_m,
        )
        require_between(
            "pitch_inertia_kg_m2, for this mass and wheelbase,",
            self.pitch_inertia_kg_m2,
            *(self.sprung_mass_kg * (share * base_m) ** 2 for share in (0.1, 2)),
        )
        if self.balancer_span_m is not None:
            require_between("balancer_span_m", self.balancer_span_m, 0.5, base_m)
        for number, (axle, load_kn) in enumerate(zip(self.axles, self.static_kn, strict=True), 1):
            if (sag_m := load_kn / axle.tyre_kn_m) > 0.3:
                raise InputError(
                    f"Under {load_kn:.0f} kN the tyres of axle {number} would sink {sag_m:.2f} m. "
                    "Check the masses, and give tyre_kn_m for all of an axle's tyres together."
                )

    @property
    def axles(self) -> list[Axle]:
        return [self.front, self.rear] + [self.rear] * (self.balancer_span_m is not None)

    @property
    def mass_kg(self) -> float:
        return self.sprung_mass_kg + sum(axle.unsprung_mass_kg for axle in self.axles)

    @property
    def ahead_m(self) -> list[float]:
        """How far each axle is ahead of the sprung mass's centre, in m."""
        rear_m, span_m = self.cg_behind_front_m - self.wheelbase_m, self.balancer_span_m
        rear = [rear_m + span_m / 2, rear_m - span_m / 2] if span_m else [rear_m]
        return [self.cg_behind_front_m, *rear]

    @property
    def static_kn(self) -> list[float]:
        """The load on the ground under each axle at rest, in kN."""
        behind, others = self.cg_behind_front_m / self.wheelbase_m, len(self.axles) - 1
        shares = [1 - behind] + [behind / others] * others
        return [
            (share * self.sprung_mass_kg + axle.unsprung_mass_kg) * GRAVITY_M_S2 / 1000
            for share, axle in zip(shares, self.axles, strict=True)
        ]

    @property
    def natural_hz(self) -> list[float]:
        """The undamped natural frequencies, lowest first, with no friction and no bump stop."""
        springs, _, tyres = self._strokes()
        squares = self._eigenvalues(
            (springs, [axle.spring_kn_m for axle in self.axles]),
            (tyres, [axle.tyre_kn_m for axle in self.axles]),
        )
        return [math.sqrt(square) / math.tau for square in squares.tolist()]

    @property
    def fastest_rad_s(self) -> float:
        """A bound on the fastest motion: with the friction sticking and every bump stop met."""
        (springs, dampers, tyres), axles = self._strokes(), self.axles
        squares = self._eigenvalues(
            (springs, [axle.spring_kn_m + 2 * axle.friction_kn / SLIP_M for axle in axles]),
            (dampers, [axle.bump_stop_kn_m for axle in axles]),
            (tyres, [axle.tyre_kn_m for axle in axles]),
        )
        decays = self._eigenvalues(
            (dampers, [axle.damper_kn_s_m for axle in axles]),
            (tyres, [axle.tyre_damping_kn_s_m for axle in axles]),
        )
        return math.sqrt(squares[-1]) + float(decays[-1])

    def _strokes(self) -> tuple[Samples, Samples, Samples]:
        """Return each spring's, damper's and tyre's stroke for a unit of bounce, pitch and hop."""
        count = len(self.axles)
        dampers = np.column_stack([-np.ones(count), -np.array(self.ahead_m), np.eye(count)])
        springs = dampers.copy()
        springs[1:] = dampers[1:].mean(axis=0)
        return springs, dampers, np.eye(count, count + 2, 2)

    def _eigenvalues(self, *elements: tuple[Samples, list[float]]) -> Samples:
        """Return the eigenvalues of those stiffnesses, or those dampings, over the masses."""
        masses = [axle.unsprung_mass_kg for axle in self.axles]
        roots = np.sqrt([self.sprung_mass_kg, self.pitch_inertia_kg_m2, *masses])
        matrix = sum(1000 * strokes.T @ np.diag(values) @ strokes for strokes, values in elements)
        return np.asarray(np.linalg.eigvalsh(matrix / np.outer(roots, roots)), dtype=np.float64)


# A laden three-axle truck of 33 t, with a balancer behind. Its values are typical, not measured.
TYPICAL_TRUCK = Vehicle(
    name="laden 6x6",
    typical=True,
    sprung_mass_kg=29_700,
    pitch_inertia_kg_m2=130_000,
    cg_behind_front_m=3.65,
    cg_height_m=1.7,
    wheelbase_m=4.6,
    balancer_span_m=1.4,
    front=Axle(
        unsprung_mass_kg=900,
        spring_kn_m=700,
        friction_kn=4,
        damper_kn_s_m=25,
        travel_mm=90,
        bump_stop_kn_m=4000,
        tyre_kn_m=2000,
        tyre_damping_kn_s_m=2,
        contact_length_m=0.3,
    ),
    rear=Axle(
        unsprung_mass_kg=1200,
        spring_kn_m=2000,
        friction_kn=10,
        damper_kn_s_m=20,
        travel_mm=100,
        bump_stop_kn_m=8000,
        tyre_kn_m=4000,
        tyre_damping_kn_s_m=4,
        contact_length_m=0.3,
    ),
)


@dataclass(frozen=True)
class VehicleFacts:
    """A vehicle's mass, axle loads and frequencies, to check on a weighbridge and a shaker."""

    vehicle: Vehicle
    mass_kg: float
    static_kn: list[float]
    natural_hz: list[float]


def vehicle_facts(vehicle: Vehicle) -> VehicleFacts:
    return VehicleFacts(vehicle, vehicle.mass_kg, vehicle.static_kn, vehicle.natural_hz)
