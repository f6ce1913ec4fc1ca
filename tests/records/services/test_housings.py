"""A housing's total: deleted records, duplicates, damage in the store, and many records."""

import random
from contextlib import closing

import pytest

from axlegauge.fatigue import life_used
from axlegauge.records.db.speeds import over_its_distance
from axlegauge.records.db.store import Store
from axlegauge.records.services import housings

from support.command import result_of
from support.roads import as_csv, road
from support.stores import imported, older_store, raw, serving

RIDE = as_csv(road(50, seconds=20))


def blocks(count):
    """On the weld's curve, each cycle of 80 MPa uses (80 / 40)³ / 10⁷ of the life."""
    return f"range (MPa),mean (MPa),count\n160,0,{count}\n"


@pytest.fixture
def client(store):
    with serving(store) as client:
        yield client


def total(client):
    (only,) = client.get("/housings").json()["items"]
    assert client.get(f"/housings/{only['id']}").json() == only
    return only


def codes(result):
    return {one["code"]: one["severity"] for one in result["findings"]}


def test_a_deleted_records_damage_stays_until_it_is_taken_out(store, client):
    first, second, third = (imported(store, blocks(n), str(n)) for n in (1000, 2000, 4000))
    assert total(client)["life_used"] == pytest.approx(7000 * 8e-7)
    client.delete(f"/records/{second.id}")
    client.delete(f"/records/{third.id}?keep_damage=false")
    found = total(client)
    assert found["life_used"] == pytest.approx(3000 * 8e-7)
    assert (found["records"], found["deleted_records"]) == ({first.id: "1000"}, {second.id: "2000"})
    assert codes(found)["deleted-records"] == "note"
    assert result_of("housings", "--data", store.folder)["items"] == [found]
    url = f"/housings/{found['id']}"
    halved = client.get(f"{url}?critical-sum=0.5").json()
    assert halved["life_used"] == pytest.approx((2 * 1000 + 2000) * 8e-7)
    assert codes(halved)["mixed-methods"] == "doubtful"
    assert "mixed-methods" not in codes(client.get(f"{url}?target=100").json())
    assert client.delete(f"/housings/deleted-records/{first.id}").status_code == 404
    assert client.delete(f"/housings/deleted-records/{second.id}").status_code == 204
    assert total(client)["life_used"] == pytest.approx(1000 * 8e-7)


def test_a_housing_outlives_its_last_record_but_not_one_that_measured_nothing(store, client):
    store.delete(imported(store, "stress_mpa\n" + "5\n" * 500, housing="dead").id)
    store.delete(imported(store, blocks(1000)).id)
    assert (total(client)["records"], total(client)["life_used"]) == ({}, pytest.approx(8e-4))


@pytest.mark.parametrize("text", [RIDE, blocks(1000)], ids=["history", "table"])
def test_the_same_file_twice_is_warned_of_and_deleting_a_copy_mends_it(store, client, text):
    first = imported(store, text, "first")
    imported(store, text, "elsewhere", housing=None)
    once = total(client)
    second = imported(store, text, "second")
    assert (first.duplicate_of, second.duplicate_of) == (None, first.id)
    assert codes(total(client))["duplicate-record"] == "doubtful"
    store.delete(second.id)
    assert total(client) == once
    store.delete(first.id)
    imported(store, text, "again")
    assert (total(client)["life_used"], total(client)["deleted_records"]) == (once["life_used"], {})


def test_files_that_differ_in_one_sample_or_are_both_flat_are_no_duplicates(store):
    lines = RIDE.splitlines()
    lines[2000] += "1"
    flat = "stress_mpa\n" + "0\n" * 50
    records = [imported(store, text) for text in (RIDE, "\n".join(lines) + "\n", flat, flat)]
    assert [one.duplicate_of for one in records] == [None] * 4


def test_a_file_that_an_earlier_release_imported_is_recognised(tmp_path):
    older_store(tmp_path, 3)
    with closing(Store(tmp_path)) as store:
        again = imported(store, "# simulated\nrange (MPa),mean (MPa),count\n400,0,9\n300,50,70\n")
        assert store.record(again.duplicate_of).file == "blocks.csv"


def test_a_damaged_result_costs_nothing_and_is_made_again(store, client):
    ride, other = imported(store, RIDE, distance_km=0.3), imported(store, blocks(9))
    url = f"/records/{ride.id}/assessment"
    result, before = client.get(url).json(), total(client)
    with raw(store.folder) as db:
        db.execute("UPDATE assessments SET document = replace(document, '1', '3')")
    assert store.record(ride.id).trust == "bad"
    assert result_of("housings", "--data", store.folder)["items"] == [before]
    assert client.get(f"/records/{ride.id}/archive").status_code == 200
    assert client.delete(f"/records/{other.id}").status_code == 204
    again = client.get(url).json()
    assert again["channels"][0]["life_km"] == pytest.approx(result["channels"][0]["life_km"])
    assert (again["findings"], store.events(ride.id).items[0].kind) == (
        result["findings"],
        "remade",
    )
    assert total(client)["life_used"] == pytest.approx(before["life_used"])


def test_a_damaged_record_that_cannot_be_placed_puts_every_total_in_doubt(store, client):
    imported(store, blocks(1000))
    spoilt = imported(store, blocks(2000))
    with raw(store.folder) as db:
        db.execute("UPDATE records SET given_housing = 'H-6' WHERE id = ?", [spoilt.id])
        db.execute("DELETE FROM housing_entries")
    assert codes(total(client))["damaged-store"] == "doubtful"
    assert [one["damaged"] for one in client.get("/records").json()["items"]] == [True, False]
    assert client.get(f"/records/{spoilt.id}").json()["code"] == "damaged-store"
    assert client.delete(f"/records/{spoilt.id}").status_code == 204
    assert "damaged-store" not in codes(total(client))


def test_kept_sums_follow_any_run_of_changes(store, client, monkeypatch):
    monkeypatch.setattr(housings, "_GROUP", 4)
    chance, counts, placed = random.Random(1), {}, {}
    for step in range(1, 28):
        housing = chance.choice(["A", "B", None])
        if step < 14 or chance.random() < 0.2:
            record_id = imported(store, blocks(step), str(step), housing).id
            counts[record_id], placed[record_id] = step, housing
        elif chance.random() < 0.6:
            record_id = chance.choice(store.records().items).id
            store.describe(record_id, {"housing": housing})
            placed[record_id] = housing
        else:
            record_id, keep = chance.choice(store.records().items).id, chance.random() < 0.5
            store.delete(record_id, keep_damage=keep)
            placed[record_id] = placed[record_id] if keep else None
        expected = {
            name: 8e-7 * sum(counts[key] for key in placed if placed[key] == name)
            for name in set(placed.values()) - {None}
        }
        found = {one["name"]: one["life_used"] for one in client.get("/housings").json()["items"]}
        assert found == pytest.approx(expected)


def test_a_finding_that_many_records_have_names_twenty_and_counts_them_all(store):
    record = imported(store, as_csv(road(50, seconds=20).clip(max=170)))
    clipped = over_its_distance(store.assessment(record.id), record)
    usage = life_used({f"run {number}": clipped for number in range(300)})
    own = [one for one in usage.findings if one.code == "clipping"]
    assert [one.road for one in own] == [*(f"run {number}" for number in range(20)), None]
    assert "300 records" in own[-1].message
