"""The `axlegauge` command."""

import io
import sys
from importlib import import_module
from typing import Annotated

import typer

from axlegauge.cli.output import PlainCommand, tell
from axlegauge.cli.progress import progress_bar
from axlegauge.fatigue.counting.rainflow import COMPILED
from axlegauge.report.field_names import as_flag
from axlegauge.signals.errors import InputError

# Each command's module and function. A command starts sooner if the others are not imported.
_COMMANDS = {
    "demo": "demo.demo",
    "serve": "serve.serve",
    "view": "pull.view",
    "pull": "pull.pull",
    "doctor": "doctor.doctor",
    "backup": "upkeep.backup",
    "check": "upkeep.check",
    "password": "access.password",
    "info": "info.info",
    "export": "export.export",
    "cycles": "cycles.cycles",
    "count": "count.count",
    "analyze": "analyze.analyze",
    "batch": "batch.batch",
    "psd": "psd.psd",
    "distance": "distance.distance",
    "calibrate": "calibrate.calibrate",
    "mix": "mix.mix",
    "bench-plan": "bench_plan.bench_plan",
    "norms": "bench_plan.norms",
    "housings": "housings.housings",
    "strain-life": "calculators.strain_life",
    "bending-torsion": "calculators.bending_torsion",
    "simulate": "simulate.simulate",
    "material compare": "material.compare",
    "material save": "material.save",
    "material estimate": "material.estimate",
    "material part": "material.part",
    "material fit": "material.fit",
    "design vehicle": "simulate.vehicle",
    "design sweep": "simulate.sweep",
    "design allocate": "design.allocate",
    "design weibull": "design.weibull",
    "design correspond": "design.correspond",
    "design size": "design.size",
    "design bearings": "design.bearings",
    "token add": "access.add",
    "token list": "access.list_tokens",
    "token revoke": "access.revoke",
}
_GROUPS = {
    "material": "Add, compare, estimate and fit S-N curves.",
    "design": "Design to a required life, before there is a part.",
    "token": "Make, list and revoke the tokens of lab PCs.",
}


def build_app(first_word: str | None = None) -> typer.Typer:
    """With the commands that begin with that word, or all if none does."""
    app = typer.Typer(
        callback=_options,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    groups = {"": app}
    for words in [one for one in _COMMANDS if one.split()[0] == first_word] or _COMMANDS:
        group, _, name = words.rpartition(" ")
        if group not in groups:
            groups[group] = typer.Typer(no_args_is_help=True, rich_markup_mode=None)
            app.add_typer(groups[group], name=group, help=_GROUPS[group])
        module, function = _COMMANDS[words].split(".")
        command = getattr(import_module(f"axlegauge.cli.{module}"), function)
        groups[group].command(name, cls=PlainCommand)(command)
    return app


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        loop = "the C loop" if COMPILED else "the slower Python loop: no C loop was built"
        print(f"axlegauge {version('axlegauge')}, counting with {loop}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Strain records, rainflow cycles, damage and life of truck axle housings."""


def main(arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page may lack a name's letters
    app = build_app(next(iter(sys.argv[1:] if arguments is None else arguments), None))
    try:
        with progress_bar():
            app(arguments, prog_name="axlegauge")
    except InputError as error:
        tell(f"error: {error.worded(as_flag)}")
        sys.exit(2)
