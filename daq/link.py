"""The service's end of the sampling process."""

import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress

from axlegauge.daq.hardware import HardwareError
from axlegauge.daq.messages import Burst, Order, Refused, Started, UsePi, UseRig


class SamplerLink:
    """Creating it starts the process, or raises HardwareError with the reason that it gave."""

    def __init__(self, choice: UsePi | UseRig) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "axlegauge.daq.child"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        assert self._process.stdin
        assert self._process.stdout
        self._input, self._output = self._process.stdin, self._process.stdout
        self._turn = threading.Lock()
        self.send(choice)
        answer = self._receive()
        if not isinstance(answer, Started):
            self.close()
            self._output.close()
            raise HardwareError(
                answer.reason if isinstance(answer, Refused) else "The sampler failed to start."
            )
        self.real_time = answer.real_time

    def send(self, message: UsePi | UseRig | Order) -> None:
        """A dead sampler is no error here: `bursts` ending is what reports it."""
        with self._turn, suppress(OSError, ValueError):
            pickle.dump(message, self._input)
            self._input.flush()

    def bursts(self) -> Iterator[Burst]:
        with self._output:
            while isinstance(message := self._receive(), Burst):
                yield message

    def close(self) -> None:
        with self._turn, suppress(OSError):
            self._input.close()
        try:
            self._process.wait(timeout=5)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()

    def _receive(self) -> object:
        try:
            return pickle.load(self._output)
        except (EOFError, OSError, pickle.UnpicklingError):
            return None
