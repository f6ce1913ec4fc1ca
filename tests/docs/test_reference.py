"""The public names' docstrings are complete, their examples run, and docs/python.md shows them."""

import ast
import doctest
import inspect
import re
from dataclasses import dataclass, fields, is_dataclass
from importlib import import_module

import pytest
from python_reference import PAGE, entries, packages, page, parameters, public_names, with_inherited

from support.source import MODULES, name_of, tree_of


def missing_from(thing):
    """What the docstring of a function, class or property leaves unsaid."""
    said = with_inherited(thing)
    items = entries(said.get("Args", "")) + entries(said.get("Attributes", ""))
    explained = {name for names, meaning in items if meaning for name in re.findall(r"\w+", names)}
    names = [one.name for one in (fields(thing) if is_dataclass(thing) else parameters(thing))]
    missing = ["its purpose"] * (not said[""])
    missing += [name for name in names if name not in explained and not name.startswith("_")]
    if inspect.isroutine(thing) and inspect.signature(thing).return_annotation not in (
        None,
        "None",
    ):
        missing += ["what it returns"] * (not said.get("Returns", said.get("Yields")))
    return missing


def test_every_public_name_explains_its_parameters_and_its_result():
    unsaid = [
        f"{package.__name__}.{name}: {', '.join(missing)}"
        for package in packages()
        for name, thing in public_names(package)
        if inspect.isclass(thing) or inspect.isroutine(thing) or isinstance(thing, property)
        if (missing := missing_from(thing))
    ]
    assert not unsaid, "\n".join(unsaid)


def test_a_docstring_that_leaves_something_out_is_noticed():
    def stress(load_kn, area_mm2) -> float:
        """Divide by area_mm2.

        Args:
            load_kn: The load,
                area_mm2: which is only a second line.
        """

    @dataclass
    class Bar:
        length_mm: float

    assert missing_from(stress) == ["area_mm2", "what it returns"]
    assert missing_from(Bar) == ["its purpose", "length_mm"]


def test_the_reference_is_up_to_date():
    is_same = PAGE.read_text(encoding="utf-8") == page()
    assert is_same, "Run `make docs`."


def docstrings_with_examples():
    for file in MODULES:
        if ">>>" in file.read_text(encoding="utf-8"):
            for node in ast.walk(tree_of(file)):
                kinds = ast.Module | ast.ClassDef | ast.FunctionDef | ast.AsyncFunctionDef
                if isinstance(node, kinds) and ">>>" in (text := ast.get_docstring(node) or ""):
                    name = getattr(node, "name", "module")
                    yield pytest.param(file, text, id=f"{name_of(file)}:{name}")


@pytest.mark.parametrize(("file", "docstring"), list(docstrings_with_examples()))
def test_an_example_prints_what_it_shows(file, docstring, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    dotted = name_of(file).removesuffix(".py").removesuffix("/__init__").replace("/", ".")
    names = dict(vars(import_module(f"axlegauge.{dotted}")))
    example = doctest.DocTestParser().get_doctest(docstring, names, dotted, str(file), None)
    runner = doctest.DocTestRunner(
        verbose=False, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    )
    report = []
    assert runner.run(example, out=report.append).failed == 0, "".join(report)
