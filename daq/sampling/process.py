"""The sampling process. Pickled messages come on standard input and go on standard output.

It never waits for the service, and it exits when its input closes, which its parent's death does.
"""

import gc
import os
import pickle
import queue
import signal
import sys
import threading
from contextlib import suppress
from typing import IO

from axlegauge.daq.devices.bus import Bus
from axlegauge.daq.devices.bus_timing import time_bus_hz
from axlegauge.daq.devices.clock import SystemClock
from axlegauge.daq.devices.hardware import Hardware, HardwareError
from axlegauge.daq.devices.pi import open_pi
from axlegauge.daq.devices.wiring import Wiring
from axlegauge.daq.rig.rig import Rig
from axlegauge.daq.sampling.messages import (
    CauseMishap,
    Order,
    Refused,
    SetLoad,
    SetPin,
    SetWire,
    Started,
    UsePi,
    UseRig,
)
from axlegauge.daq.sampling.sampler import Sampler

_PRIORITY = 40  # below the kernel's interrupt threads, at 50, which the bus depends on
_OUTBOX = 24_000  # ten minutes of four channels; what is dropped beyond that becomes a gap


def main() -> None:
    """Open the hardware that the first message chooses, and sample until the input closes."""
    # Ctrl-C and a service manager signal the whole group. The parent needs samples until it
    # has closed its record, and then it closes our input.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    source, sink = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a library's print must not land among the messages
    choice: UsePi | UseRig = pickle.load(source)
    # Before the threads start, so that they inherit it: one that held the GIL at a lower
    # priority could keep the sampling thread waiting.
    real_time = _take_real_time_priority()
    outbox: queue.Queue[object] = queue.Queue(_OUTBOX)
    inbox: queue.SimpleQueue[Order | None] = queue.SimpleQueue()

    def publish(message: object) -> None:
        with suppress(queue.Full):
            outbox.put_nowait(message)

    rig = _build_rig(choice) if isinstance(choice, UseRig) else None
    try:
        hardware = rig.hardware if rig else open_pi(choice.wiring)
        timed_hz = _time_bus_hz(hardware, choice.wiring) if choice.time_bus else None
        sampler = Sampler(choice.wiring, hardware, publish, patient=choice.patient)
    except HardwareError as error:
        _send(Refused(str(error)), sink)
        return
    _send(Started(real_time, hardware.bus_hz, timed_hz), sink)
    threading.Thread(target=_send_all, args=(outbox, sink), daemon=True).start()
    threading.Thread(target=_receive_all, args=(source, inbox), daemon=True).start()
    gc.freeze()  # a full collection of the imported modules would outlast many conversions
    try:
        while True:
            while inbox.empty():
                sampler.step()
            match inbox.get():
                case None:
                    return
                case SetPin(pin, high) if hardware.pins:
                    hardware.pins.set(pin, high)
                case SetLoad(load) if rig:
                    rig.apply(load)
                case SetWire(channel, wire) if rig:
                    rig.set_wire(channel, wire)
                case CauseMishap(mishap, channel, seconds) if rig:
                    rig.cause(mishap, channel, seconds)
    finally:
        if hardware.pins:
            hardware.pins.close()


def _build_rig(choice: UseRig) -> Rig:
    rig = Rig(choice.wiring, SystemClock(), choice.load)
    rig.port.bus_hz = choice.slowed_hz
    return rig


def _time_bus_hz(hardware: Hardware, wiring: Wiring) -> float | None:
    addresses = [chip.address for chip in wiring.chips]
    return time_bus_hz(Bus(hardware.i2c, hardware.clock), addresses, hardware.clock)


def _take_real_time_priority() -> bool:
    if sys.platform != "linux":
        return False
    try:
        os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(_PRIORITY))
    except OSError:
        return False
    return True


def _send(message: object, sink: IO[bytes]) -> None:
    pickle.dump(message, sink)
    sink.flush()


def _send_all(outbox: queue.Queue[object], sink: IO[bytes]) -> None:
    with suppress(OSError):
        while True:
            _send(outbox.get(), sink)


def _receive_all(source: IO[bytes], inbox: queue.SimpleQueue[Order | None]) -> None:
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            inbox.put(pickle.load(source))
    inbox.put(None)


if __name__ == "__main__":
    main()
    os._exit(0)  # a normal exit would wait on the pipes that the threads hold
