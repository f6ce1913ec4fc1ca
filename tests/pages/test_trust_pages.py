"""A result's trust and findings, faults on Live, and a service that answers slowly."""

import numpy as np
import pytest
from playwright.sync_api import expect

from support.roads import HOUSING, as_csv, road
from support.service import cycle, demo, hold
from support.wizard import set_wire

MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def client(browser, tmp_path_factory):
    with demo(tmp_path_factory.mktemp("trust") / "data") as (_, client):
        yield client


def upload(client, text, **form):
    form = {"material": HOUSING, "distance": 0.5} | form
    answer = client.post("/imports", files={"file": ("road.csv", text)}, data=form)
    return answer.raise_for_status().json()["id"]


def clipped(seed):
    return as_csv(np.minimum(road(45, seed), 190))


def test_a_finding_is_accepted_and_taken_back_on_a_record(new_tablet, client):
    tablet = new_tablet(client).open(f"records/{upload(client, clipped(0))}")
    trust, finding = (tablet.page.locator(one) for one in (".life .trust", "[data-code=clipping]"))
    expect(trust).to_contain_text("Bad")
    tablet.audit()
    finding.get_by_role("button", name="Accept").tap()
    tablet.sees("Accepted by the user")
    expect(trust).to_contain_text("Good")
    tablet.tap("Take back")
    expect(trust).to_contain_text("Bad")
    assert tablet.problems == []


def test_a_duty_groups_a_finding_of_its_roads_and_keeps_it_accepted(new_tablet, client):
    roads = [
        {"name": name, "record": upload(client, clipped(seed)), "share": 0.5}
        for seed, name in enumerate((MARKUP, "gravel"))
    ]
    duty = client.post("/duties", json={"name": "both", "roads": roads}).json()["id"]
    tablet = new_tablet(client).open(f"duties/{duty}")
    finding = tablet.page.locator("[data-code=clipping]")
    expect(finding).to_have_count(1)
    for name in (MARKUP, "gravel"):
        expect(finding).to_contain_text(name)
    finding.get_by_role("button", name="Accept").tap()
    tablet.sees("Accepted by the user")
    unanswered = []  # it is saved before its records' lengths have come
    tablet.page.route("**/records/*/assessment*", lambda route: unanswered.append(route))
    tablet.tap("Edit")
    tablet.tap("Save the duty")
    tablet.sees("Accepted by the user")
    for route in unanswered:
        route.continue_()
    assert client.get(f"/duties/{duty}").json()["settings"]["accept"] == ["clipping"]
    tablet.tap("Take back")
    expect(tablet.page.locator(".trust")).to_contain_text("Bad")
    assert (tablet.page.locator("main img").count(), tablet.problems) == (0, [])


def test_a_finding_names_its_setting_by_the_label_and_notes_are_folded(new_tablet, client):
    stress = road(45)
    stress[5000] = 700
    record = upload(client, as_csv(stress), material="")
    options = {one["name"]: one for one in client.get("/options").json()["items"]}
    tablet = new_tablet(client).open(f"records/{record}")
    finding = tablet.page.locator("[data-code=spikes]")
    expect(finding).to_contain_text(f"Setting: {options['despike']['label']}")
    note = tablet.page.locator("[data-code=default-material]")
    expect(note).to_be_hidden()
    tablet.page.locator(".findings > details > summary").tap()
    expect(note).to_be_visible()


def test_an_accepted_dead_gauge_gives_the_housing_no_life_and_no_tick(new_tablet, client):
    rows = "".join(f"{at / 200},{value:.3f},7\n" for at, value in enumerate(road(45)))
    record = upload(client, f"time_s,a (MPa),b (MPa)\n{rows}")
    tablet = new_tablet(client).open(f"records/{record}")
    tablet.page.locator("[data-code=dead-gauge]").get_by_role("button", name="Accept").tap()
    tablet.sees("Accepted by the user")
    expect(tablet.page.locator(".verdict")).to_have_text("No verdict for the housing.")
    expect(tablet.page.locator(".life .good")).to_have_count(0)


def test_live_tells_an_unchecked_gauge_from_a_suspect_one(new_tablet, client):
    hold(client, 0)
    set_wire(client, "unbonded")
    tablet = new_tablet(client).open("live")
    gauge = tablet.page.locator(".channel", has_text="spring_seat")
    try:
        expect(gauge).to_contain_text("Not checked")
        cycle(client, 300, 3)
        expect(gauge).to_contain_text("Suspect")
        expect(tablet.page.get_by_role("alert", name="Faults")).to_contain_text("spring_seat")
    finally:
        set_wire(client, "sound")


@pytest.mark.parametrize("wire", ["reversed", "shunted"])
def test_live_names_a_gauge_that_moves_but_is_wrong(new_tablet, client, wire):
    cycle(client, 300, 3)
    tablet = new_tablet(client).open("records")
    try:
        set_wire(client, wire)
        tablet.tap("Fault at spring_seat")
        finding = tablet.page.get_by_role("alert", name="Faults").locator(
            "[data-code=gauge-mismatch]"
        )
        expect(finding.first).to_contain_text({"reversed": "reversed", "shunted": "shunt"}[wire])
        expect(tablet.page.locator(".channel", has_text="spring_seat")).to_contain_text("Suspect")
    finally:
        set_wire(client, "sound")


def test_a_wire_pulled_during_a_record_shows_on_another_page_and_in_its_events(new_tablet, client):
    record = client.post("/records", json={"name": "pulled"}).json()["id"]
    tablet = new_tablet(client).open("materials")
    try:
        set_wire(client, "open")
        banner = tablet.page.get_by_role("alert", name="Faults")
        expect(banner).to_contain_text("Look for a broken wire")
        tablet.open(f"records/{record}")
        expect(tablet.page.locator(".events")).to_contain_text("end of its range")
    finally:
        client.post(f"/records/{record}/stop")
        set_wire(client, "sound")
    expect(banner).to_be_hidden()


# Each answer about the status comes 6 s late, which is past the first limit of 4.5 s.
SLOW_STATUS = """
const prompt = fetch;
window.fetch = async (address, options) => {
  if (address.endsWith("/status")) await new Promise((done) => setTimeout(done, 6000));
  return prompt(address, options);
};"""


def test_a_slow_service_is_first_shown_as_lost_and_then_heard(new_tablet, client):
    tablet = new_tablet(client)
    tablet.page.add_init_script(SLOW_STATUS)
    tablet.open("records").sees("No connection")
    tablet.sees("Search by name")
