import json
import struct

import numpy as np
import pytest

from axlegauge.formats.binary import reader

from support import saved
from support.command import refusal_of, result_of
from support.shared import shared_file

# 60 ± 160 MPa at 2 Hz lasts 516 889 cycles, or 71.8 hours.
TIMES_S = np.arange(2000) / 200
WAVE = 60 + 160 * np.sin(4 * np.pi * TIMES_S)
HOURS = pytest.approx(71.8, 2e-3)
TEN = np.datetime64("2024-05-01T10:00:00", "us")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run"


def life_of(path, *options):
    return result_of("analyze", path, "--material", "10khsnd-housing", *options)


def channels_of(path, *keys):
    return [tuple(one[key] for key in keys) for one in result_of("info", path)["channels"]]


def found_in(result, code):
    return {one["severity"] for one in result["findings"] if one["code"] == code}


def waveform(group, values=WAVE, name="s", **more):
    return group, name, values, {"wf_increment": 0.005, "unit_string": "MPa", **more}


def after(seconds):
    return TEN + np.round(np.array(seconds) * 1e6).astype("m8[us]")


def mdf(path, *groups, change=lambda master: None, version="4.10", **options):
    """Each group is a name, values and times. `change` is given the first master channel."""
    from asammdf import MDF, Signal

    with MDF(version=version) as file:
        file.configure(write_fragment_size=4000)
        for name, values, times in groups:
            file.append([Signal(np.array(values), np.array(times), "MPa", name)])
        change(file.groups[0].channels[0])
        file.save(path.with_suffix(".mf4"), overwrite=True, **options).replace(path)


def setting(**fields):
    return lambda channel: [setattr(channel, *pair) for pair in fields.items()]


def test_an_empty_gauge_is_named_and_the_result_is_not_good(path):
    mdf(path, ("seat", [], []), ("banjo", 0.7 * WAVE, TIMES_S))
    saved.tdms_of(other := path.with_name("b"), [waveform("g", [], "seat"), waveform("g")])
    for file in (path, other):
        found = life_of(file, "--distance", 0.15)
        assert found["trust"] != "good"
        empty = found["channels"][0]
        assert (empty["name"], empty["life_status"]) == ("seat", "no-verdict")


@pytest.mark.parametrize(("version", "unit", "per_s"), [("4.10", "ms", 1e3), ("3.30", "us", 1e6)])
def test_the_time_of_mdf_is_in_the_unit_that_it_states(path, version, unit, per_s):
    def change(master):
        (master.conversion if version < "4" else master).unit = unit

    mdf(path, ("s", WAVE, per_s * TIMES_S), change=change, version=version)
    assert life_of(path)["channels"][0]["life_hours"] == HOURS


@pytest.mark.parametrize("version", ["4.10", "3.30"])
def test_a_virtual_master_runs_on_from_piece_to_piece(path, version):
    from asammdf.blocks.conversion_utils import from_dict

    rows = reader._PIECE_ROWS + 100
    virtual = {"channel_type": 3, "conversion": from_dict({"a": 0.005, "b": 2.0})}
    change = setting(bit_count=0, **(virtual if version > "4" else {"sampling_rate": 0.005}))
    mdf(path, ("s", np.arange(rows) % 7, np.arange(rows)), change=change, version=version)
    found = result_of("info", path)
    assert [(one["samples"], one["rate_hz"]) for one in found["channels"]] == [(rows, 200)]
    assert found["warnings"] == []


@pytest.mark.parametrize(
    "master",
    [
        {"channel_type": 0, "sync_type": 0, "name": "gear", "unit": "rpm"},
        {"sync_type": 3, "name": "way", "unit": "m"},
    ],
)
def test_a_group_with_no_master_of_time_is_read_with_no_rate(path, master):
    mdf(path, ("s", WAVE, TIMES_S), change=setting(**master))
    assert channels_of(path, "name", "samples", "rate_hz")[-1] == ("s", 2000, None)


def test_a_channel_whose_first_values_are_words_is_read():
    path = shared_file("cases/files/mdf-late-numbers.mf4")
    found = channels_of(path, "name", "samples", "missed", "rate_hz", "min", "max")[0]
    assert found == ("Load", 200, 70, 100, pytest.approx(16.3), pytest.approx(188.3))
    cases = json.loads(shared_file("cases/files/expected.json").read_text())
    (truth,) = (one for one in cases if one["file"] == path.name)
    cycles = result_of("cycles", path, "--channel", "Load")["cycles"]
    range5 = sum(one["count"] * one["range"] ** 5 for one in cycles)
    assert range5 == pytest.approx(truth["range5"])


@pytest.mark.parametrize(("formula", "top"), [("2*X+1", 441), ("unknown(X)", None), ("X^2", None)])
def test_a_formula_that_cannot_be_applied_never_gives_the_raw_values(path, formula, top):
    from asammdf import Signal

    scaled = Signal(
        np.round(WAVE).astype("i2"), TIMES_S, "kN", "f", conversion={"formula": formula}
    )
    saved.mdf_of(path, [Signal(WAVE, TIMES_S, "MPa", "s"), scaled])
    assert channels_of(path, "name", "max") == [("s", 220), ("f", top)]


@pytest.mark.parametrize(
    ("about", "rate_hz"),
    [
        ({"wf_increment": 5.0, "wf_xunit_string": "ms"}, 200),
        ({"wf_increment": 5.0, "wf_xname": "Time (ms)"}, 200),
        ({"wf_xunit_string": "Time"}, 200),
        ({"wf_xunit_string": "m"}, None),
    ],
)
def test_the_axis_of_a_waveform_is_in_the_unit_that_it_states(path, about, rate_hz):
    saved.tdms_of(path, [waveform("g", **about)])
    assert channels_of(path, "samples", "rate_hz") == [(2000, rate_hz)]


def test_a_group_may_state_the_timing_of_its_channels(path):
    from nptdms import ChannelObject, GroupObject, TdmsWriter

    with TdmsWriter(path) as file:
        for k in range(3):
            group = GroupObject(f"Run {k}", {"wf_increment": 0.005, "wf_start_time": after(10 * k)})
            about, values = {"NI_UnitDescription": "MPa"}, WAVE[: 2000 * (k < 2)]
            file.write_segment([group, ChannelObject(f"Run {k}", "s", values, about)])
    assert channels_of(path, "name", "unit", "samples", "rate_hz") == [("s", "MPa", 4000, 200)]


@pytest.mark.parametrize(("step_s", "doubts"), [(0.005, set()), (0.001, {"doubtful"})])
def test_a_channel_of_times_outranks_an_increment_that_disputes_it(path, step_s, doubts):
    time = ("g", "Time", TIMES_S, {"unit_string": "s"})
    saved.tdms_of(path, [time, waveform("g", wf_increment=step_s)])
    found = life_of(path)
    assert (found["channels"][0]["life_hours"], found_in(found, "file-guess")) == (HOURS, doubts)


def test_a_stamp_that_was_never_set_is_no_gap(path):
    stamps = np.append(np.datetime64("1904-01-01", "us"), after(TIMES_S[1:]))
    saved.tdms_of(path, [("g", "Time", stamps, {}), waveform("g", wf_increment=1.0)])
    assert channels_of(path, "samples", "missed") == [(2000, 0)]


def test_a_gauge_that_ends_early_is_a_doubt_for_itself_alone(path):
    saved.tdms_of(path, [waveform("g"), waveform("g", WAVE[:1000], "short")])
    assert found_in(life_of(path), "cut-off-file") == {"doubtful"}
    assert life_of(path, "--channel", "s")["trust"] == "good"


def runs_by_start(path):
    saved.tdms_of(
        path, *([waveform(f"Run {k}", wf_start_time=after(10 * k))] for k in (1, 0, 2, 3))
    )


def runs_by_offset(path):
    saved.tdms_of(path, *([waveform(f"Run {k}", wf_start_offset=10.0 * k)] for k in range(4)))


def runs_by_stamps(path):
    stamps = [(f"Run {k}", "Time", after(10 * k + TIMES_S), {}) for k in range(4)]
    saved.tdms_of(path, *([one, waveform(one[0], wf_increment=1.0)] for one in stamps))


def runs_of_mdf(path):
    mdf(path, *(("s", WAVE, 10 * k + TIMES_S) for k in range(4)))


@pytest.mark.parametrize("write", [runs_by_start, runs_by_offset, runs_by_stamps, runs_of_mdf])
def test_groups_that_follow_each_other_are_one_gauge(path, write):
    write(path)
    found = life_of(path, "--distance", 0.3)
    (gauge,) = found["channels"]
    assert (gauge["life_km"], gauge["life_hours"]) == (pytest.approx(1940, 2e-3), HOURS)
    assert found_in(found, "file-guess") == {"note"}


def test_pauses_between_runs_are_a_doubt_and_one_run_can_still_be_chosen(path):
    saved.tdms_of(path, *([waveform(f"Run {k}", wf_start_time=after(60 * k))] for k in range(2)))
    found = life_of(path)
    assert (found["channels"][0]["life_hours"], found["trust"]) == (HOURS, "doubtful")
    assert life_of(path, "--channel", "Run 1/s")["channels"][0]["samples"] == 2000


@pytest.mark.parametrize(
    ("groups", "about", "doubts"),
    [
        (["Axle 1", "Axle 2"], {"wf_start_time": TEN}, set()),
        (["Left", "Right"], {}, set()),
        (["Run 1", "Run 2"], {}, {"doubtful"}),
    ],
)
def test_groups_that_do_not_follow_each_other_stay_apart(path, groups, about, doubts):
    saved.tdms_of(path, [waveform(group, **about) for group in groups])
    found = life_of(path)
    assert [one["name"] for one in found["channels"]] == [f"{group}/s" for group in groups]
    assert found_in(found, "file-guess") == doubts


@pytest.mark.parametrize(("start_s", "channels", "trust"), [(9.7, 1, "good"), (8, 2, "doubtful")])
def test_runs_that_overlap_are_joined_or_else_in_doubt(path, start_s, channels, trust):
    runs = [waveform("A", wf_start_time=TEN), waveform("B", wf_start_time=after(start_s))]
    saved.tdms_of(path, runs)
    found = life_of(path)
    assert (len(found["channels"]), found["trust"]) == (channels, trust)


def test_segments_that_state_their_starts_show_a_lost_block_but_not_jitter(path):
    starts_s = [0, 1.3, 2, 4]
    saved.tdms_of(path, *([waveform("g", WAVE[:200], wf_start_time=after(s))] for s in starts_s))
    assert channels_of(path, "samples", "missed", "rate_hz") == [(800, 200, 200)]


def test_each_segment_goes_by_its_own_increment(path):
    from axlegauge.formats.binary.tdms import TdmsReader

    saved.tdms_of(path, *([waveform("g", [1.0, 2], wf_increment=step)] for step in (0.5, 0.25)))
    opened = TdmsReader(path)
    assert np.array(opened.values([0, 1], 1, 3)).tolist() == [[0.5, 1, 1.25], [2, 1, 2]]
    opened.close()


def test_a_channel_of_times_may_have_a_group_to_itself(path):
    time = ("Clock", "t", 1e3 * TIMES_S, {"unit_string": "ms"})
    saved.tdms_of(path, [time, ("Data", "s", WAVE, {"unit_string": "MPa"})])
    assert channels_of(path, "name", "rate_hz") == [("s", 200)]


@pytest.mark.parametrize(("unit", "trust"), [("degC", "good"), ("MPa", "bad")])
def test_an_unreadable_channel_bars_no_other_but_counts_if_it_is_a_gauge(path, unit, trust):
    scale = {"NI_Number_Of_Scales": 1, "NI_Scale[0]_Scale_Type": "PieceWisePolynomial"}
    saved.tdms_of(path, [waveform("g"), waveform("g", TIMES_S, "temp", unit_string=unit, **scale)])
    found = life_of(path, "--channel", "s")
    assert (found["channels"][0]["life_hours"], found["trust"]) == (HOURS, "good")
    assert any("not read: temp" in warning for warning in found["warnings"])
    assert life_of(path)["trust"] == trust


@pytest.mark.parametrize(
    ("end", "samples"),
    [
        (lambda whole: whole[:-400], 1950),
        (lambda whole: whole[:-1620], 1800),
        (lambda whole: whole + b"TDSm\x0e", 2000),
        (lambda whole: whole + bytes(5000), 2000),
    ],
)
def test_a_tdms_file_that_was_cut_off_gives_the_samples_that_are_there(path, end, samples):
    saved.tdms_of(path, *([waveform("g", part)] for part in np.split(WAVE, 10)))
    path.write_bytes(end(path.read_bytes()))
    found = life_of(path)
    assert found["channels"][0]["samples"] == samples
    assert found_in(found, "cut-off-file") == {"doubtful"}


def test_a_channel_keeps_its_times_when_the_last_segment_is_cut(path):
    parts = zip(np.split(TIMES_S, 10), np.split(WAVE, 10), strict=True)
    saved.tdms_of(path, *([("g", "time_s", t, {}), ("g", "s", y, {})] for t, y in parts))
    path.write_bytes(path.read_bytes()[:-400])
    assert channels_of(path, "samples", "rate_hz") == [(1950, 200)]


@pytest.mark.parametrize("order", "<>")
def test_an_interleaved_segment_that_was_cut_gives_its_whole_rows(path, order):
    about = struct.pack(f"{order}I", 2)
    for name in (b"/'g'/'a'", b"/'g'/'b'"):
        about += struct.pack(f"{order}I8sIIIQI", 8, name, 20, 10, 1, len(WAVE), 0)
    body = about + np.array([WAVE, -WAVE], f"{order}f8").T.tobytes()
    lead_in = b"TDSm" + struct.pack("<I", 46 + 64 * (order == ">"))
    path.write_bytes(
        lead_in + struct.pack(f"{order}IQQ", 4713, len(body), len(about)) + body[:-1005]
    )
    assert channels_of(path, "samples", "max") == [(1937, 220), (1937, 100)]


@pytest.mark.parametrize(("lost", "zeros", "samples"), [(1005, 0, 1937), (0, 4096, 2000)])
def test_an_mdf_file_that_was_never_finished_gives_its_samples(path, lost, zeros, samples):
    saved.mdf(path, WAVE)
    data = bytearray(path.read_bytes())
    data += bytes(-len(data) % 8)
    group, channels, block = (data.index(kind) for kind in (b"##DG", b"##CG", b"##DT"))
    # As a logger leaves it: the number of rows and the length of the last block are not set.
    data[:8], data[60], data[channels + 80 : channels + 88] = b"UnFinMF ", 5, bytes(8)
    data[group + 40 : group + 48] = struct.pack("<Q", len(data))
    rows = data[block + 24 : block + 24 + 16 * len(WAVE) - lost]
    path.write_bytes(data + struct.pack("<8sQQ", b"##DT", 24, 0) + rows + bytes(zeros))
    assert channels_of(path, "samples", "missed") == [(samples, 0)]
    assert "never finished" in result_of("info", path)["warnings"][0]


def with_its_samples_last(whole):
    """Return an MDF 4 file with its samples copied to the end, where loggers have them."""
    data, place = bytearray(whole), 64
    while whole[place : place + 4] in (b"##HD", b"##DT", b"##DZ"):
        length = int.from_bytes(whole[place + 8 : place + 16], "little")
        if whole[place : place + 4] != b"##HD":
            data += bytes(-len(data) % 8)
            link = whole.rindex(place.to_bytes(8, "little"))
            data[link : link + 8] = len(data).to_bytes(8, "little")
            data += whole[place : place + length]
        place = whole.index(b"##D", place + length)
    return bytes(data)


# A block holds 250 rows of 16 bytes. One that is packed is lost whole.
@pytest.mark.parametrize(
    ("compression", "lost", "samples"), [(0, 100, 1993), (0, 4024 + 160, 1740), (2, 100, 1750)]
)
def test_an_mdf_file_that_was_cut_off_gives_the_samples_that_are_there(
    path, compression, lost, samples
):
    mdf(path, ("s", np.arange(2000.0), TIMES_S), compression=compression)
    path.write_bytes(with_its_samples_last(path.read_bytes())[:-lost])
    assert channels_of(path, "samples", "max", "rate_hz") == [(samples, samples - 1, 200)]
    assert "ends before the last" in result_of("info", path)["warnings"][0]


def test_an_mdf_file_that_has_lost_a_channels_description_is_refused(path):
    mdf(path, ("s", WAVE, TIMES_S))
    whole = path.read_bytes()
    path.write_bytes(whole[: whole.rindex(b"##CN") + 30])
    assert "damaged or cut short" in refusal_of("info", path)
