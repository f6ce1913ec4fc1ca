"""A duty as a TOML file: its roads, with `analyze`'s options for all of them or for one."""

from collections.abc import Callable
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
from axlegauge.jobs.options import FileOptions, RatingOptions, SignalOptions, flags_as
from axlegauge.report.field_names import as_key
from axlegauge.signals.errors import InputError


@dataclass(kw_only=True)
class RoadOptions(FileOptions, SignalOptions, RatingOptions):
    distance_km: float | None = None


# Given a record's id, the options for it, and the duty file's folder.
CountRecord = Callable[[str, RoadOptions, Path], Counted]

_OPTIONS = {one.name: one.type for one in fields(RoadOptions)}
_OF_A_ROAD = {
    "name": str,
    "file": str,
    "record": str,
    "harmless": bool,
    "share": float,
    "repeats": float,
}


def read_duty(file: str | PathLike[str]) -> Duty:
    """Count the roads of a duty file, as `axlegauge mix` does."""
    return read_duty_with(Path(file), None)


def read_duty_with(path: Path, count_record: CountRecord | None) -> Duty:
    """Everything that can be checked is, before any road is counted."""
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
                jobs.append(_job(entry, options, path.parent, count_record))
        for at, job in enumerate(jobs):
            with naming_the_road(roads[at].name):
                roads[at] = replace(roads[at], counted=job and _with_keys(job))
        return Duty(roads, for_all.get("name") or path.stem)


def _values(table: Table, own: dict[str, Any]) -> dict[str, Any]:
    """A key may be spelt as its flag is."""
    kinds, values = _OPTIONS | own, {}
    for key, value in table.items():
        name = {"distance": "distance_km"}.get(key, key.replace("-", "_"))
        if name not in kinds:
            raise table.unknown(key, list(kinds))
        if name in values:
            raise table.mistake(key, "is given twice")
        if name == "channel" and type(value) is int:
            values[name] = str(value)
        elif kinds[name]:
            values[name] = table.typed(key, kinds[name])
    return values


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
    try:
        return work()
    except InputError as error:
        words = flags_as("key", error.worded(as_key))
        raise InputError(words, code=error.code, field=error.field) from error
