"""Public data and reference values, which stand beside the checkout and not in it."""

import json
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"


class NoSharedFolder(pytest.skip.Exception):
    """The skip of a test that reads ../shared, in a checkout that has none."""


def shared_file(name):
    """The path of a file in ../shared. The test skips without that folder, and fails without the
    file."""
    if not SHARED.is_dir():
        reason = "../shared is absent; it is not part of this repository"
        raise NoSharedFolder(reason, allow_module_level=True)
    if not (path := SHARED / name).exists():
        pytest.fail(f"../shared is there, but {name} is not in it")
    return path


def reference(key):
    return json.loads(shared_file("reference/values.json").read_text())[key]


def truth_of(name):
    manifest = json.loads(shared_file("data/manifest.json").read_text())
    return next(entry for entry in manifest if entry["file"] == name)
