"""The verdict against a target, a life's doubt, and a curve for each gauge."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from support.roads import road
from support.service import service

PICKER = "Where does the gauge sit?"


@pytest.fixture(scope="module")
def client(browser, tmp_path_factory):
    with service("view", tmp_path_factory.mktemp("verdicts") / "data") as (_, client):
        yield client


def upload(client, seat, banjo, **form):
    rows = (f"{at / 200},{a:.3f},{b:.3f}\n" for at, (a, b) in enumerate(np.c_[seat, banjo]))
    text = "time_s,seat (MPa),banjo (MPa)\n" + "".join(rows)
    answer = client.post("/imports", files={"file": ("road.csv", text)}, data=form)
    return answer.raise_for_status().json()["id"]


@pytest.fixture(scope="module")
def record(client):
    stress = road(40, seconds=240)
    return upload(client, stress, 0.8 * stress, distance=3, material="10khsnd-housing")


def set_target(tablet, km):
    tablet.tap("Set a target")
    tablet.fill("Required life, km", km)
    tablet.tap("Hold it to this")
    return tablet.page.get_by_role("region", name="Against the target")


def pick_a_bracket(tablet):
    tablet.choose("Bracket")
    tablet.choose("Across the axle")
    tablet.fill("Wall thickness, mm", 12, within=PICKER)
    tablet.tap("Use this curve")


def test_a_record_meets_its_target_until_a_gauge_is_given_its_weld(new_tablet, client, record):
    def rated(part, **options):
        return client.get(f"/records/{record}/{part}", params={"target": 50_000} | options).json()

    tablet = new_tablet(client).open(f"records/{record}")
    target = set_target(tablet, 50_000)
    expect(target.locator("b")).to_have_text("Target met")
    expect(target).to_contain_text(rated("assessment")["target"]["verdict"])
    tablet.sees(rated("rainflow")["doubt"]["verdict"])
    weld_km = rated("assessment", material="iiw-fat80")["channels"][0]["life_in_words"]
    expect(tablet.page.locator("[data-code=plain-steel-curve]")).to_contain_text(weld_km)
    tablet.audit()

    tablet.tap("Pick the weld")
    pick_a_bracket(tablet)
    expect(target.locator("b")).to_have_text("Target not met")
    rows = tablet.page.get_by_role("region", name="Channels").get_by_role("row")
    expect(rows).to_contain_text(["curve", "iiw-fat80 (97.7 %)", "10khsnd-housing"])
    tablet.sees("The spectrum against iiw-fat80")
    expect(tablet.page.locator("main")).not_to_contain_text(re.compile("median", re.IGNORECASE))

    tablet.tap("Rate it another way")
    expect(tablet.page.get_by_label("Curve at seat")).to_have_value("iiw-fat80")
    tablet.page.get_by_label("Curve at banjo").select_option("en1993-36")
    tablet.tap("Rate it", exact=True)
    tablet.sees("The critical point is banjo")
    tablet.sees("Cut-off: ±7.28 MPa")  # 36 × 0.4^(1/3) × 0.05^(1/5) / 2
    expect(target).to_contain_text("50 000 km")
    assert tablet.problems == []


def test_a_target_gets_no_tick_from_a_doubted_or_an_incomplete_result(new_tablet, client):
    stress = road(40, seconds=240)
    record = upload(client, stress, np.full(len(stress), 7), distance=3, target=10)
    tablet = new_tablet(client).open(f"records/{record}")
    tablet.sees("Target: cannot be said")
    tablet.page.locator("[data-code=dead-gauge]").get_by_role("button", name="Accept").tap()
    tablet.sees("Accepted by the user")
    expect(tablet.page.locator(".target")).to_be_visible()
    expect(tablet.page.locator(".life .good")).to_have_count(0)


def test_a_duty_keeps_its_target_and_its_gauges_curves_through_an_edit(new_tablet, client, record):
    roads = [{"name": "dirt", "record": record, "share": 1}]
    duty = client.post("/duties", json={"name": "quarry", "roads": roads}).json()["id"]
    tablet = new_tablet(client).open(f"duties/{duty}")
    expect(set_target(tablet, 50_000)).to_contain_text("Target met")
    tablet.tap("Edit")
    tablet.sees("A curve for each gauge").tap()
    tablet.page.locator(".material", has_text="Curve at banjo").get_by_role("button").tap()
    pick_a_bracket(tablet)
    expect(tablet.page.get_by_label("Curve at banjo")).to_have_value("iiw-fat80")
    tablet.tap("Save the duty")
    tablet.sees("Target not met")
    tablet.sees("Most of the doubt comes from")
    tablet.audit()
    settings = client.get(f"/duties/{duty}").json()["settings"]
    assert (settings["target"], settings["gauge_material"]) == (50_000, ["banjo=iiw-fat80"])
    assert tablet.problems == []


def test_a_housing_is_held_against_a_target(new_tablet, client, record):
    client.patch(f"/records/{record}", json={"housing": "R-1"}).raise_for_status()
    tablet = new_tablet(client).open("housings")
    target = set_target(tablet, 50_000)
    expect(target).to_contain_text("Target met")
    tablet.page.get_by_label("Rate all its records by").select_option("iiw-fat80")
    expect(target).to_contain_text("Target not met")
    expect(tablet.page.locator("main")).not_to_contain_text(re.compile("median|half of"))
    assert tablet.problems == []


# Both places for heavy jobs seem taken at the first time of asking for each address.
BUSY_AT_FIRST = """
const [prompt, asked] = [fetch, new Set()];
window.fetch = async (address, options) =>
  asked.has(address) || !/rainflow|psd|docx/.test(address)
    ? prompt(address, options)
    : (asked.add(address), new Response('{"detail": "Too many heavy jobs."}', { status: 429 }));
"""


def test_a_busy_service_is_asked_again(new_tablet, client, record):
    tablet = new_tablet(client)
    tablet.page.add_init_script(BUSY_AT_FIRST)
    tablet.open(f"records/{record}").sees("How sure is it?")
    with tablet.page.expect_download():
        tablet.tap("Word report")
