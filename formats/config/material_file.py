"""A user's material as a TOML file."""

from collections.abc import Sequence
from dataclasses import MISSING, asdict, fields
from os import PathLike
from pathlib import Path

from axlegauge.fatigue.curves.materials import BUILT_IN, Material, find_material, folded
from axlegauge.formats.config.toml_file import read_toml
from axlegauge.formats.io.output_file import require_suffix, write_file
from axlegauge.formats.text.lines import naming_the_file
from axlegauge.signals.errors import InputError, printable


def material_named(
    name: str, folder: Path = Path(), among: Sequence[Material] = BUILT_IN
) -> Material:
    """Return the material of that name `among` those, or read it if the name ends in .toml.

    A file's path is relative to `folder`.
    """
    if name.strip().lower().endswith(".toml"):
        return read_material(folder / name.strip())
    try:
        return find_material(name, among)
    except InputError as error:
        raise error.within(after=" For your own, give the path of its .toml file.") from error


def read_material(file: str | PathLike[str]) -> Material:
    """Read a material's S-N curve and strengths from a TOML file.

    Args:
        file: The path of a file whose keys are the fields of `Material`. It must give
            `endurance_limit_mpa` (a fully reversed amplitude, in MPa), `knee_cycles`, `slope` and
            `psi`. `axlegauge material` writes such files.

    Returns:
        The material. If the file has no `name`, it is named after the file.

    Raises:
        InputError: If the file cannot be read, or a key is unknown, absent or out of range.

    Example:
        >>> import os, pathlib, tempfile
        >>> keys = ["endurance_limit_mpa = 80", "knee_cycles = 2e6", "slope = 5", "psi = 0.1"]
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     file = pathlib.Path(folder, "cast.toml")
        ...     _ = file.write_bytes(os.linesep.join(keys).encode())
        ...     steel = read_material(file)
        >>> steel.name, steel.endurance_limit_mpa
        ('cast', 80.0)
    """
    path = Path(file)
    table = read_toml(path)
    table.allow(*(one.name for one in fields(Material)))
    values = {
        one.name: table.typed(one.name, list[str] if one.name == "doubts" else one.type)
        for one in fields(Material)
        if one.name in table or (one.default is MISSING and one.name != "name")
    }
    with naming_the_file(path):
        return Material(name=values.pop("name", printable(path.stem)), **values)


def write_material(material: Material, path: Path) -> None:
    """Write the material as TOML. It writes over no file but another material's."""
    require_suffix(path, ".toml")
    if any(folded(material.name) == folded(one.name) for one in BUILT_IN):
        raise InputError(f"{material.name} is built in. Give your own another name.")
    if path.exists():
        read_material(path)
    write_file(path, [material_text(material)])


def material_text(material: Material) -> str:
    """Return the material as TOML, without the values that it lacks."""
    import tomli_w

    defaults = {one.name: one.default for one in fields(Material)}
    return tomli_w.dumps({k: v for k, v in asdict(material).items() if v != defaults[k]})
