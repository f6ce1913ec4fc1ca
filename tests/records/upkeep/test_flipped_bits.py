"""One bit of the file flips, in each table and each index in turn.

No route may fail, and none may give another number with no word. `check` must notice whatever
changes an answer, and `repair` must bring back the answers.
"""

import os
import random
import shutil
from contextlib import closing
from math import nan

import pytest

from axlegauge.records.db import schema
from axlegauge.records.db.store import Store
from axlegauge.records.upkeep.checking import check_store
from axlegauge.records.upkeep.repairing import repair

from support.stores import furnish, raw, serving

FLIPS = int(os.environ.get("SOAK_FLIPS", "1"))  # for each table; `make soak` asks for 40
LISTS = ("/records", "/housings", "/calibrations", "/materials", "/duties")
# These have no findings. Damage to what they show is told by the events, or by `check`.
CHARTS = ("points=20", "/speed")
TABLES = [*schema.columns_of(schema.VERSION), "_sqlite_migrations", "sqlite_sequence"]


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    """The folder of a sound store, and its answers."""
    folder = tmp_path_factory.mktemp("sound")
    with closing(Store(folder)) as store, serving(store) as client:
        furnish(store)
        store.derived.put(store.records().items[0].id, "spare", "", os.urandom(500))
        paths = [*LISTS, f"/duties/{store.duties.all()[0].id}/mix"]
        for record in store.records().items:
            parts = ["assessment", "assessment?rule=elementary", "events"]
            if record.kind == "history":
                parts += ["trace?channel=1&points=20", *["speed"] * bool(record.measured_km)]
            paths += [f"/records/{record.id}/{part}" for part in parts]
        answers = {path: client.get(path).raise_for_status().json() for path in paths}
    with raw(folder) as db:
        db.execute("VACUUM")  # so that no page has unused bytes among its rows
    return folder, answers


def flip_a_bit(folder, tree, chance):
    """Flip one among the rows, their headers and their keys, in a table's or an index's pages."""
    content = bytearray((folder / "axlegauge.sqlite").read_bytes())
    with raw(folder) as db:
        sql = "SELECT pageno, pgsize, pagetype, payload FROM dbstat WHERE name = ? AND payload"
        pages = db.execute(sql, [tree]).fetchall()
    ((number, size, kind, payload),) = chance.choices(pages, [page[3] for page in pages])
    start = (number - 1) * size
    first = 4 if kind == "overflow" else int.from_bytes(content[start + 5 : start + 7])
    place = start + chance.randrange(first, first + payload if kind == "overflow" else size)
    content[place] ^= 1 << chance.randrange(8)
    (folder / "axlegauge.sqlite").write_bytes(content)


def numbers_in(answer, where=""):
    """Each number by its place. Items that have an id or a name are found by it."""
    if isinstance(answer, dict):
        for key in answer.keys() - {"findings", "damaged"}:
            yield from numbers_in(answer[key], f"{where}/{key}")
    elif isinstance(answer, list):
        for at, one in enumerate(answer):
            name = one.get("id", one.get("name", at)) if isinstance(one, dict) else at
            yield from numbers_in(one, f"{where}/{name}")
    elif isinstance(answer, int | float):
        yield where, answer


def changes(client, answers):
    """The paths whose answers differ, each with whether the answer itself owns up to damage."""
    found = {}
    for path, before in answers.items():
        answer = client.get(path)
        assert answer.status_code in ((200,) if path in LISTS else (200, 404, 409, 422)), path
        old, new = (dict(numbers_in(one)) for one in (before, answer.json()))
        if "/events" in path and answer.is_success:
            new = {place: new.get(place, nan) for place in old}  # it may have gained some
        if answer.is_error or new != pytest.approx(old, rel=1e-9):
            is_owned = any(word in answer.text for word in ('"damaged-store"', '"damaged":true'))
            is_owned |= '"unreadable"' in answer.text or bool(answer.json().get("damaged"))
            is_only_less = new == pytest.approx({one: old.get(one, nan) for one in new}, rel=1e-9)
            found[path] = answer.is_error or is_owned or is_only_less
    return found


def try_damage(sound, folder, tree, seed):
    """Return the paths that a repair does not bring back."""
    source, answers = sound
    shutil.copytree(source, folder)
    flip_a_bit(folder, tree, random.Random(f"{tree} {seed}"))
    with closing(Store(folder, read_only=True)) as store:
        is_reported = not check_store(store).sound
    repair(folder, folder / "mended")
    with closing(Store(folder)) as store, serving(store) as client:
        for path, is_told in changes(client, answers).items():
            assert is_reported, path
            assert is_told or path.endswith(CHARTS), path
        for duty in client.get("/duties").json()["items"]:
            client.delete(f"/duties/{duty['id']}")
        records = client.get("/records").json()["items"]
        assert len(records) >= 2
        for record in records:
            assert client.delete(f"/records/{record['id']}").status_code in (204, 404, 405, 409)
    with closing(Store(folder / "mended")) as store, serving(store) as client:
        left = changes(client, answers)
        assert all(is_told or path.endswith(CHARTS) for path, is_told in left.items())
        return list(left)


@pytest.mark.parametrize("seed", range(FLIPS))
@pytest.mark.parametrize("table", TABLES)
def test_a_flipped_bit_in_a_table_is_harmless_or_reported(sound, tmp_path, table, seed):
    left = try_damage(sound, tmp_path / "data", table, seed)
    if table in ("spans", "derived", "assessments", "_sqlite_migrations", "sqlite_sequence"):
        assert left == []


@pytest.mark.parametrize("seed", range(3 * FLIPS))
def test_a_flipped_bit_in_an_index_is_repaired_with_no_loss(sound, tmp_path, seed):
    with raw(sound[0]) as db:
        sql = "SELECT name FROM sqlite_master WHERE type = 'index' ORDER BY name"
        indexes = [name for (name,) in db.execute(sql)]
    index = random.Random(seed).choice(indexes)
    assert try_damage(sound, tmp_path / "data", index, seed) == []
