"""A small store with something in every table, its service in this process, and older stores."""

import json
import sqlite3
import zipfile
from contextlib import closing, contextmanager
from functools import cache
from types import SimpleNamespace
from unittest.mock import Mock

import numpy as np
from fastapi.testclient import TestClient

from axlegauge.api.app import create_app
from axlegauge.api.gate import Access
from axlegauge.calibration.conversion import Conversion
from axlegauge.daq.rig.loads import Sine
from axlegauge.fatigue import Material, Settings
from axlegauge.jobs.file_options import FileOptions
from axlegauge.jobs.options import RatingOptions
from axlegauge.records.db.duties import SavedDuty, SavedRoad
from axlegauge.records.db.notes import Note
from axlegauge.records.db.record import Event
from axlegauge.records.services.importing import store_file
from axlegauge.records.services.rechecking import Rechecker
from axlegauge.signals.block import Stretch

from support.answers import assert_answers
from support.recorded import Recorded
from support.roads import as_csv, road
from support.shared import ROOT

WELD = Material(name="weld", endurance_limit_mpa=40, knee_cycles=1e7, slope=3, psi=0)


def imported(store, text, name="ride", housing="H-7", via=None, **described):
    (path := (via or store.folder) / "upload.csv").write_text(text)
    how = {
        "settings": Settings(material=WELD),
        "conversion": Conversion(),
        "options": FileOptions(),
    }
    record = store_file(store, path, file=f"{name}.csv", name=name, **how)
    path.unlink()
    return store.describe(record.id, {"housing": housing, **described})


def furnish(store):
    store.materials.save(WELD)
    Note(store.connections, "reminder", str, simulated=False).write("Tighten the U-bolts.")
    (recorded := Recorded(store, Sine(0, 400, 5))).end(after_s=3)
    store.calibrations.keep_draft(recorded.calibration._as_draft(), simulated=True)
    store.add_event(recorded.id, Event(time_s=1, kind="restart", channel=None, detail="Off."))
    store.speeds.replace(recorded.id, Stretch(np.arange(4.0), np.array([31.7, 44.3, 52.9, 48.1])))
    ride = imported(store, as_csv(road(50, seconds=8)), distance_km=0.1)
    imported(store, "range (MPa),mean (MPa),count\n400,0,9\n300,50,70\n", "blocks")
    store.delete(imported(store, as_csv(road(70, seconds=2)), "gone").id)
    roads = [SavedRoad(name="gravel", record=ride.id, share=1)]
    store.duties.save(
        SavedDuty(name="quarry", roads=roads, settings=RatingOptions(material="weld"))
    )


@contextmanager
def serving(store):
    """A client of the store's routes. They take long to build, so one app serves each in turn."""
    app = _app()
    app.state.store, app.state.rechecker = store, Rechecker(store)
    try:
        with TestClient(app, "http://127.0.0.1/api/v1") as client:
            yield client
    finally:
        app.state.rechecker.wait()


@cache
def _app():
    never_reused = SimpleNamespace(read_only=True)
    return create_app(Mock(connections=never_reused, free_bytes=lambda: 10**9), None, Access())


def older_store(folder, version):
    """Unpack a store that a commit of that format wrote, and return the answers that it gave."""
    place = "promises" if version == 3 else "records/db"
    with zipfile.ZipFile(ROOT / "tests" / place / f"format-{version}.zip") as files:
        files.extract("axlegauge.sqlite", folder)
        return json.loads(files.read("known.json"))["answers"]


def assert_same_answers(store, answers):
    """But for those that only an appliance gives."""
    with serving(store) as client:
        assert_answers(
            client, {k: v for k, v in answers.items() if k not in ("/alarms", "/wizard")}
        )


def raw(folder):
    """A connection that writes behind the store's back, as damage does."""
    return closing(sqlite3.connect(folder / "axlegauge.sqlite", isolation_level=None))
