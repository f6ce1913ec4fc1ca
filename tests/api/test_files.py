import io
import json

import numpy as np
import pytest

from support import instruments, saved
from support.command import refusal_of, result_of
from support.saved import CYCLES, STRESS, timed
from support.service import record_for


def upload(client, route, path, **fields):
    return client.post(route, files={"file": ("Run 4.dat", path.read_bytes())}, data=fields)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run"


def test_a_preview_tells_what_was_understood_and_keeps_nothing(client, path):
    path.write_text("Zeit;Kraft (kN)\n0;12,5\n0,5;-9999\n1;3,25\n")
    before = client.get("/records").json()
    found = upload(client, "/imports/preview", path).raise_for_status().json()
    assert found["format"] == "text with semicolons between the columns, and decimal commas"
    assert (found["channels"][0]["first"], found["quantities"]) == (
        [12.5, None, 3.25],
        {"kN": "load"},
    )
    assert found["warnings"][0].startswith("Run 4.dat: 'Kraft' has -9999 in 1 row")
    assert client.get("/records").json() == before


@pytest.mark.parametrize("route", ["/imports", "/imports/preview"])
def test_a_damaged_upload_is_refused_by_its_own_name(client, path, route):
    saved.rpc(path)
    path.write_bytes(path.read_bytes()[:-9])
    answer = upload(client, route, path)
    assert answer.status_code == 422
    assert answer.json()["detail"].startswith("Run 4.dat: It is an RPC III file that is damaged")


@pytest.mark.parametrize("write", [instruments.catman, instruments.hdf5, instruments.zipped_tdms])
def test_a_loggers_file_is_stored_with_its_unit_and_rate(client, path, write):
    write(path)
    record = upload(client, "/imports", path).raise_for_status().json()
    stored = client.get(f"/records/{record['id']}/samples", params={"format": "npy"})
    assert np.load(io.BytesIO(stored.content)).tolist() == timed(STRESS)


def test_channels_at_different_rates_are_stored_and_come_back_in_every_form(client, path):
    fast, slow = ({"wf_increment": step_s, "unit_string": "MPa"} for step_s in (0.25, 2.0))
    saved.tdms_of(path, [("a", "banjo", STRESS, fast), ("a", "seat", [0.0, 5, 1], slow)])
    record = upload(client, "/imports", path).raise_for_status().json()
    assert [one["rate_hz"] for one in record["channels"]] == [4, 0.5]

    def get(route, **query):
        return client.get(f"/records/{record['id']}/{route}", params=query)

    assert get("samples", channel="seat").text == "time_s,stress_mpa\n0.0,0.0\n2.0,5.0\n4.0,1.0\n"
    stretch = get("samples", channel="banjo", format="npy", start_s=0.5, end_s=1.25)
    assert np.load(io.BytesIO(stretch.content)).tolist() == timed(STRESS)[2:5]
    assert sorted(np.load(io.BytesIO(get("counts.npy").content)).tolist()) == CYCLES
    matrix = get("counts.csv", method="range-mean", classes=2)
    assert matrix.text.splitlines()[1:] == ["0.0,100.0,1.0,1.5", "100.0,200.0,0.0,1.5"]
    assert "banjo, seat" in get("samples", format="xlsx").json()["detail"]
    assert get("samples", channel=1, start_s=2, end_s=1).status_code == 422


def test_a_download_says_what_it_could_not_keep(client, path):
    path.write_text("time_s,stress_mpa\n0,1\n1,2\n2,0\n3,\n4,3\n5,1\n")
    record = upload(client, "/imports", path).json()
    answer = client.get(f"/records/{record['id']}/samples?format=rsp")
    assert "closed up" in json.loads(answer.headers["Axlegauge-Warnings"])[0]


def test_a_record_of_the_rig_leaves_with_its_calibration_and_its_mark(client, tmp_path):
    from asammdf import MDF

    record = record_for(client, 1)
    route, name = f"/records/{record['id']}/samples", record["channels"][0]["name"]
    (path := tmp_path / "all.mf4").write_bytes(client.get(f"{route}?format=mf4").content)
    rows = np.loadtxt(client.get(f"{route}?channel=1").text.splitlines()[1:], delimiter=",")
    with MDF(path) as file:
        signal = file.get(f"simulated_{name}")
    assert (signal.unit, signal.samples.tolist()) == ("MPa", rows[:, 1].tolist())
    assert f"calibration id: {record['calibration']}" in signal.comment
    assert "gauge factor: 2" in signal.comment
    assert upload(client, "/imports", path).json()["simulated"]


def test_the_command_exports_a_stored_record(tmp_path, path):
    from axlegauge.calibration.conversion import Conversion
    from axlegauge.fatigue.damage.settings import Settings
    from axlegauge.jobs.file_options import FileOptions
    from axlegauge.records.db.store import Store
    from axlegauge.records.services.importing import store_file

    path.write_text("time_s,load_kn\n0,10\n0.5,-20\n1,30\n")
    store, conversion = Store(tmp_path / "data"), Conversion(coefficient_mpa_per_kn=2)
    record = store_file(
        store,
        path,
        file="a",
        name="a",
        settings=Settings(),
        conversion=conversion,
        options=FileOptions(),
    )
    store.close()
    command = (
        "export",
        "--data",
        tmp_path / "data",
        "--output",
        (out := tmp_path / "out.npy"),
        "--record",
    )
    result_of(*command, record.id)
    assert np.load(out)["stress_mpa"].tolist() == [20, -40, 60]
    result_of(*command, record.id, "--quantity", "load", "--start", 0.5)
    assert np.load(out)["load_kn"].tolist() == [-20, 30]
    assert "no record with the id" in refusal_of(*command, "absent")


def test_an_upload_is_rated_at_a_hot_spot_that_a_query_names(client):
    text = "a_mpa,b_mpa\n" + "0,0\n120,100\n" * 3
    record = client.post("/imports", files={"file": ("weld.csv", text)}).json()["id"]
    query = {"hot-spot": "a@4,b@10", "gauge-material": "hot_spot=iiw-fat100", "factor": 3}
    (point,) = client.get(f"/records/{record}/assessment", params=query).json()["channels"]
    assert (round(point["max_stress_mpa"], 6), point["material"]) == (400, "iiw-fat100")
    refused = client.get(f"/records/{record}/assessment", params={"rosette": "a,b,c"})
    client.delete(f"/records/{record}")
    assert (refused.status_code, refused.json()["field"]) == (422, "rosette")
