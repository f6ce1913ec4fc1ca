"""From freshly glued gauges to a life, by touch alone."""

import re
import sys

import pytest
from playwright.sync_api import expect

from support.patience import settles_at
from support.service import demo
from support.shared import ROOT
from support.wizard import jack


def test_a_technician_calibrates_records_and_reads_the_life(new_tablet, tmp_path):
    with demo(tmp_path / "data") as (_, client):
        tablet = new_tablet(client).open("records")
        page = tablet.page
        assert page.evaluate("window.isSecureContext") is False
        tablet.sees("Take one on the Live page")
        tablet.tap("Calibrations")
        tablet.sees("In use")
        tablet.audit()

        tablet.tap("New calibration")
        tablet.fill("Housing's name", "Rear axle")
        tablet.fill("Gauge factor", "2,1", within="spring_seat")
        page.reload()
        expect(page.get_by_label("Housing's name")).to_have_value("Rear axle")
        tablet.audit()
        tablet.tap("Next: wiring")

        tablet.tap("Stop and unload it")
        tablet.tap("Rig", exact=True)
        page.get_by_label("Their state").select_option("Wire pulled")
        tablet.sees("Open bridge")
        tablet.audit()
        page.get_by_label("Their state").select_option("Sound")
        expect(page.get_by_text("The bridge is steady")).to_have_count(4)
        tablet.tap("Next: zero")

        tablet.tap("Take the zero")
        tablet.sees("The zero is taken, unloaded")
        tablet.audit()
        tablet.tap("Next: shunt")
        tablet.tap("Read the shunt")
        tablet.sees("The polarity is normal")
        tablet.audit()
        tablet.tap("Next: load steps")

        page.get_by_label("Unit").select_option("tonne")
        tablet.tap("Use this")
        expect(page.locator("input[type=radio]:invalid")).to_have_count(2)  # one jack or the axle?
        tablet.audit()
        tablet.choose("Each of two equal jacks")
        tablet.tap("Use this")
        steps = [(0, "0"), (100, "5,1"), (200, "10.2"), (300, "15,3"), (200, "12"), (100, "5.1")]
        for number, (load_kn, typed) in enumerate([*steps, (0, "0")], 1):
            tablet.fill("Jack, kN", load_kn)
            tablet.tap("Hold")
            tablet.sees(f"Simulated rig: {load_kn} kN")
            tablet.fill("Load on EACH of the two jacks, tonne", typed)
            tablet.tap(f"Take point {number} at")
            tablet.sees(f"Take point {number + 1}")
            if load_kn == 300:
                tablet.sees("Go no higher")
                page.reload()
                tablet.sees("Take point 5")
                tablet.audit()
        tablet.tap("Next: review")

        tablet.sees("Far off the line: point 5")
        tablet.audit()
        tablet.tap("Leave out point 5")
        tablet.fill("Reason", "misread the dial")
        tablet.tap("Leave it out")
        tablet.sees("The critical gauge is spring_seat")
        tablet.sees("Every gauge follows the load")
        tablet.tap("Next: save")
        tablet.sees("Against this housing's last calibration")
        tablet.audit()
        tablet.tap("Save the calibration")

        tablet.sees("Calibration certificate no. 2")
        tablet.sees("Left out: misread the dial")
        shown = page.get_by_role("article", name="spring_seat").locator(".reading b").inner_text()
        assert float(shown) == pytest.approx(0.8, rel=0.005)
        tablet.audit()

        tablet.tap("Take a record")
        tablet.tap("Bench")
        tablet.sees("bench, 0 to 400 kN at 3 Hz")
        tablet.tap("Rig", exact=True)
        tablet.fill("Name of the next record", "First run")
        tablet.tap("Record", exact=True)
        tablet.fill("Note for a marker", "halfway")
        tablet.tap("Mark", exact=True)
        tablet.sees(re.compile(r"Damage so far: [\d.]+e−[45]"))
        tablet.audit()
        tablet.tap("Stop", exact=True)

        tablet.sees(re.compile(r"Median life: [\d. ]+ hours"))
        tablet.fill("Distance, km", "2,05")
        tablet.tap("Save", exact=True)
        verdict = tablet.sees(re.compile(r"Median life: [\d ]+ km")).inner_text()
        tablet.sees("M1 halfway")
        tablet.sees("Rainflow matrix")
        tablet.audit()
        (record,) = client.get("/records").json()["items"]
        result = client.get(f"/records/{record['id']}/assessment").json()["channels"][0]
        assert (record["distance_km"], result["verdict"]) == (2.05, verdict)

        tablet.tap("Setup")
        tablet.sees("Free storage")
        tablet.audit()
        assert tablet.problems == []
        tablet.context.close()


# The demo calibrates itself. This starts as a new Pi does, with one channel and no relay.
NEW_APPLIANCE = """
import sys
from pathlib import Path
from axlegauge.cli.options import ServiceOptions
from axlegauge.cli.service import run
from axlegauge.daq.sampling.messages import UseRig
from axlegauge.daq.rig.loads import Hold
from axlegauge.daq.station.station import Station
from axlegauge.daq.devices.wiring_file import read_wiring

choice = UseRig(read_wiring(Path(sys.argv[1])), Hold(0))
options = ServiceOptions(port=0, data=Path("data"), allow_host=["axlegauge.test"])
run(options, lambda store: Station(store, choice), simulated=True)
"""


def test_a_new_appliance_leads_to_the_wizard_and_takes_a_models_coefficient(new_tablet, tmp_path):
    command = [sys.executable, "-c", NEW_APPLIANCE, ROOT / "hardware" / "one-channel.toml"]
    with demo(tmp_path / "data", command=command) as (_, client):
        tablet = new_tablet(client).open("calibrations")
        tablet.sees("Nothing has been calibrated yet")
        tablet.tap("Live")
        tablet.sees("Not calibrated: spring_seat")
        tablet.audit()
        tablet.tap("Calibrate", exact=True)
        typed = {
            "Housing's name": "Front",
            "Rated axle load": 160,
            "Yield strength": 390,
            "Gauge factor": 2.1,
            "Resistance": 350,
            "FE coefficient": "0,8",
        }
        for label, text in typed.items():
            tablet.fill(label, text)
        tablet.choose("On a jacked vehicle")
        jack(client, 100)
        for button in ("Next: wiring", "Next: zero"):
            tablet.tap(button)
        tablet.choose("Standing on its wheels")
        tablet.fill("Static load", 100)
        for button in ("Take the zero", "Next: shunt"):
            tablet.tap(button)
        tablet.choose("Skip it")
        tablet.fill("Reason", "no resistor at hand")
        for button in (
            "Skip the rest",
            "Next: load steps",
            "Next: review",
            "Next: save",
            "Save the",
        ):
            tablet.tap(button)
        tablet.sees("Calibration certificate no. 1")
        tablet.sees("No shunt was read on spring_seat (no resistor at hand)")
        tablet.sees("typed in, and not measured")
        settles_at(
            lambda: client.get("/status").json()["channels"][0]["value"], pytest.approx(80, abs=6)
        )
        assert tablet.problems == []
        tablet.context.close()
