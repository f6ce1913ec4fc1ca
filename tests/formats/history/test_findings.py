import pickle

import numpy as np
import pytest

from axlegauge.formats.history.history import History
from axlegauge.formats.history.odometer import Odometer, choose_distance
from axlegauge.formats.history.speed_log import read_speed_log
from axlegauge.formats.io.errors import file_error
from axlegauge.formats.tables.cycle_table import open_input
from axlegauge.formats.text.lines import naming_the_file
from axlegauge.signals.errors import Field, InputError
from axlegauge.signals.findings import trust_of

from support.command import refusal_of
from support.shared import shared_file


def kinds(findings):
    return [(one.code, one.severity, one.field) for one in findings]


@pytest.mark.parametrize(
    ("text", "options", "kind"),
    [
        ("Time,a\n0,1.5\n0.1,7.5\n0.2,2.5\n", {}, ("file-guess", "note", "time_unit")),
        ("a;b\n7,125;1,500\n2,250;9,750\n", {}, ("file-guess", "doubtful", "decimal")),
        ("120,30,1000\n80,20,5000\n100,5,20\n", {}, ("file-guess", "doubtful", None)),
        ("time_s,a,time_s,b\n0,1,0,5\n1,7,1,2\n2,3,2,4\n", {}, ("file-guess", "note", "channel")),
        (
            "time_s,a,time_s,b\n0,1,0,5\n1,7,2,2\n2,3,4,4\n",
            {},
            ("file-guess", "doubtful", "channel"),
        ),
        ("time_s,a\n0,1\n1,7\n2,3\nTotal,11\n", {}, ("rows-left-out", "note", None)),
        ("time_s,a,b\n0,1,2\n1,7,2\n2,3,4\n3,5", {}, ("cut-off-file", "note", None)),
        ("a\n1.5\n-9999\n2.5\n", {}, ("missing-code", "doubtful", "missing")),
        ("a\n1.5\n-9999\n2.5\n", {"missing": "-9999"}, ("missing-code", "note", "missing")),
        ("time_s,a\n0,1\n1,7\n2,3\n0,4\n1,2\n", {}, ("uneven-time", "doubtful", "channel_column")),
        ("a\n1.5\n7.5\n", {"sheet": "2"}, ("unused-option", "note", "sheet")),
    ],
)
def test_a_doubt_has_its_code_severity_and_field_and_names_no_flag(read, text, options, kind):
    table = read(text, **options)
    assert kinds(table.findings) == [kind]
    assert table.warnings == table.findings[0].text
    assert "--" not in table.warnings


def test_a_class_table_with_a_hole_is_doubtful(save):
    rows = "0 to 10 5 3 4 0 -5 5\n10 to 20 5 7 9 0 -9 9\n90 to 100 1 48 48 0 -48 48\n"
    assert kinds(open_input(save(rows)).findings) == [("missing-classes", "doubtful", None)]


def test_a_distance_that_the_odometer_disputes_is_doubtful():
    def driven(*distances_km):
        odometers = [Odometer() for _ in distances_km]
        for odometer, distance_km in zip(odometers, distances_km, strict=True):
            odometer.feed(np.linspace(0, distance_km, 100))
        return odometers

    assert choose_distance(10, driven(4.9, 5)) == (10, [])
    assert kinds(choose_distance(10, driven(4, 5))[1]) == [
        ("distance-mismatch", "doubtful", "distance_km")
    ]


@pytest.mark.parametrize(
    "name",
    [
        "bridge_truck_strain.csv",
        "campbell_toa5.dat",
        "labview_3ch.lvm",
        "mts_cyclic_spanish.dat",
        "ncode_5ch.rsp",
        "road_profile.txt",
        "torque_calibration.csv",
    ],
)
def test_a_real_history_gets_notes_at_most(name):
    history = History(shared_file(f"data/{name}"))
    assert list(history.read(history.signals))
    assert trust_of(history.findings) == "good"


@pytest.mark.parametrize("name", ["gps_drive.nmea", "j1939_ride.log"])
def test_a_real_speed_log_gets_notes_at_most(name):
    assert trust_of(read_speed_log(shared_file(f"data/{name}")).findings) == "good"


def test_the_command_line_spells_the_options_of_a_refusal_as_flags(save):
    refusal = refusal_of("info", save("1,5\n2,25\n3,75\n"))
    assert "Give --decimal comma for the first, or --delimiter comma for the second." in refusal


def test_a_file_is_named_once_whatever_the_message_begins_with(tmp_path):
    path, other = tmp_path / "run", tmp_path / "run2"

    def named(error):
        with pytest.raises(InputError) as caught, naming_the_file(path), naming_the_file(path):
            raise error
        return pickle.loads(pickle.dumps(caught.value))

    assert str(named(file_error(path, " is empty."))) == f"{path} is empty."
    assert str(named(file_error(other, " is empty."))) == f"{path}: {other} is empty."
    error = named(InputError("Give ", Field("unit"), code="no-unit"))
    assert (error.code, error.field) == ("no-unit", "unit")
