"""Wheatstone bridges: from the output ratio to strain."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from axlegauge.signals.block import Samples
from axlegauge.signals.errors import require_between, require_one_of

BridgeKind = Literal[
    "quarter",
    "half-poisson",
    "half-bending",
    "full-bending",
    "full-bending-poisson",
    "full-axial-poisson",
]


def require_poisson(poisson: float) -> None:
    require_between("Poisson's ratio", poisson, 0, 0.5, field="poisson")


@dataclass(frozen=True, kw_only=True)
class Bridge:
    """A strain-gauge bridge, which turns its output into strain.

    Attributes:
        kind: `quarter`, with or without a dummy gauge; `half-poisson`; `half-bending`;
            `full-bending`, which serves for shear too; `full-bending-poisson`; or
            `full-axial-poisson`.
        gauge_factor: The relative change of resistance for a strain of 1, as on the gauge's packet.
        resistance_ohm: One gauge's resistance, in Ω.
        lead_ohm: One lead's resistance, in Ω.
        poisson: Poisson's ratio of the part.

    Example:
        >>> bridge = Bridge(kind="full-bending", gauge_factor=2, resistance_ohm=350)
        >>> float(bridge.strain_ue(-0.002))
        1000.0
    """

    kind: BridgeKind
    gauge_factor: float
    resistance_ohm: float
    lead_ohm: float = 0.0
    poisson: float = 0.3

    def __post_init__(self) -> None:
        require_one_of("The bridge's kind", self.kind, get_args(BridgeKind))
        require_between("The gauge factor", self.gauge_factor, 0.5, 250)
        require_between("The gauge's resistance in ohms", self.resistance_ohm, 50, 10_000)
        require_between("A lead's resistance in ohms", self.lead_ohm, 0, self.resistance_ohm / 4)
        require_poisson(self.poisson)

    def strain_ue(self, ratio: ArrayLike) -> Samples:
        """Convert the bridge's output to strain, corrected for its leads.

        Args:
            ratio: Vout/Vex in V/V, loaded minus unloaded. It is negative in tension.

        Returns:
            The strain at the active gauge in microstrain, in the shape of `ratio`.
        """
        vr, nu = np.asarray(ratio, dtype=np.float64), self.poisson
        lead_share = self.lead_ohm / self.resistance_ohm
        if self.kind.startswith("full"):
            vr = vr * (1 + 2 * lead_share)  # the two supply leads take part of the excitation
            lead_share = 0
        match self.kind:
            case "quarter":
                change = -4 * vr / (1 + 2 * vr)
            case "half-poisson":
                change = -4 * vr / ((1 + nu) - 2 * vr * (nu - 1))
            case "half-bending":
                change = -2 * vr
            case "full-bending":
                change = -vr
            case "full-bending-poisson":
                change = -2 * vr / (1 + nu)
            case "full-axial-poisson":
                change = -2 * vr / ((1 + nu) - vr * (nu - 1))
        return np.asarray(change * ((1 + lead_share) * 1e6 / self.gauge_factor))


def shunt_ratio(resistance_ohm: float, shunt_ohm: float) -> float:
    """Return the step in Vout/Vex when a shunt is put across one arm, on any kind of bridge."""
    return resistance_ohm / (4 * shunt_ohm + 2 * resistance_ohm)
