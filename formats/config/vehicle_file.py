"""A vehicle as a TOML file."""

from dataclasses import MISSING, asdict, fields
from os import PathLike
from pathlib import Path
from typing import Any

from axlegauge.design.vehicle import Axle, Vehicle
from axlegauge.formats.config.toml_file import Table, read_toml
from axlegauge.formats.io.errors import file_error
from axlegauge.formats.io.output_file import require_suffix, write_file
from axlegauge.formats.text.lines import naming_the_file
from axlegauge.signals.errors import InputError, printable

_ENDS = ("front", "rear")
_HEADING = """\
# An axle's values are for both of its sides together, and [rear] is for each rear axle.
# With no balancer_span_m there is one rear axle. With it, the wheelbase ends midway between two.
# Delete `typical` once the values are those of a real vehicle.
"""


def read_vehicle(file: str | PathLike[str], name: str | None = None) -> Vehicle:
    """Read a vehicle for the ride simulation from a TOML file.

    Args:
        file: The path of a file whose keys are the fields of `Vehicle`, with those of `Axle` in
            the tables `[front]` and `[rear]`. Each key ends in its unit, and an axle's values are
            for both of its sides together.
        name: The vehicle's name, if the file gives none. By default it is named after the file.

    Returns:
        The vehicle.

    Raises:
        InputError: If the file cannot be read, or a key is unknown, absent or out of range.
    """
    path = Path(file)
    table = read_toml(path)
    values: dict[str, Any] = {"name": name or printable(path.stem)} | _values(table, Vehicle)
    with naming_the_file(path):
        for end in _ENDS:
            of_axle = _values(table.table(end), Axle)
            try:
                values[end] = Axle(**of_axle)
            except InputError as error:
                raise error.within(f"{end}.") from error
        return Vehicle(**values)


def _values(table: Table, kind: type[Vehicle | Axle]) -> dict[str, Any]:
    table.allow(*(one.name for one in fields(kind)))
    return {
        one.name: table.typed(one.name, one.type)
        for one in fields(kind)
        if one.name not in _ENDS
        and (one.name in table or (one.default is MISSING and one.name != "name"))
    }


def write_vehicle(vehicle: Vehicle, path: Path) -> None:
    """Write the vehicle as TOML, to a file that does not exist yet."""
    require_suffix(path, ".toml")
    if path.exists():
        raise file_error(path, " exists. Give another name, or delete it first.")
    write_file(path, [vehicle_text(vehicle)])


def vehicle_text(vehicle: Vehicle) -> str:
    """Return the vehicle as TOML, under comments that explain it to whoever edits it."""
    import tomli_w

    known = {key: value for key, value in asdict(vehicle).items() if value is not None}
    return _HEADING + tomli_w.dumps(known)
