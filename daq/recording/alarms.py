"""Alarms on a running record's stress, damage and stress per kN. They stay until acknowledged."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from axlegauge.calibration.compliance import Compliance
from axlegauge.calibration.readout import Readout
from axlegauge.daq.recording.recording import Recording
from axlegauge.daq.sampling.messages import Burst
from axlegauge.fatigue.assessment.result import Assessment
from axlegauge.records.db.notes import Note
from axlegauge.records.db.store import Store
from axlegauge.signals.align import Aligner
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError

Kind = Literal["stress", "damage", "drift"]


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Null is off. The stress is of either sign, and the damage is the running record's."""

    stress_mpa: float | None = None
    damage: float | None = None
    drift_percent: float | None = None


@dataclass(frozen=True, kw_only=True)
class Alarm:
    kind: Kind
    channel: str
    record: str
    time_s: float
    detail: str


@dataclass(frozen=True, kw_only=True)
class AlarmState:
    """`drift_percent` is how far each gauge's stress per kN has moved in the running record."""

    limits: Limits
    raised: list[Alarm]
    drift_percent: dict[str, float | None]


@dataclass(frozen=True, kw_only=True)
class _Kept:
    """`first_slopes` and `spent` are of that record. Damage and drift raise an alarm but once."""

    limits: Limits = field(default_factory=Limits)
    raised: tuple[Alarm, ...] = ()
    record: str | None = None
    first_slopes: dict[str, float | None] = field(default_factory=dict)
    spent: tuple[tuple[Kind, str], ...] = ()


class Alarms:
    """`feed` never touches the disk. `sound` is told whether any alarm stands."""

    def __init__(self, store: Store, sound: Callable[[bool], None], *, simulated: bool) -> None:
        self._note = Note(store.connections, "alarms", _Kept, simulated=simulated)
        self._kept = self._saved = self._note.read() or _Kept()
        self._sound, self._turn, self._saving = sound, threading.Lock(), threading.Lock()
        self._watched: _Watched | None = None
        sound(bool(self._kept.raised))

    @property
    def raised(self) -> list[Alarm]:
        return list(self._kept.raised)

    def state(self) -> AlarmState:
        with self._turn:
            gauges = self._watched.compliances if self._watched else {}
            drifts = {name: one.drift_percent for name, one in gauges.items()}
        return AlarmState(limits=self._kept.limits, raised=self.raised, drift_percent=drifts)

    def set_limits(self, limits: Limits, readout: Readout) -> None:
        if limits.drift_percent is not None and not _load_cell(readout):
            raise InputError("Stress per kN needs a calibrated load cell, and there is none.")
        with self._turn:
            old, spent = self._kept.limits, self._kept.spent
            same = {
                "damage": old.damage == limits.damage,
                "drift": old.drift_percent == limits.drift_percent,
            }
            spent = tuple(one for one in spent if same[one[0]])
            self._kept = replace(self._kept, limits=limits, spent=spent)
        self._save()

    def acknowledge(self) -> None:
        with self._turn:
            self._kept = replace(self._kept, raised=())
            self._sound(False)
        self._save()

    def watch(self, recording: Recording | None) -> None:
        with self._turn:
            if recording and recording.record.id != self._kept.record:
                self._kept = replace(
                    self._kept, record=recording.record.id, first_slopes={}, spent=()
                )
            self._watched = _Watched(recording, self._kept.first_slopes) if recording else None
        if recording and self._kept.limits.drift_percent and not _load_cell(recording.readout):
            detail = "The alarm on stress per kN cannot work: there is no calibrated load cell."
            recording.note(recording.start_s, "alarm", detail)

    def feed(self, burst: Burst) -> None:
        with self._turn:
            if not (watched := self._watched):
                return
            name, limits = burst.channel, self._kept.limits
            watched.feed_compliances(burst)
            drift = watched.compliances[name].drift_percent if name in watched.compliances else None
            if drift and limits.drift_percent and abs(drift) >= limits.drift_percent:
                detail = (
                    f"The stress per kN at {name} has moved by {drift:+.1f} %. Look for a crack, a "
                    "loose gauge, or a fixture that has shifted."
                )
                self._raise("drift", name, burst.block.end_s, detail)
            if limits.stress_mpa:
                name, times_s, stress_mpa = watched.stress(burst)
                for at in np.flatnonzero(np.abs(stress_mpa) >= limits.stress_mpa)[:1]:
                    peak_mpa = stress_mpa[np.nanargmax(np.abs(stress_mpa))]
                    detail = (
                        f"{name} reached {peak_mpa:.0f} MPa; the limit is {limits.stress_mpa:g}."
                    )
                    self._raise("stress", name, float(times_s[at]), detail)

    def see(self, assessment: Assessment) -> None:
        """After each commit. It also stores what has changed."""
        with self._turn:
            if watched := self._watched:
                limit, recording = self._kept.limits.damage, watched.recording
                for one in assessment.channels:
                    if limit and (done := one.damage_done or 0) >= limit:
                        detail = f"The damage at {one.name} is {done:.3g}; the limit is {limit:g}."
                        time_s = recording.start_s + recording.reached_s
                        self._raise("damage", one.name, time_s, detail)
                slopes = {name: one.first for name, one in watched.compliances.items()}
                self._kept = replace(self._kept, first_slopes=slopes)
        self._save()

    def _raise(self, kind: Kind, channel: str, time_s: float, detail: str) -> None:
        assert self._watched
        kept, recording = self._kept, self._watched.recording
        standing = [(one.kind, one.channel) for one in kept.raised if one.record == kept.record]
        if (kind, channel) in (*standing, *kept.spent) or time_s < recording.start_s:
            return
        alarm = Alarm(
            kind=kind,
            channel=channel,
            record=recording.record.id,
            time_s=time_s - recording.start_s,
            detail=detail,
        )
        others = (one for one in kept.raised if (one.kind, one.channel) != (kind, channel))
        spent = kept.spent if kind == "stress" else (*kept.spent, (kind, channel))
        self._kept = replace(kept, raised=(*others, alarm), spent=spent)
        self._sound(True)
        recording.note(time_s, "alarm", f"Alarm: {detail}")

    def _save(self) -> None:
        with self._saving:
            if (kept := self._kept) != self._saved:
                self._note.write(kept)
                self._saved = kept


class _Watched:
    def __init__(self, recording: Recording, first_slopes: dict[str, float | None]) -> None:
        self.recording, self._readout = recording, recording.readout
        self._cell = _load_cell(self._readout)
        self._grids = {rosette: Aligner(3) for rosette in self._readout.rosettes.values()}
        self.compliances = {
            name: Compliance(first_slopes.get(name))
            for name, own in self._readout.channels.items()
            if self._cell and own and own.gauge
        }

    def feed_compliances(self, burst: Burst) -> None:
        name, block = burst.channel, burst.block
        if name == self._cell:
            load_kn = replace(block, values=self._readout.converter(name, "load")(block.values))
            for compliance in self.compliances.values():
                compliance.feed_load(load_kn)
        elif name in self.compliances:
            strain_ue = self._readout.converter(name, "strain")(block.values)
            self.compliances[name].feed_strain(replace(block, values=strain_ue))

    def stress(self, burst: Burst) -> tuple[str, Samples, Samples]:
        """Whose it is, its times and its values. A rosette's is the larger principal stress."""
        name, block, readout = burst.channel, burst.block, self._readout
        for rosette, aligner in self._grids.items():
            if name in rosette.channels:
                aligner.feed(rosette.channels.index(name), block)
                times_s, counts = aligner.take()
                principal = readout.plane_stress(rosette, counts).principal()
                first, second = principal.first_mpa, principal.second_mpa
                return rosette.name, times_s, np.where(first > -second, first, second)
        if "stress" not in readout.quantities(name):
            return name, np.empty(0), np.empty(0)
        return name, block.times_s, readout.converter(name, "stress")(block.values)


def _load_cell(readout: Readout) -> str | None:
    return next((name for name, own in readout.channels.items() if own and own.load_cell), None)
