"""The product's own Python files."""

import ast
from functools import cache

from support.shared import ROOT

MODULES = sorted(file for init in ROOT.glob("*/__init__.py") for file in init.parent.rglob("*.py"))


def name_of(file):
    return file.relative_to(ROOT).as_posix()


@cache
def tree_of(file):
    return ast.parse(file.read_text(encoding="utf-8"))
