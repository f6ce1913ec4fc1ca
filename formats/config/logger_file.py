"""A logger's description: the options for reading its files, saved as a small TOML file."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from axlegauge.formats.config.toml_file import read_toml

_TITLE = "# How this logger's files are read. Name this file as `logger`.\n"


def read_logger(path: Path, kinds: Mapping[str, Any]) -> dict[str, Any]:
    """Return the file's options. `kinds` has the type of each one that it may hold.

    A key may be spelt as its flag is, and a column or a code may be a number without quotes.
    """
    table, values = read_toml(path), {}
    for key, value in table.items():
        if (name := key.replace("-", "_")) not in kinds:
            raise table.unknown(key, list(kinds))
        if name in values:
            raise table.mistake(key, "is given twice")
        as_text = type(value) in (int, float) and kinds[name] == str | None
        values[name] = str(value) if as_text else table.typed(key, kinds[name])
    return values


def logger_text(values: Mapping[str, str | int]) -> str:
    """Return the text of a file that holds those options."""
    return _TITLE + "".join(
        f"{name} = {json.dumps(value, ensure_ascii=False)}\n" for name, value in values.items()
    )
