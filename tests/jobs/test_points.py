"""Rosettes, hot spots, a factor and a material for each gauge, from files and imported records."""

import numpy as np
import pytest
from docx import Document
from scipy import signal
from scipy.interpolate import lagrange

from axlegauge.calibration import Conversion
from axlegauge.fatigue import Settings, assess, break_down
from axlegauge.fatigue.assessment.point import in_step
from axlegauge.formats import count_files
from axlegauge.jobs.file_options import FileOptions
from axlegauge.records.services.importing import store_file
from axlegauge.records.views.opening import open_record
from axlegauge.signals import InputError
from axlegauge.signals.block import Stretch, gathered

from support.command import refusal_of, result_of, run

RATE_HZ, SAMPLES, MPA_PER_UE = 200, 20_000, 0.21
WELD = ("--material", "iiw-fat100", "--distance", 1)


def road(seed):
    """Noise through the body's resonance, with a standard deviation of 1."""
    noise = np.random.default_rng(seed).normal(size=SAMPLES)
    swing = signal.sosfiltfilt(signal.butter(4, (1, 4), "band", fs=RATE_HZ, output="sos"), noise)
    return swing / swing.std()


STRESS, NOISE = 110 + 25 * road(1), np.random.default_rng(2).normal(size=SAMPLES)


def text_of(**columns):
    rows = np.column_stack([np.arange(SAMPLES) / RATE_HZ, *columns.values()])
    lines = (",".join(map(repr, row)).replace("nan", "") for row in rows.tolist())
    return "\n".join([",".join(["time_s", *columns]), *lines, ""])


def grids_ue(stress_mpa, angles_deg, direction_deg=30, poisson=0.3):
    """What grids at those angles read under a stress in one direction."""
    turned = np.radians(np.array(angles_deg) - direction_deg)
    shares = np.cos(turned) ** 2 - poisson * np.sin(turned) ** 2
    return {
        f"grid_{a}_ue": k * stress_mpa / MPA_PER_UE for a, k in zip(angles_deg, shares, strict=True)
    }


def codes(result, severity):
    return {one["code"] for one in result["findings"] if one["severity"] == severity}


def damage_of(stress_mpa, material="iiw-fat100"):
    return assess(stress_mpa, Settings(material=material)).channels[0].damage


@pytest.fixture(scope="module")
def weld(save):
    return save(text_of(a_mpa=STRESS, b_mpa=0.85 * STRESS, plate_mpa=1.3 * STRESS), "weld.csv")


@pytest.fixture(scope="module")
def rosette(save):
    return save(text_of(**grids_ue(STRESS, (0, 45, 90))), "rosette.csv")


@pytest.mark.parametrize(
    ("spot", "stresses", "at_toe"),
    [
        ("a@4,b@10", "120,100,0", 133.333),
        ("b@10,a@4", "120,100,0", 133.333),
        ("a@4,b@9,c@14", "120,102,94", 141.600),
        ("1@5mm, 2@11mm, C@20mm", "120,102,94", 142.741),
    ],
)
def test_the_reference_hot_spots(save, spot, stresses, at_toe):
    file = save(f"a,b,c\n0,0,0\n{stresses}\n0,0,0\n")
    point = result_of("analyze", file, "--unit", "MPa", "--hot-spot", spot)["channels"][0]
    assert (point["name"], point["max_stress_mpa"]) == ("hot_spot", pytest.approx(at_toe, abs=5e-4))


@pytest.mark.parametrize("seed", range(5))
def test_a_hot_spots_weights_are_those_of_the_polynomial_through_its_gauges(seed):
    rng = np.random.default_rng(seed)
    distances, stresses = rng.permutation(rng.uniform([2, 9, 17], [5, 12, 20])), rng.normal(size=3)
    text = ",".join(f"{at}@{mm}" for at, mm in enumerate(distances))
    (point,) = Conversion(hot_spot=text).points(str)
    rows = stresses[list(map(int, point.channels))]
    assert point.stress(rows) == pytest.approx(lagrange(distances, stresses)(0))


def test_a_hot_spot_is_extrapolated_before_it_is_counted(save):
    near, far = STRESS, 0.8 * STRESS + 4 * road(3)
    file = save(text_of(a_mpa=near, b_mpa=far))
    counted = count_files(
        file, settings=Settings(material="iiw-fat100"), conversion=Conversion(hot_spot="a@4,b@10")
    )
    (point,), expected = counted.assessment().channels, damage_of((5 * near - 2 * far) / 3)
    assert (point.damage, point.trust) == (pytest.approx(expected), "good")
    assert sum(row.damage for row in break_down(counted).classes) == pytest.approx(expected)


@pytest.mark.parametrize("angles", [(0, 45, 90), (0, 60, 120)])
def test_a_rosette_finds_the_stress_and_its_direction(save, angles):
    grids = grids_ue(STRESS, angles, -20, 0.25)
    file, kind = save(text_of(**grids)), "-".join(map(str, angles))
    how = ("--rosette", ",".join(grids), "--rosette-kind", kind, "--poisson", 0.25)
    result = result_of("analyze", file, *WELD, *how)
    (point,) = result["channels"]
    assert (point["name"], point["plane_deg"], result["trust"]) == ("rosette", -20, "good")
    assert point["damage"] == pytest.approx(damage_of(STRESS))


def test_the_doubt_about_separate_grids_names_the_option_that_ends_it(rosette):
    assert "--rosette" in run("analyze", rosette, *WELD).err
    result = result_of("analyze", rosette, *WELD, "--rosette", "grid_0,grid_45,grid_90")
    assert "rosette-grids" not in {one["code"] for one in result["findings"]}


def test_a_static_load_and_a_factor_act_once_on_a_rosette(rosette):
    how = ("--rosette", "2,3,4", "--coefficient", 0.8, "--static-load", 50, "--factor", 1.5)
    result = result_of("analyze", rosette, *WELD, *how)
    assert result["channels"][0]["max_stress_mpa"] == pytest.approx(1.5 * (STRESS.max() + 40))
    assert (result["settings"]["factor"], "hot-spot-factor" in codes(result, "note")) == (1.5, True)


SPOILED = {
    "constant": (lambda own: 0 * own + 7, "dead-gauge"),
    "noise": (lambda own: 7 + NOISE, "dead-gauge"),
    "clipped": (lambda own: own.clip(max=np.quantile(own, 0.9)), "clipping"),
    "came off": (lambda own: np.where(np.arange(SAMPLES) < 9000, own, NOISE), "dead-gauge"),
    "gaps": (lambda own: np.where(np.arange(SAMPLES) % 4000 < 400, np.nan, own), "gaps"),
}


@pytest.mark.parametrize("fault", SPOILED)
@pytest.mark.parametrize("how", [("--rosette", "2,3,4"), ("--hot-spot", "3@4,2@10")])
def test_a_fault_in_one_gauge_is_the_points(save, how, fault):
    (spoil, code), grids = SPOILED[fault], grids_ue(STRESS, (0, 45, 90))
    grids["grid_0_ue"] = spoil(grids["grid_0_ue"])
    point = result_of("analyze", save(text_of(**grids)), *WELD, *how)["channels"][0]
    assert code in codes(point, "bad") | codes(point, "doubtful")
    if code == "dead-gauge" and how[0] == "--hot-spot":
        assert point["life_km"] is None


def test_pure_shear_with_two_unstrained_grids_has_a_doubted_life(save):
    strain = 1.3 * STRESS / MPA_PER_UE
    file = save(text_of(a_ue=0 * strain, b_ue=strain, c_ue=0 * strain))
    (point,) = result_of("analyze", file, *WELD, "--rosette", "a,b,c")["channels"]
    assert (point["trust"], abs(point["plane_deg"])) == ("doubtful", 45)
    assert point["damage"] == pytest.approx(damage_of(STRESS))


@pytest.mark.parametrize("far", [1.2 * STRESS, -0.85 * STRESS])
def test_swapped_distances_and_a_gauge_wired_backwards_are_doubted(save, far):
    file = save(text_of(a_mpa=STRESS, b_mpa=far))
    result = result_of("analyze", file, *WELD, "--hot-spot", "a@4,b@10")
    assert "hot-spot-gradient" in codes(result, "doubtful")


@pytest.mark.parametrize("owner", ["toe", "a"])
def test_the_critical_point_has_the_shortest_life_and_not_the_largest_stress(weld, owner):
    how = ("--hot-spot", "toe=a@4,b@10", "--gauge-material", f"{owner}=iiw-fat90")
    result = result_of("analyze", weld, "--material", "iiw-fat160", *how)
    toe, plate = result["channels"]
    assert (result["critical_channel"], result["settings"]["material"]) == ("toe", "iiw-fat90")
    assert toe["damage"] == pytest.approx(damage_of(1.1 * STRESS, "iiw-fat90"))
    assert plate["damage"] == pytest.approx(damage_of(1.3 * STRESS, "iiw-fat160"))


@pytest.mark.parametrize(
    ("given", "field", "words"),
    [
        ({"rosette": "a,b,x"}, "rosette", "no channel 'x'"),
        ({"rosette": "a,b"}, "rosette", "three channels"),
        ({"rosette": "a,b,A"}, "rosette", "same channel twice"),
        ({"rosette": "a,b,time_s"}, "rosette", "holds the time"),
        ({"rosette": "a,b,c"}, "rosette", "all hold strain or all hold stress"),
        ({"rosette": "a,b,c", "rosette_kind": "tee"}, "rosette_kind", "0-60-120"),
        ({"hot_spot": "a@4,b@4"}, "hot_spot", "different distances"),
        ({"hot_spot": "a@4,b@4.01"}, "hot_spot", "different distances"),
        ({"hot_spot": "a@4"}, "hot_spot", "two or three"),
        ({"hot_spot": "a,b"}, "hot_spot", "its distance"),
        ({"hot_spot": "a@4,5,b@10"}, "hot_spot", "its distance"),
        ({"hot_spot": "a@-4,b@nan"}, "hot_spot", "from 0.1 to 1000"),
        ({"hot_spot": "a@4,load@10", "coefficient_mpa_per_kn": 1}, "hot_spot", "in MPa, kN"),
        ({"hot_spot": "c_ue=a@4,b@10"}, "hot_spot", "named c_ue too"),
        ({"factor": 0}, "factor", "from 0.01"),
    ],
)
def test_a_point_that_cannot_be_is_refused_with_its_field(save, given, field, words):
    file = save("time_s,a_mpa,b_mpa,c_ue,load_kn\n0,1,2,3,4\n1,4,3,2,1\n")
    with pytest.raises(InputError, match=words) as refused:
        count_files(file, conversion=Conversion(**given))
    assert refused.value.field == field


def test_channels_at_different_rates_make_no_point(tmp_path):
    from nptdms import ChannelObject, TdmsWriter

    with TdmsWriter(file := tmp_path / "rates.tdms") as writer:
        for name, step_s in (("a", 0.01), ("b", 0.02)):
            about = {"wf_increment": step_s, "wf_start_offset": 0.0, "unit_string": "MPa"}
            writer.write_segment([ChannelObject("run", name, STRESS[:500], about)])
    assert "not sampled together" in refusal_of("analyze", file, "--hot-spot", "a@4,b@10")


def test_a_material_for_a_gauge_that_is_not_there_is_refused(weld):
    message = refusal_of("analyze", weld, "--gauge-material", "plat=iiw-fat80")
    assert "--gauge-material names 'plat'" in message


def test_a_duty_file_takes_points_to_a_life_a_bench_plan_and_a_report(weld, tmp_path):
    (duty := tmp_path / "duty.toml").write_text(
        'material = "iiw-fat160"\nhot_spot = ["a@4", "b@10"]\nfactor = 1.2\n'
        'gauge_material = "hot_spot=iiw-fat100"\n'
        f"[[road]]\nfile = '{weld}'\ndistance_km = 2\nshare = 1\n"
    )
    mix = result_of("mix", duty, "--report", report := tmp_path / "duty.docx")
    assert mix["life_km"] == pytest.approx(2 / damage_of(1.2 * 1.1 * STRESS))
    cells = [cell.text for table in Document(report).tables for cell in table._cells]
    assert any("a@4,b@10 mm from the toe" in text for text in cells)
    assert (
        result_of("bench-plan", duty, "--target", 1000, "--coefficient", 1)["channel"] == "hot_spot"
    )


def test_an_imported_record_gives_a_point_as_its_file_does(store):
    grids = {"load_kn": STRESS} | grids_ue(STRESS, (0, 45, 90))
    grids["grid_45_ue"][[5, 700]] = np.nan
    lines = text_of(**grids).splitlines(keepends=True)
    (path := store.folder / "upload").write_text("".join(lines[:3000] + lines[3100:]))
    settings, given = Settings(material="iiw-fat100"), Conversion(rosette="3,4,5", factor=2)
    (expected,) = count_files(path, settings=settings, conversion=given).assessment().channels
    how = {"file": "f.csv", "name": "f", "settings": settings, "options": FileOptions()}
    with_it = store_file(store, path, conversion=given, **how).id
    without = store_file(store, path, conversion=Conversion(), **how).id
    asked = Conversion(rosette="grid_0,grid_45,grid_90", factor=2)
    for view in (open_record(store, with_it), open_record(store, without, asked)):
        (point,) = view.count().assessment().channels
        assert (point.damage, point.missed) == (pytest.approx(expected.damage), 102)
        assert {one.code for one in point.findings} == {one.code for one in expected.findings}
        (first,) = gathered(view.samples("rosette", "principal-1"), np.inf)
        assert first.values.max() == pytest.approx(2 * STRESS.max())


@pytest.mark.parametrize("seed", range(5))
def test_histories_are_brought_in_step_however_they_are_cut(seed):
    rng = np.random.default_rng(seed)
    times = [np.flatnonzero(rng.random(300) < 0.8).astype(float) for _ in range(3)]
    histories = [
        iter([Stretch(one, at + one) for one in np.split(own, np.sort(rng.integers(0, 250, 9)))])
        for at, own in enumerate(times)
    ]
    (whole,) = gathered(in_step(histories), np.inf)
    shared = sorted(set(times[0]) & set(times[1]) & set(times[2]))
    assert whole.values.tolist() == [[at + time for time in shared] for at in range(3)]
