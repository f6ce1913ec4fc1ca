"""Samples for some seconds, and says what is wrong with the hardware and how to mend it."""

import math
import threading
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import numpy as np

from axlegauge.daq.devices.can_bus import can_send
from axlegauge.daq.devices.clock import SystemClock
from axlegauge.daq.devices.hardware import HardwareError
from axlegauge.daq.devices.wiring import ChipWiring, Wiring
from axlegauge.daq.sampling.link import SamplerLink
from axlegauge.daq.sampling.messages import Burst, Started, UsePi, UseRig
from axlegauge.daq.sampling.sampler import continuous_share
from axlegauge.daq.station.monitor import Monitor
from axlegauge.daq.station.speedometer import Speedometer, readings_of
from axlegauge.daq.station.status import storage_hours
from axlegauge.records.db.machine import Machine
from axlegauge.signals.errors import InputError
from axlegauge.signals.figures import sig_figs

_SECONDS, _LEAST_SAMPLES = 3.0, 24
_MOST_MISSED = 0.01
_LEAST_HOURS, _A_WEEK_HOURS = 1, 168
_FAST_BUS = "Add dtparam=i2c_arm_baudrate=400000 to /boot/firmware/config.txt and reboot."
_HOLD_THE_CORE = (
    "On a Pi 3 or 4 it falls with the core clock when the Pi idles. Run the installer again, or "
    "set core_freq and core_freq_min in /boot/firmware/config.txt, both to 500 on a Pi 4 or 250 on "
    "a Pi 3, and reboot. A weak supply or heat lowers it too."
)
_FAST_HZ = 400_000
# A sound bus loses a little to its edges. An idle core clock leaves it 0.625 of its rate, or less.
_SLOWEST_SHARE = 0.75
# Beyond this share of the time on the wire, the Pi's own work on each read no longer fits in.
_BUSY_SHARE = 0.3

Outcome = Literal["ok", "warning", "fault"]


@dataclass(frozen=True)
class Diagnosis:
    """The outcome of one check. Unless that is `ok`, `detail` names the remedy."""

    subject: str
    outcome: Outcome
    detail: str


def examine(choice: UsePi | UseRig, folder: Path, machine: Machine) -> list[Diagnosis]:
    """Check the bus, the chips, the bridges, the speed, the clock, and the disk under `folder`."""
    try:
        with closing(SamplerLink(replace(choice, time_bus=True))) as sampler:
            found = examine_sampler(sampler, choice.wiring)
    except HardwareError as error:
        found = [Diagnosis("bus and pins", "fault", str(error))]
    found += [*diagnose_speed(choice.wiring), _diagnose_clock(machine)]
    return [*found, diagnose_disk(folder, machine, choice.wiring)]


def examine_sampler(sampler: SamplerLink, wiring: Wiring) -> list[Diagnosis]:
    """Listen to a running sampler for some seconds, and diagnose what it gave."""
    clock = SystemClock()
    monitor, bursts = Monitor(wiring, clock), list[Burst]()

    def listen() -> None:
        for message in sampler.messages():
            if isinstance(message, Burst):
                monitor.add(message)
                bursts.append(message)

    threading.Thread(target=listen, daemon=True).start()
    monitor.wait_until_started(5)
    slowest_s = max(len(chip.channels) / chip.rate_hz for chip in wiring.chips)
    begun = len(bursts)
    clock.sleep(max(_SECONDS, _LEAST_SAMPLES * slowest_s))
    return diagnose_samples(sampler.started, wiring, bursts[begun:], monitor)


def diagnose_samples(
    started: Started, wiring: Wiring, bursts: list[Burst], monitor: Monitor
) -> list[Diagnosis]:
    """Diagnose the bus and each chip from some seconds of bursts, which `monitor` has seen too."""
    bus = _diagnose_bus(started)
    found, remedy = [bus, *_diagnose_priority(started)], _remedy_for_misses(started, wiring, bus)
    for chip in wiring.chips:
        found += _diagnose_chip(chip, bursts, monitor, remedy)
    return found


def diagnose_disk(folder: Path, machine: Machine, wiring: Wiring) -> Diagnosis:
    """Check that the disk has room for a week's record. `folder` need not exist yet."""
    free_bytes = machine.free_bytes(next(one for one in [folder, *folder.parents] if one.exists()))
    hours = storage_hours(free_bytes, wiring)
    detail = f"{free_bytes / 1e9:.1f} GB are free for {folder}: about {hours:.0f} hours."
    if hours >= _A_WEEK_HOURS:
        return Diagnosis("disk", "ok", detail)
    remedy = "Delete records, keep only peaks and valleys, or give --data on a larger disk."
    is_full = hours < _LEAST_HOURS or free_bytes < 200e6
    return Diagnosis("disk", "fault" if is_full else "warning", f"{detail} {remedy}")


def as_lines(found: Sequence[Diagnosis]) -> list[str]:
    """Return the diagnoses as a table of plain text."""
    width = max(len(one.subject) for one in found)
    marks = {"ok": "ok", "warning": "WARNING", "fault": "FAULT"}
    return [f"{marks[one.outcome]:7}  {one.subject:{width}}  {one.detail}" for one in found]


def _diagnose_bus(started: Started) -> Diagnosis:
    """Hold the bus's true clock against the one that is set, and against 400 kHz."""
    set_hz, timed_hz = started.bus_hz, started.timed_bus_hz
    setting = f"It is set to {set_hz / 1e3:g} kHz" if set_hz else "Its setting is not known"
    timing = f"runs at {sig_figs(timed_hz / 1e3, 2)} kHz" if timed_hz else "could not be timed"
    detail = f"{setting}, and it {timing}."
    remedies = []
    if (set_hz or (timed_hz or 0) / _SLOWEST_SHARE) < _FAST_HZ:
        remedies.append(_FAST_BUS)
    if set_hz and timed_hz and timed_hz < _SLOWEST_SHARE * set_hz:
        remedies.append(_HOLD_THE_CORE)
    return Diagnosis("bus", "warning" if remedies else "ok", " ".join([detail, *remedies]))


def _remedy_for_misses(started: Started, wiring: Wiring, bus: Diagnosis) -> str:
    """Blame a slow bus if it is busy enough to be the cause. Otherwise name what is left."""
    if not (bus_hz := started.timed_bus_hz or started.bus_hz):
        return "Check the wire from ALERT/RDY, the bus's speed and the priority."
    # Single conversions are paced by the bus's setting, so they have no room for a slower one.
    is_paced = not all(chip.continuous for chip in wiring.chips) and (
        bus_hz < _SLOWEST_SHARE * (started.bus_hz or 0)
    )
    if bus.outcome != "ok" and (is_paced or continuous_share(wiring, bus_hz) > _BUSY_SHARE):
        speed = sig_figs(bus_hz / 1e3, 2)
        return f"The cause is the slow bus, at {speed} kHz. Mend it as said for the bus."
    return "Check the wire from ALERT/RDY, the priority, and what else keeps the Pi busy."


def _diagnose_clock(machine: Machine) -> Diagnosis:
    detail = (
        "It is synchronised."
        if machine.is_synchronised()
        else f"It says {machine.wall_time()}, and no time server is known to have set it. A "
        "tablet's time will date the records."
    )
    return Diagnosis("clock", "ok", detail)


def _diagnose_priority(started: Started) -> Iterator[Diagnosis]:
    if started.real_time:
        yield Diagnosis("priority", "ok", "The sampler runs at real-time priority.")
    else:
        detail = (
            "The sampler may not use real-time priority, so a busy Pi will cause gaps. The systemd "
            "unit grants it. By hand, use sudo, or give this user rtprio 40 in limits.conf."
        )
        yield Diagnosis("priority", "warning", detail)


def _diagnose_chip(
    chip: ChipWiring, bursts: list[Burst], monitor: Monitor, remedy: str
) -> Iterator[Diagnosis]:
    """Check that a chip answers, misses little and has sound bridges, and give its rate.

    `remedy` is what to say if it misses conversions.
    """
    subject, first = f"chip {chip.address:#04x}", chip.channels[0].name
    own = [burst for burst in bursts if burst.channel == first]
    faults = [burst.fault for burst in own if burst.fault and burst.fault.kind != "starting"]
    if faults or not (own := [burst for burst in own if not burst.fault]):
        part = ", RDY" if faults and faults[-1].kind == "no-ready" else ""
        detail = faults[-1].detail if faults else "It gave nothing. Check its wires and supply."
        yield Diagnosis(subject + part, "fault", detail)
        return
    yield Diagnosis(subject, "ok", "It answers, and counts as an ADS1115 does.")
    missed = float(np.isnan(np.concatenate([burst.block.values for burst in own])).mean())
    detail = f"{sig_figs(100 * missed, 2)} % of its conversions were missed."
    if not chip.continuous:
        why = "It has several channels" if chip.channels[1:] else "It has no ready_pin"
        detail += f" {why}, so it is read more slowly, without RDY."
    if missed > _MOST_MISSED:
        yield Diagnosis(f"{subject}, RDY", "fault", f"{detail} {remedy}")
    else:
        yield Diagnosis(f"{subject}, RDY", "ok", detail)
    rate_hz = 1 / own[-1].block.period_s
    off = f", {100 * (rate_hz / chip.rate_hz - 1):+.1f} % from nominal" if chip.continuous else ""
    yield Diagnosis(f"{subject}, rate", "ok", f"{rate_hz:.1f} samples/s{off}.")
    for channel in chip.channels if missed < 1 else ():
        check = monitor.check(channel.name)[0]
        outcome: Outcome = "fault" if check.is_broken else "warning"
        noise = check.noise_uv_per_v
        measured = (
            "" if noise is None or math.isnan(noise) else f"Noise {sig_figs(noise, 2)} µV/V. "
        )
        yield Diagnosis(
            channel.name, "ok" if check.verdict == "ok" else outcome, measured + check.remedy
        )


def diagnose_speed(wiring: Wiring) -> Iterator[Diagnosis]:
    """Check that a speed comes in, and that a CAN interface cannot send."""
    if not wiring.speed:
        return
    device = wiring.speed.device
    if wiring.speed.source == "j1939" and can_send(device):
        detail = (
            f"{device} is not listen-only, so it can disturb the truck's bus. Take it down with "
            f"`sudo ip link set {device} down`, and run the installer with --can."
        )
        yield Diagnosis("CAN", "fault", detail)
    clock, heard = SystemClock(), threading.Event()
    try:
        readings = readings_of(wiring.speed, clock)
    except InputError as error:
        yield Diagnosis("speed", "fault", str(error))
        return
    with closing(Speedometer(readings, clock, lambda *_: heard.set())) as meter:
        heard.wait(_SECONDS)
        problem, speed_kmh = meter.problem, meter.speed_kmh or 0
    yield Diagnosis("speed", "warning" if problem else "ok", problem or f"{speed_kmh:.1f} km/h.")
