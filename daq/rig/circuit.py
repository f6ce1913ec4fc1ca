"""A Wheatstone bridge, resistor by resistor.

It works forwards by Ohm's law and knows none of the formulae that calibration/ uses to work back,
so that each can expose a mistake in the other.

        +V ---+---------+---
              R1        R4         R4 is the active gauge.
              +- - out +-+         R1 and R2 complete a quarter or half bridge inside the box.
              R2        R3
         0 ---+---------+---
"""

from dataclasses import dataclass

_POISSON = 0.3

# The strain that R1 to R4 feel, for a unit strain along the active gauge.
_ARMS = {
    "quarter": (0, 0, 0, 1),
    "half-poisson": (0, 0, -_POISSON, 1),
    "half-bending": (0, 0, -1, 1),
    "full-bending": (-1, 1, -1, 1),
    "full-bending-poisson": (-_POISSON, _POISSON, -1, 1),
    "full-axial-poisson": (-_POISSON, 1, -_POISSON, 1),
}


@dataclass(frozen=True)
class Circuit:
    """A bridge of one `kind`. `imbalance` is the share by which R1 is off its nominal value."""

    kind: str
    gauge_factor: float
    resistance_ohm: float = 350.0
    lead_ohm: float = 0.0
    imbalance: float = 0.0

    def ratio(self, strain: float, shunt_ohm: float | None = None, break_ohm: float = 0) -> float:
        """Return output over supply. A shunt lies across R4, and a break in series with it."""
        nominal, lead, change = self.resistance_ohm, self.lead_ohm, self.gauge_factor * strain
        arm1, arm2, arm3, arm4 = _ARMS[self.kind]
        r1 = nominal * (1 + self.imbalance) * (1 + arm1 * change)
        r2 = nominal * (1 + arm2 * change)
        r3 = nominal * (1 + arm3 * change)
        r4 = nominal * (1 + arm4 * change) + break_ohm
        if shunt_ohm:
            r4 = 1 / (1 / r4 + 1 / shunt_ohm)
        if arm1:  # all four arms are on the part, and the supply reaches them through two leads
            bridge = 1 / (1 / (r1 + r2) + 1 / (r3 + r4))
            supply = bridge / (bridge + 2 * lead)
        else:  # three wires: one lead in series with each of the two outer arms
            supply, r3, r4 = 1.0, r3 + lead, r4 + lead
        return supply * (r3 / (r3 + r4) - r2 / (r1 + r2))
