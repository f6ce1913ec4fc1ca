"""Units, headings, finding a channel, clipping, and blocks of samples."""

from itertools import groupby

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from axlegauge.signals import InputError
from axlegauge.signals.block import Block
from axlegauge.signals.channel import Channel, find_channel, parse_heading
from axlegauge.signals.front_end import FrontEnd
from axlegauge.signals.quality import CountWatch
from axlegauge.signals.units import find_unit


@pytest.mark.parametrize(
    ("symbol", "spellings"),
    [
        ("MPa", ["Mpa", "N/mm²", "N/mm^2", "МПа"]),
        ("microstrain", ["µε", "με", "ue", "um/m", "µm/m", "µStrain", "мкм/м"]),
        ("kN", ["KN", "кН"]),
        ("m/s2", ["m/s^2", "m/s²", "м/с²"]),
    ],
)
def test_usual_spellings_of_a_unit(symbol, spellings):
    assert {find_unit(spelling).symbol for spelling in spellings} == {symbol}


@pytest.mark.parametrize(
    ("heading", "name", "unit"),
    [
        ("DMS_CN (um/m)", "DMS_CN", "um/m"),
        (" Stress S  [Mpa] ", "Stress S", "Mpa"),
        ("Time (-)", "Time", None),
        ("Напряжение, МПа", "Напряжение", "МПа"),
        ("Force / kN", "Force", "kN"),
        ("Spannung in N/mm²", "Spannung", "N/mm²"),
        ("load_kn", "load_kn", "kN"),
        ("accel_m_s2", "accel_m_s2", "m/s2"),
        ("force_N", "force_N", "N"),
        ("time_ms", "time_ms", "ms"),
        ("MPa", "MPa", "MPa"),
        ("gauge_N", "gauge_N", None),
        ("gauge_s", "gauge_s", None),
        ("axle_strain", "axle_strain", None),
        ("strain", "strain", None),
        ("stiffness kN/mm", "stiffness kN/mm", None),
    ],
)
def test_a_unit_is_read_from_a_heading_but_never_guessed(heading, name, unit):
    assert parse_heading(heading) == Channel(name, unit)


@pytest.mark.parametrize(
    ("wanted", "index"),
    [(" dms_cn ", 1), ("DMS_CN (um/m)", 1), ("load", 2), ("LOAD_KN", 2), ("2", 1), ("1", 3)],
)
def test_a_channel_is_found_by_name_or_else_by_number(wanted, index):
    assert find_channel(["Time", "DMS_CN", "load_kn", "1"], wanted) == index


@pytest.mark.parametrize(
    ("wanted", "cause"), [("c", "3 'b'"), ("0", "no channel"), ("a", "1 or 2")]
)
def test_an_unknown_or_doubled_channel_is_refused(wanted, cause):
    with pytest.raises(InputError, match=cause):
        find_channel(["a", "a", "b"], wanted)


@given(st.lists(st.sampled_from([0, 1, 9, -9, np.nan]), max_size=40), st.lists(st.integers(0, 40)))
def test_the_watch_finds_clipping_and_flat_runs_in_any_chunking(counts, cuts):
    watch = CountWatch(clip_counts=9)
    for piece in np.split(np.array(counts, dtype=float), sorted(cuts)):
        watch.feed(piece)
    present = [count for count in counts if not np.isnan(count)]
    assert watch.clipped == sum(abs(count) == 9 for count in present)
    assert watch.flat.longest == max((len(list(run)) for _, run in groupby(present)), default=0)


def test_an_amplifier_that_saturates_first_sets_the_clipping_level():
    common = {"address": 0x48, "inputs": "A0-A1", "amplifier_gain": 1, "excitation_v": 2.5}
    assert FrontEnd(range_v=2.048, **common).clip_counts == 32767
    assert FrontEnd(range_v=2.048, saturation_v=1.024, **common).clip_counts == 16383


def test_a_block_is_cut_by_time():
    part = Block(10, 0.5, np.arange(6.0)).between(10.75, 12)
    assert (part.start_s, list(part.values)) == (11, [2, 3])
