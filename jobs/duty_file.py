"""A duty as a TOML file: its roads, with `analyze`'s options for all of them or for one."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields, replace
from functools import partial
from os import PathLike
from pathlib import Path, PureWindowsPath
from typing import Any

from axlegauge.fatigue.assessment.counted import Counted
from axlegauge.fatigue.duty.duty import Duty
from axlegauge.fatigue.duty.roads import Road, check_distance, check_shares, naming_the_road
from axlegauge.formats.config.material_file import material_named
from axlegauge.formats.config.toml_file import Table, read_toml
from axlegauge.formats.text.lines import naming_the_file
from axlegauge.jobs.analysis import count_paths
from axlegauge.jobs.file_options import FileOptions, saved_options
from axlegauge.jobs.options import RatingOptions, SignalOptions
from axlegauge.report.field_names import as_key
from axlegauge.signals.codes import known_codes
from axlegauge.signals.errors import InputError, printable


@dataclass(kw_only=True)
class RoadOptions(FileOptions, SignalOptions, RatingOptions):
    """The options that hold for one road: the duty's, overridden by the road's own."""

    distance_km: float | None = None


# Given a record's id, the options for it, and the duty file's folder.
CountRecord = Callable[[str, RoadOptions, Path], Counted]

_OPTIONS = {one.name: one.type for one in fields(RoadOptions)}
_SPELLINGS = {"distance": "distance_km", "target_km": "target"}
_NUMBER_OR_TEXT = ("channel", "channel_column", "time_column", "sheet", "missing")
_OF_A_ROAD = {
    "name": str,
    "file": str,
    "record": str,
    "harmless": bool,
    "share": float,
    "repeats": float,
}


def read_duty(file: str | PathLike[str]) -> Duty:
    """Read a duty file and count the cycles of its roads, as `axlegauge mix` does.

    Args:
        file: A TOML file with a `[[road]]` table for each road. It takes `analyze`'s options as
            keys, for all roads or for one. Its paths are relative to the file itself.

    Returns:
        The duty. Its `mix()` gives the life, and each road's share of the damage.

    Raises:
        InputError: If a key or a road's file is at fault, or a road is a stored record, which
            only the commands can read.

    Example:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as name:
        ...     dirt, duty = pathlib.Path(name, "dirt.csv"), pathlib.Path(name, "duty.toml")
        ...     _ = dirt.write_text("stress_mpa\\n-200\\n200\\n-200\\n200\\n-200\\n")
        ...     _ = duty.write_text('''
        ...         [[road]]
        ...         file = "dirt.csv"
        ...         distance_km = 10
        ...         share = 0.1
        ...         [[road]]
        ...         name = "asphalt"
        ...         harmless = true
        ...         share = 0.9
        ...     ''')
        ...     mix = read_duty(duty).mix()
        >>> [(road.name, road.damage_share) for road in mix.roads]
        [('dirt', 1.0), ('asphalt', 0.0)]
    """
    return read_duty_with(Path(file), None)


def read_duty_with(
    path: Path,
    count_record: CountRecord | None,
    accept: Iterable[str] = (),
    target_km: float | None = None,
) -> Duty:
    """Do what `read_duty` does, with `count_record` counting the roads that are stored records.

    Counting may take long, so everything that can be checked is checked before it begins. The
    codes in `accept` are accepted on every road, besides the road's own. `target_km` takes the
    place of the file's required life.
    """
    accept = known_codes(accept)
    table = read_toml(path)
    for_all = _values(table, {"name": str, "road": None})
    entries = [_values(road, _OF_A_ROAD) for road in table.tables("road")]
    with naming_the_file(path):
        roads = [_road(entry, number, for_all) for number, entry in enumerate(entries, 1)]
        check_shares(roads)
        jobs = []
        for road, entry in zip(roads, entries, strict=True):
            with naming_the_road(road.name):
                options = RoadOptions(
                    **{k: v for k, v in (for_all | entry).items() if k in _OPTIONS}
                )
                if accept:
                    options.accept = [*(options.accept or ()), *accept]
                if target_km is not None:
                    options.target = target_km
                jobs.append(_job(entry, options, path.parent, count_record))
        for at, job in enumerate(jobs):
            with naming_the_road(roads[at].name):
                roads[at] = replace(roads[at], counted=job and _with_keys(job))
        return Duty(roads, for_all.get("name") or printable(path.stem))


def _values(table: Table, own: dict[str, Any]) -> dict[str, Any]:
    """Return a table's values, checked against the types of the options and of its `own` keys.

    A key may be spelt as its flag is. One whose type is None is allowed, and left out.
    """
    kinds = _OPTIONS | own
    values: dict[str, Any] = {}
    for key, value in table.items():
        name = _SPELLINGS.get(key, key.replace("-", "_"))
        if name not in kinds:
            raise table.unknown(key, list(kinds))
        if name in values:
            raise table.mistake(key, "is given twice")
        if name in _NUMBER_OR_TEXT and type(value) in (int, float):
            values[name] = str(value)
        elif kinds[name]:
            values[name] = table.typed(key, kinds[name])
    # Taken in here, a road's own logger overrides what the duty says for all roads.
    return saved_options(values.pop("logger")) | values if "logger" in values else values


def _road(entry: dict[str, Any], number: int, for_all: dict[str, Any]) -> Road:
    repeats = entry.get("repeats")
    return Road(
        name=entry.get("name") or PureWindowsPath(entry.get("file", f"road {number}")).stem,
        counted=None,
        distance_km=(for_all | entry).get("distance_km"),
        share=entry.get("share"),
        repeats=int(repeats) if repeats is not None and repeats % 1 == 0 else repeats,
    )


def _job(
    entry: dict[str, Any],
    options: RoadOptions,
    folder: Path,
    count_record: CountRecord | None,
) -> Callable[[], Counted] | None:
    """Return a function that counts the road, or None if the road is harmless."""
    if sum(bool(entry.get(key)) for key in ("file", "record", "harmless")) != 1:
        raise InputError("Give it one of these: a file, a record's id, or harmless = true.")
    if entry.get("record"):
        if not count_record:
            raise InputError("A record is read by `axlegauge mix`, with --data naming its store.")
        return partial(count_record, entry["record"], options, folder)
    if not entry.get("file"):
        return None
    path = folder / entry["file"]
    if not path.exists():  # a duty that was written on Windows
        path = folder / entry["file"].replace("\\", "/")
    return partial(
        count_paths,
        [path],
        _with_keys(partial(options.settings, partial(material_named, folder=folder))),
        options.conversion(),
        options,
        check_distance(options.distance_km),
        tell_of_unused=False,
    )


def _with_keys(work: Callable[[], Any]) -> Any:
    """Call `work`. Its refusal spells options as keys, also when a command prints it."""
    try:
        return work()
    except InputError as error:
        words = error.worded(as_key)
        raise InputError(words, code=error.code, field=error.field) from error
