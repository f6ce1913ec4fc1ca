"""Reading roads, speeds, vehicles and tables of lives from files."""

import numpy as np
import pytest

from axlegauge.design import TYPICAL_TRUCK
from axlegauge.formats.config.vehicle_file import read_vehicle, vehicle_text
from axlegauge.formats.tables.life_table import fit_table
from axlegauge.formats.tables.road_file import read_road, read_speeds
from axlegauge.formats.text.dialect import DialectOptions
from axlegauge.signals.errors import InputError

from support.shared import shared_file, truth_of


@pytest.fixture
def file(tmp_path):
    def write(text, name="given.csv"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def test_the_real_profile():
    road, truth = (
        read_road(shared_file("data/road_profile.txt")),
        truth_of("road_profile.txt")["truth"],
    )
    assert road.distance_m[[0, -1]].tolist() == truth["distance_m"]
    assert (len(road.elevation_m), road.elevation_m.max()) == (
        truth["samples"],
        truth["main"]["max"],
    )
    assert "read 'column 1' as distance_m" in road.warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        "distance_m,elevation_m\n0,0.01\n10,0.03\n20,0.02\n",
        "Height (mm);Station (km)\n10;0\n30;0,01\n20;0,02\n",
        "x\tz\nm\tcm\n0\t1\n10\t3\n20\t2\n",
        "distance_m,left_mm,right_mm\n0,0,20\n10,40,20\n20,20,20\n",
        "point,Distance [m],speed_kmh,Elevation in m\n1,0,9,0.01\n2,10,9,0.03\n3,20,9,0.02\n",
        "Расстояние, м;Высота, мм\n0;10\n10;30\n20;20\n",
    ],
)
def test_a_road_is_read_by_its_headings_and_units(file, text):
    road = read_road(file(text))
    assert np.array([road.distance_m, road.elevation_m]) == pytest.approx(
        np.array([[0, 10, 20], [0.01, 0.03, 0.02]])
    )
    assert road.warnings == []


def test_speeds_and_stops_are_read_in_their_units(file):
    pace = read_speeds(file("distance_km,speed (m/s),stop_min\n0,10,\n0.05,,\n0.1,0,2\n0.3,20,\n"))
    assert pace.time_s.tolist() == pytest.approx([0, 20, 140, 160])


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        (read_road, "0 0\n2 0\n1 0\n3 0\n", "given.csv: The distance runs backwards"),
        (read_road, "distance_m,elevation_m\n0,0\n1,0\n2,x1\n3,0\n4,0\n", "Line 4 has 'x1'"),
        (read_road, "distance (yd),elevation_m\n0,0\n1,0\n2,0\n", "unit of .*yd.* is not known"),
        (read_road, "distance_m,height_10_mm\n0,0\n1,0\n2,0\n", "is not known"),
        (read_road, "time_s,elevation_m\n0,0\n1,0\n2,0\n", "one column headed distance_m"),
        (read_road, "distance_m,speed_kmh\n0,9\n1,9\n2,9\n", "one elevation_m"),
        (read_road, "0 0 0\n1 0 0\n2 0 0\n", "one column headed distance_m"),
        (read_road, "x,height_a,height_b\n0,0,0\n1,0,0\n2,0,0\n", "several columns of elevation"),
        (read_speeds, "time_s,speed_kmh\n0,9\n50,9\n", "one column headed distance_m"),
    ],
)
def test_a_bad_table_along_the_road_is_refused_with_its_cause(file, read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(file(text))


def test_a_vehicle_comes_back_from_its_file(file):
    text = vehicle_text(TYPICAL_TRUCK)
    assert read_vehicle(file(text, "truck.toml")) == TYPICAL_TRUCK
    lines = [line for line in text.splitlines() if not line.startswith(("name", "bal", "typ"))]
    two = read_vehicle(file("\n".join(lines), "own.toml"))
    assert (two.name, two.typical, len(two.axles)) == ("own", False, 2)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("unsprung_mass_kg = 1200", "unsprung_mass_kg = -1200", "rear.unsprung_mass_kg must be"),
        ("sprung_mass_kg = 29700", "sprung_mass_kg = 29.7", "t.toml: sprung_mass_kg must be from"),
        ("tyre_kn_m = 2000", "tire_kn_m = 2000", "front.tire_kn_m is not a known key. Write tyre"),
        ("wheelbase_m = 4.6", "", "wheelbase_m is missing"),
        ("wheelbase_m = 4.6", "wheelbase_m = nan", "wheelbase_m must be a number"),
    ],
)
def test_a_bad_vehicle_is_refused_with_its_key(file, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read_vehicle(file(vehicle_text(TYPICAL_TRUCK).replace(old, new), "t.toml"))


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("life,failed\n100,1\n250,1\n300,0\n300,0\n", None),
        ("Censored;Mileage (km)\nno;100\nno;250\nyes;300\nyes;300\n", "km"),
        ("serial,cycles to failure,state\n71,100,F\n72,250,F\n73,300,S\n74,300,S\n", "cycles"),
        ("life (1000 km),count,failed\n100,1,TRUE\n250,1,TRUE\n300,2,FALSE\n", "1000 km"),
    ],
)
def test_lives_are_read_as_people_write_them(file, text, unit):
    fit = fit_table(file(text), DialectOptions())
    assert (fit.failures, fit.survivors, fit.longest, fit.unit) == (2, 2, 300, unit)
    assert [one.life for one in fit.points] == [100, 250]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("life,status\n100,1\n250,1\n300,0\n", "'status' may tell which parts failed"),
        ("life,note\n100,\n250,\n300,survived\n", "'note' may tell"),
        ("life,failed\n100,1\n250,\n300,0\n", "Line 3 has '' under 'failed'"),
        ("life,failed\n100,1\n250,2\n300,0\n", "Line 3 has '2'"),
        ("life,failed\n100,1\n-250,1\n", "Line 3 has a life of -250"),
        ("life,failed\n100,0\n250,0\n", "No part has failed"),
        ("life,failed,censored\n100,1,0\n250,1,1\n", "they differ"),
        ("100 1\n250 1\n300 0\n", "one column headed life"),
    ],
)
def test_unclear_lives_are_refused_with_their_cause(file, text, cause):
    with pytest.raises(InputError, match=cause):
        fit_table(file(text), DialectOptions())
