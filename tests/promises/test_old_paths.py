"""A released name comes from its package, and from the module that defined it at its release.

released-from.txt has each one's package, name and module, as the release itself gave them.
"""

import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from axlegauge.fatigue import Material

RELEASED = [
    line.split() for line in Path(__file__).with_name("released-from.txt").read_text().splitlines()
]


@pytest.mark.parametrize(("package", "name", "module"), RELEASED)
def test_a_released_name_is_the_same_thing_by_either_path(package, name, module):
    assert getattr(import_module(module), name) is getattr(import_module(package), name)


@pytest.mark.parametrize(
    "line",
    [
        "from axlegauge.fatigue.rainflow import count_cycles",
        "from axlegauge.fatigue.duty import Duty",
        "from axlegauge.fatigue import counted; counted.assess",
        "import axlegauge.formats.analysis; axlegauge.formats.analysis.count_files",
    ],
)
def test_an_old_path_works_as_a_programs_first_import(line):
    done = subprocess.run([sys.executable, "-c", line], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_a_pickle_that_names_an_old_path_loads():
    assert pickle.loads(b"caxlegauge.fatigue.materials\nMaterial\n.") is Material


def test_a_path_that_never_was_is_not_found():
    with pytest.raises(ModuleNotFoundError):
        import_module("axlegauge.fatigue.rainfall")
