"""Values outside their usual range, and the change of unit that would bring them inside it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from axlegauge.signals.figures import sig_figs
from axlegauge.signals.findings import Finding, Severity


@dataclass(frozen=True, kw_only=True)
class UsualRange:
    """The sizes that a quantity has on real axles. A value's sign is ignored.

    Attributes:
        name: The quantity as it begins a sentence, such as "The modulus".
        unit: The unit that it should be given in.
        low: The least usual size, in that unit.
        high: The greatest usual size.
        typical: Its commonest sizes. They decide between slips that all fit the range.
        slips: Each unit that it may be given in by mistake, and what 1 of that is in `unit`.

    Example:
        >>> length = UsualRange(
        ...     name="The track", unit="m", low=1, high=3, typical=(2,), slips={"mm": 1e-3}
        ... )
        >>> length.likely_slip(1800)
        'mm'
        >>> length.findings(1800, field="track")[0].remedy
        'If so, it should be 1.8 m.'
    """

    name: str
    unit: str
    low: float
    high: float
    typical: tuple[float, ...]
    slips: Mapping[str, float]

    def holds(self, value: float) -> bool:
        """Return whether the value is a usual one."""
        return self.low <= abs(value) <= self.high

    def likely_slip(self, value: float) -> str | None:
        """Return the unit that an unusual value is most likely in. None if no slip explains it."""
        if self.holds(value):
            return None

        def distance_from_typical(unit: str) -> float:
            return min(abs(math.log(abs(value) * self.slips[unit] / one)) for one in self.typical)

        fitting = [unit for unit, factor in self.slips.items() if self.holds(value * factor)]
        return min(fitting, key=distance_from_typical, default=None)

    def hint(self, value: float) -> str:
        """Return a sentence that names the likely slip, led by a space, or else nothing."""
        if not (slip := self.likely_slip(value)):
            return ""
        return f" It looks like {slip}: that would be {self._mended(value, slip)}."

    def findings(
        self,
        value: float,
        *,
        field: str | None = None,
        channel: str | None = None,
        severity: Severity = "doubtful",
    ) -> list[Finding]:
        """Return one `implausible-value` finding for an unusual value, and none for a usual one."""
        if self.holds(value):
            return []
        message = (
            f"{self.name} is {sig_figs(value, 6)} {self.unit}, where {sig_figs(self.low)} to "
            f"{sig_figs(self.high)} is usual."
        )
        remedy = "Check the value and its unit."
        if slip := self.likely_slip(value):
            message += f" It looks like {slip}."
            remedy = f"If so, it should be {self._mended(value, slip)}."
        return [
            Finding(
                code="implausible-value",
                severity=severity,
                channel=channel,
                field=field,
                message=message,
                remedy=remedy,
            )
        ]

    def _mended(self, value: float, slip: str) -> str:
        return f"{sig_figs(value * self.slips[slip])} {self.unit}"
