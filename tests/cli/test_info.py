import json

import pytest

from support.service import axlegauge


@pytest.fixture
def log(tmp_path):
    path = tmp_path / "log.csv"
    path.write_text("Time;Stress (MPa);raw;note\n0,0;12,5;7;ok\n0,5;;9;ok\n1,0;-3,25;8;kerb\n")
    return path


def test_json_is_alone_on_standard_output_and_warnings_go_to_standard_error(log):
    result = axlegauge("info", log, "--json")
    keys = ("name", "unit", "samples", "missed", "rate_hz", "min", "max")
    assert [[one[key] for key in keys] for one in json.loads(result.stdout)["channels"]] == [
        ["Stress", "MPa", 2, 1, 2, -3.25, 12.5],
        ["raw", None, 3, 0, 2, 7, 9],
    ]
    assert result.returncode == 0
    assert "warning: log.csv: 'Time' has no unit" in result.stderr
    assert "not channels: note" in result.stderr


def test_the_table_has_a_row_for_each_channel(log):
    assert [line.split() for line in axlegauge("info", log).stdout.splitlines()[4:6]] == [
        ["Stress", "MPa", "2", "2", "1", "2", "-3.25", "12.5"],
        ["raw", "-", "3", "3", "0", "2", "7", "9"],
    ]


def test_an_ambiguous_file_exits_2_and_is_read_with_the_flag_that_it_names(log):
    log.write_text("1,5\n2,25\n3,75\n")
    result = axlegauge("info", log, "--json")
    assert (result.returncode, result.stdout) == (2, "")
    assert result.stderr.startswith(f"error: {log}: ")
    assert "--decimal comma" in result.stderr
    result = axlegauge("info", log, "--json", "--decimal", "comma")
    assert json.loads(result.stdout)["channels"][0]["max"] == 3.75


def test_a_heading_cannot_steer_the_terminal(log):
    log.write_text("gauge\x1bc\n1.5\n2.5\n")
    assert "gauge?c" in axlegauge("info", log).stdout
