"""Heavy routes as jobs: their progress, cancelling them, and answers that are given again."""

import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from types import SimpleNamespace

import numpy as np
import pytest
from fastapi import Request
from fastapi.responses import StreamingResponse

from axlegauge.api.app import create_app
from axlegauge.api.credentials import Credentials
from axlegauge.api.gate import Access
from axlegauge.api.job_requests import preferred_wait_s
from axlegauge.api.parameters import TheHeavyJobs
from axlegauge.daq.rig.loads import Hold
from axlegauge.records.db.store import Store
from axlegauge.signals import progress
from axlegauge.signals.errors import InputError

from support.in_process import serving
from support.patience import PATIENCE_S, settles_at, wait_for
from support.recorded import Recorded

ASYNC = {"Prefer": "respond-async"}
HISTORY = "time_s,stress_mpa\n" + "".join(f"{at / 100},{300 * (at % 2)}\n" for at in range(400))
STEEL = {"endurance_limit_mpa": 100, "knee_cycles": 1e6, "slope": 3, "psi": 0}


class Slow:
    """Work that goes on until the test lets it end, and notes how each run went."""

    def __init__(self):
        self.may_end, self.runs, self.stops = threading.Event(), 0, 0

    def __call__(self, heavy_jobs: TheHeavyJobs, end: str = "well", name: str = "") -> dict:
        with heavy_jobs.place():
            self.runs += 1
            try:
                while end != "unstoppably" and not self.may_end.wait(0.01):
                    progress.report("the dirt road", 1, 4)
            except progress.Stopped:
                self.stops += 1
                raise
            assert self.may_end.wait(PATIENCE_S)
            if end == "refused":
                raise InputError("It is too steep.", code="out-of-range", field="slope")
            return {"run": self.runs, "share": 1 / (end != "badly")}


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    """The service in this process, on a real socket, with the route /slow and a clock to set."""
    folder = tmp_path_factory.mktemp("jobs")
    with closing(Store(folder)) as store:
        credentials, slow, time = Credentials(folder), Slow(), SimpleNamespace(now_s=0.0)
        app = create_app(store, None, Access(credentials=credentials))
        app.state.heavy_jobs.clock = lambda: time.now_s
        app.add_api_route("/api/v1/slow", slow, methods=["GET", "POST"], include_in_schema=False)

        @app.get("/api/v1/large", include_in_schema=False)
        def large(heavy_jobs: TheHeavyJobs):
            with heavy_jobs.place():
                return StreamingResponse(bytes([at]) * 2**20 for at in range(20))

        tokens = {role: f"Bearer {credentials.add(role, role)[1]}" for role in ("read", "operator")}
        with serving(app) as client:
            client.store, client.slow, client.time, client.app = store, slow, time, app
            client.headers["Authorization"] = tokens["operator"]
            client.as_reader = {"Authorization": tokens["read"]}
            yield client


@pytest.fixture
def client(served):
    """The service with no job under way, and none remembered."""
    served.slow.__init__()
    yield served
    served.slow.may_end.set()
    wait_for(lambda: all(job.work.ended.done() for job in served.app.state.heavy_jobs.all()))
    served.time.now_s += 1000


@pytest.fixture
def record(client):
    return f"/records/{client.post('/imports', files={'file': ('h.csv', HISTORY)}).json()['id']}"


@pytest.fixture
def runs(client, monkeypatch):
    """Gains an item for each piece of work that is really done."""
    jobs, ended = client.app.state.heavy_jobs, []
    end = jobs.end
    monkeypatch.setattr(jobs, "end", lambda *given: (ended.append(given), end(*given)))
    return ended


def begin(client, path="/slow", method="GET", headers=None, **more):
    answer = client.request(method, path, headers=ASYNC | (headers or {}), **more)
    assert answer.status_code == 202, answer.text
    assert answer.headers["Location"] == f"/api/v1/jobs/{answer.json()['id']}"
    return f"/jobs/{answer.json()['id']}"


def state_of(client, job):
    return client.get(job).json()["state"]


def result_of(client, job):
    address = wait_for(lambda: client.get(job).json()["result"])
    return client.get(client.base_url.join(address))


def test_a_job_shows_its_progress_and_then_gives_its_answer(client):
    job = begin(client)
    settles_at(lambda: client.get(job).json()["progress"], 0.25)
    client.time.now_s += 7
    shown = client.get(job).json()
    assert (shown["state"], shown["step"], shown["elapsed_s"]) == ("running", "the dirt road", 7)
    assert [one["request"] for one in client.get("/jobs").json()["items"]] == ["GET /api/v1/slow"]
    assert client.get(f"{job}/result").json()["code"] == "job-running"
    client.slow.may_end.set()
    assert result_of(client, job).json() == {"run": 1, "share": 1}
    assert client.delete(job).json()["state"] == "done"
    assert client.get(job).status_code == 404


@pytest.mark.parametrize(
    "path", ["assessment?rule=miner", "rainflow", "classes.tsv", "counts.csv", "rainflow?channel=9"]
)
def test_a_jobs_result_is_what_the_route_answers_by_itself(client, record, path):
    later = result_of(client, begin(client, f"{record}/{path}"))
    client.time.now_s += 1000
    at_once = client.get(f"{record}/{path}")
    assert (later.status_code, later.content) == (at_once.status_code, at_once.content)
    for header in ("Content-Type", "Content-Disposition", "Content-Security-Policy"):
        assert later.headers.get(header) == at_once.headers.get(header)


def test_an_upload_outlasts_its_request(client):
    made = result_of(client, begin(client, "/imports", "POST", files={"file": ("h.csv", HISTORY)}))
    assert made.status_code == 201
    stored = client.get(client.base_url.join(made.headers["Location"])).json()
    assert stored["channels"][0]["samples"] == 400


def test_what_is_not_heavy_is_answered_at_once(client, record):
    assert client.get(f"{record}/assessment", headers=ASYNC).status_code == 200
    assert client.get("/records/absent/rainflow", headers=ASYNC).status_code == 404
    assert client.get(f"{record}/rainflow?slope=steep", headers=ASYNC).status_code == 422


def test_a_client_that_will_wait_gets_a_job_only_if_it_takes_longer(client):
    begin(client, headers={"Prefer": "respond-async, wait=1"})
    client.slow.may_end.set()
    assert client.get("/slow", headers={"Prefer": "wait=9999, respond-async"}).status_code == 200


@pytest.mark.parametrize(
    ("headers", "wait_s"),
    [
        (["Respond-Async"], 0),
        (["handling=lenient", 'respond-async; x=1 , wait = "10"'], 10),
        (["respond-async, wait=soon"], 0),
        (["wait=5"], None),
        (['note="a, respond-async, b"'], None),
    ],
)
def test_the_preference_is_read_as_its_standard_writes_it(headers, wait_s):
    request = Request({"type": "http", "headers": [(b"prefer", one.encode()) for one in headers]})
    assert preferred_wait_s(request) == wait_s


@pytest.mark.parametrize(
    ("end", "status", "code"), [("refused", 422, "out-of-range"), ("badly", 500, "internal-error")]
)
def test_a_failure_is_the_jobs_result_and_is_not_kept(client, end, status, code):
    client.slow.may_end.set()
    job = begin(client, f"/slow?end={end}")
    for answer in (result_of(client, job), client.get(f"/slow?end={end}")):
        assert (answer.status_code, answer.json()["code"]) == (status, code)
    assert (state_of(client, job), client.slow.runs) == ("failed", 2)


def test_a_third_job_is_refused_until_one_is_cancelled(client):
    first, _ = begin(client, "/slow?name=a"), begin(client, "/slow?name=b")
    for headers in (ASYNC, {}):
        assert client.get("/slow?name=c", headers=headers).status_code == 429
    assert client.delete(first).json()["state"] == "cancelled"
    wait_for(lambda: client.get("/slow?name=c", headers=ASYNC).status_code == 202)
    assert client.slow.stops == 1
    assert client.get(f"{first}/result").json()["code"] == "job-cancelled"


def test_a_job_stops_when_its_client_hangs_up(client):
    with socket.create_connection((client.base_url.host, client.base_url.port)) as connection:
        login = f"Authorization: {client.headers['Authorization']}"
        connection.sendall(f"GET /api/v1/slow HTTP/1.1\nHost: localhost\n{login}\n\n".encode())
        wait_for(lambda: client.slow.runs)
    wait_for(lambda: client.slow.stops)
    assert client.get("/jobs").json()["items"] == []


def test_a_job_goes_on_only_while_it_is_asked_about(client):
    job = begin(client)
    for _ in range(3):
        client.time.now_s += 100
        assert state_of(client, job) == "running"
    client.time.now_s += 121
    wait_for(lambda: client.slow.stops)
    settles_at(lambda: state_of(client, job), "abandoned")


def test_a_request_that_is_held_open_can_be_cancelled_too(client):
    with ThreadPoolExecutor() as pool:
        answer = pool.submit(client.post, "/slow")
        (job,) = wait_for(lambda: client.get("/jobs").json()["items"])
        client.delete(f"/jobs/{job['id']}")
        assert answer.result().json()["code"] == "job-cancelled"
    assert client.slow.stops == 1


def test_a_change_that_could_not_be_stopped_is_not_called_cancelled(client):
    job = begin(client, "/slow?end=unstoppably", "POST")
    with ThreadPoolExecutor() as pool:
        pool.submit(client.delete, job)
        settles_at(lambda: state_of(client, job), "stopping")
        client.slow.may_end.set()
    settles_at(lambda: state_of(client, job), "done")


def test_an_import_that_is_stopped_at_any_point_leaves_nothing(client, monkeypatch):
    jobs, left = client.app.state.heavy_jobs, SimpleNamespace(reports=0)
    report = jobs.report

    def cancel_when_due(work, *progress):
        left.reports -= 1
        if left.reports < 0:
            jobs.cancel(jobs.all()[0])
        report(work, *progress)

    def rows():
        with client.store.connections.reading() as db:
            return [db[table].count for table in ("records", "channels", "blocks")]

    monkeypatch.setattr(jobs, "report", cancel_when_due)
    text = "\n".join(["stress_mpa", *map(str, np.random.default_rng(1).normal(0, 90, 40_000))])
    before = rows()
    for stops in range(100):
        left.reports = stops
        answer = client.post("/imports", files={"file": ("h.csv", text)})
        if answer.status_code == 201:
            break
        assert (answer.json()["code"], rows()) == ("job-cancelled", before)
    assert 1 < stops < 99


def test_those_who_ask_the_same_share_one_run_and_cancel_only_their_own_wait(client):
    first, *others = [begin(client, "/slow?name=a&end=well") for _ in range(3)]
    others.append(begin(client, "/slow?end=well&name=a"))
    client.delete(first)
    client.slow.may_end.set()
    assert [result_of(client, job).json()["run"] for job in others] == [1, 1, 1]
    assert (state_of(client, first), client.slow.stops) == ("cancelled", 0)
    assert client.get("/slow?name=a&end=well").json()["run"] == 1


def test_a_request_that_changes_something_is_never_shared(client):
    client.slow.may_end.set()
    assert [client.post("/slow").json()["run"] for _ in range(2)] == [1, 2]


def test_an_answer_that_a_change_overtook_is_neither_shared_nor_kept(client):
    old = begin(client)
    client.put("/materials/new", json=STEEL).raise_for_status()
    new = begin(client)
    client.delete(new)
    wait_for(lambda: client.slow.stops)
    client.slow.may_end.set()
    result_of(client, old)
    assert client.get("/slow").json()["run"] == 3


def test_a_kept_answer_never_outlives_what_it_rests_on(client, record, runs):
    def life_km():
        before = len(runs)
        first, again = (client.get(f"{duty}/mix").json()["life_km"] for _ in range(2))
        assert (again, len(runs)) == (first, before + 1)
        return first

    client.put("/materials/steel", json=STEEL).raise_for_status()
    client.patch(record, json={"distance_km": 1})
    road = {"name": "dirt", "record": record.rpartition("/")[2], "share": 1}
    saved = {"name": "quarry", "roads": [road], "settings": {"material": "steel"}}
    duty = f"/duties/{client.post('/duties', json=saved).json()['id']}"
    first = life_km()
    client.put("/materials/steel", json=STEEL | {"knee_cycles": 2e6})
    assert life_km() == pytest.approx(2 * first)
    client.patch(record, json={"distance_km": 3})
    assert life_km() == pytest.approx(6 * first)
    roads = [road | {"share": 0.5}, {"name": "asphalt", "harmless": True, "share": 0.5}]
    client.put(duty, json=saved | {"roads": roads})
    assert life_km() == pytest.approx(12 * first)
    client.delete(duty)
    assert client.get(f"{duty}/mix").status_code == 404


def test_a_running_record_is_counted_anew_and_spoils_no_other_answer(client, record, runs):
    def samples():
        found = client.get(f"/records/{running.id}/assessment?rule=miner").raise_for_status()
        client.get(f"{record}/rainflow").raise_for_status()
        return found.json()["channels"][0]["samples"]

    running = Recorded(client.store, Hold(100))
    running.run.run(2)
    runs.clear()
    before = samples()
    running.run.run(2)
    assert samples() > before
    assert len(runs) == 3
    running.end()


def test_a_form_is_the_same_question_only_with_the_same_fields_and_files(client, runs):
    def mean_life(text, **fields):
        answer = client.post("/design/weibull", files={"file": ("l.csv", text)}, data=fields)
        return answer.raise_for_status().json()["scale"]

    lives, longer = "life,failed\n10,1\n20,1\n35,1\n", "life,failed\n20,1\n40,1\n70,1\n"
    assert (mean_life(lives), len(runs)) == (mean_life(lives), 1)
    assert mean_life(longer) == pytest.approx(2 * mean_life(lives))
    mean_life(lives, confidence=0.8)
    assert len(runs) == 3


def test_a_large_answer_comes_whole_and_never_fills_the_disk(client, monkeypatch):
    answer = result_of(client, begin(client, "/large"))
    assert answer.content == b"".join(bytes([at]) * 2**20 for at in range(20))
    monkeypatch.setattr(client.store.machine, "free_bytes", lambda _: 0)
    refusal = client.get("/large")
    assert (refusal.status_code, refusal.json()["code"]) == (507, "disk-full")


def test_old_jobs_and_answers_are_forgotten(client):
    client.slow.may_end.set()
    result_of(client, job := begin(client))
    client.time.now_s += 601
    assert client.get(job).status_code == 404
    assert client.get("/slow").json()["run"] == 2


def test_a_reader_sees_and_cancels_only_its_own_jobs(client):
    theirs, own = begin(client, "/slow?name=a"), begin(client, headers=client.as_reader)
    assert len(client.get("/jobs", headers=client.as_reader).json()["items"]) == 1
    assert client.delete(theirs, headers=client.as_reader).status_code == 404
    assert client.delete(own, headers=client.as_reader).json()["state"] == "cancelled"
    assert state_of(client, theirs) == "running"


def test_every_route_that_can_be_too_busy_describes_its_job(client):
    paths = client.get(client.base_url.join("/openapi.json")).json()["paths"]
    del paths["/api/v1/session"]  # its 429 is about wrong passwords
    routes = {(path, method): one for path in paths for method, one in paths[path].items()}
    heavy = {key for key, one in routes.items() if "429" in one["responses"]}
    assert heavy == {key for key, one in routes.items() if "202" in one["responses"]}
    assert len(heavy) > 25
