"""A record of raw counts, seen through its own calibration or a later one."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from functools import cached_property

import numpy as np

from axlegauge.calibration.calibration import Calibration
from axlegauge.calibration.conversion import Conversion
from axlegauge.calibration.readout import ChannelQuantity, Convert, Readout
from axlegauge.fatigue.assessment.basis import Basis
from axlegauge.fatigue.assessment.concluding import conclude
from axlegauge.fatigue.assessment.counted import Counted, CountedChannel
from axlegauge.fatigue.assessment.point import DerivedPoint
from axlegauge.fatigue.assessment.result import Assessment
from axlegauge.fatigue.damage.life import percent
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.records.db.conditions import RecordingConditions
from axlegauge.records.db.record import Record
from axlegauge.records.db.store import Store
from axlegauge.records.rating.rater import RatedChannel, Raters, rated_names, settings_of
from axlegauge.records.rating.replay import BlockReplay
from axlegauge.records.views.view import RecordView
from axlegauge.signals.align import Aligner
from axlegauge.signals.block import Samples, Stretch
from axlegauge.signals.errors import InputError
from axlegauge.signals.figures import sig_figs
from axlegauge.signals.findings import Finding, doubtful, note

_NOTABLE_SHIFT_MPA = 2.0
_NOTABLE_LOSS, _DOUBTFUL_LOSS = 1e-3, 0.1


def settings_under(calibration: Calibration | None, store: Store) -> Settings:
    """Return the settings that the calibration states, with its materials as they now stand."""
    if not calibration:
        return Settings()
    setup, find = calibration.setup, store.materials.get
    return Settings(
        material=None if setup.housing.material is None else find(setup.housing.material),
        gauge_materials={gauge: find(name) for gauge, name in setup.materials.items()} or None,
        gauge_thicknesses_mm=setup.thicknesses_mm or None,
        target_km=setup.housing.required_life_km,
    )


def _stated_in(calibration: Calibration | None) -> tuple[object, ...]:
    """Return all that `settings_under` takes from a calibration."""
    if not calibration:
        return None, None, {}, {}
    setup = calibration.setup
    return (
        setup.housing.material,
        setup.housing.required_life_km,
        setup.materials,
        setup.thicknesses_mm,
    )


def _warned_of_gate_loss(
    peaks: CountedChannel, full_result: Assessment, basis: Basis
) -> CountedChannel:
    """Return the channel with a warning if the gate left out a notable part of its damage."""
    (own,) = conclude([(peaks.tally, peaks.measurement)], basis, simulated=False).channels
    whole = next((one.damage for one in full_result.channels if one.name == own.name), None)
    if not whole or own.damage is None or (lost := 1 - own.damage / whole) < _NOTABLE_LOSS:
        return peaks
    message = f"This is {percent(lost)} less damage than was counted from every sample."
    judge = doubtful if lost > _DOUBTFUL_LOSS else note
    finding = judge("peaks-only", message, "Go by the first result.", channel=own.name)
    measurement = peaks.measurement.with_findings([finding])
    return replace(peaks, measurement=measurement)


class SampledView(RecordView):
    """A view of a record that an appliance took.

    `calibration_id` chooses another calibration than the one that it was taken with.
    """

    def __init__(
        self, store: Store, record: Record, conversion: Conversion, calibration_id: str | None
    ) -> None:
        self._original = store.calibrations.get(record.calibration) if record.calibration else None
        chosen = (
            self._original if calibration_id is None else store.calibrations.get(calibration_id)
        )
        if chosen and chosen.simulated != record.simulated:
            raise InputError("The simulated rig and real gauges cannot share a calibration.")
        is_as_taken = chosen == self._original and conversion == Conversion()
        super().__init__(store, record, is_as_taken=is_as_taken)
        front_ends = {one.name: one.front_end for one in record.channels if one.front_end}
        self._readout = Readout(front_ends, chosen, conversion)
        self._add_points(self._readout.points.values())
        if self.points and record.gate_mpa is not None:
            kind = next(iter(self.points.values())).kind
            raise InputError(f"The record kept only peaks and valleys, so it can have no {kind}.")

    @property
    def calibration(self) -> Calibration | None:
        return self._readout.calibration

    @cached_property
    def settings(self) -> Settings:
        own, chosen = self.store.settings(self.record.id), self.calibration
        if own and _stated_in(chosen) == _stated_in(self._original):
            return own
        return settings_under(chosen, self.store)

    def quantities(self, name: str) -> list[ChannelQuantity]:
        return self._readout.quantities(self._require_channel(name))

    def converter(self, name: str, quantity: str) -> Convert:
        return self._readout.converter(self._require_channel(name), quantity)

    def _rated_names(self, channel: str | None) -> list[str]:
        names = rated_names(self._readout)
        if self._original:  # a gauge that this calibration does not use must not vanish unremarked
            gauges = [one.name for one in self._original.channels if one.gauge]
            names += [
                name for name in gauges if name in self.names and not self._readout.is_in_use(name)
            ]
        names = list(dict.fromkeys(names))
        return names if channel is None else [self._require_rated(channel, names)]

    def _settings_of(self, name: str, settings: Settings) -> Settings:
        return settings_of(name, self._readout, settings)

    def _count_samples(self, settings: Settings, names: list[str]) -> list[RatedChannel]:
        raters = Raters(names, self._readout, settings, self._conditions)
        replay = BlockReplay(self.store, self.record.id)
        raters.feed(replay.blocks(self._readout.channels))
        for name in raters.inputs:
            raters.add_findings(name, replay.findings(name))
            raters.add_findings(name, self._calibration_change_findings(name))
            raters.add_findings(name, self._option_findings(name))
        return raters.results()

    @cached_property
    def _conditions(self) -> RecordingConditions:
        return self.store.conditions(self.record.id)

    def _sources(self) -> object:
        return self.calibration, self._conditions

    def _levels(self, name: str) -> Samples:
        if name in self.points or "stress" not in self.quantities(name):
            return np.empty(0)
        with np.errstate(all="ignore"):  # no strain gives the counts of a broken bridge
            stress_mpa = self.converter(name, "stress")(np.arange(-(2.0**15), 2.0**15))
        return np.sort(stress_mpa[np.isfinite(stress_mpa)], kind="stable")

    def _counted(
        self, channels: list[CountedChannel], settings: Settings, basis: Basis, channel: str | None
    ) -> Counted:
        calibration, conditions = self._readout.calibration, self._conditions
        basis = replace(
            basis,
            calibration=calibration.id if calibration else None,
            **asdict(self._readout.conversion),
        )
        if conditions.full_result and self._is_as_taken and settings == self.settings:
            channels = [
                _warned_of_gate_loss(one, conditions.full_result, basis) for one in channels
            ]
        return Counted(
            channels=channels,
            basis=basis,
            simulated=self.record.simulated,
            rated_load_kn=calibration.setup.housing.rated_load_kn if calibration else None,
            mpa_per_kn={
                name: coefficient
                for name, own in self._readout.channels.items()
                if own and own.gauge and not self._readout.is_grid(name)
                if (coefficient := self._readout.mpa_per_kn(name))
            },
        )

    def _require_rated(self, name: str, rated: list[str]) -> str:
        if name in rated:
            return name
        if not self._readout.is_in_use(name):
            raise InputError(f"The calibration says that {name} is not used.")
        if self._readout.is_grid(name):
            raise InputError(f"{name} is a rosette's grid. Choose among: {', '.join(rated)}.")
        if self._readout.point_of(name):  # a hot spot's gauge has a stress of its own
            return name
        raise InputError(
            f"{name} is a load cell. Give a coefficient to rate it.", field="coefficient"
        )

    def _rows(self, point: DerivedPoint) -> Iterator[Stretch]:
        aligner = Aligner(len(point.channels))
        for name, block in BlockReplay(self.store, self.record.id).blocks(point.channels):
            aligner.feed(point.channels.index(name), block)
            times_s, counts = aligner.take()
            whole = ~np.isnan(counts).any(axis=0)
            yield Stretch(times_s[whole], self._readout.rows_mpa(point, counts[:, whole]))

    def _option_findings(self, name: str) -> list[Finding]:
        """Judge the values that override the calibration's."""
        own, given = self._readout.channels[name], self._readout.conversion
        told = ("unused-option", "hot-spot-factor") if own and own.gauge else ("unused-option",)
        found = [one for one in given.findings(["strain", "load"]) if one.code not in told]
        if given.coefficient_mpa_per_kn is not None and own and own.gauge:
            message = "The given coefficient does not scale a gauge's stress, which is E·ε."
            found.append(note("unused-option", message, field="coefficient"))
        return found

    def _calibration_change_findings(self, name: str) -> list[Finding]:
        """Warn of the ways in which a later calibration could mislead about this record."""
        original, chosen, own = (
            self._original,
            self._readout.calibration,
            self._readout.channels[name],
        )
        if not original or not chosen or not own or original.id == chosen.id:
            return []
        messages = []
        if original.setup.housing.identity != chosen.setup.housing.identity:
            messages.append("This calibration is of another housing than the record was taken on.")
        if own.gauge and (old := original.channel(name, own.front_end)) and old.gauge:
            zero = np.array([old.zero.counts])
            shift_mpa = float((own.derive("stress", zero) - old.derive("stress", zero))[0])
            if abs(shift_mpa) > _NOTABLE_SHIFT_MPA:
                messages.append(
                    "This calibration's zero moves every stress by "
                    f"{sig_figs(shift_mpa, sign=True)} MPa. That is right only if the record's own "
                    "zero was wrong."
                )
        remedy = "Rate it with the calibration that it was taken under."
        return [
            doubtful("other-calibration", text, remedy, field="calibration") for text in messages
        ]
