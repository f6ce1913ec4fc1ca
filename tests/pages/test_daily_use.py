import os
import re
import signal

import numpy as np
import pytest
from playwright.sync_api import expect

from support.service import demo
from support.wizard import HOUSING, jack, set_wire, step

MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def service(browser, tmp_path_factory):
    with demo(tmp_path_factory.mktemp("pages") / "data", "--rosette") as running:
        yield running


@pytest.fixture
def client(service):
    yield service[1]
    if running := service[1].get("/status").json()["recording"]:
        service[1].post(f"/records/{running}/stop")


def test_markup_in_a_name_is_shown_as_text(new_tablet, client):
    tablet = new_tablet(client).open("live")
    tablet.fill("Name of the next record", MARKUP)
    tablet.tap("Record", exact=True)
    tablet.fill("Note for a marker", MARKUP)
    tablet.tap("Mark", exact=True)
    tablet.sees(re.compile(r"Damage so far: [\d.]+e"))
    tablet.audit()
    tablet.tap("Stop", exact=True)
    expect(tablet.page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    tablet.sees(f"M1 {MARKUP}")
    tablet.sees("rosette, on the plane at 30°")
    tablet.tap("Records", exact=True)
    tablet.sees("Search by name")
    tablet.sees(MARKUP)
    assert (tablet.page.locator("main img").count(), tablet.problems) == (0, [])


def test_two_tablets_see_the_same_state(new_tablet, client):
    one, other = (new_tablet(client).open("live") for _ in range(2))
    one.tap("Record", exact=True)
    other.tap("Stop", exact=True)
    expect(one.page.get_by_role("button", name="Record", exact=True)).to_be_visible()
    one.open("wizard").sees("Filled in from the last")
    other.open("wizard").fill("Serial number", "from the other")
    other.tap("Next: wiring")
    expect(one.page.get_by_label("Serial number")).to_have_value("from the other")
    step(client, "DELETE", "")
    expect(other.page.get_by_role("heading", level=1)).to_have_text("1. Housing")


@pytest.mark.parametrize("loss", ["network down", "service frozen"])
def test_a_lost_connection_is_shown_blanks_the_readings_and_mends_itself(new_tablet, service, loss):
    process, client = service
    tablet = new_tablet(client).open("live")
    readings, number = tablet.page.locator(".reading b"), re.compile(r"\d")
    expect(readings).to_have_text([number] * 7)
    try:
        tablet.context.set_offline(loss == "network down")
        if loss == "service frozen":
            os.kill(process.pid, signal.SIGSTOP)
        tablet.sees("No connection")
        expect(readings).to_have_text(["–"] * 7)
        expect(tablet.page.get_by_role("button", name="Record", exact=True)).to_be_disabled()
    finally:
        os.kill(process.pid, signal.SIGCONT)
        tablet.context.set_offline(False)
    expect(readings).to_have_text([number] * 7)
    expect(tablet.page.get_by_text("No connection")).to_be_hidden()


def test_a_comma_and_a_minus_can_be_typed_on_a_keypad(new_tablet, client):
    grid = HOUSING["gauges"][0] | {"name": "grid_0"}
    step(client, "PUT", "/housing", **HOUSING | {"gauges": [grid]})
    tablet = new_tablet(client).open("wizard/housing")
    tablet.fill("Gauge factor", "2,0,5")
    tablet.tap("Next: wiring")
    expect(tablet.page.locator("input:invalid")).to_have_count(1)
    tablet.fill("Gauge factor", "2,05")
    tablet.fill("FE coefficient", "0,35")
    tablet.tap("Change the sign")
    tablet.tap("Next: wiring")
    tablet.sees("2. Wiring")
    (gauge,) = client.get("/wizard").json()["setup"]["gauges"]
    assert (gauge["gauge_factor"], gauge["coefficient_mpa_per_kn"]) == (2.05, -0.35)


def test_a_day_is_uploaded_pinched_down_to_its_samples_and_deleted(new_tablet, client, tmp_path):
    stress = np.random.default_rng(0).normal(100, 20, 432_000)
    stress[216_000] = 333
    rows = np.column_stack([np.arange(len(stress)) / 5, stress])
    np.savetxt(tmp_path / "day.csv", rows, "%.1f", ",", header="time_s,stress_mpa", comments="")
    tablet = new_tablet(client).open("records")
    page = tablet.page
    tablet.tap("Upload a file")
    tablet.audit()
    page.get_by_label("File: CSV").set_input_files(tmp_path / "day.csv")
    page.get_by_role("dialog").get_by_role("button", name="Upload").tap()
    tablet.sees(re.compile(r"0:00 to 24:00:00: .* to 333 MPa")).scroll_into_view_if_needed()

    page.locator(".trace").scroll_into_view_if_needed()
    box, touch = page.locator(".trace .u-over").bounding_box(), page.context.new_cdp_session(page)
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    for _ in range(3):
        for kind, reach in [("touchStart", 12), *(("touchMove", n) for n in (40, 100, 200))]:
            fingers = [{"x": x + side * reach, "y": y, "id": side + 1} for side in (-1, 1)]
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    tablet.sees(re.compile(r"1[12]:\d\d:\d\d to .*Every sample is shown"))
    with page.expect_download() as download:
        tablet.tap("stress", exact=True)
    assert np.loadtxt(download.value.path(), delimiter=",", skiprows=1)[216_000, 1] == 333

    tablet.tap("Delete")
    tablet.tap("Cancel")
    assert len(client.get("/records?search=day.csv").json()["items"]) == 1
    tablet.tap("Delete")
    tablet.tap("Delete for good")
    tablet.fill("Search by name", "day.csv")
    tablet.sees("No record has all of these words")


def test_a_shunt_by_hand_and_a_change_of_housing_are_walked_by_touch(new_tablet, client):
    grid = HOUSING["gauges"][0] | {"name": "grid_0"}
    step(client, "PUT", "/housing", **HOUSING | {"gauges": [grid]})
    jack(client, 0)
    step(client, "POST", "/zero")
    tablet = new_tablet(client).open("wizard/shunt")
    tablet.choose("By hand")
    set_wire(client, "shunted", "grid_0")
    tablet.tap("Read with the resistor on")
    tablet.sees("Take the resistor off grid_0")
    set_wire(client, "sound", "grid_0")
    tablet.tap("It is off")
    tablet.sees("100 kΩ by hand")

    tablet.tap("Housing, done")
    tablet.fill("Serial number", "R-8")
    tablet.tap("Review")  # it must not pass over what was typed
    tablet.choose("Another housing")
    tablet.tap("Next: wiring")
    tablet.sees("2. Wiring")
    assert (client.get("/wizard").json()["zeros"], tablet.problems) == ({}, [])


def test_a_record_with_a_failed_gauge_leads_with_that(new_tablet, client):
    history = "stress_a (MPa),stress_b (MPa)\n0,7\n400,7\n-50,7\n"
    record = client.post("/imports", files={"file": ("two.csv", history)}).json()
    tablet = new_tablet(client).open(f"records/{record['id']}")
    expect(tablet.page.locator(".verdict")).to_have_text("No verdict for the housing.")
    tablet.sees("The worst of the others is stress_a")
    tablet.tap("Records", exact=True)
    tablet.sees("No verdict for stress_b")
    tablet.audit()


def test_the_wizard_takes_a_hot_spot_a_gauges_material_and_the_required_life(new_tablet, client):
    step(client, "DELETE", "")
    tablet = new_tablet(client).open("wizard/housing")
    tablet.fill("Required life, km", "500 000")
    tablet.tap("Remove")
    tablet.tap("+ Hot spot")
    tablet.fill("First distance", "10")
    tablet.fill("Second distance", "10")
    tablet.fill("Wall thickness", "30")
    tablet.tap("+ Gauge's material")
    card = tablet.page.get_by_role("article", name="Gauge's material")
    card.get_by_label("Its material").select_option("iiw-fat71")
    tablet.audit()
    tablet.tap("Next: wiring")
    tablet.sees("different distances from the toe")
    tablet.fill("First distance", "4,5")
    tablet.tap("Next: wiring")
    expect(tablet.page.get_by_role("heading", level=1)).to_contain_text("Wiring")
    setup = step(client, "GET", "")["setup"]
    step(client, "DELETE", "")
    (spot,) = setup["hot_spots"]
    assert (spot["channels"], spot["distances_mm"]) == (["grid_0", "grid_45"], [4.5, 10])
    assert (spot["thickness_mm"], setup["housing"]["required_life_km"]) == (30, 500_000)
    assert [one["material"] for one in setup["gauges"]] == [None, None, "iiw-fat71"]
