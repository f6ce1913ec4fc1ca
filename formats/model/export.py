"""Numbers on their way to a file."""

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
class Field:
    """A column. In a format with one line of headings, `heading` stands for the name and unit."""

    name: str
    unit: str | None
    heading: str
    whole: bool = False


TIME = Field("time", "s", "time_s")


@dataclass(frozen=True)
class Window:
    """From `start_s` up to, but not at, `end_s`. None leaves that side open."""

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
        stated = {"from s": self.start_s, "to s": self.end_s}
        return [(key, repr(value)) for key, value in stated.items() if value is not None]

    def holds(self, times_s: Samples) -> NDArray[np.bool]:
        """A time that is worked out from a rate may fall a hair short of the one that is meant."""
        low, high = (bound - 1e-9 for bound in self.bounds_s)
        return (times_s >= low) & (times_s < high)

    def cut(self, stretches: Iterable[Stretch]) -> Iterator[Stretch]:
        """Of stretches whose time only rises."""
        for stretch in stretches:
            inside = self.holds(stretch.times_s)
            yield Stretch(stretch.times_s[inside], stretch.values[inside])
            if len(inside) and stretch.times_s[-1] > self.bounds_s[1]:
                return


@dataclass(frozen=True, kw_only=True)
class Export:
    """Each of the `pieces` has a row for each field, and they can be gone through once.

    In a history with a rate the first field is TIME, and `even` says that no sample was left out
    on purpose. `warnings` grows while it is written.
    """

    title: str
    fields: list[Field]
    pieces: Iterable[Samples]
    notes: list[tuple[str, str]]
    warnings: list[str] = field(default_factory=list)
    even: bool = True
    may_be_empty: bool = False

    @property
    def timed(self) -> bool:
        return self.fields[0] is TIME


def field_of(channel: Channel, *, simulated: bool, heading: str | None = None) -> Field:
    """The mark of simulated data goes in the name, which every other program keeps."""
    name, unit = channel.name, channel.unit
    if heading is None:
        named = parse_heading(name).unit
        says_it = named and (find_unit(named) or named) == (find_unit(unit) or unit)
        heading = f"{name} ({unit})" if unit and not says_it else name
    mark = "simulated_" * simulated
    return Field(
        name if is_simulated(name) else mark + name,
        unit,
        heading if is_simulated(heading) else mark + heading,
    )


def notes_on(conversion: Conversion | None, *, simulated: bool) -> list[tuple[str, str]]:
    stated = asdict(conversion or Conversion()).items()
    notes = [(key, repr(value)) for key, value in stated if value is not None]
    return [("simulated", "yes")] * simulated + notes
