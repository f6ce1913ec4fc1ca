"""The steady load that wears a bearing as a varying one does."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from axlegauge.fatigue.assessment.preprocessing import Preprocessor
from axlegauge.fatigue.counting.rainflow import as_samples
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.signals.block import Samples
from axlegauge.signals.checks.neighbours import compare_channels
from axlegauge.signals.errors import InputError
from axlegauge.signals.figures import sig_figs
from axlegauge.signals.findings import Finding, Judged, doubtful, note

BearingKind = Literal["ball", "roller"]

EXPONENTS: dict[BearingKind, float] = {"ball": 3.0, "roller": 10 / 3}

# The faults of a signal that make its load too small, in a bearing's terms.
_FAULTS = {
    "clipping": "The load's peaks seem clipped, so the true lives are shorter.",
    "dead-gauge": "The load is nothing but noise, drift or hum, in all of the history or in part.",
    "loose-gauge": "The load's swings shrink, as when a gauge comes loose.",
}


@dataclass(frozen=True, kw_only=True)
class EquivalentLoad(Judged):
    """The steady load that wears a bearing as a history of loads does, with its findings.

    Attributes:
        by_kind_kn: That load in kN, for `ball` and for `roller` bearings.
        mean_kn: The history's mean load over the revolutions, in kN.
        max_kn: Its largest load of either sign, in kN.
        simulated: Whether the history is simulated.
    """

    by_kind_kn: dict[BearingKind, float]
    mean_kn: float
    max_kn: float
    simulated: bool = False

    def __post_init__(self) -> None:
        """Keep a warning that is given as a sentence alone, as a doubt."""
        given = self.warnings
        super().__post_init__()
        if added := [text for text in given if text not in self.warnings]:
            more = [Finding(code="earlier-warning", severity="doubtful", message=t) for t in added]
            object.__setattr__(self, "findings", [*self.findings, *more])
            super().__post_init__()

    def with_findings(self, findings: Iterable[Finding]) -> Self:
        """Return the same load with these findings in place of its own."""
        return replace(self, findings=list(findings), warnings=[])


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
    samples, unknown, findings = 0, 0, list[Finding]()
    checks = Preprocessor(Settings())  # which takes each kN for 1 MPa, as on a usual housing
    for loads_kn, speeds in pieces:
        if speeds is None:
            speeds = np.ones(len(loads_kn))
            message = "The history has no speed or distance, so the speed is taken as steady."
            findings = [note("speed-unknown", message)]
        if (speeds < 0).any():
            raise InputError("The distance runs backwards, or a speed is below 0. Correct it.")
        known = ~np.isnan(loads_kn + speeds)
        samples, unknown = samples + len(known), unknown + int((~known).sum())
        loads_kn, speeds = loads_kn[known], speeds[known]
        if (max_kn := float(np.abs(loads_kn).max(initial=max_kn))) > 1e6:
            raise InputError(f"The load reaches {sig_figs(max_kn)} kN. Check the unit.")
        places = np.arange(samples - len(known), samples, dtype=np.float64)[known]
        checks.feed(places, loads_kn, None)
        sums += np.abs(loads_kn) ** powers[:, None] @ speeds
        turns, signed_kn = turns + float(speeds.sum()), signed_kn + float(loads_kn @ speeds)
    if not turns or not sums.all():
        raise InputError("The history has no load while the wheels turn. Give another.")
    by_kind_kn = dict(zip(EXPONENTS, ((sums / turns) ** (1 / powers)).tolist(), strict=True))
    if unknown > 0.01 * samples:
        message = f"Samples with no load or no speed were left out: {unknown} of {samples}."
        findings.append(doubtful("gaps", message, "Check that the rest is like them."))
    if abs(signed_kn / turns) < by_kind_kn["ball"] / 3:
        message = (
            "The load swings about zero. If it was zeroed with the vehicle on its wheels, it lacks "
            "the static load, and the lives are far too long."
        )
        remedy = "Give the load that it was zeroed under."
        findings.append(doubtful("static-load-missing", message, remedy, field="static_load"))
    checked = checks.result()
    findings += [
        replace(one, message=_FAULTS[one.code], channel=None, start_s=None, end_s=None)
        for one in [*checked.findings[0], *compare_channels({"load": checked.activities[0]})]
        if one.code in _FAULTS
    ]
    return EquivalentLoad(
        by_kind_kn=by_kind_kn, mean_kn=signed_kn / turns, max_kn=max_kn, findings=findings
    )
