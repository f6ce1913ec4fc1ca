"""Where a report's data came from."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from axlegauge.report.wording import Facts

if TYPE_CHECKING:
    from axlegauge.calibration.calibration import Calibration


@dataclass(frozen=True)
class Origins:
    """What a report says about its data, besides the result.

    `facts` are what the user noted about a record. `notes` are printed under a duty's findings.
    """

    title: str
    facts: Facts = field(default_factory=list)
    calibrations: list["Calibration"] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
