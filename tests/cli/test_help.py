import inspect
import shlex
from pathlib import Path

import pytest
from typer.main import get_command

from axlegauge.cli.main import build_app
from axlegauge.cli.parsing import PlainCommand

from support.command import refusal_of, run

ROOT = get_command(build_app())


def commands_under(command, words=()):
    yield words, command
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands_under(inner, (*words, name))


EVERY = dict(commands_under(ROOT))


def parsed(arguments):
    """The values that a command would be called with."""
    command, arguments = ROOT, list(arguments)
    while hasattr(command, "commands"):
        command = command.commands[arguments.pop(0)]
    return command.make_context("axlegauge", arguments).params


@pytest.mark.parametrize("words", EVERY, ids=" ".join)
def test_help_ends_with_an_example_that_parses(words):
    *_, heading, example = run(*words, "--help").out.rstrip().splitlines()
    program, *arguments = shlex.split(example)
    assert (heading, program, *arguments[: len(words)]) == ("Example:", "axlegauge", *words)
    assert parsed(arguments)


@pytest.mark.parametrize("words", [w for w, one in EVERY.items() if hasattr(one, "commands")])
def test_commands_are_listed_with_whole_summaries_in_80_columns(words, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    listing = run(*words, "--help").out
    assert max(map(len, listing.splitlines())) <= 80
    for name, command in EVERY[words].commands.items():
        summary = inspect.cleandoc(command.help).split("\n\n")[0]
        assert "".join(f"{name} {summary}".split()) in "".join(listing.split())


def test_commands_are_grouped_by_the_job():
    sections = {part.split(":")[0]: part for part in run("--help").out.split("\n\n")}
    assert "\n  mix " in sections["Work out a life"]
    assert "\n  doctor " in sections["Run the appliance"]


@pytest.mark.parametrize("number", ["3", "-0.5", "2e6", "1E3", "+4", ".5", "1_000", "inf"])
def test_values_are_read_as_typer_alone_reads_them(number, monkeypatch):
    arguments = ["analyze", "a.csv", "b c.csv", "--slope", number, "--rule", "miner", "--despike"]
    ours = parsed(arguments)
    assert (ours["files"], ours["slope"]) == ([Path("a.csv"), Path("b c.csv")], float(number))
    monkeypatch.delattr(PlainCommand, "parse_args")
    fresh = get_command(build_app("analyze")).commands["analyze"]
    assert ours == fresh.make_context("analyze", arguments[1:]).params


@pytest.mark.parametrize(
    "arguments",
    [
        ("analyze", "a.csv", "--slope", "4,5"),
        ("analyze", "a.csv", "--rule", "minor"),
        ("batch", "runs", "--workers", "0"),
    ],
)
def test_a_bad_value_is_refused_by_its_flag(arguments):
    assert f"Invalid value for '{arguments[2]}'" in refusal_of(*arguments)
