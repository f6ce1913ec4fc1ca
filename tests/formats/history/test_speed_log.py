"""Speed and distance from J1939 and NMEA logs."""

import json
from contextlib import suppress
from functools import reduce

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from axlegauge.formats.history.speed_log import read_speed_log
from axlegauge.formats.history.vehicle_speed import read_fix
from axlegauge.signals import InputError

from support.service import axlegauge
from support.shared import shared_file


def sentence(body):
    return f"${body}*{reduce(int.__xor__, body.encode()):02X}\r\n"


def rmc(second, knots, status="A", date="250905", talker="GN", mode=",A"):
    clock = f"{second // 3600 % 24:02}{second // 60 % 60:02}{second % 60:02}.00"
    return sentence(f"{talker}RMC,{clock},{status},3925.9,N,11945.9,W,{knots},153.1,{date},,{mode}")


def frame(second, kmh, source=0x0B):
    raw = round(256 * kmh).to_bytes(2, "little").hex().upper()
    return f"({1e9 + second:.6f}) can0 18FEF1{source:02X}#FF{raw}FFFFFFFFFF\n"


def journey_of(tmp_path, lines):
    (tmp_path / "log").write_text("".join(lines))
    return read_speed_log(tmp_path / "log").journey()


@pytest.mark.parametrize(("name", "km"), [("j1939_ride.log", 1.475), ("gps_drive.nmea", 22.31)])
def test_real_logs_give_their_distance(name, km):
    journey = read_speed_log(shared_file(f"data/{name}")).journey()
    assert (journey.distance_km, journey.warnings) == (pytest.approx(km, rel=0.005), [])


def test_a_controller_that_sends_zero_or_nothing_does_not_shorten_the_distance(tmp_path):
    sources = ((72, 0x0B), (0, 0x17), (255.99, 0x00))
    lines = [frame(at / 10, *source) for at in range(1001) for source in sources]
    assert journey_of(tmp_path, lines).distance_km == pytest.approx(2, rel=0.01)


@pytest.mark.parametrize(
    "other",
    [
        sentence("PGRMC,A,218.8,100,,,,,,A,3,1,2,4,30"),
        sentence("PGRMC1,1,1,2,,,,2,W,N"),
        sentence("PUBX,00,081350.00,4717.113210,N,00833.915187,E,546.589,G3,2.1,2.0,0.007"),
        sentence("PMTK010,001").strip(),
        sentence("GPXYZ,1"),
        rmc(7, 99, mode=",S"),
        rmc(7, 99, mode=",N,V"),
        "12:00:01 * ",
        "\xb5b\x01\x07\x08\x00$*\x00\x00\x00\xff\x1a\x85\x9d\x10",
    ],
)
def test_what_else_a_receiver_sends_is_passed_over(tmp_path, other):
    talkers, modes = ("GP", "GL", "GA", "BD", "GB"), ("", ",A", ",D,V")
    lines = [other + rmc(at, 36, talker=talkers[at % 5], mode=modes[at % 3]) for at in range(101)]
    (tmp_path / "log").write_bytes("".join(lines).encode("latin-1"))
    journey = read_speed_log(tmp_path / "log").journey()
    assert (journey.distance_km, journey.warnings) == (pytest.approx(1.852), [])


@settings(derandomize=True)
@given(st.sampled_from(["GPRMC", "PGRMC", "PSRMC"]), st.text("0159.,-AVenif", max_size=40))
def test_a_sentence_of_any_fields_is_a_fix_or_none_or_garbled(name, fields):
    with suppress(ValueError):
        fix = read_fix(sentence(f"{name},120000,A,,,,,{fields}"))
        assert fix is None or (name == "GPRMC" and 0 <= fix.speed_kmh < 1000)


def test_midnight_without_a_date_is_no_step_back(tmp_path):
    journey = journey_of(tmp_path, [rmc(86_350 + at, 36, date="") for at in range(101)])
    assert (journey.distance_km, journey.warnings) == (pytest.approx(1.852), [])


def test_a_lost_fix_a_garbled_line_and_joined_logs_are_told(tmp_path):
    lines = [rmc(at, 36, "V" if 50 < at < 100 else "A") for at in range(151)]
    lines[10] = lines[10].replace("36", "96")
    journey = journey_of(tmp_path, 2 * lines)
    assert journey.distance_km == pytest.approx(2 * 1.852)
    for warning, words in zip(journey.warnings, ("line 11", "back in time", "100 s"), strict=True):
        assert words in warning


@pytest.mark.parametrize("text", ["", "time,speed\n0,1\n", frame(0, 50) + frame(60, 50)])
def test_a_log_with_no_run_of_speeds_is_refused(tmp_path, text):
    with pytest.raises(InputError, match="no run of speeds"):
        journey_of(tmp_path, [text])


def test_analyze_takes_its_distance_from_a_log_and_shows_damage_by_speed(tmp_path):
    times_s = np.arange(0, 200, 0.01)
    stress_mpa = np.where(times_s < 100, 150, 300) * np.sin(2 * np.pi * times_s)
    history = np.c_[times_s, stress_mpa]
    np.savetxt(tmp_path / "h.csv", history, delimiter=",", header="time_s,stress_mpa", comments="")
    (tmp_path / "log").write_text("".join(frame(at, 18 if at < 130 else 72) for at in range(300)))
    options = "--speed-log", tmp_path / "log", "--speed-offset", 30, "--json"
    result = json.loads(axlegauge("analyze", tmp_path / "h.csv", *options).stdout)
    assert result["settings"]["distance_km"] == pytest.approx(0.5 + 2, rel=0.005)
    slow, *_, fast = result["by_speed"]["classes"]
    assert (slow["from_kmh"], fast["from_kmh"]) == (10, 70)
    assert fast["damage_share"] / slow["damage_share"] == pytest.approx(2**4.336, rel=0.03)
