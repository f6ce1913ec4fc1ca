"""The packages that the installer's pip takes on a Pi, and their download for another platform."""

import subprocess
import sys
import tomllib

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from support.shared import ROOT

# Each Raspberry Pi OS's Python, and the minor version of its glibc.
GLIBC_OF_PYTHON = {"3.11": 36, "3.13": 41}
# It has no wheel. It is plain C, which needs no more than the installer's gcc and python3-dev.
BUILT_ON_THE_PI = {"rpi-gpio"}


def pins(python, machine):
    """Each package that the installer takes on that Linux, by name, with its pinned version."""
    platform = {
        "python_version": python,
        "python_full_version": f"{python}.2",
        "platform_machine": machine,
        "platform_system": "Linux",
        "sys_platform": "linux",
    }

    def by_name(lines):
        listed = map(Requirement, lines)
        return {
            canonicalize_name(one.name): f"{one.name}{one.specifier}"
            for one in listed
            if not one.marker or one.marker.evaluate(platform)
        }

    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    wanted = by_name(project["optional-dependencies"]["pi"])
    wanted |= by_name((ROOT / "requirements/run.txt").read_text().splitlines())
    tested = by_name((ROOT / "requirements/dev.txt").read_text().splitlines())
    return {name: tested.get(name, requirement) for name, requirement in wanted.items()}


def pip_for(python, machine, command, *arguments):
    """Run a command of pip that takes only wheels, for that Linux. Returns the ended process."""
    # pip does not take a platform to include the older ones.
    tags = ["2014", *(f"_2_{minor}" for minor in range(5, GLIBC_OF_PYTHON[python] + 1))]
    target = [f"--platform=manylinux{tag}_{machine}" for tag in tags]
    target += [f"--python-version={python}", "--only-binary=:all:"]
    pip = [sys.executable, "-m", "pip", command, "--quiet", *target, *map(str, arguments)]
    return subprocess.run(pip, capture_output=True, text=True, timeout=1800)
