import re
import tomllib

import pytest

from axlegauge.formats.io.file_types import FILE_TYPES

from support.shared import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())


def test_the_list_of_packages_is_the_tree():
    tops = [path.parent for path in ROOT.glob("*/__init__.py")]
    folders = [init.parent.relative_to(ROOT) for top in tops for init in top.rglob("__init__.py")]
    packages = {".".join(["axlegauge", *folder.parts]) for folder in folders}
    assert set(PROJECT["tool"]["setuptools"]["packages"]) == packages
    roots = {f"axlegauge.{top.name}" for top in tops}
    assert set(PROJECT["tool"]["importlinter"]["root_packages"]) == roots
    assert {f"axlegauge.{link.name}" for link in (ROOT / ".typing/axlegauge").iterdir()} == roots


@pytest.mark.parametrize("folder", ["api", "tools"])
def test_an_npm_lock_file_holds_no_url(folder):
    assert "://" not in (ROOT / folder / "package-lock.json").read_text()


@pytest.mark.parametrize("lock", ["run.txt", "dev.txt"])
def test_a_lock_file_pins_every_dependency_and_holds_no_url(lock):
    text = (ROOT / "requirements" / lock).read_text()
    pinned = set(re.findall(r"^([\w.-]+)==", text, re.MULTILINE))
    wanted = {re.match(r"[\w.-]+", line)[0] for line in PROJECT["project"]["dependencies"]}
    assert wanted <= pinned
    assert "://" not in text


def test_the_extra_all_has_every_reader_and_the_tests_lock_file_has_their_libraries():
    extras = PROJECT["project"]["optional-dependencies"]
    readers = sorted({one.extra for one in FILE_TYPES if one.extra})
    assert extras["all"] == [f"axlegauge[{','.join(readers)}]"]
    pinned = re.findall(r"^([\w.-]+)==", (ROOT / "requirements/dev.txt").read_text(), re.MULTILINE)
    wanted = {re.match(r"[\w.-]+", line)[0] for extra in readers for line in extras[extra]}
    assert {one.library for one in FILE_TYPES if one.library} <= wanted <= set(pinned)
