"""`pull`, `view` and the client."""

import json
import re
import sqlite3
import subprocess
import time
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from axlegauge.daq.rig.loads import Sine
from axlegauge.lab import Client, ServiceError
from axlegauge.records.db.store import Store
from axlegauge.records.upkeep.checking import check_store
from axlegauge.records.views.opening import open_record

from support.command import refusal_of, result_of, run
from support.proxy import proxy_to
from support.recorded import Recorded
from support.service import demo, record_for, service, wait_for
from support.shared import ROOT

NOISE = np.random.default_rng(0).normal(0, 80, 700_000)  # several pages of blocks


@pytest.fixture(scope="module")
def appliance(tmp_path_factory):
    data = tmp_path_factory.mktemp("appliance") / "data"
    with demo(data) as (_, client):
        client.put("/rig/speed", json={"speed_kmh": 50})
        taken = record_for(client, 2.2, "taken")
        history = "stress_mpa\n" + "\n".join(map(repr, NOISE.tolist()))
        client.post("/imports", files={"file": ("noise.csv", history + "\n")}).raise_for_status()
        client.post(
            "/imports", files={"file": ("t.csv", "range (MPa),mean (MPa),count\n400,0,9\n")}
        ).raise_for_status()
        weld = {"endurance_limit_mpa": 40, "knee_cycles": 1e7, "slope": 3, "psi": 0}
        client.put("/materials/weld", json=weld).raise_for_status()
        roads = [{"name": "dirt", "record": taken["id"], "share": 1}]
        client.post("/duties", json={"name": "quarry", "roads": roads}).raise_for_status()
        client.data = data
        yield client


def pulled(url, folder):
    return result_of("pull", url, folder)


def counts(done):
    return done["new"], done["changed"], done["unchanged"]


def assert_mirrors(source_folder, folder):
    source, mirror = Store(source_folder, read_only=True), Store(folder, read_only=True)
    assert check_store(mirror).sound
    for record in source.records().items:
        assert replace(mirror.record(record.id), appliance=None) == record
        assert mirror.events(record.id).items == source.events(record.id).items
        assert np.array_equal(
            mirror.speeds.of(record.id).values, source.speeds.of(record.id).values
        )
        one, other = (open_record(s, record.id).count(afresh=True) for s in (source, mirror))
        assert one.assessment() == other.assessment()


def test_a_second_pull_fetches_only_what_changed_and_keeps_the_labs_own_words(appliance, tmp_path):
    with proxy_to(appliance) as proxy:
        assert counts(pulled(proxy.url, tmp_path)) == (3, 0, 0)
        assert_mirrors(appliance.data, tmp_path)
        taken = appliance.get("/records?search=taken").json()["items"][0]["id"]
        with closing(Store(tmp_path)) as mirror:
            assert mirror.materials.get("weld").slope == 3
            assert [duty.name for duty in mirror.duties.all()] == ["quarry"]
            assert mirror.calibrations.latest(simulated=True) is None  # it is not this store's own
            mirror.describe(taken, {"distance_km": 7})
        proxy.asked.clear()
        assert counts(pulled(proxy.url, tmp_path)) == (0, 0, 3)
        appliance.patch(f"/records/{taken}", json={"road": "dirt"})
        assert counts(pulled(proxy.url, tmp_path)) == (0, 1, 2)
        assert not [path for path in proxy.asked if "/blocks" in path]
    record = Store(tmp_path, read_only=True).record(taken)
    assert (record.road, record.distance_km, record.appliance) == ("dirt", 7, proxy.url[7:])


def test_a_broken_pull_shows_no_half_record_and_is_resumed(appliance, tmp_path):
    with proxy_to(appliance) as proxy:
        proxy.spoil = lambda path, body: body[:1000] if "from_s" in path else body
        assert "What has come is kept" in refusal_of("pull", proxy.url, tmp_path)
        assert [one.name for one in Store(tmp_path, read_only=True).records().items] == ["taken"]
        garbled = []

        def garble_once(path, body):
            if "/archive" in path and path not in garbled:
                garbled.append(path)
                return body.replace(b'"samples":', b'"samplez":')
            return body

        proxy.spoil = garble_once
        done = pulled(proxy.url, tmp_path)
    assert counts(done) == (2, 0, 1)
    assert 0.4 < done["block_bytes"] / NOISE.nbytes < 0.7
    assert_mirrors(appliance.data, tmp_path)


@pytest.mark.parametrize("gate_mpa", [None, 5], ids=["every sample", "peaks"])
def test_a_running_record_is_pulled_as_far_as_it_has_come(appliance, tmp_path, gate_mpa):
    with Client(str(appliance.base_url)) as client:
        record = client.start("long", **({"gate_mpa": gate_mpa} if gate_mpa else {}))
        wait_for(lambda: client.record(record.id).duration_s > 1)
        pulled(appliance.base_url, tmp_path)
        mirror = Store(tmp_path, read_only=True)
        assert mirror.events(record.id).items[-1].kind == "pulled"
        assert (mirror.record(record.id).state, check_store(mirror).sound) == ("interrupted", True)
        time.sleep(0.5)
        client.stop(record.id)
    assert pulled(appliance.base_url, tmp_path)["changed"] == 1
    assert_mirrors(appliance.data, tmp_path)
    appliance.delete(f"/records/{record.id}")
    pulled(appliance.base_url, tmp_path)
    assert mirror.record(record.id).state == "complete"  # nothing is deleted here


def test_view_shows_two_appliances_and_a_damaged_block_costs_only_itself(
    appliance, tmp_path, new_tablet
):
    with closing(Store(tmp_path / "other")) as store:
        recorded = Recorded(store, Sine(0, 400, 5))
        recorded.end(after_s=4)
    with closing(sqlite3.connect(tmp_path / "other/axlegauge.sqlite")) as db, db:
        db.execute("UPDATE blocks SET data = substr(data, 2) WHERE rowid = 2")
    with service("view", tmp_path / "other", "--require-login") as (_, other):
        assert "--token" in refusal_of("pull", other.base_url, tmp_path / "lab")
        token = other.headers["Authorization"].split()[1]
        done = run("pull", other.base_url, tmp_path / "lab", "--token", token)
        assert "damaged on the appliance" in done.err
    pulled(appliance.base_url, tmp_path / "lab")
    with service("view", tmp_path / "lab") as (_, lab):
        assert len(lab.get("/records").json()["items"]) == 4
        afresh = lab.get(f"/records/{recorded.id}/assessment?rule=miner").json()["channels"][0]
        assert afresh["missed"] == pytest.approx(888, abs=2)
        schema = lab.get(lab.base_url.join("/openapi.json")).json()["paths"]
        answers = {
            p: lab.get(p[7:]).status_code for p in schema if "get" in schema[p] and "{" not in p
        }
        refused = {path[7:] for path, code in answers.items() if code == 409}
        assert refused == {"/live", "/alarms", "/wizard", "/wizard/wiring", "/tokens"}
        assert "samples nothing" in lab.post("/records", json={"name": "no"}).text
        tablet = new_tablet(lab).open("live")
        tablet.sees(f"from 127.0.0.1:{appliance.base_url.port}")
        tablet.tap("taken")
        tablet.sees("The critical point")
        for page, words in (("calibrations", "No. 1"), ("setup", "Version"), ("duties", "quarry")):
            tablet.open(page).sees(words)
        assert tablet.problems == []


def test_the_client_gives_typed_answers_and_the_appliances_refusals(appliance, tmp_path):
    (tmp_path / "h.csv").write_text("time_s,stress_mpa\n0,0\n1,300\n2,-100\n3,0\n")
    with Client(str(appliance.base_url)) as client:
        assert client.status().channels[0].name == "spring_seat"
        record = client.upload(tmp_path / "h.csv", distance=2)
        assert client.samples(record.id, "1")[1].tolist() == [0, 300, -100, 0]
        assert client.assessment(record.id, rule="miner").settings.distance_km == 2
        with pytest.raises(ServiceError, match="no record") as refusal:
            client.record("absent")
        with pytest.raises(ServiceError, match="Not Found"):
            client.record("../status")
        assert (refusal.value.status, refusal.value.code) == (404, "not-found")
        with pytest.raises(ServiceError) as refusal:
            client.assessment(record.id, slope="steep")
        assert (refusal.value.code, refusal.value.field) == ("invalid-input", "slope")
    appliance.delete(f"/records/{record.id}")


def test_the_examples_in_the_manual_run(appliance, tmp_path, monkeypatch, capsys):
    page = (ROOT / "docs/lab.md").read_text()
    page = page.replace("http://axle1.local:8000", f"http://127.0.0.1:{appliance.base_url.port}")
    monkeypatch.chdir(tmp_path)
    for name, value in (("AXLEGAUGE_TOKEN", "axg_any"), ("no_proxy", "127.0.0.1")):
        monkeypatch.setenv(name, value)
    (code,) = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    exec(code, {})
    assert "taken" in capsys.readouterr().out
    assert (tmp_path / "taken.docx").exists()
    (script,) = re.findall(r"```sh\n(API=.*?)```", page, re.DOTALL)
    subprocess.run(["bash", "-eo", "pipefail", "-c", script], check=True, capture_output=True)
    assert (tmp_path / "spring_seat.csv").read_text().startswith("time_s,simulated_stress_mpa\n")
    assert json.loads((tmp_path / "result.json").read_text())["critical_channel"]
