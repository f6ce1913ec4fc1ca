"""Puts the rig together as a wiring says. Channels take their bridges by name from housing.py."""

import math
import random
from collections.abc import Callable
from typing import Literal

from axlegauge.daq.devices.clock import Clock
from axlegauge.daq.devices.hardware import Hardware
from axlegauge.daq.devices.wiring import ChipWiring, Wiring
from axlegauge.daq.rig.board import Pins, Port, ReadyInputs
from axlegauge.daq.rig.chip import Chip
from axlegauge.daq.rig.housing import CLOCK_ERRORS, TRANSDUCERS
from axlegauge.daq.rig.loads import Load

_MULTIPLEXER = {"A0-A1": 0, "A0-A3": 1, "A1-A3": 2, "A2-A3": 3}
# An amplifier on 3.3 V stops 50 mV short of either rail; this is against its 1.25 V reference.
_SWING_V = (-1.2, 2.0)
_HUM_RATIO = 4e-5
_WARMING_RATIO, _WARMING_S = 2e-4, 120.0
_SPIKE_RATIO, _SPIKE_SHARE = 1.5e-3, 1 / 2000
_LOST_PULSES_SHARE = 0.2
_CRACK_GROWTH, _CRACK_S = 0.2, 5.0
HAND_SHUNT_OHM = 100e3

Wire = Literal[
    "sound",
    "open",
    "shorted",
    "reversed",
    "noisy",
    "drifting",
    "unbonded",
    "shunted",
    "stuck",
    "unplugged",
    "no-ready",
    "losing-ready",
    "ads1015",
    "spiky",
    "cracked",
    "swapped",
]
Mishap = Literal["bus-error", "lost-arbitration", "brown-out", "hung-bus", "button"]


class FastClock:
    """A clock on which sleeping takes no time."""

    def __init__(self) -> None:
        self._now_s = 1000.0

    def now(self) -> float:
        return self._now_s

    def sleep(self, seconds: float) -> None:
        # Never quite nothing, so that a wait whose remainder rounds to zero still ends.
        self._now_s += max(seconds, 1e-7)


class Rig:
    """A simulated Pi with its chips and bridges. `hardware` is what the sampler takes.

    Give `bus_hz` only with a FastClock. In real time, sleeping for a few bits would cost far more
    than they take. Lowering `port.bus_hz` afterwards slows the bus unbeknown to the sampler.
    """

    def __init__(
        self, wiring: Wiring, clock: Clock, load: Load, bus_hz: float | None = None, seed: int = 0
    ) -> None:
        self._clock, self._rng = clock, random.Random(seed)
        self.outputs = Pins(clock)
        self._addresses = {name: one.address for name, one in wiring.front_ends.items()}
        self._wires: dict[str, tuple[Wire, float]] = dict.fromkeys(self._addresses, ("sound", 0))
        self._plugged_in: dict[str, str] = {}
        self.chips = {
            chip.address: Chip(self._inputs_of(chip), CLOCK_ERRORS[chip.address], self._rng)
            for chip in wiring.chips
        }
        by_pin = {
            chip.ready_pin: self.chips[chip.address]
            for chip in wiring.chips
            if chip.ready_pin is not None and chip.continuous
        }
        self.port = Port(self.chips, clock, bus_hz)
        self.hardware = Hardware(
            clock=clock,
            i2c=self.port,
            bus_hz=bus_hz or 400_000,
            ready=ReadyInputs(by_pin, clock, self._rng) if by_pin else None,
            pins=self.outputs,
        )
        self.apply(load)

    def apply(self, load: Load) -> None:
        self._load, self._applied_s = load, self._clock.now()

    def set_wire(self, channel: str, wire: Wire) -> None:
        """Give a channel a lasting fault, or mend it with `sound`.

        One that is `swapped` changes plugs with the next channel, and the last with the first.
        """
        now_s, chip = self._clock.now(), self.chips[self._addresses[channel]]
        self._wires[channel] = wire, now_s
        names, self._plugged_in = list(self._wires), {}
        for name, following in zip(names, [*names[1:], names[0]], strict=True):
            if self._wires[name][0] == "swapped":
                self._plugged_in |= {name: following, following: name}
        if wire == "unplugged" or chip.is_ads1015 != (wire == "ads1015"):
            chip.brown_out(now_s)
        chip.plugged_in, chip.stuck = wire != "unplugged", wire == "stuck"
        chip.ready_wired, chip.is_ads1015 = wire != "no-ready", wire == "ads1015"
        chip.pulses_lost_share = _LOST_PULSES_SHARE if wire == "losing-ready" else 0

    def cause(self, mishap: Mishap, channel: str, seconds: float) -> None:
        """Cause a passing fault.

        A hung bus and a pressed button last for `seconds`. The others strike that channel's chip.
        """
        now_s, chip = self._clock.now(), self.chips[self._addresses[channel]]
        match mishap:
            case "bus-error":
                chip.refusals = 1
            case "lost-arbitration":
                self.port.spoilt[self._addresses[channel]].append("lost")
            case "brown-out":
                chip.brown_out(now_s)
            case "hung-bus":
                self.port.hung_until_s = now_s + seconds
            case "button":
                self.outputs.pressed_until_s = now_s + seconds

    def load_kn(self, time_s: float) -> float:
        return self._load.at(time_s - self._applied_s)

    def _inputs_of(self, chip: ChipWiring) -> Callable[[int, float], float]:
        """Return the function from a multiplexer code and a time to a chip's input voltage."""
        wired = {
            _MULTIPLEXER[channel.front_end.inputs]: (channel, TRANSDUCERS[channel.name])
            for channel in chip.channels
        }

        def volts(multiplexer: int, time_s: float) -> float:
            if multiplexer not in wired:
                return 0.0
            channel, transducer = wired[multiplexer]
            bridge = TRANSDUCERS[self._plugged_in.get(channel.name, channel.name)]
            shunted = channel.shunt_pin is not None and self.outputs.high.get(channel.shunt_pin)
            wire, since_s = self._wires[channel.name]
            by_hand_ohm = {"shunted": HAND_SHUNT_OHM, "shorted": 0.1}.get(wire)
            strain = 0 if wire == "unbonded" else bridge.strain_per_kn * self.load_kn(time_s)
            if wire == "cracked":  # the section that is left carries more
                strain *= 1 - _CRACK_GROWTH * math.expm1((since_s - time_s) / _CRACK_S)
            ratio = bridge.circuit.ratio(
                strain,
                by_hand_ohm or (channel.shunt_ohm if shunted else None),
                1e9 if wire == "open" else 0,
            )
            if wire == "noisy":
                ratio += _HUM_RATIO * math.sin(math.tau * 50 * time_s)
            elif wire == "drifting":
                ratio += _WARMING_RATIO * -math.expm1((since_s - time_s) / _WARMING_S)
            elif wire == "spiky" and self._rng.random() < _SPIKE_SHARE:
                ratio -= _SPIKE_RATIO
            elif wire == "reversed":
                ratio = -ratio
            input_v = ratio * channel.front_end.excitation_v + self._rng.gauss(
                transducer.offset_v, transducer.noise_v
            )
            output_v = input_v * channel.front_end.amplifier_gain * (1 + transducer.gain_error)
            return min(max(output_v, _SWING_V[0]), _SWING_V[1])

        return volts
