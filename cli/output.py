"""Printing: results on standard output, and all else on standard error."""

import json
import sys
from collections.abc import Iterable, Sequence

from axlegauge.report.wording import Facts, TextTable
from axlegauge.signals.errors import printable


def show(text: str = "") -> None:
    """Print a result on standard output, without characters that could steer a terminal."""
    print(printable(text), flush=True)


def tell(text: str) -> None:
    """Print a message on standard error, likewise."""
    print(printable(text), file=sys.stderr, flush=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        tell(f"warning: {warning}")


def show_json(result: object) -> None:
    """Print it in ASCII, which every console holds. A name's bytes that are no text become ?."""
    text = json.dumps(result, allow_nan=False, ensure_ascii=False).encode(errors="replace")
    print(json.dumps(json.loads(text), indent=2))


def show_facts(facts: Facts) -> None:
    """Print names and values in two columns, after an empty line."""
    width = max((len(name) for name, _ in facts), default=0)
    if facts:
        show("".join(f"\n{name:{width}}  {value}" for name, value in facts))


def show_text_table(table: TextTable) -> None:
    show()
    show_table(table.headings, table.rows, table.left)


def show_table(headings: Sequence[str], rows: Iterable[Sequence[str]], left: int = 1) -> None:
    """Print a table. The first `left` columns are aligned as text, and the rest as numbers."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for at, heading in enumerate(headings):
        table.add_column(Text(printable(heading)), justify="left" if at < left else "right")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    # Wider than any table: a narrow terminal may wrap a line, but no number is ever cut short.
    Console(width=100_000).print(table)
