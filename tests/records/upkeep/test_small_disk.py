"""Runs on_a_small_disk.py in a mount namespace of its own, where a disk can really fill up."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

UNSHARE = ["unshare", "--map-root-user", "--mount"]


def test_a_full_or_read_only_disk_costs_nothing_that_was_stored(tmp_path):
    if not shutil.which("unshare") or subprocess.run([*UNSHARE, "true"]).returncode:
        pytest.skip("This system lets no user mount a disk.")
    tests = Path(__file__).with_name("on_a_small_disk.py")
    options = ["-q", "--tb=short", "-p", "no:cacheprovider", "--basetemp", tmp_path / "inner"]
    command = [*UNSHARE, sys.executable, "-m", "pytest", *options, tests]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
