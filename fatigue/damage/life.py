"""From damage to a life, and a life in words."""

from dataclasses import dataclass, replace
from typing import Literal

from axlegauge.signals.figures import sig_figs

LifeStatus = Literal["estimate", "upper-bound", "no-damage", "no-verdict"]

# Below this the life in any unit could overflow a float.
_LEAST_DAMAGE = 1e-270

_BEYOND_KM = 1e8
_BEYOND_HOURS = 1e7
_BEYOND_BLOCKS = 1e12


@dataclass(frozen=True, kw_only=True)
class Life:
    """A life by one rule. A block is one pass of the input. What does not exist is None.

    Attributes:
        damage: Σ n/N of one block.
        critical_sum: The damage at which the part fails.
        life_blocks: The life in blocks.
        life_hours: The life in hours, if the input has a time.
        life_km: The life in km, if it has a distance.
        at_most: Whether the true life is shorter.
        in_words: The life in the most telling unit that it has.
    """

    damage: float | None = None
    critical_sum: float | None = None
    life_blocks: float | None = None
    life_hours: float | None = None
    life_km: float | None = None
    at_most: bool = False
    in_words: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "in_words", bounded_in_words(self))

    def times(self, factor: float) -> "Life":
        """Return a life so many times as long."""
        return replace(
            self,
            damage=self.damage and self.damage / factor,
            life_blocks=self.life_blocks and self.life_blocks * factor,
            life_hours=self.life_hours and self.life_hours * factor,
            life_km=self.life_km and self.life_km * factor,
        )


def life_from(damage: float, critical_sum: float, *, at_most: bool) -> Life:
    """Return the life in blocks, given the damage of one."""
    if damage < _LEAST_DAMAGE:
        return Life(damage=0.0, critical_sum=critical_sum)
    blocks = critical_sum / damage
    return Life(damage=damage, critical_sum=critical_sum, life_blocks=blocks, at_most=at_most)


def over_block(life: Life, duration_s: float | None, distance_km: float | None) -> Life:
    """Return the life with its hours and kilometres, given the time and distance of one block."""
    blocks = life.life_blocks
    return replace(
        life,
        life_hours=blocks * duration_s / 3600 if blocks and duration_s else None,
        life_km=blocks * distance_km if blocks and distance_km else None,
    )


def kind_of_life(survival: float) -> str:
    """Return what a life at that survival is called."""
    return "median life" if survival == 0.5 else f"life at {100 * survival:g} % survival"


def life_in_words(life: Life, digits: int = 3) -> str:
    """Return the life in the most telling unit that it has."""
    for value, unit, beyond in (
        (life.life_km, "km", _BEYOND_KM),
        (life.life_hours, "hours", _BEYOND_HOURS),
        (life.life_blocks, "passes of this input", _BEYOND_BLOCKS),
    ):
        if value is not None:
            return (
                "far beyond any vehicle's life"
                if value > beyond
                else f"{rounded(value, digits)} {unit}"
            )
    return "no damage"


def bounded_in_words(life: Life, digits: int = 3) -> str:
    """Return `life_in_words`, after "at most" for an upper bound."""
    words = life_in_words(life, digits)
    return f"at most {words}" if life.at_most else words


def rounded(value: float, digits: int = 3) -> str:
    """Return a number for reading. Three figures are more than a fatigue life is good for."""
    value = float(f"{value:.{digits}g}")
    return f"{value:,.0f}".replace(",", " ") if 100 <= value < 1e12 else sig_figs(value)


def percent(share: float, least: float = 1e-4) -> str:
    """Return a share in %. One that is neither nothing nor all is not rounded to look so."""
    if 0 < share < least:
        return f"under {100 * least:g} %"
    return "over 99.9 %" if 0.9995 <= share < 1 - 1e-12 else f"{rounded(100 * share)} %"
