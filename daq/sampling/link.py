"""The service's end of the sampling process, which is started again if it dies or falls silent."""

import logging
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import replace

from axlegauge.daq.devices.hardware import HardwareError
from axlegauge.daq.sampling.messages import (
    Burst,
    Fault,
    Order,
    Press,
    Refused,
    SetLoad,
    SetPin,
    SetWire,
    Started,
    UsePi,
    UseRig,
)

_START_S = 60.0
# Counted and not timed, so that a machine that was suspended does not lose its sampler.
_SILENT_SECONDS = 5
_RETRY_S = 1.0

log = logging.getLogger(__name__)


class _SamplerProcess:
    """One sampling process. Threads serve its pipes, so that one that hangs holds nobody up."""

    def __init__(self, choice: UsePi | UseRig) -> None:
        command = [sys.executable, "-P", "-m", "axlegauge.daq.sampling.process"]
        self.child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.received: queue.SimpleQueue[object] = queue.SimpleQueue()
        self.to_send: queue.SimpleQueue[object] = queue.SimpleQueue()
        self.to_send.put(choice)
        for work in (self._send_all, self._receive_all):
            threading.Thread(target=work, name="sampler's pipe", daemon=True).start()
        answer = None
        with suppress(queue.Empty):
            answer = self.received.get(timeout=_START_S)
        if not isinstance(answer, Started):
            self.end(patience_s=1)
            raise HardwareError(
                answer.reason if isinstance(answer, Refused) else "The sampler failed to start."
            )
        self.started = answer

    def end(self, patience_s: float) -> None:
        """Ask it to exit, and kill it if it has not after `patience_s`."""
        self.to_send.put(None)
        with suppress(subprocess.TimeoutExpired):
            self.child.wait(patience_s)
        self.child.kill()
        with suppress(subprocess.TimeoutExpired):  # it may be stuck in the kernel
            self.child.wait(5)

    def _send_all(self) -> None:
        assert self.child.stdin
        with suppress(OSError), self.child.stdin as sink:
            while (message := self.to_send.get()) is not None:
                pickle.dump(message, sink)
                sink.flush()

    def _receive_all(self) -> None:
        assert self.child.stdout
        with suppress(EOFError, OSError, pickle.UnpicklingError), self.child.stdout as source:
            while True:
                self.received.put(pickle.load(source))
        self.received.put(None)


class SamplerLink:
    """Sends orders to the sampling process and receives its bursts.

    Creating it starts the process, or raises HardwareError with the reason that it gave.
    """

    def __init__(self, choice: UsePi | UseRig) -> None:
        self._choice = replace(choice, patient=True)
        self._process = _SamplerProcess(choice)
        self._standing_orders: dict[object, Order] = {}  # what a new process must be told
        self._lock = threading.Lock()
        self._closing = threading.Event()

    @property
    def started(self) -> Started:
        return self._process.started

    def send(self, order: Order) -> None:
        """Send an order. Pins, wires and the load are sent again to a restarted process."""
        with self._lock:
            match order:
                case SetPin(key, _) | SetWire(key, _):
                    self._standing_orders[key] = order
                case SetLoad():
                    self._standing_orders[SetLoad] = order
            self._process.to_send.put(order)

    def is_high(self, pin: int | None) -> bool:
        """Return whether an output was last ordered high."""
        return pin is not None and self._standing_orders.get(pin) == SetPin(pin, True)

    def messages(self) -> Iterator[Burst | Press | Fault]:
        """Yield messages until it is closed. With no sampler, a Fault comes about once a second."""
        while True:
            how = yield from self._until_it_fails()
            if self._closing.is_set():
                return
            log.error("The sampler %s, and is being started again.", how)
            yield Fault("sampler", f"The sampler {how}. It is being started again.")
            self._process.end(patience_s=0)
            while reason := self._start_again():
                yield Fault("sampler", f"The sampler {how}, and cannot start again. {reason}")
                if self._closing.wait(_RETRY_S):
                    return

    def kill(self) -> None:
        self._process.child.kill()

    def close(self) -> None:
        with self._lock:
            self._closing.set()
        self._process.end(patience_s=5)

    def _until_it_fails(self) -> Generator[Burst | Press, None, str]:
        """Yield the process's messages, and then return how it failed."""
        silent = 0
        while silent < _SILENT_SECONDS:
            try:
                message = self._process.received.get(timeout=1)
            except queue.Empty:
                silent += 1
                continue
            if not isinstance(message, Burst | Press):
                return "died"
            silent = 0
            yield message
        return "fell silent"

    def _start_again(self) -> str | None:
        """Start a new process, or return the reason why it cannot start."""
        try:
            process = _SamplerProcess(self._choice)
        except (HardwareError, OSError) as error:
            return str(error)
        with self._lock:
            self._process = process
            for order in [None] if self._closing.is_set() else self._standing_orders.values():
                process.to_send.put(order)
        return None
