import re

import docx
import pytest
from playwright.sync_api import expect

from support.roads import HOUSING, as_csv, road
from support.service import demo

MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def client(browser, tmp_path_factory):
    with demo(tmp_path_factory.mktemp("durability") / "data") as (_, client):
        form = {"coefficient": 0.8, "distance": 0.5, "material": HOUSING, "name": "dirt"}
        stress = road(65, mean=200)
        stress[6000] = 600
        client.post("/imports", files={"file": as_csv(stress, "load_kn")}, data=form)
        yield client


def pick(field, words):
    field.select_option(field.locator("option", has_text=words).first.get_attribute("value"))


def test_from_roads_to_a_plan_a_report_and_a_bench_test_in_kilometres(new_tablet, client, tmp_path):
    tablet = new_tablet(client).open("live")
    page = tablet.page
    tablet.tap("Durability")
    tablet.tap("New duty")
    tablet.fill("Name of the duty", MARKUP)
    pick(page.get_by_label("Record", exact=True), "dirt")
    tablet.fill("Share, %", "12,5")
    tablet.tap("Add one from a file")
    (table := tmp_path / "gravel.txt").write_text("amplitude_mpa,mean_mpa,count\n150,0,400\n")
    page.get_by_label("File: CSV").set_input_files(table)
    tablet.fill("Distance, km", 10)
    page.get_by_role("dialog").get_by_role("button", name="Upload").tap()
    tablet.fill("Share, %", 80, within="Road 2")
    page.reload()
    tablet.audit()
    tablet.tap("Save the duty")
    tablet.sees("The shares add up to 0.925, not to 1: “dirt” 0.125, “gravel” 0.8")
    tablet.fill("Share, %", "87.5", within="Road 2")
    tablet.tap("Save the duty")
    tablet.sees("Rainflow matrix")
    (duty,) = client.get("/duties").json()["items"]
    tablet.sees(client.get(f"/duties/{duty['id']}/mix").json()["verdict"])
    tablet.audit()

    tablet.tap("Bench plan")
    for label, value in (("Target", 20_000), ("Bench frequency", 5), ("Rated axle load", 160)):
        tablet.fill(label, value)
    tablet.tap("Plan the test")
    tablet.sees("These leave out the damage of gravel")
    tablet.audit()
    tablet.fill("Target", 30_000)
    expect(page.get_by_text("Block programme")).to_be_hidden()
    page.reload()
    tablet.sees("fails the axle-beam norm")
    with page.expect_download() as download:
        tablet.tap("Word report")
    assert "Bench plan for 20 000 km" in [
        p.text for p in docx.Document(download.value.path()).paragraphs
    ]

    tablet.tap("Live")
    page.get_by_label("Bench test of a duty").select_option(label=MARKUP)
    page.reload()
    expect(page.get_by_label("Bench test of a duty")).to_have_value(duty["id"])
    tablet.tap("Record", exact=True)
    tablet.sees(re.compile(r"Worth \S+ km of “<img"))
    tablet.tap("Stop", exact=True)
    tablet.tap("The housing's total")
    tablet.sees("of the median life")
    tablet.audit()
    assert page.locator("main img").count() == 0
    assert [text for text in tablet.problems if "422" not in text] == []


def test_a_material_is_estimated_edited_and_used_on_a_record(new_tablet, client):
    tablet = new_tablet(client).open("materials")
    page = tablet.page
    tablet.tap("Estimate a part")
    tablet.fill("Tensile strength", 540)
    tablet.fill("Notch factor", 2)
    tablet.tap("Work it out")
    tablet.fill("Name", "weld 1/2")
    tablet.tap("Save", exact=True)
    tablet.tap("Edit")
    tablet.fill("Scatter", "0,2")
    tablet.tap("Save", exact=True)
    expect(page.get_by_role("row", name="Scatter")).to_contain_text("0.2")
    tablet.audit()
    saved = client.get("/materials/weld 1/2").json()
    assert (saved["endurance_limit_mpa"], saved["estimated"]) == (133.92, True)

    tablet.tap("Records", exact=True)
    tablet.tap("dirt")
    tablet.tap("Rate it another way")
    page.get_by_label("Material").select_option("weld 1/2")
    page.get_by_label("Damage rule").select_option("kogaev")
    tablet.tap("Rate it", exact=True)
    for words in ("90 % of parts last", "Kogaev (used)"):
        tablet.sees(words)
    expect(page.locator("[data-code=estimated-curve]")).to_contain_text("is an estimate")
    tablet.tap("0:30.00")
    tablet.sees(re.compile(r"0:28.* to 0:32.* to 480 MPa"))
    tablet.tap("Spectrum")
    tablet.sees(re.compile(r"2\.00 Hz"))
    tablet.audit()
    tablet.tap("Other counts")
    page.get_by_label("Method").select_option("from-to")
    tablet.sees("to, from this many MPa up")
    assert tablet.problems == []


def test_a_record_is_rated_by_the_sketch_of_its_weld_and_then_as_a_casting(new_tablet, client):
    tablet = new_tablet(client).open("records")
    tablet.tap("dirt")
    tablet.tap("Rate it another way")
    tablet.tap("Sketches")
    tablet.choose("Bracket")
    tablet.choose("up to 150 mm")
    tablet.fill("Wall thickness, mm", 12, within="Where does the gauge sit?")
    expect(tablet.page.get_by_role("region", name="The curve")).to_contain_text("iiw-fat71")
    tablet.sees("A crack starts at the bracket's end")
    tablet.audit()
    tablet.tap("Use this curve")
    expect(tablet.page.get_by_label("Material", exact=True)).to_have_value("iiw-fat71")
    tablet.tap("Rate it", exact=True)
    tablet.sees("The spectrum against iiw-fat71")
    tablet.sees("97.7 % of the parts outlast the curve")
    expect(tablet.page.locator("main")).not_to_contain_text(re.compile("median", re.IGNORECASE))

    tablet.tap("Rate it another way")
    tablet.tap("Sketches")
    tablet.choose("Casting")
    tablet.choose("Cast steel")
    tablet.fill("Tensile strength, MPa", 500, within="Where does the gauge sit?")
    tablet.tap("Use this curve")
    expect(tablet.page.get_by_label("Material", exact=True)).to_have_value(re.compile("cast steel"))
    tablet.tap("Rate it", exact=True)
    tablet.sees("Knee: ±153 MPa")
    client.delete("/materials/cast steel, Rm 500, Rz 200").raise_for_status()
    assert tablet.problems == []


def test_a_fit_and_the_calculators(new_tablet, client, tmp_path):
    tablet = new_tablet(client).open("materials")
    (tests := tmp_path / "a.csv").write_text(
        "amplitude_mpa,cycles,failed\n400,15625,1\n200,125000,1\n100,1e6,1\n25,1e8,0\n"
    )
    tablet.tap("Fit test results")
    tablet.page.get_by_label("Table:").set_input_files(tests)
    tablet.tap("Fit", exact=True)
    tablet.tap("Make a material of it")
    expect(tablet.page.get_by_label("Knee")).to_have_value("8000000")
    tablet.fill("Name", "three tests")
    tablet.fill("ψ", 0)
    tablet.tap("Save", exact=True)
    tablet.sees("Fitted to a.csv")
    with tests.open("rb") as file:
        found = client.post("/calculators/sn-fit", files={"file": file}).json()["findings"]
    doubts = [one["message"] for one in found if one["severity"] != "note"]
    assert client.get("/materials/three tests").json()["doubts"] == doubts != []
    client.delete("/materials/three tests")

    tablet.page.get_by_label("Show a weld class").select_option("en1993-71")
    card = tablet.page.get_by_role("article", name="en1993-71")
    card.get_by_role("button", name="Plot").tap()
    pick(card.get_by_label("Lay a record over it"), "dirt")
    expect(card.get_by_role("img", name="The spectrum against the S-N curve")).to_be_visible()

    tablet.tap("Calculators")
    lives = {
        "Life in bending": 2e4,
        "Slope in bending": 6,
        "Life in torsion": 5e4,
        "Slope in torsion": 8,
    }
    for label, value in lives.items():
        tablet.fill(label, value)
    tablet.page.get_by_role("article", name="Bending with torsion").get_by_role("button").tap()
    answer = tablet.sees("Life under both: 2750")
    tablet.audit()
    tablet.fill("Slope in torsion", 9)
    expect(answer).to_be_hidden()
    assert tablet.problems == []
