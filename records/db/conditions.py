"""Restarts, triggering and peak-only storage, which qualify a record's result."""

from dataclasses import dataclass, replace

from axlegauge.fatigue.assessment.result import Assessment
from axlegauge.fatigue.trust.measurement import Measurement
from axlegauge.records.db.older_results import NOT_CHECKED, ONLY_PEAKS
from axlegauge.records.sqlite.errors import MEND_IT
from axlegauge.signals.findings import Finding, bad, doubtful, note

LOST = bad(
    "damaged-store",
    "The stored result is damaged.",
    "The service makes it again from the samples. Or rate the record again.",
)
LOST_WITH_ITS_CHECKS = doubtful(
    "damaged-store",
    "The result that was counted from every sample is lost, and with it most of the checks.",
    "Look at the trace, or restore a backup.",
)
_NEED_EVERY_SAMPLE = (
    *("clipping", "dead-gauge", "loose-gauge", "mains-hum", "slow-sampling", "spikes"),
    *("stuck-reading", "zero-drift", "gauge-mismatch", "negative-load", "rosette-grids"),
)


@dataclass(frozen=True, kw_only=True)
class RecordingConditions:
    """How a record was taken, as far as its samples do not show it.

    Attributes:
        restarts: How often the appliance restarted during the record.
        triggered: Whether a trigger began it.
        gate_mpa: If only peaks and valleys were kept, the range below which cycles were dropped.
        full_result: For such a record, the result that was counted live from every sample.
        damaged_events: How many of its events are damaged. Any may have been a restart.
    """

    restarts: int = 0
    triggered: bool = False
    gate_mpa: float | None = None
    full_result: Assessment | None = None
    damaged_events: int = 0

    def qualify(self, measured: Measurement) -> Measurement:
        """Return the measurement with the findings that these conditions add."""
        findings = []
        if self.restarts:
            times = "once" if self.restarts == 1 else f"{self.restarts} times"
            message = (
                f"The appliance was off {times}, perhaps for longer than the gap that is shown. "
                "Damage that was done meanwhile is not counted."
            )
            findings.append(doubtful("gaps", message, "Check the appliance's power supply."))
        if self.damaged_events:
            message = "Some of the record's events are damaged, so a restart may go unremarked."
            findings.append(doubtful("damaged-store", message, MEND_IT))
        if self.triggered:
            message = (
                "A trigger began this record, so it is harsher than the run that it is part of."
            )
            findings.append(note("triggered", message))
        if self.full_result:
            message = (
                f"Only peaks and valleys were kept, so cycles with a range under {self.gate_mpa:g} "
                "MPa are left out."
            )
            findings.append(note("peaks-only", message))
        findings += self._findings_from_every_sample(measured)
        return replace(measured.with_findings(findings), peaks_only=self.gate_mpa is not None)

    def _findings_from_every_sample(self, measured: Measurement) -> list[Finding]:
        """Return the live findings of those checks that cannot be repeated on peaks alone."""
        found_again = {(one.code, one.severity) for one in measured.findings}
        first = self.full_result.findings if self.full_result else []
        is_older = NOT_CHECKED in first or ONLY_PEAKS in first
        is_lost = LOST in first or LOST_WITH_ITS_CHECKS in first
        return (
            [ONLY_PEAKS] * is_older
            + [LOST_WITH_ITS_CHECKS] * is_lost
            + [
                one
                for one in first
                if one.channel == measured.name and one.code in _NEED_EVERY_SAMPLE
                if (one.code, one.severity) not in found_again
            ]
        )
