"""Which tests `--quick` runs, and which skips fail a run: tried in a checkout of a few files."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from support.shared import ROOT

SKIPS = """
import pytest
from support.shared import shared_file

def test_there(): shared_file("there.csv")
def test_lost(): shared_file("lost.csv")
def test_program(): pytest.skip("Chromium is not installed")
@pytest.mark.skipif(True, reason="there is no compiler")
def test_marked(): pass
"""
NEEDS = """
import subprocess
import pytest
from support.needs import starts

@starts("service")
def serve(): pass
def helper(): return [serve() for _ in "a"]
@pytest.fixture
def client(): helper()
@pytest.fixture
def tablet(client): pass

def test_plain(): pass
def test_helper(): helper()
def test_fixture(tablet): pass
def test_program(): subprocess.run(["ngspice", "--version"])
def test_hidden(): globals()["serve"]()
def test_hidden_program(): subprocess.run(["NGSPICE".lower(), "--version"])
"""


def outcomes(folder, files, *options, ci=False):
    """Whether the run is green, and the outcome of each test, or file that was not collected."""
    (tests := folder / "checkout/tests").mkdir(parents=True)
    shutil.copytree(ROOT / "tests/support", tests / "support")
    for name, text in files.items():
        (tests / f"test_{name}.py").write_text(text)
    plugins = ["-p", "support.needs", "-p", "support.skips", "--continue-on-collection-errors"]
    own = {"CI": "true" * ci, "PYTHONPATH": str(tests), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    command = [sys.executable, "-m", "pytest", "-v", *plugins, *options]
    done = subprocess.run(command, cwd=tests, env=os.environ | own, capture_output=True, text=True)
    found = dict(re.findall(r"(?m)^test_\w+\.py::test_(\w+) ([A-Z]+)", done.stdout))
    found |= dict.fromkeys(re.findall(r"ERROR collecting test_(\w+)", done.stdout), "ERROR")
    return done.returncode == 0, found


def test_a_fork_without_the_shared_folder_is_green_in_ci(tmp_path):
    files = {"a": SKIPS, "b": "from support.shared import shared_file\nshared_file('lost.csv')"}
    found = outcomes(tmp_path, files, "-k", "there or lost", ci=True)
    assert found == (True, {"there": "SKIPPED", "lost": "SKIPPED"})


@pytest.mark.parametrize("ci", [False, True])
def test_a_file_that_the_shared_folder_lacks_fails(tmp_path, ci):
    (tmp_path / "shared").mkdir()
    (tmp_path / "shared/there.csv").touch()
    found = outcomes(tmp_path, {"a": SKIPS}, "-k", "there or lost", ci=ci)
    assert found == (False, {"there": "PASSED", "lost": "FAILED"})


@pytest.mark.parametrize(
    ("ci", "expected"),
    [
        (False, (True, {"program": "SKIPPED", "marked": "SKIPPED"})),
        (True, (False, {"program": "FAILED", "marked": "ERROR", "b": "ERROR"})),
    ],
)
def test_what_ci_installs_may_be_missing_only_elsewhere(tmp_path, ci, expected):
    files = {"a": SKIPS, "b": "import pytest\npytest.importorskip('no_such_library')"}
    assert outcomes(tmp_path, files, "-k", "program or marked", ci=ci) == expected


def test_quick_leaves_out_what_starts_something_and_fails_what_hides_it(tmp_path):
    found = outcomes(tmp_path, {"a": NEEDS}, "--quick")
    assert found == (False, {"plain": "PASSED", "hidden": "FAILED", "hidden_program": "FAILED"})
