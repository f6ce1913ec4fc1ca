"""Records that keep only their peaks and valleys."""

from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
import rainflow

from axlegauge.daq.rig.loads import Sine
from axlegauge.daq.station.demo import ROSETTE_SETUP, road, wiring_for
from axlegauge.fatigue import Settings
from axlegauge.fatigue.analysis.spectral import analyze_spectrum
from axlegauge.records.db.store import Store
from axlegauge.records.upkeep.checking import check_store
from axlegauge.records.views.opening import open_record
from axlegauge.signals import InputError

from support.recorded import Recorded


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
    assert "peaks-only" in {one.code for one in peaks.findings}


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


@pytest.mark.parametrize(
    ("wire", "status"), [("sound", "estimate"), ("stuck", "no-verdict")], ids=["sound", "dead"]
)
def test_a_gauge_that_dies_for_a_while_gives_no_life_from_its_peaks_either(store, wire, status):
    """Peaks cannot show a stuck reading, and the gauge works before and after it."""
    recorded = Recorded(store, Sine(0, 400, 5), gate_mpa=5)
    recorded.run.run(1).rig.set_wire("spring_seat", wire)
    recorded.run.run(3).rig.set_wire("spring_seat", "sound")
    for result in (recorded.end(after_s=1), recorded.afresh().channels[0]):
        assert result.life_status == status
        assert (result.damage is None) == (wire == "stuck")
        bad = [one.check for one in result.quality.findings if one.grade == "bad"]
        assert bad == (["flat-line"] if wire == "stuck" else [])
