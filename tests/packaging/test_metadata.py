import re
import tomllib

import pytest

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
