"""Which of a file's channels are rated, and in which units."""

from dataclasses import dataclass, field

from axlegauge.calibration.conversion import RATED, Conversion
from axlegauge.calibration.points import check_channels, refusal
from axlegauge.fatigue.assessment.point import DerivedPoint
from axlegauge.formats.history.history import History
from axlegauge.formats.history.odometer import odometer_in
from axlegauge.formats.tables.cycle_table import TableFile
from axlegauge.jobs.file_options import FileOptions
from axlegauge.jobs.options import UNITS
from axlegauge.signals.errors import Field, InputError
from axlegauge.signals.findings import Finding, doubtful, note
from axlegauge.signals.units import Unit, find_unit

TABLE_CHANNEL = "table"


@dataclass(frozen=True)
class Choice:
    """The channels to read, and the `points` that some of them make.

    `units` is keyed by column, and `names` is in the same order. The findings tell of any channel
    that was left out, and any unit that was overridden.
    """

    units: dict[int, Unit]
    names: list[str]
    findings: list[Finding]
    points: list[DerivedPoint] = field(default_factory=list)

    @property
    def rated(self) -> dict[str, list[int]]:
        """The columns of each point, and then that of each channel which is in none, by name."""
        columns = dict(zip(self.names, self.units, strict=True))
        rated = {point.name: [columns[name] for name in point.channels] for point in self.points}
        within = {at for own in rated.values() for at in own}
        return rated | {name: [at] for name, at in columns.items() if at not in within}


def choose_channels(
    file: History | TableFile, conversion: Conversion, options: FileOptions
) -> Choice:
    """Return the channel that `options` names, or else all those that can be turned into stress."""
    given, findings = None if options.unit is None else given_unit(options.unit), list[Finding]()
    if isinstance(file, TableFile):
        if points := conversion.points(str):
            raise refusal(points[0], "a table of cycles has no channels. Give the history.")
        return _of_table(file, given)
    if conversion.rosette or conversion.hot_spot:
        return _with_points(file, options.channel, given, conversion)
    columns = file.require_signals() if options.channel is None else [file.find(options.channel)]
    units = _choose(file, columns, given, conversion, findings)
    if options.channel is None:
        findings += _left_out(file, [at for at in columns if at not in units], conversion)
    return Choice(units, _distinct_names(file, list(units)), findings)


def given_unit(spelling: str) -> Unit:
    """Return the unit that the user named, or refuse it if it gives no stress."""
    unit = find_unit(spelling)
    if not unit or unit.quantity not in RATED:
        raise InputError(Field("unit"), f" must be {UNITS}, not {spelling!r}.")
    return unit


def _of_table(file: TableFile, given: Unit | None) -> Choice:
    own, findings = find_unit(file.unit), []
    unit = given or own
    if not unit or unit.quantity not in RATED:
        lacks = f"is in {file.unit!r}, which gives no stress" if file.unit else "has no unit"
        raise InputError(f"The table {lacks}. Give the unit with ", Field("unit"), f": {UNITS}.")
    if file.unit and unit != own:
        findings.append(_overridden("The table", file.unit, unit))
    return Choice({0: unit}, [TABLE_CHANNEL], findings)


def _with_points(
    history: History, wanted: str | None, given: Unit | None, conversion: Conversion
) -> Choice:
    """Return the points that were given and the other channels; or the one that is `wanted`."""
    signals, findings = history.require_signals(), list[Finding]()
    names = dict(zip(signals, _distinct_names(history, signals), strict=True))
    columns = {name: at for at, name in names.items()}
    points = conversion.points(lambda channel: names[history.find(channel)])
    if wanted is not None:
        chosen = [one for one in points if one.name.casefold() == wanted.strip().casefold()]
        if not chosen:
            name = names[at := history.find(wanted)]
            if whole := next((one for one in points if name in one.channels), None):
                message = f"{name} is a {whole.part} of {whole.name}. Choose that, or leave out "
                raise InputError(message, Field("channel"), ".")
            return Choice(_choose(history, [at], given, conversion, findings), [name], findings)
        points = chosen
    units: dict[int, Unit] = {}
    for point in points:
        own = [columns[name] for name in point.channels]
        if len(history.groups(own)) > 1:
            raise refusal(point, "they were not sampled together, at one rate.")
        for at in own:
            units |= _choose(history, [at], given, conversion, findings)
        findings += check_channels(point, [units[at] for at in own], columns)
    if wanted is None:
        others = [at for at in signals if at not in units]
        # A unit that was given is for the points' channels, and for those that are headed alike.
        alike = {history.channel(at).unit for at in units} if given else set()
        for at in others:
            unit = _own_unit(history, at)
            if history.channel(at).unit in alike and at != odometer_in(history):
                units |= _choose(history, [at], given, conversion, findings)
            elif unit and not conversion.missing_fields(unit.quantity):
                units[at] = unit
        findings += _left_out(history, [at for at in others if at not in units], conversion)
    return Choice(units, [names[at] for at in units], list(dict.fromkeys(findings)), points)


def _own_unit(history: History, at: int) -> Unit | None:
    """Return the unit in a column's heading, if that is one which gives a stress."""
    unit = find_unit(history.channel(at).unit)
    return unit if unit and unit.quantity in RATED else None


def _choose(
    history: History,
    columns: list[int],
    given: Unit | None,
    conversion: Conversion,
    findings: list[Finding],
) -> dict[int, Unit]:
    """Return the unit of each of those columns that can be rated, and add to `findings`."""
    stated = {at: find_unit(history.channel(at).unit) for at in columns}
    own = {at: unit for at in columns if (unit := _own_unit(history, at))}
    if given:
        # Among several channels, --unit is not meant for a distance or a temperature.
        meant = [at for at in columns if at in own or not history.channel(at).unit] or columns
        if len({history.channel(at).unit and own.get(at, at) for at in meant} - {None}) > 1:
            raise InputError(
                "Its channels have different units, so ",
                Field("unit"),
                " cannot be meant for them all. Choose one with ",
                Field("channel"),
                f": {history.listed(meant)}.",
            )
        units = dict.fromkeys(meant, given)
        for at in meant:
            if (spelling := history.channel(at).unit) and stated[at] != given:
                findings.append(_overridden(repr(history.channel(at).name), spelling, given))
    else:
        units = {at: u for at, u in own.items() if not conversion.missing_fields(u.quantity)} or own
    if not units:
        channel = history.channel(columns[0])
        lacks = f"is in {channel.unit!r}, which gives no stress" if channel.unit else "has no unit"
        several = (" It holds for every channel, unless ", Field("channel"), " chooses one.")
        raise InputError(
            f"{channel.name!r} {lacks}. Give the unit with ",
            Field("unit"),
            f": {UNITS}.",
            *several * (len(columns) > 1),
            field="unit",
        )
    return units


def _left_out(history: History, columns: list[int], conversion: Conversion) -> list[Finding]:
    """Return the note on those columns, which are not rated, and on the columns of text."""
    odometer = odometer_in(history)
    left_out = [
        f"{history.channel(at).name!r} ({_why_not(history, at, conversion)})"
        for at in columns
        if at != odometer
    ] + [f"{name!r} (text)" for name in history.text_columns]
    return [note("channel-left-out", f"Left out: {', '.join(left_out)}.")] if left_out else []


def _overridden(what: str, heading: str, given: Unit) -> Finding:
    """Return the finding for a unit that was given against a heading. It may be a slip."""
    message = f"{what} is headed {heading!r}, but was read as {given.symbol}, as was asked."
    judge = doubtful if find_unit(heading) else note
    return judge("unit-overridden", message, "If the heading is right, give no unit.", field="unit")


def _why_not(history: History, at: int, conversion: Conversion) -> str:
    if own := _own_unit(history, at):
        missing = conversion.missing_fields(own.quantity)
        return "needs the " + " and the ".join(missing).replace("_", " ")
    unit = history.channel(at).unit
    return f"in {unit}" if unit else "no unit"


def _distinct_names(history: History, columns: list[int]) -> list[str]:
    """Return the columns' names, with its column number added to any that is repeated."""
    names = [history.channel(at).name for at in columns]
    return [
        f"{name} (column {at + 1})" if names.count(name) > 1 else name
        for name, at in zip(names, columns, strict=True)
    ]
