"""Many inputs as one table and one spectrum."""

from dataclasses import dataclass, replace

import numpy as np

from axlegauge.fatigue.assessment.counted import Counted
from axlegauge.fatigue.assessment.result import lead_of
from axlegauge.fatigue.damage.collective import PER_OCTAVE
from axlegauge.fatigue.damage.life import LifeStatus
from axlegauge.fatigue.damage.summing import law_of
from axlegauge.signals.block import Samples
from axlegauge.signals.findings import Finding, Trust

_CLASSES_AN_OCTAVE = 8
_SMALLEST = 2**-5  # of the endurance limit; all below it is one class


@dataclass(frozen=True, kw_only=True)
class CampaignRow:
    """One channel of a file or a record, or else the `error` that kept it from being rated.

    The last three are those of a `Target`, and stand in the critical channel's row.
    """

    source: str
    record: str | None = None
    channel: str | None = None
    critical: bool | None = None
    simulated: bool | None = None
    material: str | None = None
    rule: str | None = None
    samples: int | None = None
    duration_s: float | None = None
    distance_km: float | None = None
    cycles: float | None = None
    min_stress_mpa: float | None = None
    max_stress_mpa: float | None = None
    damage: float | None = None
    life_status: LifeStatus | None = None
    life_blocks: float | None = None
    life_hours: float | None = None
    life_km: float | None = None
    quality: Trust | None = None
    verdict: str | None = None
    warnings: tuple[str, ...] = ()
    error: str | None = None
    # These are the table's columns too, so a new one goes last.
    trust: Trust | None = None
    findings: tuple[Finding, ...] = ()
    life_in_words: str | None = None
    survival: float | None = None
    target_met: bool | None = None
    life_margin: float | None = None
    stress_margin: float | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class CampaignShare:
    """What one input gives: its rows, and the fine classes of its critical channel, if it has one.

    `classes` has a row each of amplitudes in MPa, cycles and damage.
    """

    rows: list[CampaignRow]
    classes: Samples | None = None
    limit_mpa: float = 0.0
    method: object = None


@dataclass(frozen=True, kw_only=True)
class SpectrumClass:
    """A class of equivalent fully reversed amplitude. `exceedance` includes the larger ones."""

    from_mpa: float
    to_mpa: float
    cycles: float
    exceedance: float
    damage: float


def share_of(counted: Counted, source: str, record_id: str | None = None) -> CampaignShare:
    """Rate one input, and return what it adds to a campaign."""
    assessment = counted.assessment()
    basis, target = assessment.settings, assessment.target
    copied = (
        *("samples", "duration_s", "cycles", "min_stress_mpa", "max_stress_mpa", "damage"),
        *("life_status", "life_blocks", "life_hours", "life_km", "life_in_words", "verdict"),
        "survival",
    )
    rows = [
        CampaignRow(
            source=source,
            record=record_id,
            channel=one.name,
            critical=one.name == assessment.critical_channel,
            simulated=assessment.simulated,
            material=one.material or basis.material,
            rule=basis.rule,
            distance_km=basis.distance_km,
            quality=one.quality.grade if one.quality else None,
            trust=judged.trust,
            findings=tuple(judged.findings),
            warnings=tuple(one.warnings),
            **{name: getattr(one, name) for name in copied},
        )
        for one in assessment.channels
        # The critical channel's row stands for the whole input, so it is no better than that.
        for judged in [assessment if one.name == assessment.critical_channel else one]
    ]
    if not assessment.critical_channel:
        return CampaignShare(rows=rows)
    lead = assessment.channels.index(lead_of(assessment))
    if target:
        rows[lead] = replace(
            rows[lead],
            target_met=target.met,
            life_margin=target.life_margin,
            stress_margin=target.stress_margin,
        )
    tally = counted.channels[lead].tally
    settings, limit_mpa = tally.settings, basis.endurance_limit_mpa
    spectrum = tally.loading(settings.residue).spectrum
    middles_mpa = limit_mpa * 2 ** ((spectrum.classes + 0.5) / PER_OCTAVE)
    return CampaignShare(
        rows=rows,
        classes=np.stack(
            [middles_mpa, spectrum.count, law_of(spectrum, settings).damage(spectrum)]
        ),
        limit_mpa=limit_mpa,
        method=(settings.curve, settings.mean_stress, settings.rule),
    )


class MergedSpectrum:
    """The spectra of many inputs as one.

    Its edges hang from the first input's endurance limit, so on one curve every sum is exact.
    """

    def __init__(self) -> None:
        self.methods: list[object] = []
        self._limit_mpa = 0.0
        self._sums = np.zeros((2, 0))

    def add(self, share: CampaignShare) -> None:
        """Add one input's critical channel, if it has one."""
        if share.classes is None:
            return
        self._limit_mpa = self._limit_mpa or share.limit_mpa
        if share.method not in self.methods:
            self.methods.append(share.method)
        octaves = np.log2(share.classes[0] / (_SMALLEST * self._limit_mpa))
        places = np.maximum(np.floor(octaves * _CLASSES_AN_OCTAVE) + 1, 0).astype(np.intp)
        size = max(self._sums.shape[1], int(places.max(initial=0)) + 1)
        added = [np.bincount(places, row, size) for row in share.classes[1:]]
        self._sums = np.pad(self._sums, ((0, 0), (0, size - self._sums.shape[1]))) + added

    def classes(self) -> list[SpectrumClass]:
        """Return the classes that hold a cycle, the largest first."""
        steps = np.arange(self._sums.shape[1]) / _CLASSES_AN_OCTAVE
        edges_mpa = [0.0, *(_SMALLEST * self._limit_mpa * 2**steps).tolist()]
        found, exceedance = [], 0.0
        for at, (cycles, damage) in reversed(list(enumerate(self._sums.T.tolist()))):
            exceedance += cycles
            if cycles:
                found.append(
                    SpectrumClass(
                        from_mpa=edges_mpa[at],
                        to_mpa=edges_mpa[at + 1],
                        cycles=cycles,
                        exceedance=exceedance,
                        damage=damage,
                    )
                )
        return found
