"""A section of a part on the bench: its stress, its deflection and its natural frequency."""

import math
from dataclasses import dataclass, field
from typing import Literal, get_args

from axlegauge.fatigue.bench.norms import AxleNorm
from axlegauge.signals.errors import Field, InputError, require_between, require_one_of

Loading = Literal["bending", "torsion", "tension"]

# What measures a section under each loading, and its unit.
SECTIONS = {
    "bending": ("section modulus", "cm³"),
    "torsion": ("polar modulus", "cm³"),
    "tension": ("area", "cm²"),
}
_TRACK, _HEIGHT, _MASS = Field("track"), Field("height"), Field("mass")


@dataclass(frozen=True, kw_only=True)
class Member:
    """A section of a part, and how the bench loads it. Each optional value allows more checks.

    Attributes:
        load_kn: The bench's maximum load, in kN.
        loading: In `bending` half of the load acts on each side, at the arm. In `torsion` all of it
            acts at the arm. `tension` has no arm.
        arm_mm: From a wheel's centre to its spring, or the torque's arm, in mm.
        section: A section to check: its modulus in cm³, or for `tension` its area in cm². Without
            it, the section that is needed is found.
        rated_load_kn: The axle's rated load in kN, for the norm, static safety and deflection.
        norm: The bench norm that the axle is held to.
        track_mm: Between the wheels' centres, in mm.
        height_mm: The section's height in mm, which gives its stiffness.
        modulus_mpa: Young's modulus in MPa.
        mass_kg: The mass that vibrates on the beam in kg, which gives its natural frequency.
        natural_hz: Natural frequencies that are already known, in Hz.
        excitation_hz: Frequencies that those must keep clear of, in Hz.
    """

    load_kn: float
    loading: Loading = "bending"
    arm_mm: float | None = None
    section: float | None = None
    rated_load_kn: float | None = None
    norm: AxleNorm = "axle-beam"
    track_mm: float | None = None
    height_mm: float | None = None
    modulus_mpa: float = 210_000.0
    mass_kg: float | None = None
    natural_hz: list[float] = field(default_factory=list)
    excitation_hz: list[float] = field(default_factory=list)

    def __post_init__(self) -> None:
        require_one_of("The loading", self.loading, get_args(Loading), field="loading")
        require_one_of("The norm", self.norm, get_args(AxleNorm), field="norm")
        for words, option, value, low, high in (
            ("The load in kN", "load", self.load_kn, 1e-3, 1e5),
            ("The arm in mm", "arm", self.arm_mm, 5, 1e4),
            ("The section", "section", self.section, 1e-3, 1e6),
            ("The rated load in kN", "rated_load", self.rated_load_kn, 1e-3, 1e5),
            ("The track in mm", "track", self.track_mm, 100, 1e4),
            ("The height in mm", "height", self.height_mm, 5, 2000),
            ("The modulus in MPa", "modulus", self.modulus_mpa, 1e3, 1e6),
            ("The mass in kg", "mass", self.mass_kg, 0.1, 1e6),
            *(("A frequency in Hz", "natural", hz, 1e-3, 1e5) for hz in self.natural_hz),
            *(("A frequency in Hz", "excitation", hz, 1e-3, 1e5) for hz in self.excitation_hz),
        ):
            if value is not None:
                require_between(words, value, low, high, field=option)
        if len(self.natural_hz + self.excitation_hz) > 200:
            raise InputError("Give at most 200 frequencies.")
        if self.mass_kg and not (self.track_mm and self.height_mm):
            raise InputError(
                "To give a natural frequency, the mass needs ", _TRACK, " and ", _HEIGHT, "."
            )
        if (self.arm_mm is None) != (self.loading == "tension"):
            verb, end = ("needs", " in mm.") if self.arm_mm is None else ("has no use for", ".")
            raise InputError(f"A section in {self.loading} {verb} ", Field("arm"), end)
        if self.loading != "bending" and (self.track_mm or self.height_mm or self.mass_kg):
            raise InputError(
                "Only bending has a use for ", _TRACK, ", ", _HEIGHT, " and ", _MASS, "."
            )
        if self.arm_mm and self.track_mm and 2 * self.arm_mm > self.track_mm:
            raise InputError(
                "The arm goes from a wheel to its spring: at most half of the track.", field="arm"
            )

    def demand(self, load_kn: float) -> float:
        """Return the stress in MPa times the section: a moment in N·m, or a force in hN."""
        if self.arm_mm is None:
            return 10 * load_kn
        return load_kn * self.arm_mm / (2 if self.loading == "bending" else 1)

    def deflection_mm_per_m(self, section: float) -> float | None:
        """Return an even beam's sag at its middle under the rated load, per metre of track."""
        rigidity = self._rigidity_n_mm2(section)
        if not (rigidity and self.rated_load_kn and self.track_mm and self.arm_mm):
            return None
        side_n, arm, track = 500 * self.rated_load_kn, self.arm_mm, self.track_mm
        return side_n * arm * (3 * track**2 - 4 * arm**2) / (24 * rigidity) / (track / 1000)

    def bending_hz(self, section: float) -> float | None:
        """Return that beam's natural frequency on rigid supports, with the mass at its middle."""
        if not ((rigidity := self._rigidity_n_mm2(section)) and self.track_mm and self.mass_kg):
            return None
        return math.sqrt(1000 * 48 * rigidity / self.track_mm**3 / self.mass_kg) / math.tau

    def _rigidity_n_mm2(self, section: float) -> float | None:
        """Return E·I, for a section that is symmetric about its neutral axis."""
        return self.height_mm and self.modulus_mpa * 1000 * section * self.height_mm / 2
