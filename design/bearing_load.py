"""The steady load that wears a bearing as a varying one does."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from axlegauge.fatigue.counting.rainflow import as_samples
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError

BearingKind = Literal["ball", "roller"]

EXPONENTS: dict[BearingKind, float] = {"ball": 3.0, "roller": 10 / 3}


@dataclass(frozen=True, kw_only=True)
class EquivalentLoad:
    """The steady load that wears a bearing as a history of loads does.

    Attributes:
        by_kind_kn: That load in kN, for `ball` and for `roller` bearings.
        mean_kn: The history's mean load over the revolutions, in kN.
        max_kn: Its largest load of either sign, in kN.
        simulated: Whether the history is simulated.
        warnings: Doubts about the history, as sentences.
    """

    by_kind_kn: dict[BearingKind, float]
    mean_kn: float
    max_kn: float
    simulated: bool = False
    warnings: list[str]


def equivalent_load(load_kn: ArrayLike, speed: ArrayLike | None = None) -> EquivalentLoad:
    """Find the steady load that wears a bearing as this varying load does.

    It is (Σ |F|ᵖ·u)^(1/p), where u is a sample's share of the revolutions, and p is 3 for ball
    bearings and 10/3 for roller bearings.

    Args:
        load_kn: The load F in kN, at even steps of time. It must include the static load.
        speed: The speed at each sample, in any unit. By default it is steady.

    Returns:
        The load for each kind of bearing, to pass to `rate_bearings` as its `history`.

    Example:
        >>> round(equivalent_load([10, 20], speed=[1, 1]).by_kind_kn["ball"], 2)
        16.51
    """
    loads_kn = as_samples(load_kn)
    speeds = None if speed is None else as_samples(speed)
    if speeds is not None and len(speeds) != len(loads_kn):
        raise InputError("The loads and the speeds must be as many as each other.")
    return equivalent_of([(loads_kn, speeds)])


def equivalent_of(pieces: Iterable[tuple[Samples, Samples | None]]) -> EquivalentLoad:
    """Do what `equivalent_load` does for a history in pieces of loads and speeds.

    A sample that lacks either is left out.
    """
    powers, sums = np.array(list(EXPONENTS.values())), np.zeros(len(EXPONENTS))
    turns = signed_kn = max_kn = 0.0
    samples, unknown, warnings = 0, 0, []
    for loads_kn, speeds in pieces:
        if speeds is None:
            speeds = np.ones(len(loads_kn))
            warnings = ["The history has no speed or distance, so the speed is taken as steady."]
        if (speeds < 0).any():
            raise InputError("The distance runs backwards, or a speed is below 0. Correct it.")
        known = ~np.isnan(loads_kn + speeds)
        samples, unknown = samples + len(known), unknown + int((~known).sum())
        loads_kn, speeds = loads_kn[known], speeds[known]
        if (max_kn := float(np.abs(loads_kn).max(initial=max_kn))) > 1e6:
            raise InputError(f"The load reaches {max_kn:.3g} kN. Check the unit.")
        sums += np.abs(loads_kn) ** powers[:, None] @ speeds
        turns, signed_kn = turns + float(speeds.sum()), signed_kn + float(loads_kn @ speeds)
    if not turns or not sums.all():
        raise InputError("The history has no load while the wheels turn. Give another.")
    by_kind_kn = dict(zip(EXPONENTS, ((sums / turns) ** (1 / powers)).tolist(), strict=True))
    if unknown > 0.01 * samples:
        warnings.append(f"Samples with no load or no speed were left out: {unknown} of {samples}.")
    if abs(signed_kn / turns) < by_kind_kn["ball"] / 3:
        warnings.append(
            "The load swings about zero. If it was zeroed with the vehicle on its wheels, it lacks "
            "the static load, and the lives are far too long."
        )
    return EquivalentLoad(
        by_kind_kn=by_kind_kn, mean_kn=signed_kn / turns, max_kn=max_kn, warnings=warnings
    )
