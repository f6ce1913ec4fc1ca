"""Works the simulated rig, and remembers how it stands so that every client sees the same."""

from collections.abc import Callable

from axlegauge.daq.messages import Order, SetLoad, SetWire, UseRig
from axlegauge.daq.rig.loads import Load
from axlegauge.daq.rig.rig import Wire
from axlegauge.signals.channel import find_channel


class RigControl:
    def __init__(self, choice: UseRig, send: Callable[[Order], None]) -> None:
        self.load = choice.load
        self.wires: dict[str, Wire] = dict.fromkeys(choice.wiring.front_ends, "sound")
        self._send = send

    def apply(self, load: Load) -> None:
        self._send(SetLoad(load))
        self.load = load

    def set_wire(self, channel: str, wire: Wire) -> None:
        names = list(self.wires)
        name = names[find_channel(names, channel)]
        self._send(SetWire(name, wire))
        self.wires[name] = wire
