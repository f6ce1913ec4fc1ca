"""The correspondence function L = f(N) between cycles on the bench and kilometres in service."""

import math
from dataclasses import dataclass
from typing import Literal

from axlegauge.design.distributions import hazard_of
from axlegauge.design.life_fit import LifeFit
from axlegauge.fatigue.assessment.basis import Basis
from axlegauge.fatigue.damage.life import percent, rounded
from axlegauge.signals.errors import InputError, require_between
from axlegauge.signals.findings import Judged, doubtful

_SHARES = (0.001, 0.01, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.95, 0.99, 0.999)


@dataclass(frozen=True, kw_only=True)
class Match:
    """One part's life on the bench in `cycles`, and in service in `life_km`.

    The part is known by the `share` of all parts that fail sooner, or by its `notch` factor.
    """

    cycles: float
    life_km: float
    share: float | None = None
    notch: float | None = None


@dataclass(frozen=True, kw_only=True)
class Correspondence(Judged):
    """Which number of cycles on the bench corresponds to which life in service.

    Its findings include those of the duty, or the doubts about the two fits.

    Attributes:
        method: `quantiles` from two fits, or `stress-life` or `strain-life` from a duty.
        verdict: The result in words.
        points: The function, as pairs of `cycles` and `life_km`, the shortest life first.
        required: The pair at the life that was asked for, or None.
        fleet: The fit to the lives in service, by quantiles.
        bench: The fit to the lives on the bench, by quantiles.
        settings: The curve and the rule that were used, by stress-life.
        simulated: Whether any of the input is simulated.
    """

    method: Literal["quantiles", "stress-life", "strain-life"]
    verdict: str
    points: list[Match]
    required: Match | None
    fleet: LifeFit | None = None
    bench: LifeFit | None = None
    settings: Basis | None = None
    simulated: bool = False


def verdict_of(points: list[Match], required: Match | None, test: str = "on the bench") -> str:
    """Return the result in words: at the required life, or else at the middle point."""
    if required:
        return (
            f"A life of {rounded(required.life_km)} km needs {rounded(required.cycles)} cycles "
            f"{test}."
        )
    middle = points[len(points) // 2]
    return f"{rounded(middle.cycles)} cycles {test} match {rounded(middle.life_km)} km."


def require_life(life_km: float) -> None:
    require_between("The life in km", life_km, 1, 1e9, field="life")


def correspond_by_quantiles(
    fleet: LifeFit, bench: LifeFit, life_km: float | None = None
) -> Correspondence:
    """Match bench cycles to service kilometres by the share of parts that have failed.

    N cycles correspond to L km where as many parts fail by N on the bench as by L in service.

    Args:
        fleet: The result of `fit_lives` for a part's lives in service, in km.
        bench: The same for that part's lives on the bench, in cycles.
        life_km: A required life in km, to be told in cycles.

    Returns:
        The pairs of cycles and km from 0.1 % to 99.9 % failed, and the pair at `life_km`.

    Example:
        >>> from axlegauge.design import fit_lives
        >>> fleet, bench = fit_lives([1e5, 2e5, 3e5]), fit_lives([5e5, 10e5, 15e5])
        >>> round(correspond_by_quantiles(fleet, bench, 150_000).required.cycles)
        750000
    """
    in_service, on_bench = fleet.model, bench.model

    def match(hazard: float) -> Match:
        return Match(
            cycles=on_bench.life_at(hazard),
            life_km=in_service.life_at(hazard),
            share=-math.expm1(-hazard),
        )

    findings = [
        doubtful("few-tests", f"{name}: {warning}", "Add more lives.", field=name.lower())
        for name, fit in (("Fleet", fleet), ("Bench", bench))
        for warning in fit.warnings
    ]
    for name, fit, unit in (("fleet", fleet, "km"), ("bench", bench, "cycles")):
        if fit.unit not in (None, unit):
            raise InputError(
                f"The {name}'s lives must be in {unit}, not in {fit.unit!r}.", field=name
            )
    points, required = [match(hazard_of(share)) for share in _SHARES], None
    if life_km is not None:
        require_life(life_km)
        if not 1e-12 < (hazard := in_service.hazard(life_km)) < 700:
            raise InputError(
                f"By the fleet's fit {'no' if hazard < 1 else 'every'} part fails before "
                f"{rounded(life_km)} km, so no quantile matches it. Sweep the notch factor "
                "instead.",
                field="life",
            )
        required = match(hazard)
        first, last = fleet.points[0].life, fleet.points[-1].life
        if not first <= life_km <= last:
            message = (
                f"The fleet's failures lie between {rounded(first)} and {rounded(last)} km, and "
                f"{percent(-math.expm1(-hazard))} of its parts fail by the life that is asked for. "
                "So the answer rests on the tails of both fits."
            )
            remedy = "Check it by the notch factor."
            findings.append(doubtful("few-tests", message, remedy, field="life"))
    return Correspondence(
        method="quantiles",
        verdict=verdict_of(points, required),
        points=points,
        required=required,
        fleet=fleet,
        bench=bench,
        simulated=fleet.simulated or bench.simulated,
        findings=findings,
    )
