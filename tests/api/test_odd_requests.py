"""Names that are not UTF-8, and bodies that are nested without end, at every route that has one."""

import re
from contextlib import closing

import pytest
from fastapi.testclient import TestClient

from axlegauge.api.app import create_app
from axlegauge.api.gate import Access
from axlegauge.records.db.store import Store

from support.service import demo

AS_JSON = {"Content-Type": "application/json"}
HISTORY = b"time_s,stress_mpa\n" + b"".join(b"%d,%d\n" % (at, 300 * (at % 2)) for at in range(40))
DEEP_TOML = b"a = " + b"[" * 5000 + b"]" * 5000


@pytest.fixture(scope="module")
def viewer(tmp_path_factory):
    """Any exception that a route lets out fails the test."""
    with closing(Store(tmp_path_factory.mktemp("odd"))) as store:
        yield TestClient(create_app(store, None, Access()), "http://localhost/api/v1")


def upload(client, path, *parts):
    """Each part is a field's name, its file's name or None, and its content, as raw bytes."""
    body = b"".join(
        b'--cut\r\nContent-Disposition: form-data; name="%s"%s\r\n\r\n%s\r\n'
        % (field, b'; filename="%s"' % name if name else b"", content)
        for field, name, content in parts
    )
    kind = {"Content-Type": "multipart/form-data; boundary=cut"}
    return client.post(path, content=body + b"--cut--\r\n", headers=kind)


@pytest.mark.parametrize("name", ["мост.csv".encode("cp1251"), b"\xed\xb3\xac\x00\x1b.csv"])
def test_a_file_of_any_name_is_stored_and_comes_out_again(viewer, name):
    assert upload(viewer, "/imports/preview", (b"file", name, HISTORY)).status_code == 200
    record = upload(viewer, "/imports", (b"file", name, HISTORY)).raise_for_status().json()
    assert record["file"].endswith(".csv")
    for path in ("classes.xlsx", "counts.xlsx", "samples?channel=1"):
        viewer.get(f"/records/{record['id']}/{path}").raise_for_status()
    refusal = upload(viewer, "/imports", (b"file", name, b"no numbers"))
    assert (refusal.status_code, ".csv" in refusal.json()["detail"]) == (422, True)


@pytest.mark.parametrize(
    ("path", "field"), [("/imports", b"logger"), ("/design/sweep", b"vehicle")]
)
def test_an_uploaded_toml_file_without_end_is_refused(viewer, path, field):
    others = [(b"coefficient", None, b"1"), *[(b"file", b"h.csv", HISTORY)] * (field == b"logger")]
    answer = upload(viewer, path, (field, b"deep.toml", DEEP_TOML), *others)
    assert answer.status_code == 422
    assert re.match("deep.toml.*nested", answer.json()["detail"])


def test_a_form_of_very_many_parts_is_refused(viewer):
    assert upload(viewer, "/imports", *[(b"file", b"h.csv", HISTORY)] * 50).status_code == 400


def test_no_route_fails_on_json_that_is_nested_or_is_no_text(tmp_path):
    values = [
        *(b"[" * depth + b"]" * depth for depth in (300, 900, 100_000)),
        b'{"a":' * 900 + b"1" + b"}" * 900,
        b"9" * 5000,
        b'"\\udcec"',
        b'"\xec\xee"',
    ]
    with demo(tmp_path / "data") as (_, client):
        record = upload(client, "/imports", (b"file", b"h.csv", HISTORY)).json()["id"]
        document = client.get(client.base_url.join("/openapi.json")).json()
        tried = 0
        for path, methods in document["paths"].items():
            address = re.sub(r"{.*}", record, path).removeprefix("/api/v1")
            for method, route in methods.items():
                content = route.get("requestBody", {}).get("content", {})
                if "application/json" not in content or path.endswith("/session"):
                    continue
                model = content["application/json"]["schema"].get("$ref", "").rpartition("/")[2]
                fields = document["components"]["schemas"].get(model, {}).get("properties", {})
                key = next(iter(fields), "kind").encode()
                for body in (*values, *(b'{"%s":%s}' % (key, value) for value in values)):
                    answer = client.request(method, address, content=body, headers=AS_JSON)
                    assert 400 <= answer.status_code < 500, (method, path, body[:30])
                    tried += 1
    assert tried > 200


@pytest.mark.parametrize("where", ["name", "road", "record", "channel", "material", "accept"])
def test_half_a_letter_in_a_duty_is_refused(viewer, where):
    def text(place, usual):
        return "\\udcec" if place == where else usual

    record = upload(viewer, "/imports", (b"file", b"h.csv", HISTORY)).json()["id"]
    road = (
        f'{{"name": "{text("road", "dirt")}", "record": "{text("record", record)}", '
        f'"channel": "{text("channel", "1")}", "share": 1, "distance_km": 1}}'
    )
    settings = (
        f'{{"material": "{text("material", "iiw-fat80")}", '
        f'"accept": ["{text("accept", "few-cycles")}"]}}'
    )
    body = f'{{"name": "{text("name", "quarry")}", "roads": [{road}], "settings": {settings}}}'
    assert viewer.post("/duties", content=body, headers=AS_JSON).status_code == 422
