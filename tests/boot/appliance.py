"""What a user does with the guest: install from a clone, log in, load the axle and calibrate."""

import io
import json
import re
import tarfile
from contextlib import suppress

import httpx
import numpy as np
from boot.guest import INSTALL_S, SLOW_S
from boot.image import HERE, run

from support.patience import wait_for
from support.service import PatientClient
from support.shared import ROOT
from support.wizard import step

WIRING = (HERE / "wiring.toml").read_text()
STORE = "/var/lib/axlegauge/axlegauge.sqlite"

# The axle: two quarter bridges, and the stress that a kN makes at each. The front end is WIRING's.
MPA_PER_KN = {"spring_seat": 1.25, "banjo": 0.75}
MODULUS_MPA, GAUGE_FACTOR, GAUGE_OHM, SHUNT_OHM = 206_000, 2.1, 350, 100_000
UV_PER_RATIO = 2.5 * 101 * 1e6  # the excitation in V, times the amplifier's gain
PERIOD_S = 2  # board.c's


def clone_of_working_tree():
    """The files as they are here, committed or not, as a .tar.gz."""
    listing = "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"
    names = run(*listing, cwd=ROOT, capture_output=True, text=True).stdout.split("\0")
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w:gz") as tar:
        for name in filter(lambda name: name and (ROOT / name).exists(), names):
            tar.add(ROOT / name, name, recursive=False)
    return packed.getvalue()


def clone_of(commit):
    return run("git", "archive", "--format=tar.gz", commit, cwd=ROOT, capture_output=True).stdout


def put_clone(guest, clone, wiring):
    """Unpack a clone as /home/pi/axlegauge, with a wiring.toml of the user's own in it."""
    guest.run("cd /home/pi; rm -rf axlegauge; mkdir axlegauge; tar -xz -C axlegauge", clone)
    guest.run("cd /home/pi/axlegauge; cat >wiring.toml; chown -R pi: .", wiring.encode())


def install(guest, options=""):
    """Run the clone's installer as its user would. Returns its exit status and its output."""
    command = f"cd /home/pi/axlegauge; runuser -u pi -- sudo systemd/install.sh {options}"
    return guest.attempt(command, seconds=INSTALL_S)


def byte_compile(guest):
    """The guest's pip leaves this out. Without it every start would compile what it imports."""
    modules = "axlegauge.api.server, axlegauge.cli.main"
    guest.run(f"/opt/axlegauge/current/bin/python -c 'import {modules}'")


def password_in(output):
    return re.search(r"Password: (\S+)", output)[1]


def service(guest, name):
    """A property of the unit, such as its MainPID."""
    return guest.run(f"systemctl show --value --property {name} axlegauge")


def tablet_for(guest):
    # A connection that was kept open would not outlast a reset.
    options = {"headers": {"Connection": "close"}, "timeout": SLOW_S, "trust_env": False}
    return PatientClient(base_url=f"{guest.url}/api/v1", **options)


def wait_until_up(guest, tablet):
    """Fails as soon as systemd has had to start it again three times."""

    def answers():
        assert int(service(guest, "NRestarts")) < 3, "the service keeps failing"
        with suppress(httpx.TransportError):
            return service(guest, "ActiveState") == "active" and tablet.get("/status")

    wait_for(answers, SLOW_S)


def log_in(tablet, password):
    tablet.post("/session", json={"password": password}).raise_for_status()


def read(tablet, path):
    return tablet.get(path).raise_for_status().json()


def set_board(guest, **parameters):
    """Set board.c's parameters. A list has a value for each chip."""
    for name, values in parameters.items():
        text = ",".join(str(round(one)) for one in values)
        guest.run(f"echo {text} >/sys/module/board/parameters/{name}")


def load_axle(guest, low_kn, high_kn):
    """Cycle the load between two values, or hold it if they are the same."""

    def output_uv(stress_mpa):
        change = GAUGE_FACTOR * stress_mpa / MODULUS_MPA  # of the gauge's resistance
        return UV_PER_RATIO * (1 / (2 + change) - 1 / 2)

    ends = [(output_uv(low_kn * one), output_uv(high_kn * one)) for one in MPA_PER_KN.values()]
    shunted_ohm = 1 / (1 / GAUGE_OHM + 1 / SHUNT_OHM)
    set_board(
        guest,
        shunt_uv=[UV_PER_RATIO * (GAUGE_OHM / (GAUGE_OHM + shunted_ohm) - 1 / 2)],
        amplitude_uv=[(high - low) / 2 for low, high in ends],
        level_uv=[(high + low) / 2 for low, high in ends],
    )


def calibrate(guest, tablet):
    """Go through the wizard, with the relays and a jack, and return the saved calibration."""
    housing = {"name": "Rear", "rated_load_kn": 160, "yield_mpa": 390, "modulus_mpa": MODULUS_MPA}
    gauge = {"bridge": "quarter", "gauge_factor": GAUGE_FACTOR, "resistance_ohm": GAUGE_OHM}
    jack = {"on": "whole-axle", "unit": "kN", "tolerance_percent": 1}
    load_axle(guest, 0, 0)
    wait_for(lambda: {one["health"] for one in read(tablet, "/status")["channels"]} == {"ok"})
    names = [one["name"] for one in read(tablet, "/status")["channels"]]
    gauges = [gauge | {"name": name} for name in names]
    step(tablet, "PUT", "/housing", housing=housing, gauges=gauges)
    step(tablet, "POST", "/zero")
    step(tablet, "POST", "/shunt", method="relay")
    step(tablet, "PUT", "/load", reference=jack)
    for load_kn in (0, 40, 80, 120, 160, 80, 0):
        load_axle(guest, load_kn, load_kn)
        step(tablet, "POST", "/points", value=load_kn)
    return step(tablet, "POST", "/save")


def start_record(tablet, name, **plan):
    """Returns the record's path."""
    record = tablet.post("/records", json={"name": name, **plan}).raise_for_status().json()
    return f"/records/{record['id']}"


def stress_of(tablet, record, channel):
    """Each sample's time in s, and its stress in MPa."""
    text = tablet.get(f"{record}/samples", params={"channel": channel}).raise_for_status().text
    return np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1, unpack=True)


def query(guest, store, sql):
    """The rows of a query, by the guest's own Python, which needs no release."""
    rows = f"sqlite3.connect('file:{store}?mode=ro', uri=True).execute(input()).fetchall()"
    script = f'python3 -c "import json, sqlite3; print(json.dumps({rows}))"'
    return json.loads(guest.run(script, sql.encode()))
