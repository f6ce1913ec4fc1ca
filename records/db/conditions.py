"""Restarts, triggering and peak-only storage, which qualify a record's result."""

from dataclasses import dataclass, replace

from axlegauge.fatigue.assessment.quality import QualityFinding
from axlegauge.fatigue.assessment.result import Assessment, Measurement

_NEED_EVERY_SAMPLE = ("spikes", "zero-drift", "mains-hum", "slow-sampling", "flat-line")
_THEN = "As it was taken: "


@dataclass(frozen=True, kw_only=True)
class RecordingConditions:
    """How a record was taken, as far as its samples do not show it.

    Attributes:
        restarts: How often the appliance restarted during the record.
        triggered: Whether a trigger began it.
        gate_mpa: If only peaks and valleys were kept, the range below which cycles were dropped.
        full_result: For such a record, the result that was counted live from every sample.
    """

    restarts: int = 0
    triggered: bool = False
    gate_mpa: float | None = None
    full_result: Assessment | None = None

    def qualify(self, measured: Measurement) -> Measurement:
        """Return the measurement with the findings and warnings that these conditions add."""
        findings, warnings = list(measured.findings), list(measured.warnings)
        fault, is_flat = measured.fault, measured.is_flat
        if self.restarts:
            times = "once" if self.restarts == 1 else f"{self.restarts} times"
            detail = (
                f"The appliance was off {times}, perhaps for longer than the gap that is shown. "
                "Damage that was done meanwhile is not counted."
            )
            findings.append(QualityFinding("gaps", "doubtful", detail))
        if self.triggered:
            warnings.append(
                "A trigger began this record, so it is harsher than the run that it is part of."
            )
        if self.full_result:
            warnings.append(
                f"Only peaks and valleys were kept, so cycles with a range under {self.gate_mpa:g} "
                "MPa are left out."
            )
        for old in self._findings_from_every_sample(measured.name):
            if old.check == "flat-line" and old.grade == "bad":
                fault, is_flat = fault or old.detail.partition(": ")[2], True
            elif all(one.check != old.check for one in measured.findings):
                findings.append(replace(old, detail=_THEN + old.detail.removeprefix(_THEN)))
        return replace(
            measured,
            findings=findings,
            warnings=warnings,
            fault=fault,
            is_flat=is_flat,
            peaks_only=self.gate_mpa is not None,
        )

    def _findings_from_every_sample(self, name: str) -> list[QualityFinding]:
        """Return the live findings of those checks that cannot be repeated on peaks alone."""
        channels = self.full_result.channels if self.full_result else []
        return [
            finding
            for one in channels
            if one.name == name and one.quality
            for finding in one.quality.findings
            if finding.check in _NEED_EVERY_SAMPLE
        ]
