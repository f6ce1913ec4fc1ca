"""Our changes to Typer: the layout of the help, and a quicker reading of plain values."""

import inspect
import os
import re
from contextvars import ContextVar
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from typer.core import TyperCommand, TyperGroup

from axlegauge.cli.commands import BY_JOB

_PLAIN_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?(e[+-]?[0-9]{1,2})?")
_FLAGS = ContextVar[frozenset[str]]("flags", default=frozenset())


def has_flag(flag: str) -> bool:
    """Return whether the running command takes that flag, so that advice may name it."""
    return flag in _FLAGS.get()


class PlainCommand(TyperCommand):
    """A command whose help says FILE, not `{FILE}`, and ends with its epilog as an example."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return [re.sub(r"[{}]", "", piece) for piece in super().collect_usage_pieces(ctx)]

    def get_help(self, ctx: Any) -> str:
        return re.sub(r"(?m)^(  [A-Z.]+) <[^>]+>", r"\1", super().get_help(ctx))

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        _write_example(formatter, self.epilog)

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        _convert_plainly(parameters := self.get_params(ctx))
        _FLAGS.set(frozenset(flag for one in parameters for flag in one.opts))
        return super().parse_args(ctx, args)


class CommandGroup(TyperGroup):
    """A list of commands with whole summaries. The top one is divided by the user's job."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        sections = {"Commands": list(self.commands)}
        if ctx.parent is None:
            sections = {job: [words.split()[0] for words in BY_JOB[job]] for job in BY_JOB}
        width = max(map(len, self.commands))
        for heading, names in sections.items():
            with formatter.section(heading):
                formatter.write_dl(
                    [(name.ljust(width), self._summary(name)) for name in dict.fromkeys(names)]
                )

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        _write_example(formatter, self.epilog)

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        _convert_plainly(self.get_params(ctx))
        return super().parse_args(ctx, args)

    def _summary(self, name: str) -> str:
        return inspect.cleandoc(self.commands[name].help or "").partition("\n\n")[0]


def _write_example(formatter: Any, example: str | None) -> None:
    """Write it on one line, however long, so that it can be pasted into any shell."""
    with formatter.section("Example"):
        formatter.write(f"  {example}\n")


def _convert_plainly(parameters: list[Any]) -> None:
    """Typer asks a parameter's `get_runtime_param` for its converter. Older versions never do."""
    for parameter in parameters:
        parameter.get_runtime_param = _PlainValues


class _PlainValues:
    """Converts a parameter's value where that is beyond doubt, and hands all others to Typer.

    Typer converts with pydantic, whose import takes longer than rating a short file. Every
    refusal, and every value that is unusual or has a range, is still Typer's.
    """

    def coerce(self, value: Any, param: Any, ctx: Any) -> Any:
        described, is_list = param.type_descriptor, param.multiple or param.nargs == -1
        if value is None:
            return () if is_list else None
        try:
            if described.is_list and isinstance(value, list | tuple):
                return [_plain(one, get_args(described.annotation)[0]) for one in value]
            if not described.is_ranged:
                return _plain(value, described.annotation)
        except ValueError:
            pass
        return type(param).get_runtime_param(param).coerce(value, param=param, ctx=ctx)


def _plain(value: Any, kind: Any) -> Any:
    """Return the value as that type, or raise ValueError to leave the decision to Typer."""
    if type(value) is kind or (get_origin(kind) is Literal and value in get_args(kind)):
        return value
    if isinstance(value, str):
        if kind is float and _PLAIN_NUMBER.fullmatch(value):
            return float(value)
        if kind is Path and (os.access(value, os.R_OK) or not os.access(value, os.F_OK)):
            return Path(value)
    raise ValueError(value)
