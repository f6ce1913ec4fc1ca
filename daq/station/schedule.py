"""The one record that is waiting for its time or its trigger. It outlasts a restart."""

import math
import threading
from dataclasses import dataclass, replace

import numpy as np

from axlegauge.calibration.readout import UNITS, Readout
from axlegauge.daq.devices.clock import Clock
from axlegauge.daq.recording.plan import Plan, Trigger
from axlegauge.daq.sampling.messages import Burst
from axlegauge.records.db.notes import Note
from axlegauge.records.db.store import Store
from axlegauge.signals.channel import find_channel
from axlegauge.signals.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Waiting:
    """It begins in `start_in_s`, or at its `trigger`, whose levels are in `unit`."""

    name: str
    unattended: bool
    duration_s: float | None
    gate_mpa: float | None
    start_in_s: float | None
    trigger: Trigger | None
    unit: str | None


@dataclass(frozen=True, kw_only=True)
class _Kept:
    """`set_s` is by the monotonic clock of that boot, and `set_wall_s` by the wall clock."""

    plan: Plan
    delay_s: float
    trigger: Trigger | None
    unit: str | None
    boot: str | None
    set_s: float
    set_wall_s: float


@dataclass(frozen=True)
class Due:
    """`fired` is the time of the trigger and what it saw."""

    plan: Plan
    start_s: float
    fired: tuple[float, str] | None


class Schedule:
    def __init__(self, store: Store, clock: Clock, *, simulated: bool) -> None:
        self._note = Note(store.connections, "schedule", _Kept, simulated=simulated)
        self._machine, self._clock = store.machine, clock
        self._turn = threading.Lock()
        self._fired: tuple[float, str] | None = None
        self._kept = kept = self._note.read()
        if kept and not (kept.boot and kept.boot == self._machine.boot()):
            # Only the wall clock can tell how long it was off, and that may be far out.
            passed_s = min(max(self._machine.wall_s() - kept.set_wall_s, 0), kept.delay_s)
            self._kept = replace(kept, set_s=clock.now() - passed_s)

    def set(self, plan: Plan, delay_s: float, trigger: Trigger | None, readout: Readout) -> None:
        """With both, the trigger is armed after the delay."""
        unit = None
        if trigger:
            names = list(readout.channels)
            trigger = replace(trigger, channel=names[find_channel(names, trigger.channel)])
            unit = UNITS[readout.quantities(trigger.channel)[0]]
            if trigger.repeat and plan.duration_s is None:
                raise InputError("A trigger that repeats needs a duration for each record.")
            if plan.duration_s is not None and plan.duration_s <= trigger.pre_s:
                raise InputError("The duration includes the pre-trigger time, so make it longer.")
        self._keep(
            _Kept(
                plan=plan,
                delay_s=delay_s,
                trigger=trigger,
                unit=unit,
                boot=self._machine.boot(),
                set_s=self._clock.now(),
                set_wall_s=self._machine.wall_s(),
            )
        )

    def cancel(self) -> None:
        self._keep(None)

    def waiting(self) -> Waiting | None:
        if not (kept := self._kept):
            return None
        left_s = max(kept.set_s + kept.delay_s - self._clock.now(), 0)
        return Waiting(
            name=kept.plan.name,
            unattended=kept.plan.unattended,
            duration_s=kept.plan.duration_s,
            gate_mpa=kept.plan.gate_mpa,
            start_in_s=None if kept.trigger and not left_s else left_s,
            trigger=kept.trigger,
            unit=kept.unit,
        )

    def watch(self, burst: Burst, readout: Readout, free_s: float) -> None:
        """Samples before `free_s` cannot fire it: they are in a record, or were shunted."""
        kept = self._kept
        if not kept or not (trigger := kept.trigger) or trigger.channel != burst.channel:
            return
        quantity = readout.quantities(burst.channel)[0]
        if self._fired or UNITS[quantity] != kept.unit:
            return
        block = burst.block.between(max(free_s, kept.set_s + kept.delay_s), math.inf)
        values = readout.converter(burst.channel, quantity)(block.values)
        high = math.inf if trigger.above is None else trigger.above
        low = -math.inf if trigger.below is None else trigger.below
        for at in np.flatnonzero((values > high) | (values < low))[:1]:
            detail = f"The trigger fired: {burst.channel} reached {values[at]:.5g} {kept.unit}."
            self._fired = float(block.times_s[at]), detail

    def due(self, free_s: float) -> Due | None:
        kept, fired = self._kept, self._fired
        if kept and kept.trigger and fired and fired[0] >= free_s:
            return Due(kept.plan, fired[0] - kept.trigger.pre_s, fired)
        if fired:
            self._fired = None
        if kept and not kept.trigger and self._clock.now() >= kept.set_s + kept.delay_s:
            return Due(kept.plan, kept.set_s + kept.delay_s, None)
        return None

    def began(self) -> None:
        kept, self._fired = self._kept, None
        if not (kept and kept.trigger and kept.trigger.repeat):
            self.cancel()

    def _keep(self, kept: _Kept | None) -> None:
        with self._turn:
            self._note.write(kept)
            self._kept, self._fired = kept, None
