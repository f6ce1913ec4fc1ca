"""How the bridges, chips and pins are wired. Pins go by their BCM numbers."""

from dataclasses import dataclass
from typing import Literal

from axlegauge.signals.front_end import FrontEnd

# In the order of the multiplexer's codes. Single-ended inputs are left out on purpose: they
# read 0 for a negative voltage, which no check could tell from a true reading.
INPUTS = ("A0-A1", "A0-A3", "A1-A3", "A2-A3")
RANGES_V = (6.144, 4.096, 2.048, 1.024, 0.512, 0.256)
RATES_HZ = (8, 16, 32, 64, 128, 250, 475, 860)
ADDRESSES = (0x48, 0x49, 0x4A, 0x4B)


@dataclass(frozen=True, kw_only=True)
class ChannelWiring:
    """One bridge: its front end, and the relay and resistor of its shunt if it has them."""

    name: str
    front_end: FrontEnd
    shunt_pin: int | None = None
    shunt_ohm: float | None = None


@dataclass(frozen=True, kw_only=True)
class ChipWiring:
    """One converter: its I2C address, channels and nominal rate, and the pin of its RDY."""

    address: int
    channels: tuple[ChannelWiring, ...]
    rate_hz: int = 860
    ready_pin: int | None = None

    @property
    def continuous(self) -> bool:
        """Whether it runs freely. That needs RDY to tell new results, and a fixed multiplexer."""
        return self.ready_pin is not None and len(self.channels) == 1


@dataclass(frozen=True, kw_only=True)
class SpeedWiring:
    """The source of the vehicle's speed.

    `device` is a CAN channel of python-can's `interface`, or a serial port at that `baud`.
    """

    source: Literal["j1939", "nmea"]
    device: str
    interface: str = "socketcan"
    baud: int = 9600

    @property
    def is_on_header(self) -> bool:
        """Whether it is a receiver on the Pi's own serial port, which takes pins 14 and 15."""
        own = ("/dev/serial0", "/dev/ttyAMA0", "/dev/ttyS0")
        return self.source == "nmea" and self.device in own


@dataclass(frozen=True, kw_only=True)
class Wiring:
    """Everything that is wired to the appliance, as its wiring file says."""

    chips: tuple[ChipWiring, ...]
    i2c_bus: int = 1
    lamp_pin: int | None = None
    button_pin: int | None = None
    alarm_pin: int | None = None
    speed: SpeedWiring | None = None

    @property
    def channels(self) -> list[ChannelWiring]:
        return [channel for chip in self.chips for channel in chip.channels]

    @property
    def front_ends(self) -> dict[str, FrontEnd]:
        return {channel.name: channel.front_end for channel in self.channels}

    @property
    def ready_pins(self) -> list[int]:
        return [c.ready_pin for c in self.chips if c.continuous and c.ready_pin is not None]

    @property
    def output_pins(self) -> list[int]:
        pins = [self.lamp_pin, self.alarm_pin, *(channel.shunt_pin for channel in self.channels)]
        return sorted({pin for pin in pins if pin is not None})
