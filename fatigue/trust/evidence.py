"""Whether a record holds enough cycles for its life to mean much."""

import math

import numpy as np

from axlegauge.fatigue.damage.collective import Collective
from axlegauge.fatigue.damage.life import percent
from axlegauge.fatigue.damage.rules import Law
from axlegauge.signals.findings import Finding, Severity

THIN_EVIDENCE = ("few-cycles", "not-settled")

_HANDFUL = 10
# One half of a record did more than twice the damage of the other.
_LOPSIDED = 2 / 3
# Any road has its potholes and its stops, so in a longer record these findings are only notes.
_SHORT_S, _FEW_CYCLES = 20.0, 50
# As shares: of the largest cycle, those that are like it and those that are more than noise.
_ALIKE, _MORE_THAN_NOISE = 0.9, 0.2


def cycles_for_half(spectrum: Collective, law: Law) -> int | None:
    """Return how few of the largest cycles do half of the damage. None if there is no damage."""
    damage = np.append(0, np.cumsum(law.damage(spectrum)[::-1]))
    if not damage[-1]:
        return None
    cycles = np.append(0, np.cumsum(spectrum.count[::-1]))
    return math.ceil(float(np.interp(damage[-1] / 2, damage, cycles)) * (1 - 1e-9))


def is_of_one_amplitude(spectrum: Collective) -> bool:
    """Return whether nearly all its cycles are alike, as on a bench. Noise is not counted."""
    alike, notable = (
        float(spectrum.count[spectrum.ratio >= share * spectrum.largest].sum())
        for share in (_ALIKE, _MORE_THAN_NOISE)
    )
    return alike >= 0.75 * notable


def is_short(spectrum: Collective, duration_s: float | None) -> bool:
    """Return whether a history is too short to stand for a road."""
    return duration_s < _SHORT_S if duration_s else bool(spectrum.count.sum() < _FEW_CYCLES)


def evidence_findings(
    half_cycles: int | None, first_half_share: float | None, severity: Severity
) -> list[Finding]:
    """Judge the result of `cycles_for_half`, and the share of the damage in the first half."""
    findings = []
    if half_cycles is not None and half_cycles < _HANDFUL:
        few = "one cycle" if half_cycles == 1 else f"{half_cycles} cycles"
        message = f"The answer rests on a handful of cycles: half of the damage comes from {few}."
        remedy = "Check that they are real, and record for longer."
        findings.append(
            Finding(code="few-cycles", severity=severity, message=message, remedy=remedy)
        )
    if first_half_share is not None and max(first_half_share, 1 - first_half_share) > _LOPSIDED:
        message = (
            f"The damage has not settled: the record's first half did {percent(first_half_share)} "
            "of it. The record is too short, or its load changes along it."
        )
        remedy = "Record for longer, or rate each kind of road by itself."
        findings.append(
            Finding(code="not-settled", severity=severity, message=message, remedy=remedy)
        )
    return findings
