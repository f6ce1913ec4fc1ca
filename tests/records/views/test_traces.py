"""A channel at the size of a chart."""

from contextlib import closing

import numpy as np
import pytest

from axlegauge.daq.rig.loads import Hold
from axlegauge.records.db.store import Store
from axlegauge.records.views.opening import open_record
from axlegauge.records.views.trace import trace_of
from axlegauge.signals.block import Block

from support.recorded import Recorded


@pytest.fixture(scope="module")
def long_view(tmp_path_factory):
    """2000 s of counts at 100 Hz: one spike each way, and a gap of 30 s."""
    counts = np.random.default_rng(0).integers(-50, 50, 200_000).astype(float)
    counts[[123_456, 77]] = -9000, 7000
    counts[50_000:53_000] = np.nan
    with closing(Store(tmp_path_factory.mktemp("long"))) as store:
        recorded = Recorded(store, Hold(0))
        blocks = [
            ("spring_seat", Block(at, 0.01, part)) for at, part in enumerate(np.split(counts, 2000))
        ]
        store.append(recorded.id, blocks, [], store.assessment(recorded.id))
        yield open_record(store, recorded.id), counts


@pytest.mark.parametrize("span_s", [2000, 900, 401, 399, 50, 3, 0.1])
def test_no_zoom_hides_a_peak_or_makes_up_a_gap(long_view, span_s):
    view, _ = long_view
    start_s = max(1234.563 - 0.7 * span_s, 0)
    trace = trace_of(view, "spring_seat", None, start_s, start_s + span_s, 500)
    peak_mpa = view.converter("spring_seat", "stress")(np.array([-9000.0]))[0]
    at = trace.high.index(max(filter(None, trace.high)))
    assert trace.high[at] == peak_mpa > 400
    assert trace.time_s[at] == pytest.approx(1234.56, abs=max(span_s / 200, 1e-6))
    assert len(trace.time_s) <= 500
    gaps_s = np.array(trace.time_s)[trace.gap]
    assert (len(gaps_s) > 0, ((gaps_s > 495) & (gaps_s < 530)).all()) == (start_s < 500, True)
    assert trace.exact == (span_s <= 3)


def test_the_closest_zoom_is_the_samples_themselves(long_view):
    view, counts = long_view
    trace = trace_of(view, "spring_seat", "counts", 499.955, 500.025, 500)
    assert trace.low == trace.high == [*counts[49_996:50_000], None, None, None]
    assert trace.time_s == pytest.approx(np.arange(49_996, 50_003) / 100)
    assert trace_of(view, "spring_seat", None, 5000, 6000, 500).low == []
