"""A user's material as a TOML file."""

from collections.abc import Sequence
from dataclasses import MISSING, asdict, fields
from os import PathLike
from pathlib import Path

from axlegauge.fatigue.curves.materials import BUILT_IN, Material, find_material, folded
from axlegauge.formats.config.toml_file import read_toml
from axlegauge.formats.io.output_file import require_suffix, write_file
from axlegauge.formats.text.lines import naming_the_file
from axlegauge.signals.errors import InputError


def material_named(
    name: str, folder: Path = Path(), among: Sequence[Material] = BUILT_IN
) -> Material:
    """One of those, or the one in a .toml file, whose path is relative to `folder`."""
    if name.strip().lower().endswith(".toml"):
        return read_material(folder / name.strip())
    try:
        return find_material(name, among)
    except InputError as error:
        raise error.within(after=" For your own, give the path of its .toml file.") from error


def read_material(file: str | PathLike[str]) -> Material:
    path = Path(file)
    table = read_toml(path)
    table.allow(*(one.name for one in fields(Material)))
    values = {
        one.name: table.typed(one.name, one.type)
        for one in fields(Material)
        if one.name in table or (one.default is MISSING and one.name != "name")
    }
    with naming_the_file(path):
        return Material(name=values.pop("name", path.stem), **values)


def write_material(material: Material, path: Path) -> None:
    """It writes over no file but another material's."""
    require_suffix(path, ".toml")
    if any(folded(material.name) == folded(one.name) for one in BUILT_IN):
        raise InputError(f"{material.name} is built in. Give your own another name.")
    if path.exists():
        read_material(path)
    write_file(path, [material_text(material)])


def material_text(material: Material) -> str:
    import tomli_w

    known = asdict(material).items()
    return tomli_w.dumps({k: v for k, v in known if v is not None and v is not False and v != ""})
