from concurrent.futures import ThreadPoolExecutor

import pytest

from support.service import demo, record_for, wait_for
from support.wizard import HOUSING, jack, set_wire, step

REFERENCE = {"on": "each-of-two-jacks", "unit": "kN", "tolerance_percent": 0.5}


@pytest.fixture
def described(client):
    step(client, "DELETE", "")
    step(client, "PUT", "/housing", **HOUSING)
    jack(client, 0)
    yield client
    set_wire(client, "sound")


def refusal(answer, status=422):
    assert answer.status_code == status
    return answer.json()["detail"]


def test_a_calibration_survives_kill_9_between_its_steps(tmp_path):
    def take(client, loads_kn):
        for load_kn in loads_kn:
            jack(client, load_kn)
            state = step(client, "POST", "/points", value=load_kn / 2)
        return state

    with demo(tmp_path / "data") as (process, client):
        old = record_for(client, 2)
        jack(client, 0)
        assert step(client, "PUT", "/housing", **HOUSING)["step"] == "zero"
        assert step(client, "POST", "/zero")["step"] == "shunt"
        assert step(client, "POST", "/shunt", method="relay")["step"] == "load-steps"
        step(client, "PUT", "/load", reference=REFERENCE)
        before = take(client, [0, 100, 200])
        process.kill()
    with demo(tmp_path / "data") as (_, client):
        assert client.get("/wizard").json() == before
        take(client, [100, 0])
        saved = step(client, "POST", "/save")
        (gauge,) = saved["review"]["gauges"]
        assert gauge["coefficient_mpa_per_kn"] == pytest.approx(0.8, rel=0.005)
        assert (saved["review"]["grade"], len(saved["points"])) == ("good", 5)
        assert client.get(f"/calibrations/{saved['id']}").json() == saved
        assert client.get("/wizard").json()["step"] == "housing"
        new = client.get(f"/records/{record_for(client, 0)['id']}/assessment").json()
        assert (new["settings"]["calibration"], len(new["channels"])) == (saved["id"], 1)
        url = f"/records/{old['id']}/assessment"
        again = client.get(url, params={"calibration": saved["id"]}).json()["channels"]
        first = client.get(url).json()["channels"]
        assert again[0]["max_stress_mpa"] == pytest.approx(first[0]["max_stress_mpa"], rel=0.005)
        assert any("another housing" in warning for warning in again[0]["warnings"])
        assert again[1]["life_status"] == "no-verdict"


def test_a_shunt_by_hand_is_read_on_and_off_under_any_load(described):
    client = described

    def shunt(method, **body):
        return step(client, "POST", "/shunt", method=method, **body)["review"]["shunts"][0]

    step(client, "POST", "/zero")
    step(client, "PUT", "/load", reference=REFERENCE)
    jack(client, 40)
    set_wire(client, "shunted")
    shunt("hand-on", channel="spring_seat", resistance_ohm=100e3)
    assert "Take the resistor off" in refusal(client.post("/wizard/points", json={"value": 0}))
    assert "not taken off" in shunt("hand-off")["detail"]
    assert "not taken off" in refusal(client.post("/wizard/save"))
    assert "had been refused" in shunt("skip", reason="in a hurry")["detail"]
    shunt("hand-on", channel="spring_seat", resistance_ohm=100e3)
    set_wire(client, "sound")
    assert shunt("hand-off")["gain"] == pytest.approx(1.02 / (1 + 1.2 / 350), rel=1e-3)


def test_a_pulled_wire_is_named_and_cannot_be_zeroed(described):
    set_wire(described, "open")
    wait_for(lambda: described.get("/wizard/wiring").json()["channels"][0]["verdict"] == "open")
    assert "reads as open" in refusal(described.post("/wizard/zero", json={}))


def test_a_reading_waits_for_the_load_to_settle_and_keeps_other_work_out(described):
    described.put("/rig/load", json={"kind": "road"})
    with ThreadPoolExecutor(1) as pool:
        zeroing = pool.submit(step, described, "POST", "/zero")
        wait_for(lambda: described.get("/wizard").json()["busy"])
        assert "under way" in refusal(described.post("/wizard/zero", json={}), 409)
        assert "wizard" in refusal(described.post("/records", json={"name": "a"}), 409)
        assert not zeroing.done()
        jack(described, 0)
        assert zeroing.result()["zeros"]["spring_seat"]["noise_counts"] < 10


def test_a_load_that_never_settles_is_refused(described):
    described.put("/rig/load", json={"kind": "road"})
    assert "Hold the load" in refusal(described.post("/wizard/zero", json={}))
    assert described.get("/wizard").json()["zeros"] == {}


def test_no_reading_is_taken_during_a_record(described):
    described.post("/records", json={"name": "running"})
    assert "Stop it first" in refusal(described.post("/wizard/zero", json={}), 409)


def gauge_with(**changes):
    return HOUSING | {"gauges": [HOUSING["gauges"][0] | changes]}


@pytest.mark.parametrize(
    ("method", "path", "body", "words"),
    [
        ("PUT", "/housing", gauge_with(gauge_factor=0), "spring_seat: The gauge factor"),
        ("PUT", "/housing", gauge_with(hotspot_factor=2), "hotspot_factor is not known"),
        ("PUT", "/housing", gauge_with(name="wheel"), "no channel 'wheel'"),
        ("PUT", "/housing", HOUSING | {"gauges": []}, "At least one"),
        ("PUT", "/housing", HOUSING | {"gauges": HOUSING["gauges"] * 2}, "given twice"),
        ("PUT", "/load", {"reference": {"unit": "kN", "tolerance_percent": 1}}, "reference.on"),
        ("PUT", "/load", {"reference": REFERENCE | {"unit": "bar"}}, "ram area"),
        ("POST", "/shunt", {"method": "relay"}, "zero first"),
        ("POST", "/shunt", {"method": "skip"}, "reason"),
        ("POST", "/points", {"value": 1}, "zero first"),
        ("PATCH", "/points/1", {"left_out": "why"}, "no point 1"),
        ("POST", "/save", None, "zero first"),
    ],
)
def test_a_bad_step_is_refused_and_changes_nothing(described, method, path, body, words):
    before = described.get("/wizard").json()
    assert words in refusal(described.request(method, f"/wizard{path}", json=body))
    assert described.get("/wizard").json() == before
