"""What a bench test is to stand for and to prove, and the rig that it runs on."""

import math
from dataclasses import dataclass
from typing import get_args

from axlegauge.fatigue.bench.norms import AxleNorm
from axlegauge.fatigue.bench.proof import CONFIDENCE, SHAPE, require_claim, success_run_factor
from axlegauge.signals.errors import Field, InputError, require_between, require_one_of


@dataclass(frozen=True, kw_only=True)
class BenchTarget:
    """The mileage that a bench test is to stand for, and what is known of the bench.

    Attributes:
        distance_km: The mileage, in km.
        coefficient_mpa_per_kn: The stress for each kN of the bench. By default that of the roads.
        frequency_hz: The bench's cycles in a second, which give each test's hours.
        rated_load_kn: The axle's, in kN, for the verdict against the norm. By default the roads'.
        norm: `axle-beam`, `steered-housing` or `ball-support`.
        levels: How many the block programme has.
        keep: The share of the damage that omitting roads and cycles must keep.
        load_kn: The constant-amplitude test's maximum, in kN. It gives the cycles.
        cycles: That test's cycles, in place of its load.
        load_ratio: That test's minimum load over its maximum.
        reliability: The share of the parts that the test is to prove to reach the mileage, as a
            fraction. Without it, the test is as long as the mileage and proves little.
        confidence: That of the proof, as a fraction. By default 0.9.
        parts: How many are tested, all of which must survive. By default 1.
        shape: The Weibull shape that their lives are assumed to have. By default 2.
        rig_min_kn: The least load that the rig can give, in kN. Below 0 it pulls.
        rig_max_kn: Its greatest load, in kN.
    """

    distance_km: float
    coefficient_mpa_per_kn: float | None = None
    frequency_hz: float | None = None
    rated_load_kn: float | None = None
    norm: AxleNorm = "axle-beam"
    levels: int = 8
    keep: float = 0.99
    load_kn: float | None = None
    cycles: float | None = None
    load_ratio: float = 0.0
    reliability: float | None = None
    confidence: float | None = None
    parts: int | None = None
    shape: float | None = None
    rig_min_kn: float | None = None
    rig_max_kn: float | None = None

    def __post_init__(self) -> None:
        require_one_of("The norm", self.norm, get_args(AxleNorm))
        coefficient = self.coefficient_mpa_per_kn
        size = coefficient and abs(coefficient)
        for words, field, value, low, high in (
            ("The target in km", "target", self.distance_km, 1, 1e9),
            ("The coefficient's size in MPa/kN", "coefficient", size, 1e-6, 1e4),
            ("The frequency in Hz", "frequency", self.frequency_hz, 1e-3, 1e4),
            ("The rated axle load in kN", "rated_load", self.rated_load_kn, 0.1, 3000),
            ("The number of levels", "levels", self.levels, 1, 64),
            ("The share of the damage to keep, as a fraction,", "keep", self.keep, 0.5, 1),
            ("The load in kN", "load", self.load_kn, 1e-3, 1e6),
            ("The cycles", "cycles", self.cycles, 1, 1e12),
            ("The load ratio", "load_ratio", self.load_ratio, -1, 0.9),
            ("The rig's least load in kN", "rig_min", self.rig_min_kn, -1e6, 1e6),
            ("The rig's greatest load in kN", "rig_max", self.rig_max_kn, 1e-3, 1e6),
        ):
            if value is not None:
                require_between(words, value, low, high, field=field)
        if self.load_kn is not None and self.cycles is not None:
            raise InputError("Give the test's load or its cycles: the one follows from the other.")
        self._require_a_claim()
        self._require_the_rigs_reach()

    @property
    def claim(self) -> tuple[float, int, float]:
        """The confidence, the number of parts and the Weibull shape, with their defaults."""
        return (
            CONFIDENCE if self.confidence is None else self.confidence,
            1 if self.parts is None else self.parts,
            SHAPE if self.shape is None else self.shape,
        )

    @property
    def test_factor(self) -> float:
        """How many times the target's damage each part must survive. It is 1 for a plain plan."""
        return success_run_factor(self.reliability, *self.claim) if self.reliability else 1.0

    def _require_a_claim(self) -> None:
        require_claim(self.reliability, *self.claim)
        if self.reliability is None and (self.confidence or self.parts or self.shape):
            raise InputError(
                "A confidence, a number of parts and a shape serve to prove a reliability. Give ",
                Field("reliability", "0.9"),
                " or another.",
            )

    def _require_the_rigs_reach(self) -> None:
        least_kn = -math.inf if self.rig_min_kn is None else self.rig_min_kn
        greatest_kn = self.rig_max_kn or math.inf
        if least_kn >= greatest_kn:
            raise InputError(
                "The rig's least load, ",
                Field("rig_min"),
                ", must be below its greatest, ",
                Field("rig_max"),
                ".",
                code="rig-limits",
                field="rig_min",
            )
        if self.load_kn and not least_kn < self.load_kn <= greatest_kn:
            raise InputError(
                f"The rig cannot give a maximum of {self.load_kn:g} kN. Give a ",
                Field("load"),
                " within its limits, or none.",
                code="rig-limits",
            )
