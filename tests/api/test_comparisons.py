"""The routes that compare records and prove a reliability."""

import io
from contextlib import closing

import docx
import pytest
from fastapi.testclient import TestClient

from axlegauge.api.app import create_app
from axlegauge.api.credentials import Credentials
from axlegauge.api.gate import Access
from axlegauge.records.db.store import Store

from support.command import refusal_of, result_of
from support.roads import as_csv, road


@pytest.fixture(scope="module")
def viewer(tmp_path_factory):
    """The service in this process, with a road at `viewer.a` and twice that road at `viewer.b`."""
    folder = tmp_path_factory.mktemp("comparisons")
    with closing(Store(folder)) as store:
        credentials = Credentials(folder)
        app = create_app(store, None, Access(credentials=credentials))
        client = TestClient(app, "http://localhost/api/v1")
        client.headers["Authorization"] = f"Bearer {credentials.add('lab', 'operator')[1]}"
        files = [{"file": ("h.csv", as_csv(k * road(30, seconds=20)))} for k in (1, 2)]
        client.a, client.b = (
            client.post("/imports", files=file, data={"distance": km}).json()["id"]
            for file, km in zip(files, (0.2, 0.4), strict=True)
        )
        client.folder = folder
        yield client


def test_the_route_and_the_command_compare_stored_records_alike(viewer):
    found = viewer.get("/compare", params={"a": viewer.a, "b": viewer.b}).json()
    assert found["ratios"] == pytest.approx({"3": 4, "5": 16, "8": 128}, rel=1e-3)
    assert result_of("compare", viewer.a, viewer.b, "--data", viewer.folder) == found


def test_a_record_that_is_not_there_is_named(viewer):
    absent = "00000000-0000-4000-8000-000000000000"
    assert viewer.get("/compare", params={"a": viewer.a, "b": absent}).status_code == 404
    assert "B: " in refusal_of("compare", viewer.a, absent, "--data", viewer.folder)


def test_a_duty_keeps_the_proof_and_the_rig_of_its_plan(viewer):
    roads = [{"name": "dirt", "record": viewer.b, "share": 1}]
    path = f"/duties/{viewer.post('/duties', json={'name': 'quarry', 'roads': roads}).json()['id']}"
    bench = {"target": 1e4, "coefficient": 0.8, "reliability": 0.9, "parts": 6, "rig_max": 500}
    kept = viewer.put(f"{path}/bench-plan", json=bench).json()
    assert kept["test_factor"] == pytest.approx(1.90850, abs=5e-6)
    assert viewer.get(f"{path}/bench-plan").json() == kept
    refusal = viewer.get(f"{path}/bench-plan", params={"load": 600}).json()
    assert (refusal["code"], refusal["field"]) == ("rig-limits", "load")


def test_what_a_finished_test_proved(viewer):
    outcome = {"target_cycles": 1e5, "survived": "150000", "parts": 4}
    proof = viewer.get("/bench-result", params=outcome).json()
    assert proof["reliability"] == pytest.approx(0.774264, abs=5e-7)
    assert viewer.get("/bench-result").json()["field"] == "target_cycles"


def test_the_route_and_the_command_write_the_same_report(viewer, tmp_path):
    served = viewer.get("/compare/report.docx", params={"a": viewer.a, "b": viewer.b}).content
    file = tmp_path / "both.docx"
    result_of("compare", viewer.a, viewer.b, "--data", viewer.folder, "--report", file)
    for document in (docx.Document(io.BytesIO(served)), docx.Document(file)):
        rows = [[cell.text for cell in row.cells] for one in document.tables for row in one.rows]
        assert ["5", "16", f"{16 ** (1 / 5):.3f}"] in rows
        assert any("B does 4 to 128 times" in one.text for one in document.paragraphs)
        assert len(document.inline_shapes) == 1
