"""A calibration: all that turns each channel's counts into strain, stress and load."""

from dataclasses import dataclass, replace
from typing import Literal

from axlegauge.calibration.bridges import shunt_ratio
from axlegauge.calibration.sensors import Gauge, LoadCell, require_static_load
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError
from axlegauge.signals.front_end import FrontEnd

# Resistor and amplifier tolerances come to a few percent. More than this is a mistake.
_GAIN_TOLERANCE = 0.1
# The most that a steady reading may scatter, in Vout/Vex: 20 µε on a quarter bridge.
_STEADY_RATIO = 1e-5

Derived = Literal["strain", "stress", "load"]


@dataclass(frozen=True, kw_only=True)
class Reading:
    """The mean and standard deviation of a steady stretch of raw counts."""

    counts: float
    noise_counts: float
    samples: int


def steady_reading(name: str, counts: Samples, front_end: FrontEnd) -> Reading:
    if len(counts) < 4:
        raise InputError(f"{name} gave too few samples for a reading. Try again.")
    if abs(counts).max() >= front_end.clip_counts:
        raise InputError(f"{name} is at the end of its range. Look for an open or shorted wire.")
    noise_counts = float(counts.std())
    if noise_counts > max(_STEADY_RATIO / front_end.ratio_per_count, 2):
        raise InputError(
            f"{name} is not steady: it scatters by "
            f"{1000 * noise_counts * front_end.ratio_per_count:.2g} mV/V. Hold the load still, "
            "and check the wires and their shield."
        )
    return Reading(counts=float(counts.mean()), noise_counts=noise_counts, samples=len(counts))


@dataclass(frozen=True, kw_only=True)
class Shunt:
    """The reading with a resistor across the active gauge, at the gauge."""

    resistance_ohm: float
    reading: Reading


@dataclass(frozen=True, kw_only=True)
class ChannelCalibration:
    """`static_load_kn` is the load that the axle carried when `zero` was read."""

    name: str
    front_end: FrontEnd
    gauge: Gauge | None = None
    load_cell: LoadCell | None = None
    zero: Reading
    shunt: Shunt | None = None
    static_load_kn: float = 0.0

    def __post_init__(self) -> None:
        require_sensor(self.name, self.gauge, self.load_cell, self.static_load_kn)
        if self.shunt:
            self._check_shunt(self.shunt)

    def derive(self, quantity: Derived, counts: Samples) -> Samples:
        """Strain at the gauge in µε, stress at the hot spot in MPa, or load in kN."""
        ratio = (counts - self.zero.counts) * self.ratio_per_count
        gauge, cell = self.gauge, self.load_cell
        if cell and quantity == "load":
            leads = 1 if self.shunt else 1 + 2 * cell.lead_ohm / cell.resistance_ohm
            per_ratio_kn = 1000 * leads * cell.capacity_kn / cell.sensitivity_mv_per_v
            return ratio * per_ratio_kn + self.static_load_kn
        if not gauge:
            raise InputError(f"{self.name} is a load cell: it gives load, not {quantity}.")
        # A shunt at the gauge was seen through the leads, so they are in the gain already.
        bridge = replace(gauge.bridge, lead_ohm=0.0) if self.shunt else gauge.bridge
        strain_ue = bridge.strain_ue(ratio)
        if quantity == "strain":
            return strain_ue
        coefficient = gauge.coefficient_mpa_per_kn
        at_gauge_mpa = strain_ue * (gauge.modulus_mpa / 1e6) + (coefficient or 0) * (
            self.static_load_kn
        )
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
        return self._shunt_ratio(self.shunt) / (self.shunt.reading.counts - self.zero.counts)

    def _shunt_ratio(self, shunt: Shunt) -> float:
        arm = self.gauge.bridge if self.gauge else self.load_cell
        assert arm is not None
        return shunt_ratio(arm.resistance_ohm, shunt.resistance_ohm)

    def _check_shunt(self, shunt: Shunt) -> None:
        moved = abs(shunt.reading.counts - self.zero.counts) * self.front_end.ratio_per_count
        expected = self._shunt_ratio(shunt)
        if abs(moved / expected - 1) > _GAIN_TOLERANCE:
            raise InputError(
                f"{self.name} moved by {1000 * moved:.2f} mV/V under the shunt; "
                f"{1000 * expected:.2f} was expected. Check the relay, the gauge's resistance, "
                "and amplifier_gain, excitation_v and shunt_ohm in the wiring file."
            )


def require_sensor(
    name: str, gauge: Gauge | None, load_cell: LoadCell | None, static_load_kn: float
) -> None:
    if (gauge is None) == (load_cell is None):
        raise InputError(f"Give {name} either a gauge or a load cell.")
    require_static_load(static_load_kn)
    if gauge and static_load_kn and gauge.coefficient_mpa_per_kn is None:
        raise InputError(
            f"{name} is zeroed under a static load, which hides the static stress. "
            "Give its load-to-stress coefficient so that this stress can be added back."
        )


@dataclass(frozen=True, kw_only=True)
class Calibration:
    """A saved calibration, which never changes. `version` counts up within one store."""

    id: str
    version: int
    name: str
    created_at: str
    simulated: bool
    channels: tuple[ChannelCalibration, ...]

    def channel(self, name: str, front_end: FrontEnd) -> ChannelCalibration | None:
        """The channel's calibration; None if it has none, or has been wired anew since."""
        return next((c for c in self.channels if (c.name, c.front_end) == (name, front_end)), None)
