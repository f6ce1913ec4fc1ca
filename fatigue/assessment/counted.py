"""An input that has been counted once, and can be gone through again for the details."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Protocol, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from axlegauge.fatigue.assessment.basis import Basis, basis_of
from axlegauge.fatigue.assessment.concluding import conclude
from axlegauge.fatigue.assessment.point import DerivedPoint, PointCounter, by_neighbours
from axlegauge.fatigue.assessment.preprocessing import Preprocessed, Preprocessor
from axlegauge.fatigue.assessment.result import Assessment, lead_of
from axlegauge.fatigue.assessment.tally import Tally
from axlegauge.fatigue.counting.cycle_table import CycleTable, table_of
from axlegauge.fatigue.counting.cycles import Cycles
from axlegauge.fatigue.counting.histograms import Extent
from axlegauge.fatigue.counting.rainflow import Residue, as_samples
from axlegauge.fatigue.counting.range_sums import RangeSums
from axlegauge.fatigue.counting.timed_cycles import LocatedCycles, locate_cycles
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.fatigue.trust.measurement import Measurement, share_missed
from axlegauge.signals import progress
from axlegauge.signals.block import Samples, Stretch, gathered, in_pieces
from axlegauge.signals.checks.activity import Activity
from axlegauge.signals.errors import InputError, require_positive
from axlegauge.signals.findings import Finding, on_channel

Part = Stretch | CycleTable
Found = TypeVar("Found")


class Recall(Protocol):
    """Gives what `work` finds from a channel's samples, perhaps as it was found earlier.

    `kind` is its dataclass, by which it is told from anything else that was found.
    """

    def __call__(self, kind: type[Found], work: Callable[[], Found]) -> Found: ...


@dataclass(frozen=True, eq=False, kw_only=True)
class CountedChannel:
    """One channel that has been counted.

    `replay` gives its stress again; where there is no rate, times count samples. `activities` are
    what its neighbours are checked against: its own if it is a history, or those of the channels
    of its `point`. `of_its_source` are those findings that came with it, such as from reading a
    file, and that its samples cannot show. A stored record may spare a second pass with
    `closed_ranges`, the sums of the cycles that its samples close, and with `recall`.
    """

    tally: Tally
    measurement: Measurement
    replay: Callable[[], Iterator[Part]]
    activities: Mapping[str, Activity] = field(default_factory=dict)
    point: DerivedPoint | None = None
    of_its_source: Sequence[Finding] = ()
    closed_ranges: RangeSums | None = None
    recall: Recall | None = None

    @property
    def name(self) -> str:
        return self.measurement.name

    @property
    def rate_hz(self) -> float | None:
        duration_s = self.measurement.duration_s
        return self.tally.samples / duration_s if duration_s else None

    def extent(self, distance_km: float | None) -> Extent:
        """Return its range and length, given the whole input's distance in km."""
        return Extent(
            low=self.tally.min_mpa,
            high=self.tally.max_mpa,
            samples=self.tally.samples,
            duration_s=self.measurement.duration_s,
            distance_km=distance_km and distance_km * (1 - self.measurement.missed_share),
        )

    def history(self, *, every_sample: bool = True) -> Iterator[Stretch]:
        """Go through its stress again. Unless `every_sample` is needed, its peaks will do."""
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
        """Go through its cycles again: its history's with their times, and then its tables.

        The history passes through `watch` on its way.
        """
        tables: list[CycleTable] = []
        stretches = gathered(_stretches(self.replay(), tables))
        for located in locate_cycles(watch(stretches) if watch else stretches, residue):
            yield table_of(located.cycles), located
        for table in tables:
            yield table, None


@dataclass(frozen=True, eq=False, kw_only=True)
class Counted:
    """An input that has been counted, from `count_stress` or `count_files`.

    Call `assessment` for its life, or hand it to `Road`, `break_down` or `write_report`.

    Attributes:
        channels: Each one's running totals. They are the package's own.
        basis: The curve and the method that it was counted under.
        simulated: Whether the input was simulated.
        source: Where it came from, in words.
        rated_load_kn: The axle's rated load in kN, if a calibration gave it.
        mpa_per_kn: Each calibrated gauge's coefficient, also of those that were not counted.
    """

    channels: list[CountedChannel]
    basis: Basis
    simulated: bool
    source: str = ""
    rated_load_kn: float | None = None
    mpa_per_kn: Mapping[str, float] = field(default_factory=dict)

    def assessment(self) -> Assessment:
        """Rate and check every channel.

        Returns:
            Damage and life for each channel, the critical one, and the findings.
        """
        pairs = [(one.tally, one.measurement) for one in self.channels]
        return conclude(pairs, self.basis, simulated=self.simulated)

    def with_findings(self, findings: Iterable[Finding]) -> "Counted":
        """Return it with these findings too, on every channel."""
        findings = list(findings)
        channels = [
            replace(one, measurement=one.measurement.with_findings(findings))
            for one in self.channels
        ]
        return replace(self, channels=channels)

    def lead(self) -> CountedChannel:
        """Return the critical channel. It refuses if no channel has a verdict."""
        result = lead_of(self.assessment())
        if result.life_status == "no-verdict":
            raise InputError(f"{result.name}: {result.verdict}", code="no-verdict")
        return next(one for one in self.channels if one.name == result.name)


def count_stress(
    stress_mpa: ArrayLike | Cycles,
    settings: Settings | None = None,
    *,
    rate_hz: float | None = None,
    distance_km: float | None = None,
) -> Counted:
    """Count one stress history, to be rated by itself or mixed into a duty.

    Args:
        stress_mpa: The history in MPa, with NaN for a missing sample; or its `Cycles`.
        settings: The curve and the method. By default the built-in curve, by Haibach's rule.
        rate_hz: The samples in a second. It gives a life in hours, and the checks that need time.
        distance_km: The distance that the history covers, in km. It gives a life in km.

    Returns:
        The counted input.
    """
    if rate_hz is not None:
        require_positive("The rate in Hz", rate_hz)
    settings = settings or Settings()
    if not isinstance(stress_mpa, Cycles):
        samples = as_samples(stress_mpa).copy()  # the caller may go on to change its own
        return count_scaled(samples, 1.0, settings, rate_hz=rate_hz, distance_km=distance_km)
    preprocessor, table = Preprocessor(settings), table_of(_checked(stress_mpa))
    preprocessor.add_table(table)
    return _counted(preprocessor, lambda: iter([table]), None, basis_of(settings, distance_km))


def count_scaled(
    values: Samples,
    mpa_per_unit: float,
    settings: Settings,
    *,
    rate_hz: float | None = None,
    distance_km: float | None = None,
) -> Counted:
    """Count `mpa_per_unit * values` as `count_stress` does. No copy is made, so leave them be."""

    def pieces() -> Iterator[tuple[Samples, Samples]]:
        for part in in_pieces(len(values)):
            yield np.arange(part.start, part.stop) / (rate_hz or 1.0), mpa_per_unit * values[part]
            progress.report("the cycles", part.stop, len(values))

    def replay() -> Iterator[Part]:
        for times_s, stress_mpa in pieces():
            is_present = ~np.isnan(stress_mpa)
            yield Stretch(times_s[is_present], stress_mpa[is_present])

    preprocessor = Preprocessor(settings)
    for times_s, stress_mpa in pieces():
        preprocessor.feed(times_s, stress_mpa, rate_hz)
    return _counted(preprocessor, replay, rate_hz, basis_of(settings, distance_km))


def _counted(
    preprocessor: Preprocessor,
    raw: Callable[[], Iterator[Part]],
    rate_hz: float | None,
    basis: Basis,
) -> Counted:
    """Return what the preprocessor was fed as an input of one channel."""
    done = preprocessor.result()
    counted = done.tallies[0].samples
    measurement = Measurement(
        name="stress",
        duration_s=counted / rate_hz if rate_hz else None,
        missed=preprocessor.missed,
        missed_share=share_missed(counted, preprocessor.missed),
    )
    channel = counted_channel(done, measurement, raw)
    return Counted(channels=compared([channel]), basis=basis, simulated=False)


def counted_channel(
    done: Preprocessed, measurement: Measurement, raw: Callable[[], Iterator[Part]]
) -> CountedChannel:
    """Return the channel of one input. `raw` gives its stress again, as it was before cleaning."""

    def replay() -> Iterator[Part]:
        tables: list[CycleTable] = []
        yield from done.cleaning.of(_stretches(raw(), tables))
        yield from tables

    (tally,), (findings,), (activity,) = done.tallies, done.findings, done.activities
    measured = replace(measurement, spikes=done.spikes)
    return CountedChannel(
        tally=tally,
        measurement=measured.with_findings(on_channel(findings, measured.name)),
        replay=replay,
        activities={measured.name: activity} if tally.samples else {},
        of_its_source=measurement.findings,
    )


def counted_point(
    counter: PointCounter, measurement: Measurement, raw: Callable[[], Iterator[Stretch]]
) -> CountedChannel:
    """Return a point as a channel. `raw` gives a row for each of its own, as before cleaning."""
    point, found = counter.point, counter.counted()
    measured = replace(measurement, spikes=found.done.spikes, plane_deg=found.plane_deg)
    inherited = point.inherited(found.of_channels, found.activities)
    return CountedChannel(
        tally=found.done.tallies[0],
        measurement=measured.with_findings([*inherited, *found.findings]),
        replay=lambda: point.history(found.done.cleaning.of(raw()), found.plane_deg),
        activities=found.activities,
        point=point,
        of_its_source=measurement.findings,
    )


def compared(channels: Sequence[CountedChannel]) -> list[CountedChannel]:
    """Return the channels of one input, each with what its neighbours give away about it."""
    activities = {name: own for one in channels for name, own in one.activities.items()}
    found = by_neighbours(activities, [one.point for one in channels if one.point])
    return [
        replace(
            one,
            measurement=one.measurement.with_findings(
                finding for finding in found if finding.channel in (None, one.name)
            ),
        )
        for one in channels
    ]


def assess(
    stress_mpa: ArrayLike | Cycles,
    settings: Settings | None = None,
    *,
    rate_hz: float | None = None,
    distance_km: float | None = None,
) -> Assessment:
    """Work out the damage and the life of one stress history, and check it.

    Args:
        stress_mpa: The history in MPa, with NaN for a missing sample; or its `Cycles`.
        settings: The curve and the method. By default the built-in curve, by Haibach's rule.
        rate_hz: The samples in a second. It gives a life in hours, and the checks that need time.
        distance_km: The distance that the history covers, in km. It gives a life in km.

    Returns:
        The assessment, with one channel. Look at its `trust` before its life.

    Example:
        >>> result = assess([-280, 280, -280], Settings(material="10khsnd-housing"))
        >>> round(result.channels[0].life_blocks)
        52486
        >>> result.trust, result.findings[0].code
        ('doubtful', 'few-cycles')
    """
    return count_stress(stress_mpa, settings, rate_hz=rate_hz, distance_km=distance_km).assessment()


def _stretches(parts: Iterator[Part], tables: list[CycleTable]) -> Iterator[Stretch]:
    """Yield the stretches among the parts, and put the tables aside in that list."""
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
