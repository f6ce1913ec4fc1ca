"""Every problem has a code, and the field at fault where there is just one."""

from contextlib import closing

import pytest
from fastapi.testclient import TestClient

from axlegauge.api.app import create_app
from axlegauge.api.credentials import Credentials
from axlegauge.api.gate import Access
from axlegauge.daq.devices.hardware import HardwareError
from axlegauge.records.db.store import Store

WELD = {"endurance_limit_mpa": 40, "knee_cycles": 1e7, "slope": 3, "psi": 0}


@pytest.fixture(scope="module")
def viewer(tmp_path_factory):
    """The service in this process, with no station, and with a record at `viewer.record`."""
    folder = tmp_path_factory.mktemp("problems")
    with closing(Store(folder)) as store:
        credentials = Credentials(folder)
        app = create_app(store, None, Access(credentials=credentials))
        client = TestClient(app, "http://localhost/api/v1", raise_server_exceptions=False)
        client.headers["Authorization"] = f"Bearer {credentials.add('lab', 'operator')[1]}"
        made = client.post("/imports", files={"file": ("h.csv", "stress_mpa\n0\n300\n0\n")})
        client.record = f"/records/{made.json()['id']}"
        yield client


def problem_of(answer):
    return answer.status_code, answer.json()["code"], answer.json()["field"]


@pytest.mark.parametrize(
    ("query", "code", "field"),
    [
        ("assessment?rul=miner", "unknown-field", "rul"),
        ("assessment?slope=nan", "out-of-range", "slope"),
        ("assessment?endurance-limit=high", "invalid-input", "endurance_limit"),
        ("assessment?distance=far", "invalid-input", "distance_km"),
        ("assessment?slope=nan&knee=inf", "out-of-range", None),
        ("assessment?slope=nan&colour=red", "invalid-input", None),
        ("samples?channel=1&format=xml", "unknown-choice", "format"),
        ("trace", "missing-field", "channel"),
        ("events?limit=0", "out-of-range", "limit"),
    ],
)
def test_a_query_that_fails_validation_names_its_field(viewer, query, code, field):
    assert problem_of(viewer.get(f"{viewer.record}/{query}")) == (422, code, field)


def test_a_refusal_from_the_core_keeps_its_field(viewer):
    answer = viewer.get(f"{viewer.record}/assessment?rule=falling-limit")
    assert answer.json()["field"] == "falling_limit"
    assert "the field “falling_limit”" in answer.json()["detail"]


def test_a_fault_in_a_body_names_the_innermost_field(viewer):
    duty = {"name": "quarry", "roads": [{"name": "dirt", "record": "1", "share": "most"}]}
    assert problem_of(viewer.post("/duties", json=duty)) == (422, "invalid-input", "share")
    steep = viewer.put("/materials/weld", json=WELD | {"slope": -3})
    assert problem_of(steep) == (422, "out-of-range", "slope")
    as_json = {"content-type": "application/json"}
    broken = viewer.post("/duties", content=b"{", headers=as_json)
    assert problem_of(broken) == (422, "invalid-input", None)


@pytest.mark.parametrize(
    ("method", "path", "more", "status", "code"),
    [
        ("GET", "/status", {"headers": {"Authorization": ""}}, 401, "not-logged-in"),
        ("GET", "/tokens", {}, 403, "forbidden"),
        ("GET", "/records/absent", {}, 404, "not-found"),
        ("GET", "/absent", {}, 404, "not-found"),
        ("PUT", "/status", {}, 405, "method-not-allowed"),
        ("GET", "/live", {}, 409, "conflict"),
        ("POST", "/duties", {"json": {"name": "x" * 2**20}}, 413, "too-large"),
    ],
)
def test_other_refusals_have_the_code_of_their_status(viewer, method, path, more, status, code):
    assert problem_of(viewer.request(method, path, **more)) == (status, code, None)


@pytest.mark.parametrize(
    ("error", "status", "code"),
    [(HardwareError("No bus."), 503, "hardware-fault"), (KeyError("x"), 500, "internal-error")],
)
def test_a_failure_has_a_code_too(viewer, error, status, code):
    def fail():
        raise error

    viewer.app.add_api_route(f"/api/v1/fails-{status}", fail)
    assert problem_of(viewer.get(f"/fails-{status}")) == (status, code, None)


def test_a_busy_service_says_so_and_when_to_try_again(viewer):
    jobs = viewer.app.state.heavy_jobs
    with jobs.place(), jobs.place():
        answer = viewer.get(f"{viewer.record}/rainflow")
    assert problem_of(answer) == (429, "too-many-requests", None)
    assert answer.headers["Retry-After"]
