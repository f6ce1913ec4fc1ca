"""The calibration wizard: each step reads the channels if it must, and stores the draft."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from axlegauge.calibration.calibration import Calibration, finish
from axlegauge.calibration.draft import Draft
from axlegauge.calibration.housing import Setup
from axlegauge.calibration.load_steps import LoadReference, Point
from axlegauge.calibration.readings import Reading
from axlegauge.calibration.review import Review, review_draft
from axlegauge.calibration.sensors import require_static_load
from axlegauge.calibration.shunts import ClippedOn
from axlegauge.calibration.wiring_check import WiringCheck
from axlegauge.daq.station.station import Station
from axlegauge.signals.errors import BusyError, InputError


@dataclass(frozen=True, kw_only=True)
class WizardState:
    """How far the calibration has come, and what it gives so far.

    `step` is the first that is still to do. `review` exists from the zero on. `busy` is whether a
    step is reading the channels just now. `axle_kn_per_unit` is the load on the whole axle for a
    point whose value is 1. `resistor_on` is the channel whose shunt by hand is half done.
    """

    step: Literal["housing", "zero", "shunt", "load-steps", "review"]
    busy: bool
    setup: Setup | None
    static_load_kn: float
    zeros: dict[str, Reading]
    resistor_on: str | None
    reference: LoadReference | None
    axle_kn_per_unit: float | None
    review: Review | None


@dataclass(frozen=True, kw_only=True)
class LiveCheck(WiringCheck):
    """A channel's wiring check, and its reading just now.

    Once there is a zero, `value` is the change since: MPa at the gauge, or kN on the cell.
    """

    name: str
    value: float | None
    unit: str | None


class Wizard:
    """Takes a calibration through its steps: housing, zero, shunt, load steps and review.

    One draft serves every client, and a step that fails leaves it as it was.
    """

    def __init__(self, station: Station) -> None:
        self._station, self._calibrations = station, station.store.calibrations
        self._turn = threading.Lock()
        kept = self._calibrations.draft(simulated=station.simulated) or self._blank()
        self._draft = kept.on_wiring(station.wiring.front_ends)
        self._shown: tuple[Draft, WizardState] | None = None

    def state(self) -> WizardState:
        """Return the state. The review is slow, so it is made once for each draft."""
        draft, shown = self._draft, self._shown
        if not shown or shown[0] is not draft:
            self._shown = shown = draft, self._state_of(draft)
        return replace(shown[1], busy=self._turn.locked())

    def checks(self) -> list[LiveCheck]:
        """Check the wiring of each channel in use, or of all until the housing is described."""
        draft = self._draft
        zeroed = {one.name: one for one in draft.channels()} if draft.is_zeroed else {}
        checks = []
        for name in draft.setup.sensors if draft.setup else draft.front_ends:
            check, counts = self._station.monitor.check(name)
            value = unit = None
            if (own := zeroed.get(name)) and len(counts) and not check.is_broken:
                (found,) = own.derive("stress" if own.gauge else "load", np.array([counts.mean()]))
                value = float(found) / (own.gauge.hot_spot_factor if own.gauge else 1)
                unit = "MPa" if own.gauge else "kN"
            checks.append(LiveCheck(**vars(check), name=name, value=value, unit=unit))
        return checks

    def start_over(self) -> None:
        with self._step():
            self._keep(self._blank())

    def describe(self, setup: Setup, keep_readings: bool | None) -> None:
        with self._step() as draft:
            for material in filter(None, [setup.housing.material, *setup.materials.values()]):
                self._station.store.materials.get(material)
            self._keep(draft.with_setup(setup, keep_readings))

    def zero(self, static_load_kn: float) -> None:
        """Read every channel as its zero, with that load on the axle."""
        with self._step() as draft, self._station.job():
            require_static_load(static_load_kn)
            draft.require_plausible(static_load_kn)
            zeros = self._station.probe.read(draft.stated().sensors, {})
            self._keep(replace(draft, zeros=zeros, static_load_kn=static_load_kn))

    def shunt_by_relay(self, names: Sequence[str] | None) -> None:
        """Read the shunts of those channels, or by default of all that have a relay."""
        with self._step() as draft, self._station.job():
            probe, chosen = self._station.probe, _chosen(draft, names)
            if names is None:
                chosen = [name for name in chosen if probe.has_relay(name)] or chosen
            self._keep(draft.with_shunts(probe.read_relay_shunts(chosen)))

    def read_with_resistor(self, name: str, resistance_ohm: float) -> None:
        """Take the first reading of a shunt by hand."""
        with self._step() as draft, self._station.job():
            reading = self._station.probe.read(_chosen(draft, [name]), draft.zeros)[name]
            clipped_on = ClippedOn(name=name, resistance_ohm=resistance_ohm, reading=reading)
            self._keep(draft.with_clipped_on(clipped_on))

    def read_without_resistor(self) -> None:
        """Take the second reading of a shunt by hand.

        The zero would not do in its place: the load may have changed since.
        """
        with self._step() as draft, self._station.job():
            if not (on := draft.clipped_on):
                raise InputError("Read the channel with the resistor on first.")
            reading = self._station.probe.read([on.name], draft.zeros)[on.name]
            self._keep(draft.with_resistor_off(reading))

    def skip_shunt(self, names: Sequence[str] | None, reason: str) -> None:
        """Skip those channels, or by default all without a good shunt. Refusals stay on record."""
        with self._step() as draft:
            chosen = _chosen(draft, names)
            if names is None:
                chosen = [check.name for check in draft.shunt_checks() if check.status != "ok"]
            refusals = {c.name: c.detail for c in draft.shunt_checks() if c.status == "refused"}
            reasons = {
                name: f"{reason} (It had been refused. {refusals[name]})"
                if name in refusals
                else reason
                for name in chosen
            }
            self._keep(draft.with_shunts(reasons))

    def measure_load_by(self, reference: LoadReference) -> None:
        with self._step() as draft:
            self._keep(draft.with_reference(reference))

    def take_point(self, value: float | None) -> None:
        """Read every channel as a load step. `value` is None if a load cell gives the load."""
        with self._step() as draft, self._station.job():
            draft.require_ready_for(value)
            readings = self._station.probe.read(draft.stated().sensors, draft.zeros)
            self._keep(draft.with_point(Point(value=value, readings=readings)))

    def leave_out(self, number: int, reason: str | None) -> None:
        with self._step() as draft:
            self._keep(draft.with_left_out(number, reason))

    def clear_points(self) -> None:
        with self._step() as draft:
            self._keep(replace(draft, points=()))

    def save(self) -> Calibration:
        """Store the calibration, put it to use, and begin a blank draft."""
        with self._step() as draft, self._station.job():
            calibration = finish(draft, self._previous(draft), simulated=self._station.simulated)
            saved = self._calibrations.save(calibration, ends_draft=True)
            self._station.use(saved)
            self._draft = self._blank()
            return saved

    @contextmanager
    def _step(self) -> Iterator[Draft]:
        """Give the draft to one step at a time."""
        # Not a wait: a second tap, or a second tablet, must not take the same point again.
        if not self._turn.acquire(blocking=False):
            raise BusyError("Another step of the wizard is under way. Wait for it.")
        try:
            yield self._draft
        finally:
            self._turn.release()

    def _keep(self, draft: Draft) -> None:
        """Store the draft, and make it the current one."""
        state = self._state_of(draft)  # first, so that a draft that cannot be shown is not kept
        self._calibrations.keep_draft(draft, simulated=self._station.simulated)
        self._shown, self._draft = (draft, state), draft

    def _blank(self) -> Draft:
        return Draft(front_ends=self._station.wiring.front_ends)

    def _previous(self, draft: Draft) -> Calibration | None:
        housing = draft.stated().housing
        return self._calibrations.latest(simulated=self._station.simulated, of=housing)

    def _state_of(self, draft: Draft) -> WizardState:
        step: Literal["housing", "zero", "shunt", "load-steps", "review"]
        step, review = "zero" if draft.setup else "housing", None
        if draft.is_zeroed:
            previous = self._previous(draft)
            review = review_draft(draft, previous.as_previous() if previous else None)
            done = any(gauge.fit for gauge in review.gauges) or (
                not draft.reference and all(gauge.source for gauge in review.gauges)
            )
            step = "shunt" if draft.shunt_problem() else "review" if done else "load-steps"
        return WizardState(
            step=step,
            busy=False,
            setup=draft.setup,
            static_load_kn=draft.static_load_kn,
            zeros=draft.zeros,
            resistor_on=draft.clipped_on.name if draft.clipped_on else None,
            reference=draft.reference,
            axle_kn_per_unit=draft.reference.axle_kn_per_unit if draft.reference else None,
            review=review,
        )


def _chosen(draft: Draft, names: Sequence[str] | None) -> list[str]:
    """Return those channels of a zeroed draft, or by default all that are in use."""
    draft.require_zeroed()
    known = list(draft.stated().sensors)
    for name in names or ():
        if name not in known:
            raise InputError(f"{name!r} is not among the channels in use: {', '.join(known)}.")
    return list(names or known)
