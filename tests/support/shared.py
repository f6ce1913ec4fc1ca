"""Public data and reference values, which stand beside the checkout and not in it."""

import json
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def shared_file(name):
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"../shared/{name} is absent; it is not part of this repository")
    return path


def reference(key):
    return json.loads(shared_file("reference/values.json").read_text())[key]


def truth_of(name):
    manifest = json.loads(shared_file("data/manifest.json").read_text())
    return next(entry for entry in manifest if entry["file"] == name)
