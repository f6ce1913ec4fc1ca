"""Results that an earlier release stored earn their trust, and findings travel up from records."""

import json
from contextlib import closing

import numpy as np
import pytest
from fastapi.testclient import TestClient

from axlegauge.api.app import create_app
from axlegauge.api.gate import Access
from axlegauge.calibration.conversion import Conversion
from axlegauge.fatigue import Settings
from axlegauge.formats import count_files
from axlegauge.jobs.file_options import FileOptions
from axlegauge.records.db.store import Store
from axlegauge.records.services.housings import totals_afresh
from axlegauge.records.services.importing import store_file
from axlegauge.records.services.parts import count_part, join_parts, split
from axlegauge.records.services.rechecking import Rechecker
from axlegauge.records.views.opening import open_record

from support.roads import HOUSING, as_csv, road

SETTINGS = Settings(material=HOUSING)
SOUND = road(50, seconds=120)
CLIPPED = np.minimum(SOUND, 200) + np.random.default_rng(1).normal(0, 0.5, len(SOUND))


def imported(store, stress_mpa):
    (path := store.folder / "ride.csv").write_text(as_csv(stress_mpa))
    how = {"settings": SETTINGS, "conversion": Conversion(), "options": FileOptions()}
    record = store_file(store, path, file="ride.csv", name="ride", **how)
    return store.describe(record.id, {"distance_km": 2, "housing": "A"}).id


def as_stored_earlier(store, stress_mpa):
    """A record whose result has no findings, and in which no fault was found."""
    record_id = imported(store, stress_mpa)
    with store.connections.writing() as db:
        key, text = db.execute("SELECT record, document FROM assessments ORDER BY 1").fetchall()[-1]
        document = json.loads(text)
        for part in (document, *document["channels"]):
            del part["findings"], part["trust"]
        del document["measurements"]
        for channel in document["channels"]:
            channel |= {"life_status": "estimate", "quality": {"grade": "good", "findings": []}}
            channel |= {"warnings": []}
        db.execute(
            "UPDATE assessments SET document = ? WHERE record = ?", [json.dumps(document), key]
        )
    return record_id


def doubts(result):
    findings = result["findings"] if isinstance(result, dict) else map(vars, result.findings)
    return {one["code"] for one in findings if one["severity"] != "note"}


@pytest.fixture
def client(store):
    with TestClient(create_app(store, None, Access()), "http://127.0.0.1/api/v1") as client:
        yield client
        client.app.state.rechecker.wait()


@pytest.mark.parametrize(("stress_mpa", "codes"), [(SOUND, set()), (CLIPPED, {"clipping"})])
def test_an_older_result_keeps_its_numbers_and_earns_its_trust(store, client, stress_mpa, codes):
    record_id = as_stored_earlier(store, stress_mpa)
    (before,) = store.assessment(record_id).channels
    assert doubts(before) == {"older-checks"}
    assert doubts(client.get(f"/records/{record_id}/assessment").json()) == codes
    (after,) = store.assessment(record_id).channels
    assert after.with_findings([]) == before.with_findings([])
    assert (doubts(after), store.record(record_id).trust) == (codes, "bad" if codes else "good")


def test_a_long_record_is_checked_in_the_background(store):
    record_id, rechecker = as_stored_earlier(store, SOUND), Rechecker(store)
    with store.connections.writing():  # so that the outcome cannot be kept yet
        rechecker.check([record_id], most_samples=100)
        assert store.record(record_id).trust == "doubtful"
    rechecker.wait()
    assert store.record(record_id).trust == "good"


def test_only_rating_again_as_it_was_taken_settles_an_older_result(store):
    record_id = as_stored_earlier(store, CLIPPED)
    open_record(store, record_id).count(Settings(material=HOUSING, low_pass_hz=2))
    assert doubts(store.assessment(record_id)) == {"older-checks"}
    open_record(store, record_id).count()
    assert doubts(store.assessment(record_id)) == {"clipping"}


def test_a_total_from_a_store_that_is_only_read_has_todays_findings(store):
    ids = [as_stored_earlier(store, one) for one in (SOUND, CLIPPED)]
    with closing(Store(store.folder, read_only=True)) as reader:
        assert doubts(totals_afresh(reader, None, reader.materials.get).items[0]) == {"clipping"}
    assert doubts(store.assessment(ids[1])) == {"older-checks"}


@pytest.mark.parametrize("stress_mpa", [SOUND, CLIPPED, SOUND[::10].repeat(10)])
def test_an_import_has_the_findings_of_its_file_whole_or_in_parts(store, stress_mpa):
    view = open_record(store, imported(store, stress_mpa))
    file = store.folder / "ride.csv"
    expected = count_files(file, settings=SETTINGS, distance_km=2).assessment()
    parts = split(view, SETTINGS, None)
    assert len(parts) > 1
    for counted in (view.count(), join_parts(view, SETTINGS, [(p, count_part(p)) for p in parts])):
        assert counted.assessment().findings == expected.findings


def test_findings_reach_a_total_a_duty_and_its_plan_unless_they_are_accepted(store, client):
    record_id = imported(store, CLIPPED)
    assert doubts(client.get("/housings").json()["items"][0]) == {"clipping"}
    accepted = {"accept": ["gaps", "clipping"]}
    assert client.get(f"/records/{record_id}/assessment", params=accepted).json()["trust"] == "good"
    refusal = client.get(f"/records/{record_id}/assessment", params={"accept": "cliping"}).json()
    assert (refusal["code"], refusal["field"]) == ("unknown-choice", "accept")
    roads = [{"name": "dirt", "record": record_id, "share": 1}]
    body = {"name": "duty", "roads": roads, "bench": {"target": 1000, "coefficient": 0.8}}
    plain, accepting = (
        client.post("/duties", json=body | {"settings": own}).json()["id"] for own in ({}, accepted)
    )
    for part in ("mix", "bench-plan"):
        assert "clipping" in doubts(client.get(f"/duties/{plain}/{part}").json())
        assert "clipping" not in doubts(client.get(f"/duties/{accepting}/{part}").json())
        assert "clipping" not in doubts(
            client.get(f"/duties/{plain}/{part}", params=accepted).json()
        )
