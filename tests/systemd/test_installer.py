"""The installer on a scratch root. A stand-in for `python3 -m venv` saves the download."""

import configparser
import os
import re
import subprocess
import sys
import xml.etree.ElementTree as ElementTree
from contextlib import closing
from pathlib import Path

import pytest

from axlegauge.api.credentials import Credentials
from axlegauge.daq.rig.loads import Sine
from axlegauge.records.db.store import Store

from support.recorded import Recorded

CLONE = Path(__file__).parents[2]
WIRING = CLONE / "hardware/four-channel.toml"
BOOT = "dtparam=audio=on\n[pi5]\ndtoverlay=nospi10"
VENV = f"""#!/bin/sh
mkdir -p "$3/bin"
printf '#!/bin/sh\\ntest -f "%s/source/pyproject.toml" -a -z "$PIP_FAILS"' "$3" >"$3/bin/pip"
printf '#!/bin/sh\\nexec {sys.executable} -m axlegauge.cli "$@"' >"$3/bin/axlegauge"
chmod +x "$3"/bin/*
"""


@pytest.fixture
def root(tmp_path):
    (tmp_path / "root/boot/firmware").mkdir(parents=True)
    (tmp_path / "root/boot/firmware/config.txt").write_text(BOOT)
    (tmp_path / "python3").write_text(VENV)
    (tmp_path / "python3").chmod(0o755)
    return tmp_path / "root"


def install(root, *options, **environment):
    environment |= {"PATH": f"{root.parent}:{os.environ['PATH']}"}
    command = [CLONE / "systemd/install.sh", "--root", root, *options]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)


def files_in(root):
    return {path: path.is_file() and path.read_bytes() for path in root.rglob("*")}


def test_a_dry_run_changes_nothing_and_says_what_it_would_do(root):
    before = files_in(root)
    done = install(root, "--dry-run", "--wiring", WIRING, "--tls", "--hotspot", "DE")
    assert (done.returncode, files_in(root)) == (0, before)
    for step in ("i2c_arm_baudrate=400000", "system/axlegauge.service", "avahi", "nmconnection"):
        assert step in done.stdout


@pytest.mark.parametrize(
    ("options", "words"),
    [([], "Name the wiring"), (["--hotspot", "x"], "country"), (["--oops"], "not an option")],
)
def test_it_refuses_before_it_changes_anything(root, options, words):
    before, done = files_in(root), install(root, *options)
    assert (done.returncode, words in done.stderr, files_in(root)) == (2, True, before)


def test_an_install_and_then_an_upgrade_that_keeps_everything(root):
    first = install(root, "--wiring", WIRING, "--tls", "--hotspot", "DE")
    assert (first.returncode, "Reboot now; it will then be at https:" in first.stdout) == (0, True)
    data, current = root / "var/lib/axlegauge", root / "opt/axlegauge/current"
    assert Credentials(data).is_password(re.search(r"Password: (\S+)", first.stdout)[1])
    boot = (root / "boot/firmware/config.txt").read_text()
    assert boot == f"{BOOT}\n[all]\ndtparam=i2c_arm=on,i2c_arm_baudrate=400000\n"
    assert (root / "etc/axlegauge/wiring.toml").read_text() == WIRING.read_text()
    mdns = ElementTree.parse(root / "etc/avahi/services/axlegauge.service")
    assert [one.text for one in mdns.find("service")] == ["_https._tcp", "8000"]
    hotspot, wifi = configparser.ConfigParser(), next(root.rglob("*.nmconnection"))
    hotspot.read(wifi)
    assert f"key: {hotspot['wifi-security']['psk']}." in first.stdout
    assert [one.stat().st_mode & 0o777 for one in (wifi, root / "etc/axlegauge/key.pem")] == [
        0o600,
        0o640,
    ]

    with closing(Store(data)) as store:
        recorded = Recorded(store, Sine(0, 400, 5))
        recorded.end(after_s=1)
    kept, old = files_in(root / "etc") | files_in(root / "boot"), current.resolve()
    failed = install(root, PIP_FAILS="yes")
    assert (failed.returncode != 0, list(current.parent.glob("release-*"))) == (True, [old])
    second = install(root, "--tls", "--hotspot", "DE")
    assert files_in(root / "etc") | files_in(root / "boot") == kept
    assert (current.resolve() != old, "Password" in second.stdout) == (True, False)
    assert second.stdout.index("Copied") < second.stdout.index("systemctl restart axlegauge")
    (backup,) = (root / "var/backups/axlegauge").iterdir()
    with closing(Store(backup)) as store:
        assert store.record(recorded.id).state == "complete"


def test_nothing_is_upgraded_if_the_store_cannot_be_backed_up(root):
    install(root, "--wiring", WIRING)
    old = (root / "opt/axlegauge/current").resolve()
    (root / "var/lib/axlegauge/axlegauge.sqlite").write_text("no database" * 100)
    done = install(root)
    assert (done.returncode, "nothing was upgraded" in done.stderr) == (2, True)
    assert (root / "opt/axlegauge/current").resolve() == old
