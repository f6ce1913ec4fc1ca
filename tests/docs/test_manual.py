"""The manual names every command and route, its links lead somewhere, and its commands run."""

import re
import shlex
import shutil
import subprocess

import pytest

from support.command import run
from support.roads import as_csv, road
from support.service import demo, service
from support.shared import ROOT, shared_file
from support.surface import commands, routes

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("hardware/*.md"))]
MANUAL = "\n".join(page.read_text() for page in PAGES)


def scripts(text):
    return re.findall(r"```sh\n(.*?)```", text, re.DOTALL)


def test_every_command_is_in_the_manual():
    names = [words.removeprefix("axlegauge ") for words, _ in commands()][1:]
    assert len(names) > 30
    assert [name for name in names if not re.search(rf"(axlegauge |`){name}[ `\n]", MANUAL)] == []


def test_every_flag_in_the_manual_exists():
    flags = {part.rstrip("!") for _, parts in commands() for part in parts}
    others = re.findall(r"--[a-z-]+", (ROOT / "systemd" / "install.sh").read_text())
    named = re.findall(r"`(--[a-z][a-z-]*)", MANUAL)
    assert set(named) - flags - {"--help", *others} == set()


def test_the_routes_in_the_manual_are_those_that_are_served():
    def plain(route):
        return re.sub(r"{\w+}", "{}", route.replace("/api/v1", ""))

    page = (ROOT / "docs" / "api.md").read_text()
    named = re.findall(r"`((?:GET|PUT|POST|PATCH|DELETE) /[^`]*)`", page)
    served = [name for name, _ in routes() if not name.startswith("schema")]
    assert set(map(plain, named)) == set(map(plain, served))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    broken = []
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        headings = re.findall(r"(?m)^#+ (.*)", target.read_text()) if anchor else []
        anchors = [re.sub(r"[^\w -]", "", one.lower()).replace(" ", "-") for one in headings]
        broken += [f"{file}#{anchor}"] * (not target.exists() or anchor not in ["", *anchors])
    assert broken == []


@pytest.fixture(scope="module")
def appliance(tmp_path_factory):
    with demo(tmp_path_factory.mktemp("manual") / "data") as (_, client):
        yield str(client.base_url.copy_with(path="/")).rstrip("/")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """With the files that the manual speaks of."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    (tmp_path / "runs").mkdir()
    for file, name in (("run", "banjo"), ("ride", "stress"), ("runs/1", "spring_seat")):
        (tmp_path / f"{file}.csv").write_text(as_csv(road(60), f"{name}_mpa"))
    rows = (f"{strain:.1f},{0.9 * strain:.1f},{-0.3 * strain:.1f}\n" for strain in road(60) / 0.21)
    (tmp_path / "gauges.csv").write_text("a (µm/m),b (µm/m),c (µm/m)\n" + "".join(rows))
    (tmp_path / "steps.csv").write_text("load_kn,stress_mpa\n0,0\n40,32.1\n80,63.9\n120,96\n")
    shutil.copy(shared_file("data/gps_drive.nmea"), "drive.nmea")
    shutil.copy(shared_file("data/j1939_ride.log"), "ride.log")
    return tmp_path


def test_the_commands_that_are_shown_run(appliance, folder):
    """But for `serve`, which needs a Pi."""
    shown = re.sub(r"http://axle\d.local:8000", appliance, "".join(scripts(MANUAL)))
    lines = re.findall(r"(?m)^axlegauge ((?!serve)[^#>\n]*)", shown)
    assert len(lines) > 10
    for arguments in map(shlex.split, lines):
        if arguments[0] == "view":
            with service("view", folder / arguments[-1]) as (_, client):
                assert client.get("/records").is_success
        else:
            assert (done := run(*arguments)).code == 0, (arguments, done.err)


def test_the_requests_that_are_shown_are_answered(appliance, folder):
    script = "".join(scripts((ROOT / "docs" / "api.md").read_text()))
    script = re.sub(r"\bID\b", "$ID", script.replace("http://127.0.0.1:8000", appliance))
    script = script.replace('"$ID"', "\"'$ID'\"")
    # The reader copies the ID from the first answer.
    curl = """curl() {
        command curl --silent --fail-with-body "$@" | tee answer; sleep 0.3
        ID=${ID:-$(cut -d '"' -f 4 answer)}
    }\n"""
    done = subprocess.run(["bash", "-eo", "pipefail", "-c", curl + script], capture_output=True)
    assert done.returncode == 0, done.stdout[-500:]
    assert b'"quarry"' in done.stdout
