"""From damage to a life, and a life in words."""

from dataclasses import dataclass
from typing import Literal

LifeStatus = Literal["estimate", "upper-bound", "no-damage", "no-verdict"]

# Below this the life in any unit could overflow a float.
_LEAST_DAMAGE = 1e-280

_BEYOND_KM = 1e8
_BEYOND_HOURS = 1e7
_BEYOND_BLOCKS = 1e12


@dataclass(frozen=True, kw_only=True)
class Life:
    """A median life. `damage` is the sum of n/N for one block, which is one pass of the input."""

    damage: float | None = None
    life_blocks: float | None = None
    life_hours: float | None = None
    life_km: float | None = None


def life_from(damage: float, duration_s: float | None, distance_km: float | None) -> Life:
    if damage < _LEAST_DAMAGE:
        return Life(damage=0.0)
    return Life(
        damage=damage,
        life_blocks=1 / damage,
        life_hours=duration_s / 3600 / damage if duration_s else None,
        life_km=distance_km / damage if distance_km else None,
    )


def life_in_words(life: Life) -> str:
    """The life in the most telling unit that it has."""
    for value, unit, beyond in (
        (life.life_km, "km", _BEYOND_KM),
        (life.life_hours, "hours", _BEYOND_HOURS),
        (life.life_blocks, "passes of this input", _BEYOND_BLOCKS),
    ):
        if value is not None:
            return "far beyond any vehicle's life" if value > beyond else f"{rounded(value)} {unit}"
    return "no damage"


def rounded(value: float) -> str:
    """Three figures, which is more than a fatigue life is good for."""
    value = float(f"{value:.3g}")
    return f"{value:,.0f}".replace(",", " ") if 100 <= value < 1e12 else f"{value:.3g}"
