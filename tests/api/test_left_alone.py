"""Faults of the processes, the disk and the clock, and what the appliance does by itself."""

import os
import signal
import time

import numpy as np
import pytest

from support.service import axlegauge, children_of, cycle, demo, gather, hold, wait_for


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    return tmp_path_factory.mktemp("alone") / "data"


@pytest.fixture(scope="module")
def running(data):
    with demo(data) as both:
        yield both


@pytest.fixture
def client(running):
    client = running[1]
    hold(client, 100)
    yield client
    client.delete("/schedule")
    if record := status(client)["recording"]:
        client.post(f"/records/{record}/stop")
    client.put("/alarms", json={})
    client.post("/alarms/acknowledge")


def status(client):
    return client.get("/status").json()


def cause(client, fault, seconds=0):
    client.post("/rig/faults", json={"fault": fault, "seconds": seconds}).raise_for_status()


def start(client, **plan):
    record = client.post("/records", json={"name": "alone", **plan}).raise_for_status().json()
    return f"/records/{record['id']}"


def events(client, url, kind):
    return [one for one in client.get(f"{url}/events").json()["items"] if one["kind"] == kind]


def now_s(client, url):
    """The present moment on a running record's own clock."""
    return client.post(f"{url}/markers", json={}).raise_for_status().json()["time_s"]


def named(client, name):
    """The addresses of the records of that name, oldest first."""
    found = client.get("/records", params={"search": name}).json()["items"]
    return [f"/records/{one['id']}" for one in reversed(found)]


def stress(client, url):
    rows = client.get(f"{url}/samples", params={"channel": "spring_seat"}).text.split()[1:]
    return np.array([row.split(",") for row in rows], dtype=float).T


def longest_gap_s(client, url):
    return np.diff(stress(client, url)[0]).max()


@pytest.mark.parametrize(("how", "words"), [(signal.SIGKILL, "died"), (signal.SIGSTOP, "silent")])
def test_a_sampler_that_dies_or_hangs_is_replaced_and_the_record_goes_on(
    running, client, how, words
):
    url = start(client)
    gather(client, url, 0.5)
    (sampler,), alive_s = children_of(running[0].pid), client.get(url).json()["duration_s"]
    os.kill(sampler, how)
    dead_s = now_s(client, url)

    def is_back():
        """Each channel's last event says so. On a busy machine it may be one of gaps."""
        listed = client.get(f"{url}/events?limit=1000").json()["items"]
        last = {one["channel"]: one["kind"] for one in listed if one["channel"]}
        has_failed = {one["channel"] for one in listed if one["kind"] == "sampler"}
        return len(has_failed) == 4 and set(last.values()) <= {"resumed", "gaps"}

    wait_for(is_back)
    assert len(events(client, url, "resumed")) >= 4
    assert status(client)["events"][-1]["kind"] in ("resumed", "gaps")
    gather(client, url, 0.3)
    record = client.post(f"{url}/stop").json()
    death = events(client, url, "sampler")[0]
    assert (record["state"], words in death["detail"]) == ("complete", True)
    assert alive_s - 0.2 < death["time_s"] < dead_s + 0.2
    for channel in record["channels"]:
        due = channel["samples"] + channel["missed"]
        assert due == pytest.approx(860 * record["duration_s"], rel=0.07)
    assert stress(client, url)[1] == pytest.approx(80, abs=2)  # the new sampler was told the load


def test_a_stalled_disk_costs_no_sample_and_shows(client):
    began_s, url = time.monotonic(), start(client)

    def is_shown():
        if "disk has not answered" in (status(client)["problem"] or ""):
            return True
        cause(client, "disk-stall", 5)  # it does nothing while the last one lasts
        return False

    wait_for(is_shown)
    shown_s = time.monotonic() - began_s
    stall, *_ = wait_for(lambda: events(client, url, "disk-stall"))
    record = client.post(f"{url}/stop").json()
    assert (record["state"], record["duration_s"] > 5) == ("complete", True)
    assert stall["time_s"] < shown_s - 3  # it is dated from its beginning
    assert longest_gap_s(client, url) < 1


def test_the_wall_clock_and_a_second_instance_are_events_and_nothing_more(client, data):
    asked_s, url, began_s = time.monotonic(), start(client), time.monotonic()
    for count, days in enumerate((3, -6, 3), 1):
        cause(client, "clock-jump", days * 86_400)
        wait_for(lambda count=count: len(events(client, url, "clock-jump")) == count)
        assert "clock-jump" in [one["kind"] for one in status(client)["events"]]
    assert axlegauge("demo", "--port", client.base_url.port, "--data", data).returncode == 2
    wait_for(lambda: events(client, url, "second-instance"))
    least_s, record = time.monotonic() - began_s, client.post(f"{url}/stop").json()
    assert least_s - 0.01 < record["duration_s"] < time.monotonic() - asked_s + 0.01
    jumps = events(client, url, "clock-jump")
    assert [one["detail"].split()[5] for one in jumps] == ["+72.0", "-144.0", "+72.0"]
    assert longest_gap_s(client, url) < 1


def test_a_full_disk_stops_the_record_cleanly_and_deletes_nothing(client, data):
    url = start(client, unattended=True)
    before = client.get("/records").json()["items"]
    cause(client, "disk-full", 120)
    try:
        wait_for(lambda: "disk is nearly full" in (status(client)["problem"] or ""))
        assert status(client)["lamp"] == "trouble"
        assert client.post("/records", json={"name": "more"}).status_code == 409
    finally:
        cause(client, "disk-full", 0)
    record, (full,) = client.get(url).json(), events(client, url, "disk-full")
    assert (record["state"], record["duration_s"]) == ("interrupted", pytest.approx(full["time_s"]))
    assert len(client.get("/records").json()["items"]) == len(before)
    assert axlegauge("check", "--data", data).returncode == 0


def test_a_record_starts_and_stops_by_time(client):
    client.put("/schedule", json={"name": "later", "start_in_s": 3600}).raise_for_status()
    wait_for(lambda: status(client)["lamp"] == "armed")
    assert status(client)["recording"] is None
    client.delete("/schedule")
    began_s = time.monotonic()
    client.put("/schedule", json={"name": "later", "start_in_s": 1, "duration_s": 1})
    (url,) = wait_for(lambda: named(client, "later"))
    assert time.monotonic() - began_s > 1
    wait_for(lambda: client.get(url).json()["state"] == "complete")
    assert client.get(url).json()["duration_s"] == pytest.approx(1, abs=0.002)
    assert status(client)["schedule"] is None


def test_a_trigger_keeps_the_samples_before_it_and_its_records_never_overlap(client):
    trigger = {"channel": "Spring_Seat", "above": 200, "pre_s": 1, "repeat": True}
    armed = client.put("/schedule", json={"name": "hit", "trigger": trigger, "duration_s": 1.5})
    assert armed.json()["unit"] == "MPa"
    time.sleep(1.3)
    assert status(client)["recording"] is None
    hold(client, 300)
    wait_for(lambda: len(named(client, "hit")) > 2)
    first, second, *_ = named(client, "hit")
    times_s, stress_mpa = stress(client, first)
    assert times_s[np.argmax(stress_mpa > 200)] == pytest.approx(1, abs=0.002)
    assert events(client, first, "trigger")[0]["time_s"] == pytest.approx(1)
    assert stress(client, second)[1].min() > 200
    assert "A trigger began" in client.get(f"{first}/assessment").text


def test_a_press_starts_a_record_and_only_a_hold_stops_it(client):
    wait_for(lambda: not client.get("/rig").json()["pins"]["lamp"])

    def press():
        """A sampler that is held up for the whole of a press does not see it."""
        cause(client, "button", 0.3)
        time.sleep(0.6)
        return status(client)["recording"]

    url = f"/records/{wait_for(press)}"
    wait_for(lambda: client.get("/rig").json()["pins"]["lamp"])
    gather(client, url, 1.5)  # so the sampler has seen the button let go
    assert status(client)["unattended"]
    pressed_s = now_s(client, url)
    cause(client, "button", 60)
    wait_for(lambda: client.get(url).json()["state"] == "complete")
    cause(client, "button", 0)
    (stop,) = events(client, url, "button")
    assert stop["time_s"] > pressed_s + 2
    wait_for(lambda: not client.get("/rig").json()["pins"]["lamp"])


def test_an_alarm_drives_its_pin_until_it_is_acknowledged(client):
    client.put("/alarms", json={"stress_mpa": 300}).raise_for_status()
    url = start(client)
    hold(client, 400)
    wait_for(lambda: client.get("/rig").json()["pins"]["alarm"])
    client.post(f"{url}/stop")
    assert [one["channel"] for one in status(client)["alarms"]] == ["spring_seat"]
    assert client.post("/alarms/acknowledge").json()["raised"] == []
    assert not client.get("/rig").json()["pins"]["alarm"]


def test_speed_gives_the_distance_live_or_from_a_log(client):
    cycle(client, 400, 5)
    client.put("/rig/speed", json={"speed_kmh": 72})
    url = start(client, duration_s=3.5)
    wait_for(lambda: client.get(url).json()["state"] == "complete")
    client.put("/rig/speed", json={"speed_kmh": None})
    record = client.get(url).json()
    assert record["distance_km"] == pytest.approx(0.02 * record["measured_s"])
    result = client.get(f"{url}/assessment").json()["channels"][0]
    assert result["life_km"] > 0
    assert "speed-unknown" in {one["code"] for one in result["findings"]}
    log = "".join(f"({at}.0) can0 18FEF100#FF0024FFFFFFFFFF\n" for at in range(20))
    client.post(f"{url}/speed-log", files={"file": log}, data={"speed_offset": 5})
    assert client.get(url).json()["distance_km"] == pytest.approx(0.035, rel=1e-3)
    (only,) = client.get(f"{url}/speed").json()["classes"]
    assert (only["from_kmh"], only["damage_share"]) == (30, pytest.approx(1, abs=0.01))
    late = client.post(f"{url}/speed-log", files={"file": log}, data={"speed_offset": 500})
    assert (late.status_code, "speed_offset" in late.json()["detail"]) == (422, True)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ({}, "start_in_s or a trigger"),
        ({"trigger": {"channel": "1"}}, "a level"),
        ({"trigger": {"channel": "nope", "above": 1}}, "no channel"),
        ({"trigger": {"channel": "1", "above": 1, "below": 2}}, "fires at once"),
        ({"trigger": {"channel": "1", "above": 1, "repeat": True}}, "needs a duration"),
        ({"trigger": {"channel": "1", "above": 1}, "duration_s": 1}, "pre-trigger"),
        ({"start_in_s": 5, "gate_mpa": 100}, "gate must be"),
    ],
)
def test_a_plan_that_cannot_work_is_refused_when_it_is_made(client, body, words):
    answer = client.put("/schedule", json={"name": "no", **body})
    assert (answer.status_code, words in answer.json()["detail"]) == (422, True)
