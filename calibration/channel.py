"""One channel's calibration: all that turns its counts into strain, stress and load."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from axlegauge.calibration.bridges import Bridge, shunt_ratio
from axlegauge.calibration.readings import Reading
from axlegauge.calibration.sensors import Gauge, LoadCell, require_static_load
from axlegauge.calibration.shunts import Shunt, check_shunt
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError
from axlegauge.signals.front_end import FrontEnd

Derived = Literal["strain", "stress", "load"]


@dataclass(frozen=True, kw_only=True)
class ChannelCalibration:
    """The sensor on one channel, with its zero and its shunt.

    It has either a `gauge` or a `load_cell`. `static_load_kn` is the load that the axle carried
    when `zero` was read, and is added back to every stress and load.
    """

    name: str
    front_end: FrontEnd
    gauge: Gauge | None = None
    load_cell: LoadCell | None = None
    zero: Reading
    shunt: Shunt | None = None
    static_load_kn: float = 0.0

    def __post_init__(self) -> None:
        if (self.gauge is None) == (self.load_cell is None):
            raise InputError(f"Give {self.name} either a gauge or a load cell.")
        require_static_load(self.static_load_kn)
        if self.gauge and self.static_load_kn and self.gauge.coefficient_mpa_per_kn is None:
            raise InputError(
                f"{self.name} is zeroed under a static load, which hides the static stress. "
                "It needs a load-to-stress coefficient so that this stress can be added back."
            )
        if self.shunt:
            check = check_shunt(self.name, self.shunt, self._arm_ohm, self.front_end)
            if check.status == "refused":
                raise InputError(check.detail)

    def derive(self, quantity: Derived, counts: Samples) -> Samples:
        """Return counts as strain at the gauge in µε, stress at the hot spot in MPa, or kN."""
        ratio = (counts - self.zero.counts) * self.ratio_per_count
        gauge, cell = self.gauge, self.load_cell
        if cell and quantity == "load":
            leads = 1 if self.shunt else 1 + 2 * cell.lead_ohm / cell.resistance_ohm
            per_ratio_kn = 1000 * leads * cell.capacity_kn / cell.sensitivity_mv_per_v
            return ratio * per_ratio_kn + self.static_load_kn
        if not gauge:
            raise InputError(f"{self.name} is a load cell: it gives load, not {quantity}.")
        strain_ue = self._bridge.strain_ue(ratio)
        if quantity == "strain":
            return strain_ue
        coefficient = gauge.coefficient_mpa_per_kn
        static_mpa = (coefficient or 0) * self.static_load_kn
        at_gauge_mpa = strain_ue * (gauge.modulus_mpa / 1e6) + static_mpa
        if quantity == "stress":
            return at_gauge_mpa * gauge.hot_spot_factor
        if coefficient is None:
            raise InputError(f"{self.name} has no load-to-stress coefficient, so it gives no load.")
        return at_gauge_mpa / coefficient

    @property
    def ratio_per_count(self) -> float:
        """Vout/Vex for one count: measured by the shunt, sign and all, or else nominal."""
        if not self.shunt:
            return self.front_end.ratio_per_count
        return shunt_ratio(self._arm_ohm, self.shunt.resistance_ohm) / self.shunt.step_counts

    @cached_property
    def _bridge(self) -> Bridge:
        """The gauge's bridge. A shunt was read through the leads, so its gain covers them."""
        assert self.gauge
        return replace(self.gauge.bridge, lead_ohm=0.0) if self.shunt else self.gauge.bridge

    @property
    def _arm_ohm(self) -> float:
        arm = self.gauge.bridge if self.gauge else self.load_cell
        assert arm is not None
        return arm.resistance_ohm
