"""Proving a reliability on the bench, and comparing two records."""

import docx
import pytest
from playwright.sync_api import expect

from support.roads import HOUSING, as_csv, road
from support.service import demo


@pytest.fixture(scope="module")
def client(browser, tmp_path_factory):
    with demo(tmp_path_factory.mktemp("proof") / "data") as (_, client):
        client.ids = {}
        for name, factor in (("before", 1), ("after", 0.5)):
            form = {"coefficient": 0.8, "distance": 0.5, "material": HOUSING, "name": name}
            file = as_csv(factor * road(65, mean=200), "load_kn")
            client.ids[name] = client.post("/imports", files={"file": file}, data=form).json()["id"]
        yield client


def test_a_plan_for_a_reliability_and_what_its_parts_then_proved(new_tablet, client):
    roads = [{"name": "dirt", "record": client.ids["before"], "share": 1}]
    duty = client.post("/duties", json={"name": "quarry", "roads": roads}).json()["id"]
    tablet = new_tablet(client).open(f"duties/{duty}/bench")
    tablet.fill("Target", 5000)
    tablet.page.get_by_text("Prove a reliability").tap()
    tablet.fill("Reliability to prove", "0,9")
    tablet.fill("Parts to test", 6)
    tablet.page.get_by_text("More options").tap()
    tablet.fill("Rig's least load", 10)
    tablet.tap("Plan the test")
    tablet.sees("On a curve of another slope")
    plan = client.get(f"/duties/{duty}/bench-plan").json()
    assert plan["test_factor"] == pytest.approx(1.9085, rel=1e-4)
    assert min(level["min_kn"] for level in plan["programme"]["levels"]) >= 10

    tablet.page.get_by_role("group", name="The test that was run").get_by_text("One").tap()
    cycles = f"{1.5 * plan['constant_amplitude']['target_cycles']:_.0f}".replace("_", " ")
    tablet.fill("Cycles of the unbroken parts", ", ".join([cycles] * 4))
    tablet.tap("Work it out")
    tablet.sees("The test proves that 77.4 % of the parts")
    tablet.sees("That falls short of the 90 %")
    tablet.audit()


def test_two_records_are_compared_and_reported(new_tablet, client):
    tablet = new_tablet(client).open("duties")
    tablet.tap("Compare")
    for label, name in (("A: before", "before"), ("B: after", "after")):
        tablet.page.get_by_label(label).select_option(client.ids[name])
    # Half the load does 1/2³ of the damage at the slope 3, and 1/2⁸ at 8.
    tablet.sees("B does 0.00391 to 0.125 times the damage of A")
    expect(tablet.page.get_by_role("img", name="Spectra").locator("polyline")).to_have_count(2)
    tablet.audit()
    tablet.page.get_by_text("Channels and distances").tap()
    tablet.fill("B's distance", "0,25")
    tablet.sees("B does 0.00781 to 0.25 times")
    with tablet.page.expect_download() as download:
        tablet.tap("Word report")
    paragraphs = docx.Document(download.value.path()).paragraphs
    assert any("0.00781 to 0.25 times" in one.text for one in paragraphs)
