"""`axlegauge info`"""

from dataclasses import asdict

from axlegauge.cli.options import Decimal, Delimiter, File, Json
from axlegauge.cli.output import figure, show_json, show_table, warn


def info(
    file: File, delimiter: Delimiter = None, decimal: Decimal = None, as_json: Json = False
) -> None:
    """Show a file's channels, units, rate and range."""
    from axlegauge.formats.dialect import DialectOptions
    from axlegauge.formats.history import History
    from axlegauge.formats.summary import summarize

    history = History(file, DialectOptions(delimiter, decimal))
    channels = summarize(history)
    warnings = history.warnings
    if history.text_columns:
        warnings.append(f"Columns of text, not channels: {', '.join(history.text_columns)}.")
    warn(warnings)
    if as_json:
        show_json({"channels": [asdict(channel) for channel in channels], "warnings": warnings})
        return
    show_table(
        ["channel", "unit", "column", "samples", "missed", "rate, Hz", "min", "max"],
        (
            [
                one.name,
                one.unit or "-",
                *map(figure, (one.column, one.samples, one.missed)),
                *(figure(value, 6) for value in (one.rate_hz, one.min, one.max)),
            ]
            for one in channels
        ),
        left=2,
    )
