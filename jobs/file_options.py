"""The options for reading a file: its channel, its unit, and how it is written.

Each is declared once, as `declaration.py` describes. `FormOptions` fills `DialectOptions`.
"""

from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from axlegauge.formats.text.dialect import DialectOptions
from axlegauge.jobs.declaration import filled, given, option
from axlegauge.jobs.options import UNIT_NAMES


@dataclass(kw_only=True)
class DialectFlags:
    """How a table is written, for the files that leave it in doubt."""

    delimiter: str | None = option(
        "NAME",
        "Between the columns, if it is ambiguous.",
        choices={name: name for name in ("comma", "semicolon", "tab", "space", "bar", "none")},
        section="dialect",
    )
    decimal: str | None = option(
        "NAME",
        "The decimal mark, if it is ambiguous.",
        choices={name: name for name in ("point", "comma")},
        section="dialect",
    )
    sheet: str | None = option(
        "S", "A workbook's sheet: its name, or a number from 1.", section="dialect"
    )

    def dialect(self) -> DialectOptions:
        return DialectOptions(**filled(self, DialectFlags))


@dataclass(kw_only=True)
class FormOptions(DialectFlags):
    """How a history is written: its dialect, where its table stands, and its time.

    The options in the file `logger` fill those that are not given. That happens in `__post_init__`,
    which a route's model never calls: a route takes the file itself, and never a path.
    """

    missing: str | None = option(
        "X", "The logger's code for a missing sample, such as -9999, or none.", section="dialect"
    )
    heading_line: int | None = option(
        "N", "The line with the columns' names, or 0 for none.", section="dialect"
    )
    unit_line: int | None = option(
        "N", "The line with their units, or 0 for none.", section="dialect"
    )
    data_line: int | None = option("N", "The first line of samples.", section="dialect")
    channels_in: str | None = option(
        "NAME",
        "Rows, if each line holds all the samples of one channel.",
        choices={name: name for name in ("columns", "rows")},
        section="dialect",
    )
    channel_column: str | None = option(
        "C", "The column that says which channel each row belongs to, or none.", section="dialect"
    )
    time_column: str | None = option(
        "C", "The time's column: a name, a number from 1, or none.", section="dialect"
    )
    time_unit: str | None = option(
        "U",
        "The time's unit. It overrides the file's.",
        choices={name: name for name in ("s", "ms", "us", "min", "h")},
        section="dialect",
    )
    logger: Path | None = option(
        "FILE", "A .toml file of saved options for reading. Others override it.", section="none"
    )

    def __post_init__(self) -> None:
        if self.logger is not None:
            self.take_saved(self.logger)

    def take_saved(self, path: Path) -> None:
        """Fill the options that were not given from a logger's file."""
        for name, value in saved_options(path).items():
            if getattr(self, name, value) is None:  # `info` has no channel and no unit
                setattr(self, name, value)

    def in_force(self) -> dict[str, str | int]:
        """Return the options that were given or taken from a logger's file, by name."""
        kind = FileOptions if isinstance(self, FileOptions) else FormOptions
        return _without_logger(given(self, kind))

    def dialect(self) -> DialectOptions:
        return DialectOptions(**_without_logger(filled(self, FormOptions)))


def saved_options(path: Path) -> dict[str, Any]:
    """Return the options in a logger's file, by name. It may hold any of `FileOptions`."""
    from axlegauge.formats.config.logger_file import read_logger

    return read_logger(path, _without_logger({one.name: one.type for one in fields(FileOptions)}))


def _without_logger(values: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if name != "logger"}


@dataclass(kw_only=True)
class _ChannelAndUnit:
    channel: str | None = option("C", "A name, or a column number from 1.", section="signal")
    unit: str | None = option(
        "U",
        "It overrides the file's.",
        choices={name: name for name in UNIT_NAMES},
        section="signal",
    )


@dataclass(kw_only=True)
class FileOptions(FormOptions, _ChannelAndUnit):
    """Which channel of a file is read, in which unit, and how the file is written."""
