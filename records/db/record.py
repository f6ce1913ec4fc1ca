"""What the store says about a record."""

from dataclasses import dataclass, field
from typing import Generic, Literal, TypeVar

from axlegauge.calibration.conversion import Conversion
from axlegauge.fatigue.damage.life import LifeStatus
from axlegauge.records.db.older_results import as_notes
from axlegauge.signals.dates import DatedBy
from axlegauge.signals.findings import Finding, Trust
from axlegauge.signals.front_end import FrontEnd

State = Literal["recording", "complete", "interrupted"]
Item = TypeVar("Item")


@dataclass(frozen=True, kw_only=True)
class RecordChannel:
    """One channel of a record.

    `rate_hz` is the measured rate. `missed` counts conversions that were due but not stored. `unit`
    is that of the stored values: `counts` with a front end, or the imported file's.
    """

    name: str
    unit: str
    rate_hz: float | None
    samples: int
    missed: int
    front_end: FrontEnd | None


@dataclass(frozen=True, kw_only=True)
class Record:
    """A stored run: one that was recorded here, imported from a file, or pulled from an appliance.

    Attributes:
        id: Its id, which it keeps when it is pulled into another store.
        name: The name that its user gave it.
        kind: `history` for samples, or `table` for cycles with no samples.
        state: `recording`, `complete`, or `interrupted` if it was cut short.
        verdict: Its critical channel's life, in a few words.
        quality: The grade of its worst channel's measurement alone.
        life_status: What kind of life that is, such as an upper bound.
        trust: `good`, `doubtful` or `bad`: the worst of its stored assessment's findings.
        simulated: Whether its samples come from the simulated rig or a simulated ride.
        started_at: When it began, in UTC. It is only a label: the samples' times do not depend
            on it.
        dated_by: Who vouched for that date: `time-server`, `tablet`, or `own-clock` if nobody did
            and it may be wrong. Null where that is not known.
        duration_s: Its length in s. Null for an imported file that had no time.
        road: The road that it was given.
        distance_km: The distance that it was given, or else `measured_km`.
        measured_km: The distance that its speed gives.
        measured_s: For how long its speed is known, in s.
        gate_mpa: If only peaks and valleys were kept, the range below which cycles were dropped.
        calibration: The id of the calibration under which it was taken.
        housing: The name of its housing: the one it was given, or its calibration's.
        housing_id: The id under which that housing's records are summed.
        appliance: The address of the appliance that it was pulled from.
        file: The name of the file that it was imported from.
        channels: Each channel's rate, and its stored and missed samples.
        duplicate_of: The id of an earlier record that was imported with the same samples.
        damaged: Whether its description is damaged in the store. Such a record is only listed, with
            what can be made out of its name and date, and can be deleted.
    """

    id: str
    name: str
    kind: Literal["history", "table"]
    state: State
    verdict: str
    quality: Trust | None
    life_status: LifeStatus | None = None
    trust: Trust | None = None
    simulated: bool
    started_at: str
    dated_by: DatedBy | None = None
    duration_s: float | None
    road: str | None
    distance_km: float | None
    measured_km: float | None
    measured_s: float | None
    gate_mpa: float | None
    calibration: str | None
    housing: str | None
    housing_id: str | None
    appliance: str | None
    file: str | None
    channels: list[RecordChannel]
    duplicate_of: str | None = None
    damaged: bool = False


@dataclass(frozen=True, kw_only=True)
class Origin:
    """How a record was imported, with what its reader found about each channel.

    An import from before there were findings has only the sentences of `warnings`.
    """

    file: str
    timed: bool
    material: str | None = None  # in format 1, which kept no settings
    conversion: Conversion
    warnings: dict[str, list[str]] = field(default_factory=dict)
    findings: dict[str, list[Finding]] = field(default_factory=dict)

    def findings_of(self, channel: str) -> list[Finding]:
        """Return what came with a channel, and cannot be found again from its samples."""
        return [*self.findings.get(channel, []), *as_notes(self.warnings.get(channel, []))]


@dataclass(frozen=True, kw_only=True)
class Event:
    """Something that happened during a record, `time_s` after its start."""

    time_s: float
    kind: str
    channel: str | None
    detail: str


@dataclass(frozen=True)
class Page(Generic[Item]):
    """Part of a list. Pass `next` as the cursor to get more; it is null on the last page.

    `damaged` counts what was left out because it is damaged in the store.
    """

    items: list[Item]
    next: str | None
    damaged: int = 0
