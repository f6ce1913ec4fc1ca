"""Hot spots before a weld's toe, and the points that a user names in an option."""

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass

from axlegauge.calibration.rosettes import Rosette, RosetteKind
from axlegauge.fatigue.assessment.point import DerivedPoint
from axlegauge.signals.errors import InputError, require_between, require_text
from axlegauge.signals.findings import Finding, note
from axlegauge.signals.units import Unit

# Beyond this sum of the weights' sizes, a hot spot is mostly the gauges' errors. The usual layouts
# have 2.3 and 5.5.
_MOST_GAIN = 25.0
_MOST_POINTS = 64


@dataclass(frozen=True, kw_only=True)
class HotSpot:
    """Two or three gauges in a line before a weld, whose stress is extrapolated to its toe.

    `distances_mm` are those of the `channels` from the toe, in the same order. `material` and
    `thickness_mm` are as for a gauge.
    """

    name: str
    channels: tuple[str, ...]
    distances_mm: tuple[float, ...]
    material: str | None = None
    thickness_mm: float | None = None

    def __post_init__(self) -> None:
        require_text("The hot spot's name", self.name, field="hot_spot")
        if len(self.channels) not in (2, 3) or len(self.distances_mm) != len(self.channels):
            message = "A hot spot needs two or three gauges, each with its distance from the toe."
            raise InputError(message, field="hot_spot")
        for name, distance_mm in zip(self.channels, self.distances_mm, strict=True):
            words = f"The distance of {name} from the toe, in mm,"
            require_between(words, distance_mm, 0.1, 1000, field="hot_spot")
        is_distinct = len(set(self.distances_mm)) == len(self.distances_mm)
        if not is_distinct or sum(map(abs, _weights(self.distances_mm))) > _MOST_GAIN:
            listed = ", ".join(f"{one:g}" for one in self.distances_mm)
            raise InputError(
                f"A hot spot's gauges must lie at clearly different distances from the toe, not at "
                f"{listed} mm. The usual ones are 0.4 and 1.0 times the wall's thickness.",
                field="hot_spot",
            )

    def point(self, poisson: float) -> DerivedPoint:
        """Return it as a weighted sum. Unlike a rosette's, that needs no Poisson's ratio."""
        distances_mm, channels = zip(
            *sorted(zip(self.distances_mm, self.channels, strict=True)), strict=True
        )
        weights = _weights(distances_mm)
        return DerivedPoint(
            name=self.name, kind="hot spot", channels=channels, weights={None: weights}
        )


def _weights(distances_mm: Sequence[float]) -> list[float]:
    """Return the weights of the line or parabola through the gauges, at the distance 0."""
    return [
        math.prod(other / (other - own) for other in distances_mm if other != own)
        for own in distances_mm
    ]


def refusal(point: DerivedPoint, complaint: str) -> InputError:
    """Return the refusal of a point that was given, with its option as the field."""
    listed = ", ".join(point.channels)
    message = f"The {point.kind} of {listed} cannot be used: {complaint}"
    return InputError(message, field=point.kind.replace(" ", "_"))


def check_channels(
    point: DerivedPoint, units: Sequence[Unit], others: Collection[str]
) -> list[Finding]:
    """Refuse a point unless its channels, in those units, all hold strain or all hold stress.

    `others` are the names of the channels beside it. It returns what had to be assumed.
    """
    quantities = {unit.quantity for unit in units}
    if quantities not in ({"strain"}, {"stress"}):
        listed = ", ".join(unit.symbol for unit in units)
        raise refusal(point, f"they must all hold strain or all hold stress, and are in {listed}.")
    if point.name.casefold() in (name.casefold() for name in others):
        raise refusal(point, f"a channel is named {point.name} too. Put NAME= before its channels.")
    if point.kind == "rosette" and quantities == {"stress"}:
        message = "Each grid's stress is taken to be its strain times the modulus."
        return [note("file-guess", message, channel=point.name, field="rosette")]
    return []


def as_entries(given: str | Iterable[str]) -> tuple[str, ...]:
    """Return an option's value with one text for each point. A list of bare channels is one."""
    texts = [text for text in ([given] if isinstance(given, str) else given) if text.strip()]
    return tuple(texts if not texts or any("," in text for text in texts) else [",".join(texts)])


def entry_of(layout: Rosette | HotSpot, point: DerivedPoint, names: Sequence[str]) -> str:
    """Return the option's text that gives that point among channels of those names.

    `layout` is the point as it was given, perhaps by the numbers of a file's columns.
    """
    items = [str(names.index(name) + 1) if "," in name else name for name in point.channels]
    if isinstance(layout, HotSpot):
        distances_mm = sorted(layout.distances_mm)
        items = [f"{item}@{mm:.12g}" for item, mm in zip(items, distances_mm, strict=True)]
    return f"{point.name}={','.join(items)}"


def layouts_from(
    rosettes: Sequence[str], kind: RosetteKind, hot_spots: Sequence[str], find: Callable[[str], str]
) -> list[Rosette | HotSpot]:
    """Read `a,b,c` as a rosette and `a@4,b@10` as a hot spot. Either may begin with `NAME=`.

    `find` turns what the user calls a channel into its name.
    """
    found: list[Rosette | HotSpot] = []
    for field, texts in (("rosette", rosettes), ("hot_spot", hot_spots)):
        for number, text in enumerate(texts, 1):
            name, is_named, listed = text.partition("=")
            if not is_named or "," in name:
                name, listed = field + f"_{number}" * (len(texts) > 1), text
            items = [item.strip() for item in listed.split(",")]
            try:
                if field == "rosette":
                    found.append(_rosette(name.strip(), items, kind, find))
                else:
                    found.append(_hot_spot(name.strip(), items, find))
                _require_distinct(found)
            except InputError as error:
                error.field = field
                raise error.within(f"The {field.replace('_', ' ')} {text[:200]!r}: ") from error
    return found


def _rosette(name: str, items: list[str], kind: RosetteKind, find: Callable[[str], str]) -> Rosette:
    if len(items) != 3 or not all(items):
        raise InputError("Give three channels in the order of their angles, such as a,b,c.")
    first, second, third = map(find, items)
    return Rosette(name=name, kind=kind, channels=(first, second, third))


def _hot_spot(name: str, items: list[str], find: Callable[[str], str]) -> HotSpot:
    parts = [item.rpartition("@") for item in items]
    try:
        distances_mm = tuple(float(text.lower().removesuffix("mm")) for _, _, text in parts)
    except ValueError:
        distances_mm = ()
    if not distances_mm or not all(channel for channel, _, _ in parts):
        raise InputError(
            "Give each channel with its distance from the toe in mm, such as a@4,b@10.5."
        )
    channels = tuple(find(channel.strip()) for channel, _, _ in parts)
    return HotSpot(name=name, channels=channels, distances_mm=distances_mm)


def _require_distinct(layouts: Sequence[Rosette | HotSpot]) -> None:
    *earlier, last = layouts
    if len(set(last.channels)) < len(last.channels):
        raise InputError("It has the same channel twice.")
    if last.name.casefold() in (one.name.casefold() for one in earlier):
        raise InputError("Another point has the same name.")
    if len(layouts) > _MOST_POINTS:
        raise InputError(f"There may be {_MOST_POINTS} points at most.")
