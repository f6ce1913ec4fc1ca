"""Works the simulated rig, and remembers how it stands so that every client sees the same."""

import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Literal

from axlegauge.daq.rig.loads import Load
from axlegauge.daq.rig.rig import Mishap, Wire
from axlegauge.daq.sampling.link import SamplerLink
from axlegauge.daq.sampling.messages import CauseMishap, SetLoad, SetWire, UseRig
from axlegauge.records.db.machine import Machine
from axlegauge.records.db.store import Store
from axlegauge.signals.channel import find_channel
from axlegauge.signals.errors import InputError

RigFault = Literal[Mishap, "sampler-death", "disk-stall", "disk-full", "clock-jump"]

_LONGEST_S = 120
_NEARLY_NOTHING = 50_000_000


class RigMachine(Machine):
    """A Pi in the field: it has no time server, its wall clock can jump, and its disk can fill."""

    jumped_s = full_until_s = 0.0

    def wall_s(self) -> float:
        return super().wall_s() + self.jumped_s

    def is_synchronised(self) -> bool:
        return False

    def free_bytes(self, folder: Path) -> int:
        is_full = time.monotonic() < self.full_until_s
        return _NEARLY_NOTHING if is_full else super().free_bytes(folder)


class RigControl:
    """Sets the rig's load, speed and faults from the service's side."""

    def __init__(self, choice: UseRig, sampler: SamplerLink, store: Store) -> None:
        self.load = choice.load
        self.wires: dict[str, Wire] = dict.fromkeys(choice.wiring.front_ends, "sound")
        self.speed_kmh: float | None = None
        self._wiring, self._sampler, self._store = choice.wiring, sampler, store
        self._stalled = threading.Lock()

    @property
    def pins(self) -> dict[str, bool]:
        pins = {"lamp": self._wiring.lamp_pin, "alarm": self._wiring.alarm_pin}
        return {name: self._sampler.is_high(pin) for name, pin in pins.items()}

    def apply(self, load: Load) -> None:
        self._sampler.send(SetLoad(load))
        self.load = load

    def set_wire(self, channel: str, wire: Wire) -> None:
        name = self._find(channel)
        self._sampler.send(SetWire(name, wire))
        self.wires[name] = wire

    def cause(self, fault: RigFault, channel: str, seconds: float) -> None:
        """Cause a fault that lasts for `seconds`, or make the wall clock jump by them."""
        machine, name = self._store.machine, self._find(channel)
        assert isinstance(machine, RigMachine)
        if fault != "clock-jump" and not 0 <= seconds <= _LONGEST_S:
            raise InputError(
                f"A fault may last from 0 to {_LONGEST_S} s.", code="out-of-range", field="seconds"
            )
        match fault:
            case "sampler-death":
                self._sampler.kill()
            case "disk-stall":
                if self._stalled.acquire(blocking=False):
                    threading.Thread(target=self._stall, args=[seconds], daemon=True).start()
            case "disk-full":
                machine.full_until_s = time.monotonic() + seconds
            case "clock-jump":
                machine.jumped_s = min(max(machine.jumped_s + seconds, -1e9), 1e9)
            case _:
                self._sampler.send(CauseMishap(fault, name, seconds))

    def speeds(self) -> Iterator[float | None]:
        """Yield the simulated speed ten times a second, as a `Speedometer`'s readings."""
        while True:
            yield self.speed_kmh
            time.sleep(0.1)

    def _stall(self, seconds: float) -> None:
        with self._store.connections.writing():
            time.sleep(seconds)
        self._stalled.release()

    def _find(self, channel: str) -> str:
        names = list(self.wires)
        return names[find_channel(names, channel)]
