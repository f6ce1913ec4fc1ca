"""A spoiled measurement never reads as good, through any command, and a sound one does."""

import csv
import json

import numpy as np
import pytest
from docx import Document
from scipy import signal

from support.command import refusal_of, result_of, run

RATE_HZ, SAMPLES, STATIC_KN, MPA_PER_KN, MPA_PER_UE = 200, 30_000, 160, 0.8, 0.21
M = "--material 10khsnd-housing --distance 1.1"
K = "--notch 2 --k-prime 1060 --n-prime 0.14 --sigma-f 1160 --b -0.081 --epsilon-f 1.1 --c -0.65"
PLAN = "--target 150000 --rated-load"


def axle_load_kn(rng, deviation_kn):
    """Noise through two resonances, the body's and the wheel's. A wheel cannot pull on the road."""
    body, wheel = (
        signal.lfilter(*signal.iirpeak(hz, q, fs=RATE_HZ), rng.normal(size=SAMPLES))
        for hz, q in ((1.7, 2), (10.5, 8))
    )
    swing = signal.sosfiltfilt(signal.butter(4, 18, fs=RATE_HZ, output="sos"), body + 0.25 * wheel)
    return (STATIC_KN + deviation_kn * swing / swing.std()).clip(0)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("spoiled"), np.random.default_rng(77)
    rough_kn, mild_kn, noise = (
        axle_load_kn(rng, 55),
        axle_load_kn(rng, 35),
        rng.normal(size=SAMPLES),
    )
    stress = MPA_PER_KN * rough_kn
    cut, strain = stress.clip(max=185), stress / MPA_PER_UE
    fast = signal.resample_poly(strain - strain.mean(), 10, 1) + strain.mean()
    grids = {
        f"rosette_{deg}_ue": strain * (0.525 + 0.325 * np.cos(np.radians(2 * deg + 40)))
        for deg in (0, 45, 90)
    }
    odometer = 98_765 + np.linspace(0, 1.1, SAMPLES)
    odometer[:3] = 0
    files = {
        "sound": (RATE_HZ, {"stress_mpa": stress}),
        "sound-strain": (RATE_HZ, {"strain_ue": strain}),
        "sound-load": (RATE_HZ, {"load_kn": rough_kn}),
        "mild": (RATE_HZ, {"load_kn": mild_kn}),
        "mild-zeroed": (RATE_HZ, {"load_kn": mild_kn - STATIC_KN}),
        "clipped": (RATE_HZ, {"stress_mpa": cut}),
        "clipped-noisy": (RATE_HZ, {"stress_mpa": cut + 0.15 * noise}),
        "clipped-filtered": (RATE_HZ, {"stress_mpa": signal.filtfilt(*signal.butter(4, 0.5), cut)}),
        "clipped-fast": (10 * RATE_HZ, {"strain_ue": fast.round().clip(max=880)}),
        "slow": (5, {"stress_mpa": stress[::40]}),
        "dead": (RATE_HZ, {"load_kn": STATIC_KN + 1.2 * noise}),
        "one-dead": (RATE_HZ, {"banjo_ue": 550 + 4 * noise, "seat_ue": 0.6 * strain}),
        "rosette": (RATE_HZ, grids),
        "odometer": (None, {"distance_km": odometer, "stress_mpa": stress}),
        "seat": (RATE_HZ, {"seat_mpa": 0.6 * stress}),
        "banjo": (RATE_HZ, {"banjo_mpa": MPA_PER_KN * mild_kn}),
    }
    for name, (rate_hz, columns) in files.items():
        rows = np.column_stack(list(columns.values()))
        headings = ["time_s"] * bool(rate_hz) + list(columns)
        if rate_hz:
            rows = np.column_stack([np.arange(len(rows)) / rate_hz, rows])
        np.savetxt(
            folder / f"{name}.csv", rows, "%.5f", ",", header=",".join(headings), comments=""
        )
    duties = {
        "sound": {"sound-load": 0.3, "mild": 0.7},
        "dead": {"dead": 0.3, "mild": 0.7},
        "clipped": {"clipped": 1},
        "two-gauges": {"seat": 0.5, "banjo": 0.5},
    }
    shared = 'material = "10khsnd-housing"\ncoefficient = 0.8\ndistance_km = 1.1\n'
    for name, roads in duties.items():
        tables = (f'[[road]]\nfile = "{file}.csv"\nshare = {x}\n' for file, x in roads.items())
        (folder / f"{name}.toml").write_text(shared + "".join(tables))
    return folder


@pytest.fixture(autouse=True)
def _in_the_folder(folder, monkeypatch):
    monkeypatch.chdir(folder)


def result(command):
    return result_of(*command.split())


def doubts(found):
    """The findings that are worse than a note, by code."""
    return {one["code"]: one for one in found["findings"] if one["severity"] != "note"}


def life_km(command):
    return result(command)["channels"][0]["life_km"]


@pytest.mark.parametrize(
    "command",
    [
        f"analyze sound.csv {M}",
        f"analyze sound-strain.csv {M}",
        "mix sound.toml",
        f"bench-plan sound.toml {PLAN} 160",
        f"strain-life sound.csv {K}",
        "psd sound.csv",
        f"batch sound.csv {M} --workers 1",
        "design correspond --duty sound.toml --load 300",
        f"design correspond --duty sound.toml --load 300 {K.removeprefix('--notch 2')}",
        "design size --cycles 1e6",
        "design sweep --coefficient 1 --speeds 40",
        "simulate --output ride.csv",
    ],
)
def test_sound_input_is_good(command):
    done = run(*command.split(), "--strict")
    assert (done.code, "Trust: good." in done.out) == (0, True), done.err


@pytest.mark.parametrize("name", ["clipped", "clipped-noisy", "clipped-filtered", "clipped-fast"])
def test_clipping_leaves_only_an_upper_bound(name):
    found = result(f"analyze {name}.csv {M}")
    assert (found["trust"], found["channels"][0]["life_status"]) == ("bad", "upper-bound")
    assert "clipping" in doubts(found)


def test_clipping_below_the_limit_is_not_taken_for_no_damage():
    found = result(f"analyze clipped.csv {M} --rule miner")
    assert (found["trust"], found["channels"][0]["life_status"]) == ("bad", "no-verdict")


@pytest.mark.parametrize(
    "command",
    [
        "mix clipped.toml",
        f"bench-plan clipped.toml {PLAN} 125",
        f"strain-life clipped.csv {K}",
        "psd clipped.csv",
        f"batch clipped.csv sound.csv {M} --workers 1",
        "design correspond --duty clipped.toml --load 300",
    ],
)
def test_every_command_reports_clipping_and_obeys_strict_and_accept(command):
    done = run(*command.split(), "--strict")
    assert (done.code, "Trust: BAD (clipping" in done.out) == (1, True)
    assert done.err.splitlines()[0].endswith("[bad: clipping]")
    found = result(f"{command} --accept clipping")
    assert "clipping" not in doubts(found)
    assert "Did you mean clipping?" in refusal_of(*command.split(), "--accept", "cliping")


def test_a_bad_road_does_not_show_that_the_norm_covers_it():
    assert "covers it" not in run(*f"bench-plan clipped.toml {PLAN} 125".split()).out


@pytest.mark.parametrize(("name", "code"), [("clipped", "clipping"), ("slow", "slow-sampling")])
def test_strain_life_has_the_findings_of_analyze(name, code):
    by_stress, by_strain = result(f"analyze {name}.csv {M}"), result(f"strain-life {name}.csv {K}")
    assert doubts(by_strain)[code] == doubts(by_stress)[code]


@pytest.mark.parametrize("accept", ["", "--accept dead-gauge --accept no-verdict"])
def test_a_dead_channel_gives_no_life_and_its_neighbour_is_not_the_part(accept):
    command = f"analyze one-dead.csv {M} {accept}"
    banjo, seat = result(command)["channels"]
    assert (banjo["life_status"], banjo["life_km"]) == ("no-verdict", None)
    assert seat["life_status"] == "estimate"
    assert run(*command.split()).out.startswith("No verdict for banjo_ue. For seat_ue alone:")


def test_a_life_beside_a_dead_channel_is_marked_in_every_command():
    assert result(f"analyze one-dead.csv {M}")["trust"] == "bad"
    assert "at seat_ue alone" in run(*f"strain-life one-dead.csv {K}".split()).out
    assert "seat_ue alone" in run(*f"batch one-dead.csv {M} --workers 1".split()).out


@pytest.mark.parametrize("accept", ["", "--accept dead-gauge --accept no-verdict"])
def test_a_dead_road_leaves_its_duty_with_no_verdict(accept):
    found = result(f"mix dead.toml {accept}")
    assert (found["life_status"], found["life_km"], found["trust"]) == ("no-verdict", None, "bad")
    assert [one["road"] for one in found["findings"] if one["code"] == "dead-gauge"] == ["dead"]


@pytest.mark.parametrize(
    ("command", "code", "words"),
    [
        ("mix two-gauges.toml", "different-gauges", ["seat_mpa", "banjo_mpa", "key “channel”"]),
        (f"analyze rosette.csv {M}", "rosette-grids", ["rosette"]),
        (
            f"analyze sound-strain.csv {M} --modulus 29000",
            "implausible-value",
            ["ksi", "--modulus"],
        ),
        (
            f"analyze mild-zeroed.csv {M} --coefficient 0.8 --mean-stress swt",
            "static-load-missing",
            ["--static-load"],
        ),
        (f"analyze sound-load.csv {M} --coefficient -0.8 --mean-stress swt", "mean-sign", ["sign"]),
        (f"bench-plan sound.toml {PLAN} 16", "implausible-value", ["tonnes", "--rated-load"]),
    ],
)
def test_a_slip_is_doubted_until_it_is_accepted(command, code, words):
    done = run(*command.split(), "--strict", "--json")
    assert (done.code, json.loads(done.out)["trust"]) == (1, "doubtful")
    line = next(one for one in done.err.splitlines() if one.endswith(f"[doubtful: {code}]"))
    assert [word for word in ["warning: ", *words] if word not in line] == []
    accepted = run(*command.split(), "--strict", "--accept", code)
    assert (accepted.code, "Accepted by the user" in accepted.err) == (0, True), accepted.err


def test_a_stress_that_no_steel_carries_is_bad():
    found = result(f"analyze sound-strain.csv {M} --unit MPa")
    assert doubts(found)["implausible-value"]["severity"] == "bad"


def test_an_odometer_that_wakes_late_does_not_lengthen_the_life():
    found = life_km("analyze odometer.csv --material 10khsnd-housing")
    assert found == pytest.approx(life_km(f"analyze sound.csv {M}"), rel=0.01)


def test_a_tensile_mean_never_lengthens_a_life():
    mild = f"analyze mild.csv {M} --coefficient 0.8 --mean-stress"
    assert life_km(f"{mild} slope-ratio --slope-ratio 1.5") <= life_km(f"{mild} none")


def test_the_flag_adds_to_what_a_duty_file_accepts(folder):
    text = (folder / "two-gauges.toml").read_text().replace("seat.csv", "clipped.csv")
    text = text.replace("banjo.csv", "seat.csv") + '[[road]]\nfile = "banjo.csv"\nshare = 0.2\n'
    (folder / "both.toml").write_text('accept = ["clipping"]\n' + text.replace("0.5", "0.4"))
    assert set(doubts(result("mix both.toml"))) == {"different-gauges"}
    assert result("mix both.toml --accept different-gauges")["trust"] == "good"


def test_a_batch_lists_each_rows_trust_and_codes(folder):
    found = result(f"batch clipped.csv sound.csv none.csv {M} --workers 1 --output rows.csv")
    with (folder / "rows.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = [(row["trust"], row["findings"].split()) for row in csv.DictReader(file)]
    assert [(trust, "clipping" in codes) for trust, codes in rows] == [
        ("bad", True),
        ("good", False),
        ("bad", False),
    ]
    assert set(doubts(found)) == {"clipping", "channel-left-out"}
    assert doubts(found)["clipping"]["road"] == "clipped.csv"


@pytest.mark.parametrize(
    ("name", "codes"), [("sound", []), ("clipped", ["clipping"]), ("dead", ["dead-gauge"])]
)
def test_a_bearings_load_passes_the_signal_checks(name, codes):
    bearing = "--coefficient 0.8 --shares 0.2 --ratings 200 --rpm 300"
    done = run(*f"design bearings --history {name}.csv {bearing} --strict --json".split())
    assert (done.code, list(doubts(json.loads(done.out)["history"]))) == (len(codes), codes)


def test_a_ride_that_lacks_the_bounce_is_doubted_at_every_speed():
    found = result("design sweep --coefficient 1.5 --force inertia --speeds 20,40 --length 0.3")
    assert doubts(found)["from-acceleration"]["road"] is None
    assert [one["trust"] for one in found["speeds"]] == ["doubtful", "doubtful"]


@pytest.mark.parametrize(
    ("accept", "trust", "kind"),
    [("", "Trust: BAD (clipping)", "bad"), ("--accept clipping", "Trust: good", "note")],
)
def test_the_report_heads_with_the_trust_and_lists_the_findings(accept, trust, kind):
    result(f"analyze clipped.csv {M} --report out.docx {accept}")
    report = Document("out.docx")
    assert report.paragraphs[3].text.startswith(trust)
    first = [cell.text for cell in report.tables[0].rows[1].cells]
    assert first[0].split() == [kind, "clipping"]
    assert first[1].startswith("Accepted by the user") == bool(accept)
