"""The source stays easy to find one's way in."""

import ast
from collections import Counter, defaultdict

from support.source import MODULES, name_of, tree_of


def test_no_folder_but_cli_has_over_22_modules():
    sizes = Counter(name_of(file.parent) for file in MODULES)
    assert sizes.pop("cli")
    assert {folder: size for folder, size in sizes.items() if size > 22} == {}


def test_no_class_name_is_used_twice():
    files = defaultdict(list)
    for file in MODULES:
        for node in ast.walk(tree_of(file)):
            if isinstance(node, ast.ClassDef):
                files[node.name].append(name_of(file))
    assert files["Store"]
    assert {name: found for name, found in files.items() if len(found) > 1} == {}


def test_each_room_says_what_it_is_for():
    inits = sorted({file.with_name("__init__.py") for file in MODULES})
    silent = [one for one in inits if not (one.exists() and ast.get_docstring(tree_of(one)))]
    assert list(map(name_of, silent)) == []
