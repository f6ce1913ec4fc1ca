import random

import numpy as np
import pytest

from axlegauge.formats.history.history import History
from axlegauge.jobs.summary import summarize


def timed(heading, times):
    return f"{heading};a\n" + "".join(f"{time};{at % 3}.5\n" for at, time in enumerate(times))


@pytest.mark.parametrize(
    ("heading", "period_s"),
    [("time_s", 2), ("Zeit [ms]", 0.002), ("Время, мкс", 2e-6), ("Time (min)", 120)],
)
def test_the_period_follows_the_unit_of_the_time_column(read, heading, period_s):
    table = read(timed(heading, [0, 2, 4, 6]))
    assert (table.period_s, table.warnings) == (pytest.approx(period_s), "")


@pytest.mark.parametrize("heading", ["Time", "t", "Zeit"])
def test_time_with_no_unit_is_read_as_seconds_with_a_warning(read, heading):
    table = read(timed(heading, [0, 0.5, 1, 1.5]))
    assert table.period_s == 0.5
    assert "read as seconds" in table.warnings


@pytest.mark.parametrize(
    ("heading", "times"),
    [
        ("time", [0, 10, 20, 30]),
        ("time", [45352.5, 45352.50001, 45352.50002]),
        ("distance", [0, 0.25, 0.5, 0.75]),
    ],
)
def test_an_axis_that_may_not_be_seconds_gives_no_rate(read, heading, times):
    table = read(timed(heading, times))
    assert (table.headings, table.period_s) == ([("a", None)], None)
    assert "the rate is unknown" in table.warnings


def test_a_gap_is_counted_and_does_not_change_the_rate(read):
    table = read(timed("time_ms", [0, 10, 20, 30, 80, 90, 100]))
    assert (table.period_s, table.missed) == (pytest.approx(0.01), 4)


def test_rounded_times_are_not_gaps(read):
    table = read(timed("time_s", [f"{at / 860:.3f}" for at in range(861)]))
    assert (table.period_s, table.missed) == (pytest.approx(1 / 860), 0)


def test_rows_dropped_at_random_are_gaps_even_at_a_round_rate(read):
    kept = sorted({0, 999, *random.Random(0).sample(range(1000), 900)})
    table = read(timed("time_s", [f"{at / 100:.2f}" for at in kept]))
    assert (table.period_s, table.missed) == (pytest.approx(0.01), 1000 - len(kept))


def test_time_running_backwards_is_reported_and_the_rows_keep_their_order(read):
    table = read("time_s,a\n0,1.5\n1,2.5\n2,3.5\n0,4.5\n1,5.5\n")
    assert (table.columns, table.period_s) == ([[1.5, 2.5, 3.5, 4.5, 5.5]], 1)
    assert "time runs backwards, as in joined files: 1" in table.warnings


def test_channels_that_take_turns_in_one_column_draw_a_warning(read):
    table = read("time_s,gauge,MPa\n0,A,1.5\n0,B,90.5\n1,A,2.5\n1,B,91.5\n")
    assert "same time as the row before: 2" in table.warnings


def test_a_row_of_totals_with_no_time_draws_a_warning(read):
    assert "Rows with no time: 1" in read("time_s,a\n0,1.5\n1,2.5\n2,0.5\n\n,4.5\n").warnings


def test_a_step_too_small_to_invert_gives_no_rate(read):
    assert read(timed("time_s", ["0", "1e-320", "2e-320"])).period_s is None


@pytest.mark.parametrize(
    "stamps",
    [
        ["2024-02-28 23:59:59", "2024-02-29 00:00:00", "2024-02-29 00:00:01"],
        ["2023-12-31T23:59:59.5Z", "2024-01-01T00:00:00.5Z", "2024-01-01T00:00:01.5Z"],
        ["2024-03-31T01:59:59+01:00", "2024-03-31T03:00:00+02:00", "2024-03-31T03:00:01+02:00"],
        ["01.02.2024 23:59:59", "02.02.2024 00:00:00", "02.02.2024 00:00:01"],
        ["2/1/2024 11:59:59 PM", "2/2/2024 12:00:00 AM", "2/2/2024 12:00:01 AM"],
        ["29-Feb-2024 23:59:59", "01-Mar-2024 00:00:00", "01-Mar-2024 00:00:01"],
        ["30 April 2024 23:59:59", "1 May 2024 00:00:00", "1 May 2024 00:00:01"],
        ["Dec 31, 2023 23:59:59", "Jan 1, 2024 00:00:00", "Jan 1, 2024 00:00:01"],
        ["23:59:59", "00:00:00", "00:00:01"],
        ["59:59.0", "00:00.0", "00:01.0"],
    ],
    ids=lambda stamps: stamps[0],
)
def test_stamps_a_second_apart_stay_so_across_midnight(read, stamps):
    table = read(timed("Stamp", stamps))
    assert (table.columns, table.period_s) == ([[0.5, 1.5, 2.5]], 1)
    assert (table.missed, table.warnings) == (0, "")


def test_the_date_may_have_a_column_of_its_own(read):
    table = read("Date;Time;a\n01.03.2024;10:00:00,0;1,5\n01.03.2024;10:00:00,5;2,5\n")
    assert (table.columns, table.period_s) == ([[1.5, 2.5]], 0.5)


def test_a_row_counter_before_the_time_is_not_a_channel(read):
    table = read(",time_s,a\n0,0.0,5.5\n1,0.5,2.5\n2,1.0,7.5\n3,1.5,1.5\n")
    assert table.columns == [[5.5, 2.5, 7.5, 1.5]]
    assert "counts rows" in table.warnings


@pytest.mark.parametrize(("heading", "warned"), [("Time", 1), ("Dauer [s]", 1), ("Note", 0)])
def test_a_time_column_of_text_gives_no_rate_and_says_so(save, heading, warned):
    history = History(save(timed(heading, ["0.0 s", "0.5 s", "1.0 s", "1.5 s"])))
    pieces = [piece.tolist() for piece in history.read([history.find("a")])]
    assert (pieces, history.timeline.period_s) == ([[[0.5, 1.5, 2.5, 0.5]]], None)
    assert ["could not be read as times" in text for text in history.warnings] == [True] * warned


def test_a_chosen_channel_goes_by_its_own_time_column(save):
    path = save("Time (s),a,Time (s),b\n0,5,0,1\n1,2,0.25,9\n2,7,0.5,3\n")
    history = History(path)
    assert summarize(history)[0].rate_hz == 1
    assert "several time columns" in history.warnings[0]
    history = History(path)
    assert [piece.tolist() for piece in history.read([history.find("b")])] == [[[1, 9, 3]]]
    assert (history.timeline.period_s, history.warnings) == (0.25, [])


@pytest.mark.parametrize("mark", ["", '"'])
def test_stamps_keep_their_step_across_midnight_and_the_pieces_of_a_long_file(read, mark):
    moments = np.datetime64("2024-02-29T23:55") + np.arange(50_000) * np.timedelta64(8, "ms")
    rows = [f"{mark}{stamp}{mark},{at % 7}\n" for at, stamp in enumerate(moments.astype(str))]
    rows[45_000] = "# paused\n"
    table = read("Time,a\n" + "".join(rows))
    assert (table.period_s, table.missed, table.warnings) == (pytest.approx(0.008), 1, "")
