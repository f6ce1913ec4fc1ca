"""How the lamp blinks in each state of the appliance."""

from typing import Literal

LampState = Literal["idle", "armed", "recording", "trouble"]

# The seconds of a cycle, and those for which it is lit.
_BLINKS: dict[LampState, tuple[float, float]] = {
    "idle": (1, 0),
    "armed": (2, 1),
    "recording": (1, 1),
    "trouble": (0.4, 0.2),
}


def is_lit(state: LampState, time_s: float) -> bool:
    cycle_s, lit_s = _BLINKS[state]
    return time_s % cycle_s < lit_s
