"""A tablet lends its time to an appliance that has none, and what is dated by it says so."""

import io

import docx

from support.service import demo, record_for, wait_for


def test_the_first_tablet_with_a_sound_clock_dates_the_records(new_tablet, tmp_path):
    with demo(tmp_path / "data") as (_, client):
        record = record_for(client, 1)
        url = f"/records/{record['id']}"
        assert record["dated_by"] == "own-clock"
        assert client.put("/clock", json={"time": "2031-05-04T12:00:00"}).status_code == 422

        tablet = new_tablet(client)
        tablet.page.clock.set_system_time("2001-01-01T12:00:00Z")
        tablet.open(url[1:]).sees("it is the year 2001")
        tablet.sees("Its date may be wrong")
        tablet.sees("UTC, by an unchecked clock")
        tablet.page.clock.set_system_time("2031-05-04T12:00:00Z")
        tablet.sees("UTC, by a tablet's clock")
        assert client.get(url).json()["started_at"].startswith("2031-05-04T11:")
        tablet.open(f"calibrations/{record['calibration']}").sees("UTC, by an unchecked clock")

        report = docx.Document(io.BytesIO(client.get(f"{url}/report.docx").content))
        text = "".join(report.element.body.itertext())
        assert "taken on 2031-05-04 (by a tablet's clock)" in text
        assert ", 2031-05-04 (by a tablet's clock)" in text
        assert "(by an unchecked clock), on a" in text

        tablet.page.clock.set_system_time("2031-06-01T12:00:00Z")
        wait_for(lambda: client.get("/status").json()["clock"]["time"].startswith("2031-06-01"))
        tablet.open("setup").sees("2031-06-01")
