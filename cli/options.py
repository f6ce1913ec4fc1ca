"""Options that several commands take."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

Number = float | None

File = Annotated[Path, Argument(metavar="FILE", help="A history as delimited text, such as CSV.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object.")]
Channel = Annotated[str | None, Option(metavar="C", help="A name, or a column number from 1.")]
Delimiter = Annotated[
    str | None,
    Option(metavar="NAME", help="comma, semicolon, tab, space or bar, if the file is ambiguous."),
]
Decimal = Annotated[
    str | None, Option(metavar="NAME", help="point or comma, if the file is ambiguous.")
]
Modulus = Annotated[Number, Option(metavar="MPA", help="For strain. By default 210000, steel.")]
Host = Annotated[str, Option(metavar="H", help="The address to listen on.")]
Port = Annotated[int, Option(metavar="N", min=0, max=65535, help="0 takes any free port.")]
Data = Annotated[
    Path | None,
    Option(metavar="DIR", help="The store's folder. By default, one in the user's data folder."),
]

HOST = "127.0.0.1"
PORT = 8000
