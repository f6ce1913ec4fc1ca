"""What users stored with a release opens whole. keep.py made each store with its own release."""

import json
import zipfile
from pathlib import Path

import numpy as np
import pytest

from axlegauge.records.db.schema import VERSION

from support.command import run
from support.service import demo

STORES = sorted(Path(__file__).parent.glob("format-*.zip"))
# A later release may word these better.
PROSE = {"verdict", "warnings", "in_words", "remedy"}


def assert_within(old, new, where):
    """An answer may have gained fields."""
    if isinstance(old, dict):
        for key in old.keys() - PROSE:
            assert_within(old[key], new[key], f"{where} {key}")
    elif isinstance(old, list):
        for one, other in zip(old, new, strict=True):
            assert_within(one, other, where)
    else:
        assert new == (pytest.approx(old, rel=1e-9) if isinstance(old, float) else old), where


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
        for path, text in known["answers"].items():
            answer = client.get(path).raise_for_status()
            if "/samples" in path:
                old, new = (
                    np.loadtxt(one.splitlines()[1:], delimiter=",") for one in (text, answer.text)
                )
                np.testing.assert_allclose(new, old, rtol=1e-12, err_msg=path)
            else:
                assert_within(json.loads(text), answer.json(), path)
    assert run("check", "--data", data).code == 0
