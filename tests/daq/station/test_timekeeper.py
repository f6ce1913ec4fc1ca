"""Which clock dates what, on a Pi whose own clock is years behind."""

import sys
from contextlib import closing
from datetime import UTC, datetime

import pytest

from axlegauge.calibration.readout import Readout
from axlegauge.daq.recording.plan import Plan
from axlegauge.daq.recording.recording import Recording
from axlegauge.daq.rig.rig import FastClock
from axlegauge.daq.station.clock_jumps import ClockJumpDetector
from axlegauge.daq.station.demo import WIRING
from axlegauge.daq.station.schedule import Schedule
from axlegauge.daq.station.timekeeper import Timekeeper
from axlegauge.records.db.machine import Machine, Synchronisation
from axlegauge.records.db.store import Store
from axlegauge.signals import InputError

from support.patience import wait_for

NOON = datetime(2031, 5, 4, 12, tzinfo=UTC)
READOUT = Readout(WIRING.front_ends, None)


class FieldPi(Machine):
    def __init__(self, boot="first"):
        self.clock, self.boot, self.synchronised = FastClock(), lambda: boot, False
        self.lead_s = datetime(2026, 1, 1, tzinfo=UTC).timestamp() - self.clock.now()

    def wall_s(self):
        return self.clock.now() + self.lead_s

    def monotonic_s(self):
        return self.clock.now()

    def is_synchronised(self):
        return self.synchronised


@pytest.fixture
def pi():
    return FieldPi()


@pytest.fixture
def store(tmp_path, pi):
    with closing(Store(tmp_path, pi)) as store:
        yield store


def begin(store, keeper):
    record = Recording.begin(store, Plan(name="a"), READOUT, start_s=0, simulated=True).record
    keeper.began(record)
    return record.id


def date_of(store, record_id):
    return store.record(record_id).started_at, store.record(record_id).dated_by


def test_a_tablet_dates_the_records_before_it_and_after_it_whatever_the_clock_does(store, pi):
    keeper, jumps = Timekeeper(store, simulated=True), ClockJumpDetector(pi.clock, pi)
    earlier, deleted = begin(store, keeper), begin(store, keeper)
    store.delete(deleted)
    keeper.date_earlier_records()
    assert date_of(store, earlier) == ("2026-01-01T00:00:00Z", "own-clock")
    pi.clock.sleep(5400)
    keeper.hear(NOON)
    assert (jumps.poll(), pi.wall_time()) == (None, "2026-01-01T01:30:00Z")
    pi.lead_s -= 9e6
    pi.clock.sleep(60)
    assert date_of(store, earlier) == ("2031-05-04T10:30:00Z", "tablet")
    assert date_of(store, begin(store, keeper)) == ("2031-05-04T12:01:00Z", "tablet")
    keeper.hear(NOON.replace(year=2032))
    assert date_of(store, earlier) == ("2031-05-04T10:30:00Z", "tablet")


def test_a_time_server_dates_earlier_records_and_outranks_a_tablet(store, pi):
    keeper = Timekeeper(store, simulated=True)
    earlier = begin(store, keeper)
    pi.clock.sleep(60)
    pi.lead_s, pi.synchronised = NOON.timestamp() - pi.clock.now(), True
    keeper.hear(NOON.replace(year=2040))
    assert date_of(store, earlier) == ("2031-05-04T11:59:00Z", "time-server")
    assert date_of(store, begin(store, keeper)) == ("2031-05-04T12:00:00Z", "time-server")


@pytest.mark.parametrize(("boot", "by"), [("first", "tablet"), ("second", "own-clock")])
def test_what_it_knows_outlasts_a_restart_but_no_reboot(tmp_path, boot, by):
    with closing(Store(tmp_path, FieldPi())) as store:
        earlier = begin(store, Timekeeper(store, simulated=True))
    with closing(Store(tmp_path, FieldPi(boot))) as store:
        Timekeeper(store, simulated=True).hear(NOON)
        assert date_of(store, earlier)[1] == by
    with closing(Store(tmp_path, FieldPi())) as store:
        assert Timekeeper(store, simulated=True).state().dated_by == by


@pytest.mark.parametrize("year", [1, 1970, 2010, 9999])
def test_a_tablet_that_has_lost_its_own_time_is_not_believed(store, year):
    keeper = Timekeeper(store, simulated=True)
    with pytest.raises(InputError, match=f"the year {year}"):
        keeper.hear(NOON.replace(year=year))
    assert keeper.state().dated_by == "own-clock"


def test_a_schedule_that_slept_through_a_power_cut_is_put_right_by_the_next_tablet(tmp_path, pi):
    with closing(Store(tmp_path, pi)) as store:
        Timekeeper(store, simulated=True).hear(NOON)
        Schedule(store, pi.clock, simulated=True).set(Plan(name="a"), 3 * 3600, None, READOUT)
    with closing(Store(tmp_path, pi := FieldPi("second"))) as store:
        schedule = Schedule(store, pi.clock, simulated=True)
        assert (schedule.due(0), schedule.waiting().start_in_s) == (None, 3 * 3600)
        Timekeeper(store, simulated=True).hear(NOON.replace(hour=14))
        assert (schedule.due(0), schedule.waiting().start_in_s) == (None, 3600)


@pytest.mark.parametrize(
    ("error_us", "files", "holds"),
    [
        (5000, [], True),
        (16_000_000, [], False),
        (None, ["."], False),
        (None, [".", "synchronized"], True),
    ],
    ids=["chrony", "nothing", "hardened, and waiting", "hardened"],
)
def test_how_it_tells_that_the_clock_is_synchronised(tmp_path, error_us, files, holds):
    for name in files:
        (tmp_path / "timesync" / name).mkdir()
    synchronisation = Synchronisation(tmp_path / "timesync")
    synchronisation.kernels_error_us = lambda: error_us
    assert synchronisation.holds() == holds


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux is asked")
def test_under_the_hardening_another_daemon_shows_through_timedatectl(tmp_path, monkeypatch):
    (tmp_path / "timedatectl").write_text(f"#!/bin/sh\necho $2 >> {tmp_path}/asked\necho yes\n")
    (tmp_path / "timedatectl").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    synchronisation = Synchronisation(tmp_path / "timesync")
    assert 0 <= (synchronisation.kernels_error_us() or 0) <= 16_000_000
    synchronisation.kernels_error_us = lambda: None
    wait_for(synchronisation.holds)
    assert (tmp_path / "asked").read_text() == "--property=NTPSynchronized\n"
