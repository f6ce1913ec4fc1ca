"""The options for reading a file: its channel, its unit, and how it is written.

Each is declared once, as `jobs/options.py` describes. `FormOptions` fills `DialectOptions`.
"""

from dataclasses import dataclass

from axlegauge.formats.text.dialect import DialectOptions
from axlegauge.jobs.options import UNIT_NAMES, filled, option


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
    """How a history is written: a table's dialect, and its code for a missing sample."""

    missing: str | None = option(
        "X", "The logger's code for a missing sample, such as -9999, or none.", section="dialect"
    )

    def dialect(self) -> DialectOptions:
        return DialectOptions(**filled(self, FormOptions))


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
