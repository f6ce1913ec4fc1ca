import io
from dataclasses import fields

import docx
import openpyxl
import pytest

from axlegauge.jobs.options import RatingOptions

from support.command import result_of, run
from support.roads import HOUSING, as_csv, cycles_to_failure, road
from support.service import cycle, gather

WELD = {"endurance_limit_mpa": 40, "knee_cycles": 1e7, "slope": 3, "psi": 0, "scatter": 0.2}


def ok(answer):
    assert answer.is_success, answer.text
    return answer.json()


def refused(answer, status=422):
    assert answer.status_code == status, answer.text
    return answer.json()["detail"]


def upload(client, text, **form):
    return ok(
        client.post(
            "/imports", files={"file": ("road.csv", text)}, data={"material": HOUSING} | form
        )
    )


@pytest.fixture(scope="module")
def records(service):
    dirt = as_csv(road(65, mean=200), "load_kn")
    return (
        upload(service, dirt, name="Грязь / dirt", coefficient=0.8, distance=0.5)["id"],
        upload(service, "amplitude,mean,count\n200,0,300\n", unit="MPa", distance=10)["id"],
    )


def body(records, **changes):
    roads = [{"name": f"r{at}", "record": one, "share": 0.5} for at, one in enumerate(records)]
    return {"name": "quarry", "roads": roads} | changes


def test_a_table_is_a_record_with_no_samples(client, records):
    path = f"/records/{records[1]}"
    assert ok(client.get(path))["kind"] == "table"
    for query in ({}, {"rule": "miner"}):
        (result,) = ok(client.get(f"{path}/assessment", params=query))["channels"]
        assert result["life_km"] == pytest.approx(cycles_to_failure(200) / 30)
    assert ok(client.get(f"{path}/rainflow"))["moments"] is None
    for route in ("samples?channel=1", "trace?channel=1", "psd", "counts?method=peaks&channel=1"):
        assert "table of cycles" in refused(client.get(f"{path}/{route}"))


def test_a_duty_gives_what_the_command_gives_and_its_files_do_the_planned_damage(
    client, records, tmp_path
):
    duty = ok(client.post("/duties", json=body(records, bench={"target": 5000, "frequency": 5})))
    path = f"/duties/{duty['id']}"
    lives = [
        ok(client.get(f"/records/{one}/assessment"))["channels"][0]["life_km"] for one in records
    ]
    mix, plan = ok(client.get(f"{path}/mix")), ok(client.get(f"{path}/bench-plan"))
    assert mix["life_km"] == pytest.approx(2 / (1 / lives[0] + 1 / lives[1]))
    assert ok(client.get(f"{path}/rainflow"))["damage"] == pytest.approx(mix["damage"])
    assert ok(client.get(f"{path}/bench-plan?target=10000"))["damage"] == pytest.approx(
        2 * plan["damage"]
    )
    for route, damage in (("programme.csv", plan["damage"]), ("histories/1.csv", 0.5 / lives[0])):
        (file := tmp_path / "a.csv").write_bytes(client.get(f"{path}/{route}").content)
        found = result_of("analyze", file, "--coefficient", 0.8)
        assert found["channels"][0]["damage"] == pytest.approx(damage, rel=0.01)
    assert "table of cycles" in refused(client.get(f"{path}/histories/2.csv"))
    report = docx.Document(io.BytesIO(client.get(f"{path}/report.docx").content))
    assert {mix["verdict"], plan["verdict"]} <= {one.text for one in report.paragraphs}

    ok(client.put(path, json=duty | {"settings": {"rule": "miner"}}))
    assert ok(client.get(f"{path}/mix"))["life_km"] == mix["by_rule"]["miner"]["life_km"]
    assert client.delete(path).status_code == 204
    refused(client.get(f"{path}/mix"), 404)


def test_a_plan_is_kept_only_if_it_can_be_made_and_never_blocks_the_report(client):
    table = upload(client, "amplitude_mpa,count\n130,300\n", distance=10)["id"]
    duty = ok(client.post("/duties", json=body([table, table])))
    path, options = f"/duties/{duty['id']}", {"target": 5e4, "coefficient": 0.8}
    assert "coefficient" in refused(client.put(f"{path}/bench-plan", json={"target": 5e4}))
    assert ok(client.get(path)) == duty
    plan = ok(client.put(f"{path}/bench-plan", json=options))
    assert plan == ok(client.get(f"{path}/bench-plan"))

    ok(client.put(path, json=ok(client.get(path)) | {"settings": {"rule": "miner"}}))
    report = docx.Document(io.BytesIO(client.get(f"{path}/report.docx").content))
    cells = [cell.text for table in report.tables for row in table.rows for cell in row.cells]
    assert any("There is no bench plan. The duty" in text for text in cells)
    assert "a road of the duty “quarry”" in refused(client.delete(f"/records/{table}"), 409)
    client.delete(path)
    assert client.delete(f"/records/{table}").status_code == 204


def test_a_duty_that_cannot_be_is_not_kept(client, records):
    before, (one, other) = ok(client.get("/duties")), body(records)["roads"]
    undated = upload(client, "a (MPa)\n0\n300\n")["id"]
    for roads, cause in (
        ([one, other | {"share": 0.4}], "add up to 0.9, not to 1: “r0” 0.5, “r1” 0.4"),
        ([one, other | {"record": undated}], "Road “r1”: It has no distance"),
        ([one, other | {"record": "gone"}], "Road “r1”: There is no record"),
        ([one, other | {"record": None}], "Road “r1”: Give it a record"),
        ([one, other | {"shares": 1}], "shares is not known"),
    ):
        assert cause in refused(client.post("/duties", json=body(records, roads=roads)))
    settings = {"mean_stress": "goodman"}
    assert "the field “tensile_strength”" in refused(
        client.post("/duties", json=body(records, settings=settings))
    )
    assert ok(client.get("/duties")) == before


def test_a_bench_test_is_told_in_kilometres_while_it_is_recorded(client, records):
    duty = ok(client.post("/duties", json=body(records, settings={"rule": "elementary"})))
    life_km = ok(client.get(f"/duties/{duty['id']}/mix"))["life_km"]
    load = ok(client.get("/rig"))["load"]
    cycle(client, 400, 5)
    path = (
        "/records/" + ok(client.post("/records", json={"name": "bench", "duty": duty["id"]}))["id"]
    )
    gather(client, path, 1.5)
    running = ok(client.get(f"{path}/assessment"))
    assert "still running" in refused(client.get(f"{path}/report.docx"))
    ok(client.post(f"{path}/stop"))
    ok(client.put("/rig/load", json=load))
    seat = running["channels"][0]
    assert (running["settings"]["rule"], running["settings"]["duty"]["name"]) == (
        "elementary",
        "quarry",
    )
    assert seat["duty_km"] == pytest.approx(seat["damage_done"] * life_km)
    ended, afresh = (
        ok(client.get(f"{path}/assessment", params=q)) for q in ({}, {"duty": duty["id"]})
    )
    assert afresh["channels"][0]["duty_km"] == pytest.approx(ended["channels"][0]["duty_km"])

    report = docx.Document(io.BytesIO(client.get(f"{path}/report.docx").content))
    text = "\n".join(one.text for one in report.paragraphs)
    assert all(words in text for words in ("Simulated.", "km of “quarry”", "Calibration no."))


def test_a_records_files_and_details(client, records):
    path = f"/records/{records[0]}"
    (result,) = ok(client.get(f"{path}/assessment?rule=miner"))["channels"]
    answer = client.get(f"{path}/classes.xlsx?rule=miner")
    assert answer.headers["content-disposition"].startswith(
        'attachment; filename="_____-dirt.xlsx"'
    )
    *_, total = openpyxl.load_workbook(io.BytesIO(answer.content), data_only=True)["Classes"].values
    assert total[-1] == pytest.approx(result["damage"])
    again = upload(client, client.get(f"{path}/classes.txt").text)
    assert (
        ok(client.get(f"/records/{again['id']}/assessment"))["channels"][0]["cycles"]
        == result["cycles"]
    )
    exceedance = ok(client.get(f"{path}/counts?method=exceedance&channel=1&residue=repeat"))
    assert exceedance["counts"][0] == pytest.approx([result["cycles"] * per for per in (1, 2, 60)])
    spectrum = ok(client.get(f"{path}/psd", params={"field": records[0]}))
    assert spectrum["comparison"]["damage_ratio"] == 1
    assert spectrum["psd"]["mean"] == pytest.approx(160, abs=0.01)


def test_materials_are_added_edited_used_and_deleted(client, records, tmp_path):
    path = "/materials/Weld a/b"
    ok(client.put(path, json=WELD))
    edited = ok(client.put(path, json=ok(client.get(path.lower())) | {"knee_cycles": 2e7}))
    assert [one["name"] for one in ok(client.get("/materials"))["items"]] == [HOUSING, "Weld a/b"]
    (result,) = ok(
        client.get(f"/records/{records[1]}/assessment", params={"material": "weld a/b"})
    )["channels"]
    assert result["by_survival"]["50"]["life_km"] == pytest.approx(2e7 / 5**3 / 30)
    (file := tmp_path / "weld.toml").write_bytes(client.get(f"{path}?format=toml").content)
    assert result_of("material", "compare", file)["items"][0].items() <= edited.items()

    assert "built in" in refused(client.put(f"/materials/{HOUSING.upper()}", json=WELD))
    assert "The slope" in refused(client.put(path, json=WELD | {"slope": 0}))
    duty = ok(client.post("/duties", json=body(records, settings={"material": "weld a/b"})))
    assert "The duty “quarry” names" in refused(client.delete(path), 409)
    client.delete(f"/duties/{duty['id']}")
    assert client.delete(path).status_code == 204
    refused(client.get(path), 404)


def test_weld_classes_are_listed_with_their_knee_and_cut_off(client):
    listed = {one["name"]: one for one in ok(client.get("/materials?weld_classes=true"))["items"]}
    assert listed["en1993-90"] == ok(client.get("/materials/en1993-90"))
    assert (listed["en1993-90"]["built_in"], listed[HOUSING]["weld_class"]) == (True, False)
    curve = listed["en1993-90"]["sn_curve"]
    assert curve["knee"] == pytest.approx([5e6, 66.313 / 2], rel=1e-4)
    assert curve["cut_off"] == pytest.approx([1e8, 36.424 / 2], rel=1e-4)
    assert (curve["survival"], curve["ends_at_limit"]) == (0.977, True)
    assert listed["iiw-fat90"]["sn_curve"]["cut_off"] is None


def test_a_details_curve_never_takes_the_name_of_another_stored_curve(client):
    def found():
        return ok(client.get("/calculators/detail?variant=bracket-across&thickness=12"))

    assert (found()["name"], found()["built_in"]) == ("iiw-fat80", True)
    ok(client.put("/materials/iiw-fat80", json=WELD))
    beside = found()
    client.delete("/materials/iiw-fat80").raise_for_status()
    assert (beside["name"], beside["built_in"]) == ("iiw-fat80 (2)", False)
    assert beside["endurance_limit_mpa"] == pytest.approx(40 * 0.2 ** (1 / 3))


def test_an_import_joins_a_housings_total_but_never_a_simulated_ones(client):
    records = [upload(client, "a (MPa)\n200\n-200\n200\n")["id"] for _ in range(2)]
    ids = {
        ok(client.patch(f"/records/{one}", json={"housing": name}))["housing_id"]
        for one, name in zip(records, ("SIM-1", "sim-1"), strict=True)
    }
    (housing_id,) = ids
    total = ok(client.get(f"/housings/{housing_id}"))
    assert (total["simulated"], set(total["records"])) == (False, set(records))
    assert total["life_used"] == pytest.approx(2 / cycles_to_failure(200))
    assert total in ok(client.get("/housings"))["items"]
    halved = ok(client.get(f"/housings/{housing_id}?critical-sum=0.5"))
    assert halved["life_used"] == pytest.approx(2 * total["life_used"])


def test_the_calculators(client):
    def get(name, **query):
        return ok(client.get(f"/calculators/{name}", params=query))

    factors = {"notch": 2, "size": 0.8, "surface": 0.9}
    assert get("estimate", tensile_strength=540, **factors)["slope"] == pytest.approx(4.5)
    iron = get("estimate", group="nodular-iron", tensile_strength=600, roughness=200)
    assert iron["endurance_limit_mpa"] == pytest.approx(178.625, abs=1e-3)
    assert get("part", material=HOUSING, **factors)["endurance_limit_mpa"] == pytest.approx(
        53.617, abs=1e-3
    )
    lives = {"bending_life": 2e4, "torsion_life": 5e4, "bending_slope": 6, "torsion_slope": 8}
    assert get("bending-torsion", **lives)["life"] == pytest.approx(2746.1, abs=0.05)
    steel = {
        "notch": 2.389837,
        "k_prime": 1060,
        "n_prime": 0.14,
        "sigma_f": 1160,
        "b": -0.081,
        "epsilon_f": 1.1,
        "c": -0.65,
    }
    for nominal in ({"amplitude": 375}, {"record": upload(client, "a (MPa)\n375\n-375\n")["id"]}):
        assert get("strain-life", **nominal, **steel)["swt"]["life_blocks"] == pytest.approx(
            2919.91, abs=0.01
        )
    assert get("norms")["items"] == result_of("norms")["items"]
    tests = "amplitude_mpa,cycles\n400,15625\n200,125000\n100,1e6\n25,1e8\n"
    assert "the field “runout”" in refused(
        client.post("/calculators/sn-fit", files={"file": tests})
    )
    fit = ok(client.post("/calculators/sn-fit", files={"file": tests}, data={"runout": 1e8}))
    assert (fit["slope"], fit["endurance_limit_mpa"]) == pytest.approx((3, 50))


def test_every_option_of_rating_is_a_flag_and_a_described_parameter(client):
    described = ok(client.get(client.base_url.copy_with(path="/openapi.json")))
    route = described["paths"]["/api/v1/records/{id}/assessment"]["get"]
    names = {one["name"] for one in route["parameters"] if one.get("description")}
    shown = run("analyze", "--help").out
    for option in fields(RatingOptions):
        assert option.name in names
        assert f"--{option.name.replace('_', '-')}" in shown
