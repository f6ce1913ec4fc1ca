import os
import re
import shutil
import signal
import socket
import subprocess
import time
from pathlib import Path

import pytest

from support.patience import PATIENCE_S
from support.service import children_of, demo, wait_for

UNIT = Path(__file__).parents[2] / "systemd/axlegauge.service"


def analyze(*arguments):
    if not shutil.which("systemd-analyze"):
        pytest.skip("systemd is not installed, so the unit was not verified")
    return subprocess.run(["systemd-analyze", *map(str, arguments)], capture_output=True, text=True)


@pytest.mark.parametrize(("key", "passes"), [("WatchdogSec", True), ("WatchdogSecs", False)])
def test_systemd_accepts_the_unit_and_would_not_accept_a_misspelling(tmp_path, key, passes):
    text = UNIT.read_text().replace("/opt/axlegauge/current/bin/axlegauge", "/bin/true")
    (tmp_path / UNIT.name).write_text(text.replace("WatchdogSec", key))
    done = analyze("verify", "--recursive-errors=no", tmp_path / UNIT.name)
    assert (done.returncode == 0) == passes, done.stderr


def test_it_is_hardened_and_still_reaches_the_bus_and_its_priority():
    report = analyze("security", "--offline=true", UNIT).stdout
    assert float(re.search(r"exposure level .*: ([\d.]+)", report)[1]) <= 3.0
    settings = re.findall(r"(?m)^\w.*", UNIT.read_text())
    assert {"DeviceAllow=char-i2c rw", "DeviceAllow=char-gpiochip rw", "LimitRTPRIO=40"} < {
        *settings
    }
    assert not re.search(
        "PrivateDevices|RestrictRealtime|ProcSubset|~@resources", " ".join(settings)
    )


def test_it_has_no_right_to_set_the_clock_or_an_interface():
    settings = set(re.findall(r"(?m)^\w.*", UNIT.read_text()))
    assert {"ProtectClock=yes", "CapabilityBoundingSet=", "NoNewPrivileges=yes"} < settings
    assert not re.search("AmbientCapabilities|CAP_|Exec\\w+=[+!]", " ".join(settings))


@pytest.mark.parametrize(
    ("device", "driver"), [("i2c", "i2c_dev"), ("ttyUSB", "usbserial"), ("ttyACM", "cdc_acm")]
)
def test_a_driver_that_is_a_module_is_loaded_before_its_device_rule_is_worked_out(device, driver):
    text = UNIT.read_text()
    assert f"\nDeviceAllow=char-{device} rw\n" in text
    for key in ("Wants", "After"):
        assert re.search(f"(?m)^{key}=.*modprobe@{driver}.service", text)


def test_systemd_accepts_the_unit_of_the_can_interface(tmp_path):
    text = UNIT.with_name("axlegauge-can@.service").read_text()
    (unit := tmp_path / "axlegauge-can@can0.service").write_text(re.sub("=-?ip ", "=true ", text))
    done = analyze("verify", "--recursive-errors=no", unit)
    assert done.returncode == 0, done.stderr
    assert text.index("listen-only on") < text.index("%i up")


def test_the_watchdog_is_fed_with_every_chip_unplugged_but_not_without_a_sampler(
    tmp_path, monkeypatch
):
    def heard_within(seconds):
        systemd.settimeout(seconds)
        try:
            return systemd.recv(100)
        except TimeoutError:
            return None

    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(str(tmp_path / "notify"))
        monkeypatch.setenv("NOTIFY_SOCKET", str(tmp_path / "notify"))
        with demo(tmp_path / "data") as (process, client):
            assert heard_within(PATIENCE_S) == b"READY=1"
            for channel in "1234":
                client.put("/rig/wires", json={"channel": channel, "wire": "unplugged"})
            assert [heard_within(PATIENCE_S) for _ in range(6)] == [b"WATCHDOG=1"] * 6
            (sampler,) = children_of(process.pid)
            os.kill(sampler, signal.SIGSTOP)

            def is_replaced():
                return sampler not in children_of(process.pid)

            # The service calls a sampler silent after 2 s, and stops feeding after 3 s.
            wait_for(lambda: "Nothing has come" in client.get("/status").text or is_replaced())
            time.sleep(1.2)
            while heard_within(0.01):
                pass
            assert (heard_within(PATIENCE_S), is_replaced()) == (b"WATCHDOG=1", True)
