"""An export: columns of numbers that are ready to be written in any format."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field

import numpy as np
from numpy.typing import NDArray

from axlegauge.calibration.conversion import Conversion
from axlegauge.signals.block import Samples, Stretch
from axlegauge.signals.channel import Channel, is_simulated, parse_heading
from axlegauge.signals.errors import InputError
from axlegauge.signals.units import find_unit


@dataclass(frozen=True)
class ExportColumn:
    """A column of an export.

    Attributes:
        name: Its name, for formats that keep the unit apart.
        unit: Its unit, if it has one.
        heading: The name and the unit together, for formats with one line of headings.
        whole: Whether its values are written as whole numbers.
    """

    name: str
    unit: str | None
    heading: str
    whole: bool = False


TIME = ExportColumn("time", "s", "time_s")


@dataclass(frozen=True)
class Window:
    """A stretch of time from `start_s` up to, but not at, `end_s`. None leaves that side open."""

    start_s: float | None = None
    end_s: float | None = None

    def __post_init__(self) -> None:
        low, high = self.bounds_s
        if not low < high:
            raise InputError("The end must be later than the start.")

    def __bool__(self) -> bool:
        return self.start_s is not None or self.end_s is not None

    @property
    def bounds_s(self) -> tuple[float, float]:
        start_s, end_s = self.start_s, self.end_s
        return -math.inf if start_s is None else start_s, math.inf if end_s is None else end_s

    @property
    def notes(self) -> list[tuple[str, str]]:
        """The bounds that were given, as entries for `Export.notes`."""
        stated = {"from s": self.start_s, "to s": self.end_s}
        return [(key, repr(value)) for key, value in stated.items() if value is not None]

    def holds(self, times_s: Samples) -> NDArray[np.bool]:
        """Return which of those times are inside.

        A time that is worked out from a rate may fall a hair short of the one that is meant, so
        both bounds are moved back by a nanosecond.
        """
        low, high = (bound - 1e-9 for bound in self.bounds_s)
        return (times_s >= low) & (times_s < high)

    def cut(self, stretches: Iterable[Stretch]) -> Iterator[Stretch]:
        """Yield the part of each stretch that is inside. Their time must only rise."""
        for stretch in stretches:
            inside = self.holds(stretch.times_s)
            yield Stretch(stretch.times_s[inside], stretch.values[inside])
            if len(inside) and stretch.times_s[-1] > self.bounds_s[1]:
                return


@dataclass(frozen=True, kw_only=True)
class Export:
    """A table of numbers for a writer.

    Attributes:
        title: What it is an export of.
        fields: Its columns. In a history with a rate the first is TIME.
        pieces: Arrays with a row for each field. They can be gone through only once.
        notes: Keys and values for formats that keep them, such as the calibration.
        warnings: Sentences for the user. The list grows while the export is written.
        even: False if samples were left out on purpose, as when only peaks were kept.
        may_be_empty: Whether an export with no rows is written rather than refused.
    """

    title: str
    fields: list[ExportColumn]
    pieces: Iterable[Samples]
    notes: list[tuple[str, str]]
    warnings: list[str] = field(default_factory=list)
    even: bool = True
    may_be_empty: bool = False

    @property
    def timed(self) -> bool:
        return self.fields[0] is TIME


def field_of(channel: Channel, *, simulated: bool, heading: str | None = None) -> ExportColumn:
    """Return the export's column for a channel.

    The mark of simulated data goes in the name, which every other program keeps.
    """
    name, unit = channel.name, channel.unit
    if heading is None:
        named = parse_heading(name).unit
        says_it = named and (find_unit(named) or named) == (find_unit(unit) or unit)
        heading = f"{name} ({unit})" if unit and not says_it else name
    mark = "simulated_" * simulated
    return ExportColumn(
        name if is_simulated(name) else mark + name,
        unit,
        heading if is_simulated(heading) else mark + heading,
    )


def notes_on(conversion: Conversion | None, *, simulated: bool) -> list[tuple[str, str]]:
    """Return the entries for `Export.notes` that tell how the values were made."""
    stated = asdict(conversion or Conversion()).items()
    notes = [(key, repr(value)) for key, value in stated if value is not None]
    return [("simulated", "yes")] * simulated + notes
