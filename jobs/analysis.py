"""Counts the cycles in files of histories and cycle tables, which are joined end to end."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np

from axlegauge.calibration.conversion import Conversion, Scale
from axlegauge.calibration.sensors import STEEL_MODULUS_MPA
from axlegauge.fatigue.assessment.basis import basis_of
from axlegauge.fatigue.assessment.counted import (
    Counted,
    CountedChannel,
    Part,
    compared,
    counted_channel,
    counted_point,
)
from axlegauge.fatigue.assessment.point import DerivedPoint, PointCounter, in_step
from axlegauge.fatigue.assessment.preprocessing import Preprocessor
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.fatigue.trust.measurement import Measurement, share_missed
from axlegauge.fatigue.trust.same_point import same_point_findings
from axlegauge.formats.history.history import History
from axlegauge.formats.history.odometer import Odometer, choose_distance, odometer_in
from axlegauge.formats.tables.cycle_table import TableFile, open_input
from axlegauge.formats.text.lines import naming_the_file
from axlegauge.jobs.channel_choice import Choice, choose_channels, given_unit
from axlegauge.jobs.file_options import FileOptions
from axlegauge.signals.block import Samples, Stretch
from axlegauge.signals.errors import Field, InputError
from axlegauge.signals.findings import Finding, doubtful, note, on_channel
from axlegauge.signals.units import GRAVITY_M_S2, Quantity, Unit


@dataclass
class _Joined:
    """One channel or point as it is gathered, file after file.

    `end_s` is where the next file's clock begins. `duration_s` leaves out the gaps, and is None
    once any file had no time. Each of `replays` reads one file's part of the channel again, for
    results that need a second pass, such as when the damage was done.
    """

    name: str
    preprocessor: Preprocessor
    samples: int = 0
    has_classes: bool = False
    end_s: float = 0.0
    duration_s: float | None = 0.0
    missed: int = 0
    missed_s: float = 0.0
    quantity: Quantity = "stress"
    findings: list[Finding] = field(default_factory=list)
    replays: list[Callable[["_Joined", float], Iterator[Part]]] = field(default_factory=list)

    @classmethod
    def begun(cls, name: str, point: DerivedPoint | None, settings: Settings) -> "_Joined":
        if point:
            return cls(name, PointCounter(point, settings))
        return cls(name, Preprocessor(settings.for_channel(name)))

    def counted(self, shared: list[Finding], conversion: Conversion) -> CountedChannel:
        """Return the finished channel. The `shared` findings hold for every channel."""
        if self.duration_s:
            share = self.missed_s / (self.missed_s + self.duration_s)
        else:
            share = share_missed(self.samples, self.missed)
        measurement = Measurement(
            name=self.name,
            duration_s=self.duration_s,
            missed=self.missed,
            missed_share=share,
            findings=list(dict.fromkeys([*shared, *on_channel(self.findings, self.name)])),
            quantity=self.quantity,
            coefficient_mpa_per_kn=conversion.rated_mpa_per_kn,
        )
        if isinstance(self.preprocessor, PointCounter):
            return counted_point(self.preprocessor, measurement, self._stretches)
        return counted_channel(self.preprocessor.result(), measurement, self._replay)

    def _stretches(self) -> Iterator[Stretch]:
        return (part for part in self._replay() if isinstance(part, Stretch))

    def _replay(self) -> Iterator[Part]:
        start_s, step_s = 0.0, self.duration_s / self.samples if self.duration_s else 1
        for replay in self.replays:
            for part in replay(self, start_s):
                if isinstance(part, Stretch) and len(part.times_s):
                    start_s = float(part.times_s[-1]) + step_s
                yield part


class _Feed(NamedTuple):
    """A file's columns that go to one channel or point, each with its scale, and their unit."""

    target: _Joined
    scales: dict[int, Scale]
    unit: Unit


def count_files(
    *files: str | PathLike[str],
    settings: Settings | None = None,
    conversion: Conversion | None = None,
    channel: str | None = None,
    unit: str | None = None,
    distance_km: float | None = None,
) -> Counted:
    """Count the rainflow cycles in files, as `axlegauge analyze` does.

    Args:
        *files: Histories or cycle tables, in any format that the commands read. They are joined
            end to end, so they must hold the same channels.
        settings: The S-N curve and the method. By default, `Settings()`.
        conversion: What turns a load, a strain or an acceleration into stress. It may make one
            point of several channels: a rosette or a hot spot.
        channel: The one channel to count: its name, or its column number from 1 as text. By
            default, every channel that gives a stress.
        unit: The unit of the values, such as `MPa`, `microstrain` or `kN`. It overrides the
            file's own.
        distance_km: The distance that all the files cover together, in km. By default it is
            taken from their columns of distance, if they have any.

    Returns:
        The counted channels. Their `assessment()` gives the damage and the life.

    Raises:
        InputError: If a file cannot be read, or its values cannot be turned into stress.

    Example:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     file = pathlib.Path(folder, "run.csv")
        ...     _ = file.write_text("stress_mpa\\n-200\\n200\\n-200\\n200\\n-200\\n")
        ...     result = count_files(file, distance_km=1).assessment()
        >>> result.channels[0].cycles, result.channels[0].max_stress_mpa
        (2.0, 200.0)
    """
    options = FileOptions(channel=channel, unit=unit)
    paths, settings = [Path(file) for file in files], settings or Settings()
    return count_paths(paths, settings, conversion or Conversion(), options, distance_km)


def count_paths(
    paths: Sequence[Path],
    settings: Settings,
    conversion: Conversion,
    options: FileOptions,
    distance_km: float | None = None,
    *,
    tell_of_unused: bool = True,
    may_lack_gauges: bool = False,
) -> Counted:
    """Do what `count_files` does, with all of the options for reading a file.

    With `tell_of_unused`, an option that no channel calls for gets a note. A duty turns that
    off, because its options are shared among roads of different kinds. A bench test
    `may_lack_gauges` to which its duty's settings give a material.
    """
    basis = basis_of(settings, distance_km)
    if options.unit is not None:
        given_unit(options.unit)
    if not paths:
        raise InputError("Give at least one file.")
    joined: list[_Joined] = []
    quantities: set[Quantity] = set()
    findings: list[Finding] = []
    only_channels: dict[str, str] = {}
    simulated, odometers = False, list[Odometer]()
    for path in paths:
        file = open_input(path, options.dialect())
        odometers.append(Odometer())
        with naming_the_file(path):
            choice = choose_channels(file, conversion, options)
            rated, points = choice.rated, {point.name: point for point in choice.points}
            if not joined and not may_lack_gauges:
                settings.require_gauges(_all_names(file, choice, conversion))
            joined = joined or [_Joined.begun(name, points.get(name), settings) for name in rated]
            feeds = [
                _Feed(
                    target,
                    {at: conversion.scale(choice.units[at], points.get(name)) for at in columns},
                    choice.units[columns[0]],
                )
                for target, (name, columns) in zip(
                    _match(joined, list(rated)), rated.items(), strict=True
                )
            ]
            if isinstance(file, TableFile):
                _add_table(file, feeds[0].scales[0], feeds[0].target)
            else:
                for columns in file.groups(list(choice.units)):
                    own = [one for one in feeds if one.scales.keys() <= set(columns)]
                    _feed(file, columns, own, odometers[-1])
        simulated |= file.simulated
        if len(rated) == 1:
            only_channels[path.name] = next(iter(rated))
        for target, _, unit in feeds:
            target.quantity = unit.quantity
            quantities.add(unit.quantity)
        of_the_file = [*choice.findings, *file.findings]
        findings += _naming(path, of_the_file) if len(paths) > 1 else of_the_file
    distance_km, doubts = choose_distance(distance_km, odometers)
    findings += [*doubts, *same_point_findings(only_channels)]
    of_options = conversion.findings(quantities)
    if settings.table_convention == "max-amp" and not joined[0].has_classes:
        message = "The table convention was not used, because there is no class table."
        of_options.append(note("unused-option", message, field="table_convention"))
    of_options = [one for one in of_options if tell_of_unused or one.code != "unused-option"]
    basis = replace(basis, distance_km=distance_km)
    modulus_mpa = (conversion.modulus_mpa or STEEL_MODULUS_MPA) if "strain" in quantities else None
    return Counted(
        channels=compared([one.counted(findings, conversion) for one in joined]),
        basis=replace(basis, **asdict(replace(conversion, modulus_mpa=modulus_mpa))),
        simulated=simulated,
        source=", ".join(path.name for path in paths),
    ).with_findings(of_options)


def _all_names(file: History | TableFile, choice: Choice, conversion: Conversion) -> list[str]:
    """Return the names of the file's channels and points, also of those that were not chosen."""
    channels = [] if isinstance(file, TableFile) else map(file.channel, file.signals)
    others = [*(one.name for one in conversion.layouts(str)), *(one.name for one in channels)]
    return [*choice.rated, *others]


def _naming(path: Path, findings: list[Finding]) -> list[Finding]:
    """Return one file's findings so that they can be told from those of the other files."""
    return [replace(one, message=f"{path.name}: {one.message}") for one in findings]


def _match(joined: list[_Joined], names: list[str]) -> list[_Joined]:
    """Return the channel that each of a file's columns continues, or refuse the file."""
    if names == [one.name for one in joined] or len(names) == len(joined) == 1:
        return joined
    by_name = {one.name.casefold(): one for one in joined}
    if sorted(name.casefold() for name in names) != sorted(by_name):
        raise InputError(
            f"Its channels ({', '.join(names)}) are not those of the first file "
            f"({', '.join(one.name for one in joined)}). Choose one with ",
            Field("channel"),
            ".",
        )
    return [by_name[name.casefold()] for name in names]


def _add_table(file: TableFile, scale: Scale, target: _Joined) -> None:
    table = file.table.scaled(scale.mpa_per_unit, scale.static_mpa)
    target.preprocessor.add_table(table)
    target.has_classes |= table.classed
    target.duration_s = None
    target.replays.append(lambda _, __: iter([table]))


def _feed(history: History, columns: list[int], feeds: list[_Feed], odometer: Odometer) -> None:
    """Read columns that share one clock, and add their stress to their channels and points.

    A column of distance on the same clock goes to `odometer` in the same pass.
    """
    last_place, rows, present = -1.0, 0, dict.fromkeys(columns, 0)
    samples, sums = [0] * len(feeds), [0.0] * len(feeds)
    km_at = odometer_in(history)
    beside = [km_at] if km_at is not None and len(history.groups([*columns, km_at])) == 1 else []
    for read in history.read([*columns, *(at for at in beside if at not in columns)]):
        piece = dict(zip(columns, read, strict=False))
        odometer.feed(read[len(columns) :].ravel())
        rows += read.shape[1]
        for at, values in piece.items():
            present[at] += len(values) - int(np.count_nonzero(np.isnan(values)))
        step_s = history.timeline.period_s
        places = history.timeline.places_after(last_place, read.shape[1], step_s)
        last_place = places[-1] if len(places) else last_place
        for number, (target, scales, unit) in enumerate(feeds):
            stress_mpa = _stress(scales, [piece[at] for at in scales])
            missed_before = target.preprocessor.missed
            times_s = target.end_s + places * (step_s or 1)
            target.preprocessor.feed(times_s, stress_mpa, step_s and 1 / step_s)
            samples[number] += len(places) - (target.preprocessor.missed - missed_before)
            if unit.quantity == "acceleration":
                sums[number] += float(np.nansum([piece[at] for at in scales]))
    period_s = history.timeline.period_s
    for (target, scales, unit), count, total in zip(feeds, samples, sums, strict=True):
        missed = rows - count + history.timeline.missed
        target.missed += missed
        target.samples += count
        target.end_s += (last_place + 1) * (period_s or 1)
        if period_s and target.duration_s is not None:
            target.duration_s += count * period_s
            target.missed_s += missed * period_s
        else:
            target.duration_s = None
        target.replays.append(partial(_replay, history, scales, present))
        if unit.quantity == "acceleration":
            target.findings += acceleration_findings(unit.scale * total / max(count, 1))


def _stress(scales: dict[int, Scale], rows: Iterable[Samples]) -> Samples:
    """Return one channel's stress, or a row for each of a point's channels."""
    found = [scale.stress_mpa(row) for scale, row in zip(scales.values(), rows, strict=True)]
    return np.array(found) if found[1:] else found[0]


def _replay(
    history: History,
    scales: dict[int, Scale],
    samples: dict[int, int],
    joined: _Joined,
    start_s: float,
) -> Iterator[Part]:
    """Read those columns again as stress, with their times moved on by `start_s`."""
    timed = joined.duration_s is not None
    for stretch in in_step([history.again(at, samples[at], timed=timed) for at in scales]):
        yield Stretch(start_s + stretch.times_s, _stress(scales, stretch.values))


def acceleration_findings(mean_m_s2: float) -> list[Finding]:
    """Judge a load that is worked out from an acceleration with that mean."""
    message = "The load was worked out from acceleration, which misses the body's bounce."
    findings = [doubtful("from-acceleration", message, "Measure the strain or the load itself.")]
    if abs(mean_m_s2) > GRAVITY_M_S2 / 2:
        message = (
            f"The mean acceleration is {mean_m_s2 / GRAVITY_M_S2:.2f} g. It seems to include "
            "gravity."
        )
        findings.append(doubtful("implausible-value", message, "Take gravity out first."))
    return findings
