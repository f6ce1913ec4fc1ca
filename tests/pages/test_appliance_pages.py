"""Logging in, planning a record, alarms, faults and the verdict on a measurement."""

from contextlib import suppress

import httpx
import pytest
from playwright.sync_api import expect

from axlegauge.api.credentials import Credentials

from support.patience import PATIENCE_S
from support.service import demo, hold, wait_for
from support.tablet import HOST


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    return tmp_path_factory.mktemp("appliance") / "data"


@pytest.fixture(scope="module")
def client(data):
    with demo(data, "--require-login") as (_, client):
        yield client


@pytest.fixture
def tablet(new_tablet, client, data):
    password, tablet = Credentials(data).reset_password(), new_tablet(client).open("live")
    tablet.fill("Password", password)
    tablet.tap("Log in")
    tablet.sees("Storage for")
    tablet.problems.clear()  # the 401 that asked for the login
    yield tablet
    assert tablet.problems == []


def test_a_wrong_password_is_told(new_tablet, client, data):
    Credentials(data).reset_password()
    tablet = new_tablet(client).open("records")
    tablet.fill("Password", "guess")
    tablet.tap("Log in")
    tablet.sees("That is not the password.")
    tablet.audit()


def test_a_token_is_made_and_revoked_on_setup_and_the_routes_page_works(tablet, client):
    tablet.open("setup").fill("A lab PC's name", "<b>Lab 2</b>")
    tablet.tap("Make a token")
    secret = tablet.sees("axg_").inner_text()
    tablet.audit()

    def asked():
        headers = {"Authorization": f"Bearer {secret}"}
        url = f"{client.base_url}status"
        return httpx.get(url, headers=headers, timeout=PATIENCE_S, trust_env=False).status_code

    assert asked() == 200
    tablet.page.get_by_role("row", name="<b>Lab 2</b>").get_by_role("button").tap()
    tablet.tap("End it")
    wait_for(lambda: asked() == 401)
    tablet.tap("The routes")
    tablet.sees("/api/v1/status").tap()
    tablet.tap("Try it out")
    tablet.tap("Execute")
    tablet.sees(f"http://{HOST}")
    expect(tablet.page.locator(".live-responses-table")).to_contain_text("spring_seat")


def test_a_triggered_record_with_an_alarm_a_fault_spikes_and_speed(tablet, client):
    hold(client, 0)
    client.put("/rig/speed", json={"speed_kmh": 45})
    tablet.tap("Alarms")
    tablet.fill("Stress, MPa", "300,5")
    tablet.tap("Save")
    tablet.tap("Plan")
    tablet.choose("At a level")
    tablet.fill("Above, MPa", 100)
    tablet.audit()
    tablet.tap("Arm it", exact=True)
    tablet.sees("when spring_seat is above 100 MPa")
    client.put("/rig/wires", json={"channel": "spring_seat", "wire": "spiky"})
    client.put("/rig/load", json={"kind": "bench", "min_kn": 0, "max_kn": 400, "frequency_hz": 3})
    tablet.sees("the limit is 300.5")
    tablet.sees("Goes on after a power cut")
    tablet.tap("Rig")

    def is_brown_out_shown():
        """Only the latest events are, and on a busy machine those of gaps soon push it out."""
        tablet.page.get_by_label("Event", exact=True).select_option("Brown-out")
        with suppress(AssertionError):
            expect(tablet.page.get_by_text("as after a brown-out").first).to_be_visible(
                timeout=10_000
            )
            return True

    wait_for(is_brown_out_shown)
    tablet.audit()
    record = client.get("/status").json()["recording"]
    wait_for(lambda: "Spikes" in client.get(f"/records/{record}/assessment").text)
    tablet.tap("Stop")
    tablet.tap("Acknowledge")
    tablet.sees("Without them:")
    expect(tablet.page.locator("[data-code=spikes]").first).to_contain_text("spring_seat")
    tablet.tap("Speed")
    tablet.sees("40 to 50")
    tablet.audit()
    tablet.tap("Rate it another way")
    tablet.sees("Clean the signal").tap()
    tablet.page.get_by_label("Leave spikes out").select_option("Yes")
    tablet.tap("Rate it", exact=True)
    expect(tablet.page.locator("[data-code=spikes]").first).to_contain_text(
        "A straight line stands in"
    )
