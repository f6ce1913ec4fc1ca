"""Records that outlive the service."""

from contextlib import closing

import pytest

from axlegauge.daq.rig.loads import Sine
from axlegauge.daq.station.demo import ROSETTE_SETUP, wiring_for
from axlegauge.daq.station.restarts import RecordResumer
from axlegauge.records.db.machine import Machine
from axlegauge.records.db.store import Store
from axlegauge.records.upkeep.checking import check_store
from axlegauge.records.views.opening import open_record
from axlegauge.records.views.trace import trace_of
from axlegauge.signals import InputError

from support.recorded import Recorded
from support.rig import Run, wiring_of

PER_CYCLE = (160 * 1.087 / 140) ** 4.336 / 1.06e6  # 0 to 400 kN at the spring seat


class Booted(Machine):
    def __init__(self, boot):
        self.boot = lambda: boot


def cut_off(folder, wiring=None, seconds=6, **arguments):
    with closing(Store(folder, Booted("first"))) as store:
        recorded = Recorded(store, Sine(0, 400, 5), wiring, unattended=True, **arguments)
        RecordResumer(store, recorded.run.clock, simulated=True).remember(recorded.recording)
        recorded.run.run(seconds)
        return recorded, store.record(recorded.id), store.assessment(recorded.id).channels[0]


def go_on(recorded, store):
    resumer = RecordResumer(store, recorded.run.clock, simulated=True)
    assert "cut short" in resumer.mark_cut_short()
    recorded.store, recorded.recording = store, resumer.resume(recorded.run.wiring)
    recorded.run.listeners[1:] = [recorded.add]


@pytest.mark.parametrize("gate_mpa", [None, 5], ids=["every sample", "peaks"])
def test_after_a_reboot_the_damage_is_intact_and_the_gap_is_shown(tmp_path, gate_mpa):
    recorded, record, before = cut_off(tmp_path, gate_mpa=gate_mpa)
    with closing(Store(tmp_path, Booted("second"))) as store:
        recorded.run = Run(load=Sine(0, 400, 5)).settle()  # its clock says 1000 s since the boot
        go_on(recorded, store)
        recorded.run.run(2)
        behind = recorded.recording.assessment().channels[0]
        assert behind.damage == before.damage
        assert "result-behind" in {one.code for one in behind.findings}
        while recorded.recording.result.behind:
            recorded.recording.catch_up()
        result = recorded.end(after_s=4)
        assert result.damage == pytest.approx((record.duration_s + 6) * 5 * PER_CYCLE, rel=0.04)
        assert result.damage == pytest.approx(recorded.afresh().channels[0].damage, rel=1e-6)
        assert result.duration_s == pytest.approx(record.duration_s + 6, abs=0.2)
        assert result.missed == pytest.approx(1000.5 * 887.52, rel=1e-3)
        assert "was off once" in " ".join(result.warnings)
        assert "result-behind" not in {one.code for one in result.findings}
        died, restart = store.events(recorded.id).items
        assert (died.kind, died.time_s) == ("interrupted", record.duration_s)
        assert (restart.kind, "at least 1001 s" in restart.detail) == ("restart", True)
        trace = trace_of(open_record(store, recorded.id), "spring_seat", None, 0, None, 100)
        assert all(trace.gap[2:-2])
        assert check_store(store).sound


def test_after_a_restart_in_the_same_boot_a_rosettes_gap_is_exact(tmp_path):
    wiring = wiring_for(ROSETTE_SETUP)
    recorded, record, before = cut_off(tmp_path, wiring, 2.5, setup=ROSETTE_SETUP)
    recorded.run.listeners.pop()
    recorded.run.run(6)
    with closing(Store(tmp_path, Booted("first"))) as store:
        go_on(recorded, store)
        while recorded.recording.result.behind:
            recorded.recording.catch_up()
        result = recorded.end(after_s=2)
        assert store.record(recorded.id).duration_s == pytest.approx(10.5, abs=0.01)
        assert result.missed == pytest.approx((8.5 - record.duration_s) * 887.52, rel=0.04)
        assert result.damage == pytest.approx(2 * before.damage, rel=0.15)
        assert result.damage == pytest.approx(recorded.afresh().channels[0].damage, rel=1e-4)


def test_it_does_not_go_on_under_other_wiring(tmp_path):
    recorded, _, _ = cut_off(tmp_path, seconds=1.2)
    with closing(Store(tmp_path)) as store:
        resumer = RecordResumer(store, recorded.run.clock, simulated=True)
        with pytest.raises(InputError, match="wiring has changed"):
            resumer.resume(wiring_of(range_v=2.048))
        assert resumer.resume(recorded.run.wiring) is None
        assert store.record(recorded.id).state == "interrupted"
