"""Flags that several commands take, and the means to take a class of options as flags."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from axlegauge.jobs.declaration import declarations
from axlegauge.jobs.file_options import FileOptions
from axlegauge.jobs.options import RatingOptions, SignalOptions
from axlegauge.report.field_names import as_flag
from axlegauge.signals.errors import Field

Number = float | None


def _flag_of(kind: type[Any], name: str) -> Any:
    """Return Typer's flag for an option that a class of options declares."""
    declared = declarations(kind)[name]
    return Option(as_flag(Field(name)), metavar=declared.metavar or None, help=declared.description)


File = Annotated[Path, Argument(metavar="FILE", help="A history, as text or in a binary format.")]
DutyFile = Annotated[Path, Argument(metavar="DUTY", help="A .toml file of roads and their shares.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object.")]
Channel = Annotated[str | None, _flag_of(FileOptions, "channel")]
Delimiter = Annotated[str | None, _flag_of(FileOptions, "delimiter")]
Decimal = Annotated[str | None, _flag_of(FileOptions, "decimal")]
Modulus = Annotated[Number, _flag_of(SignalOptions, "modulus")]
Accept = Annotated[list[str] | None, _flag_of(RatingOptions, "accept")]
Target = Annotated[Number, _flag_of(RatingOptions, "target")]
Strict = Annotated[bool, Option("--strict", help="Exit 1 unless the result's trust is good.")]
Distance = Annotated[Number, Option(metavar="KM", help="The distance that the input covers.")]
Reports = Annotated[
    list[Path] | None,
    Option(
        "--report",
        metavar="FILE",
        help="Write the report as .docx, or its class table as .tsv or .xlsx. It may be repeated.",
    ),
]
Breakdown = Annotated[
    bool,
    Option(
        "--breakdown",
        help="Also show which cycles did the damage and when, and the life's interval from the "
        "shortness of the record.",
    ),
]
Data = Annotated[
    Path | None,
    Option(
        metavar="DIR", help="The store's folder. By default the appliance's, or the user's own."
    ),
]

WIRING_FILE = Path("/etc/axlegauge/wiring.toml")
Config = Annotated[
    Path | None, Option(metavar="FILE", help=f"The wiring file. By default, {WIRING_FILE}.")
]

PORT = 8000
_INSTALLED_DATA = Path("/var/lib/axlegauge")


@dataclass(kw_only=True)
class ServiceOptions:
    """The flags of every command that runs the service."""

    host: Annotated[
        str, Option(metavar="H", help="The address to listen on. Off loopback it asks for a login.")
    ] = "127.0.0.1"
    port: Annotated[int, Option(metavar="N", min=0, max=65535, help="0 takes any free port.")] = (
        PORT
    )
    data: Data = None
    allow_host: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="A name to answer to, besides its own. It may be repeated."),
    ] = None
    require_login: Annotated[
        bool, Option("--require-login", help="Ask for a login on loopback too.")
    ] = False
    tls_cert: Annotated[Path | None, Option(metavar="FILE", help="A certificate, for https.")] = (
        None
    )
    tls_key: Annotated[Path | None, Option(metavar="FILE", help="The certificate's key.")] = None


def default_data(own_folder: str) -> Path:
    """Return the folder to use without `--data`. `own_folder` is `store` or `demo`.

    The store is the installed appliance's if there is one. All else is in the user's data folder.
    """
    from platformdirs import user_data_path

    if own_folder == "store" and _INSTALLED_DATA.is_dir():
        return _INSTALLED_DATA
    return user_data_path("axlegauge", appauthor=False) / own_folder


def grouped(command: Callable[..., None]) -> Callable[..., None]:
    """Let a command take a class of options as one parameter. Typer sees a flag for each field."""
    groups: dict[str, Any] = {}
    flat = []
    for parameter in inspect.signature(command).parameters.values():
        if is_dataclass(parameter.annotation):
            groups[parameter.name] = parameter.annotation
            flat += _parameters_of(parameter.annotation)
        else:
            flat.append(parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY))

    @functools.wraps(command)
    def run(**values: Any) -> None:
        for name, kind in groups.items():
            values[name] = kind(**{one.name: values.pop(one.name) for one in fields(kind)})
        command(**values)

    run.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return run


def _parameters_of(kind: Any) -> list[inspect.Parameter]:
    """Return a parameter for each field. One that `option` did not make is annotated already."""
    return [
        inspect.Parameter(
            one.name,
            inspect.Parameter.KEYWORD_ONLY,
            default=one.default,
            annotation=Annotated[one.type, _flag_of(kind, one.name)] if one.metadata else one.type,
        )
        for one in fields(kind)
    ]
