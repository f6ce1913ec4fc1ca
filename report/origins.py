"""Where a report's data came from."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from axlegauge.report.wording import Facts
from axlegauge.signals.dates import DatedBy

if TYPE_CHECKING:
    from axlegauge.calibration.calibration import Calibration


@dataclass(frozen=True)
class Origins:
    """What a report says about its data, besides the result.

    `facts` are what the user noted about a record. `notes` are printed under a duty's findings.
    `date` is the report's own, in ISO 8601, and the clock that gave it. Without it, the report is
    dated by this machine's clock.
    """

    title: str
    facts: Facts = field(default_factory=list)
    calibrations: list["Calibration"] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    date: tuple[str, DatedBy | None] | None = None
