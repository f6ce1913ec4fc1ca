"""The pages of a store that has a duplicate, a deleted record and damaged rows."""

from contextlib import closing

from axlegauge.records.db.store import Store

from support.service import service
from support.stores import imported, raw

TABLE = "range (MPa),mean (MPa),count\n160,0,{}\n"


def test_a_tablet_is_told_of_each_and_can_clear_it_away(tmp_path, new_tablet):
    with closing(Store(data := tmp_path / "data")) as store:
        for name, count in (("monday", 1000), ("monday again", 1000), ("tuesday", 3000)):
            imported(store, TABLE.format(count), name)
        store.delete(imported(store, TABLE.format(20_000), "wrong unit").id)
    with raw(data) as db:
        db.execute("UPDATE records SET distance_km = 5 WHERE name = 'tuesday'")
    with service("view", data) as (_, client):
        tablet = new_tablet(client).open("records")
        tablet.sees("Duplicate")
        tablet.sees("is damaged in the store")
        tablet.tap("Delete", exact=True)
        tablet.tap("Delete for good")
        tablet.page.get_by_text("is damaged in the store").wait_for(state="detached")
        tablet.open("housings").sees("counted twice")
        tablet.page.get_by_text("Deleted records that still count: 2").click()
        tablet.page.get_by_role("button", name="Take out").first.click()
        tablet.tap("Take out for good")
        tablet.sees("Deleted records that still count: 1")
        (total,) = client.get("/housings").json()["items"]
        assert (list(total["deleted_records"].values()), tablet.problems) == (["tuesday"], [])
