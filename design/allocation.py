"""From a vehicle's required life and reliability to the mean lives of its units and parts."""

from dataclasses import dataclass
from statistics import NormalDist

from axlegauge.signals.errors import InputError, require_between
from axlegauge.signals.figures import sig_figs

_USUAL_VARIATION = (0.2, 0.5)


@dataclass(frozen=True, kw_only=True)
class Allocation:
    """The mean lives that a vehicle's units and parts need.

    Attributes:
        life_km: The vehicle's required life in km, as given.
        reliability: The share of vehicles that must reach it, as given.
        unit_reliability: The share of each unit that must reach it.
        part_reliability: The same for each part.
        unit_life_km: The mean life that a unit needs, in km.
        part_life_km: The mean life that a part needs, in km.
        variation: The coefficient of variation V of a life, as given.
        by_variation: For a chart, rows of V, the unit's life and the part's in km.
        warnings: Doubts about the result, as sentences.
    """

    life_km: float
    reliability: float
    unit_reliability: float
    part_reliability: float
    unit_life_km: float
    part_life_km: float
    variation: float
    by_variation: list[tuple[float, float, float]]
    warnings: list[str]


def require_reliability(reliability: float) -> None:
    """Refuse a reliability that is no fraction from 0.01 to just under 1."""
    if reliability == 1:
        raise InputError(
            "A reliability of 1 would need a part that never fails. Give less, such as 0.99.",
            code="out-of-range",
            field="reliability",
        )
    require_between(
        "The reliability, as a fraction,", reliability, 0.01, 0.999999, field="reliability"
    )


def require_count(name: str, count: int, most: int, *, field: str | None = None) -> None:
    """Refuse all but a whole number from 1 to `most`. `name` begins the message."""
    if count not in range(1, most + 1):
        raise InputError(
            f"{name} must be a whole number from 1 to {most}.", code="out-of-range", field=field
        )


def allocate(
    life_km: float, reliability: float, units: int, parts: int, variation: float
) -> Allocation:
    """Find the mean lives that units and parts need for a vehicle's required reliability.

    The vehicle fails with its first unit, and a unit with its first part. Lives are normally
    distributed. With t = Φ⁻¹(1 − p) for the reliability p that each needs:

        L_unit = L / (1 + V·t_unit)
        L_part = L_unit / (1 + V·t_part)

    Args:
        life_km: The life L that the vehicle must reach, in km.
        reliability: The share of the vehicles that must reach it, below 1.
        units: The number of units in the vehicle, such as its axles and its gearbox.
        parts: The number of parts in each unit that limit its life.
        variation: V, a life's standard deviation over its mean. It is usually 0.2 to 0.5.

    Returns:
        The reliability and the mean life that each unit and each part needs.

    Example:
        >>> round(allocate(300_000, 0.9, units=1, parts=1, variation=0.2).unit_life_km, -3)
        403000.0
    """
    require_between("The life in km", life_km, 1, 1e9, field="life")
    require_reliability(reliability)
    require_count("The number of units", units, 1000, field="units")
    require_count("The number of parts in a unit", parts, 1000, field="parts")
    require_between("The coefficient of variation", variation, 0.001, 1, field="variation")
    of_unit, of_part = reliability ** (1 / units), reliability ** (1 / (units * parts))
    t_unit, t_part = (-NormalDist().inv_cdf(share) for share in (of_unit, of_part))
    if 1 + variation * t_part <= 0:
        raise InputError(
            f"The normal model has no answer: with a variation of {variation:g}, more than "
            f"{sig_figs(1 - of_part)} of the parts would fail at once, whatever their mean life. "
            f"The variation must be under {sig_figs(-1 / t_part)}, or else the reliability lower."
        )

    def lives_km(spread: float) -> tuple[float, float]:
        unit_km = life_km / (1 + spread * t_unit)
        return unit_km, unit_km / (1 + spread * t_part)

    unit_km, part_km = lives_km(variation)
    widest = max(variation, 0.85 / max(-t_part, 1.7))
    warnings, (low, high) = [], _USUAL_VARIATION
    if not low <= variation <= high:
        warnings.append(f"The variation is outside the {low} to {high} that is usual for parts.")
    if 1 + variation * t_part < 0.25:
        more = variation - 0.01
        warnings.append(
            "The normal model is near the end of its range, so the answer is unsteady: a variation "
            f"of {sig_figs(more)} asks for only {100 * lives_km(more)[1] / part_km:.0f} % of this "
            "life."
        )
    return Allocation(
        life_km=life_km,
        reliability=reliability,
        unit_reliability=of_unit,
        part_reliability=of_part,
        unit_life_km=unit_km,
        part_life_km=part_km,
        variation=variation,
        by_variation=[(widest * at / 30, *lives_km(widest * at / 30)) for at in range(31)],
        warnings=warnings,
    )
