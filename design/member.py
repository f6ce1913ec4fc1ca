"""A section of a part on the bench: its stress, its deflection and its natural frequency."""

import math
from dataclasses import dataclass, field
from typing import Literal, get_args

from axlegauge.fatigue.bench.norms import AxleNorm
from axlegauge.signals.errors import InputError, require_between, require_one_of

Loading = Literal["bending", "torsion", "tension"]

SECTIONS = {
    "bending": ("section modulus", "cm³"),
    "torsion": ("polar modulus", "cm³"),
    "tension": ("area", "cm²"),
}


@dataclass(frozen=True, kw_only=True)
class Member:
    """A section of the part, and how the bench loads it.

    In `bending` half of the load acts on each side, `arm_mm` inside the wheel. In `torsion` all of
    it acts at that arm. `section` is in cm³, or in cm² for `tension`; without it one is found.
    `height_mm` gives the stiffness, and `mass_kg` is what vibrates on it.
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
        require_one_of("The loading", self.loading, get_args(Loading))
        require_one_of("The norm", self.norm, get_args(AxleNorm))
        for words, value, low, high in (
            ("The load in kN", self.load_kn, 1e-3, 1e5),
            ("The arm in mm", self.arm_mm, 5, 1e4),
            ("The section", self.section, 1e-3, 1e6),
            ("The rated load in kN", self.rated_load_kn, 1e-3, 1e5),
            ("The track in mm", self.track_mm, 100, 1e4),
            ("The height in mm", self.height_mm, 5, 2000),
            ("The modulus in MPa", self.modulus_mpa, 1e3, 1e6),
            ("The mass in kg", self.mass_kg, 0.1, 1e6),
            *(("A frequency in Hz", hz, 1e-3, 1e5) for hz in self.natural_hz + self.excitation_hz),
        ):
            if value is not None:
                require_between(words, value, low, high)
        if len(self.natural_hz + self.excitation_hz) > 200:
            raise InputError("Give at most 200 frequencies.")
        if self.mass_kg and not (self.track_mm and self.height_mm):
            raise InputError("To give a natural frequency, the mass needs --track and --height.")
        if (self.arm_mm is None) != (self.loading == "tension"):
            remedy = "needs --arm in mm" if self.arm_mm is None else "has no use for --arm"
            raise InputError(f"A section in {self.loading} {remedy}.")
        if self.loading != "bending" and (self.track_mm or self.height_mm or self.mass_kg):
            raise InputError("Only bending has a use for --track, --height and --mass.")
        if self.arm_mm and self.track_mm and 2 * self.arm_mm > self.track_mm:
            raise InputError("The arm goes from a wheel to its spring: at most half of the track.")

    def demand(self, load_kn: float) -> float:
        """The stress in MPa times the section: a moment in N·m, or a force in hN."""
        if self.arm_mm is None:
            return 10 * load_kn
        return load_kn * self.arm_mm / (2 if self.loading == "bending" else 1)

    def deflection_mm_per_m(self, section: float) -> float | None:
        """At the middle of an even beam under the rated load, for each metre of track."""
        rigidity = self._rigidity_n_mm2(section)
        if not (rigidity and self.rated_load_kn and self.track_mm and self.arm_mm):
            return None
        side_n, arm, track = 500 * self.rated_load_kn, self.arm_mm, self.track_mm
        return side_n * arm * (3 * track**2 - 4 * arm**2) / (24 * rigidity) / (track / 1000)

    def bending_hz(self, section: float) -> float | None:
        """Of that beam on rigid supports, with all of the mass at its middle."""
        if not ((rigidity := self._rigidity_n_mm2(section)) and self.track_mm and self.mass_kg):
            return None
        return math.sqrt(1000 * 48 * rigidity / self.track_mm**3 / self.mass_kg) / math.tau

    def _rigidity_n_mm2(self, section: float) -> float | None:
        """E·I, for a section that is symmetric about its neutral axis."""
        return self.height_mm and self.modulus_mpa * 1000 * section * self.height_mm / 2
