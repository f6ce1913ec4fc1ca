"""What users stored with a release opens whole. keep.py made each store with its own release."""

import json
import zipfile
from pathlib import Path

import pytest

from axlegauge.records.db.schema import VERSION

from support.answers import assert_answers
from support.command import run
from support.service import demo

STORES = sorted(Path(__file__).parent.glob("format-*.zip"))


def test_this_format_has_its_store():
    assert f"format-{VERSION}.zip" in [path.name for path in STORES], "Run `make promises`."


@pytest.mark.parametrize("kept", STORES, ids=lambda path: path.stem)
def test_a_kept_store_gives_every_answer_that_it_gave(kept, tmp_path):
    with zipfile.ZipFile(kept) as files:
        files.extractall(data := tmp_path / "data")
    known = json.loads((data / "known.json").read_text())
    with demo(data, "--require-login") as (_, client):
        client.headers["Authorization"] = f"Bearer {known['token']}"
        assert len(client.get("/records").json()["items"]) >= 5
        assert_answers(client, known["answers"])
    assert run("check", "--data", data).code == 0
