import re

import pytest
from fastapi import HTTPException

from axlegauge.api.parameters import HeavyJobs

from support.patience import settles_at
from support.service import record_for


def problem_in(answer, status):
    assert answer.status_code == status
    assert answer.headers["content-type"] == "application/problem+json"
    assert answer.json()["status"] == status
    return answer.json()["detail"]


@pytest.fixture(scope="module")
def record(service):
    return record_for(service, 0.3)


def test_status_gives_each_chips_true_rate(client):
    status = client.get("/status").json()
    assert (status["simulated"], status["recording"]) == (True, None)
    true_hz = {"spring_seat": 887.52, "banjo": 819.58, "spindle": 912.46, "load_cell": 839.36}
    settles_at(
        lambda: {one["name"]: one["rate_hz"] for one in client.get("/status").json()["channels"]},
        pytest.approx(true_hz, rel=1e-3),
    )


def test_one_record_runs_at_a_time(client):
    started = client.post("/records", json={"name": " <b>дорога</b>'; -- "})
    record = started.json()
    assert (started.status_code, record["state"]) == (201, "recording")
    assert record["name"] == "<b>дорога</b>'; --"
    assert started.headers["location"] == f"/api/v1/records/{record['id']}"
    assert client.get("/status").json()["recording"] == record["id"]
    assert record["name"] in problem_in(client.post("/records", json={"name": "second"}), 409)
    stopped = client.post(f"/records/{record['id']}/stop").json()
    assert stopped["state"] == "complete"
    assert client.post(f"/records/{record['id']}/stop").json() == stopped
    assert client.get(f"/records/{record['id']}").json() == stopped


def test_the_list_is_paged_newest_first(client):
    made = [record_for(client, 0, f"page {number}")["id"] for number in range(3)]
    page = client.get("/records", params={"limit": 2}).json()
    following = client.get("/records", params={"limit": 1000, "cursor": page["next"]}).json()
    assert [item["id"] for item in page["items"] + following["items"]][:3] == made[::-1]
    assert following["next"] is None


@pytest.mark.parametrize("path", ["", "/assessment", "/events", "/samples?channel=1"])
def test_an_unknown_record_is_named(client, path):
    assert "'nothing'" in problem_in(client.get(f"/records/nothing{path}"), 404)


@pytest.mark.parametrize(
    ("path", "words"),
    [
        ("/samples", "channel"),
        ("/samples?channel=wheel", "spring_seat"),
        ("/samples?channel=load_cell", "gives load, counts"),
        ("/samples?channel=1&format=xml", "format"),
        ("/assessment?rul=miner", "rul is not known"),
        ("/assessment?rule=best", "haibach"),
        ("/assessment?slope=nan", "slope"),
        ("/assessment?distance=-1", "distance"),
        ("/assessment?modulus=210", "210000"),
        ("/events?cursor=x", "cursor"),
    ],
)
def test_a_bad_query_is_refused_with_its_cause(client, record, path, words):
    assert words in problem_in(client.get(f"/records/{record['id']}{path}"), 422)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (b"{", "not valid JSON"),
        (b"{}", "name"),
        (b'{"name": "  "}', "name"),
        (b'{"name": "\\ud800"}', "name"),
        (b'{"name": "a", "colour": 1}', "colour is not known"),
    ],
)
def test_a_bad_body_starts_nothing(client, body, words):
    answer = client.post("/records", content=body, headers={"content-type": "application/json"})
    assert words in problem_in(answer, 422)
    assert client.get("/status").json()["recording"] is None


def test_a_form_from_another_site_cannot_start_a_record(client):
    headers = {"content-type": "text/plain"}
    answer = client.post("/records", content=b'{"name": "a"}', headers=headers)
    assert "application/json" in problem_in(answer, 422)


def test_a_third_heavy_job_is_turned_away_until_one_ends():
    jobs = HeavyJobs()
    with jobs.place():
        with jobs.place(), pytest.raises(HTTPException) as refusal, jobs.place():
            pass
        with jobs.place():
            assert refusal.value.status_code == 429


def test_the_docs_need_no_other_host(client):
    page = client.get(client.base_url.copy_with(path="/docs")).text
    assets = re.findall(r'(?:src|href)="([^"]+)"', page)
    assert len(assets) >= 2
    assert "://" not in page
    for asset in assets:
        assert client.get(client.base_url.copy_with(path=asset)).status_code == 200
    paths = client.get(client.base_url.copy_with(path="/openapi.json")).json()["paths"]
    assert "/api/v1/records/{id}/assessment" in paths


@pytest.mark.parametrize(
    ("headers", "code"),
    [
        ({"Host": "rebound.example"}, 400),
        ({"Host": "localhost.example"}, 400),
        ({"Origin": "http://hostile.example"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"Sec-Fetch-Site": "same-site"}, 403),
        ({"Host": "AxleGauge.test:80", "Origin": "http://axlegauge.test:80"}, 200),
        ({"Host": "[::1]:8000"}, 200),
    ],
)
def test_another_sites_page_is_refused_on_loopback_too(client, headers, code):
    for answer in (
        client.get("/status", headers=headers),
        client.post("/alarms/acknowledge", headers=headers),
    ):
        assert answer.status_code == code
        assert "frame-ancestors 'none'" in answer.headers["content-security-policy"]
        assert "access-control-allow-origin" not in answer.headers


def test_a_large_body_is_refused_however_it_is_sent(client):
    big, as_json = b" " * (2**20 + 1), {"Content-Type": "application/json"}
    assert client.post("/records", content=big, headers=as_json).status_code == 413
    assert client.post("/records", content=iter([big]), headers=as_json).status_code == 413
    assert client.post("/records", files={"file": big}).status_code == 413
    history = "stress_mpa\n" + "1.000000\n200.0000\n" * 70_000
    assert client.post("/imports", files={"file": history}).status_code == 201
