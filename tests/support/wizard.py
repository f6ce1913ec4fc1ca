"""The wizard's steps over REST, with the rig's jack."""

HOUSING = {
    "housing": {"name": "Rear axle", "serial": "R-7", "rated_load_kn": 160, "yield_mpa": 390},
    "gauges": [
        {"name": "spring_seat", "bridge": "quarter", "gauge_factor": 2.1, "resistance_ohm": 350}
    ],
}


def jack(client, load_kn):
    client.put("/rig/load", json={"kind": "hold", "load_kn": load_kn}).raise_for_status()


def set_wire(client, wire, channel="spring_seat"):
    client.put("/rig/wires", json={"channel": channel, "wire": wire}).raise_for_status()


def step(client, method, path, /, **body):
    return client.request(method, f"/wizard{path}", json=body).raise_for_status().json()
