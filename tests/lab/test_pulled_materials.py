"""A pulled duty is rated in the mirror as it is on its appliance."""

from contextlib import closing
from dataclasses import replace
from unittest.mock import patch

import pytest

from axlegauge.jobs.options import RatingOptions
from axlegauge.lab.connection import Connection
from axlegauge.lab.pull import pull
from axlegauge.records.db.duties import SavedDuty, SavedRoad
from axlegauge.records.db.store import Store
from axlegauge.records.services.roads import count_duty
from axlegauge.records.upkeep.checking import check_store

from support.stores import WELD, furnish, imported, raw, serving

STRONGER = replace(WELD, endurance_limit_mpa=80)
# 1000 cycles of 160 MPa in each km, on a slope of 3 through 40 or 80 MPa at 10⁷ cycles.
LIFE_KM = {WELD: 1e4 / 4**3, STRONGER: 1e4 / 2**3}


def pulled(appliance, lab, address="axle1"):
    with serving(appliance) as client, patch("httpx.Client", return_value=client):
        source = Connection(address, None, None)
        return pull(source, lab)


@pytest.fixture
def make(tmp_path):
    opened = []

    def appliance(name, material=WELD, by_gauge=False):
        opened.append(store := Store(tmp_path / name))
        store.materials.save(material)
        record = imported(store, "range (MPa),mean (MPa),count\n320,0,1000\n", distance_km=1)
        options = {"material": "Weld"}
        if by_gauge:
            options = {"gauge_material": [f"{record.channels[0].name}=weld"]}
        roads = [SavedRoad(name="road", record=record.id, share=1)]
        store.duties.save(SavedDuty(name=name, roads=roads, settings=RatingOptions(**options)))
        return store

    yield appliance
    for store in opened:
        store.close()


def lives(lab):
    return {duty.name: count_duty(lab, duty).mix().life_km for duty in lab.duties.all()}


def test_an_edit_on_the_appliance_reaches_the_mirror_also_under_a_new_address(make, store):
    pulled(axle := make("one"), store)
    axle.materials.save(STRONGER)
    done = pulled(axle, store, "192.0.2.7")
    assert lives(store) == pytest.approx({"one": LIFE_KM[STRONGER]})
    assert (store.materials.get("weld"), len(done.warnings)) == (STRONGER, 1)
    assert pulled(axle, store).warnings == []


@pytest.mark.parametrize("by_gauge", [False, True])
def test_the_labs_own_values_stay_and_the_duty_gets_the_appliances(make, store, by_gauge):
    pulled(axle := make("one", by_gauge=by_gauge), store)
    store.materials.save(own := replace(WELD, slope=5))
    for material in (WELD, STRONGER):
        axle.materials.save(material)
        assert "weld (axle1)" in pulled(axle, store).warnings[0]
        assert lives(store) == pytest.approx({"one": LIFE_KM[material]})
    assert store.materials.get("weld") == own


def test_two_appliances_never_change_each_others_duties(make, store):
    one, two = make("one"), make("two")
    pulled(one, store, "axle1"), pulled(two, store, "axle2")
    one.materials.save(STRONGER)
    for axle, address in [(one, "axle1"), (two, "axle2")] * 2:
        pulled(axle, store, address)
        assert lives(store) == pytest.approx({"one": LIFE_KM[STRONGER], "two": LIFE_KM[WELD]})


def test_damage_on_either_side_costs_a_pull_only_itself(store, tmp_path):
    with closing(Store(tmp_path / "axle")) as axle:
        furnish(axle)
        with raw(axle.folder) as db:
            db.execute("DROP TRIGGER calibrations_never_change")
            db.execute("UPDATE calibrations SET pulled = 1")
            db.execute("UPDATE assessments SET document = '{' WHERE record = 2")
            db.execute("UPDATE records SET name = 'blocjs' WHERE name = 'blocks'")
        done = pulled(axle, store)
        assert (done.new, len(done.failed)) == (2, 2)
        with raw(axle.folder) as db:
            db.execute("UPDATE calibrations SET pulled = 0")
            db.execute("UPDATE records SET name = 'blocks' WHERE name = 'blocjs'")
        with raw(store.folder) as db:
            db.execute("UPDATE channels SET samples = samples + 1")
            db.execute("UPDATE duties SET document = '{'")
            db.execute("UPDATE materials SET document = '{'")
        assert pulled(axle, store).failed == []
    assert (check_store(store).problems, len(store.records().items)) == ([], 3)
