"""Which of a file's channels are rated, and in which units."""

from dataclasses import dataclass

from axlegauge.calibration.conversion import RATED, Conversion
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
    """The channels to rate.

    `units` is keyed by column, and `names` is in the same order. The findings tell of any channel
    that was left out, and any unit that was overridden.
    """

    units: dict[int, Unit]
    names: list[str]
    findings: list[Finding]


def choose_channels(
    file: History | TableFile, conversion: Conversion, options: FileOptions
) -> Choice:
    """Return the channel that `options` names, or else all those that can be turned into stress."""
    given, findings = None if options.unit is None else given_unit(options.unit), list[Finding]()
    if isinstance(file, TableFile):
        return _of_table(file, given)
    units = _choose(file, options.channel, given, conversion, findings)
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


def _choose(
    history: History,
    wanted: str | None,
    given: Unit | None,
    conversion: Conversion,
    findings: list[Finding],
) -> dict[int, Unit]:
    """Return the unit of each column to rate, and add to `findings` for whatever is left out."""
    columns = history.require_signals() if wanted is None else [history.find(wanted)]
    stated = {at: find_unit(history.channel(at).unit) for at in columns}
    own = {at: unit for at, unit in stated.items() if unit and unit.quantity in RATED}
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
    odometer = odometer_in(history)
    left_out = [
        f"{history.channel(at).name!r} ({_why_not(history, at, own, conversion)})"
        for at in columns
        if at not in units and at != odometer
    ] + [f"{name!r} (text)" for name in history.text_columns if wanted is None]
    if left_out:
        findings.append(note("channel-left-out", f"Left out: {', '.join(left_out)}."))
    return units


def _overridden(what: str, heading: str, given: Unit) -> Finding:
    """Return the finding for a unit that was given against a heading. It may be a slip."""
    message = f"{what} is headed {heading!r}, but was read as {given.symbol}, as was asked."
    judge = doubtful if find_unit(heading) else note
    return judge("unit-overridden", message, "If the heading is right, give no unit.", field="unit")


def _why_not(history: History, at: int, own: dict[int, Unit], conversion: Conversion) -> str:
    if at in own:
        return "needs the " + " and the ".join(conversion.missing_fields(own[at].quantity)).replace(
            "_", " "
        )
    unit = history.channel(at).unit
    return f"in {unit}" if unit else "no unit"


def _distinct_names(history: History, columns: list[int]) -> list[str]:
    """Return the columns' names, with its column number added to any that is repeated."""
    names = [history.channel(at).name for at in columns]
    return [
        f"{name} (column {at + 1})" if names.count(name) > 1 else name
        for name, at in zip(names, columns, strict=True)
    ]
