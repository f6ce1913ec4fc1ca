"""What a record is to be, and when it is to begin."""

from dataclasses import dataclass

from axlegauge.calibration.calibration import Calibration
from axlegauge.calibration.readout import Readout
from axlegauge.fatigue.assessment.basis import DutyLives
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.records.db.store import Store
from axlegauge.records.rating.peaks import gates_in_counts
from axlegauge.records.views.sampled import settings_under
from axlegauge.signals.errors import InputError, require_between

LONGEST_PRE_S = 10.0


@dataclass(frozen=True, kw_only=True)
class Plan:
    """How a record is to be taken.

    An `unattended` record goes on after a restart. With `gate_mpa` only peaks and valleys are kept.
    A bench test has the `settings` of its `duty`.
    """

    name: str
    unattended: bool = False
    duration_s: float | None = None
    gate_mpa: float | None = None
    settings: Settings | None = None
    duty: DutyLives | None = None

    def settings_under(self, calibration: Calibration | None, store: Store) -> Settings:
        """Return the plan's own settings, or else the defaults for the calibrated housing."""
        return self.settings or settings_under(calibration, store)

    def gates(self, readout: Readout, settings: Settings) -> dict[str, float] | None:
        """Return each channel's gate in counts, or None if every sample is kept. It may refuse."""
        return None if self.gate_mpa is None else gates_in_counts(readout, self.gate_mpa, settings)


@dataclass(frozen=True, kw_only=True)
class Trigger:
    """Starts a record when a channel is `above` or `below` a level, in its live reading's unit.

    The record begins `pre_s` earlier. With `repeat` it is armed again after each record.
    """

    channel: str
    above: float | None = None
    below: float | None = None
    pre_s: float = 2.0
    repeat: bool = False

    def __post_init__(self) -> None:
        require_between("The pre-trigger time in s", self.pre_s, 0, LONGEST_PRE_S, field="pre_s")
        if self.above is None and self.below is None:
            raise InputError("Give the trigger a level: above, below, or both.")
        if self.above is not None and self.below is not None and self.below >= self.above:
            raise InputError(
                "The lower level must be under the upper one, or it fires at once.", field="below"
            )
