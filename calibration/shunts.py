"""The shunt: a known resistor across the active gauge, which measures the chain's gain and sign."""

from dataclasses import dataclass
from typing import Literal

from axlegauge.calibration.bridges import shunt_ratio
from axlegauge.calibration.readings import Reading
from axlegauge.signals.errors import require_between
from axlegauge.signals.figures import sig_figs
from axlegauge.signals.front_end import FrontEnd

# Resistor and amplifier tolerances come to a few percent. More than this is a mistake.
_GAIN_TOLERANCE = 0.1
_USUAL_GAUGES_OHM = (120, 350, 700, 1000)


@dataclass(frozen=True, kw_only=True)
class Shunt:
    """The readings without and with a resistor across the active gauge, at the gauge."""

    method: Literal["relay", "hand"]
    resistance_ohm: float
    before: Reading
    reading: Reading

    @property
    def step_counts(self) -> float:
        return self.reading.counts - self.before.counts


@dataclass(frozen=True, kw_only=True)
class ClippedOn:
    """The first half of a shunt by hand: the reading with the resistor on."""

    name: str
    resistance_ohm: float
    reading: Reading

    def __post_init__(self) -> None:
        require_between("The shunt's resistance in ohms", self.resistance_ohm, 1000, 1e7)

    def taken_off(self, reading: Reading) -> Shunt:
        return Shunt(
            method="hand", resistance_ohm=self.resistance_ohm, before=reading, reading=self.reading
        )


@dataclass(frozen=True, kw_only=True)
class ShuntCheck:
    """How one channel's shunt stands.

    `gain` is the measured gain over the nominal one. `detail` is for a person to read.
    """

    name: str
    status: Literal["ok", "refused", "skipped", "missing"]
    detail: str
    gain: float | None = None
    polarity: Literal["normal", "reversed"] | None = None


def check_shunt(name: str, shunt: Shunt, gauge_ohm: float, front_end: FrontEnd) -> ShuntCheck:
    """Hold the shunt's step against the expected one, and refuse it if it is far off."""
    moved = abs(shunt.step_counts) * front_end.ratio_per_count
    expected = shunt_ratio(gauge_ohm, shunt.resistance_ohm)
    gain = moved / expected
    if abs(gain - 1) > _GAIN_TOLERANCE:
        detail = (
            f"{name} moved by {1000 * moved:.2f} mV/V under the shunt; {1000 * expected:.2f} was "
            f"expected. {_likely_cause(shunt, moved, gain, gauge_ohm)}"
        )
        return ShuntCheck(name=name, status="refused", detail=detail)
    reversed_ = shunt.step_counts < 0
    swapped = " The signal wires are swapped, which is corrected too." if reversed_ else ""
    return ShuntCheck(
        name=name,
        status="ok",
        gain=gain,
        polarity="reversed" if reversed_ else "normal",
        detail=(
            f"{shunt.resistance_ohm / 1000:g} kΩ by {shunt.method}: the gain is "
            f"{100 * (gain - 1):+.2f} % off nominal, which is corrected.{swapped}"
        ),
    )


def _likely_cause(shunt: Shunt, moved: float, gain: float, gauge_ohm: float) -> str:
    """Say what would make the bridge move by `moved`, in V/V, under this shunt."""
    if gain < 0.05:
        by_relay = shunt.method == "relay"
        part = (
            "The relay did not close"
            if by_relay
            else "The resistor was not put on, or not taken off"
        )
        return f"{part}, or the bridge has no excitation, or its signal wires touch."
    for ohm in _USUAL_GAUGES_OHM:
        if abs(moved / shunt_ratio(ohm, shunt.resistance_ohm) - 1) < 0.05:
            return (
                f"A {ohm} Ω gauge would do that, and this channel is set to {gauge_ohm:g} Ω. "
                "Check the resistance on the gauge's packet."
            )
    moved_since = " Check too that the load stayed the same." if shunt.method == "hand" else ""
    return (
        f"A shunt of {sig_figs(shunt.resistance_ohm / gain / 1000)} kΩ would do that. Check the "
        f"resistor, and amplifier_gain and excitation_v in the wiring file.{moved_since}"
    )


def is_shunted(shunt: Shunt, counts: float) -> bool:
    """Return whether a reading of that many counts was taken with the shunt on."""
    return abs(counts - shunt.reading.counts) < 0.1 * abs(shunt.step_counts)
