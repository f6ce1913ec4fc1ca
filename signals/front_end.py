"""The electronics between a bridge and its counts."""

from dataclasses import dataclass

FULL_SCALE_COUNTS = 32768


@dataclass(frozen=True, kw_only=True)
class FrontEnd:
    """The nominal values of one channel's excitation, amplifier and converter.

    Counts taken through one front end mean nothing through another. `address` is the converter's on
    the I²C bus, and `range_v` its full scale either way. `saturation_v` is where the amplifier's
    output stops, if that is inside the converter's range.
    """

    address: int
    inputs: str
    range_v: float
    amplifier_gain: float
    excitation_v: float
    saturation_v: float | None = None

    @property
    def ratio_per_count(self) -> float:
        """Vout/Vex of the bridge for one count."""
        return self.range_v / FULL_SCALE_COUNTS / self.amplifier_gain / self.excitation_v

    @property
    def clip_counts(self) -> int:
        """A count this far from zero, either way, is clipped."""
        reach = min((self.saturation_v or self.range_v) / self.range_v, 1)
        return round(reach * FULL_SCALE_COUNTS) - 1
