"""`make promises`: adds what is new to the snapshot, and keeps a store of a format that has none.

It takes nothing out of the snapshot, and never writes over a store.
"""

import json
import sys
import tempfile
import time
import zipfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))
from axlegauge.api.credentials import Credentials
from axlegauge.records.db.schema import VERSION

from support.roads import as_csv, road
from support.service import demo
from support.surface import breaks, read_snapshot, surface, write_snapshot


def use_everything(client):
    def send(method, path, **content):
        return client.request(method, path, **content).raise_for_status().json()

    weld = {"endurance_limit_mpa": 40, "knee_cycles": 1e7, "slope": 3, "psi": 0.1}
    send("PUT", "/materials/weld", json=weld)
    send("PUT", "/alarms", json={"stress_mpa": 380})
    send("PUT", "/rig/speed", json={"speed_kmh": 40})
    for plan in ({"name": "every sample"}, {"name": "peaks", "gate_mpa": 5}):
        url = f"/records/{send('POST', '/records', json=plan)['id']}"
        time.sleep(1)
        send("POST", f"{url}/markers", json={"note": "выбоина"})
        send("POST", "/rig/faults", json={"fault": "brown-out"})
        time.sleep(1.5)
        send("POST", f"{url}/stop")
    history = {"file": ("ride.csv", as_csv(road(70, seconds=6), "simulated_load_kn"))}
    options = {"coefficient": 0.8, "distance": 0.1, "material": "weld", "rule": "miner"}
    ride = send("POST", "/imports", files=history, data=options)
    send("PATCH", f"/records/{ride['id']}", json={"road": "gravel", "housing": "H-7"})
    table = "# simulated\nrange (MPa),mean (MPa),count\n400,0,9\n300,50,70\n"
    send("POST", "/imports", files={"file": ("blocks.csv", table)})
    form = {"road_class": "E", "length": 0.03, "coefficient": 0.8}
    send("POST", "/design/records", files={key: (None, str(one)) for key, one in form.items()})
    roads = [{"name": "gravel", "record": ride["id"], "share": 1}]
    send("POST", "/duties", json={"name": "quarry", "roads": roads, "bench": {"target": 1000}})
    gone = send("POST", "/imports", files={"file": ("gone.csv", table.replace("70", "20"))})
    send("PATCH", f"/records/{gone['id']}", json={"housing": "H-7"})
    client.delete(f"/records/{gone['id']}").raise_for_status()
    send("PUT", "/wizard/housing", json=client.get("/calibrations").json()["items"][0]["setup"])


def paths_of(client):
    yield from ("/calibrations", "/materials/weld", "/duties", "/housings", "/records", "/alarms")
    yield "/wizard"
    for duty in client.get("/duties").json()["items"]:
        yield f"/duties/{duty['id']}/mix"
    for record in client.get("/records").json()["items"]:
        url = f"/records/{record['id']}"
        yield from (f"{url}/events", f"{url}/assessment", f"{url}/assessment?rule=elementary")
        if record["kind"] == "history":
            yield f"{url}/trace?channel=1&points=20"
            for channel in record["channels"]:
                own = "counts" if channel["front_end"] else "load"
                yield f"{url}/samples?channel={channel['name']}&quantity={own}"


def keep_store(target):
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder) / "data"
        with demo(data) as (_, client):
            use_everything(client)
            answers = {path: client.get(path).raise_for_status().text for path in paths_of(client)}
        known = {"answers": answers, "token": Credentials(data).add("lab", "operator")[1]}
        with zipfile.ZipFile(target, "x", zipfile.ZIP_LZMA) as kept:
            kept.writestr("known.json", json.dumps(known))
            for name in ("axlegauge.sqlite", "access.json"):
                kept.write(data / name, name)


if __name__ == "__main__":
    if found := breaks(read_snapshot(), present := surface()):
        sys.exit("\n".join(found))
    write_snapshot(present)
    if not (store := Path(__file__).with_name(f"format-{VERSION}.zip")).exists():
        keep_store(store)
