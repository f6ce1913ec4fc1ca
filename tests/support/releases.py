"""Earlier commits of axlegauge, taken from git's history and run as they were."""

import subprocess
import sys

import pytest

from support.shared import ROOT

FIRST_RELEASE = "de27a10"


def command_of(commit, folder):
    """Unpack a commit into the folder, and return the command that runs it."""
    (tree := folder / "axlegauge").mkdir(parents=True)
    archive = subprocess.run(["git", "-C", ROOT, "archive", commit], capture_output=True)
    if archive.returncode:
        pytest.skip(f"This checkout has no history back to {commit}.")
    subprocess.run(["tar", "-x", "-C", tree], input=archive.stdout, check=True)
    (tree / "__init__.py").touch()  # so that no part of today's tree is found in its place
    return ["env", f"PYTHONPATH={folder}", sys.executable, "-m", "axlegauge.cli"]
