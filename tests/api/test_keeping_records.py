import http.client
import time

import pytest

from support.patience import PATIENCE_S

HISTORY = "time_s;Stress (MPa)\n0;-280\n0,5;280\n1;-280\n".encode("utf-16")


def upload(client, content=HISTORY, filename="ride.csv", **fields):
    return client.post("/imports", files={"file": (filename, content)}, data=fields)


def test_an_upload_becomes_a_record_that_can_be_described_found_and_deleted(client):
    answer = upload(client, filename="C:\\fakepath\\../дорога.csv")
    record, url = answer.json(), f"/records/{answer.json()['id']}"
    assert (answer.status_code, record["name"], record["simulated"]) == (201, "дорога.csv", False)
    client.patch(url, json={"road": "Cobbles", "distance_km": 2}).raise_for_status()
    renamed = client.patch(url, json={"name": "second"}).json()
    assert (renamed["name"], renamed["road"], renamed["distance_km"]) == ("second", "Cobbles", 2)
    for options in ({}, {"rule": "miner"}):
        (channel,) = client.get(f"{url}/assessment", params=options).json()["channels"]
        assert channel["life_km"] == pytest.approx(2 * 1.06e6 / 2**4.336)
    assert client.get("/records", params={"search": "cobbles"}).json()["items"] == [renamed]
    assert client.get(f"{url}/trace?channel=1").json()["high"] == [-280, 280, -280]
    assert client.get(f"{url}/rainflow?channel=1").json()["exceedance"]["cycles"] == [1]
    assert client.patch(url, json={"name": None}).status_code == 422
    assert client.patch(url, json={"distance_km": None}).json()["distance_km"] is None
    assert client.delete(url).status_code == 204
    assert client.get(url).status_code == 404


@pytest.mark.parametrize(
    ("content", "fields", "words"),
    [
        (
            b"load\n1\n5\n2\n",
            {},
            "ride.csv: 'load' has no unit. Give the unit with the field “unit”",
        ),
        (b"load\n1\n5\n2\n", {"unit": "kN"}, "the field “coefficient”"),
        (b"", {}, "empty"),
        (HISTORY, {"units": "MPa"}, "units is not known"),
    ],
)
def test_a_bad_upload_is_refused_in_the_uploaders_terms(client, content, fields, words):
    answer = upload(client, content, **fields)
    assert (answer.status_code, words in answer.json()["detail"]) == (422, True)


def test_an_upload_past_the_limit_is_refused_before_it_is_sent(client):
    connection = http.client.HTTPConnection("127.0.0.1", client.base_url.port, timeout=PATIENCE_S)
    headers = {"Content-Length": str(2**30), "Content-Type": "multipart/form-data; boundary=a"}
    connection.request("POST", "/api/v1/imports", headers=headers)
    assert connection.getresponse().status == 413
    connection.close()


def test_a_marker_has_its_time_and_a_running_record_cannot_be_deleted(client):
    before_s = time.monotonic()
    url = f"/records/{client.post('/records', json={'name': 'marked'}).json()['id']}"
    time.sleep(0.4)
    marker = client.post(f"{url}/markers", json={"note": "pothole"}).json()
    assert 0.4 <= marker["time_s"] <= time.monotonic() - before_s
    assert client.delete(url).status_code == 409
    client.post(f"{url}/stop")
    assert marker in client.get(f"{url}/events").json()["items"]
    assert client.post(f"{url}/markers", json={}).status_code == 409


def test_free_storage_is_given_in_hours(client):
    free_bytes, status = client.get("/appliance").json()["free_bytes"], client.get("/status").json()
    assert 1.3 < free_bytes / (status["storage_hours"] * 3600 * 3459) < 1.7
