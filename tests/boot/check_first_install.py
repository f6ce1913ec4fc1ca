"""A first install, and the appliance's life until its uninstall, in one guest."""

import io
import json
import socket
import time
from contextlib import suppress
from functools import reduce
from operator import xor

import docx
import numpy as np
import openpyxl
import pytest
from boot import appliance
from boot.appliance import (
    MPA_PER_KN,
    PERIOD_S,
    STORE,
    WIRING,
    read,
    service,
    start_record,
    stress_of,
)
from boot.guest import SLOW_S, booted, new_disk

from support.patience import settles_at, wait_for
from support.service import gather, record_for

ON_CAN = f'{WIRING}\n[speed]\nsource = "j1939"\ndevice = "can0"\n'
ON_USB = f'{WIRING}\n[speed]\nsource = "nmea"\ndevice = "/dev/ttyUSB0"\n'
LOW_KN, HIGH_KN = 20, 150


@pytest.fixture(scope="module")
def guest(tmp_path_factory):
    with booted(new_disk(tmp_path_factory.mktemp("guest") / "disk.qcow2")) as guest:
        yield guest


@pytest.fixture(scope="module")
def installer_output(guest):
    appliance.put_clone(guest, appliance.clone_of_working_tree(), ON_CAN)
    status, output = appliance.install(guest, "--wiring wiring.toml --can 250000 --serial-port")
    assert status == 0, output
    appliance.byte_compile(guest)
    guest.reboot()
    return output


@pytest.fixture(scope="module")
def logged_in(guest, installer_output):
    with appliance.tablet_for(guest) as tablet:
        appliance.wait_until_up(guest, tablet)
        appliance.log_in(tablet, appliance.password_in(installer_output))
        appliance.calibrate(guest, tablet)
        yield tablet


@pytest.fixture
def tablet(guest, logged_in):
    """Logged in to a calibrated appliance that is idle, on an axle that is being cycled."""
    guest.run("systemctl start axlegauge")
    appliance.set_board(guest, unplugged=[0, 0])
    appliance.load_axle(guest, LOW_KN, HIGH_KN)
    if running := read(logged_in, "/status")["recording"]:
        logged_in.post(f"/records/{running}/stop").raise_for_status()
    return logged_in


def events_of(tablet, record):
    return [(one["kind"], one["channel"]) for one in read(tablet, f"{record}/events")["items"]]


def sampler_of(guest):
    return guest.attempt(f"pgrep --parent {service(guest, 'MainPID')} -f sampling.process")[
        1
    ].strip()


def rewire(guest, wiring):
    guest.run("cat >/etc/axlegauge/wiring.toml; systemctl restart axlegauge", wiring.encode())


def test_after_the_reboot_it_samples_by_itself_and_asks_for_a_login(
    guest, installer_output, tablet
):
    assert "Reboot now; it will then be at http://raspberrypi.local:8000" in installer_output
    with appliance.tablet_for(guest) as stranger:
        assert stranger.get("/status").status_code == 401
        assert stranger.get(f"{guest.url}/static/vendor/uplot.js").status_code == 200
    status = read(tablet, "/status")
    assert (status["simulated"], status["real_time"]) == (False, True)
    found = guest.run(f"ps -o user:20=,class=,rtprio= -p {sampler_of(guest)}")
    assert found.split() == ["axlegauge", "FF", "40"]
    assert "with the C loop" in guest.run("axlegauge --version")
    assert guest.run("systemctl --failed --no-legend") == ""


def test_a_record_has_the_stress_that_was_put_in(tablet):
    record = f"/records/{record_for(tablet, 20)['id']}"
    results = {one["name"]: one for one in read(tablet, f"{record}/assessment")["channels"]}
    for name, mpa_per_kn in MPA_PER_KN.items():
        found = results[name]["min_stress_mpa"], results[name]["max_stress_mpa"]
        assert found == pytest.approx((LOW_KN * mpa_per_kn, HIGH_KN * mpa_per_kn), abs=0.5)
        # Only samples with the right times fit a sine of the right period at its full size.
        time_s, stress_mpa = stress_of(tablet, record, name)
        angle = 2 * np.pi * time_s / PERIOD_S
        terms = np.column_stack([np.sin(angle), np.cos(angle), np.ones_like(angle)])
        amplitude_mpa = np.hypot(*np.linalg.lstsq(terms, stress_mpa)[0][:2])
        assert amplitude_mpa == pytest.approx((HIGH_KN - LOW_KN) / 2 * mpa_per_kn, rel=0.01)


def test_an_upload_a_workbook_and_a_report_work_under_the_hardening(guest, tablet):
    hardening = guest.run(f"cat /proc/{service(guest, 'MainPID')}/status").split("\n")
    assert {"Seccomp:\t2", "NoNewPrivs:\t1", f"CapBnd:\t{0:016}"} < set(hardening)
    # Over a megabyte, so that it goes through a temporary file.
    stress_mpa = np.tile(-280 * np.cos(np.arange(40) * np.pi / 20), 1500)
    text = "stress_mpa\n" + "".join(f"{one:.15f}\n" for one in [*stress_mpa, -280])
    uploaded = tablet.post("/imports", files={"file": ("bench.csv", text)}).raise_for_status()
    record = f"/records/{uploaded.json()['id']}"
    (result,) = read(tablet, f"{record}/assessment")["channels"]
    assert (result["cycles"], result["max_stress_mpa"]) == (1500, 280)

    def download(name):
        return io.BytesIO(tablet.get(f"{record}/{name}").raise_for_status().content)

    sheets = openpyxl.load_workbook(download("classes.xlsx"))
    assert any(1500 in row for sheet in sheets for row in sheet.values)
    report = docx.Document(download("report.docx"))
    assert any(result["verdict"] in paragraph.text for paragraph in report.paragraphs)
    assert len(report.inline_shapes) > 0


def test_a_chip_that_vanishes_and_returns_is_a_gap(guest, tablet):
    process = service(guest, "MainPID"), sampler_of(guest)
    gather(tablet, record := start_record(tablet, "loose wire"), 2)
    appliance.set_board(guest, unplugged=[0, 1])
    wait_for(lambda: ("bus", "banjo") in events_of(tablet, record))
    gather(tablet, record, 5)
    appliance.set_board(guest, unplugged=[0, 0])
    wait_for(lambda: ("resumed", "banjo") in events_of(tablet, record))
    gather(tablet, record, 3)
    tablet.post(f"{record}/stop").raise_for_status()
    time_s, stress_mpa = stress_of(tablet, record, "banjo")
    last = np.diff(time_s).argmax()
    assert time_s[last + 1] - time_s[last] > 3
    # No zero of a chip that has just been reset passes for a sample.
    assert stress_mpa.min() == pytest.approx(LOW_KN * MPA_PER_KN["banjo"], abs=0.5)
    other_s, _ = stress_of(tablet, record, "spring_seat")
    assert np.sum((other_s > time_s[last]) & (other_s < time_s[last + 1])) > 3 * 32
    assert (service(guest, "MainPID"), sampler_of(guest)) == process


def test_a_sampler_that_hangs_is_started_again_and_the_record_goes_on(guest, tablet):
    gather(tablet, record := start_record(tablet, "hang", unattended=True), 2)
    guest.run(f"kill -STOP {(hung := sampler_of(guest))}")
    wait_for(lambda: ("resumed", "spring_seat") in events_of(tablet, record), SLOW_S)
    gather(tablet, record, 3)
    assert "sampler" in dict(events_of(tablet, record))
    assert guest.attempt(f"kill -0 {hung}")[0] != 0


def test_a_service_that_hangs_is_started_again_by_the_watchdog(guest, tablet):
    gather(tablet, record := start_record(tablet, "hang", unattended=True), 2)
    guest.run(f"kill -STOP {(hung := service(guest, 'MainPID'))}")
    wait_for(lambda: service(guest, "MainPID") not in (hung, "0"), SLOW_S)
    appliance.wait_until_up(guest, tablet)
    gather(tablet, record, 3)
    assert "restart" in dict(events_of(tablet, record))


def test_a_hard_reset_costs_at_most_the_last_two_seconds(guest, tablet):
    gather(tablet, record := start_record(tablet, "power cut"), 10)
    guest.run("journalctl --sync")
    marker = tablet.post(f"{record}/markers", json={"note": "now"}).raise_for_status().json()
    guest.reset()
    appliance.wait_until_up(guest, tablet)
    assert read(tablet, record)["state"] == "interrupted"
    for name, mpa_per_kn in MPA_PER_KN.items():
        time_s, stress_mpa = stress_of(tablet, record, name)
        assert time_s[-1] >= marker["time_s"] - 2
        assert stress_mpa.max() == pytest.approx(HIGH_KN * mpa_per_kn, abs=0.5)
    assert json.loads(guest.run("axlegauge check --json"))["problems"] == []
    assert "axlegauge is sampling" in guest.run("journalctl --boot -1 --unit axlegauge")


def test_speed_comes_from_a_can_bus_on_which_the_pi_only_listens(guest, tablet):
    (link,) = json.loads(guest.run("ip -details -json link show can0"))
    settings = link["linkinfo"]["info_data"]
    assert (settings["bittiming"]["bitrate"], settings["ctrlmode"]) == (250_000, ["LISTEN-ONLY"])
    guest.run("ip link set can1 up type can bitrate 250000")
    record = start_record(tablet, "on the road")

    def speed_kmh():
        # J1939's PGN 65265. Its second and third bytes are the speed, 0x4880 / 256 km/h.
        guest.run("cansend can1 18FEF100#FF8048FFFFFFFFFF")
        return read(tablet, "/status")["speed"]["speed_kmh"]

    assert wait_for(speed_kmh) == 72.5
    wait_for(lambda: speed_kmh() and (read(tablet, record)["measured_s"] or 0) >= 5)
    ended = tablet.post(f"{record}/stop").raise_for_status().json()
    assert ended["measured_km"] == pytest.approx(72.5 * ended["measured_s"] / 3600)
    assert guest.run("cat /sys/class/net/can0/statistics/tx_packets") == "0"


def test_speed_comes_from_a_usb_receiver_that_is_plugged_in_after_the_start(guest, tablet):
    def sentence(body):
        return f"${body}*{reduce(xor, body.encode()):02X}\r\n".encode()

    def speed():
        garmins_own = sentence("PGRMC,A,218.8,100,,,,,,A,3,1,2,4,30")
        fix = sentence("GPRMC,101500,A,4807.038,N,01131.000,E,030.0,084.4,040531,,,A")
        with suppress(BlockingIOError):  # a receiver does not wait for a port that nobody reads
            receiver.send(garmins_own + fix, socket.MSG_DONTWAIT)
        time.sleep(0.5)
        return read(tablet, "/status")["speed"]

    rewire(guest, ON_USB)
    try:
        assert "/dev/ttyUSB0" in wait_for(lambda: read(tablet, "/status")["speed"]["problem"])
        with guest.usb_serial_port() as receiver:
            settles_at(speed, {"speed_kmh": pytest.approx(30 * 1.852), "problem": None})
    finally:
        guest.run("cat >/etc/axlegauge/wiring.toml", ON_CAN.encode())
    # QEMU has no receiver of the other kind, so only its device rule's premise is shown.
    assert "166 ttyACM" in guest.run("cat /proc/devices")


def test_a_tablet_dates_the_records_and_the_system_keeps_its_own_clock(guest, tablet):
    tablet.put("/clock", json={"time": "2041-05-04T10:00:00Z"}).raise_for_status()
    record = record_for(tablet, 1)
    assert (record["started_at"][:10], record["dated_by"]) == ("2041-05-04", "tablet")
    assert guest.run("date +%Y") != "2041"


def test_the_doctor_finds_the_chips_and_reports_the_services_log(guest, installer_output, tablet):
    appliance.load_axle(guest, 0, 0)
    guest.run("systemctl stop axlegauge")
    _, output = guest.attempt("axlegauge doctor --json --report /root/report.txt 2>/dev/null")
    outcomes = {one["subject"]: one["outcome"] for one in json.loads(output)["checks"]}
    # Whether conversions are missed depends on the host.
    subjects = "priority", "chip 0x48", "chip 0x49", *MPA_PER_KN
    assert [outcomes[one] for one in subjects] == ["ok"] * 5, output
    report = guest.run("cat /root/report.txt")
    for fact in (guest.run("uname -r"), "i2c_arm_baudrate=400000", "axlegauge is sampling at"):
        assert fact in report
    assert appliance.password_in(installer_output) not in report


def test_an_uninstall_keeps_the_store_and_nothing_that_runs(guest, tablet):
    gather(tablet, record := start_record(tablet, "the last"), 2)
    status, output = appliance.install(guest, "--uninstall")
    assert (status, "The store stays in /var/lib/axlegauge" in output) == (0, True), output
    assert guest.attempt("pgrep --uid axlegauge") == (1, "")
    left = guest.run(
        "find /boot /etc /opt /usr/local /var/cache /var/lib -name '*axlegauge*' -prune"
    )
    originals = {f"/boot/firmware/{name}.txt.before-axlegauge" for name in ("config", "cmdline")}
    kept = {"/etc/axlegauge", "/etc/default/axlegauge", "/var/lib/axlegauge"}
    assert set(left.split()) == kept | originals
    for original in originals:
        guest.run(f"cmp {original} {original.removesuffix('.before-axlegauge')}")
    states = appliance.query(guest, STORE, "SELECT id, state FROM records")
    assert [record.removeprefix("/records/"), "complete"] in states
