"""Alarms on a running record's stress, damage and stress per kN. They stay until acknowledged."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from axlegauge.calibration.compliance import Compliance
from axlegauge.calibration.readout import Readout
from axlegauge.calibration.rosettes import principal_at
from axlegauge.daq.recording.recording import Recording
from axlegauge.daq.sampling.messages import Burst
from axlegauge.fatigue.assessment.result import Assessment
from axlegauge.records.db.notes import Note
from axlegauge.records.db.store import Store
from axlegauge.signals.align import Aligner
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError
from axlegauge.signals.figures import sig_figs

Kind = Literal["stress", "damage", "drift"]


@dataclass(frozen=True, kw_only=True)
class Limits:
    """The levels at which alarms are raised. Null turns one off.

    `stress_mpa` holds for either sign, `damage` for the running record, and `drift_percent` for the
    change in a gauge's stress per kN.
    """

    stress_mpa: float | None = None
    damage: float | None = None
    drift_percent: float | None = None


@dataclass(frozen=True, kw_only=True)
class Alarm:
    """A limit that was reached on a channel, `time_s` after the start of a record."""

    kind: Kind
    channel: str
    record: str
    time_s: float
    detail: str


@dataclass(frozen=True, kw_only=True)
class AlarmState:
    """The limits, and the alarms that have not been acknowledged.

    `drift_percent` is how far each gauge's stress per kN has moved in the running record.
    """

    limits: Limits
    raised: list[Alarm]
    drift_percent: dict[str, float | None]


@dataclass(frozen=True, kw_only=True)
class _StoredAlarms:
    """What the alarms remember across a restart.

    Attributes:
        limits: The levels that the user set.
        raised: The alarms that have not been acknowledged.
        record: The id of the record that the next two belong to.
        first_slopes: Each gauge's strain per kN at its start, which drift is measured against.
        spent: The (kind, channel) of its damage and drift alarms, which are raised only once.
    """

    limits: Limits = field(default_factory=Limits)
    raised: tuple[Alarm, ...] = ()
    record: str | None = None
    first_slopes: dict[str, float | None] = field(default_factory=dict)
    spent: tuple[tuple[Kind, str], ...] = ()


class Alarms:
    """Checks a running record against the limits. `sound` is told whether any alarm stands."""

    def __init__(self, store: Store, sound: Callable[[bool], None], *, simulated: bool) -> None:
        self._note = Note(store.connections, "alarms", _StoredAlarms, simulated=simulated)
        self._state = self._saved = self._note.read() or _StoredAlarms()
        self._sound, self._lock, self._saving = sound, threading.Lock(), threading.Lock()
        self._live: _LiveStress | None = None
        sound(bool(self._state.raised))

    @property
    def raised(self) -> list[Alarm]:
        return list(self._state.raised)

    def state(self) -> AlarmState:
        with self._lock:
            gauges = self._live.compliances if self._live else {}
            drifts = {name: one.drift_percent for name, one in gauges.items()}
        return AlarmState(limits=self._state.limits, raised=self.raised, drift_percent=drifts)

    def set_limits(self, limits: Limits, readout: Readout) -> None:
        """Store new limits. A damage or drift alarm whose limit changes can be raised again."""
        if limits.drift_percent is not None and not _load_cell(readout):
            raise InputError(
                "Stress per kN needs a calibrated load cell, and there is none.",
                field="drift_percent",
            )
        with self._lock:
            old, spent = self._state.limits, self._state.spent
            same = {
                "damage": old.damage == limits.damage,
                "drift": old.drift_percent == limits.drift_percent,
            }
            spent = tuple(one for one in spent if same[one[0]])
            self._state = replace(self._state, limits=limits, spent=spent)
        self._save()

    def acknowledge(self) -> None:
        with self._lock:
            self._state = replace(self._state, raised=())
            self._sound(False)
        self._save()

    def watch(self, recording: Recording | None) -> None:
        """Check this recording from now on, or none."""
        with self._lock:
            if recording and recording.record.id != self._state.record:
                self._state = replace(
                    self._state, record=recording.record.id, first_slopes={}, spent=()
                )
            self._live = _LiveStress(recording, self._state.first_slopes) if recording else None
        if recording and self._state.limits.drift_percent and not _load_cell(recording.readout):
            detail = "The alarm on stress per kN cannot work: there is no calibrated load cell."
            recording.note(recording.start_s, "alarm", detail)

    def feed(self, burst: Burst) -> None:
        """Check a burst for stress and drift. It never touches the disk."""
        with self._lock:
            if not (live := self._live):
                return
            name, limits = burst.channel, self._state.limits
            live.feed_compliances(burst)
            drift = live.compliances[name].drift_percent if name in live.compliances else None
            if drift and limits.drift_percent and abs(drift) >= limits.drift_percent:
                detail = (
                    f"The stress per kN at {name} has moved by {drift:+.1f} %. Look for a crack, a "
                    "loose gauge, or a fixture that has shifted."
                )
                self._raise("drift", name, burst.block.end_s, detail)
            if limits.stress_mpa:
                name, times_s, stress_mpa = live.stress(burst)
                for at in np.flatnonzero(np.abs(stress_mpa) >= limits.stress_mpa)[:1]:
                    peak_mpa = stress_mpa[np.nanargmax(np.abs(stress_mpa))]
                    detail = (
                        f"{name} reached {peak_mpa:.0f} MPa; the limit is {limits.stress_mpa:g}."
                    )
                    self._raise("stress", name, float(times_s[at]), detail)

    def check_damage(self, assessment: Assessment) -> None:
        """Check the damage after a commit, and store whatever has changed."""
        with self._lock:
            if live := self._live:
                limit, recording = self._state.limits.damage, live.recording
                for one in assessment.channels:
                    if limit and (done := one.damage_done or 0) >= limit:
                        detail = (
                            f"The damage at {one.name} is {sig_figs(done)}; the limit is {limit:g}."
                        )
                        time_s = recording.start_s + recording.reached_s
                        self._raise("damage", one.name, time_s, detail)
                slopes = {name: one.first for name, one in live.compliances.items()}
                self._state = replace(self._state, first_slopes=slopes)
        self._save()

    def _raise(self, kind: Kind, channel: str, time_s: float, detail: str) -> None:
        """Raise an alarm, unless it stands already or is spent. `time_s` is monotonic."""
        assert self._live
        state, recording = self._state, self._live.recording
        standing = [(one.kind, one.channel) for one in state.raised if one.record == state.record]
        if (kind, channel) in (*standing, *state.spent) or time_s < recording.start_s:
            return
        alarm = Alarm(
            kind=kind,
            channel=channel,
            record=recording.record.id,
            time_s=time_s - recording.start_s,
            detail=detail,
        )
        others = (one for one in state.raised if (one.kind, one.channel) != (kind, channel))
        spent = state.spent if kind == "stress" else (*state.spent, (kind, channel))
        self._state = replace(state, raised=(*others, alarm), spent=spent)
        self._sound(True)
        recording.note(time_s, "alarm", f"Alarm: {detail}")

    def _save(self) -> None:
        with self._saving:
            if (state := self._state) != self._saved:
                self._note.write(state)
                self._saved = state


class _LiveStress:
    """Turns a recording's bursts into stress, and tracks each gauge's strain per kN."""

    def __init__(self, recording: Recording, first_slopes: dict[str, float | None]) -> None:
        self.recording, self._readout = recording, recording.readout
        self._cell = _load_cell(self._readout)
        self._aligners = {one: Aligner(len(one.channels)) for one in self._readout.points.values()}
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
        """Return the name of the burst's channel or point, with its times and stresses.

        A rosette's stress is the principal stress of the larger magnitude, with its sign.
        """
        name, block, readout = burst.channel, burst.block, self._readout
        if point := readout.point_of(name):
            self._aligners[point].feed(point.channels.index(name), block)
            times_s, counts = self._aligners[point].take()
            rows_mpa = readout.rows_mpa(point, counts)
            if point.kind != "rosette":
                return point.name, times_s, point.stress(rows_mpa)
            principal = principal_at(point, rows_mpa)
            first, second = principal.first_mpa, principal.second_mpa
            return point.name, times_s, np.where(first > -second, first, second)
        if "stress" not in readout.quantities(name):
            return name, np.empty(0), np.empty(0)
        return name, block.times_s, readout.converter(name, "stress")(block.values)


def _load_cell(readout: Readout) -> str | None:
    return next((name for name, own in readout.channels.items() if own and own.load_cell), None)
