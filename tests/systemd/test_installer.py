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
CMDLINE = "console=serial0,115200 console=tty1 root=PARTUUID=4e639091-02 rootwait\n"
EVERYTHING = "--tls", "--hotspot", "DE", "--can", "can1:500000", "--serial-port"
VENV = f"""#!/bin/sh
mkdir -p "$3/bin"
printf '#!/bin/sh\\ntest -f "%s/source/pyproject.toml" -a -z "$PIP_FAILS"' "$3" >"$3/bin/pip"
printf '#!/bin/sh\\nexec {sys.executable} -m axlegauge.cli "$@"' >"$3/bin/axlegauge"
chmod +x "$3"/bin/*
"""
# For the tests that look at neither the password nor the store.
IDLE_VENV = VENV.replace(f"exec {sys.executable}", "true")
# The installer with a start that first does `$AT_START`, and fails if that does. Like every other
# step of `system`, systemctl is only printed.
WITH_START = """
source "$1" "${@:2}"
system() { echo "would run: $*"; [[ $* != "systemctl restart axlegauge" ]] || eval "$AT_START"; }
main
"""


@pytest.fixture
def root(tmp_path):
    (tmp_path / "root/boot/firmware").mkdir(parents=True)
    (tmp_path / "root/boot/firmware/config.txt").write_text(BOOT)
    (tmp_path / "root/boot/firmware/cmdline.txt").write_text(CMDLINE)
    (tmp_path / "python3").write_text(VENV)
    (tmp_path / "python3").chmod(0o755)
    return tmp_path / "root"


@pytest.fixture
def quick_root(root):
    (root.parent / "python3").write_text(IDLE_VENV)
    return root


def install(root, *options, **environment):
    environment |= {"PATH": f"{root.parent}:{os.environ['PATH']}"}
    command = [CLONE / "systemd/install.sh", "--root", root, *options]
    if "AT_START" in environment:
        command = ["bash", "-c", WITH_START, "test", *command]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)


def files_in(root):
    return {path: path.is_file() and path.read_bytes() for path in root.rglob("*")}


def settings_on(root, model):
    """What the firmware of a model takes from config.txt. The last of a setting wins."""
    found, applies = {}, True
    for line in (root / "boot/firmware/config.txt").read_text().splitlines():
        if line.startswith("["):
            applies = line in ("[all]", f"[{model}]")
        elif applies and "=" in line and not line.startswith("#"):
            name, _, value = line.rpartition("=")
            found[name.removeprefix("dtparam=")] = value
    return found


def test_a_dry_run_changes_nothing_and_says_what_it_would_do(root):
    before = files_in(root)
    done = install(root, "--dry-run", "--wiring", WIRING, *EVERYTHING)
    assert (done.returncode, files_in(root)) == (0, before)
    for step in ("baudrate=400000", "system/axlegauge.service", "avahi", "nmconnection", "@can1"):
        assert step in done.stdout


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ([], "Name the wiring"),
        (["--hotspot", "x"], "country"),
        (["--oops"], "not an option"),
        (["--can"], "bit/s"),
        (["--can", "250"], "bit/s"),
        (["--can", "2000000"], "bit/s"),
        (["--can", "can0:250000 listen-only off"], "bit/s"),
        (["--uninstall", "--tls"], "alone"),
    ],
)
def test_it_refuses_before_it_changes_anything(root, options, words):
    before, done = files_in(root), install(root, *options)
    assert (done.returncode, words in done.stderr, files_in(root)) == (2, True, before)


def test_an_install_and_then_an_upgrade_that_keeps_everything(root):
    first = install(root, "--wiring", WIRING, "--tls", "--hotspot", "DE")
    assert (first.returncode, "Reboot now; it will then be at https:" in first.stdout) == (0, True)
    data, current = root / "var/lib/axlegauge", root / "opt/axlegauge/current"
    assert Credentials(data).is_password(re.search(r"Password: (\S+)", first.stdout)[1])
    assert (root / "boot/firmware/config.txt").read_text().startswith(f"{BOOT}\n")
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
    assert re.search("(?s)systemctl stop axlegauge.*Copied.*systemctl restart", second.stdout)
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
    assert "systemctl start axlegauge" in done.stderr


@pytest.mark.parametrize("ending", ["false", "kill -HUP $$"])
def test_a_start_that_fails_or_is_cut_off_puts_the_release_the_settings_and_the_store_back(
    root, ending
):
    (data := root / "var/lib/axlegauge").mkdir(parents=True)
    (data / "access.json").touch()
    install(root, "--wiring", WIRING)
    with closing(Store(data)) as store:
        recorded = Recorded(store, Sine(0, 400, 5))
        recorded.end(after_s=1)
    (root / "etc/systemd/system/axlegauge.service").write_text("the old unit")
    old = (root / "opt/axlegauge/current").resolve()
    before = files_in(root / "etc") | files_in(root / "opt")
    migrate = f"echo newer | tee {data}/axlegauge.sqlite >{data}/axlegauge.sqlite-wal; {ending}"
    done = install(root, "--tls", "--wiring", CLONE / "hardware/one-channel.toml", AT_START=migrate)
    assert (done.returncode != 0, "The old release is running" in done.stderr) == (True, True)
    assert files_in(root / "etc") | files_in(root / "opt") == before
    assert (root / "opt/axlegauge/current").resolve() == old
    with closing(Store(data)) as store:
        assert store.record(recorded.id).state == "complete"
    (failed,) = (root / "var/backups/axlegauge").iterdir()
    assert (failed / "axlegauge.sqlite-wal").read_text() == "newer\n"


def test_a_first_install_that_does_not_start_is_finished_and_says_so(quick_root):
    (quick_root / "dev").mkdir()
    (quick_root / "dev/i2c-1").touch()
    done = install(quick_root, "--wiring", WIRING, AT_START="false")
    assert (done.returncode, "installed, but did not start" in done.stderr) == (2, True)
    assert (quick_root / "usr/local/bin/axlegauge").is_symlink()


@pytest.mark.parametrize(
    "earlier",
    ["", "\n[all]\ndtparam=i2c_arm=on,i2c_arm_baudrate=400000\n", "\r\ncore_freq=600\r\n"],
)
def test_the_core_clock_is_held_on_the_models_whose_bus_follows_it(quick_root, earlier):
    (config := quick_root / "boot/firmware/config.txt").write_text(BOOT + earlier)
    install(quick_root, "--wiring", WIRING)
    for model, core_mhz in {"pi3": "250", "pi02": "250", "pi4": "500"}.items():
        assert settings_on(quick_root, model) == {
            "audio": "on",
            "i2c_arm": "on",
            "i2c_arm_baudrate": "400000",
            "core_freq": core_mhz,
            "core_freq_min": core_mhz,
        }
    assert "core_freq_min" not in settings_on(quick_root, "pi5")
    # What the user adds below stays there, and an editor's line ends do not hide our part.
    config.write_text(edited := f"{config.read_text()}core_freq=550\n", newline="\r\n")
    install(quick_root)
    assert config.read_text() == edited
    assert "Reboot" not in install(quick_root).stdout
    assert (quick_root / "boot/firmware/cmdline.txt").read_text() == CMDLINE


def test_the_serial_port_and_the_can_interface_outlast_an_upgrade(quick_root):
    install(quick_root, "--wiring", WIRING)
    done = install(quick_root, "--serial-port", "--can", "250000")
    assert "Reboot" in done.stdout
    assert "systemctl enable --quiet axlegauge-can@can0" in done.stdout
    before = files_in(quick_root / "etc") | files_in(quick_root / "boot")
    install(quick_root)
    assert files_in(quick_root / "etc") | files_in(quick_root / "boot") == before
    assert (quick_root / "etc/default/axlegauge-can").read_text() == "BIT_RATE=250000\n"
    assert (quick_root / "boot/firmware/cmdline.txt").read_text() == CMDLINE.partition(" ")[2]
    on_a_pi_4, on_a_pi_5 = settings_on(quick_root, "pi4"), settings_on(quick_root, "pi5")
    assert (on_a_pi_4["enable_uart"], on_a_pi_5["uart0"]) == ("1", "on")


def test_an_uninstall_keeps_the_store_and_the_wiring_and_gives_the_pi_its_settings_back(quick_root):
    install(quick_root, "--wiring", WIRING, *EVERYTHING)
    (quick_root / "var/lib/axlegauge/axlegauge.sqlite").write_text("records")
    before = files_in(quick_root)
    assert install(quick_root, "--uninstall", "--dry-run").returncode == 0
    assert files_in(quick_root) == before
    assert [install(quick_root, "--uninstall").returncode for _ in "12"] == [0, 0]
    left = {path.name: path for path in quick_root.rglob("*") if not path.is_dir()}
    settings = {"wiring.toml", "cert.pem", "key.pem", "axlegauge"}
    firmware = {
        f"{one}.txt{end}" for one in ("config", "cmdline") for end in ("", ".before-axlegauge")
    }
    assert left.keys() == {"axlegauge.sqlite"} | settings | firmware
    found = [left[name].read_text() for name in ("axlegauge.sqlite", "config.txt", "cmdline.txt")]
    assert found == ["records", f"{BOOT}\n", CMDLINE]


def test_a_second_installer_is_refused_while_one_runs(quick_root):
    install(quick_root, "--wiring", WIRING)
    second = f"! {CLONE}/systemd/install.sh --root {quick_root} --uninstall"
    done = install(quick_root, AT_START=second)
    assert (done.returncode, "Another installer is running" in done.stderr) == (0, True)
