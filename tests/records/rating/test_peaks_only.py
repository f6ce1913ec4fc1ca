"""What the live checks found in every sample still holds when only the peaks are left."""

import pytest

from axlegauge.daq.rig.loads import Sine

from support.recorded import Recorded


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
