"""The `axlegauge` command: builds it from the table of commands, and prints its refusals."""

import sys
from importlib import import_module
from typing import Annotated

import typer

from axlegauge.cli.commands import COMMANDS, GROUPS, example_of
from axlegauge.cli.console import spell_missing_signs
from axlegauge.cli.output import tell
from axlegauge.cli.parsing import CommandGroup, PlainCommand
from axlegauge.cli.progress import progress_bar
from axlegauge.fatigue.counting.rainflow import COMPILED
from axlegauge.formats.io.errors import refusal_of_broken_text
from axlegauge.report.field_names import as_flag
from axlegauge.signals.errors import InputError


def build_app(first_word: str | None = None) -> typer.Typer:
    """Return the application with the commands that begin with that word, or all if none does.

    Only their modules are imported.
    """
    app = typer.Typer(
        cls=CommandGroup,
        callback=_options,
        epilog=example_of("analyze"),
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    groups = {"": app}
    for words in [one for one in COMMANDS if one.split()[0] == first_word] or COMMANDS:
        group, _, name = words.rpartition(" ")
        if group not in groups:
            groups[group] = typer.Typer(
                cls=CommandGroup, no_args_is_help=True, rich_markup_mode=None
            )
            app.add_typer(groups[group], name=group, help=GROUPS[group], epilog=example_of(group))
        module, function = COMMANDS[words].function.split(".")
        command = getattr(import_module(f"axlegauge.cli.{module}"), function)
        groups[group].command(name, cls=PlainCommand, epilog=example_of(words))(command)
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
    """Strain records, rainflow cycles, damage and life of truck axle housings.

    `axlegauge COMMAND --help` gives a command's options and an example.
    """


def main(arguments: list[str] | None = None) -> None:
    """Run a command, by default that in `sys.argv`. A refusal is printed, and exits with 2."""
    spell_missing_signs()
    app = build_app(next(iter(sys.argv[1:] if arguments is None else arguments), None))
    try:
        with progress_bar():
            app(arguments, prog_name="axlegauge")
    except (InputError, UnicodeEncodeError) as error:
        refusal = error if isinstance(error, InputError) else refusal_of_broken_text(error)
        if not refusal:
            raise
        tell(f"error: {refusal.worded(as_flag)}")
        sys.exit(2)
