"""Upgrades of the first release while it records: two that fail, and then one that works."""

from dataclasses import dataclass

import pytest
from boot import appliance
from boot.appliance import STORE, query, read, service, start_record
from boot.guest import booted, new_disk
from boot.image import HERE, debian, kept

from axlegauge.records.db.schema import VERSION

from support.service import gather, record_for

FIRST_RELEASE, ITS_FORMAT = "de27a10", 3
UNIT = "/etc/systemd/system/axlegauge.service"
# One slow chip, since the recording takes its time from the installer.
WIRING = "[[chip]]".join(appliance.WIRING.split("[[chip]]")[:2]).replace("_hz = 32", "_hz = 16")
WIRING = WIRING.replace("button_pin", "# button_pin")
# Emulated, pip takes five minutes for the dependencies, and check_first_install.py shows that it
# does. So here each new environment begins with those that the first release has.
REUSE_DEPENDENCIES = r"""
cp -al /opt/axlegauge/current/lib/python3.11/site-packages /srv/packages
rm -r /srv/packages/axlegauge*
cat >/usr/local/bin/python3 <<'TEXT'
#!/bin/sh -e
[ "$1 $2" = "-m venv" ] || exec /usr/bin/python3 "$@"
/usr/bin/python3 -m venv --without-pip "$3"
cp -al /srv/packages/. "$3/lib/python3.11/site-packages"
printf '#!/bin/sh\nexec %s/bin/python -m pip "$@"\n' "$3" >"$3/bin/pip"
chmod +x "$3/bin/pip"
TEXT
chmod +x /usr/local/bin/python3
"""


@pytest.fixture(scope="module")
def first_release():
    """A folder with a disk on which that release's own installer has run, and with its output."""

    def build(folder):
        with booted(new_disk(folder / "disk.qcow2")) as guest:
            appliance.put_clone(guest, appliance.clone_of(FIRST_RELEASE), WIRING)
            status, output = appliance.install(guest, "--wiring wiring.toml")
            assert status == 0, output
            appliance.byte_compile(guest)
        (folder / "output").write_text(output)

    firmware = (HERE / "firmware.sh").read_text()
    return kept(FIRST_RELEASE, (debian().name, firmware, WIRING), build)


@pytest.fixture(scope="module")
def guest(first_release, tmp_path_factory):
    disk = new_disk(tmp_path_factory.mktemp("guest") / "disk.qcow2", first_release / "disk.qcow2")
    with booted(disk) as guest:
        guest.run(REUSE_DEPENDENCIES)
        yield guest


@pytest.fixture(scope="module")
def tablet(guest, first_release):
    with appliance.tablet_for(guest) as tablet:
        appliance.wait_until_up(guest, tablet)
        appliance.log_in(tablet, appliance.password_in((first_release / "output").read_text()))
        yield tablet


@dataclass
class Before:
    """What the first release has: a finished record with its numbers, and one that is running."""

    finished: str
    numbers: list
    running: str
    files: str


@pytest.fixture(scope="module")
def before(guest, tablet):
    appliance.calibrate(guest, tablet)
    appliance.load_axle(guest, -80, 160)
    finished = f"/records/{record_for(tablet, 10)['id']}"
    gather(tablet, running := start_record(tablet, "a week", unattended=True), 2)
    return Before(finished, numbers_of(tablet, finished), running, files_of(guest))


@pytest.fixture(autouse=True)
def clone(guest):
    appliance.put_clone(guest, appliance.clone_of_working_tree(), f"{WIRING}# edited\n")


def numbers_of(tablet, record):
    names = "damage", "cycles", "samples", "min_stress_mpa", "max_stress_mpa"
    numbers = []
    for channel in read(tablet, f"{record}/assessment")["channels"]:
        time_s, stress_mpa = appliance.stress_of(tablet, record, channel["name"])
        numbers += [*map(channel.get, names), *time_s, *stress_mpa]
        assert channel["cycles"] > 4
        assert channel["damage"] > 0
    return numbers


def files_of(guest):
    """The releases, and all that the service is started from."""
    settings = f"{UNIT} /etc/default/axlegauge /etc/axlegauge/*"
    return guest.run(f"ls /opt/axlegauge; readlink /opt/axlegauge/current; md5sum {settings}")


def assert_it_goes_on(tablet, before):
    assert numbers_of(tablet, before.finished) == pytest.approx(before.numbers, rel=1e-9, abs=0)
    assert f"/records/{read(tablet, '/status')['recording']}" == before.running
    gather(tablet, before.running, 2)


def test_an_upgrade_that_fails_in_pip_does_not_touch_the_service(guest, tablet, before):
    process = service(guest, "MainPID")
    guest.run("sed -i 's/setuptools>=/setuptools>=999/' /home/pi/axlegauge/pyproject.toml")
    status, output = appliance.install(guest, "--wiring wiring.toml")
    assert (status, "pip could not install" in output) == (2, True), output
    assert (service(guest, "MainPID"), files_of(guest)) == (process, before.files)
    assert_it_goes_on(tablet, before)


def test_an_upgrade_that_fails_at_the_start_gives_the_old_release_its_store_back(
    guest, tablet, before
):
    # This fails the start at the worst moment: when the store has been migrated.
    guest.run(
        "sed -i '/^ExecStart=/a ExecStartPost=false' /home/pi/axlegauge/systemd/axlegauge.service"
    )
    status, output = appliance.install(guest, "--wiring wiring.toml --tls")
    assert (status, "The old release is running" in output) == (2, True), output
    assert files_of(guest) == before.files
    failed = guest.run("ls /var/backups/axlegauge/failed-*/axlegauge.sqlite")
    formats = [query(guest, store, "PRAGMA user_version") for store in (STORE, failed)]
    assert formats == [[[ITS_FORMAT]], [[VERSION]]]
    assert_it_goes_on(tablet, before)
    # All that the old release recorded during the build is there, up to its orderly stop.
    events = read(tablet, f"{before.running}/events?limit=1000")["items"]
    stops = [one["detail"] for one in events if one["kind"] == "interrupted"]
    assert stops == ["The service was stopped."]


def test_an_upgrade_keeps_the_numbers_the_login_and_the_running_record(guest, tablet, before):
    calibration, old = read(tablet, "/status")["calibration"], service(guest, "MainPID")
    status, output = appliance.install(guest)
    assert (status, "Installed, and running" in output) == (0, True), output
    assert (service(guest, "MainPID") != old, "Password" in output) == (True, False)
    assert query(guest, STORE, "PRAGMA user_version") == [[VERSION]]
    assert read(tablet, "/status")["calibration"] == calibration
    assert_it_goes_on(tablet, before)
    assert tablet.post(f"{before.running}/stop").raise_for_status().json()["state"] == "complete"
    # From before the upgrade and after it, the one record has only what was put in.
    for result in read(tablet, f"{before.running}/assessment")["channels"]:
        put_in = [load_kn * appliance.MPA_PER_KN[result["name"]] for load_kn in (-80, 160)]
        found = [result["min_stress_mpa"], result["max_stress_mpa"]]
        assert found == pytest.approx(put_in, abs=1)
    guest.run("axlegauge check")
