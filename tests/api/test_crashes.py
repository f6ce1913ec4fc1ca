"""The service and its sampler as processes that are killed, stopped and started again."""

import os
import signal
import time

import pytest

from support.kills import kill_again_and_again
from support.patience import PATIENCE_S
from support.service import axlegauge, children_of, demo, is_running, wait_for

KILLS = int(os.environ.get("SOAK_KILLS", "3"))  # `make soak` asks for 100


@pytest.fixture
def data(tmp_path):
    return tmp_path / "data"


def test_after_kill_9_the_record_is_interrupted_and_all_but_two_seconds_are_there(data):
    with demo(data) as (process, client):
        (sampler,) = children_of(process.pid)
        record = client.post("/records", json={"name": "cut"}).json()

        def taken_s():
            """By the running assessment, which is ahead of the store."""
            seat = client.get(f"/records/{record['id']}/assessment").json()["channels"][0]
            return (seat["samples"] + seat["missed"]) / 887.5

        time.sleep(3.5)
        ran_s = wait_for(lambda: (seconds := taken_s()) > 3.7 and seconds)
        process.kill()
        wait_for(lambda: not is_running(sampler))
    with demo(data) as (_, client):
        found = client.get(f"/records/{record['id']}").json()
        assert found["state"] == "interrupted"
        assert "“cut” was cut short" in client.get("/status").json()["problem"]
        last = client.get(f"/records/{record['id']}/events").json()["items"][-1]
        assert (last["kind"], last["time_s"]) == ("interrupted", found["duration_s"])
        for channel in found["channels"]:
            assert (channel["samples"] + channel["missed"]) / channel["rate_hz"] > ran_s - 2
        url = f"/records/{record['id']}/assessment"
        kept, afresh = (
            client.get(url, params=options).json()["channels"][0]
            for options in ({}, {"rule": "haibach"})
        )
        assert kept["samples"] == afresh["samples"] == found["channels"][0]["samples"]
        assert kept["damage"] == pytest.approx(afresh["damage"], rel=1e-9, abs=0)
        assert client.get("/status").json()["calibration"] == record["calibration"]


@pytest.mark.parametrize("request_to_stop", [signal.SIGTERM, signal.SIGINT])
def test_an_orderly_stop_completes_the_record(data, request_to_stop):
    with demo(data) as (process, client):
        record = client.post("/records", json={"name": "stopped"}).json()
        time.sleep(0.5)
        process.send_signal(request_to_stop)
        assert process.wait(PATIENCE_S) == 0
    with demo(data) as (_, client):
        found = client.get(f"/records/{record['id']}").json()
        assert (found["state"], found["duration_s"] > 0.5) == ("complete", True)


def test_kills_at_random_moments_lose_nothing_and_an_unattended_record_goes_on(data):
    url = f"/records/{kill_again_and_again(data, KILLS)}"
    with demo(data) as (process, client):
        planned_s = time.monotonic()
        client.put("/schedule", json={"name": "next", "start_in_s": 3600})
        process.terminate()
        assert process.wait(PATIENCE_S) == 0
    with demo(data) as (_, client):
        left_s = client.get("/status").json()["schedule"]["start_in_s"]
        assert 3599 - (time.monotonic() - planned_s) < left_s < 3600
        assert client.post(f"{url}/stop").json()["state"] == "complete"
        events = client.get(f"{url}/events?limit=1000").json()["items"]
        assert sum(event["kind"] == "restart" for event in events) > KILLS
        kept, afresh = (
            client.get(f"{url}/assessment", params=options).json()["channels"][0]
            for options in ({}, {"rule": "haibach"})
        )
        assert kept["damage"] == pytest.approx(afresh["damage"], rel=1e-9, abs=0)
        assert kept["trust"] == afresh["trust"]
        assert {one["code"] for one in kept["findings"]} == {
            one["code"] for one in afresh["findings"]
        }


def test_a_second_service_is_refused_the_same_data_or_port(data, tmp_path):
    with demo(data) as (_, client):
        same_data = axlegauge("demo", "--port", 0, "--data", data)
        same_port = axlegauge("demo", "--port", client.base_url.port, "--data", tmp_path / "other")
    assert (same_data.returncode, same_port.returncode) == (2, 2)
    assert "Another axlegauge" in same_data.stderr
    assert "--port" in same_port.stderr
