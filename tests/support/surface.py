"""All that a program may rely on: Python names, commands and routes, each with its parts.

A part that ends in `!` must be given. `name@1` may also be given second, by position.
"""

import inspect
import tempfile
from contextlib import closing
from dataclasses import fields, is_dataclass
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

from typer.main import get_command

from axlegauge.api.app import create_app
from axlegauge.api.gate import Access
from axlegauge.cli.main import build_app
from axlegauge.records.db.store import Store

from support.shared import ROOT

# Those that the manual names. Any other is the package's own.
_METHODS = {
    "Bridge": "strain_ue",
    "Client": "assessment close record records samples save_report start status stop upload",
    "Counted": "assessment",
    "Cycles": "amplitude",
    "Duty": "break_down mix",
    "Rainflow": "feed open_points remaining",
    "Ride": "count",
    "SNFit": "material",
}


def surface():
    return {name: set(parts) for name, parts in (*_names(), *commands(), *routes())}


def commands(command=None, words="axlegauge"):
    command = command or get_command(build_app())
    parts = []
    for at, one in enumerate(command.params):
        names = one.opts if one.opts[0].startswith("-") else [f"argument@{at}"]
        parts += [name + "!" * one.required for name in names]
    yield words, parts
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{words} {name}")


def routes():
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Store(Path(folder))) as store,
        patch("axlegauge.api.app.Wizard"),
    ):
        document = create_app(store, SimpleNamespace(simulated=True), Access()).openapi()
    for path, methods in document["paths"].items():
        for method, route in methods.items():
            parts = [
                part
                for one in route.get("parameters", [])
                for part in _value(one["name"], one["schema"], one.get("required"))
            ]
            answers = {code: one for code, one in route["responses"].items() if code < "300"}
            for name, one in {"body": route.get("requestBody", {}), **answers}.items():
                for kind, content in one.get("content", {}).items():
                    parts += _value(f"{name}:{kind}", content.get("schema", {}))
            yield f"{method.upper()} {path}", parts
    for name, schema in document["components"]["schemas"].items():
        # Input takes no unknown field. An answer may gain fields that are always there.
        required = schema.get("required", []) * (schema.get("additionalProperties") is False)
        properties = schema.get("properties", {}).items()
        parts = [part for key, one in properties for part in _value(key, one, key in required)]
        yield f"schema {name}", parts


def _value(name, schema, required=False):
    yield name + "!" * bool(required)
    yield from (f"{name}={one}".replace(" ", "_") for one in _choices(schema))


def _choices(schema):
    yield from schema.get("enum", [])
    if "$ref" in schema:
        yield schema["$ref"].rpartition("/")[2]
    for inner in (*schema.get("anyOf", []), *schema.get("oneOf", []), schema.get("items")):
        yield from _choices(inner) if inner else ()


def _names():
    for package in sorted(f"axlegauge.{one.parent.name}" for one in ROOT.glob("*/__init__.py")):
        module = import_module(package)
        for name in module.__all__:
            thing = getattr(module, name)
            yield f"{package}.{name}", _parameters(thing)
            if not inspect.isclass(thing):
                continue
            own = [one.name for one in fields(thing)] if is_dataclass(thing) else []
            yield from ((f"{package}.{name}.{field}", []) for field in own)
            for method in _METHODS.get(name, "").split():
                yield f"{package}.{name}.{method}", _parameters(getattr(thing, method))


def _parameters(thing):
    thing = thing.__init__ if inspect.isclass(thing) else thing
    if not inspect.isfunction(thing):
        return
    given = [one for one in inspect.signature(thing).parameters.values() if one.name != "self"]
    for at, one in enumerate(given):
        if one.kind in (one.VAR_POSITIONAL, one.VAR_KEYWORD):
            yield "*" if one.kind is one.VAR_POSITIONAL else "**"
        else:
            yield one.name + "!" * (one.default is one.empty)
            yield from [f"{one.name}@{at}"] * (one.kind is one.POSITIONAL_OR_KEYWORD)


def breaks(promised, present):
    """What a program that was written against `promised` could trip over."""
    found = [f"{name} is gone" for name in promised if name not in present]
    for name in promised.keys() & present.keys():
        old, new = promised[name], present[name]
        found += [f"{name} lost {part}" for part in old if not {part, part.rstrip("!")} & new]
        found += [f"{name} now needs {part}" for part in new - old if part.endswith("!")]
    return sorted(found)


SNAPSHOT = ROOT / "tests" / "promises" / "surface.txt"


def read_snapshot():
    rows = (line.partition(" | ") for line in SNAPSHOT.read_text().splitlines())
    return {name: set(parts.split()) for name, _, parts in rows}


def write_snapshot(present):
    rows = (" | ".join(filter(None, [name, " ".join(sorted(present[name]))])) for name in present)
    SNAPSHOT.write_text("\n".join(sorted(rows)) + "\n")
