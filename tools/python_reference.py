"""Writes docs/python.md from the Google-style docstrings of the public names.

The names are those in each package's `__all__`. A class's methods are those that
tests/promises/surface.txt promises, so run `make promises` first when there is a new one.
"""

import inspect
import re
import textwrap
from collections.abc import Iterator
from dataclasses import MISSING, fields, is_dataclass
from importlib import import_module
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs" / "python.md"
PREFACE = """# Python reference

These names keep working in every later release. Import each from the package that it stands under,
as in `from axlegauge.fatigue import count_cycles`. `make docs` builds this page from the
docstrings, and the tests run its examples."""
_HEADING = re.compile(r"(?m)^(Args|Attributes|Returns|Yields|Raises|Examples?|Notes?):$\n")
_LISTS = {"Args": "parameter", "Attributes": "attribute", "Raises": "raises"}


def packages() -> list[Any]:
    """Return the top-level packages that have public names."""
    names = sorted(init.parent.name for init in ROOT.glob("*/__init__.py"))
    return [one for name in names if (one := import_module(f"axlegauge.{name}")).__all__]


def public_names(package: Any) -> Iterator[tuple[str, Any]]:
    """Yield each public name with what it stands for, and after a class its promised methods."""
    promised = (ROOT / "tests" / "promises" / "surface.txt").read_text(encoding="utf-8")
    for name in sorted(package.__all__, key=str.lower):
        thing = getattr(package, name)
        yield name, thing
        for member in re.findall(rf"(?m)^{package.__name__}\.{name}\.(\w+)", promised):
            method = getattr(thing, member, None)
            if inspect.isroutine(method) or isinstance(method, property):
                yield f"{name}.{member}", method


def sections(thing: Any) -> dict[str, str]:
    """Return a docstring's sections by their headings. The text outside them is under ""."""
    text = inspect.cleandoc(thing.__doc__ or "")
    if inspect.isclass(thing) and text.startswith(f"{thing.__name__}("):
        text = ""  # what `dataclass` puts in the place of a missing docstring
    prose, *rest = _HEADING.split(text)
    found = {"": prose.strip()}
    for heading, body in zip(rest[::2], rest[1::2], strict=True):
        indented, *after = re.split(r"(?m)^(?=\S)", body, maxsplit=1)
        found[heading] = textwrap.dedent(indented).strip()
        found[""] = "\n\n".join([found[""], *after]).strip()
    return found


def with_inherited(thing: Any) -> dict[str, str]:
    """Return its sections, with the attributes that a dataclass's bases explain after its own."""
    found = sections(thing)
    if is_dataclass(thing) and inspect.isclass(thing):
        meanings: dict[str, str] = {}
        for kind in filter(is_dataclass, thing.__mro__):
            for name, meaning in entries(sections(kind).get("Attributes", "")):
                meanings.setdefault(name, meaning)
        if meanings:
            found["Attributes"] = "\n".join(f"{name}: {text}" for name, text in meanings.items())
    return found


def entries(section: str) -> list[tuple[str, str]]:
    """Return the `name: meaning` items of a section such as Args."""
    items = (item.partition(":") for item in re.split(r"\n(?=\S)", section) if item)
    return [(name, " ".join(meaning.split())) for name, _, meaning in items]


def parameters(thing: Any) -> list[inspect.Parameter]:
    """Return what a function or a class is called with, without `self`."""
    function = thing.__init__ if inspect.isclass(thing) else thing
    if not (inspect.isfunction(function) or inspect.ismethod(function)):
        return []
    return [one for one in inspect.signature(function).parameters.values() if one.name != "self"]


def page() -> str:
    """Return the whole reference as Markdown."""
    index, body = ["| package | names |", "| --- | --- |"], []
    for package in packages():
        names = list(public_names(package))
        links = ", ".join(f"[{name}](#{name.lower()})" for name, _ in names if "." not in name)
        index.append(f"| `{package.__name__}` | {links} |")
        body += [f"## {package.__name__}", sections(package)[""].split("\n\n")[0]]
        for name, thing in names:
            body += [f"{'####' if '.' in name else '###'} {name}", *_described(name, thing)]
    return "\n\n".join([PREFACE, "\n".join(index), *filter(None, body)]) + "\n"


def _described(name: str, thing: Any) -> Iterator[str]:
    if get_origin(thing) is Literal:
        yield f"One of {', '.join(f'`{one!r}`' for one in get_args(thing))}."
        return
    if not (inspect.isclass(thing) or inspect.isroutine(thing) or isinstance(thing, property)):
        yield f"A ready-made `{type(thing).__name__}`."
        return
    if not isinstance(thing, property):
        yield f"```python\n{_call(name, thing)}\n```"
    for heading, text in with_inherited(thing).items():
        if heading in _LISTS:
            rows = [f"| `{key}` | {_plain(meaning, '|')} |" for key, meaning in entries(text)]
            yield "\n".join([f"| {_LISTS[heading]} | meaning |", "| --- | --- |", *rows])
        elif heading.startswith("Example"):
            yield f"```pycon\n{text}\n```"
        else:
            yield f"**{heading}:** " * bool(heading) + _plain(text)


def _call(name: str, thing: Any) -> str:
    """The signature with its defaults, and without the types, which the meanings give."""
    made = {}
    if is_dataclass(thing):
        factories = ((one.name, one.default_factory) for one in fields(thing))
        made = {key: factory() for key, factory in factories if factory is not MISSING}
    bare = [
        one.replace(annotation=one.empty, default=_shown(made.get(one.name, one.default)))
        for one in parameters(thing)
    ]
    call = f"{name}{inspect.Signature(bare)}"
    return textwrap.fill(call, 100, subsequent_indent="    ", break_on_hyphens=False)


class _Code(str):
    """Text that a signature shows without quotes."""

    __repr__ = str.__str__


def _shown(default: Any) -> Any:
    """A default whose `repr` is long, or differs from run to run, is shown as `...`."""
    is_plain = len(repr(default)) <= 30 and " at 0x" not in repr(default)
    return default if is_plain or default is inspect.Parameter.empty else _Code("...")


def _plain(text: str, also: str = "") -> str:
    """Escape what Markdown would take for markup, but not in code spans and indented lines."""
    parts = re.split(r"(?m)(`[^`]*`|^    .*$)", text)
    parts[::2] = [re.sub(r"(?<! )\*|\*(?! )|<(?=\w)", r"\\\g<0>", part) for part in parts[::2]]
    text = "".join(parts)
    return text.replace(also, f"\\{also}") if also else text


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
