"""Installs the committed code as users do, outside the checkout, and runs it there.

It downloads packages and takes minutes, so `make test-install` runs it and `make test` does not.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile

import pytest

from support.patience import PATIENCE_S
from support.pins import BUILT_ON_THE_PI, GLIBC_OF_PYTHON, pins, pip_for
from support.service import axlegauge, demo, record_for, script_in
from support.shared import ROOT


def run(*command, **options):
    subprocess.run(list(map(str, command)), check=True, timeout=5 * PATIENCE_S, **options)


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    """The first install fetches the dependencies, and the others find them there."""
    run(sys.executable, "-m", "venv", folder := tmp_path_factory.mktemp("environment"))
    return folder


@pytest.mark.parametrize("source", ["wheel", "pure wheel", "git URL"])
def test_demo_and_analyze_work_once_installed(source, environment, tmp_path):
    target = f"git+{ROOT.as_uri()}"
    if source != "git URL":
        pure = {"AXLEGAUGE_PURE_PYTHON": "1"} if source == "pure wheel" else {}
        run("git", "clone", "--quiet", ROOT, tmp_path / "clone")
        # The install from git shows that the build needs nothing but what it declares.
        build = sys.executable, "-m", "build", "--no-isolation", tmp_path / "clone"
        run(*build, env=os.environ | pure)
        (target,) = (tmp_path / "clone" / "dist").glob("*.whl")
        assert target.name.endswith("none-any.whl") == bool(pure)
        with zipfile.ZipFile(target) as wheel:
            assert not re.search("tools/|tests/|node_modules", " ".join(wheel.namelist()))
    run(environment / "bin" / "pip", "uninstall", "--quiet", "--yes", "axlegauge")
    pins = ROOT / "requirements" / "run.txt"
    run(
        environment / "bin" / "pip",
        "install",
        "--quiet",
        "--no-compile",
        "--constraint",
        pins,
        target,
    )
    command = script_in(environment)

    loop = "Python loop" if source == "pure wheel" else "with the C loop"
    assert loop in axlegauge("--version", command=command, cwd=tmp_path).stdout

    (tmp_path / "stress.csv").write_text("stress_mpa\n-280\n280\n-280\n")
    result = axlegauge("analyze", "stress.csv", "--json", command=command, cwd=tmp_path)
    life_blocks = json.loads(result.stdout)["channels"][0]["life_blocks"]
    assert life_blocks == pytest.approx(1.06e6 / 2**4.336)

    with demo(tmp_path / "data", command=command) as (_, client):
        record = record_for(client, 1)
        assessment = client.get(f"/records/{record['id']}/assessment").json()
        assert assessment["critical_channel"] == "spring_seat"
        sources = (ROOT / "api" / "static").rglob("*.*")
        pages = [f"/{file.relative_to(ROOT / 'api').as_posix()}" for file in sources]
        assert "/static/vendor/uplot.LICENSE" in pages
        for path in ["/", "/docs", *pages]:
            assert client.get(client.base_url.copy_with(path=path)).status_code == 200, path


@pytest.mark.parametrize(("name", "passes"), [("document", True), ("documnet", False)])
def test_the_page_linter_installs_itself_and_finds_a_misspelt_name(tmp_path, name, passes):
    shutil.copytree(ROOT / "tools", tmp_path / "tools", ignore=lambda *_: ["node_modules"])
    (static := tmp_path / "api" / "static").mkdir(parents=True)
    (static / "new.js").write_text(f"export const title = () => {name}.title;\n")
    command = [sys.executable, tmp_path / "tools" / "lint_pages.py"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode == 0, "noUndeclaredVariables" in done.stderr) == (passes, not passes)


@pytest.mark.parametrize("python", GLIBC_OF_PYTHON)
def test_a_pi_finds_a_wheel_of_every_package_that_it_does_not_build(python, tmp_path):
    wheels = pins(python, "aarch64")
    for name in BUILT_ON_THE_PI:
        del wheels[name]
    assert {"numpy", "gpiod", "python-can"} < wheels.keys()
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    wanted = [*wheels.values(), *project["build-system"]["requires"]]
    done = pip_for(python, "aarch64", "download", "--no-deps", "--dest", tmp_path, *wanted)
    assert done.returncode == 0, done.stderr
    assert len(list(tmp_path.glob("*.whl"))) == len(wanted)
