"""How long parts must run on the bench to prove a reliability, and what a finished test proved.

Lives are taken to be Weibull with a shape β that is assumed, since a few parts cannot show it.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from axlegauge.fatigue.counting.rainflow import as_samples
from axlegauge.fatigue.damage.life import rounded
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import Field, InputError, require_between
from axlegauge.signals.figures import sig_figs
from axlegauge.signals.findings import Finding, Judged, doubtful, note

CONFIDENCE, SHAPE = 0.9, 2.0
MOST_PARTS = 10_000
# A first failure that is less likely than this speaks against the assumed shape.
_UNLIKELY = 0.05


@dataclass(frozen=True, kw_only=True)
class BenchProof(Judged):
    """What a finished bench test proved.

    Attributes:
        verdict: The result in words.
        reliability: The share of the parts that reach the target, at least.
        confidence: That of the claim, as a fraction.
        shape: The Weibull shape that was assumed.
        target_cycles: The test's cycles that stand for the target mileage.
        parts: How many were tested.
        failures: How many of them broke.
        required: The reliability that was to be proved, if one was given.
        met: Whether it was. None if none was given, or if a finding puts a yes in doubt.
        cycles_proved: The cycles that the required share of the parts are proved to reach.
        cycles_needed: If it was not proved: the cycles that each unbroken part must reach, with no
            further failure, to prove it.
    """

    verdict: str
    reliability: float
    confidence: float
    shape: float
    target_cycles: float
    parts: int
    failures: int
    required: float | None
    met: bool | None
    cycles_proved: float | None
    cycles_needed: float | None


def require_claim(reliability: float | None, confidence: float, parts: int, shape: float) -> None:
    """Refuse a reliability, confidence, number of parts or shape that no test has."""
    if reliability is not None:
        words = "The reliability, as a fraction,"
        require_between(words, reliability, 0.5, 0.99999, field="reliability")
    require_between("The confidence, as a fraction,", confidence, 0.5, 0.9999, field="confidence")
    require_between("The number of parts", parts, 1, MOST_PARTS, field="parts")
    if parts % 1:
        raise InputError(f"The number of parts must be whole, not {parts:g}.", field="parts")
    require_between("The Weibull shape", shape, 0.5, 20, field="shape")


def success_run_factor(reliability: float, confidence: float, parts: int, shape: float) -> float:
    """Return how many times the target each part must survive: (ln(1 − C)/(n·ln R))^(1/β)."""
    return float((math.log1p(-confidence) / (parts * math.log(reliability))) ** (1 / shape))


def evaluate_bench_test(
    target_cycles: float,
    survived: ArrayLike = (),
    failed: ArrayLike = (),
    *,
    confidence: float = CONFIDENCE,
    shape: float = SHAPE,
    reliability: float | None = None,
) -> BenchProof:
    """Find the reliability at the target that a finished bench test proved.

    With r failures it is R = exp(−χ²(C, 2r + 2) / (2·Σ Tᵢ^β)), where Tᵢ is each part's cycles
    over the target's. With no failure that is the success run, R = (1 − C)^(1/(n·T^β)).

    Args:
        target_cycles: The cycles that stand for the target mileage: a planned test's
            `target_cycles`. Blocks or hours do as well, if the parts' lives are in the same unit.
        survived: The cycles of each part that was taken off unbroken.
        failed: The cycles at which each of the others broke.
        confidence: C, as a fraction.
        shape: The Weibull shape β that is assumed.
        reliability: The reliability that was to be proved, as a fraction.

    Returns:
        The reliability, and whether it is the one that was required.

    Example:
        >>> round(evaluate_bench_test(100_000, survived=[150_000] * 4).reliability, 4)
        0.7743
    """
    require_between("The target's cycles", target_cycles, 1e-3, 1e15, field="target_cycles")
    sound, broken = (
        _in_targets(cycles, target_cycles, field)
        for cycles, field in ((survived, "survived"), (failed, "failed"))
    )
    lives = np.append(sound, broken)
    if not len(lives):
        raise InputError(
            "Give each part's cycles, with ", Field("survived"), " or ", Field("failed"), "."
        )
    require_claim(reliability, confidence, len(lives), shape)
    allowed = _failures_allowed_for(len(broken), confidence)
    hazard = allowed / float((lives**shape).sum())
    findings = [
        shape_note(lives, len(broken), confidence, shape),
        *_early_failure(lives, broken, hazard, shape),
    ]
    verdict = (
        f"The test proves that {proved_percent(math.exp(-hazard))} of the parts reach the target, "
        f"at {100 * confidence:g} % confidence. It assumes a Weibull shape of {shape:g}."
    )
    met = proved = needed = None
    if reliability is not None:
        wanted = -math.log(reliability)
        proved = target_cycles * (wanted / hazard) ** (1 / shape)
        required = f"the {100 * reliability:g} % that is required"
        if hazard > wanted * (1 + 1e-4):  # a plan's cycles are rounded
            met, verdict = False, f"{verdict} That falls short of {required}."
        elif all(one.severity == "note" for one in findings):
            met, verdict = True, f"{verdict} That meets {required}."
        if met is False and len(sound):
            lacking = allowed / wanted - float((broken**shape).sum())
            needed = math.ceil(target_cycles * (lacking / len(sound)) ** (1 / shape))
            verdict += f" For that, run each unbroken part to {rounded(needed, 12)} cycles."
    if any(one.severity != "note" for one in findings):
        verdict += " But the first failure speaks against that shape, so do not rely on this."
    return BenchProof(
        verdict=verdict,
        reliability=math.exp(-hazard),
        confidence=confidence,
        shape=shape,
        target_cycles=target_cycles,
        parts=len(lives),
        failures=len(broken),
        required=reliability,
        met=met,
        cycles_proved=proved,
        cycles_needed=needed,
        findings=findings,
    )


def shape_note(lives: Samples, failures: int, confidence: float, shape: float) -> Finding:
    """Return what those lives, in targets, prove if the shape is off by half the wrong way."""
    allowed = _failures_allowed_for(failures, confidence)
    other = min((shape / 1.5, shape * 1.5), key=lambda one: float((lives**one).sum()))
    reliability = math.exp(-allowed / float((lives**other).sum()))
    message = (
        f"The Weibull shape of {shape:g} is assumed. If it is {sig_figs(other, 2)}, the test "
        f"proves a reliability of {proved_percent(reliability)}."
    )
    return note("assumed-shape", message, field="shape")


def proved_percent(reliability: float) -> str:
    """Return a reliability in %, rounded down so that it claims no more than was proved."""
    steps = 1e3 if reliability < 0.999 else 1e5
    return f"{100 * min(math.floor(reliability * steps + 0.02), steps - 1) / steps:g} %"


def _failures_allowed_for(failures: int, confidence: float) -> float:
    """Return χ²(C, 2r + 2)/2: the most failures that could be expected, where r were seen."""
    if not failures:
        return -math.log1p(-confidence)
    from scipy.special import gammaincinv

    return float(gammaincinv(failures + 1, confidence))


def _in_targets(cycles: ArrayLike, target_cycles: float, field: str) -> Samples:
    lives = as_samples(np.atleast_1d(cycles))
    for life in lives.tolist()[: MOST_PARTS + 1]:
        low, high = 1e-6 * target_cycles, 1e6 * target_cycles
        require_between("A part's cycles", life, low, high, field=field)
    return lives / target_cycles


def _early_failure(lives: Samples, broken: Samples, hazard: float, shape: float) -> list[Finding]:
    """Judge whether parts of the proved reliability would break as early as the first one did."""
    if not len(broken):
        return []
    chance = -math.expm1(-hazard * float((np.minimum(lives, broken.min()) ** shape).sum()))
    if chance >= _UNLIKELY:
        return []
    message = (
        f"A part broke at {rounded(float(broken.min()))} times the target. At a shape of {shape:g} "
        "that is too early to go with the other parts' lives, so the reliability may be too high."
    )
    remedy = "Find out why it broke, or assume a smaller shape."
    return [doubtful("assumed-shape", message, remedy, field="shape")]
