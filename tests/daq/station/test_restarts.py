"""Records that outlive the service, and records of peaks and valleys."""

from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
import rainflow

from axlegauge.daq.rig.loads import Sine
from axlegauge.daq.station.demo import ROSETTE_SETUP, road, wiring_for
from axlegauge.daq.station.restarts import RecordResumer
from axlegauge.fatigue import Settings
from axlegauge.fatigue.analysis.spectral import analyze_spectrum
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
        assert "before the appliance restarted" in behind.warnings[0]
        while recorded.recording.result.behind:
            recorded.recording.catch_up()
        result = recorded.end(after_s=4)
        assert result.damage == pytest.approx((record.duration_s + 6) * 5 * PER_CYCLE, rel=0.04)
        assert result.damage == pytest.approx(recorded.afresh().channels[0].damage, rel=1e-6)
        assert result.duration_s == pytest.approx(record.duration_s + 6, abs=0.2)
        assert result.missed == pytest.approx(1000.5 * 887.52, rel=1e-3)
        assert "was off once" in " ".join(result.warnings)
        assert "restarted" not in " ".join(result.warnings)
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


@pytest.fixture(scope="module")
def both(tmp_path_factory):
    """The same road run, with every sample and with peaks alone."""
    with closing(Store(tmp_path_factory.mktemp("peaks"))) as store:
        runs = [Recorded(store, road(), gate_mpa=gate_mpa) for gate_mpa in (None, 5)]
        for recorded in runs:
            recorded.end(after_s=70)
        yield runs


@pytest.mark.parametrize(
    "method",
    [{}, {"rule": "miner"}, {"rule": "kogaev"}, {"rule": "elementary", "mean_stress": "swt"}],
    ids=str,
)
def test_peaks_and_valleys_keep_the_damage_within_a_thousandth(both, method):
    full, peaks = (
        open_record(one.store, one.id).count(Settings(**method)).assessment().channels[0]
        for one in both
    )
    assert peaks.damage == pytest.approx(full.damage, rel=1e-3)
    assert full.damage > 0
    assert (peaks.duration_s, peaks.max_stress_mpa) == pytest.approx(
        (full.duration_s, full.max_stress_mpa)
    )
    assert "range under 5 MPa" in " ".join(peaks.warnings)


def test_only_cycles_below_the_gate_are_left_out_and_the_room_is_a_small_part(both):
    full, peaks = (one.samples("stress")[1] for one in both)
    ranges = [[one for one in rainflow.count_cycles(s) if one[0] > 5.1] for s in (full, peaks)]
    assert np.array(ranges[1]) == pytest.approx(np.array(ranges[0]))
    with both[0].store.connections.reading() as db:
        sql = "SELECT sum(length(data) + 60) FROM blocks GROUP BY channel ORDER BY channel"
        (full_bytes,), (peak_bytes,) = db.execute(sql)
    assert peak_bytes < full_bytes / 10
    assert check_store(both[0].store).sound


def test_what_needs_every_sample_is_refused_on_peaks(both):
    view = open_record(both[1].store, both[1].id)
    for change in ({"low_pass_hz": 30}, {"despike": True}, {"drift_window_s": 20}):
        with pytest.raises(InputError, match="only peaks and valleys"):
            view.count(replace(view.settings, **change))
    with pytest.raises(InputError, match="only peaks and valleys"):
        analyze_spectrum(view.count())


def test_a_rosette_and_a_wide_gate_are_refused_before_the_record_begins(store):
    with pytest.raises(InputError, match="rosette"):
        Recorded(store, road(), wiring_for(ROSETTE_SETUP), setup=ROSETTE_SETUP, gate_mpa=5)
    with pytest.raises(InputError, match="0 to 14 MPa"):
        Recorded(store, road(), gate_mpa=20)
    assert store.records().items == []
