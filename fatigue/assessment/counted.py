"""An input that has been counted once, and can be gone through again for the details."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from axlegauge.fatigue.assessment.basis import Basis, basis_of
from axlegauge.fatigue.assessment.preprocessing import Preprocessed, Preprocessor
from axlegauge.fatigue.assessment.result import (
    Assessment,
    Measurement,
    conclude,
    lead_of,
    share_missed,
)
from axlegauge.fatigue.assessment.tally import Tally
from axlegauge.fatigue.counting.cycle_table import CycleTable, table_of
from axlegauge.fatigue.counting.cycles import Cycles
from axlegauge.fatigue.counting.histograms import Extent
from axlegauge.fatigue.counting.rainflow import Residue, as_samples
from axlegauge.fatigue.counting.timed_cycles import LocatedCycles, locate_cycles
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.signals.block import Stretch, gathered
from axlegauge.signals.errors import InputError, require_positive

Part = Stretch | CycleTable


@dataclass(frozen=True, eq=False, kw_only=True)
class CountedChannel:
    """`replay` gives its stress again. Where there is no rate, times count samples."""

    tally: Tally
    measurement: Measurement
    replay: Callable[[], Iterator[Part]]

    @property
    def name(self) -> str:
        return self.measurement.name

    @property
    def rate_hz(self) -> float | None:
        duration_s = self.measurement.duration_s
        return self.tally.samples / duration_s if duration_s else None

    def extent(self, distance_km: float | None) -> Extent:
        return Extent(
            low=self.tally.min_mpa,
            high=self.tally.max_mpa,
            samples=self.tally.samples,
            duration_s=self.measurement.duration_s,
            distance_km=distance_km and distance_km * (1 - self.measurement.missed_share),
        )

    def history(self, *, every_sample: bool = True) -> Iterator[Stretch]:
        if every_sample and self.measurement.peaks_only:
            raise InputError("The record kept only peaks and valleys, and this needs every sample.")
        if self.tally.tables:
            raise InputError("A table of cycles has lost their order and times. Give the history.")
        return (part for part in self.replay() if isinstance(part, Stretch))

    def cycles(
        self,
        residue: Residue,
        watch: Callable[[Iterator[Stretch]], Iterator[Stretch]] | None = None,
    ) -> Iterator[tuple[CycleTable, LocatedCycles | None]]:
        """Those of its history, which passes through `watch`, with their times; then its tables."""
        tables: list[CycleTable] = []
        stretches = gathered(_stretches(self.replay(), tables))
        for located in locate_cycles(watch(stretches) if watch else stretches, residue):
            yield table_of(located.cycles), located
        for table in tables:
            yield table, None


@dataclass(frozen=True, eq=False, kw_only=True)
class Counted:
    """From `count_stress`, or from files or a record. Only `assessment` is meant to be called.

    `mpa_per_kn` has every calibrated gauge's coefficient, also of those that were not counted.
    """

    channels: list[CountedChannel]
    basis: Basis
    simulated: bool
    source: str = ""
    rated_load_kn: float | None = None
    mpa_per_kn: Mapping[str, float] = field(default_factory=dict)

    def assessment(self) -> Assessment:
        pairs = [(one.tally, one.measurement) for one in self.channels]
        return conclude(pairs, self.basis, simulated=self.simulated)

    def warned(self, warnings: Sequence[str]) -> "Counted":
        """With these too, on every channel."""
        channels = []
        for one in self.channels:
            measurement = replace(one.measurement, warnings=[*one.measurement.warnings, *warnings])
            channels.append(replace(one, measurement=measurement))
        return replace(self, channels=channels)

    def lead(self) -> CountedChannel:
        """The critical channel, which must have a verdict."""
        result = lead_of(self.assessment())
        if result.life_status == "no-verdict":
            raise InputError(f"{result.name}: {result.verdict}")
        return next(one for one in self.channels if one.name == result.name)


def count_stress(
    stress_mpa: ArrayLike | Cycles,
    settings: Settings | None = None,
    *,
    rate_hz: float | None = None,
    distance_km: float | None = None,
) -> Counted:
    """Count one history, or take cycles that were counted already."""
    if rate_hz is not None:
        require_positive("The rate in Hz", rate_hz)
    settings = settings or Settings()
    intake = Preprocessor(settings)
    part: Part
    if isinstance(stress_mpa, Cycles):
        part, rate_hz = table_of(_checked(stress_mpa)), None
        intake.add_table(part)
    else:
        samples = as_samples(stress_mpa)
        present = np.flatnonzero(~np.isnan(samples))
        part = Stretch(present / (rate_hz or 1.0), samples[present])
        intake.feed(np.arange(len(samples)) / (rate_hz or 1.0), samples, rate_hz)
    taken = intake.taken()
    samples_taken = taken.tallies[0].samples
    measurement = Measurement(
        name="stress",
        duration_s=samples_taken / rate_hz if rate_hz else None,
        missed=intake.missed,
        missed_share=share_missed(samples_taken, intake.missed),
    )
    channel = counted_channel(taken, measurement, lambda: iter([part]))
    return Counted(channels=[channel], basis=basis_of(settings, distance_km), simulated=False)


def counted_channel(
    taken: Preprocessed, measurement: Measurement, raw: Callable[[], Iterator[Part]]
) -> CountedChannel:
    """Of one input, whose stress `raw` gives again as it was before any cleaning."""

    def replay() -> Iterator[Part]:
        tables: list[CycleTable] = []
        yield from taken.cleaning.of(_stretches(raw(), tables))
        yield from tables

    (tally,), (findings,) = taken.tallies, taken.findings
    measurement = replace(
        measurement, findings=[*measurement.findings, *findings], spikes=taken.spikes
    )
    return CountedChannel(tally=tally, measurement=measurement, replay=replay)


def assess(
    stress_mpa: ArrayLike | Cycles,
    settings: Settings | None = None,
    *,
    rate_hz: float | None = None,
    distance_km: float | None = None,
) -> Assessment:
    """Rate one history or its cycles. The rate gives a life in hours; the distance, one in km."""
    return count_stress(stress_mpa, settings, rate_hz=rate_hz, distance_km=distance_km).assessment()


def _stretches(parts: Iterator[Part], tables: list[CycleTable]) -> Iterator[Stretch]:
    """The tables among the parts are put aside in that list."""
    for part in parts:
        if isinstance(part, CycleTable):
            tables.append(part)
        else:
            yield part


def _checked(cycles: Cycles) -> Cycles:
    ranges, means, counts = map(as_samples, (cycles.range, cycles.mean, cycles.count))
    if not len(ranges) == len(means) == len(counts):
        raise InputError("The cycles' ranges, means and counts must be as many as each other.")
    if not ((ranges >= 0) & (counts >= 0) & (counts <= 1e15) & ~np.isnan(means)).all():
        raise InputError("Every cycle needs a mean, and a range and a count of 0 or more.")
    used = (counts > 0) & (ranges > 0)
    return Cycles(ranges[used], means[used], counts[used])
