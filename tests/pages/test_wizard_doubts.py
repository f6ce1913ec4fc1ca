"""A slip in the typed loads shows while the jack is still under the axle."""

from playwright.sync_api import expect

from support.service import demo
from support.wizard import HOUSING, jack, step

CELL = {"name": "load_cell", "capacity_kn": 600, "sensitivity_mv_per_v": 2}
TYPED = {"on": "whole-axle", "unit": "kN", "tolerance_percent": 1}


def take(client, *points):
    for load_kn, typed in points:
        jack(client, load_kn)
        step(client, "POST", "/points", value=typed)


def test_a_mistyped_point_and_halved_loads_are_questioned_at_once(new_tablet, tmp_path):
    with demo(tmp_path / "data") as (_, client):
        assert client.get("/calibrations").json()["items"][0]["trust"] == "good"
        jack(client, 0)
        step(client, "PUT", "/housing", **HOUSING, load_cells=[CELL])
        step(client, "POST", "/zero")
        step(client, "POST", "/shunt", method="relay")
        step(client, "PUT", "/load", reference=TYPED)
        take(client, (0, 0), (80, 8), (160, 160))
        tablet = new_tablet(client).open("wizard/load-steps")
        tablet.sees("Far off the line: point 2. Point 2 was typed as 8.0")
        expect(tablet.page.locator(".tag", has_text="Suspect")).to_have_count(1)
        expect(tablet.page.get_by_text("Lower the load")).to_have_count(0)

        step(client, "DELETE", "/points")
        take(client, (0, 0), (80, 40), (160, 80))
        tablet.sees("one jack's load was taken for the whole axle's")
        tablet.tap("Next: review")
        tablet.sees("This calibration is in doubt")
        expect(tablet.page.locator("[data-code=load-mismatch]")).to_have_count(1)
        expect(tablet.page.locator(".trust .good")).to_have_count(0)
